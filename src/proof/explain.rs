//! Puts an open obligation into words, with the lemma that would close it.

use super::trusted::{Case, Open, Unknown};
use crate::algebra::{Fraction, Poly, Var};
use crate::family::Definitions;
use crate::notation::{Formula, Names, Operation, Relation, listed};

/// Longer values say more about the prover's last attempt than about the user's claim.
const LONGEST_SHOWN: usize = 80;

fn formula(value: &Fraction, case: &Case, definitions: &Definitions) -> Formula {
    let inner = |value: &Fraction| formula(value, case, definitions);
    let name = |var: Var| match case.unknown(var) {
        None => case.variable(var),
        Some(Unknown::Call(callee, arguments)) => {
            Formula::call(&definitions.get(*callee).name, arguments.iter().map(inner))
        }
        Some(Unknown::Gamma(x)) => Formula::call("gamma", [inner(x)]),
        Some(Unknown::Power(base, exponent)) => {
            Formula::raw_power(case.poly(base), case.poly(&Poly::monomial(exponent.clone())))
        }
        Some(Unknown::Fold(fold, first, last, _)) => Formula::operation(
            Operation::Fold(*fold),
            [Formula::name("…"), Formula::name("i"), case.poly(first), case.poly(last)],
        ),
    };
    match value.as_poly() {
        Some(poly) => name.poly(&case.in_named_variables(&poly)),
        None => name.fraction(value),
    }
}

pub fn notes(open: &Open, definitions: &Definitions) -> Vec<String> {
    let Some(case) = &open.case else { return Vec::new() };
    let given = case.description();
    let mut notes = vec![format!("the open case: {given}")];
    if let Some((value, zero)) = &open.wanted {
        let relation = if *zero { Relation::Equal } else { Relation::Unequal };
        let claim = formula(value, case, definitions).compared(relation, Formula::integer(0));
        let has_calls =
            value.variables().into_iter().any(|var| matches!(case.unknown(var), Some(Unknown::Call(..))));
        let statement = Formula::operation(Operation::Implies, [given, claim.clone()]);
        if claim.size() > LONGEST_SHOWN {
            notes.extend(
                has_calls.then(|| "a lemma that gives the calls here a closed form may help".to_owned()),
            );
        } else if has_calls {
            let variables = free_names(&statement, definitions);
            notes.push(format!(
                "this lemma would close it: lemma needed({}): {statement} by induction on …",
                listed(variables)
            ));
        } else {
            notes.push(format!("it needs {claim}"));
        }
    }
    notes
}

fn free_names(statement: &Formula, definitions: &Definitions) -> Vec<Formula> {
    let mut names: Vec<Formula> = match statement {
        Formula::Name(name) if !definitions.field().constant_names.contains(name) => vec![statement.clone()],
        _ => statement.children().flat_map(|child| free_names(child, definitions)).collect(),
    };
    names.sort();
    names.dedup();
    names
}

//! Whether an antiderivative may jump where its integrand is analytic.
//!
//! Each function that the answer brings in is continuous for a real argument, except where that passes through
//! infinity or a singular point. Those of the logarithms are the integrand's own, by their making.

use std::collections::BTreeMap;

use crate::algebra::{Fraction, Ring, Var};
use crate::integrate::tower::{Continuity, Kind, Tower};
use crate::notation::{Formula, Operation};

/// A call of the answer, with its multiple if it is a term's only factor that varies.
struct Call {
    name: String,
    argument: Fraction,
    multiple: Option<Fraction>,
}

pub fn may_jump(antiderivative: &Formula, integrand: &Formula, tower: &mut Tower<'_>, f: &Fraction) -> bool {
    let mut calls = Vec::new();
    for term in antiderivative.terms() {
        collect(term, Some(term), integrand, tower, &mut calls);
    }
    if calls.is_empty() {
        return false;
    }
    let continuity = Continuity::new(tower, f);
    // By tangent, and by whether they are real: the jumps at its poles, which may cancel.
    let mut jumps: BTreeMap<(Var, bool), Fraction> = BTreeMap::new();
    for Call { name, argument, multiple } in calls {
        let inverse = || tower.invert(&argument).unwrap_or_else(|_| Fraction::zero());
        let flipping = match &*name {
            "acot" | "acoth" => vec![inverse()],
            "log" if tower.angles().any(|(var, _)| argument.contains(var)) => {
                vec![argument.clone(), inverse()]
            }
            _ => vec![argument.clone()],
        };
        if continuity.has_odd_pole(&flipping[0]) || may_cross_a_cut(tower, &argument) {
            return true;
        }
        for (tangent, value) in flipping
            .iter()
            .flat_map(|it| continuity.odd_in_tangents(it).into_iter().map(move |var| (var, it)))
        {
            let is_known = matches!(&*name, "atan" | "atanh" | "log");
            let Some((multiple, sign)) =
                multiple.as_ref().filter(|_| is_known).zip(sign_at_infinity(tower, value, tangent))
            else {
                return true;
            };
            jumps.entry((tangent, name == "atan")).or_insert_with(Fraction::zero).absorb(if sign {
                multiple.clone()
            } else {
                -multiple
            });
        }
    }
    jumps.into_values().any(|jump| !tower.normal(jump).is_zero())
}

/// `term` is given while the formula is one of its factors, or itself.
fn collect(
    formula: &Formula,
    term: Option<&Formula>,
    integrand: &Formula,
    tower: &mut Tower<'_>,
    calls: &mut Vec<Call>,
) {
    let is_new = |tower: &mut Tower<'_>| {
        let is_integral = |var: Var| {
            matches!(tower.kind(var), Kind::Log { .. } | Kind::Call { .. }) && tower.is_generator(var)
        };
        (0..tower.len()).any(|var| is_integral(var) && tower.formula(var).terms() == formula.terms())
            || !tower.replaced().is_empty()
    };
    if let Formula::Call(name, arguments) = formula
        && (&**name == "log" || !tower.functions().declarations(name).is_empty())
        && !integrand.any(&|part| part == formula)
        && (&**name == "log" || is_new(tower))
        && let Some(argument) =
            arguments.last().and_then(|it| tower.element(it).ok()).filter(|it| !tower.is_constant(it))
    {
        let others =
            term.map(|term| Formula::product(term.factors().iter().filter(|it| *it != formula).cloned()));
        let has_tangent = tower.angles().any(|(var, _)| argument.contains(var));
        let multiple = others
            .filter(|_| has_tangent)
            .and_then(|it| tower.element(&it).ok())
            .filter(|it| tower.is_constant(it));
        calls.push(Call { name: name.to_string(), argument, multiple });
    }
    let term = term.filter(|_| matches!(formula, Formula::Product(_)));
    let count = if matches!(formula, Formula::Operation(Operation::RootSum, _)) { 1 } else { usize::MAX };
    formula.children().take(count).for_each(|child| collect(child, term, integrand, tower, calls));
}

/// Whether what varies in the argument holds i. A real part that moves alone stays on one side of every cut.
fn may_cross_a_cut(tower: &Tower<'_>, argument: &Fraction) -> bool {
    let is_imaginary = |var: Var| matches!(tower.kind(var), Kind::Root { radicand, .. } if tower.sign(radicand) == Some(false));
    tower.holds(argument, &is_imaginary) && tower.holds(&tower.derive(argument), &is_imaginary)
}

/// Whether the value is positive just before a pole of the tangent, if that is the same at all of them.
fn sign_at_infinity(tower: &Tower<'_>, value: &Fraction, tangent: Var) -> Option<bool> {
    let lead = |poly: crate::algebra::Poly| Fraction::from(poly.split(&[tangent]).leading_coefficient());
    let [above, below] = [value.numerator(), value.denominator()].map(|poly| tower.sign(&lead(poly)));
    Some(above? == below?)
}

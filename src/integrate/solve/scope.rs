//! What it means that a complete system has left a remainder.

use super::attempt::Attempt;
use crate::algebra::{Fraction, Var};
use crate::integrate::tower::Kind;
use crate::integrate::{Integral, Status, Steps};
use crate::notation::{Formula, Names, Operation, Relation, listed};
use crate::sorting::Arrange;

/// Sets the status and the reason. `earlier` is the antiderivative of the terms that are not in the attempt.
pub fn conclude(attempt: &Attempt<'_>, steps: Steps, earlier: &Formula, progress: &mut Integral) {
    let (names, assumptions) = (HalfAngles::of(attempt), attempt.tower.hints().assumptions());
    let scope = scope(attempt, &steps, &names);
    progress.steps = vec![steps];
    if let Some(doubt) = doubt(attempt, &assumptions, &names) {
        progress.reason = Some(format!("no antiderivative was found, and none can be ruled out: {doubt}"));
        return;
    }
    let functions = attempt.tower.functions();
    let is_special =
        |part: &Formula| matches!(part, Formula::Call(name, _) if !functions.is_elementary(name));
    progress.status = Status::Impossible;
    progress.is_not_elementary = is_exhaustive(attempt) && !earlier.any(&is_special);
    let (subject, opening) = if earlier.is_zero() {
        ("the integrand", "In detail")
    } else {
        ("the remainder", "For the remainder")
    };
    let summary = match progress.is_not_elementary {
        true => "the integral is not elementary".to_owned(),
        false => {
            format!("{subject} has no antiderivative in its own functions over the expected denominator")
        }
    };
    let range =
        if assumptions.is_empty() { String::new() } else { format!(", where {}", listed(&assumptions)) };
    progress.reason = Some(format!("{summary}. {opening}, {scope}{range}"));
    progress.caveats.assume(assumptions);
}

/// Why the remainder shows nothing about the functions themselves.
fn doubt(
    Attempt { tower, f, .. }: &Attempt<'_>,
    assumptions: &[Formula],
    names: &HalfAngles,
) -> Option<String> {
    // The inequalities are known to hold on an interval.
    let is_equation =
        |it: &&Formula| matches!(it, Formula::Operation(Operation::Compare(Relation::Equal), _));
    if let Some(equation) = assumptions.iter().find(is_equation) {
        return Some(format!("that would rest on {equation}"));
    }
    let doubtful = tower.doubtful_variables(f);
    let functions = listed(doubtful.iter().map(|&var| names.in_full(tower.formula(var))));
    Some(match doubtful.len() {
        0 => return None,
        _ if !doubtful.iter().any(|&var| tower.is_generator(var)) => {
            "the constants here are not known to be algebraically independent".into()
        }
        1 => format!("it is not known that {functions} is transcendental over the rest of the field"),
        _ => format!("it is not known that {functions} are algebraically independent"),
    })
}

fn scope(attempt: &Attempt<'_>, steps: &Steps, names: &HalfAngles) -> String {
    let tower = &attempt.tower;
    let values = attempt.generators.iter().filter_map(|&var| tower.derivative(var)).chain([&attempt.f]);
    let mut constants =
        Vec::from_iter(values.flat_map(Fraction::variables).filter(|&var| !tower.is_generator(var)));
    constants.arrange();
    constants.dedup();
    let short = |formulas: &mut dyn Iterator<Item = &Formula>| listed(formulas.map(|it| names.short(it)));
    let ground = match short(&mut constants.iter().map(|&var| tower.formula(var))) {
        none if none.is_empty() => "Q".to_owned(),
        names => format!("Q({names})"),
    };
    let is_call_of =
        |formula: &Formula, function: &str| matches!(formula, Formula::Call(name, _) if **name == *function);
    let is_in_field =
        |added: &Formula| is_call_of(added, "log") && added.children().all(|it| is_call_of(it, "exp"));
    let added = match short(&mut steps.added.iter().filter(|it| !is_in_field(it))) {
        none if none.is_empty() => none,
        added => format!(
            " plus constant multiples of {added} (a logarithm stands for those of all factors of its argument)"
        ),
    };
    let generators = short(&mut steps.field.iter().map(|(generator, _)| generator));
    let definitions: String =
        names.0.iter().map(|(_, name, value)| format!(", with {name} = {value}")).collect();
    format!(
        "no antiderivative is u/v{added}, with v = {} and u a polynomial in the field {ground}({generators}){definitions}",
        names.short(&steps.v)
    )
}

/// For each tangent of a half angle that the user did not write: it, a name for it, and it in the whole angle.
struct HalfAngles(Vec<(Formula, Formula, Formula)>);

impl HalfAngles {
    fn of(Attempt { tower, integrand, .. }: &Attempt<'_>) -> Self {
        let candidates = std::iter::once("t".to_owned()).chain((1..).map(|number| format!("t{number}")));
        let names =
            candidates.filter(|name| !integrand.mentions(name) && tower.formula(0) != &Formula::name(name));
        let halved = (0..tower.len()).filter_map(|var| match tower.kind(var) {
            Kind::Tangent { spelt, halved: true, .. } => {
                Some((tower.variable(var), Formula::integer(2) * spelt.clone()))
            }
            _ => None,
        });
        let named = halved.zip(names).map(|((tangent, angle), name)| {
            let [sin, cos] = ["sin", "cos"].map(|function| Formula::call(function, [angle.clone()]));
            (tangent, Formula::name(&name), sin / (Formula::integer(1) + cos))
        });
        HalfAngles(named.collect())
    }

    fn short(&self, formula: &Formula) -> Formula {
        formula.replace(&|part| self.0.iter().find(|it| it.0 == *part).map(|it| it.1.clone()))
    }

    fn in_full(&self, formula: &Formula) -> Formula {
        formula.replace(&|part| self.0.iter().find(|it| it.0 == *part).map(|it| it.2.clone()))
    }
}

/// Whether every elementary antiderivative would have been in the ansatz. By Liouville's theorem it is an element
/// of the field plus logarithms, so what must be known is its denominator. Differentiating raises the order of a pole
/// by one, or keeps it for exp and 1 + tan², in these two kinds of field.
fn is_exhaustive(Attempt { tower, f, .. }: &Attempt<'_>) -> bool {
    let functions = Vec::from_iter(
        tower
            .involved(f)
            .into_iter()
            .filter(|&var| tower.is_generator(var) && !tower.ground().contains(&var)),
    );
    let is_rational = |var: Var| !tower.arguments(var)[0].contains_any(functions.iter().copied());
    let is_polynomial = |var: Var| {
        is_rational(var) && tower.arguments(var)[0].split(tower.ground()).is_some_and(|it| it.is_polynomial())
    };
    let is_of_first_level = |&var: &Var| match tower.kind(var) {
        Kind::Exp { .. } | Kind::Tangent { .. } => is_polynomial(var),
        Kind::Log { .. } => is_rational(var),
        _ => tower.is_inverse(var) && is_rational(var),
    };
    let is_laurent_in_exponentials = || {
        functions.iter().all(|&var| matches!(tower.kind(var), Kind::Exp { .. }) && is_rational(var))
            && f.split(&functions).is_some()
    };
    tower.has_plain_ground() && (functions.iter().all(is_of_first_level) || is_laurent_in_exponentials())
}

//! Whether an antiderivative may jump where its integrand is analytic.
//!
//! Each function that the answer brings in is continuous for a real argument, except where that passes through
//! infinity or a singular point. Without radicals, those of the logarithms are the integrand's own, by their making.

use std::collections::BTreeMap;

use crate::algebra::{Fraction, Poly, Ring, Var};
use crate::budget;
use crate::integrate::Gives;
use crate::integrate::primitives::Wave;
use crate::integrate::tower::{Continuity, Tower, sign_of};
use crate::notation::{Constant, Formula};
use crate::numeric;

/// A call of the answer, with its multiple if that is a constant.
struct Call {
    name: String,
    argument: Fraction,
    multiple: Option<Fraction>,
}

pub fn may_jump(antiderivative: &Formula, integrand: &Formula, tower: &mut Tower<'_>, f: &Fraction) -> bool {
    let has_radicals = (0..tower.len()).any(|var| tower.is_radical(var));
    if has_radicals && may_flip_with_a_root(antiderivative, tower, f) {
        return true;
    }
    let is_sign = |part: &Formula| sign_of(part).is_some();
    if antiderivative.any(&is_sign) && !is_level_at_sign_changes(antiderivative, tower) {
        return true;
    }
    let mut calls = Vec::new();
    collect(antiderivative, &mut Vec::new(), integrand, tower, &mut calls);
    if calls.is_empty() {
        return false;
    }
    let continuity = Continuity::new(tower, f);
    // By tangent, and by whether they are real: the jumps at its poles, which may cancel.
    let mut jumps: BTreeMap<(Var, bool), Fraction> = BTreeMap::new();
    for Call { name, argument, multiple } in calls {
        let inverse = || tower.invert(&argument).unwrap_or_else(|_| Fraction::zero());
        if has_branch_point_within_reach(&continuity, tower, &name, &argument) {
            return true;
        }
        let flipping = match &*name {
            "acot" | "acoth" => vec![inverse()],
            "log" if tower.angles().any(|(var, _)| argument.contains(var)) => {
                vec![argument.clone(), inverse()]
            }
            _ => vec![argument.clone()],
        };
        let distance = match &*name {
            _ if !has_radicals => None,
            "log" => Some(argument.clone()),
            "atanh" | "acoth" => Some(argument.power(2) - Fraction::one()),
            _ => None,
        };
        if distance.is_some_and(|it| continuity.may_vanish_alone(&tower.normal(it)))
            || continuity.has_odd_pole(&flipping[0])
            || may_cross_a_cut(tower, &name, &argument)
        {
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

/// An absolute value is continuous, but not its quotient by what vanishes with it, as in |x|/W(x) or x·K₁(|x|).
pub fn seems_to_jump_at_a_corner(antiderivative: &Formula, variable: &str, tower: &Tower<'_>) -> bool {
    let seems_to_jump = |point| numeric::seems_to_jump(antiderivative, (variable, point), tower.functions());
    antiderivative.any(&|part| matches!(part, Formula::Call(name, _) if &**name == "abs"))
        && tower.corners().iter().any(seems_to_jump)
}

/// These functions branch at infinity, and the first at 1 as well. An argument that only touches such a point makes the
/// factor before the call change its sign.
fn has_branch_point_within_reach(
    continuity: &Continuity<'_, '_>,
    tower: &Tower<'_>,
    name: &str,
    argument: &Fraction,
) -> bool {
    match name {
        "hyp2f1" => {
            continuity.may_be_infinite_within(argument)
                || tower
                    .invert(&(argument - Fraction::one()))
                    .is_ok_and(|it| continuity.may_be_infinite_within(&it))
        }
        "elliptic_f" | "elliptic_e_inc" | "elliptic_pi" => continuity.may_be_infinite_within(argument),
        _ => false,
    }
}

fn is_level_at_sign_changes(antiderivative: &Formula, tower: &mut Tower<'_>) -> bool {
    tower
        .rises(antiderivative)
        .is_some_and(|rises| rises.iter().all(|rise| rise.is_certain && rise.height.is_zero()))
}

/// `path` holds each enclosing formula, with the position in it of the next.
fn collect<'a>(
    formula: &'a Formula,
    path: &mut Vec<(&'a Formula, usize)>,
    integrand: &Formula,
    tower: &mut Tower<'_>,
    calls: &mut Vec<Call>,
) {
    if let Formula::Call(name, arguments) = formula
        && (&**name == "log" || tower.functions().giving(name, Gives::Derivative).is_some())
        && !is_plainly_continuous(name, arguments, tower)
        && !integrand.any(&|part| part == formula)
        && let varying = tower.functions().varying(name, arguments.len())
        && let Some(argument) =
            arguments.get(varying).and_then(|it| tower.element(it).ok()).filter(|it| !tower.is_constant(it))
    {
        let has_tangent = tower.angles().any(|(var, _)| argument.contains(var));
        let multiple = has_tangent.then(|| tower.element(&multiple_along(path)?).ok()).flatten();
        calls.push(Call {
            name: name.to_string(),
            argument,
            multiple: multiple.filter(|it| tower.is_constant(it)),
        });
    }
    for (position, child) in formula.children().enumerate() {
        path.push((formula, position));
        budget::with_stack(|| collect(child, path, integrand, tower, calls));
        path.pop();
    }
}

/// Most are, and that saves reading their arguments again.
fn is_plainly_continuous(name: &str, arguments: &[Formula], tower: &Tower<'_>) -> bool {
    let may_have_pole = |part: &Formula| match part {
        Formula::Power(parts) => !parts.1.as_number().is_some_and(|it| it.is_integer() && it.is_positive()),
        Formula::Call(name, _) => !matches!(&**name, "exp" | "sinh" | "cosh"),
        _ => *part == Formula::Constant(Constant::ImaginaryUnit),
    };
    !matches!(name, "acot" | "acoth" | "hyp2f1")
        && tower.angles().next().is_none()
        && !arguments.iter().any(|it| it.any(&may_have_pole))
}

/// What multiplies the end of a path through sums and products.
fn multiple_along(path: &[(&Formula, usize)]) -> Option<Formula> {
    path.iter().try_fold(Formula::integer(1), |all, &(formula, at)| match formula {
        Formula::Sum(_) => Some(all),
        Formula::Product(factors) => {
            Some(all * Formula::product([&factors[..at], &factors[at + 1..]].concat()))
        }
        _ => None,
    })
}

/// Whether what varies in the argument may not be real. A real part that moves alone stays on one side of every cut.
fn may_cross_a_cut(tower: &Tower<'_>, name: &str, argument: &Fraction) -> bool {
    let is_singular = |part: &Formula| match part {
        Formula::Power(parts) => {
            parts.0.has_names() && !parts.1.as_number().is_some_and(|it| it.is_integer() && it.is_positive())
        }
        Formula::Call(name, arguments) => {
            Wave::named(name).is_none() && arguments.iter().any(Formula::has_names)
        }
        _ => false,
    };
    if tower.functions().giving(name, Gives::Derivative).is_some_and(|it| !it.body.any(&is_singular)) {
        return false;
    }
    let may_be_imaginary = |var: Var| tower.may_be_imaginary(var);
    // Any other function is as continuous on the imaginary axis as on the real one.
    let square = || tower.normal(argument.power(2));
    tower.holds(argument, &may_be_imaginary)
        && tower
            .derive(argument)
            .variables()
            .into_iter()
            .any(|var| tower.holds(&Fraction::variable(var), &may_be_imaginary))
        && (name == "log" || tower.holds(&square(), &may_be_imaginary))
}

/// √(1 + cos x) is continuous at π, and its product with tan(x/2) changes sign there.
fn may_flip_with_a_root(antiderivative: &Formula, tower: &mut Tower<'_>, f: &Fraction) -> bool {
    let terms = Vec::from_iter(
        antiderivative.terms().iter().flat_map(inner_terms).filter_map(|it| tower.element(it).ok()),
    );
    let continuity = Continuity::new(tower, f);
    continuity.passes_a_pole_of_a_radicand()
        || terms.iter().any(|term| tower.has_radical(term) && continuity.may_flip_beside_a_root(term))
}

/// Those of a sum that has a number before it.
fn inner_terms(term: &Formula) -> &[Formula] {
    match term.factors() {
        [Formula::Number(_), sum] => sum.terms(),
        _ => std::slice::from_ref(term),
    }
}

/// Whether the value is positive just before a pole of the tangent, if that is the same at all of them.
fn sign_at_infinity(tower: &Tower<'_>, value: &Fraction, tangent: Var) -> Option<bool> {
    let lead = |poly: Poly| Fraction::from(poly.split(&[tangent]).leading_coefficient());
    let [above, below] = [value.numerator(), value.denominator()].map(|poly| tower.sign(&lead(poly)));
    Some(above? == below?)
}

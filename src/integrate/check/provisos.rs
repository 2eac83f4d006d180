//! The constants that an answer needs not to be zero. A number is shown not to be, and the others are listed.

use std::collections::BTreeSet;

use super::Rejection;
use super::degenerate::{constant_factors, has_value_at_zero, vanishes_identically_at};
use crate::algebra::{Fraction, Poly, Rational, Ring, Var, univariate};
use crate::budget;
use crate::integrate::Gives;
use crate::integrate::tower::{Ground, Kind, Tower};
use crate::integrate::write::Presenter;
use crate::notation::{Constant, Formula, Names, Operation, Relation};
use crate::numeric::{self, Meaning, Zero};

const DISCRIMINANT_EFFORT: u64 = 300_000;

struct Needs<'a, 'b> {
    integrand: &'a Formula,
    tower: &'a mut Tower<'b>,
    ground: Ground<'a>,
    nonzero: Vec<Formula>,
    positive: BTreeSet<Formula>,
}

/// Comparisons of the form `a != 0` or `a > 0`.
pub fn of(
    formulas: [&Formula; 2],
    integrand: &Formula,
    tower: &mut Tower<'_>,
    ground: Ground<'_>,
) -> Result<Vec<Formula>, Rejection> {
    let [antiderivative, remainder] = formulas;
    let mut needs = Needs { integrand, tower, ground, nonzero: Vec::new(), positive: BTreeSet::new() };
    needs.collect(antiderivative)?;
    let listed = needs.nonzero.len();
    needs.collect(remainder)?;
    let Needs { tower, nonzero, positive, .. } = needs;
    let mut provisos =
        Vec::from_iter(positive.iter().map(|it| it.clone().compared(Relation::Greater, Formula::integer(0))));
    for (position, constant) in nonzero.into_iter().enumerate().filter(|(_, it)| !positive.contains(it)) {
        let is_parameter = matches!(constant, Formula::Name(_));
        let verdict = if is_parameter { Zero::No } else { numeric::is_zero(&constant, tower.functions()) };
        match verdict {
            Zero::Yes | Zero::Seems => return Err(Rejection::Vanishing(constant)),
            Zero::No if position >= listed || !constant.has_names() => {}
            Zero::No if is_never_zero(&constant) => {}
            _ => provisos.push(constant.compared(Relation::Unequal, Formula::integer(0))),
        }
    }
    Ok(provisos)
}

fn has_sign(formula: &Formula) -> bool {
    formula.any(&|part| matches!(part, Formula::Call(name, _) if matches!(&**name, "sign" | "abs")))
}

/// For a positive number plus squares of parameters.
fn is_never_zero(constant: &Formula) -> bool {
    let is_positive = |part: &Formula| part.as_number().is_some_and(Rational::is_positive);
    let is_square = |factor: &Formula| {
        matches!(factor, Formula::Power(parts) if matches!(parts.0, Formula::Name(_))
            && parts.1.as_number().and_then(Rational::to_i64).is_some_and(|power| power % 2 == 0))
    };
    constant.terms().iter().any(is_positive)
        && constant.terms().iter().flat_map(Formula::factors).all(|it| is_positive(it) || is_square(it))
}

impl Needs<'_, '_> {
    fn add(&mut self, constant: Formula) {
        if constant.as_number().is_none() && !self.nonzero.contains(&constant) {
            self.nonzero.push(constant);
        }
    }

    fn collect(&mut self, formula: &Formula) -> Result<(), Rejection> {
        match formula {
            Formula::Operation(Operation::RootSum, parts) if let [body, root, polynomial] = &**parts => {
                self.distinct_roots(root, polynomial);
                return self.collect_outside(body, root);
            }
            Formula::Power(parts)
                if let Some(exponent) = parts.1.as_number().filter(|it| it.is_negative()) =>
            {
                self.divisor(&parts.0, !exponent.is_integer())?
            }
            // A constant such as cot(a) has its divisor in its definition.
            Formula::Call(name, arguments)
                if let Some(definition) =
                    self.tower.functions().giving(name, Gives::Value).filter(|it| it.is_general())
                    && !self.ground.varies(formula)
                    && !self.integrand.any(&|part| part == formula) =>
            {
                return self.collect(&definition.at(arguments));
            }
            Formula::Call(name, arguments) => self.call(formula, name, arguments)?,
            _ => {}
        }
        formula.children().try_for_each(|child| self.collect(child))
    }

    /// In the parts that do not hold a bound name.
    fn collect_outside(&mut self, formula: &Formula, bound: &Formula) -> Result<(), Rejection> {
        match formula.any(&|part| part == bound) {
            true => formula.children().try_for_each(|child| self.collect_outside(child, bound)),
            false => self.collect(formula),
        }
    }

    /// Refuses what is zero for some of its signs, unless the integrand divides by that too.
    fn refuse_zero_divisor(&mut self, value: &Fraction) -> Result<(), Rejection> {
        let has_sign = value.has_variable(|var| self.tower.sign_argument(var).is_some());
        let f = has_sign.then(|| self.tower.element(self.integrand).ok()).flatten();
        let is_new = |factor: Poly| {
            f.as_ref().is_some_and(|f| f.poles().all(|(pole, _)| *pole != factor))
                && self.tower.is_zero_divisor(&factor.into())
        };
        match has_sign && value.numerator().factor().irreducibles().any(is_new) {
            true => Err(Rejection::Mismatch),
            false => Ok(()),
        }
    }

    fn divisor(&mut self, divisor: &Formula, is_radicand: bool) -> Result<(), Rejection> {
        if let Some(value) = has_sign(divisor).then(|| self.tower.element(divisor).ok()).flatten() {
            self.refuse_zero_divisor(&value)?;
        }
        if !self.ground.varies(divisor) {
            // Other divisors come factored.
            match is_radicand
                .then(|| self.tower.element(divisor).ok())
                .flatten()
                .filter(|it| self.tower.has_parameters(it))
            {
                Some(value) => self.add_all(constant_factors(self.tower, &value.numerator())),
                None => self.add(divisor.clone()),
            }
            return Ok(());
        }
        // A polynomial in the plain functions comes without constant factors.
        let may_hide_factor = |part: &Formula| match part {
            Formula::Call(name, _) => self.tower.functions().giving(name, Gives::Derivative).is_some(),
            _ => {
                matches!(part, Formula::Power(parts) if parts.1.as_number().is_some_and(|it| !it.is_integer()))
            }
        };
        let is_new_radicand = is_radicand && !self.integrand.any(&|part| part == divisor);
        let is_suspect = !self.tower.replaced().is_empty()
            || ((is_new_radicand || divisor.any(&may_hide_factor)) && self.has_constants(divisor));
        let Some(value) = is_suspect.then(|| self.tower.element(divisor).ok()).flatten() else {
            return Ok(());
        };
        let factors = vanishes_identically_at(self.tower, &value);
        for stepping in Vec::from_iter(factors.iter().filter(|it| self.may_step_to_zero(it))) {
            let formula = Presenter::new(self.tower).formula(&stepping.clone().into());
            if numeric::is_zero(&formula, self.tower.functions()) != Zero::No {
                return Err(Rejection::Mismatch);
            }
            self.add(formula);
        }
        self.add_all(factors);
        Ok(())
    }

    fn add_all(&mut self, factors: Vec<Poly>) {
        for factor in factors {
            let formula = self.tower.poly(&factor);
            let is_exponential = factor.len() == 1
                && factor.variables().iter().all(|&var| matches!(self.tower.kind(var), Kind::Exp { .. }));
            (!is_exponential && !self.ground.varies(&formula)).then(|| self.add(formula));
        }
    }

    /// Whether it holds a constant other than a rational number or a root of one.
    fn has_constants(&self, formula: &Formula) -> bool {
        formula.any(&|part| matches!(part, Formula::Name(_) | Formula::Call(..)) && !self.ground.varies(part))
    }

    /// A constant that steps may be zero on a whole interval.
    fn may_step_to_zero(&self, constant: &Poly) -> bool {
        let is_exponential = |var: Var| matches!(self.tower.kind(var), Kind::Exp { .. });
        let is_unit = constant.len() == 1 && constant.variables().into_iter().all(is_exponential);
        !is_unit && self.tower.holds(&constant.clone().into(), &|var| *self.tower.kind(var) == Kind::Steps)
    }

    /// The argument must not become a constant at which the function has no value, as 0 is for Ei and i for atan.
    fn call(&mut self, call: &Formula, name: &str, arguments: &[Formula]) -> Result<(), Rejection> {
        let functions = self.tower.functions();
        let derivative = functions.giving(name, Gives::Derivative);
        let argument =
            derivative.map_or(arguments.last().filter(|_| name == "log"), |it| arguments.get(it.varying));
        let Some(argument) = argument.filter(|_| !self.integrand.any(&|part| part == call)) else {
            return Ok(());
        };
        if let ("hyp2f1", [_, _, lower, _]) = (name, arguments)
            && lower.has_names()
        {
            // The first is zero just where the series divides by zero.
            self.add(match functions.is_usual("gamma") {
                true => Formula::call("gamma", [lower.clone()]).pow(-1),
                false => Formula::call("sin", [Formula::Constant(Constant::Pi) * lower.clone()]),
            });
        }
        if let ("elliptic_f" | "elliptic_e_inc" | "elliptic_pi", [.., amplitude, m]) = (name, arguments) {
            self.off_the_cut(amplitude, m);
        }
        let may_be_singular =
            (arguments.len() == 1 || matches!(name, "uppergamma" | "hyp2f1")) && name != "sign";
        let is_suspect = may_be_singular && (self.has_constants(argument) || has_sign(argument));
        let Some(argument) = is_suspect.then(|| self.tower.element(argument).ok()).flatten() else {
            return Ok(());
        };
        let distance = self.tower.normal(match name {
            "atan" | "acot" => argument.power(2) + Fraction::one(),
            "atanh" | "acoth" => argument.power(2) - Fraction::one(),
            "hyp2f1" => argument - Fraction::one(),
            _ => argument,
        });
        let is_singular = || match name {
            "log" | "atan" | "acot" | "atanh" | "acoth" | "uppergamma" | "hyp2f1" => true,
            _ => !has_value_at_zero(name, functions),
        };
        let factors = vanishes_identically_at(self.tower, &distance);
        let has_sign = distance.has_variable(|var| self.tower.sign_argument(var).is_some());
        if (has_sign || !factors.is_empty()) && is_singular() {
            self.refuse_zero_divisor(&distance)?;
            self.add_all(factors);
        }
        Ok(())
    }

    /// The form of an elliptic integral is chosen for positive parameters. Others may put it on the cut where sin²φ
    /// and m·sin²φ both exceed 1.
    fn off_the_cut(&mut self, amplitude: &Formula, m: &Formula) {
        let names = Formula::list([amplitude.clone(), m.clone()]).free_names().into_iter().map(Formula::Name);
        let parameters = Vec::from_iter(names.filter(|it| !self.ground.varies(it)));
        let is_inverse = |part: &Formula| matches!(part, Formula::Call(..));
        if parameters.is_empty() || !amplitude.any(&is_inverse) {
            return;
        }
        let s = Formula::call("sin", [amplitude.clone()]).pow(2);
        let surveys = [s.clone(), m.clone() * s]
            .map(|it| self.tower.element(&it).map(|it| self.tower.survey_of_all_signs(&it)));
        if !matches!(surveys, [Ok(s), Ok(ms)] if !s.iter().zip(&ms).any(|(s, ms)| *s > 1.0 && *ms > 1.0)) {
            self.positive.extend(parameters);
        }
    }

    /// A sum over roots divides by the derivative at each, and loses one with its leading coefficient.
    fn distinct_roots(&mut self, root: &Formula, polynomial: &Formula) {
        let tower = &mut *self.tower;
        let divisors = budget::attempt(DISCRIMINANT_EFFORT, || {
            let (var, value) =
                (tower.element(root).ok()?.variables().pop()?, tower.element(polynomial).ok()?);
            let q = value.split(&[var])?;
            if q.coefficients().all(|it| it.as_number().is_some()) {
                return Some(Vec::new());
            }
            let inverse = univariate::inverse_modulo(&q.derivative(0), &q)?;
            let lead = tower.invert(&q.leading_coefficient()).ok()?;
            Some(Fraction::common_unit(inverse.coefficients().chain([&lead])).denominator_factors())
        });
        match divisors.flatten() {
            Some(divisors) => divisors.iter().for_each(|(factor, _)| self.add(self.tower.poly(factor))),
            None => {
                let discriminant = Formula::call("discriminant", [polynomial.clone(), root.clone()]);
                let lead = self.tower.element(root).ok().zip(self.tower.element(polynomial).ok());
                let lead = lead
                    .and_then(|(root, value)| Some(value.split(&root.variables())?.leading_coefficient()));
                lead.into_iter().for_each(|lead| self.add(self.tower.fraction(&lead)));
                self.add(discriminant);
            }
        }
    }
}

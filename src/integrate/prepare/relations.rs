//! Relations between the variables of a tower, each as a way to do without one of them.

use std::cmp::Reverse;

use crate::algebra::{Fraction, Rational, Ring, Scalar, Var};
use crate::integrate::Functions;
use crate::integrate::tower::{Ground, Kind, Reading, Replacement, Tower, rational_combination};
use crate::notation::{Constant, Formula, Names, Relation};
use crate::numeric;
use crate::sorting::Arrange;

/// More numbers than this are not searched for a relation.
const MOST_NUMBERS: usize = 12;

/// One that is exact comes before one that holds up to steps, or under assumptions.
pub fn next(tower: &mut Tower<'_>, ground: Ground<'_>) -> Option<Replacement> {
    let may_assume = tower.hints().reading == Reading::Assumed;
    among_numbers(tower)
        .or_else(|| by_identity(tower))
        .or_else(|| may_assume.then(|| among_parameters(tower))?)
        .or_else(|| {
            let relation = Linear::find(tower, true)?;
            let can_hold = |it: &Replacement| {
                let all = [tower.hints().assumptions(), it.assumptions.clone()].concat();
                let is_met = |variable: &_| numeric::can_hold(variable, &all, tower.functions());
                it.assumptions.is_empty() || (may_assume && ground.variable().is_none_or(|it| is_met(it)))
            };
            let at_a_point = || relation.as_at_a_point(tower, ground.variable().filter(|_| may_assume)?);
            let exact = relation.for_positive_arguments(tower).or_else(at_a_point).filter(can_hold);
            Some(exact.unwrap_or_else(|| Replacement {
                is_up_to_steps: true,
                ..relation.plus(tower, Formula::integer(0))
            }))
        })
}

/// A logarithm or root of parameters that is simpler where they are positive.
pub fn among_parameters(tower: &Tower<'_>) -> Option<Replacement> {
    let logarithm = || Linear::find(tower, false)?.for_positive_arguments(tower);
    let replacement = (0..tower.len()).find_map(|var| split_root(tower, var)).or_else(logarithm)?;
    numeric::can_hold("", &replacement.assumptions, tower.functions()).then_some(replacement)
}

/// The root of a product of parameters, as the product of their roots.
fn split_root(tower: &Tower<'_>, var: Var) -> Option<Replacement> {
    let Kind::Root { radicand, index, .. } = tower.kind(var) else { return None };
    let powers = radicand.top().lowest_powers();
    let is_parameter = |(var, _): (Var, i32)| *tower.kind(var) == Kind::Symbol && !tower.is_generator(var);
    let is_product = *radicand == Fraction::monomial(powers.clone()) && powers.powers().all(is_parameter);
    (is_product && powers.powers().enumerate().any(|(position, (_, power))| position > 0 || power != 1))
        .then_some(())?;
    let roots = powers
        .powers()
        .map(|(var, power)| tower.variable(var).raised(Rational::ratio(power.into(), *index).into()));
    let positive =
        powers.powers().map(|(var, _)| tower.variable(var).compared(Relation::Greater, Formula::integer(0)));
    Some(Replacement { assumptions: positive.collect(), ..exactly(tower, var, Formula::product(roots)) })
}

/// A number that is a rational combination of earlier ones.
pub fn among_numbers(tower: &Tower<'_>) -> Option<Replacement> {
    let numbers: Vec<Var> = (0..tower.len()).filter(|&var| tower.is_number(var)).take(MOST_NUMBERS).collect();
    let known = |var: Var| if *tower.kind(var) == Kind::RootOfPi { None } else { Some(tower.variable(var)) };
    numbers.iter().enumerate().filter(|(_, var)| is_replaceable(tower, **var)).find_map(|(position, &var)| {
        let earlier = numbers[..position].iter().filter_map(|&it| known(it));
        let constants = [tower.variable(var), Formula::integer(1), Formula::Constant(Constant::Pi)];
        let value =
            numeric::combination(&Vec::from_iter(constants.into_iter().chain(earlier)), tower.functions())?;
        Some(exactly(tower, var, value))
    })
}

fn is_replaceable(tower: &Tower<'_>, var: Var) -> bool {
    matches!(tower.kind(var), Kind::Exp { .. } | Kind::Log { .. } | Kind::Root { .. } | Kind::Call { .. })
}

fn exactly(tower: &Tower<'_>, var: Var, value: Formula) -> Replacement {
    Replacement { function: tower.variable(var), value, is_up_to_steps: false, assumptions: Vec::new() }
}

/// The ways to solve `zero` = 0 for a variable in which it is linear, the longest first, each with its divisor.
pub fn solutions<'a>(
    tower: &'a Tower<'_>,
    zero: &'a Fraction,
) -> impl Iterator<Item = (Replacement, Fraction)> + 'a {
    let solve = move |var: Var| {
        let numerator = zero.numerator();
        let slope = Fraction::from(numerator.derivative(var));
        let rest = Fraction::from(numerator) - &slope * Fraction::variable(var);
        let value = (-rest).over(&slope).filter(|value| !tower.holds(value, &|other| other == var))?;
        Some((exactly(tower, var, tower.fraction(&value)), slope))
    };
    let mut vars = zero.variables();
    vars.arrange_by_key(|&var| tower.formula(var).size());
    vars.into_iter().rev().filter(|&var| is_replaceable(tower, var)).filter_map(solve)
}

/// An identity of the library whose functions are all in the tower, solved for the first of them.
pub fn by_identity(tower: &mut Tower<'_>) -> Option<Replacement> {
    let is_call = |&var: &Var| matches!(tower.kind(var), Kind::Call { .. });
    let calls: Vec<Formula> = (0..tower.len()).filter(is_call).map(|var| tower.variable(var)).collect();
    let identities = if calls.len() > 1 { tower.functions().identities() } else { &[] };
    let mut instances =
        identities.iter().flat_map(|identity| calls.iter().filter_map(|call| instance(identity, call)));
    instances.find_map(|instance| {
        let mut vars = Vec::new();
        find_calls(tower, &instance, &mut vars)?;
        let zero = tower.element(&instance).ok()?;
        let solved = |var: Var| solutions(tower, &zero).find(|(it, _)| it.function == *tower.formula(var));
        vars.into_iter().find_map(solved).map(|(replacement, _)| replacement)
    })
}

/// The calls in the first Wronskian, or the like, that holds the given one.
pub fn partners(functions: &Functions, call: &Formula) -> Vec<Formula> {
    fn calls(formula: &Formula) -> Vec<Formula> {
        match formula {
            Formula::Call(..) => vec![formula.clone()],
            _ => formula.children().flat_map(calls).collect(),
        }
    }
    let is_bilinear = |identity: &&Formula| calls(identity).len() > 2;
    let first =
        functions.identities().iter().filter(is_bilinear).find_map(|identity| instance(identity, call));
    first.map_or(Vec::new(), |instance| calls(&instance))
}

/// The identity, with its names bound by taking one of its calls for the given one.
fn instance(identity: &Formula, call: &Formula) -> Option<Formula> {
    let Formula::Call(function, values) = call else { return None };
    fn names_in<'a>(part: &'a Formula, function: &str) -> Option<&'a [Formula]> {
        match part {
            Formula::Call(name, names)
                if **name == *function && names.iter().all(|it| matches!(it, Formula::Name(_))) =>
            {
                Some(names)
            }
            _ => part.children().find_map(|child| names_in(child, function)),
        }
    }
    let names = names_in(identity, function).filter(|names| names.len() == identity.free_names().len())?;
    Some(identity.replace(&|part| Some(values[names.iter().position(|name| name == part)?].clone())))
}

/// Adds the variable of each declared function, in order. `None` if one has none.
fn find_calls(tower: &mut Tower<'_>, formula: &Formula, vars: &mut Vec<Var>) -> Option<()> {
    match formula {
        Formula::Call(name, arguments) if !tower.functions().declarations(name).is_empty() => {
            let arguments = arguments.iter().map(|it| tower.element(it).ok()).collect::<Option<Vec<_>>>()?;
            tower.call(name, &arguments).map(|var| vars.push(var))
        }
        _ => formula.children().try_for_each(|child| find_calls(tower, child, vars)),
    }
}

/// A logarithm or other integral whose derivative is that of a rational combination of others, of exponents and
/// of angles.
struct Linear {
    var: Var,
    /// The variable of each, what is compared of it, and its multiple.
    parts: Vec<(Var, Fraction, Rational)>,
}

impl Linear {
    /// Among the generators, or else the constants with parameters. Integer multiples bring no roots, so they come first,
    /// and then the longest function.
    fn find(tower: &Tower<'_>, among_generators: bool) -> Option<Linear> {
        let compared = |var: Var| {
            let value = match tower.kind(var) {
                Kind::Exp { exponent: it, .. } | Kind::Tangent { angle: it, .. } => it.clone(),
                Kind::Log { .. } | Kind::Call { .. } => Fraction::variable(var),
                _ => return None,
            };
            let differential = tower.differential(&value).filter(|it| !it.is_zero())?;
            Some((var, value, differential))
        };
        let vars = (0..tower.len()).filter(|&var| tower.is_generator(var) == among_generators);
        let all: Vec<(Var, Fraction, Fraction)> = vars.filter_map(compared).collect();
        let is_integral = |(var, value, differential): &&(Var, Fraction, Fraction)| {
            *value == Fraction::variable(*var) && !differential.contains(*var)
        };
        let relation = |(var, _, differential): &(Var, Fraction, Fraction)| {
            let others =
                Vec::from_iter(all.iter().filter(|(_, value, _)| !tower.holds(value, &|it| it == *var)));
            let multiples =
                rational_combination(differential, &Vec::from_iter(others.iter().map(|it| it.2.clone())))?;
            let used = others.into_iter().zip(multiples).filter(|(_, multiple)| !multiple.is_zero());
            Some(Linear {
                var: *var,
                parts: used.map(|((var, value, _), multiple)| (*var, value.clone(), multiple)).collect(),
            })
        };
        let relations = all.iter().rev().filter(is_integral).filter_map(relation);
        let has_fractions =
            |relation: &Linear| relation.parts.iter().any(|(.., multiple)| !multiple.is_integer());
        relations
            .min_by_key(|relation| (has_fractions(relation), Reverse(tower.formula(relation.var).size())))
    }

    fn plus(&self, tower: &Tower<'_>, constant: Formula) -> Replacement {
        let terms = self
            .parts
            .iter()
            .map(|(_, value, multiple)| Formula::from(multiple.clone()) * tower.fraction(value));
        exactly(tower, self.var, Formula::sum(terms) + constant)
    }

    /// For logarithms and exponents, the constant is a logarithm too, where all arguments are positive.
    fn for_positive_arguments(&self, tower: &Tower<'_>) -> Option<Replacement> {
        let Kind::Log { argument } = tower.kind(self.var) else { return None };
        let scale =
            self.parts.iter().fold(Rational::ONE, |gcd, (.., multiple)| gcd.gcd(multiple)).denominator();
        let mut constant = argument.signed_power(scale.to_i64()?)?;
        let mut given = Vec::new();
        for (var, value, multiple) in &self.parts {
            let logarithm = tower.logarithms().iter().find(|(known, _)| known == var);
            let exponential = match tower.kind(*var) {
                Kind::Exp { .. } => Fraction::variable(*var),
                _ => logarithm?.1.clone(),
            };
            constant = constant * exponential.signed_power(-(multiple * &scale).to_i64()?)?;
            given.extend(
                value.variables().into_iter().filter(|&var| tower.logarithms().iter().any(|it| it.0 == var)),
            );
            tower.is_real(value, &given).then_some(())?;
        }
        let constant = tower.normal(constant);
        let is_constant = tower.is_constant(&constant) && tower.sign(&constant) != Some(false);
        given.extend((!scale.is_one()).then_some(self.var));
        let arguments =
            tower.logarithms().iter().filter(|(var, _)| given.contains(var)).map(|(var, argument)| {
                let spelt = tower
                    .formula(*var)
                    .children()
                    .next()
                    .filter(|_| matches!(tower.kind(*var), Kind::Log { .. }));
                (argument, spelt.cloned().unwrap_or_else(|| tower.fraction(argument)))
            });
        let assumptions = arguments
            .chain([(&constant, tower.fraction(&constant))])
            .filter(|(value, _)| tower.sign(value) != Some(true))
            .map(|(_, spelt)| spelt.compared(Relation::Greater, Formula::integer(0)));
        let logarithm = Formula::call("log", [tower.fraction(&constant)]) / Formula::from(scale);
        let is_new = !tower.holds(&constant, &|var| var == self.var) && constant != *argument;
        (is_constant && is_new)
            .then(|| Replacement { assumptions: assumptions.collect(), ..self.plus(tower, logarithm) })
    }

    /// With the constant that it has at one point, and itself as the assumption.
    fn as_at_a_point(&self, tower: &Tower<'_>, variable: &str) -> Option<Replacement> {
        let Replacement { function, value, .. } = self.plus(tower, Formula::integer(0));
        let point = Formula::from(Rational::ratio(3, 8));
        let [pi, unit] = [Constant::Pi, Constant::ImaginaryUnit].map(Formula::Constant);
        let constants =
            [(function.clone() - value).with(variable, &point), Formula::integer(1), pi.clone(), unit * pi];
        let replacement = self.plus(tower, numeric::combination(&constants, tower.functions())?);
        Some(Replacement {
            assumptions: vec![function.compared(Relation::Equal, replacement.value.clone())],
            ..replacement
        })
    }
}

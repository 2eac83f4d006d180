//! Declared derivatives, read as the integrals that they name.
//!
//! F′ = K names ∫K, and F′ = K − w·F/z names ∫zʷ·K. A remainder is matched against the shape of K, so a function
//! that a script declares is found just as those of the library are.

use super::{Declaration, Gives, Pattern};
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::notation::{Formula, Name};

#[derive(Clone, Debug)]
pub struct Primitive {
    pub name: Name,
    /// With K as its body.
    pub kernel: Declaration,
    pub shape: Option<Shape>,
}

/// zʷ·K is a constant times z^power·factor(scale·z^degree).
#[derive(Clone, Debug)]
pub struct Shape {
    power: Affine,
    factor: Factor,
    pub scale: Formula,
    pub degree: i64,
}

#[derive(Clone, Debug)]
enum Factor {
    Wave(Wave),
    /// 1 + t to this power.
    Binomial(Affine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    Exp,
    Cos,
    Sin,
    Cosh,
    Sinh,
}

impl Wave {
    pub fn name(self) -> &'static str {
        ["exp", "cos", "sin", "cosh", "sinh"][self as usize]
    }

    pub fn named(name: &str) -> Option<Wave> {
        [Wave::Exp, Wave::Cos, Wave::Sin, Wave::Cosh, Wave::Sinh].into_iter().find(|it| it.name() == name)
    }
}

/// What t^(s − 1) is multiplied by, in an integral over t.
#[derive(Clone, Copy)]
pub enum Cofactor<'a> {
    Wave(Wave),
    /// 1 + t to this power.
    Binomial(&'a Fraction),
}

/// offset + slope·order.
#[derive(Clone, Debug)]
pub struct Affine {
    offset: Rational,
    order: Option<(Name, Rational)>,
}

impl Affine {
    pub fn of(formula: &Formula) -> Option<Affine> {
        fn value(formula: &Formula, at: &Rational) -> Option<Rational> {
            match formula {
                Formula::Name(_) => Some(at.clone()),
                Formula::Sum(terms) => {
                    terms.iter().try_fold(Rational::ZERO, |sum, it| Some(sum + value(it, at)?))
                }
                Formula::Product(factors) => {
                    factors.iter().try_fold(Rational::ONE, |all, it| Some(all * value(it, at)?))
                }
                _ => formula.as_number().cloned(),
            }
        }
        let (mut names, offset) = (formula.free_names(), value(formula, &Rational::ZERO)?);
        let slope = value(formula, &Rational::ONE)? - &offset;
        let is_affine = names.len() <= 1 && value(formula, &2.into())? == &offset + &slope + &slope;
        is_affine
            .then(|| Affine { offset, order: names.pop().filter(|_| !slope.is_zero()).map(|it| (it, slope)) })
    }

    /// Binds its order so that it has the value. `None` if it cannot have that.
    pub fn bind(&self, value: &Fraction, orders: &mut Vec<(Name, Fraction)>) -> Option<()> {
        let rest = value - Fraction::from(self.offset.clone());
        let Some((name, slope)) = &self.order else { return rest.is_zero().then_some(()) };
        let value = rest.scaled(&slope.inverse()?);
        match orders.iter().find(|(known, _)| known == name) {
            Some((_, known)) => (*known == value).then_some(()),
            None => {
                orders.push((name.clone(), value));
                Some(())
            }
        }
    }
}

/// The other factors, and the exponent of z.
fn as_power_of<'a>(z: &Name, product: &'a Formula) -> (Vec<&'a Formula>, Formula) {
    let exponent = |factor: &Formula| match factor {
        Formula::Name(name) if name == z => Some(Formula::integer(1)),
        Formula::Power(parts) if parts.0 == Formula::Name(z.clone()) => Some(parts.1.clone()),
        _ => None,
    };
    let others = product.factors().iter().filter(|it| exponent(it).is_none());
    (others.collect(), Formula::sum(product.factors().iter().filter_map(exponent)))
}

impl Primitive {
    /// `None` unless the declaration gives a derivative of one of the two kinds.
    pub fn of(name: &Name, declaration: &Declaration) -> Option<Primitive> {
        let Pattern::Any(z) = declaration.patterns.get(declaration.varying)? else { return None };
        (declaration.gives == Gives::Derivative && !declaration.body.is_zero()).then_some(())?;
        let is_itself = |part: &Formula| {
            matches!(part, Formula::Call(other, arguments) if other == name
            && arguments.iter().zip(&declaration.patterns).all(|(argument, pattern)| {
                matches!((argument, pattern), (Formula::Name(_), _) | (_, Pattern::Linked(..)))
            }))
        };
        let (own, others): (Vec<_>, Vec<_>) =
            declaration.body.terms().iter().cloned().partition(|it| it.any(&is_itself));
        let weight = match &own[..] {
            [] => Formula::integer(0),
            [term]
                if let (factors, power) = as_power_of(z, term)
                    && power == Formula::integer(-1) =>
            {
                -Formula::product(factors.into_iter().filter(|it| !is_itself(it)).cloned())
            }
            _ => return None,
        };
        let kernel = Declaration { body: Formula::sum(others), ..declaration.clone() };
        let shape = Shape::of(&kernel.body, z, weight);
        (own.is_empty() || shape.is_some()).then(|| Primitive { name: name.clone(), kernel, shape })
    }

    /// The values of its orders for which it is the integral of t^(s − 1)·cofactor(t).
    pub fn orders_for(&self, s: &Fraction, cofactor: Cofactor<'_>) -> Option<Vec<Fraction>> {
        let (shape, mut orders) = (self.shape.as_ref()?, Vec::new());
        match (&shape.factor, cofactor) {
            (Factor::Wave(own), Cofactor::Wave(wave)) if *own == wave => {}
            (Factor::Binomial(own), Cofactor::Binomial(exponent)) => own.bind(exponent, &mut orders)?,
            _ => return None,
        }
        shape.power.bind(&(s.scaled(&shape.degree.into()) - Fraction::one()), &mut orders)?;
        self.orders(&orders)
    }

    /// All arguments but the varying one, if the bound names give them.
    pub fn orders(&self, bound: &[(Name, Fraction)]) -> Option<Vec<Fraction>> {
        let patterns = &self.kernel.patterns;
        let named = |pattern: &Pattern| match pattern {
            Pattern::Any(name) => bound.iter().find(|(known, _)| known == name).map(|(_, it)| it.clone()),
            _ => None,
        };
        let value = |pattern: &Pattern| match pattern {
            Pattern::Linked(position, steps) => {
                Some(named(&patterns[*position])? + Fraction::integer(*steps))
            }
            _ => named(pattern),
        };
        patterns
            .iter()
            .enumerate()
            .filter(|(at, _)| *at != self.kernel.varying)
            .map(|(_, it)| value(it))
            .collect()
    }

    pub fn arguments(&self, orders: impl IntoIterator<Item = Formula>, z: Formula) -> Vec<Formula> {
        let mut arguments = Vec::from_iter(orders);
        arguments.insert(self.kernel.varying, z);
        arguments
    }

    pub fn has_orders(&self) -> bool {
        self.kernel.patterns.len() > 1
    }
}

impl Shape {
    fn of(kernel: &Formula, z: &Name, weight: Formula) -> Option<Shape> {
        let (mut factors, power) = as_power_of(z, kernel);
        factors.retain(|it| it.mentions(z));
        let (base, exponent) = match factors[..] {
            [Formula::Power(parts)] => (&parts.0, parts.1.clone()),
            [other] => (other, Formula::integer(1)),
            _ => return None,
        };
        let (base, exponent) = match base {
            Formula::Call(name, it) if &**name == "sqrt" => (&it[0], exponent / Formula::integer(2)),
            _ => (base, exponent),
        };
        let one = Formula::integer(1);
        let (inner, factor) = match (base, base.terms()) {
            (Formula::Call(name, it), _) if exponent == one => (&it[0], Factor::Wave(Wave::named(name)?)),
            (_, [constant, inner] | [inner, constant]) if *constant == one => {
                (inner, Factor::Binomial(Affine::of(&exponent)?))
            }
            _ => return None,
        };
        let (scale, degree) = as_power_of(z, inner);
        let scale = Some(Formula::product(scale.into_iter().cloned())).filter(|it| !it.has_names())?;
        let degree = degree.as_number()?.to_i64().filter(|&it| it > 0)?;
        Some(Shape { power: Affine::of(&(power + weight))?, factor, scale, degree })
    }
}

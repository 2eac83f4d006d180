//! Boolean combinations of polynomial equations, inequalities and congruences over the integers.

use crate::algebra::{Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::notation::{Formula, Names, Operation, Relation};
use crate::sorting::Arrange;

/// What an atom asks of the value of its form. All numbers are integers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Test {
    Equal(Rational),
    AtLeast(Rational),
    AtMost(Rational),
    Unequal(Rational),
    Remainder { modulus: Rational, remainder: Rational, equal: bool },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    /// Has integer coefficients and no constant term. Primitive, except in a congruence.
    pub form: Poly,
    pub test: Test,
}

/// Negations are pushed into the atoms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Condition {
    Atom(Atom),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Values by variable. Variables past the end are zero.
pub type Point = Vec<Rational>;

/// Whether a condition has a point.
#[derive(Clone, Debug, PartialEq)]
pub enum Existence {
    Found(Point),
    Impossible,
    Unknown,
}

impl Existence {
    pub fn point(self) -> Option<Point> {
        match self {
            Existence::Found(point) => Some(point),
            _ => None,
        }
    }
}

impl Test {
    pub fn passes(&self, value: &Rational) -> bool {
        match self {
            Test::Equal(number) => value == number,
            Test::Unequal(number) => value != number,
            Test::AtLeast(number) => value >= number,
            Test::AtMost(number) => value <= number,
            Test::Remainder { modulus, remainder, equal } => {
                (value.modulo(modulus).as_ref() == Some(remainder)) == *equal
            }
        }
    }

    pub fn number(&self) -> &Rational {
        match self {
            Test::Equal(number) | Test::Unequal(number) | Test::AtLeast(number) | Test::AtMost(number) => {
                number
            }
            Test::Remainder { remainder, .. } => remainder,
        }
    }

    pub(super) fn negated(&self) -> Test {
        match self.clone() {
            Test::Equal(number) => Test::Unequal(number),
            Test::Unequal(number) => Test::Equal(number),
            Test::AtLeast(number) => Test::AtMost(number - Rational::ONE),
            Test::AtMost(number) => Test::AtLeast(number + Rational::ONE),
            Test::Remainder { modulus, remainder, equal: true } if modulus == Rational::from(2) => {
                Test::Remainder { modulus, remainder: Rational::ONE - remainder, equal: true }
            }
            Test::Remainder { modulus, remainder, equal } => {
                Test::Remainder { modulus, remainder, equal: !equal }
            }
        }
    }
}

impl Atom {
    /// The form minus the number that it is compared with.
    pub fn difference(&self) -> Poly {
        &self.form - Poly::constant(self.test.number().clone())
    }

    fn map(&self, image: &dyn Fn(&Poly) -> Poly) -> Condition {
        let difference = image(&self.difference());
        match &self.test {
            Test::Equal(_) => Condition::zero(&difference),
            Test::Unequal(_) => !Condition::zero(&difference),
            Test::AtLeast(_) => Condition::nonnegative(&difference),
            Test::AtMost(_) => Condition::nonnegative(&-difference),
            Test::Remainder { modulus, equal, .. } => {
                let divisible =
                    Condition::integer(&difference.scaled(&modulus.inverse().unwrap_or(Rational::ONE)));
                if *equal { divisible } else { !divisible }
            }
        }
    }
}

/// Writes `poly` as `scale · (form − threshold)`. `None` if it is a constant.
fn normal_form(poly: &Poly) -> Option<(Poly, Rational, Rational)> {
    let varying = poly.filter(|monomial| !monomial.is_one());
    let scale = varying.content();
    let inverse = scale.inverse()?;
    Some((varying.scaled(&inverse), -poly.constant_term() * inverse, scale))
}

impl Condition {
    pub const TRUE: Condition = Condition::All(Vec::new());
    pub const FALSE: Condition = Condition::Any(Vec::new());

    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Condition::All(parts) if parts.is_empty())
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Condition::Any(parts) if parts.is_empty())
    }

    /// `poly == 0`, as a disjunction over its irreducible factors.
    pub fn zero(poly: &Poly) -> Self {
        if poly.is_affine() {
            return Self::irreducible_zero(poly);
        }
        let has_roots = |factor: &Poly| factor.is_affine() || factor.variables().len() > 1;
        Self::any(
            poly.factor().irreducibles().filter(has_roots).map(|factor| Self::irreducible_zero(&factor)),
        )
    }

    fn irreducible_zero(poly: &Poly) -> Self {
        match normal_form(poly) {
            None => Self::truth(poly.is_zero()),
            Some((form, value, _)) if value.is_integer() => {
                Condition::Atom(Atom { form, test: Test::Equal(value) })
            }
            Some(_) => Self::FALSE,
        }
    }

    /// `poly == 0` where the `constants` are transcendental: each coefficient in them is zero.
    pub fn zero_over(poly: &Poly, constants: &[Var]) -> Self {
        let mut coefficients: Vec<Poly> = poly.split(constants).coefficients().cloned().collect();
        coefficients.arrange_by_key(Poly::total_degree);
        if coefficients.first().is_some_and(|simplest| simplest.as_constant().is_some()) {
            return Self::FALSE;
        }
        Self::all(coefficients.iter().map(Self::zero))
    }

    /// `poly >= 0`.
    pub fn nonnegative(poly: &Poly) -> Self {
        let Some((form, threshold, scale)) = normal_form(poly) else {
            return Self::truth(!poly.constant_term().is_negative());
        };
        let test = if scale.is_positive() {
            Test::AtLeast(threshold.ceil())
        } else {
            Test::AtMost(threshold.floor())
        };
        Condition::Atom(Atom { form, test })
    }

    /// `poly > 0`.
    pub fn positive(poly: &Poly) -> Self {
        !Self::nonnegative(&-poly)
    }

    /// `difference` compared with zero. It may hold `constants` only in an equation or its negation.
    pub fn compare(difference: &Poly, relation: Relation, constants: &[Var]) -> Self {
        match relation {
            Relation::Equal => Self::zero_over(difference, constants),
            Relation::Unequal => !Self::zero_over(difference, constants),
            Relation::Less => !Self::nonnegative(difference),
            Relation::AtMost => !Self::positive(difference),
            Relation::Greater => Self::positive(difference),
            Relation::AtLeast => Self::nonnegative(difference),
        }
    }

    /// The value of `poly`, whose coefficients may be fractions, is an integer.
    pub fn integer(poly: &Poly) -> Self {
        let fractional = poly.map(|coefficient| coefficient - coefficient.floor());
        let varying = fractional.filter(|monomial| !monomial.is_one());
        if varying.is_zero() {
            return Self::truth(fractional.is_zero());
        }
        let modulus = varying.content().denominator();
        let remainder =
            (-fractional.constant_term() * &modulus).modulo(&modulus).filter(Rational::is_integer);
        let Some(remainder) = remainder else { return Self::FALSE };
        // Of p and −p, prefer the one with the smaller leading coefficient: x ≡ 1 over 2·x ≡ 2 modulo 3.
        if varying.leading_coefficient() > Rational::ratio(1, 2) {
            return Self::integer(&-poly);
        }
        Condition::Atom(Atom {
            form: varying.scaled(&modulus),
            test: Test::Remainder { modulus, remainder, equal: true },
        })
    }

    /// Each of the variables is at least zero.
    pub fn naturals(vars: impl IntoIterator<Item = Var>) -> Self {
        Self::all(vars.into_iter().map(|var| Self::nonnegative(&Poly::variable(var))))
    }

    pub fn all(parts: impl IntoIterator<Item = Condition>) -> Self {
        Self::conjunction(&mut parts.into_iter())
    }

    /// Not generic, so that it is compiled once. It takes no part after a false one.
    fn conjunction(parts: &mut dyn Iterator<Item = Condition>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Condition::All(inner) => flat.extend(inner),
                part if part.is_false() => return part,
                part => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Condition::All(flat) }
    }

    pub fn any(parts: impl IntoIterator<Item = Condition>) -> Self {
        !Self::all(parts.into_iter().map(|part| !part))
    }

    #[must_use]
    pub fn and(&self, other: &Condition) -> Self {
        Self::all([self.clone(), other.clone()])
    }

    pub fn conjuncts(&self) -> &[Condition] {
        match self {
            Condition::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The polynomials that the condition says outright to be zero.
    pub fn equations(&self) -> impl Iterator<Item = Poly> {
        self.conjuncts().iter().filter_map(|part| match part {
            Condition::Atom(atom @ Atom { test: Test::Equal(_), .. }) => Some(atom.difference()),
            _ => None,
        })
    }

    pub fn atoms(&self) -> Vec<&Atom> {
        match self {
            Condition::Atom(atom) => vec![atom],
            Condition::All(parts) | Condition::Any(parts) => {
                parts.iter().flat_map(Condition::atoms).collect()
            }
        }
    }

    pub fn variables(&self) -> Vec<Var> {
        let occurring =
            self.atoms().iter().fold(Monomial::ONE, |all, atom| all.lcm(&atom.form.highest_powers()));
        occurring.powers().map(|(var, _)| var).collect()
    }

    /// Coordinates past the end of `point` are zero.
    pub fn holds(&self, point: &[Rational]) -> bool {
        match self {
            Condition::Atom(atom) => atom.test.passes(&atom.form.at(point)),
            Condition::All(parts) => parts.iter().all(|part| part.holds(point)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(point)),
        }
    }

    /// Applies a substitution to every polynomial.
    pub fn map(&self, image: &dyn Fn(&Poly) -> Poly) -> Self {
        match self {
            Condition::Atom(atom) => atom.map(image),
            Condition::All(parts) => Self::all(parts.iter().map(|part| part.map(image))),
            Condition::Any(parts) => Self::any(parts.iter().map(|part| part.map(image))),
        }
    }

    pub fn formula(&self, names: &impl Names) -> Formula {
        let connected = |operation, parts: &[Condition]| {
            Formula::operation(operation, parts.iter().map(|part| part.formula(names)))
        };
        match self {
            _ if self.is_true() || self.is_false() => Formula::truth(self.is_true()),
            Condition::All(parts) => connected(Operation::And, parts),
            Condition::Any(parts) => connected(Operation::Or, parts),
            Condition::Atom(Atom { form, test }) => {
                let form = names.poly(form);
                let (relation, left) = match test {
                    Test::Equal(_) => (Relation::Equal, form),
                    Test::Unequal(_) => (Relation::Unequal, form),
                    Test::AtLeast(_) => (Relation::AtLeast, form),
                    Test::AtMost(_) => (Relation::AtMost, form),
                    Test::Remainder { modulus, equal, .. } => {
                        let relation = if *equal { Relation::Equal } else { Relation::Unequal };
                        (relation, Formula::operation(Operation::Mod, [form, modulus.clone().into()]))
                    }
                };
                left.compared(relation, test.number().clone().into())
            }
        }
    }
}

impl std::ops::Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        match self {
            Condition::Atom(Atom { form, test }) => Condition::Atom(Atom { form, test: test.negated() }),
            Condition::All(parts) => Condition::Any(parts.into_iter().map(|part| !part).collect()),
            Condition::Any(parts) => Condition::All(parts.into_iter().map(|part| !part).collect()),
        }
    }
}

impl std::ops::Not for &Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        !self.clone()
    }
}

//! Powers, factorials and their relatives on a case.
//!
//! Each is written through Γ and through powers of irreducible bases. Values of Γ whose arguments
//! differ by an integer share one unknown, so contiguous relations hold as rational functions.

use super::case::{Halt, Step};
use super::symbolic::{Unknown, short};
use super::{Case, Prover};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, affine, combinatorics};
use crate::family::{Expr, Op, guard};
use crate::logic::Condition;

/// Factorials of numbers up to this are computed.
const LARGEST_FACTORIAL: i64 = 2000;

fn half(value: &Fraction) -> Fraction {
    value.scaled(&Rational::ratio(1, 2))
}

impl Case {
    /// Splits until the case fixes the fractional part of the polynomial, and returns the floor.
    pub(super) fn floor(&mut self, poly: &Poly) -> Step<Poly> {
        let fractional = poly
            .terms()
            .iter()
            .find(|(monomial, coefficient)| !monomial.is_one() && !coefficient.is_integer());
        let Some((monomial, coefficient)) = fractional else { return Ok(poly.map(Rational::floor)) };
        let part = match monomial.powers().next().filter(|_| !poly.is_affine()) {
            Some((var, _)) => {
                Poly::variable(var).scaled(&coefficient.denominator().inverse().unwrap_or(Rational::ONE))
            }
            None => poly.clone(),
        };
        if let Some(classes) = short(&part.content().denominator().into()) {
            for class in 0..classes {
                self.decide(&Condition::integer(&(&part - Poly::constant(Rational::ratio(class, classes)))))?;
            }
        }
        let known =
            self.floors.iter().find(|(argument, _)| self.normalize(argument) == *poly).map(|(_, var)| *var);
        let var = known.unwrap_or_else(|| {
            let var = self.fresh(&"floor".into());
            let excess = poly - Poly::variable(var);
            self.define(
                var,
                &Condition::nonnegative(&excess).and(&Condition::positive(&(Poly::one() - excess))),
                |sample| poly.at(sample).floor(),
            );
            self.floors.push((poly.clone(), var));
            var
        });
        Ok(self.normalize(&Poly::variable(var)))
    }

    fn is_nonnegative(&mut self, value: &Fraction) -> Step<bool> {
        self.decide(&Condition::nonnegative(&self.polynomial(value)?))
    }
}

impl Prover {
    pub(super) fn special(&self, op: &Op, values: &[Fraction], case: &mut Case) -> Step<Fraction> {
        match (op, values) {
            (Op::Power, [base, exponent]) => self.power(base, exponent, case),
            (Op::Factorial, [n]) => Ok(self.factorial(n, case)),
            (Op::DoubleFactorial, [n]) => self.double_factorial(n, case),
            (Op::Pochhammer, [x, k]) => self.pochhammer(x, k, case),
            (Op::Binomial, [n, k]) if case.is_nonnegative(k)? => {
                let falling = self.pochhammer(&(n - k + Fraction::one()), k, case)?;
                Self::quotient(falling, &self.factorial(k, case))
            }
            (Op::Binomial, _) => Ok(Fraction::zero()),
            (Op::Floor, [x]) => Ok(case.floor(&case.polynomial(x)?)?.into()),
            (Op::Mod, [dividend, modulus]) => {
                let quotient = case.polynomial(&Self::quotient(dividend.clone(), modulus)?)?;
                Ok(dividend - modulus * Fraction::from(case.floor(&quotient)?))
            }
            _ => Err(Halt::open("this operation is out of the prover's reach")),
        }
    }

    /// For an x that is never a pole.
    pub(super) fn gamma(&self, x: Fraction, case: &mut Case) -> Fraction {
        let small = x
            .as_integer()
            .filter(|n| *n <= LARGEST_FACTORIAL)
            .and_then(|n| combinatorics::factorial(&(n - 1).into()));
        let relative = || {
            case.unknowns.iter().find_map(|(var, unknown)| {
                let Unknown::Gamma(base) = unknown else { return None };
                Some(
                    Fraction::variable(*var) * combinatorics::pochhammer(base, &short(&(&x - base))?.into())?,
                )
            })
        };
        small.map(Fraction::from).or_else(relative).unwrap_or_else(|| case.intern(Unknown::Gamma(x)))
    }

    fn factorial(&self, n: &Fraction, case: &mut Case) -> Fraction {
        self.gamma(n + Fraction::one(), case)
    }

    /// (2q)!! = 2^q·q!, and (2q − 1)!! = (2q)! / (2q)!!.
    fn double_factorial(&self, n: &Fraction, case: &mut Case) -> Step<Fraction> {
        let q = Fraction::from(case.floor(&case.polynomial(&half(&(n + Fraction::one())))?)?);
        let even = self.power(&Fraction::integer(2), &q, case)? * self.factorial(&q, case);
        match (&q + &q - n).as_integer() {
            Some(0) => Ok(even),
            Some(_) => Self::quotient(self.factorial(&(&q + &q), case), &even),
            None => Err(Halt::open("the parity of this argument is out of the prover's reach")),
        }
    }

    fn pochhammer(&self, x: &Fraction, k: &Fraction, case: &mut Case) -> Step<Fraction> {
        if let Some(k) = short(k) {
            return combinatorics::pochhammer(x, &k.into()).ok_or_else(|| Halt::open("division by zero"));
        }
        if !case.is_nonnegative(k)? {
            return Self::quotient(Fraction::one(), &self.pochhammer(&(x + k), &-k, case)?);
        }
        let end = x + k;
        if !self.is_transcendental(x, case)? {
            let poly = case.polynomial(x)?;
            if case.decide(&Condition::integer(&poly))? {
                if !case.decide(&Condition::positive(&poly))? {
                    if case.is_nonnegative(&(&end - Fraction::one()))? {
                        return Ok(Fraction::zero());
                    }
                    let signed = self.power(&Fraction::integer(-1), k, case)? * self.factorial(&-x, case);
                    return Self::quotient(signed, &self.factorial(&-end, case));
                }
            } else if case.knows(&Condition::integer(&(&poly + &poly)).and(&Condition::positive(&poly))) {
                // Through double factorials, so that either way to write a half-integer gives one form.
                let odd = |x: &Fraction| x + x - Fraction::integer(2);
                let below =
                    self.double_factorial(&odd(x), case)? * self.power(&Fraction::integer(2), k, case)?;
                return Self::quotient(self.double_factorial(&odd(&end), case)?, &below);
            }
        }
        let below = self.gamma(x.clone(), case);
        Self::quotient(self.gamma(end, case), &below)
    }

    /// Whether the value really depends on a constant of the field, at every point of the case.
    fn is_transcendental(&self, x: &Fraction, case: &mut Case) -> Step<bool> {
        if x.contains_any(self.field().generators()) {
            return Err(Halt::open("a generator cannot stand here"));
        }
        let one = Fraction::one();
        for constant in self.field().constants() {
            let slope = x.derive(|var| (var == constant).then_some(&one));
            if !case.has_unknowns(x)
                && !case.decide(&Condition::zero_over(&slope.numerator(), &self.transcendentals()))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn power(&self, base: &Fraction, exponent: &Fraction, case: &mut Case) -> Step<Fraction> {
        if exponent.as_number().is_some() {
            return Op::Power.apply(&[base.clone(), exponent.clone()]).map_err(Halt::open);
        }
        if case.has_unknowns(base) || base.contains_any(self.field().generators()) {
            return Err(Halt::open(
                "the base of a symbolic power in a coefficient must be a rational function of indices and constants",
            ));
        }
        // The exponent is an integer, so this changes only its form.
        let exponent = case.floor(&case.polynomial(exponent)?)?;
        if case.decide(&Condition::zero_over(&base.numerator(), &self.transcendentals()))? {
            return Ok(Fraction::integer(case.decide(&Condition::zero(&exponent))?.into()));
        }
        let (number, factors) = base.factors();
        let sign = number.is_negative().then_some((Poly::integer(-1), 1));
        let primes = number.prime_powers().into_iter().map(|(prime, power)| (Poly::constant(prime), power));

        let mut result = Fraction::one();
        for (factor, multiplicity) in sign.into_iter().chain(primes).chain(factors) {
            for (monomial, coefficient) in exponent.terms() {
                let unit = if monomial.is_one() {
                    factor.clone().into()
                } else {
                    case.intern(Unknown::Power(factor.clone(), monomial.clone()))
                };
                result = result
                    * Op::Power
                        .apply(&[unit, (coefficient * Rational::from(multiplicity)).into()])
                        .map_err(Halt::open)?;
            }
        }
        Ok(result)
    }

    /// The product of `count` values of a rational function whose factors are linear in the variable.
    pub(super) fn hypergeometric_product(
        &self,
        first: &Poly,
        count: &Poly,
        body: &Expr,
        case: &mut Case,
    ) -> Step<Option<Fraction>> {
        let var = case.fresh(&"i".into());
        let term =
            guard::rational(&body.bind_values(&[Fraction::variable(var)]), &self.definitions, &mut |_| None);
        let Some(term) = term.filter(|term| !term.is_zero() && !case.has_unknowns(term)) else {
            return Ok(None);
        };
        let (number, factors) = term.factors();
        if factors.iter().any(|(factor, _)| factor.contains(var) && affine::isolate(factor, var).is_none()) {
            return Ok(None);
        }
        if !case.decide(&Condition::positive(count))? {
            return Ok(Some(Fraction::one()));
        }
        let count = Fraction::from(count.clone());
        let mut product = self.power(&number.into(), &count, case)?;
        for (factor, power) in factors {
            let part = match affine::isolate(&factor, var) {
                Some(root) => {
                    let slope = factor.coefficient(&Monomial::variable(var)).into();
                    self.power(&slope, &count, case)?
                        * self.pochhammer(&(first - root).into(), &count, case)?
                }
                None => self.power(&factor.into(), &count, case)?,
            };
            product = product * part.signed_power(power).ok_or_else(|| Halt::open("division by zero"))?;
        }
        Ok(Some(product))
    }
}

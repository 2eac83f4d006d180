//! Writes ∫ r(w)/q(w) dw, for an irreducible q, with real logarithms and arctangents where square and
//! cube roots allow it, and as a sum over the roots of q otherwise.

use super::Presenter;
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Echelon, Fraction, Rational, Ring};
use crate::budget;
use crate::integrate::tower::{Built, Kind, Tower, known};
use crate::notation::Formula;

/// Inverting modulo q can swell, and a sum over roots is always an answer.
const RESIDUE_EFFORT: u64 = 400_000;

/// A constant times a function.
#[derive(Clone)]
pub enum LogTerm {
    Log(Fraction, Fraction),
    Atan(Fraction, Fraction),
    Atanh(Fraction, Fraction),
    /// With asin, or else asinh.
    Asin {
        is_circular: bool,
        coefficient: Fraction,
        argument: Fraction,
    },
    /// An element of the field itself.
    Plain(Fraction),
    /// The sum of r(z)/q′(z)·log(w − z) over the roots z of q.
    RootSum {
        r: Univariate,
        q: Univariate,
        w: Fraction,
    },
}

impl LogTerm {
    #[must_use]
    pub fn scaled(mut self, tower: &Tower<'_>, factor: &Fraction) -> LogTerm {
        let scaled = |value: &Fraction| tower.rationalized(&(value * factor));
        match &mut self {
            LogTerm::Log(coefficient, _)
            | LogTerm::Atan(coefficient, _)
            | LogTerm::Atanh(coefficient, _)
            | LogTerm::Asin { coefficient, .. }
            | LogTerm::Plain(coefficient) => *coefficient = scaled(coefficient),
            LogTerm::RootSum { r, .. } => *r = r.map(scaled),
        }
        self
    }
}

pub struct Residues<'a, 'b> {
    pub tower: &'a mut Tower<'b>,
    pub terms: Vec<LogTerm>,
}

fn coefficient(polynomial: &Univariate, power: i64) -> Fraction {
    polynomial.coefficient(&power_of_variable(power))
}

fn polynomial<const N: usize>(ascending: [Fraction; N]) -> Univariate {
    (0..).zip(ascending).map(|(power, coefficient)| (power_of_variable(power), coefficient)).collect()
}

fn has_parity(polynomial: &Univariate, parity: i32) -> bool {
    polynomial.monomials().all(|power| power.exponent(0) % 2 == parity)
}

/// p with p(z²) = polynomial(z), or polynomial(z)/z if that is odd.
fn deflated(polynomial: &Univariate) -> Univariate {
    polynomial.map_monomials(|power| power_of_variable((power.exponent(0) / 2).into()))
}

impl Residues<'_, '_> {
    fn over(&self, dividend: Fraction, divisor: &Fraction) -> Built<Fraction> {
        Ok(self.tower.normal(dividend * self.tower.invert(&self.tower.normal(divisor.clone()))?))
    }

    /// One of the two. Factors of a constant in tangents would hide the sines and cosines that the user wrote.
    fn square_root(&mut self, constant: &Fraction) -> Built<Fraction> {
        if !self.tower.angles().any(|(var, _)| constant.contains(var)) {
            return self.tower.any_square_root(constant);
        }
        let written = Presenter::new(self.tower).formula(constant);
        let size = written.factors()[0].as_number().map_or(Rational::ONE, Rational::abs);
        let rest = written / Formula::from(size.clone());
        let root = |factor: &Formula| match factor {
            Formula::Power(parts)
                if let Some(half) =
                    parts.1.as_number().and_then(|it| (it * Rational::ratio(1, 2)).to_i64()) =>
            {
                Ok(parts.0.pow(half))
            }
            _ => Err(factor.clone()),
        };
        let (outside, inside): (Vec<_>, Vec<_>) = rest.factors().iter().map(root).partition(Result::is_ok);
        let inside = Formula::product(inside.into_iter().filter_map(Result::err)).sqrt();
        self.tower
            .element(&(Formula::from(size).sqrt() * Formula::product(outside.into_iter().flatten()) * inside))
    }

    fn at(&self, polynomial: &Univariate, w: &Fraction) -> Fraction {
        self.tower.normal(univariate::evaluate(polynomial, w))
    }

    /// Adds factor·atan(argument) or factor·atanh(argument). Several poles can give the same one.
    fn add_inverse_tangent(&mut self, is_circular: bool, factor: Fraction, argument: Fraction) {
        let known = self.terms.iter_mut().find_map(|term| match (term, is_circular) {
            (LogTerm::Atan(sum, of), true) | (LogTerm::Atanh(sum, of), false) => [1, -1]
                .map(Rational::from)
                .into_iter()
                .find(|sign| of.scaled(sign) == argument)
                .map(|sign| (sum, sign)),
            _ => None,
        });
        match known {
            Some((sum, sign)) => sum.absorb(factor.scaled(&sign)),
            None if is_circular => self.terms.push(LogTerm::Atan(factor, argument)),
            None => self.terms.push(LogTerm::Atanh(factor, argument)),
        }
    }

    pub fn integrate(&mut self, r: &Univariate, q: &Univariate, w: &Fraction) -> Built<()> {
        let degree = i64::from(q.degree_in(0));
        let slope = q.derivative(0);
        let mean = self.over(coefficient(r, degree - 1), &slope.leading_coefficient())?;
        let rest = (r - slope.scaled(&mean)).map(|coefficient| self.tower.normal(coefficient.clone()));
        if !mean.is_zero() {
            self.terms.push(LogTerm::Log(mean, self.at(q, w)));
        }
        match degree {
            _ if rest.is_zero() => Ok(()),
            2 => self.quadratic(&rest.constant_term(), q, w),
            _ => self.higher(&rest, q, w),
        }
    }

    /// ∫ c/q(w) dw.
    fn quadratic(&mut self, c: &Fraction, q: &Univariate, w: &Fraction) -> Built<()> {
        let [q0, q1, q2] = [0, 1, 2].map(|power| coefficient(q, power));
        let discriminant = self.tower.normal(q1.power(2) - Fraction::integer(4) * q0 * q2);
        let (slope, twice) = (self.at(&q.derivative(0), w), c + c);
        if discriminant.is_zero() {
            self.terms.push(LogTerm::Plain(self.over(-twice, &slope)?));
            return Ok(());
        }
        let is_circular = self.is_circular(&discriminant, w);
        let root = self.square_root(&if is_circular { -discriminant } else { discriminant })?;
        // Squaring both factors of q may give a plain function of sines and cosines.
        let squared = || {
            let natural =
                self.natural_denominators(w, 2).pop().filter(|_| !is_circular && self.is_tangent(w))?;
            let (slope, delta) = (q.derivative(0), self.tower.normal(root.power(2)));
            turned_to(
                &natural,
                &delta,
                &(slope.power(2) + Univariate::constant(delta.clone())),
                &(&slope + &slope),
            )
        };
        let (factor, argument) = match squared() {
            Some([a, b]) => {
                (self.over(c.clone(), &root)?, self.over(self.at(&a, w), &(self.at(&b, w) * &root))?)
            }
            None => (self.over(twice, &root)?, self.over(slope, &root)?),
        };
        self.add_inverse_tangent(is_circular, if is_circular { factor } else { -factor }, argument);
        Ok(())
    }

    /// For residues that add up to zero.
    fn higher(&mut self, r: &Univariate, q: &Univariate, w: &Fraction) -> Built<()> {
        let is_wave_quartic = q.degree_in(0) == 4 && !self.natural_denominators(w, 2).is_empty();
        if has_parity(q, 0) && has_parity(r, 1) && !is_wave_quartic {
            return self.integrate(
                &deflated(r).scaled(&Rational::ratio(1, 2).into()),
                &deflated(q),
                &w.power(2),
            );
        }
        let conjugate = || {
            let residue = univariate::remainder(&(r * univariate::inverse_modulo(&q.derivative(0), q)?), q);
            univariate::conjugate_factors(&residue, q)
        };
        if q.degree_in(0) % 2 == 0
            && let Some((delta, pair)) = budget::attempt(RESIDUE_EFFORT, conjugate).flatten()
        {
            return self.conjugate_pair(&delta, pair, w);
        }
        if has_parity(q, 0) && !has_parity(r, 0) && !has_parity(r, 1) {
            let odd = r.filter(|power| power.exponent(0) % 2 == 1);
            self.higher(&odd, q, w)?;
            return self.higher(&(r - odd), q, w);
        }
        let Some([first, second]) = self.real_factors(q, w)? else {
            self.terms.push(LogTerm::RootSum { r: r.clone(), q: q.clone(), w: w.clone() });
            return Ok(());
        };
        for (factor, cofactor) in [(&first, &second), (&second, &first)] {
            let inverse = univariate::inverse_modulo(&cofactor.scaled(&q.leading_coefficient()), factor);
            let part = univariate::remainder(&(r * known(inverse)?), factor);
            let part = part.map(|coefficient| self.tower.rationalized(coefficient));
            self.integrate(&part, factor, w)?;
        }
        Ok(())
    }

    /// Monic factors of z³ + c, and of z⁴ + b·z² + c.
    fn real_factors(&mut self, q: &Univariate, w: &Fraction) -> Built<Option<[Univariate; 2]>> {
        let monic = q.scaled(&self.tower.invert(&q.leading_coefficient())?);
        let (b, c, one) = (coefficient(&monic, 2), coefficient(&monic, 0), Fraction::one);
        if q.degree_in(0) == 3 && q.len() == 2 {
            let root = if self.tower.looks_negative(&c) {
                -self.tower.root(&-c, 3)?
            } else {
                self.tower.root(&c, 3)?
            };
            return Ok(Some([polynomial([root.clone(), one()]), polynomial([root.power(2), -root, one()])]));
        }
        // With more parameters, the nested roots are longer than a sum over roots.
        let is_plain = [&b, &c].iter().all(|it| it.as_number().is_some())
            || (b.size() <= 1 && c.size() == 1 && self.natural_denominators(w, 2).is_empty());
        if q.degree_in(0) != 4 || !has_parity(q, 0) || !is_plain {
            return Ok(None);
        }
        let discriminant = b.power(2) - Fraction::integer(4) * &c;
        if discriminant.size() == 1 && self.tower.looks_negative(&discriminant) {
            let constant = self.square_root(&c)?;
            let middle = self.square_root(&(&constant + &constant - b))?;
            return Ok(Some(
                [middle.clone(), -middle].map(|middle| polynomial([constant.clone(), middle, one()])),
            ));
        }
        let root = self.square_root(&discriminant)?;
        Ok(Some(
            [&b + &root, b - root]
                .map(|twice| polynomial([twice.scaled(&Rational::ratio(1, 2)), Fraction::zero(), one()])),
        ))
    }

    /// √δ·log((A + √δ·B) / (A − √δ·B)).
    fn conjugate_pair(&mut self, delta: &Fraction, [a, b]: [Univariate; 2], w: &Fraction) -> Built<()> {
        let is_circular = self.is_circular(delta, w);
        let root = self.square_root(&if is_circular { -delta } else { delta.clone() })?;
        let (factor, natural) = (&root + &root, self.natural_denominators(w, a.degree_in(0)));
        let turned = natural.iter().find_map(|natural| turned_to(natural, delta, &a, &b));
        if is_circular && turned.is_none() {
            return self.continuous_arctangents(a, b, &root, delta, w);
        }
        let [a, b] = turned.unwrap_or([a, b]);
        let argument = self.over(self.at(&a, w), &(self.at(&b, w) * root))?;
        self.add_inverse_tangent(is_circular, factor, argument);
        Ok(())
    }

    /// A periodic integrand is most likely meant with parameters that give it no poles.
    fn is_circular(&self, discriminant: &Fraction, w: &Fraction) -> bool {
        match self.tower.angles().any(|(var, _)| w.contains(var)) {
            true => self.tower.may_look_negative(discriminant),
            false => self.tower.looks_negative(discriminant),
        }
    }

    fn is_tangent(&self, w: &Fraction) -> bool {
        self.tower.angles().any(|(var, _)| *w == Fraction::variable(var))
    }

    /// The polynomials over which one of that degree is a plain function of sines and cosines, or of their
    /// hyperbolic kin.
    fn natural_denominators(&self, w: &Fraction, degree: i32) -> Vec<Univariate> {
        let circle = Univariate::variable(0).power(2) + Univariate::one();
        let bases = match w
            .variables()
            .into_iter()
            .find(|&var| *w == Fraction::variable(var))
            .map(|var| self.tower.kind(var))
        {
            Some(Kind::Tangent { .. }) => vec![circle],
            Some(Kind::Exp { hyperbolic: true, .. }) => vec![Univariate::variable(0), circle],
            _ => Vec::new(),
        };
        bases.iter().map(|base| base.power(degree as u64 / 2)).collect()
    }

    /// 2σ·atan(A / (σ·B)) with σ² = −δ, as arctangents of polynomials, which do not jump (Rioboo).
    fn continuous_arctangents(
        &mut self,
        mut a: Univariate,
        mut b: Univariate,
        sigma: &Fraction,
        delta: &Fraction,
        w: &Fraction,
    ) -> Built<()> {
        loop {
            let (quotient, rest) = univariate::divide(&a, &b);
            if rest.is_zero() {
                self.add_inverse_tangent(true, sigma + sigma, self.over(self.at(&quotient, w), sigma)?);
                return Ok(());
            }
            let (gcd, d) = univariate::extended_gcd(&b, &a);
            let (c, _) = univariate::divide(&(&b * &d - &gcd), &a);
            let (argument, _) = univariate::divide(&(&a * &d - (&b * &c).scaled(delta)), &gcd);
            self.add_inverse_tangent(true, sigma + sigma, self.over(self.at(&argument, w), sigma)?);
            (a, b) = (d, c);
        }
    }
}

/// A + √δ·B is fixed only up to a constant factor. This picks the one that makes B the target, if any.
fn turned_to(
    target: &Univariate,
    delta: &Fraction,
    a: &Univariate,
    b: &Univariate,
) -> Option<[Univariate; 2]> {
    let relation = Echelon::relations([a.clone(), b.clone(), target.clone()]).pop()?;
    let [of_a, of_b] = [0, 1].map(|index| relation.get(&index).map_or_else(Fraction::zero, |factor| -factor));
    Some([a.scaled(&of_b) + b.scaled(&(delta * of_a)), target.clone()])
}

//! Logarithms on a curve yᵐ = q that is not rational, from solutions of Aᵐ − c·Bᵐ·q = a product of poles.
//!
//! Such a norm vanishes to a high order at some pole, or has a low degree. So A/B approximates the root there as well
//! as its degrees allow. At infinity these are the convergents of the continued fraction of √q, which give the units.

use super::curves::{Curve, OnCurve, Shape, curves, is_integer};
use super::{Antiderivative, Candidate};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Echelon, Fraction, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::integrate::tower::poles::Pole;
use crate::integrate::tower::{Line, Tower, square_root};

/// Of B. On an elliptic curve over ℚ a point has order 12 at most, and that takes degree 10.
const HIGHEST_DEGREE: i64 = 10;
const HIGHEST_WITH_ROOTS: i64 = 2;
const HIGHEST_INDEX: i64 = 6;
/// For one place.
const EFFORT: u64 = 150_000;

struct Norms<'a, 'b> {
    line: Line<'a, 'b>,
    curve: &'a Curve,
    index: i64,
    /// z is its −1/m-th power.
    q: Univariate,
}

pub fn by_norms(tower: &Tower<'_>, f: &Fraction, generators: &[Var], poles: &[Pole]) -> Vec<Candidate> {
    let all = budget::attempt(20 * EFFORT, || curves(tower, f, generators, poles)).unwrap_or_default();
    let irrational = all.iter().filter(|curve| curve.shape() == Shape::Irrational);
    irrational
        .filter_map(|curve| Norms::on(Line { tower }, curve))
        .flat_map(|norms| norms.candidates())
        .collect()
}

fn reversed(polynomial: &Univariate, degree: i64) -> Univariate {
    polynomial.map_monomials(|power| power_of_variable(degree - i64::from(power.exponent(0))))
}

impl<'a, 'b> Norms<'a, 'b> {
    fn on(line: Line<'a, 'b>, curve: &'a Curve) -> Option<Self> {
        let index = curve.index().filter(|&index| index <= HIGHEST_INDEX)?;
        let q = curve.branches.iter().try_fold(Univariate::one(), |q, (place, exponent)| {
            Some(q * place.power(exponent.scaled(&(-index).into()).as_integer()? as u64))
        })?;
        Some(Norms { line, curve, index, q: line.normal(&q) })
    }

    fn candidates(&self) -> Vec<Candidate> {
        let mut found = Vec::new();
        let at_infinity = is_integer(&self.curve.degree()).then_some(None);
        for place in at_infinity.into_iter().chain(self.curve.poles.iter().map(Some)) {
            budget::attempt(EFFORT, || {
                for root in place.map_or_else(|| vec![Univariate::one()], |place| self.roots_at(place)) {
                    found.extend(self.search(place, root).into_iter().flatten());
                }
            });
        }
        found
    }

    /// Polynomials whose m-th power may be a constant multiple of q at the place.
    fn roots_at(&self, place: &Univariate) -> Vec<Univariate> {
        let (one, u) = (Univariate::one(), Univariate::variable(0));
        if place.degree_in(0) == 1 {
            return vec![one];
        }
        // With u² = −p₁·u − p₀ and q = α·u + β, (u + s)² is a multiple of q where α·s² − 2·β·s + β·p₁ − α·p₀ = 0.
        let shifts = || {
            let class =
                (self.index == 2 && place.degree_in(0) == 2).then(|| self.line.remainder(&self.q, place))?;
            let [[beta, alpha], [p0, p1]] =
                [&class, place].map(|it| [0, 1].map(|k| it.coefficient(&power_of_variable(k))));
            let discriminant = beta.power(2) - &alpha * (&beta * &p1 - &alpha * p0);
            let root = square_root(&discriminant)?;
            Some(match alpha.inverse() {
                Some(inverse) => vec![(&beta + &root) * &inverse, (beta - root) * inverse],
                None => vec![p1.scaled(&Rational::ratio(1, 2))],
            })
        };
        let mut roots = vec![one];
        roots.extend((1..place.degree_in(0)).map(|power| u.power(power as u64)));
        for root in shifts().into_iter().flatten().map(|shift| &u + Univariate::constant(shift)) {
            roots.extend((!roots.contains(&root)).then_some(root));
        }
        roots
    }

    /// The approximations at a place, or at infinity, whose norm has only known factors, up to the first degree of B with one.
    fn search(&self, place: Option<&Univariate>, mut root: Univariate) -> Option<Vec<Candidate>> {
        let (line, m, degree) = (self.line, self.index, i64::from(self.q.degree_in(0)));
        let (origin, mirrored) = (Univariate::variable(0), reversed(&self.q, degree));
        let (local, q) = place.map_or((&origin, &mirrored), |place| (place, &self.q));
        let power = |root: &Univariate| root.power(m as u64);
        let scale =
            line.remainder(&(power(&root) * univariate::inverse_modulo(q, local)?), local).as_constant()?;
        let slope = root.power(m as u64 - 1).scaled(&Fraction::integer(m));
        let (q, step) = (q.scaled(&scale), univariate::inverse_modulo(&slope, local)?);

        let has_roots = q.coefficients().chain(local.coefficients()).any(|it| it.as_number().is_none());
        let highest = match () {
            () if q.coefficients().chain(local.coefficients()).any(|it| line.tower.has_parameters(it)) => 0,
            () if has_roots || m > 2 => HIGHEST_WITH_ROOTS,
            () => HIGHEST_DEGREE,
        };
        let (mut order, mut modulus, mut found) = (1, local.clone(), Vec::new());
        for below in 0..=highest {
            let (least, most) = (below + degree / m, below + (degree + m - 1) / m);
            for above in (if below == 0 && place.is_some() { 0 } else { least })..=most {
                while (order + 1) * i64::from(local.degree_in(0)) <= above + below + 1 {
                    (order, modulus) = (order + 1, line.normal(&(modulus * local)));
                    root = line.remainder(&(&root - (power(&root) - &q) * &step), &modulus);
                }
                let Some([a, b]) = self.approximation(&root, &modulus, above, below) else { continue };
                let [a, b] =
                    if place.is_some() { [a, b] } else { [reversed(&a, above), reversed(&b, below)] };
                found.extend(self.candidate(&a, &b, &scale));
            }
            if !found.is_empty() {
                break;
            }
        }
        Some(found)
    }

    /// A and B of at most the given degrees, with A ≡ B·root.
    fn approximation(
        &self,
        root: &Univariate,
        modulus: &Univariate,
        above: i64,
        below: i64,
    ) -> Option<[Univariate; 2]> {
        let multiples = |of: Univariate, most: i64| {
            (0..=most).map(move |power| {
                self.line.remainder(&of.clone().shifted(&power_of_variable(power)), modulus)
            })
        };
        let mut echelon = Echelon::default();
        let mut relations = multiples(Univariate::one(), above)
            .chain(multiples(-root, below))
            .filter_map(|it| echelon.insert(it));
        let relation = relations.find(|relation| relation.keys().any(|&at| at as i64 > above))?;
        let part = |first: i64, last: i64| {
            let terms = relation.range(first as usize..=last as usize);
            self.line
                .normal(&terms.map(|(&at, it)| (power_of_variable(at as i64 - first), it.clone())).collect())
        };
        Some([part(0, above), part(above + 1, above + 1 + below)])
            .filter(|[a, b]| !a.is_zero() && !b.is_zero())
    }

    /// With w = A·z/B, if wᵐ takes the value that it has at the place only at poles.
    fn candidate(&self, a: &Univariate, b: &Univariate, scale: &Fraction) -> Option<Candidate> {
        let (line, tower, m) = (self.line, self.line.tower, self.index as u64);
        let Curve { factor, z, u, branches, poles } = self.curve;
        let mut norm = line.normal(&(a.power(m) - (b.power(m) * &self.q).scaled(scale)));
        for place in poles.iter().chain(branches.iter().map(|(place, _)| place)) {
            line.remove(&mut norm, place);
        }
        norm.as_constant().filter(|it| !it.is_zero())?;
        let value = Some(tower.rationalized(&(z.power(m) * line.at(&self.q, u) * scale)))
            .filter(|it| tower.is_constant(it))?;
        let w = tower.rationalized(&(line.at(a, u) * z).over(&line.at(b, u))?);
        logarithm(tower, factor, (w, 0), (self.index, value))
    }
}

/// factor·wᵏ·dw/(wᵐ − value).
fn logarithm(
    tower: &Tower<'_>,
    factor: &Fraction,
    (w, power): (Fraction, i64),
    (index, value): (i64, Fraction),
) -> Option<Candidate> {
    let gap = tower.rationalized(&w.power(index as u64)) - &value;
    let q = Univariate::monomial(power_of_variable(index)) - Univariate::constant(value);
    Some(Candidate {
        derivative: tower.normal(factor * tower.derive(&w) * w.power(power as u64)).over(&gap)?,
        antiderivative: Antiderivative::Algebraic(OnCurve::Norm { factor: factor.clone(), w, power, q }),
    })
}

/// In any number of generators: A is a monomial, and c·Aᵐ is a term of the radicand whose others have no new zero.
pub fn by_terms(tower: &Tower<'_>, generators: &[Var], poles: &[Pole]) -> Vec<Candidate> {
    let is_known = |factor: Poly| {
        factor.len() == 1 || !tower.has_generator(&factor) || poles.iter().any(|it| it.factor == factor)
    };
    let mut found = Vec::new();
    for &radical in generators.iter().filter(|&&var| tower.is_radical(var)) {
        let Some((index, radicand)) = tower.relation(radical).filter(|it| it.0 <= HIGHEST_INDEX) else {
            continue;
        };
        for (monomial, value) in radicand.split(generators).into_iter().flat_map(|it| it.into_terms()) {
            let monomial = monomial.embed(generators);
            let root = monomial
                .powers()
                .fold(Monomial::ONE, |root, (var, it)| root.with(var, i64::from(it) / index));
            let others = radicand - Fraction::monomial(monomial.clone()) * &value;
            if root.power(*index) == monomial
                && !others.is_zero()
                && others.numerator().factor().irreducibles().all(is_known)
            {
                let w = Fraction::monomial(Monomial::variable(radical).over(&root));
                let of_power =
                    |power| logarithm(tower, &Fraction::one(), (w.clone(), power), (*index, value.clone()));
                found.extend((0..index - 1).filter_map(of_power));
            }
        }
    }
    found
}

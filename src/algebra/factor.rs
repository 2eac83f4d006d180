//! Factoring over ℚ. Even a tiny call to FLINT costs 0.1 ms, so the easy shapes are settled here.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var, flint};
use crate::sorting::Arrange;

const CACHE_CAPACITY: usize = 4096;
const LONGEST_CACHED: usize = 64;

type Factors = Vec<(Poly, u32)>;

thread_local! {
    static CACHE: RefCell<FxHashMap<Poly, Factors>> = RefCell::default();
}

/// `unit · monomial · ∏ factorᵏ`.
#[derive(Clone, Debug, PartialEq)]
pub struct Factorization {
    pub unit: Rational,
    pub monomial: Monomial,
    /// Irreducible and primitive, of two terms or more, in ascending order.
    pub factors: Factors,
}

impl Factorization {
    /// The distinct irreducible factors, the variables of the monomial among them.
    pub fn irreducibles(&self) -> impl Iterator<Item = Poly> + '_ {
        let variables = self.monomial.powers().map(|(var, _)| Poly::variable(var));
        variables.chain(self.factors.iter().map(|(factor, _)| factor.clone()))
    }
}

impl Poly {
    pub fn factor(&self) -> Factorization {
        let (unit, monomial, core) = self.unit_monomial_core();
        let mut factors = factor_core(core);
        factors.arrange();
        Factorization { unit, monomial, factors }
    }

    /// The factors that need no more than trial division to find. The last may be reducible.
    pub fn factor_cheaply(&self, known: &[Poly]) -> Factorization {
        let (unit, monomial, mut rest) = self.unit_monomial_core();
        let mut factors = Vec::new();
        for factor in known.iter().filter(|factor| factor.len() > 1) {
            if rest.len() <= 1 {
                break;
            }
            match rest.remove_factor(factor, u32::MAX) {
                0 => {}
                multiplicity => factors.push((factor.clone(), multiplicity)),
            }
        }
        if rest.len() > 1 {
            factors.push((rest, 1));
        }
        Factorization { unit, monomial, factors }
    }

    /// False only if this core has no affine factor. With all variables but one fixed, such a factor gives
    /// a root modulo every prime, perhaps at infinity.
    pub fn may_have_affine_factor(&self) -> bool {
        const PRIMES: [u64; 9] = [101, 103, 107, 109, 113, 127, 131, 137, 139];
        let modulus = PRIMES.iter().product();
        let residues: Vec<u64> = self.coefficients().map(|number| number.residues(modulus).0).collect();
        let has_root = |var: Var, prime: u64| {
            let mut dense = vec![0; self.degree_in(var) as usize + 1];
            for (monomial, residue) in self.monomials().zip(&residues) {
                let others = monomial.powers().filter(|&(other, _)| other != var);
                let values = others.flat_map(|(other, power)| (0..power).map(move |_| other as u64 + 2));
                dense[monomial.exponent(var) as usize] +=
                    values.fold(residue % prime, |product, value| product * value % prime);
            }
            let value = |point: u64| dense.iter().rfold(0, |value, next| (value * point + next) % prime);
            dense[dense.len() - 1].is_multiple_of(prime) || (0..prime).any(|point| value(point) == 0)
        };
        self.variables().into_iter().any(|var| PRIMES.iter().all(|&prime| has_root(var, prime)))
    }
}

/// Factors a primitive polynomial that no variable divides.
fn factor_core(core: Poly) -> Factors {
    if core.len() <= 1 {
        return Vec::new();
    }
    if core.is_affine() {
        return vec![(core, 1)];
    }
    if let Some(factors) = factor_along_a_line(&core) {
        return factors;
    }
    let low_degree =
        core.highest_powers().powers().min_by_key(|&(_, degree)| degree).filter(|&(_, degree)| degree <= 2);
    let Some((var, degree)) = low_degree else { return factor_by_flint(core) };
    let (mut factors, rest) = remove_content(core, var);
    if degree == 1 || has_no_rational_root(&rest, var) {
        factors.push((rest, 1));
    } else {
        factors.extend(factor_by_flint(rest));
    }
    factors
}

/// Leading coefficients of rules are often polynomials in one linear form, such as (θ₁ + θ₃ − 6)⁵.
/// Those factor like their restriction to one variable.
fn factor_along_a_line(core: &Poly) -> Option<Factors> {
    let (vars, degree) = (core.variables(), core.total_degree());
    let (&first, others) = vars.split_first().filter(|(_, others)| !others.is_empty() && degree > 2)?;
    let is_of_full_degree = |&var: &Var| i64::from(core.degree_in(var)) == degree;
    let slope = vars.iter().all(is_of_full_degree).then(|| core.derivative(first))?;
    let mut form = Poly::variable(first);
    for &var in others {
        let other = core.derivative(var);
        let ratio = other
            .leading_coefficient()
            .over(&slope.leading_coefficient())
            .filter(|ratio| slope.scaled(ratio) == other)?;
        form = form + Poly::term(Monomial::variable(var), ratio);
    }
    let restricted = core.filter(|monomial| others.iter().all(|&var| monomial.exponent(var) == 0));
    let (_, factors) = Fraction::from(restricted).factors();
    Some(
        factors
            .into_iter()
            .map(|(factor, power)| (factor.substitute(first, &form).primitive(), power as u32))
            .collect(),
    )
}

/// Splits off the factors that are free of `var`: each of them divides the shortest coefficient.
fn remove_content(mut core: Poly, var: Var) -> (Factors, Poly) {
    let shortest =
        core.split(&[var]).coefficients().min_by_key(|coefficient| coefficient.len()).map(Poly::core);
    let candidates = factor_core(shortest.unwrap_or_default());
    let found = candidates.into_iter().map(|(factor, most)| {
        let multiplicity = core.remove_factor(&factor, most);
        (factor, multiplicity)
    });
    (found.filter(|&(_, multiplicity)| multiplicity > 0).collect(), core)
}

/// A quadratic in `var` has no root if its discriminant is not a square at some point.
fn has_no_rational_root(quadratic: &Poly, var: Var) -> bool {
    if quadratic.total_degree() > 64 {
        return false;
    }
    let by_power = quadratic.split(&[var]);
    let value = |power: i64| {
        let coefficient = by_power.coefficient(&Monomial::ONE.with(0, power));
        coefficient
            .evaluate(&|other| Rational::from(other * other + 3 * other + 2 + other % 2))
            .unwrap_or(Rational::ZERO)
    };
    (value(1).power(2) - Rational::from(4) * value(0) * value(2)).root(2).is_none()
}

fn factor_by_flint(core: Poly) -> Factors {
    if let Some(factors) = CACHE.with_borrow(|cache| cache.get(&core).cloned()) {
        return factors;
    }
    let factors = flint::factor(&core);
    if core.len() <= LONGEST_CACHED {
        CACHE.with_borrow_mut(|cache| {
            if cache.len() >= CACHE_CAPACITY {
                cache.clear();
            }
            cache.insert(core, factors.clone());
        });
    }
    factors
}

//! Factoring over ℚ. Even a tiny call to FLINT costs 0.1 ms, so the easy shapes are settled here.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var, flint};
use crate::sorting::Arrange;

const CACHE_CAPACITY: usize = 4096;
/// Up to so many terms, a polynomial is remembered, and tried as a square.
const LONGEST_EASY: usize = 64;
/// Above this degree, no easy shape is tried that takes a step for each degree.
const HIGHEST_EASY: i64 = 64;
const SMALL_PRIMES: [u64; 9] = [7, 11, 13, 17, 19, 23, 29, 31, 37];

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
        self.variables().into_iter().any(|var| self.has_roots_modulo(var, &PRIMES))
    }

    /// For integer coefficients, and primes whose product fits a word. A root may be at infinity.
    fn has_roots_modulo(&self, var: Var, primes: &[u64]) -> bool {
        let modulus = primes.iter().product();
        let residues: Vec<u64> = self.coefficients().map(|number| number.residues(modulus).0).collect();
        primes.iter().all(|&prime| {
            let mut dense = vec![0; self.degree_in(var) as usize + 1];
            for (monomial, residue) in self.monomials().zip(&residues) {
                let others = monomial.powers().filter(|&(other, _)| other != var);
                let values = others.flat_map(|(other, power)| (0..power).map(move |_| other as u64 + 2));
                dense[monomial.exponent(var) as usize] +=
                    values.fold(residue % prime, |product, value| product * value % prime);
            }
            let value = |point: u64| dense.iter().rfold(0, |value, next| (value * point + next) % prime);
            dense[dense.len() - 1].is_multiple_of(prime) || (0..prime).any(|point| value(point) == 0)
        })
    }

    /// Each term follows from the leading term of what is left, and the first is positive. `None` proves nothing,
    /// because a root that is longer than its square is not sought.
    fn square_root(&self) -> Option<Poly> {
        let root_of = |(monomial, number): &(Monomial, Rational)| {
            let half = monomial.powers().try_fold(Monomial::ONE, |half, (var, power)| {
                (power % 2 == 0).then(|| half.with(var, (power / 2).into()))
            });
            Some((half?, number.root(2)?))
        };
        let Some(first) = self.terms().first() else { return Some(Poly::zero()) };
        let ((lead, number), _) = (root_of(first)?, root_of(self.terms().last()?)?);
        let (scale, highest) = ((&number + &number).inverse()?, self.highest_powers());
        let mut root = Poly::term(lead.clone(), number);
        let mut rest = self - &root * &root;
        while let Some((monomial, number)) = rest.terms().first() {
            let next = monomial.over(&lead);
            (next.is_polynomial() && highest.over(&next.power(2)).is_polynomial() && root.len() < self.len())
                .then_some(())?;
            let next = Poly::term(next, number * &scale);
            let longer = &root + &next;
            (rest, root) = (rest - next * (root + &longer), longer);
        }
        Some(root)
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
    let is_small = core.len() <= LONGEST_EASY && core.total_degree() <= HIGHEST_EASY;
    if let Some(root) = is_small.then(|| core.square_root()).flatten() {
        return factor_core(root).into_iter().map(|(factor, power)| (factor, 2 * power)).collect();
    }
    let lowest = core.highest_powers().powers().min_by_key(|&(_, degree)| degree);
    let Some((var, degree @ 1..=3)) = lowest else { return factor_by_flint(core) };
    let (mut factors, rest) = remove_content(core, var);
    // Up to degree 3, what is reducible has a linear factor, and so a root.
    if degree == 1 || (rest.total_degree() <= HIGHEST_EASY && !rest.has_roots_modulo(var, &SMALL_PRIMES)) {
        factors.push((rest, 1));
    } else if let Some(both) = (is_small && degree == 2).then(|| split_quadratic(&rest, var)).flatten() {
        factors.extend(both);
    } else {
        factors.extend(factor_by_flint(rest));
    }
    factors
}

/// For one without content in `var`. `None` unless its discriminant is seen to be a square.
fn split_quadratic(quadratic: &Poly, var: Var) -> Option<Factors> {
    let by_power = quadratic.split(&[var]);
    let [c, b, a] = [0, 1, 2].map(|power| by_power.coefficient(&Monomial::ONE.with(0, power)));
    let root = (&b * &b - (a * c).scaled(&4.into())).square_root()?;
    let (_, first) = remove_content((quadratic.derivative(var) + root).core(), var);
    let second = quadratic.divide(&first)?;
    Some(if first == second { vec![(first, 2)] } else { vec![(first, 1), (second, 1)] })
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

fn factor_by_flint(core: Poly) -> Factors {
    if let Some(factors) = CACHE.with_borrow(|cache| cache.get(&core).cloned()) {
        return factors;
    }
    let factors = flint::factor(&core);
    if core.len() <= LONGEST_EASY {
        CACHE.with_borrow_mut(|cache| {
            if cache.len() >= CACHE_CAPACITY {
                cache.clear();
            }
            cache.insert(core, factors.clone());
        });
    }
    factors
}

//! Sums over the roots of a polynomial: their parts, and their terms where the roots have closed forms.

use super::domain::Domain;
use super::doubt::{Found, unknown};
use crate::algebra::Rational;
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::notation::{Constant, Formula, Name, Operation};
use crate::numeric::Enclosure;

/// The roots of unity of other orders make a longer value than the sum does.
const INDICES: [i64; 5] = [3, 4, 6, 8, 12];

/// The sum of coefficient·log(w − root) over the roots of a polynomial.
pub struct Logarithms {
    pub coefficient: Formula,
    pub w: Formula,
    pub root: Name,
    pub polynomial: Formula,
}

impl Logarithms {
    pub fn of(sum: &Formula, variable: &str) -> Found<Self> {
        if let Formula::Operation(Operation::RootSum, parts) = sum
            && let [body, Formula::Name(root), polynomial] = &**parts
            && let (varying, constant) =
                body.factors().iter().cloned().partition::<Vec<_>, _>(|it| it.mentions(variable))
            && let [Formula::Call(name, argument)] = &varying[..]
            && let (bound, free) =
                argument[0].terms().iter().cloned().partition::<Vec<_>, _>(|it| it.mentions(root))
            && &**name == "log"
            && bound == [-Formula::Name(root.clone())]
        {
            let (coefficient, w) = (Formula::product(constant), Formula::sum(free));
            return Ok(Logarithms { coefficient, w, root: root.clone(), polynomial: polynomial.clone() });
        }
        unknown(format!("it is not known where {sum} is analytic"))
    }
}

pub fn with_explicit_roots(formula: &Formula, domain: &Domain<'_>) -> Formula {
    formula.replace(&|part| match part {
        Formula::Operation(Operation::RootSum, parts)
            if let [body, Formula::Name(root), polynomial] = &**parts =>
        {
            let roots = domain.tentatively(|| roots(polynomial, root, domain).ok().flatten())?;
            Some(Formula::sum(roots.iter().map(|it| body.with(root, it))))
        }
        _ => None,
    })
}

/// The highest power of its variable that it is a polynomial in.
pub fn step_of(polynomial: &Univariate) -> i64 {
    let exponents = polynomial.monomials().map(|it| Rational::from(it.exponent(0)));
    exponents.fold(Rational::ZERO, |gcd, it| gcd.gcd(&it)).to_i64().unwrap_or(1)
}

/// That of a·z² + b·z + c.
pub fn discriminant(a: &Formula, b: &Formula, c: &Formula) -> Formula {
    b.pow(2) - Formula::integer(4) * a.clone() * c.clone()
}

pub fn quadratic_roots(a: &Formula, b: &Formula, c: &Formula) -> Vec<Formula> {
    let (root, twice) = (discriminant(a, b, c).sqrt(), Formula::integer(2) * a.clone());
    [-1, 1].map(|sign| (Formula::integer(sign) * root.clone() - b.clone()) / twice.clone()).into()
}

/// Of a polynomial that is quadratic in its variable or in the square of that, or that divides a binomial.
fn roots(polynomial: &Formula, variable: &str, domain: &Domain<'_>) -> Found<Option<Vec<Formula>>> {
    let powers = domain.with_constants(|constants| {
        let var = constants.tower.element(&Formula::name(variable))?.variables();
        let Some(q) = constants.tower.element(polynomial)?.split(&var) else { return Ok(None) };
        let (degree, step) = (i64::from(q.degree_in(0)), step_of(&q));
        let written =
            |it: &Univariate, power: i64| constants.written(&it.coefficient(&power_of_variable(power)));
        if degree == 2 * step && step <= 2 {
            let [c, b, a] = [0, 1, 2].map(|k| written(&q, k * step));
            return Ok(Some((quadratic_roots(&a, &b, &c), step, degree)));
        }
        let remainder =
            |index: i64| univariate::remainder(&Univariate::monomial(power_of_variable(index)), &q);
        let index = INDICES.into_iter().find(|&index| remainder(index).as_constant().is_some());
        Ok(index.map(|index| (vec![written(&remainder(index), 0)], index, degree)))
    })?;
    let Some((powers, index, degree)) = powers else {
        return Ok(None);
    };
    let half_turn = Formula::Constant(Constant::ImaginaryUnit) * Formula::Constant(Constant::Pi);
    let turned = |power: &Formula, turns: i64| {
        let turn =
            Formula::call("exp", [Formula::from(Rational::ratio(2 * turns, index)) * half_turn.clone()]);
        power.raised(Rational::ratio(1, index).into()) * turn
    };
    let mut roots =
        Vec::from_iter(powers.iter().flat_map(|power| (0..index).map(|turns| turned(power, turns))));
    // All roots are among these, so if just as many are left, they are the roots.
    if roots.len() as i64 > degree && !domain.has_parameters(&polynomial.with(variable, &roots[0])) {
        roots.retain(|root| !domain.ball(&polynomial.with(variable, root)).is_some_and(|it| it.is_nonzero()));
    }
    (roots.len() as i64 == degree).then(|| roots.iter().map(|it| domain.simplified(it)).collect()).transpose()
}

/// The root of a sum is named after a look at the integrand alone, and a limit may hold that name too.
pub fn with_unused_root_names(formula: &Formula, domain: &Domain<'_>) -> Formula {
    formula.replace(&|part| {
        let root = part.bound_name().filter(|root| domain.is_parameter(root))?;
        let is_unused = |name: &String| !domain.is_parameter(name) && !part.mentions(name);
        let unused = (1..).map(|number| format!("{root}{number}")).find(is_unused)?;
        Some(with_unused_root_names(&part.with(root, &Formula::name(&unused)), domain))
    })
}

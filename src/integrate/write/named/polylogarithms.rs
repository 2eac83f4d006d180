//! ∫ P(g)·ω for a polynomial P, where dg = n·dM/M and ω has simple poles on the line of M.
//!
//! Each pole ρ gives ∫ P(g)·d log(1 − M/ρ), and integrating that by parts raises the order of a polylogarithm by one
//! for each derivative of P.

use super::super::known;
use super::points::{Point, linear_form, over_roots, roots};
use super::{Written, ratio, written};
use crate::algebra::univariate::{self, PartialFraction, Univariate, deflated, power_of_variable};
use crate::algebra::{Fraction, Rational, Ring, Scalar, Var};
use crate::integrate::extend::named::{COORDINATE, LogarithmPower};
use crate::integrate::tower::{Built, Kind, Line, Tower, Trouble};
use crate::notation::{Constant, Formula};

/// These stand for M and for g in rational functions.
const M: Var = COORDINATE + 1;
const G: Var = COORDINATE + 2;

/// The coordinate M.
struct Exponential {
    value: Fraction,
    /// As an exponential, if its element is in other terms.
    exponent: Option<Fraction>,
    /// dg over dM/M.
    multiple: Fraction,
    /// Whether |M| = 1 and the integrand is real, so that the polylogarithms should come in conjugate pairs.
    is_paired: bool,
}

/// Those of one g and t should follow each other.
pub fn integrals(
    tower: &mut Tower<'_>,
    used: &[(&LogarithmPower, &Fraction)],
    is_real: bool,
) -> Built<Written> {
    let (mut rational, mut terms) = (Fraction::zero(), Vec::new());
    let mut add = |(element, others): (Fraction, Formula)| {
        rational.absorb(element);
        terms.push(others);
    };
    for same in used.chunk_by(|(a, _), (b, _)| (&a.g, a.t, a.is_rational) == (&b.g, b.t, b.is_rational)) {
        let LogarithmPower { g, t, is_rational, slope, .. } = same[0].0;
        let r =
            same.iter().map(|(it, coefficient)| &it.r * *coefficient * Fraction::variable(G).power(it.power));
        let per_logarithm =
            tower.with_none_below(&ratio(tower, &Fraction::sum(r), slope)?, |var| tower.is_radical(var));
        if *is_rational {
            add(on_the_line(tower, (g, *t), &per_logarithm, slope, is_real)?);
            continue;
        }
        let radicals =
            Vec::from_iter(per_logarithm.variables().into_iter().filter(|&var| tower.is_radical(var)));
        for (monomial, part) in known(per_logarithm.split(&radicals))?.into_terms() {
            add(on_a_conic(tower, (g, *t), &part, &Fraction::monomial(monomial.embed(&radicals)), is_real)?);
        }
    }
    Ok((rational, terms))
}

/// For ω = r·dg, where r and dg/dt are rational in t.
fn on_the_line(
    tower: &mut Tower<'_>,
    (g, t): (&Fraction, Var),
    r: &Fraction,
    slope: &Fraction,
    is_real: bool,
) -> Built<(Fraction, Formula)> {
    let coordinate = Fraction::variable(COORDINATE);
    let is_tangent = matches!(tower.kind(t), Kind::Tangent { .. });
    let scaled = slope * &coordinate;
    let (step, [r, scaled]) =
        if is_tangent { (1, [r.clone(), scaled]) } else { deflated(COORDINATE, [r, &scaled]) };
    let (u, slope) = (
        tower.normal(Fraction::variable(t).power(step)),
        known(scaled.over(&coordinate.scaled(&(step as i64).into())))?,
    );
    let slope = if tower.imaginary_unit().is_some() {
        Line { tower }.cancelled_in(&slope, COORDINATE)
    } else {
        slope
    };
    let poles = simple_poles(&slope, COORDINATE)?;
    let degree: i32 = poles.iter().map(|(_, q)| q.degree_in(0)).sum();
    let is_singular_at_infinity =
        slope.numerator().degree_in(COORDINATE) + 1 == slope.denominator().degree_in(COORDINATE);
    let (r, at_zero) = without_pole_at_zero(tower, g, &u, (r, &slope), &poles)?;
    if r.is_zero() {
        return Ok((r, at_zero));
    }
    if degree + i32::from(is_singular_at_infinity) > 2 {
        let of_differential = simple_poles(&tower.normal(r * slope), COORDINATE)?;
        return Ok((Fraction::zero(), at_zero + with_many_places(tower, g, &u, &poles, &of_differential)?));
    }

    let mut points: Vec<Point> = Vec::new();
    for (_, q) in &poles {
        points.extend(known(roots(tower, q)?)?.into_iter().map(Some));
    }
    points.resize(2, None);
    let (zero, pole) = (known(points[0].clone())?, &points[1]);
    let (numerator, q) = &poles[0];
    let multiple = ratio(
        tower,
        &univariate::evaluate(numerator, &zero),
        &univariate::evaluate(&q.derivative(0), &zero),
    )?;
    // M = (u − zero)/(pole − u), which for a tangent is the exponential of its double angle.
    let sign = Fraction::integer(if pole.is_some() { -1 } else { 1 });
    let value = ratio(tower, &((&u - &zero) * sign), &linear_form(&u, pole))?;
    let m = Fraction::variable(M);
    let inverse = match pole {
        Some(pole) => known((&zero + pole * &m).over(&(m + Fraction::one())))?,
        None => m + &zero,
    };
    let is_own_angle =
        is_tangent && tower.normal(zero.power(2)) == Fraction::integer(-1) && *pole == Some(-&zero);
    let exponent = is_own_angle.then(|| (&zero * &tower.arguments(t)[0]).scaled(&2.into()));
    let is_paired = is_real && q.degree_in(0) == 2 && !tower.looks_real(&zero);
    let exponential = Exponential { value, exponent, multiple: tower.rationalized(&multiple), is_paired };
    let (element, terms) =
        by_parts(tower, g, exponential, &known(r.substitute(COORDINATE, &inverse))?, &Fraction::one())?;
    Ok((element, at_zero + terms))
}

/// Where g is zero at a pole of g·ω, as for log(1 + x)/x and atan(x)/x, that pole gives dilogarithms alone. Returns the
/// rest of r, and those.
fn without_pole_at_zero(
    tower: &mut Tower<'_>,
    g: &Fraction,
    u: &Fraction,
    (r, slope): (Fraction, &Fraction),
    of_logarithm: &[(Univariate, Univariate)],
) -> Built<(Fraction, Formula)> {
    let pole = || {
        let var =
            g.variables().pop().filter(|&var| *g == Fraction::variable(var) && r.top().degree_in(G) == 1)?;
        let vanishing = match tower.kind(var) {
            Kind::Log { argument } => argument - Fraction::one(),
            Kind::Call { name, arguments, .. } if matches!(&**name, "atan" | "atanh") => arguments[0].clone(),
            _ => return None,
        };
        let scale = Some(tower.rationalized(&tower.derive(&vanishing).over(&tower.derive(u))?))
            .filter(|it| tower.is_constant(it))?;
        let root = tower.normal(u - vanishing.over(&scale)?);
        let factor = Fraction::variable(COORDINATE) - &root;
        let residue =
            tower.normal(&r * slope * &factor).substitute(COORDINATE, &root)?.over(&Fraction::variable(G))?;
        Some((root, factor, tower.normal(residue))).filter(|(.., residue)| !residue.is_zero())
    };
    let Some((root, factor, residue)) = pole() else { return Ok((r, Formula::integer(0))) };
    let mut terms = Vec::new();
    for (numerator, q) in of_logarithm {
        terms.push(over_roots(tower, (numerator, q), |tower, place, multiple| {
            let z = tower.rationalized(&ratio(tower, &(u - &root), &(place - &root))?);
            Ok(written(tower, &-(&residue * multiple)) * polylogarithm(2, written(tower, &z)))
        })?);
    }
    let taken = ratio(tower, &(residue * Fraction::variable(G)), &(factor * slope))?;
    Ok((tower.normal(r - taken), Formula::sum(terms)))
}

/// For ω = r·radical·dg and an inverse function g. Its exponential M = A + B·y makes both t and y rational.
fn on_a_conic(
    tower: &mut Tower<'_>,
    (g, t): (&Fraction, Var),
    r: &Fraction,
    radical: &Fraction,
    is_real: bool,
) -> Built<(Fraction, Formula)> {
    let var =
        known(g.variables().pop().filter(|&var| *g == Fraction::variable(var) && tower.is_inverse(var)))?;
    let unit = if tower.is_inverse_of(var, "exp") {
        Fraction::one()
    } else {
        tower.element(&Formula::Constant(Constant::ImaginaryUnit))?
    };
    let exponent = &unit * g;
    let value = tower.element(&Formula::call("exp", [written(tower, &exponent)]))?;
    let roots =
        Vec::from_iter(value.variables().into_iter().filter(|&var| var != t && tower.is_radical(var)));
    let by_roots = known(value.split(&roots))?;
    let (rest, y) = (by_roots.constant_term(), &value - by_roots.constant_term());
    let square = Line { tower }.cancelled(&y.power(2));
    let m = Fraction::variable(M);
    let relation =
        univariate::from_poly(&tower.normal((&m - &rest).power(2) - &square).numerator().core(), t);
    let inverse = known(
        (relation.degree_in(0) == 1)
            .then(|| (-relation.constant_term()).over(&relation.leading_coefficient()))
            .flatten(),
    )?;

    let (mut r, mut factor) = (r.clone(), Fraction::one());
    if !radical.is_one() {
        let quotient = Line { tower }.cancelled_in(&ratio(tower, &radical.power(2), &square)?, t);
        let scale = known(Line { tower }.square_part(&quotient, t))?;
        factor = ratio(tower, radical, &(y * &scale))?;
        r = r * scale * (m - rest);
    }
    let exponential = Exponential {
        value,
        exponent: Some(exponent),
        multiple: tower.invert(&unit)?,
        is_paired: is_real && !unit.is_one(),
    };
    by_parts(tower, g, exponential, &known(r.substitute(t, &inverse))?, &factor)
}

/// The numerator and the denominator of each partial fraction.
fn simple_poles(value: &Fraction, var: Var) -> Built<Vec<(Univariate, Univariate)>> {
    let simple = |PartialFraction { numerator, factor, order }| {
        (order == 1).then(|| (numerator, univariate::from_poly(&factor, var)))
    };
    known(univariate::partial_fractions(value, var).1.into_iter().map(simple).collect())
}

/// The k-th derivative in G, at g.
fn derivative_at(polynomial: &Fraction, order: usize, g: &Fraction) -> Built<Fraction> {
    let by_powers = known(polynomial.split(&[G]))?;
    Ok(univariate::evaluate(&(0..order).fold(by_powers, |it, _| it.derivative(0)), g))
}

fn integral_at(polynomial: &Fraction, g: &Fraction) -> Built<Fraction> {
    let terms = known(polynomial.split(&[G]))?.into_terms().map(|(power, coefficient)| {
        let raised = i64::from(power.exponent(0)) + 1;
        (power_of_variable(raised), coefficient.scaled(&Rational::ratio(1, raised)))
    });
    Ok(univariate::evaluate(&terms.collect(), g))
}

/// factor·∫ r(M, G)·dg.
fn by_parts(
    tower: &mut Tower<'_>,
    g: &Fraction,
    mut exponential: Exponential,
    r: &Fraction,
    factor: &Fraction,
) -> Built<(Fraction, Formula)> {
    let line = Line { tower };
    let r = line.cancelled_in(&tower.normal(r.clone()), M);
    let (step, [r]) = deflated(M, [&r]);
    exponential.value = tower.normal(exponential.value.power(step));
    exponential.exponent = exponential.exponent.map(|it| it.scaled(&(step as i64).into()));
    let multiple = exponential.multiple.scaled(&Rational::ratio(1, step as i64));

    // r = r(0) + Σ residue·M/(M − ρ).
    let mut steady = known(r.substitute(M, &Fraction::zero()))?;
    let poles = simple_poles(&tower.normal(known((&r - &steady).over(&Fraction::variable(M)))?), M)?;
    let (mut terms, mut inverted) = (Vec::new(), Vec::new());
    for (numerator, q) in &poles {
        terms.push(over_roots(tower, (numerator, q), |tower, root, residue| {
            // log(1 − z) = log(1 − 1/z) + log(z) up to a constant, and the argument should stay within the unit circle.
            let z = ratio(tower, &exponential.value, root)?;
            let size = match () {
                () if q.degree_in(0) > 3 || (q.degree_in(0) == 3 && q.len() > 2) => {
                    f64::from(u8::from(exponential.is_paired))
                }
                () if exponential.is_paired => tower.modulus(root).recip(),
                () if tower.looks_real(&z) => tower.estimate(&z, tower.natural_point()),
                () => 0.0,
            };
            let shares = match () {
                () if exponential.is_paired && (size - 1.0).abs() < 1e-9 => {
                    vec![(1, Rational::ratio(1, 2)), (-1, Rational::ratio(1, 2))]
                }
                () => vec![(if size > 1.0 { -1 } else { 1 }, Rational::ONE)],
            };
            let mut sum = Vec::new();
            for (sign, share) in shares {
                let residue = residue.scaled(&share);
                let series = Series { exponential: &exponential, root, sign, multiple: &multiple };
                sum.extend(series.terms(tower, g, &(&residue * factor))?);
                if sign < 0 {
                    inverted.push((root.clone(), residue));
                }
            }
            Ok(Formula::sum(sum))
        })?);
        // A sum over roots has shown just one of them.
        match &inverted[..] {
            [(root, residue)]
                if q.degree_in(0) > 2
                    && let [var] = root.variables()[..]
                    && *root == Fraction::variable(var)
                    && !tower.is_algebraic(var) =>
            {
                steady = steady + univariate::trace(&known(univariate::reduce_modulo(residue, var, q))?, q);
            }
            _ => steady = inverted.iter().fold(steady, |sum, (_, residue)| sum + residue),
        }
        inverted.clear();
    }
    Ok((tower.normal(integral_at(&tower.rationalized(&steady), g)? * factor), Formula::sum(terms)))
}

/// The polylogarithms at z = (M/root)^sign.
struct Series<'a> {
    exponential: &'a Exponential,
    root: &'a Fraction,
    sign: i64,
    multiple: &'a Fraction,
}

impl Series<'_> {
    /// ∫ P(g)·(dg over dz/z)·d log(1 − z), with the sign that makes it the pole's own.
    fn terms(&self, tower: &Tower<'_>, g: &Fraction, polynomial: &Fraction) -> Built<Vec<Formula>> {
        let scale = tower.normal(known(self.root.signed_power(-self.sign))?);
        let (argument, complement) = match &self.exponential.exponent {
            Some(exponent) => {
                let power = Formula::call("exp", [written(tower, &exponent.scaled(&self.sign.into()))]);
                let argument = written(tower, &scale) * power;
                (argument.clone(), Formula::integer(1) - argument)
            }
            None => {
                let z = scale * known(self.exponential.value.signed_power(self.sign))?;
                (written(tower, &z), written(tower, &(Fraction::one() - &z)))
            }
        };
        let step = self.multiple.scaled(&(-self.sign).into());
        let term = |order: usize| {
            let coefficient = step.power(order as u64) * self.multiple * derivative_at(polynomial, order, g)?;
            Ok(match order {
                0 => written(tower, &coefficient) * Formula::call("log", [complement.clone()]),
                _ => written(tower, &-coefficient) * polylogarithm(order + 1, argument.clone()),
            })
        };
        (0..=polynomial.top().degree_in(G).max(0) as usize).map(term).collect()
    }
}

fn polylogarithm(order: usize, argument: Formula) -> Formula {
    Formula::call("polylog", [Formula::integer(order as i64), argument])
}

/// ∫ g·ω, where dg has more than two poles. By parts, each of them meets each pole of ω in a dilogarithm.
fn with_many_places(
    tower: &mut Tower<'_>,
    g: &Fraction,
    u: &Fraction,
    of_logarithm: &[(Univariate, Univariate)],
    of_differential: &[(Univariate, Univariate)],
) -> Built<Formula> {
    let log = |tower: &Tower<'_>, value: &Fraction| Formula::call("log", [written(tower, value)]);
    let mut terms = Vec::new();
    for (numerator, q) in of_differential {
        if numerator.coefficients().any(|it| it.top().degree_in(G) > 1) {
            return Err(Trouble::Unsupported("this integral needs multiple polylogarithms".into()));
        }
        let [plain, times_g] = [0, 1].map(|power| {
            numerator.try_map(|it| Some(it.split(&[G])?.coefficient(&power_of_variable(power))))
        });
        if let Some(plain) = Some(known(plain)?).filter(|it| !it.is_zero()) {
            terms.push(over_roots(tower, (&plain, q), |tower, root, residue| {
                Ok(written(tower, &residue) * log(tower, &(u - root)))
            })?);
        }
        terms.push(over_roots(tower, (&known(times_g)?, q), |tower, root, residue| {
            let logarithm = log(tower, &(u - root));
            let mut terms = vec![written(tower, &(&residue * g)) * logarithm.clone()];
            for (numerator, q) in of_logarithm {
                terms.push(over_roots(tower, (numerator, q), |tower, place, multiple| {
                    let factor = -(&residue * multiple);
                    let Some(z) = (u - root).over(&tower.normal(place - root)) else {
                        return Ok(written(tower, &factor.scaled(&Rational::ratio(1, 2))) * logarithm.pow(2));
                    };
                    let product = logarithm.clone() * log(tower, &(Fraction::one() - &z));
                    Ok(written(tower, &factor) * (product + polylogarithm(2, written(tower, &z))))
                })?);
            }
            Ok(Formula::sum(terms))
        })?);
    }
    Ok(Formula::sum(terms))
}

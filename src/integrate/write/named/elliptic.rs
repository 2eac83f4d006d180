//! A differential on a curve of genus 1, in Legendre's three kinds.
//!
//! With s = sin²(φ), dF = dφ/√(1 − m·s) is the differential without poles. A Möbius map takes the branch points to
//! s = 0, 1, 1/m and ∞. Where that would not be real, s has degree 2, and is the same at v and λ²/v.

use super::super::curves::Part;
use super::super::known;
use super::legendre::{Form, Kinds, Legendre};
use super::points::{Point, linear_form, moebius, residue_at, roots};
use super::{Written, ratio, some_root, written};
use crate::algebra::combinatorics::permutations;
use crate::algebra::{Fraction, Rational, Ring, Scalar};
use crate::integrate::extend::Curve;
use crate::integrate::tower::{Built, Tower};
use crate::sorting::Arrange;

/// A constant times 1/(u − point), or times u for infinity.
type Term = (Point, Fraction);

pub fn integral(tower: &mut Tower<'_>, curve: &Curve, parts: &[Part]) -> Built<Written> {
    let (mut constant, mut terms) = (Fraction::zero(), Vec::<Term>::new());
    for (numerator, pole) in parts {
        if pole.degree_in(0) == 0 {
            constant = constant + numerator.constant_term();
            terms.extend((numerator.degree_in(0) == 1).then(|| (None, numerator.leading_coefficient())));
            continue;
        }
        for root in known(roots(tower, pole)?)? {
            let residue = residue_at(tower, (numerator, pole), &root)?;
            terms.push((Some(root), tower.rationalized(&residue)));
        }
    }
    let mut points: Vec<Point> = Vec::new();
    for (place, _) in &curve.branches {
        points.extend(known(roots(tower, place)?)?.into_iter().map(Some));
    }
    points.resize(4, None);

    let differential = curve.differential(tower);
    let (legendre, mut kinds) = match real_order(tower, &curve.u, &points) {
        Some((order, form)) => of_degree_one(tower, &curve.u, order.map(|at| &points[at]), form, &terms)?,
        None => of_degree_two(tower, &curve.u, &points, &terms)?,
    };
    kinds.first = &kinds.first + constant;
    legendre.written(tower, &differential, kinds)
}

/// The value of 1/(u − point), or of u, at another point.
fn value_at(point: &Point, at: &Point) -> Built<Fraction> {
    match (point, at) {
        (None, at) => known(at.clone()),
        (Some(_), None) => Ok(Fraction::zero()),
        (Some(point), Some(at)) => known((at - point).inverse()),
    }
}

/// The α and β in term = α + β·w, for a Möbius function w with the same pole, from two points and its values there.
fn as_linear(
    point: &Point,
    [(first, at_first), (second, at_second)]: [(&Point, Fraction); 2],
) -> Built<[Fraction; 2]> {
    let (low, high) = (value_at(point, first)?, value_at(point, second)?);
    let slope = known((high - &low).over(&(at_second - &at_first)))?;
    Ok([low - &slope * at_first, slope])
}

/// The order of the points as s = 0, 1, ∞ and 1/m that gives the simplest form which is real at the natural point. Where
/// s and m·s both exceed 1, the functions lie on a cut on which libraries disagree, so the survey must never get there.
fn real_order(tower: &Tower<'_>, u: &Fraction, points: &[Point]) -> Option<([usize; 4], Form)> {
    points
        .iter()
        .flatten()
        .all(|point| tower.looks_real(point) || !is_surely_complex(tower, point))
        .then_some(())?;
    let (natural, at_u) = (tower.natural_point(), tower.survey(u));
    let surveys = Vec::from_iter(points.iter().map(|point| point.as_ref().map(|it| tower.survey(it))));
    let choice = |order: Vec<usize>| {
        let order: [usize; 4] = order.try_into().ok()?;
        let meets_cut = at_u.iter().enumerate().any(|(sample, &u)| {
            let point = |at: usize| surveys[order[at]].as_ref().map(|it| it[sample]);
            let gap = |a: Option<f64>, b: Option<f64>| a.zip(b).map_or(1.0, |(a, b)| a - b);
            let s_over = |one: usize| {
                gap(Some(u), point(0)) * gap(point(one), point(2))
                    / (gap(Some(u), point(2)) * gap(point(one), point(0)))
            };
            s_over(1) > 1.0 && s_over(3) > 1.0
        });
        let frame = (!meets_cut).then(|| [0, 1, 2].map(|at| &points[order[at]]))?;
        let s = moebius(tower, frame, &Some(u.clone()))?;
        let m = moebius(tower, frame, &points[order[3]])?.inverse()?;
        let (at_s, at_m) = (tower.estimate(&s, natural), tower.estimate(&m, natural));
        let is_real = (0.0..=1.0).contains(&at_s) && at_s * at_m <= 1.0;
        let form = Form::of(tower, &s);
        let may_divide_by_zero = m.denominator().coefficients().any(Rational::is_negative);
        Some(((!is_real, form.cost(), may_divide_by_zero, s.size() + m.size()), order, form))
    };
    permutations(&[0, 1, 2, 3])
        .into_iter()
        .filter_map(choice)
        .min_by_key(|choice| choice.0)
        .map(|(_, order, form)| (order, form))
}

/// For all positive parameters, as far as the survey shows.
fn is_surely_complex(tower: &Tower<'_>, constant: &Fraction) -> bool {
    tower.survey(constant).iter().all(|value| value.is_nan())
}

/// The points are those with s = 0, 1, ∞ and 1/m.
fn of_degree_one(
    tower: &mut Tower<'_>,
    u: &Fraction,
    points: [&Point; 4],
    form: Form,
    terms: &[Term],
) -> Built<(Legendre, Kinds)> {
    let frame = [points[0], points[1], points[2]];
    let s = known(moebius(tower, frame, &Some(u.clone())))?;
    let m = tower.invert(&known(moebius(tower, frame, points[3]))?)?;
    let legendre = Legendre::new(tower, s.clone(), m.clone(), form)?;
    let (mut kinds, one) = (Kinds::default(), Fraction::one());
    for (point, coefficient) in terms {
        let Some(pole) = moebius(tower, frame, point).filter(|_| point != points[2]) else {
            let [alpha, beta] = as_linear(point, [(points[0], Fraction::zero()), (points[1], one.clone())])?;
            kinds.first.absorb(coefficient * alpha);
            kinds.add_of_s(&(coefficient * beta), &m)?;
            continue;
        };
        let (other, at_other) =
            if point == points[0] { (points[1], one.clone()) } else { (points[0], Fraction::zero()) };
        let [alpha, beta] =
            as_linear(point, [(points[2], Fraction::zero()), (other, known((at_other - &pole).inverse())?)])?;
        kinds.first.absorb(coefficient * alpha);
        let beta = coefficient * beta;
        if !points.contains(&point) {
            kinds.third.push((tower.invert(&pole)?, -ratio(tower, &beta, &pole)?));
            continue;
        }
        // With y² = P(s) = s·(1 − s)·(1 − m·s), d(y/(s − c)) = (m·(s − c) − P′(c)/(s − c))·dF, and dF = ds/(2·y).
        let slope = tower
            .normal(&one - ((&one + &m) * &pole).scaled(&2.into()) + (&m * pole.power(2)).scaled(&3.into()));
        let beta = ratio(tower, &beta, &slope)?;
        kinds.add_of_s(&(&beta * &m), &m)?;
        kinds.first.absorb(-(&beta * &m * &pole));
        let y = ratio(tower, &tower.derive(&s).scaled(&Rational::ratio(1, 2)), &legendre.first)?;
        kinds.algebraic.absorb(-ratio(tower, &(beta * y), &(&s - pole))?);
    }
    Ok((legendre, kinds))
}

/// Two points go to v = 0 and ∞, and λ² is the product of v at the others. Then cos(φ) = (λ − v)/(λ + v), so s ≤ 1.
fn of_degree_two(
    tower: &mut Tower<'_>,
    u: &Fraction,
    points: &[Point],
    terms: &[Term],
) -> Built<(Legendre, Kinds)> {
    let mut points = Vec::from_iter(points);
    let has_root =
        |point: &Point| point.as_ref().is_some_and(|it| it.has_variable(|var| tower.is_algebraic(var)));
    let is_complex = |point: &Point| point.as_ref().is_some_and(|it| is_surely_complex(tower, it));
    points.arrange_by_key(|point| (is_complex(point), has_root(point), point.is_some()));
    let has_complex_pair = is_complex(points[2]) && !is_complex(points[1]);
    let (pole, zero) = (points[0], points[1]);
    let unsigned = |at: &Fraction| ratio(tower, &linear_form(at, zero), &linear_form(at, pole));
    let sign =
        Rational::from(if tower.estimate(&unsigned(u)?, tower.natural_point()) < 0.0 { -1 } else { 1 });
    let v_at = |at: &Point| at.as_ref().map_or(Ok(Fraction::one()), &unsigned).map(|it| it.scaled(&sign));
    let (v, [v1, v2]) = (v_at(&Some(u.clone()))?, [v_at(points[2])?, v_at(points[3])?]);
    let at_poles =
        terms.iter().map(|(point, _)| if point == pole { Ok(None) } else { v_at(point).map(Some) });
    let at_poles = at_poles.collect::<Built<Vec<_>>>()?;

    let lambda = tower.any_square_root(&tower.rationalized(&(&v1 * &v2)))?;
    let middle = tower.rationalized(&(&v1 + v2)).scaled(&Rational::ratio(1, 2));
    let m = ratio(tower, &(&lambda + middle), &(&lambda + &lambda))?;
    let cosine = ratio(tower, &(&lambda - &v), &(&lambda + &v))?;
    let s = ratio(tower, &(&lambda * &v).scaled(&4.into()), &(&lambda + &v).power(2))?;
    let half_tangent = some_root(tower, &ratio(tower, &v, &lambda)?, 2)?;
    let form = match has_complex_pair {
        true => Form::HalfTangent(half_tangent),
        false => Form::Sine(Some(ratio(
            tower,
            &(&half_tangent + &half_tangent),
            &(half_tangent.power(2) + Fraction::one()),
        )?)),
    };
    let legendre = Legendre::new(tower, s.clone(), m.clone(), form)?;
    let y = ratio(tower, &tower.derive(&v), &legendre.first)?;

    let mut kinds = Kinds::default();
    // ∫ v dF = λ·(2·y/(v + λ) + F − 2·E), with y = dv/dF.
    let add_of_v = |kinds: &mut Kinds, tower: &Tower<'_>, factor: Fraction| {
        let factor = factor * &lambda;
        kinds.algebraic.absorb(ratio(tower, &(&factor * &y).scaled(&2.into()), &(&v + &lambda))?);
        kinds.second.absorb(factor.scaled(&(-2).into()));
        kinds.first.absorb(factor);
        Ok(())
    };
    for ((point, coefficient), at_pole) in terms.iter().zip(at_poles) {
        let Some(c) = at_pole else {
            let [alpha, beta] = as_linear(point, [(zero, Fraction::zero()), (points[2], v1.clone())])?;
            kinds.first.absorb(coefficient * alpha);
            add_of_v(&mut kinds, tower, tower.rationalized(&(coefficient * beta)))?;
            continue;
        };
        let (other, at_other) =
            if point == zero { (points[2], v1.clone()) } else { (zero, Fraction::zero()) };
        let [alpha, beta] =
            as_linear(point, [(pole, Fraction::zero()), (other, known((at_other - &c).inverse())?)])?;
        kinds.first.absorb(coefficient * alpha);
        let beta = tower.rationalized(&(coefficient * beta));
        if points.contains(&point) {
            // With y² = P(v)/λ and P = v·(v − v₁)·(v − v₂), d(y/(v − c)) = (v − c − P′(c)/(v − c))·dF/(2·λ).
            let slope = tower.rationalized(
                &(c.power(2).scaled(&3.into()) + lambda.power(2)
                    - (&c * &lambda * (m.scaled(&2.into()) - Fraction::one())).scaled(&4.into())),
            );
            let beta = ratio(tower, &beta, &slope)?;
            kinds.algebraic.absorb(-ratio(tower, &(&beta * &lambda * &y).scaled(&2.into()), &(&v - &c))?);
            kinds.first.absorb(-(&beta * c));
            add_of_v(&mut kinds, tower, beta)?;
        } else {
            third_kind(tower, &legendre, (&lambda, &cosine), (&beta, &c), &mut kinds)?;
        }
    }
    Ok((legendre, kinds))
}

/// Adds ∫ β·dF/(v − c). In t = cos(φ) its pole is at τ, and 1/(t − τ) = (τ + t)/(1 − τ² − s). The odd part is elementary.
fn third_kind(
    tower: &mut Tower<'_>,
    legendre: &Legendre,
    (lambda, t): (&Fraction, &Fraction),
    (beta, c): (&Fraction, &Fraction),
    kinds: &mut Kinds,
) -> Built<()> {
    let sum = tower.normal(lambda + c);
    let tau = ratio(tower, &(lambda - c), &sum)?;
    kinds.first.absorb(-ratio(tower, beta, &sum)?);
    let beta = ratio(tower, &(beta * lambda).scaled(&(-2).into()), &sum.power(2))?;
    let n = ratio(tower, &sum.power(2), &(lambda * c).scaled(&4.into()))?;
    kinds.third.push((n.clone(), &beta * tau * &n));
    let sine_over_delta =
        ratio(tower, &(&legendre.s * t * &legendre.first).scaled(&2.into()), &tower.derive(&legendre.s))?;
    let k = tower.any_square_root(&tower.normal(&n - &legendre.m))?;
    kinds.areas.push((ratio(tower, &(beta * n), &k)?, written(tower, &(k * sine_over_delta))));
    Ok(())
}

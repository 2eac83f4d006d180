//! A differential with three singular points, which a Möbius map takes to 0, 1 and ∞.

use super::super::curves::Part;
use super::super::known;
use super::points::{Point, moebius, over_roots};
use super::{kernel_at, ratio, some_root, written};
use crate::algebra::combinatorics::permutations;
use crate::algebra::{Fraction, Ring, Scalar};
use crate::integrate::extend::{Curve, as_square, is_integer};
use crate::integrate::primitives::Cofactor;
use crate::integrate::tower::{Built, Tower};
use crate::notation::Formula;

pub fn integral(tower: &mut Tower<'_>, curve: &Curve, (numerator, pole): &Part) -> Built<Formula> {
    let differential = curve.differential(tower);
    let mut points =
        Vec::from_iter(curve.branches.iter().map(|(place, it)| (Some(-place.constant_term()), it.clone())));
    if pole.degree_in(0) == 0 {
        return at_three_points(tower, &(differential * numerator.constant_term()), &curve.u, points);
    }
    over_roots(tower, (numerator, pole), |tower, root, residue| {
        points.truncate(curve.branches.len());
        points.push((Some(root.clone()), Fraction::integer(-1)));
        let differential = ratio(tower, &(&differential * residue), &(&curve.u - root))?;
        at_three_points(tower, &differential, &curve.u, points.clone())
    })
}

/// `points` are the finite ones, with the exponents of the differential.
fn at_three_points(
    tower: &mut Tower<'_>,
    differential: &Fraction,
    u: &Fraction,
    mut points: Vec<(Point, Fraction)>,
) -> Built<Formula> {
    if points.len() < 3 {
        points.push((None, Fraction::integer(-2) - Fraction::sum(points.iter().map(|(_, it)| it.clone()))));
    }
    let (natural, functions) = (tower.natural_point(), tower.functions());
    let choices = permutations(&[0, 1, 2]).into_iter().filter_map(|order| {
        let [zero, one, pole] = [0, 1, 2].map(|at| &points[order[at]]);
        let s = Some(&zero.1 + Fraction::one()).filter(|it| !is_integer(it))?;
        let (rank, primitive, orders) =
            functions.primitives().iter().enumerate().find_map(|(rank, primitive)| {
                Some((rank, primitive, primitive.orders_for(&s, Cofactor::Binomial(&one.1))?))
            })?;
        let t = moebius(tower, [&zero.0, &one.0, &pole.0], &Some(u.clone()))?;
        // Beyond 1 the function is not real, and a fractional exponent there brings in another power.
        let is_beyond = tower.estimate(&t, natural) > 1.0;
        let size = written(tower, &t).size() * if is_integer(&one.1) { 1 } else { 2 } + s.size();
        // Where u only turns back, the function is continuous if its argument is 0.
        let may_jump =
            [one, pole].iter().flat_map(|it| &it.0).any(|it| as_square(tower, &(u - it)).is_some());
        Some(((rank, is_beyond, may_jump, size, zero.0.is_none()), primitive, orders, t))
    });
    let (_, primitive, orders, t) = known(Vec::from_iter(choices).into_iter().min_by_key(|choice| choice.0))?;
    let shape = known(primitive.shape.as_ref())?;
    let power = known((-t).over(&tower.element(&shape.scale)?))?;
    let z = some_root(tower, &power, shape.degree)?;
    let arguments =
        primitive.arguments(Vec::from_iter(orders.iter().map(|it| written(tower, it))), written(tower, &z));
    let derivative = kernel_at(tower, primitive, &arguments, |_| true)? * tower.derive(&z);
    Ok(written(tower, &ratio(tower, differential, &derivative)?) * Formula::call(&primitive.name, arguments))
}

//! The integer points of plane curves, without a solver.
//!
//! A leading coefficient in two exponents vanishes on a curve. Most such curves run out along lines of rational
//! slope, and so have few points in ℕ² (this is the simplest case of Runge's theorem). z3 cannot see that: it
//! spends its whole allowance on every condition that holds the curve, and the completion then keeps rules
//! that have no instance. A curve with many points, such as a parabola, still has few on another curve, or
//! between two bounds.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Atom, Condition, Facts, Test};
use crate::algebra::{Compact, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::sorting::Arrange;

/// A slope p/q needs as many cuts as the terms of its continued fraction sum to.
const MOST_CUTS: usize = 12;
/// Of the strip along a side of a cone, which is searched line by line.
const WIDEST_STRIP: i64 = 1 << 10;
/// For one curve, in the units of the budget.
const EFFORT: u64 = 4_000_000;
const CACHE_CAPACITY: usize = 1 << 10;

type Pair = [Rational; 2];

/// Its polynomials are in the variables 0 and 1, which range over ℕ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Curve(Poly),
    /// The zeros whose coordinate on the axis is below the width.
    Strip {
        curve: Poly,
        axis: Var,
        width: i64,
    },
    Intersection(Poly, Poly),
}

thread_local! {
    static CACHE: RefCell<FxHashMap<Question, Option<Vec<Pair>>>> = RefCell::default();
}

impl Facts {
    /// [`Self::with_points_for_curves`] for a condition that is simplified, and is to stay so.
    pub(super) fn with_curves_listed(&self, condition: &Condition, most: usize) -> Condition {
        let listed = self.with_points_for_curves(condition, most);
        if listed == *condition { listed } else { self.simplify(&listed) }
    }

    /// An equivalent condition, given these facts, that lists the points of each curve that is seen to have
    /// at most `most`.
    pub(super) fn with_points_for_curves(&self, condition: &Condition, most: usize) -> Condition {
        match condition {
            _ if condition.atoms().iter().all(|atom| atom.form.is_affine()) => condition.clone(),
            Condition::Atom(atom) => self.as_points(atom, most).unwrap_or_else(|| condition.clone()),
            Condition::Any(parts) => {
                !self.with_points_for_curves(&Condition::all(parts.iter().map(|part| !part)), most)
            }
            Condition::All(parts) => {
                // These parts stay as they are, so the others may rely on them.
                let is_linear =
                    |part: &&Condition| matches!(part, Condition::Atom(atom) if atom.form.is_affine());
                let inside = self.with(&Condition::all(parts.iter().filter(is_linear).cloned()));
                // So may they on one curve, which itself relies on none.
                let anchor = parts.iter().position(|part| part.equations().any(|it| !it.is_affine()));
                let on_curve = anchor.map(|anchor| inside.with(&parts[anchor]));
                Condition::all(parts.iter().enumerate().map(|(position, part)| {
                    let facts = on_curve.as_ref().filter(|_| Some(position) != anchor).unwrap_or(&inside);
                    facts.with_points_for_curves(part, most)
                }))
            }
        }
    }

    fn as_points(&self, atom: &Atom, most: usize) -> Option<Condition> {
        let is_equation = match atom.test {
            Test::Equal(_) => true,
            Test::Unequal(_) => false,
            _ => return None,
        };
        let curve = self.reduce(&atom.difference());
        let vars: [Var; 2] = curve.variables().try_into().ok()?;
        let corner = [self.lower_bound(vars[0])?, self.lower_bound(vars[1])?];
        let plane = |poly: &Poly| {
            let renamed = poly.map_monomials(|monomial| monomial.project(&vars));
            moved(&moved(&renamed, 0, corner[0]), 1, corner[1])
        };
        let curve = plane(&curve);
        let strips = [0, 1].into_iter().filter_map(|axis| {
            let width = (self.upper_bound(vars[axis])? - corner[axis] + Rational::ONE).to_i64()?;
            (width <= WIDEST_STRIP).then(|| Question::Strip { curve: curve.clone(), axis, width })
        });
        let assumed = self.condition();
        let others = assumed.equations().map(|other| self.reduce(&other));
        let intersections = others
            .filter(|other| other.variables() == vars)
            .map(|other| Question::Intersection(plane(&other), curve.clone()));
        let points =
            strips.chain(intersections).chain([Question::Curve(curve.clone())]).find_map(Question::points)?;
        let at = |point: &Pair| {
            Condition::all([0, 1].map(|axis| {
                Condition::zero(&(Poly::variable(vars[axis]) - Poly::constant(&point[axis] + corner[axis])))
            }))
        };
        let on_curve = (points.len() <= most).then(|| Condition::any(points.iter().map(at)))?;
        Some(if is_equation { on_curve } else { !on_curve })
    }
}

impl Question {
    /// All its points, ascending. `None` if they are not seen to be few.
    pub(super) fn points(self) -> Option<Vec<Pair>> {
        if let Some(known) = CACHE.with_borrow(|cache| cache.get(&self).cloned()) {
            return known;
        }
        let search = || match &self {
            Question::Curve(curve) => points_in_cone(curve, MOST_CUTS),
            Question::Strip { curve, axis, width } => points_in_strip(curve, *axis, *width),
            Question::Intersection(first, second) => common_points(first, second),
        };
        let points = budget::attempt(EFFORT, search).flatten().map(|mut points| {
            points.arrange();
            points.dedup();
            points
        });
        CACHE.with_borrow_mut(|cache| {
            if cache.len() >= CACHE_CAPACITY {
                cache.clear();
            }
            cache.insert(self, points.clone());
        });
        points
    }
}

/// Euclid's algorithm in the second variable. Each factor in the first alone that it drops may hold points.
fn common_points(first: &Poly, second: &Poly) -> Option<Vec<Pair>> {
    let (mut dividend, mut divisor, mut abscissas) = (first.clone(), second.clone(), Vec::new());
    while divisor.as_constant().is_none_or(|number| number.is_zero()) {
        let content = divisor.split(&[1]).coefficients().fold(Poly::zero(), |common, next| common.gcd(next));
        abscissas.extend(natural_roots(&content)?);
        let primitive = divisor.divide(&content)?.primitive();
        if !primitive.contains(1) {
            break;
        }
        divisor = pseudo_remainder(dividend, &primitive);
        dividend = primitive;
    }
    let mut points = Vec::new();
    for x in &abscissas {
        points.extend(points_on_line(first, 0, x).or_else(|| points_on_line(second, 0, x))?);
    }
    points.retain(|point| first.at(point).is_zero() && second.at(point).is_zero());
    Some(points)
}

/// A combination of the two that has a lower degree in the second variable than the divisor.
fn pseudo_remainder(mut rest: Poly, divisor: &Poly) -> Poly {
    let leading = |poly: &Poly| poly.split(&[1]).leading_coefficient();
    while let gap @ 0.. = rest.degree_in(1) - divisor.degree_in(1) {
        rest =
            &rest * leading(divisor) - (leading(&rest) * divisor).shifted(&Monomial::ONE.with(1, gap.into()));
    }
    rest
}

fn points_in_strip(curve: &Poly, axis: Var, width: i64) -> Option<Vec<Pair>> {
    let lines = (0..width).map(|fixed| points_on_line(curve, axis, &fixed.into()));
    lines.collect::<Option<Vec<_>>>().map(|points| points.concat())
}

/// `None` if the whole line lies on the curve.
fn points_on_line(curve: &Poly, axis: Var, fixed: &Rational) -> Option<Vec<Pair>> {
    let roots = natural_roots(&curve.substitute(axis, &Poly::constant(fixed.clone())))?;
    let point = |root| if axis == 0 { [fixed.clone(), root] } else { [root, fixed.clone()] };
    Some(roots.into_iter().map(point).collect())
}

/// If the curve keeps near the axes, its points lie on the few lines there. Otherwise the quadrant is cut along
/// its diagonal, and each half is sheared into a quadrant, until every asymptote is parallel to an axis.
fn points_in_cone(curve: &Poly, cuts: usize) -> Option<Vec<Pair>> {
    if let Some([first, second]) = strips(curve) {
        return Some([points_in_strip(curve, 0, first)?, points_in_strip(curve, 1, second)?].concat());
    }
    let mut points = Vec::new();
    let (cuts, diagonal) = (cuts.checked_sub(1)?, Poly::variable(0) + Poly::variable(1));
    for axis in [0, 1] {
        let half = points_in_cone(&curve.substitute(axis, &diagonal), cuts)?;
        points.extend(half.into_iter().map(|mut point| {
            point[axis] = &point[0] + &point[1];
            point
        }));
    }
    Some(points)
}

/// Two numbers such that each point of the curve has a coordinate below its number.
fn strips(curve: &Poly) -> Option<[i64; 2]> {
    // No shift changes a term that divides no other.
    let is_outermost = |(monomial, _): &&(Monomial, Rational)| {
        curve.monomials().all(|other| other == monomial || !other.over(monomial).is_polynomial())
    };
    if !have_one_sign(curve.terms().iter().filter(is_outermost).map(|(_, coefficient)| coefficient)) {
        return None;
    }
    let is_clear = |[first, second]: [i64; 2]| {
        keeps_its_sign(&moved(&moved(curve, 0, &first.into()), 1, &second.into()))
    };
    let sizes = || std::iter::once(0).chain((0..=WIDEST_STRIP.ilog2()).map(|bits| 1 << bits));
    let both = sizes().find(|&width| is_clear([width, width]))?;
    let first = sizes().find(|&width| is_clear([width, both]))?;
    Some([first, sizes().find(|&width| is_clear([first, width]))?])
}

/// For a polynomial in one variable. `None` if it is zero.
fn natural_roots(poly: &Poly) -> Option<Vec<Rational>> {
    if poly.is_zero() {
        return None;
    }
    if keeps_its_sign(poly) {
        return Some(Vec::new());
    }
    let factored = poly.factor();
    let linear = factored.irreducibles().filter(Poly::is_affine);
    let roots = linear.filter_map(|factor| (-factor.constant_term()).over(&factor.leading_coefficient()));
    Some(roots.filter(|root| root.is_integer() && !root.is_negative()).collect())
}

/// Whether the signs of the coefficients alone keep the polynomial from zero where no variable is negative.
fn keeps_its_sign(poly: &Poly) -> bool {
    !poly.constant_term().is_zero() && have_one_sign(poly.coefficients())
}

fn have_one_sign<'a>(numbers: impl Iterator<Item = &'a Rational>) -> bool {
    let mut signs = numbers.map(Rational::is_negative);
    signs.next().is_none_or(|first| signs.all(|sign| sign == first))
}

fn moved(poly: &Poly, var: Var, by: &Rational) -> Poly {
    Compact::from(poly.clone()).translated(var, by).into_poly()
}

//! The logarithms on a curve, in the user's radicals.
//!
//! A substitution w turns each differential into a rational one. It is a product of the integrand's own radicals
//! wherever they allow that, so that the answer holds on every branch.

use std::rc::Rc;

use super::residues::{LogTerm, Residues};
use super::{Presenter, known};
use crate::algebra::univariate::{self, PartialFraction, Univariate, power_of_variable};
use crate::algebra::{Echelon, Fraction, Monomial, Rational, Ring, Scalar};
use crate::budget;
use crate::integrate::extend::{Curve, OnCurve, Shape, Simple};
use crate::integrate::tower::{Built, Line, Tower, Trouble, square_root};

const SYMMETRY_EFFORT: u64 = 300_000;

/// A factor that is constant on each interval, times a sum of terms.
pub type Piece = (Fraction, Vec<LogTerm>);
/// numerator/pole.
pub type Part = (Univariate, Univariate);

pub fn coefficients<const N: usize>(polynomial: &Univariate) -> [Fraction; N] {
    std::array::from_fn(|power| polynomial.coefficient(&power_of_variable(power as i64)))
}

/// For each summand of the integral, the forms that it can take.
pub fn integrals<'a>(
    tower: &mut Tower<'_>,
    used: impl Iterator<Item = (&'a OnCurve, &'a Fraction)>,
) -> Built<Vec<Vec<Piece>>> {
    let (mut summands, mut simple) = (Vec::new(), Vec::new());
    for (differential, coefficient) in used {
        match differential {
            OnCurve::Norm { factor, w, power, q } => {
                let r = Univariate::term(power_of_variable(*power), coefficient.clone());
                summands.push(vec![(factor.clone(), logarithms(tower, &[(r, q.clone())], w)?)]);
            }
            OnCurve::Simple(differential) => simple.push((differential, coefficient)),
        }
    }
    for (curve, parts) in by_curve(simple) {
        on_curve(tower, curve, parts, &mut summands)?;
    }
    Ok(summands)
}

/// Those of one curve, and there of one pole, must follow each other.
pub fn by_curve<'a>(used: Vec<(&'a Simple, &Fraction)>) -> Vec<(&'a Curve, Vec<Part>)> {
    let part = |same: &[(&Simple, &Fraction)]| {
        let terms =
            same.iter().map(|(it, coefficient)| (power_of_variable(it.power), (*coefficient).clone()));
        (terms.collect(), same[0].0.pole.clone())
    };
    let curves = used.chunk_by(|a, b| Rc::ptr_eq(&a.0.curve, &b.0.curve));
    curves
        .map(|same| (&*same[0].0.curve, same.chunk_by(|a, b| a.0.pole == b.0.pole).map(part).collect()))
        .collect()
}

fn on_curve(
    tower: &mut Tower<'_>,
    curve: &Curve,
    parts: Vec<Part>,
    summands: &mut Vec<Vec<Piece>>,
) -> Built<()> {
    if curve.shape() == Shape::Line {
        let mut residues = Residues { tower, terms: Vec::new() };
        parts.iter().try_for_each(|(numerator, pole)| residues.integrate(numerator, pole, &curve.u))?;
        summands.push(vec![(curve.factor.clone(), residues.terms)]);
        return Ok(());
    }
    let is_quadratic =
        curve.index() == Some(2) && curve.branches.iter().map(|it| it.0.degree_in(0)).sum::<i32>() == 2;
    let mut left = parts;
    if is_quadratic {
        let line = Line { tower };
        let quotients = budget::attempt(SYMMETRY_EFFORT, || by_symmetry(line, curve, &mut left));
        for (quotient, parts) in quotients.into_iter().flatten() {
            on_curve(tower, &quotient, parts, summands)?;
        }
    }
    for part in left {
        let mut forms = Vec::new();
        if is_quadratic && (curve.shape() == Shape::Conic || part.1.degree_in(0) < 2) {
            forms.push(on_conic(tower, curve, &part)?);
        }
        if curve.shape() == Shape::Cyclic {
            forms.push(on_cyclic(tower, curve, &part)?);
        }
        summands.push(forms);
    }
    Ok(())
}

/// Takes out the parts that are simpler on a quotient of a conic: those that a symmetry keeps, which then need fewer
/// logarithms, and those whose poles have too high a degree for the conic itself.
fn by_symmetry(line: Line<'_, '_>, curve: &Curve, parts: &mut Vec<Part>) -> Vec<(Curve, Vec<Part>)> {
    let is_high = |(_, pole): &Part| pole.degree_in(0) > 2 && curve.shape() == Shape::Conic;
    let is_finite = |(_, pole): &Part| pole.degree_in(0) > 0;
    let degree = |parts: &[Part]| parts.iter().map(|(_, pole)| pole.degree_in(0).max(1)).sum::<i32>();
    type Selection<'a> = &'a dyn Fn(&Part) -> bool;
    let selections: [(Selection<'_>, bool); 3] = [(&is_finite, false), (&|_| true, false), (&is_high, true)];
    let maps = if degree(parts) > 1 { curve.symmetries(line) } else { Vec::new() };
    for (is_selected, must_descend) in selections {
        let (selected, others): (Vec<Part>, Vec<Part>) = parts.iter().cloned().partition(is_selected);
        let terms = selected
            .iter()
            .filter_map(|(numerator, pole)| line.function(numerator).over(&line.function(pole)));
        let r = Fraction::sum(terms);
        for map in maps.iter().filter(|_| degree(&selected) > 1) {
            let descended = curve.quotients(line, map).into_iter().map(|quotient| {
                let parts = simple_parts(line, &quotient.curve, &quotient.part(line, map, &r)?)?;
                Some((quotient.curve, parts))
            });
            let Some(mut descended) = descended.collect::<Option<Vec<_>>>() else { continue };
            descended.retain(|(_, parts)| !parts.is_empty());
            let is_simpler = matches!(&descended[..], [(_, only)] if degree(only) < degree(&selected));
            let are_rational = descended.iter().all(|(curve, _)| curve.shape() != Shape::Irrational);
            if (is_simpler || must_descend) && are_rational && !descended.is_empty() {
                *parts = others;
                return descended;
            }
        }
    }
    Vec::new()
}

/// The partial fractions of a function in the line's variable. `None` if it has a pole that is not the curve's.
fn simple_parts(line: Line<'_, '_>, curve: &Curve, r: &Fraction) -> Option<Vec<Part>> {
    let (mut rest, mut parts) = (r.clone(), Vec::new());
    let all = line.normal(&curve.poles.iter().fold(Univariate::one(), |product, pole| product * pole));
    let top = line.tower.rationalized(&(r * line.function(&all))).split(&[line.variable()])?;
    for pole in &curve.poles {
        let cofactor = line.normal(&univariate::divide(&all, pole).0);
        let numerator = line.remainder(&(&top * univariate::inverse_modulo(&cofactor, pole)?), pole);
        rest = rest - line.function(&numerator).over(&line.function(pole))?;
        parts.push((numerator, pole.clone()));
    }
    let constant = Some(line.tower.rationalized(&rest)).filter(|it| !it.contains(line.variable()))?;
    parts.insert(0, (Univariate::constant(constant), Univariate::one()));
    Some(parts.into_iter().filter(|(numerator, _)| !numerator.is_zero()).collect())
}

/// A radical whose index-th power is a constant times the radicand, with that constant. It is the element itself, unless
/// that takes a higher power to become rational.
fn root_like(
    tower: &mut Tower<'_>,
    element: &Fraction,
    radicand: &Fraction,
    index: i64,
) -> Built<(Fraction, Fraction)> {
    let ratio = tower.rationalized(&known(element.power(index as u64).over(radicand))?);
    match tower.is_constant(&ratio) {
        true => Ok((element.clone(), ratio)),
        false => Ok((tower.root(&tower.normal(radicand.clone()), index)?, Fraction::one())),
    }
}

/// Where z is a power of w = (l₁/l₂)^(1/m), over l₁.
fn on_cyclic(tower: &mut Tower<'_>, curve: &Curve, (numerator, pole): &Part) -> Built<Piece> {
    let (m, one) = (known(curve.index())?, Univariate::one());
    let ((first, exponent), second) = (&curve.branches[0], curve.branches.get(1).map_or(&one, |it| &it.0));
    let k = known((exponent + Fraction::one()).scaled(&m.into()).as_integer())?;
    let inverse = known((1..m).find(|inverse| inverse * k % m == 1))?;
    let line = Line { tower };
    let ratio = known(line.at(first, &curve.u).over(&line.at(second, &curve.u)))?;
    let power = &curve.z * line.at(first, &curve.u);
    let w =
        tower.rationalized(&(power.power(inverse as u64) * known(ratio.signed_power(-(k * inverse / m)))?));
    let (w, scale) = root_like(tower, &without_constants(tower, &w), &ratio, m)?;
    let factor = tower.rationalized(&known((&curve.factor * power).over(&w.power(k as u64)))?);

    // z·r·du = factor·wᵏ·r/l₁·du, and u is a function of wᵐ. For an even m, all but dw is a function of s = w².
    let (line, step) = (Line { tower }, 2 - m % 2);
    let s = line.variable();
    let monomial = |power: i64| Fraction::monomial(Monomial::ONE.with(s, power / step));
    let ratio = known(monomial(m).over(&scale))?;
    let ([a0, a1], [b0, b1]) = (coefficients(first), coefficients(second));
    let u = known((&ratio * b0 - a0).over(&(a1 - &ratio * b1)))?;
    let unit = Fraction::variable(s).scaled(&step.into());
    let slope = u.derive(|var| (var == s).then_some(&unit));
    let at = |polynomial: &Univariate| line.at(polynomial, &u);
    let r = known(known((monomial(k - 1) * at(numerator) * slope).over(&at(pole)))?.over(&at(first)))?;
    let inflated = |it: &Univariate| line.normal(&it.map_monomials(|power| power.power(step)));
    let parts = univariate::partial_fractions(&tower.normal(r), s).1.into_iter().map(
        |PartialFraction { numerator, factor, .. }| {
            (inflated(&numerator), inflated(&univariate::from_poly(&factor, s)))
        },
    );
    let parts = Vec::from_iter(parts.filter(|(numerator, _)| !numerator.is_zero()));
    Ok((factor, logarithms(tower, &parts, &w)?))
}

fn without_constants(tower: &Tower<'_>, value: &Fraction) -> Fraction {
    let varying = value.factors().1.into_iter().filter(|(factor, _)| tower.has_generator(factor));
    let powers = varying.filter_map(|(factor, power)| Fraction::from(factor).signed_power(power));
    powers.fold(Fraction::one(), |product, power| product * power)
}

/// Where z = 1/√Q for a quadratic Q. For any linear L and w = L·z, dw/(w² − λ) = (L′·Q − L·Q′/2)·z·du/(L² − λ·Q).
fn on_conic(tower: &mut Tower<'_>, curve: &Curve, (numerator, pole): &Part) -> Built<Piece> {
    let monic = curve.branches.iter().fold(Univariate::one(), |product, (place, _)| product * place);
    let radicand = Line { tower }.at(&monic, &curve.u);
    let (y, scale) = root_like(tower, &tower.rationalized(&(&curve.z * &radicand)), &radicand, 2)?;
    let (q, z) = (Line { tower }.normal(&monic.scaled(&scale)), known(y.over(&(radicand * scale)))?);
    let factor = tower.rationalized(&(&curve.factor * &curve.z * y));

    let terms = match pole.degree_in(0) {
        0 => vec![(
            numerator.constant_term().scaled(&(-2).into()),
            q.derivative(0),
            q.leading_coefficient().scaled(&4.into()),
        )],
        1 => vec![at_point(&q, numerator.constant_term(), &-pole.constant_term())],
        2 => at_pair(tower, &q, numerator, pole)?,
        _ => return Err(Trouble::Unsupported("a pole on a conic has too high a degree".into())),
    };
    let mut residues = Residues { tower, terms: Vec::new() };
    for (coefficient, linear, square) in terms {
        let line = Line { tower: residues.tower };
        let w = line.tower.normal(line.at(&line.normal(&linear), &curve.u) * &z);
        let [r, q] = [
            Univariate::constant(coefficient),
            Univariate::variable(0).power(2) - Univariate::constant(square),
        ];
        let [r, q] = [r, q].map(|it| line.normal(&it));
        residues.integrate(&r, &q, &w)?;
    }
    Ok((factor, residues.terms))
}

/// c, L and λ in c·dw/(w² − λ).
type Chord = (Fraction, Univariate, Fraction);

/// For residue/(u − point), L is the tangent there.
fn at_point(q: &Univariate, residue: Fraction, point: &Fraction) -> Chord {
    let [value, slope] = [q, &q.derivative(0)].map(|it| univariate::evaluate(it, point));
    let tangent = (Univariate::variable(0) - Univariate::constant(point.clone())).scaled(&slope);
    (&residue + &residue, tangent + Univariate::constant(&value + &value), value.scaled(&4.into()))
}

/// For a quadratic pole P. Two members of the pencil Q − ν·P are squares, and those are the L².
fn at_pair(
    tower: &mut Tower<'_>,
    q: &Univariate,
    numerator: &Univariate,
    pole: &Univariate,
) -> Built<Vec<Chord>> {
    let ([q0, q1, q2], [p0, p1]) = (coefficients(q), coefficients(pole));
    let (four, half) = (Fraction::integer(4), Rational::ratio(1, 2));
    let of_pole = tower.rationalized(&(p1.power(2) - &four * &p0));
    let middle = &q1 * &p1 - (&q0 + &q2 * &p0).scaled(&2.into());
    let of_pencil = tower.rationalized(&(middle.power(2) - &of_pole * (q1.power(2) - four * q0 * q2)));
    if square_root(&of_pencil).is_none() && !tower.looks_negative(&of_pole) {
        let root = tower.any_square_root(&of_pole)?;
        let at_root = |slope: Fraction| {
            let point = (&slope - &p1).scaled(&half);
            Ok(at_point(q, known(univariate::evaluate(numerator, &point).over(&slope))?, &point))
        };
        return [root.clone(), -root].into_iter().map(at_root).collect();
    }
    let root = tower.any_square_root(&of_pencil)?;
    let (line, mut echelon, mut chords) = (Line { tower }, Echelon::default(), Vec::new());
    for root in [root.clone(), -root] {
        let multiple = known((&middle + root).over(&of_pole))?;
        let square = line.normal(&(q - pole.scaled(&multiple)));
        let lead = square.leading_coefficient();
        let linear =
            if square.degree_in(0) == 0 { Univariate::one() } else { line.monic(&square.derivative(0)) };
        let above = linear.derivative(0) * q - (&linear * q.derivative(0)).scaled(&half.clone().into());
        echelon.insert(line.normal(&above.scaled(&known((-&lead).over(&multiple))?)));
        chords.push((linear, known(lead.inverse())?));
    }
    let (combination, _) = echelon.express(numerator.clone());
    Ok(combination
        .into_iter()
        .map(|(at, multiple)| (multiple, chords[at].0.clone(), chords[at].1.clone()))
        .collect())
}

/// ∫ Σ r(w)/q(w) dw. Polynomials in w are shorter if it is not multiplied out.
fn logarithms(tower: &mut Tower<'_>, parts: &[Part], w: &Fraction) -> Built<Vec<LogTerm>> {
    let is_variable = matches!(w.variables()[..], [var] if *w == Fraction::variable(var));
    let is_inverse_tangent = |(_, q): &Part| q.degree_in(0) == 2 && q.len() == 2;
    let abbreviation = match is_variable || parts.iter().all(is_inverse_tangent) {
        true => w.clone(),
        false => Fraction::variable(tower.abbreviate(w, Presenter::new(tower).formula(w))?),
    };
    let mut residues = Residues { tower, terms: Vec::new() };
    for part in parts {
        let var = Line { tower: residues.tower }.variable();
        let whole = known(Fraction::join(&part.0, &[var]).over(&Fraction::join(&part.1, &[var])))?;
        let finer = univariate::partial_fractions(&whole, var).1.into_iter();
        let finer = Vec::from_iter(finer.map(|it| (it.numerator, univariate::from_poly(&it.factor, var))));
        // In two factors, an even denominator would give logarithms in place of an inverse tangent.
        let is_even = part.1.monomials().all(|power| power.exponent(0) % 2 == 0);
        for (r, q) in if is_even { std::slice::from_ref(part) } else { &finer } {
            residues.integrate(r, q, if is_inverse_tangent(part) { w } else { &abbreviation })?;
        }
    }
    Ok(residues.terms)
}

//! Dividing a curve by a symmetry of its branch points, as the substitutions u = xⁿ, u = x + 1/x and u = cos x do.
//!
//! A differential is then a sum of parts, one for each character of the symmetry, and each lies on a curve of its own
//! over the new coordinate. Chebyshev's three binomial cases are the parts that come out rational.

use super::curves::{Curve, Divisor, add_to, ceiling, is_integer, product_at};
use crate::algebra::univariate::{self, Univariate, power_of_variable};
use crate::algebra::{Echelon, Fraction, Rational, Ring, Scalar};
use crate::integrate::tower::Line;

const HIGHEST_ORDER: i64 = 64;

/// The new coordinate above/below, as a function of the old one. Infinity stays infinity.
pub struct Map {
    above: Univariate,
    below: Univariate,
}

pub struct Quotient {
    pub curve: Curve,
    /// Its z over that of the parent, as places of the parent's line.
    twist: Divisor,
}

fn shifted(polynomial: &Univariate, by: &Fraction) -> Univariate {
    polynomial.substitute(0, &(Univariate::variable(0) + Univariate::constant(by.clone())))
}

/// The mean of the roots of a monic polynomial.
fn centre(monic: &Univariate) -> Fraction {
    let degree = i64::from(monic.degree_in(0));
    monic.coefficient(&power_of_variable(degree - 1)).scaled(&Rational::ratio(-1, degree))
}

impl Map {
    /// The place under a place. `None` for infinity.
    fn image(&self, line: Line<'_, '_>, place: &Univariate) -> Option<Univariate> {
        let value = line.remainder(&(&self.above * univariate::inverse_modulo(&self.below, place)?), place);
        let powers =
            std::iter::successors(Some(Univariate::one()), |it| Some(line.remainder(&(it * &value), place)));
        let mut echelon = Echelon::default();
        let relation = powers.into_iter().find_map(|power| echelon.insert(power))?;
        Some(
            line.normal(
                &relation.into_iter().map(|(power, it)| (power_of_variable(power as i64), it)).collect(),
            ),
        )
    }

    /// The places over a place, with their ramification.
    fn preimages(&self, line: Line<'_, '_>, place: &Univariate) -> Vec<(Univariate, i64)> {
        let degree = place.degree_in(0) as u64;
        let terms = place.terms().iter().map(|(power, coefficient)| {
            let power = power.exponent(0) as u64;
            (self.above.power(power) * self.below.power(degree - power)).scaled(coefficient)
        });
        line.places(&terms.fold(Univariate::zero(), |sum, term| sum + term))
    }

    /// The numerator of the derivative.
    fn slope(&self) -> Univariate {
        self.above.derivative(0) * &self.below - &self.above * self.below.derivative(0)
    }
}

impl Curve {
    /// Rotations about a point and inversions that may map the branch points onto themselves.
    pub fn symmetries(&self, line: Line<'_, '_>) -> Vec<Map> {
        let t = Univariate::variable(0);
        let product = |places: &mut dyn Iterator<Item = &Univariate>| {
            line.normal(&places.fold(Univariate::one(), |product, place| product * place))
        };
        let places = || self.branches.iter().map(|(place, _)| place);
        let all = product(&mut places());
        let mut centres = vec![Fraction::zero()];
        for centre in places().filter(|place| place.degree_in(0) > 1).chain([&all]).map(centre) {
            centres.extend((!centres.contains(&centre)).then_some(centre));
        }
        let rotations = centres.into_iter().flat_map(|centre| {
            let around = line.normal(&shifted(&all, &centre));
            let lowest = around.lowest_powers().exponent(0);
            let gaps = around.monomials().map(|power| Rational::from(power.exponent(0) - lowest));
            let order = gaps.fold(Rational::ZERO, |gcd, gap| gcd.gcd(&gap)).to_i64().unwrap_or(0);
            // Half the order may leave a conic, which needs fewer logarithms.
            let orders = [order / 2, order]
                .into_iter()
                .filter(|it| (2..=HIGHEST_ORDER).contains(it) && (*it == order || order % 2 == 0));
            let above = |order: i64| line.normal(&shifted(&t, &-&centre).power(order as u64));
            Vec::from_iter(orders.map(|order| Map { above: above(order), below: Univariate::one() }))
        });

        let rest = product(&mut places().filter(|place| **place != t));
        let (degree, end) = (i64::from(rest.degree_in(0)), rest.constant_term());
        let mut radii = vec![Fraction::one(), Fraction::integer(-1)];
        let root = end
            .as_number()
            .filter(|_| degree > 2 && degree % 2 == 0)
            .and_then(|it| it.abs().root(degree as usize / 2));
        for radius in root
            .into_iter()
            .flat_map(|it| [(-&it).into(), it.into()])
            .chain((degree == 2).then(|| end.clone()))
        {
            radii.extend((!radii.contains(&radius)).then_some(radius));
        }
        let inversions = radii.into_iter().filter_map(|radius| {
            let mirrored = rest.terms().iter().map(|(power, coefficient)| {
                let power = i64::from(power.exponent(0));
                (power_of_variable(degree - power), coefficient * radius.power(power as u64))
            });
            let is_symmetric = line.normal(&mirrored.collect()) == line.normal(&rest.scaled(&end));
            is_symmetric.then(|| Map { above: t.power(2) + Univariate::constant(radius), below: t.clone() })
        });
        rotations.chain(inversions).collect()
    }

    fn exponent_at(&self, place: &Univariate) -> Fraction {
        self.branches
            .iter()
            .find(|(known, _)| known == place)
            .map_or_else(Fraction::zero, |(_, it)| it.clone())
    }

    /// One for each character. None if the map is no symmetry.
    pub fn quotients(&self, line: Line<'_, '_>, map: &Map) -> Vec<Quotient> {
        let images = |places: &mut dyn Iterator<Item = &Univariate>| {
            let mut images = Vec::new();
            for image in places.filter_map(|place| map.image(line, place)) {
                images.extend((!images.contains(&image)).then_some(image));
            }
            images
        };
        let ramified = line.places(&map.slope());
        let below = line.places(&map.below);
        // Each choice of exponents downstairs, with what it exceeds z by upstairs.
        let start = self.branches.iter().map(|(place, exponent)| (place.clone(), -exponent));
        let mut choices = vec![(Divisor::new(), Divisor::from_iter(start))];
        for image in images(&mut self.branches.iter().map(|it| &it.0).chain(ramified.iter().map(|it| &it.0)))
        {
            let preimages = map.preimages(line, &image);
            let Some((first, order)) = preimages.first() else { return Vec::new() };
            let exponents = (0..*order).map(|turn| {
                (self.exponent_at(first) + Fraction::integer(turn)).scaled(&Rational::ratio(1, *order))
            });
            let at_infinity =
                below.iter().map(|(place, times)| (place.clone(), -times * i64::from(image.degree_in(0))));
            let pulled_back = Vec::from_iter(preimages.iter().cloned().chain(at_infinity));
            let extended = exponents.flat_map(|exponent| {
                choices.iter().cloned().map(move |choice| (choice, exponent.clone())).collect::<Vec<_>>()
            });
            choices = Vec::from_iter(extended.map(|((mut divisor, mut twist), exponent)| {
                for (place, times) in &pulled_back {
                    add_to(&mut twist, place.clone(), exponent.scaled(&(*times).into()));
                }
                divisor.push((image.clone(), exponent));
                (divisor, twist)
            }));
        }
        choices.retain(|(_, twist)| twist.iter().all(|(_, exponent)| is_integer(exponent)));
        let poles = if choices.is_empty() { Vec::new() } else { images(&mut self.poles.iter()) };
        let quotient = |(divisor, mut twist): (Divisor, Divisor)| {
            let u = line.at(&map.above, &self.u).over(&line.at(&map.below, &self.u))?;
            let h = &self.z * product_at(line, &twist, &self.u, Fraction::clone)?;
            for (image, exponent) in divisor.iter().filter(|(_, exponent)| !ceiling(exponent).is_zero()) {
                let at_infinity =
                    below.iter().map(|(it, times)| (it.clone(), -times * i64::from(image.degree_in(0))));
                for (place, times) in map.preimages(line, image).into_iter().chain(at_infinity) {
                    add_to(&mut twist, place, ceiling(exponent).scaled(&(-times).into()));
                }
            }
            Some(Quotient { curve: Curve::new(line, (&self.factor, &h, u), &divisor, poles.clone())?, twist })
        };
        choices.into_iter().filter_map(quotient).collect()
    }
}

impl Quotient {
    /// The part on this curve of the parent's differential with the rational function r. Both are in the line's variable.
    pub fn part(&self, line: Line<'_, '_>, map: &Map, r: &Fraction) -> Option<Fraction> {
        let (old, new) = (line.variable(), line.variable() + 1);
        let twist = product_at(line, &self.twist, &Fraction::variable(old), |it| -it)?;
        let value = (r * twist * line.function(&map.below).power(2)).over(&line.function(&map.slope()))?;
        let fibre = &map.above - map.below.scaled(&Fraction::variable(new));
        let class = univariate::reduce_modulo(&line.tower.rationalized(&value), old, &fibre)?;
        let mean = univariate::trace(&class, &fibre).scaled(&Rational::ratio(1, fibre.degree_in(0).into()));
        Some(line.tower.rationalized(&mean).renamed(|var| if var == new { old } else { var }))
    }
}

//! The differentials of the first and second kind, which no logarithm gives.
//!
//! Over a coordinate, a term of the integrand is a product of constant powers of places, as its logarithmic derivative
//! shows. With three singular points its integral is an incomplete beta function, and a square root with four gives
//! elliptic integrals.

use super::{Named, Site};
use crate::algebra::univariate::{self, Univariate};
use crate::algebra::{Fraction, Monomial, Ring, Scalar, Var};
use crate::integrate::extend::curves::{Curve, is_integer};
use crate::integrate::extend::{Antiderivative, Candidate, Simple};
use crate::integrate::tower::poles::{order_in, primitives};
use crate::sorting::Arrange;

const MOST_KERNELS: usize = 24;

impl Site<'_, '_> {
    /// The elliptic integrals of the first and second kind.
    pub fn periods_without_residues(self) -> Vec<Candidate> {
        let [elliptic, _] = self.curves();
        elliptic
            .into_iter()
            .flat_map(|curve| self.on(curve))
            .filter(|it| !has_residue(it) && self.admits(&it.derivative))
            .collect()
    }

    /// The elliptic ones and the others, with their quotients. The simplest come first.
    fn curves(self) -> [Vec<Curve>; 2] {
        let line = self.line();
        let mut all = Vec::new();
        for &t in self.generators.iter().filter(|&&var| !self.tower.is_algebraic(var)) {
            self.curves_over(t).into_iter().for_each(|curve| curve.with_quotients(line, 0, &mut all));
        }
        // Rational branch points need no roots, and each symmetry makes the arguments longer.
        let irrational =
            |curve: &Curve| curve.branches.iter().map(|(place, _)| place.degree_in(0) - 1).sum::<i32>();
        all.arrange_by_key(|(depth, curve)| {
            (2 * irrational(curve) as usize + if *depth > 1 { depth + 1 } else { 0 }, *depth)
        });
        // Isogenous curves share their differential, and one of them is enough.
        let mut differentials: Vec<Fraction> = Vec::new();
        let is_new = |curve: &Curve| {
            let own = curve.differential(self.tower);
            let is_multiple = |known: &Fraction| {
                own.over(known).is_some_and(|it| self.tower.is_constant(&self.tower.normal(it)))
            };
            let is_new = !differentials.iter().any(is_multiple);
            differentials.push(own);
            is_new
        };
        let (mut elliptic, others): (Vec<_>, Vec<_>) =
            all.into_iter().map(|(_, curve)| curve).partition(is_elliptic);
        elliptic.retain(is_new);
        [elliptic, others]
    }

    pub fn periods(self) -> Vec<Candidate> {
        let line = self.line();
        let [elliptic, others] = self.curves();
        let quotients = Vec::from_iter(others.iter().flat_map(|curve| self.by_symmetric_poles(curve)));
        let others = [quotients, others].concat();
        let whole = others.iter().find_map(|curve| self.as_one_term(curve));
        let whole = whole.map(|curve| curve.candidates(line, [(Univariate::one(), 1)], beta));
        let on_all = |curves: Vec<Curve>| {
            curves
                .into_iter()
                .flat_map(|curve| self.on(curve))
                .filter(|it| has_residue(it) || self.admits(&it.derivative))
        };
        on_all(elliptic).chain(whole.into_iter().flatten()).chain(on_all(others)).collect()
    }

    /// One for each product of the other generators in f/t′, apart from those that integrating by parts removes.
    fn curves_over(self, t: Var) -> Vec<Curve> {
        let (tower, line) = (self.tower, self.line());
        let Some(f) = tower.derivative(t).and_then(|slope| self.f.over(slope)).map(|f| tower.normal(f))
        else {
            return Vec::new();
        };
        let is_removed = |var: Var| {
            primitives(tower, self.generators)
                .any(|(it, slope)| it == var && !tower.is_constant(slope) && !tower.ground().contains(&var))
        };
        let others =
            Vec::from_iter(self.generators.iter().copied().filter(|&var| var != t && !is_removed(var)));
        let apart = f.poles().filter(|(factor, _)| !factor.contains(t) && tower.has_generator(factor));
        let apart = apart.fold(Fraction::one(), |all, (factor, order)| all * Fraction::pole(factor, order));
        let mut kernels = Vec::from_iter(f.top().monomials().map(|it| it.project(&others).embed(&others)));
        if self.f.has_variable(is_removed) {
            kernels.extend(tower.basis(self.generators, [self.f]).unwrap_or_default());
        }
        kernels.arrange();
        kernels.dedup();
        let on_line = self.poles.iter().filter(|pole| tower.generators_in(&pole.factor) == [t]);
        let poles = on_line.flat_map(|pole| line.places(&univariate::from_poly(&pole.factor, t)));
        let poles = Vec::from_iter(poles.map(|(place, _)| place));
        let curve = |monomial: Monomial| {
            let h = Fraction::monomial(monomial) * &apart;
            let divisor = self.residues(&self.rate(&h)?, t)?;
            Curve::new(line, (&Fraction::one(), &h, Fraction::variable(t)), &divisor, poles.clone())
        };
        kernels.into_iter().take(MOST_KERNELS).filter_map(curve).collect()
    }

    /// The quotients on which a pole of higher degree becomes a point.
    fn by_symmetric_poles(self, curve: &Curve) -> Vec<Curve> {
        let (line, mut found) = (self.line(), Vec::new());
        for pole in curve.poles.iter().filter(|pole| pole.degree_in(0) > 1 && curve.branch_points() == 2) {
            let mut marked = curve.clone();
            marked.branches.push((pole.clone(), Fraction::integer(-1)));
            let quotients =
                marked.symmetries(line).into_iter().rev().flat_map(|map| curve.quotients(line, &map));
            found.extend(quotients.map(|it| it.curve).filter(|it| it.branch_points() == 2));
        }
        found.iter_mut().for_each(|curve| curve.poles.retain(|pole| pole.degree_in(0) == 1));
        found
    }

    /// With the exponents of the integrand itself, if that has just three singular points on the curve.
    fn as_one_term(self, curve: &Curve) -> Option<Curve> {
        let (tower, line) = (self.tower, self.line());
        let z = tower.normal(self.f.over(&tower.derive(&curve.u))?);
        let places = curve.branches.iter().map(|(place, _)| place).chain(&curve.poles);
        let places = Vec::from_iter(places.filter(|place| place.degree_in(0) == 1));
        let rates =
            places.iter().map(|place| self.rate(&line.at(place, &curve.u))).collect::<Option<Vec<_>>>()?;
        let exponents = self.combination(&self.rate(&z)?, &rates)?;
        let branches = exponents
            .into_iter()
            .map(|(at, exponent)| (places[at].clone(), tower.rationalized(&exponent)))
            .collect();
        let own = Curve { factor: Fraction::one(), z, u: curve.u.clone(), branches, poles: Vec::new() };
        let points = own.branches.len() + usize::from(own.degree() != Fraction::integer(-2));
        let is_elementary = own.branch_points() <= 2 && own.index().is_some();
        (points == 3 && !is_elementary).then_some(own)
    }

    fn on(self, curve: Curve) -> Vec<Candidate> {
        let line = self.line();
        let is_split = curve.branches.iter().all(|(place, _)| place.degree_in(0) == 1);
        match curve.branch_points() {
            2 if is_split && curve.index().is_none() => {
                self.of_degree(curve, -1).map_or(Vec::new(), |curve| {
                    let poles = curve.simple_poles();
                    curve.candidates(line, poles, beta)
                })
            }
            3 if is_split => {
                let lightest = self.of_degree(curve, -2).map(|curve| self.with_least_poles(curve));
                lightest.map_or(Vec::new(), |curve| curve.candidates(line, [(Univariate::one(), 1)], beta))
            }
            4 if is_elliptic(&curve) => {
                // Of the second kind are those with a pole at a branch point, which may be infinity.
                let is_cubic = !is_integer(&curve.degree());
                let with_degree = |place: &Univariate| (place.clone(), place.degree_in(0));
                let mut at_branches =
                    Vec::from_iter(curve.branches.iter().map(|(place, _)| with_degree(place)));
                at_branches.arrange_by_key(|(_, degree)| *degree);
                at_branches.retain(|(_, degree)| !is_cubic && *degree <= 2);
                let third_kind = curve.poles.iter().map(with_degree).filter(|(_, degree)| *degree <= 2);
                let first_kind = [(Univariate::one(), 1)].into_iter();
                let poles = Vec::from_iter(
                    first_kind.chain(at_branches).chain([(Univariate::one(), 2)]).chain(third_kind),
                );
                curve.candidates(line, poles, |simple| Antiderivative::Named(Named::Elliptic(simple)))
            }
            _ => Vec::new(),
        }
    }

    /// With its exponents shifted by integers until it has as few poles beyond those of the integrand as can be.
    fn with_least_poles(self, mut curve: Curve) -> Curve {
        let weight = |curve: &Curve| {
            let differential = curve.differential(self.tower);
            let excess = differential.denominator_factors().into_iter().map(|(factor, order)| {
                match self.has_pole(&factor) {
                    true => {
                        order.saturating_sub(order_in(self.f, &factor))
                            * u32::from(self.tower.has_generator(&factor))
                    }
                    false => 4 * order,
                }
            });
            (excess.sum::<u32>(), differential.top().len())
        };
        let shifted = |curve: &Curve, steps: [(usize, i64); 2]| {
            let mut curve = curve.clone();
            for (at, step) in steps {
                // Beyond the finite points is infinity.
                let Some((place, exponent)) = curve.branches.get_mut(at) else { continue };
                exponent.absorb(Fraction::integer(step));
                curve.z = curve.z * self.line().at(place, &curve.u).signed_power(step)?;
            }
            Some((weight(&curve), curve))
        };
        let mut least = weight(&curve);
        while least.0 > 0 {
            let pairs = (0..3)
                .flat_map(|up| (0..3).filter(move |&down| down != up).map(move |down| [(up, 1), (down, -1)]));
            match pairs.filter_map(|steps| shifted(&curve, steps)).min_by_key(|(weight, _)| *weight) {
                Some(next) if next.0 < least => (least, curve) = next,
                _ => break,
            }
        }
        curve
    }

    /// With the first exponent shifted so that z has this degree, if infinity is no branch point.
    fn of_degree(self, mut curve: Curve, wanted: i64) -> Option<Curve> {
        if let Some(degree) = curve.degree().as_integer() {
            let (place, exponent) = curve.branches.first_mut()?;
            exponent.absorb(Fraction::integer(wanted - degree));
            curve.z = curve.z * self.line().at(place, &curve.u).signed_power(wanted - degree)?;
        }
        Some(curve)
    }
}

/// Whether it is an elliptic differential of the third kind. On a quotient, its poles may cancel against logarithms.
fn has_residue(candidate: &Candidate) -> bool {
    match &candidate.antiderivative {
        Antiderivative::Named(Named::Elliptic(Simple { curve, power, pole })) => match pole.degree_in(0) {
            0 => *power > 0 && is_integer(&curve.degree()),
            _ => curve.poles.contains(pole),
        },
        _ => false,
    }
}

fn beta(differential: Simple) -> Antiderivative {
    Antiderivative::Named(Named::Beta(differential))
}

/// Of genus 1, with branch points that square and cube roots give.
fn is_elliptic(curve: &Curve) -> bool {
    let is_solvable = |(place, _): &(Univariate, _)| {
        place.degree_in(0) <= 2 || (place.degree_in(0) == 3 && place.len() == 2)
    };
    curve.index() == Some(2) && curve.branch_points() == 4 && curve.branches.iter().all(is_solvable)
}

//! The preimages of a piece as one sum over an array, cut off where the leading term of the image is settled.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::array::{Array, Term, power_formula};
use super::cells::{Cell, cover};
use super::generic::Generic;
use super::lattice::{Vector, moved};
use super::pieces::{Piece, Shape};
use super::survey::{Sample, Survey};
use super::symbols::{Symbols, substituted, variables};
use crate::algebra::{Monomial, Poly, Rational, Ring, Var, affine};
use crate::budget;
use crate::notation::{Fold, Formula, Name, Names, Operation};
use crate::sorting::Arrange;

/// Lemmas are guessed from so many of the smallest instances.
const INSTANCES: usize = 40;

/// A sample of a piece, with its indices.
pub struct Instance<'a> {
    pub sample: &'a Sample,
    pub indices: &'a [i64],
}

pub struct Preimages<'a> {
    pub generic: &'a Generic,
    pub shape: &'a Shape,
    pub piece: &'a Piece,
    pub instances: Vec<Instance<'a>>,
    pub array: Array,
    /// The last value of each coordinate, in the indices and the earlier coordinates.
    pub limits: Vec<Poly>,
}

impl<'a> Preimages<'a> {
    /// A step that only ever leads to the leading position, or below it, gets no part in the recursion.
    pub fn new(generic: &'a Generic, survey: &'a Survey, shape: &'a Shape, piece: &'a Piece) -> Option<Self> {
        let mut steps = BTreeSet::new();
        for Sample { support, .. } in piece.samples.iter().map(|(number, _)| &survey.samples[*number]) {
            let inner = support.iter().flat_map(|position| generic.feeders(position));
            steps.extend(inner.filter(|(_, from)| support.contains(from)).map(|(step, _)| step));
        }
        Self::over(Array::new(generic, shape, &Vec::from_iter(steps))?, generic, survey, shape, piece)
    }

    pub fn over(
        array: Array,
        generic: &'a Generic,
        survey: &'a Survey,
        shape: &'a Shape,
        piece: &'a Piece,
    ) -> Option<Self> {
        let instance =
            |(number, indices): &'a (usize, Vector)| Instance { sample: &survey.samples[*number], indices };
        let mut instances: Vec<Instance<'a>> = piece.samples.iter().map(instance).collect();
        instances.arrange_by_key(|instance| instance.sample.seed.degree());
        instances.truncate(INSTANCES);
        let mut preimages = Preimages { generic, shape, piece, instances, array, limits: Vec::new() };
        preimages.limits = preimages.find_limits()?;
        Some(preimages)
    }

    pub fn symbols(&self) -> &Symbols {
        &self.shape.symbols
    }

    pub fn has_cancellations(&self) -> bool {
        self.instances.iter().any(|instance| !instance.sample.cancellations.is_empty())
    }

    /// A polynomial in the parameters of a seed, in the indices of the piece.
    pub fn in_indices(&self, poly: &Poly) -> Poly {
        substituted(poly, &self.symbols().parameters, &self.piece.parameters)
    }

    /// The indices, and then so many coordinates.
    pub fn variables(&self, coordinates: usize) -> Vec<Var> {
        [self.piece.indices.clone(), self.symbols().coordinates(coordinates)].concat()
    }

    pub fn point(&self, instance: &Instance<'_>, at: &[i64]) -> Vec<Rational> {
        self.symbols().point(self.variables(at.len()).iter().zip(instance.indices.iter().chain(at)))
    }

    /// Forms that are not negative where the array counts: within its walls, and not below the leading position.
    fn bounds(&self) -> Vec<Poly> {
        let height = self.piece.lead.as_ref().and_then(|lead| {
            let gap: Vec<Poly> =
                self.array.position.iter().zip(lead).map(|(a, b)| self.in_indices(a) - b).collect();
            self.generic.order.rows().map(|row| affine::dot(&row, &gap)).find(|height| !height.is_zero())
        });
        self.array.walls.iter().map(|wall| self.in_indices(wall)).chain(height).collect()
    }

    /// By Fourier–Motzkin elimination. Of the limits that it gives for a coordinate, the least on the samples is taken.
    fn find_limits(&self) -> Option<Vec<Poly>> {
        let mut bounds = self.bounds();
        let mut limits: Vec<Vec<Poly>> = Vec::new();
        for &var in self.array.coordinates.iter().rev() {
            let (_, upper) = affine::eliminate(&mut bounds, var);
            // All variables are natural numbers, so rounding their factors up keeps a limit valid.
            let integral = |limit: &Poly| {
                limit.filter(|it| !it.is_one()).map(Rational::ceil)
                    + Poly::constant(limit.constant_term().floor())
            };
            limits.insert(0, upper.iter().map(integral).collect());
        }
        limits.into_iter().try_fold(Vec::new(), |chosen: Vec<Poly>, candidates| {
            let with = |limit: Poly| [chosen.clone(), vec![limit]].concat();
            let size = |limits: &Vec<Poly>| {
                self.instances.iter().map(|it| self.range(it, limits).len()).sum::<usize>()
            };
            candidates.into_iter().map(with).min_by_key(size)
        })
    }

    /// All coordinates from 0 to the limits, each after those that the recursion reads for it.
    pub fn range(&self, instance: &Instance<'_>, limits: &[Poly]) -> Vec<Vector> {
        limits.iter().fold(vec![Vec::new()], |starts, limit| {
            let longer = |start: Vector| {
                let last = limit.at(&self.point(instance, &start)).floor().to_i64().unwrap_or(-1);
                (0..=last).inspect(|_| budget::spend(1)).map(move |value| [&start[..], &[value]].concat())
            };
            starts.into_iter().flat_map(longer).collect()
        })
    }

    /// The coordinates up to the limits that are inside an array, and whether a chain of weights other than zero
    /// leads there. Elsewhere an entry is zero by a plain induction.
    pub fn reached(&self, array: &Array, instance: &Instance<'_>, limits: &[Poly]) -> Vec<(Vector, bool)> {
        let (mut reached, mut entries) = (FxHashSet::default(), Vec::new());
        let walls: Vec<Poly> = array.walls.iter().map(|wall| self.in_indices(wall)).collect();
        for at in self.range(instance, limits) {
            let (position, point) =
                (instance.sample.seed.times(&array.offset(&at)), self.point(instance, &at));
            let is_origin = position == instance.sample.seed;
            if walls.iter().any(|wall| wall.at(&point).is_negative())
                || !(is_origin || self.generic.reduces(&position))
            {
                continue;
            }
            let feeds = |term: &Term| {
                let step = &self.generic.steps[term.step];
                reached.contains(&moved(&at, -1, &term.back))
                    && (term.weight.is_one() || !step.coefficient.vanishes(&position.over(&step.shift)))
            };
            let is_reached = is_origin || array.terms.iter().any(feeds);
            reached.extend(is_reached.then(|| at.clone()));
            entries.push((at, is_reached));
        }
        entries
    }

    /// Coordinates as points among which to look for cells: after the indices of their instance.
    pub fn joined(instance: &Instance<'_>, at: &[i64]) -> Vector {
        [instance.indices, at].concat()
    }

    /// A condition on the indices and the coordinates of an array that holds inside and fails outside, as alternatives.
    pub fn describe(&self, array: &Array, inside: &[Vector], outside: &[Vector]) -> Option<Vec<Cell>> {
        let vars = self.variables(array.coordinates.len());
        let weights = array.terms.iter().flat_map(|term| {
            let factors = term.weight.factor().irreducibles().collect::<Vec<_>>();
            factors.into_iter().filter(Poly::is_affine)
        });
        let special = array.walls.iter().cloned().chain(weights).map(|poly| self.in_indices(&poly));
        let vector = |poly: Poly| {
            let weights: Vec<Rational> =
                vars.iter().map(|&var| poly.coefficient(&Monomial::variable(var))).collect();
            affine::coprime_integers(&weights).iter().map(Rational::to_i64).collect::<Option<Vector>>()
        };
        let mut forms: Vec<Vector> = Vec::new();
        for form in variables(&vars).into_iter().rev().chain(special).filter_map(vector) {
            if !forms.contains(&form) {
                forms.extend([moved(&form, -2, &form), form]);
            }
        }
        cover(inside, outside, &forms)
    }

    /// Where the array has the position with these exponents.
    pub fn coordinates_of(&self, array: &Array, position: &[Poly]) -> Option<Vec<Poly>> {
        array.coordinates_of(&position.iter().zip(&self.piece.seed).map(|(a, b)| a - b).collect::<Vec<_>>())
    }

    /// The entry of an array at some coordinates, given the name of its definition.
    pub fn entry(&self, name: &Name, at: &[Poly]) -> Formula {
        self.symbols().call(name, &[&self.piece.parameters[..], at].concat())
    }

    /// The coefficient of the preimage at some coordinates, given the name of the array's definition.
    pub fn coefficient(&self, name: &Name, at: &[Poly]) -> Formula {
        power_formula(self.symbols(), self.array.units.iter().cloned().zip(at.iter().cloned()))
            * self.entry(name, at)
    }

    /// The preimage divided by a monomial, given the name of the array's definition.
    pub fn formula(&self, name: &Name, over: &[Poly]) -> Formula {
        self.sum(self.coefficient(name, &variables(&self.array.coordinates)), &self.limits, over)
    }

    /// The sum up to the limits of the coefficient times the monomial at each position, over a monomial.
    pub fn sum(&self, coefficient: Formula, limits: &[Poly], over: &[Poly]) -> Formula {
        let symbols = self.symbols();
        let exponents: Vec<Poly> =
            self.array.position.iter().zip(over).map(|(a, b)| self.in_indices(a) - b).collect();
        let ranges = self.array.coordinates.iter().zip(limits);
        ranges.rfold(coefficient * symbols.powers(&exponents), |body, (&var, last)| {
            let parts = [body, symbols.variable(var), Formula::integer(0), symbols.poly(last)];
            Formula::operation(Operation::Fold(Fold::Sum), parts)
        })
    }
}

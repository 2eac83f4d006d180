//! Gaussian elimination on the images of the smallest seeds. It works modulo a prime, because it only feeds guesses.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::generic::Generic;
use crate::algebra::combinatorics::small_vectors;
use crate::algebra::{Monomial, Order, Residue, Ring, Scalar};
use crate::budget;
use crate::reduction::{Element, Instance, Operator, Reducer, reduce};
use crate::sorting::Arrange;

/// So many monomials are looked at for each seed that is wanted, at most.
const TRIES_PER_SEED: usize = 200;

/// What becomes of the image of one seed.
pub struct Sample {
    pub seed: Monomial,
    /// The position that leads the reduced image. `None` if that is zero.
    pub lead: Option<Monomial>,
    /// The monomials that the generic rule has put into the preimage by then, and the seed.
    pub support: FxHashSet<Monomial>,
    /// The earlier samples whose images were subtracted too, because they lead with a term of this one.
    pub partners: Vec<usize>,
    /// The positions above the lead at which terms add up to zero, though nothing reduces them.
    pub cancellations: Vec<Monomial>,
}

/// What happens to an image on the way to its lead, besides the generic rule. Seeds in one family agree in this.
#[derive(Clone, Copy, PartialEq)]
pub enum Course {
    /// Nothing that a family is told about.
    Plain,
    /// One cancellation.
    Cancellation,
    /// One partner, which has none itself: a critical pair.
    Collision,
    /// Any other partners.
    Tangle,
}

pub struct Survey {
    /// By ascending order of their seeds.
    pub samples: Vec<Sample>,
    /// They are all the seeds up to this total degree.
    pub degree: i64,
}

impl Survey {
    /// Looks at about so many seeds, of no more than this degree.
    pub fn new(generic: &Generic, count: usize, mut degree: i64) -> Self {
        let mut seeds = Vec::new();
        for (tried, exponents) in small_vectors(generic.field().generator_count()).enumerate() {
            budget::spend(1);
            let monomial = Monomial::from_exponents(exponents);
            if seeds.len() >= count || tried >= TRIES_PER_SEED * count {
                degree = degree.min(monomial.degree() - 1);
            }
            if monomial.degree() > degree {
                break;
            }
            seeds.extend(generic.pivot.vanishes(&monomial).then_some(monomial));
        }
        seeds.retain(|seed| seed.degree() <= degree);
        seeds.arrange_by_key(|seed| generic.order.key(seed));
        let mut elimination = Elimination { generic, rows: FxHashMap::default() };
        let samples = seeds.into_iter().enumerate().map(|(number, seed)| elimination.sample(number, seed));
        Survey { samples: samples.collect(), degree }
    }

    /// The course of a sample, and the monomials that tell it: the lead, and then the position of a cancellation, or
    /// the seed and the lead of a partner.
    pub fn course<'a>(&'a self, sample: &'a Sample) -> (Course, Vec<&'a Monomial>) {
        match (&sample.lead, &sample.partners[..], &sample.cancellations[..]) {
            (Some(lead), [], [position]) => (Course::Cancellation, vec![lead, position]),
            (lead, [], _) => (Course::Plain, Vec::from_iter(lead)),
            (Some(lead), &[partner], _)
                if let Sample { seed, lead: Some(shared), partners, .. } = &self.samples[partner]
                    && partners.is_empty() =>
            {
                (Course::Collision, vec![lead, seed, shared])
            }
            (lead, ..) => (Course::Tangle, Vec::from_iter(lead)),
        }
    }

    /// Whether the preimages have stopped growing, as they do where completion ends.
    pub fn is_bounded(&self) -> bool {
        let longest = |is_far: bool| {
            let samples = self.samples.iter().filter(|it| (4 * it.seed.degree() > 3 * self.degree) == is_far);
            samples.map(|sample| sample.support.len() + sample.partners.len()).max()
        };
        longest(true) <= longest(false)
    }

    /// Whether the images in both lead with the same positions.
    pub fn agrees_with(&self, other: &Survey) -> bool {
        let leads = |survey: &Survey| {
            survey.samples.iter().map(|it| (it.seed.clone(), it.lead.clone())).collect::<BTreeMap<_, _>>()
        };
        leads(self) == leads(other)
    }

    /// The share of the seeds whose images collide, and the mean length of a preimage, both in thousandths.
    pub fn cost(&self) -> (usize, usize) {
        let mean = |size: fn(&Sample) -> usize| {
            1000 * self.samples.iter().map(size).sum::<usize>() / self.samples.len().max(1)
        };
        (mean(|sample| sample.partners.len().min(1)), mean(|sample| sample.support.len()))
    }

    /// The preimage of a sample in exact arithmetic.
    pub fn preimage(&self, generic: &Generic, number: usize) -> Element {
        let mut needed = BTreeSet::from([number]);
        for earlier in (0..=number).rev() {
            if needed.contains(&earlier) {
                needed.extend(&self.samples[earlier].partners);
            }
        }
        let (mut known, mut preimage) = (Exact { generic, rules: FxHashMap::default() }, Element::zero());
        for Sample { seed, lead, .. } in needed.into_iter().map(|number| &self.samples[number]) {
            let Ok(reduction) = reduce(&known, &generic.operator.image(seed));
            preimage = Element::monomial(seed.clone()) - reduction.preimage;
            known.rules.extend(lead.clone().map(|lead| (lead, preimage.clone())));
        }
        preimage
    }
}

struct Elimination<'a> {
    generic: &'a Generic,
    /// By the position that it leads with: the number of a sample, and the lower terms of its image made monic.
    rows: FxHashMap<Monomial, (usize, Vec<(Monomial, Residue)>)>,
}

impl Elimination<'_> {
    fn sample(&mut self, number: usize, seed: Monomial) -> Sample {
        let Generic { order, pivot, steps, .. } = self.generic;
        let (support, partners, cancellations) = Default::default();
        let mut sample = Sample { seed, lead: None, support, partners, cancellations };
        let (mut image, mut multiple) = (BTreeMap::new(), Some((sample.seed.clone(), Residue::one())));
        let add = |image: &mut BTreeMap<_, (Monomial, Residue)>, position: Monomial, value: Residue| {
            budget::spend(1);
            if !value.is_zero() {
                image.entry(order.key(&position)).or_insert((position, Residue::zero())).1.absorb(value);
            }
        };
        loop {
            if let Some((monomial, factor)) = multiple.take() {
                for step in steps {
                    add(
                        &mut image,
                        monomial.times(&step.shift),
                        factor * step.coefficient.residue(&monomial),
                    );
                }
                sample.support.insert(monomial);
            }
            let Some((_, (position, value))) = image.pop_last() else { return sample };
            if value.is_zero() {
                sample.cancellations.extend((!self.generic.reduces(&position)).then_some(position));
            } else if self.generic.reduces(&position) {
                multiple = (-value).over(&pivot.residue(&position)).map(|factor| (position, factor));
            } else if let Some((partner, row)) = self.rows.get(&position) {
                row.iter().for_each(|(lower, entry)| add(&mut image, lower.clone(), -value * entry));
                sample.partners.push(*partner);
            } else {
                let scale = value.inverse().unwrap_or(Residue::zero());
                let row = image.into_values().map(|(lower, entry)| (lower, entry * scale)).collect();
                self.rows.insert(position.clone(), (number, row));
                return Sample { lead: Some(position), ..sample };
            }
        }
    }
}

/// The generic rule, and some preimages by the positions that their images lead with.
struct Exact<'a> {
    generic: &'a Generic,
    rules: FxHashMap<Monomial, Element>,
}

impl Reducer for Exact<'_> {
    type Error = Infallible;

    fn operator(&self) -> &Rc<Operator> {
        &self.generic.operator
    }

    fn order(&self) -> &Rc<Order> {
        &self.generic.order
    }

    fn instance(&self, monomial: &Monomial) -> Result<Option<Instance>, Infallible> {
        let position = monomial.over(&self.generic.shift);
        let preimage = match self.generic.reduces(&position) {
            true => Some(Element::monomial(position)),
            false => self.rules.get(&position).cloned(),
        };
        Ok(preimage.map(|preimage| Instance {
            rule: "".into(),
            image: self.operator().apply(&preimage),
            preimage,
        }))
    }
}

//! The instances of a system, finite or not, as sets of integer points with two degrees on them.

use std::cell::OnceCell;

use super::confirm::{has_no_point, search};
use super::measure::measure;
use super::optimize::{Optimizer, Optimum, maximize};
use super::{AnySystem, Degree, KeptKernel};
use crate::algebra::{Compact, Monomial, Poly, Rational, Ring, affine};
use crate::budget;
use crate::family::{DeclaredSystem, Entry, Fault};
use crate::logic::{Condition, Point};
use crate::notation::Name;
use crate::proof::{Terms, Theory, WeightAnalysis};
use crate::reduction::{Field, Instance, Pattern, Reducer};
use crate::sorting::Arrange;

/// The work for evaluating the instance behind one value, and the one that stands for a whole set.
const WITNESS_EFFORT: u64 = 200_000;
const SAMPLE_EFFORT: u64 = 20_000_000;

/// Instances (f, g) of one rule, or kernel elements g. Every instance lies in a set whose `preimage`
/// is its degree, and in none whose `preimage` is greater, unless that set is uncertain.
#[derive(Clone, Debug)]
pub struct Instances {
    system: AnySystem,
    rule: Name,
    weights: Vec<Rational>,
    theta: Vec<Poly>,
    pub condition: Condition,
    /// deg_w(f).
    pub image: Poly,
    /// deg_w(g). `None` if nothing is known of it.
    pub preimage: Option<Poly>,
    certain: bool,
    has_sample: OnceCell<bool>,
}

/// The value of a bound at one degree.
pub struct Supremum<'a> {
    pub value: Degree,
    evidence: Evidence<'a>,
}

/// What shows that a value is not too large.
enum Evidence<'a> {
    NotNeeded,
    Point(&'a Instances, Point),
    Missing,
}

/// A rule, the sets that hold a heaviest term of its Q, and where it applies besides.
type Analysis = (Name, Vec<Terms>, Condition);

impl AnySystem {
    /// The instances of the rules, or else the kernel elements.
    pub(super) fn instances(&self, weights: &[Rational], of_kernel: bool) -> Vec<Instances> {
        let field = self.operator().field();
        let of_entries = |system: &DeclaredSystem, theory: &Theory, entries: &[Entry]| {
            let analysis = WeightAnalysis::new(system, theory);
            let heaviest = |entry: &Entry| match analysis.heaviest_terms_of_q(entry, weights) {
                Some(terms) => (entry.name.clone(), terms.clone(), left_out(field, entry, &terms)),
                None => (entry.name.clone(), Vec::new(), entry.condition().clone()),
            };
            entries.iter().filter(|entry| entry.is_kernel == of_kernel).map(heaviest).collect::<Vec<_>>()
        };
        let of_pattern = |name: Name, q: &Pattern, condition: &Condition| {
            (name, heaviest_terms(field, q, condition, weights), Condition::FALSE)
        };
        let analyses: Vec<Analysis> = match self {
            AnySystem::Declared(system, theory) => of_entries(system, theory, &system.entries),
            AnySystem::Finite(system) if of_kernel => {
                let own = system
                    .kernel()
                    .iter()
                    .map(|kernel| of_pattern("kernel".into(), &kernel.q, &kernel.condition));
                let kept =
                    KeptKernel::of(system).map(|kept| of_entries(&kept.system, &kept.theory, &kept.entries));
                own.chain(kept.into_iter().flatten()).collect()
            }
            AnySystem::Finite(system) => system
                .rules()
                .iter()
                .map(|rule| of_pattern(rule.name().clone(), rule.q(), rule.condition()))
                .collect(),
        };
        let mut sets = Vec::new();
        for (rule, terms, rest) in analyses {
            let set = |condition, theta: Vec<Poly>, exponents: Option<Vec<Poly>>, certain| {
                let image = affine::dot(weights, &theta);
                Instances {
                    system: self.clone(),
                    rule: rule.clone(),
                    weights: weights.to_vec(),
                    preimage: exponents.map(|exponents| &image + affine::dot(weights, &exponents)),
                    image,
                    theta,
                    condition,
                    certain,
                    has_sample: OnceCell::new(),
                }
            };
            sets.extend(
                terms
                    .into_iter()
                    .map(|terms| set(terms.condition, terms.theta, Some(terms.exponents), terms.certain)),
            );
            if !rest.is_false() {
                sets.push(set(rest, field.thetas().map(Poly::variable).collect(), None, false));
            }
        }
        sets
    }
}

/// Where a rule applies outside all the sets: nowhere, if the solver confirms that. It cannot be asked about
/// sets that have variables of their own, or about a kernel entry, whose element may be zero.
fn left_out(field: &Field, entry: &Entry, sets: &[Terms]) -> Condition {
    let inside = Condition::any(sets.iter().map(|set| {
        let is_theta = field
            .thetas()
            .zip(&set.theta)
            .map(|(var, theta)| Condition::zero(&(Poly::variable(var) - theta)));
        set.condition.and(&Condition::all(is_theta))
    }));
    let is_of_entry = |var: &usize| field.thetas().contains(var) || entry.index_variables().contains(var);
    let can_ask = !entry.is_kernel && inside.variables().iter().all(is_of_entry);
    Some(entry.condition().and(&!inside))
        .filter(|rest| can_ask && !has_no_point(rest))
        .unwrap_or(Condition::FALSE)
}

/// The terms of Q from the heaviest down, until one is there in every instance.
fn heaviest_terms(field: &Field, q: &Pattern, condition: &Condition, weights: &[Rational]) -> Vec<Terms> {
    let facts = field.naturals().with(condition);
    let (q, applies) = (q.map(Compact::to_poly), facts.condition());
    let mut terms: Vec<_> = q.terms().iter().collect();
    terms.arrange_by_key(|(monomial, coefficient)| {
        (-monomial.weighted_degree(weights), coefficient.total_degree())
    });
    let mut sets = Vec::new();
    for (monomial, coefficient) in terms {
        // To take a term for present errs upward, so the simplifier may say that. To take it for absent does not.
        let present =
            if facts.keeps_from_zero(coefficient) { Condition::TRUE } else { !field.vanishes(coefficient) };
        let is_always_there = facts.imply(&present);
        sets.push(Terms {
            condition: if is_always_there { applies.clone() } else { applies.and(&present) },
            theta: field.thetas().map(Poly::variable).collect(),
            exponents: monomial.to_point(field.generator_count()).into_iter().map(Poly::constant).collect(),
            certain: true,
        });
        if is_always_there {
            break;
        }
    }
    sets
}

impl Instances {
    pub fn is_certain(&self) -> bool {
        self.certain
    }

    pub fn polynomials(&self) -> impl Iterator<Item = &Poly> {
        let forms = self.condition.atoms().into_iter().map(|atom| &atom.form);
        forms.chain(&self.theta).chain(&self.preimage)
    }

    fn theta_at(&self, point: &[Rational]) -> Vec<Rational> {
        self.theta.iter().map(|theta| theta.at(point)).collect()
    }

    /// Whether the evaluated instance at a point is as good as the set says. `None` if it is too large.
    fn evaluates_at(&self, point: &[Rational], effort: u64) -> Option<bool> {
        let measured = budget::attempt(effort, || {
            measure(&self.system, &self.rule, &self.theta_at(point), point, &self.weights)
        })?;
        Some(measured.zip(self.preimage.as_ref()).is_some_and(|(degrees, preimage)| {
            degrees.image <= Degree::Finite(self.image.at(point))
                && degrees.preimage >= Degree::Finite(preimage.at(point))
        }))
    }

    /// Whether a small instance has been evaluated and fits, or there is none at all.
    pub fn has_sample(&self) -> bool {
        *self.has_sample.get_or_init(|| match search(&self.condition, &self.condition.variables()).point() {
            Some(point) => self.evaluates_at(&point, SAMPLE_EFFORT) == Some(true),
            None => has_no_point(&self.condition),
        })
    }

    /// Whether the instance at a point of a certain set has its degrees. A small one stands for a member of a
    /// family that is too large to evaluate.
    pub fn has_instance_at(&self, point: &[Rational]) -> bool {
        self.condition.holds(point)
            && self.evaluates_at(point, WITNESS_EFFORT).unwrap_or_else(|| self.has_sample())
    }

    fn optimum(
        &self,
        within: &Condition,
        objective: Option<Poly>,
        ceiling: Option<Rational>,
        optimize: Optimizer,
    ) -> Supremum<'_> {
        let Optimum { value, point } = optimize(
            &self.condition.and(within),
            objective.as_ref().unwrap_or(&Poly::zero()),
            ceiling.as_ref(),
        );
        match point.filter(|_| self.certain) {
            _ if value == Degree::MinusInfinity => Supremum::exactly(value),
            _ if objective.is_none() => Supremum { value: Degree::Infinity, evidence: Evidence::Missing },
            Some(point) => Supremum { value, evidence: Evidence::Point(self, point) },
            None => Supremum { value, evidence: Evidence::Missing },
        }
    }

    fn offset(&self) -> Option<Poly> {
        Some(self.preimage.as_ref()? - &self.image)
    }

    /// sup deg_w(Q).
    pub fn largest_offset(&self) -> Degree {
        self.optimum(&Condition::TRUE, self.offset(), None, maximize).value
    }
}

/// sup { deg_w(g) | deg_w(f) ≤ x }.
pub fn supremum<'a>(sets: &'a [Instances], x: &Degree, optimize: Optimizer) -> Supremum<'a> {
    let of_set = |set: &'a Instances| {
        let within = match x {
            Degree::Finite(x) => Condition::nonnegative(&(Poly::constant(x.clone()) - &set.image)),
            infinite => Condition::truth(*infinite == Degree::Infinity),
        };
        let ceiling = x
            .finite()
            .zip(set.offset().and_then(|offset| offset.as_constant()))
            .map(|(x, offset)| x + offset);
        set.optimum(&within, set.preimage.clone(), ceiling, optimize)
    };
    let best =
        sets.iter().rev().map(of_set).max_by_key(|supremum| (supremum.value.clone(), supremum.has_witness()));
    best.unwrap_or(Supremum::exactly(Degree::MinusInfinity))
}

impl Supremum<'_> {
    /// For a value that claims no instance.
    pub(super) fn exactly(value: Degree) -> Self {
        Supremum { value, evidence: Evidence::NotNeeded }
    }

    /// Like [`Supremum::is_exact`], but no instance is evaluated.
    pub(super) fn has_witness(&self) -> bool {
        !matches!(self.evidence, Evidence::Missing)
    }

    /// False where something could not be confirmed, and the value errs upward.
    pub fn is_exact(&self) -> bool {
        match &self.evidence {
            Evidence::NotNeeded => true,
            Evidence::Point(set, point) => set.has_instance_at(point),
            Evidence::Missing => false,
        }
    }

    /// An instance whose preimage has this degree.
    pub fn instance(&self) -> Result<Option<Instance>, Box<Fault>> {
        let (Evidence::Point(set, point), Degree::Finite(_)) = (&self.evidence, &self.value) else {
            return Ok(None);
        };
        let Some(monomial) = Monomial::from_point(&set.theta_at(point)) else { return Ok(None) };
        Ok(set.system.instance_of(&set.rule, &monomial)?.filter(|instance| {
            Degree::of(&instance.preimage, &set.weights) == self.value
                && Degree::of(&instance.image, &set.weights) <= Degree::Finite(set.image.at(point))
        }))
    }
}

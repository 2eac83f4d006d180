//! Looking for witnesses by plain evaluation. This can refute a claim, and never proves one.

use std::ops::Range;

use super::search::{State, bridge, shapes};
use crate::algebra::combinatorics::small_vectors;
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Var};
use crate::budget;
use crate::family::{DeclaredSystem, Entry, Evaluator, Fault, Lemma, Site};
use crate::logic::{Condition, Existence, Facts};
use crate::notation::{Names, listed};
use crate::reduction::{Element, Reducer, reduce};
use crate::sorting::Arrange;

/// The work for one image, or for all the values of a lemma that are tried. The instances of an entry get four times that.
const EFFORT: u64 = 2_000_000;

/// Points near the corner of a condition, for the given variables.
fn small_points(condition: &Condition, vars: Vec<Var>, tries: usize) -> impl Iterator<Item = Vec<Rational>> {
    let facts = Facts::default().with(condition);
    let size = vars.iter().max().map_or(0, |last| last + 1);
    let free: Vec<Var> =
        vars.into_iter().filter(|var| facts.solved().iter().all(|(solved, _)| solved != var)).collect();
    let points = small_vectors(free.len()).take(tries).map(move |steps| {
        let mut point = vec![Rational::ZERO; size];
        for (&var, step) in free.iter().zip(steps) {
            point[var] = facts.lower_bound(var).unwrap_or(&Rational::ZERO) + Rational::from(step);
        }
        for (var, value) in facts.solved() {
            point[*var] = value.at(&point);
        }
        point
    });
    points.filter(|point| condition.holds(point))
}

/// The smallest sites of an entry, at most `count` of them.
pub fn small_sites(system: &DeclaredSystem, entry: &Entry, count: usize) -> Vec<Site> {
    let (field, condition) = (system.field(), entry.condition());
    let near = small_points(condition, field.thetas().chain(entry.index_variables()).collect(), 20 * count)
        .take(count);
    let mut points: Vec<_> = near.collect();
    if points.is_empty() {
        points.extend(Facts::default().find(condition).point());
    }
    points.iter().filter_map(|point| entry.site_at(field, point)).collect()
}

/// The values of some variables at a few points of a case that was left open: first where its conclusion
/// fails, if arithmetic can tell.
pub fn points_of(state: &State, vars: Range<Var>) -> Vec<Vec<Rational>> {
    let values: Vec<Poly> = vars.map(|var| state.region.normalize(&Poly::variable(var))).collect();
    let fails = bridge::condition(&state.resolved(&shapes::sequent(state.goal()).1)).map(|holds| !holds);
    let conditions = fails.into_iter().chain([Condition::TRUE]).map(|also| state.condition().and(&also));
    conditions.flat_map(|condition| values_within(&condition, &values)).collect()
}

fn values_within(condition: &Condition, values: &[Poly]) -> Vec<Vec<Rational>> {
    let mut involved: Vec<Var> =
        values.iter().flat_map(Poly::variables).chain(condition.variables()).collect();
    involved.arrange();
    involved.dedup();
    let from_solver = Facts::default().find(condition).point();
    let points = small_points(condition, involved, 400).take(10).chain(from_solver);
    points.map(|point| values.iter().map(|value| value.at(&point)).collect()).collect()
}

/// The first instance that is wrong, and how many were found right before it.
pub fn first_fault(system: &DeclaredSystem, entry: &Entry, sites: &[Site]) -> (Option<Box<Fault>>, usize) {
    let mut right = 0;
    let wrong = |site| system.instantiate(entry, site).inspect(|_| right += 1).err();
    (budget::attempt(4 * EFFORT, || sites.iter().find_map(wrong)).flatten(), right)
}

/// Small integer values for the variables of a lemma: 0, 1, −1, 2, ….
pub fn small_values(lemma: &Lemma, count: usize) -> impl Iterator<Item = Vec<Rational>> {
    let signed = |code: i64| Rational::from(if code % 2 == 1 { (code + 1) / 2 } else { -code / 2 });
    small_vectors(lemma.variables.len()).take(count).map(move |codes| codes.into_iter().map(signed).collect())
}

/// Values at which a lemma is false or undefined, in words.
pub fn counterexample(
    evaluator: &Evaluator,
    lemma: &Lemma,
    mut values: impl Iterator<Item = Vec<Rational>>,
) -> Option<String> {
    let is_wrong = |values: Vec<Rational>| {
        let mut locals: Vec<Fraction> = values.iter().cloned().map(Fraction::from).collect();
        match evaluator.value(&lemma.claim, &Monomial::ONE, &mut locals) {
            Ok(truth) if truth.is_one() => None,
            Ok(_) => Some((values, "is false".to_owned())),
            Err(undefined) => Some((values, format!("is undefined ({})", undefined.reason))),
        }
    };
    let (values, outcome) = budget::attempt(EFFORT, || values.find_map(is_wrong))??;
    let place = listed(lemma.variables.iter().zip(values).map(|(name, value)| format!("{name} = {value}")));
    Some(format!("lemma {} {outcome}{}{place}", lemma.name, if place.is_empty() { "" } else { " at " }))
}

/// Looks for a θ at which both entries apply: for one and the same entry, with different indices.
pub fn find_overlap(first: &Entry, second: &Entry) -> Existence {
    let moved = |var: Var| {
        Poly::variable(var + if second.index_variables().contains(&var) { first.indices.len() } else { 0 })
    };
    let mut both = first.condition().and(&second.condition().map(&|poly| poly.compose(moved)));
    if std::ptr::eq(first, second) {
        let same = first.index_variables().map(|var| Condition::zero(&(Poly::variable(var) - moved(var))));
        both = both.and(&!Condition::all(same));
    }
    Facts::default().with(first.condition()).find(&both)
}

/// What reducing the image of a monomial shows.
pub enum Probe {
    /// The system is not complete, and this says why.
    Witness(String),
    Kernel(Element),
    Nothing,
}

pub fn probe(system: &DeclaredSystem, monomial: &Monomial) -> Probe {
    let (field, operator) = (system.field(), system.operator());
    let reduced = budget::attempt(EFFORT, || reduce(system, &operator.image(monomial)));
    let Some(reduction) = reduced.and_then(Result::ok).filter(|reduction| !reduction.stopped) else {
        return Probe::Nothing;
    };
    let preimage = Element::monomial(monomial.clone()) - reduction.preimage;
    match system.order().leading(&reduction.remainder) {
        Some((lead, _)) => Probe::Witness(format!(
            "no rule reduces {}, though it leads L({}) = {}",
            field.monomial(lead),
            field.element_formula(&preimage),
            field.element_formula(&reduction.remainder)
        )),
        None if preimage.is_zero() => Probe::Nothing,
        None => Probe::Kernel(preimage),
    }
}

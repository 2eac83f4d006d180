//! From the shape of a system to its declarations.

use super::array::Array;
use super::edge::Edge;
use super::generic::Generic;
use super::lemmas::Lemmas;
use super::pieces::{Piece, Shape};
use super::preimage::Preimages;
use super::survey::{Course, Survey};
use super::symbols::{monomial_at, shifted};
use super::{Request, closed, collision, zeros};
use crate::algebra::{Fraction, Monomial, Poly, Ring};
use crate::family::{Draft, RuleView};
use crate::notation::{Formula, Name, Names, Operation, Relation, listed};
use crate::sorting::Arrange;

/// A system that the samples suggest.
#[derive(Clone, Default)]
pub struct Plan {
    pub draft: Draft,
    /// What the samples show, and no entry was written for.
    pub gaps: Vec<String>,
    /// The thousandths of the samples that the gaps hold.
    pub share_missed: usize,
    /// The entries for which the samples suggest no proof, and why.
    pub doubts: Vec<String>,
    pub has_closed_forms: bool,
}

/// How to write the coefficients of a preimage that have a closed form.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Closed,
    Recursive,
}

struct Planner<'a> {
    request: &'a Request<'a>,
    generic: &'a Generic,
    survey: &'a Survey,
    shape: &'a Shape,
    style: Style,
    arrays: Vec<(Array, Name)>,
    plan: Plan,
}

impl Plan {
    pub fn new(
        request: &Request<'_>,
        generic: &Generic,
        survey: &Survey,
        shape: &Shape,
        style: Style,
    ) -> Plan {
        let (arrays, plan) = Default::default();
        let mut planner = Planner { request, generic, survey, shape, style, arrays, plan };
        planner.plan.draft.entries.push(generic.rule());
        shape.pieces.iter().for_each(|piece| planner.add(piece));
        if !shape.strays.is_empty() {
            planner.plan.share_missed += 1000 * shape.strays.len() / survey.samples.len();
            let examples = planner.examples(shape.strays.iter().copied());
            planner.plan.gaps.push(format!(
                "no pattern that goes on fits {} of the images; {examples}",
                shape.strays.len()
            ));
        } else if !shape.is_confirmed {
            planner.plan.gaps.push(format!(
                "the patterns do not account for all monomials beyond degree {}",
                survey.degree - 2
            ));
        }
        planner.plan.draft.entries.arrange_by_key(|entry| entry.name.is_empty());
        planner.plan
    }

    /// What is left when a larger instance has refuted the plan, in these entries or elsewhere.
    pub fn without(&self, false_entries: &[usize]) -> Plan {
        let mut draft = self.draft.clone();
        for &number in false_entries.iter().rev() {
            let name = draft.entries.remove(number).name;
            let kernels_before = draft.entries[..number].iter().filter(|it| it.name.is_empty()).count();
            let name = if name.is_empty() { kernel_name(kernels_before) } else { name.to_string() };
            draft.lemmas.retain(|lemma| !lemma.name.starts_with(&format!("{name}_")));
        }
        let gap = "a pattern that fits the small monomials fails for larger ones".to_owned();
        Plan { draft, gaps: vec![gap], ..Plan::default() }
    }
}

/// Kernel entries have no names, but their lemmas need one to start with.
fn kernel_name(earlier: usize) -> String {
    format!("kernel{}", earlier + 1)
}

impl Planner<'_> {
    fn add(&mut self, piece: &Piece) {
        let (generic, symbols) = (self.generic, &self.shape.symbols);
        let (field, count) = (generic.field(), generic.field().generator_count());
        let theta = piece.lead.as_ref().map(|lead| shifted(lead, &generic.shift, &Poly::one()));
        let alike =
            self.plan.draft.entries.iter().filter(|entry| entry.name.is_empty() == theta.is_none()).count();
        let name = match (&theta, piece.indices.is_empty()) {
            (None, _) => kernel_name(alike),
            (_, true) => format!("r{alike}"),
            (_, false) => format!("f{alike}"),
        };
        let over = theta.clone().unwrap_or_else(|| vec![Poly::zero(); count]);
        let q = match piece.indices.is_empty() {
            true => monomial_at(&over, &[]).map(|over| self.single(piece, &over)),
            false => self.family(piece, &name, &over),
        };
        let Some(q) = q else {
            let examples = self.examples(piece.samples.iter().map(|(number, _)| *number));
            self.plan.share_missed += 1000 * piece.samples.len() / self.survey.samples.len();
            let seeds = match piece.condition.conjuncts() {
                [] => symbols.powers(&piece.seed).to_string(),
                _ => format!("{} with {}", symbols.powers(&piece.seed), symbols.condition(&piece.condition)),
            };
            let what = match piece.course {
                Course::Collision | Course::Tangle => "need those of several other monomials to be reduced",
                Course::Plain | Course::Cancellation => "fit no recursion",
            };
            return self.plan.gaps.push(format!("the images of {seeds} {what}; {examples}"));
        };
        let exponents = theta.iter().flatten().zip(field.thetas());
        let equations =
            exponents.map(|(value, var)| field.variable(var).compared(Relation::Equal, symbols.poly(value)));
        let mut parts: Vec<Formula> =
            equations.chain(piece.condition.conjuncts().iter().map(|it| symbols.condition(it))).collect();
        let when =
            if parts.len() > 1 { Some(Formula::operation(Operation::And, parts)) } else { parts.pop() };
        let name = if theta.is_some() { name.into() } else { Name::default() };
        self.plan.draft.entries.push(RuleView {
            name,
            indices: symbols.names(&piece.indices),
            when,
            p: None,
            q,
        });
    }

    fn single(&self, piece: &Piece, over: &Monomial) -> Formula {
        let preimage = self.survey.preimage(self.generic, piece.samples[0].0).shifted(&over.inverse());
        self.generic.field().laurent_formula(&preimage, &self.generic.order, Fraction::clone)
    }

    /// The preimages of a piece over a monomial, with the definitions and lemmas that they need.
    fn family(&mut self, piece: &Piece, name: &str, over: &[Poly]) -> Option<Formula> {
        let Planner { generic, survey, shape, .. } = *self;
        if piece.course == Course::Collision {
            let q =
                collision::combination((generic, survey, shape), piece, over, |it| self.name_of(it, "q"))?;
            self.doubt(format!(
                "family {name} comes from a critical pair, and its coefficients are differences"
            ));
            return Some(q);
        }
        let powers = piece.lead.is_none().then(|| closed::powers(generic, survey, shape, piece)).flatten();
        let whole =
            (piece.course != Course::Tangle).then(|| Preimages::new(generic, survey, shape, piece)).flatten();
        let provable =
            powers.as_ref().filter(|(_, is_provable)| *is_provable).map(|(formula, _)| formula.clone());
        let closed = provable.or_else(|| closed::hypergeometric(whole.as_ref()?, over));
        if closed.is_some() && (self.style == Style::Closed || whole.is_none()) {
            self.plan.has_closed_forms = true;
            return closed;
        }
        match (whole, powers) {
            (Some(whole), _) if whole.array.coordinates.is_empty() => {
                Some(whole.sum(Formula::integer(1), &[], over))
            }
            (Some(whole), powers) if powers.is_none() || !whole.has_cancellations() => {
                let array = self.name_of(&whole.array, "q");
                if let Err(doubt) = self.add_lemmas(&whole, name, &array) {
                    self.doubt(format!("in the images of {}, {doubt}", shape.symbols.powers(&piece.seed)));
                }
                Some(whole.formula(&array, over))
            }
            (_, powers) => powers.map(|(formula, _)| formula).inspect(|formula| {
                self.doubt(format!(
                    "the terms of {formula} meet, and the checker cannot take its coefficients"
                ));
            }),
        }
    }

    fn doubt(&mut self, doubt: String) {
        if !self.plan.doubts.contains(&doubt) {
            self.plan.doubts.push(doubt);
        }
    }

    /// Adds as many as the samples suggest. Fails with the reason if those are not enough.
    fn add_lemmas(&mut self, whole: &Preimages<'_>, family: &str, array: &Name) -> Result<(), &'static str> {
        const CANCELS: &str = "terms cancel for a reason that was not found";
        let targets = whole
            .piece
            .lead
            .iter()
            .map(|lead| (lead, family.to_owned(), "the leading coefficient has terms of both signs"));
        let cancellations =
            whole.piece.landmarks.iter().map(|position| (position, format!("{family}_above"), CANCELS));
        let (mut edges, mut verdict) = (Vec::new(), Ok(()));
        for (target, family, doubt) in targets.chain(cancellations) {
            let lemmas = Lemmas { whole, family: &family, array };
            let edge = Edge::find(whole, target);
            match edge.as_ref().and_then(|edge| lemmas.about(edge, |array| self.name_of(array, "e"))) {
                Some(lemmas) => self.plan.draft.lemmas.extend(lemmas),
                None => verdict = Err(doubt),
            }
            edges.extend(edge);
        }
        let is_explained = whole.piece.course == Course::Cancellation || !whole.has_cancellations();
        let zeros = is_explained.then(|| zeros::needed(whole, &edges)).flatten().ok_or(CANCELS)?;
        // The others may need it, and it needs none.
        self.plan.draft.lemmas.splice(..0, Lemmas { whole, family, array }.zero(&zeros));
        verdict
    }

    /// The name of the definition of an array. Equal arrays share one.
    fn name_of(&mut self, array: &Array, stem: &str) -> Name {
        if let Some((_, name)) = self.arrays.iter().find(|(known, _)| known == array) {
            return name.clone();
        }
        let is_free = |name: &Name| {
            !(self.request.is_taken)(name)
                && self.generic.field().variable_named(name).is_none()
                && self.arrays.iter().all(|(_, known)| known != name)
        };
        let name = (1..).map(|number| format!("{stem}{number}").into()).find(is_free).unwrap_or_default();
        self.plan.draft.definitions.push(array.definition(&name, &self.shape.symbols));
        self.arrays.push((array.clone(), name.clone()));
        name
    }

    /// What becomes of some samples, in words. Small ones alone would seem to follow a pattern.
    fn examples(&self, numbers: impl Iterator<Item = usize>) -> String {
        const SHOWN: usize = 3;
        let (field, mut numbers) = (self.generic.field(), numbers.collect::<Vec<_>>());
        numbers.arrange_by_key(|&number| self.survey.samples[number].seed.degree());
        let example = |&number: &usize| {
            let sample = &self.survey.samples[number];
            let lead = sample.lead.as_ref().map(|lead| field.monomial(&lead.times(&self.generic.shift)));
            let outcome = lead.map_or("is 0".to_owned(), |lead| format!("leads with {lead}"));
            format!("L({}) {outcome}", field.monomial(&sample.seed))
        };
        let spread = numbers.iter().step_by(numbers.len().div_ceil(SHOWN).max(1));
        format!("reduced modulo a prime, {}", listed(spread.map(example)))
    }
}

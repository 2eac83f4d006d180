//! From the shape of a system to its declarations.

use super::array::{Array, power_formula};
use super::edge::Edge;
use super::generic::Generic;
use super::lemmas::Lemmas;
use super::pieces::{Piece, Shape};
use super::preimage::Preimages;
use super::survey::Survey;
use super::symbols::{monomial_at, shifted, variables};
use super::{Request, closed, zeros};
use crate::algebra::{Fraction, Monomial, Poly, Ring};
use crate::family::{Draft, RuleView};
use crate::notation::{Formula, Name, Names, Operation, Relation};

/// A system that the samples suggest.
#[derive(Default)]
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
            planner
                .plan
                .gaps
                .push(format!("no pattern fits {} of the images: {examples}", shape.strays.len()));
        } else if !shape.is_confirmed {
            planner.plan.gaps.push(format!(
                "the patterns do not account for all monomials beyond degree {}",
                survey.degree - 2
            ));
        }
        planner.plan.draft.entries.sort_by_key(|entry| entry.name.is_empty());
        planner.plan
    }
}

impl Planner<'_> {
    fn add(&mut self, piece: &Piece) {
        let (generic, symbols) = (self.generic, &self.shape.symbols);
        let (field, count) = (generic.field(), generic.field().generator_count());
        let theta = piece.lead.as_ref().map(|lead| shifted(lead, &generic.shift, &Poly::one()));
        let rules = self.plan.draft.entries.iter().filter(|entry| !entry.name.is_empty()).count();
        let name = format!("{}{rules}", if piece.indices.is_empty() { "r" } else { "f" });
        let over = theta.clone().unwrap_or_else(|| vec![Poly::zero(); count]);
        let q = match piece.indices.is_empty() {
            true => monomial_at(&over, &[]).map(|over| self.single(piece, &over)),
            false => self.family(piece, &name, &over),
        };
        let Some(q) = q else {
            let examples = self.examples(piece.samples.iter().map(|(number, _)| *number));
            self.plan.share_missed += 1000 * piece.samples.len() / self.survey.samples.len();
            let seeds = symbols.powers(&piece.seed);
            let what =
                if piece.collides { "collide with those of other monomials" } else { "fit no recursion" };
            return self.plan.gaps.push(format!("the images of {seeds} {what}: {examples}"));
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
        let powers = piece.lead.is_none().then(|| closed::powers(generic, survey, shape, piece)).flatten();
        let whole = (!piece.collides).then(|| Preimages::new(generic, survey, shape, piece)).flatten();
        let is_provable = |(_, is_provable): &&(Formula, bool)| *is_provable;
        let closed = powers.as_ref().filter(is_provable).map(|(formula, _)| formula.clone());
        let closed = closed.or_else(|| closed::hypergeometric(whole.as_ref()?, over));
        if closed.is_some() && (self.style == Style::Closed || whole.is_none()) {
            self.plan.has_closed_forms = true;
            return closed;
        }
        let edge = whole.as_ref().zip(piece.lead.as_ref()).and_then(|(whole, lead)| Edge::find(whole, lead));
        let zeros = whole.as_ref().and_then(|whole| zeros::needed(whole, edge.as_ref()));
        if let (Some((formula, _)), None) = (powers, &zeros) {
            self.plan
                .doubts
                .push(format!("the terms of {formula} meet, and the checker cannot take its coefficients"));
            return Some(formula);
        }
        let whole = whole?;
        if whole.array.coordinates.is_empty() {
            return Some(whole.sum(Formula::integer(1), &[], over));
        }

        let array = self.name_of(&whole.array, "q");
        let title = if piece.lead.is_some() {
            name.to_owned()
        } else {
            format!("kernel{}", self.plan.draft.entries.len())
        };
        let lemmas = Lemmas { whole: &whole, family: &title, array: &array };
        let about_lead = edge.and_then(|edge| lemmas.lead(&edge, |array| self.name_of(array, "e")));
        let subject = shape.symbols.powers(&piece.seed);
        if zeros.is_none() {
            self.plan
                .doubts
                .push(format!("terms cancel in the images of {subject}, for a reason that was not found"));
        } else if piece.lead.is_some() && about_lead.is_none() {
            self.plan
                .doubts
                .push(format!("the leading coefficient of family {name} is a sum of terms of both signs"));
        }
        self.plan.draft.lemmas.extend(
            lemmas.zero(&zeros.unwrap_or_default()).into_iter().chain(about_lead.into_iter().flatten()),
        );

        let own = variables(&whole.array.coordinates);
        let units = power_formula(&shape.symbols, whole.array.units.iter().cloned().zip(own.clone()));
        let entry = shape.symbols.call(&array, &[piece.parameters.clone(), own].concat());
        Some(whole.sum(units * entry, &whole.limits, over))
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

    /// What becomes of the smallest of some samples, in words.
    fn examples(&self, numbers: impl Iterator<Item = usize>) -> String {
        const SHOWN: usize = 3;
        let (field, mut numbers) = (self.generic.field(), numbers.collect::<Vec<_>>());
        numbers.sort_by_key(|&number| self.survey.samples[number].seed.degree());
        let example = |&number: &usize| {
            let sample = &self.survey.samples[number];
            let lead = sample.lead.as_ref().map(|lead| field.monomial(&lead.times(&self.generic.shift)));
            let outcome = lead.map_or("reduces to 0".to_owned(), |lead| format!("leads with {lead}"));
            format!("L({}) {outcome}", field.monomial(&sample.seed))
        };
        crate::notation::listed(numbers.iter().take(SHOWN).map(example))
    }
}

//! What to try under which order, from the cheapest, and the best system so far.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::generic::Generic;
use super::pieces::Shape;
use super::plan::{Plan, Style};
use super::survey::Survey;
use super::{Discovery, Request, orders};
use crate::algebra::Order;
use crate::budget;
use crate::family::{DeclaredSystem, Definitions, Draft, RuleView};
use crate::proof::{self, Obligation, Report, Theory, Verdict};
use crate::reduction::{Method, Standing, System, complete};
use crate::sorting::Arrange;

/// How far a survey goes.
struct Size {
    seeds: usize,
    /// The greatest degree of a seed.
    degree: i64,
    /// The work that it may take with its guesses.
    effort: u64,
}

/// Each order gets a glance.
const GLANCE: Size = Size { seeds: 70, degree: 16, effort: 300_000 };
/// With the number of orders that get each: the best, and for a closer look only those whose pattern is blurred.
const LOOKS: [(Size, usize); 3] = [
    (Size { seeds: 200, degree: 20, effort: 3_000_000 }, 6),
    (Size { seeds: 600, degree: 40, effort: 8_000_000 }, 3),
    (Size { seeds: 1500, degree: 70, effort: 20_000_000 }, 1),
];
const COMPLETION_STEPS: usize = 60;
const COMPLETION_EFFORT: u64 = 1_500_000;
/// The number of orders under which completion is tried.
const MOST_COMPLETIONS: usize = 8;
/// A proof that fails takes far longer than a guess.
const MOST_PROOFS: usize = 4;
/// With more, the samples reach too low a degree to show a pattern.
const MOST_GENERATORS: usize = 6;
const NAME: &str = "S";

/// How far a system is from being proved. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Proved,
    /// A proof was tried, and so many obligations stay open.
    Open(usize),
    /// No proof was tried, and the samples suggest none for so many entries.
    Untried(usize),
    /// The samples were all served, but a larger instance was not.
    Refuted,
    /// So many thousandths of the samples have no entry.
    Partial(usize),
    Unexplored,
}

pub struct Search<'a> {
    request: &'a Request<'a>,
    orders: Vec<Rc<Order>>,
    distance: Distance,
    best: Discovery,
    /// The order and the plan of the best, until its proof has been tried.
    untried: Option<(Rc<Order>, Plan)>,
    completed: Vec<Rc<Order>>,
    proofs: usize,
}

enum Guess {
    Proved,
    /// Its own samples or a larger instance contradict it, so more samples may help.
    Blurred,
    Open,
}

/// The guesses under one order.
struct Look<'a> {
    generic: &'a Generic,
    survey: Survey,
    shape: Shape,
    plan: Plan,
}

impl<'a> Search<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        let (operator, field) = (request.operator, request.operator.field());
        let order = request.order.cloned().unwrap_or_else(|| Rc::new(Order::tower(field.generator_count())));
        let definitions = Rc::new(Definitions::new(field, Vec::new()));
        let empty = DeclaredSystem::new(
            NAME.into(),
            operator.clone(),
            order.clone(),
            definitions.clone(),
            Vec::new(),
            request.span,
        );
        let theory = Theory { definitions, lemmas: Vec::new() };
        let best = Discovery { system: Rc::new(empty), theory, report: None, observations: Vec::new() };
        let (distance, untried, completed, proofs) = (Distance::Unexplored, None, Vec::new(), 0);
        Search { request, orders: vec![order], distance, best, untried, completed, proofs }
    }

    pub fn into_best(self) -> Discovery {
        self.best
    }

    pub fn run(&mut self) {
        let (operator, first) = (self.request.operator, self.orders[0].clone());
        let entries = Vec::from_iter(Generic::new(operator, &first).map(|generic| generic.rule()));
        let start = Plan { draft: Draft { entries, ..Draft::default() }, ..Plan::default() };
        if let Some(generic) = self.declared(&first, &start) {
            self.best = generic;
        }

        let obstacle = match first.descending_variable() {
            Some(_) => Some("families are sought only under a Noetherian order".to_owned()),
            None => (operator.field().generator_count() > MOST_GENERATORS).then(|| {
                format!("families are sought only in fields with up to {MOST_GENERATORS} generators")
            }),
        };
        if obstacle.is_none() && self.request.order.is_none() {
            self.orders = orders::candidates(operator);
        }
        let is_found = obstacle.is_none()
            && self.glance().continue_value().is_none_or(|promising| self.look(&promising));
        if is_found || self.orders.clone().iter().any(|order| self.completes(order)) {
            return;
        }
        if let Some((order, plan)) = self.untried.clone() {
            self.prove(&order, &plan);
        } else if self.distance == Distance::Unexplored {
            let obstacle = obstacle.as_deref().unwrap_or("the images of small monomials took too much work");
            self.best.observations.push(format!("no completion ended, and {obstacle}"));
        }
    }

    /// The generic rules under the orders, from the most promising. Breaks if a completion has ended and is proved.
    fn glance(&mut self) -> ControlFlow<(), Vec<Generic>> {
        let mut seen: Vec<(Generic, Survey)> = Vec::new();
        for (number, order) in self.orders.clone().iter().enumerate() {
            budget::report(|| format!("discovering: order {} of {}", number + 1, self.orders.len()));
            let Some(generic) = Generic::new(self.request.operator, order) else { continue };
            let Size { seeds, degree, effort } = GLANCE;
            let Some(survey) = budget::attempt(effort, || Survey::new(&generic, seeds, degree)) else {
                continue;
            };
            // Orders that give the same leading terms differ only in how much of a preimage they need.
            let twin = seen
                .iter()
                .position(|(other, theirs)| other.shift == generic.shift && theirs.agrees_with(&survey));
            if twin.is_some_and(|twin| seen[twin].1.cost() <= survey.cost()) {
                continue;
            }
            if survey.is_bounded() && self.completes(order) {
                return ControlFlow::Break(());
            }
            match twin {
                Some(twin) => seen[twin] = (generic, survey),
                None => seen.push((generic, survey)),
            }
        }
        seen.arrange_by_key(|(_, survey)| survey.cost());
        ControlFlow::Continue(seen.into_iter().map(|(generic, _)| generic).collect())
    }

    fn completes(&mut self, order: &Rc<Order>) -> bool {
        if self.completed.len() == MOST_COMPLETIONS || self.completed.contains(order) {
            return false;
        }
        self.completed.push(order.clone());
        let (operator, field) = (self.request.operator, self.request.operator.field());
        let draft = budget::attempt(COMPLETION_EFFORT, || {
            let run = complete(&System::basic(operator, order), Method::Refined, COMPLETION_STEPS);
            budget::poll();
            let system = run.ok().map(|run| run.system).filter(|it| it.standing() == Standing::Complete)?;
            let rules =
                system.rules().iter().map(|it| RuleView::of_identity(it.name(), field, order, it.identity()));
            let kernel = system.kernel().iter().map(|kernel| RuleView::of_kernel(field, order, kernel));
            Some(Draft { entries: rules.chain(kernel).collect(), ..Draft::default() })
        });
        draft
            .flatten()
            .is_some_and(|draft| self.prove(order, &Plan { draft, ..Plan::default() }) == Verdict::Proved)
    }

    /// Returns whether a system is proved.
    fn look(&mut self, promising: &[Generic]) -> bool {
        let mut blurred: Vec<&Generic> = promising.iter().collect();
        for (Size { seeds, degree, effort }, most) in LOOKS {
            let (mut looks, mut unsettled) = (Vec::new(), Vec::new());
            for generic in blurred.drain(..).take(most) {
                budget::report(|| format!("discovering: guessing families from {seeds} images"));
                let look = budget::attempt(effort, || {
                    let survey = Survey::new(generic, seeds, degree);
                    let shape = Shape::guess(generic, &survey);
                    let plan = Plan::new(self.request, generic, &survey, &shape, Style::Closed);
                    Look { generic, survey, shape, plan }
                });
                look.iter().for_each(|look| self.offer(distance(&look.plan), &generic.order, &look.plan));
                looks.extend(look);
            }
            looks.arrange_by_key(|Look { plan, .. }| {
                (distance(plan), plan.draft.lemmas.len() + plan.draft.entries.len())
            });
            for look in looks {
                match self.settle(&look) {
                    Guess::Proved => return true,
                    Guess::Blurred => unsettled.push((look.survey.cost().0, look.generic)),
                    Guess::Open => {}
                }
            }
            // Collisions rarely go away on a closer look.
            unsettled.arrange_by_key(|(collisions, _)| *collisions);
            blurred.extend(unsettled.into_iter().map(|(_, generic)| generic));
        }
        false
    }

    fn settle(&mut self, Look { generic, survey, shape, plan }: &Look<'_>) -> Guess {
        if !shape.is_confirmed {
            return Guess::Blurred;
        }
        if distance(plan) != Distance::Untried(0) || self.proofs == MOST_PROOFS {
            return Guess::Open;
        }
        self.proofs += 1;
        let mut verdict = self.prove(&generic.order, plan);
        if verdict == Verdict::Unknown && plan.has_closed_forms {
            let recursive = Plan::new(self.request, generic, survey, shape, Style::Recursive);
            verdict = self.prove(&generic.order, &recursive);
        }
        match verdict {
            Verdict::Proved => Guess::Proved,
            Verdict::Refuted => Guess::Blurred,
            Verdict::Unknown => Guess::Open,
        }
    }

    fn prove(&mut self, order: &Rc<Order>, plan: &Plan) -> Verdict {
        let Some((discovery, report)) = self.attempt_proof(order, plan) else { return Verdict::Unknown };
        if self.untried.take_if(|(theirs, _)| theirs == order).is_some() {
            self.distance = Distance::Unexplored;
        }
        let verdict = report.verdict();
        match verdict {
            Verdict::Proved => self.keep(Distance::Proved, discovery),
            Verdict::Unknown => self
                .keep(Distance::Open(report.failures.len()), Discovery { report: Some(report), ..discovery }),
            Verdict::Refuted => self.offer(Distance::Refuted, order, &plan.without(&report.false_entries)),
        }
        verdict
    }

    /// The system and its report. A lemma that nothing uses is clutter if it is proved, and in the way if it is not.
    fn attempt_proof(&self, order: &Rc<Order>, plan: &Plan) -> Option<(Discovery, Report)> {
        let attempt = |plan: &Plan| {
            let discovery = self.declared(order, plan)?;
            let report = proof::prove(&discovery.system, &discovery.theory, true).ok()?;
            Some((discovery, report))
        };
        let (discovery, report) = attempt(plan)?;
        let used = report.lemmas_used();
        if used.len() == plan.draft.lemmas.len()
            || report.failures.iter().any(|it| it.obligation != Obligation::Lemma)
        {
            return Some((discovery, report));
        }
        let lemmas = used.into_iter().map(|number| plan.draft.lemmas[number].clone()).collect();
        let tidy = attempt(&Plan { draft: Draft { lemmas, ..plan.draft.clone() }, ..Plan::default() });
        tidy.filter(|(_, it)| it.verdict() == Verdict::Proved).or(Some((discovery, report)))
    }

    fn offer(&mut self, distance: Distance, order: &Rc<Order>, plan: &Plan) {
        if distance < self.distance
            && let Some(discovery) = self.declared(order, plan)
        {
            self.keep(distance, discovery);
            let is_untried = matches!(distance, Distance::Untried(_));
            self.untried = is_untried.then(|| (order.clone(), plan.clone()));
        }
    }

    fn keep(&mut self, distance: Distance, discovery: Discovery) {
        if distance < self.distance {
            (self.distance, self.best, self.untried) = (distance, discovery, None);
        }
    }

    fn declared(&self, order: &Rc<Order>, plan: &Plan) -> Option<Discovery> {
        let (system, lemmas) =
            plan.draft.declared(&NAME.into(), self.request.operator, order, self.request.span)?;
        let theory = Theory { definitions: system.definitions().clone(), lemmas };
        let observations = [&plan.gaps[..], &plan.doubts].concat();
        Some(Discovery { system: Rc::new(system), theory, report: None, observations })
    }
}

fn distance(plan: &Plan) -> Distance {
    if plan.gaps.is_empty() {
        Distance::Untried(plan.doubts.len())
    } else {
        Distance::Partial(plan.share_missed)
    }
}

//! One integrand in its tower: the search for an antiderivative, and writing out what it finds.

use std::rc::Rc;

use super::ansatz::Ansatz;
use crate::algebra::univariate;
use crate::algebra::{Fraction, Monomial, Ring, Var};
use crate::budget;
use crate::integrate::check::{self, Caveats, Rejection};
use crate::integrate::extend::{self, Antiderivative, Candidate};
use crate::integrate::tower::poles::{self, Pole};
use crate::integrate::tower::{Built, Hints, Reading, Tower, Trouble};
use crate::integrate::write::{self, Presenter, Split, special_formula};
use crate::integrate::{Context, Steps, prepare};
use crate::notation::{Formula, Names};
use crate::reduction::{Scout, Search, Solution};

/// How much is put into the ansatz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage {
    /// See [`Pole::power_in_v`].
    pub level: u32,
    pub with_specials: bool,
}

impl Stage {
    pub const PLAIN: Stage = Stage { level: 0, with_specials: false };

    pub const fn full(level: u32) -> Stage {
        Stage { level, with_specials: true }
    }
}

/// integrand = antiderivative′ + remainder, checked.
pub struct Answer {
    pub antiderivative: Formula,
    pub remainder: Formula,
    pub steps: Option<Steps>,
    pub caveats: Caveats,
}

pub struct Attempt<'a> {
    pub context: &'a Context<'a>,
    pub integrand: Formula,
    pub tower: Tower<'a>,
    pub f: Fraction,
    /// Each after those in its derivative.
    pub generators: Vec<Var>,
    pub poles: Vec<Pole>,
    /// Hints for another tower, once a solution has shown that this one cannot give the answer.
    pub retry: Option<Hints>,
    /// A constant that a solution divides by, and that is not shown not to be zero.
    pub vanishing: Option<Formula>,
    plain_candidates: Rc<[Candidate]>,
    all_candidates: Option<Rc<[Candidate]>>,
}

impl<'a> Attempt<'a> {
    pub fn new(context: &'a Context<'a>, integrand: &Formula, hints: Hints) -> Built<Self> {
        let (tower, f) =
            Tower::build(context.functions, context.ground, hints, |tower| tower.integrand(integrand))?;
        let generators = tower.closure(&f);
        let poles = poles::find(&tower, &f, &generators);
        let plain_candidates = extend::logarithms(&tower, &f, &poles, false).into();
        Ok(Attempt {
            context,
            integrand: integrand.clone(),
            tower,
            f,
            generators,
            poles,
            retry: None,
            vanishing: None,
            plain_candidates,
            all_candidates: None,
        })
    }

    /// Without a cosine, the field that keeps them is the plain one.
    pub fn reading(&self) -> Reading {
        match self.tower.hints().reading {
            Reading::KeepingCosines if !self.generators.iter().any(|&var| self.tower.is_cosine(var)) => {
                Reading::Plain
            }
            reading => reading,
        }
    }

    pub fn candidates(&mut self, with_specials: bool) -> Rc<[Candidate]> {
        const EFFORT: u64 = 3_000_000;
        if !with_specials {
            return self.plain_candidates.clone();
        }
        let Attempt { tower, f, generators, poles, .. } = self;
        let all = self.all_candidates.get_or_insert_with(|| {
            let specials = budget::attempt(EFFORT, || extend::specials(tower, f, generators, poles));
            extend::logarithms(tower, f, poles, true)
                .into_iter()
                .chain(specials.into_iter().flatten())
                .collect()
        });
        all.clone()
    }

    pub fn ansatz(&mut self, stage: Stage) -> (Ansatz, Rc<[Candidate]>) {
        let candidates = self.candidates(stage.with_specials);
        let degree = self
            .f
            .numerator()
            .highest_powers()
            .lcm(&self.f.top().lowest_powers().inverse())
            .project(&self.generators)
            .degree()
            .min(1 << 20) as u32;
        let powers: Vec<_> =
            self.poles.iter().map(|pole| (pole, pole.power_in_v(&self.tower, stage.level, degree))).collect();
        (Ansatz::new(&self.tower, &self.f, &self.generators, &powers, &candidates), candidates)
    }

    /// Whether roots of constants occur. Their relations do not survive reduction modulo a prime.
    pub fn has_algebraic_constants(&self) -> bool {
        let values = self.generators.iter().filter_map(|&var| self.tower.derivative(var)).chain([&self.f]);
        values
            .flat_map(Fraction::variables)
            .any(|var| self.tower.is_algebraic(var) && !self.tower.is_generator(var))
    }

    /// Looks for a solution within `distance`, doubling up to it. All but the nearest look, and the exact
    /// repetition of what it finds, is bounded by `effort`.
    pub fn search(&mut self, stage: Stage, distance: u32, effort: u64) -> Option<Answer> {
        let (ansatz, candidates) = self.retry.is_none().then(|| self.ansatz(stage))?;
        let problem = &ansatz.problem;
        let reaches_goal = |widen: &mut dyn FnMut(u32) -> bool| {
            let nearest_effort = if stage.level == 0 { u64::MAX } else { effort };
            budget::attempt(nearest_effort, || widen(1)).is_some_and(|found| {
                let further = || (1..=distance.ilog2()).any(|doublings| widen(1 << doublings));
                found || budget::attempt(effort, further) == Some(true)
            })
        };
        let normalize = |value: Fraction| self.tower.normal(value);
        let mut search = match (!self.has_algebraic_constants()).then(|| Scout::new(problem)).flatten() {
            Some(mut scout) => {
                reaches_goal(&mut |distance| scout.widen(distance)).then(|| scout.exact_search(problem))?
            }
            None => {
                let mut search = Search::new(problem.clone(), Some(&normalize));
                reaches_goal(&mut |distance| search.widen(distance)).then_some(search)?
            }
        };
        let solution = Some(search.solution()).filter(|solution| solution.remainder.is_zero())?;
        let rules = self
            .context
            .explain
            .then(|| self.describe_rules(&ansatz, search.rules_used(&solution.particular.u)));
        drop(search);
        self.answer(&ansatz, &candidates, &solution, rules.unwrap_or_default())
    }

    /// What reduction near the integrand takes off it.
    pub fn partial(&mut self, effort: u64) -> Option<Answer> {
        let (ansatz, candidates) = self.ansatz(Stage::PLAIN);
        let normalize = |value| self.tower.normal(value);
        let solution = budget::attempt(effort, || {
            let mut search = Search::new(ansatz.problem.clone(), Some(&normalize));
            search.widen(1);
            search.solution()
        })?;
        budget::attempt(10 * effort, || self.answer(&ansatz, &candidates, &solution, Vec::new()))?
    }

    fn describe_rules(&self, ansatz: &Ansatz, (generic, further): (usize, Vec<Monomial>)) -> Vec<String> {
        let leading = ansatz
            .problem
            .symbol
            .monomials()
            .next()
            .map_or(Monomial::ONE, |lead| lead.embed(&ansatz.generators).inverse());
        let generic =
            format!("{generic} instances of the generic rule, whose Q is {}", self.tower.monomial(&leading));
        let further = further.iter().map(|alpha| {
            format!(
                "a rule from L({}), where the generic rule degenerates",
                self.tower.monomial(&alpha.embed(&ansatz.generators))
            )
        });
        std::iter::once(generic).chain(further).collect()
    }

    pub fn answer(
        &mut self,
        ansatz: &Ansatz,
        candidates: &[Candidate],
        solution: &Solution,
        rules: Vec<String>,
    ) -> Option<Answer> {
        let split = ansatz.split(solution);
        self.checked(&split, candidates, &ansatz.unit, rules)
    }

    /// `None` if the check fails, so that nothing unchecked is ever shown.
    pub fn checked(
        &mut self,
        split: &Split,
        candidates: &[Candidate],
        unit: &Fraction,
        rules: Vec<String>,
    ) -> Option<Answer> {
        let steps = self.context.explain.then(|| self.steps(unit, candidates, rules));
        let known = self.tower.len();
        let forms = loop {
            match write::antiderivatives(&mut self.tower, (&self.integrand, &self.f), split, candidates) {
                // Roots of two indices were needed of one number. The hints now hold the finer index.
                Err(Trouble::Rebuild) if self.tower.forget_from(known) => {}
                Err(Trouble::Rebuild) => {
                    self.retry = Some(self.tower.hints().clone());
                    return None;
                }
                outcome => break outcome.ok()?,
            }
        };
        let remainder = Presenter::new(&self.tower).formula(&self.tower.normal(split.remainder.clone()));
        for antiderivative in forms {
            let formulas = [&self.integrand, &antiderivative, &remainder];
            match check::verify(&mut self.tower, self.context.ground, formulas, &self.f) {
                Ok(caveats) => return Some(Answer { antiderivative, remainder, steps, caveats }),
                Err(Rejection::Mismatch) => {}
                Err(Rejection::Vanishing(divisor)) => {
                    self.retry = prepare::hints_without(&mut self.tower, &divisor);
                    self.vanishing = Some(divisor);
                    break;
                }
            }
        }
        None
    }

    /// The scope of an ansatz with the denominator 1/unit.
    pub fn steps(&mut self, unit: &Fraction, candidates: &[Candidate], rules: Vec<String>) -> Steps {
        let mut added: Vec<Formula> = Vec::new();
        for candidate in candidates {
            added.push(match &candidate.antiderivative {
                Antiderivative::Special(special) => {
                    special_formula(&mut self.tower, &Fraction::one(), special).unwrap_or(Formula::integer(0))
                }
                Antiderivative::Logarithmic(differential, _) => {
                    let argument =
                        self.tower.fraction(&univariate::evaluate(&differential.q, &differential.w));
                    Formula::call("log", [argument])
                }
            });
        }
        added.retain(|formula| !formula.is_zero());
        added.dedup();
        let derivative = |var: Var| {
            self.tower
                .derivative(var)
                .map_or(Formula::integer(0), |derivative| self.tower.fraction(derivative))
        };
        Steps {
            field: self.generators.iter().map(|&var| (self.tower.variable(var), derivative(var))).collect(),
            v: Formula::product(
                unit.denominator_factors()
                    .iter()
                    .map(|(factor, order)| self.tower.poly(factor).pow((*order).into())),
            ),
            added,
            rules,
        }
    }
}

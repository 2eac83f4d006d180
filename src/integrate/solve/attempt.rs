//! One integrand in its tower: the search for an antiderivative, and writing out what it finds.

use std::rc::Rc;

use super::ansatz::Ansatz;
use crate::algebra::univariate;
use crate::algebra::{Fraction, Monomial, Poly, Ring, Var};
use crate::budget;
use crate::integrate::check::{self, Caveats, Rejection};
use crate::integrate::extend::named::Named;
use crate::integrate::extend::{Antiderivative, Candidate};
use crate::integrate::tower::poles::{self, Pole};
use crate::integrate::tower::{Built, Flattened, Hints, Line, Reading, Tower, Trouble};
use crate::integrate::write::{self, Presenter, Split, named_integrals};
use crate::integrate::{Context, Steps, prepare};
use crate::notation::{Formula, Names};
use crate::reduction::{Scout, Search, Solution};

/// How much is put into the ansatz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage {
    /// See [`Pole::power_in_v`].
    pub level: u32,
    pub reach: Reach,
}

/// Which functions outside the field may be in the answer. Each of the later ones takes in `Specials`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// Those of the poles.
    Logarithms,
    /// The logarithms on rational curves, and the functions whose derivatives are plainly in the field.
    Specials,
    /// Elliptic integrals without residues. No elementary function can take their place.
    Periods,
    /// The logarithms that a search finds on other curves.
    Norms,
    /// The same at each root of a binomial pole.
    Roots,
    /// All that declared functions name.
    Named,
    /// With waves at complex arguments, in conjugate pairs.
    Pairs,
    /// With i among the constants.
    Complex,
}

impl Stage {
    pub const PLAIN: Stage = Stage { level: 0, reach: Reach::Logarithms };

    pub const fn full(level: u32) -> Stage {
        Stage { level, reach: Reach::Specials }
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
    /// With radicals, the field that reduction works in. The generators and poles are its own.
    pub flat: Option<Flattened<'a>>,
    /// Each after those in its derivative.
    pub generators: Vec<Var>,
    pub poles: Vec<Pole>,
    /// Hints for another tower, once a solution has shown that this one cannot give the answer.
    pub retry: Option<Hints>,
    /// A constant that a solution divides by, and that is not shown not to be zero.
    pub vanishing: Option<Formula>,
    /// By reach.
    pub(super) candidates: [Option<Rc<[Candidate]>>; 8],
}

impl<'a> Attempt<'a> {
    pub fn new(context: &'a Context<'a>, integrand: &Formula, hints: Hints) -> Built<Self> {
        let (tower, f) =
            Tower::build(context.functions, context.ground, hints, |tower| tower.integrand(integrand))?;
        let f = Line { tower: &tower }.with_true_orders(f);
        let mut generators = tower.closure(&f);
        let flat = generators.iter().any(|&var| tower.is_radical(var)).then(|| tower.flattened(&f)).flatten();
        flat.iter().for_each(|flat| generators = flat.tower.closure(&flat.f));
        let (field, goal) = flat.as_ref().map_or((&tower, &f), |flat| (&flat.tower, &flat.f));
        Ok(Attempt {
            context,
            integrand: integrand.clone(),
            poles: poles::find(field, goal, &generators),
            tower,
            f,
            flat,
            generators,
            retry: None,
            vanishing: None,
            candidates: Default::default(),
        })
    }

    /// The tower that reduction works in, and the integrand there.
    pub fn field(&self) -> (&Tower<'a>, &Fraction) {
        self.flat.as_ref().map_or((&self.tower, &self.f), |flat| (&flat.tower, &flat.f))
    }

    /// The radicals of the integrand, whether or not they have become generators.
    pub fn radicals(&self) -> Vec<Var> {
        self.tower.closure(&self.f).into_iter().filter(|&var| self.tower.is_radical(var)).collect()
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

    pub fn ansatz(&mut self, stage: Stage) -> Option<(Ansatz, Rc<[Candidate]>)> {
        let candidates = self.candidates(stage.reach);
        let (field, f) = self.field();
        // Without a flat field, a radical is stuck in a denominator.
        (self.flat.is_some() || !self.generators.iter().any(|&var| field.is_radical(var))).then_some(())?;
        let free = Vec::from_iter(self.generators.iter().copied().filter(|&var| !field.is_radical(var)));
        let span = f.numerator().highest_powers().lcm(&f.top().lowest_powers().inverse());
        let degree = span.project(&free).degree().min(1 << 20) as u32;
        // At first v has no factor that only a radical cancels. So x·|x − 1| gets the integral that does not jump.
        let power = |pole: &Pole| {
            let cancelled = if stage == Stage::PLAIN { 0 } else { pole.radical_zeros };
            pole.power_in_v(field, stage.level, degree).saturating_add(cancelled)
        };
        let powers = Vec::from_iter(self.poles.iter().map(|pole| (pole, power(pole))));
        Some((Ansatz::new(field, f, &self.generators, &powers, &candidates)?, candidates))
    }

    /// Whether roots of constants occur. Their relations do not survive reduction modulo a prime.
    pub fn has_algebraic_constants(&self) -> bool {
        let (field, f) = self.field();
        let radicands = self.generators.iter().filter_map(|&var| Some(&field.relation(var)?.1));
        let values = self.generators.iter().filter_map(|&var| field.derivative(var)).chain(radicands);
        values.chain([f]).any(|it| it.has_variable(|var| field.is_algebraic_constant(var)))
    }

    fn normal(&self, constant: Fraction) -> Fraction {
        if self.flat.is_some() || self.candidates[Reach::Complex as usize].is_some() {
            self.tower.rationalized(&constant)
        } else {
            self.tower.normal(constant)
        }
    }

    /// Looks for a solution within `distance`, doubling up to it. All but the nearest look, and the exact
    /// repetition of what it finds, is bounded by `effort`.
    pub fn search(&mut self, stage: Stage, distance: u32, effort: u64) -> Option<Answer> {
        let (ansatz, candidates) = self.retry.is_none().then(|| self.ansatz(stage))??;
        let (solution, rules) = self.solution(stage, (&ansatz, &candidates), distance, effort)?;
        self.answer(&ansatz, &candidates, &solution, rules)
    }

    /// What that search finds, and the rules that it used if they are to be shown.
    pub(super) fn solution(
        &self,
        stage: Stage,
        (ansatz, candidates): (&Ansatz, &[Candidate]),
        distance: u32,
        effort: u64,
    ) -> Option<(Solution, Vec<String>)> {
        let problem = &ansatz.problem;
        // On a curve the rule degenerates near the degree of v, and no later round would reach that far.
        let height = self.flat.as_ref().map_or(0, |_| {
            let degree = |factor: &Poly| factor.highest_powers().project(&self.generators).degree();
            ansatz.unit.denominator_factors().iter().map(|(it, order)| degree(it) * i64::from(*order)).sum()
        });
        let distance = distance.max(2 * height.min(1 << 10) as u32);
        let reaches_goal = |widen: &mut dyn FnMut(u32) -> bool| {
            // Only the generic rule is sure to end, and a module may have too little of one.
            let nearest_effort = match stage.level {
                0 if problem.symbols.len() == 1 => u64::MAX,
                0 => 200 * effort,
                _ => effort,
            };
            budget::attempt(nearest_effort, || widen(1)).is_some_and(|found| {
                let further = || (1..=distance.ilog2()).any(|doublings| widen(1 << doublings));
                found || budget::attempt(effort, further) == Some(true)
            })
        };
        let normalize = |value| self.normal(value);
        let has_roots =
            |it: &Candidate| it.derivative.has_variable(|var| self.tower.is_algebraic_constant(var));
        let has_roots = self.has_algebraic_constants() || candidates.iter().any(has_roots);
        let mut search = match (!has_roots).then(|| Scout::new(problem)).flatten() {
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
            .then(|| self.describe_rules(ansatz, search.rules_used(&solution.particular.u)));
        Some((solution, rules.unwrap_or_default()))
    }

    /// Searches only if this reach gives more to work with than the one before.
    pub fn search_wider(&mut self, reach: Reach, effort: u64) -> Option<Answer> {
        let narrower = if reach > Reach::Specials { Reach::Specials } else { Reach::Logarithms };
        let has_larger_v = reach == Reach::Specials && self.poles.iter().any(|pole| pole.radical_zeros > 0);
        let has_more = has_larger_v || self.candidates(reach).len() > self.candidates(narrower).len();
        let highest = u32::from((reach >= Reach::Named || reach == Reach::Periods) && !self.poles.is_empty());
        has_more.then(|| (0..=highest).find_map(|level| self.search(Stage { level, reach }, 2, effort)))?
    }

    /// What reduction near the integrand takes off it.
    pub fn partial(&mut self, effort: u64) -> Option<Answer> {
        let (ansatz, candidates) = self.ansatz(Stage::PLAIN)?;
        let normalize = |value| self.normal(value);
        let solution = budget::attempt(effort, || {
            let mut search = Search::new(ansatz.problem.clone(), Some(&normalize));
            search.widen(1);
            search.solution()
        })?;
        budget::attempt(10 * effort, || self.answer(&ansatz, &candidates, &solution, Vec::new()))?
    }

    fn describe_rules(&self, ansatz: &Ansatz, (generic, further): (usize, Vec<Monomial>)) -> Vec<String> {
        let leading = ansatz
            .symbol()
            .and_then(|symbol| symbol.monomials().next())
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
        let is_shown = |(candidate, coefficient): &(&Candidate, &Fraction)| {
            !coefficient.is_zero() || matches!(candidate.antiderivative, Antiderivative::Logarithmic(..))
        };
        let steps = self.context.explain.then(|| {
            let shown = candidates.iter().zip(&split.coefficients).filter(is_shown).map(|(it, _)| it.clone());
            self.steps(unit, &Vec::from_iter(shown), rules)
        });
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
        let remainder = match split.remainder.is_zero() {
            true => Formula::integer(0),
            false => Presenter::new(&self.tower).formula(&self.tower.normal(split.remainder.clone())),
        };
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
                Antiderivative::Named(named @ (Named::Call(_) | Named::Wave(_))) => {
                    let written =
                        named_integrals(&mut self.tower.clone(), &[(named, &Fraction::one())], true);
                    Formula::sum(written.into_iter().flat_map(|(_, terms)| terms))
                }
                Antiderivative::Named(_) | Antiderivative::Algebraic(_) => {
                    Formula::call("integral", [Presenter::new(&self.tower).formula(&candidate.derivative)])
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

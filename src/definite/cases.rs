//! Where a sign is in doubt, both signs are tried. A claim stands only if it is the same for both.

use super::domain::{Domain, add_proviso, against_zero, all_of};
use super::doubt::{Doubt, Found};
use super::exact::Claim;
use super::facts::Facts;
use super::{Point, Problem};
use crate::algebra::{Fraction, Ring, Scalar};
use crate::integrate::{Functions, Ground, Presenter, Tower};
use crate::notation::{Formula, Name, Names, Operation, Relation};

/// The most signs and special values that are assumed on top of each other.
const DEEPEST: usize = 4;

pub struct Case {
    pub claim: Claim,
    /// Constants that must not be zero.
    pub provisos: Vec<Formula>,
}

pub enum Open {
    Invalid(String),
    Undecided(String),
}

/// Why a case has no claim.
enum Failure {
    Contradictory,
    Doubt(Doubt),
    /// The claim depends on this sign. Under the further assumptions, if there are any, there is a value.
    Differs(Formula, Option<(Vec<Formula>, Formula)>),
}

type Solve<'s> = &'s dyn Fn(&Problem, &Domain<'_>) -> Found<Claim>;

#[derive(Clone, Copy)]
struct Cases<'s, 'a> {
    facts: Facts<'a>,
    solve: Solve<'s>,
}

pub fn settle(problem: &Problem, facts: Facts<'_>, solve: Solve<'_>) -> Result<Case, Open> {
    let problem = &with_equations_solved(problem);
    Cases { facts, solve }.without_needless_provisos(problem, DEEPEST).map_err(|failure| match failure {
        Failure::Contradictory => Open::Invalid("the assumptions contradict each other".into()),
        Failure::Doubt(Doubt::Invalid(reason)) => Open::Invalid(reason),
        Failure::Doubt(doubt) => Open::Undecided(doubt.to_string()),
        Failure::Differs(constant, None) => Open::Undecided(format!(
            "the sign of {constant} is not known; --assume \"{}\" would give it",
            shown(&against_zero(&constant, Relation::Greater))
        )),
        Failure::Differs(constant, Some((further, value))) => {
            let all = all_of(problem.assumptions.iter().cloned().chain(further.iter().map(shown)));
            Open::Undecided(format!(
                "the sign of {constant} is not known; with --assume \"{all}\" the value is {value}"
            ))
        }
    })
}

/// A comparison with 0, with its subtracted terms and its number on the other side.
fn shown(condition: &Formula) -> Formula {
    let Some((left, relation, _)) = condition.as_comparison() else { return condition.clone() };
    let stays = |term: &Formula| !term.is_negated() && term.as_number().is_none();
    match left.terms().iter().cloned().partition::<Vec<_>, _>(stays) {
        (kept, _) if kept.is_empty() => condition.clone(),
        (kept, moved) => Formula::sum(kept).compared(relation, Formula::sum(moved.into_iter().map(|it| -it))),
    }
}

/// A parameter in which the constant is linear with a number for its slope, and the value that makes it zero.
fn solved(constant: &Formula) -> Option<(Name, Formula)> {
    let (functions, nameless) = (Functions::default(), Name::from(""));
    let (tower, value) =
        Tower::build(&functions, Ground::Variable(&nameless), Default::default(), |it| it.element(constant))
            .ok()?;
    value.variables().into_iter().rev().find_map(|var| {
        let (Formula::Name(name), top) = (tower.variable(var), value.numerator()) else { return None };
        let slope = Fraction::from(top.derivative(var).as_constant()?);
        let rest =
            Presenter::new(&tower).formula(&(Fraction::variable(var) - Fraction::from(top).over(&slope)?));
        (!rest.mentions(&name) && !slope.is_zero()).then_some((name, rest))
    })
}

impl Problem {
    fn with(&self, name: &str, value: &Formula) -> Problem {
        Problem {
            integrand: self.integrand.with(name, value),
            variable: self.variable.clone(),
            ends: self.ends.each_ref().map(|end: &Point| end.map(|it| it.with(name, value))),
            assumptions: self.assumptions.iter().map(|it| it.with(name, value)).collect(),
        }
    }

    fn assuming(&self, condition: Formula) -> Problem {
        Problem { assumptions: [self.assumptions.clone(), vec![condition]].concat(), ..self.clone() }
    }
}

pub fn conjuncts(condition: &Formula) -> Vec<Formula> {
    match condition {
        Formula::Operation(Operation::And, parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![condition.clone()],
    }
}

/// With each conjunction as its parts, and with the value put in for a parameter that an equation gives.
pub fn with_equations_solved(problem: &Problem) -> Problem {
    let mut problem =
        Problem { assumptions: problem.assumptions.iter().flat_map(conjuncts).collect(), ..problem.clone() };
    let solution = |(at, condition): (usize, &Formula)| match condition.as_comparison()? {
        (left, Relation::Equal, right) => Some((at, solved(&(left.clone() - right.clone()))?)),
        _ => None,
    };
    while let Some((at, (name, value))) = problem.assumptions.iter().enumerate().find_map(solution) {
        problem.assumptions.remove(at);
        problem = problem.with(&name, &value);
    }
    problem
}

impl<'a> Cases<'_, 'a> {
    fn domain<'p>(self, problem: &'p Problem) -> Result<Domain<'p>, Failure>
    where
        'a: 'p,
    {
        let domain = Domain::new(self.facts, &problem.variable, &problem.parameters(), &problem.assumptions);
        domain.map_err(Failure::Doubt)?.ok_or(Failure::Contradictory)
    }

    /// A proviso goes if the claim also holds where it fails.
    fn without_needless_provisos(self, problem: &Problem, depth: usize) -> Result<Case, Failure> {
        let Case { claim, mut provisos } = self.by_signs(problem, depth)?;
        let holds_at_zero = |constant: &Formula| {
            let (name, value) = solved(constant).filter(|_| depth > 0)?;
            let special = problem.with(&name, &value);
            let claim = match (&claim, self.domain(&special)) {
                (_, Err(Failure::Contradictory)) => return Some(()),
                (Claim::Value { value: general, is_real }, Ok(domain)) => Claim::Value {
                    value: domain.simplified(&general.with(&name, &value)).ok()?,
                    is_real: *is_real,
                },
                (claim, domain) => domain.ok().map(|_| claim.clone())?,
            };
            let case = self.without_needless_provisos(&special, depth - 1).ok()?;
            (case.provisos.is_empty() && self.is_also(&claim, &case.claim, &special)).then_some(())
        };
        provisos.retain(|constant| holds_at_zero(constant).is_none());
        Ok(Case { claim, provisos })
    }

    /// Whether the first claim is true of a problem for which the second is.
    fn is_also(self, claim: &Claim, known: &Claim, problem: &Problem) -> bool {
        match (claim, known) {
            (Claim::Value { value, .. }, Claim::Value { value: known, .. }) => {
                let is_equal = |domain: Domain<'_>| {
                    domain.simplified(&(value.clone() - known.clone())).is_ok_and(|it| it.is_zero())
                };
                value == known || self.domain(problem).is_ok_and(is_equal)
            }
            _ => matches!((claim, known), (Claim::Diverges(_), Claim::Diverges(_))),
        }
    }

    fn by_signs(self, problem: &Problem, depth: usize) -> Result<Case, Failure> {
        let domain = self.domain(problem)?;
        let constant = match (self.solve)(problem, &domain) {
            Ok(claim) => return Ok(Case { claim, provisos: domain.provisos() }),
            Err(Doubt::Sign(constant)) if depth > 0 => constant,
            Err(Doubt::Sign(constant)) => return Err(Failure::Differs(constant, None)),
            Err(doubt) => return Err(Failure::Doubt(doubt)),
        };
        let conditions = [Relation::Greater, Relation::Less].map(|it| against_zero(&constant, it));
        let sides = conditions.each_ref().map(|it| problem.assuming(it.clone()));
        let [first, second] = sides.each_ref().map(|side| self.by_signs(side, depth - 1));
        let joined = |claim: Claim, lists: [&[Formula]; 2]| {
            let mut provisos = vec![constant.clone()];
            lists.concat().iter().for_each(|proviso| add_proviso(&mut provisos, proviso));
            Case { claim, provisos }
        };
        match (&first, &second) {
            (Ok(a), Ok(b)) if self.is_also(&a.claim, &b.claim, &sides[1]) => {
                Ok(joined(either(&a.claim, &b.claim), [&a.provisos, &b.provisos]))
            }
            (Ok(a), Ok(b)) if self.is_also(&b.claim, &a.claim, &sides[0]) => {
                Ok(joined(either(&b.claim, &a.claim), [&a.provisos, &b.provisos]))
            }
            (Ok(only), Err(Failure::Contradictory)) | (Err(Failure::Contradictory), Ok(only)) => {
                Ok(joined(only.claim.clone(), [&only.provisos, &[]]))
            }
            (Err(Failure::Doubt(doubt)), Err(Failure::Doubt(_))) => Err(Failure::Doubt(doubt.clone())),
            _ => {
                let example = |(outcome, condition): (&Result<Case, Failure>, &Formula)| match outcome {
                    Ok(Case { claim: Claim::Value { value, .. }, provisos }) => {
                        let provisos = provisos.iter().map(|it| against_zero(it, Relation::Unequal));
                        Some(([condition.clone()].into_iter().chain(provisos).collect(), value.clone()))
                    }
                    Err(Failure::Differs(_, Some((further, value)))) => {
                        let narrower =
                            further.iter().fold(problem.clone(), |all, it| all.assuming(it.clone()));
                        let fails = Formula::operation(Operation::Not, [condition.clone()]);
                        let is_needed = self.domain(&narrower).is_ok_and(|it| it.can_hold(&fails));
                        Some((
                            is_needed.then_some(condition).into_iter().chain(further).cloned().collect(),
                            value.clone(),
                        ))
                    }
                    _ => None,
                };
                Err(Failure::Differs(
                    constant.clone(),
                    [&first, &second].into_iter().zip(&conditions).find_map(example),
                ))
            }
        }
    }
}

/// The first claim, as it stands for both cases.
fn either(claim: &Claim, other: &Claim) -> Claim {
    match (claim, other) {
        (Claim::Value { value, is_real }, Claim::Value { is_real: also, .. }) => {
            Claim::Value { value: value.clone(), is_real: *is_real && *also }
        }
        (Claim::Diverges(reason), Claim::Diverges(second)) if reason != second => Claim::Diverges(format!(
            "{reason}, or else {}",
            second.trim_start_matches("the integral diverges ")
        )),
        _ => claim.clone(),
    }
}

//! The values that the parameters may take, and what follows for the signs of constants. Parameters are real.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::doubt::{Doubt, Found, unknown};
use super::facts::{Facts, IS_REAL, Obstacle, plainly};
use super::relaxation;
use crate::algebra::Rational;
use crate::budget;
use crate::integrate::{Ground, simplified};
use crate::logic::reals::Solution;
use crate::notation::{Constant, Formula, Name, Operation, Relation};
use crate::numeric::{self, Ball, Enclosure, Zero};

/// In hundredths, the most usual first.
const SAMPLE_VALUES: [i64; 12] = [131, 229, 37, -71, 613, -233, 89, -23, 1907, -1109, 7, 353];
const SAMPLES: usize = 6;
const SAMPLE_TRIALS: usize = 96;
const SIGNS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// A value for each parameter.
pub type Sample = Vec<(Name, Formula)>;
/// Whether a real value may be negative, zero and positive.
type Possible = [bool; 3];

/// A real zero that has no closed form, and goes by a name.
#[derive(Clone)]
pub struct Enclosed {
    pub name: Name,
    pub enclosure: Formula,
    /// In that name.
    pub vanishing: Formula,
}

pub struct Domain<'a> {
    pub facts: Facts<'a>,
    pub variable: &'a Name,
    assumptions: Vec<Formula>,
    /// Never empty. Each meets the assumptions.
    samples: Vec<Sample>,
    /// The constants that have been taken not to be zero.
    provisos: RefCell<Vec<Formula>>,
    enclosed: RefCell<Vec<Enclosed>>,
    answers: RefCell<FxHashMap<Formula, bool>>,
}

pub fn against_zero(value: &Formula, relation: Relation) -> Formula {
    value.clone().compared(relation, Formula::integer(0))
}

pub fn all_of(conditions: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::operation(Operation::And, conditions)
}

/// Unless it or its negative is there, with its terms in any order.
pub fn add_proviso(provisos: &mut Vec<Formula>, constant: &Formula) {
    let terms = |it: &Formula, sign: i64| {
        BTreeSet::from_iter(it.terms().iter().map(|term| Formula::integer(sign) * term.clone()))
    };
    if !provisos.iter().any(|known| [1, -1].into_iter().any(|sign| terms(known, sign) == terms(constant, 1)))
    {
        provisos.push(constant.clone());
    }
}

pub fn at_sample(formula: &Formula, sample: &Sample) -> Formula {
    formula.replace(&|part| match part {
        Formula::Name(name) => sample.iter().find(|(known, _)| known == name).map(|(_, value)| value.clone()),
        _ => None,
    })
}

impl<'a> Domain<'a> {
    /// `None` if the assumptions contradict each other.
    pub fn new(
        facts: Facts<'a>,
        variable: &'a Name,
        parameters: &[Name],
        assumptions: &[Formula],
    ) -> Found<Option<Self>> {
        // An inequality says that each of its parts is real. Elsewhere that has to follow from the inequalities.
        let is_inequality = |it: &Formula| it.as_comparison().is_some_and(|(_, it, _)| it.is_inequality());
        let (inequalities, others) = assumptions.iter().cloned().partition::<Vec<_>, _>(is_inequality);
        if !others.is_empty() {
            let Some(wider) = Domain::new(facts, variable, parameters, &inequalities)? else {
                return Ok(None);
            };
            others.iter().try_for_each(|it| wider.require_regular(&facts.unfolded(it)))?;
        }
        let mut domain = Domain {
            facts,
            variable,
            assumptions: assumptions.to_vec(),
            samples: Vec::new(),
            provisos: RefCell::default(),
            enclosed: RefCell::default(),
            answers: RefCell::default(),
        };
        let assumed = all_of(assumptions.to_vec());
        let trials =
            (0..if parameters.is_empty() { 1 } else { SAMPLE_TRIALS }).map(|it| trial(parameters, it));
        domain.samples =
            trials.filter(|it| domain.truth_at(&assumed, it) == Some(true)).take(SAMPLES).collect();
        if domain.samples.is_empty() {
            let mut sample = trial(parameters, 0);
            match relaxation::solve(&assumed, facts) {
                Solution::Impossible => return Ok(None),
                Solution::Found(values) => {
                    drop(sample.splice(..0, values.into_iter().map(|(name, it)| (name, it.into()))))
                }
                Solution::Unknown => {}
            }
            if domain.truth_at(&assumed, &sample) != Some(true) {
                return unknown("no values of the parameters were found that meet the assumptions");
            }
            domain.samples.push(sample);
        }
        Ok(Some(domain))
    }

    /// Shows that each part is real and has a value, for all values of the parameters.
    fn require_regular(&self, formula: &Formula) -> Found<()> {
        formula.children().try_for_each(|it| budget::with_stack(|| self.require_regular(it)))?;
        let is_clear = |obstacle: &Obstacle| match obstacle {
            Obstacle::Ray(ray) => !self.can_be(ray, Relation::AtMost),
            Obstacle::Points(zero, _) => !self.can_be(zero, Relation::Equal),
        };
        let is_regular = match formula {
            Formula::Power(_) | Formula::Call(..) if !formula.has_names() => self.is_real(formula),
            Formula::Power(parts) => match parts.1.as_number() {
                Some(exponent) if exponent.is_positive() => self.is_real(formula),
                Some(exponent) if exponent.is_integer() => !self.can_be(&parts.0, Relation::Equal),
                _ => !self.can_be(&parts.0, Relation::AtMost),
            },
            Formula::Call(name, arguments) if !self.facts.is_step(formula) => {
                self.is_real(formula)
                    && self.obstacles(name, arguments).is_ok_and(|all| all.iter().all(is_clear))
            }
            _ => true,
        };
        match is_regular {
            true => Ok(()),
            false => unknown(format!(
                "an assumption holds {formula}, which may have no real value; assume first that it has"
            )),
        }
    }

    /// For real arguments.
    fn obstacles(&self, name: &str, arguments: &[Formula]) -> Found<Vec<Obstacle>> {
        self.facts.obstacles(name, arguments, &mut |test| Ok(is_test_of_reality(test) || plainly(test)?))
    }

    pub fn derivative(&self, formula: &Formula) -> Found<Formula> {
        Ok(simplified(formula, true, Ground::Variable(self.variable), self.facts.functions)?)
    }

    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    pub fn is_parameter(&self, name: &str) -> bool {
        self.samples[0].iter().any(|(parameter, _)| **parameter == *name)
    }

    pub fn provisos(&self) -> Vec<Formula> {
        self.provisos.borrow().clone()
    }

    /// Runs a step whose provisos count only if it finds something.
    pub fn tentatively<T>(&self, step: impl FnOnce() -> Option<T>) -> Option<T> {
        let known = self.provisos.borrow().len();
        let outcome = step();
        if outcome.is_none() {
            self.provisos.borrow_mut().truncate(known);
        }
        outcome
    }

    /// Runs a step that counts only if it needs no new proviso.
    pub fn without_provisos<T>(&self, step: impl FnOnce() -> Option<T>) -> Option<T> {
        let known = self.provisos.borrow().len();
        self.tentatively(|| step().filter(|_| self.provisos.borrow().len() == known))
    }

    /// Takes a constant not to be zero, and says so with the result.
    pub fn provide(&self, constant: &Formula) -> Found<()> {
        if !self.has_parameters(constant) || self.zero_at(constant, &self.samples[0]) != Zero::No {
            return unknown(format!("it is not known whether {} is zero", self.shown(constant)));
        }
        let mut provisos = self.provisos.borrow_mut();
        add_proviso(&mut provisos, constant);
        Ok(())
    }

    /// Names the one zero of a function of the variable in the enclosure.
    pub fn enclose(&self, function: &Formula, enclosure: Formula) -> Formula {
        let mut all = self.enclosed.borrow_mut();
        let name = Name::from(format!("#zero{}", all.len()));
        let vanishing = function.with(self.variable, &Formula::Name(name.clone()));
        all.push(Enclosed { name: name.clone(), enclosure, vanishing });
        Formula::Name(name)
    }

    pub fn enclosed(&self) -> Vec<Enclosed> {
        self.enclosed.borrow().clone()
    }

    fn is_enclosed(&self, name: &str) -> bool {
        self.enclosed.borrow().iter().any(|it| *it.name == *name)
    }

    pub fn has_enclosed(&self, formula: &Formula) -> bool {
        formula.any(&|part| matches!(part, Formula::Name(name) if self.is_enclosed(name)))
    }

    /// With each enclosed zero as its ball.
    pub fn with_enclosures(&self, formula: &Formula) -> Formula {
        self.enclosed
            .borrow()
            .iter()
            .rfold(formula.clone(), |formula, it| formula.with(&it.name, &it.enclosure))
    }

    /// For a message, in which an enclosed zero is its first digits.
    pub fn shown(&self, formula: &Formula) -> Formula {
        formula.replace(&|part| {
            let ball =
                matches!(part, Formula::Name(name) if self.is_enclosed(name)).then(|| self.ball(part))??;
            Some(Formula::name(&format!("{}…", ball.decimal(10, false))))
        })
    }

    /// Other names than the variable.
    pub fn has_parameters(&self, formula: &Formula) -> bool {
        formula.has_names()
            && formula.free_names().iter().any(|it| it != self.variable && !self.is_enclosed(it))
    }

    /// The value of a constant at the first sample.
    pub fn ball(&self, constant: &Formula) -> Option<Ball> {
        self.ball_at(constant, &self.samples[0])
    }

    /// The same as a float, which is NaN if there is no ball.
    pub fn estimate(&self, constant: &Formula) -> f64 {
        self.ball(constant).map_or(f64::NAN, |it| it.estimate())
    }

    fn ball_at(&self, constant: &Formula, sample: &Sample) -> Option<Ball> {
        numeric::value(&at_sample(&self.with_enclosures(constant), sample), 96, self.facts.functions)
    }

    pub fn zero_at(&self, constant: &Formula, sample: &Sample) -> Zero {
        numeric::is_zero(&at_sample(&self.with_enclosures(constant), sample), self.facts.functions)
    }

    fn truth_at(&self, condition: &Formula, sample: &Sample) -> Option<bool> {
        if let Some((left, relation, right)) = condition.as_comparison() {
            let gap = at_sample(&(left.clone() - right.clone()), sample);
            let sign = match super::facts::rational(&gap) {
                Some(number) => number.cmp(&Rational::ZERO),
                None => sign_of(&self.ball_at(&gap, sample)?)?,
            };
            return Some(relation.accepts(sign));
        }
        let parts = || condition.children().map(|it| self.truth_at(it, sample)).collect::<Option<Vec<_>>>();
        match condition {
            Formula::Constant(truth) => Some(*truth == Constant::True),
            Formula::Operation(Operation::And, _) => Some(!parts()?.contains(&false)),
            Formula::Operation(Operation::Or, _) => Some(parts()?.contains(&true)),
            Formula::Operation(Operation::Not, _) => Some(!parts()?[0]),
            Formula::Operation(Operation::Implies, _) => parts().map(|it| !it[0] || it[1]),
            _ => None,
        }
    }

    /// False only if the assumptions rule the condition out. It may hold the variable, and all its parts must be real.
    pub fn can_hold(&self, condition: &Formula) -> bool {
        if let Some(&answer) = self.answers.borrow().get(condition) {
            return answer;
        }
        let is_seen = !condition.mentions(self.variable)
            && self.samples.iter().any(|it| self.truth_at(condition, it) == Some(true));
        let answer = is_seen || {
            let whole = all_of(self.assumptions.iter().cloned().chain([self.with_enclosures(condition)]));
            !matches!(relaxation::solve(&whole, self.facts), Solution::Impossible)
        };
        self.answers.borrow_mut().insert(condition.clone(), answer);
        answer
    }

    /// False only if the real constant never stands in that relation to 0.
    pub fn can_be(&self, constant: &Formula, relation: Relation) -> bool {
        let is_open =
            SIGNS.into_iter().zip(self.possible(constant)).any(|(sign, may)| may && relation.accepts(sign));
        is_open && (!self.has_parameters(constant) || self.can_hold(&against_zero(constant, relation)))
    }

    /// What the form of a real constant shows.
    fn possible(&self, constant: &Formula) -> Possible {
        let only = |sign: Ordering| SIGNS.map(|it| it == sign);
        let parts = || constant.children().map(|it| budget::with_stack(|| self.possible(it)));
        match constant {
            Formula::Number(number) => only(number.cmp(&Rational::ZERO)),
            _ if !self.has_parameters(constant) => self.sign_of_number(constant).map_or([true; 3], only),
            _ if let Some(assumed) = self.assumed(constant) => assumed,
            Formula::Sum(_) => parts().fold(only(Ordering::Equal), |a, b| {
                let cancels = (a[0] && b[2]) || (a[2] && b[0]);
                [a[0] || b[0], (a[1] && b[1]) || cancels, a[2] || b[2]]
            }),
            Formula::Product(_) => parts().fold(only(Ordering::Greater), |a, b| {
                [(a[0] && b[2]) || (a[2] && b[0]), a[1] || b[1], (a[0] && b[0]) || (a[2] && b[2])]
            }),
            Formula::Power(parts) => {
                let ([negative, zero, positive], exponent) = (self.possible(&parts.0), parts.1.as_number());
                let zero = zero && !exponent.is_some_and(Rational::is_negative);
                match exponent.and_then(Rational::to_i64) {
                    Some(times) if times % 2 != 0 => [negative, zero, positive],
                    _ => [negative && exponent.is_none(), zero, true],
                }
            }
            Formula::Call(name, _) if &**name == "exp" => only(Ordering::Greater),
            _ => [true; 3],
        }
    }

    /// From an assumption that compares just this with a number.
    fn assumed(&self, constant: &Formula) -> Option<Possible> {
        self.assumptions.iter().find_map(|assumption| {
            let (left, relation, right) = assumption.as_comparison()?;
            let side = right.as_number().filter(|_| left == constant)?.cmp(&Rational::ZERO);
            match side {
                Ordering::Equal => Some(SIGNS.map(|it| relation.accepts(it))),
                _ => (!relation.accepts(side.reverse())).then(|| SIGNS.map(|it| it == side)),
            }
        })
    }

    fn sign_of_number(&self, number: &Formula) -> Option<Ordering> {
        let number = self.with_enclosures(number);
        let by_ball =
            |precision| sign_of(&numeric::value(&number, precision, self.facts.functions)?.real_part());
        by_ball(64).or_else(|| match numeric::is_zero(&number, self.facts.functions) {
            Zero::Yes => Some(Ordering::Equal),
            Zero::No => by_ball(512).or_else(|| by_ball(8192)).filter(|it| it.is_ne()),
            Zero::Seems | Zero::Unknown => None,
        })
    }

    /// That of a real constant, if it is the same for all values of the parameters.
    pub fn known_sign(&self, constant: &Formula) -> Option<Ordering> {
        if !self.has_parameters(constant) {
            let possible = self.possible(constant);
            return SIGNS.into_iter().find(|&sign| possible == SIGNS.map(|it| it == sign));
        }
        let others = [Relation::AtMost, Relation::AtLeast, Relation::Unequal];
        let signs = [Ordering::Greater, Ordering::Less, Ordering::Equal];
        others.into_iter().zip(signs).find(|(other, _)| !self.can_be(constant, *other)).map(|(_, sign)| sign)
    }

    /// The same, but a constant that can only touch zero is taken not to.
    pub fn sign(&self, constant: &Formula) -> Found<Ordering> {
        if let Some(sign) = self.known_sign(constant) {
            return Ok(sign);
        }
        if !self.has_parameters(constant) {
            return unknown(format!("the sign of {} is not known", self.shown(constant)));
        }
        match (self.can_be(constant, Relation::Less), self.can_be(constant, Relation::Greater)) {
            (true, true) => Err(Doubt::Sign(constant.clone())),
            (is_negative, _) => {
                self.provide(constant).map(|()| if is_negative { Ordering::Less } else { Ordering::Greater })
            }
        }
    }

    /// Whether each part of a constant is shown to be real.
    pub fn is_real(&self, constant: &Formula) -> bool {
        let are_parts_real = || constant.children().all(|it| budget::with_stack(|| self.is_real(it)));
        match constant {
            Formula::Number(_) | Formula::Name(_) => true,
            Formula::Constant(constant) => *constant != Constant::ImaginaryUnit,
            Formula::Sum(_) | Formula::Product(_) => are_parts_real(),
            Formula::Power(parts) if parts.1.as_number().is_some_and(Rational::is_integer) => {
                self.is_real(&parts.0)
            }
            _ if !self.has_parameters(constant)
                && self.ball(constant).is_some_and(|it| it.is_real() && it.is_finite()) =>
            {
                true
            }
            Formula::Power(parts) => are_parts_real() && !self.can_be(&parts.0, Relation::Less),
            Formula::Call(name, arguments)
                if let Some(definition) = self.facts.definition(name, arguments) =>
            {
                budget::recurse(|| self.is_real(&definition))
            }
            Formula::Call(..) if self.facts.is_step(constant) => are_parts_real(),
            Formula::Call(name, arguments) if are_parts_real() => {
                let is_clear =
                    |it: &Obstacle| !matches!(it, Obstacle::Ray(ray) if self.can_be(ray, Relation::Less));
                let is_shown =
                    |test: &Formula| !self.can_hold(&Formula::operation(Operation::Not, [test.clone()]));
                self.obstacles(name, arguments).is_ok_and(|all| all.iter().all(is_clear))
                    && self.facts.is_real(name, arguments, is_shown)
            }
            _ => false,
        }
    }
}

pub fn is_test_of_reality(test: &Formula) -> bool {
    matches!(test, Formula::Call(name, _) if &**name == IS_REAL)
}

fn sign_of(ball: &Ball) -> Option<Ordering> {
    let found = [ball.is_negative(), ball.is_zero(), ball.is_positive()];
    SIGNS.into_iter().zip(found).find(|(_, is_so)| *is_so).map(|(sign, _)| sign)
}

/// Values with no simple relation. The first are all positive.
fn trial(parameters: &[Name], number: usize) -> Sample {
    let value = |position: usize| {
        let mixed = (number * (2 * position + 1) + number / SAMPLE_VALUES.len() * position * position)
            % SAMPLE_VALUES.len();
        let drift =
            Rational::ratio(1000 + 37 * (position * position + position) as i64 + number as i64, 1009);
        Formula::from(Rational::ratio(SAMPLE_VALUES[mixed], 100) * drift)
    };
    parameters.iter().enumerate().map(|(position, name)| (name.clone(), value(position))).collect()
}

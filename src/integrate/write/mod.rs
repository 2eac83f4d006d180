//! Writing elements of the tower back in the user's own functions, and briefly.
//!
//! Several forms are made and the smallest is kept. Nothing here needs to be trusted: the formula that
//! comes out is read back and differentiated.

mod arcsines;
mod arctangents;
mod curves;
mod factors;
mod logarithms;
mod named;
mod orders;
mod powers;
mod residues;
mod shapes;
mod signs;
mod solution;
mod waves;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::tower::{Kind, Tower, known};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Var};
use crate::notation::{Constant, Formula, Names};
use crate::sorting::Arrange;

pub use named::integrals as named_integrals;
pub use solution::{Split, antiderivatives};

/// A variable that exists only for display, such as a sine, or a sum that the user wrote.
struct Extra {
    formula: Formula,
    /// The variable of the tower that it takes the place of.
    stands_for: Var,
}

pub struct Presenter<'a, 'b> {
    tower: &'a Tower<'b>,
    extras: Vec<Extra>,
    /// The sine and cosine of one angle, and the name and argument of their quotient.
    quotients: Vec<(Var, Var, [&'static str; 2], Formula)>,
    /// Polynomials that are worth trying as factors.
    likely_factors: Vec<Poly>,
    /// Whether to factor coefficients, and to try expansions in the sums that the user wrote.
    thorough: bool,
    /// How many enclosing fractions are being written in two ways.
    choices_open: usize,
    /// By variable of the tower: constants in alphabetical order, then generators.
    ranks: Vec<usize>,
    /// The forms of one value share most of their parts.
    written: FxHashMap<(Part, bool), Formula>,
    natural_point: OnceCell<f64>,
}

/// Something that has been written once.
#[derive(PartialEq, Eq, Hash)]
enum Part {
    Sum(Poly),
    Product(Fraction),
    Shape(Fraction),
    /// Of a logarithm.
    Argument(Poly),
}

impl<'a, 'b> Presenter<'a, 'b> {
    pub fn new(tower: &'a Tower<'b>) -> Self {
        let constants = || (0..tower.len()).filter(|&var| !tower.is_generator(var));
        let rank = |var: Var| {
            if tower.is_generator(var) {
                tower.rank(var)
            } else {
                1 + constants().filter(|&other| tower.formula(other) < tower.formula(var)).count()
            }
        };
        Presenter {
            tower,
            extras: Vec::new(),
            quotients: Vec::new(),
            likely_factors: tower.spelling().sums.clone(),
            thorough: false,
            choices_open: 0,
            written: FxHashMap::default(),
            natural_point: OnceCell::new(),
            ranks: (0..tower.len()).map(rank).collect(),
        }
    }

    fn extra(&mut self, formula: Formula, stands_for: Var) -> Var {
        let known = self.extras.iter().position(|extra| extra.formula == formula);
        self.tower.len()
            + known.unwrap_or_else(|| {
                self.extras.push(Extra { formula, stands_for: self.in_tower(stands_for) });
                self.extras.len() - 1
            })
    }

    fn remembered(&mut self, part: Part, write: impl FnOnce(&mut Self) -> Formula) -> Formula {
        let key = (part, self.thorough);
        self.written.get(&key).cloned().unwrap_or_else(|| {
            let formula = write(self);
            self.written.insert(key, formula.clone());
            formula
        })
    }

    fn in_tower(&self, var: Var) -> Var {
        var.checked_sub(self.tower.len()).map_or(var, |index| self.extras[index].stands_for)
    }

    fn is_generator(&self, var: Var) -> bool {
        self.tower.is_generator(self.in_tower(var))
    }

    /// Roughly the value where the integrand is most naturally taken.
    fn estimate(&self, value: &Fraction) -> f64 {
        let x = *self.natural_point.get_or_init(|| self.tower.natural_point());
        self.tower.estimate_beyond(value, x, |var| &self.extras[var - self.tower.len()].formula)
    }

    /// With each merged function in place of the constant that it differs by, wherever that is no longer.
    fn with_merged_functions(&mut self, value: Fraction) -> Fraction {
        self.tower.replaced().iter().rfold(value, |value, replaced| {
            let like = replaced.value.variables().into_iter().rfind(|&var| self.tower.is_generator(var));
            let Some((steps, like)) = replaced.steps.filter(|&var| value.contains(var)).zip(like) else {
                return value;
            };
            let function = Fraction::variable(self.extra(replaced.function.clone(), like));
            let other = value.substitute(steps, &(function - &replaced.value + Fraction::variable(steps)));
            other.filter(|other| other.size() <= value.size() + 1).unwrap_or(value)
        })
    }

    /// The exponent of a product of exponentials with one base.
    fn joint_exponent(&self, monomial: &Monomial, vars: &[Var]) -> Formula {
        let parts = vars.iter().filter_map(|&var| match self.tower.kind(var) {
            Kind::Exp { exponent, spelt, base, .. } => {
                Some((Rational::from(monomial.exponent(var)), exponent, spelt, base))
            }
            _ => None,
        });
        let as_written = Formula::sum(parts.clone().map(|(power, _, spelt, _)| multiple(power, spelt)));
        let may_cancel = vars.len() > 1 && parts.clone().all(|(.., base)| base.is_none());
        let added = may_cancel.then(|| {
            self.fraction(&Fraction::sum(parts.map(|(power, exponent, ..)| exponent.scaled(&power))))
        });
        smallest(std::iter::once(as_written).chain(added))
    }

    pub fn formula(&mut self, value: &Fraction) -> Formula {
        self.best(value, false)
    }

    /// A formula that may differ from the value by a constant.
    pub fn up_to_constant(&mut self, value: &Fraction) -> Formula {
        self.best(value, true)
    }

    fn best(&mut self, value: &Fraction, drop_constants: bool) -> Formula {
        if let Some(number) = value.as_number() {
            return if drop_constants { Formula::integer(0) } else { number.clone().into() };
        }
        let formula = match self.shortest(value, drop_constants) {
            Formula::Sum(ref terms)
                if !drop_constants
                    && let [first, second] = &**terms
                    && first.is_negated()
                    && !second.is_negated() =>
            {
                second.clone() + first.clone()
            }
            formula => formula,
        };
        let is_power = |var: Var| {
            matches!(self.tower.try_kind(var), Some(Kind::Exp { base: Some(_), .. } | Kind::Root { .. }))
        };
        if value.has_variable(is_power) { powers::with_like_bases_merged(&formula) } else { formula }
    }

    fn shortest(&mut self, value: &Fraction, drop_constants: bool) -> Formula {
        /// Below this size, a second and slower pass gains little. Above the other, nobody reads the answer.
        const WORTH_POLISHING: std::ops::Range<usize> = 60..6000;
        let value = self.with_powers_joined(value);
        let value = self.with_merged_functions(value);
        let value = &self.with_sines(value);
        for (factor, _) in value.poles() {
            if !self.likely_factors.contains(factor) {
                self.likely_factors.push(factor.clone());
            }
        }
        let (value, first) = self.best_wave_form(value, drop_constants);
        let is_high_power =
            |var: Var| self.tower.is_generator(var) && value.iter().any(|part| part.top().degree_in(var) > 2);
        let has_long_sum = first.terms().len() + first.factors().len() > 2
            && self.tower.spelling().raised_sums.iter().flat_map(Poly::variables).any(is_high_power);
        let is_hopeless = value.iter().all(|part| self.is_long_and_plain(part));
        if (is_hopeless || !WORTH_POLISHING.contains(&first.size())) && !has_long_sum {
            return first;
        }
        self.thorough = true;
        let second = self.summed(&value, drop_constants);
        self.thorough = false;
        smallest([first, second])
    }
}

/// The first of the smallest.
fn smallest(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    formulas.into_iter().reduce(smaller).unwrap_or(Formula::integer(0))
}

fn smaller(first: Formula, second: Formula) -> Formula {
    if second.size() < first.size() { second } else { first }
}

/// Term by term, with a positive one first if there is any.
fn negated(sum: &Formula) -> Formula {
    let mut terms: Vec<Formula> = sum.terms().iter().map(|term| -term.clone()).collect();
    let positive = terms.iter().position(|term| !term.is_negated()).unwrap_or(0);
    terms[..=positive].rotate_right(1);
    Formula::sum(terms)
}

/// k·formula, with a sign taken into a sum.
fn multiple(times: Rational, formula: &Formula) -> Formula {
    let scaled = Formula::from(times) * formula.clone();
    match scaled.factors() {
        [Formula::Number(sign), Formula::Sum(terms)] if (-sign).is_one() => {
            negated(&Formula::Sum(terms.clone()))
        }
        _ => scaled,
    }
}

impl Names for Presenter<'_, '_> {
    fn variable(&self, var: Var) -> Formula {
        match var.checked_sub(self.tower.len()) {
            Some(index) => self.extras[index].formula.clone(),
            None => self.tower.variable(var),
        }
    }

    fn rank(&self, var: Var) -> usize {
        self.ranks[self.in_tower(var)]
    }

    /// Joins exponentials, joins the roots of numbers, and writes sin/cos as tan.
    fn monomial(&self, monomial: &Monomial) -> Formula {
        if monomial.is_one() {
            return Formula::integer(1);
        }
        let mut monomial = monomial.clone();
        let mut factors: SmallVec<[(usize, Formula); 6]> = SmallVec::new();
        for (sine, cosine, [tangent, cotangent], angle) in &self.quotients {
            let (above, below) = (i64::from(monomial.exponent(*sine)), i64::from(monomial.exponent(*cosine)));
            if above * below < 0 {
                let shared = above.abs().min(below.abs());
                monomial = monomial
                    .with(*sine, above - shared * above.signum())
                    .with(*cosine, below - shared * below.signum());
                factors.push((
                    self.rank(*sine),
                    Formula::call(if above > 0 { tangent } else { cotangent }, [angle.clone()]).pow(shared),
                ));
            }
        }
        let mut exponentials: Vec<(Option<&Formula>, Vec<Var>)> = Vec::new();
        let mut square_root = Rational::ONE;
        for (var, power) in monomial.powers() {
            let plain = match (var < self.tower.len()).then(|| self.tower.kind(var)) {
                Some(Kind::Exp { base, .. }) => {
                    match exponentials.iter_mut().find(|(other, _)| *other == base.as_ref()) {
                        Some((_, vars)) => vars.push(var),
                        None => exponentials.push((base.as_ref(), vec![var])),
                    }
                    continue;
                }
                Some(Kind::Root { radicand, index: 2, .. })
                    if let Some(number) =
                        radicand.as_number().filter(|number| number.is_positive() && power == 1) =>
                {
                    square_root = square_root * number;
                    continue;
                }
                Some(Kind::Root { index, spelt, .. }) if power != 1 => {
                    spelt.raised(Rational::ratio(power.into(), *index).into())
                }
                Some(Kind::Tangent { spelt, .. }) if power < 0 => {
                    Formula::call("cot", [spelt.clone()]).pow((-power).into())
                }
                Some(Kind::RootOfPi) => {
                    Formula::Constant(Constant::Pi).raised(Rational::ratio(power.into(), 2).into())
                }
                _ => self.variable(var).pow(power.into()),
            };
            factors.push((self.rank(var), plain));
        }
        factors.extend((!square_root.is_one()).then(|| (0, Formula::from(square_root).sqrt())));
        for (base, vars) in exponentials {
            let exponent = self.joint_exponent(&monomial, &vars);
            let power = base.map_or_else(
                || Formula::call("exp", [exponent.clone()]),
                |base| base.raised(exponent.clone()),
            );
            factors.push((vars.iter().map(|&var| self.rank(var)).max().unwrap_or(0), power));
        }
        factors.arrange_by_key(|(rank, _)| *rank);
        Formula::product(factors.into_iter().map(|(_, factor)| factor))
    }
}

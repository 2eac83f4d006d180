//! Writing elements of the tower back in the user's own functions, and briefly.
//!
//! Several forms are made and the smallest is kept. Nothing here needs to be trusted: the formula that
//! comes out is read back and differentiated.

mod logarithms;
mod shapes;
mod special;
mod waves;

use super::tower::{Kind, Tower};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Var};
use crate::notation::{Constant, Formula, Names};

pub use special::special_formula;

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
}

impl<'a, 'b> Presenter<'a, 'b> {
    pub fn new(tower: &'a Tower<'b>) -> Self {
        Presenter {
            tower,
            extras: Vec::new(),
            quotients: Vec::new(),
            likely_factors: tower.written_sums.clone(),
            thorough: false,
        }
    }

    fn extra(&mut self, formula: Formula, stands_for: Var) -> Var {
        let known = self.extras.iter().position(|extra| extra.formula == formula);
        self.tower.variables.len()
            + known.unwrap_or_else(|| {
                self.extras.push(Extra { formula, stands_for: self.in_tower(stands_for) });
                self.extras.len() - 1
            })
    }

    fn in_tower(&self, var: Var) -> Var {
        var.checked_sub(self.tower.variables.len()).map_or(var, |index| self.extras[index].stands_for)
    }

    fn is_generator(&self, var: Var) -> bool {
        self.tower.is_generator(self.in_tower(var))
    }

    pub fn formula(&mut self, value: &Fraction) -> Formula {
        self.best(value, false)
    }

    /// A formula that may differ from the value by a constant.
    pub fn up_to_constant(&mut self, value: &Fraction) -> Formula {
        self.best(value, true)
    }

    fn best(&mut self, value: &Fraction, drop_constants: bool) -> Formula {
        /// Below this size, a second and slower pass gains little. Above the other, nobody reads the answer.
        const WORTH_POLISHING: std::ops::Range<usize> = 60..6000;
        if let Some(number) = value.as_number() {
            return if drop_constants { Formula::integer(0) } else { number.clone().into() };
        }
        for (factor, _) in value.poles() {
            if !self.likely_factors.contains(factor) {
                self.likely_factors.push(factor.clone());
            }
        }
        let (value, first) = self.best_wave_form(value, drop_constants);
        if !WORTH_POLISHING.contains(&first.size()) {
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
    formulas.into_iter().min_by_key(Formula::size).unwrap_or(Formula::integer(0))
}

/// k·formula, with a sign taken into a sum.
fn multiple(times: Rational, formula: &Formula) -> Formula {
    let scaled = Formula::from(times) * formula.clone();
    match scaled.factors() {
        [Formula::Number(sign), Formula::Sum(terms)] if (-sign).is_one() => {
            Formula::sum(terms.iter().map(|term| -term.clone()))
        }
        _ => scaled,
    }
}

impl Names for Presenter<'_, '_> {
    fn variable(&self, var: Var) -> Formula {
        match var.checked_sub(self.tower.variables.len()) {
            Some(index) => self.extras[index].formula.clone(),
            None => self.tower.variable(var),
        }
    }

    fn rank(&self, var: Var) -> usize {
        self.tower.rank(self.in_tower(var))
    }

    /// Joins exponentials, joins the roots of numbers, and writes sin/cos as tan.
    fn monomial(&self, monomial: &Monomial) -> Formula {
        let mut monomial = monomial.clone();
        let mut factors: Vec<(usize, Formula)> = Vec::new();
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
        let mut exponents: Vec<(usize, Option<&Formula>, Vec<Formula>)> = Vec::new();
        let mut square_root = Rational::ONE;
        for (var, power) in monomial.powers() {
            let rank = self.rank(var);
            let plain = match (var < self.tower.variables.len()).then(|| self.tower.kind(var)) {
                Some(Kind::Exp { base, spelt, .. }) => {
                    let term = multiple(power.into(), spelt);
                    match exponents.iter_mut().find(|(_, other, _)| *other == base.as_ref()) {
                        Some(known) => (known.0, _) = (known.0.max(rank), known.2.push(term)),
                        None => exponents.push((rank, base.as_ref(), vec![term])),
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
                Some(Kind::RootOfPi) => {
                    Formula::Constant(Constant::Pi).raised(Rational::ratio(power.into(), 2).into())
                }
                _ => self.variable(var).pow(power.into()),
            };
            factors.push((rank, plain));
        }
        factors.extend((!square_root.is_one()).then(|| (0, Formula::from(square_root).sqrt())));
        for (rank, base, terms) in exponents {
            let exponent = Formula::sum(terms);
            factors.push((
                rank,
                base.map_or_else(
                    || Formula::call("exp", [exponent.clone()]),
                    |base| base.raised(exponent.clone()),
                ),
            ));
        }
        factors.sort_by_key(|(rank, _)| *rank);
        Formula::product(factors.into_iter().map(|(_, factor)| factor))
    }
}

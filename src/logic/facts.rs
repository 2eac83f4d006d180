//! Simplifying conditions under assumptions without a solver: by substituting equalities, and by
//! the ranges of forms.

use super::{Atom, Condition, Test};
use crate::algebra::{Compact, Monomial, Poly, Rational, Ring, Var, affine};
use crate::budget;
use crate::sorting::Arrange;

/// Passes over a conjunction, in alternating directions, before it is taken as it stands.
const MOST_PASSES: usize = 8;
/// An end of a range moves once for each filter, and so many times more.
const SPARE_MOVES: usize = 4;

/// The integers that a form may take. The ends are bounds, and need not pass the filters, unless they meet:
/// a range of one value holds that value.
#[derive(Clone, Debug, Default)]
struct Range {
    low: Option<Rational>,
    high: Option<Rational>,
    /// Tests that single values, or classes of them, must pass.
    filters: Vec<Test>,
}

impl Range {
    fn restrict(&mut self, test: &Test) {
        if let Test::AtLeast(number) | Test::Equal(number) = test {
            self.low = self.low.take().max(Some(number.clone()));
        }
        if let Test::AtMost(number) | Test::Equal(number) = test {
            self.high = Some(self.high.take().map_or(number.clone(), |high| high.min(number.clone())));
        }
        if let Test::Unequal(_) | Test::Remainder { .. } = test {
            self.filters.push(test.clone());
        }
        self.low = self.low.take().map(|low| self.inwards(low, &Rational::ONE));
        self.high = self.high.take().map(|high| self.inwards(high, &-Rational::ONE));
        if self.only_value().is_some_and(|value| self.failed_filter(value).is_some()) {
            self.low = self.low.take().map(|low| low + Rational::ONE);
        }
    }

    fn failed_filter(&self, value: &Rational) -> Option<&Test> {
        self.filters.iter().find(|filter| !filter.passes(value))
    }

    /// Moves an end past values that fail a filter. Filters may leave nothing, so the moves are counted.
    fn inwards(&self, mut end: Rational, direction: &Rational) -> Rational {
        for _ in 0..self.filters.len() + SPARE_MOVES {
            let distance = match self.failed_filter(&end) {
                None => break,
                Some(Test::Remainder { modulus, remainder, equal: true }) => {
                    ((remainder - &end) * direction).modulo(modulus)
                }
                Some(_) => None,
            };
            end = end + distance.unwrap_or(Rational::ONE) * direction;
        }
        end
    }

    fn only_value(&self) -> Option<&Rational> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    fn is_empty(&self) -> bool {
        matches!((&self.low, &self.high), (Some(low), Some(high)) if low > high)
    }

    fn with(&self, test: &Test) -> Range {
        let mut range = self.clone();
        range.restrict(test);
        range
    }

    fn excludes(&self, test: &Test) -> bool {
        let clashes = |filter: &Test| match (test, filter) {
            (
                Test::Remainder { modulus, remainder, equal },
                Test::Remainder { modulus: known, remainder: class, equal: inside },
            ) => modulus == known && if remainder == class { equal != inside } else { *equal && *inside },
            _ => false,
        };
        self.filters.iter().any(clashes) || self.with(test).is_empty()
    }
}

/// A conjunction of assumptions, digested for quick questions.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    assumed: Vec<Condition>,
    /// Variables that an equation gives as an integer combination of the others.
    solved: Vec<(Var, Poly)>,
    ranges: Vec<(Poly, Range)>,
    contradictory: bool,
    /// By variable, how much is lost by solving for it.
    costs: Vec<i64>,
}

impl Facts {
    pub fn naturals(vars: impl IntoIterator<Item = Var>) -> Self {
        Facts::default().with(&Condition::naturals(vars))
    }

    /// Later equations are solved for the variable of least cost, and for the last of those.
    #[must_use]
    pub fn with_costs(self, costs: Vec<i64>) -> Self {
        Facts { costs, ..self }
    }

    #[must_use]
    pub fn with(&self, condition: &Condition) -> Self {
        let mut facts = self.clone();
        facts.assume(condition);
        facts
    }

    pub fn assume(&mut self, condition: &Condition) {
        for part in condition.conjuncts() {
            self.assumed.push(part.clone());
            self.learn(part);
        }
    }

    pub fn condition(&self) -> Condition {
        Condition::all(self.assumed.iter().cloned())
    }

    pub(super) fn is_contradictory(&self) -> bool {
        self.contradictory
    }

    pub fn solved(&self) -> &[(Var, Poly)] {
        &self.solved
    }

    /// The polynomial with the solved variables replaced.
    pub fn reduce(&self, poly: &Poly) -> Poly {
        self.solved.iter().fold(poly.clone(), |poly, (var, value)| {
            if poly.contains(*var) { poly.substitute(*var, value) } else { poly }
        })
    }

    pub fn reduce_compact(&self, poly: Compact) -> Compact {
        self.solved.iter().fold(poly, |poly, (var, value)| poly.substituted(*var, value))
    }

    fn mentions_solved(&self, form: &Poly) -> bool {
        self.solved.iter().any(|(var, _)| form.contains(*var))
    }

    fn learn(&mut self, condition: &Condition) {
        let atom = match condition {
            Condition::Atom(atom) => atom,
            Condition::All(parts) => return parts.iter().for_each(|part| self.learn(part)),
            Condition::Any(parts) => return self.contradictory |= parts.is_empty(),
        };
        let index = self.ranges.iter().position(|(form, _)| *form == atom.form).unwrap_or_else(|| {
            self.ranges.push((atom.form.clone(), Range::default()));
            self.ranges.len() - 1
        });
        let range = &mut self.ranges[index].1;
        self.contradictory |= range.excludes(&atom.test);
        range.restrict(&atom.test);
        let only_value = range.only_value().cloned();
        if self.contradictory {
            return;
        }
        if self.mentions_solved(&atom.form) {
            self.learn(&condition.map(&|poly| self.reduce(poly)));
        } else if let Some(value) = only_value {
            self.solve(&(&atom.form - Poly::constant(value)));
        }
    }

    fn solve(&mut self, equation: &Poly) {
        let integral = |value: &Poly| value.is_affine() && value.coefficients().all(Rational::is_integer);
        let isolated = |var: Var| Some((var, affine::isolate(equation, var).filter(integral)?));
        let choices = equation.variables().into_iter().rev().filter_map(isolated);
        let Some((var, value)) = choices.min_by_key(|(var, _)| self.costs.get(*var)) else { return };
        let affected: Vec<Condition> =
            self.assumed.iter().filter(|part| matches!(part, Condition::Atom(_))).cloned().collect();
        self.solved.iter_mut().for_each(|(_, earlier)| *earlier = earlier.substitute(var, &value));
        self.solved.push((var, value));
        for part in affected
            .iter()
            .filter(|part| part.atoms().iter().any(|atom| self.mentions_solved(&atom.form)))
            .collect::<Vec<_>>()
        {
            self.learn(&part.map(&|poly| self.reduce(poly)));
        }
    }

    fn recorded(&self, form: &Poly) -> Option<&Range> {
        self.ranges.iter().find(|(known, _)| known == form).map(|(_, range)| range)
    }

    fn variable_range(&self, var: Var) -> Option<&Range> {
        let alone = Monomial::variable(var);
        let found = self.ranges.iter().find(
            |(form, _)| matches!(form.terms(), [(monomial, one)] if *monomial == alone && one.is_one()),
        );
        found.map(|(_, range)| range)
    }

    pub fn lower_bound(&self, var: Var) -> Option<&Rational> {
        self.variable_range(var)?.low.as_ref()
    }

    pub fn upper_bound(&self, var: Var) -> Option<&Rational> {
        self.variable_range(var)?.high.as_ref()
    }

    /// A number that the polynomial cannot fall below, from the bounds on single variables.
    fn least(&self, poly: &Poly) -> Option<Rational> {
        if poly.is_affine() {
            return poly.terms().iter().try_fold(Rational::ZERO, |sum, (monomial, coefficient)| {
                let bound = match monomial.powers().next() {
                    None => &Rational::ONE,
                    Some((var, _)) if coefficient.is_positive() => self.lower_bound(var)?,
                    Some((var, _)) => self.upper_bound(var)?,
                };
                Some(sum + coefficient * bound)
            });
        }
        // Measured from their lower bounds the variables are not negative, and nor is any monomial.
        let only_adds = |poly: &Poly| {
            poly.terms().iter().all(|(monomial, number)| monomial.is_one() || number.is_positive())
        };
        if !poly.leading_coefficient().is_positive() {
            return None;
        }
        let shifted = poly
            .variables()
            .into_iter()
            .try_fold(Compact::from(poly.clone()), |poly, var| {
                Some(poly.translated(var, self.lower_bound(var)?))
            })?
            .into_poly();
        only_adds(&shifted).then(|| shifted.constant_term())
    }

    /// Whether the bounds on single variables keep the polynomial from zero.
    pub fn keeps_from_zero(&self, poly: &Poly) -> bool {
        [poly.clone(), -poly].iter().any(|poly| self.least(poly).is_some_and(|least| least.is_positive()))
    }

    fn range(&self, form: &Poly) -> Range {
        let mut range = self.recorded(form).cloned().unwrap_or_default();
        if form.len() > 1 || !form.is_affine() {
            self.least(form).into_iter().for_each(|least| range.restrict(&Test::AtLeast(least)));
            self.least(&-form).into_iter().for_each(|least| range.restrict(&Test::AtMost(-least)));
        }
        range
    }

    /// An equivalent condition, given these facts.
    pub fn simplify(&self, condition: &Condition) -> Condition {
        budget::spend(8);
        match condition {
            _ if self.contradictory => Condition::FALSE,
            Condition::Atom(atom) => self.simplify_atom(atom),
            Condition::All(parts) => self.simplify_conjunction(parts.clone()),
            Condition::Any(parts) => !self.simplify_conjunction(parts.iter().map(|part| !part).collect()),
        }
    }

    fn simplify_atom(&self, atom: &Atom) -> Condition {
        let direct = self.judge(atom);
        if !self.mentions_solved(&atom.form) || direct.is_true() || direct.is_false() {
            return direct;
        }
        let reduced = self.simplify(&Condition::Atom(atom.clone()).map(&|poly| self.reduce(poly)));
        // Substituting must not turn θ3 >= 1 into a statement about two other variables.
        if reduced.variables().len() > atom.form.variables().len() && atom.form.is_affine() {
            direct
        } else {
            reduced
        }
    }

    fn judge(&self, atom: &Atom) -> Condition {
        let range = self.range(&atom.form);
        if range.excludes(&atom.test) || range.excludes(&atom.test.negated()) {
            return Condition::truth(!range.excludes(&atom.test));
        }
        let narrowed = range.with(&atom.test);
        let test = match (&atom.test, &narrowed.low, &narrowed.high) {
            _ if let Some(value) = narrowed.only_value() => return self.pin(&atom.form, value),
            (Test::AtLeast(_), Some(low), _) => Test::AtLeast(low.clone()),
            (Test::AtMost(_), _, Some(high)) => Test::AtMost(high.clone()),
            (Test::Unequal(hole), Some(low), _) if Some(hole) == range.low.as_ref() => {
                Test::AtLeast(low.clone())
            }
            (Test::Unequal(hole), _, Some(high)) if Some(hole) == range.high.as_ref() => {
                Test::AtMost(high.clone())
            }
            (test, ..) => test.clone(),
        };
        Condition::Atom(Atom { form: atom.form.clone(), test })
    }

    /// `form == value`. An affine form takes its least value only with every variable at a bound.
    fn pin(&self, form: &Poly, value: &Rational) -> Condition {
        if !form.is_affine() || self.least(form).as_ref() != Some(value) {
            return Condition::zero(&(form - Poly::constant(value.clone())));
        }
        Condition::all(form.terms().iter().flat_map(|(monomial, coefficient)| {
            let (var, _) = monomial.powers().next()?;
            let bound = if coefficient.is_positive() { self.lower_bound(var) } else { self.upper_bound(var) };
            Some(Condition::zero(&(Poly::variable(var) - Poly::constant(bound?.clone()))))
        }))
    }

    /// Each pass replaces every part by its simplest form given the atoms before it.
    fn simplify_conjunction(&self, mut parts: Vec<Condition>) -> Condition {
        let mut quiet_passes = 0;
        for pass in 0..MOST_PASSES {
            parts.arrange_by(|a, b| if pass % 2 == 0 { a.cmp(b) } else { b.cmp(a) });
            parts.dedup();
            parts.arrange_by_key(|part| match part {
                Condition::Atom(Atom { test: Test::Equal(_), form }) => form.len(),
                Condition::Atom(_) => usize::MAX - 1,
                _ => usize::MAX,
            });
            let (mut facts, mut next) = (self.clone(), Vec::new());
            for part in &parts {
                let simpler = facts.simplify(part);
                facts.assume(&simpler);
                next.extend_from_slice(simpler.conjuncts());
            }
            if facts.contradictory {
                return Condition::FALSE;
            }
            quiet_passes = if next == parts { quiet_passes + 1 } else { 0 };
            parts = next;
            if quiet_passes >= parts.len().min(2) {
                break;
            }
        }
        parts.arrange_by_key(|part| match part {
            Condition::Atom(atom) => (atom.form.len(), atom.form.variables(), Some(atom.test.clone())),
            _ => (usize::MAX, Vec::new(), None),
        });
        Condition::all(parts)
    }
}

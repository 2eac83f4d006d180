//! Completion on concrete exponents, carried only as far as one right-hand side needs (section 6).
//!
//! The generic rule is triangular, so it needs no elimination. New rules come only from monomials t^α
//! at which it degenerates, and only those can matter whose image is linked to the remainder through
//! the support of p. [`Search::widen`] takes them in, out to a given distance. Every solution lies within
//! some distance, so widening for ever is a semi-decision procedure. It also stays within the homogeneous
//! components of the right-hand side, whatever gradings p has. The order is that of [`Monomial`].
//!
//! With algebraic generators the polynomials are a free module, and L has one symbol for each basis element.

use rustc_hash::FxHashMap;

use super::{Preimage, Solution};
use crate::algebra::{Fraction, Monomial, Polynomial, Remainder, Residue, Ring, Scalar, Var};
use crate::budget;
use crate::sorting::Arrange;

/// Room for a small search, so that its table need not grow.
const USUAL_PIVOTS: usize = 28;

/// p. In its coefficients, variable i is the exponent of generator i.
pub type Symbol<S = Fraction> = Polynomial<Polynomial<S>>;

/// L(u) = goal + Σ cᵢ·candidateᵢ.
#[derive(Clone, Debug)]
pub struct Problem<S = Fraction> {
    /// The generators whose monomials are the basis.
    pub algebraic: Vec<Var>,
    /// For each basis element that u may hold, the symbol on its multiples.
    pub symbols: Vec<(Monomial, Symbol<S>)>,
    pub goal: Polynomial<S>,
    pub candidates: Vec<Polynomial<S>>,
}

/// L on the multiples of one basis element.
struct Component<S> {
    basis: Monomial,
    symbol: Symbol<S>,
    /// False if its leading terms would be those of an earlier component.
    has_generic_rule: bool,
}

/// Brings a scalar to normal form, where constants satisfy algebraic relations.
pub type Normalizer<'a, S> = &'a dyn Fn(S) -> S;

/// Multiples of rows, by their numbers.
type Multiples<S> = Vec<(usize, S)>;

enum Source {
    Image(Monomial),
    Candidate(usize),
}

/// One concrete rule. Its terms are those of its source minus the multiples of earlier rows.
struct Row<S> {
    /// Its lower terms, negated.
    tail: Vec<(Monomial, S)>,
    leading_inverse: S,
    source: Source,
    subtracted: Multiples<S>,
}

/// A polynomial minus multiples of rows.
#[derive(Clone)]
struct Reduced<S> {
    rest: Vec<(Monomial, S)>,
    subtracted: Multiples<S>,
}

impl<S: Clone> Reduced<S> {
    fn of(rest: Vec<(Monomial, S)>) -> Self {
        Reduced { rest, subtracted: Vec::new() }
    }

    /// Enough to tell whether it reduces to zero. Copying the multiples at every link of a long chain would
    /// take quadratic time.
    fn without_history(&self) -> Self {
        Self::of(self.rest.clone())
    }
}

pub struct Search<'a, S = Fraction> {
    algebraic: Vec<Var>,
    components: Vec<Component<S>>,
    normalizer: Option<Normalizer<'a, S>>,
    rows: Vec<Row<S>>,
    /// The row that leads with a monomial, or `None` once the generic rule is known not to apply.
    pivots: FxHashMap<Monomial, Option<usize>>,
    /// The goal, then the candidates.
    targets: Vec<Reduced<S>>,
    /// If given, the only monomials that u may hold, in descending order.
    support: Option<Vec<Monomial>>,
    /// How far around each monomial of an image, and of a preimage, we have looked.
    explored: [FxHashMap<Monomial, u32>; 2],
}

impl<'a, S: Scalar> Search<'a, S> {
    pub fn new(problem: Problem<S>, normalizer: Option<Normalizer<'a, S>>) -> Self {
        let start = |target: Polynomial<S>| Reduced::of(target.into_terms().collect());
        let mut reached = Vec::new();
        let component = |(basis, symbol): (Monomial, Symbol<S>)| {
            let lead = symbol.monomials().next().map(|shift| basis.times(shift).project(&problem.algebraic));
            let has_generic_rule = lead.is_some() && !reached.contains(&lead);
            reached.push(lead);
            Component { basis, symbol, has_generic_rule }
        };
        Search {
            components: problem.symbols.into_iter().map(component).collect(),
            algebraic: problem.algebraic,
            normalizer,
            rows: Vec::new(),
            pivots: FxHashMap::with_capacity_and_hasher(USUAL_PIVOTS, Default::default()),
            targets: std::iter::once(problem.goal).chain(problem.candidates).map(start).collect(),
            support: None,
            explored: Default::default(),
        }
    }

    /// Exactly the rules whose preimages lie in the span of the given monomials.
    fn on_support(problem: Problem<S>, support: Vec<Monomial>) -> Self {
        let mut search = Self::new(problem, None);
        let degenerate = support.iter().filter(|alpha| search.degenerates_at(alpha)).cloned().collect();
        search.support = Some(support);
        search.add_rules(degenerate);
        search
    }

    fn normal(&self, value: S) -> S {
        match self.normalizer {
            Some(normalize) => normalize(value),
            None => value,
        }
    }

    fn coefficient_at(&self, coefficient: &Polynomial<S>, alpha: &Monomial) -> S {
        let mut sum = S::zero();
        for (powers, factor) in coefficient.terms() {
            sum.absorb(powers.powers().fold(factor.clone(), |value, (var, power)| {
                value.times(&S::integer(alpha.exponent(var).into()).power(power as u64))
            }));
        }
        self.normal(sum)
    }

    fn is_in(&self, component: &Component<S>, alpha: &Monomial) -> bool {
        alpha.is_polynomial()
            && self.algebraic.iter().all(|&var| alpha.exponent(var) == component.basis.exponent(var))
    }

    fn component_of(&self, alpha: &Monomial) -> Option<&Component<S>> {
        self.components.iter().find(|component| self.is_in(component, alpha))
    }

    fn image(&self, alpha: &Monomial) -> Vec<(Monomial, S)> {
        let symbol = self.component_of(alpha).map_or(&[][..], |component| component.symbol.terms());
        budget::spend(symbol.len());
        let terms = symbol
            .iter()
            .map(|(shift, coefficient)| (alpha.times(shift), self.coefficient_at(coefficient, alpha)));
        terms.filter(|(_, value)| !value.is_zero()).collect()
    }

    fn degenerates_at(&self, alpha: &Monomial) -> bool {
        let generic = self.component_of(alpha).filter(|component| component.has_generic_rule);
        generic.is_none_or(|component| self.coefficient_at(&component.symbol.terms()[0].1, alpha).is_zero())
    }

    /// The α whose image the generic rule leads with this monomial.
    fn generic_preimage(&self, monomial: &Monomial) -> Option<Monomial> {
        self.components.iter().filter(|component| component.has_generic_rule).find_map(|component| {
            let alpha = monomial.over(&component.symbol.terms()[0].0);
            let is_allowed =
                self.support.as_ref().is_none_or(|all| all.binary_search_by(|it| alpha.cmp(it)).is_ok());
            (self.is_in(component, &alpha) && is_allowed && !self.degenerates_at(&alpha)).then_some(alpha)
        })
    }

    fn add_row(&mut self, Reduced { mut rest, subtracted }: Reduced<S>, source: Source) -> Option<usize> {
        let leading_inverse = self.normal(rest.first()?.1.inverse()?);
        self.pivots.insert(rest.remove(0).0, Some(self.rows.len()));
        rest.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.negated());
        self.rows.push(Row { tail: rest, leading_inverse, source, subtracted });
        Some(self.rows.len() - 1)
    }

    /// The row that reduces a monomial. Instances of the generic rule are made on demand.
    fn row_for(&mut self, monomial: &Monomial) -> Option<usize> {
        if let Some(&known) = self.pivots.get(monomial) {
            return known;
        }
        let Some(alpha) = self.generic_preimage(monomial) else {
            self.pivots.insert(monomial.clone(), None);
            return None;
        };
        self.add_row(Reduced::of(self.image(&alpha)), Source::Image(alpha))
    }

    /// Reduces every term, or only until the leading one is irreducible.
    fn reduce(&mut self, Reduced { rest, mut subtracted }: Reduced<S>, fully: bool) -> Reduced<S> {
        let is_settled = |(monomial, _): &(Monomial, S)| self.pivots.get(monomial) == Some(&None);
        if self.normalizer.is_none() && rest.iter().all(is_settled) {
            return Reduced { rest, subtracted };
        }
        let mut pending = Remainder::from(rest);
        let mut rest = Vec::new();
        while let Some((monomial, coefficient)) = pending.pop_leading() {
            let coefficient = self.normal(coefficient);
            if coefficient.is_zero() {
                continue;
            }
            let Some(index) = (fully || rest.is_empty()).then(|| self.row_for(&monomial)).flatten() else {
                rest.push((monomial, coefficient));
                continue;
            };
            let row = &self.rows[index];
            budget::spend(1 + 2 * row.tail.len());
            let factor = self.normal(coefficient.times(&row.leading_inverse));
            for (lower, multiple) in &row.tail {
                pending.add(lower.clone(), multiple.times(&factor));
            }
            subtracted.push((index, factor));
        }
        Reduced { rest, subtracted }
    }

    /// Smaller monomials go first, so that solutions use them where there is a choice.
    fn add_rules(&mut self, mut degenerate: Vec<Monomial>) {
        degenerate.arrange_by_key(|alpha| (alpha.degree(), alpha.clone()));
        for alpha in degenerate {
            let reduced = self.reduce(Reduced::of(self.image(&alpha)), false);
            self.add_row(reduced, Source::Image(alpha));
        }
        for index in 0..self.targets.len() {
            let target = std::mem::replace(&mut self.targets[index], Reduced::of(Vec::new()));
            self.targets[index] = self.reduce(target, true);
        }
    }

    /// The degenerate monomials, not seen before, within `distance` steps of the remainders.
    fn explore(&mut self, distance: u32) -> Vec<Monomial> {
        let mut degenerate = Vec::new();
        let mut images: Vec<Monomial> = self
            .targets
            .iter()
            .flat_map(|target| &target.rest)
            .map(|(monomial, _)| monomial.clone())
            .collect();
        for left in (1..=distance).rev() {
            let mut preimages = Vec::new();
            for monomial in images.drain(..) {
                if self.mark(0, &monomial, left).is_none() {
                    continue;
                }
                for alpha in self.linked(&monomial, left) {
                    if let Some(is_new) = self.mark(1, &alpha, left) {
                        degenerate.extend((is_new && self.degenerates_at(&alpha)).then(|| alpha.clone()));
                        preimages.push(alpha);
                    }
                }
            }
            if left > 1 {
                images.extend(
                    preimages.iter().flat_map(|alpha| self.image(alpha)).map(|(monomial, _)| monomial),
                );
            }
        }
        degenerate
    }

    /// The α whose image holds the monomial, and that no visit with `left` steps to go has seen.
    fn linked(&self, monomial: &Monomial, left: u32) -> Vec<Monomial> {
        let mut linked = Vec::new();
        for component in &self.components {
            budget::spend(2 * component.symbol.len());
            for (shift, coefficient) in component.symbol.terms() {
                let alpha = monomial.over(shift);
                let is_linked = self.is_in(component, &alpha)
                    && self.explored[1].get(&alpha) < Some(&left)
                    && !self.coefficient_at(coefficient, &alpha).is_zero();
                linked.extend(is_linked.then_some(alpha));
            }
        }
        linked
    }

    /// Notes a visit with `left` steps to go. `None` if an earlier one went as far; else whether it is the first.
    fn mark(&mut self, side: usize, monomial: &Monomial, left: u32) -> Option<bool> {
        let reached = self.explored[side].entry(monomial.clone()).or_insert(0);
        (*reached < left).then(|| std::mem::replace(reached, left) == 0)
    }

    /// Adds rules from within `distance` of the remainders, until the goal is reached or they run out.
    /// New remainders bring new neighbours, so this follows a chain of any length.
    pub fn widen(&mut self, distance: u32) -> bool {
        self.add_rules(Vec::new());
        while !self.eliminate_candidates(Reduced::without_history, |_, goal, _| goal.rest.is_empty()) {
            let degenerate = self.explore(distance);
            if degenerate.is_empty() {
                return false;
            }
            self.add_rules(degenerate);
        }
        true
    }

    /// Takes the candidates as rows for a moment, and shows the goal and the dependent ones reduced by them.
    fn eliminate_candidates<T>(
        &mut self,
        copy: fn(&Reduced<S>) -> Reduced<S>,
        look: impl FnOnce(&Self, Reduced<S>, Vec<(usize, Multiples<S>)>) -> T,
    ) -> T {
        let (kept_rows, mut leads, mut dependent) = (self.rows.len(), Vec::new(), Vec::new());
        for index in 0..self.targets.len() - 1 {
            let reduced = self.reduce(copy(&self.targets[index + 1]), false);
            match reduced.rest.first() {
                None => dependent.push((index, reduced.subtracted)),
                Some((lead, _)) => {
                    leads.push(lead.clone());
                    self.add_row(reduced, Source::Candidate(index));
                }
            }
        }
        let goal = self.reduce(copy(&self.targets[0]), true);
        let seen = look(self, goal, dependent);
        self.rows.truncate(kept_rows);
        self.pivots.extend(leads.into_iter().map(|lead| (lead, None)));
        seen
    }

    /// The u and c with Σ multiples = L(u) − Σ cᵢ·candidateᵢ.
    fn trace_back(&self, multiples: Multiples<S>) -> Preimage<S> {
        let mut factors = vec![S::zero(); self.rows.len()];
        multiples.into_iter().for_each(|(index, factor)| factors[index].absorb(factor));
        let (mut u, mut c) = (Vec::new(), vec![S::zero(); self.targets.len() - 1]);
        for (index, row) in self.rows.iter().enumerate().rev() {
            let factor = self.normal(std::mem::replace(&mut factors[index], S::zero()));
            if factor.is_zero() {
                continue;
            }
            budget::spend(1 + row.subtracted.len());
            for (earlier, multiple) in &row.subtracted {
                factors[*earlier].absorb(factor.times(&multiple.negated()));
            }
            match &row.source {
                Source::Image(alpha) => u.push((alpha.clone(), factor)),
                Source::Candidate(candidate) => c[*candidate] = factor.negated(),
            }
        }
        Preimage { u: u.into_iter().collect(), c }
    }
}

impl Search<'_, Fraction> {
    /// The best that the rules so far give.
    pub fn solution(&mut self) -> Solution {
        self.add_rules(Vec::new());
        self.eliminate_candidates(Reduced::clone, |search, goal, dependent| {
            let homogeneous = dependent.into_iter().map(|(index, multiples)| {
                let mut preimage = search.trace_back(multiples);
                preimage.c[index] = Fraction::one();
                preimage
            });
            Solution {
                homogeneous: homogeneous.collect(),
                particular: search.trace_back(goal.subtracted),
                remainder: goal.rest.into_iter().collect(),
                exhaustive: false,
            }
        })
    }

    /// How many instances of the generic rule are in u, and the monomials that gave further rules.
    pub fn rules_used(&self, u: &Polynomial<Fraction>) -> (usize, Vec<Monomial>) {
        let (mut further, generic): (Vec<_>, Vec<_>) =
            u.monomials().cloned().partition(|alpha| self.degenerates_at(alpha));
        further.arrange_by_key(|alpha| (alpha.degree(), alpha.clone()));
        (generic.len(), further)
    }
}

/// Runs the search modulo a prime, where coefficients cannot swell, to learn which monomials and
/// candidates a solution uses. It proves nothing: the exact search then repeats just that part.
pub struct Scout(Search<'static, Residue>);

impl Scout {
    /// `None` if a coefficient has a pole at the point that stands in for the constants.
    pub fn new(problem: &Problem) -> Option<Self> {
        let image = |polynomial: &Polynomial<Fraction>| polynomial.try_map(Residue::of);
        let candidates = problem.candidates.iter().map(image).collect::<Option<_>>()?;
        let symbols =
            problem.symbols.iter().map(|(basis, symbol)| Some((basis.clone(), symbol.try_map(image)?)));
        let (algebraic, symbols) = (problem.algebraic.clone(), symbols.collect::<Option<_>>()?);
        Some(Scout(Search::new(
            Problem { algebraic, symbols, goal: image(&problem.goal)?, candidates },
            None,
        )))
    }

    /// Whether there seems to be a solution within `distance`.
    pub fn widen(&mut self, distance: u32) -> bool {
        self.0.widen(distance)
    }

    /// The exact search on what the solution that was found uses.
    pub fn exact_search<'a>(&mut self, problem: &Problem) -> Search<'a> {
        let Preimage { u, c } =
            self.0.eliminate_candidates(Reduced::clone, |search, goal, _| search.trace_back(goal.subtracted));
        let used =
            problem.candidates.iter().zip(c).map(|(candidate, factor)| {
                if factor.is_zero() { Polynomial::zero() } else { candidate.clone() }
            });
        let reduced = Problem {
            algebraic: problem.algebraic.clone(),
            symbols: problem.symbols.clone(),
            goal: problem.goal.clone(),
            candidates: used.collect(),
        };
        Search::on_support(reduced, u.monomials().cloned().collect())
    }
}

//! Conditional identities (Definition 6), and their reduction by a rule (Definition 20).

use std::rc::Rc;

use super::deferred::{Change, Elimination, Preimages};
use super::{Element, Field, Operator, Pattern, Rule};
use crate::algebra::{Compact, Fraction, Monomial, Order, Poly, Polynomial, Rational, Ring, Scalar};
use crate::logic::{Condition, Existence, Facts};
use crate::sorting::Arrange;

/// A triple (P, Q, B) that is known to hold.
#[derive(Clone, Debug)]
pub struct Identity {
    pub(super) p: Pattern,
    pub(super) q: Preimages,
    pub(super) condition: Condition,
    /// ℕⁿ and the condition.
    pub(super) facts: Rc<Facts>,
}

/// Why a triple was not accepted as an identity.
#[derive(Clone, Debug, PartialEq)]
pub enum Flaw {
    Undefined {
        at: Monomial,
    },
    NotPolynomial {
        at: Monomial,
        preimage: Element,
    },
    False {
        at: Monomial,
        image: Element,
        claimed: Element,
    },
    /// The solver could not tell whether this condition has a point, at which the triple would fail.
    Undecided(Condition),
}

impl Identity {
    /// For a triple that holds by construction. The equalities that B implies are substituted.
    pub(super) fn new(field: &Rc<Field>, p: Pattern, q: Preimages, condition: &Condition) -> Self {
        let condition = field.naturals().minimize(condition);
        // Substituting for a variable of high degree would turn short coefficients into long ones.
        let degrees =
            p.coefficients().fold(Monomial::ONE, |highest, next| highest.lcm(&next.highest_powers()));
        let costs = (0..field.thetas().end).map(|var| degrees.exponent(var).into()).collect();
        let facts = Rc::new(field.naturals().with_costs(costs).with(&condition));
        Identity { p, q, condition, facts: facts.clone() }.changed(field, Change::Restrict(facts))
    }

    fn changed(self, field: &Rc<Field>, change: Change) -> Self {
        Identity { p: change.applied(field, self.p), q: self.q.changed(field, change), ..self }
    }

    /// Line 5 of Algorithm 1: P(θ − β) / t^β and Q(θ − β) / t^β, where θ − β is in ℕⁿ and satisfies the condition.
    pub(super) fn shifted_to_one(self, field: &Rc<Field>, condition: &Condition, beta: &Monomial) -> Self {
        let back = beta.inverse();
        let condition =
            condition.and(&Condition::naturals(field.thetas())).map(&|poly| field.shift(poly, &back));
        let Identity { p, q, .. } = self.changed(field, Change::Shift(back));
        Self::new(field, p, q, &condition)
    }

    /// (p, 1, true), with the denominators of p cleared.
    pub(super) fn of_operator(operator: &Operator) -> Self {
        let (multiplier, pattern) = operator.cleared_symbol();
        Self::new(
            operator.field(),
            pattern.clone(),
            Preimages::Known(Pattern::constant(multiplier.into())),
            &Condition::TRUE,
        )
    }

    /// Checks a user's triple for every α in ℕⁿ. Without `p`, it is the image of `q`.
    pub fn checked(
        operator: &Operator,
        p: Option<&Polynomial<Fraction>>,
        q: &Polynomial<Fraction>,
        condition: &Condition,
    ) -> Result<Self, Flaw> {
        let field = operator.field();
        let image = operator.apply_symbolically(q);
        let p = p.unwrap_or(&image);
        let facts = field.naturals().with(condition);
        let witness = |fault: Condition| match facts.find_small(&fault, &field.thetas().collect::<Vec<_>>()) {
            Existence::Impossible => Ok(None),
            found => found
                .point()
                .and_then(|point| field.monomial_at(&point))
                .map(Some)
                .ok_or(Flaw::Undecided(fault)),
        };

        let unit = Fraction::common_unit(p.coefficients().chain(q.coefficients()));
        if let Some(at) = witness(field.vanishes(&unit.denominator()))? {
            return Err(Flaw::Undefined { at });
        }
        let instance = |laurent: &Polynomial<Fraction>, at: &Monomial| {
            let value = |part: &Fraction| field.fraction_at(part, at);
            laurent.try_map(value).unwrap_or_default().shifted(at)
        };
        let present = |coefficient: &Fraction| !field.vanishes(&facts.reduce(&coefficient.numerator()));
        for (shift, coefficient) in q.terms() {
            if let Some(at) = witness(present(coefficient).and(&!operator.stays_polynomial(shift)))? {
                return Err(Flaw::NotPolynomial { preimage: instance(q, &at), at });
            }
        }
        for coefficient in (&image - p).coefficients() {
            if let Some(at) = witness(present(coefficient))? {
                return Err(Flaw::False { image: instance(&image, &at), claimed: instance(p, &at), at });
            }
        }
        let cleared = |laurent: &Polynomial<Fraction>| {
            laurent.map(|part| part.in_units_of(&unit).top().into_owned().into())
        };
        Ok(Self::new(field, cleared(p), Preimages::Known(cleared(q)), condition))
    }

    pub fn p(&self) -> &Pattern {
        &self.p
    }

    pub fn q(&self) -> &Pattern {
        self.q.pattern()
    }

    pub fn condition(&self) -> &Condition {
        &self.condition
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The same triple where another condition holds too.
    pub(super) fn restricted(&self, field: &Rc<Field>, condition: &Condition) -> Self {
        Self::new(field, self.p.clone(), self.q.clone(), &self.condition.and(condition))
    }

    /// Where, within B, the coefficient is zero.
    pub fn vanishes(&self, field: &Field, coefficient: &Poly) -> Condition {
        if self.facts.keeps_from_zero(coefficient) { Condition::FALSE } else { field.vanishes(coefficient) }
    }

    /// δ = lm(Q) / lm(P). `None` if either is zero.
    pub(super) fn offset(&self, order: &Order) -> Option<Monomial> {
        Some(self.q.leading_monomial(order)?.over(&order.leading(&self.p)?.0))
    }

    /// One of the rules that reduces this identity for every α, if the existence check can tell.
    pub(super) fn find_reducer<'a>(
        &self,
        field: &Field,
        order: &Order,
        mut rules: impl Iterator<Item = &'a Rc<Rule>>,
    ) -> Option<&'a Rc<Rule>> {
        let (beta, _) = order.leading(&self.p)?;
        let sample = self.facts.find(&Condition::TRUE).point().and_then(|point| field.monomial_at(&point));
        let sample = sample.map(|monomial| field.point(&monomial.times(beta)));
        rules.find(|rule| {
            let shifted = |poly: &Poly| field.shift(poly, beta);
            // B₁ keeps lc(P₁) from zero only on ℕⁿ, and α + β may lie outside, so we ask for both.
            sample.as_ref().is_none_or(|point| rule.condition().holds(point))
                && self.facts.imply(&rule.condition().map(&shifted))
                && !self
                    .facts
                    .admit(&self.vanishes(field, &self.facts.reduce(&shifted(&rule.leading_coefficient()))))
        })
    }

    /// Cancels the leading term of P by a rule that reduces this identity.
    pub(super) fn reduced_by(self, field: &Rc<Field>, order: &Order, rule: &Rule) -> Self {
        let Some((beta, leading)) = order.leading(&self.p) else { return self };
        let rule_leading = self.facts.reduce(&field.shift(&rule.leading_coefficient(), beta));
        let (keep, take) = cofactors(&rule_leading, leading);
        let elimination =
            Elimination { keep, take: take.negated(), beta: beta.clone(), facts: self.facts.clone() };
        let p = elimination.applied(
            field,
            self.p.without_term(&elimination.beta),
            &rule.p().clone().without_term(&Monomial::ONE),
        );
        Identity { p, q: self.q.eliminated(field, order, elimination, &rule.identity().q), ..self }
    }

    /// Divides by what all coefficients share, and makes `nonzero` positive. The caller knows that B keeps
    /// that coefficient from zero, so it keeps every common factor from zero as well.
    pub(super) fn without_content(self, field: &Rc<Field>, nonzero: &Poly) -> Self {
        let shared = |start: Poly, pattern: &Pattern| {
            let mut coefficients: Vec<&Compact> = pattern.coefficients().collect();
            coefficients.arrange_by_key(|coefficient| coefficient.term_count());
            coefficients
                .into_iter()
                .fold(start, |common, next| if common.is_one() { common } else { common.gcd(&next.poly()) })
        };
        let of_p = shared(nonzero.primitive(), &self.p);
        // A deferred Q is not computed for the sake of a number: it takes fractions as coefficients instead.
        let skips_q = self.q.is_deferred() && of_p.is_one() && !self.p.is_zero();
        let patterns = || std::iter::once(&self.p).chain((!skips_q).then(|| self.q.pattern()));
        let number = patterns()
            .flat_map(Pattern::coefficients)
            .fold(Rational::ZERO, |number, next| next.content_with(number));
        let scale = if nonzero.leading_coefficient().is_negative() { -number } else { number }
            .inverse()
            .unwrap_or(Rational::ONE);
        let common = if skips_q { of_p } else { shared(of_p, self.q.pattern()) };
        if common.as_constant().is_some() {
            return self.changed(field, Change::Scale(scale));
        }
        let divided = |pattern: &Pattern| {
            pattern.map(|coefficient| {
                coefficient.poly().divide(&common).unwrap_or_default().scaled(&scale).into()
            })
        };
        Identity { p: divided(&self.p), q: Preimages::Known(divided(self.q.pattern())), ..self }
    }
}

/// Both divided by their gcd, of the sign that leaves the first with a positive leading coefficient.
fn cofactors(first: &Poly, second: &Compact) -> (Compact, Compact) {
    let content = first.content();
    let number = second.content_with(content.clone());
    let scale = if content.is_negative() { -number } else { number }.inverse().unwrap_or(Rational::ONE);
    if first.as_constant().is_some() {
        return (first.scaled(&scale).into(), second.scaled(&scale));
    }
    let second = second.poly();
    let gcd = second.gcd(first);
    let divided = |poly: &Poly| poly.divide(&gcd).unwrap_or_default().scaled(&scale).into();
    (divided(first), divided(&second))
}

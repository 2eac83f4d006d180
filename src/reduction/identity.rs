//! Conditional identities (Definition 6), and their reduction by a rule (Definition 20).

use std::rc::Rc;

use super::{Element, Field, Operator, Pattern, Rule};
use crate::algebra::{Fraction, Monomial, Order, Poly, Polynomial, Rational, Ring};
use crate::logic::{Condition, Existence, Facts};

/// A triple (P, Q, B) that is known to hold.
#[derive(Clone, Debug)]
pub struct Identity {
    pub(super) p: Pattern,
    pub(super) q: Pattern,
    pub(super) condition: Condition,
    /// ℕⁿ and the condition.
    pub(super) facts: Facts,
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
    pub(super) fn new(field: &Field, p: Pattern, q: Pattern, condition: &Condition) -> Self {
        let condition = field.naturals().minimize(condition);
        let facts = field.naturals().with(&condition);
        Identity { p: substituted(p, &facts), q: substituted(q, &facts), condition, facts }
    }

    /// (p, 1, true), with the denominators of p cleared.
    pub(super) fn of_operator(operator: &Operator) -> Self {
        let (multiplier, pattern) = operator.cleared_symbol();
        Self::new(operator.field(), pattern.clone(), Pattern::constant(multiplier), &Condition::TRUE)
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
        let cleared =
            |laurent: &Polynomial<Fraction>| laurent.map(|part| part.in_units_of(&unit).top().into_owned());
        Ok(Self::new(field, cleared(p), cleared(q), condition))
    }

    pub fn p(&self) -> &Pattern {
        &self.p
    }

    pub fn q(&self) -> &Pattern {
        &self.q
    }

    pub fn condition(&self) -> &Condition {
        &self.condition
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The same triple where another condition holds too.
    pub(super) fn restricted(&self, field: &Field, condition: &Condition) -> Self {
        Self::new(field, self.p.clone(), self.q.clone(), &self.condition.and(condition))
    }

    /// Where, within B, the coefficient is zero.
    pub fn vanishes(&self, field: &Field, coefficient: &Poly) -> Condition {
        if self.facts.keeps_from_zero(coefficient) { Condition::FALSE } else { field.vanishes(coefficient) }
    }

    /// δ = lm(Q) / lm(P). `None` if either is zero.
    pub(super) fn offset(&self, order: &Order) -> Option<Monomial> {
        Some(order.leading(&self.q)?.0.over(&order.leading(&self.p)?.0))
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
    pub(super) fn reduced_by(self, field: &Field, order: &Order, rule: &Rule) -> Self {
        let Some((beta, leading)) = order.leading(&self.p).cloned() else { return self };
        let moved = |coefficient: &Poly| self.facts.reduce(&field.shift(coefficient, &beta));
        let rule_leading = moved(&rule.leading_coefficient());
        let gcd = leading.gcd(&rule_leading).scaled(&leading.content().gcd(&rule_leading.content()));
        let gcd = if rule_leading.content().is_negative() { -gcd } else { gcd };
        let (keep, take) =
            (rule_leading.divide(&gcd).unwrap_or_default(), -leading.divide(&gcd).unwrap_or_default());
        let combine = |ours: &Pattern, theirs: &Pattern| {
            ours.scaled(&keep).add_multiple(&take, &beta, &theirs.map(moved))
        };
        Identity { p: combine(&self.p, rule.p()), q: combine(&self.q, rule.q()), ..self }
    }

    /// Divides by what all coefficients share. The caller knows that B keeps `nonzero` from zero, so
    /// it keeps every common factor from zero as well.
    pub(super) fn without_content(self, nonzero: &Poly) -> Self {
        let mut coefficients: Vec<&Poly> = self.p.coefficients().chain(self.q.coefficients()).collect();
        coefficients.sort_by_key(|coefficient| coefficient.len());
        let (mut common, mut number) = (Poly::zero(), Rational::ZERO);
        for coefficient in coefficients {
            if !common.is_one() {
                common = common.gcd(coefficient);
            }
            if !number.is_one() || !coefficient.coefficients().all(Rational::is_integer) {
                number = coefficient.coefficients().fold(number, |number, next| number.gcd(next));
            }
        }
        let divisor =
            common.scaled(&if nonzero.leading_coefficient().is_negative() { -number } else { number });
        if divisor.is_one() {
            return self;
        }
        let divided =
            |pattern: &Pattern| pattern.map(|coefficient| coefficient.divide(&divisor).unwrap_or_default());
        Identity { p: divided(&self.p), q: divided(&self.q), ..self }
    }
}

fn substituted(pattern: Pattern, facts: &Facts) -> Pattern {
    let is_affected = pattern
        .coefficients()
        .any(|coefficient| facts.solved().iter().any(|(var, _)| coefficient.contains(*var)));
    if is_affected { pattern.map(|coefficient| facts.reduce(coefficient)) } else { pattern }
}

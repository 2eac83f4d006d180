//! Statements about values with unknowns, and what is known of those unknowns.

use super::case::Step;
use super::symbolic::Unknown;
use super::{Case, Prover};
use crate::algebra::{Fraction, Poly, Rational, Ring, Var};
use crate::family::{Expr, Op};
use crate::logic::{Condition, Sentence, Sign};
use crate::notation::Relation;

/// What is left of a truth value once the case has decided all that it can.
#[derive(Clone, Debug)]
pub enum Claim {
    /// The value compared with zero.
    Compare(Fraction, Relation),
    All(Vec<Claim>),
    Any(Vec<Claim>),
}

impl Claim {
    fn truth(value: bool) -> Self {
        if value { Claim::All(Vec::new()) } else { Claim::Any(Vec::new()) }
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self {
            Claim::All(parts) if parts.is_empty() => Some(true),
            Claim::Any(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    fn negated(self) -> Self {
        use Relation::*;
        match self {
            Claim::All(parts) => Claim::Any(parts.into_iter().map(Claim::negated).collect()),
            Claim::Any(parts) => Claim::All(parts.into_iter().map(Claim::negated).collect()),
            Claim::Compare(value, relation) => Claim::Compare(
                value,
                match relation {
                    Equal => Unequal,
                    Unequal => Equal,
                    Less => AtLeast,
                    AtLeast => Less,
                    Greater => AtMost,
                    AtMost => Greater,
                },
            ),
        }
    }

    pub fn values(&self) -> Vec<&Fraction> {
        match self {
            Claim::Compare(value, _) => vec![value],
            Claim::All(parts) | Claim::Any(parts) => parts.iter().flat_map(Claim::values).collect(),
        }
    }

    pub fn try_map(&self, image: &mut impl FnMut(&Fraction) -> Step<Fraction>) -> Step<Claim> {
        Ok(match self {
            Claim::Compare(value, relation) => Claim::Compare(image(value)?, *relation),
            Claim::All(parts) => {
                Claim::All(parts.iter().map(|part| part.try_map(image)).collect::<Step<_>>()?)
            }
            Claim::Any(parts) => {
                Claim::Any(parts.iter().map(|part| part.try_map(image)).collect::<Step<_>>()?)
            }
        })
    }
}

impl Prover {
    pub(super) fn claim(&self, expr: &Expr, case: &mut Case) -> Step<Claim> {
        let operands = &*expr.operands;
        match &expr.op {
            Op::Not => Ok(self.claim(&operands[0], case)?.negated()),
            Op::And | Op::Or | Op::Implies => {
                let (decisive, mut open) = (expr.op != Op::And, Vec::new());
                for (position, operand) in operands.iter().enumerate() {
                    let part = self.claim(operand, case)?;
                    let part = if expr.op == Op::Implies && position == 0 { part.negated() } else { part };
                    match part.as_truth() {
                        Some(truth) if truth == decisive => return Ok(part),
                        Some(_) => {}
                        None => open.push(part),
                    }
                }
                Ok(if open.len() == 1 {
                    open.swap_remove(0)
                } else if decisive {
                    Claim::Any(open)
                } else {
                    Claim::All(open)
                })
            }
            Op::Compare(relation) => {
                let difference = self.value(&operands[0], case)? - self.value(&operands[1], case)?;
                if case.has_unknowns(&difference) {
                    return Ok(Claim::Compare(difference, *relation));
                }
                Ok(Claim::truth(case.decide(&self.comparison(&difference, *relation, case)?)?))
            }
            _ => Ok(Claim::truth(self.truth(expr, case)?)),
        }
    }

    /// The claim for the solver. Constants of the field become reals: what holds for every real value
    /// holds for a transcendental one.
    pub(super) fn sentence(&self, claim: &Claim, case: &Case) -> Sentence {
        let (value, relation) = match claim {
            Claim::All(parts) => {
                return Sentence::All(parts.iter().map(|part| self.sentence(part, case)).collect());
            }
            Claim::Any(parts) => {
                return Sentence::Any(parts.iter().map(|part| self.sentence(part, case)).collect());
            }
            Claim::Compare(value, relation) => (value, relation),
        };
        let same_sign = || {
            let odd = value.denominator_factors().into_iter().filter(|(_, order)| order % 2 == 1);
            odd.fold(value.numerator(), |poly, (factor, _)| match self.known_sign(&factor, case) {
                Some(sign) => poly.scaled(&sign),
                None => poly * factor,
            })
        };
        match relation {
            Relation::Equal => Sentence::HasSign(value.numerator(), Sign::Zero),
            Relation::Unequal => !Sentence::HasSign(value.numerator(), Sign::Zero),
            Relation::Greater => Sentence::HasSign(same_sign(), Sign::Positive),
            Relation::AtLeast => Sentence::HasSign(same_sign(), Sign::NonNegative),
            Relation::Less => Sentence::HasSign(-same_sign(), Sign::Positive),
            Relation::AtMost => Sentence::HasSign(-same_sign(), Sign::NonNegative),
        }
    }

    /// 1 or −1, for an irreducible polynomial whose sign the case fixes.
    fn known_sign(&self, factor: &Poly, case: &Case) -> Option<Rational> {
        let is_positive = |value: &Fraction| {
            case.polynomial(value).is_ok_and(|poly| case.knows(&Condition::positive(&poly)))
        };
        let positive = match (factor.len(), factor.variables().first().and_then(|&var| case.unknown(var))) {
            (1, Some(Unknown::Gamma(x))) => is_positive(x),
            (1, Some(Unknown::Power(base, _))) => is_positive(&base.clone().into()),
            _ if is_positive(&(-factor).into()) => return Some((-1).into()),
            _ => is_positive(&factor.clone().into()),
        };
        positive.then_some(Rational::ONE)
    }

    /// What holds of a value of Γ or a power, by what it is.
    pub(super) fn facts_about(&self, var: Var, case: &Case) -> Vec<Sentence> {
        let value = Poly::variable(var);
        let at_least = |least: Poly| Sentence::HasSign(&value - least, Sign::NonNegative);
        let when =
            |condition: Condition, fact: Sentence| Sentence::Any(vec![Sentence::Holds(!condition), fact]);
        let mut facts = vec![match self.known_sign(&value, case) {
            Some(_) => Sentence::HasSign(value.clone(), Sign::Positive),
            None => !Sentence::HasSign(value.clone(), Sign::Zero),
        }];
        match case.unknown(var) {
            Some(Unknown::Gamma(x)) => {
                facts.extend(
                    case.polynomial(x)
                        .ok()
                        .filter(|x| case.knows(&Condition::integer(x)))
                        .map(|_| at_least(Poly::one())),
                );
            }
            Some(Unknown::Power(base, exponent)) => {
                let exponent = Poly::monomial(exponent.clone());
                if *base == Poly::integer(-1) {
                    let even = Condition::integer(&exponent.scaled(&Rational::ratio(1, 2)));
                    let equals = |number| Sentence::HasSign(&value - Poly::integer(number), Sign::Zero);
                    facts.extend([when(!&even, equals(-1)), when(even, equals(1))]);
                } else if base.as_constant().is_some() {
                    // Bernoulli's inequality, for a base of at least 2.
                    facts.push(when(
                        Condition::nonnegative(&exponent),
                        at_least(Poly::one() + (base - Poly::one()) * exponent),
                    ));
                }
            }
            _ => facts.clear(),
        }
        facts
    }

    /// The numerator, with (−1)ᵏ squared to 1.
    pub(super) fn reduced_numerator(&self, value: &Fraction, case: &Case) -> Poly {
        let is_sign =
            |unknown: &Unknown| matches!(unknown, Unknown::Power(base, _) if *base == Poly::integer(-1));
        let signs: Vec<Var> =
            case.unknowns.iter().filter(|(_, unknown)| is_sign(unknown)).map(|(var, _)| *var).collect();
        value.numerator().map_monomials(|monomial| {
            signs.iter().fold(monomial.clone(), |reduced, &var| {
                reduced.with(var, (monomial.exponent(var) % 2).into())
            })
        })
    }
}

//! What every dialect needs to know of a formula: where it needs brackets, and what goes below the line.

use std::borrow::Cow;

use super::{Formula, Operation};
use crate::algebra::{Rational, Ring};

/// How tightly a formula holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    If,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Postfix,
    Atom,
}

/// A product or number taken apart for printing.
pub(super) struct Quotient<'a> {
    pub negative: bool,
    pub above: Vec<Cow<'a, Formula>>,
    pub below: Vec<Cow<'a, Formula>>,
}

impl Formula {
    pub(super) fn binding(&self) -> Binding {
        use Operation::*;
        match self {
            _ if self.is_negated() => Binding::Sum,
            Formula::Sum(_) => Binding::Sum,
            _ if self.is_quotient() => Binding::Product,
            Formula::Power(parts) if parts.1.is_one_half() => Binding::Atom,
            Formula::Power(_) => Binding::Power,
            Formula::Operation(operation, _) => match operation {
                If => Binding::If,
                Implies => Binding::Implies,
                Or => Binding::Or,
                And => Binding::And,
                Not => Binding::Not,
                Compare(_) => Binding::Comparison,
                Mod => Binding::Sum,
                Factorial | DoubleFactorial => Binding::Postfix,
                List | Fold(_) | RootSum | Defined { .. } => Binding::Atom,
            },
            _ => Binding::Atom,
        }
    }

    pub(super) fn is_one_half(&self) -> bool {
        self.as_number() == Some(&Rational::ratio(1, 2))
    }

    /// Whether it is printed through [`Formula::quotient`].
    pub(super) fn is_quotient(&self) -> bool {
        match self {
            Formula::Number(number) => !number.is_integer() || number.is_negative(),
            Formula::Product(_) => true,
            Formula::Power(parts) => parts.1.as_number().is_some_and(Rational::is_negative),
            _ => false,
        }
    }

    pub(super) fn quotient(&self) -> Quotient<'_> {
        let mut quotient = Quotient { negative: false, above: Vec::new(), below: Vec::new() };
        let unless_one = |number: Rational| (!number.is_one()).then_some(Cow::Owned(Formula::Number(number)));
        for factor in self.factors() {
            match factor {
                Formula::Number(number) => {
                    quotient.negative ^= number.is_negative();
                    quotient.above.extend(unless_one(number.numerator().abs()));
                    quotient.below.extend(unless_one(number.denominator()));
                }
                Formula::Power(parts)
                    if let Some(exponent) = parts.1.as_number().filter(|number| number.is_negative()) =>
                {
                    match unless_one(-exponent) {
                        Some(exponent) => quotient
                            .below
                            .push(Cow::Owned(Self::raw_power(parts.0.clone(), exponent.into_owned()))),
                        None => quotient.below.extend(parts.0.factors().iter().map(Cow::Borrowed)),
                    }
                }
                _ => quotient.above.push(Cow::Borrowed(factor)),
            }
        }
        if quotient.above.is_empty() {
            quotient.above.push(Cow::Owned(Formula::integer(1)));
        }
        quotient
    }
}

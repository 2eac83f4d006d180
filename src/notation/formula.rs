//! The tree of a formula. Its constructors tidy up, and never change where a formula is defined.

use std::sync::Arc;

use super::Name;
use crate::algebra::{Rational, Ring, Scalar};
use crate::budget::{self, Limit};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    Number(Rational),
    Constant(Constant),
    Name(Name),
    Sum(Arc<[Formula]>),
    /// A numeric factor comes first. Divisors are factors with a negative exponent.
    Product(Arc<[Formula]>),
    Power(Arc<(Formula, Formula)>),
    Call(Name, Arc<[Formula]>),
    Operation(Operation, Arc<[Formula]>),
    Text(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    Pi,
    ImaginaryUnit,
    Infinity,
    True,
    False,
    EulerGamma,
    Catalan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fold {
    Sum,
    Product,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operation {
    Implies,
    Or,
    And,
    Not,
    Compare(Relation),
    Mod,
    Factorial,
    DoubleFactorial,
    List,
    /// Condition, value, otherwise.
    If,
    /// Body, variable, first, last.
    Fold(Fold),
    /// Body, variable, polynomial: the sum of the body over the roots.
    RootSum,
    /// A call, which prints as it is, and means the definition of this number whatever else has its name.
    Defined {
        number: usize,
        is_condition: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub fn accepts(self, ordering: std::cmp::Ordering) -> bool {
        match self {
            Relation::Equal => ordering.is_eq(),
            Relation::Unequal => ordering.is_ne(),
            Relation::Less => ordering.is_lt(),
            Relation::AtMost => ordering.is_le(),
            Relation::Greater => ordering.is_gt(),
            Relation::AtLeast => ordering.is_ge(),
        }
    }

    /// The one that holds just where this does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::Less => Relation::AtLeast,
            Relation::AtMost => Relation::Greater,
            Relation::Greater => Relation::AtMost,
            Relation::AtLeast => Relation::Less,
        }
    }

    /// Whether it compares sizes, which only numbers have.
    pub fn is_inequality(self) -> bool {
        !matches!(self, Relation::Equal | Relation::Unequal)
    }
}

/// The terms or factors of a formula that is being built.
#[derive(Default)]
struct Parts {
    /// Of a product.
    number: Option<Rational>,
    others: Vec<Formula>,
}

impl Parts {
    fn add_term(&mut self, term: Formula) {
        match term {
            Formula::Sum(inner) => self.others.extend_from_slice(&inner),
            term if term.is_zero() => {}
            term => self.others.push(term),
        }
    }

    fn add_factor(&mut self, factor: Formula) {
        match factor {
            Formula::Product(inner) => inner.iter().for_each(|factor| self.add_factor(factor.clone())),
            Formula::Number(value) => {
                self.number = Some(self.number.take().map(|it| it * &value).unwrap_or(value))
            }
            _ => self.others.push(factor),
        }
    }

    fn into_sum(mut self) -> Formula {
        if self.others.len() > 1 {
            Formula::Sum(self.others.into())
        } else {
            self.others.pop().unwrap_or(Formula::integer(0))
        }
    }

    fn into_product(self) -> Formula {
        let Parts { number, mut others } = self;
        if let Some(number) = number.filter(|number| !number.is_one()) {
            others.insert(0, number.into());
        }
        if others.len() > 1 {
            Formula::Product(others.into())
        } else {
            others.pop().unwrap_or(Formula::integer(1))
        }
    }
}

impl Formula {
    pub fn integer(value: i64) -> Self {
        Formula::Number(value.into())
    }

    pub fn name(name: &str) -> Self {
        Formula::Name(name.into())
    }

    pub fn truth(value: bool) -> Self {
        Formula::Constant(if value { Constant::True } else { Constant::False })
    }

    pub fn call(name: &str, arguments: impl IntoIterator<Item = Formula>) -> Self {
        Formula::Call(name.into(), arguments.into_iter().collect())
    }

    pub fn operation(operation: Operation, operands: impl IntoIterator<Item = Formula>) -> Self {
        Formula::Operation(operation, operands.into_iter().collect())
    }

    pub fn compared(self, relation: Relation, right: Formula) -> Self {
        Self::operation(Operation::Compare(relation), [self, right])
    }

    pub fn list(items: impl IntoIterator<Item = Formula>) -> Self {
        Self::operation(Operation::List, items)
    }

    pub fn vector(entries: &[Rational]) -> Self {
        Self::list(entries.iter().cloned().map(Formula::Number))
    }

    pub fn sum(terms: impl IntoIterator<Item = Formula>) -> Self {
        let mut parts = Parts::default();
        terms.into_iter().for_each(|term| parts.add_term(term));
        parts.into_sum()
    }

    pub fn product(factors: impl IntoIterator<Item = Formula>) -> Self {
        let mut parts = Parts::default();
        factors.into_iter().for_each(|factor| parts.add_factor(factor));
        parts.into_product()
    }

    /// A power exactly as given.
    pub fn raw_power(base: Formula, exponent: Formula) -> Self {
        Formula::Power(Arc::new((base, exponent)))
    }

    /// A power with an integer exponent, taken into products and inner powers.
    pub fn pow(&self, exponent: i64) -> Self {
        match self {
            _ if exponent == 0 => Formula::integer(1),
            _ if exponent == 1 => self.clone(),
            Formula::Number(number) if let Some(power) = number.signed_power(exponent) => {
                Formula::Number(power)
            }
            Formula::Product(factors) => Self::product(factors.iter().map(|factor| factor.pow(exponent))),
            Formula::Power(parts) if !parts.0.is_zero() => {
                parts.0.raised(parts.1.clone() * Formula::integer(exponent))
            }
            _ => Self::raw_power(self.clone(), Formula::integer(exponent)),
        }
    }

    pub fn raised(&self, exponent: Formula) -> Self {
        match exponent.as_number().and_then(Rational::to_i64) {
            Some(exponent) => self.pow(exponent),
            None => Self::raw_power(self.clone(), exponent),
        }
    }

    pub fn sqrt(&self) -> Self {
        self.raised(Formula::Number(Rational::ratio(1, 2)))
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Formula::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    /// Whether it stands for true or false.
    pub fn is_condition(&self) -> bool {
        use Operation::*;
        match self {
            Formula::Constant(Constant::True | Constant::False)
            | Formula::Operation(Implies | Or | And | Not | Compare(_), _) => true,
            Formula::Operation(If, parts) => parts[1].is_condition(),
            Formula::Operation(Defined { is_condition, .. }, _) => *is_condition,
            _ => false,
        }
    }

    pub fn terms(&self) -> &[Formula] {
        match self {
            Formula::Sum(terms) => terms,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn factors(&self) -> &[Formula] {
        match self {
            Formula::Product(factors) => factors,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether it is written with a leading minus sign.
    pub fn is_negated(&self) -> bool {
        self.factors()[0].as_number().is_some_and(Rational::is_negative)
    }

    pub fn children(&self) -> impl Iterator<Item = &Formula> {
        let (list, pair): (&[Formula], _) = match self {
            Formula::Sum(list)
            | Formula::Product(list)
            | Formula::Call(_, list)
            | Formula::Operation(_, list) => (list, None),
            Formula::Power(parts) => (&[], Some([&parts.0, &parts.1])),
            _ => (&[], None),
        };
        list.iter().chain(pair.into_iter().flatten())
    }

    /// The number of nodes in the tree.
    pub fn size(&self) -> usize {
        let of_child = |child: &Formula| {
            if matches!(child, Formula::Number(_) | Formula::Name(_)) { 1 } else { child.size() }
        };
        match self {
            Formula::Sum(list)
            | Formula::Product(list)
            | Formula::Call(_, list)
            | Formula::Operation(_, list) => list.iter().fold(1, |size, child| size + of_child(child)),
            Formula::Power(parts) => 1 + of_child(&parts.0) + of_child(&parts.1),
            _ => 1,
        }
    }

    /// Stops if the tree, with its shared parts written out, is past the limits on nesting or terms.
    #[must_use]
    pub fn within_limits(self) -> Self {
        let (mut pending, mut nodes, mut deepest) = (vec![(&self, 0_u64)], 0, 0);
        let most = budget::limit(Limit::Terms);
        while let Some((node, depth)) = pending.pop().filter(|_| nodes <= most) {
            (nodes, deepest) = (nodes + 1, deepest.max(depth));
            pending.extend(node.children().map(|child| (child, depth + 1)));
        }
        budget::spend(nodes as usize);
        budget::require(Limit::Terms, nodes);
        budget::require(Limit::Nesting, deepest / 2);
        self
    }

    pub fn any(&self, test: &dyn Fn(&Formula) -> bool) -> bool {
        test(self)
            || match self {
                Formula::Sum(list)
                | Formula::Product(list)
                | Formula::Call(_, list)
                | Formula::Operation(_, list) => list.iter().any(|child| child.any(test)),
                Formula::Power(parts) => parts.0.any(test) || parts.1.any(test),
                _ => false,
            }
    }

    pub fn has_names(&self) -> bool {
        self.any(&|part| matches!(part, Formula::Name(_)))
    }

    pub fn has_imaginary_unit(&self) -> bool {
        self.any(&|part| *part == Formula::Constant(Constant::ImaginaryUnit))
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.any(&|part| matches!(part, Formula::Name(other) if **other == *name))
    }

    /// The variable of a sum or product.
    pub fn bound_name(&self) -> Option<&Name> {
        match self {
            Formula::Operation(Operation::Fold(_) | Operation::RootSum, parts)
                if let Formula::Name(name) = &parts[1] =>
            {
                Some(name)
            }
            _ => None,
        }
    }

    /// The names that no sum or product binds, in the order in which they first occur.
    pub fn free_names(&self) -> Vec<Name> {
        budget::spend(1);
        let mut names = if let Formula::Name(name) = self { vec![name.clone()] } else { Vec::new() };
        for (position, child) in self.children().enumerate() {
            let is_end_of_range = position >= 2 && matches!(self, Formula::Operation(Operation::Fold(_), _));
            let bound = self.bound_name().filter(|_| !is_end_of_range);
            for name in budget::with_stack(|| child.free_names()) {
                if bound != Some(&name) && !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        names
    }

    /// The two sides of a comparison, and its relation.
    pub fn as_comparison(&self) -> Option<(&Formula, Relation, &Formula)> {
        match self {
            Formula::Operation(Operation::Compare(relation), sides) => {
                Some((&sides[0], *relation, &sides[1]))
            }
            _ => None,
        }
    }

    /// With the value in place of each occurrence of the name. A sum or product here must bind no name of the value.
    pub fn with(&self, name: &str, value: &Formula) -> Formula {
        self.replace(&|part| matches!(part, Formula::Name(it) if **it == *name).then(|| value.clone()))
    }

    /// Replaces the outermost parts for which `image` gives something.
    pub fn replace(&self, image: &dyn Fn(&Formula) -> Option<Formula>) -> Formula {
        let children = || self.children().map(|child| budget::with_stack(|| child.replace(image)));
        image(self).unwrap_or_else(|| match self {
            Formula::Sum(_) => Self::sum(children()),
            Formula::Product(_) => Self::product(children()),
            Formula::Power(parts) => parts.0.replace(image).raised(parts.1.replace(image)),
            Formula::Call(name, _) => Formula::Call(name.clone(), children().collect()),
            Formula::Operation(operation, _) => Self::operation(*operation, children()),
            _ => self.clone(),
        })
    }

    /// The same again within each replacement, as for definitions that use others.
    pub fn unfolded(&self, definition: &dyn Fn(&Formula) -> Option<Formula>) -> Formula {
        self.replace(&|part| {
            let body = definition(part)?;
            budget::spend(body.size());
            Some(budget::recurse(|| body.unfolded(definition)).within_limits())
        })
    }
}

impl From<Rational> for Formula {
    fn from(number: Rational) -> Self {
        Formula::Number(number)
    }
}

impl std::ops::Add for Formula {
    type Output = Formula;
    fn add(self, other: Formula) -> Formula {
        Formula::sum([self, other])
    }
}

impl std::ops::Sub for Formula {
    type Output = Formula;
    fn sub(self, other: Formula) -> Formula {
        Formula::sum([self, -other])
    }
}

impl std::ops::Mul for Formula {
    type Output = Formula;
    fn mul(self, other: Formula) -> Formula {
        let is_one = |it: &Formula| it.as_number().is_some_and(Rational::is_one);
        match (self, other) {
            (one, only) | (only, one) if is_one(&one) => only,
            (left, right) => Formula::product([left, right]),
        }
    }
}

impl std::ops::Div for Formula {
    type Output = Formula;
    fn div(self, other: Formula) -> Formula {
        Formula::product([self, other.pow(-1)])
    }
}

impl std::ops::Neg for Formula {
    type Output = Formula;
    fn neg(self) -> Formula {
        Formula::product([Formula::integer(-1), self])
    }
}

//! Expressions in indices, exponents and generators, as they were written: nothing is cancelled.

use std::rc::Rc;

use super::Definitions;
use crate::algebra::Fraction;
use crate::budget;
use crate::notation::{Fold, Formula, Name, Names, Operation, Relation};
use crate::span::Span;

/// Truth values are the numbers 0 and 1. Whoever builds an expression keeps the two kinds apart.
#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Value(Fraction),
    /// An index, parameter or summation variable, counted from the innermost.
    Local(usize),
    Sum,
    Product,
    Inverse,
    Power,
    Factorial,
    DoubleFactorial,
    Binomial,
    Pochhammer,
    Floor,
    Mod,
    Compare(Relation),
    Not,
    /// `And`, `Or`, `Implies` and `If` evaluate only the operands that they need.
    And,
    Or,
    Implies,
    If,
    Call(usize),
    /// First, last, and a body with one more local.
    Fold(Fold, Label),
}

/// A name that is kept for printing only.
#[derive(Clone, Debug)]
pub struct Label(pub Name);

impl PartialEq for Label {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    pub operands: Rc<[Expr]>,
    pub span: Span,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.op == other.op && self.operands == other.operands
    }
}

impl Expr {
    pub fn new(op: Op, operands: impl IntoIterator<Item = Expr>, span: Span) -> Self {
        Expr { op, operands: operands.into_iter().collect(), span }
    }

    pub fn value(value: impl Into<Fraction>, span: Span) -> Self {
        Self::new(Op::Value(value.into()), [], span)
    }

    pub fn fold(fold: Fold, variable: Name, [first, last, body]: [Expr; 3], span: Span) -> Self {
        Self::new(Op::Fold(fold, Label(variable)), [first, last, body], span)
    }

    /// Every part, this one first.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands.iter().rev());
            Some(next)
        })
    }

    pub fn calls(&self) -> impl Iterator<Item = usize> {
        self.parts()
            .filter_map(|part| if let Op::Call(definition) = part.op { Some(definition) } else { None })
    }

    pub fn any_value(&self, test: impl Fn(&Fraction) -> bool) -> bool {
        self.parts().any(|part| matches!(&part.op, Op::Value(value) if test(value)))
    }

    /// The same tree with other values or callees.
    pub fn map(&self, image: &dyn Fn(&Op) -> Op) -> Expr {
        let operands = self.operands.iter().map(|operand| budget::with_stack(|| operand.map(image)));
        Self::new(image(&self.op), operands, self.span)
    }

    /// Fills in the free locals, outermost first, with expressions that have none.
    pub fn bind(&self, arguments: &[Expr]) -> Expr {
        self.bind_under(0, arguments)
    }

    pub fn bind_values(&self, values: &[Fraction]) -> Expr {
        self.bind(&values.iter().map(|value| Expr::value(value.clone(), self.span)).collect::<Vec<_>>())
    }

    fn bind_under(&self, binders: usize, arguments: &[Expr]) -> Expr {
        budget::spend(1);
        match self.op {
            Op::Local(local) if local >= binders => {
                Expr { span: self.span, ..arguments[arguments.len() - 1 - (local - binders)].clone() }
            }
            _ if self.operands.is_empty() => self.clone(),
            _ => {
                let binds = |position| usize::from(matches!(self.op, Op::Fold(..)) && position == 2);
                let operands = self.operands.iter().enumerate();
                let bound = operands.map(|(position, operand)| {
                    budget::with_stack(|| operand.bind_under(binders + binds(position), arguments))
                });
                Self::new(self.op.clone(), bound, self.span)
            }
        }
    }

    /// As source that means the same, given the names of the free locals.
    pub fn formula(&self, definitions: &Definitions, locals: &[Name]) -> Formula {
        let operands = || {
            self.operands.iter().map(|operand| budget::with_stack(|| operand.formula(definitions, locals)))
        };
        let operand = |position: usize| self.operands[position].formula(definitions, locals);
        let operation = |operation| Formula::operation(operation, operands());
        match &self.op {
            Op::Value(value) => definitions.field().fraction(value),
            Op::Local(local) => Formula::Name(locals[locals.len() - 1 - local].clone()),
            Op::Sum => Formula::sum(operands()),
            Op::Product => Formula::product(operands()),
            Op::Inverse => match operand(0) {
                number @ Formula::Number(_) => number.pow(-1),
                divisor => Formula::raw_power(divisor, Formula::integer(-1)),
            },
            Op::Power => Formula::raw_power(operand(0), operand(1)),
            Op::Factorial => operation(Operation::Factorial),
            Op::DoubleFactorial => operation(Operation::DoubleFactorial),
            Op::Binomial => Formula::call("binomial", operands()),
            Op::Pochhammer => Formula::call("pochhammer", operands()),
            Op::Floor => Formula::call("floor", operands()),
            Op::Mod => operation(Operation::Mod),
            Op::Compare(relation) => operation(Operation::Compare(*relation)),
            Op::And | Op::Or if self.operands.is_empty() => Formula::truth(self.op == Op::And),
            Op::Not => operation(Operation::Not),
            Op::And => operation(Operation::And),
            Op::Or => operation(Operation::Or),
            Op::Implies => operation(Operation::Implies),
            Op::If => operation(Operation::If),
            Op::Call(definition) => Formula::call(&definitions.get(*definition).name, operands()),
            Op::Fold(fold, Label(variable)) => {
                let body =
                    self.operands[2].formula(definitions, &[locals, std::slice::from_ref(variable)].concat());
                Formula::operation(
                    Operation::Fold(*fold),
                    [body, Formula::Name(variable.clone()), operand(0), operand(1)],
                )
            }
        }
    }
}

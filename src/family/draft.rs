//! A system that a program has written as formulas, and the declarations that they stand for.

use std::rc::Rc;

use super::{DeclaredSystem, Definition, Definitions, Entry, Expr, Lemma, Op, RuleView};
use crate::algebra::{Fraction, Order};
use crate::budget;
use crate::notation::{Constant, Formula, Name, Operation};
use crate::reduction::{Field, Operator};
use crate::span::Span;

/// A definition with its body, or a lemma with its claim.
#[derive(Clone)]
pub struct Statement {
    pub name: Name,
    pub variables: Vec<Name>,
    pub body: Formula,
    /// What falls in the induction of a lemma.
    pub measure: Option<Formula>,
}

#[derive(Clone, Default)]
pub struct Draft {
    pub definitions: Vec<Statement>,
    pub lemmas: Vec<Statement>,
    pub entries: Vec<RuleView>,
}

impl Draft {
    /// The system and its lemmas, with every part placed at `span`. `None` if a formula means nothing in a rule.
    pub fn declared(
        &self,
        name: &Name,
        operator: &Rc<Operator>,
        order: &Rc<Order>,
        span: Span,
    ) -> Option<(DeclaredSystem, Vec<Lemma>)> {
        let reader = Reader { field: operator.field(), definitions: &self.definitions, span };
        let definition = |Statement { name, variables, body, .. }: &Statement| {
            let body = reader.read(body, variables)?;
            Some(Definition { name: name.clone(), parameters: variables.clone(), body, span })
        };
        let definitions = self.definitions.iter().map(definition).collect::<Option<_>>()?;
        let definitions = Rc::new(Definitions::new(operator.field(), definitions));
        let lemma = |Statement { name, variables, body, measure }: &Statement| {
            let (claim, measure) = (reader.read(body, variables)?, reader.optional(measure, variables)?);
            Some(Lemma { name: name.clone(), variables: variables.clone(), claim, measure, span })
        };
        let entry = |RuleView { name, indices, when, p, q }: &RuleView| {
            let (when, p) = (reader.optional(when, indices)?, reader.optional(p, indices)?);
            let (q, indices) = (reader.read(q, indices)?, indices.clone());
            match name.is_empty() {
                true => Entry::kernel(&definitions, indices, when, q, span).ok(),
                false => Entry::rule(&definitions, name.clone(), indices, when, (p, q), span).ok(),
            }
        };
        let entries = self.entries.iter().map(entry).collect::<Option<_>>()?;
        let system =
            DeclaredSystem::new(name.clone(), operator.clone(), order.clone(), definitions, entries, span);
        Some((system, self.lemmas.iter().map(lemma).collect::<Option<_>>()?))
    }
}

/// Undoes [`Expr::formula`], except for `floor`, which no draft holds.
struct Reader<'a> {
    field: &'a Field,
    definitions: &'a [Statement],
    span: Span,
}

impl Reader<'_> {
    fn optional(&self, formula: &Option<Formula>, locals: &[Name]) -> Option<Option<Expr>> {
        formula.as_ref().map_or(Some(None), |formula| self.read(formula, locals).map(Some))
    }

    fn read(&self, formula: &Formula, locals: &[Name]) -> Option<Expr> {
        let op = match formula {
            Formula::Number(number) => Op::Value(number.clone().into()),
            Formula::Name(name) => match locals.iter().rev().position(|local| local == name) {
                Some(local) => Op::Local(local),
                None => Op::Value(Fraction::variable(self.field.variable_named(name)?)),
            },
            Formula::Constant(Constant::True) => Op::And,
            Formula::Constant(Constant::False) => Op::Or,
            Formula::Sum(_) => Op::Sum,
            Formula::Product(_) => Op::Product,
            Formula::Power(_) => Op::Power,
            Formula::Call(name, _) => match &**name {
                "binomial" => Op::Binomial,
                "pochhammer" => Op::Pochhammer,
                _ => Op::Call(self.definitions.iter().position(|definition| definition.name == *name)?),
            },
            Formula::Operation(operation, operands) => match (operation, &operands[..]) {
                (Operation::Fold(fold), [body, Formula::Name(variable), first, last]) => {
                    let body = self.read(body, &[locals, std::slice::from_ref(variable)].concat())?;
                    let parts = [self.read(first, locals)?, self.read(last, locals)?, body];
                    return Some(Expr::fold(*fold, variable.clone(), parts, self.span));
                }
                (Operation::Implies, _) => Op::Implies,
                (Operation::Or, _) => Op::Or,
                (Operation::And, _) => Op::And,
                (Operation::Not, _) => Op::Not,
                (Operation::If, _) => Op::If,
                (Operation::Compare(relation), _) => Op::Compare(*relation),
                (Operation::Mod, _) => Op::Mod,
                (Operation::Factorial, _) => Op::Factorial,
                (Operation::DoubleFactorial, _) => Op::DoubleFactorial,
                _ => return None,
            },
            _ => return None,
        };
        let operands = formula.children().map(|operand| budget::with_stack(|| self.read(operand, locals)));
        Some(Expr::new(op, operands.collect::<Option<Vec<_>>>()?, self.span))
    }
}

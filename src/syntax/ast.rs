//! The syntax tree.

use std::rc::Rc;

use super::SyntaxError;
use crate::algebra::{Rational, Ring, Scalar};
use crate::budget::{self, Limit};
use crate::notation::Name;
pub use crate::notation::Relation;
use crate::span::Span;

#[derive(Clone, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

pub enum Input {
    Program(Vec<Statement>),
    Formula(Expr),
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Field { name: Ident, entries: Vec<FieldEntry> },
    Let { name: Ident, value: Expr },
    Def(Rc<Def>),
    UseLibrary { package: Ident, module: Ident },
    UseFile { path: Name },
    Identity { operator: Expr, triple: Triple },
    System { name: Ident, operator: Expr, order: Expr, entries: Vec<SystemEntry> },
    Lemma(Rc<Lemma>),
    Function { name: Ident, patterns: Vec<Expr>, derivatives: usize, value: Expr },
    Assert(Expr),
    Show(Expr),
}

#[derive(Debug)]
pub struct Def {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Lemma {
    pub name: Ident,
    pub variables: Vec<Ident>,
    pub claim: Expr,
    pub measure: Option<Expr>,
}

#[derive(Debug)]
pub enum FieldEntry {
    Constant(Ident),
    /// A name alone, as the `b` in `const a, b`.
    Bare(Ident),
    Equation(Part),
}

/// `name = value` inside braces.
#[derive(Debug)]
pub struct Part {
    pub name: Ident,
    pub value: Expr,
}

/// An identity, a rule or a family.
#[derive(Debug)]
pub struct Triple {
    pub name: Ident,
    pub indices: Vec<Ident>,
    pub condition: Option<Expr>,
    pub parts: Vec<Part>,
}

#[derive(Debug)]
pub enum SystemEntry {
    Rule(Triple),
    Kernel { element: Expr, indices: Vec<Ident>, condition: Option<Expr> },
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    depth: u64,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(Rational),
    Text(Name),
    Name(Name),
    List(Vec<Expr>),
    Comprehension(Box<Expr>, Vec<Clause>),
    If(Box<[Expr; 3]>),
    Implies(Box<[Expr; 2]>),
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    Range(Box<[Expr; 2]>),
    Sum(Vec<Expr>),
    Negate(Box<Expr>),
    Product(Box<Expr>, Vec<(Multiplier, Expr)>),
    Power(Box<[Expr; 2]>),
    Factorial(Box<Expr>),
    DoubleFactorial(Box<Expr>),
    Call(Box<Expr>, Vec<Argument>),
    Index(Box<[Expr; 2]>),
    Member(Box<Expr>, Ident),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplier {
    Times,
    Over,
    Mod,
}

#[derive(Debug)]
pub struct Argument {
    pub label: Option<Ident>,
    pub value: Expr,
}

#[derive(Debug)]
pub enum Clause {
    For(Ident, Expr),
    If(Expr),
}

impl Expr {
    /// Refuses a tree that is too deep, so that no later walk of it can overflow the stack.
    pub(super) fn new(kind: ExprKind, span: Span) -> Result<Self, SyntaxError> {
        // Clauses and `mod` nest when they are evaluated, though they are written flat.
        let hidden = match &kind {
            ExprKind::Comprehension(_, clauses) => clauses.len(),
            ExprKind::Product(_, rest) => {
                rest.iter().filter(|(multiplier, _)| *multiplier == Multiplier::Mod).count()
            }
            _ => 0,
        };
        let depth = 1 + hidden as u64 + kind.children().iter().map(|child| child.depth).max().unwrap_or(0);
        if depth > budget::limit(Limit::Nesting) {
            return Err(SyntaxError::too_deep(span));
        }
        Ok(Expr { kind, span, depth })
    }

    /// Every part, this one first.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.kind.children().into_iter().rev());
            Some(next)
        })
    }

    /// The name and the arguments, if this calls a name.
    pub fn as_call(&self) -> Option<(&Name, Vec<&Expr>)> {
        let ExprKind::Call(callee, arguments) = &self.kind else { return None };
        Some((callee.as_name()?, arguments.iter().map(|argument| &argument.value).collect()))
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Name(name) => Some(name),
            _ => None,
        }
    }
}

impl ExprKind {
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        fn after<'a>(first: &'a Expr, rest: impl Iterator<Item = &'a Expr>) -> Vec<&'a Expr> {
            std::iter::once(first).chain(rest).collect()
        }
        match self {
            Number(_) | Text(_) | Name(_) => Vec::new(),
            List(items) | Or(items) | And(items) | Sum(items) => items.iter().collect(),
            If(parts) => parts.iter().collect(),
            Implies(pair) | Range(pair) | Power(pair) | Index(pair) => pair.iter().collect(),
            Not(inner) | Negate(inner) | Factorial(inner) | DoubleFactorial(inner) | Member(inner, _) => {
                vec![inner]
            }
            Comprehension(body, clauses) => {
                after(body, clauses.iter().map(|(Clause::For(_, expr) | Clause::If(expr))| expr))
            }
            Compare(first, rest) => after(first, rest.iter().map(|(_, expr)| expr)),
            Product(first, rest) => after(first, rest.iter().map(|(_, expr)| expr)),
            Call(callee, arguments) => after(callee, arguments.iter().map(|argument| &argument.value)),
        }
    }
}

/// The exact value of digits with an optional decimal point.
pub(super) fn parse_number(digits: &str) -> Rational {
    if let Ok(small) = digits.parse::<i64>() {
        return small.into();
    }
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let scaled = Rational::parse_integer(&[whole, decimals].concat());
    scaled
        .and_then(|scaled| scaled.over(&Rational::from(10).power(decimals.len() as u64)))
        .unwrap_or(Rational::ZERO)
}

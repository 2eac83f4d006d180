//! Declarations as they were written, and their meaning as terms.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::term::{Number, Term};
use super::{Name, Op, Result};
use crate::budget;

#[derive(Clone, Debug)]
pub enum Tree {
    Number(Number),
    /// A place in the scope. That of an entry or a lemma holds the generators, θ, the constants, and then
    /// its own variables. That of a definition holds its parameters alone. A fold adds one place.
    Name(usize),
    Apply(Operation, Vec<Tree>),
}

/// The operations of the language. A condition is 1 or 0.
#[derive(Clone, Debug)]
pub enum Operation {
    Add,
    Multiply,
    Invert,
    Power,
    Factorial,
    DoubleFactorial,
    Binomial,
    Pochhammer,
    Floor,
    Mod,
    Equal,
    AtLeast,
    /// Evaluates only the branch that it takes. The connectives are written with it.
    If,
    /// First, last, and the body.
    Sum,
    Product,
    Call(Name),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: usize,
    pub body: Tree,
    /// Calls of any other definition are written out.
    pub is_recursive: bool,
}

#[derive(Clone, Debug)]
pub struct Lemma {
    pub variables: usize,
    pub claim: Tree,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// A kernel element has θ = 0 and P = 0.
    pub is_kernel: bool,
    pub indices: usize,
    pub when: Tree,
    pub p: Option<Tree>,
    pub q: Tree,
}

#[derive(Clone, Debug)]
pub struct System {
    /// The p with L(t^θ) = p·t^θ.
    pub symbol: Tree,
    /// The rows of the matrix of the order.
    pub order: Vec<Vec<Number>>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub struct Declarations {
    pub generators: usize,
    pub constants: usize,
    pub definitions: BTreeMap<Name, Definition>,
    pub lemmas: Vec<Lemma>,
    pub system: Option<System>,
    pub instances: Instances,
}

/// An entry at some values of θ and its indices.
#[derive(Clone, Debug)]
pub struct Instance {
    pub theta: Vec<Term>,
    pub applies: Term,
    pub q: Term,
    pub p: Option<Term>,
    pub(super) defined: Term,
}

/// Those that have been worked out, because all claims about an entry begin with the same one.
#[derive(Clone, Debug, Default)]
pub struct Instances(pub(super) RefCell<BTreeMap<(usize, Vec<Term>), Instance>>);

/// Where `defined` holds, evaluating the tree ends without an error, and gives `value`.
pub struct Meaning {
    pub value: Term,
    pub defined: Term,
}

impl Declarations {
    /// The meaning of a part of an entry or a lemma, at these values of θ and then its own variables.
    pub fn meaning(&self, tree: &Tree, values: &[Term]) -> Result<Meaning> {
        let (theta, own) = values.split_at_checked(self.generators).ok_or("there are too few values")?;
        let leaves = |count, op: fn(usize) -> Op| (0..count).map(move |at| Term::apply(op(at), Vec::new()));
        let scope = leaves(self.generators, Op::Generator).chain(theta.iter().cloned());
        let scope = scope.chain(leaves(self.constants, Op::Constant)).chain(own.iter().cloned());
        self.read(tree, &scope.collect::<Vec<_>>(), 0)
    }

    /// The meaning of the body of a definition.
    pub fn body(&self, name: &str, args: &[Term]) -> Result<Meaning> {
        self.read(&self.definition(name, args)?.body, args, 0)
    }

    fn definition(&self, name: &str, args: &[Term]) -> Result<&Definition> {
        let found = self.definitions.get(name).filter(|definition| definition.parameters == args.len());
        found.ok_or("there is no such definition")
    }

    /// `folds` counts the folds around the tree.
    fn read(&self, tree: &Tree, scope: &[Term], folds: usize) -> Result<Meaning> {
        let (operation, operands) = match tree {
            Tree::Number(number) => {
                return Ok(Meaning { value: Term::number(number.clone()), defined: 1.into() });
            }
            Tree::Name(place) => {
                let value = scope.get(*place).ok_or("a name is out of scope")?.clone();
                return Ok(Meaning { value, defined: 1.into() });
            }
            Tree::Apply(operation, operands) => (operation, &operands[..]),
        };
        let read = |operand| budget::with_stack(|| self.read(operand, scope, folds));
        match (operation, operands) {
            (Operation::If, [test, yes, no]) => {
                let (test, yes, no) = (read(test)?, read(yes)?, read(no)?);
                let defined = test.defined.and(test.value.choose(yes.defined, no.defined));
                Ok(Meaning { value: test.value.choose(yes.value, no.value), defined })
            }
            (Operation::Sum | Operation::Product, [first, last, body]) => {
                // No case has so many variables, so this one is new.
                let variable = Op::Variable(usize::MAX - folds);
                let inner = [scope, &[Term::apply(variable.clone(), Vec::new())]].concat();
                let body = budget::with_stack(|| self.read(body, &inner, folds + 1))?;
                let (first, last) = (read(first)?, read(last)?);
                let bind = |op, body: Term| {
                    let bound = |binders| Term::apply(Op::Bound(binders), Vec::new());
                    let body = body.replaced(&|atom, binders| (atom.op == variable).then(|| bound(binders)));
                    Term::apply(op, vec![first.value.clone(), last.value.clone(), body])
                };
                let limits =
                    [first.defined.clone(), last.defined.clone(), first.value.whole(), last.value.whole()];
                let op = if matches!(operation, Operation::Sum) { Op::Sum } else { Op::Product };
                Ok(Meaning {
                    value: bind(op, body.value),
                    defined: Term::all(limits).and(bind(Op::All, body.defined)),
                })
            }
            _ => {
                let operands = operands.iter().map(read).collect::<Result<Vec<_>>>()?;
                let (values, defined): (Vec<_>, Vec<_>) =
                    operands.into_iter().map(|it| (it.value, it.defined)).unzip();
                let (value, domain) = self.operate(operation, &values, folds)?;
                Ok(Meaning { value, defined: Term::all(defined.into_iter().chain([domain])) })
            }
        }
    }

    /// The value and the domain of an operation that evaluates all its operands.
    fn operate(&self, operation: &Operation, values: &[Term], folds: usize) -> Result<(Term, Term)> {
        let rational = || Term::truth(values.iter().all(Term::is_rational));
        Ok(match (operation, values) {
            (Operation::Add, _) => (Term::sum(values.iter().cloned()), 1.into()),
            (Operation::Multiply, _) => (values.iter().fold(1.into(), |product, x| product * x), 1.into()),
            (Operation::Invert, [x]) => (x.inverse(), x.differs(0)),
            (Operation::Power, [x, k]) => (x.power(k), k.whole().and(k.at_least(0).or(x.differs(0)))),
            (Operation::Factorial, [n]) => (n.factorial(), n.whole().and(n.at_least(0))),
            (Operation::DoubleFactorial, [n]) => {
                // (2q)!! = 2^q·q!, and (2q − 1)!! = 2^q·(1/2)·(3/2)·…·(q − 1/2).
                let q = (n + 1).over(2).floor();
                let rising = n.equals(&q * 2).choose(q.factorial(), Term::from(2).inverse().rising(&q));
                (Term::from(2).power(q) * rising, n.whole().and(n.at_least(-1)))
            }
            (Operation::Binomial, [n, k]) => (n.binomial(k), k.whole()),
            (Operation::Pochhammer, [x, k]) => {
                (x.rising(k), k.whole().and(k.at_least(0).or((x + k).rising(-k).differs(0))))
            }
            (Operation::Floor, [x]) => (x.floor(), rational()),
            (Operation::Mod, [x, m]) => (x - m * x.over(m).floor(), rational().and(m.differs(0))),
            (Operation::Equal, [x, y]) => (x.equals(y), 1.into()),
            (Operation::AtLeast, [x, y]) => (x.at_least(y), rational()),
            (Operation::Call(name), _) => match self.definition(name, values)? {
                Definition { is_recursive: false, body, .. } => {
                    let Meaning { value, defined } = budget::recurse(|| self.read(body, values, folds))?;
                    (value, defined)
                }
                _ => [Op::Call, Op::Defined].map(|op| Term::apply(op(name.clone()), values.to_vec())).into(),
            },
            _ => return Err("an operation has the wrong number of operands"),
        })
    }
}

//! Trees as flat lists, each node after its parts. So neither side recurses on a stack that Python chose.

use num_bigint::BigInt;
use num_rational::BigRational;
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;
use rns::Expression;

/// rns refuses trees long before this depth, but it would have to drop them.
const DEEPEST: usize = 10_000;

/// A kind, a name or text, and the number of parts. For the kind `integer` that number is the value.
pub type Node = (String, String, BigInt);

pub fn flattened(tree: Expression) -> Vec<Node> {
    enum Pending {
        Tree(Expression),
        Node(&'static str, String, BigInt),
    }
    let (mut nodes, mut pending) = (Vec::new(), vec![Pending::Tree(tree)]);
    while let Some(next) = pending.pop() {
        let trees = |parts: Vec<Expression>| Vec::from_iter(parts.into_iter().map(Pending::Tree));
        let (kind, name, parts) = match next {
            Pending::Node(kind, name, number) => {
                nodes.push((kind.to_owned(), name, number));
                continue;
            }
            Pending::Tree(Expression::Number(number)) => {
                let integers = <[BigInt; 2]>::from(number.into_raw());
                (
                    "ratio",
                    String::new(),
                    integers.map(|it| Pending::Node("integer", String::new(), it)).into(),
                )
            }
            Pending::Tree(Expression::Symbol(name)) => ("symbol", name, Vec::new()),
            Pending::Tree(Expression::Text(text)) => ("text", text, Vec::new()),
            Pending::Tree(Expression::Known(name, parts)) => ("known", name, trees(parts)),
            Pending::Tree(Expression::Function(name, parts)) => ("function", name, trees(parts)),
            Pending::Tree(Expression::List(items)) => ("list", String::new(), trees(items)),
            Pending::Tree(Expression::Record(members)) => {
                let pairs = members.into_iter().flat_map(|(name, member)| [Expression::Text(name), member]);
                ("record", String::new(), trees(pairs.collect()))
            }
            Pending::Tree(_) => ("nothing", String::new(), Vec::new()),
        };
        pending.push(Pending::Node(kind, name, parts.len().into()));
        pending.extend(parts.into_iter().rev());
    }
    nodes
}

pub fn tree(nodes: Vec<Node>) -> PyResult<Expression> {
    let malformed = || PyValueError::new_err("these nodes are no tree");
    // Each with its depth.
    let mut done: Vec<(Expression, usize)> = Vec::new();
    for (kind, name, number) in nodes {
        if kind == "integer" {
            done.push((Expression::Number(number.into()), 0));
            continue;
        }
        let first = usize::try_from(number).ok().and_then(|count| done.len().checked_sub(count));
        let (parts, depths): (Vec<_>, Vec<_>) = done.drain(first.ok_or_else(malformed)?..).unzip();
        let depth = depths.into_iter().max().unwrap_or(0) + 1;
        let expression = match (&*kind, &parts[..]) {
            _ if depth > DEEPEST => {
                return Err(PyValueError::new_err("this expression is nested too deeply"));
            }
            ("ratio", [Expression::Number(above), Expression::Number(below)]) => {
                Expression::Number(BigRational::new_raw(above.to_integer(), below.to_integer()))
            }
            ("symbol", []) => Expression::Symbol(name),
            ("text", []) => Expression::Text(name),
            ("known", _) => Expression::Known(name, parts),
            ("function", _) => Expression::Function(name, parts),
            ("list", _) => Expression::List(parts),
            _ => return Err(malformed()),
        };
        done.push((expression, depth));
    }
    done.pop().filter(|_| done.is_empty()).map(|(tree, _)| tree).ok_or_else(malformed)
}

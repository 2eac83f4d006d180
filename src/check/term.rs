//! Polynomials over ℚ whose unknowns are operations on further polynomials.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Op;
use crate::budget::{self, Limit, Stop};

pub type Number = BigRational;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub op: Op,
    pub args: Vec<Term>,
}

/// Sorted, with no exponent zero. Only constants and generators, which are never zero, have negative ones.
pub type Monomial = Vec<(Rc<Atom>, i64)>;

/// Sorted, with no coefficient zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// As a tree, where a shared part counts each time. Comparing and dropping cannot be stopped, so these are limited.
    size: usize,
    depth: usize,
    terms: Rc<[(Monomial, Number)]>,
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        if Rc::ptr_eq(&self.terms, &other.terms) { Ordering::Equal } else { self.terms.cmp(&other.terms) }
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A long conjunction is a deep term, so a term may be deeper than the source.
pub const DEPTH_PER_NESTING: usize = 2;
const LARGEST_EXPONENT: i64 = 1 << 30;

/// Sorts by key, and adds up the values of equal keys.
fn merged<K: Ord, V: Zero>(mut pairs: Vec<(K, V)>, add: impl Fn(&V, &V) -> V) -> Vec<(K, V)> {
    pairs.sort_by(|a, b| a.0.cmp(&b.0));
    pairs.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 = add(&kept.1, &next.1)).is_some());
    pairs.retain(|(_, value)| !value.is_zero());
    pairs
}

// The library looks for common factors even between integers, which would take most of the time.
fn plus(a: &Number, b: &Number) -> Number {
    if a.is_integer() && b.is_integer() { (a.numer() + b.numer()).into() } else { a + b }
}

fn times(a: &Number, b: &Number) -> Number {
    let bits = a.numer().bits() + a.denom().bits() + b.numer().bits() + b.denom().bits();
    if bits > 1024 {
        budget::require(Limit::Bits, bits);
        budget::spend(((bits / 64).pow(2) / 32) as usize);
    }
    if a.is_integer() && b.is_integer() { (a.numer() * b.numer()).into() } else { a * b }
}

impl Term {
    fn of(terms: Vec<(Monomial, Number)>) -> Term {
        budget::spend(terms.len() + 1);
        let terms: Rc<[_]> = merged(terms, plus).into();
        let inner = terms.iter().flat_map(|(monomial, _)| monomial).flat_map(|(atom, _)| &atom.args);
        let (size, depth) = inner
            .fold((terms.len(), 0), |(size, depth), arg| (size + arg.size + 1, depth.max(arg.depth + 1)));
        if size > 100 {
            budget::require(Limit::Terms, size);
            budget::require(Limit::Nesting, depth / DEPTH_PER_NESTING);
            budget::spend(size / 100);
        }
        Term { terms, size, depth }
    }

    pub fn number(number: Number) -> Term {
        Term::of(vec![(Vec::new(), number)])
    }

    pub(super) fn monomial(monomial: Monomial) -> Term {
        Term::of(vec![(monomial, Number::one())])
    }

    pub fn terms(&self) -> &[(Monomial, Number)] {
        &self.terms
    }

    pub fn as_number(&self) -> Option<Number> {
        match self.terms() {
            [] => Some(Number::zero()),
            [(monomial, number)] if monomial.is_empty() => Some(number.clone()),
            _ => None,
        }
    }

    /// The operation and its arguments, if the term is one atom and no more.
    pub fn as_atom(&self) -> Option<(&Op, &[Term])> {
        match self.terms() {
            [(monomial, number)] if number.is_one() && matches!(monomial[..], [(_, 1)]) => {
                Some((&monomial[0].0.op, &monomial[0].0.args))
            }
            _ => None,
        }
    }

    /// The outermost atoms, with repeats.
    pub fn atoms(&self) -> impl Iterator<Item = &Rc<Atom>> {
        self.terms().iter().flat_map(|(monomial, _)| monomial.iter().map(|(atom, _)| atom))
    }

    /// Whether some atom, at any depth, passes the test.
    pub fn mentions(&self, test: &dyn Fn(&Atom) -> bool) -> bool {
        budget::spend(1);
        let inside = |atom: &Atom| budget::with_stack(|| atom.args.iter().any(|arg| arg.mentions(test)));
        self.atoms().any(|atom| test(atom) || (!atom.args.is_empty() && inside(atom)))
    }

    pub fn sum(terms: impl IntoIterator<Item = Term>) -> Term {
        Term::of(terms.into_iter().flat_map(|term| term.terms().to_vec()).collect())
    }

    fn product(&self, other: &Term) -> Term {
        if let Some((_, rest)) =
            [(self, other), (other, self)].iter().find(|(one, _)| one.as_small() == Some(1))
        {
            return (*rest).clone();
        }
        budget::require(Limit::Terms, self.terms().len().saturating_mul(other.terms().len()));
        let add = |a: &i64, b: &i64| {
            if (a + b).abs() < LARGEST_EXPONENT { a + b } else { budget::stop(Stop::Exponent) }
        };
        let pairs = self.terms().iter().flat_map(|a| other.terms().iter().map(move |b| (a, b)));
        let product = |(a, b): (&(Monomial, Number), &(Monomial, Number))| {
            budget::spend(1);
            (merged([&a.0[..], &b.0[..]].concat(), add), times(&a.1, &b.1))
        };
        Term::of(pairs.map(product).collect())
    }

    pub fn pow(&self, exponent: i64) -> Term {
        match exponent {
            ..0 => self.inverse().pow(exponent.checked_neg().unwrap_or_else(|| budget::stop(Stop::Exponent))),
            0 => 1.into(),
            1 => self.clone(),
            _ if exponent % 2 == 0 => (self * self).pow(exponent / 2),
            _ => self * self.pow(exponent - 1),
        }
    }

    /// The term as a polynomial in the chosen atoms, with coefficients that are free of them.
    pub fn split(&self, is_chosen: impl Fn(&Rc<Atom>) -> bool) -> BTreeMap<Monomial, Term> {
        let mut parts: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (monomial, number) in self.terms() {
            let (chosen, rest) = monomial.iter().cloned().partition(|(atom, _)| is_chosen(atom));
            parts.entry(chosen).or_default().push((rest, number.clone()));
        }
        parts.into_iter().map(|(monomial, terms)| (monomial, Term::of(terms))).collect()
    }

    /// Replaces, all at once, the atoms that have an image. `image` also gets the number of binders
    /// around the atom.
    pub fn replaced(&self, image: &dyn Fn(&Atom, usize) -> Option<Term>) -> Term {
        self.changed(0, image).unwrap_or_else(|| self.clone())
    }

    fn changed(&self, binders: usize, image: &dyn Fn(&Atom, usize) -> Option<Term>) -> Option<Term> {
        budget::spend(1);
        let inside = |atom: &Atom| {
            let changed = |(at, arg): (usize, &Term)| arg.changed(binders + atom.op.binds(at), image);
            let args: Vec<_> = budget::with_stack(|| atom.args.iter().enumerate().map(changed).collect());
            let all = args.iter().zip(&atom.args).map(|(new, old)| new.as_ref().unwrap_or(old).clone());
            args.iter().any(Option::is_some).then(|| Term::apply(atom.op.clone(), all.collect()))
        };
        let mut images = BTreeMap::new();
        for atom in self.atoms() {
            if !images.contains_key(&Rc::as_ptr(atom)) {
                let new = image(atom, binders).or_else(|| (!atom.args.is_empty()).then(|| inside(atom))?);
                images.extend(new.map(|new| (Rc::as_ptr(atom), new)));
            }
        }
        let rebuilt = |(monomial, number): &(Monomial, Number)| {
            let (gone, kept): (Monomial, _) =
                monomial.iter().cloned().partition(|(atom, _)| images.contains_key(&Rc::as_ptr(atom)));
            let factors = gone.iter().map(|(atom, exponent)| images[&Rc::as_ptr(atom)].pow(*exponent));
            factors.fold(Term::of(vec![(kept, number.clone())]), |product, factor| product * factor)
        };
        (!images.is_empty()).then(|| Term::sum(self.terms().iter().map(rebuilt)))
    }

    /// The term with the variables from number `first` on replaced by the values.
    pub fn at(&self, first: usize, values: &[Term]) -> Term {
        self.replaced(&|atom, _| match atom.op {
            Op::Variable(number) => values.get(number.checked_sub(first)?).cloned(),
            _ => None,
        })
    }

    /// The body of a binder, at one value of its variable.
    pub fn opened(&self, value: &Term) -> Term {
        self.replaced(&|atom, binders| (atom.op == Op::Bound(binders)).then(|| value.clone()))
    }

    /// Whether all variables are among the first `count`, and each bound one is inside its binder.
    pub fn is_closed(&self, count: usize, binders: usize) -> bool {
        budget::spend(1);
        self.atoms().all(|atom| match atom.op {
            Op::Variable(number) if number >= count => false,
            Op::Bound(distance) if distance >= binders => false,
            _ => (atom.args.iter().enumerate())
                .all(|(at, arg)| budget::with_stack(|| arg.is_closed(count, binders + atom.op.binds(at)))),
        })
    }
}

impl From<i64> for Term {
    fn from(integer: i64) -> Term {
        let made = |integer: i64| Term::number(Number::from_integer(integer.into()));
        thread_local! {
            /// Every connective needs these.
            static TRUTHS: OnceCell<[Term; 2]> = const { OnceCell::new() };
        }
        match integer {
            0 | 1 => TRUTHS.with(|truths| truths.get_or_init(|| [0, 1].map(made))[integer as usize].clone()),
            _ => made(integer),
        }
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl From<&Rc<Atom>> for Term {
    fn from(atom: &Rc<Atom>) -> Term {
        Term::monomial(vec![(atom.clone(), 1)])
    }
}

macro_rules! arithmetic {
    ($($left:ty),*) => {$(
        impl<T: Into<Term>> Add<T> for $left {
            type Output = Term;
            fn add(self, other: T) -> Term {
                Term::of([self.terms(), other.into().terms()].concat())
            }
        }

        impl<T: Into<Term>> Sub<T> for $left {
            type Output = Term;
            fn sub(self, other: T) -> Term {
                let other = other.into();
                if other.terms().is_empty() { self.clone() } else { self.add(-other) }
            }
        }

        impl<T: Into<Term>> Mul<T> for $left {
            type Output = Term;
            fn mul(self, other: T) -> Term {
                self.product(&other.into())
            }
        }

        impl Neg for $left {
            type Output = Term;
            fn neg(self) -> Term {
                let terms = self.terms().iter().map(|(monomial, number)| (monomial.clone(), -number)).collect();
                Term { terms, size: self.size, depth: self.depth }
            }
        }
    )*};
}
arithmetic!(Term, &Term);

//! The variables of a discovered system, and their names.

use std::rc::Rc;

use crate::algebra::{Monomial, Poly, Rational, Ring, Var};
use crate::logic::{Atom, Condition, Test};
use crate::notation::{Formula, Name, Names, Operation, Relation};
use crate::reduction::Field;

/// After the field's variables come the parameters of a seed, some of which serve as the indices of a family,
/// and then the coordinates of a term in its preimage.
pub struct Symbols {
    field: Rc<Field>,
    pub parameters: Vec<Var>,
    names: Vec<Name>,
}

impl Symbols {
    pub fn new(field: &Rc<Field>, parameters: usize) -> Self {
        let (first, mut names) = (field.first_free_variable(), Vec::<Name>::new());
        let pools = (0..parameters).map(|number| if number + 1 < parameters { "abcd" } else { "nmp" });
        for pool in pools.chain(std::iter::repeat_n("iklj", field.generator_count())) {
            let numbered = (1..).flat_map(|copy| pool.chars().map(move |letter| format!("{letter}{copy}")));
            let mut candidates = pool.chars().map(String::from).chain(numbered).map(Name::from);
            let is_free = |name: &Name| !names.contains(name) && field.variable_named(name).is_none();
            names.extend(candidates.find(is_free));
        }
        Symbols { field: field.clone(), parameters: (first..first + parameters).collect(), names }
    }

    pub fn coordinates(&self, count: usize) -> Vec<Var> {
        (self.field.first_free_variable() + self.parameters.len()..).take(count).collect()
    }

    pub fn names(&self, vars: &[Var]) -> Vec<Name> {
        vars.iter().map(|var| self.names[var - self.field.first_free_variable()].clone()).collect()
    }

    /// The point at which the variables have these values.
    pub fn point<'a>(&self, values: impl IntoIterator<Item = (&'a Var, &'a i64)>) -> Vec<Rational> {
        let mut point = vec![Rational::ZERO; self.field.first_free_variable() + self.names.len()];
        values.into_iter().for_each(|(&var, &value)| point[var] = value.into());
        point
    }

    pub fn call(&self, name: &Name, arguments: &[Poly]) -> Formula {
        Formula::call(name, arguments.iter().map(|argument| self.poly(argument)))
    }

    /// Each comparison has its positive terms on the left, and the others on the right.
    pub fn condition(&self, condition: &Condition) -> Formula {
        let (atom, relation) = match condition {
            Condition::Atom(atom @ Atom { test: Test::Equal(_), .. }) => (atom, Relation::Equal),
            Condition::Atom(atom @ Atom { test: Test::Unequal(_), .. }) => (atom, Relation::Unequal),
            Condition::Atom(atom @ Atom { test: Test::AtLeast(_), .. }) => (atom, Relation::AtLeast),
            Condition::Atom(atom @ Atom { test: Test::AtMost(_), .. }) => (atom, Relation::AtMost),
            Condition::All(parts) | Condition::Any(parts) if !parts.is_empty() => {
                let operation =
                    if matches!(condition, Condition::All(_)) { Operation::And } else { Operation::Or };
                return Formula::operation(operation, parts.iter().map(|part| self.condition(part)));
            }
            _ => return condition.formula(self),
        };
        let left = atom.form.filter(|monomial| atom.form.coefficient(monomial).is_positive());
        let right = &left - atom.difference();
        match relation == Relation::AtMost && right.constant_term().is_negative() {
            true => self.poly(&left).compared(Relation::Less, self.poly(&(right + Poly::one()))),
            false => self.poly(&left).compared(relation, self.poly(&right)),
        }
    }

    /// The generators with these exponents.
    pub fn powers(&self, exponents: &[Poly]) -> Formula {
        Formula::product(
            exponents.iter().enumerate().map(|(var, power)| self.variable(var).raised(self.poly(power))),
        )
    }
}

impl Names for Symbols {
    fn variable(&self, var: Var) -> Formula {
        match var.checked_sub(self.field.first_free_variable()) {
            Some(own) => Formula::Name(self.names[own].clone()),
            None => self.field.variable(var),
        }
    }

    /// No minus sign leads, if a term has none.
    fn poly(&self, poly: &Poly) -> Formula {
        let term = |(monomial, number): &(Monomial, Rational)| {
            Formula::from(number.clone()) * self.monomial(monomial)
        };
        let mut terms: Vec<Formula> = poly.terms().iter().map(term).collect();
        if let Some(positive) = terms.iter().position(|term| !term.is_negated()) {
            terms[..=positive].rotate_right(1);
        }
        Formula::sum(terms)
    }

    fn rank(&self, var: Var) -> usize {
        if self.field.generators().contains(&var) { usize::MAX / 2 + var } else { var }
    }
}

pub fn variables(vars: &[Var]) -> Vec<Poly> {
    vars.iter().map(|&var| Poly::variable(var)).collect()
}

/// The polynomial with the values put in for the variables, all at once.
pub fn substituted(poly: &Poly, vars: &[Var], values: &[Poly]) -> Poly {
    poly.compose(|var| {
        vars.iter().position(|&it| it == var).map_or_else(|| Poly::variable(var), |at| values[at].clone())
    })
}

/// The exponents of t^exponents·monomial^power.
pub fn shifted(exponents: &[Poly], monomial: &Monomial, power: &Poly) -> Vec<Poly> {
    exponents.iter().enumerate().map(|(var, it)| it + power.scaled(&monomial.exponent(var).into())).collect()
}

pub fn exponents_of(monomial: &Monomial, count: usize) -> Vec<i64> {
    (0..count).map(|var| monomial.exponent(var).into()).collect()
}

/// The monomial whose exponents are the values of these polynomials.
pub fn monomial_at(exponents: &[Poly], point: &[Rational]) -> Option<Monomial> {
    Monomial::from_point(&exponents.iter().map(|exponent| exponent.at(point)).collect::<Vec<_>>())
}

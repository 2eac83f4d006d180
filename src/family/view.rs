//! Rules and kernel elements as formulas.

use crate::algebra::{Monomial, Order, Poly, Var};
use crate::logic::Condition;
use crate::notation::{Formula, Name, Names, listed};
use crate::reduction::{Field, Identity, Kernel, Pattern};

/// A rule, a family, or kernel elements, which have no name and no P.
#[derive(Clone, PartialEq)]
pub struct RuleView {
    pub name: Name,
    pub indices: Vec<Name>,
    pub when: Option<Formula>,
    pub p: Option<Formula>,
    pub q: Formula,
}

impl RuleView {
    pub fn of_identity(name: &Name, field: &Field, order: &Order, identity: &Identity) -> Self {
        let pattern = |pattern: &Pattern| field.laurent_formula(pattern, order, |part| part.to_poly().into());
        let when = Some(identity.condition())
            .filter(|condition| !condition.is_true())
            .map(|condition| condition.formula(field));
        RuleView {
            name: name.clone(),
            indices: Vec::new(),
            when,
            p: Some(pattern(identity.p())),
            q: pattern(identity.q()),
        }
    }

    /// Each exponent that the condition leaves free becomes an index.
    pub fn of_kernel(field: &Field, order: &Order, kernel: &Kernel) -> Self {
        let facts = field.naturals().with(&kernel.condition);
        let is_taken = |stem: &String| {
            field
                .generator_names
                .iter()
                .chain(&field.constant_names)
                .any(|name| name.strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok()))
        };
        let stem = (1..).map(|length| "n".repeat(length)).find(|stem| !is_taken(stem)).unwrap_or_default();
        let index = |theta: Var| format!("{stem}{}", theta + 1 - field.generator_count());
        let names = Indexed(field, |var: Var| {
            if field.thetas().contains(&var) { Formula::name(&index(var)) } else { field.variable(var) }
        });

        let exponents: Vec<Poly> = field.thetas().map(|theta| facts.reduce(&Poly::variable(theta))).collect();
        // An exponent that varies, or that no monomial can hold, is written as a power.
        let stored = |exponent: &Poly| {
            exponent
                .as_constant()
                .filter(|number| Monomial::from_point(std::slice::from_ref(number)).is_some())
        };
        let fixed = Monomial::from_point(
            &exponents.iter().map(|exponent| stored(exponent).unwrap_or_default()).collect::<Vec<_>>(),
        )
        .unwrap_or_default();
        let terms = order.descending(&kernel.q).into_iter().map(|(monomial, coefficient)| {
            names.factored(&facts.reduce(&coefficient.poly()).into())
                * field.monomial(&monomial.times(&fixed))
        });
        let varying = exponents.iter().enumerate().filter(|(_, exponent)| stored(exponent).is_none());
        let powers = varying
            .map(|(generator, exponent)| Formula::raw_power(field.variable(generator), names.poly(exponent)));
        let free: Vec<Var> =
            field.thetas().filter(|theta| facts.solved().iter().all(|(solved, _)| solved != theta)).collect();
        let when = field.naturals().simplify(&facts.condition().map(&|poly| facts.reduce(poly)));
        RuleView {
            name: "".into(),
            indices: free.into_iter().map(|theta| index(theta).into()).collect(),
            when: Some(when).filter(|when| !when.is_true()).map(|when: Condition| when.formula(&names)),
            p: None,
            q: Formula::product(std::iter::once(Formula::sum(terms)).chain(powers)),
        }
    }

    fn when_clause(&self) -> String {
        self.when.as_ref().map_or_else(String::new, |when| format!(" when {when}"))
    }

    /// What follows the head of a rule or identity, with its lines indented.
    pub fn body(&self, indent: &str) -> String {
        let p = self.p.as_ref().map_or_else(String::new, |p| format!("{indent}  P = {p}\n"));
        format!("{} {{\n{p}{indent}  Q = {}\n{indent}}}", self.when_clause(), self.q)
    }

    /// What follows the word `kernel`.
    pub fn as_kernel(&self) -> String {
        let indices =
            if self.indices.is_empty() { String::new() } else { format!(" for {}", listed(&self.indices)) };
        format!("{}{indices}{}", self.q, self.when_clause())
    }
}

/// Other names for the variables of a field, in the field's order.
struct Indexed<'a, F>(&'a Field, F);

impl<F: Fn(Var) -> Formula> Names for Indexed<'_, F> {
    fn variable(&self, var: Var) -> Formula {
        self.1(var)
    }

    fn rank(&self, var: Var) -> usize {
        self.0.rank(var)
    }
}

//! Obligations 8 and 9: no monomial is reduced twice, and every monomial leads some preimage.

use super::{Case, Prover};
use crate::algebra::{Poly, Var, affine};
use crate::family::Entry;
use crate::logic::{Condition, Existence, Facts, Sentence};

/// That some integer values of the `hidden` variables satisfy the condition and the equations.
/// Equations remove as many of the quantifiers as they can.
pub fn project(condition: &Condition, equations: Vec<Poly>, hidden: &[Var]) -> Sentence {
    let solved = affine::solve(equations.into_iter().chain(condition.equations()).collect(), hidden);
    let integral = solved.values.iter().map(|(_, value)| Condition::integer(value));
    let rest = Condition::all(
        integral
            .chain(solved.rest.iter().map(Condition::zero))
            .chain([condition.map(&|poly| solved.apply(poly))]),
    );
    let free: Vec<Var> = rest.variables().into_iter().filter(|var| hidden.contains(var)).collect();
    if free.is_empty() {
        Sentence::Holds(rest)
    } else {
        Sentence::Exists(free, Box::new(Sentence::Holds(rest)))
    }
}

impl Prover {
    /// Looks for a θ at which both entries apply: for one and the same entry, with different indices.
    pub fn find_overlap(&self, first: &Entry, second: &Entry) -> Existence {
        let moved =
            |var: Var| if second.index_variables().contains(&var) { var + first.indices.len() } else { var };
        let mut both = first
            .condition()
            .and(&second.condition().map(&|poly| poly.compose(|var| Poly::variable(moved(var)))));
        if std::ptr::eq(first, second) {
            let same = first
                .index_variables()
                .map(|var| Condition::zero(&(Poly::variable(var) - Poly::variable(moved(var)))));
            both = both.and(&!Condition::all(same));
        }
        self.everywhere().find(&both)
    }

    /// That the exponents of the generators are those of t^θ times the leading monomial, at some point of
    /// the case.
    pub fn led_monomials(&self, case: &Case, lead: &[Poly]) -> Sentence {
        let field = self.field();
        let reached =
            |generator: Var| case.normalize(&(Poly::variable(field.theta(generator)) + &lead[generator]));
        let equations: Vec<Poly> =
            field.generators().map(|generator| Poly::variable(generator) - reached(generator)).collect();
        let condition = case.condition();
        let mut hidden: Vec<Var> =
            equations.iter().flat_map(Poly::variables).chain(condition.variables()).collect();
        hidden.retain(|var| !field.generators().contains(var));
        hidden.sort_unstable();
        hidden.dedup();
        project(&condition, equations, &hidden)
    }

    /// Looks for exponents, as values of the generators' variables, that are in none of the sets and
    /// satisfy the condition.
    pub fn find_uncovered(&self, sets: &[Sentence], condition: &Condition) -> Existence {
        let generators: Vec<Var> = self.field().generators().collect();
        let within = Condition::naturals(generators.iter().copied()).and(condition);
        let query =
            Sentence::All(sets.iter().map(|set| !set.clone()).chain([Sentence::Holds(within)]).collect());
        let plain = query
            .parts()
            .iter()
            .map(|part| if let Sentence::Holds(condition) = part { Some(condition.clone()) } else { None });
        let answer = match plain.collect::<Option<Vec<_>>>() {
            Some(parts) => Facts::default().find_small(&Condition::all(parts), &generators),
            None => query.satisfy(&[]),
        };
        if answer == Existence::Impossible {
            self.log.record(|| (query, Vec::new()));
        }
        answer
    }
}

//! Lemmas: proving the declared ones, and finding their instances for a goal.

use super::shapes::{atoms_where, calls_within, conjuncts, is_function, sequent, zero_of};
use super::state::Hypothesis;
use super::{Prover, Shown, State, bridge};
use crate::check::{Claim, Op, Statement, Step, Term};
use crate::family::{Lemma, written};

/// The checker wants a measure that stays above 0. This lies below every sensible base case.
pub fn bounded(measure: &Term) -> Term {
    measure + (1 << 60)
}

/// Whether some case of the lemma concludes with an equation.
fn gives_equation(term: &Term) -> bool {
    conjuncts(term).iter().any(|part| match (sequent(part), part.as_atom()) {
        ((premises, conclusion), _) if !premises.is_empty() => gives_equation(&conclusion),
        (_, Some((Op::If, [_, yes, no]))) => gives_equation(yes) || gives_equation(no),
        _ => zero_of(part).is_some(),
    })
}

/// Whether the lemma is an equation between the calls of two definitions.
pub fn is_link(term: &Term) -> bool {
    gives_equation(term) && calls_within(term).windows(2).any(|pair| pair[0].op != pair[1].op)
}

impl Prover {
    /// Without a stated measure, tries none, and then each variable.
    pub fn prove_lemma(&mut self, number: usize, lemma: &Lemma) -> Shown {
        let all = Term::variables(0..self.generators() + lemma.variables.len());
        let measures = match &lemma.measure {
            Some(measure) => {
                let tree = written::tree_beside(lemma, measure, &self.definitions);
                vec![vec![bounded(&self.checker.declarations().meaning(&tree, &all)?.value)]]
            }
            None => std::iter::once(Vec::new())
                .chain(all[self.generators()..].iter().map(|it| vec![bounded(it)]))
                .collect(),
        };
        let mut first_failure = None;
        for measure in measures {
            let is_induction = !measure.is_empty();
            let hypothesis = |statement| {
                is_induction.then(|| Hypothesis {
                    statement,
                    fixed: 0,
                    members: Vec::new(),
                    is_declared: true,
                })
            };
            match self.establish_by(Claim::Lemma { number, measure }, &lemma.variables, &hypothesis) {
                Ok(()) => return Ok(()),
                Err(open) => first_failure = first_failure.or(Some(open)),
            }
        }
        first_failure.map_or(Ok(()), Err)
    }

    /// Steps that bring in what the lemmas and the induction hypothesis say about the functions in a term.
    /// The state remembers them.
    pub(super) fn instances(&self, state: &mut State, about: &Term, equations_only: bool) -> Vec<Step> {
        let declared = self.lemmas.iter().enumerate().filter(|(_, (_, is_declared))| *is_declared);
        let hypothesis = state.hypothesis.clone();
        let lemmas = declared.map(|(number, (lemma, _))| (Some(number), lemma));
        let lemmas = lemmas.chain(hypothesis.iter().map(|hypothesis| (None, &hypothesis.statement)));
        let (atoms, mut steps) = (atoms_where(about, &is_function), Vec::new());
        let skips_links = state.skips_links;
        let is_wanted =
            |term: &Term| (!equations_only || gives_equation(term)) && !(skips_links && is_link(term));
        for (number, lemma) in lemmas.filter(|(_, lemma)| is_wanted(&lemma.term)) {
            let own = hypothesis.as_deref().filter(|_| number.is_none());
            for values in
                atoms.iter().flat_map(|atom| self.matches(lemma, own, atom, state)).collect::<Vec<_>>()
            {
                steps.extend(self.new_instance(state, lemma, number, values));
            }
        }
        steps
    }

    /// The induction hypothesis one step down, for a goal that does not mention that step yet.
    pub(super) fn predecessor(&self, state: &mut State) -> Option<Step> {
        let hypothesis = state.hypothesis.clone().filter(|hypothesis| hypothesis.is_declared)?;
        let own = Term::variables(self.generators()..self.generators() + hypothesis.statement.variables);
        let neighbours = (0..own.len()).rev().flat_map(|moved| [(moved, -1), (moved, 1)]);
        neighbours.into_iter().find_map(|(moved, step)| {
            let mut values: Vec<Term> = own.iter().map(|variable| state.normalize(variable)).collect();
            values[moved] = &values[moved] + step;
            self.new_instance(state, &hypothesis.statement, None, values)
        })
    }

    fn new_instance(
        &self,
        state: &mut State,
        lemma: &Statement,
        number: Option<usize>,
        values: Vec<Term>,
    ) -> Option<Step> {
        // The values may be solved for later, so the instance is remembered by them and not by its form.
        let label = Term::from(number.map_or(-1, |number| number as i64));
        let key = Term::apply(Op::Call("instance".into()), [&[label], &values[..]].concat());
        let is_vacuous =
            || state.normalize(&lemma.term.at(self.generators(), &values)).as_truth() == Some(true);
        if state.tried.iter().any(|known| state.normalize(known) == key) || is_vacuous() {
            return None;
        }
        let step = match number {
            Some(number) => Step::Use(number, values),
            None => Step::Induct(values),
        };
        let side = state.with_goal(1.into()).after(&step, &self.checker, true).ok()?.swap_remove(0);
        let is_allowed = match side.linear_condition(side.goal()) {
            Some(condition) => side.region.knows(&condition),
            None => side.solver_shows(side.goal()),
        };
        is_allowed.then(|| {
            state.tried.push(key);
            step
        })
    }

    /// Values for the variables of a lemma under which it mentions the atom.
    fn matches(
        &self,
        lemma: &Statement,
        own: Option<&Hypothesis>,
        atom: &Term,
        state: &State,
    ) -> Vec<Vec<Term>> {
        let Some((op, args)) = atom.as_atom() else { return Vec::new() };
        let (first, fresh) = (self.generators(), state.variables());
        let kept = |position: usize| state.normalize(&Term::variable(first + position));
        let mut start = Term::variables(fresh..fresh + lemma.variables);
        if let Some(Hypothesis { fixed, members, .. }) = own {
            start.splice(..fixed, (0..*fixed).map(kept));
            if let (Op::Call(name) | Op::Defined(name), [_, _, ..]) = (op, &members[..]) {
                let member = members.iter().position(|&member| member == self.definition(name));
                start[lemma.variables - 1] = (member.unwrap_or_default() as i64).into();
            }
        }
        let unknowns = Term::variables(fresh..fresh + lemma.variables);
        let pattern = state.normalize(&lemma.term.at(first, &start));
        let solve = |candidate: Term| {
            let (_, patterns) = candidate.as_atom()?;
            let mut equations = Vec::new();
            for (position, (pattern, arg)) in patterns.iter().zip(args).enumerate() {
                match op.binds(position) {
                    0 => equations.push(pattern - arg),
                    _ => equations.extend(body_equations(pattern, arg)),
                }
            }
            let solved = bridge::solve(&equations, &unknowns).0.into_iter().enumerate();
            let values = solved.map(|(position, value)| match start[position] == unknowns[position] {
                true => value.or_else(|| own.map(|_| kept(position))),
                false => Some(start[position].clone()),
            });
            let values = values.collect::<Option<Vec<_>>>()?;
            (state.resolved(&candidate.at(fresh, &values)) == *atom).then_some(values)
        };
        atoms_where(&pattern, &|candidate| candidate.op == *op).into_iter().filter_map(solve).collect()
    }
}

/// Equations that make two bodies equal, if they differ in their coefficients only.
fn body_equations(pattern: &Term, body: &Term) -> Vec<Term> {
    let parts = |term: &Term| term.split(|atom| !matches!(atom.op, Op::Variable(_)));
    let is_alike = parts(body).keys().all(|key| parts(pattern).contains_key(key));
    if is_alike { parts(&(pattern - body)).into_values().collect() } else { Vec::new() }
}

//! That a recursive definition ends, and is defined at every call that it reaches, as a lemma by induction.
//!
//! Most are so at all integers. One that is not, such as a factorial that stops at `n == 0`, is looked
//! at from the call that starts it: the largest set of simple bounds that holds there and that each
//! recursive call keeps describes the calls that can be reached.

use std::rc::Rc;

use super::lemmas::bounded;
use super::region::Region;
use super::shapes::{atoms_where, is_linear_condition, is_recursion, sequent};
use super::state::Hypothesis;
use super::{Open, Origin, Prover, Shown, State, bridge};
use crate::algebra::{Poly, Rational, Ring, Var};
use crate::budget;
use crate::check::{Claim, Equation, Op, Step, Term};
use crate::logic::{Condition, Existence, Facts};
use crate::notation::Name;
use crate::sorting::Arrange;

/// The calls of a group of definitions at given arguments plus integer shifts.
pub(super) struct Recursion {
    members: Vec<usize>,
    /// The variables after θ: those of the first call, and then the shifts.
    names: Vec<Name>,
    given: Term,
    parameters: Vec<Term>,
    shifts: Vec<Var>,
    /// Forms that may bound the calls, or measure them.
    forms: Vec<Poly>,
    invariant: Condition,
    calls: Vec<InnerCall>,
}

/// One call from a member of a group to another, by their positions.
struct InnerCall {
    caller: usize,
    callee: usize,
    region: Rc<Region>,
    next_shifts: Vec<Poly>,
}

impl Recursion {
    /// A polynomial in the shifts, at an inner call.
    fn after(&self, poly: &Poly, call: &InnerCall) -> Poly {
        poly.compose(|var| match self.shifts.iter().position(|&shift| shift == var) {
            Some(position) => call.next_shifts[position].clone(),
            None => Poly::variable(var),
        })
    }

    /// Keeps the bounds that hold at the first call, and after each inner one.
    fn find_invariant(&mut self, start: &Region) {
        let bounds = self.forms.iter().flat_map(|form| {
            let at_least = (-2..=1).map(move |least| Condition::nonnegative(&(form - Poly::integer(least))));
            at_least.chain([!Condition::zero(form)])
        });
        let classes = self.shifts.iter().flat_map(|&shift| {
            (2..=4).map(move |modulus| {
                Condition::integer(&Poly::variable(shift).scaled(&Rational::ratio(1, modulus)))
            })
        });
        let mut kept: Vec<Condition> = bounds.chain(classes).collect();
        kept.arrange();
        kept.dedup();
        let at_start = |poly: &Poly| {
            self.shifts.iter().fold(poly.clone(), |poly, &shift| poly.substitute(shift, &Poly::zero()))
        };
        while weaken(&mut kept, start, &Condition::TRUE, &at_start) {}
        while self.calls.iter().any(|call| {
            let before = Condition::all(kept.iter().cloned());
            weaken(&mut kept, &call.region, &before, &|poly| self.after(poly, call))
        }) {}
        self.invariant = Facts::default().simplify(&Condition::all(kept));
    }

    /// A form that never rises can fall, from above a bound, only finitely often. The calls at which it
    /// does are set aside, and so on lexicographically, until none is left. `member` picks the caller.
    fn measure(&self, member: &Term) -> Option<Vec<Term>> {
        let knows = |call: &InnerCall, claim: Condition| {
            call.region.knows(&Condition::any([!&self.invariant, claim]))
        };
        let mut calls: Vec<&InnerCall> =
            self.calls.iter().filter(|call| !knows(call, Condition::FALSE)).collect();
        let mut measure = Vec::new();
        while !calls.is_empty() {
            let parts = measure.len();
            if let Some(last) =
                calls.iter().map(|call| call.callee).find(|&it| calls.iter().all(|call| call.caller != it))
            {
                measure.push(member.differs(last as i64));
                calls.retain(|call| call.callee != last);
            }
            for form in &self.forms {
                let fall = |call: &InnerCall| form - self.after(form, call);
                let is_bounded = bridge::condition(&bounded(&bridge::term(form)).at_least(0))?;
                let count = calls.len();
                if calls.iter().all(|call| knows(call, Condition::nonnegative(&fall(call)))) {
                    calls.retain(|call| {
                        !knows(call, Condition::nonnegative(&(fall(call) - Poly::one())).and(&is_bounded))
                    });
                }
                measure.extend((calls.len() < count).then(|| bounded(&bridge::term(form))));
            }
            if measure.len() == parts {
                return None;
            }
        }
        Some(measure)
    }
}

/// Drops candidates that may fail after a substitution, given what holds before it. Returns whether any did.
fn weaken(
    candidates: &mut Vec<Condition>,
    region: &Region,
    before: &Condition,
    after: &dyn Fn(&Poly) -> Poly,
) -> bool {
    let images: Vec<Condition> =
        candidates.iter().map(|candidate| region.normalized(&candidate.map(after))).collect();
    let (count, mut images_of_kept) = (candidates.len(), images.iter());
    match region.find(&before.and(&!Condition::all(images.clone()))) {
        Existence::Impossible => {}
        Existence::Found(point) => {
            candidates.retain(|_| images_of_kept.next().is_some_and(|image| image.holds(&point)))
        }
        Existence::Unknown => candidates.clear(),
    }
    candidates.len() < count
}

impl Prover {
    pub(super) fn show_defined(&mut self, mut state: State, atom: &Term, depth: usize) -> Shown {
        let Some((Op::Defined(name), _)) = atom.as_atom() else { return Err("this is no call".into()) };
        let is_under_way = state.hypothesis.as_ref().is_some_and(|hypothesis| {
            hypothesis.members.contains(&self.definition(name))
                && hypothesis.statement.term.mentions(&|it| it.op == Op::Defined(name.clone()))
        });
        if !is_under_way {
            if state.tried.contains(atom) {
                return self.show_by_solver(&state);
            }
            let step = self.lemma_for(atom, &state)?;
            state.tried.push(atom.clone());
            return self.show_by(state, [step], depth);
        }
        // This mark says that the call of the lemma itself has been unfolded, so any other is an inner one.
        let start = Term::apply(Op::Defined("start".into()), Vec::new());
        if !state.tried.contains(&start) {
            let premises = sequent(state.goal()).0;
            if premises.is_empty() {
                state.tried.push(start);
            }
            return self.show_apart(state, &premises, atom, depth);
        }
        let mut inner = state.clone();
        inner.tried.retain(|known| *known == start);
        match self.instances(&mut inner, atom, false) {
            steps if steps.is_empty() || state.tried.contains(atom) => self.show_by_solver(&state),
            steps => {
                state.tried.push(atom.clone());
                self.show_by(state, steps, depth)
            }
        }
    }

    fn show_by_solver(&mut self, state: &State) -> Shown {
        match state.solver_shows(state.goal()) {
            true => self.close(),
            false => Err(Open::at(state, "a recursive call is not seen to be defined")),
        }
    }

    pub(super) fn is_defined(&mut self, call: &Term, state: &State) -> bool {
        let Some((Op::Call(name), args)) = call.as_atom() else { return false };
        let is_inside =
            state.hypothesis.as_ref().is_some_and(|it| it.members.contains(&self.definition(name)));
        !is_inside && self.lemma_for(&Term::apply(Op::Defined(name.clone()), args.to_vec()), state).is_ok()
    }

    /// The use of a lemma that says that this call is defined.
    fn lemma_for(&mut self, atom: &Term, state: &State) -> Shown<Step> {
        let Some((op @ Op::Defined(name), args)) = atom.as_atom() else {
            return Err("this is no call".into());
        };
        let definition = self.definition(name);
        let defined = |name, args| Term::apply(Op::Defined(name), args);
        let is_fixed = |arg: &Term| !arg.mentions(&|atom| matches!(atom.op, Op::Variable(_)));
        if args.iter().all(|arg| arg.is_integer() || is_fixed(arg)) {
            let origin: Vec<Term> =
                args.iter().map(|arg| if arg.is_integer() { 0.into() } else { arg.clone() }).collect();
            let key = Term::apply(op.clone(), origin.clone());
            let moving: Vec<bool> = args.iter().map(Term::is_integer).collect();
            if !self.total.contains_key(&key) {
                let recursion = self.recursion(definition, &origin, &moving, &self.everywhere(&[]));
                let lemma = recursion.and_then(|recursion| self.prove_along(&recursion, defined));
                self.total.insert(key.clone(), lemma.ok());
            }
            if let Some(lemma) = self.total[&key] {
                let values = args.iter().filter(|arg| arg.is_integer()).cloned();
                return Ok(Step::Use(lemma, values.chain(self.position_in_group(definition)).collect()));
            }
        }
        self.lemma_from(definition, args, state, defined)
    }

    /// Proves a claim about each call that can be reached from this one, and returns its use for this one.
    pub(super) fn lemma_from(
        &mut self,
        definition: usize,
        args: &[Term],
        state: &State,
        claim: fn(Name, Vec<Term>) -> Term,
    ) -> Shown<Step> {
        let read = self.definitions.variables_read(definition).len();
        let moving: Vec<bool> = (0..args.len()).map(|position| position >= read).collect();
        let mut recursion = self.recursion(definition, args, &moving, state)?;
        recursion.find_invariant(&state.region);
        let lemma = self.prove_along(&recursion, claim)?;
        let shifts = recursion.shifts.iter().map(|_| 0.into());
        let values = Term::variables(self.generators()..state.variables()).into_iter().chain(shifts);
        Ok(Step::Use(lemma, values.chain(self.position_in_group(definition)).collect()))
    }

    /// The value of the variable that picks a member, if the group has several.
    fn position_in_group(&self, definition: usize) -> Option<Term> {
        let group = self.definitions.group(definition);
        group
            .iter()
            .position(|&member| member == definition)
            .filter(|_| group.len() > 1)
            .map(|at| (at as i64).into())
    }

    fn prove_along(&mut self, recursion: &Recursion, claim: fn(Name, Vec<Term>) -> Term) -> Shown<usize> {
        let Recursion { members, parameters, .. } = recursion;
        let mut names = recursion.names.clone();
        let fixed = names.len() - recursion.shifts.len();
        let member =
            if members.len() > 1 { Term::variable(self.generators() + names.len()) } else { 0.into() };
        names.extend((members.len() > 1).then(|| "member".into()));
        let endless = || {
            let reason = "no measure falls at each recursive call and is bounded below".to_owned();
            Box::new(Open { reason, state: None, endless: members.first().copied() })
        };
        let measure = recursion.measure(&member).ok_or_else(endless)?;
        let each = members.iter().zip(0..).map(|(&definition, position)| {
            member
                .equals(position)
                .implies(claim(self.definitions.get(definition).name.clone(), parameters.clone()))
        });
        let term = recursion.given.and(bridge::truth(&recursion.invariant)).implies(Term::all(each));
        self.helper(term, measure, &names, fixed, members)
    }

    /// Proves a lemma by an induction in which the first variables stay fixed. Returns its number.
    pub(super) fn helper(
        &mut self,
        term: Term,
        measure: Vec<Term>,
        names: &[Name],
        fixed: usize,
        members: &[usize],
    ) -> Shown<usize> {
        let variables = names.len().try_into().map_err(|_| "there are too many variables")?;
        let hypothesis =
            |statement| Some(Hypothesis { statement, fixed, members: members.to_vec(), is_declared: false });
        self.establish_by(Claim::Helper { variables, term, measure }, names, &hypothesis)?;
        Ok(self.lemmas.len() - 1)
    }

    /// The names of the variables after θ, for a lemma that speaks of the state.
    pub(super) fn names_in(&self, state: &State) -> Vec<Name> {
        let name = |(number, origin): (usize, &Origin)| match origin {
            Origin::Called(name) => name.clone(),
            Origin::Defined(_) => format!("i{}", number + 1).into(),
        };
        state.origins.iter().enumerate().skip(self.generators()).map(name).collect()
    }

    /// The calls at all shifts of the arguments that are `moving`.
    fn recursion(
        &mut self,
        definition: usize,
        args: &[Term],
        moving: &[bool],
        first: &State,
    ) -> Shown<Recursion> {
        let (members, declared) = (self.definitions.group(definition), self.definitions.get(definition));
        let (mut names, mut parameters, mut shifts) = (self.names_in(first), args.to_vec(), Vec::new());
        let read = args.len() - declared.parameters.len();
        for position in (0..args.len()).filter(|&position| moving[position]) {
            shifts.push(self.generators() + names.len());
            parameters[position] = &args[position] + Term::variable(self.generators() + names.len());
            let name = position.checked_sub(read).map_or("θ", |own| &declared.parameters[own]);
            names.push(if args[position].as_small() == Some(0) {
                name.into()
            } else {
                format!("Δ{name}").into()
            });
        }
        let (given, forms, invariant, calls) = (first.given(), Vec::new(), Condition::TRUE, Vec::new());
        let mut recursion = Recursion { members, names, given, parameters, shifts, forms, invariant, calls };
        let mut start = self.everywhere(&recursion.names);
        start.region_mut().assume(&first.region.condition());

        let mut forms = Vec::new();
        for (caller, member) in recursion.members.clone().into_iter().enumerate() {
            let name = &self.definitions.get(member).name;
            let body = self.checker.declarations().body(name, &recursion.parameters);
            let body =
                body.map_err(|_| "definitions that call each other must have equally many parameters")?;
            let tests = [&body.value, &body.defined]
                .map(|part| atoms_where(part, &|atom| matches!(atom.op, Op::Zero | Op::NonNegative)));
            forms.extend(tests.concat().iter().filter_map(|test| bridge::poly(&test.as_atom()?.1[0])));
            for (callee, state) in self.inner_calls(&start, &body.defined, &recursion.members)? {
                let next = state.goal().as_atom().map_or(&[][..], |(_, args)| args);
                let shifts =
                    next.iter().zip(args).map(|(next, first)| next - state.normalize(first)).zip(moving);
                let shift = |(shift, &moves): (Term, &bool)| match moves {
                    true => Some(bridge::poly(&shift).filter(|_| shift.is_integer())),
                    false => (shift.as_truth() != Some(false)).then_some(None),
                };
                let next_shifts = shifts.filter_map(shift).collect::<Option<_>>();
                let next_shifts =
                    next_shifts.ok_or("the arguments of a recursion must change by integers")?;
                recursion.calls.push(InnerCall { caller, callee, region: state.region, next_shifts });
            }
        }
        let shifts = recursion.shifts.iter().copied().map(Poly::variable).collect();
        for basis in [recursion.parameters.iter().filter_map(bridge::poly).collect::<Vec<_>>(), shifts] {
            forms.extend(basis.iter().cloned());
            for (index, first) in basis.iter().enumerate() {
                forms.extend(basis[..index].iter().flat_map(|second| [first + second, first - second]));
            }
        }
        for form in forms.into_iter().filter(Poly::is_affine).flat_map(|form| [-&form, form]) {
            let scale = form.content().denominator();
            recursion.forms.extend(Some(form.scaled(&scale)).filter(|form| !recursion.forms.contains(form)));
        }
        Ok(recursion)
    }

    /// The calls to the members that have to be defined for a term to hold: the position of each
    /// callee, and a state with the call as its goal.
    fn inner_calls(
        &mut self,
        state: &State,
        defined: &Term,
        members: &[usize],
    ) -> Shown<Vec<(usize, State)>> {
        let position = |prover: &Self, op: &Op| match op {
            Op::Defined(name) => members.iter().position(|&member| member == prover.definition(name)),
            _ => None,
        };
        let mut calls = Vec::new();
        if !defined.mentions(&|atom| position(self, &atom.op).is_some()) {
            return Ok(calls);
        }
        let mut inside = |prover: &mut Self, state: &State, part: &Term| {
            budget::with_stack(|| prover.inner_calls(state, part, members)).map(|found| calls.extend(found))
        };
        match defined.as_atom() {
            Some((Op::If, [test, yes, no])) => {
                inside(self, state, test)?;
                // Only a linear test narrows the region.
                let leaves = match is_linear_condition(test) {
                    true => self.explore(state, test.clone())?,
                    false => vec![state.with_goal(test.clone())],
                };
                for leaf in leaves {
                    for (branch, holds) in [(yes, true), (no, false)] {
                        if leaf.goal().as_truth() != Some(!holds) {
                            inside(self, &leaf, branch)?;
                        }
                    }
                }
            }
            Some((Op::All, _)) => {
                let unfold = Step::Rewrite(vec![Equation::Unfold(defined.clone())]);
                let each = state.after(&unfold, &self.checker, true)?.swap_remove(0);
                inside(self, &each, each.goal())?;
            }
            Some((op, args)) if let Some(callee) = position(self, op) => {
                if args.iter().any(|arg| arg.mentions(&is_recursion)) {
                    return Err("the arguments of a recursion must change by integers".into());
                }
                calls.extend(self.explore(state, defined.clone())?.into_iter().map(|leaf| (callee, leaf)));
            }
            _ => {}
        }
        Ok(calls)
    }
}

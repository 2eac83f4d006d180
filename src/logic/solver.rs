//! The calls to z3, none with a quantifier. Each is bounded by `rlimit`, which counts work, so answers repeat from
//! run to run. Only a query with products or large factors has a clock as well.

use std::str::FromStr;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use z3::ast::{Bool, Int, Real};
use z3::{Context, Params, SatResult, Solver, Tactic};

use super::{Atom, Condition, Existence, Test};
use crate::algebra::{Poly, Rational, Ring, Var};
use crate::budget::{self, Alarm};

const LINEAR_RLIMIT: u32 = 500_000;
const NONLINEAR_RLIMIT: u32 = 30_000;
const REAL_RLIMIT: u32 = 100_000;
/// z3 counts no work while it multiplies large numbers, so some nonlinear searches need a clock too.
pub const BACKSTOP: Duration = Duration::from_secs(2);
/// Past these sizes of a nonlinear polynomial, z3 only burns its allowance.
const LARGEST_DEGREE: i64 = 24;
const LARGEST_BITS: u64 = 256;
/// With larger factors, even a linear query can spend minutes on numbers, and so needs the clock.
const LARGE_FACTOR_BITS: u64 = 32;
/// A query that is still running this long after it began has missed its backstop.
pub(super) const PATIENCE: Duration = Duration::from_secs(3);
/// What a query that meets a limit costs in the units of the budget, so that a search soon stops asking such.
const COST_OF_UNKNOWN: usize = 500_000;
const COST_OF_WAITING: usize = 10_000_000;
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

thread_local! {
    /// Pushing and popping on one solver is fifty times faster than making a new one.
    static LINEAR: Solver = solver_of(Tactic::new("smt"), &limits(LINEAR_RLIMIT));
}

pub(super) fn limits(rlimit: u32) -> Params {
    let mut params = Params::new();
    params.set_u32("rlimit", rlimit);
    // Left on, z3 takes over the interrupt signal while it works.
    params.set_bool("ctrl_c", false);
    params
}

pub(super) fn solver_of(tactic: Tactic, params: &Params) -> Solver {
    let solver = tactic.solver();
    solver.set_params(params);
    solver
}

/// No answer came in time. Unlike `Unknown`, that depends on the machine, and asking again may help.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutOfTime;

pub fn check(condition: &Condition, backstop: Duration) -> Result<Existence, OutOfTime> {
    budget::spend(2000);
    let atoms = condition.atoms();
    let nonlinear: Vec<&Poly> =
        atoms.iter().map(|atom| &atom.form).filter(|form| !form.is_affine()).collect();
    let too_large = |poly: &&Poly| {
        poly.total_degree() > LARGEST_DEGREE || poly.coefficients().any(|number| number.bits() > LARGEST_BITS)
    };
    if nonlinear.iter().any(too_large) {
        return Ok(Existence::Unknown);
    }
    let is_linear = nonlinear.is_empty();
    let answer = if is_linear && !atoms.into_iter().any(has_large_factors) {
        Ok(LINEAR.with(|solver| ask(solver, &Over::Integers.condition(condition), &condition.variables())))
    } else {
        let (condition, alarm) = (condition.clone(), budget::alarm());
        let answer =
            budget::detached_for(PATIENCE, move || check_hard(&condition, is_linear, &alarm, backstop));
        answer.unwrap_or(Err(OutOfTime))
    };
    budget::spend(match answer {
        Ok(Existence::Unknown) => COST_OF_UNKNOWN,
        Ok(_) => 0,
        Err(OutOfTime) => COST_OF_WAITING,
    });
    // An `unknown` that an interrupt caused must not be taken for an answer, or cached.
    budget::poll();
    answer
}

/// Whether a variable is multiplied by a large number, or taken modulo one. Large constant terms do no harm.
fn has_large_factors(Atom { form, test }: &Atom) -> bool {
    let modulus = if let Test::Remainder { modulus, .. } = test { Some(modulus) } else { None };
    form.coefficients().chain(modulus).any(|factor| factor.bits() > LARGE_FACTOR_BITS)
}

/// For a condition with products or large factors.
fn check_hard(
    condition: &Condition,
    is_linear: bool,
    alarm: &Alarm,
    backstop: Duration,
) -> Result<Existence, OutOfTime> {
    let ask = |tactic: &str, mut params: Params, over: Over| {
        params.set_u32("timeout", backstop.as_millis() as u32);
        let integers = if over == Over::Integers { condition.variables() } else { Vec::new() };
        // z3 gives the reason "canceled" for its clock and for its count of work alike.
        let start = Instant::now();
        match watched(&solver_of(Tactic::new(tactic), &params), &over.condition(condition), &integers, alarm)?
        {
            Existence::Unknown if start.elapsed() >= backstop => Err(OutOfTime),
            answer => Ok(answer),
        }
    };
    if is_linear {
        return ask("smt", limits(LINEAR_RLIMIT), Over::Integers);
    }
    // What fails over the reals fails over the integers, and there z3 has a complete method.
    let over_reals = ask("qfnra-nlsat", limits(REAL_RLIMIT), Over::Reals);
    if over_reals == Ok(Existence::Impossible) {
        return over_reals;
    }
    let mut params = limits(NONLINEAR_RLIMIT);
    // Z3 4.8 can loop in this heuristic, deaf to every limit.
    params.set_bool("arith.nl.horner", false);
    match ask("smt", params, Over::Integers)? {
        Existence::Unknown => over_reals.map(|_| Existence::Unknown),
        answer => Ok(answer),
    }
}

/// Asks while another thread stands by to interrupt z3 when the budget ends.
fn watched(
    solver: &Solver,
    assertion: &Bool,
    integers: &[Var],
    alarm: &Alarm,
) -> Result<Existence, OutOfTime> {
    let context = Context::thread_local();
    let handle = context.handle();
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let watcher = std::thread::Builder::new().spawn_scoped(scope, move || {
            while waiting.recv_timeout(WATCH_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                if alarm.rung().is_some() {
                    handle.interrupt();
                }
            }
        });
        let answer = if watcher.is_ok() { Ok(ask(solver, assertion, integers)) } else { Err(OutOfTime) };
        drop(finished);
        answer
    })
}

fn ask(solver: &Solver, assertion: &Bool, integers: &[Var]) -> Existence {
    solver.push();
    solver.assert(assertion);
    let (result, model) = match solver.check() {
        SatResult::Sat => (SatResult::Sat, solver.get_model()),
        other => (other, None),
    };
    solver.pop(1);
    let point = model.and_then(|model| {
        let mut point = vec![Rational::ZERO; integers.last().map_or(0, |last| last + 1)];
        for &var in integers {
            point[var] = read_integer(&model.eval(&integer_variable(var), true)?)?;
        }
        Some(point)
    });
    match (result, point) {
        (SatResult::Unsat, _) => Existence::Impossible,
        (_, Some(point)) => Existence::Found(point),
        _ => Existence::Unknown,
    }
}

fn read_integer(value: &Int) -> Option<Rational> {
    value
        .as_i64()
        .map(Rational::from)
        .or_else(|| Rational::parse_integer(&value.to_string().replace(['(', ')', ' '], "")))
}

fn integer_variable(var: Var) -> Int {
    Int::new_const(format!("v{var}"))
}

fn integer(number: &Rational) -> Int {
    match number.to_i64() {
        Some(small) => Int::from_i64(small),
        None => Int::from_str(&number.to_string()).expect("z3 reads the digits of an integer"),
    }
}

/// A sum of products in either sort, from the images of integers and of variables.
fn term<T: Clone>(
    poly: &Poly,
    number: impl Fn(&Rational) -> T,
    variable: impl Fn(Var) -> T,
    add: fn(&[T]) -> T,
    multiply: fn(&[T]) -> T,
) -> T {
    let fold = |mut items: Vec<T>, combine: fn(&[T]) -> T, empty: Rational| match items.len() {
        0 => number(&empty),
        1 => items.swap_remove(0),
        _ => combine(&items),
    };
    let products = poly.terms().iter().map(|(monomial, coefficient)| {
        let powers = monomial
            .powers()
            .flat_map(|(var, exponent)| std::iter::repeat_n(variable(var), exponent as usize));
        fold(
            (!coefficient.is_one()).then(|| number(coefficient)).into_iter().chain(powers).collect(),
            multiply,
            Rational::ONE,
        )
    });
    fold(products.collect(), add, Rational::ZERO)
}

/// What the variables range over.
#[derive(Clone, Copy, PartialEq)]
enum Over {
    Integers,
    /// Each congruence is then a proposition about which nothing is known.
    Reals,
}

#[derive(Clone, Copy)]
enum Sign {
    Zero,
    NonNegative,
}

impl Over {
    fn condition(self, condition: &Condition) -> Bool {
        match condition {
            Condition::Atom(atom) => self.atom(atom),
            Condition::All(parts) => connect(parts.iter().map(|part| self.condition(part)).collect(), true),
            Condition::Any(parts) => connect(parts.iter().map(|part| self.condition(part)).collect(), false),
        }
    }

    fn atom(self, atom: &Atom) -> Bool {
        let difference = atom.difference();
        match &atom.test {
            Test::Equal(_) => self.sign(&difference, Sign::Zero),
            Test::AtLeast(_) => self.sign(&difference, Sign::NonNegative),
            Test::AtMost(_) => self.sign(&-difference, Sign::NonNegative),
            Test::Unequal(_) if self == Over::Reals => {
                let beyond = |poly: Poly| self.sign(&(poly - Poly::one()), Sign::NonNegative);
                beyond(-&difference) | beyond(difference)
            }
            Test::Unequal(_) => self.sign(&difference, Sign::Zero).not(),
            Test::Remainder { .. } if self == Over::Reals => Bool::fresh_const("congruence"),
            Test::Remainder { modulus, remainder, equal } => {
                // x − y is stored as x + (m − 1)·y, which is far harder for z3 if m is large.
                let nearest = |factor: &Rational| {
                    if factor + factor > *modulus { factor - modulus } else { factor.clone() }
                };
                let form = term(&atom.form.map(nearest), integer, integer_variable, Int::add, Int::mul);
                let congruent = form.modulo(integer(modulus)).eq(integer(remainder));
                if *equal { congruent } else { congruent.not() }
            }
        }
    }

    /// For a polynomial with integer coefficients.
    fn sign(self, poly: &Poly, sign: Sign) -> Bool {
        macro_rules! compare {
            ($value:expr, $zero:expr) => {
                match sign {
                    Sign::Zero => $value.eq($zero),
                    Sign::NonNegative => $value.ge($zero),
                }
            };
        }
        if self == Over::Integers {
            return compare!(term(poly, integer, integer_variable, Int::add, Int::mul), Int::from_i64(0));
        }
        let number = |number: &Rational| {
            Real::from_rational_str(&number.to_string(), "1").expect("z3 reads the digits of an integer")
        };
        let variable = |var| Real::new_const(format!("v{var}"));
        compare!(term(poly, number, variable, Real::add, Real::mul), number(&Rational::ZERO))
    }
}

/// SMT-LIB has no conjunction or disjunction of fewer than two parts.
fn connect(mut parts: Vec<Bool>, conjunction: bool) -> Bool {
    match parts.len() {
        0 => Bool::from_bool(conjunction),
        1 => parts.swap_remove(0),
        _ if conjunction => Bool::and(&parts),
        _ => Bool::or(&parts),
    }
}

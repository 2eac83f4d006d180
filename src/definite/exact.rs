//! An integral as the sum of one-sided limits of antiderivatives, for one case of the parameters.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::constants::shortened;
use super::cuts::{Piece, Within, pieces};
use super::domain::Domain;
use super::doubt::{Doubt, Found, unknown};
use super::interval::{End, Interval, Point, oriented};
use super::limits::{converges, limit};
use super::roots::{with_explicit_roots, with_unused_root_names};
use super::{Context, Problem, quadrature};
use crate::budget;
use crate::integrate::{self, Ground, Integral, Status, Trouble};
use crate::notation::{Formula, Relation};

/// For an antiderivative, where a ball can be had without one.
const SEARCH_EFFORT: u64 = 6_000_000;
/// How far an infinite interval is searched for a pole, if its points cannot all be listed.
const WINDOW: i64 = 32;

#[derive(Clone, PartialEq)]
pub enum Claim {
    /// `is_real` says that the integrand is.
    Value { value: Formula, is_real: bool },
    /// With the reason.
    Diverges(String),
}

pub struct Exact<'a> {
    context: Context<'a>,
    /// Pieces and cases share their integrands.
    antiderivatives: RefCell<FxHashMap<Formula, Integral>>,
}

/// The rise of a formula over an interval, less its jumps. `Err` inside holds an end at which it has no limit.
pub fn rise(
    formula: &Formula,
    interval: &Interval,
    domain: &Domain<'_>,
) -> Found<Result<Formula, (Point, bool)>> {
    let (mut terms, mut doubt) = (Vec::new(), None);
    let formula = with_unused_root_names(&domain.facts.prepared(formula, domain.variable), domain);
    let formula = with_explicit_roots(&formula, domain);
    for (piece, formula) in pieces(&formula, interval, domain)? {
        for end in piece.ends() {
            match limit(&formula, end, domain) {
                Ok(Some(value)) => terms.push(if end.is_lower { -value } else { value }),
                // That settles it, whatever is in doubt elsewhere.
                Ok(None) => return Ok(Err((end.point.clone(), end.is_lower))),
                Err(other) => drop(doubt.get_or_insert(other)),
            }
        }
    }
    doubt.map_or(Ok(Ok(Formula::sum(terms))), Err)
}

fn divergence(End { point, is_lower }: End<'_>, domain: &Domain<'_>) -> Claim {
    let (x, point, is_finite) = (domain.variable, domain.shown(&point.formula()), point.finite().is_some());
    let side = if !is_finite {
        ""
    } else if is_lower {
        " from above"
    } else {
        " from below"
    };
    Claim::Diverges(format!("the integral diverges as {x} tends to {point}{side}"))
}

impl<'a> Exact<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Exact { context, antiderivatives: RefCell::default() }
    }

    pub fn integral(&self, problem: &Problem, domain: &Domain<'_>) -> Found<Claim> {
        let Some((interval, is_reversed)) = oriented(&problem.ends, domain)? else {
            return Ok(Claim::Value { value: Formula::integer(0), is_real: true });
        };
        let integrand = domain.facts.prepared(&problem.integrand, domain.variable);
        let all = match pieces(&integrand, &interval, domain) {
            Ok(all) => all,
            Err(doubt) => {
                require_value(&integrand, domain)?;
                return near_the_ends(&integrand, &interval, domain).ok_or(doubt);
            }
        };
        let (mut terms, mut doubt) = (Vec::new(), None);
        for piece in &all {
            match self.on_piece(piece, domain) {
                Ok(Claim::Value { value, .. }) => terms.push(value),
                outcome @ (Ok(Claim::Diverges(_)) | Err(Doubt::Invalid(..))) => return outcome,
                Err(_) if let Some(claim) = by_size(piece, domain) => return Ok(claim),
                Err(other) => drop(doubt.get_or_insert(other)),
            }
        }
        doubt.map_or(Ok(()), Err)?;
        let is_real = all.iter().all(|(interval, formula)| Within { interval, domain }.is_real(formula));
        let sign = Formula::integer(if is_reversed { -1 } else { 1 });
        let value = shortened(&(sign.clone() * Formula::sum(terms)), is_real, domain)?;
        if domain.has_enclosed(&value) {
            return unknown("the interval is cut at a point that has no closed form");
        }
        if quadrature::contradicts(&(sign * value.clone()), &problem.integrand, &all, domain) {
            return unknown("quadrature does not confirm the closed form that was found");
        }
        Ok(Claim::Value { value, is_real })
    }

    fn on_piece(&self, (interval, integrand): &Piece, domain: &Domain<'_>) -> Found<Claim> {
        // A floor may have left a base of 0, which has no logarithm.
        let integrand = &integrand.replace(&|part| match part {
            Formula::Power(parts)
                if parts.0.is_zero() && (Within { interval, domain }).is_always_positive(&parts.1) =>
            {
                Some(Formula::integer(0))
            }
            _ => None,
        });
        let integral = self.antiderivative(integrand, domain)?;
        for assumption in &integral.caveats.assumptions {
            require(assumption, interval, domain)?;
        }
        match rise(&integral.antiderivative, interval, domain)? {
            Ok(value) => Ok(Claim::Value { value, is_real: false }),
            Err((point, is_lower)) => {
                let end = End { point: &point, is_lower };
                // The integrand's own series shares nothing with the antiderivative.
                match domain.tentatively(|| converges(integrand, end, domain).ok().filter(|it| *it)) {
                    Some(_) => {
                        unknown("the antiderivative has no limit at a point where the integral converges")
                    }
                    None => Ok(divergence(end, domain)),
                }
            }
        }
    }

    fn antiderivative(&self, integrand: &Formula, domain: &Domain<'_>) -> Found<Integral> {
        let Context { facts, library, is_elementary, .. } = self.context;
        let ground = Ground::Variable(domain.variable);
        let context =
            integrate::Context { ground, functions: facts.functions, library, explain: false, is_elementary };
        let search = || {
            let effort = if domain.has_parameters(integrand) { 10 * SEARCH_EFFORT } else { SEARCH_EFFORT };
            let integral = budget::attempt(effort, || integrate::integrate(integrand, &context));
            budget::poll();
            integral.unwrap_or_else(|| Integral::failed(Status::Undecided, integrand.clone(), None))
        };
        let integral =
            self.antiderivatives.borrow_mut().entry(integrand.clone()).or_insert_with(search).clone();
        match integral.status {
            Status::Integrated => Ok(integral),
            Status::Error => Err(Doubt::Invalid(integral.reason.unwrap_or_default())),
            _ => unknown("no antiderivative was found"),
        }
    }
}

/// Shows that an assumption of an antiderivative holds on the interval, or makes it a proviso.
pub fn require(assumption: &Formula, interval: &Interval, domain: &Domain<'_>) -> Found<()> {
    let unmet = || unknown(format!("the antiderivative that was found needs {assumption}"));
    let Some((left, relation, right)) = assumption.as_comparison() else { return unmet() };
    let gap = left.clone() - right.clone();
    if relation == Relation::Unequal && !gap.mentions(domain.variable) {
        return domain.require_nonzero(&gap);
    }
    for (interval, gap) in &pieces(&domain.facts.prepared(&gap, domain.variable), interval, domain)? {
        let within = Within { interval, domain };
        let holds = match relation {
            Relation::Greater => {
                let gap = within.real(gap)?;
                let parts = interval.cut(within.real_zeros(&gap)?, domain)?;
                let signs = parts.iter().map(|interval| Within { interval, domain }.is_positive(&gap));
                !signs.collect::<Found<Vec<_>>>()?.contains(&false)
            }
            Relation::Equal => {
                domain.derivative(gap)?.is_zero()
                    && domain.simplified(&gap.with(domain.variable, &interval.inner()))?.is_zero()
            }
            _ => false,
        };
        if !holds {
            return unmet();
        }
    }
    Ok(())
}

/// Divergence that the size of the integrand shows at an end.
fn by_size((interval, integrand): &Piece, domain: &Domain<'_>) -> Option<Claim> {
    let diverges = |end: &End<'_>| {
        domain.tentatively(|| converges(integrand, *end, domain).ok().filter(|it| !it)).is_some()
    };
    interval.ends().into_iter().find(diverges).map(|end| divergence(end, domain))
}

/// The same where not all pieces are known: at the ends, and at the first poles of an infinite interval.
fn near_the_ends(integrand: &Formula, interval: &Interval, domain: &Domain<'_>) -> Option<Claim> {
    by_size(&(interval.clone(), integrand.clone()), domain).or_else(|| {
        let end = |end: &Point, side: i64| match end {
            Point::At(_) => end.clone(),
            _ => Point::At(interval.inner() + Formula::integer(side * WINDOW)),
        };
        let window = Interval { lower: end(&interval.lower, -1), upper: end(&interval.upper, 1) };
        domain.tentatively(|| {
            pieces(integrand, &window, domain).ok()?.iter().find_map(|it| by_size(it, domain))
        })
    })
}

fn require_value(integrand: &Formula, domain: &Domain<'_>) -> Found<()> {
    match integrate::simplified(integrand, false, Ground::Variable(domain.variable), domain.facts.functions) {
        Err(Trouble::Undefined(reason)) => {
            Err(Doubt::Invalid(format!("the integrand is undefined: {reason}")))
        }
        _ => Ok(()),
    }
}

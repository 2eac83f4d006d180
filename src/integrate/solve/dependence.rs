//! Constants cᵢ for which Σ cᵢ·fᵢ has an integral in the field of the fᵢ (Problem 4 of the paper).

use super::ansatz::Ansatz;
use super::attempt::{Attempt, Reach, Stage};
use crate::algebra::{Fraction, Monomial, Rational, Ring, Scalar, Var};
use crate::integrate::Context;
use crate::integrate::extend::named::Named;
use crate::integrate::extend::{Antiderivative, Candidate};
use crate::integrate::tower::{Built, Reading};
use crate::integrate::write::{Presenter, Split};
use crate::notation::Formula;
use crate::reduction::Solution;

const EFFORT: u64 = 400_000;
const DISTANCE: u32 = 8;
const HIGHEST_LEVEL: u32 = 1;

pub enum Dependence {
    /// The last coefficient is not 0. It is checked, and holds under the assumptions.
    Found {
        coefficients: Vec<Formula>,
        certificate: Formula,
        assumptions: Vec<Formula>,
    },
    /// A complete system shows that there is none with the expected denominator.
    RuledOut,
    Unknown,
}

/// One in which the last of the terms occurs.
pub fn dependence(terms: &[Formula], context: &Context<'_>) -> Built<Dependence> {
    // A combination with unknown coefficients has every generator and pole of each term.
    let unknowns = Vec::from_iter((0..terms.len()).map(|at| Formula::name(&format!("#c{at}"))));
    let general =
        Formula::sum(unknowns.iter().zip(terms).map(|(unknown, term)| unknown.clone() * term.clone()));
    let mut attempt = Attempt::new(context, &general, Reading::Plain.into())?;
    let is_decidable = attempt.is_decidable()
        && !attempt.has_coupled_generators()
        && attempt.tower.doubtful_variables(&attempt.f).is_empty();
    let unknowns = unknowns.iter().map(|it| attempt.tower.element(it)).collect::<Built<Vec<_>>>()?;
    let unknowns = Vec::from_iter(unknowns.iter().flat_map(Fraction::variables));

    let mut lower = parts(attempt.field().1, &unknowns);
    let goal = lower.pop().unwrap_or_else(Fraction::zero);
    *attempt.flat.as_mut().map_or(&mut attempt.f, |flat| &mut flat.f) = goal;
    let candidate = |derivative| Candidate {
        derivative,
        antiderivative: Antiderivative::Named(Named::Call(Formula::integer(0))),
    };
    attempt.candidates[Reach::Logarithms as usize] = Some(lower.into_iter().map(candidate).collect());

    let mut outcome = Dependence::Unknown;
    for level in 0..=HIGHEST_LEVEL {
        let stage = Stage { level, reach: Reach::Logarithms };
        let Some((ansatz, candidates)) = attempt.ansatz(stage) else { break };
        let mut solution = attempt.solution(stage, (&ansatz, &candidates), DISTANCE, EFFORT).map(|it| it.0);
        if solution.is_none() && level == HIGHEST_LEVEL && is_decidable {
            match attempt.completed(&ansatz) {
                Some((None, _)) => outcome = Dependence::RuledOut,
                found => solution = found.and_then(|it| it.0),
            }
        }
        if let Some(solution) = solution {
            return Ok(attempt.relation(&ansatz, &solution, terms).unwrap_or(Dependence::Unknown));
        }
    }
    Ok(outcome)
}

/// The coefficient of each unknown.
fn parts(general: &Fraction, unknowns: &[Var]) -> Vec<Fraction> {
    let by_unknowns = general.split(unknowns).unwrap_or_default();
    (0..unknowns.len()).map(|at| by_unknowns.coefficient(&Monomial::variable(at))).collect()
}

impl Attempt<'_> {
    fn factored(&self, value: &Fraction) -> Formula {
        let (number, factors) = value.factors();
        let powers =
            factors.into_iter().map(|(it, power)| Presenter::new(&self.tower).formula(&it.into()).pow(power));
        Formula::product([number.into()].into_iter().chain(powers))
    }

    /// With coefficients that are polynomials without a common factor. `None` if the check fails.
    fn relation(&mut self, ansatz: &Ansatz, solution: &Solution, terms: &[Formula]) -> Option<Dependence> {
        let Split { rational, coefficients, remainder } = ansatz.split(solution);
        let monic =
            Vec::from_iter(coefficients.iter().map(|it| self.tower.normal(-it)).chain([Fraction::one()]));
        let scale = Fraction::one().in_units_of(&Fraction::common_unit(&monic));
        let content = monic.iter().fold(Rational::ZERO, |gcd, it| gcd.gcd(&(it * &scale).top().content()));
        let scale = scale.scaled(&content.inverse()?);
        let coefficients = Vec::from_iter(monic.iter().map(|it| self.tower.normal(it * &scale)));
        let written = Vec::from_iter(coefficients.iter().map(|it| self.factored(it)));
        (!written.iter().any(|it| self.context.ground.varies(it))).then_some(())?;

        // The check reads the formulas again, so it covers the terms as they were given.
        let used = written.iter().zip(terms).filter(|(it, _)| !it.is_zero());
        self.integrand = Formula::sum(used.map(|(coefficient, term)| coefficient.clone() * term.clone()));
        self.f = self.tower.element(&self.integrand).ok()?;
        let split =
            Split { rational: self.tower.normal(rational * scale), coefficients: Vec::new(), remainder };
        let answer = self.checked(&split, &[], &ansatz.unit, Vec::new())?;
        Some(Dependence::Found {
            coefficients: written,
            certificate: answer.antiderivative,
            assumptions: answer.caveats.assumptions,
        })
    }
}

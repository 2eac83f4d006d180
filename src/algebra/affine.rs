//! Affine polynomials as vectors, equations and inequalities.

use super::{Echelon, Monomial, Poly, Rational, Ring, Scalar, Var};
use crate::budget;
use crate::sorting::Arrange;

/// Σ coefficientᵢ · variable(first + i).
pub fn linear_form(coefficients: impl IntoIterator<Item = Rational>, first: Var) -> Poly {
    coefficients
        .into_iter()
        .enumerate()
        .map(|(index, coefficient)| (Monomial::variable(first + index), coefficient))
        .collect()
}

/// Σ weightᵢ · entryᵢ.
pub fn dot(weights: &[Rational], entries: &[Poly]) -> Poly {
    weights
        .iter()
        .zip(entries)
        .fold(Poly::zero(), |sum, (weight, entry)| sum.add_multiple(weight, &Monomial::ONE, entry))
}

/// The positive multiple whose entries are coprime integers.
pub fn coprime_integers(vector: &[Rational]) -> Vec<Rational> {
    let content = vector.iter().fold(Rational::ZERO, |content, entry| content.gcd(entry));
    vector.iter().map(|entry| entry.over(&content).unwrap_or(Rational::ZERO)).collect()
}

/// The dimension of the affine hull of some exponent vectors.
pub fn rank<'a>(points: impl IntoIterator<Item = &'a Monomial>) -> usize {
    let as_form = |point: &Monomial| -> Poly {
        let entries = point.powers().map(|(var, exponent)| (Monomial::variable(var), exponent.into()));
        entries.chain([(Monomial::ONE, Rational::ONE)]).collect()
    };
    let mut echelon = Echelon::default();
    points.into_iter().filter(|point| echelon.insert(as_form(point)).is_none()).count().saturating_sub(1)
}

/// The value that `equation = 0` gives `var`, if `var` occurs in one term and alone.
pub fn isolate(equation: &Poly, var: Var) -> Option<Poly> {
    let alone = Monomial::variable(var);
    let rest = equation.filter(|monomial| *monomial != alone);
    let scale = (-equation.coefficient(&alone)).inverse()?;
    (!rest.contains(var)).then(|| rest.scaled(&scale))
}

/// One step of Fourier–Motzkin elimination on `slacks ≥ 0`. Returns the lower and the upper ends of `var`, and
/// leaves the slacks that say that there is room between them.
pub fn eliminate(slacks: &mut Vec<Poly>, var: Var) -> (Vec<Poly>, Vec<Poly>) {
    let ends = |is_upper: bool| -> Vec<Poly> {
        let is_facing = |slack: &&Poly| slack.coefficient(&Monomial::variable(var)).is_negative() == is_upper;
        slacks.iter().filter(is_facing).filter_map(|slack| isolate(slack, var)).collect()
    };
    let (lower, upper) = (ends(false), ends(true));
    budget::spend(lower.len() * upper.len());
    slacks.retain(|slack| !slack.contains(var));
    slacks.extend(upper.iter().flat_map(|high| lower.iter().map(move |low| high - low)));
    slacks.arrange();
    slacks.dedup();
    (lower, upper)
}

/// Equations solved over ℚ for some of their variables.
pub struct Solved {
    /// Values in terms of the other variables and the free unknowns.
    pub values: Vec<(Var, Poly)>,
    /// The equations that are left. With the values they are equivalent to the original ones.
    pub rest: Vec<Poly>,
}

impl Solved {
    pub fn value(&self, var: Var) -> Option<&Poly> {
        self.values.iter().find(|(solved, _)| *solved == var).map(|(_, value)| value)
    }

    pub fn apply(&self, poly: &Poly) -> Poly {
        self.values.iter().fold(poly.clone(), |poly, (var, value)| poly.substitute(*var, value))
    }
}

/// Solves `equations = 0` for as many of the `unknowns` as occur linearly.
pub fn solve(mut equations: Vec<Poly>, unknowns: &[Var]) -> Solved {
    let mut values: Vec<(Var, Poly)> = Vec::new();
    for &var in unknowns {
        let found =
            equations.iter().enumerate().find_map(|(index, equation)| Some((index, isolate(equation, var)?)));
        let Some((index, value)) = found else { continue };
        equations.remove(index);
        for poly in equations.iter_mut().chain(values.iter_mut().map(|(_, earlier)| earlier)) {
            *poly = poly.substitute(var, &value);
        }
        values.push((var, value));
    }
    equations.retain(|equation| !equation.is_zero());
    Solved { values, rest: equations }
}

/// The vectors in ℚ^dimension that are orthogonal to all `rows`: a reduced echelon basis, each vector
/// scaled to coprime integers.
pub fn orthogonal_basis(rows: &[Vec<Rational>], dimension: usize) -> Vec<Vec<Rational>> {
    // Solving for the last variables first leaves the first ones free, and those are the pivots.
    let unknowns: Vec<Var> = (0..dimension).rev().collect();
    let solved = solve(rows.iter().map(|row| linear_form(row.iter().cloned(), 0)).collect(), &unknowns);
    let basis_vector = |free: Var| {
        let entry = |var| solved.apply(&Poly::variable(var)).coefficient(&Monomial::variable(free));
        coprime_integers(&(0..dimension).map(entry).collect::<Vec<_>>())
    };
    (0..dimension).filter(|&var| solved.value(var).is_none()).map(basis_vector).collect()
}

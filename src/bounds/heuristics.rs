//! The guesses at the degree of u that other integrators use (section 2.1), for comparison. None of
//! them is a theorem.

use crate::algebra::{Fraction, Poly, Var};
use crate::reduction::Field;

/// Bounds on the numerator u of an integral u/v.
pub struct Guesses {
    /// On the degree in each generator; common for elementary fields.
    pub elementary: Vec<i64>,
    /// On the total degree, from Bronstein's book.
    pub bronstein: i64,
    /// On the total degree, as in the program `pmint`.
    pub pmint: i64,
    /// On the degree in each generator, as in the program `parrisch`.
    pub parrisch: Vec<i64>,
}

pub fn guesses(field: &Field, f: &Fraction, v: &Fraction) -> Guesses {
    let generators: Vec<Var> = field.generators().collect();
    let total = |poly: &Poly| poly.split(&generators).total_degree();
    let partial = |poly: &Poly, var: Var| i64::from(poly.degree_in(var));
    let (above, below, v) = (f.numerator(), f.denominator(), v.numerator());
    let denominator = Fraction::common_unit(&field.derivatives).denominator();
    let cleared = |derivative: &Fraction| (derivative * Fraction::from(denominator.clone())).numerator();
    let repeated = below.gcd(&cleared(&field.derive(&below.clone().into())));

    let elementary = |var: Var| {
        1 + partial(&above, var).max(partial(&below, var))
            - partial(&field.derivatives[var].numerator(), var).min(1)
    };
    let steepest = field.derivatives.iter().map(|derivative| total(&cleared(derivative))).max().unwrap_or(0);
    let parrisch = |var: Var| {
        1 + partial(&v, var)
            .max(partial(&denominator, var) - partial(&denominator.gcd(&below), var) + partial(&above, var))
    };
    Guesses {
        elementary: field.generators().map(elementary).collect(),
        bronstein: 1 + total(&above) + (total(&denominator) - steepest).max(0),
        pmint: 1 + total(&v) - total(&repeated) + total(&above).max(total(&below)),
        parrisch: field.generators().map(parrisch).collect(),
    }
}

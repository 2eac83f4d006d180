//! Preimages that need no recursion: hypergeometric sums, and products of powers in the kernel.

use super::array::power_formula;
use super::generic::Generic;
use super::lattice::{Vector, interpolate, moved};
use super::pieces::{Piece, Shape};
use super::preimage::Preimages;
use super::survey::Survey;
use super::symbols::{Symbols, shifted};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var, affine};
use crate::notation::{Formula, Names, Operation};

/// With one step, the ratio of neighbouring coefficients is rational. The sum is divided by the monomial `over`.
pub fn hypergeometric(whole: &Preimages<'_>, over: &[Poly]) -> Option<Formula> {
    let (array, symbols) = (&whole.array, whole.symbols());
    let ([term], &[var]) = (&array.terms[..], &array.coordinates[..]) else { return None };
    let lengths =
        whole.instances.iter().map(|it| Preimages::joined(it, &[it.sample.support.len() as i64 - 1]));
    let last = interpolate(&lengths.collect::<Vec<_>>(), &whole.piece.indices)?;
    let [weight, divisor] = [&term.weight, &array.divisor].map(|poly| Fraction::from(whole.in_indices(poly)));
    let (number, factors) = weight.over(&divisor)?.factors();

    // Each factor is slope·(start + var − 1), and its product from 1 on is a power times a rising factorial.
    let (mut base, mut starts) = (array.units[0].scaled(&number), Vec::new());
    for (factor, power) in factors {
        if !factor.contains(var) {
            base = base * Fraction::from(factor).signed_power(power)?;
            continue;
        }
        base = base.scaled(&factor.coefficient(&Monomial::variable(var)).signed_power(power)?);
        starts.push((Poly::one() - affine::isolate(&factor, var)?, power));
    }
    // A factor that falls towards the end makes a binomial coefficient with the factorial below it.
    let falls = |(start, power): &(Poly, i64)| *power == 1 && (start + &last).as_constant().is_some();
    let mut first = Formula::integer(1);
    if let Some(factorial) = starts.iter().position(|it| *it == (Poly::one(), -1))
        && let Some(falling) = starts.iter().position(falls)
    {
        let top = -&starts[falling].0;
        starts.remove(falling.max(factorial));
        starts.remove(falling.min(factorial));
        base = -base;
        if starts.is_empty() && top == last {
            return Some(binomial_power(whole, &base, &last, over));
        }
        first = Formula::call("binomial", [symbols.poly(&top), symbols.variable(var)]);
    }
    let mut others = Vec::new();
    let base = starts.iter().fold(base, |base, (start, power)| {
        let (scale, formula) = rising(symbols, start, var);
        others.push(formula.pow(*power));
        base.scaled(&scale.signed_power(*power).unwrap_or(Rational::ONE))
    });
    let coefficient =
        power_formula(symbols, [(base, Poly::variable(var))]) * first * Formula::product(others);
    Some(whole.sum(coefficient, &[last], over))
}

fn factorial_of(value: Formula) -> Formula {
    Formula::operation(Operation::Factorial, [value])
}

/// `pochhammer(start, var)` as a number to the power `var`, times a formula.
fn rising(symbols: &Symbols, start: &Poly, var: Var) -> (Rational, Formula) {
    let half = Rational::ratio(1, 2);
    match start.as_constant() {
        Some(one) if one.is_one() => (one, factorial_of(symbols.variable(var))),
        Some(start) if (&start - Rational::ONE).abs() == half => {
            let odd = (Poly::variable(var) + Poly::constant(start - Rational::ONE)).scaled(&2.into());
            (half, Formula::operation(Operation::DoubleFactorial, [symbols.poly(&odd)]))
        }
        _ => (Rational::ONE, Formula::call("pochhammer", [symbols.poly(start), symbols.variable(var)])),
    }
}

/// The seed times (1 + base·step)^exponent, with the denominator of the step taken out.
fn binomial_power(whole: &Preimages<'_>, base: &Fraction, exponent: &Poly, over: &[Poly]) -> Formula {
    let (symbols, step) = (whole.symbols(), whole.array.offset(&[1]));
    let below = step.gcd(&Monomial::ONE).inverse();
    let sum = symbols.monomial(&below) + symbols.factored(base) * symbols.monomial(&step.times(&below));
    let rest = shifted(&whole.piece.seed, &below, &-exponent);
    let rest: Vec<Poly> = rest.iter().zip(over).map(|(a, b)| a - b).collect();
    sum.raised(symbols.poly(exponent)) * symbols.powers(&rest)
}

/// A family in the kernel as its first element times a power for each index, and whether the exponents of a term tell
/// how it arose from those powers. Only then can the checker follow.
pub fn powers(generic: &Generic, survey: &Survey, shape: &Shape, piece: &Piece) -> Option<(Formula, bool)> {
    let (field, symbols) = (generic.field(), &shape.symbols);
    let element = |indices: &[i64]| {
        let (number, _) = piece.samples.iter().find(|(_, known)| known == indices)?;
        Some(field.join(&survey.preimage(generic, *number)))
    };
    let start: &Vector = &piece.samples.first()?.1;
    let first = element(start)?;
    let (mut factors, mut guess) = (Vec::<(Poly, Poly)>::new(), first.clone());
    let mut include = |value: &Fraction, exponent: Poly| {
        for (factor, power) in
            value.factors().1.into_iter().filter(|(it, _)| field.generators().any(|var| it.contains(var)))
        {
            let exponent = exponent.scaled(&power.into());
            match factors.iter_mut().find(|(known, _)| *known == factor) {
                Some((_, sum)) => *sum = &*sum + exponent,
                None => factors.push((factor, exponent)),
            }
        }
    };
    include(&first, Poly::one());
    for (position, &index) in piece.indices.iter().enumerate() {
        let unit: Vector = (0..start.len()).map(|other| i64::from(other == position)).collect();
        let ratio = element(&moved(start, 1, &unit))?.over(&first)?;
        include(&ratio, Poly::variable(index) - Poly::integer(start[position]));
        guess = guess * ratio.power(2);
    }
    let is_right = piece.samples.iter().all(|(_, indices)| {
        let point = symbols.point(piece.indices.iter().zip(indices));
        factors.iter().all(|(_, exponent)| !exponent.at(&point).is_negative())
    }) && generic.operator.apply(&field.element(&guess)?).is_zero();

    let generators: Vec<Var> = field.generators().collect();
    let mut spreads = vec![Monomial::ONE];
    for (factor, _) in &factors {
        let terms = factor.split(&generators);
        spreads.extend(terms.terms().windows(2).map(|pair| pair[0].0.over(&pair[1].0)));
    }
    let formula = Formula::product(
        factors.iter().map(|(factor, exponent)| symbols.poly(factor).raised(symbols.poly(exponent))),
    );
    is_right.then(|| (formula, affine::rank(&spreads) + 1 == spreads.len()))
}

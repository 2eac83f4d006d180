//! The coefficients of a preimage, as a recursion that is read off the symbol.
//!
//! The preimage of a seed holds the seed times products of steps. The coefficient at such a position is the one that
//! cancels the term of the image there, or 0 if the generic rule does not reduce that term.

use super::generic::Generic;
use super::lattice::{Lattice, Vector, dot, form, moved, normals};
use super::pieces::Shape;
use super::symbols::{Symbols, exponents_of, shifted, variables};
use crate::algebra::combinatorics::subsets;
use crate::algebra::{Fraction, Monomial, Poly, Rational, Ring, Scalar, Var, affine};
use crate::family::Statement;
use crate::logic::{Condition, Facts};
use crate::notation::{Formula, Name, Names, Operation};
use crate::reduction::Field;
use crate::sorting::Arrange;

/// What one step adds to the recursion.
#[derive(Clone, PartialEq)]
pub struct Term {
    /// Its number in the generic rule.
    pub step: usize,
    /// Its coordinates, which lead back to the entry that the weight multiplies.
    pub back: Vector,
    pub weight: Poly,
}

/// Its polynomials are in the parameters of the seed and the coordinates.
#[derive(Clone, PartialEq)]
pub struct Array {
    pub coordinates: Vec<Var>,
    /// What each coordinate multiplies the position by.
    basis: Vec<Monomial>,
    /// What each multiplies the coefficient by, besides the entry. That keeps signs and constants out of the entries.
    pub units: Vec<Fraction>,
    pub position: Vec<Poly>,
    /// An entry is 0 unless none of these is negative.
    pub walls: Vec<Poly>,
    pub terms: Vec<Term>,
    pub divisor: Poly,
    /// Where the divisor is 0 within the walls, the origin aside.
    pub pole: Condition,
}

/// The sign of a polynomial's first term in θ, and the constants that all its terms share.
fn unit_of(field: &Field, poly: &Poly) -> Poly {
    let by_theta = poly.split(&field.thetas().collect::<Vec<_>>());
    let sign = if by_theta.leading_coefficient().leading_coefficient().is_negative() { -1 } else { 1 };
    let common = by_theta.coefficients().fold(Poly::zero(), |common, part| common.gcd(part)).primitive();
    common.scaled(&(if common.leading_coefficient().is_negative() { -sign } else { sign }).into())
}

/// That none of the forms is negative.
fn within(walls: &[Poly]) -> Condition {
    Condition::all(walls.iter().map(Condition::nonnegative))
}

/// The coordinates of an offset, if the basis reaches it.
fn solved(basis: &[Monomial], offset: &[Poly]) -> Option<Vec<Poly>> {
    let first = offset.iter().flat_map(Poly::variables).max().map_or(0, |last| last + 1);
    let unknowns: &[Var] = &Vec::from_iter(first..first + basis.len());
    let rest = basis
        .iter()
        .zip(unknowns)
        .fold(offset.to_vec(), |rest, (vector, &unknown)| shifted(&rest, vector, &-Poly::variable(unknown)));
    let solved = affine::solve(rest, unknowns);
    let is_plain = |value: &&Poly| !unknowns.iter().any(|&var| value.contains(var));
    let values = unknowns.iter().map(|&var| solved.value(var).filter(is_plain).cloned());
    values.collect::<Option<_>>().filter(|_| solved.rest.is_empty())
}

/// A basis of the lattice of the steps in which their coordinates are natural numbers, and those coordinates.
fn basis_for(generic: &Generic, shifts: &[Monomial]) -> Option<(Vec<Monomial>, Vec<Vector>)> {
    let count = generic.field().generator_count();
    let in_basis = |basis: &[Monomial], shift: &Monomial| -> Option<Vector> {
        let offset: Vec<Poly> = shift.to_point(count).into_iter().map(Poly::constant).collect();
        solved(basis, &offset)?.iter().map(|it| it.as_constant()?.to_i64()).collect()
    };
    let all_in = |basis: &[Monomial]| shifts.iter().map(|it| in_basis(basis, it)).collect::<Option<Vec<_>>>();
    let with_depths = |shift: &Monomial| {
        let depths =
            generic.order.key(shift).into_iter().map(|weight| i32::try_from(-weight).ok().map(i64::from));
        depths.chain(exponents_of(shift, count).into_iter().map(Some)).collect::<Option<Vector>>()
    };
    let vectors = shifts.iter().map(with_depths).collect::<Option<_>>()?;
    let lattice = Lattice::spanned(&vec![0; 2 * count], vectors, 0..count);
    let natural = |basis: Vec<Monomial>| {
        all_in(&basis).filter(|all| all.iter().flatten().all(|entry| *entry >= 0)).map(|all| (basis, all))
    };
    subsets(shifts, lattice.rank()).into_iter().find_map(natural).or_else(|| {
        // The order compares the coordinates of an echelon basis lexicographically, and shearing keeps that so.
        let vector = |row: &Vector| Monomial::from_exponents(row[count..].iter().copied());
        let mut basis: Vec<Monomial> = lattice.basis().iter().map(vector).collect();
        for (later, earlier) in
            (1..basis.len()).flat_map(|it| (0..it).rev().map(move |earlier| (it, earlier)))
        {
            let starts_there = |step: &Vector| step.iter().position(|entry| *entry != 0) == Some(earlier);
            let slopes =
                all_in(&basis)?.into_iter().filter(starts_there).map(|it| it[later].div_euclid(it[earlier]));
            basis[earlier] = basis[earlier].times(&basis[later].power(slopes.min().unwrap_or(0)));
        }
        natural(basis)
    })
}

impl Array {
    /// For the generic rule with only these steps.
    pub fn new(generic: &Generic, shape: &Shape, steps: &[usize]) -> Option<Array> {
        let field = generic.field();
        let shifts: Vec<Monomial> = steps.iter().map(|&step| generic.steps[step].shift.clone()).collect();
        let (basis, backs) = basis_for(generic, &shifts)?;
        let coordinates = shape.symbols.coordinates(basis.len());
        let position = (basis.iter().zip(&coordinates))
            .fold(shape.seed.clone(), |position, (vector, &var)| {
                shifted(&position, vector, &Poly::variable(var))
            });

        let mut walls = normals(&backs, basis.len());
        walls.retain(|normal| backs.iter().all(|back| dot(normal, back) >= 0));
        walls.arrange_by(|a, b| b.cmp(a));
        let mut walls: Vec<Poly> =
            walls.iter().map(|normal| form(normal, &variables(&coordinates))).collect();
        let seeds = Facts::naturals(shape.symbols.parameters.iter().copied()).with(&within(&shape.seed));
        for exponent in &position {
            walls.extend(
                (!seeds.with(&within(&walls)).imply(&Condition::nonnegative(exponent)))
                    .then(|| exponent.clone()),
            );
        }

        let pivot_unit = unit_of(field, &generic.pivot.poly);
        let divisor = generic.pivot.at(&position).divide(&pivot_unit)?;
        let beyond_origin = Condition::positive(&form(&vec![1; basis.len()], &variables(&coordinates)));
        let elsewhere = Facts::default().with(&within(&walls).and(&beyond_origin));
        let pole = elsewhere.minimize(&field.vanishes(&divisor));
        let pole = if elsewhere.admit(&pole) { pole } else { Condition::FALSE };

        let weight = |step: usize| {
            let from = shifted(&position, &generic.steps[step].shift, &Poly::integer(-1));
            Fraction::from(-generic.steps[step].coefficient.at(&from)).over(&pivot_unit.clone().into())
        };
        let unit = |vector: &Monomial| match steps.iter().find(|&&step| generic.steps[step].shift == *vector)
        {
            Some(&step) => Fraction::from(-unit_of(field, &generic.steps[step].coefficient.poly))
                .over(&pivot_unit.clone().into()),
            None => Some(Fraction::one()),
        };
        let units: Vec<Fraction> = basis.iter().map(unit).collect::<Option<_>>()?;
        let term = |(&step, back): (&usize, &Vector)| {
            Some((step, back.clone(), weight(step)?.over(&power(&units, back))?))
        };
        let terms = steps.iter().zip(&backs).map(term).collect::<Option<Vec<_>>>()?;
        // Steps outside the basis may bring constants into a denominator.
        let below = Fraction::common_unit(terms.iter().map(|(.., weight)| weight)).denominator();
        let cleared = |(step, back, weight): (usize, Vector, Fraction)| {
            Some(Term { step, back, weight: (weight * Fraction::from(below.clone())).as_poly()? })
        };
        let (terms, divisor) = (terms.into_iter().map(cleared).collect::<Option<_>>()?, divisor * &below);
        Some(Array { coordinates, basis, units, position, walls, terms, divisor, pole })
    }

    /// The same coefficients, with the sign of the unit of one coordinate moved into the entries.
    #[must_use]
    pub fn flipped(mut self, coordinate: usize) -> Array {
        self.units[coordinate] = -&self.units[coordinate];
        for term in self.terms.iter_mut().filter(|term| term.back[coordinate] % 2 == 1) {
            term.weight = -&term.weight;
        }
        self
    }

    /// The coordinates of the position that is so far from the seed.
    pub fn coordinates_of(&self, offset: &[Poly]) -> Option<Vec<Poly>> {
        solved(&self.basis, offset)
    }

    /// The position at some coordinates, divided by the seed.
    pub fn offset(&self, at: &[i64]) -> Monomial {
        self.basis
            .iter()
            .zip(at)
            .fold(Monomial::ONE, |offset, (vector, &count)| offset.times(&vector.power(count)))
    }

    fn at_origin(&self) -> Condition {
        Condition::all(variables(&self.coordinates).iter().map(Condition::zero))
    }

    /// Where the recursion, or its start, gives the entry.
    pub fn inside(&self) -> Condition {
        within(&self.walls).and(&Condition::any([!&self.pole, self.at_origin()]))
    }

    pub fn definition(&self, name: &Name, symbols: &Symbols) -> Statement {
        let all = [&symbols.parameters[..], &self.coordinates].concat();
        let term = |Term { back, weight, .. }: &Term| {
            let earlier = moved(&vec![0; back.len()], -1, back);
            let coordinates = self
                .coordinates
                .iter()
                .zip(earlier)
                .map(|(&var, by)| Poly::variable(var) + Poly::integer(by));
            let arguments = variables(&symbols.parameters).into_iter().chain(coordinates);
            symbols.factored(&weight.clone().into()) * symbols.call(name, &arguments.collect::<Vec<_>>())
        };
        let recursion =
            Formula::sum(self.terms.iter().map(term)) / symbols.factored(&self.divisor.clone().into());
        let outside = !within(&self.walls);
        let cases = [(outside, 0), (self.at_origin(), 1), (self.pole.clone(), 0)]
            .into_iter()
            .filter(|(it, _)| !it.is_false());
        let body = cases.rfold(recursion, |otherwise, (test, value)| {
            Formula::operation(Operation::If, [symbols.condition(&test), Formula::integer(value), otherwise])
        });
        Statement { name: name.clone(), variables: symbols.names(&all), body, measure: None }
    }
}

/// The product of the units, each to the power of its coordinate.
pub fn power(units: &[Fraction], at: &[i64]) -> Fraction {
    units.iter().zip(at).fold(Fraction::one(), |product, (unit, &count)| product * unit.power(count as u64))
}

/// The same for any coordinates, as a formula.
pub fn power_formula(symbols: &Symbols, powers: impl IntoIterator<Item = (Fraction, Poly)>) -> Formula {
    let mut merged: Vec<(Fraction, Poly)> = Vec::new();
    for (unit, count) in powers.into_iter().filter(|(unit, _)| !unit.is_one()) {
        match merged.iter_mut().find(|(known, _)| *known == unit) {
            Some((_, sum)) => *sum = &*sum + count,
            None => merged.push((unit, count)),
        }
    }
    Formula::product(merged.into_iter().map(|(unit, count)| {
        let is_sign = unit == Fraction::integer(-1);
        let count =
            if is_sign { count.map(|it| it.modulo(&Rational::from(2)).unwrap_or_default()) } else { count };
        symbols.factored(&unit).raised(symbols.poly(&count))
    }))
}

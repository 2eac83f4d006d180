//! Between the checker's terms and the fast algebra, which factors, solves and simplifies for the search.

use num_traits::ToPrimitive;

use crate::algebra::{Fraction, Monomial, Poly, Rational, Scalar, Var, affine};
use crate::budget;
use crate::check::{Atom, Number, Op, Term};
use crate::family::written::number;
use crate::logic::{Condition, Test};

pub fn rational(number: &Number) -> Rational {
    let integer = |digits: &num_bigint::BigInt| match digits.to_i64() {
        Some(small) => small.into(),
        None => Rational::parse_integer(&digits.to_string()).unwrap_or_default(),
    };
    match number.is_integer() {
        true => integer(number.numer()),
        false => integer(number.numer()).over(&integer(number.denom())).unwrap_or_default(),
    }
}

fn poly_by(term: &Term, mut variable: impl FnMut(&std::rc::Rc<Atom>) -> Option<Var>) -> Option<Poly> {
    let mut terms = Vec::new();
    for (powers, coefficient) in term.terms() {
        let mut monomial = Monomial::ONE;
        for (atom, exponent) in powers {
            monomial = monomial.with(variable(atom)?, *exponent);
        }
        terms.push((monomial, rational(coefficient)));
    }
    Some(terms.into_iter().collect())
}

fn term_by(poly: &Poly, atom: impl Fn(Var) -> Term) -> Term {
    Term::sum(poly.terms().iter().map(|(monomial, coefficient)| {
        let powers = monomial.powers().map(|(var, exponent)| atom(var).pow(exponent.into()));
        powers.fold(Term::number(number(coefficient)), |product, power| product * power)
    }))
}

/// The term as a polynomial in the variables of its case, if it is one.
pub fn poly(term: &Term) -> Option<Poly> {
    poly_by(term, |atom| if let Op::Variable(number) = atom.op { Some(number) } else { None })
}

pub fn term(poly: &Poly) -> Term {
    term_by(poly, Term::variable)
}

/// The truth value as a condition, if it compares polynomials in the variables only.
pub fn condition(truth: &Term) -> Option<Condition> {
    budget::spend(1);
    match (truth.as_truth(), truth.as_atom()) {
        (Some(holds), _) => Some(Condition::truth(holds)),
        (_, Some((Op::Zero, [x]))) => Some(Condition::zero(&poly(x)?)),
        (_, Some((Op::NonNegative, [x]))) => Some(Condition::nonnegative(&poly(x)?)),
        (_, Some((Op::If, parts @ [_, _, _]))) => {
            let [test, yes, no] = [0, 1, 2].map(|at| budget::with_stack(|| condition(&parts[at])));
            let (test, yes, no) = (test?, yes?, no?);
            Some(match () {
                () if yes.is_true() => Condition::any([test, no]),
                () if no.is_true() => Condition::any([!test, yes]),
                () if no.is_false() => test.and(&yes),
                () if yes.is_false() => (!test).and(&no),
                () => {
                    // The test is copied, so a chain of these doubles with each link.
                    budget::spend(16 * test.atoms().len());
                    Condition::any([test.and(&yes), (!test).and(&no)])
                }
            })
        }
        _ => None,
    }
}

pub fn truth(condition: &Condition) -> Term {
    match condition {
        Condition::All(parts) => Term::all(parts.iter().map(truth)),
        Condition::Any(parts) => Term::any(parts.iter().map(truth)),
        Condition::Atom(atom) => {
            let difference = term(&atom.difference());
            match &atom.test {
                Test::Equal(_) => difference.equals(0),
                Test::Unequal(_) => difference.differs(0),
                Test::AtLeast(_) => difference.at_least(0),
                Test::AtMost(_) => difference.at_most(0),
                Test::Remainder { modulus, equal, .. } => {
                    let divides = difference.over(Term::number(number(modulus))).whole();
                    if *equal { divides } else { divides.not() }
                }
            }
        }
    }
}

/// Any atoms as the variables of polynomials.
#[derive(Default)]
struct Atoms(Vec<Term>);

impl Atoms {
    fn variable(&mut self, atom: Term) -> Var {
        self.0.iter().position(|known| *known == atom).unwrap_or_else(|| {
            self.0.push(atom);
            self.0.len() - 1
        })
    }

    fn poly(&mut self, term: &Term) -> Poly {
        poly_by(term, |atom| Some(self.variable(atom.into()))).unwrap_or_default()
    }

    fn term(&self, poly: &Poly) -> Term {
        term_by(poly, |var| self.0[var].clone())
    }

    /// With each inverse as a true quotient. `None` if one divides by zero.
    fn fraction(&mut self, term: &Term) -> Option<Fraction> {
        let mut sum = Vec::new();
        for (powers, coefficient) in term.terms() {
            let mut product = Fraction::from(rational(coefficient));
            for (atom, exponent) in powers {
                product = product
                    * match (&atom.op, &atom.args[..]) {
                        (Op::Inverse, [divisor]) => self.fraction(divisor)?.signed_power(-exponent)?,
                        _ => Fraction::variable(self.variable(atom.into())).signed_power(*exponent)?,
                    };
            }
            sum.push(product);
        }
        Some(Fraction::sum(sum))
    }
}

/// A number, and irreducible terms with their exponents, whose product is the term, which is not zero.
pub fn factors(term: &Term) -> (Rational, Vec<(Term, i64)>) {
    let mut atoms = Atoms::default();
    let (unit, factors) = Fraction::from(atoms.poly(term)).factors();
    // The sign of a factor must not depend on the order in which the atoms were met.
    factors.iter().fold((unit, Vec::new()), |(unit, mut all), (factor, power)| {
        let factor = atoms.term(factor);
        let flips = factor.terms().last().is_some_and(|(_, number)| rational(number).is_negative());
        all.push((if flips { -factor } else { factor }, *power));
        (if flips && power % 2 != 0 { -unit } else { unit }, all)
    })
}

/// The term in lowest terms, over one denominator. It is equal wherever no divisor is zero.
pub fn cancelled(term: &Term) -> Option<Term> {
    let mut atoms = Atoms::default();
    let fraction = atoms.fraction(term)?;
    let below = fraction.denominator_factors().into_iter().map(|(factor, order)| {
        let (unit, factors) = factors(&atoms.term(&factor));
        let inverses = factors.iter().map(|(factor, power)| factor.pow(-power * i64::from(order)));
        inverses
            .fold(Term::number(number(&unit)).pow(-i64::from(order)), |product, inverse| product * inverse)
    });
    Some(below.fold(atoms.term(&fraction.numerator()), |product, inverse| product * inverse))
}

/// Solves `equations = 0` for the unknowns that they determine. Also returns the equations that are left.
pub fn solve(equations: &[Term], unknowns: &[Term]) -> (Vec<Option<Term>>, Vec<Term>) {
    let mut atoms = Atoms(unknowns.to_vec());
    let vars: Vec<Var> = (0..unknowns.len()).collect();
    let solved = affine::solve(equations.iter().map(|equation| atoms.poly(equation)).collect(), &vars);
    let is_free_of_unknowns =
        |value: &Term| !value.mentions(&|atom| unknowns.iter().any(|unknown| is_atom(unknown, atom)));
    let value = |&var: &Var| solved.value(var).map(|value| atoms.term(value)).filter(is_free_of_unknowns);
    (vars.iter().map(value).collect(), solved.rest.iter().map(|rest| atoms.term(rest)).collect())
}

pub fn is_atom(term: &Term, atom: &Atom) -> bool {
    term.as_atom() == Some((&atom.op, &atom.args[..]))
}

//! The Risch–Norman ansatz f = (u/v)′ + Σ cᵢ·Fᵢ′ as a problem for the reduction engine (section 2.1).

use std::rc::Rc;

use crate::algebra::{Fraction, Monomial, Polynomial, Ring, Var};
use crate::integrate::extend::Candidate;
use crate::integrate::tower::Tower;
use crate::integrate::tower::poles::Pole;
use crate::integrate::write::Split;
use crate::notation::{Name, Names};
use crate::reduction::{Field, Operator, Problem, Solution, Symbol};
use crate::sorting::Arrange;

pub struct Ansatz {
    /// The greatest first.
    pub generators: Vec<Var>,
    /// 1/v.
    pub unit: Fraction,
    /// One over what the equation is multiplied by to make both sides polynomials.
    scale: Fraction,
    pub problem: Problem,
}

impl Ansatz {
    /// `generators` come in the order of the tower, and `powers` are those of the poles in v. `None` if the radicals
    /// span too large a module.
    pub fn new(
        tower: &Tower<'_>,
        f: &Fraction,
        generators: &[Var],
        powers: &[(&Pole, u32)],
        candidates: &[Candidate],
    ) -> Option<Self> {
        let sides = || candidates.iter().map(|candidate| &candidate.derivative).chain([f]);
        let basis = tower.basis(generators, sides())?;
        let (radicals, free): (Vec<Var>, Vec<Var>) =
            generators.iter().rev().partition(|&&var| tower.is_radical(var));
        let generators = [&free[..], &radicals].concat();
        let in_v = || powers.iter().filter(|(_, power)| *power > 0);
        let unit =
            in_v().fold(Fraction::one(), |unit, (pole, power)| unit * Fraction::pole(&pole.factor, *power));

        // (y·t^θ / v)′ = (y′ − y·v′/v + Σ θᵢ·y·tᵢ′/tᵢ)·t^θ / v for each y of the basis. The first part has no θ, and
        // then comes one for each θᵢ.
        let drift = -Fraction::sum(in_v().map(|(pole, power)| pole.rate.scaled(&i64::from(*power).into())));
        let parts_of = |element: &Monomial| {
            let y = Fraction::monomial(element.clone());
            let rates = free.iter().filter_map(|&var| tower.derivative(var));
            match element.is_one() {
                true => Vec::from_iter([&drift].into_iter().chain(rates).cloned()),
                false => {
                    let first = tower.normal(tower.derive(&y) + &y * &drift);
                    [first].into_iter().chain(rates.map(|rate| tower.normal(rate * &y))).collect()
                }
            }
        };
        let parts = Vec::from_iter(basis.iter().map(parts_of));
        let parts_unit = Fraction::common_unit(parts.iter().flatten());
        let whole = Fraction::common_unit(sides().chain([&(&parts_unit * &unit)]));
        let varying = whole
            .denominator_factors()
            .into_iter()
            .filter(|(factor, _)| generators.iter().any(|&var| factor.contains(var)));
        let scale =
            varying.fold(Fraction::one(), |scale, (factor, order)| scale * Fraction::pole(&factor, order));

        let polynomial = |value: Fraction| value.split(&generators).unwrap_or_default();
        let multiplier = scale.in_units_of(&unit);
        let symbol = |(element, parts): (&Monomial, &Vec<Fraction>)| {
            let element = element.project(&generators);
            let terms = parts.iter().enumerate().flat_map(|(position, part)| {
                let theta = position.checked_sub(1).map_or(Monomial::ONE, Monomial::variable);
                let (terms, origin) = (polynomial(part.in_units_of(&multiplier)), theta.times(&element));
                terms.into_terms().map(move |(monomial, coefficient)| {
                    (monomial.over(&origin), Polynomial::term(theta.clone(), coefficient))
                })
            });
            let symbol = terms.collect();
            (element, symbol)
        };
        let problem = Problem {
            algebraic: (free.len()..generators.len()).collect(),
            symbols: basis.iter().zip(&parts).map(symbol).collect(),
            goal: polynomial(f.in_units_of(&scale)),
            candidates: candidates
                .iter()
                .map(|candidate| polynomial(candidate.derivative.in_units_of(&scale)))
                .collect(),
        };
        Some(Ansatz { generators, unit, scale, problem })
    }

    /// That of the first basis element, which is the only one in a field without radicals.
    pub fn symbol(&self) -> Option<&Symbol> {
        self.problem.symbols.first().map(|(_, symbol)| symbol)
    }

    pub fn split(&self, solution: &Solution) -> Split {
        Split {
            rational: Fraction::join(&solution.particular.u, &self.generators) * &self.unit,
            coefficients: solution.particular.c.iter().map(|c| -c).collect(),
            remainder: Fraction::join(&solution.remainder, &self.generators) * &self.scale,
        }
    }

    /// The constants in the symbol.
    pub fn constants(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = self
            .symbol()
            .into_iter()
            .flat_map(Polynomial::coefficients)
            .flat_map(Polynomial::coefficients)
            .flat_map(Fraction::variables)
            .collect();
        vars.arrange();
        vars.dedup();
        vars
    }

    /// The operator in a field of its own, for symbolic completion, and the variables of the tower that
    /// are its constants. Those of the right-hand side come after those of the operator.
    pub fn operator(&self, tower: &Tower<'_>) -> Option<(Operator, Vec<Var>)> {
        let count = self.generators.len();
        let mut constants = self.constants();
        constants.extend(
            (0..tower.len()).filter(|var| !tower.is_generator(*var) && !self.constants().contains(var)),
        );
        let position = |var: Var| {
            self.generators
                .iter()
                .position(|&other| other == var)
                .or_else(|| Some(2 * count + constants.iter().position(|&other| other == var)?))
        };
        let renamed = |value: &Fraction| value.renamed(|var| position(var).unwrap_or(var));
        let names =
            |vars: &[Var]| vars.iter().map(|&var| Name::from(tower.variable(var).to_string())).collect();
        let field = Rc::new(Field {
            name: "F".into(),
            generator_names: names(&self.generators),
            constant_names: names(&constants),
            derivatives: self
                .generators
                .iter()
                .map(|&var| tower.derivative(var).map(renamed))
                .collect::<Option<_>>()?,
        });
        let thetas: Vec<Var> = field.thetas().collect();
        let symbol = self.symbol()?.map(|coefficient| Fraction::join(&coefficient.map(renamed), &thetas));
        Some((Operator::from_symbol(&field, &field.join(&symbol)).ok()?, constants))
    }
}

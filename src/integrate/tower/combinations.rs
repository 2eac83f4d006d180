//! Linear relations over ℚ between elements.

use super::Tower;
use crate::algebra::{Echelon, Fraction, Rational, Ring, Scalar, Var};

/// Rational multiples of the basis that add up to the target. Earlier members are preferred.
pub fn rational_combination(target: &Fraction, basis: &[Fraction]) -> Option<Vec<Rational>> {
    if basis.is_empty() {
        return target.is_zero().then(Vec::new);
    }
    let unit = Fraction::common_unit(basis.iter().chain([target]));
    let vector = |value: &Fraction| value.in_units_of(&unit).top().into_owned();
    let mut echelon = Echelon::default();
    basis.iter().for_each(|member| drop(echelon.insert(vector(member))));
    let (combination, rest) = echelon.express(vector(target));
    rest.is_zero().then(|| {
        (0..basis.len()).map(|index| combination.get(&index).cloned().unwrap_or(Rational::ZERO)).collect()
    })
}

/// The positive number that the value is of the other, if there is one.
pub fn positive_ratio(value: &Fraction, other: &Fraction) -> Option<Rational> {
    let ratio = value.top().leading_coefficient().over(&other.top().leading_coefficient())?;
    (ratio.is_positive() && other.scaled(&ratio) == *value).then_some(ratio)
}

/// Multiples of the units of variables, and a rest.
pub type Decomposition = (Vec<(Var, Rational)>, Fraction);

impl Tower<'_> {
    /// Rational multiples of some `units`, and what is left of the value: zero if the value is a
    /// constant, and otherwise a constant.
    pub(super) fn decompose(&self, value: &Fraction, units: &[(Var, Fraction)]) -> Option<Decomposition> {
        let is_constant = self.is_constant(value);
        let units: Vec<_> = units.iter().filter(|(_, unit)| self.is_constant(unit) == is_constant).collect();
        if units.is_empty() {
            return value.is_zero().then(|| (Vec::new(), Fraction::zero()));
        }
        // Each generator counts by itself here: log(a·x) is no stand-in for log(x), though it has its derivative.
        let apart = Vec::from_iter(
            (0..self.len()).map(|var| self.is_generator(var).then(|| Fraction::variable(self.len() + var))),
        );
        let seen = |value: &Fraction| {
            if is_constant { value.clone() } else { self.normal(value.derive(|var| apart[var].as_ref())) }
        };
        let target = seen(value);
        // A combination of the units holds no other variables than they do, unless the relation of a root brings one in.
        let is_foreign = |var: Var| var < self.len() && units.iter().all(|(_, unit)| !unit.contains(var));
        if target.has_variable(is_foreign) && !(0..self.len()).any(|var| self.is_algebraic(var)) {
            return None;
        }
        let multiples =
            rational_combination(&target, &units.iter().map(|(_, unit)| seen(unit)).collect::<Vec<_>>())?;
        let rest = units
            .iter()
            .zip(&multiples)
            .fold(value.clone(), |rest, ((_, unit), multiple)| rest - unit.scaled(multiple));
        let used = units
            .iter()
            .zip(multiples)
            .filter(|(_, multiple)| !multiple.is_zero())
            .map(|((var, _), multiple)| (*var, multiple));
        self.is_constant(&rest).then(|| (used.collect(), rest))
    }
}

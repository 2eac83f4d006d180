//! Constants as formulas.
//!
//! The tower has a sine as a tangent times a cosine, and that is not defined everywhere. So angles are written in
//! sines and cosines alone.

use super::Constants;
use crate::algebra::{Fraction, Poly, Ring, Scalar, Var};
use crate::integrate::{Kind, Presenter, reduced};
use crate::notation::{Formula, Names};

impl Constants<'_, '_> {
    pub(super) fn with_meanings(&self, formula: Formula) -> Formula {
        if self.opaque.is_empty() { formula } else { replaced(&formula, &self.opaque) }
    }

    pub(super) fn has_angle(&self, value: &Fraction) -> bool {
        self.tower.angles().any(|(tangent, _)| value.contains(tangent))
    }

    /// Quickly, in any form.
    pub fn formula(&self, value: &Fraction) -> Formula {
        if self.has_angle(value) {
            self.written(value)
        } else {
            self.with_meanings(self.tower.fraction(value))
        }
    }

    /// In a good form.
    pub fn written(&self, value: &Fraction) -> Formula {
        self.with_meanings(self.spelt(value))
    }

    /// The same with the names of what is opaque, so that the tower reads it back as the value.
    pub(super) fn spelt(&self, value: &Fraction) -> Formula {
        match value.as_number() {
            Some(number) => number.clone().into(),
            None if let Some(formula) = self.has_angle(value).then(|| self.in_sines(value)).flatten() => {
                formula
            }
            None => Presenter::new(self.tower).formula(value),
        }
    }

    fn in_sines(&self, value: &Fraction) -> Option<Formula> {
        let (mut tower, mut value, mut meanings) = (self.tower.clone(), value.clone(), Vec::new());
        for (tangent, _) in self.tower.angles() {
            let Kind::Tangent { spelt, .. } = self.tower.kind(tangent) else { continue };
            let [sine, cosine] = ["sin", "cos"].map(|wave| {
                let name = Formula::name(&format!("#{wave}{tangent}"));
                meanings.push((name.clone(), Formula::call(wave, [spelt.clone()])));
                tower.element(&name).ok()
            });
            let (sine, cosine) = (sine?, cosine?);
            let plain = value.substitute(tangent, &sine.over(&cosine)?)?.substitute(tangent + 1, &cosine)?;
            let forms = [(&cosine, &sine), (&sine, &cosine)]
                .map(|(gone, kept)| without_squares(&plain, gone.variables()[0], kept));
            value =
                forms.into_iter().flatten().min_by_key(|it| (it.denominator().total_degree(), it.size()))?;
        }
        Some(replaced(&Presenter::new(&tower).formula(&value), &meanings))
    }
}

/// With 1 − other² for each square of the variable, above and below.
fn without_squares(value: &Fraction, var: Var, other: &Fraction) -> Option<Fraction> {
    let reduce = |poly: Poly| reduced(&poly.into(), var, 2, &(Fraction::one() - other.power(2)));
    reduce(value.numerator()).over(&reduce(value.denominator()))
}

fn replaced(formula: &Formula, meanings: &[(Formula, Formula)]) -> Formula {
    formula
        .replace(&|part| meanings.iter().find(|(name, _)| name == part).map(|(_, meaning)| meaning.clone()))
}

//! The functions outside the field that each reach allows.

use std::rc::Rc;

use super::attempt::{Attempt, Reach};
use crate::budget;
use crate::integrate::extend::named::{self, Site};
use crate::integrate::extend::{self, Antiderivative, Candidate};
use crate::integrate::tower::poles::Pole;
use crate::notation::{Constant, Formula};

/// For each source.
const EFFORT: u64 = 3_000_000;

fn within_effort(find: impl FnOnce() -> Vec<Candidate>) -> Vec<Candidate> {
    budget::attempt(EFFORT, find).unwrap_or_default()
}

impl<'a> Attempt<'a> {
    /// The simplest come first, so that a solution uses them where it has a choice.
    pub fn candidates(&mut self, reach: Reach) -> Rc<[Candidate]> {
        if let Some(known) = &self.candidates[reach as usize] {
            return known.clone();
        }
        let mut found =
            if reach > Reach::Specials { self.candidates(Reach::Specials).to_vec() } else { Vec::new() };
        let mut new = match reach {
            Reach::Logarithms => self.logarithms(false),
            Reach::Specials => self.specials(),
            Reach::Roots if !self.split_binomial_poles() => Vec::new(),
            Reach::Norms | Reach::Roots => self.by_norms(),
            Reach::Periods if self.context.is_elementary || self.flat.is_none() => Vec::new(),
            Reach::Periods => within_effort(|| self.site().periods_without_residues()),
            Reach::Named => self.named(&found),
            Reach::Pairs => self.pairs(found.len()),
            Reach::Complex if self.has_gained_i() => within_effort(|| self.site().periods()),
            Reach::Complex => Vec::new(),
        };
        if let Some(flat) = &self.flat {
            new.iter_mut().for_each(|it| it.derivative = flat.tower.rationalized(&it.derivative));
        }
        found.extend(new);
        self.candidates[reach as usize].insert(found.into()).clone()
    }

    fn site(&self) -> Site<'_, 'a> {
        let (tower, f) = self.field();
        Site { tower, f, generators: &self.generators, poles: &self.poles }
    }

    /// After the tower has grown.
    fn update_field(&mut self) {
        self.flat.iter_mut().for_each(|flat| flat.tower.follow(&self.tower));
    }

    fn logarithms(&self, is_thorough: bool) -> Vec<Candidate> {
        let Site { tower, f, poles, .. } = self.site();
        let mut found = extend::logarithms_of(tower, self.flat.as_ref().map_or(&[], |flat| &flat.divisors));
        found.extend(extend::logarithms(tower, f, poles, is_thorough));
        found
    }

    fn specials(&mut self) -> Vec<Candidate> {
        let (mut found, Site { tower, f, generators, poles }) = (self.logarithms(true), self.site());
        found.extend(within_effort(|| extend::on_rational_curves(tower, f, generators, poles)));
        if !self.context.is_elementary {
            let own = self.tower.closure(&self.f);
            let calls = within_effort(|| named::by_calls(&mut self.tower, &own));
            self.update_field();
            let site = self.site();
            found.extend(
                calls.into_iter().map(|it| Candidate { derivative: site.tower.image(&it.derivative), ..it }),
            );
            found.extend(within_effort(|| site.plain_waves()));
        }
        found
    }

    fn by_norms(&self) -> Vec<Candidate> {
        let Site { tower, f, generators, poles } = self.site();
        let mut found = extend::by_norms(tower, f, generators, poles);
        found.extend(within_effort(|| extend::by_terms(tower, generators, poles)));
        found
    }

    /// A logarithm on a curve may have its zero over just one root of x³ − c, so that root joins the constants.
    fn split_binomial_poles(&mut self) -> bool {
        let known = self.tower.len();
        let is_binomial = |pole: &&Pole| {
            pole.order > 0 && !pole.in_derivation && !pole.is_special && pole.factor.len() == 2
        };
        for pole in self.poles.iter().filter(|_| self.flat.is_some()).filter(is_binomial) {
            self.tower.split_binomial(&pole.factor);
        }
        self.update_field();
        self.tower.len() > known
    }

    fn named(&mut self, simpler: &[Candidate]) -> Vec<Candidate> {
        let inverses = named::inverses(&mut self.tower, &self.f);
        self.update_field();
        let site = self.site();
        let logarithms =
            &simpler[..simpler.partition_point(|it| !matches!(it.antiderivative, Antiderivative::Named(_)))];
        let sources: [&dyn Fn() -> Vec<Candidate>; 3] =
            [&|| site.waves(&inverses, &[]), &|| site.polylogarithms(logarithms), &|| site.periods()];
        sources.into_iter().flat_map(within_effort).filter(|it| site.holds(&it.derivative)).collect()
    }

    /// `known` candidates are those of `Specials`. Real and imaginary parts keep i out of the ansatz.
    fn pairs(&mut self, known: usize) -> Vec<Candidate> {
        let real = self.candidates(Reach::Named)[known..].to_vec();
        let inverses = named::inverses(&mut self.tower, &self.f);
        let critical = named::split_critical_points(&mut self.tower);
        if !inverses.is_empty() || self.tower.angles().any(|(var, _)| self.generators.contains(&var)) {
            drop(self.tower.element(&Formula::Constant(Constant::ImaginaryUnit)));
        }
        self.update_field();
        let mut new = match self.has_gained_i() || !critical.is_empty() {
            true => within_effort(|| self.site().waves(&inverses, &critical)),
            false => Vec::new(),
        };
        if self.has_gained_i() {
            new = self.site().in_real_parts(new);
        }
        if new.is_empty() { new } else { [real, new].concat() }
    }

    fn has_gained_i(&self) -> bool {
        self.tower.imaginary_unit().is_some() && !self.integrand.has_imaginary_unit()
    }
}

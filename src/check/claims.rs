//! What has to be shown of a system, as terms.
//!
//! Write g for a preimage Q·t^θ. The first four claims about each entry make its instances true rules, or
//! kernel elements. If every monomial leads a combination of the g under a well-order, they span the
//! polynomials, and so their images span the image of L. If also no two instances reduce one monomial,
//! the system is complete (Lemma 12 of the paper).

use num_traits::{Signed, Zero};
use serde::{Deserialize, Serialize};

use super::declarations::{Declarations, Entry, Instance, Meaning, System};
use super::{Expansion, Number, Op, Result, Term};

/// Entries and lemmas are given by their numbers. The variables of a claim about an entry are θ, its
/// indices, and then exponents or the indices of other entries.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Claim {
    /// A declared lemma is defined and true.
    Lemma {
        number: usize,
        measure: Vec<Term>,
    },
    /// Any lemma that later proofs need.
    Helper {
        variables: u16,
        term: Term,
        measure: Vec<Term>,
    },
    Entry(usize, Property),
    Leads(Piece),
    /// At each θ, one of these earlier pieces, at these values of its variables, leads with t^θ.
    Covers(Vec<(usize, Vec<Term>)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Property {
    Defined,
    Identity,
    Polynomial,
    LeadsWithOne,
    /// It overlaps neither itself nor an earlier rule.
    Disjoint,
}

/// Where `when` holds, a combination of preimages leads with t^lead.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Piece {
    /// Besides θ.
    pub variables: u16,
    pub when: Term,
    /// A factor, an entry, and values for its θ and indices.
    pub combination: Vec<(Term, usize, Vec<Term>)>,
    pub lead: Vec<Term>,
}

pub fn coefficient(of: &Term, exponents: &[Term]) -> Term {
    Term::apply(Op::Coefficient, [std::slice::from_ref(of), exponents].concat())
}

fn minus(left: &[Term], right: &[Term]) -> Vec<Term> {
    left.iter().zip(right).map(|(a, b)| a - b).collect()
}

fn naturals(values: &[Term]) -> Term {
    Term::all(values.iter().map(|value| value.whole().and(value.at_least(0))))
}

/// That t^left lies below t^right.
pub fn is_below(order: &[Vec<Number>], left: &[Term], right: &[Term]) -> Term {
    order.iter().rev().fold(0.into(), |on_a_tie: Term, row| {
        let gap = Term::sum(
            minus(right, left).iter().zip(row).map(|(gap, weight)| gap * Term::number(weight.clone())),
        );
        gap.equals(0).choose(on_a_tie, gap.at_least(0))
    })
}

/// That the polynomial with these coefficients leads with t^lead. The exponents are variables for the purpose.
pub fn leads(
    order: &[Vec<Number>],
    at: &dyn Fn(&[Term]) -> Result<Term>,
    lead: &[Term],
    exponents: &[Term],
) -> Result<Term> {
    let is_above = Term::same(exponents, lead).or(is_below(order, exponents, lead)).not();
    let is_there = Term::all(lead.iter().map(Term::whole)).and(at(lead)?.differs(0));
    Ok(is_there.and(is_above.implies(at(exponents)?.equals(0))))
}

impl System {
    /// Whether no generator lies below 1. By Dickson's lemma, no chain of monomials then descends for ever.
    fn is_noetherian(&self) -> bool {
        let first =
            |column: usize| self.order.iter().filter_map(move |row| row.get(column)).find(|it| !it.is_zero());
        self.order.iter().flat_map(|row| 0..row.len()).filter_map(first).all(Signed::is_positive)
    }
}

impl Declarations {
    pub fn system(&self) -> Result<&System> {
        self.system.as_ref().ok_or("there is no system")
    }

    pub fn entry(&self, number: usize) -> Result<&Entry> {
        self.system()?.entries.get(number).ok_or("there is no such entry")
    }

    pub fn instance(&self, number: usize, values: &[Term]) -> Result<Instance> {
        let key = (number, values.to_vec());
        let known = self.instances.0.borrow().get(&key).cloned();
        let instance = known.map_or_else(|| self.new_instance(number, values), Ok)?;
        self.instances.0.borrow_mut().insert(key, instance.clone());
        Ok(instance)
    }

    fn new_instance(&self, number: usize, values: &[Term]) -> Result<Instance> {
        let entry = self.entry(number)?;
        if values.len() != self.generators + entry.indices {
            return Err("the values do not fit the indices of the entry");
        }
        let theta = values[..self.generators].to_vec();
        let (when, q) = (self.meaning(&entry.when, values)?, self.meaning(&entry.q, values)?);
        let p = match &entry.p {
            _ if entry.is_kernel => Some(Meaning { value: 0.into(), defined: 1.into() }),
            p => p.as_ref().map(|p| self.meaning(p, values)).transpose()?,
        };
        let at_origin = theta.iter().filter(|_| entry.is_kernel).map(|theta| theta.equals(0));
        let allowed = naturals(values).and(Term::all(at_origin));
        let parts = q.defined.and(p.as_ref().map_or(1.into(), |p| p.defined.clone()));
        let applies = allowed.and(when.value);
        let defined = allowed.implies(when.defined).and(applies.implies(parts));
        Ok(Instance { theta, applies, q: q.value, p: p.map(|p| p.value), defined })
    }

    pub fn symbol(&self) -> Result<Term> {
        Ok(self.meaning(&self.system()?.symbol, &Term::variables(0..self.generators))?.value)
    }

    /// The coefficient of L(Q·t^θ)/t^θ. A term c(θ)·tˢ of the symbol takes that of Q from s lower down.
    fn image(&self, instance: &Instance, exponents: &[Term]) -> Result<Term> {
        let (generators, symbol) = (self.generators, self.symbol()?);
        let mut sum = Vec::new();
        for term in
            (Expansion { generators, variables: generators, needs: Vec::new() }).blocks(&symbol, &1.into())?
        {
            // Only a block with ranges comes with something that it needs.
            if !term.ranges.is_empty() || term.exponents.iter().any(|shift| shift.as_small().is_none()) {
                return Err("the symbol is no Laurent polynomial");
            }
            let from = minus(exponents, &term.exponents);
            let theta: Vec<Term> =
                instance.theta.iter().zip(&from).map(|(theta, from)| theta + from).collect();
            sum.push(term.coefficient.at(0, &theta) * coefficient(&instance.q, &from));
        }
        Ok(Term::sum(sum))
    }

    /// The coefficient of P, which is the image of Q if none is declared.
    pub fn p(&self, instance: &Instance, exponents: &[Term]) -> Result<Term> {
        instance.p.as_ref().map_or_else(|| self.image(instance, exponents), |p| Ok(coefficient(p, exponents)))
    }

    /// The number of variables besides θ, and the goal.
    pub(super) fn property(&self, number: usize, property: Property) -> Result<(usize, Term)> {
        let (generators, entry) = (self.generators, self.entry(number)?);
        let own = generators + entry.indices;
        let (values, exponents) = (Term::variables(0..own), Term::variables(own..own + generators));
        let instance = self.instance(number, &values)?;
        let claim = match property {
            Property::Defined => return Ok((entry.indices, instance.defined)),
            Property::Identity => self.image(&instance, &exponents)?.equals(self.p(&instance, &exponents)?),
            Property::Polynomial => {
                let natural =
                    instance.theta.iter().zip(&exponents).map(|(theta, it)| (theta + it).at_least(0));
                Term::all(natural).or(coefficient(&instance.q, &exponents).equals(0))
            }
            Property::LeadsWithOne => leads(
                &self.system()?.order,
                &|at| self.p(&instance, at),
                &vec![0.into(); generators],
                &exponents,
            )?,
            Property::Disjoint => {
                let (mut apart, mut most) = (Vec::new(), 0);
                for (earlier, other) in self.system()?.entries[..=number].iter().enumerate() {
                    let theirs = [&instance.theta[..], &Term::variables(own..own + other.indices)].concat();
                    let is_same = if earlier == number { Term::same(&values, &theirs) } else { 0.into() };
                    if !other.is_kernel {
                        let applies = naturals(&theirs).and(self.meaning(&other.when, &theirs)?.value);
                        apart.push(applies.implies(is_same));
                    }
                    most = most.max(other.indices);
                }
                return Ok((entry.indices + most, instance.applies.implies(Term::all(apart))));
            }
        };
        Ok((entry.indices + generators, instance.applies.implies(claim)))
    }

    /// The goal for a piece, whose last variables are exponents. Spanning does not depend on the order, so
    /// where the system's is not Noetherian, the lexicographic one serves.
    pub(super) fn piece(&self, piece: &Piece) -> Result<Term> {
        let (generators, system) = (self.generators, self.system()?);
        if piece.lead.len() != generators
            || piece.combination.iter().any(|(factor, ..)| factor.has_generators())
        {
            return Err("the piece is malformed");
        }
        let instances = piece
            .combination
            .iter()
            .map(|(factor, entry, values)| Ok((factor, self.instance(*entry, values)?)));
        let instances = instances.collect::<Result<Vec<_>>>()?;
        let at = |exponents: &[Term]| {
            let part =
                |(factor, it): &(&Term, Instance)| *factor * coefficient(&it.q, &minus(exponents, &it.theta));
            Ok(Term::sum(instances.iter().map(part)))
        };
        let unit = |row| {
            (0..generators).map(|column| Number::from_integer(u8::from(row == column).into())).collect()
        };
        let order =
            if system.is_noetherian() { system.order.clone() } else { (0..generators).map(unit).collect() };
        let own = generators + usize::from(piece.variables);
        let leads = leads(&order, &at, &piece.lead, &Term::variables(own..own + generators))?;
        let apply = Term::all(instances.iter().map(|(_, instance)| instance.applies.clone()));
        Ok(piece.when.implies(apply.and(leads)))
    }

    /// That the piece, at these values of θ and its other variables, leads with t^θ.
    pub(super) fn covers(&self, piece: &Piece, values: &[Term]) -> Result<Term> {
        if values.len() != self.generators + usize::from(piece.variables) {
            return Err("the values do not fit the variables of the piece");
        }
        let lead: Vec<Term> = piece.lead.iter().map(|exponent| exponent.at(0, values)).collect();
        let allowed = Term::all(values.iter().map(Term::whole)).and(naturals(&values[..self.generators]));
        Ok(allowed.and(piece.when.at(0, values)).and(Term::same(&lead, &Term::variables(0..self.generators))))
    }
}

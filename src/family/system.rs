//! A system as the user declared it, instantiated on demand.

use std::cell::Cell;
use std::rc::Rc;

use super::{Definitions, Entry, Evaluator, Expr, Site, Undefined};
use crate::algebra::{Fraction, Monomial, Order, Ring};
use crate::check::Complete;
use crate::notation::{Name, Names};
use crate::reduction::{Element, Field, Instance, Operator, Reducer};
use crate::span::Span;

/// What is wrong with one instance.
#[derive(Clone, Debug, PartialEq)]
pub enum Defect {
    Undefined(Undefined),
    /// Q·t^θ is this, which is not a polynomial.
    NotPolynomial(Fraction),
    False {
        image: Element,
        claimed: Fraction,
    },
    /// P·t^θ is this, which does not lead with t^θ.
    WrongLead(Element),
    /// The solver could not tell whether some indices fit the monomial.
    IndicesUndecided,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub defect: Defect,
    /// The entry and the site, in words.
    pub message: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct DeclaredSystem {
    pub name: Name,
    pub entries: Vec<Entry>,
    pub span: Span,
    operator: Rc<Operator>,
    order: Rc<Order>,
    evaluator: Evaluator,
    proved: Cell<bool>,
}

impl DeclaredSystem {
    pub fn new(
        name: Name,
        operator: Rc<Operator>,
        order: Rc<Order>,
        definitions: Rc<Definitions>,
        mut entries: Vec<Entry>,
        span: Span,
    ) -> Self {
        entries.iter_mut().enumerate().for_each(|(number, entry)| entry.number = number);
        DeclaredSystem {
            name,
            entries,
            span,
            operator,
            order,
            evaluator: Evaluator::new(definitions),
            proved: Cell::new(false),
        }
    }

    pub fn field(&self) -> &Rc<Field> {
        self.operator.field()
    }

    pub fn definitions(&self) -> &Rc<Definitions> {
        self.evaluator.definitions()
    }

    pub fn rules(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| !entry.is_kernel)
    }

    pub(super) fn kernel_entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.is_kernel)
    }

    /// Whether the declared kernel holds one element at most, so that a complete system has no first integral.
    pub fn has_least_kernel(&self) -> bool {
        let mut kernel = self.kernel_entries();
        kernel.next().is_none_or(|only| only.indices.is_empty()) && kernel.next().is_none()
    }

    /// Whether the system has been proved complete.
    pub fn is_proved(&self) -> bool {
        self.proved.get()
    }

    pub fn mark_proved(&self, _: Complete) {
        self.proved.set(true);
    }

    /// The first rule that applies to the monomial.
    pub fn rule_for(&self, monomial: &Monomial) -> Result<Option<(&Entry, Site)>, Box<Fault>> {
        for entry in self.rules() {
            let undecided = |()| {
                self.fault(
                    entry,
                    &Site { monomial: monomial.clone(), indices: Vec::new() },
                    Defect::IndicesUndecided,
                )
            };
            if let Some(site) = entry.site_for(self.field(), monomial).map_err(undecided)? {
                return Ok(Some((entry, site)));
            }
        }
        Ok(None)
    }

    /// The instance at a site. Unless the system is proved, it is checked to be one of a true rule.
    pub fn instantiate(&self, entry: &Entry, site: &Site) -> Result<Instance, Box<Fault>> {
        self.checked_instance(entry, site).map_err(|defect| self.fault(entry, site, defect))
    }

    fn checked_instance(&self, entry: &Entry, site: &Site) -> Result<Instance, Defect> {
        let field = self.field();
        let evaluate = |expr: &Expr| {
            let mut indices = site.indices.iter().cloned().map(Fraction::from).collect();
            let value =
                self.evaluator.value(expr, &site.monomial, &mut indices).map_err(Defect::Undefined)?;
            Ok(value * Fraction::monomial(site.monomial.clone()))
        };
        let q = evaluate(&entry.q)?;
        let preimage = field.element(&q).ok_or(Defect::NotPolynomial(q))?;
        let image = self.operator.apply(&preimage);
        if !self.is_proved() {
            if let Some(claimed) =
                entry.p.as_ref().map(evaluate).transpose()?.filter(|claimed| *claimed != field.join(&image))
            {
                return Err(Defect::False { image, claimed });
            }
            if !entry.is_kernel && self.order.leading(&image).is_none_or(|(lead, _)| *lead != site.monomial) {
                return Err(Defect::WrongLead(image));
            }
        }
        Ok(Instance { rule: entry.name.clone(), image, preimage })
    }

    fn fault(&self, entry: &Entry, site: &Site, defect: Defect) -> Box<Fault> {
        let field = self.field();
        let p_span = entry.p.as_ref().unwrap_or(&entry.q).span;
        let (what, span) = match &defect {
            Defect::Undefined(undefined) => (undefined.reason.to_owned(), undefined.span),
            Defect::NotPolynomial(q) => {
                (format!("the preimage {} is not a polynomial", field.fraction(q)), entry.q.span)
            }
            Defect::False { image, .. } if entry.is_kernel => {
                (format!("its image is {}, not 0", field.element_formula(image)), entry.q.span)
            }
            Defect::False { image, claimed } => (
                format!(
                    "L(Q·t^θ) is {}, but P·t^θ is {}",
                    field.element_formula(image),
                    field.fraction(claimed)
                ),
                p_span,
            ),
            Defect::WrongLead(image) if image.is_zero() => ("P·t^θ is 0".to_owned(), p_span),
            Defect::WrongLead(image) => (
                format!("P·t^θ is {}, which does not lead with that monomial", field.element_formula(image)),
                p_span,
            ),
            Defect::IndicesUndecided => {
                ("the solver cannot tell whether its condition holds".to_owned(), entry.span)
            }
        };
        let place = Some(entry.describe(field, site))
            .filter(|place| !place.is_empty())
            .map_or_else(String::new, |place| format!(" at {place}"));
        Box::new(Fault { defect, message: format!("{} fails{place}: {what}", entry.title()), span })
    }
}

impl Reducer for DeclaredSystem {
    type Error = Box<Fault>;

    fn operator(&self) -> &Rc<Operator> {
        &self.operator
    }

    fn order(&self) -> &Rc<Order> {
        &self.order
    }

    fn instance(&self, monomial: &Monomial) -> Result<Option<Instance>, Box<Fault>> {
        self.rule_for(monomial)?.map(|(entry, site)| self.instantiate(entry, &site)).transpose()
    }
}

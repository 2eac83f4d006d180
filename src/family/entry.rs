//! One entry of a declared system: a rule, a family of rules, or a family of kernel elements.

use std::ops::Range;

use super::{Definitions, Expr, guard};
use crate::algebra::{Fraction, Monomial, Poly, Rational, Var, affine};
use crate::logic::{Condition, Existence, Facts};
use crate::notation::{Name, Names, listed};
use crate::reduction::Field;
use crate::span::Span;

/// A kernel element is an entry with θ = 0 and P = 0.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: Name,
    pub is_kernel: bool,
    pub indices: Vec<Name>,
    pub when: Option<Expr>,
    /// Without it, P is the image of Q.
    pub p: Option<Expr>,
    pub q: Expr,
    pub span: Span,
    /// Its position in its system. The span does not tell entries apart: those of a draft share one.
    pub number: usize,
    index_variables: Range<Var>,
    condition: Condition,
    /// The indices as polynomials in θ, where the equations in B give them all.
    index_values: Option<Vec<Poly>>,
}

/// Where an entry is instantiated.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    /// t^θ.
    pub monomial: Monomial,
    pub indices: Vec<Rational>,
}

impl Entry {
    /// Fails with the part of `when` that is no condition on θ and the indices.
    pub fn rule(
        definitions: &Definitions,
        name: Name,
        indices: Vec<Name>,
        when: Option<Expr>,
        (p, q): (Option<Expr>, Expr),
        span: Span,
    ) -> Result<Self, Span> {
        let field = definitions.field();
        let index_variables = field.first_free_variable()..field.first_free_variable() + indices.len();
        let symbols: Vec<Fraction> = index_variables.clone().map(Fraction::variable).collect();
        let declared = when
            .as_ref()
            .map_or(Ok(Condition::TRUE), |when| guard::condition(&when.bind_values(&symbols), definitions))?;
        let solved =
            affine::solve(declared.equations().collect(), &index_variables.clone().collect::<Vec<_>>());
        Ok(Entry {
            index_values: index_variables.clone().map(|var| solved.value(var).cloned()).collect(),
            condition: declared.and(&Condition::naturals(field.thetas().chain(index_variables.clone()))),
            is_kernel: false,
            number: 0,
            q,
            name,
            indices,
            when,
            p,
            span,
            index_variables,
        })
    }

    pub fn kernel(
        definitions: &Definitions,
        indices: Vec<Name>,
        when: Option<Expr>,
        element: Expr,
        span: Span,
    ) -> Result<Self, Span> {
        let name = element.formula(definitions, &indices).to_string().into();
        let entry = Self::rule(
            definitions,
            name,
            indices,
            when,
            (Some(Expr::value(Rational::ZERO, span)), element),
            span,
        )?;
        let at_origin =
            Condition::all(definitions.field().thetas().map(|theta| Condition::zero(&Poly::variable(theta))));
        Ok(Entry { is_kernel: true, condition: entry.condition.and(&at_origin), ..entry })
    }

    /// As a report names it: `family odd`.
    pub fn title(&self) -> String {
        const LONGEST_NAME: usize = 40;
        let kind = if self.is_kernel {
            "kernel"
        } else if self.indices.is_empty() {
            "rule"
        } else {
            "family"
        };
        let ellipsis = if self.name.chars().count() > LONGEST_NAME { "…" } else { "" };
        format!("{kind} {}{ellipsis}", self.name.chars().take(LONGEST_NAME).collect::<String>())
    }

    pub fn index_variables(&self) -> Range<Var> {
        self.index_variables.clone()
    }

    /// B, with θ and the indices natural.
    pub fn condition(&self) -> &Condition {
        &self.condition
    }

    /// An expression of this entry, with its indices as variables.
    pub fn symbolic(&self, expr: &Expr) -> Expr {
        expr.bind_values(&self.index_variables().map(Fraction::variable).collect::<Vec<_>>())
    }

    /// The site at a point of the condition.
    pub fn site_at(&self, field: &Field, point: &[Rational]) -> Option<Site> {
        let indices =
            self.index_variables().map(|var| point.get(var).cloned().unwrap_or(Rational::ZERO)).collect();
        Some(Site { monomial: field.monomial_at(point)?, indices })
    }

    /// Indices with which the entry applies to a monomial. `Err` if the solver cannot tell.
    pub fn site_for(&self, field: &Field, monomial: &Monomial) -> Result<Option<Site>, ()> {
        let mut point = field.point(monomial);
        let Some(values) = &self.index_values else {
            let fixed = self.condition.map(&|poly| field.at_point(poly, monomial));
            return match Facts::default().find(&fixed) {
                Existence::Found(point) => {
                    Ok(self.site_at(field, &point).map(|site| Site { monomial: monomial.clone(), ..site }))
                }
                Existence::Impossible => Ok(None),
                Existence::Unknown => Err(()),
            };
        };
        let indices: Vec<Rational> = values.iter().map(|value| value.at(&point)).collect();
        point.resize(self.index_variables.start, Rational::ZERO);
        point.extend(indices.iter().cloned());
        let applies = indices.iter().all(Rational::is_integer) && self.condition.holds(&point);
        Ok(applies.then(|| Site { monomial: monomial.clone(), indices }))
    }

    /// Such as `n = 2, θ = (1, 4, 0)`.
    pub fn describe(&self, field: &Field, site: &Site) -> String {
        let indices = self.indices.iter().zip(&site.indices).map(|(name, value)| format!("{name} = {value}"));
        let theta = format!(
            "θ = ({}), the monomial {}",
            listed(site.monomial.to_point(field.generator_count())),
            field.monomial(&site.monomial)
        );
        listed(indices.chain((!self.is_kernel).then_some(theta)))
    }
}

//! A declared system of plain rules as a finite system, on which completion can work.

use super::{DeclaredSystem, Entry, Expr, Op, guard};
use crate::algebra::{Fraction, Monomial, Poly, Polynomial, Ring, affine};
use crate::logic::{Condition, Facts};
use crate::reduction::{Flaw, Identity, Kernel, Reducer, Rule, System};
use crate::span::Span;

/// Why an entry, given by its title, is no rule of a finite system.
#[derive(Clone, Debug)]
pub enum NotFinite {
    /// It has indices, or coefficients that are no rational functions of θ.
    Family(String, Span),
    Flawed(String, Span, Box<Flaw>),
    DoesNotLeadWithOne(String, Span),
}

impl DeclaredSystem {
    /// Checks each rule for all θ. The kernel lacks [`DeclaredSystem::kernel_without_pattern`].
    pub fn to_finite(&self) -> Result<System, NotFinite> {
        let rules = self.rules().map(|entry| self.finite_rule(entry)).collect::<Result<_, _>>()?;
        let kernel = self.kernel_entries().filter_map(|entry| self.finite_kernel(entry)).collect();
        Ok(System::of_rules(self.operator(), self.order(), rules, kernel))
    }

    /// The kernel entries that a finite system cannot express.
    pub fn kernel_without_pattern(&self) -> Vec<Entry> {
        self.kernel_entries().filter(|entry| self.finite_kernel(entry).is_none()).cloned().collect()
    }

    fn laurent(&self, expr: &Expr) -> Option<Polynomial<Fraction>> {
        self.field().laurent(&guard::rational(expr, self.definitions(), &mut |_| None)?)
    }

    fn finite_rule(&self, entry: &Entry) -> Result<Rule, NotFinite> {
        let laurent = |expr: &Expr| {
            entry
                .indices
                .is_empty()
                .then(|| self.laurent(expr))
                .flatten()
                .ok_or_else(|| NotFinite::Family(entry.title(), entry.span))
        };
        let (p, q) = (entry.p.as_ref().map(laurent).transpose()?, laurent(&entry.q)?);
        let identity = Identity::checked(self.operator(), p.as_ref(), &q, entry.condition())
            .map_err(|flaw| NotFinite::Flawed(entry.title(), entry.span, Box::new(flaw)))?;
        Rule::checked(self.field(), self.order(), entry.name.clone(), identity)
            .ok_or_else(|| NotFinite::DoesNotLeadWithOne(entry.title(), entry.span))
    }

    /// Reads `Q * t1^i * t2^j for i, j` back as Q with θ1 = i and θ2 = j, which is how finite systems
    /// print their kernel. Other kernel families have no such form.
    fn finite_kernel(&self, entry: &Entry) -> Option<Kernel> {
        let field = self.field();
        let mut exponents = vec![Poly::zero(); field.generator_count()];
        let mut rest = Fraction::one();
        let mut factors = vec![entry.symbolic(&entry.q)];
        while let Some(factor) = factors.pop() {
            let plain = |expr: &Expr| guard::rational(expr, self.definitions(), &mut |_| None);
            match (&factor.op, plain(&factor)) {
                (_, Some(value)) => rest = rest * value,
                (Op::Product, _) => factors.extend(factor.operands.iter().cloned()),
                (Op::Power, _) => {
                    let base = plain(&factor.operands[0])?;
                    let generator = field
                        .generators()
                        .find(|&var| base == Fraction::monomial(Monomial::variable(var)))?;
                    exponents[generator] = &exponents[generator] + plain(&factor.operands[1])?.as_poly()?;
                }
                _ => return None,
            }
        }
        // θ is natural, so it would miss the element 1 of `x*x^(n - 1) for n`.
        let are_natural = Condition::all(exponents.iter().map(Condition::nonnegative));
        if !Facts::default().with(entry.condition()).imply(&are_natural) {
            return None;
        }
        let equations = field
            .thetas()
            .zip(&exponents)
            .map(|(theta, exponent)| Poly::variable(theta) - exponent)
            .collect();
        let solved = affine::solve(equations, &entry.index_variables().collect::<Vec<_>>());
        let q = solved
            .values
            .iter()
            .try_fold(rest, |q, (var, value)| q.substitute(*var, &value.clone().into()))
            .filter(|_| solved.values.len() == entry.indices.len())?;
        let at_origin = entry.condition().map(&|poly| field.at_point(poly, &Monomial::ONE));
        let fixed = solved
            .rest
            .iter()
            .map(Condition::zero)
            .chain(solved.values.iter().map(|(_, value)| Condition::integer(value)));
        let condition = Condition::all(fixed).and(&at_origin.map(&|poly| solved.apply(poly)));
        let identity =
            Identity::checked(self.operator(), Some(&Polynomial::zero()), &field.laurent(&q)?, &condition)
                .ok()?;
        Some(Kernel { q: identity.q().clone(), condition: identity.condition().clone() })
    }
}

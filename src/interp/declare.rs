//! The declarations of fields, identities and functions.

use std::rc::Rc;

use super::arithmetic::{is_same_field, mixed_fields};
use super::formulas::require_distinct;
use super::lower::Lowering;
use super::scope::{Binding, Scope, Site};
use super::{Error, Outcome, Result, Session, Value};
use crate::algebra::{Fraction, Ring};
use crate::family::guard;
use crate::logic::Condition;
use crate::notation::{Name, Names};
use crate::reduction::{Field, Flaw, Identity, Operator};
use crate::span::Span;
use crate::syntax::ast::{Expr, FieldEntry, Ident, Part, Triple};

/// Sums over all generators are dense, so very many would only exhaust the memory.
const MOST_GENERATORS: usize = 200;

/// P, if it is there, and Q.
pub fn parts_of(triple: &Triple) -> Result<(Option<&Expr>, &Expr)> {
    require_distinct(triple.parts.iter().map(|part| &part.name))?;
    if let Some(Part { name, .. }) = triple.parts.iter().find(|part| !matches!(&*part.name.name, "P" | "Q")) {
        return Err(Error::new(format!("expected `P` or `Q`, but found `{}`", name.name), name.span));
    }
    let part =
        |wanted: &str| triple.parts.iter().find(|part| &*part.name.name == wanted).map(|part| &part.value);
    let missing = || {
        Error::new(format!("`{}` has no Q", triple.name.name), triple.name.span)
            .hint("add `Q = …`, with L(Q*t^θ) = P*t^θ")
    };
    Ok((part("P"), part("Q").ok_or_else(missing)?))
}

pub fn not_a_condition(span: Span) -> Error {
    Error::new("this cannot stand in a condition", span)
        .hint("a condition compares polynomials in θ and the indices, with `mod` and `floor` by small numbers; constants of the field only with == and !=")
}

pub fn flaw_error(field: &Field, title: &str, flaw: Flaw, span: Span) -> Error {
    let at = |monomial| format!("at t^θ = {}", field.monomial(monomial));
    let message = match &flaw {
        Flaw::Undefined { at: monomial } => format!("{title} divides by zero {}", at(monomial)),
        Flaw::NotPolynomial { at: monomial, preimage } => format!(
            "{title} fails {}: Q*t^θ is {}, which is not a polynomial",
            at(monomial),
            field.element_formula(preimage)
        ),
        Flaw::False { at: monomial, image, claimed } => {
            format!(
                "{title} is false {}: L(Q*t^θ) is {}, but P*t^θ is {}",
                at(monomial),
                field.element_formula(image),
                field.element_formula(claimed)
            )
        }
        Flaw::Undecided(condition) => format!(
            "{title} would fail where {}, and the solver cannot tell whether that happens",
            condition.formula(field)
        ),
    };
    Error::new(message, span).outcome(if matches!(flaw, Flaw::Undecided(_)) {
        Outcome::Undecided
    } else {
        Outcome::No
    })
}

/// A generator, with its equation unless its derivative is the next generator.
type Generator<'a> = (Ident, Option<&'a Expr>);

/// The generators and the constants.
fn field_names(entries: &[FieldEntry]) -> Result<(Vec<Generator<'_>>, Vec<Ident>)> {
    let (mut generators, mut constants, mut after_constant) = (Vec::new(), Vec::new(), false);
    for entry in entries {
        match entry {
            FieldEntry::Bare(name) if !after_constant => {
                return Err(Error::new(format!("`{}` has no equation", name.name), name.span)
                    .hint(format!("write `{0}' = …` for a generator, or `const {0}`", name.name)));
            }
            FieldEntry::Constant(name) | FieldEntry::Bare(name) => constants.push(name.clone()),
            FieldEntry::Equation(Part { name, value }) => {
                let stem = name.name.trim_end_matches('\'').len();
                if stem == name.name.len() {
                    return Err(Error::new("an equation in a field gives a derivative", name.span)
                        .hint(format!("write `{}' = …`", name.name)));
                }
                let generator = |end: usize| {
                    (
                        Ident { name: name.name[..end].into(), span: name.span },
                        (end + 1 == name.name.len()).then_some(value),
                    )
                };
                generators.extend((stem..name.name.len()).take(MOST_GENERATORS + 1).map(generator));
            }
        }
        after_constant = !matches!(entry, FieldEntry::Equation(_));
    }
    Ok((generators, constants))
}

fn field_bindings(field: &Rc<Field>) -> Vec<(Name, Value)> {
    (0..field.first_free_variable())
        .map(|var| {
            (field.variable(var).to_string().into(), Value::Element(field.clone(), Fraction::variable(var)))
        })
        .collect()
}

impl Session {
    pub(super) fn declare_field(
        &mut self,
        name: &Ident,
        entries: &[FieldEntry],
        mut scope: Scope,
    ) -> Result<()> {
        let (generators, constants) = field_names(entries)?;
        let all = || generators.iter().map(|(name, _)| name).chain(&constants);
        require_distinct(all().chain([name]))?;
        if let Some(reserved) = all()
            .find(|ident| ident.name.strip_prefix('θ').is_some_and(|digits| digits.parse::<u64>().is_ok()))
        {
            return Err(Error::new(
                format!("`{}` is the exponent of a generator, and cannot be declared", reserved.name),
                reserved.span,
            ));
        }
        if generators.is_empty() || all().count() > MOST_GENERATORS {
            return Err(Error::new(
                format!("a field needs a generator, and may have at most {MOST_GENERATORS} names"),
                name.span,
            )
            .hint("for example: `field F { x' = 1 }`"));
        }
        let draft = Rc::new(Field {
            name: name.name.clone(),
            generator_names: generators.iter().map(|(name, _)| name.name.clone()).collect(),
            constant_names: constants.iter().map(|name| name.name.clone()).collect(),
            derivatives: vec![Fraction::zero(); generators.len()],
        });
        scope = scope.with_values(field_bindings(&draft));
        let mut derivatives = Vec::new();
        for (var, (_, equation)) in generators.iter().enumerate() {
            let derivative = equation.map_or(Ok(Fraction::variable(var + 1)), |equation| {
                self.fraction_in(&draft, equation, name.span, &mut scope)
            })?;
            if let Some(equation) = equation.filter(|_| derivative.contains_any(draft.thetas())) {
                return Err(Error::new("a derivative cannot depend on the exponents θ", equation.span));
            }
            derivatives.push(derivative);
        }
        let field = Rc::new(Field { derivatives, ..(*draft).clone() });
        let module = scope.site.module;
        field_bindings(&field).into_iter().for_each(|(name, value)| self.bind(module, name, value));
        self.bind(module, name.name.clone(), Value::Field(field.clone()));
        self.make_current(module, field);
        Ok(())
    }

    /// `owner` is where the field comes from.
    fn fraction_in(
        &mut self,
        field: &Rc<Field>,
        expr: &Expr,
        owner: Span,
        scope: &mut Scope,
    ) -> Result<Fraction> {
        let value = self.evaluate(expr, scope)?;
        if let Some(other) = value.field().filter(|other| !is_same_field(field, other)) {
            return Err(mixed_fields((field, owner), (other, expr.span)));
        }
        value.fraction().ok_or_else(|| {
            let error = Error::new(
                format!("expected a rational function of the generators, but this is {}", value.kind()),
                expr.span,
            );
            error.hints(
                matches!(value, Value::Formula(..))
                    .then(|| "give each function a generator of its own: `e' = e` for exp(x)".to_owned()),
            )
        })
    }

    pub(super) fn operator(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Rc<Operator>> {
        match self.evaluate(expr, scope)? {
            Value::Operator(operator) => Ok(operator),
            other => {
                Err(Error::new(format!("expected an operator, but this is {}", other.kind()), expr.span)
                    .hint("make one with `operator(F)`"))
            }
        }
    }

    pub(super) fn declare_identity(
        &mut self,
        owner: &Expr,
        triple: &Triple,
        scope: &mut Scope,
    ) -> Result<Value> {
        let operator = self.operator(owner, scope)?;
        let field = operator.field();
        let (p, q) = parts_of(triple)?;
        let mut laurent = |expr: &Expr| {
            let fraction = self.fraction_in(field, expr, owner.span, scope)?;
            field
                .laurent(&fraction)
                .ok_or_else(|| Error::new("this must be a Laurent polynomial in the generators", expr.span))
        };
        let (p, q) = (p.map(&mut laurent).transpose()?, laurent(q)?);
        let mut lowering = Lowering::new(self, field, owner.span);
        let when = triple.condition.as_ref().map(|when| lowering.truth(when, scope.site, &[])).transpose()?;
        let (definitions, _) = lowering.finish();
        let condition = when
            .map_or(Ok(Condition::TRUE), |when| guard::condition(&when, &definitions))
            .map_err(not_a_condition)?;
        let identity = Identity::checked(&operator, p.as_ref(), &q, &condition);
        let identity = identity.map_err(|flaw| {
            flaw_error(field, &format!("identity {}", triple.name.name), flaw, triple.name.span)
        })?;
        Ok(Value::Identity(Rc::new((triple.name.name.clone(), operator.clone(), identity))))
    }

    pub(super) fn declare_function(
        &mut self,
        name: &Ident,
        patterns: &[Expr],
        derivatives: usize,
        value: &Expr,
        site: Site,
    ) -> Result<()> {
        let mut functions = (*self.functions).clone();
        let constant = |name: &str| match self.resolve(name, &Scope::at(site))? {
            Binding::Value(value) => Some(value.unwritten())
                .filter(|it| matches!(it, Value::Number(_) | Value::Formula(..)))?
                .formula(),
            _ => None,
        };
        super::functions::declare(&mut functions, name, patterns, derivatives, value, &constant)?;
        self.functions = Rc::new(functions);
        self.memo.clear();
        Ok(())
    }
}

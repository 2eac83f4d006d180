//! Systems and lemmas as values: declaring them, and proving them.

use std::cell::Cell;
use std::path::Path;
use std::rc::Rc;

use super::arithmetic::{is_same_field, mixed_fields};
use super::declare::{not_a_condition, parts_of};
use super::formulas::require_distinct;
use super::lower::{Lowering, Table};
use super::scope::{Module, Scope, Site};
use super::{Error, Result, Session, Value};
use crate::algebra::Order;
use crate::bounds::AnySystem;
use crate::family::{DeclaredSystem, Definitions, Entry, Expr, Lemma};
use crate::notation::Name;
use crate::proof::{self, Report, Theory};
use crate::reduction::{Field, System};
use crate::sorting::Arrange;
use crate::span::Span;
use crate::syntax::ast::{self, Ident, SystemEntry};

#[derive(Clone)]
pub struct SystemValue {
    pub name: Name,
    pub kind: SystemKind,
}

#[derive(Clone)]
pub enum SystemKind {
    /// With the steps of the completion that made it, in words.
    Finite(Rc<System>, Rc<[String]>),
    Declared(Rc<Declared>),
}

pub struct Declared {
    pub system: Rc<DeclaredSystem>,
    pub(super) table: Table,
    pub(super) is_imported: bool,
    /// Whether a proof has been tried.
    is_tried: Cell<bool>,
    /// The definitions and lemmas of a discovered system, which no script declares.
    pub own_theory: Option<Theory>,
}

#[derive(Clone)]
pub struct DeclaredLemma {
    pub(super) lemma: Lemma,
    pub(super) is_imported: bool,
    pub(super) definitions: Rc<Definitions>,
    pub(super) table: Table,
}

impl SystemValue {
    pub fn finite(system: Rc<System>, trace: Vec<String>) -> Self {
        SystemValue { name: "S".into(), kind: SystemKind::Finite(system, trace.into()) }
    }

    /// It is no subject of `rns prove`, because the script does not hold its declaration.
    pub(super) fn discovered(system: Rc<DeclaredSystem>, theory: Theory) -> Self {
        let (name, table, is_tried) = (system.name.clone(), Table::new(), Cell::new(true));
        let declared = Declared { system, table, is_imported: true, is_tried, own_theory: Some(theory) };
        SystemValue { name, kind: SystemKind::Declared(Rc::new(declared)) }
    }
}

impl Value {
    pub fn finite_system(system: System, trace: Vec<String>) -> Self {
        Value::System(Rc::new(SystemValue::finite(Rc::new(system), trace)))
    }

    /// A system prints under the name that `let` gave it.
    pub(super) fn named(self, name: &Name) -> Value {
        match &self {
            Value::System(system) => {
                Value::System(Rc::new(SystemValue { name: name.clone(), kind: system.kind.clone() }))
            }
            _ => self,
        }
    }
}

fn names(idents: &[Ident]) -> Result<Vec<Name>> {
    require_distinct(idents)?;
    Ok(idents.iter().map(|ident| ident.name.clone()).collect())
}

pub fn order_for(field: &Rc<Field>, owner: Span, value: &Value, span: Span) -> Result<Rc<Order>> {
    match value {
        Value::Order(_, Some(other)) if !is_same_field(field, other) => {
            Err(mixed_fields((field, owner), (other, span)))
        }
        Value::Order(order, _) if order.variable_count() == field.generator_count() => Ok(order.clone()),
        Value::Order(order, _) => Err(Error::new(
            format!(
                "this order is for {} generators, but {} has {}",
                order.variable_count(),
                field.name,
                field.generator_count()
            ),
            span,
        )),
        other => Err(Error::new(format!("expected an order, but this is {}", other.kind()), span)
            .hint("make one with `lex`, `deglex`, `degrevlex` or `matrix`")),
    }
}

fn lowered_lemma(lowering: &mut Lowering<'_>, lemma: &ast::Lemma, site: Site) -> Result<Lemma> {
    let variables = names(&lemma.variables)?;
    let measure =
        lemma.measure.as_ref().map(|measure| lowering.number(measure, site, &variables)).transpose()?;
    Ok(Lemma {
        name: lemma.name.name.clone(),
        claim: lowering.truth(&lemma.claim, site, &variables)?,
        variables,
        measure,
        span: lemma.name.span,
    })
}

/// An entry whose definitions are not all known yet.
type Draft = Box<dyn FnOnce(&Definitions) -> std::result::Result<Entry, Span>>;

fn draft(lowering: &mut Lowering<'_>, entry: &SystemEntry, field: &Field, site: Site) -> Result<Draft> {
    let (SystemEntry::Rule(ast::Triple { indices, condition, .. })
    | SystemEntry::Kernel { indices, condition, .. }) = entry;
    let indices = names(indices)?;
    let when = condition.as_ref().map(|when| lowering.truth(when, site, &indices)).transpose()?;
    match entry {
        SystemEntry::Rule(triple) => {
            let (p, q) = parts_of(triple)?;
            let (p, q) = (
                p.map(|p| lowering.number(p, site, &indices)).transpose()?,
                lowering.number(q, site, &indices)?,
            );
            let Ident { name, span } = triple.name.clone();
            Ok(Box::new(move |definitions| Entry::rule(definitions, name, indices, when, (p, q), span)))
        }
        SystemEntry::Kernel { element, .. } => {
            let (span, element) = (element.span, lowering.number(element, site, &indices)?);
            if when
                .iter()
                .chain([&element])
                .any(|expr: &Expr| expr.any_value(|value| value.contains_any(field.thetas())))
            {
                return Err(Error::new("a kernel element cannot depend on θ", span)
                    .hint("give it indices: `kernel x^n for n`"));
            }
            Ok(Box::new(move |definitions| Entry::kernel(definitions, indices, when, element, span)))
        }
    }
}

impl Session {
    pub(super) fn declare_system(
        &mut self,
        name: &Ident,
        [owner, order]: [&ast::Expr; 2],
        entries: &[SystemEntry],
        scope: &mut Scope,
    ) -> Result<Value> {
        let operator = self.operator(owner, scope)?;
        let field = operator.field().clone();
        let order = order_for(&field, owner.span, &self.evaluate(order, scope)?, order.span)?;
        require_distinct(entries.iter().filter_map(|entry| {
            if let SystemEntry::Rule(triple) = entry { Some(&triple.name) } else { None }
        }))?;
        let mut lowering = Lowering::new(self, &field, owner.span);
        let drafts = entries
            .iter()
            .map(|entry| draft(&mut lowering, entry, &field, scope.site))
            .collect::<Result<Vec<_>>>()?;
        let (definitions, table) = lowering.finish();
        let entries = drafts
            .into_iter()
            .map(|draft| draft(&definitions).map_err(not_a_condition))
            .collect::<Result<_>>()?;
        let system =
            Rc::new(DeclaredSystem::new(name.name.clone(), operator, order, definitions, entries, name.span));
        let declared = Declared {
            system,
            table,
            is_imported: scope.site.module != 0,
            is_tried: Cell::new(false),
            own_theory: None,
        };
        let value =
            Rc::new(SystemValue { name: name.name.clone(), kind: SystemKind::Declared(Rc::new(declared)) });
        self.systems.push(value.clone());
        Ok(Value::System(value))
    }

    pub(super) fn declare_lemma(&mut self, source: &ast::Lemma, site: Site) -> Result<()> {
        let field = self.modules[site.module].field.clone().unwrap_or_else(|| Rc::new(Field::rationals()));
        let mut lowering = Lowering::new(self, &field, source.name.span);
        let lemma = lowered_lemma(&mut lowering, source, site)?;
        let (definitions, table) = lowering.finish();
        self.lemmas.push(DeclaredLemma { lemma, is_imported: site.module != 0, definitions, table });
        Ok(())
    }

    /// The lemmas among the first `count` that share a definition with the table, or with such a lemma.
    pub(super) fn related_lemmas(&self, table: &Table, count: usize) -> Vec<usize> {
        let (mut known, mut related) = (table.clone(), Vec::new());
        let shares = |known: &Table, lemma: &DeclaredLemma| {
            lemma.table.iter().any(|(ours, _)| known.iter().any(|(theirs, _)| Rc::ptr_eq(ours, theirs)))
        };
        while let Some(next) =
            (0..count).find(|index| !related.contains(index) && shares(&known, &self.lemmas[*index]))
        {
            known.extend(self.lemmas[next].table.iter().cloned());
            related.push(next);
        }
        related.arrange();
        related
    }

    pub(super) fn theory(
        &mut self,
        field: &Rc<Field>,
        owner: Span,
        start: Option<&Declared>,
        lemmas: &[usize],
    ) -> Result<Theory> {
        let sources: Vec<DeclaredLemma> = lemmas.iter().map(|&index| self.lemmas[index].clone()).collect();
        let lowering = Lowering::new(self, field, owner);
        let mut lowering = if let Some(start) = start {
            lowering.after(start.system.definitions(), &start.table)
        } else {
            lowering
        };
        let lemmas = sources
            .iter()
            .map(|it| lowering.adopt(&it.lemma, &it.definitions, &it.table))
            .collect::<Result<_>>()?;
        Ok(Theory { definitions: lowering.finish().0, lemmas })
    }

    pub(super) fn theory_of(&mut self, declared: &Declared) -> Result<Theory> {
        if let Some(theory) = &declared.own_theory {
            return Ok(theory.clone());
        }
        let related = self.related_lemmas(&declared.table, self.lemmas.len());
        self.theory(declared.system.field(), declared.system.span, Some(declared), &related)
    }

    /// The system as it stands.
    pub(super) fn system(&mut self, value: &SystemValue) -> Result<AnySystem> {
        Ok(match &value.kind {
            SystemKind::Finite(system, _) => AnySystem::Finite(system.clone()),
            SystemKind::Declared(declared) => {
                AnySystem::Declared(declared.system.clone(), self.theory_of(declared)?)
            }
        })
    }

    /// The system for when its completeness matters. One from a module is proved the first time.
    pub(super) fn established(&mut self, value: &SystemValue) -> Result<AnySystem> {
        self.effects += 1;
        if let SystemKind::Declared(declared) = &value.kind
            && declared.is_imported
            && !declared.is_tried.get()
        {
            self.prove(declared)?;
        }
        self.system(value)
    }

    pub(super) fn prove(&mut self, declared: &Declared) -> Result<Report> {
        self.effects += 1;
        let report = proof::prove(&declared.system, &self.theory_of(declared)?, self.keep_proofs)?;
        declared.is_tried.set(true);
        Ok(report)
    }

    /// A finite system as a declared one, by way of its source.
    pub(super) fn read_back(&mut self, value: &SystemValue) -> Result<Rc<Declared>> {
        let (module, known) = (self.modules.len(), self.systems.len());
        self.modules.push(Module::default());
        self.run_module(
            module,
            &format!("source({})", value.name),
            &value.view().source(None),
            Path::new(""),
        )?;
        match self.systems.drain(known..).next().as_deref() {
            Some(SystemValue { kind: SystemKind::Declared(declared), .. }) => Ok(declared.clone()),
            _ => Err(Error::new("the source of this system does not declare it", self.at)),
        }
    }

    /// Shows a report with the places of its failures.
    pub(super) fn show_report(&mut self, report: Report, span: Span) -> Result<Value> {
        let places = report.failures.iter().map(|failure| self.sources.place(failure.span)).collect();
        let value = Value::Report(Rc::new((report, places)));
        self.show(&value, span)?;
        Ok(value)
    }
}

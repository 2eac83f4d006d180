//! The state of a running program, and its statements.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::callees::Callees;
use super::formulas::require_distinct;
use super::library::standard_functions;
use super::scope::{Closure, Module, Scope, Site};
use super::systems::{DeclaredLemma, SystemValue};
use super::{Builtin, Error, Outcome, Result, Sources, Value};
use crate::algebra::Fraction;
use crate::budget;
use crate::files;
use crate::integrate::Functions;
use crate::notation::Name;
use crate::reduction::Field;
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, Statement, StatementKind};
use crate::syntax::parse_program;

/// Where results go.
pub trait Host {
    /// Fails with a reason if the value cannot be written.
    fn show(&mut self, value: &Value) -> std::result::Result<(), String>;

    /// A remark beside the results.
    fn note(&mut self, text: &str);

    /// The text of a file that a script uses, or why there is none.
    fn read(&self, path: &Path) -> std::result::Result<String, String> {
        files::read_file(path)
    }
}

/// For sessions that only load modules.
pub struct Silent;

impl Host for Silent {
    fn show(&mut self, _: &Value) -> std::result::Result<(), String> {
        Ok(())
    }

    fn note(&mut self, _: &str) {}
}

pub struct Session {
    pub sources: Sources,
    pub(super) host: Box<dyn Host>,
    /// The first is the main one.
    pub(super) modules: Vec<Module>,
    /// Modules by their path or library name. `None` while one is being loaded.
    pub(super) loaded: BTreeMap<PathBuf, Option<usize>>,
    pub(super) functions: Rc<Functions>,
    pub(super) lemmas: Vec<DeclaredLemma>,
    pub(super) systems: Vec<Rc<SystemValue>>,
    pub(super) callees: Callees,
    /// The indices of the families that were taken out of their systems. A member need not hold them all.
    pub(super) indices: Vec<(Rc<Field>, Name)>,
    pub(super) memo: FxHashMap<(Site, Vec<Fraction>), Value>,
    /// Counts whatever makes a call unfit for the memo: output, proofs, and questions about proofs.
    pub(super) effects: usize,
    /// Counts the results that hold for θ as a variable, and may not for the number that it is in a rule.
    pub(super) generic_results: usize,
    /// The operation under way, for when a limit stops it.
    pub(super) at: Span,
    pub(super) rescued: Option<Rescue>,
    /// Whether a completion has stopped unfinished. One that was told when to stop says so only the first time.
    pub(super) has_left_a_completion: bool,
    /// The worst verdict among the proofs that stood as statements.
    pub outcome: Outcome,
    /// Whether reports keep their proofs and solver queries.
    pub keep_proofs: bool,
}

/// The work of a completion or a search that the budget stopped.
#[derive(Clone)]
pub struct Rescue {
    pub value: Value,
    pub call: Span,
    /// The option, and its value, with which the call ends at the same point, if it has one.
    pub progress: Option<(&'static str, usize)>,
    pub field: Rc<Field>,
    /// An expression in the names of that field that gives the value, if a short one does.
    pub recipe: Option<String>,
}

/// A state to go back to.
pub struct Checkpoint {
    bindings: usize,
    field: Option<Rc<Field>>,
    loaded: BTreeMap<PathBuf, Option<usize>>,
    functions: Rc<Functions>,
    lemmas: usize,
    systems: usize,
}

impl Session {
    pub fn new(host: Box<dyn Host>) -> Self {
        Session {
            sources: Sources::default(),
            host,
            modules: vec![Module::default()],
            loaded: BTreeMap::new(),
            functions: standard_functions(),
            lemmas: Vec::new(),
            systems: Vec::new(),
            callees: Callees::default(),
            indices: Vec::new(),
            memo: FxHashMap::default(),
            effects: 0,
            generic_results: 0,
            at: Span::default(),
            rescued: None,
            has_left_a_completion: false,
            outcome: Outcome::Done,
            keep_proofs: false,
        }
    }

    pub fn functions(&self) -> &Functions {
        &self.functions
    }

    pub fn current_field(&self) -> Option<Rc<Field>> {
        self.modules[0].field.clone()
    }

    /// Everything that the main module can name.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names_in(0)
    }

    pub(super) fn names_in(&self, module: usize) -> impl Iterator<Item = &str> {
        let bound = self.modules[module].bindings().iter().map(|(name, _)| &**name);
        bound
            .chain(Builtin::all().map(|builtin| builtin.name))
            .chain(self.functions.names())
            .chain(["infinity", "true", "false", "pi"])
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let Session { modules, loaded, functions, lemmas, systems, .. } = self;
        let (bindings, field) = (modules[0].len(), modules[0].field.clone());
        Checkpoint {
            bindings,
            field,
            loaded: loaded.clone(),
            functions: functions.clone(),
            lemmas: lemmas.len(),
            systems: systems.len(),
        }
    }

    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.modules[0].truncate(checkpoint.bindings);
        self.modules[0].field.clone_from(&checkpoint.field);
        self.loaded.clone_from(&checkpoint.loaded);
        self.functions = checkpoint.functions.clone();
        self.lemmas.truncate(checkpoint.lemmas);
        self.systems.truncate(checkpoint.systems);
        self.memo.clear();
    }

    /// Runs a text in the main module, within the running budget. `use` looks in `folder`. After an error
    /// the session is as it was, except that `ans` holds the work of a completion or search that was stopped.
    pub fn run(&mut self, name: &str, text: &str, folder: &Path) -> Result<()> {
        let checkpoint = self.checkpoint();
        self.rescued = None;
        let mut error = match self.guarded(|session| session.run_module(0, name, text, folder)) {
            Ok(()) => return Ok(()),
            Err(error) => error,
        };
        self.restore(&checkpoint);
        if let Some(Rescue { value, .. }) = &self.rescued {
            self.modules[0].bind("ans".into(), value.clone());
            error = error.hint(match value {
                Value::System(system) if system.view().own_theory().is_some() => {
                    "the system so far is kept, and `prove` or `source` can take it up"
                }
                Value::System(_) => {
                    "the rules so far are kept, and `complete` can go on from them; `discover` looks for an infinite system"
                }
                _ => "the remainder so far is kept",
            });
        }
        Err(error)
    }

    /// Runs one statement in the main module. Unlike `run`, it undoes nothing after an error.
    pub fn run_statement(&mut self, statement: &Statement, folder: &Path) -> Result<()> {
        self.guarded(|session| session.execute(statement, 0, folder))
    }

    /// What the last run kept of work that was stopped.
    pub fn rescued(&self) -> Option<&Rescue> {
        self.rescued.as_ref()
    }

    /// Turns a stop of the budget into an error at the operation under way.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        budget::catch(|| work(self)).unwrap_or_else(|stop| Err(Error::stopped(stop, self.at)))
    }

    pub(super) fn run_module(&mut self, module: usize, name: &str, text: &str, folder: &Path) -> Result<()> {
        let file = self.sources.add(name, text);
        self.at = Span { file, start: 0, end: 0 };
        parse_program(text, file)?.iter().try_for_each(|statement| self.execute(statement, module, folder))
    }

    pub(super) fn site(&self, module: usize) -> Site {
        Site { module, position: self.modules[module].len() }
    }

    pub(super) fn note_generic_result(&mut self) {
        self.generic_results += 1;
        self.effects += 1;
    }

    pub fn show(&mut self, value: &Value, span: Span) -> Result<()> {
        self.effects += 1;
        self.host.show(value).map_err(|reason| Error::new(reason, span))
    }

    fn execute(&mut self, statement: &Statement, module: usize, folder: &Path) -> Result<()> {
        self.at = statement.span;
        budget::poll();
        let mut scope = Scope::at(self.site(module));
        let (name, value): (Name, Value) = match &statement.kind {
            StatementKind::Let { name, value } => {
                (name.name.clone(), self.evaluate(value, &mut scope)?.named(&name.name))
            }
            StatementKind::Def(def) => {
                require_distinct(&def.parameters)?;
                let site = Site { position: scope.site.position + 1, ..scope.site };
                (def.name.name.clone(), Value::Def(Rc::new(Closure { def: def.clone(), site })))
            }
            StatementKind::Identity { operator, triple } => {
                (triple.name.name.clone(), self.declare_identity(operator, triple, &mut scope)?)
            }
            StatementKind::System { name, operator, order, entries } => {
                (name.name.clone(), self.declare_system(name, [operator, order], entries, &mut scope)?)
            }
            StatementKind::Show(expr) => match self.evaluate(expr, &mut scope)? {
                Value::Nothing => return Ok(()),
                value => ("ans".into(), self.show_statement(value, expr, module)?),
            },
            StatementKind::Field { name, entries } => return self.declare_field(name, entries, scope),
            StatementKind::UseLibrary { package, module: name } => {
                return self.use_library(package, name, module);
            }
            StatementKind::UseFile { path } => {
                return self.use_file(&folder.join(files::path_of(path)), statement.span, module);
            }
            StatementKind::Lemma(lemma) => return self.declare_lemma(lemma, scope.site),
            StatementKind::Function { name, patterns, derivatives, value } => {
                return self.declare_function(name, patterns, *derivatives, value, scope.site);
            }
            StatementKind::Assert(claim) => return self.assert(claim, &mut scope),
        };
        self.bind(module, name, value);
        Ok(())
    }

    /// A module's bare expressions are for when it is run, and not for those who use it.
    fn show_statement(&mut self, value: Value, expr: &Expr, module: usize) -> Result<Value> {
        match (&value, &expr.kind) {
            // `prove` has shown its report already.
            (Value::Report(report), ExprKind::Call(..)) => {
                self.outcome = self.outcome.max(Outcome::of_verdict(report.0.verdict()))
            }
            _ if module == 0 => self.show(&value, expr.span)?,
            _ => {}
        }
        Ok(value)
    }

    fn assert(&mut self, claim: &Expr, scope: &mut Scope) -> Result<()> {
        let failed = Error::new("the assertion fails", claim.span).outcome(Outcome::No);
        match &claim.kind {
            ExprKind::And(parts) => parts.iter().try_for_each(|part| self.assert(part, scope)),
            ExprKind::Compare(first, rest) => match self.first_failure(first, rest, scope)? {
                Some([left, right]) => Err(failed
                    .hint(format!("left:  {}", left.describe()))
                    .hint(format!("right: {}", right.describe()))),
                None => Ok(()),
            },
            _ => {
                if self.truth(claim, scope)? {
                    Ok(())
                } else {
                    Err(failed)
                }
            }
        }
    }
}

//! The standard library as the integrator sees it: its functions, and its systems.

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::rc::Rc;

use super::Session;
use super::modules::STANDARD_MODULES;
use super::session::Silent;
use crate::bounds::AnySystem;
use crate::budget::{self, Budget};
use crate::family::DeclaredSystem;
use crate::integrate::{Functions, Library};
use crate::proof::{Theory, prove};
use crate::syntax::ast::StatementKind;
use crate::syntax::parse_program;

type Systems = Vec<(Rc<DeclaredSystem>, Theory)>;

thread_local! {
    static FUNCTIONS: OnceCell<Rc<Functions>> = const { OnceCell::new() };
    static FACTS: OnceCell<Rc<Functions>> = const { OnceCell::new() };
    static SYSTEMS: RefCell<Option<Systems>> = const { RefCell::new(None) };
}

/// The library is loaded under the default limits, whatever the user's are.
fn unlimited<T>(load: impl FnOnce() -> T) -> T {
    Budget::default().run(load).unwrap_or_else(|stop| budget::stop(stop))
}

fn declared_in(module: &str) -> Functions {
    let mut functions = Functions::default();
    for statement in parse_program(module, 0).expect("the library parses, as its tests show") {
        if let StatementKind::Function { name, patterns, derivatives, value } = statement.kind {
            super::functions::declare(&mut functions, &name, &patterns, derivatives, &value, &|_| None)
                .expect("the library is valid, as its tests show");
        }
    }
    functions.mark_usual();
    functions
}

pub fn standard_functions() -> Rc<Functions> {
    let load = || Rc::new(declared_in(STANDARD_MODULES[0].1));
    FUNCTIONS.with(|functions| functions.get_or_init(|| unlimited(load)).clone())
}

/// What only definite integrals need, so that nothing else pays for loading it.
pub fn standard_facts() -> Rc<Functions> {
    let load = || Rc::new(declared_in(include_str!("../../stdlib/limits.rns")));
    FACTS.with(|facts| facts.get_or_init(|| unlimited(load)).clone())
}

fn standard_systems() -> Systems {
    let load = || {
        let mut session = Session::new(Box::new(Silent));
        let uses: String =
            STANDARD_MODULES[1..].iter().map(|(name, _)| format!("use std.{name}\n")).collect();
        session.run("library", &uses, Path::new("")).expect("the library loads, as its tests show");
        let systems =
            session.systems.clone().into_iter().filter_map(|system| match session.system(&system).ok()? {
                AnySystem::Declared(system, theory) => Some((system, theory)),
                AnySystem::Finite(_) => None,
            });
        systems.collect::<Systems>()
    };
    let known = SYSTEMS.with_borrow(Clone::clone).unwrap_or_else(|| unlimited(load));
    SYSTEMS.set(Some(known.clone()));
    known
}

/// The systems of the standard library, after any that the user has proved.
#[derive(Default)]
pub struct StandardLibrary {
    pub proved: Vec<Rc<DeclaredSystem>>,
}

impl Library for StandardLibrary {
    fn systems(&self) -> Vec<Rc<DeclaredSystem>> {
        self.proved.iter().cloned().chain(standard_systems().into_iter().map(|(system, _)| system)).collect()
    }

    fn is_complete(&self, system: &DeclaredSystem) -> bool {
        if let Some((_, theory)) =
            standard_systems().iter().find(|(known, _)| std::ptr::eq(&**known, system) && !system.is_proved())
        {
            drop(prove(system, theory, false));
        }
        system.is_proved()
    }
}

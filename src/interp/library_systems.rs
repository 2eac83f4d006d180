//! The systems of the standard library, as the integrator sees them.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::Session;
use super::library::{STANDARD_MODULES, unlimited};
use super::session::Silent;
use super::systems::SystemKind;
use crate::bounds::AnySystem;
use crate::family::DeclaredSystem;
use crate::integrate::Library;
use crate::proof::{Theory, prove};

type Systems = Vec<(Rc<DeclaredSystem>, Theory)>;

thread_local! {
    static SYSTEMS: RefCell<Option<Systems>> = const { RefCell::new(None) };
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

impl Session {
    pub(super) fn library(&self) -> StandardLibrary {
        let proved = self.systems.iter().filter_map(|system| match &system.kind {
            SystemKind::Declared(declared) if declared.system.is_proved() => Some(declared.system.clone()),
            _ => None,
        });
        StandardLibrary { proved: proved.collect() }
    }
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

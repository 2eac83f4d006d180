//! The texts of the standard library, and the functions that they declare.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::budget::{self, Budget};
use crate::integrate::Functions;
use crate::syntax::ast::StatementKind;
use crate::syntax::parse_program;

/// The functions come first. Each of the others holds systems.
pub const STANDARD_MODULES: [(&str, &str); 5] = [
    ("functions", include_str!("../../stdlib/functions.rns")),
    ("airy", include_str!("../../stdlib/airy.rns")),
    ("bessel", include_str!("../../stdlib/bessel.rns")),
    ("elliptic", include_str!("../../stdlib/elliptic.rns")),
    ("parabolic", include_str!("../../stdlib/parabolic.rns")),
];

thread_local! {
    static FUNCTIONS: OnceCell<Rc<Functions>> = const { OnceCell::new() };
    static FACTS: OnceCell<Rc<Functions>> = const { OnceCell::new() };
}

/// The library is loaded under the default limits, whatever the user's are.
pub(super) fn unlimited<T>(load: impl FnOnce() -> T) -> T {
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

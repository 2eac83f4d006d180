//! Generates the parser and compiles the C shims around FLINT, Arb and Calcium.

use std::process::ExitCode;

/// A header of each system library, and the Debian package that holds it.
const LIBRARIES: [(&str, &str); 2] = [("flint/fmpz_mpoly_factor.h", "libflint-dev"), ("z3.h", "libz3-dev")];
/// The same for what became part of FLINT in its version 3, with the name of each library.
const BESIDE_FLINT_2: [(&str, &str, &str); 3] = [
    ("acb.h", "libflint-arb-dev", "flint-arb"),
    ("antic/nf.h", "libantic-dev", "antic"),
    ("calcium/ca.h", "libcalcium-dev", "calcium"),
];
const SHIMS: [&str; 2] = ["src/algebra/flint_shim.c", "src/numeric/shim.c"];

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            println!("cargo::error={error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<(), Box<dyn std::error::Error>> {
    let separate = if has_header("flint/acb.h")? { &[][..] } else { &BESIDE_FLINT_2 };
    for (header, package) in LIBRARIES.into_iter().chain(separate.iter().map(|it| (it.0, it.1))) {
        if !has_header(header)? {
            return Err(format!("<{header}> is missing: install the package {package}").into());
        }
    }

    for shim in SHIMS {
        println!("cargo::rerun-if-changed={shim}");
    }
    cc::Build::new().files(SHIMS).warnings(false).try_compile("shims")?;
    for library in separate.iter().rev().map(|it| it.2).chain(["flint", "gmp"]) {
        println!("cargo::rustc-link-lib={library}");
    }

    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").process()
}

fn has_header(header: &str) -> Result<bool, Box<dyn std::error::Error>> {
    let probe = std::path::Path::new(&std::env::var("OUT_DIR")?).join("probe.c");
    std::fs::write(&probe, format!("#include <{header}>\n"))?;
    Ok(cc::Build::new().file(probe).cargo_warnings(false).try_expand().is_ok())
}

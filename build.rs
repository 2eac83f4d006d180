//! Generates the parser and compiles the C shim around FLINT.

use std::process::ExitCode;

/// A header of each system library, and the Debian package that holds it.
const LIBRARIES: [(&str, &str); 2] = [("flint/fmpz_mpoly_factor.h", "libflint-dev"), ("z3.h", "libz3-dev")];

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
    for (header, package) in LIBRARIES {
        if !has_header(header)? {
            return Err(format!("<{header}> is missing: install the package {package}").into());
        }
    }

    println!("cargo::rerun-if-changed=src/algebra/flint_shim.c");
    cc::Build::new().file("src/algebra/flint_shim.c").warnings(false).try_compile("flint_shim")?;
    println!("cargo::rustc-link-lib=flint");
    println!("cargo::rustc-link-lib=gmp");

    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new().set_in_dir("grammar").process()
}

fn has_header(header: &str) -> Result<bool, Box<dyn std::error::Error>> {
    let probe = std::path::Path::new(&std::env::var("OUT_DIR")?).join("probe.c");
    std::fs::write(&probe, format!("#include <{header}>\n"))?;
    Ok(cc::Build::new().file(probe).cargo_warnings(false).try_expand().is_ok())
}

//! The `rns` command.

fn main() -> std::process::ExitCode {
    rns::main()
}

//! The `assemble` command, built where the tests can find it.

fn main() -> std::process::ExitCode {
    assemble_simulators::main()
}

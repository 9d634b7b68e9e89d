//! The `assemble` command.

fn main() -> std::process::ExitCode {
    assemble_simulators::main()
}

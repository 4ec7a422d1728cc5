//! The `rexam` command.

fn main() -> std::process::ExitCode {
    rexam::internals::main()
}

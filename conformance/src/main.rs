//! The `rexam` command.

// Each module imports only from those before it. The blank lines keep rustfmt from sorting them.
mod workers;

mod front_end;

mod conform;

mod certify;

mod probe;

mod bench;

mod report;

mod cli;

// A campaign builds and drops thousands of small engines a second, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}

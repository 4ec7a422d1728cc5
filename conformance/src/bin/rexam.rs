//! The `rexam` command.

// A campaign builds and drops thousands of small engines a second, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    rexam::internals::main()
}

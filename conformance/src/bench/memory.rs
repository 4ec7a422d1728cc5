//! Peak memory, as the kernel counts it, so that PCRE2's own allocations count too.
//!
//! Each measurement has a new process, since freed memory would hide what the next one takes.

use std::time::Duration;

use rexam_oracle::subjects::pcre2_ffi::jit::Haystack;
use rexam_oracle::subjects::process;
use rexam_oracle::subjects::process::Process;

use super::engines::BenchEngine;
use super::workload::Workload;

pub const WORKER: &str = "bench-memory";
const TIMEOUT: Duration = Duration::from_secs(30);

/// Ballast is allocated in small blocks until the process has grown by this much.
const BALLAST_KIB: u64 = 1024;
const BLOCK_BYTES: usize = 256;
const BLOCKS_PER_ROUND: usize = 64;
const MOST_BLOCKS: usize = 1 << 16;

/// KiB that are resident and not mapped from a file, with `key` as the total. Only Linux tells.
fn resident(key: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let read = |key: &str| {
        status
            .lines()
            .find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse::<u64>().ok())
    };
    Some(read(key)?.saturating_sub(read("RssFile:")?))
}

fn growth(engine: BenchEngine, workload: &Workload, haystack: Haystack) -> Option<u64> {
    // What the allocator already holds is used up first, or it would serve the engine unseen.
    let mut ballast = Vec::with_capacity(MOST_BLOCKS);
    let held = resident("VmRSS:")?;
    while ballast.len() < MOST_BLOCKS && resident("VmRSS:")? < held + BALLAST_KIB {
        ballast.extend((0..BLOCKS_PER_ROUND).map(|_| std::hint::black_box(vec![1u8; BLOCK_BYTES])));
    }
    // This resets the high-water mark.
    std::fs::write("/proc/self/clear_refs", "5").ok()?;
    let before = resident("VmRSS:")?;
    let mut compiled = engine.compile(workload, haystack).ok()?;
    compiled.perform(workload.task, haystack).ok()?;
    Some(resident("VmHWM:")?.saturating_sub(before))
}

/// The hidden command.
pub fn work() -> std::io::Result<()> {
    for line in process::lines_from_parent() {
        let (engine, workload, text): (BenchEngine, Workload, String) =
            serde_json::from_slice(line.as_bytes())?;
        process::reply_to_parent(&growth(engine, &workload, Haystack::new(text.as_bytes())))?;
    }
    Ok(())
}

/// The KiB that a process grows by to compile the pattern and do the task once.
pub fn peak(engine: BenchEngine, workload: &Workload) -> Option<u64> {
    let mut process = Process::own(WORKER).ok()?;
    process.send(&(engine, workload, String::from_utf8_lossy(&workload.haystack)));
    serde_json::from_slice(&process.receive(TIMEOUT).ok()?).ok()?
}

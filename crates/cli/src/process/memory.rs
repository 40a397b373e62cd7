//! Under a limit on memory, such as `ulimit -v`, a command exits with an error and does not abort.

use std::sync::Arc;

use selfstab_graph::Network;

use crate::numbers::{counted, grouped};
use crate::process::exit::{Exit, Failure, Result};

/// Less than any protocol takes, so that no run that could finish is refused. The smallest need,
/// on nodes with no links, is about 340 bytes.
const MIN_BYTES_PER_NODE: usize = 256;

/// Refuses a network whose run cannot fit in memory. The trial allocation is never written to, so
/// it takes only address space.
pub(crate) fn ensure_room(network: &Network) -> Result<()> {
    let bytes = network.node_count().saturating_mul(MIN_BYTES_PER_NODE);
    let mut probe = Vec::<u8>::new();
    let granted = probe.try_reserve_exact(bytes);
    std::hint::black_box(&mut probe);
    granted.map_err(|_| {
        Failure::usage(format!(
            "not enough memory: a run on {} needs over {} MiB more, which the system refuses; \
             raise the limit on memory (ulimit -v), or use a smaller network",
            counted(network.node_count() as u64, "node"),
            grouped(bytes >> 20)
        ))
    })
}

/// No estimate covers every reader, protocol and output. When an allocation fails, Rust prints a
/// message and aborts. Under a limit that is to be expected, so SIGABRT becomes exit code 2.
pub(crate) fn refuse_when_exhausted() {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let soft = |name| limits.lines().find_map(|line| line.strip_prefix(name)).map(str::trim_start);
    let mut caps = ["Max address space", "Max data size"].into_iter().filter_map(soft);
    if caps.any(|cap| !cap.starts_with("unlimited")) {
        let (abort, always) = (signal_hook::consts::SIGABRT, Arc::new(true.into()));
        let _ = signal_hook::flag::register_conditional_shutdown(abort, Exit::Usage as i32, always);
    }
}

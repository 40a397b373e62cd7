//! `--registers`: the limit on their size, and their table in the text report.

use std::io::{self, Write};

use selfstab_protocol::{Connectivity, Path};

use super::Report;
use crate::console::{BOLD, styled};
use crate::exit::{Failure, Result};
use crate::numbers::grouped;

const MOST_BYTES: u64 = 1 << 30;

/// What a register takes beside its paths and its node's name.
const FRAME_BYTES: u64 = 48;

/// Paths share their prefixes in memory, but written out they take space quadratic in the depth.
pub(super) fn check_size<P: Connectivity>(report: &Report<P>) -> Result<()> {
    let (network, last) = (report.network(), &report.outcome.configuration);
    let degree = network.nodes().map(|node| network.neighbours(node).len()).max().unwrap_or(0);
    let port_bytes = degree.saturating_sub(1).to_string().len() as u64 + 1;
    let depth = |path: &Path| u64::from(path.depth().unwrap_or(0));
    let (mut bytes, mut deepest) = (0, 0);
    for node in network.nodes() {
        let register = last.register(node);
        let ports = depth(P::path(register)) + P::bcc(register).map_or(0, depth);
        bytes += FRAME_BYTES + network.name(node).len() as u64 + ports * port_bytes;
        deepest = deepest.max(depth(P::path(register)));
    }
    if bytes <= MOST_BYTES {
        return Ok(());
    }
    Err(Failure::usage(format!(
        "--registers is refused: in a tree {} deep the paths take up to {} MiB when written out, \
         past the limit of 1 GiB; --csv gives each node's parent and depth",
        grouped(deepest),
        grouped(bytes >> 20),
    )))
}

pub(super) fn write<P: Connectivity>(out: &mut dyn Write, report: &Report<P>) -> io::Result<()> {
    let (network, last) = (report.network(), &report.outcome.configuration);
    writeln!(out, "\n{}", styled(BOLD, "Registers"))?;
    for node in report.nodes() {
        let (name, register) = (network.name(node), last.register(node));
        write!(out, "  {}: path {}", selfstab_graph::printable(&name), P::path(register))?;
        if let (Some(summary), Some(bcc)) = (P::summary(register), P::bcc(register)) {
            write!(out, "  {} {summary}  bcc {bcc}", P::SUMMARY)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

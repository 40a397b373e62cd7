//! The phases and their frames as JSON. `assets/data.js` describes the shape, as `PhaseData`.

use selfstab_graph::NodeId;
use serde::Serialize;

use super::phase::{Cause, Frame, Phase};
use crate::text;

#[derive(Serialize)]
pub(super) struct PhaseData {
    cause: &'static str,
    fault: String,
    skipped: String,
    down: Vec<u32>,
    stride: u64,
    exact: usize,
    settles: bool,
    truncated: bool,
    moves: Vec<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<u64>>,
    sizes: Vec<usize>,
    changes: Vec<u32>,
}

/// `encode_register` appends the numbers that stand for a register, or returns `None` once they
/// are known to be too many. It is called in the order of the run.
pub(super) fn encode<R>(
    phases: &[Phase<R>],
    mut encode_register: impl FnMut(NodeId, &R, &mut Vec<u32>) -> Option<()>,
) -> Option<Vec<PhaseData>> {
    let encode_phase = |phase: &Phase<R>| {
        let (cause, fault, skipped) = match &phase.cause {
            Cause::Start => ("start", "", ""),
            Cause::Fault(fault) => ("fault", fault.as_str(), ""),
            Cause::Skip(skipped) => ("skip", "", skipped.as_str()),
            Cause::Cycle => ("cycle", "", ""),
            Cause::Window => ("window", "", ""),
        };
        let mut changes = Vec::new();
        for (node, register) in phase.frames.iter().flat_map(Frame::changes_by_node) {
            changes.push(node.0);
            encode_register(*node, register, &mut changes)?;
        }
        let each = |count: fn(&Frame<R>) -> u64| phase.frames.iter().map(count).collect::<Vec<_>>();
        let moves = each(|frame| frame.moves);
        let ends_legitimate = phase.frames.last().is_some_and(|last| last.legitimate == Some(true));
        Some(PhaseData {
            cause,
            fault: text::shortened(fault, 80),
            skipped: text::shortened(skipped, 600),
            down: phase.down.iter().map(|link| link.0).collect(),
            stride: phase.stride(),
            exact: phase.exact_frames(),
            settles: phase.stable.is_some() || ends_legitimate,
            truncated: phase.is_truncated,
            steps: Some(each(|frame| frame.steps)).filter(|steps| *steps != moves),
            moves,
            sizes: phase.frames.iter().map(|frame| frame.changes.len()).collect(),
            changes,
        })
    };
    phases.iter().map(encode_phase).collect()
}

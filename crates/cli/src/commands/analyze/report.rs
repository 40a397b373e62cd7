//! All that an analysis found, as plain data.

use selfstab_graph::internal::{Loss, Separators, Suggestion, Weights};
use selfstab_graph::{Components, NodeId};

use super::args::AnalyzeArgs;
use crate::numbers::{counted, grouped};
use crate::print::Order;
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::connectivity::RankedAnswers;
use crate::protocols::subject::Judgement;

/// Each `Option` is `None` if its flag is absent.
pub(super) struct AnalysisReport<'a> {
    pub args: &'a AnalyzeArgs,
    pub weights: Option<&'a Weights>,
    pub order: Order,
    pub components: Components,
    pub ranked: RankedAnswers<'a>,
    pub judgement: Option<Judgement>,
    pub between: Option<Between>,
    pub suggestion: Option<Suggestion>,
    /// The bridges and the articulation points that the baseline lacks, worst first.
    pub new: Option<[Vec<(Loss, u64)>; 2]>,
    /// Says so if the network is in more pieces than the baseline.
    pub split: Option<String>,
}

pub(super) struct Between {
    pub ends: [NodeId; 2],
    /// `None` if the two are not connected.
    pub separators: Option<Separators>,
}

impl AnalysisReport<'_> {
    /// What is worse than in the baseline, if anything is.
    pub(super) fn regression(&self) -> Option<String> {
        let [bridges, points] = self.new.as_ref()?.each_ref().map(Vec::len);
        (bridges + points > 0).then(|| {
            let bridges = counted(bridges, "new bridge");
            format!("the network has {bridges} and {}", counted(points, "new articulation point"))
        })
    }

    /// Fails if the network does not pass `--require` or `--baseline`.
    pub(super) fn verdict(&self) -> Result {
        let unmet = self.judgement.as_ref().filter(|it| !it.holds).map(Judgement::to_string);
        match Vec::from_iter(unmet.into_iter().chain(self.regression())).join("; ") {
            message if message.is_empty() => Ok(Exit::Success),
            message => Err(Failure { exit: Exit::Unmet, message }),
        }
    }
}

/// `1,204 km`, or in the unit of the positions `0.52`.
pub(super) fn length_in_words(length: f64, in_kilometres: bool) -> String {
    let figure = match length {
        100.0..1e18 => grouped(length.round() as u64),
        10.0..100.0 => format!("{length:.1}"),
        0.0 | 0.1..10.0 => format!("{length:.2}"),
        0.001..0.1 => format!("{length:.4}"),
        _ => format!("{length:.2e}"),
    };
    if in_kilometres { figure + " km" } else { figure }
}

//! The report that ends `run` and `replay`, as text or as JSON.

mod findings;
mod json;
mod lists;
mod origin;
mod registers;
mod require;
mod text;

use clap::Args;
use selfstab_graph::{Answers, LinkId, Network, NodeId};
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Configuration, Outcome, Recording, Settings, Verdict};

use self::findings::{Findings, Order};
pub(crate) use self::json::{Object as JsonObject, SCHEMA};
pub(crate) use self::origin::Origin;
use self::require::{Judgement, Requirement};
use crate::console;
use crate::exit::{Exit, Failure, Result};
use crate::outputs::OutputArgs;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct ReportArgs {
    /// Print the report as JSON, with every list whole
    #[arg(long)]
    json: bool,

    /// Add every node's register to the report
    #[arg(long)]
    registers: bool,

    /// Exit with 4 unless the network has this property
    #[arg(long, value_enum, value_name = "PROPERTY")]
    require: Option<Requirement>,

    #[command(flatten)]
    pub outputs: OutputArgs,
}

impl ReportArgs {
    pub(crate) fn validate<P: Connectivity>(&self) -> Result<()> {
        if self.require.is_some() && !P::ANSWERS {
            let name = P::NAME;
            return Err(Failure::usage(format!("--require needs answers, and {name} gives none")));
        }
        Ok(())
    }
}

/// The check of a run: it reads the answers from the registers, keeps the latest in `answers`,
/// and compares them with the sequential search.
pub(crate) fn judge<P: Connectivity>(
    answers: &mut Option<Answers>,
) -> impl FnMut(&Configuration<P>) -> std::result::Result<(), String> + Send {
    move |stable| stable.verify(answers.insert(stable.answers()))
}

/// All that is known of a finished run.
pub(crate) struct Report<'a, P: Connectivity> {
    pub origin: &'a Origin,
    pub settings: &'a Settings,
    pub outcome: &'a Outcome<P>,
    pub recording: Option<&'a Recording<P>>,
    /// `None` unless the run stabilized.
    pub answers: Option<Answers>,
    /// `None` also if the protocol finds only the tree.
    pub findings: Option<Findings>,
    order: Order,
    pieces: usize,
}

impl<'a, P: Connectivity> Report<'a, P> {
    /// `answers` are the last that [`judge`] kept.
    pub(crate) fn new(
        origin: &'a Origin,
        settings: &'a Settings,
        outcome: &'a Outcome<P>,
        recording: Option<&'a Recording<P>>,
        answers: Option<Answers>,
    ) -> Self {
        let (network, pieces) =
            (outcome.configuration.network(), outcome.configuration.roots().len());
        let (order, answers) =
            (Order::new(network), answers.filter(|_| outcome.verdict.stabilized()));
        let findings = answers.as_ref().filter(|_| P::ANSWERS);
        let findings = findings.map(|answers| Findings::new(network, answers, &order));
        Self { origin, settings, outcome, recording, answers, findings, order, pieces }
    }

    pub(crate) fn network(&self) -> &'a Network {
        self.outcome.configuration.network()
    }

    /// Every node, in the order of names.
    pub(crate) fn nodes(&self) -> Vec<NodeId> {
        self.order.nodes(self.network().nodes())
    }

    fn unreachable(&self) -> Option<Vec<NodeId>> {
        self.answers.as_ref().map(|answers| self.order.nodes(answers.unreachable.iter().copied()))
    }

    fn down(&self) -> Vec<[NodeId; 2]> {
        let ends = |&link: &LinkId| self.order.ends(self.network(), link);
        self.outcome.configuration.down().iter().map(ends).collect()
    }

    /// Writes the files and prints the report. If one part fails, the others are still done.
    pub(crate) fn deliver(&self, args: &ReportArgs) -> Result {
        let files = args.outputs.write(self);
        let room = if args.registers { registers::check_size(self) } else { Ok(()) };
        let with_registers = args.registers && room.is_ok();
        let judgement = args.require.and_then(|wanted| Judgement::of(self, wanted));
        console::print(|out| {
            if args.json {
                json::write(out, self, judgement.as_ref(), with_registers)
            } else {
                text::write(out, self, judgement.as_ref())?;
                if with_registers { registers::write(out, self) } else { Ok(()) }
            }
        })?;
        let verdict = &self.outcome.verdict;
        let (exit, complaint) = match judgement {
            _ if *verdict != Verdict::Verified => (verdict.into(), verdict.to_string()),
            Some(judgement) if !judgement.holds => (Exit::Unmet, judgement.to_string()),
            _ => return files.and(room).map(|()| Exit::Success),
        };
        // The verdict decides the exit code, but no other failure goes unsaid.
        [files, room]
            .into_iter()
            .filter_map(Result::err)
            .for_each(|lesser| console::error(lesser.message));
        Err(Failure { exit, message: complaint })
    }
}

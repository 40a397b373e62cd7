//! `analyze`: the weak points of a network, and what to do about them.
//!
//! The answers come from the built-in protocols and are checked, as under `run`. But the network is
//! edited before they start, and nothing of the runs themselves is reported.

mod args;
mod baseline;
mod files;
mod input;
mod json;
mod report;
mod text;

use std::path::Path;
use std::sync::Arc;

use selfstab_graph::internal::{
    Edits, Property, Suggestion, Weights, separators, suggest_fewest, suggest_shortest,
};
use selfstab_graph::{Answers, Network};
use selfstab_protocol::internal::Finds;
use selfstab_protocol::{CutPairs, Dfs};
use selfstab_runtime::internal::side_by_side;

pub(crate) use self::args::AnalyzeArgs;
use self::baseline::Baseline;
use self::report::{AnalysisReport, Between};
use crate::numbers::counted;
use crate::output::files::check_paths;
use crate::print::Order;
use crate::process::console;
use crate::process::exit::{Exit, Failure, Result, with_errors};
use crate::protocols::connectivity::{RankedAnswers, judge, solve};
use crate::protocols::subject::Requirement;

pub(crate) fn command(args: &AnalyzeArgs) -> Result {
    let inputs = [Some(args.graph.graph()), args.baseline.as_deref()].into_iter().flatten();
    check_paths(args.files.paths(), inputs.map(Path::new).chain(args.input.files()))?;
    let (network, between) = input::network(args)?;
    let network = Arc::new(network);
    let weights = args.weight.as_deref().map(|name| input::weights(&network, name)).transpose()?;
    let baseline = args.baseline.as_deref().map(|spec| Baseline::read(spec, args)).transpose()?;

    let answers = find_answers(&network, args)?;
    let suggest = |wanted| suggest(&network, &answers, wanted, weights.as_ref(), args);
    let suggestion = args.suggest.map(suggest).transpose()?;

    let (order, components) = (Order::new(&network), network.components());
    let earlier_pieces = baseline.as_ref().map(Baseline::connected_components);
    let split = earlier_pieces.filter(|&earlier| earlier < components.count()).map(|earlier| {
        let (now, earlier) = (counted(components.count(), "piece"), counted(earlier, "piece"));
        format!("the network is in {now}, and the baseline in {earlier}")
    });
    if let Some(split) = split.as_ref().filter(|_| args.require.is_none()) {
        console::note(format!("{split}; to fail on that, add --require connected"));
    }
    let ranked = RankedAnswers::new(&network, answers, Finds::Blocks, weights.as_ref(), &order);
    let report = AnalysisReport {
        judgement: args.require.map(|wanted| judge(&ranked.answers, components.count(), wanted)),
        between: between
            .map(|ends| Between { ends, separators: separators(&network, &ranked.answers, ends) }),
        new: baseline.map(|baseline| ranked.new_since(&baseline.weak_points_in(&network))),
        split,
        args,
        weights: weights.as_ref(),
        order,
        components,
        ranked,
        suggestion,
    };

    let files = files::write(&report);
    console::print(
        |out| if args.json { json::write(out, &report) } else { text::write(out, &report) },
    )?;
    with_errors(report.verdict(), files.err())
}

/// The four answers, and the cut groups if they are wanted.
fn find_answers(network: &Arc<Network>, args: &AnalyzeArgs) -> Result<Answers> {
    let is_last_run = args.suggest.is_none();
    let blocks = || solve::<Dfs>(network, is_last_run);
    if !args.pairs {
        return blocks();
    }
    // A depth-first search keeps only one core busy, so the two protocols run at the same time.
    let pairs = || solve::<CutPairs>(network, is_last_run);
    let (answers, pairs) = side_by_side(network.node_count(), blocks, pairs);
    let mut answers = answers?;
    answers.cut_groups = pairs?.cut_groups;
    Ok(answers)
}

/// The links to add, confirmed by running the protocol on the network that has them.
fn suggest(
    network: &Network,
    answers: &Answers,
    wanted: Requirement,
    weights: Option<&Weights>,
    args: &AnalyzeArgs,
) -> Result<Suggestion> {
    let property = match wanted {
        Requirement::Biconnected => Property::Biconnected,
        _ => Property::TwoEdgeConnected,
    };
    let suggestion = if args.shortest {
        suggest_shortest(network, answers, property, weights).map_err(|cause| {
            Failure::usage(format!("--shortest: {cause}; --nodes can add positions from a table"))
        })?
    } else {
        suggest_fewest(network, answers, property, weights)
    };
    let added_links = suggestion.links.iter().map(|&(ends, _)| ends).collect();
    let improved = Arc::new(Edits { added_links, ..Edits::default() }.apply(network));
    let judgement = judge(&solve::<Dfs>(&improved, true)?, improved.components().count(), wanted);
    if !judgement.holds {
        let message = format!("this is a bug: with the suggested links, {judgement}");
        return Err(Failure { exit: Exit::Wrong, message });
    }
    Ok(suggestion)
}

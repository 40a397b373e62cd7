//! The analysis as text: the network, the gates, the weak points, and then each question's answer.

use std::cmp::Reverse;
use std::io::{self, Write};

use selfstab_graph::internal::{Amount, Separators, Suggestion};
use selfstab_graph::{NodeId, printable};

use super::report::{AnalysisReport, Between, length_in_words};
use crate::numbers::{counted, grouped};
use crate::output::report::text::{network_heading, write_cut_short_notice, write_judgement};
use crate::print::Lists;
use crate::process::console::{BAD, BOLD, GOOD, styled};
use crate::protocols::connectivity::write_groups;
use crate::protocols::subject::Requirement;

pub(super) fn write(out: &mut dyn Write, report: &AnalysisReport) -> io::Result<()> {
    let AnalysisReport { args, ranked, .. } = report;
    let lists = &mut Lists::of(ranked.network, args.full);
    write!(out, "{}", network_heading(args.graph.graph(), ranked.network))?;
    match args.edits_in_words() {
        edits if edits.is_empty() => writeln!(out)?,
        edits => writeln!(out, " ({edits})")?,
    }
    write_pieces(out, report, lists)?;
    write_judgement(out, report.judgement.as_ref())?;
    write_baseline(out, report, lists)?;

    writeln!(out)?;
    ranked.write_weak_points(out, lists, args.top)?;
    ranked.write_node_groups(out, lists)?;
    if let Some(between) = &report.between {
        write_between(out, between, lists)?;
    }
    if let Some((wanted, suggestion)) = args.suggest.zip(report.suggestion.as_ref()) {
        write_suggestion(out, report, wanted, suggestion, lists)?;
    }
    write_cut_short_notice(out, lists)
}

/// A node that is left alone is news, so it is named, unlike other groups of one.
fn write_pieces(out: &mut dyn Write, report: &AnalysisReport, lists: &mut Lists) -> io::Result<()> {
    let AnalysisReport { components, order, .. } = report;
    if components.count() == 1 {
        return Ok(());
    }
    let mut pieces = vec![Vec::new(); components.count()];
    order.all().iter().for_each(|&node| pieces[components.of(node)].push(node));
    let pieces = order.groups(&pieces);
    write_groups(out, "Connected components", &pieces, lists)?;
    if let Some(weights) = report.weights {
        let weigh = |piece: &[NodeId]| piece.iter().map(|&node| weights.of(node)).sum::<u64>();
        let mut weighed = Vec::from_iter(pieces.iter().map(|piece| (weigh(piece), piece[0])));
        weighed.sort_by_key(|&(weight, _)| Reverse(weight));
        let remark = format!(", in {}", printable(&weights.name));
        lists.write(
            out,
            ("Weights of the pieces", &remark),
            &weighed,
            |lists, &(weight, node)| {
                format!("{:#} with {}", Amount::new(weight, Some(weights)), lists.node(node))
            },
        )?;
    }
    let isolated = Vec::from_iter(pieces.iter().filter(|it| it.len() == 1).map(|it| it[0]));
    if !isolated.is_empty() {
        lists.write(out, ("Isolated nodes", ""), &isolated, |lists, &node| lists.node(node))?;
    }
    Ok(())
}

fn write_baseline(
    out: &mut dyn Write,
    report: &AnalysisReport,
    lists: &mut Lists,
) -> io::Result<()> {
    let Some((name, [bridges, points])) = report.args.baseline.as_ref().zip(report.new.as_ref())
    else {
        return Ok(());
    };
    let name = printable(name);
    let Some(regression) = report.regression() else {
        if let Some(split) = &report.split {
            let heading = styled(BAD, format!("Split since {name}:"));
            return writeln!(out, "{heading} {split}, though no weak point is new");
        }
        let heading = styled(GOOD, format!("No worse than {name}:"));
        return writeln!(out, "{heading} no bridge or articulation point is new");
    };
    writeln!(out, "{} {regression}", styled(BAD, format!("Worse than {name}:")))?;
    report.ranked.write_losses(out, lists, ("New bridges", ""), bridges)?;
    report.ranked.write_losses(out, lists, ("New articulation points", ""), points)
}

fn write_between(out: &mut dyn Write, between: &Between, lists: &mut Lists) -> io::Result<()> {
    let [from, to] = between.ends.map(|end| lists.node(end));
    write!(out, "\n{} ", styled(BOLD, format!("Between {from} and {to}:")))?;
    let Some(Separators { bridges, articulation_points: points }) = &between.separators else {
        return writeln!(out, "they are not connected");
    };
    if bridges.is_empty() && points.is_empty() {
        return writeln!(out, "no single link or other node separates them");
    }
    writeln!(out, "each of these losses separates them, in order from {from}")?;
    lists.write(out, ("Bridges on the way", ""), bridges, |lists, &ends| lists.link(ends))?;
    lists.write(out, ("Articulation points on the way", ""), points, |lists, &it| lists.node(it))
}

fn write_suggestion(
    out: &mut dyn Write,
    report: &AnalysisReport,
    wanted: Requirement,
    Suggestion { links, in_kilometres }: &Suggestion,
    lists: &mut Lists,
) -> io::Result<()> {
    let (heading, property) = (styled(BOLD, "Suggested links:"), wanted.name());
    if links.is_empty() {
        return writeln!(out, "\n{heading} none, as the network is already {property}");
    }
    let lengths = Vec::from_iter(links.iter().filter_map(|&(_, length)| length));
    let total = length_in_words(lengths.iter().sum(), *in_kilometres);
    let total = match links.len() - lengths.len() {
        _ if lengths.is_empty() => String::new(),
        0 => format!(", total length {total}"),
        unknown => {
            format!(", total length {total} and {} of unknown length", counted(unknown, "link"))
        }
    };
    writeln!(out, "\n{heading} {}{total}, the most helpful first", grouped(links.len()))?;

    let shown = if lists.whole { links.len() } else { links.len().min(report.args.top) };
    for (&(ends, length), rank) in links[..shown].iter().zip(1..) {
        let length = length.map(|it| format!(" ({})", length_in_words(it, *in_kilometres)));
        writeln!(out, "  {rank}. {}{}", lists.link(ends), length.unwrap_or_default())?;
    }
    if shown < links.len() {
        writeln!(out, "  and {} more", grouped(links.len() - shown))?;
        lists.cut_short = true;
    }
    writeln!(out, "  Confirmed: with these links the network is {property}.")?;
    match report.args.shortest {
        true => writeln!(out, "  --shortest is a heuristic, so a shorter set of links may exist."),
        false => writeln!(out, "  No smaller number of links is enough."),
    }
}

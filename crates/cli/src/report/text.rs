//! The report for people, on one screen: what ran, the verdict, the cost, then the answers.

use std::cmp::Reverse;
use std::io::{self, Write};

use selfstab_graph::{NodeId, printable};
use selfstab_protocol::Connectivity;
use selfstab_runtime::{Engine, Metrics, Recovery, Verdict};

use super::Report;
use super::findings::{Findings, worst_first};
use super::lists::Lists;
use super::require::Judgement;
use crate::console::{BAD, BOLD, GOOD, styled};
use crate::numbers::{counted, duration, grouped};

pub(super) fn write<P: Connectivity>(
    out: &mut dyn Write,
    report: &Report<P>,
    judgement: Option<&Judgement>,
) -> io::Result<()> {
    let mut lists = Lists::new(report.network());
    write_setup(out, report, &mut lists)?;
    let outcome = report.outcome;
    match &outcome.verdict {
        Verdict::Verified => {
            writeln!(
                out,
                "\n{} against a sequential search",
                styled(GOOD, "Stabilized and verified")
            )?;
        }
        verdict => writeln!(out, "\n{} {verdict}", styled(BAD, "Not verified:"))?,
    }
    write_cost(out, &outcome.metrics)?;
    outcome.faults.iter().try_for_each(|fault| write_recovery(out, fault))?;
    if let Some(judgement) = judgement {
        let (style, word) = if judgement.holds { (GOOD, "met") } else { (BAD, "not met") };
        writeln!(out, "{} {judgement}", styled(style, format!("Requirement {word}:")))?;
    }

    let Some(unreachable) = report.unreachable() else { return Ok(()) };
    writeln!(out)?;
    match &report.findings {
        Some(findings) => write_findings(out, findings, &mut lists)?,
        None => writeln!(out, "{} finds the tree alone; --csv or --registers shows it.", P::NAME)?,
    }
    if !unreachable.is_empty() {
        lists.write(out, ("Unreachable", ""), &unreachable, |lists, &node| lists.node(node))?;
    }
    if lists.cut_short {
        writeln!(out, "Lists are cut short; --json gives them whole.")?;
    }
    Ok(())
}

fn write_setup<P: Connectivity>(
    out: &mut dyn Write,
    report: &Report<P>,
    lists: &mut Lists,
) -> io::Result<()> {
    let Report { origin, settings, pieces, .. } = *report;
    let (nodes, links) = (report.network().node_count(), report.network().link_count());
    let source = styled(BOLD, format!("{}:", printable(&origin.source)));
    write!(out, "{source} {}, {}, ", counted(nodes, "node"), counted(links, "link"))?;
    match report.outcome.configuration.roots() {
        &[root] => write!(out, "root {}", lists.node(root))?,
        _ => write!(out, "{}", counted(pieces, "connected component"))?,
    }
    writeln!(out, "{}", if origin.shuffled_ports { ", shuffled ports" } else { "" })?;
    let register = settings.register;
    let engine = match settings.engine {
        Engine::Threads(wait) => format!("{} ({wait}, {register})", counted(nodes, "thread")),
        Engine::Pool(workers) => format!("a pool of {} ({register})", counted(workers, "worker")),
        Engine::Sim(daemon) => format!("the simulator ({daemon} daemon)"),
        other => other.name().to_owned(),
    };
    let start = match &origin.start_file {
        Some(file) => format!("start from {}", printable(file)),
        None => format!("{} start", settings.start),
    };
    writeln!(out, "{} on {engine}, {start}, seed {}", P::NAME, settings.seed)
}

fn write_cost(out: &mut dyn Write, metrics: &Metrics) -> io::Result<()> {
    let Metrics { seconds, moves, steps, loops, max_register_bits, .. } = *metrics;
    let (moves, steps) = (counted(moves, "move"), counted(steps, "step"));
    let time = duration(seconds);
    writeln!(out, "  {time} to the last move: {moves}, {steps}, {}", counted(loops, "loop"))?;
    write!(out, "  largest register {}", counted(max_register_bits, "bit"))?;
    if let Some(delay) = metrics.detection_seconds {
        write!(out, "; the monitor took {} more", duration(delay))?;
    }
    if let (Some(rounds), Some(settled)) = (metrics.rounds, &metrics.settled) {
        write!(out, "; {}", counted(rounds, "round"))?;
        let mut fields: Vec<_> = settled.iter().collect();
        fields.sort_by_key(|&(_, round)| round);
        let fields =
            fields.into_iter().map(|(field, &round)| format!("{field} {}", grouped(round)));
        if !settled.is_empty() {
            write!(out, " (settled: {})", Vec::from_iter(fields).join(", "))?;
        }
    }
    writeln!(out)
}

fn write_recovery(out: &mut dyn Write, recovery: &Recovery) -> io::Result<()> {
    let Recovery { fault, recovered, metrics, disturbed, radius, .. } = recovery;
    let fate = if *recovered { "recovered in".into() } else { styled(BAD, "not recovered after") };
    writeln!(
        out,
        "  {}: {fate} {}, {} by {}, radius {}",
        printable(&fault.to_string()),
        duration(metrics.seconds),
        counted(metrics.moves, "move"),
        counted(*disturbed, "processor"),
        grouped(*radius),
    )
}

fn write_findings(out: &mut dyn Write, findings: &Findings, lists: &mut Lists) -> io::Result<()> {
    let ranked = ", worst first (nodes cut off by the loss)";
    lists.write(
        out,
        ("Bridges", ranked),
        &worst_first(&findings.bridges),
        |lists, &(ends, n)| format!("{} ({})", lists.link(ends), grouped(n)),
    )?;
    let points = worst_first(&findings.articulation_points);
    lists.write(out, ("Articulation points", ranked), &points, |lists, &(node, n)| {
        format!("{} ({})", lists.node(node), grouped(n))
    })?;
    for (heading, groups) in
        [("Bridge-connected components", &findings.bridge_components), ("Blocks", &findings.blocks)]
    {
        let mut groups: Vec<&[NodeId]> = groups.iter().map(Vec::as_slice).collect();
        groups.sort_by_key(|group| Reverse(group.len()));
        let order = if groups.len() > 1 { ", largest first" } else { "" };
        lists.write(out, (heading, order), &groups, |lists, group| lists.group(group))?;
    }
    Ok(())
}

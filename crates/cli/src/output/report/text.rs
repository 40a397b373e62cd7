//! The report as text: what ran, the verdict, the cost, the answers and the registers.

use std::io::{self, Write};

use selfstab_graph::{Network, printable};
use selfstab_runtime::{Engine, Metrics, Recovery, Verdict};

use super::{Report, registers};
use crate::numbers::{counted, duration, grouped};
use crate::print::Lists;
use crate::process::console::{BAD, BOLD, GOOD, styled};
use crate::protocols::subject::Judgement;

pub(crate) fn write(
    out: &mut dyn Write,
    report: &Report,
    judgement: Option<&Judgement>,
    all_registers: bool,
    full: bool,
) -> io::Result<()> {
    let mut lists = Lists::of(report.network, full);
    if let Some(warning) = report.findings.as_ref().and_then(|findings| findings.warning()) {
        writeln!(out, "{} {warning}", styled(BAD, "Warning:"))?;
        writeln!(out, "  Or --root can name a node on the other side.\n")?;
    }
    write_setup(out, report, &lists)?;
    writeln!(out, "\n{}", headline(report))?;
    if *report.verdict == Verdict::Verified && report.checked && report.about.silent {
        writeln!(out, "  the configuration is legitimate, and no processor can move")?;
    }
    write_cost(out, report)?;
    report.faults.iter().try_for_each(|fault| write_recovery(out, fault))?;
    write_judgement(out, judgement)?;
    if let Some(findings) = &report.findings {
        findings.write_text(out, &mut lists)?;
        write_cut_short_notice(out, &lists)?;
    }
    registers::write(out, report, &lists, all_registers)
}

/// `backbone.csv: 16 nodes, 20 links`.
pub(crate) fn network_heading(source: &str, network: &Network) -> String {
    let source = styled(BOLD, format!("{}:", printable(source)));
    let (nodes, links) = (network.node_count(), network.link_count());
    format!("{source} {}, {}", counted(nodes, "node"), counted(links, "link"))
}

pub(crate) fn write_judgement(
    out: &mut dyn Write,
    judgement: Option<&Judgement>,
) -> io::Result<()> {
    let Some(judgement) = judgement else { return Ok(()) };
    let (style, word) = if judgement.holds { (GOOD, "met") } else { (BAD, "not met") };
    writeln!(out, "{} {judgement}", styled(style, format!("Requirement {word}:")))
}

pub(crate) fn write_cut_short_notice(out: &mut dyn Write, lists: &Lists) -> io::Result<()> {
    if lists.cut_short {
        writeln!(out, "Lists are cut short; --full or --json gives them whole.")?;
    }
    Ok(())
}

fn headline(report: &Report) -> String {
    let Report { verdict, message, about, .. } = report;
    match (verdict, report.window, about.checked_against) {
        (Verdict::Verified, ..) if report.origin.scripted => {
            format!("{} the execution {message}", styled(GOOD, "Replayed:"))
        }
        (Verdict::Verified, Some(window), _) => {
            let (word, moves) = (styled(GOOD, "Legitimate"), counted(window, "move"));
            format!("{word} for a window of {moves}: observed, not proved")
        }
        (Verdict::Verified, None, Some(reference)) => {
            format!("{} against {reference}", styled(GOOD, "Stabilized and verified"))
        }
        (Verdict::Verified, None, None) => {
            format!("{}; no check was given for its registers", styled(GOOD, "Stabilized"))
        }
        // The rest of a long message follows on standard error.
        _ => {
            let first_line = message.lines().next().unwrap_or_default();
            format!("{} {}", styled(BAD, "Not verified:"), printable(first_line))
        }
    }
}

fn write_setup(out: &mut dyn Write, report: &Report, lists: &Lists) -> io::Result<()> {
    let Report { origin, settings, network, model, .. } = *report;
    let nodes = network.node_count();
    write!(out, "{}, ", network_heading(&origin.source, network))?;
    match report.roots {
        &[root] => write!(out, "root {}", lists.node(root))?,
        roots => write!(out, "{}", counted(roots.len(), "connected component"))?,
    }
    writeln!(out, "{}", if origin.shuffled_ports { ", shuffled ports" } else { "" })?;
    let register = settings.register;
    let protocol = report.parameters.after(report.about.name);
    let engine = match settings.engine {
        _ if origin.scripted => {
            return writeln!(out, "{protocol} in the {model} model, as a search found it");
        }
        Engine::Threads(wait) if model.is_composite() => {
            format!("{} ({model} model, {wait}, {register})", counted(nodes, "thread"))
        }
        Engine::Threads(wait) => format!("{} ({wait}, {register})", counted(nodes, "thread")),
        Engine::Pool(workers) => format!("a pool of {} ({register})", counted(workers, "worker")),
        Engine::Sim(daemon) => format!("the simulator ({daemon} daemon)"),
        other => other.name().to_owned(),
    };
    let start = match &origin.start_file {
        Some(file) => format!("start from {}", printable(file)),
        None => format!("{} start", settings.start),
    };
    writeln!(out, "{protocol} on {engine}, {start}, seed {}", settings.seed)
}

fn write_cost(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let Metrics { seconds, moves, steps, loops, rounds, max_register_bits, .. } = *report.metrics;
    let (moves, steps) = (counted(moves, "move"), counted(steps, "step"));
    if report.origin.scripted {
        return writeln!(out, "  {moves}");
    }
    let passed = *report.verdict == Verdict::Verified || !report.faults.is_empty();
    let reached_window = passed && report.window.is_some();
    let end = if reached_window { "window" } else { "last move" };
    write!(out, "  {} to the {end}: {moves}, {steps}", duration(seconds))?;
    if !matches!(report.settings.engine, Engine::Sim(daemon) if daemon.is_composite()) {
        write!(out, ", {}", counted(loops, "loop"))?;
    }
    write!(out, "\n  largest register {}", counted(max_register_bits, "bit"))?;
    if let Some(delay) = report.metrics.detection_seconds {
        let what = if reached_window { "window" } else { "monitor" };
        write!(out, "; the {what} took {} more", duration(delay))?;
    }
    if let Some(rounds) = rounds {
        write!(out, "; {}", counted(rounds, "round"))?;
    }
    let mut fields = Vec::from_iter(report.metrics.settled.iter().flatten());
    fields.sort_by_key(|&(_, round)| round);
    // A single field settles in the last round, which has just been given.
    if fields.len() > 1 {
        let fields = fields.iter().map(|&(field, &round)| format!("{field} {}", grouped(round)));
        write!(out, " (settled: {})", Vec::from_iter(fields).join(", "))?;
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

//! The text report: a table of the models, what its verdicts cover, and the warnings.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use selfstab_check::internal::Warning;
use selfstab_check::{Model, Verdict};
use selfstab_graph::internal::{counted, grouped};
use selfstab_graph::printable;

use super::cases::Scope;
use super::results::{Results, Row};
use super::summary::Summary;
use super::{CheckArgs, section};
use crate::output::trace::Rows;
use crate::print::{columns, wrapped};
use crate::process::console::{BAD, BOLD, GOOD, styled};
use crate::process::interrupt;
use crate::protocols::subject::{About, JudgedBy};

/// How long after the deadline, or an interrupt, an execution may take to print.
const TIME_TO_PRINT: Duration = Duration::from_millis(300);

/// With several cases, it prints each model's first failure while the search goes on.
pub(super) struct Printer<'a> {
    args: &'a CheckArgs,
    about: About<'a>,
    /// The models whose failures have been printed, after the heading.
    shown: Vec<Model>,
    deadline: Option<Instant>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(args: &'a CheckArgs, about: About<'a>, deadline: Option<Instant>) -> Self {
        Self { args, about, shown: Vec::new(), deadline }
    }

    /// How much of an execution to print. Its steps are taken again for that, which can be slow.
    fn extent(&self) -> Rows {
        let now = Instant::now();
        match interrupt::is_pressed().then_some(now).or(self.deadline) {
            _ if self.args.full => Rows::All,
            Some(end) => Rows::EndsBy(end.max(now) + TIME_TO_PRINT),
            None => Rows::Ends,
        }
    }

    /// Whether [`Self::write_new_failures`] has anything to write.
    pub(super) fn has_news(&self, results: &Results) -> bool {
        !self.args.json && results.cases > 1 && !self.new_failures(results).is_empty()
    }

    pub(super) fn write_new_failures(
        &mut self,
        out: &mut dyn Write,
        results: &Results,
    ) -> io::Result<()> {
        self.write_heading(out, results)?;
        let rows = self.new_failures(results);
        self.shown.extend(rows.iter().map(|row| row.outcome.model));
        section::write(out, &rows, results.scope, self.extent())
    }

    /// The first failing row of each model that still needs a section.
    fn new_failures<'b, 'c>(&self, results: &'b Results<'c>) -> Vec<&'b Row<'c>> {
        let models = self.args.models().into_iter().filter(|&it| self.needs_section(results, it));
        let first_failure = |model| {
            results
                .rows
                .iter()
                .find(|row| row.outcome.model == model && row.outcome.verdict.is_failure())
        };
        models.filter_map(first_failure).collect()
    }

    fn needs_section(&self, results: &Results, model: Model) -> bool {
        !self.shown.contains(&model) && (self.args.full || results.decides(model))
    }

    pub(super) fn write_report(&self, out: &mut dyn Write, results: &Results) -> io::Result<()> {
        let rows_of = |model| results.rows.iter().filter(move |row| row.outcome.model == model);
        let models = self.args.models();
        let summaries =
            Vec::from_iter(models.iter().map(|&it| Summary::new(rows_of(it).collect())));
        self.write_heading(out, results)?;
        writeln!(out)?;
        if results.scope == Scope::Sizes {
            let each_size = models.iter().flat_map(|&model| rows_of(model));
            let each_size = Vec::from_iter(each_size.map(|row| Summary::new(vec![row])));
            self.write_table(out, results.scope, &each_size)?;
        } else {
            self.write_table(out, results.scope, &summaries)?;
        }
        writeln!(out)?;
        let warnings = results.warnings.iter().map(warning_words);
        for paragraph in warnings.chain(self.remarks(results)) {
            wrapped(&paragraph).iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
        }

        let is_alone = models.len() == 1 || results.deciding_model.is_some();
        let shows_recovery = self.args.full || (is_alone && results.scope != Scope::Sizes);
        let is_wanted = |Row { outcome, .. }: &&Row| {
            self.needs_section(results, outcome.model)
                && (shows_recovery || outcome.message.is_some())
        };
        let rows =
            Vec::from_iter(summaries.iter().map(|summary| summary.decisive).filter(is_wanted));
        section::write(out, &rows, results.scope, self.extent())
    }

    /// Writes the heading, unless it came before a failure.
    fn write_heading(&self, out: &mut dyn Write, results: &Results) -> io::Result<()> {
        if !self.shown.is_empty() {
            return Ok(());
        }
        let (protocol, Row { graph, outcome, .. }) = (self.about.name, &results.rows[0]);
        let (protocol, extent) = match results.scope {
            Scope::OneNetwork => (
                outcome.parameters.after(protocol),
                format!("{}, {}", counted(graph.nodes, "node"), counted(graph.links, "link")),
            ),
            Scope::AllNetworks => {
                (protocol.into(), counted(results.cases, "case") + ", each a network and a root")
            }
            Scope::Sizes => (protocol.into(), counted(results.cases, "size")),
        };
        let heading = format!("{protocol} on {}: {extent}", self.args.network.graph());
        writeln!(out, "{}", styled(BOLD, printable(&heading)))
    }

    fn write_table(
        &self,
        out: &mut dyn Write,
        scope: Scope,
        summaries: &[Summary],
    ) -> io::Result<()> {
        let is_layered = summaries.iter().any(|it| !it.decisive.outcome.details.layers.is_empty());
        let cells = Vec::from_iter(summaries.iter().map(|it| self.cells(scope, is_layered, it)));
        // A column that is empty in every row is left out.
        let is_used = |&column: &usize| cells.iter().any(|row| !row[column].1.is_empty());
        let used = Vec::from_iter((0..cells[0].len()).filter(is_used));
        let mut table = vec![Vec::from_iter(used.iter().map(|&it| cells[0][it].0.to_owned()))];
        table.extend(cells.iter().map(|row| used.iter().map(|&it| row[it].1.clone()).collect()));
        let lines = columns(&table);
        writeln!(out, "{}", lines[0])?;
        for (line, summary) in lines[1..].iter().zip(summaries) {
            let style = match summary.decisive.outcome.verdict {
                Verdict::Stabilizes => GOOD,
                Verdict::Incomplete => BOLD,
                _ => BAD,
            };
            let verdict = summary.verdict_words(self.about.draws);
            writeln!(out, "{}", printable(line).replacen(&verdict, &styled(style, &verdict), 1))?;
        }
        Ok(())
    }

    /// One row of the table, with the heading of each cell.
    fn cells(
        &self,
        scope: Scope,
        is_layered: bool,
        summary: &Summary,
    ) -> Vec<(&'static str, String)> {
        let Row { graph, outcome, .. } = summary.decisive;
        let mut cells = vec![("model", outcome.model.to_string())];
        if scope == Scope::Sizes {
            cells.extend([
                ("graph", graph.source.clone()),
                ("parameters", outcome.parameters.to_string()),
            ]);
        }
        cells.push(("verdict", summary.verdict_words(self.about.draws)));
        cells.push((if is_layered { "most moves" } else { "worst case" }, summary.worst_words()));
        if self.args.rounds {
            cells.push(("rounds", summary.rounds_words()));
        }
        cells.push(("expected", summary.expected_words()));
        if scope == Scope::AllNetworks {
            let is_proved = |row: &Row| row.outcome.verdict == Verdict::Stabilizes;
            let proved = summary.rows.iter().filter(|row| is_proved(row)).count();
            let smallest = match is_proved(summary.decisive) {
                true => String::new(),
                false => format!("{} ({})", graph.source, counted(graph.nodes, "node")),
            };
            cells.extend([("cases proved", grouped(proved)), ("smallest not proved", smallest)]);
        } else {
            let closed = outcome.closed.map_or("", |closed| if closed { "yes" } else { "no" });
            cells.extend([("states", amount(outcome.states)), ("safe", amount(outcome.safe))]);
            cells.push(("closed", closed.into()));
        }
        cells
    }

    /// What the verdicts cover, and what they do not.
    fn remarks(&self, results: &Results) -> Vec<String> {
        let outcomes = || results.rows.iter().map(|row| &*row.outcome);
        let searched = || outcomes().filter(|outcome| outcome.verdict != Verdict::Incomplete);
        let mut remarks = Vec::new();
        let proved = outcomes().filter(|outcome| outcome.verdict == Verdict::Stabilizes);
        if let Some(assumption) = proved.filter_map(|outcome| outcome.assumption).next() {
            remarks.push(format!("* Assuming that {assumption}. --fair needs no such assumption."));
        }
        if searched().next().is_none() {
            remarks.push("No search finished, so nothing is proved.".into());
        }
        for outcome in searched() {
            let under = match outcome.model {
                Model::ReadWrite => "read-write",
                _ if outcome.fair => "a fair daemon",
                _ => "an unfair daemon",
            };
            remarks.push(format!("Starts, under {under}: {}.", outcome.starts));
        }
        if self.about.silent && self.about.judged_by == JudgedBy::Nothing {
            remarks.push(
                "The protocol has no check, so every state of rest counts as legitimate.".into(),
            );
        }
        if results.reached < results.cases {
            let (reached, cases) = (grouped(results.reached), grouped(results.cases));
            remarks.push(format!("Only {reached} of the {cases} cases were begun."));
        }
        for Row { graph, outcome, .. } in &results.rows {
            let note = |note| format!("On {} under {}, {note}.", graph.source, outcome.model);
            remarks.extend(outcome.notes().into_iter().map(note));
        }
        if let Some(model) = results.deciding_model {
            remarks.push(format!(
                "The protocol is written for {model}, so only that model decides the exit code. \
                 --full shows the executions in the others."
            ));
        }
        let mut seen = std::collections::HashSet::new();
        remarks.retain(|remark| seen.insert(remark.clone()));
        remarks
    }
}

fn warning_words(Warning { kind, message, .. }: &Warning) -> String {
    let advice = match *kind {
        "one-numbering" => "; --ids all tries every one",
        "one-port-order" => "; --ports all tries every one",
        _ => "",
    };
    format!("warning: {message}{advice} [{kind}]")
}

/// A count of states, which may be far past what is worth reading digit by digit.
fn amount(count: Option<u128>) -> String {
    match count {
        None => String::new(),
        Some(count @ ..1_000_000_000_000) => grouped(count),
        Some(count) => format!("{:.1e}", count as f64),
    }
}

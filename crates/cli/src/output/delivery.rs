//! The end of `run` and `replay`: the files, the report and the exit code.

use clap::Args;
use selfstab_runtime::Verdict;

use crate::numbers::counted;
use crate::output::files::{DrawPage, OutputArgs};
use crate::output::report::{Report, json, text};
use crate::process::console;
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{About, Requirement};

/// A `recurrent for` line has a condition for each node, and so can give very many notes.
const MAX_NOTES: usize = 10;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct ReportArgs {
    /// Print the report as JSON, with nothing cut short
    #[arg(long)]
    json: bool,

    /// Leave nothing out of the text report
    #[arg(long)]
    full: bool,

    /// Add every node's register to the report
    #[arg(long)]
    registers: bool,

    /// Exit with code 4 unless the network has this property
    #[arg(long, value_enum, value_name = "PROPERTY")]
    require: Option<Requirement>,

    #[command(flatten)]
    pub outputs: OutputArgs,
}

impl ReportArgs {
    pub(crate) fn validate(&self, About { name, decides, .. }: About) -> Result<()> {
        let cause = match self.require {
            Some(_) if decides.is_empty() => format!("needs answers, and {name} gives none"),
            Some(wanted) if !decides.contains(&wanted) => {
                format!("{}: {name} does not decide that; dfs does", wanted.name())
            }
            _ => return Ok(()),
        };
        Err(Failure::usage(format!("--require {cause}")))
    }

    /// Writes the files and prints the report. If one part fails, the others are still done.
    pub(crate) fn deliver(&self, report: &Report, page: DrawPage) -> Result {
        let (files, findings) = (self.outputs.write(report, page), report.findings.as_deref());
        let all_registers = self.registers || (self.full && !self.json);
        let room = findings.filter(|_| all_registers).map_or(Ok(()), |found| found.check_size());
        let with_registers = all_registers && room.is_ok();
        // Under --full alone, the report itself says that it has left registers out.
        let room = if self.registers { room } else { Ok(()) };
        let judgement = self.require.and_then(|wanted| findings?.judge(wanted));
        console::print(|out| match self.json {
            true => json::write(out, report, judgement.as_ref(), with_registers),
            false => text::write(out, report, judgement.as_ref(), with_registers, self.full),
        })?;
        self.note_unseen_conditions(report.unseen_conditions);
        let verdict = report.verdict;
        let (exit, complaint) = match judgement {
            _ if *verdict != Verdict::Verified => (verdict.into(), report.message.clone()),
            Some(judgement) if !judgement.holds => (Exit::Unmet, judgement.to_string()),
            _ => return files.and(room).map(|()| Exit::Success),
        };
        // The verdict decides the exit code, and any other failure is printed too.
        [files, room]
            .into_iter()
            .filter_map(Result::err)
            .for_each(|lesser| console::error(lesser.message));
        Err(Failure { exit, message: complaint })
    }

    fn note_unseen_conditions(&self, conditions: &[String]) {
        let shown = if self.full { conditions.len() } else { conditions.len().min(MAX_NOTES) };
        for condition in &conditions[..shown] {
            console::note(format!("never held during the window: {condition}"));
        }
        if shown < conditions.len() {
            let more = counted(conditions.len() - shown, "more condition");
            console::note(format!("{more} never held; --full or --json lists them"));
        }
        if shown > 0 {
            console::note("try a longer --window; `check` decides whether a condition recurs");
        }
    }
}

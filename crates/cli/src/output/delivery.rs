//! The end of `run` and `replay`: the files, the report and the exit code.

use clap::Args;
use selfstab_runtime::Verdict;

use crate::output::files::{DrawPage, OutputArgs};
use crate::output::report::{Report, json, text};
use crate::process::console;
use crate::process::exit::{Exit, Failure, Result};
use crate::protocols::subject::{About, Requirement};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct ReportArgs {
    /// Print the report as JSON, with every list whole
    #[arg(long)]
    json: bool,

    /// Print every list of the text report whole
    #[arg(long)]
    full: bool,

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
    pub(crate) fn validate(&self, About { name, answers, .. }: About) -> Result<()> {
        if self.require.is_some() && !answers {
            return Err(Failure::usage(format!("--require needs answers, and {name} gives none")));
        }
        Ok(())
    }

    /// Writes the files and prints the report. If one part fails, the others are still done.
    pub(crate) fn deliver(&self, report: &Report, page: DrawPage) -> Result {
        let (files, findings) = (self.outputs.write(report, page), report.findings.as_deref());
        let room = findings.filter(|_| self.registers).map_or(Ok(()), |found| found.check_size());
        let with_registers = self.registers && room.is_ok();
        let judgement = self.require.and_then(|wanted| findings?.judge(wanted));
        console::print(|out| match self.json {
            true => json::write(out, report, judgement.as_ref(), with_registers),
            false => text::write(out, report, judgement.as_ref(), with_registers, self.full),
        })?;
        let verdict = report.verdict;
        let (exit, complaint) = match judgement {
            _ if *verdict != Verdict::Verified => (verdict.into(), report.message.clone()),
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

//! `--html`: the run's recording, replayed into a page.

use std::path::Path;

use selfstab_protocol::Connectivity;
use selfstab_protocol::internal::Order;
use selfstab_runtime::{Event, Replay, Verdict};
use selfstab_view::page::{self, Fields, Page, Register};

use super::pictures;
use crate::console;
use crate::exit::{Exit, Failure, Result};
use crate::report::Report;

pub(super) fn write<P: Connectivity>(path: &Path, report: &Report<P>) -> Result<()> {
    let recording = report.recording.expect("a run with --html is recorded");
    let mut page = Page::new(recording.network(), recording.start_registers())?;
    let replayed = Replay::new(recording).observe(|event| add(&mut page, event)).execute();
    let replayed = replayed.map_err(|cause| Failure {
        exit: Exit::Wrong,
        ..Failure::file(path, format!("the run cannot be replayed: {cause}"))
    })?;

    // A recording that filled up lacks the end of the run, which the run itself still knows.
    if replayed.verdict == Verdict::Incomplete && report.outcome.verdict != Verdict::Incomplete {
        console::note(format!(
            "{} skips to the end of the run, as the recording filled up; see --record-cap",
            path.display()
        ));
        let end = &report.outcome.configuration;
        let registers: Vec<_> = end.network().nodes().map(|v| end.register(v).clone()).collect();
        page.push(page::Event::Skip(&registers, end.down()));
        report.answers.iter().for_each(|answers| page.push(page::Event::Stable(answers)));
    }
    pictures::write(path, report, |picture| {
        page.html(picture, fields::<P>(), spell::<P>).map_err(|cause| Failure::file(path, cause))
    })
}

fn add<P: Connectivity>(page: &mut Page<P::Register>, event: Event<P>) {
    match event {
        Event::Move(node, register) => page.push(page::Event::Move(node, register)),
        Event::Fault(fault) => page.push(page::Event::Fault(&fault.to_string())),
        Event::Corruption(node, register) => page.push(page::Event::Corruption(node, register)),
        Event::Flip(link) => page.push(page::Event::Flip(link)),
        Event::Stable(stable) => page.push(page::Event::Stable(&stable.answers())),
        _ => {}
    }
}

fn fields<P: Connectivity>() -> Fields {
    match P::ORDER {
        _ if !P::ANSWERS => Fields::Path,
        Order::Lexicographic => Fields::PathCountBcc,
        Order::ShortestFirst => Fields::PathExitBcc,
    }
}

fn spell<P: Connectivity>(register: &P::Register) -> Register {
    let mut spelled = Register::new(P::path(register).ports());
    spelled.summary = P::summary(register).unwrap_or_default();
    spelled.bcc = P::bcc(register).and_then(|bcc| bcc.ports());
    spelled
}

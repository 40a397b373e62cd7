//! From a subject to a [`DynSubject`]. This is where each command is compiled for a protocol.

use std::rc::Rc;
use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_protocol::internal::Enumerable;
use selfstab_runtime::{RecordingFile, Settings};

use crate::commands::{DynSubject, check, replay, run, stress, sweep, worst};
use crate::process::exit::{Failure, Result};
use crate::protocols::subject::{self, About, Kind, Subject};

struct Erased<S> {
    subject: S,
    /// `check` needs a list of the states, which not every protocol has.
    check: fn(&S, &check::CheckArgs) -> Result,
}

/// Every command, for a protocol that lists its states.
pub(super) fn with_check<S: Subject<Program: Enumerable> + 'static>(
    subject: S,
) -> Rc<dyn DynSubject> {
    Rc::new(Erased { subject, check: check::command })
}

/// Every command but `check`.
pub(super) fn without_check<S: Subject + 'static>(subject: S) -> Rc<dyn DynSubject> {
    Rc::new(Erased { subject, check: |subject, _| Err(no_check(subject.about())) })
}

fn no_check(About { name, kind, .. }: About) -> Failure {
    if kind != Kind::BuiltIn {
        return check::unlisted(name);
    }
    Failure::usage(format!("{name} has too many states to check; `stress` and `worst` test it"))
}

impl<S: Subject> DynSubject for Erased<S> {
    fn about(&self) -> About<'_> {
        self.subject.about()
    }

    fn run(&self, args: &run::RunArgs) -> Result {
        run::command(&self.subject, args)
    }

    fn replay(&self, args: &replay::ReplayArgs, file: RecordingFile) -> Result {
        replay::command(&self.subject, args, &replay::parse(args, file)?)
    }

    fn check(&self, args: &check::CheckArgs) -> Result {
        (self.check)(&self.subject, args)
    }

    fn worst(&self, args: &worst::WorstArgs) -> Result {
        worst::command(&self.subject, args)
    }

    fn stress(&self, args: &stress::StressArgs) -> Result {
        stress::command(&self.subject, args)
    }

    fn admit(&self, network: &Arc<Network>) -> Result<Vec<String>> {
        let clean = subject::bind(&self.subject, network.clone(), &Settings::default())?;
        Ok(self.subject.notes(&clean))
    }

    fn sample(&self, request: &sweep::SampleRequest) -> Result<sweep::Sample> {
        sweep::sample(&self.subject, request)
    }
}

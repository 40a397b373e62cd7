//! One module for each command.

pub(crate) mod analyze;
pub(crate) mod check;
pub(crate) mod replay;
pub(crate) mod run;
pub(crate) mod stress;
pub(crate) mod sweep;
pub(crate) mod worst;

use std::sync::Arc;

use selfstab_graph::Network;
use selfstab_runtime::RecordingFile;

use crate::process::exit::Result;
use crate::protocols::subject::About;

/// A [`Subject`](crate::protocols::subject::Subject) with its types erased, so that a flag can
/// choose one. It has a method for each piece of work that needs those types.
pub(crate) trait DynSubject: Sync {
    fn about(&self) -> About<'_>;

    fn run(&self, args: &run::RunArgs) -> Result;

    fn replay(&self, args: &replay::ReplayArgs, file: RecordingFile) -> Result;

    fn check(&self, args: &check::CheckArgs) -> Result;

    fn worst(&self, args: &worst::WorstArgs) -> Result;

    fn stress(&self, args: &stress::StressArgs) -> Result;

    /// The protocol's notes on `network`, or its refusal.
    fn admit(&self, network: &Arc<Network>) -> Result<Vec<String>>;

    /// One run of a sweep.
    fn sample(&self, request: &sweep::SampleRequest) -> Result<sweep::Sample>;
}

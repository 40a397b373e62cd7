//! Why a run could not start.

use std::io;
use std::path::PathBuf;

/// The most processors that the `threads` engine takes, and the most workers in a pool.
pub(crate) const MAX_THREADS: usize = 8192;

/// A run that could not start. One that starts and goes wrong has a [`Verdict`](crate::Verdict).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error("the network has no nodes")]
    EmptyNetwork,
    #[error("the root, node number {0}, is not in the network")]
    NoSuchRoot(u32),
    #[error("the bound {bound} is less than {least}, the size of the largest connected component")]
    BoundTooSmall { bound: u32, least: u32 },
    #[error("{given} start registers were given for {nodes} nodes")]
    StartSize { given: usize, nodes: usize },
    #[error("fault {fault:?}: {cause}")]
    BadFault { fault: String, cause: String },
    #[error("unknown {what} {given:?}; the choices are {known}")]
    UnknownChoice { what: &'static str, given: String, known: String },
    #[error("{0} processors are past the limit of {MAX_THREADS} processors on the threads engine")]
    TooManyThreads(usize),
    #[error("a pool takes from 1 to {MAX_THREADS} workers, not {0}")]
    BadWorkers(usize),
    #[error("the OS refused a thread after {started} had started ({cause})")]
    ThreadRefused { started: usize, cause: io::Error },
    #[error("the OS refused a thread after {started} workers had started ({cause})")]
    WorkerRefused { started: usize, cause: io::Error },
    #[error("the OS refused a thread for the campaign ({0})")]
    CampaignRefused(io::Error),
    #[error("shard {0:?}: write I/N, where N is at least 1 and I at most N, as in 2/8")]
    BadShard(String),
    #[error("failures cannot be saved in {0:?}, which is not a folder")]
    NotAFolder(PathBuf),
    #[error(transparent)]
    Observer(io::Error),
    #[error("{0}")]
    Refused(String),
}

//! Shows the monitor's samples to someone who is watching the run.

use std::time::{Duration, Instant};

use selfstab_protocol::internal::Program;

use crate::base::live::LiveControl;
use crate::model::configuration::Configuration;

const SAMPLE_EVERY: Duration = Duration::from_millis(30);

/// What the monitor is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MonitorPhase {
    /// It samples the registers, and waits for one in which nobody can move.
    Sampling,
    /// A sample looked legitimate, and it waits for every processor to finish a fresh loop.
    Confirming,
    /// The protocol is not silent, and the last `moves` left it legitimate.
    Window {
        /// The moves since the window opened.
        moves: u64,
        /// How many it needs at least.
        length: u64,
    },
    /// It is injecting a fault.
    Injecting,
    /// It has found the network stable.
    Legitimate,
}

/// What the monitor sees at one time.
pub struct Sample<'a, P: Program> {
    /// The registers, read one after another.
    pub configuration: &'a Configuration<P>,
    /// What the monitor is doing.
    pub phase: MonitorPhase,
    /// The moves of the whole run.
    pub moves: u64,
    /// How many faults have struck, those of the settings first.
    pub struck: usize,
}

pub(crate) type OnSample<'a, P> = Box<dyn FnMut(Sample<P>) + Send + 'a>;

pub(crate) struct LiveObserver<'a, P: Program> {
    pub control: &'a LiveControl,
    pub on_sample: OnSample<'a, P>,
    pub phase: MonitorPhase,
    /// The time limit, which starts only when the person has finished.
    pub timeout: Option<Duration>,
    /// Whether a fault of the settings is still to come.
    pub faults_remain: bool,
    last_sample: Option<Instant>,
}

impl<'a, P: Program> LiveObserver<'a, P> {
    pub(crate) fn new(
        control: &'a LiveControl,
        on_sample: OnSample<'a, P>,
        timeout: Option<Duration>,
    ) -> Self {
        let phase = MonitorPhase::Sampling;
        Self { control, on_sample, phase, timeout, faults_remain: false, last_sample: None }
    }

    /// Whether it is time for another sample. If so, the caller must show one.
    pub(crate) fn is_due(&mut self) -> bool {
        let due = self.last_sample.is_none_or(|then| then.elapsed() >= SAMPLE_EVERY);
        if due {
            self.last_sample = Some(Instant::now());
        }
        due
    }

    /// Whether a network that is stable should be left running.
    pub(crate) fn is_idle(&self) -> bool {
        !self.faults_remain && self.control.is_idle()
    }
}

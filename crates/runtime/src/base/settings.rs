//! The choices that shape a run.

use std::time::Duration;

use selfstab_graph::NodeId;
use selfstab_protocol::Model;
use serde::{Deserialize, Serialize};

use crate::base::error::Error;
use crate::base::fault::Fault;

/// An enum whose variants have the names that the command line and stored files use. Those after
/// a semicolon are left out of `ALL`.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident, $what:literal: $($(#[$each:meta])* $variant:ident = $text:literal,)*
     $(; $($(#[$more:meta])* $extra:ident = $extra_text:literal,)*)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$each])* #[serde(rename = $text)] $variant,)*
            $($($(#[$more])* #[serde(rename = $extra_text)] $extra,)*)?
        }

        impl $name {
            /// Every variant that suits any protocol.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name on the command line and in reports.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                    $($(Self::$extra => $extra_text,)*)?
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                let known = [$(Self::$variant,)* $($(Self::$extra,)*)?];
                known.into_iter().find(|choice| choice.name() == text).ok_or_else(|| {
                    Error::UnknownChoice { what: $what, given: text.into(), known: known.map(Self::name).join(", ") }
                })
            }
        }
    };
}

choice! {
    /// What a processor's thread does between two loops.
    Wait, "wait mode":
    /// Sleeps until a neighbour moves, and then yields a few times if there is no hurry.
    #[default]
    Backoff = "backoff",
    /// Never yields or sleeps.
    Spin = "spin",
    /// Gives up the core after each loop.
    Yield = "yield",
    /// Sleeps until a neighbour moves.
    Park = "park",
}

impl Wait {
    pub(crate) fn sleeps(self) -> bool {
        matches!(self, Self::Backoff | Self::Park)
    }
}

choice! {
    /// Who takes the simulator's next step. Every daemon is fair, or is so with probability 1.
    Daemon, "daemon":
    /// Each processor, one after another.
    RoundRobin = "round-robin",
    /// Any processor, each as likely as another.
    #[default]
    Random = "random",
    /// Each processor once in a round, and each round in a new order.
    Shuffle = "shuffle",
    /// At random, with speeds up to a thousand times apart.
    Skewed = "skewed",
    /// At random, but holds processors between a read and the write that depends on it.
    Stall = "stall",
    /// Puts off right values, and hurries the neighbours that can read wrong ones.
    Adversary = "adversary",
    ;
    /// Composite: one enabled processor, drawn at random, runs its whole loop.
    Central = "central",
    /// Composite: a random set of enabled processors do, all on the same configuration.
    Distributed = "distributed",
    /// Composite: all enabled processors do, in the same way.
    Synchronous = "synchronous",
}

impl Daemon {
    /// The daemons under which a whole loop is one atomic step. They are not among [`Self::ALL`].
    pub const COMPOSITE: &[Self] = &[Self::Central, Self::Distributed, Self::Synchronous];

    /// Whether it is one of [`Self::COMPOSITE`].
    pub fn is_composite(self) -> bool {
        self.model().is_composite()
    }

    /// The model in which it schedules.
    pub const fn model(self) -> Model {
        match self {
            Self::Central => Model::Central,
            Self::Distributed => Model::Distributed,
            Self::Synchronous => Model::Synchronous,
            _ => Model::ReadWrite,
        }
    }

    /// The one daemon of a composite model. `read-write` has several.
    pub fn of(model: Model) -> Option<Self> {
        Self::COMPOSITE.iter().copied().find(|daemon| daemon.model() == model)
    }
}

choice! {
    /// What a register is made of.
    RegisterKind, "register":
    /// An `ArcSwap`. Reads never wait; a write's cost grows with the number of threads.
    #[default]
    ArcSwap = "arc-swap",
    /// A `parking_lot` mutex, held for one read or write.
    Lock = "lock",
}

choice! {
    /// The state in which the processors start.
    Start, "start":
    /// Arbitrary registers, locals and program counters.
    #[default]
    Random = "random",
    /// Default registers, and everyone at the top of the loop.
    Clean = "clean",
}

/// What runs the processors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Engine {
    /// An OS thread for each processor, up to 8,192.
    Threads(Wait),
    /// This many worker threads, which run a processor when what it reads may have changed.
    Pool(usize),
    /// The calling thread alone. The same seed gives the same run.
    Sim(Daemon),
}

impl Engine {
    /// `threads`, `pool` or `sim`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Threads(_) => "threads",
            Self::Pool(_) => "pool",
            Self::Sim(_) => "sim",
        }
    }

    /// The model that the engine itself names, if it does.
    pub(crate) fn model(self) -> Option<Model> {
        match self {
            Self::Sim(daemon) if daemon.is_composite() => Some(daemon.model()),
            _ => None,
        }
    }
}

/// How to run a protocol. Take the default and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// By default a thread for each processor, with [`Wait::Backoff`].
    pub engine: Engine,
    /// What one step is. By default, the model that the simulator's composite daemon or a rules
    /// file's `model` line names, and otherwise `read-write`. The pool has only `read-write`.
    pub model: Option<Model>,
    /// The simulator ignores it.
    pub register: RegisterKind,
    /// By default [`Start::Random`].
    pub start: Start,
    /// Decides the start, the faults and the daemon's picks, but not the OS scheduler's.
    pub seed: u64,
    /// The root of its connected component. Every other root is its component's first node.
    pub root: Option<NodeId>,
    /// N for every processor. By default, and at least, the size of its connected component.
    pub bound: Option<u32>,
    /// Applied in order, each once the network has stabilized.
    pub faults: Vec<Fault>,
    /// Applied in order soon after the start, without waiting for the network to stabilize.
    pub early_faults: Vec<Fault>,
    /// The longest wait for each stabilization, the first with the drawing of its start: by
    /// default ten minutes.
    pub timeout: Option<Duration>,
    /// After the last stabilization, keep every processor looping for this long, and for three
    /// loops at least, and fail on any move. If the protocol is not silent, the last window lasts
    /// this long too.
    pub hold: Option<Duration>,
    /// Add random yields and short stalls between the steps of real threads.
    pub jitter: bool,
    /// Record the run, in logs of at most this many bytes in all.
    pub record: Option<usize>,
    /// For a protocol that is not silent, the least number of moves for which it must stay
    /// legitimate: by default 20 for each node, and 200 at least. The window also lasts until every
    /// processor has run a whole loop inside it.
    pub window: Option<u64>,
    /// Turn off the periodic wake-up of sleeping processors, so that a lost wake-up is a
    /// [failure](crate::Verdict::LostWakeUp) and not a delay. Campaigns set it.
    pub strict_wake_ups: bool,
}

impl Settings {
    /// Decides the model, given the one that the protocol declares, and fits the engine to it.
    pub(crate) fn choose_model(&mut self, declared: Option<Model>) -> Result<Model, Error> {
        let model = self.model.or(self.engine.model()).or(declared).unwrap_or(Model::ReadWrite);
        match (self.engine, Daemon::of(model)) {
            (Engine::Sim(daemon), _) if daemon.is_composite() && daemon.model() != model => {
                let cause = format!("the {daemon} daemon does not run the {model} model");
                return Err(Error::Refused(cause));
            }
            (Engine::Sim(_), Some(daemon)) => self.engine = Engine::Sim(daemon),
            (Engine::Pool(_), Some(_)) => {
                let cause = format!("the pool does not run the {model} model; threads and sim do");
                return Err(Error::Refused(cause));
            }
            _ => {}
        }
        Ok(*self.model.insert(model))
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::Threads(Wait::default()),
            model: None,
            register: RegisterKind::default(),
            start: Start::default(),
            seed: 0,
            root: None,
            bound: None,
            faults: Vec::new(),
            early_faults: Vec::new(),
            timeout: Some(Duration::from_secs(600)),
            hold: None,
            jitter: false,
            record: None,
            window: None,
            strict_wake_ups: false,
        }
    }
}

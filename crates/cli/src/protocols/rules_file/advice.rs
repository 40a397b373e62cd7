//! What to tell someone whose rules may not stabilize where they run.

use selfstab_graph::Network;
use selfstab_rules::{Classic, Rules};
use selfstab_runtime::{Daemon, Engine, Recovery, Settings, Start};

use crate::protocols::subject::Costs;

/// What is known of the model that a protocol was designed for.
pub(super) struct Design {
    /// Only the catalogue says. `None` also for read/write atomicity, which covers every model.
    daemon: Option<Daemon>,
}

impl Design {
    pub(super) fn of(rules: &Rules) -> Self {
        let classic = Classic::named(rules.name()).filter(|classic| classic.text == rules.text());
        Self { daemon: classic.and_then(|classic| classic.model.parse().ok()) }
    }

    /// Its own daemon, if this run's is one that it need not stabilize under.
    fn missed(&self, settings: &Settings) -> Option<Daemon> {
        self.daemon.filter(|&own| match settings.engine {
            Engine::Sim(daemon) if own == Daemon::Distributed => !daemon.is_composite(),
            engine => engine != Engine::Sim(own),
        })
    }
}

fn elsewhere(own: Daemon) -> String {
    format!(
        "this protocol was designed for the {own} daemon, and need not stabilize without it; \
         try --engine sim --daemon {own}"
    )
}

impl Costs for Design {
    fn start(&self, _: &Network, _: &Settings) -> Start {
        Start::Random
    }

    /// Chance mostly stands in for the other daemons, but it never keeps processors in step.
    fn warnings(&self, _: &Network, settings: &Settings) -> Vec<String> {
        Vec::from_iter(
            self.missed(settings).filter(|&own| own == Daemon::Synchronous).map(elsewhere),
        )
    }

    fn advice(&self, settings: &Settings, _: &[Recovery]) -> Vec<String> {
        let general = "--timeout allows more time; `check` on a small network says whether the \
                       protocol stabilizes at all";
        self.missed(settings).map(elsewhere).into_iter().chain([general.into()]).collect()
    }
}

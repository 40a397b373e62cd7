//! Injects a fault into a running network.

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::internal::Program;
use selfstab_protocol::{Chaos, Model};
use tracing::info;

use super::fault_plan::{PlannedFault, Target};
use super::live_observer::MonitorPhase;
use super::monitor::Monitor;
use crate::base::seed::{Stream, derive};
use crate::base::verdict::Verdict;
use crate::machine::journal::JournalEntry;
use crate::machine::log::LinkFlip;
use crate::machine::mailbox::Corruption;

pub(crate) struct FaultInjector {
    pub seed: u64,
    pub model: Model,
    /// Every change of a link so far.
    pub flips: Vec<LinkFlip>,
}

impl FaultInjector {
    pub(crate) fn inject<P: Program>(
        &mut self,
        monitor: &mut Monitor<P>,
        PlannedFault { fault, number, target }: &PlannedFault,
    ) -> Result<(), Verdict> {
        info!("fault {:?} strikes", fault.to_string());
        monitor.watchdog.faults += 1;
        monitor.enter(MonitorPhase::Injecting);
        match target {
            Target::Victims(victims) => self.corrupt(monitor, victims, *number)?,
            Target::Links(links) => {
                self.flip(monitor, links, *number);
                monitor.scheduler.wake(&target.nodes(&monitor.shared.topology().network));
            }
        }
        Ok(())
    }

    /// Takes each live link of `links` down, and brings each other up, as one step.
    fn flip<P: Program>(&mut self, monitor: &mut Monitor<P>, links: &[LinkId], fault: u32) {
        let (shared, now) = (monitor.shared, monitor.shared.now());
        monitor.scheduler.between_steps(links, now, &mut |timestamp| {
            let mut journal = shared.lock_journal();
            let at = journal.as_ref().map_or(timestamp, |journal| journal.position());
            for &link in links {
                shared.flip(link);
                journal.iter_mut().for_each(|journal| journal.push(JournalEntry::Flip(link)));
                self.flips.push(LinkFlip { link: link.0, fault, at });
            }
            shared.end_step(journal, now, 0);
        });
    }

    /// No victim moves until all are corrupted. A fault that is repaired unseen would test nothing,
    /// so under read/write atomicity they also wait until their neighbours have read the damage.
    fn corrupt<P: Program>(
        &self,
        monitor: &mut Monitor<P>,
        victims: &[NodeId],
        fault: u32,
    ) -> Result<(), Verdict> {
        let (shared, topology) = (monitor.shared, monitor.shared.topology());
        let mut chaos = Chaos::new(derive(self.seed, Stream::Corruption, fault.into()));
        for &victim in victims {
            let near = shared.registers.peek(victim, |register| register.value.clone());
            let (register, locals) =
                P::corrupt(&shared.program.code, &near, &shared.program.site(victim), &mut chaos);
            shared.mailbox(victim).send(Corruption { fault, register, locals });
        }
        monitor.scheduler.wake(victims);
        for &victim in victims {
            monitor.await_processor(victim, |_| !shared.mailbox(victim).has_mail())?;
        }

        let epoch = shared.next_epoch();
        let neighbours = victims.iter().flat_map(|&victim| topology.network.neighbours(victim));
        let neighbours: Vec<_> =
            neighbours.copied().filter(|far| victims.binary_search(far).is_err()).collect();
        monitor.scheduler.wake(&neighbours);
        if !self.model.is_composite() {
            for far in neighbours.into_iter().filter(|&far| !topology.site(far).is_root()) {
                monitor.await_processor(far, |_| shared.mailbox(far).has_confirmed(epoch))?;
            }
        }

        victims.iter().for_each(|&victim| shared.mailbox(victim).release());
        monitor.scheduler.wake(victims);
        Ok(())
    }
}

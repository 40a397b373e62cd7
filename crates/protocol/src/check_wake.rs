//! Tests a protocol's account of whom a move concerns against what its steps really read.

use crate::dice::Dice;
use crate::stepper::{Place, Stepper};
use crate::{Chaos, Flow, Port, Protocol, Site};

const NETWORKS: u64 = 400;
const MAX_NODES: u32 = 7;
/// Each network starts clean, and then takes this many faults.
const FAULTS: u32 = 6;
/// After a fault, a protocol that is not silent runs for this many steps.
const MAX_STEPS: u32 = 2000;

/// Tests [`Protocol::wake`] and [`Protocol::IDEMPOTENT`] against [`Protocol::step`]. Call it from
/// a test of any protocol that sets either: a mistake there changes no answer, and only stalls runs.
///
/// It interleaves the steps of 400 connected multigraphs of 2 to 7 nodes, from clean and corrupt
/// states, and lets processors sleep as the engines do. The error describes a processor that was
/// left asleep with a move to make. The runs are the same at every call, and passing is no proof.
///
/// ```
/// use selfstab_protocol::{Dfs, check_wake};
///
/// assert_eq!(check_wake::<Dfs>(), Ok(()));
/// ```
pub fn check_wake<P: Protocol>() -> Result<(), String> {
    for seed in 0..NETWORKS {
        let mut system = System::<P>::new(Chaos::new(seed));
        system.settle()?;
        for _ in 0..FAULTS {
            system.corrupt();
            system.settle()?;
        }
    }
    Ok(())
}

/// A call of `wake` that woke nobody: its `before`, `after`, `port` and `reader`.
type Refusal<R> = (R, R, Port, R);

#[derive(Default)]
struct Processor<R, L> {
    neighbours: Vec<usize>,
    back_ports: Vec<u32>,
    register: R,
    locals: L,
    mid_loop: bool,
    /// It owes a loop from the top.
    woken: bool,
    /// The register before this loop's first move. The neighbours hear of it at the loop's end.
    before: Option<R>,
    /// Since its last loop began.
    refusals: Vec<Refusal<R>>,
}

impl<R, L> Processor<R, L> {
    fn is_awake(&self) -> bool {
        self.mid_loop || self.woken
    }
}

struct System<P: Protocol> {
    processors: Vec<Processor<P::Register, P::Locals>>,
    stepper: Stepper<'static, P>,
    chaos: Chaos,
}

impl Dice for Chaos {
    fn roll(&mut self, sides: u32) -> u32 {
        self.up_to(sides - 1)
    }
}

impl<P: Protocol> System<P> {
    /// A random tree and some further links, with node 0 as the root.
    fn new(mut chaos: Chaos) -> Self {
        let nodes = 2 + chaos.up_to(MAX_NODES - 2);
        let mut links = Vec::new();
        for index in 1..nodes + chaos.up_to(nodes) {
            let node = if index < nodes { index } else { 1 + chaos.up_to(nodes - 2) };
            let link = [node as usize, chaos.up_to(node - 1) as usize];
            links.insert(chaos.up_to(index - 1) as usize, link);
        }
        let mut processors: Vec<_> =
            (0..nodes).map(|_| Processor { woken: true, ..Processor::default() }).collect();
        for ends in links {
            let ports = ends.map(|end| processors[end].neighbours.len() as u32);
            for (near, far) in [(0, 1), (1, 0)] {
                processors[ends[near]].neighbours.push(ends[far]);
                processors[ends[near]].back_ports.push(ports[far]);
            }
        }
        Self { processors, stepper: Stepper::new(&()), chaos }
    }

    /// Strikes about a third of the processors. A fault wakes its victim's neighbours.
    fn corrupt(&mut self) {
        for node in 0..self.processors.len() {
            if self.chaos.up_to(2) == 0 {
                let Place { site, own, .. } = place::<P>(&self.processors, node);
                let state = P::corrupt(own, &site, &mut self.chaos);
                let victim = &mut self.processors[node];
                (victim.register, victim.locals) = state;
                (victim.mid_loop, victim.woken, victim.before) = (true, true, None);
                for far in victim.neighbours.clone() {
                    self.processors[far].woken = true;
                }
            }
        }
    }

    /// Steps processors in short bursts, so that one is often overtaken in mid-loop.
    fn settle(&mut self) -> Result<(), String> {
        let mut node = 0;
        for _ in 0..MAX_STEPS {
            if !self.processors.iter().any(Processor::is_awake) {
                break;
            }
            let mut switch = self.chaos.up_to(3) == 0;
            while std::mem::take(&mut switch) || !self.processors[node].is_awake() {
                node = self.chaos.up_to(self.processors.len() as u32 - 1) as usize;
            }
            if self.step(node)? == Flow::EndLoop {
                self.announce(node);
                let mut concerned =
                    self.processors[node].neighbours.clone().into_iter().chain([node]);
                concerned.try_for_each(|node| self.may_sleep(node))?;
            }
        }
        Ok(())
    }

    fn step(&mut self, node: usize) -> Result<Flow, String> {
        let mut locals = std::mem::take(&mut self.processors[node].locals);
        let place = place::<P>(&self.processors, node);
        let effect = self.stepper.step(&place, &mut locals, &mut self.chaos)?;
        drop(place);
        let processor = &mut self.processors[node];
        if !processor.mid_loop {
            processor.woken = false;
            processor.refusals.clear();
        }
        (processor.locals, processor.mid_loop) = (locals, effect.flow == Flow::Continue);
        if let Some(register) = effect.register {
            processor.before.get_or_insert(std::mem::replace(&mut processor.register, register));
        }
        Ok(effect.flow)
    }

    fn announce(&mut self, node: usize) {
        let mover = &mut self.processors[node];
        let Some(before) = mover.before.take() else { return };
        mover.woken |= !P::IDEMPOTENT;
        let after = mover.register.clone();
        for (port, far) in (0..).map(Port).zip(mover.neighbours.clone()) {
            let Processor { register: reader, woken, refusals, .. } = &mut self.processors[far];
            match P::wake(&before, &after, port, reader) {
                Some(_) => *woken = true,
                None => refusals.push((before.clone(), after.clone(), port, reader.clone())),
            }
        }
    }

    /// Fails if `node` is asleep, has a move to make, and no neighbour has yet to announce one.
    fn may_sleep(&mut self, node: usize) -> Result<(), String> {
        let sleeper = &self.processors[node];
        let news_to_come = |&far: &usize| self.processors[far].before.is_some();
        if sleeper.is_awake() || sleeper.neighbours.iter().any(news_to_come) {
            return Ok(());
        }
        let place = place::<P>(&self.processors, node);
        let Some(next) = self.stepper.run_loop(&place, &mut self.chaos)?.register else {
            return Ok(());
        };
        let (name, own) = (P::NAME, &sleeper.register);
        let mut message =
            format!("{name}: a processor sleeps at {own:?}, yet would write {next:?}");
        if sleeper.refusals.is_empty() {
            message += "\nits last loop saw every move, so the protocol is not IDEMPOTENT";
        }
        for (before, after, port, reader) in &sleeper.refusals {
            message += &format!(
                "\nwake gave None for port {port:?}\n  before: {before:?}\n  after:  {after:?}\n  \
                 reader: {reader:?}"
            );
        }
        Err(message)
    }
}

fn place<'a, P: Protocol>(
    processors: &'a [Processor<P::Register, P::Locals>],
    node: usize,
) -> Place<'a, P::Register, impl Fn(Port) -> Option<&'a P::Register>> {
    let Processor { neighbours, back_ports, register, .. } = &processors[node];
    let site = Site::new(back_ports, node == 0, processors.len() as u32);
    Place {
        site: site.with_id(P::IDS.then_some(node as u32)),
        own: register,
        far: move |port: Port| Some(&processors[*neighbours.get(port.0 as usize)?].register),
    }
}

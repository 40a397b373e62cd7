//! The search for one serial order that explains all the logs.
//!
//! Three rules bind it: each log stays in order, a read comes after the write of the version that
//! it saw, and before the write of the next. A step that the rules allow never blocks another, so
//! taking any allowed step finds an order if there is one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use selfstab_graph::{LinkId, NodeId, printable};

use super::ReplayError;
use super::history::{Actor, History, Variable, reads};

/// Who takes each step, in turn. Among the writes that are allowed, the earliest stamp goes first,
/// which keeps the order close to real time and each fault after the moves before it.
pub(super) fn serial_order(history: &History) -> Result<Vec<Actor>, ReplayError> {
    let mut search = Search::new(history)?;
    let processors = history.network.nodes().map(Actor::Processor);
    let actors = processors.chain([Actor::Faults]);
    actors.clone().for_each(|actor| search.advance(actor));
    while let Some(Reverse((_, actor))) = search.allowed.pop() {
        search.write(actor);
    }
    match actors.clone().find(|&actor| search.obstacle(actor).is_some()) {
        Some(stuck) => Err(ReplayError::Cycle(search.cycle_from(stuck))),
        None => Ok(search.order),
    }
}

#[derive(Clone, Default)]
struct Versions {
    current: usize,
    /// For each version, the reads of it that are not yet in the order.
    unplaced: Vec<u32>,
}

struct Search<'a> {
    history: &'a History<'a>,
    /// The registers and then the links.
    variables: Vec<Versions>,
    /// For the processors and then the faults: the next step, and whether it is in `allowed`.
    cursors: Vec<(usize, bool)>,
    allowed: BinaryHeap<Reverse<(u64, Actor)>>,
    order: Vec<Actor>,
}

impl<'a> Search<'a> {
    fn new(history: &'a History<'a>) -> Result<Self, ReplayError> {
        let History { network, logs, flips } = history;
        let writes =
            logs.iter().map(|log| log.iter().filter_map(|entry| entry.writes_at()).count());
        let writes = writes.chain(network.links().map(|_| 0));
        let mut search = Self {
            history,
            variables: writes
                .map(|count| Versions { current: 0, unplaced: vec![0; count + 1] })
                .collect(),
            cursors: vec![(0, false); logs.len() + 1],
            allowed: BinaryHeap::new(),
            order: Vec::new(),
        };
        for flip in *flips {
            search.versions_mut(Variable::Link(LinkId(flip.link))).unplaced.push(0);
        }
        for (node, log) in network.nodes().zip(logs) {
            for (variable, version) in log.iter().flat_map(|&entry| reads(network, node, entry)) {
                match search.versions_mut(variable).unplaced.get_mut(version as usize) {
                    Some(unplaced) => *unplaced += 1,
                    None => {
                        let (reader, what) =
                            (search.who(Actor::Processor(node)), search.what(variable));
                        let message = format!(
                            "{reader} read version {version} of {what}, which was never written"
                        );
                        return Err(ReplayError::Mismatch(message));
                    }
                }
            }
        }
        Ok(search)
    }

    fn slot(&self, variable: Variable) -> usize {
        match variable {
            Variable::Register(node) => node.index(),
            Variable::Link(link) => self.history.logs.len() + link.index(),
        }
    }

    fn versions_mut(&mut self, variable: Variable) -> &mut Versions {
        let slot = self.slot(variable);
        &mut self.variables[slot]
    }

    fn current(&self, variable: Variable) -> u64 {
        self.variables[self.slot(variable)].current as u64
    }

    fn seat(&self, actor: Actor) -> usize {
        match actor {
            Actor::Processor(node) => node.index(),
            Actor::Faults => self.history.logs.len(),
        }
    }

    /// What `actor`'s next step writes and its stamp, if it is a write.
    fn next_write(&self, actor: Actor) -> Option<(Variable, u64)> {
        let (next, _) = self.cursors[self.seat(actor)];
        match actor {
            Actor::Processor(node) => Some((
                Variable::Register(node),
                self.history.logs[node.index()].get(next)?.writes_at()?,
            )),
            Actor::Faults => self
                .history
                .flips
                .get(next)
                .map(|flip| (Variable::Link(LinkId(flip.link)), flip.at)),
        }
    }

    fn readers(&self, variable: Variable) -> Vec<NodeId> {
        match variable {
            Variable::Register(node) => self.history.network.neighbours(node).to_vec(),
            Variable::Link(link) => self.history.network.ends(link).to_vec(),
        }
    }

    /// Places `actor`'s steps up to its next write, or to a read of a version still to come.
    fn advance(&mut self, actor: Actor) {
        let History { network, logs, .. } = self.history;
        if let Actor::Processor(node) = actor {
            while let Some(&entry) = logs[node.index()].get(self.cursors[node.index()].0) {
                let seen = reads(network, node, entry);
                let early =
                    seen.clone().any(|(variable, version)| version != self.current(variable));
                if early || entry.writes_at().is_some() {
                    break;
                }
                self.place(actor);
                for (variable, version) in seen {
                    self.versions_mut(variable).unplaced[version as usize] -= 1;
                    self.offer_write(variable.writer());
                }
            }
        }
        self.offer_write(actor);
    }

    fn place(&mut self, actor: Actor) {
        let seat = self.seat(actor);
        self.cursors[seat] = (self.cursors[seat].0 + 1, false);
        self.order.push(actor);
    }

    /// Allows `actor`'s next step if it is a write, and the version that it replaces has been read
    /// by all who saw it.
    fn offer_write(&mut self, actor: Actor) {
        let Some((variable, at)) = self.next_write(actor) else { return };
        let (versions, seat) = (&self.variables[self.slot(variable)], self.seat(actor));
        if versions.unplaced[versions.current] == 0
            && !std::mem::replace(&mut self.cursors[seat].1, true)
        {
            self.allowed.push(Reverse((at, actor)));
        }
    }

    fn write(&mut self, actor: Actor) {
        let (variable, _) = self.next_write(actor).expect("only writes are offered");
        self.versions_mut(variable).current += 1;
        self.place(actor);
        self.advance(actor);
        self.readers(variable)
            .into_iter()
            .for_each(|reader| self.advance(Actor::Processor(reader)));
    }

    /// Whom an actor that is stuck waits for, and why. `None` if it has finished.
    fn obstacle(&self, actor: Actor) -> Option<(Actor, String)> {
        let History { network, logs, .. } = self.history;
        let ahead = |node: NodeId| {
            let rest = &logs[node.index()][self.cursors[node.index()].0..];
            rest.iter().map(move |&entry| reads(network, node, entry))
        };
        let me = self.who(actor);
        if let Some((variable, _)) = self.next_write(actor) {
            let version = self.current(variable);
            let late =
                |&node: &NodeId| ahead(node).flatten().any(|seen| seen == (variable, version));
            let reader = Actor::Processor(self.readers(variable).into_iter().find(late)?);
            let (what, them) = (self.what(variable), self.who(reader));
            let why = format!(
                "{me} wrote version {} of {what} after {them} read version {version}",
                version + 1
            );
            return Some((reader, why));
        }
        let Actor::Processor(node) = actor else { return None };
        let (variable, version) =
            ahead(node).next()?.find(|&(variable, v)| v != self.current(variable))?;
        let (what, them) = (self.what(variable), self.who(variable.writer()));
        Some((
            variable.writer(),
            format!("{me} read version {version} of {what} after {them} wrote it"),
        ))
    }

    fn cycle_from(&self, mut actor: Actor) -> Vec<String> {
        let (mut lines, mut line_of) = (Vec::new(), vec![None; self.cursors.len()]);
        while line_of[self.seat(actor)].is_none() {
            line_of[self.seat(actor)] = Some(lines.len());
            let (next, why) = self.obstacle(actor).expect("whoever is waited for is stuck too");
            lines.push(why);
            actor = next;
        }
        lines.split_off(line_of[self.seat(actor)].unwrap_or(0))
    }

    fn name(&self, node: NodeId) -> String {
        printable(&self.history.network.name(node)).into_owned()
    }

    fn who(&self, actor: Actor) -> String {
        match actor {
            Actor::Processor(node) => format!("processor {}", self.name(node)),
            Actor::Faults => "a fault".into(),
        }
    }

    fn what(&self, variable: Variable) -> String {
        match variable {
            Variable::Register(node) => format!("register {}", self.name(node)),
            Variable::Link(link) => {
                let [a, b] = self.history.network.ends(link).map(|end| self.name(end));
                format!("link {a},{b}")
            }
        }
    }
}

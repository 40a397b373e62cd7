//! A replay as events that are the same for every protocol. Only this part of the page and of the
//! execution's figure is compiled once for each.

use std::any::Any;
use std::convert::Infallible;
use std::rc::Rc;

use selfstab_graph::{Answers, LinkId, NodeId};
use selfstab_protocol::Path;
use selfstab_protocol::internal::Firing;
use selfstab_runtime::internal::{Legitimacy, SearchGoal, Status, catch_panic};
use selfstab_runtime::{self as runtime, Configuration, Fault, Recording, Replay};
use selfstab_runtime::{ReplayError, Verdict};
use selfstab_view::page;

use crate::protocols::subject::{self, Fields, JudgedBy, Register, Subject};

/// A register of the protocol that is being played back.
pub(crate) type AnyRegister = Rc<dyn Any>;

pub(crate) enum Event<'a> {
    Move(NodeId, AnyRegister, Option<Firing>),
    Fault(&'a Fault),
    Corruption(NodeId, AnyRegister),
    Flip(LinkId),
    /// The execution will come back to the current state.
    Cycle,
    /// Whether this node is now enabled.
    Enabled(NodeId, bool),
    /// The start, a step or a fault's effect is complete. Whether the configuration is legitimate.
    Reached(Option<bool>),
    /// A protocol whose registers hold paths has stabilized on these answers.
    Stable(Answers),
}

pub(crate) type Observer<'a> = &'a mut dyn FnMut(Event);

pub(crate) trait Playback {
    fn start(&self) -> Vec<AnyRegister>;

    /// Replays the recording. Only if `judge` does it say who is enabled and what is legitimate.
    fn play(&self, judge: bool, observer: Observer) -> Result<Verdict, ReplayError>;

    /// The registers at the end of the run, which a capped recording does not reach.
    fn end(&self) -> Vec<AnyRegister>;

    fn fields(&self, node: NodeId, register: &AnyRegister) -> Fields<'_>;

    /// `Some` if the registers hold paths.
    fn path_fields(&self) -> Option<page::Fields>;

    /// Call only if the registers hold paths.
    fn paths(&self, register: &AnyRegister) -> page::Register<Path>;
}

pub(crate) struct Recorded<'a, S: Subject> {
    pub subject: &'a S,
    pub recording: &'a Recording<S::Program>,
    pub end: &'a Configuration<S::Program>,
}

impl<S: Subject> Recorded<'_, S> {
    fn erase(register: &Register<S>) -> AnyRegister {
        Rc::new(register.clone())
    }

    fn restore(register: &AnyRegister) -> &Register<S> {
        register.downcast_ref().expect("the register comes from this playback")
    }
}

impl<S: Subject> Playback for Recorded<'_, S> {
    fn start(&self) -> Vec<AnyRegister> {
        self.recording.start_registers().iter().map(Self::erase).collect()
    }

    fn play(&self, judge: bool, observer: Observer) -> Result<Verdict, ReplayError> {
        let (mut judge, mut firing) = (judge.then(|| Judge::new(self.subject)), None);
        let observe = |event: runtime::Event<S::Program>| {
            if let Some(judge) = &mut judge {
                judge.note(&event);
            }
            let event = match event {
                runtime::Event::Fired(_, fired) => return firing = Some(fired.clone()),
                runtime::Event::Move(node, new) => {
                    Event::Move(node, Self::erase(new), firing.take())
                }
                runtime::Event::Fault(fault) => Event::Fault(fault),
                runtime::Event::Corruption(node, new) => Event::Corruption(node, Self::erase(new)),
                runtime::Event::Flip(link) => Event::Flip(link),
                runtime::Event::Cycle => Event::Cycle,
                runtime::Event::Reached(now) => {
                    Event::Reached(judge.as_mut().and_then(|judge| judge.update(now, observer)))
                }
                runtime::Event::Stable(stable) => match self.subject.paths() {
                    Some(paths) => Event::Stable((paths.answers)(stable)),
                    None => return,
                },
                _ => return,
            };
            observer(event);
        };
        Ok(Replay::new(self.recording).observe(observe).execute()?.verdict)
    }

    fn end(&self) -> Vec<AnyRegister> {
        self.end.network().nodes().map(|node| Self::erase(self.end.register(node))).collect()
    }

    fn fields(&self, node: NodeId, register: &AnyRegister) -> Fields<'_> {
        self.subject.fields(self.end, node, Self::restore(register))
    }

    fn path_fields(&self) -> Option<page::Fields> {
        Some(self.subject.paths()?.fields)
    }

    fn paths(&self, register: &AnyRegister) -> page::Register<Path> {
        (self.subject.paths().expect("the registers hold paths").spell)(Self::restore(register))
    }
}

/// Judges each configuration of a replay, and looks only at the movers' neighbourhoods.
struct Judge<'a, S: Subject> {
    subject: &'a S,
    goal: SearchGoal<'a, S::Program>,
    /// `None` at the start and after a link has changed.
    legitimacy: Option<Legitimacy<S::Program>>,
    /// The nodes that were written since the last update.
    written: Vec<NodeId>,
}

impl<'a, S: Subject> Judge<'a, S> {
    fn new(subject: &'a S) -> Self {
        Self { subject, goal: subject::goal(subject), legitimacy: None, written: Vec::new() }
    }

    fn note(&mut self, event: &runtime::Event<S::Program>) {
        match *event {
            runtime::Event::Move(node, _) | runtime::Event::Corruption(node, _) => {
                self.written.push(node);
            }
            runtime::Event::Flip(_) => self.legitimacy = None,
            _ => {}
        }
    }

    /// Whether `now` is legitimate. `None` if nothing says, or if the protocol's code fails there.
    fn update(&mut self, now: &Configuration<S::Program>, observer: Observer) -> Option<bool> {
        let legitimacy = self.legitimacy.get_or_insert_with(|| Legitimacy::new(now));
        for node in self.written.drain(..) {
            legitimacy.moved(now, node);
        }
        let mut report = |node, enabled| {
            observer(Event::Enabled(node, enabled));
            Ok::<(), Infallible>(())
        };
        // After a panic in one processor's code, the next call goes on with the others.
        let mut panicked = false;
        while catch_panic(|| legitimacy.refresh(now, &mut report)).is_err() {
            panicked = true;
        }
        let about = self.subject.about();
        if panicked || about.judged_by == JudgedBy::Nothing {
            return None;
        }
        let status = legitimacy.status(now, about.silent, || self.goal.objection(now));
        Some(status.ok()? == Status::Legitimate)
    }
}

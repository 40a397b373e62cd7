//! Lists the daemon's choices in one configuration, each with its outcomes.

use std::ops::ControlFlow;

use crate::Model;
use crate::exhaustive::graph::Composite;
use crate::exhaustive::space::table::LocalView;

/// Where the draws can lead.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub to: u64,
    pub probability: f64,
}

pub(super) struct ChoiceLister<'a> {
    composite: Composite<'a>,
    /// Each enabled processor, as a set of one, with what it can do.
    enabled: Vec<(u32, &'a LocalView)>,
    /// A stack of lists. Each has the joint outcomes of one more processor than the list below it.
    outcomes: Vec<Outcome>,
}

impl<'a> ChoiceLister<'a> {
    pub(super) fn new(composite: Composite<'a>) -> Self {
        Self { composite, enabled: Vec::new(), outcomes: Vec::new() }
    }

    /// Gives `each` every choice in `state`: the set of processors that move, and the outcomes.
    pub(super) fn for_each(
        &mut self,
        state: u64,
        each: &mut impl FnMut(u32, &[Outcome]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let views = self.composite.moves.at(state).enumerate();
        let enabled = views.filter(|(_, view)| !view.choices.is_empty());
        self.enabled.clear();
        self.enabled.extend(enabled.map(|(node, view)| (1 << node, view)));
        self.outcomes.clear();
        self.outcomes.push(Outcome { to: state, probability: 1.0 });
        self.extend(0, 0, 0, each)
    }

    /// Decides for the enabled processors from `next` on. Of the earlier ones `movers` move, and
    /// their joint outcomes are the top of the stack, from `first` on.
    fn extend(
        &mut self,
        next: usize,
        movers: u32,
        first: usize,
        each: &mut impl FnMut(u32, &[Outcome]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (model, end) = (self.composite.model, self.outcomes.len());
        let is_complete = next == self.enabled.len() || (model == Model::Central && movers != 0);
        if is_complete {
            return match movers {
                0 => ControlFlow::Continue(()),
                _ => each(movers, &self.outcomes[first..]),
            };
        }
        let (processor, view) = self.enabled[next];
        for choice in &view.choices {
            for &(offset, probability) in choice {
                let copies = self.outcomes.len();
                self.outcomes.extend_from_within(first..end);
                for outcome in &mut self.outcomes[copies..] {
                    outcome.to = outcome.to.wrapping_add_signed(offset);
                    outcome.probability *= probability;
                }
            }
            self.extend(next + 1, movers | processor, end, each)?;
            self.outcomes.truncate(end);
        }
        match model {
            Model::Synchronous => ControlFlow::Continue(()),
            _ => self.extend(next + 1, movers, first, each),
        }
    }
}

/// How much [`ChoiceLister`] would list in one state.
pub(super) struct Fanout {
    /// The outcomes of all the choices together.
    pub transitions: f64,
    /// The most outcomes of one choice.
    pub outcomes: f64,
}

impl Fanout {
    pub(super) fn of(composite: Composite, state: u64) -> Self {
        let (model, mut fanout) = (composite.model, Self { transitions: 1.0, outcomes: 1.0 });
        for view in composite.moves.at(state).filter(|view| !view.choices.is_empty()) {
            let lengths = view.choices.iter().map(Vec::len);
            let (all, most) = (lengths.clone().sum::<usize>() as f64, lengths.max().unwrap_or(1));
            let Self { transitions, outcomes } = fanout;
            (fanout.transitions, fanout.outcomes) = match model {
                Model::Central => (transitions + all, outcomes.max(most as f64)),
                Model::Distributed => (transitions * (all + 1.0), outcomes * most as f64),
                _ => (transitions * all, outcomes * most as f64),
            };
        }
        fanout
    }
}

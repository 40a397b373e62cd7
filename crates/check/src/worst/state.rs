//! The registers during a trial: who is enabled among them, and whether they are legitimate.

use selfstab_protocol::internal::mix;
use selfstab_runtime::internal::Status;

use super::candidate::{Activation, ActivationDice};
use super::problem::Problem;
use super::processors::Processors;

/// Why a trial ends.
pub(super) enum Stop {
    Legitimate,
    /// Nobody is enabled, and this is what is wrong.
    Deadlock(String),
    /// The state is the one before the activation with this index, and the model allows the cycle.
    Cycle(usize),
    /// A loop from the top, on the last registers and with these rolls, meets an error.
    ErrorInLoop {
        node: u32,
        rolls: Vec<u32>,
        error: String,
    },
    /// The last step meets one, under `read-write`.
    ErrorInStep {
        node: u32,
        error: String,
    },
    /// The predicate or the caller's test meets one on the last registers.
    ErrorInPredicate(String),
    /// The execution has as many steps as it may.
    StepLimit,
    /// The time is up, or the search is interrupted.
    Abandoned,
}

/// Boxed, as nearly every call can stop a trial and few do.
pub(super) type Stoppable<T> = Result<T, Box<Stop>>;

/// How many seeds a look ahead tries for a processor that has a choice of rules.
pub(super) const LOOK_AHEAD_SEEDS: u16 = 3;

/// A move that has been computed and not yet made.
pub(super) struct PendingMove {
    pub activation: Activation,
    /// If there are any, another seed might give another register.
    pub rolls: Vec<u32>,
    /// The index of its new register among the pending ones.
    index: usize,
}

#[derive(Clone)]
pub(super) struct State<'a> {
    problem: &'a Problem<'a>,
    pub processors: Box<dyn Processors + 'a>,
    /// A fingerprint of each node with its register.
    pub fingerprints: Vec<u64>,
    /// For each node, a number of its own plus the fingerprints of all that it can read.
    views: Vec<u64>,
    /// The sum of all the fingerprints.
    pub fingerprint: u64,
    /// The processor that was last found enabled, which is likely to be so still.
    last_enabled: u32,
}

impl<'a> State<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, processors: Box<dyn Processors + 'a>) -> Self {
        let mut state = Self {
            problem,
            processors,
            fingerprints: vec![0; problem.nodes() as usize],
            views: (0..problem.nodes()).map(|node| mix(u64::MAX, node.into())).collect(),
            fingerprint: 0,
            last_enabled: 0,
        };
        (0..problem.nodes()).for_each(|node| state.note_write(node));
        state
    }

    /// Brings the fingerprints up to date with the register of `node`.
    pub(super) fn note_write(&mut self, node: u32) {
        let new = self.processors.fingerprint(node);
        let change =
            new.wrapping_sub(std::mem::replace(&mut self.fingerprints[node as usize], new));
        self.fingerprint = self.fingerprint.wrapping_add(change);
        for near in self.problem.neighbourhood(node) {
            self.views[near as usize] = self.views[near as usize].wrapping_add(change);
        }
    }

    fn try_move(&mut self, activation: Activation) -> Stoppable<Option<PendingMove>> {
        if self.problem.watchdog.must_stop() {
            return Err(Stop::Abandoned.into());
        }
        let (node, mut dice) = (activation.node, ActivationDice::new(activation.seed));
        let (result, rolls) = (self.processors.run_loop(node, &mut dice), dice.rolls);
        match result {
            Ok(index) => Ok(index.map(|index| PendingMove { activation, rolls, index })),
            Err(error) => Err(Stop::ErrorInLoop { node, rolls, error }.into()),
        }
    }

    /// The move of an enabled processor.
    pub(super) fn move_of(&mut self, activation: Activation) -> Stoppable<PendingMove> {
        // If the protocol rolls for whether to move, the seed that found it enabled will do.
        for seed in [activation.seed, 0] {
            if let Some(pending) = self.try_move(Activation { seed, ..activation })? {
                return Ok(pending);
            }
        }
        panic!("the protocol has a hidden input, or its register's hash leaves something out");
    }

    /// Makes all the pending moves, as one step.
    pub(super) fn commit(&mut self, moves: &[PendingMove]) {
        moves.iter().for_each(|pending| self.swap(pending));
        self.processors.drop_pending(0);
    }

    /// Shows `look` the state after the latest pending move, and then undoes and forgets the move.
    /// After an error the move stays made.
    pub(super) fn look_ahead<T>(
        &mut self,
        pending: &PendingMove,
        look: impl FnOnce(&mut Self) -> Stoppable<T>,
    ) -> Stoppable<T> {
        self.swap(pending);
        let seen = look(self)?;
        self.swap(pending);
        self.processors.drop_pending(pending.index);
        Ok(seen)
    }

    fn swap(&mut self, pending: &PendingMove) {
        self.processors.swap_pending(pending.activation.node, pending.index);
        self.note_write(pending.activation.node);
    }

    /// How many more would be enabled after an enabled processor's move, and whether another seed
    /// might give another answer.
    pub(super) fn gain(&mut self, activation: Activation) -> Stoppable<(i8, bool)> {
        let (problem, node) = (self.problem, activation.node);
        let views = problem.neighbourhood(node).map(|near| self.views[near as usize]);
        let key = mix(views.fold(0, u64::wrapping_add), node.into());
        if let Some(gain) = problem.cache.get(key) {
            return Ok((gain, false));
        }
        let (pending, before) = (self.move_of(activation)?, self.enabled_around(node)?);
        let after = self.look_ahead(&pending, |state| state.enabled_around(node))?;
        let (gain, rolled) = ((after - before).clamp(-127, 127) as i8, !pending.rolls.is_empty());
        if !rolled {
            problem.cache.insert(key, gain);
        }
        Ok((gain, rolled))
    }

    fn enabled_around(&mut self, node: u32) -> Stoppable<i32> {
        self.problem.neighbourhood(node).map(|near| self.is_enabled(near).map(i32::from)).sum()
    }

    #[inline]
    pub(super) fn is_enabled(&mut self, node: u32) -> Stoppable<bool> {
        self.cached(self.views[node as usize], |state| {
            let pending = state.try_move(Activation::new(node, 0))?;
            Ok(pending.map(|pending| state.processors.drop_pending(pending.index)).is_some())
        })
    }

    #[inline]
    fn cached(
        &mut self,
        key: u64,
        compute: impl FnOnce(&mut Self) -> Stoppable<bool>,
    ) -> Stoppable<bool> {
        if let Some(value) = self.problem.cache.get(key) {
            return Ok(value == 1);
        }
        compute(self).inspect(|&value| self.problem.cache.insert(key, value.into()))
    }

    /// Stops the trial if the configuration is legitimate, or a deadlock.
    pub(super) fn classify(&mut self) -> Stoppable<()> {
        let (silent, anyone_enabled) = (self.problem.silent, self.anyone_enabled()?);
        let status = Status::classify(silent, anyone_enabled, || {
            if silent {
                return self.objection();
            }
            // This is asked at every step, and nobody sees the reason.
            let holds = self.cached(self.fingerprint, |state| Ok(state.objection()?.is_none()))?;
            Ok((!holds).then(String::new))
        })?;
        match status {
            Status::Illegitimate => Ok(()),
            Status::Legitimate => Err(Stop::Legitimate.into()),
            Status::Deadlock(why) => Err(Stop::Deadlock(why).into()),
        }
    }

    fn anyone_enabled(&mut self) -> Stoppable<bool> {
        for node in (self.last_enabled..self.problem.nodes()).chain(0..self.last_enabled) {
            if self.is_enabled(node)? {
                self.last_enabled = node;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Why the protocol's predicate, or else the caller's test, rejects the configuration.
    fn objection(&mut self) -> Stoppable<Option<String>> {
        if self.problem.watchdog.must_stop() {
            return Err(Stop::Abandoned.into());
        }
        if self.problem.instance.has_predicate() {
            let mut enabled = Vec::with_capacity(self.views.len());
            for node in 0..self.problem.nodes() {
                enabled.push(self.is_enabled(node)?);
            }
            if !self.processors.predicate_holds(&enabled).map_err(Stop::ErrorInPredicate)? {
                let why = if self.problem.silent { "the predicate does not hold" } else { "" };
                return Ok(Some(why.into()));
            }
        }
        let panicked = |panic| Stop::ErrorInPredicate(format!("the check: {panic}")).into();
        self.processors.objection().map_err(panicked)
    }
}

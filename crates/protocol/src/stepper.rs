//! A processor's steps against given registers, with no engine and no effect.
//!
//! The monitor's dry run, the composite daemons and the searches all go through here.

use crate::dice::{Dice, LoadedDice, Odds};
use crate::program::Program;
use crate::turn::{FieldInfo, Firing, Memory};
use crate::{Flow, Port, Site, Turn};

/// A loop that takes more steps than this for each link, and one more, is taken to be endless.
const MAX_STEPS_PER_LINK: u64 = 1 << 20;

/// One processor, and the registers that it can read.
pub struct Place<'a, R, F> {
    /// What it knows of the network.
    pub site: Site<'a>,
    /// Its own register.
    pub own: &'a R,
    /// The register on each port: `None` for a link that is down, or a port that is not there.
    pub far: F,
}

/// A place of one type for every caller, so that the protocol's step is compiled only once.
type DynPlace<'a, 'r, R> = Place<'r, R, &'a dyn Fn(Port) -> Option<&'r R>>;

impl<'r, R, F: Fn(Port) -> Option<&'r R>> Place<'r, R, F> {
    #[inline]
    fn as_dyn(&self) -> DynPlace<'_, 'r, R> {
        Place { site: self.site, own: self.own, far: &self.far }
    }
}

/// What a step or a loop did.
#[derive(Clone, Debug)]
pub struct Effect<R> {
    /// The new register, if this was a move. Only after a draw can it equal the old one.
    pub register: Option<R>,
    /// The field last changed.
    pub field: Option<&'static str>,
    /// The neighbour's field last read.
    pub read: Option<&'static str>,
    /// Whether the loop has ended.
    pub flow: Flow,
    /// The reason for the move, if the stepper [explains](Stepper::explaining) and there is one.
    pub firing: Option<Firing>,
}

/// Runs the steps of `P`. Its errors are those of [`Turn::fail`].
pub struct Stepper<'a, P: Program> {
    code: &'a P::Code,
    blank: P::Register,
    /// Kept between loops for their allocations.
    locals: P::Locals,
    explains: bool,
}

impl<'a, P: Program> Stepper<'a, P> {
    /// A stepper for the network that `code` is bound to.
    pub fn new(code: &'a P::Code) -> Self {
        Self { code, blank: P::Register::default(), locals: P::Locals::default(), explains: false }
    }

    /// Fills in [`Effect::firing`], which is slow.
    pub fn explaining(self) -> Self {
        Self { explains: true, ..self }
    }

    /// One step under read/write atomicity. After a loop's last, `locals` are at the top again.
    #[inline]
    pub fn step<'r>(
        &self,
        place: &Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>>,
        locals: &mut P::Locals,
        dice: &mut dyn Dice,
    ) -> Result<Effect<P::Register>, String> {
        self.step_dyn(&place.as_dyn(), locals, dice)
    }

    #[inline(never)]
    fn step_dyn(
        &self,
        place: &DynPlace<P::Register>,
        locals: &mut P::Locals,
        dice: &mut dyn Dice,
    ) -> Result<Effect<P::Register>, String> {
        let mut memory = Sandbox::new(place, &self.blank, dice, self.explains);
        memory.effect.flow = P::step(self.code, locals, &place.site, Turn::new(&mut memory));
        if memory.effect.flow == Flow::EndLoop {
            P::restart(locals);
        }
        memory.finish()
    }

    /// A whole loop from the top, as one composite step.
    #[inline]
    pub fn run_loop<'r>(
        &mut self,
        place: &Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>>,
        dice: &mut dyn Dice,
    ) -> Result<Effect<P::Register>, String> {
        self.run_loop_dyn(&place.as_dyn(), dice)
    }

    #[inline(never)]
    fn run_loop_dyn(
        &mut self,
        place: &DynPlace<P::Register>,
        dice: &mut dyn Dice,
    ) -> Result<Effect<P::Register>, String> {
        let mut memory = Sandbox::new(place, &self.blank, dice, self.explains);
        let mut steps_left = MAX_STEPS_PER_LINK * (u64::from(place.site.degree()) + 1);
        while memory.effect.flow == Flow::Continue && memory.error.is_none() {
            let turn = Turn::new(&mut memory);
            memory.effect.flow = P::step(self.code, &mut self.locals, &place.site, turn);
            steps_left -= 1;
            if steps_left == 0 {
                memory.fail("a loop does not end".into());
            }
        }
        P::restart(&mut self.locals);
        memory.finish()
    }

    /// Whether a loop from the top would move, or meet an error. `go_on` is asked before each
    /// step, and can abandon an endless loop.
    #[inline]
    pub fn is_enabled<'r, E>(
        &mut self,
        place: &Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>>,
        dice: &mut dyn Dice,
        mut go_on: impl FnMut() -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut memory = Sandbox::new(place, &self.blank, dice, false);
        let result = loop {
            if let Err(cause) = go_on() {
                break Err(cause);
            }
            let flow = P::step(self.code, &mut self.locals, &place.site, Turn::new(&mut memory));
            let enabled = memory.effect.register.is_some() || memory.error.is_some();
            if enabled || flow == Flow::EndLoop {
                break Ok(enabled);
            }
        };
        P::restart(&mut self.locals);
        result
    }

    /// Gives `each` every register that a whole loop can move to, with the rolls that lead there.
    /// One may come twice. The error comes with its rolls too.
    pub fn each_move<'r>(
        &mut self,
        place: &Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>>,
        mut each: impl FnMut(&[u32], P::Register),
    ) -> Result<(), (Vec<u32>, String)> {
        self.each_outcome(place, |dice, register| each(dice.rolled(), register))
    }

    /// As [`Self::each_move`], with the dice, which tell the daemon's choice and the probability of
    /// the draws. The outcomes of one choice come one after another.
    pub fn each_outcome<'r>(
        &mut self,
        place: &Place<'r, P::Register, impl Fn(Port) -> Option<&'r P::Register>>,
        mut each: impl FnMut(&LoadedDice, P::Register),
    ) -> Result<(), (Vec<u32>, String)> {
        let mut dice = LoadedDice::default();
        loop {
            match self.run_loop(place, &mut dice) {
                Ok(Effect { register: Some(register), .. }) => each(&dice, register),
                Ok(_) => {}
                Err(error) => return Err((dice.rolled().to_vec(), error)),
            }
            if !dice.advance() {
                return Ok(());
            }
        }
    }
}

/// A place, offered to a protocol as if its registers were the real ones.
struct Sandbox<'a, 'r, R, F> {
    place: &'a Place<'r, R, F>,
    blank: &'a R,
    dice: &'a mut dyn Dice,
    explains: bool,
    has_drawn: bool,
    effect: Effect<R>,
    error: Option<String>,
}

impl<'a, 'r, R: PartialEq, F> Sandbox<'a, 'r, R, F> {
    #[inline]
    fn new(
        place: &'a Place<'r, R, F>,
        blank: &'a R,
        dice: &'a mut dyn Dice,
        explains: bool,
    ) -> Self {
        let effect =
            Effect { register: None, field: None, read: None, flow: Flow::Continue, firing: None };
        Self { place, blank, dice, explains, has_drawn: false, effect, error: None }
    }

    #[inline(always)]
    fn finish(mut self) -> Result<Effect<R>, String> {
        self.effect.register.take_if(|register| !self.has_drawn && register == self.place.own);
        self.error.map_or(Ok(self.effect), Err)
    }
}

impl<'r, R, F: Fn(Port) -> Option<&'r R>> Memory<R> for Sandbox<'_, 'r, R, F> {
    #[inline(always)]
    fn read(&mut self, port: Port, field: FieldInfo<R>, look: &mut dyn FnMut(&R)) {
        self.effect.read = Some(field.name);
        look((self.place.far)(port).unwrap_or(self.blank));
    }

    #[inline]
    fn own(&self) -> &R {
        self.effect.register.as_ref().unwrap_or(self.place.own)
    }

    #[inline]
    fn touch(&mut self, _: FieldInfo<R>, _: bool) {}

    #[inline]
    fn change(&mut self, field: FieldInfo<R>, register: R) {
        (self.effect.register, self.effect.field) = (Some(register), Some(field.name));
    }

    fn roll(&mut self, sides: u32) -> u32 {
        self.dice.roll(sides)
    }

    fn draw(&mut self, odds: Odds) -> u32 {
        self.has_drawn = true;
        self.dice.draw(odds)
    }

    fn fail(&mut self, error: String) {
        self.error = Some(error);
    }

    #[inline]
    fn firing(&mut self) -> Option<&mut Option<Firing>> {
        self.explains.then_some(&mut self.effect.firing)
    }
}

//! Read/write atomicity as a type: a step gets one turn, and using the turn consumes it.

use crate::Port;
use crate::dice::Odds;
use crate::digest::Digest;
use crate::value::Value;

/// Names one field of a register type for [`Turn`]: `field!(Register, hops)`.
///
/// The field's type must be `Clone`, `PartialEq`, `Hash` and `Debug`.
#[macro_export]
macro_rules! field {
    ($register:ty, $name:ident) => {
        $crate::Field::new(
            ::core::stringify!($name),
            |register: &$register| &register.$name,
            |register: &mut $register| &mut register.$name,
            |register: &$register| &register.$name,
        )
    };
}

/// The field of type `T` in a register of type `R`. [`field!`] makes one.
pub struct Field<R, T> {
    info: FieldInfo<R>,
    get: fn(&R) -> &T,
    get_mut: fn(&mut R) -> &mut T,
}

impl<R, T> Field<R, T> {
    #[doc(hidden)]
    #[inline]
    pub const fn new(
        name: &'static str,
        get: fn(&R) -> &T,
        get_mut: fn(&mut R) -> &mut T,
        view: fn(&R) -> &dyn Digest,
    ) -> Self {
        Self { info: FieldInfo { name, view }, get, get_mut }
    }
}

/// A field with its type erased, for traces, recordings and daemons.
pub struct FieldInfo<R> {
    /// The field's name in the register.
    pub name: &'static str,
    /// Picks the field out of a register.
    pub view: fn(&R) -> &dyn Digest,
}

impl<R> Clone for FieldInfo<R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for FieldInfo<R> {}

/// The registers as an engine offers them to one processor.
pub trait Memory<R> {
    /// Calls `look` once, on the register at the far end of `port`.
    fn read(&mut self, port: Port, field: FieldInfo<R>, look: &mut dyn FnMut(&R));
    /// The processor's own register.
    fn own(&self) -> &R;
    /// Notes a read of the processor's own `field`, or a write that leaves it as it is.
    fn touch(&mut self, field: FieldInfo<R>, writing: bool);
    /// Replaces the processor's own register by one that differs in `field` alone. After a draw
    /// it may not differ at all, and is a move all the same.
    fn change(&mut self, field: FieldInfo<R>, register: R);
    /// A number below `sides`, which is at least 2.
    fn roll(&mut self, sides: u32) -> u32;
    /// An outcome of `odds`.
    fn draw(&mut self, odds: Odds) -> u32;
    /// Notes that the step has met an error, which ends the execution.
    fn fail(&mut self, error: String);
    /// Where to leave the reason for a move, if anyone wants it.
    fn firing(&mut self) -> Option<&mut Option<Firing>>;
}

/// Why a processor moved, for people to read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Firing {
    /// The rule's name, with its instance if it has several.
    pub rule: String,
    /// The rule's first line in the source, from 1, if it stands there.
    pub line: Option<u32>,
    /// Each variable that it read, with its value.
    pub reads: Vec<(String, String)>,
    /// Those of `reads` that came from a copy of a neighbour's register.
    pub copies: Vec<CopyRead>,
    /// Each draw as it is written, with its outcome.
    pub draws: Vec<(String, String)>,
    /// The file that `line` is in, unless that is the protocol's main file.
    pub file: Option<String>,
}

/// A value that a rule took from its copy of a neighbour's register, which may be stale.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CopyRead {
    /// Its position in [`Firing::reads`].
    pub read: usize,
    /// The neighbour.
    pub node: u32,
    /// The variable's name.
    pub variable: String,
    /// What the copy held.
    pub value: Value,
}

/// The right to one read or one write of one field.
///
/// Each method consumes the turn, so a step that touches the registers twice does not compile:
///
/// ```compile_fail,E0382
/// # use selfstab_protocol::{Port, Turn, field};
/// # #[derive(Clone)]
/// # struct Register { hops: u32 }
/// fn copy(turn: Turn<Register>) {
///     let hops = turn.read(Port(0), field!(Register, hops));
///     turn.write(field!(Register, hops), &hops);
/// }
/// ```
pub struct Turn<'a, R> {
    memory: &'a mut dyn Memory<R>,
    has_drawn: bool,
}

impl<'a, R: Clone> Turn<'a, R> {
    #[doc(hidden)]
    #[inline]
    pub fn new(memory: &'a mut dyn Memory<R>) -> Self {
        Self { memory, has_drawn: false }
    }

    /// Rolls a die: a number below `sides`, or 0 if there are none. It does not use up the turn.
    ///
    /// The number follows from the run's seed, the processor, its count of moves and the rolls so
    /// far in this loop, so a replay repeats it. A loop that makes no move therefore rolls the same
    /// again: roll for which move to make, and never for whether to make one.
    #[inline]
    pub fn roll(&mut self, sides: u32) -> u32 {
        if sides < 2 { 0 } else { self.memory.roll(sides) }
    }

    /// Draws an outcome of `odds`, after any rolls. The step must go on to write, and that write is
    /// a move even if it changes nothing.
    #[doc(hidden)]
    #[inline]
    pub fn draw(&mut self, odds: Odds) -> u32 {
        self.has_drawn = true;
        self.memory.draw(odds)
    }

    /// The processor's own register. Only it writes there, so a look is no step.
    #[doc(hidden)]
    #[inline]
    pub fn own(&self) -> &R {
        self.memory.own()
    }

    /// Gives the reason for the move that follows. `firing` is called only if it is wanted.
    #[doc(hidden)]
    #[inline]
    pub fn explain(&mut self, firing: impl FnOnce() -> Firing) {
        if let Some(wanted) = self.memory.firing() {
            *wanted = Some(firing());
        }
    }

    /// Ends the execution with an error in the protocol.
    #[doc(hidden)]
    #[cold]
    pub fn fail(self, error: String) {
        self.memory.fail(error);
    }

    /// Reads a field of the neighbour on `port`.
    ///
    /// A link that is down, or a port that does not exist, reads as the default register.
    #[inline(always)]
    pub fn read<T: Clone>(self, port: Port, field: Field<R, T>) -> T {
        let mut value = None;
        // A closure can take an attribute only as the argument of a call.
        let mut look = std::convert::identity(
            #[inline(always)]
            |far: &R| value = Some((field.get)(far).clone()),
        );
        self.memory.read(port, field.info, &mut look);
        value.expect("every read sees a register")
    }

    /// Reads a field of the processor's own register.
    #[inline(always)]
    pub fn read_own<T: Clone>(self, field: Field<R, T>) -> T {
        self.memory.touch(field.info, false);
        (field.get)(self.memory.own()).clone()
    }

    /// Writes a field of the processor's own register. It is a move if the value is new.
    #[inline(always)]
    pub fn write<T: Clone + PartialEq>(self, field: Field<R, T>, value: &T) {
        let own = self.memory.own();
        if (field.get)(own) == value && !self.has_drawn {
            self.memory.touch(field.info, true);
        } else {
            let mut register = own.clone();
            *(field.get_mut)(&mut register) = value.clone();
            self.memory.change(field.info, register);
        }
    }
}

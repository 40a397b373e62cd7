//! The same answers from a breadth-first tree, by two protocols that share all but step 1.

mod exit;
mod finite;
mod freeze;
mod program;
#[cfg(test)]
mod tests;

use crate::connectivity::LocalAnswers;
use crate::search::{self, Order};
use crate::{Chaos, Connectivity, Field, Flow, Path, Port, Protocol, Site, Turn, Wake};
pub(crate) use freeze::Phased;
pub(crate) use program::PathField;
use program::{Locals, Register};

const ORDER: Order = Order::ShortestFirst;

/// Finds what [`Dfs`](crate::Dfs) finds, in time that follows the diameter: a false path loses as
/// soon as it is longer than the true one.
#[derive(Clone, Copy, Debug)]
pub struct Bfs;

/// [`Bfs`], but a cut costs a few moves for each node that it parts from the root, whatever the
/// size of the network. In return a corrupt start can take more rounds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BfsFreeze;

/// Step 1 of `bfs`: take the best path on offer, even if it is longer than the one held.
impl PathField for Path {
    #[inline]
    fn path(&self) -> &Path {
        self
    }

    #[inline(always)]
    fn search<R: Clone>(
        heard: &mut Vec<Self>,
        site: &Site,
        turn: Turn<R>,
        field: Field<R, Self>,
    ) -> bool {
        search::step(ORDER, heard, site, turn, field)
    }

    #[inline(always)]
    fn unsettles(before: &Self, after: &Self, port: Port, held: &Self) -> bool {
        ORDER.unsettles(before, after, port, held)
    }

    fn corrupt(&self, site: &Site, chaos: &mut Chaos) -> Self {
        chaos.path(self, site)
    }

    fn reads(site: &Site) -> u32 {
        site.degree()
    }

    #[inline]
    fn bits(&self, port_bits: u32) -> u64 {
        Path::bits(self, port_bits)
    }
}

/// Makes `$protocol` run [`program`] with the step 1 of `$field`.
macro_rules! breadth_first {
    ($protocol:ty, $name:literal, $field:ty, idempotent: $idempotent:literal) => {
        impl Protocol for $protocol {
            const NAME: &'static str = $name;
            const IDEMPOTENT: bool = $idempotent;
            type Register = Register<$field>;
            type Locals = Locals<$field>;

            #[inline(always)]
            fn step(locals: &mut Self::Locals, site: &Site, turn: Turn<Self::Register>) -> Flow {
                locals.step(site, turn)
            }

            fn corrupt(
                near: &Self::Register,
                site: &Site,
                chaos: &mut Chaos,
            ) -> (Self::Register, Self::Locals) {
                near.corrupt(site, chaos)
            }

            #[inline(always)]
            fn restart(locals: &mut Self::Locals) {
                locals.restart();
            }

            #[inline]
            fn bits(register: &Self::Register, port_bits: u32) -> u64 {
                register.bits(port_bits)
            }

            #[inline(always)]
            fn wake(
                before: &Self::Register,
                after: &Self::Register,
                port: Port,
                reader: &Self::Register,
            ) -> Option<Wake> {
                Register::wake(before, after, port, reader)
            }

            #[inline]
            fn depth(register: &Self::Register) -> u32 {
                register.path.path().depth().unwrap_or(0)
            }
        }

        impl Connectivity for $protocol {
            const ORDER: Order = ORDER;

            #[inline]
            fn path(register: &Self::Register) -> &Path {
                register.path.path()
            }

            fn bcc(register: &Self::Register) -> Option<&Path> {
                Some(&register.bcc)
            }

            fn summaries(register: &Self::Register) -> Vec<(&'static str, String)> {
                let exit = register.exit.as_ref().map_or("none".into(), |exit| format!("{exit:?}"));
                vec![("exit", exit)]
            }

            fn phase(register: &Self::Register) -> Option<&'static str> {
                register.path.phase()
            }

            fn local_answers(
                own: &Self::Register,
                far: &[&Self::Register],
                site: &Site,
            ) -> LocalAnswers {
                own.local_answers(far, site)
            }
        }
    };
}

breadth_first!(Bfs, "bfs", Path, idempotent: true);
// A leaf goes from live to freezing to frozen with no news from its neighbours.
breadth_first!(BfsFreeze, "bfs-freeze", Phased, idempotent: false);

//! The registers: one `ArcSwap` for each processor, which holds an immutable value and its version.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use selfstab_graph::NodeId;

use crate::base::settings::RegisterKind;
use crate::base::sync::{ArcSwap, Mutex, fence};
use crate::model::configuration::Versioned;

/// Every processor's register. Anyone may read; writing takes the owner's [`RegisterWriter`].
pub(crate) enum Registers<R> {
    ArcSwap(Vec<ArcSwap<Versioned<R>>>),
    Lock(Vec<Mutex<Arc<Versioned<R>>>>),
}

/// The right to write one register. There is one for each, and it cannot be cloned.
pub(crate) struct RegisterWriter<R> {
    node: NodeId,
    /// What the register holds: with no other writer, the owner need not load it.
    current: Arc<Versioned<R>>,
}

impl<R: PartialEq> Registers<R> {
    pub(crate) fn new(
        kind: RegisterKind,
        values: impl Iterator<Item = R>,
    ) -> (Self, Vec<RegisterWriter<R>>) {
        let mut writers = Vec::<RegisterWriter<R>>::with_capacity(values.size_hint().0);
        for (value, node) in values.zip(0..) {
            // A clean start is one value, which then takes one allocation and stays in the cache.
            let same =
                writers.last().filter(|last| *last.value() == value).map(RegisterWriter::shared);
            let current = same.unwrap_or_else(|| Arc::new(Versioned { version: 0, value }));
            writers.push(RegisterWriter { node: NodeId(node), current });
        }
        let values = writers.iter().map(|writer| writer.current.clone());
        let registers = match kind {
            RegisterKind::ArcSwap => Self::ArcSwap(values.map(ArcSwap::new).collect()),
            RegisterKind::Lock => Self::Lock(values.map(Mutex::new).collect()),
        };
        (registers, writers)
    }

    /// One atomic read of `node`'s register.
    #[inline(always)]
    pub(crate) fn peek<T>(&self, node: NodeId, look: impl FnOnce(&Arc<Versioned<R>>) -> T) -> T {
        match self {
            Self::ArcSwap(cells) => cells[node.index()].peek(look),
            Self::Lock(cells) => look(&cells[node.index()].lock()),
        }
    }
}

impl<R> RegisterWriter<R> {
    #[inline]
    pub(crate) fn node(&self) -> NodeId {
        self.node
    }

    #[inline]
    pub(crate) fn value(&self) -> &R {
        &self.current.value
    }

    #[inline]
    pub(crate) fn version(&self) -> u64 {
        self.current.version
    }

    /// The register as its readers get it.
    pub(crate) fn shared(&self) -> Arc<Versioned<R>> {
        self.current.clone()
    }

    /// Publishes `value` as the next version, and returns the one that it replaces.
    #[inline(always)]
    pub(crate) fn publish(&mut self, registers: &Registers<R>, value: R) -> Arc<Versioned<R>> {
        let next = Arc::new(Versioned { version: self.current.version + 1, value });
        match registers {
            Registers::ArcSwap(cells) => cells[self.node.index()].store(next.clone()),
            Registers::Lock(cells) => *cells[self.node.index()].lock() = next.clone(),
        }
        // Two neighbours may each write their own register and then read the other's. Without
        // this fence both could see the old value, and each decide not to wake the other.
        // arc-swap gives that order too, but the fence is what loom checks, and a lock needs it.
        fence(SeqCst);
        std::mem::replace(&mut self.current, next)
    }
}

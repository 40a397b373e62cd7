//! What passes between the monitor and one processor: confirmations, corruptions and holds.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use selfstab_protocol::internal::Program;

use crate::base::sync::{AtomicBool, AtomicU64, Mutex};

/// The state that a fault forces on a processor.
pub(crate) struct Corruption<P: Program> {
    /// Which of the run's faults this is.
    pub fault: u32,
    pub register: P::Register,
    pub locals: P::Locals,
}

/// One processor's messages to and from the monitor. No protocol sees it.
pub(crate) struct Mailbox<P: Program> {
    /// The latest epoch that was current when a finished loop began at the top.
    confirmed: AtomicU64,
    /// Spares the processor a lock at every step.
    has_mail: AtomicBool,
    mail: Mutex<Option<Box<Corruption<P>>>>,
    held: AtomicBool,
}

impl<P: Program> Mailbox<P> {
    pub(crate) fn new() -> Self {
        Self {
            confirmed: AtomicU64::new(0),
            has_mail: AtomicBool::new(false),
            mail: Mutex::new(None),
            held: AtomicBool::new(false),
        }
    }

    /// Release: whoever sees the epoch confirmed also sees every move of that loop.
    #[inline]
    pub(crate) fn confirm(&self, epoch: u64) {
        if self.confirmed.load(Relaxed) != epoch {
            self.confirmed.store(epoch, Release);
        }
    }

    pub(crate) fn has_confirmed(&self, epoch: u64) -> bool {
        self.confirmed.load(Acquire) >= epoch
    }

    /// Leaves a corruption for the processor to apply to itself, which keeps it the single
    /// writer, and holds its moves until [`Mailbox::release`].
    pub(crate) fn send(&self, corruption: Corruption<P>) {
        *self.mail.lock() = Some(Box::new(corruption));
        self.held.store(true, Relaxed);
        self.has_mail.store(true, Release);
    }

    /// Whether a corruption has been sent and is not yet in the register.
    #[inline]
    pub(crate) fn has_mail(&self) -> bool {
        self.has_mail.load(Acquire)
    }

    /// Hands the waiting corruption to `apply`, and only then marks it as delivered.
    pub(crate) fn deliver(&self, apply: impl FnOnce(Corruption<P>)) {
        let mail = self.mail.lock().take();
        if let Some(corruption) = mail {
            apply(*corruption);
        }
        self.has_mail.store(false, Release);
    }

    #[inline]
    pub(crate) fn is_held(&self) -> bool {
        self.held.load(Acquire)
    }

    pub(crate) fn release(&self) {
        self.held.store(false, Release);
    }
}

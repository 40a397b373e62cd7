//! The threads that a campaign's trials may have between them.

use parking_lot::{Condvar, Mutex};

pub(super) struct Budget {
    total: usize,
    spent: Mutex<usize>,
    returned: Condvar,
}

/// Threads that go back to their budget when this is dropped.
pub(super) struct Claim<'a> {
    budget: &'a Budget,
    threads: usize,
}

impl Budget {
    pub(super) fn new(total: usize) -> Self {
        Self { total, spent: Mutex::new(0), returned: Condvar::new() }
    }

    /// Waits for `threads` to be free. A claim past the whole budget waits until it is alone.
    pub(super) fn claim(&self, threads: usize) -> Claim<'_> {
        let mut spent = self.spent.lock();
        self.returned.wait_while(&mut spent, |spent| *spent > 0 && *spent + threads > self.total);
        *spent += threads;
        Claim { budget: self, threads }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        *self.budget.spent.lock() -= self.threads;
        self.budget.returned.notify_all();
    }
}

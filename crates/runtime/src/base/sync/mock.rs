//! The primitives under loom: what the runtime assumes of each crate that loom cannot see into.

use std::cell::Cell;
use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Duration;

pub(crate) use loom::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, fence};
pub(crate) use loom::thread::yield_now;

pub(crate) fn sleep(_: Duration) {
    yield_now();
}

thread_local! {
    /// loom runs all of a model's threads on one real thread.
    static SLEEPERS: Cell<usize> = const { Cell::new(0) };
}

/// How many threads are parked. loom does not see this count, so looking at it orders nothing.
pub(crate) fn sleepers() -> usize {
    SLEEPERS.get()
}

/// No more than a release store and an acquire load, so a load may be stale unless the runtime's
/// own fences forbid it.
pub(crate) struct ArcSwap<T> {
    latest: loom::sync::atomic::AtomicUsize,
    values: std::sync::Mutex<Vec<Arc<T>>>,
}

impl<T> ArcSwap<T> {
    pub(crate) fn new(value: Arc<T>) -> Self {
        Self { latest: 0.into(), values: vec![value].into() }
    }

    pub(crate) fn peek<U>(&self, look: impl FnOnce(&Arc<T>) -> U) -> U {
        let index = self.latest.load(Acquire);
        let value = self.values.lock().unwrap()[index].clone();
        look(&value)
    }

    pub(crate) fn store(&self, value: Arc<T>) {
        let index = {
            let mut values = self.values.lock().unwrap();
            values.push(value);
            values.len() - 1
        };
        self.latest.store(index, Release);
    }
}

pub(crate) struct Mutex<T>(loom::sync::Mutex<T>);

/// It is empty only while a [`Condvar`] waits.
pub(crate) struct MutexGuard<'a, T>(Option<loom::sync::MutexGuard<'a, T>>);

impl<T> Mutex<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(loom::sync::Mutex::new(value))
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        MutexGuard(Some(self.0.lock().unwrap()))
    }

    pub(crate) fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        self.0.try_lock().ok().map(|guard| MutexGuard(Some(guard)))
    }

    pub(crate) fn into_inner(self) -> T {
        self.0.into_inner().unwrap()
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().unwrap()
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().unwrap()
    }
}

/// No wait ever times out, so a periodic look cannot hide a lost wake-up.
pub(crate) struct Condvar(loom::sync::Condvar);

impl Condvar {
    pub(crate) fn new() -> Self {
        Self(loom::sync::Condvar::new())
    }

    pub(crate) fn wait<T>(&self, guard: &mut MutexGuard<T>) {
        guard.0 = guard.0.take().map(|held| self.0.wait(held).unwrap());
    }

    pub(crate) fn wait_for<T>(&self, guard: &mut MutexGuard<T>, _: Duration) {
        self.wait(guard);
    }

    pub(crate) fn notify_one(&self) {
        self.0.notify_one();
    }

    pub(crate) fn notify_all(&self) {
        self.0.notify_all();
    }
}

/// Made of a mutex and a condvar, because loom's own `park` reports false deadlocks.
pub(crate) struct Parker(Unparker);

#[derive(Clone)]
pub(crate) struct Unparker(Arc<(Mutex<Parking>, Condvar)>);

#[derive(Clone, Copy, PartialEq)]
enum Parking {
    Awake,
    Asleep,
    Token,
}

impl Parker {
    pub(crate) fn new() -> Self {
        Self(Unparker(Arc::new((Mutex::new(Parking::Awake), Condvar::new()))))
    }

    pub(crate) fn unparker(&self) -> &Unparker {
        &self.0
    }

    pub(crate) fn park_timeout(&self, _: Duration) {
        self.park();
    }

    pub(crate) fn park(&self) {
        let (state, signal) = &*self.0.0;
        let mut state = state.lock();
        if *state == Parking::Awake {
            *state = Parking::Asleep;
            SLEEPERS.set(sleepers() + 1);
        }
        while *state == Parking::Asleep {
            signal.wait(&mut state);
        }
        *state = Parking::Awake;
    }
}

impl Unparker {
    pub(crate) fn unpark(&self) {
        let (state, signal) = &*self.0;
        let mut state = state.lock();
        if std::mem::replace(&mut *state, Parking::Token) == Parking::Asleep {
            SLEEPERS.set(sleepers() - 1);
            signal.notify_one();
        }
    }
}

pub(crate) struct Queue<T>(Mutex<VecDeque<T>>);

impl<T> Queue<T> {
    pub(crate) fn new() -> Self {
        Self(Mutex::new(VecDeque::new()))
    }

    pub(crate) fn push(&self, item: T) {
        self.0.lock().push_back(item);
    }

    pub(crate) fn pop(&self) -> Option<T> {
        self.0.lock().pop_front()
    }
}

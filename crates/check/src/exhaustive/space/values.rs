//! The values of one processor's register, each with its number.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Registers promise only `PartialEq`, but every engine relies on it being an equivalence.
#[derive(PartialEq, Hash)]
struct Key<R>(R);

impl<R: PartialEq> Eq for Key<R> {}

#[derive(Default)]
pub(crate) struct Values<R> {
    pub list: Vec<R>,
    numbers: FxHashMap<Key<R>, u32>,
}

impl<R: Clone + PartialEq + Hash> Values<R> {
    /// The index of `register` in the list. If it is not there, it is given back.
    pub(crate) fn number(&self, register: R) -> Result<u32, R> {
        let key = Key(register);
        self.numbers.get(&key).copied().ok_or(key.0)
    }

    /// Appends `register`, unless it is in the list already.
    pub(crate) fn add(&mut self, register: R) {
        if let Err(register) = self.number(register) {
            self.numbers.insert(Key(register.clone()), self.list.len() as u32);
            self.list.push(register);
        }
    }
}

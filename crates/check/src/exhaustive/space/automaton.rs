//! One processor under read/write atomicity, as a small automaton.
//!
//! A processor's *local state* is its register with its locals. The automaton's states are
//! *classes* of local states, which two kinds of merging give:
//!
//! - Local states that write the same, whatever they go on to read, share a class.
//! - A local state whose next step is predetermined and writes nothing joins the class of its
//!   successor.
//!
//! Neither changes which states are safe, which executions are fair, or what moves they make, and
//! both shrink the search by orders of magnitude. [`explorer`](super::explorer) fills an automaton.

use rustc_hash::FxHashMap;

/// One way in which a step can go.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Transition {
    /// If the protocol draws, the transitions with one number are the outcomes of one choice of
    /// the daemon. Otherwise it is 0, and the daemon chooses among all.
    pub choice: u32,
    /// The class that it leads to.
    pub to: u32,
    pub is_move: bool,
}

/// All that the future of a local state depends on. Equal behaviours are one class.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Behaviour {
    /// The number of the register's value.
    pub value: u32,
    /// The neighbour whose register decides how the next step goes, if one does.
    pub reads: Option<u32>,
    /// The transitions for each value of that neighbour's register, or else a single row.
    pub rows: Vec<Vec<Transition>>,
}

pub(crate) struct Class {
    pub behaviour: Behaviour,
    /// How many of the protocol's start states it stands for.
    pub weight: u64,
}

pub(crate) struct Automaton {
    /// Class `v` is the top of the loop with the value numbered `v`. The other classes follow.
    pub classes: Vec<Class>,
    by_behaviour: FxHashMap<Behaviour, u32>,
    pub bytes: f64,
}

impl Automaton {
    /// An automaton with a class for the top of the loop with each of so many values. Those need
    /// numbers before their behaviours are known, since every loop ends in one of them.
    pub(super) fn new(values: u32) -> Self {
        let top =
            |value| Class { behaviour: Behaviour { value, ..Behaviour::default() }, weight: 1 };
        Self {
            classes: (0..values).map(top).collect(),
            by_behaviour: FxHashMap::default(),
            bytes: 0.0,
        }
    }

    /// Gives the top of the loop its behaviour, for one value.
    pub(super) fn define_top(&mut self, behaviour: Behaviour) {
        let class = behaviour.value;
        self.bytes += behaviour.bytes();
        self.by_behaviour.entry(behaviour.clone()).or_insert(class);
        self.classes[class as usize].behaviour = behaviour;
    }

    /// The class of a local state with this behaviour. If it is new, it is the last.
    pub(super) fn class_with(&mut self, behaviour: Behaviour) -> u32 {
        if let (None, &[Transition { to, is_move: false, .. }]) =
            (behaviour.reads, &behaviour.rows[0][..])
        {
            return to;
        }
        self.by_behaviour.get(&behaviour).copied().unwrap_or_else(|| {
            let class = self.classes.len() as u32;
            self.bytes += behaviour.bytes();
            self.by_behaviour.insert(behaviour.clone(), class);
            self.classes.push(Class { behaviour, weight: 0 });
            class
        })
    }
}

impl Behaviour {
    /// A read whose result changes nothing counts as no read.
    pub(super) fn new(value: u32, reads: Option<u32>, mut rows: Vec<Vec<Transition>>) -> Self {
        for row in &mut rows {
            row.sort_unstable();
            row.dedup();
        }
        if rows.iter().all(|row| *row == rows[0]) {
            rows.truncate(1);
            return Self { value, reads: None, rows };
        }
        Self { value, reads, rows }
    }

    /// What a class takes: twice in the automaton, and once more in the search's own form.
    fn bytes(&self) -> f64 {
        (256 + 160 * self.rows.len()) as f64
    }
}

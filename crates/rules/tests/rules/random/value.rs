//! The walker's values, errors and dice.

use std::cell::RefCell;
use std::collections::BTreeMap;

use selfstab_protocol::internal::Value as Shown;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    Integer(i64),
    Boolean(bool),
    Name(String),
    Node(Option<u32>),
    List(Vec<i64>),
    PerLink(BTreeMap<u32, Value>),
    /// An argument that met an error.
    Failed(Failure),
}

impl From<Shown> for Value {
    fn from(value: Shown) -> Self {
        match value {
            Shown::Integer(number) => Self::Integer(number),
            Shown::Bool(truth) => Self::Boolean(truth),
            Shown::Text(name) => Self::Name(name),
            Shown::Node(node) => Self::Node(Some(node)),
            Shown::Nothing => Self::Node(None),
            Shown::List(items) => Self::List(items),
            Shown::PerLink(links) => {
                Self::PerLink(links.into_iter().map(|(far, value)| (far, value.into())).collect())
            }
        }
    }
}

/// A register, or else the names that are bound: `self`, arguments and the members of folds.
pub(super) type Values = BTreeMap<String, Value>;

/// Registers with their probabilities.
pub(super) type Distribution = BTreeMap<Values, f64>;

/// A kind of error, by words of its message.
pub(super) type Failure = &'static str;

pub(super) type Result<T> = std::result::Result<T, Failure>;

pub(super) const OUTSIDE: Failure = "is outside the domain";
pub(super) const OVERFLOW: Failure = "is an overflow";
pub(super) const BY_ZERO: Failure = "is a division by zero";
pub(super) const OF_NONE: Failure = "a node is `none`";
pub(super) const OF_NOTHING: Failure = "of nothing";
pub(super) const NO_ITEM: Failure = "there is no item";
pub(super) const NO_LINK: Failure = "there is no link";
pub(super) const EMPTY_SET: Failure = "from an empty set";
pub(super) const NO_PROBABILITY: Failure = "is no probability";

pub(super) const FAILURES: [Failure; 9] =
    [OUTSIDE, OVERFLOW, BY_ZERO, OF_NONE, OF_NOTHING, NO_ITEM, NO_LINK, EMPTY_SET, NO_PROBABILITY];

pub(super) fn failure_in(message: &str) -> Failure {
    FAILURES.into_iter().find(|kind| message.contains(kind)).unwrap_or_else(|| panic!("{message}"))
}

/// Fair dice that a search turns through every outcome.
#[derive(Default)]
pub(super) struct Dice {
    /// The face and the number of sides of each die.
    dice: Vec<(usize, usize)>,
    rolled: usize,
    pub was_rolled: bool,
}

impl Dice {
    pub(super) fn roll(&mut self, sides: usize) -> usize {
        if self.rolled == self.dice.len() {
            self.dice.push((0, sides));
        }
        self.rolled += 1;
        self.was_rolled = true;
        self.dice[self.rolled - 1].0
    }

    pub(super) fn every_outcome(
        dice: &RefCell<Self>,
        outcome: impl Fn() -> Result<Values>,
    ) -> Result<Distribution> {
        let mut distribution = Distribution::new();
        dice.borrow_mut().dice.clear();
        loop {
            dice.borrow_mut().rolled = 0;
            let register = outcome()?;
            let dice = &mut dice.borrow_mut().dice;
            let probability: f64 = dice.iter().map(|&(_, sides)| 1.0 / sides as f64).product();
            *distribution.entry(register).or_default() += probability;
            while dice.pop_if(|(face, sides)| *face + 1 == *sides).is_some() {}
            let Some((face, _)) = dice.last_mut() else { return Ok(distribution) };
            *face += 1;
        }
    }
}

//! Where a step gets its random numbers.
//!
//! A *roll* chooses which move to make, and a search counts it as the daemon's choice. A *draw* is
//! a coin that the protocol tosses, and the daemon cannot influence it.

use crate::digest::mix;

/// The distribution of a draw. It has two outcomes or more, and each is possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Odds {
    /// Each number below this one is equally likely.
    Uniform(u32),
    /// 1 with the probability `numerator / denominator`, and otherwise 0.
    Chance {
        /// Above 0.
        numerator: u64,
        /// Above `numerator`.
        denominator: u64,
    },
}

impl Odds {
    fn outcomes(self) -> u32 {
        match self {
            Self::Uniform(outcomes) => outcomes,
            Self::Chance { .. } => 2,
        }
    }

    fn probability(self, outcome: u32) -> f64 {
        match self {
            Self::Uniform(outcomes) => 1.0 / f64::from(outcomes),
            Self::Chance { numerator, denominator } => {
                let favourable = if outcome == 1 { numerator } else { denominator - numerator };
                favourable as f64 / denominator as f64
            }
        }
    }
}

/// A source of rolls and draws.
pub trait Dice {
    /// A number below `sides`, which is at least 2.
    fn roll(&mut self, sides: u32) -> u32;

    /// An outcome of `odds`. By default any is taken, without regard to its probability.
    fn draw(&mut self, odds: Odds) -> u32 {
        self.roll(odds.outcomes())
    }
}

/// The dice of a run. They hold no state but a count within the loop, so a replay and the
/// monitor's dry run roll what the processor rolled. Recordings rest on these numbers.
#[derive(Clone, Copy, Debug)]
pub struct SeededDice {
    /// The run's seed.
    pub seed: u64,
    /// The processor that rolls.
    pub node: u32,
    /// How many times its register has been replaced.
    pub version: u64,
    /// The rolls so far in its loop.
    pub rolled: u32,
}

impl SeededDice {
    fn below(&mut self, limit: u64) -> u64 {
        let words = [self.seed, self.node.into(), self.version, self.rolled.into()];
        self.rolled = self.rolled.wrapping_add(1);
        ((u128::from(words.into_iter().fold(0, mix)) * u128::from(limit)) >> 64) as u64
    }
}

impl Dice for SeededDice {
    fn roll(&mut self, sides: u32) -> u32 {
        self.below(sides.into()) as u32
    }

    fn draw(&mut self, odds: Odds) -> u32 {
        match odds {
            Odds::Uniform(outcomes) => self.roll(outcomes),
            Odds::Chance { numerator, denominator } => (self.below(denominator) < numerator).into(),
        }
    }
}

/// Dice that fall as they are told, and then as 0. A search turns them through every outcome.
#[derive(Clone, Debug, Default)]
pub struct LoadedDice {
    falls: Vec<u32>,
    /// The sides of each die rolled so far.
    sides: Vec<u32>,
    /// The draws among those dice: each one's index and distribution.
    draws: Vec<(usize, Odds)>,
}

impl LoadedDice {
    /// Dice that give `falls`, each taken modulo the sides that are asked for.
    pub fn new(falls: Vec<u32>) -> Self {
        Self { falls, ..Self::default() }
    }

    /// What has been rolled.
    pub fn rolled(&self) -> &[u32] {
        &self.falls[..self.sides.len()]
    }

    /// The rolls before the first draw. A loop makes none later, so these are the daemon's choice.
    pub fn choices(&self) -> &[u32] {
        &self.falls[..self.draws.first().map_or(self.sides.len(), |&(die, _)| die)]
    }

    /// The probability that the draws so far fall as they did.
    pub fn probability(&self) -> f64 {
        self.draws.iter().map(|&(die, odds)| odds.probability(self.falls[die])).product()
    }

    /// Loads the dice for the outcome after the one just rolled. If that was the last, it loads
    /// them for the first and returns false.
    pub fn advance(&mut self) -> bool {
        let open = self.falls.iter().zip(&self.sides).rposition(|(fall, sides)| fall + 1 < *sides);
        self.falls.truncate(open.map_or(0, |die| die + 1));
        self.sides.clear();
        self.draws.clear();
        self.falls.last_mut().map(|fall| *fall += 1).is_some()
    }
}

impl Dice for LoadedDice {
    fn roll(&mut self, sides: u32) -> u32 {
        let die = self.sides.len();
        self.sides.push(sides);
        if die == self.falls.len() {
            self.falls.push(0);
        }
        self.falls[die] %= sides;
        self.falls[die]
    }

    fn draw(&mut self, odds: Odds) -> u32 {
        self.draws.push((self.sides.len(), odds));
        self.roll(odds.outcomes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loaded_dice_go_through_every_outcome_once() {
        let (mut dice, mut seen) = (LoadedDice::default(), Vec::new());
        loop {
            if dice.roll(3) == 1 {
                dice.roll(2);
            }
            seen.push(dice.rolled().to_vec());
            if !dice.advance() {
                break;
            }
        }
        assert_eq!(seen, [vec![0], vec![1, 0], vec![1, 1], vec![2]]);
    }

    #[test]
    fn a_biased_draw_has_its_probability_in_a_search_and_in_a_run() {
        let odds = Odds::Chance { numerator: 1, denominator: 4 };
        let mut dice = LoadedDice::new(vec![2, 1, 0]);
        assert_eq!((dice.roll(3), dice.draw(odds), dice.draw(Odds::Uniform(5))), (2, 1, 0));
        assert_eq!((dice.choices(), dice.probability()), (&[2][..], 0.05));
        let draw = |version| SeededDice { seed: 1, node: 2, version, rolled: 0 }.draw(odds);
        assert!((900..1100).contains(&(0..4000).map(draw).sum::<u32>()));
    }

    #[test]
    fn seeded_dice_are_even() {
        let mut counts = [0; 6];
        for version in 0..6000 {
            counts[SeededDice { seed: 1, node: 2, version, rolled: 0 }.roll(6) as usize] += 1;
        }
        assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
    }
}

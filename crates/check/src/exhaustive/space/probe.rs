//! The protocol's own code, behind traits that know a register only by its number.
//!
//! Whatever uses these traits is compiled once, and not once for each protocol.

use selfstab_protocol::internal::{KeyScope, LoadedDice};

use super::radix::Radix;
use crate::exhaustive::budget::{Budget, Halt};

/// What the check must know about one layer of a protocol.
pub(crate) struct Properties {
    /// The layer's name, if the protocol has several.
    pub layer: Option<&'static str>,
    pub silent: bool,
    pub draws: bool,
    /// If the protocol has a predicate of its own, what its keys depend on.
    pub predicate: Option<KeyScope>,
    /// Whether the caller has added a test of legitimacy.
    pub has_test: bool,
    /// In words, each condition that must recur.
    pub conditions: Vec<String>,
}

/// One layer of a protocol on one network, with a numbered list of values for each register.
pub(crate) trait NumberedProtocol: Sync {
    fn properties(&self) -> &Properties;

    /// How many values each register has: so far, or before they are listed, to begin with.
    fn counts(&self) -> Vec<f64>;

    /// The memory that a listed value takes, with its rows in the tables.
    fn bytes_per_value(&self) -> f64;

    /// The set of processors that `node` is known to read before it is tabulated, with itself.
    fn known_reads(&self, node: u32) -> u32;

    /// Lists the values that the protocol starts from.
    fn list_values(&mut self, budget: Budget) -> Result<(), Halt>;

    /// Adds the unlisted values that moves have written, and returns whether there were any.
    fn add_unlisted_values(&mut self) -> bool;

    /// A probe in which every register has its first value.
    fn probe(&self) -> Box<dyn Probe + '_>;
}

/// One configuration, on which the protocol's code can be run.
pub(crate) trait Probe {
    /// Gives the register of `node` the value with this number.
    fn set(&mut self, node: usize, value: usize);

    /// Runs one whole loop of `node`, and adds the processors that it reads to the set `reads`.
    /// The configuration does not change.
    fn run_loop(
        &mut self,
        node: u32,
        dice: &mut LoadedDice,
        reads: &mut u32,
    ) -> Result<Write, String>;

    fn is_rule_enabled(&self, node: u32, rule: usize) -> bool;

    /// Appends to `key` all that the predicate can see of `node`, except whether it is enabled.
    fn predicate_key(&self, node: u32, key: &mut Vec<i64>);

    /// Whether the protocol's own predicate holds, where this set of processors is enabled.
    fn predicate(&self, enabled: u32) -> Result<bool, String>;

    /// Likewise for one of [`Properties::conditions`].
    fn condition(&self, index: usize, enabled: u32) -> Result<bool, String>;

    /// Why the caller's test rejects the configuration, if it does.
    fn objection(&mut self) -> Result<Option<String>, String>;
}

/// What a loop writes.
pub(crate) enum Write {
    Nothing,
    /// The value with this number.
    Listed(u32),
    /// A value that has no number yet. The processor has written this many such values.
    Unlisted(usize),
}

/// A probe that is moved from one numbered configuration to another.
pub(crate) struct Cursor<'a> {
    probe: Box<dyn Probe + 'a>,
    radix: &'a Radix,
    configuration: u64,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(protocol: &'a dyn NumberedProtocol, radix: &'a Radix) -> Self {
        Self { probe: protocol.probe(), radix, configuration: 0 }
    }

    /// The probe in `configuration`. Only the digits up to the highest that differs are set.
    pub(crate) fn at(&mut self, configuration: u64) -> &mut (dyn Probe + 'a) {
        let (mut new, mut old) = (configuration, self.configuration);
        for (node, base) in self.radix.bases.iter().enumerate() {
            if new == old {
                break;
            }
            self.probe.set(node, (new % base) as usize);
            (new, old) = (new / base, old / base);
        }
        self.configuration = configuration;
        &mut *self.probe
    }
}

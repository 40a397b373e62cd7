//! A protocol bound to one network.

use crate::adjacency::Adjacency;
use crate::domain::Variable;
use crate::inputs::InputValues;
use crate::register::{Register, SequenceLayout};
use crate::rules::Rules;
use crate::term::{BUILT_IN_CONSTANTS, Code};

/// [`Rules`] made ready for one network. A node is its index there.
#[derive(Debug)]
pub struct Instance {
    pub(crate) rules: Rules,
    pub(crate) adjacency: Adjacency,
    /// `n`, `max_degree`, and the parameters.
    pub(crate) constants: Vec<i64>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) sequences: SequenceLayout,
    /// The variables of the domain `neighbour`.
    pub(crate) pointers: Vec<usize>,
    pub(crate) inputs: Vec<InputValues>,
    pub(crate) code: Code,
    /// For each `recurrent` line, the members that it makes a condition for.
    pub(crate) condition_members: Vec<Members>,
    pub(crate) clean: Register,
    /// The bits of a register, besides its lists' items and its `neighbour` variables.
    pub(crate) fixed_bits: u64,
    /// Each list, with the bits of one item.
    pub(crate) item_bits: Vec<(usize, u64)>,
    /// On a ring, whether a loop leaves out `pred`, and `succ`, if it leaves out either.
    pub(crate) skips: Option<[bool; 2]>,
}

/// Consecutive nodes or integers. A line with no `for` has one member, which it does not use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Members {
    pub first: i64,
    pub count: usize,
}

impl Instance {
    /// The protocol that it came from.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Each parameter with its value here, in the order of their declarations.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, i64)> {
        let names = self.rules.checked.parameters.iter().map(|(name, _)| name.as_str());
        names.zip(self.constants[BUILT_IN_CONSTANTS.len()..].iter().copied())
    }

    /// In the order of their declarations.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// What a user should know of how the network was taken.
    pub fn notes(&self) -> Vec<String> {
        let parallel = match self.adjacency.parallel_links() {
            0 => None,
            1 => Some("1 link repeats another".into()),
            many => Some(format!("{many} links repeat others")),
        };
        let parallel =
            parallel.map(|it| format!("{it}, and a rules file counts parallel links once"));
        parallel.into_iter().chain(self.inputs.iter().filter_map(InputValues::note)).collect()
    }

    /// The number that `register` holds for the link in `slot`.
    #[inline]
    pub(crate) fn link_variable(&self, register: &Register, variable: usize, slot: usize) -> i64 {
        let offset = self.sequences.get(register, variable).get(slot).copied().unwrap_or(0);
        self.variables[variable].domain.first().wrapping_add(offset)
    }
}

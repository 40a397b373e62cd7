//! The configurations of one layer as numbers, and the composite moves between them as tables.
//!
//! The protocol's own code fills the tables, and all four models share them. Only [`domains`] and
//! [`explorer`] are generic over the protocol.

pub(crate) mod automaton;
pub(crate) mod classify;
mod digest;
pub(crate) mod domains;
pub(crate) mod explorer;
mod outcomes;
pub(crate) mod probe;
pub(crate) mod radix;
pub(crate) mod table;
mod values;

use rayon::prelude::*;

use super::budget::{Budget, Halt};
use probe::NumberedProtocol;
use radix::{MAX_PROCESSORS, Radix, Sums};
use table::{LocalView, Table, TableOptions};

/// If moves still write unlisted values after this many passes, the list is taken to be endless.
const MAX_PASSES: usize = 64;

/// Every processor's moves in every configuration.
pub(crate) struct Moves {
    /// Numbers the configurations.
    pub radix: Radix,
    pub tables: Vec<Table>,
    /// Whether the protocol draws.
    pub draws: bool,
    /// The memory that the tables and the lists of values take.
    pub bytes: f64,
    /// A configuration's index into each table.
    pub indices: Sums,
}

impl Moves {
    /// Lists the values and fills the tables. It fails at once unless that leaves
    /// `bytes_per_state` for each configuration.
    pub(crate) fn tabulate(
        protocol: &mut dyn NumberedProtocol,
        options: TableOptions,
        bytes_per_state: f64,
        budget: Budget,
    ) -> Result<Self, Halt> {
        let counts = protocol.counts();
        if counts.is_empty() || counts.contains(&0.0) {
            return Err(Halt::Unsupported("there is no configuration to start from".into()));
        }
        if counts.len() > MAX_PROCESSORS {
            afford(protocol, &[], bytes_per_state, budget)?;
            let cause = format!("a check takes at most {MAX_PROCESSORS} processors");
            return Err(Halt::Unsupported(cause));
        }
        let nodes = 0..counts.len() as u32;
        let known_reads = |node| budget.poll().map(|()| protocol.known_reads(node));
        let reads = nodes.clone().map(known_reads).collect::<Result<Vec<_>, _>>()?;
        afford(protocol, &reads, bytes_per_state, budget)?;
        protocol.list_values(budget)?;

        for _ in 0..MAX_PASSES {
            afford(protocol, &reads, bytes_per_state, budget)?;
            let radix =
                Radix::new(protocol.counts().into_iter().map(|count| count as usize).collect());
            let list_bytes = list_bytes(protocol);
            let (shared, budget) = (&*protocol, budget.less(list_bytes));
            let table =
                |node| Table::new(shared, &radix, node, reads[node as usize], options, budget);
            let tables: Vec<_> = nodes.clone().into_par_iter().map(table).collect();
            // Collected in order, so that the error is that of the first processor on any machine.
            let tables = tables.into_iter().collect::<Result<Vec<_>, _>>()?;
            if !protocol.add_unlisted_values() {
                let indices = Sums::new(&radix, &|node, far| tables[node].weights[far]);
                let bytes = list_bytes + tables.iter().map(|table| table.bytes).sum::<f64>();
                let draws = protocol.properties().draws;
                return Ok(Self { radix, tables, draws, bytes, indices });
            }
        }
        Err(Halt::Unsupported("moves keep leading to registers that are not listed".into()))
    }

    /// What each processor in turn can do in `configuration`.
    #[inline(always)]
    pub(crate) fn at(&self, configuration: u64) -> impl Iterator<Item = &LocalView> {
        let indices = self.indices.of(configuration);
        self.tables.iter().enumerate().map(move |(node, table)| table.view(indices[node]))
    }

    /// The set of processors that are enabled in `configuration`.
    pub(crate) fn enabled(&self, configuration: u64) -> u32 {
        let views = self.at(configuration).enumerate();
        views.map(|(node, view)| u32::from(!view.moves.is_empty()) << node).sum()
    }
}

fn list_bytes(protocol: &dyn NumberedProtocol) -> f64 {
    protocol.counts().iter().sum::<f64>() * protocol.bytes_per_value()
}

/// Fails unless there is room for the lists of values, for a table over each set of processors
/// in `reads`, and for `bytes_per_state` for each configuration.
fn afford(
    protocol: &dyn NumberedProtocol,
    reads: &[u32],
    bytes_per_state: f64,
    budget: Budget,
) -> Result<(), Halt> {
    let counts = protocol.counts();
    let table_entries = |reads: &u32| -> f64 {
        let read = (0..).zip(&counts).filter(|(node, _)| reads >> node & 1 == 1);
        read.map(|(_, count)| count).product()
    };
    let entries: f64 = reads.iter().map(table_entries).sum();
    let size: f64 = counts.iter().product();
    let bytes = list_bytes(protocol) + 4.0 * entries + bytes_per_state * size;
    // The size itself may be past the range of a float.
    let log_states = counts.iter().map(|count| count.log10()).sum();
    budget.afford(size, bytes).map_err(|_| Halt::Memory { log_states, bytes })
}

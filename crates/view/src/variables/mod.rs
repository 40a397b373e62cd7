//! Any protocol's registers, as named values.

mod table;
mod value;
mod variable;

use selfstab_graph::NodeId;
use selfstab_protocol::internal::{Firing, Value};

pub(crate) use self::table::{Table, TableBuilder};
pub use self::value::NamedValues;
pub(crate) use self::value::{compact_text, for_link, value_text};
pub(crate) use self::variable::Variable;
use crate::text;

/// One configuration.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// Each node's register.
    pub registers: Vec<NamedValues>,
    /// Each node's inputs, with those of its links. It may be empty if there are none.
    pub inputs: Vec<NamedValues>,
    /// Whether each node is enabled.
    pub enabled: Vec<bool>,
    /// `None` if the protocol does not say what is legitimate.
    pub legitimate: Option<bool>,
    /// The variable that colours the nodes. By default it is the first that is no neighbour.
    pub colour: Option<String>,
}

impl Snapshot {
    pub(crate) fn table(&self) -> Table {
        let mut builder = TableBuilder::default();
        self.registers.iter().for_each(|register| builder.add(register));
        builder.finish(self)
    }

    /// For each node, its variables and then its inputs.
    pub(crate) fn values(&self) -> Vec<NamedValues> {
        let mut values = self.registers.clone();
        values.iter_mut().zip(&self.inputs).for_each(|(all, inputs)| all.extend_from_slice(inputs));
        values
    }

    /// The phrases that it adds to a picture's summary.
    pub(crate) fn summary(&self) -> impl Iterator<Item = String> {
        let status = self.legitimate.map(|is| if is { "legitimate" } else { "not legitimate" });
        let enabled = match self.enabled.iter().filter(|&&enabled| enabled).count() {
            0 => "at rest".to_owned(),
            count => text::grouped(count) + " enabled",
        };
        status.map(str::to_owned).into_iter().chain([enabled])
    }
}

/// A rule read a copy of a neighbour's variable, which by then held another value.
pub(crate) struct StaleRead {
    /// Its position in [`Firing::reads`].
    pub(crate) read: usize,
    pub(crate) neighbour: NodeId,
    pub(crate) true_value: Value,
}

/// The stale copies that `reader` used in `firing`. `register` gives the true registers then.
pub(crate) fn stale_reads(
    reader: NodeId,
    firing: &Firing,
    register: &dyn Fn(NodeId) -> Option<NamedValues>,
) -> Vec<StaleRead> {
    let stale = firing.copies.iter().filter_map(|copy| {
        let neighbour = NodeId(copy.node);
        let (_, value) =
            register(neighbour)?.into_iter().find(|(name, _)| *name == copy.variable)?;
        let true_value = for_link(&value, reader).unwrap_or(&value).clone();
        (true_value != copy.value).then_some(StaleRead { read: copy.read, neighbour, true_value })
    });
    stale.collect()
}

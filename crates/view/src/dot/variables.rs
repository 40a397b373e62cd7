//! The attributes that show any protocol's registers.

use selfstab_graph::{LinkId, NodeId};
use selfstab_protocol::internal::Value;

use super::quote;
use crate::names::Names;
use crate::palette::GLOW;
use crate::text::printable;
use crate::variables::{NamedValues, Snapshot, Table, for_link, value_text};

pub(super) struct VariableAttributes<'a> {
    names: &'a Names<'a>,
    enabled: &'a [bool],
    values: Vec<NamedValues>,
    table: Table,
}

impl<'a> VariableAttributes<'a> {
    pub(super) fn new(names: &'a Names<'a>, snapshot: &'a Snapshot) -> Self {
        Self {
            names,
            enabled: &snapshot.enabled,
            values: snapshot.values(),
            table: snapshot.table(),
        }
    }

    pub(super) fn node_attributes(&self, node: NodeId) -> Vec<String> {
        let values = &self.values[node.index()];
        let mut attributes = Vec::new();
        for variable in self.table.variables.iter().filter(|it| !it.is_per_link()) {
            let prefix = if variable.is_input { "input" } else { "var" };
            let value = variable.value_in(values);
            attributes.extend(value.map(|value| self.attribute(prefix, &variable.name, value)));
        }
        let caption = self.table.caption(self.names, values);
        let lines: Vec<_> = caption.lines().map(str::to_owned).collect();
        attributes.push(format!("xlabel={}", quote::label(&lines)));
        attributes.extend(self.table.fill(values).map(|fill| format!(r#"fillcolor="{fill}""#)));
        if self.enabled[node.index()] {
            attributes.push(format!(r#"enabled=true, color="{GLOW}", penwidth=6"#));
        }
        attributes
    }

    pub(super) fn link_attributes(&self, link: LinkId) -> Vec<String> {
        let [tail, head] = self.names.network.ends(link);
        let mut attributes = Vec::from_iter(self.arrowheads(tail, head));
        // `label` is taken by links that are down.
        for (near, far, inputs, prefix, label) in [
            (tail, head, false, "tail", "taillabel"),
            (head, tail, false, "head", "headlabel"),
            (tail, head, true, "input", "xlabel"),
        ] {
            let values = &self.values[near.index()];
            for variable in self.table.per_link(inputs) {
                let value = variable.value_in(values).and_then(|all| for_link(all, far));
                attributes.extend(value.map(|value| self.attribute(prefix, &variable.name, value)));
            }
            let text = self.table.link_text(self.names, values, far, inputs);
            if !text.is_empty() {
                attributes.push(format!("{label}={}", quote::label(&[text])));
            }
        }
        attributes
    }

    /// The name has a prefix, as it may be one of Graphviz's own.
    fn attribute(&self, prefix: &str, name: &str, value: &Value) -> String {
        let text = match value {
            Value::Node(target) => self.names.network.name(NodeId(*target)).into_owned(),
            _ => value_text(value, self.names, usize::MAX),
        };
        let [name, text] = [format!("{prefix}_{name}"), text].map(|text| printable(&text));
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        format!("{}={}", if is_plain { name } else { quote::id(&name) }, quote::id(&text))
    }

    /// A link has an arrowhead at each end that the other names.
    fn arrowheads(&self, tail: NodeId, head: NodeId) -> Option<String> {
        let colour_of_arrow = |from: NodeId, to: NodeId| {
            let values = &self.values[from.index()];
            let mut pointers = self.table.pointers();
            pointers.find(|(variable, _)| variable.target(values) == Some(to)).map(|p| p.1)
        };
        let (direction, colour) = match (colour_of_arrow(tail, head), colour_of_arrow(head, tail)) {
            (Some(colour), Some(_)) => ("both", colour),
            (Some(colour), None) => ("forward", colour),
            (None, Some(colour)) => ("back", colour),
            (None, None) => return None,
        };
        Some(format!(r#"dir={direction}, color="{colour}", penwidth=2"#))
    }
}

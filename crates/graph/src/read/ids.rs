//! From the names that a file uses to its nodes.

use std::collections::HashMap;

use crate::NodeId;

/// Most large files name their nodes by small numbers, which index a table and need no hash.
#[derive(Default)]
pub(super) struct Ids {
    by_number: Vec<u32>,
    by_text: HashMap<Box<str>, NodeId>,
    count: u32,
}

const UNUSED: u32 = u32::MAX;

/// The value of a name that is the usual way to write a number of up to eight digits.
#[inline]
fn number(name: &str) -> Option<usize> {
    let digit = |sum, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + usize::from(byte - b'0'));
    match name.as_bytes() {
        [b'0'] => Some(0),
        [b'1'..=b'9', rest @ ..] if rest.len() < 8 => name.bytes().try_fold(0, digit),
        _ => None,
    }
}

impl Ids {
    #[inline]
    pub(super) fn get(&self, name: &str) -> Option<NodeId> {
        match number(name).and_then(|number| self.by_number.get(number)) {
            Some(&node) if node != UNUSED => Some(NodeId(node)),
            _ => self.by_text.get(name).copied(),
        }
    }

    /// Gives the next node to a name that has none.
    pub(super) fn add(&mut self, name: &str) -> NodeId {
        let node = NodeId(self.count);
        self.count += 1;
        // The bound keeps the table in proportion to the network.
        match number(name).filter(|&number| number < (1 << 20) + 8 * node.index()) {
            Some(number) => {
                self.by_number.resize(self.by_number.len().max(number + 1), UNUSED);
                self.by_number[number] = node.0;
            }
            None => drop(self.by_text.insert(name.into(), node)),
        }
        node
    }

    /// Each node's name.
    pub(super) fn into_names(self) -> Vec<String> {
        let mut names = vec![String::new(); self.count as usize];
        for (number, node) in self.by_number.into_iter().enumerate() {
            if node != UNUSED {
                names[node as usize] = number.to_string();
            }
        }
        self.by_text.into_iter().for_each(|(name, node)| names[node.index()] = name.into());
        names
    }
}

//! One network of each isomorphism class of the small connected simple networks.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::{GenerateError, Links};

/// There are 11,117 classes of this size, and 261,080 of the next.
const MAX_NODES: u32 = 8;

/// For each node, the set of its neighbours.
type Matrix = [u8; MAX_NODES as usize];

/// The generators that `all:N` stands for, or `None` if `spec` is something else.
///
/// They give one of each isomorphism class of connected simple networks of 1 to N nodes, by
/// ascending nodes and then links.
///
/// ```
/// let specs = selfstab_graph::all_connected("all:3").unwrap()?;
/// assert_eq!(specs, ["connected:1:1", "connected:2:1", "connected:3:1", "connected:3:2"]);
/// # Ok::<(), selfstab_graph::GenerateError>(())
/// ```
pub fn all_connected(spec: &str) -> Option<Result<Vec<String>, GenerateError>> {
    let Ok(max_nodes @ 1..=MAX_NODES) = spec.strip_prefix("all:")?.trim().parse() else {
        let cause = format!("write it as `all:N`, with N from 1 to {MAX_NODES}");
        return Some(Err(GenerateError { spec: spec.to_owned(), cause }));
    };
    let of_size = |nodes| (1..=classes(nodes).len()).map(move |i| format!("connected:{nodes}:{i}"));
    Some(Ok((1..=max_nodes).flat_map(of_size).collect()))
}

/// The links of the `place`-th class of `nodes` nodes, counted from 1.
pub(super) fn links(nodes: u32, place: u32) -> Result<Links, String> {
    if !(1..=MAX_NODES).contains(&nodes) {
        return Err(format!("N must be from 1 to {MAX_NODES}"));
    }
    let classes = classes(nodes);
    let matrix = (classes.get((place as usize).wrapping_sub(1)))
        .ok_or_else(|| format!("with N = {nodes}, I must be from 1 to {}", classes.len()))?;
    let pairs = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| [a, b]));
    Ok(pairs.filter(|&[a, b]| matrix[a as usize] >> b & 1 == 1).collect())
}

/// Every connected network stays connected without one of its nodes, so each class arises by
/// adding a node to a smaller one.
fn classes(nodes: u32) -> &'static [Matrix] {
    static KNOWN: [OnceLock<Vec<Matrix>>; MAX_NODES as usize] = [const { OnceLock::new() }; _];
    let last = nodes as usize - 1;
    KNOWN[last].get_or_init(|| {
        if last == 0 {
            return vec![Matrix::default()];
        }
        let mut found = BTreeSet::new();
        for smaller in classes(nodes - 1) {
            for neighbours in 1..1u8 << last {
                let mut grown: Matrix =
                    std::array::from_fn(|node| smaller[node] | (neighbours >> node & 1) << last);
                grown[last] = neighbours;
                let ends: u32 = grown.iter().map(|row| row.count_ones()).sum();
                found.insert((ends, canonical(&grown, last + 1)));
            }
        }
        found.into_iter().map(|(_, matrix)| matrix).collect()
    })
}

/// The same matrix for all networks of one class. It numbers the nodes one at a time, and keeps
/// every order whose newest node has the earliest neighbours, and then the most.
fn canonical(matrix: &Matrix, nodes: usize) -> Matrix {
    let renumbered = |node: u8, order: &[u8]| {
        let row = matrix[usize::from(node)];
        order.iter().rev().fold(0u8, |set, &other| set << 1 | row >> other & 1)
    };
    let mut orders = vec![[0; MAX_NODES as usize]];
    for placed in 0..nodes {
        let (mut best, mut longer) = ((0, 0), Vec::new());
        for mut order in orders {
            for node in 0..nodes as u8 {
                if order[..placed].contains(&node) {
                    continue;
                }
                let earlier = renumbered(node, &order[..placed]).reverse_bits();
                let merit = (earlier, matrix[usize::from(node)].count_ones());
                if merit > best {
                    best = merit;
                    longer.clear();
                }
                if merit == best {
                    order[placed] = node;
                    longer.push(order);
                }
            }
        }
        orders = longer;
    }
    let order = &orders[0][..nodes];
    std::array::from_fn(|place| order.get(place).map_or(0, |&node| renumbered(node, order)))
}

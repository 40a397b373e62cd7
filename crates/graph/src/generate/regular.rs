//! The links of the generators that draw nothing at random.

use std::ops::Range;

use super::Links;

/// Row by row, each node's link to the right and then its link down.
pub(super) fn grid(width: u32, height: u32, wrap: bool) -> Links {
    // A side of one or two nodes does not wrap: that would be a self-loop or a repeated link.
    let after = |at: u32, side: u32| (at + 1 < side || wrap && side > 2).then_some((at + 1) % side);
    let mut links = Vec::new();
    for row in 0..height {
        for column in 0..width {
            let node = row * width + column;
            links.extend(after(column, width).map(|right| [node, row * width + right]));
            links.extend(after(row, height).map(|below| [node, below * width + column]));
        }
    }
    links
}

pub(super) fn path(nodes: Range<u32>) -> impl Iterator<Item = [u32; 2]> {
    nodes.skip(1).map(|node| [node - 1, node])
}

pub(super) fn clique(nodes: Range<u32>) -> impl Iterator<Item = [u32; 2]> {
    let end = nodes.end;
    nodes.flat_map(move |a| (a + 1..end).map(move |b| [a, b]))
}

pub(super) fn hypercube(dimensions: u32) -> Links {
    let from = |node: u32| (0..dimensions).map(move |bit| [node, node ^ (1 << bit)]);
    (0..1 << dimensions).flat_map(from).filter(|[a, b]| a < b).collect()
}

pub(super) fn lollipop(size: u32, tail: u32) -> impl Iterator<Item = [u32; 2]> {
    clique(0..size).chain(path(size - 1..size + tail))
}

pub(super) fn barbell(size: u32, between: u32) -> Links {
    lollipop(size, between + 1).chain(clique(size + between..2 * size + between)).collect()
}

/// The example in Saifullah's paper: five cycles, joined by four bridges.
pub(super) fn paper() -> Links {
    let cycles: [&[u32]; 5] =
        [&[1, 2, 3], &[4, 5, 10], &[6, 7, 8, 9], &[11, 12, 13], &[14, 15, 16]];
    let around = |cycle: &'static [u32]| {
        (0..cycle.len()).map(move |at| [cycle[at], cycle[(at + 1) % cycle.len()]])
    };
    let links = cycles.into_iter().flat_map(around).chain([[1, 4], [5, 6], [10, 11], [11, 14]]);
    links.map(|ends| ends.map(|name| name - 1)).collect()
}

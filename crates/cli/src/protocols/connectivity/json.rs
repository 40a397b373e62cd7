//! The answers in the JSON report.

use std::io;

use selfstab_graph::internal::{Amount, Loss, count_cut_pairs};
use selfstab_graph::{LinkId, Network, NodeId};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::ranked::RankedAnswers;
use crate::print::JsonObject;

/// A node's id. One that is stored as a number is written without an allocation.
pub(crate) struct JsonId<'a>(pub &'a Network, pub NodeId);

impl Serialize for JsonId<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.number(self.1) {
            Some(number) => serializer.serialize_str(itoa::Buffer::new().format(number)),
            None => serializer.serialize_str(&self.0.name(self.1)),
        }
    }
}

/// An integer if it is whole.
struct JsonAmount(Amount);

impl Serialize for JsonAmount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.whole() {
            Some(whole) => serializer.serialize_u64(whole),
            None => serializer.serialize_f64(self.0.value()),
        }
    }
}

#[derive(Serialize)]
struct Impact<'a> {
    bridges: Vec<ImpactEntry<'a>>,
    articulation_points: Option<Vec<ImpactEntry<'a>>>,
    /// The outer `None` leaves the field out, and the inner one makes it null.
    #[serde(skip_serializing_if = "Option::is_none")]
    pairs: Option<Option<Vec<ImpactEntry<'a>>>>,
}

struct ImpactEntry<'a> {
    ranked: &'a RankedAnswers<'a>,
    loss: Loss,
    parted: u64,
    with_cut_off: bool,
}

impl Serialize for ImpactEntry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (ranked, mut entry) = (self.ranked, serializer.serialize_map(None)?);
        match self.loss {
            Loss::Bridge(link) => entry.serialize_entry("link", &ranked.link_ids(link))?,
            Loss::Node(node) => entry.serialize_entry("node", &JsonId(ranked.network, node))?,
            Loss::Pair(pair) => {
                entry.serialize_entry("links", &pair.map(|it| ranked.link_ids(it)))?
            }
        }
        entry.serialize_entry("parted", &JsonAmount(ranked.weak.amount(self.parted)))?;
        if self.with_cut_off {
            entry.serialize_entry("cut_off", &ranked.node_ids(&ranked.weak.cut_off(self.loss)))?;
        }
        entry.end()
    }
}

impl RankedAnswers<'_> {
    /// The ids of a link's ends, in the order of names.
    pub(crate) fn link_ids(&self, link: LinkId) -> [JsonId<'_>; 2] {
        self.weak.ends(link).map(|end| JsonId(self.network, end))
    }

    pub(crate) fn node_ids(&self, nodes: &[NodeId]) -> Vec<JsonId<'_>> {
        nodes.iter().map(|&node| JsonId(self.network, node)).collect()
    }

    /// The fields `bridges` and `articulation_points` for these, in the order of names.
    pub(crate) fn sorted_ids(
        &self,
        mut bridges: Vec<LinkId>,
        mut points: Vec<NodeId>,
    ) -> (Vec<[JsonId<'_>; 2]>, Vec<JsonId<'_>>) {
        bridges.sort_by_cached_key(|&link| self.weak.ends(link).map(|end| self.weak.rank(end)));
        points.sort_unstable_by_key(|&node| self.weak.rank(node));
        (bridges.into_iter().map(|link| self.link_ids(link)).collect(), self.node_ids(&points))
    }

    /// The four answers, `impact`, and the cut pairs if they are known.
    ///
    /// `top` is given by `analyze`. That many entries of `impact` then say what they cut off, and
    /// the fields of the cut pairs are there even if they are null.
    pub(crate) fn write_json(&self, object: &mut JsonObject, top: Option<usize>) -> io::Result<()> {
        let (answers, has_blocks) = (&self.answers, self.has_blocks);
        let (bridges, points) =
            self.sorted_ids(answers.bridges.clone(), answers.articulation_points.clone());
        object.field("bridges", bridges)?;
        object.field("articulation_points", has_blocks.then_some(points))?;
        let groups = |groups: &[Vec<_>]| Vec::from_iter(groups.iter().map(|it| self.node_ids(it)));
        object.field("bridge_components", groups(&self.bridge_components))?;
        object.field("blocks", has_blocks.then(|| groups(&self.blocks)))?;

        let has_pairs = answers.cut_groups.is_some();
        let names_pairs = has_pairs || top.is_some();
        if names_pairs {
            let ids = |group: &Vec<_>| Vec::from_iter(group.iter().map(|&it| self.link_ids(it)));
            let groups = self.weak.cut_groups.iter().map(ids);
            object.field("cut_groups", has_pairs.then(|| Vec::from_iter(groups)))?;
            object.field("cut_pairs", answers.cut_groups.as_deref().map(count_cut_pairs))?;
        }
        let entry = |(rank, (loss, parted))| ImpactEntry {
            ranked: self,
            loss,
            parted,
            with_cut_off: rank < top.unwrap_or(0),
        };
        let [bridges, points, pairs] =
            self.weak.by_kind().map(|losses| losses.into_iter().enumerate().map(entry).collect());
        let impact = Impact {
            bridges,
            articulation_points: has_blocks.then_some(points),
            pairs: names_pairs.then_some(has_pairs.then_some(pairs)),
        };
        object.field("impact", impact)
    }
}

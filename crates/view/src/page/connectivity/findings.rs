//! What each stable phase found. `assets/connectivity/data.js` describes it, as `Findings`.

use selfstab_graph::{Answers, NodeId};
use serde_json::{Value, json};

use super::Fields;
use crate::page::phase::Phase;
use crate::roles::Roles;
use crate::scene::Scene;
use crate::{Outcome, Picture};

/// Tints are bulky, so only this many of the latest findings have them.
const MAX_TINTED: usize = 5;

/// The different findings of the stable phases, and which of them each phase has.
pub(super) fn of_phases<R>(
    picture: &Picture,
    fields: Fields,
    scene: &Scene,
    phases: &[Phase<R>],
) -> (Vec<Value>, Vec<Option<usize>>) {
    let (mut findings, mut seen) = (Vec::new(), Vec::new());
    let mut found = vec![None; phases.len()];
    for (phase, found) in phases.iter().zip(&mut found).rev() {
        let Some(answers) = &phase.stable else { continue };
        let key = (answers, &phase.down);
        *found = seen.iter().position(|other| *other == key).or(Some(seen.len()));
        if *found == Some(seen.len()) {
            seen.push(key);
            let outcome = match fields {
                Fields::Path => Outcome::Tree(answers),
                Fields::PathCountBcc | Fields::PathExitBcc => Outcome::Connectivity(answers),
            };
            let then = Picture { outcome, down: &phase.down, ..*picture };
            findings.push(listed(&then, answers, (seen.len() <= MAX_TINTED).then_some(scene)));
        }
    }
    (findings, found)
}

/// Weak points come worst first, and all other nodes in the order of their names.
fn listed(picture: &Picture, answers: &Answers, tinted: Option<&Scene>) -> Value {
    let (network, roles) = (picture.network, Roles::of(picture));
    let ranks = network.name_ranks();
    let sorted = |nodes: &[NodeId]| {
        let mut nodes: Vec<u32> = nodes.iter().map(|node| node.0).collect();
        nodes.sort_by_key(|&node| ranks[node as usize]);
        nodes
    };
    let groups = |groups: &[Vec<NodeId>]| {
        let mut groups: Vec<_> = groups.iter().map(|nodes| sorted(nodes)).collect();
        groups.sort_by_cached_key(|nodes| {
            nodes.iter().map(|&v| ranks[v as usize]).collect::<Vec<_>>()
        });
        groups
    };
    let whole = matches!(picture.outcome, Outcome::Connectivity(_));
    let bridges = roles.weak.bridges.iter().map(|&(link, lost)| {
        let width = (roles.bridge_width(lost) * 10.0).round() / 10.0;
        json!({ "link": link.0, "nodes": sorted(&network.ends(link)), "lost": lost, "width": width })
    });
    let points = roles
        .weak
        .articulation_points
        .iter()
        .map(|(node, lost)| json!({ "nodes": [node.0], "lost": lost }));
    json!({
        "summary": picture.summary(),
        "bridges": bridges.collect::<Vec<_>>(),
        "articulationPoints": points.collect::<Vec<_>>(),
        "components": groups(if whole { &answers.bridge_components } else { &[] }),
        "blocks": groups(if whole { &answers.blocks } else { &[] }),
        "unreachable": sorted(&answers.unreachable),
        "tints": tinted.map_or(Vec::new(), |scene| scene.tints(network, &roles)),
    })
}

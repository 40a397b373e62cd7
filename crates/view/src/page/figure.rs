//! What there is to draw, as JSON. `assets/data.js` describes its shape, as `Figure`.

use selfstab_graph::{Answers, Network, NodeId};
use serde_json::{Value, json};

use super::Fields;
use super::phase::Phase;
use crate::geometry::Point;
use crate::roles::Roles;
use crate::scene::Scene;
use crate::{Outcome, Picture, text};

/// The largest drawing, in pixels. The page scales it to the window.
const LIMIT: Point = Point::new(1250.0, 720.0);

/// Tints are bulky, so only this many of the latest findings have them.
const MOST_TINTED: usize = 5;

pub(super) fn json<R>(picture: &Picture, fields: Fields, phases: &[Phase<R>]) -> String {
    let (network, roles) = (picture.network, Roles::of(picture));
    let scene = Scene::new(picture, &roles, LIMIT);
    let node = |node: NodeId| {
        let ports = network.links_at(node).iter().zip(network.back_ports(node));
        json!({
            "name": text::full_name(network, node),
            "at": scene.points[node.index()],
            "root": roles.is_root[node.index()],
            "label": scene.labels[node.index()],
            "ports": ports.map(|(link, back)| [link.0, *back]).collect::<Vec<_>>(),
        })
    };
    let links = network.links().zip(&scene.curves).map(|(link, curve)| {
        let ends = network.ends(link).map(|end| end.0);
        json!({ "ends": ends, "line": curve.to_string(), "middle": curve.at(0.5) })
    });
    let (findings, found) = findings(picture, fields, &scene, phases);
    let figure = json!({
        "bounds": scene.bounds,
        "radius": scene.radius,
        "notes": scene.notes,
        "nodes": network.nodes().map(node).collect::<Vec<_>>(),
        "links": links.collect::<Vec<_>>(),
        "findings": findings,
        "found": found,
        "answers": match picture.outcome {
            Outcome::Unstable => Value::Null,
            Outcome::Tree(answers) => json!({ "unreachable": numbers(&answers.unreachable) }),
            Outcome::Connectivity(answers) => listed(network, answers),
        },
    });
    figure.to_string()
}

/// The different findings of the stable phases, and which of them each phase has.
fn findings<R>(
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
        if *found != Some(seen.len()) {
            continue;
        }
        seen.push(key);
        let mut finding = json!({
            "bridges": answers.bridges.iter().map(|link| link.0).collect::<Vec<_>>(),
            "articulationPoints": numbers(&answers.articulation_points),
            "unreachable": numbers(&answers.unreachable),
            "tints": [],
        });
        if fields == Fields::Path {
            (finding["bridges"], finding["articulationPoints"]) = (json!([]), json!([]));
        } else if seen.len() <= MOST_TINTED {
            let outcome = Outcome::Connectivity(answers);
            let roles = Roles::of(&Picture { outcome, down: &phase.down, ..*picture });
            finding["tints"] = json!(scene.tints(picture.network, &roles));
        }
        findings.push(finding);
    }
    (findings, found)
}

/// The answers, with nodes in the order of their names.
fn listed(network: &Network, answers: &Answers) -> Value {
    let ranks = network.name_ranks();
    let sorted = |nodes: &[NodeId]| {
        let mut nodes = numbers(nodes);
        nodes.sort_by_key(|&node| ranks[node as usize]);
        nodes
    };
    let groups = |groups: &mut dyn Iterator<Item = Vec<u32>>| {
        let mut groups: Vec<_> = groups.collect();
        groups.sort_by_cached_key(|nodes| {
            nodes.iter().map(|&v| ranks[v as usize]).collect::<Vec<_>>()
        });
        groups
    };
    json!({
        "bridges": groups(&mut answers.bridges.iter().map(|&link| sorted(&network.ends(link)))),
        "articulationPoints": sorted(&answers.articulation_points),
        "components": groups(&mut answers.bridge_components.iter().map(|nodes| sorted(nodes))),
        "blocks": groups(&mut answers.blocks.iter().map(|nodes| sorted(nodes))),
        "unreachable": sorted(&answers.unreachable),
    })
}

fn numbers(nodes: &[NodeId]) -> Vec<u32> {
    nodes.iter().map(|node| node.0).collect()
}

//! The built-in protocols, layer by layer. `scripts/refute.sh` does the same to two mutants.

use selfstab_check::{Check, Model, Verdict};
use selfstab_graph::{all_connected, generate};
use selfstab_protocol::internal::Enumerable;
use selfstab_protocol::{Bfs, BfsFreeze, Connectivity, Dfs, DfsTree};
use selfstab_runtime::{Configuration, Replay};

fn verify<P: Connectivity>(stable: &Configuration<P>) -> Result<(), String> {
    stable.verify(&stable.answers())
}

fn stabilizes<P: Connectivity + Enumerable<Source = ()>>(graph: &str, root: u32, models: &[Model]) {
    let check = Check::<P>::new(generate(graph, 0).unwrap()).root(selfstab_graph::NodeId(root));
    for report in check.check(verify).execute(models).unwrap() {
        let case = format!("{} on {graph} from {root}, {}", P::NAME, report.model);
        assert_eq!((report.verdict, &report.message), (Verdict::Stabilizes, &None), "{case}");
        assert_eq!(report.details.layers.len(), P::LAYERS.len(), "{case}");
        let recording = report.recording().expect(&case).unwrap();
        let replayed = Replay::new(&recording).check(verify).execute().unwrap();
        assert_eq!(replayed.verdict, selfstab_runtime::Verdict::Verified, "{case}");
    }
}

fn small_networks<P: Connectivity + Enumerable<Source = ()>>(read_write: &str) {
    for graph in all_connected("all:3").unwrap().unwrap() {
        for root in generate(&graph, 0).unwrap().nodes() {
            stabilizes::<P>(&graph, root.0, &Model::ALL[..3]);
        }
    }
    stabilizes::<P>(read_write, 0, &[Model::ReadWrite]);
}

#[test]
fn dfs() {
    small_networks::<Dfs>("path:3");
    stabilizes::<Dfs>("ring:4", 0, &Model::ALL[..3]);
}

#[test]
fn dfs_tree() {
    small_networks::<DfsTree>("ring:3");
}

#[test]
fn bfs() {
    small_networks::<Bfs>("path:2");
    stabilizes::<Bfs>("ring:4", 0, &Model::ALL[..3]);
}

#[test]
fn bfs_freeze() {
    small_networks::<BfsFreeze>("path:2");
}

#[test]
fn wrong_answers_at_rest_are_a_deadlock_that_replays() {
    let no_bridge = |stable: &Configuration<Dfs>| match stable.answers().bridges.len() {
        0 => Ok(()),
        found => Err(format!("it has {found} bridges")),
    };
    let check = Check::<Dfs>::new(generate("path:3", 0).unwrap()).check(no_bridge);
    let report = check.execute(&[Model::Central]).unwrap().remove(0);
    assert_eq!(report.message.as_deref(), Some("no processor is enabled, but it has 2 bridges"));
    let recording = report.recording().unwrap().unwrap();
    let replayed = Replay::new(&recording).check(no_bridge).execute().unwrap();
    assert_eq!(replayed.verdict, selfstab_runtime::Verdict::Wrong("it has 2 bridges".into()));
}

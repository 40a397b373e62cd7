//! Campaigns, through the public API alone, on the built-in protocols and on a user's own.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use selfstab_runtime::campaign::{Campaign, Engines, Faults, Plan, Shard, Source, Summary, Trial};
use selfstab_runtime::graph::generate;
use selfstab_runtime::protocol::{
    Bfs, BfsFreeze, Chaos, Connectivity, Dfs, DfsTree, Flow, Port, Protocol, Site, Turn, field,
};
use selfstab_runtime::{
    Configuration, Daemon, Engine, Error, RecordingFile, Replay, Start, Verdict, Wait,
};
use serde::{Deserialize, Serialize};

const SOUND: u8 = 0;
/// Keeps a stale "yes": right from a clean start, but not self-stabilizing.
const STICKY: u8 = 1;
const RESTLESS: u8 = 2;
const FRAGILE: u8 = 3;

/// Each processor finds out whether it has a link to the root.
struct Near<const FLAW: u8>;

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
struct Register {
    /// 2 at the root, 1 next to it, 0 elsewhere.
    rank: u32,
}

impl<const FLAW: u8> Protocol for Near<FLAW> {
    const NAME: &'static str = "near/root";
    type Register = Register;
    /// The steps taken in this loop, and the rank so far.
    type Locals = (u32, u32);

    fn step((at, rank): &mut (u32, u32), site: &Site, turn: Turn<Register>) -> Flow {
        let field = field!(Register, rank);
        match *at {
            0 => {
                let own = turn.read_own(field);
                assert!(FLAW != FRAGILE || own < 3, "no such rank");
                *rank = match FLAW {
                    STICKY => u32::from(own == 1),
                    RESTLESS => own ^ 4,
                    _ => 0,
                };
            }
            at if at <= site.degree() => *rank |= u32::from(turn.read(Port(at - 1), field) == 2),
            _ => {
                turn.write(field, if site.is_root() { &2 } else { rank });
                return Flow::EndLoop;
            }
        }
        *at += 1;
        Flow::Continue
    }

    fn corrupt(_: &Register, site: &Site, chaos: &mut Chaos) -> (Register, (u32, u32)) {
        (Register { rank: chaos.up_to(3) }, (chaos.port(site).0, chaos.up_to(3)))
    }
}

fn ranks_are_right<const FLAW: u8>(stable: &Configuration<Near<FLAW>>) -> Result<(), String> {
    let (network, root) = (stable.network(), stable.roots()[0]);
    let live = |link| !stable.down().contains(link);
    let wrong = network.nodes().find(|&node| {
        let mut ports = network.neighbours(node).iter().zip(network.links_at(node));
        let near = ports.any(|(&far, link)| far == root && live(link));
        stable.register(node).rank != if node == root { 2 } else { u32::from(near) }
    });
    wrong.map_or(Ok(()), |node| Err(format!("{} has a wrong rank", network.name(node))))
}

fn plan(trials: u64, engines: Engines) -> Plan {
    let mut plan = Plan::default();
    (plan.seed, plan.trials, plan.engines, plan.failures) = (7, 0..trials, engines, None);
    plan
}

/// The summary, and the trials in order.
fn observe<P: Protocol>(campaign: Campaign<P>) -> (Summary, Vec<Trial>) {
    let (sender, receiver) = std::sync::mpsc::channel();
    let campaign =
        campaign.on_trial(move |trial| sender.send(trial.clone()).map_err(io::Error::other));
    let summary = campaign.execute().unwrap();
    let mut trials: Vec<_> = receiver.into_iter().collect();
    trials.sort_by_key(|trial| trial.number);
    (summary, trials)
}

fn verified<P: Connectivity>(plan: Plan) -> Vec<Trial> {
    let (summary, trials) =
        observe(Campaign::<P>::new(plan).check(|stable| stable.verify(&stable.answers())));
    assert_eq!((summary.trials, summary.failed), (trials.len() as u64, Vec::new()));
    trials
}

fn near<const FLAW: u8>(plan: Plan) -> (Summary, Vec<Trial>) {
    observe(Campaign::<Near<FLAW>>::new(plan).check(ranks_are_right))
}

/// Without the clock's readings, which no seed decides.
fn timeless(mut trials: Vec<Trial>) -> Vec<Trial> {
    for trial in &mut trials {
        let later = trial.faults.iter_mut().map(|fault| &mut fault.metrics);
        for metrics in later.chain([&mut trial.metrics]) {
            (metrics.seconds, metrics.detection_seconds) = (0.0, None);
        }
    }
    trials
}

#[test]
fn every_protocol_passes_on_every_engine() {
    for engines in [Engines::Threads, Engines::Pool, Engines::Sim] {
        assert_eq!(verified::<Dfs>(plan(40, engines)).len(), 40);
        assert_eq!(verified::<Bfs>(plan(40, engines)).len(), 40);
        assert_eq!(verified::<BfsFreeze>(plan(40, engines)).len(), 40);
        assert_eq!(verified::<DfsTree>(plan(10, engines)).len(), 10);
        let (summary, _) = near::<SOUND>(plan(40, engines));
        assert_eq!((summary.trials, summary.failed), (40, Vec::new()));
    }
}

#[test]
fn trials_vary_in_everything_that_is_not_fixed() {
    let trials = verified::<Bfs>(plan(400, Engines::Sim));
    let kinds = |of: fn(&Trial) -> String| trials.iter().map(of).collect::<HashSet<_>>().len();
    assert_eq!(kinds(|trial| trial.seed.to_string()), 400);
    assert_eq!(kinds(|trial| format!("{:?}", trial.engine)), Daemon::ALL.len());
    assert_eq!(kinds(|trial| trial.start.to_string()), 2);
    assert!(kinds(|trial| trial.root.clone()) > 10 && kinds(|trial| trial.graph.clone()) > 100);
    assert!(trials.iter().all(|trial| trial.seed < 1 << 53));

    let verbs = |faults: Vec<String>| -> BTreeSet<_> {
        faults.iter().map(|fault| fault.split(':').next().unwrap().to_owned()).collect()
    };
    let early = trials.iter().flat_map(|trial| &trial.early_faults).map(ToString::to_string);
    let later = trials.iter().flat_map(|trial| &trial.faults).map(|it| it.fault.to_string());
    let all = BTreeSet::from(["corrupt", "cut", "mend"].map(String::from));
    assert_eq!((verbs(early.collect()), verbs(later.collect())), (all.clone(), all));

    let (_, threaded) = near::<SOUND>(plan(60, Engines::Threads));
    for &wait in Wait::ALL {
        assert!(threaded.iter().any(|trial| trial.engine == Engine::Threads(wait)), "{wait}");
    }
}

#[test]
fn ports_and_random_networks_are_drawn_afresh() {
    for (spec, least) in [("complete:5", 20), ("tree:12", 20), ("path:2", 1)] {
        let mut plan = plan(20, Engines::Sim);
        plan.graphs = vec![Source::generator(spec).unwrap()];
        let seen = std::sync::Mutex::new(HashSet::new());
        let note = |stable: &Configuration<DfsTree>| {
            seen.lock().unwrap().insert(format!("{:?}", stable.network()));
            Ok(())
        };
        Campaign::new(plan).check(note).execute().unwrap();
        assert_eq!(seen.into_inner().unwrap().len(), least, "{spec}");
    }
}

#[test]
fn shards_are_disjoint_and_any_trial_can_be_repeated() {
    let whole = timeless(verified::<Dfs>(plan(31, Engines::Sim)));
    for shards in [["0/3", "1/3", "2/3"], ["1/3", "2/3", "3/3"]] {
        let run = |shard: &str| {
            let mut plan = plan(31, Engines::Sim);
            plan.shard = shard.parse().unwrap();
            verified::<Dfs>(plan)
        };
        let mut parts: Vec<_> = shards.into_iter().flat_map(run).collect();
        parts.sort_by_key(|trial| trial.number);
        assert_eq!(timeless(parts), whole);
    }
    let mut one = plan(0, Engines::Sim);
    one.trials = 17..18;
    assert_eq!(timeless(verified::<Dfs>(one)), whole[17..18]);

    assert!("1/4".parse::<Shard>().unwrap().numbers(6..14).eq([9, 13]));
    for bad in ["", "1", "0/0", "4/3", "-1/3", "a/b", "1/2/3"] {
        assert!(matches!(bad.parse::<Shard>(), Err(Error::BadShard(_))), "{bad}");
    }
}

#[test]
fn faults_can_name_any_node() {
    let names = ["a,b", "say \"c\"", "", " d:e "].map(String::from).to_vec();
    let mut plan = plan(60, Engines::Sim);
    let network = generate("multi:4:7", 1).unwrap().with_names(names).unwrap();
    plan.graphs = vec![Source::fixed("odd", network), Source::generator("path:1").unwrap()];
    let trials = verified::<Dfs>(plan);
    assert!(trials.iter().all(|trial| (trial.graph == "odd") == (trial.number % 2 == 0)));
    assert!(trials.iter().flat_map(|t| &t.faults).any(|it| it.fault.to_string().contains('"')));
}

#[test]
fn a_wrong_protocol_is_caught_and_its_saved_failures_replay() {
    let folder = tempfile::tempdir().unwrap();
    let mut plan = plan(16, Engines::Threads);
    plan.failures = Some(folder.path().join("new/folder"));
    // Twice, as the second campaign must not overwrite what the first one saved.
    let trials = [near::<STICKY>(plan.clone()).1, near::<STICKY>(plan.clone()).1].concat();
    let failed: Vec<_> = trials.iter().filter(|trial| trial.failed()).collect();
    assert!(!failed.is_empty());
    assert_eq!(fs::read_dir(plan.failures.unwrap()).unwrap().count(), failed.len());
    for trial in failed {
        assert!(matches!(trial.verdict, Verdict::Wrong(_)), "{}", trial.verdict);
        let file = RecordingFile::read(File::open(trial.saved.as_ref().unwrap()).unwrap());
        let recording = file.unwrap().parse::<Near<STICKY>>().unwrap();
        let replayed = Replay::new(&recording).check(ranks_are_right).execute().unwrap();
        assert_eq!(replayed.verdict, trial.verdict);
        assert_eq!(replayed.metrics.moves, trial.metrics.moves);
    }
}

#[test]
fn a_failure_is_reported_before_it_is_saved_and_a_save_can_be_abandoned() {
    for abandoned in [false, true] {
        let (folder, abandon) = (tempfile::tempdir().unwrap(), AtomicBool::new(false));
        let mut plan = plan(1, Engines::Sim);
        plan.failures = Some(folder.path().into());
        let files =
            || Vec::from_iter(fs::read_dir(&folder).unwrap().map(|it| it.unwrap().file_name()));
        let mut reported = None;
        let campaign = Campaign::<Bfs>::new(plan).check(|_| Err("wrong".into()));
        let campaign = campaign.abandon_saves_on(&abandon).on_verdict(|trial| {
            reported = Some((trial.saved.clone().unwrap(), files()));
            abandon.store(abandoned, SeqCst);
            Ok(())
        });
        let failed = campaign.execute().unwrap().failed.remove(0);
        let (announced, files_then) = reported.unwrap();
        assert_eq!(files_then, ["bfs-7-0.rec.partial"]);
        assert_eq!(files(), &["bfs-7-0.rec"][usize::from(abandoned)..]);
        assert_eq!(failed.saved, (!abandoned).then_some(announced));
        assert_eq!(failed.unsaved.is_some(), abandoned);
    }
}

#[test]
fn the_flaw_hides_from_clean_starts_without_faults() {
    let mut gentle = plan(100, Engines::Sim);
    (gentle.start, gentle.faults) = (Some(Start::Clean), Faults::None);
    assert_eq!(near::<STICKY>(gentle.clone()).0.failures, 0);
    gentle.faults = Faults::Corrupt;
    let (summary, trials) = near::<STICKY>(gentle);
    assert!(summary.failures > 0 && summary.worst.unwrap().failed());
    assert_eq!(summary.moves.count(), summary.trials - summary.failures);
    assert!(
        trials.iter().flat_map(|t| &t.faults).all(|it| it.fault.to_string().contains("corrupt"))
    );
}

#[test]
fn time_outs_are_failures_and_are_counted_apart() {
    let mut plan = plan(3, Engines::Threads);
    plan.graphs = vec![Source::generator("ring:3").unwrap()];
    plan.timeout = Some(Duration::from_millis(20));
    let (summary, _) = near::<RESTLESS>(plan);
    assert_eq!((summary.trials, summary.failures, summary.timeouts), (3, 3, 3));
}

#[test]
fn a_panic_fails_its_trial_alone_and_saved_failures_are_capped() {
    let folder = tempfile::tempdir().unwrap();
    let mut plan = plan(300, Engines::Sim);
    plan.failures = Some(folder.path().into());
    let (summary, trials) = near::<FRAGILE>(plan);
    assert!(summary.trials == 300 && (101..300).contains(&summary.failures), "{summary:?}");
    assert!(summary.failed.iter().all(|trial| matches!(trial.verdict, Verdict::Panicked(_))));
    assert_eq!((summary.timeouts, summary.failed.len()), (0, 10));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 100);
    let unsaved = trials.iter().filter(|trial| trial.unsaved.is_some());
    assert_eq!(unsaved.count() as u64, summary.failures - 100);
}

#[test]
fn trials_keep_within_the_budget_of_threads() {
    // A ring of four takes five threads. A budget of three still admits one trial at a time.
    for (threads, most) in [(3, 1), (9, 1), (10, 2)] {
        let mut plan = plan(12, Engines::Threads);
        (plan.threads, plan.graphs) = (threads, vec![Source::generator("ring:4").unwrap()]);
        let inside = AtomicUsize::new(0);
        let linger = |_: &Configuration<Near<SOUND>>| {
            let together = inside.fetch_add(1, SeqCst) + 1;
            std::thread::sleep(Duration::from_millis(5));
            inside.fetch_sub(1, SeqCst);
            if together <= most { Ok(()) } else { Err(format!("{together} trials at once")) }
        };
        let summary = Campaign::new(plan).check(linger).execute().unwrap();
        assert_eq!((summary.trials, summary.failed), (12, Vec::new()));
    }
}

#[test]
fn an_endless_campaign_ends_on_an_interrupt_a_deadline_or_an_error() {
    let endless = || plan(u64::MAX, Engines::Threads);
    let flag = AtomicBool::new(false);
    let campaign = Campaign::<Near<SOUND>>::new(endless()).interrupt_on(&flag).on_trial(|_| {
        flag.store(true, SeqCst);
        Ok(())
    });
    let summary = campaign.execute().unwrap();
    assert!(summary.trials > 0 && summary.failures == 0);

    let mut timed = endless();
    timed.duration = Some(Duration::from_millis(50));
    assert_eq!(near::<SOUND>(timed).0.failures, 0);

    let mut calls = 0;
    let full = Campaign::<Bfs>::new(endless()).on_trial(|_| {
        calls += 1;
        Err(io::ErrorKind::StorageFull.into())
    });
    assert!(matches!(full.execute(), Err(Error::Observer(_))));
    assert_eq!(calls, 1);

    let mut impossible = endless();
    impossible.engines = Engines::Only(Engine::Pool(0));
    assert!(matches!(Campaign::<Bfs>::new(impossible).execute(), Err(Error::BadWorkers(0))));

    let (file, mut blocked) = (tempfile::NamedTempFile::new().unwrap(), endless());
    blocked.failures = Some(file.path().join("failures"));
    assert!(matches!(Campaign::<Bfs>::new(blocked).execute(), Err(Error::NotAFolder(_))));
}

#[test]
fn a_summary_outlives_an_error_and_a_campaign_can_go_on_from_it() {
    let (mut serial, mut summary, mut seen) = (plan(9, Engines::Sim), Summary::default(), 0);
    serial.threads = 1;
    let campaign = Campaign::<Bfs>::new(serial.clone()).on_trial(|_| {
        seen += 1;
        if seen < 4 { Ok(()) } else { Err(io::ErrorKind::StorageFull.into()) }
    });
    assert!(matches!(campaign.execute_into(&mut summary), Err(Error::Observer(_))));
    assert_eq!((seen, summary.trials), (4, 4));

    let (_, rest) = observe(Campaign::<Bfs>::new(serial).skip(|number| number < 4));
    assert!(rest.iter().map(|trial| trial.number).eq(4..9));
}

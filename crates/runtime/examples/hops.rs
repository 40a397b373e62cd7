//! A protocol of your own: every processor learns its hop distance to the root.

use selfstab_runtime::campaign::{Campaign, Plan};
use selfstab_runtime::protocol::{Chaos, Flow, Port, Protocol, Site, Turn, field};
use selfstab_runtime::{Configuration, Replay, Run, Settings, Verdict, graph};
use serde::{Deserialize, Serialize};

struct Hops;

#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
struct Register {
    hops: Option<u32>,
}

impl Protocol for Hops {
    const NAME: &'static str = "hops";
    type Register = Register;
    /// The next port to read, and the least distance read so far.
    type Locals = (u32, Option<u32>);

    fn step((port, least): &mut Self::Locals, site: &Site, turn: Turn<Register>) -> Flow {
        if *port < site.degree() {
            let heard = turn.read(Port(*port), field!(Register, hops));
            (*port, *least) = (*port + 1, heard.into_iter().chain(*least).min());
            return Flow::Continue;
        }
        // The bound lets processors that are cut off from the root fall silent.
        let hops = least.filter(|&least| least < site.bound() - 1).map(|least| least + 1);
        turn.write(field!(Register, hops), &if site.is_root() { Some(0) } else { hops });
        Flow::EndLoop
    }

    fn corrupt(near: &Register, site: &Site, chaos: &mut Chaos) -> (Register, Self::Locals) {
        let [hops, least] = [(); 2].map(|()| chaos.number(near.hops.unwrap_or(0).into()) as u32);
        (Register { hops: Some(hops) }, (chaos.port(site).0, Some(least)))
    }
}

/// Compares the registers with a breadth-first search over the live links.
fn check(stable: &Configuration<Hops>) -> Result<(), String> {
    let network = stable.network();
    let mut right = vec![None; network.node_count()];
    let mut queue = std::collections::VecDeque::from_iter(stable.roots().iter().map(|&n| (n, 0)));
    while let Some((node, hops)) = queue.pop_front() {
        if right[node.index()].is_none() {
            right[node.index()] = Some(hops);
            let links = network.links_at(node).iter().zip(network.neighbours(node));
            let live = links.filter(|(link, _)| !stable.down().contains(link));
            queue.extend(live.map(|(_, &far)| (far, hops + 1)));
        }
    }
    let wrong = network.nodes().find(|&node| stable.register(node).hops != right[node.index()]);
    wrong.map_or(Ok(()), |node| Err(format!("node {} is wrong", network.name(node))))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut settings = Settings::default();
    settings.faults = vec!["corrupt:all".parse()?, "cut:0,1".parse()?];
    settings.record = Some(1 << 24);
    let run = Run::<Hops>::new(graph::generate("grid:6x6", 0)?, settings).check(check).execute()?;
    println!("36 threads: {}, after {} moves", run.verdict, run.metrics.moves);
    let replay = Replay::new(&run.recording.ok_or("no recording")?).check(check).execute()?;
    println!("replay: {}", replay.verdict);

    let mut plan = Plan::default();
    plan.trials = 0..200;
    let summary = Campaign::<Hops>::new(plan).check(check).execute()?;
    println!("campaign: {} trials, {} failed", summary.trials, summary.failed.len());
    assert!(
        summary.failed.is_empty()
            && [run.verdict, replay.verdict] == [(); 2].map(|()| Verdict::Verified)
    );
    Ok(())
}

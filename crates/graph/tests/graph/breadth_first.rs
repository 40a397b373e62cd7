//! Breadth-first search.

use selfstab_graph::internal::breadth_first;
use selfstab_graph::{NodeId, generate};

#[test]
fn it_takes_the_nearest_source_and_only_live_links() {
    let ring = generate("ring:6", 0).unwrap();
    let hops = |sources: &[u32], dead: [u32; 2]| {
        let is_live = |link| ring.ends(link) != dead.map(NodeId);
        let reached = breadth_first(&ring, sources.iter().copied().map(NodeId), is_live);
        assert!(reached.is_sorted_by_key(|reached| reached.hops));
        let mut hops = [None; 6];
        for reached in reached {
            if let Some((parent, link)) = reached.via {
                assert!(
                    ring.ends(link).contains(&parent) && ring.ends(link).contains(&reached.node)
                );
                assert_eq!(hops[parent.index()], Some(reached.hops - 1));
            }
            assert_eq!(hops[reached.node.index()].replace(reached.hops), None);
        }
        hops.map(Option::unwrap)
    };
    assert_eq!(hops(&[0, 3, 0], [0, 0]), [0, 1, 1, 0, 1, 1]);
    assert_eq!(hops(&[0], [0, 1]), [0, 5, 4, 3, 2, 1]);
}

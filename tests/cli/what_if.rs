//! What an engineer asks next: what a loss cuts off, what a fault makes weak, and the whole lists.

use crate::support::{Sandbox, run};

#[test]
fn a_network_needs_no_flag() {
    run("run paper").exits(0).prints("paper: 16 nodes");
    run("run paper --graph ring:3").refuses("cannot be used with");
    run("run --json").refuses("--graph");
}

#[test]
fn the_worst_losses_say_what_they_cut_off() {
    let ran = run("run paper").exits(0).prints("losing 10 -- 11 cuts off {11, 12, 13, 14, 15, 16}");
    ran.prints("losing 5 -- 6 cuts off {6, 7, 8, 9}").prints("losing 10 cuts off {11, 12,");
    // The root is on the smaller side, and of equal pieces that with the first name stays.
    run("run lollipop:5:2 --root 6").prints("losing 4 -- 5 cuts off {5, 6}\n");
    run("run star:4 --root 3").prints("losing 0 cuts off {2, 3}\n");
}

#[test]
fn what_a_loss_cuts_off_is_whole_if_it_fits_a_line() {
    let nodes = |last: u32| Vec::from_iter((30..=last).map(|node| node.to_string())).join(", ");
    for (tail, last, gap) in [(12, 41, " "), (18, 47, "\n    ")] {
        let ran = run(&format!("run lollipop:30:{tail} --engine sim --start clean --protocol bfs"));
        ran.prints(&format!("losing 29 -- 30 cuts off{gap}{{{}}}\n", nodes(last)));
    }
}

#[test]
fn only_the_weak_points_that_a_fault_made_are_new() {
    let new = "New bridges after the faults: 2\n  1 -- 3 (2)  2 -- 3 (1)\n\
               New articulation points after the faults: 1\n  3 (1)\n";
    run("run paper --fault corrupt:2 --fault cut:1,2").exits(0).prints(new);
    for faults in ["", "--fault cut:1,2 --fault mend:1,2"] {
        assert!(!run(&format!("run paper {faults}")).exits(0).stdout.contains("New"));
    }
}

#[test]
fn a_small_network_and_full_are_never_cut_short() {
    let sandbox = Sandbox::new();
    let name = |node: u32| format!("a-router-with-a-name-of-some-length-{node}");
    let links =
        |nodes| String::from_iter((1..nodes).map(|at| name(at - 1) + " " + &name(at) + "\n"));
    sandbox.write("small.txt", links(16));
    sandbox.write("large.txt", links(60));
    for (line, nodes) in [("run small.txt", 16), ("run large.txt --full", 60)] {
        let text = sandbox.run(line).exits(0).stdout;
        assert!(!text.contains('…') && !text.contains("  and ") && !text.contains("cut short"));
        assert!((1..nodes).all(|at| text.contains(&format!("{} -- {} (", name(at - 1), name(at)))));
    }
    sandbox.run("run large.txt").prints("Lists are cut short; --full or --json");
}

#[test]
fn full_says_what_every_loss_cuts_off() {
    let losses = |line: &str| run(line).exits(0).stdout.matches("  losing ").count();
    for command in ["run path:40 --engine pool --start clean", "analyze path:40"] {
        assert_eq!(losses(&format!("{command} --full")), 39 + 38);
    }
    assert_eq!(losses("analyze path:40"), 20);
    assert_eq!(losses("analyze path:40 --top 1"), 2);
}

#[test]
fn a_root_in_the_smaller_piece_is_the_first_thing_that_a_report_says() {
    let report = |fault| run(&format!("run paper --engine sim --fault {fault}")).exits(0).stdout;
    let warned = report("cut:1,4");
    assert!(warned.starts_with("Warning: ") && warned.contains("with 3 of 16 nodes"), "{warned}");
    assert!(warned.contains("analyze --without"));
    assert!(!report("cut:5,6").contains("Warning"));
}

#[test]
fn components_of_one_node_are_counted() {
    let heading = "Bridge-connected components: 4 (3 of one node)\n  {0, 1, 2}\nBlocks";
    run("run lollipop:3:3").prints(heading);
    run("run lollipop:3:3 --full").prints("{0, 1, 2}  {3}  {4}  {5}\n");
}

#[test]
fn every_name_in_the_report_is_taken_by_root_and_fault() {
    let sandbox = Sandbox::new();
    let labels = ["Oslo", "None", "None", "Twin", "Twin", "1", "Saint John", "End"];
    let node = |(id, label)| format!("node [ id {id} label \"{label}\" ]\n");
    let edge = |id| format!("edge [ source {id} target {} ]\n", id + 1);
    let body = String::from_iter(labels.iter().enumerate().map(node).chain((0..7).map(edge)));
    sandbox.write("net.gml", format!("graph [\n{body}]"));
    let names = ["Oslo", "1", "2", "Twin #3", "Twin #4", "1 #5", "Saint John", "End"];
    let text = sandbox.run("run net.gml").exits(0).stdout;
    for (id, ends) in names.windows(2).enumerate() {
        assert!(text.contains(&format!("{} -- {} (", ends[0], ends[1])), "{text}");
        let mut command = sandbox.command("run net.gml --json --engine sim");
        command.args(["--root", ends[0], "--fault", &format!("cut:{}", ends.join(","))]);
        let report = crate::support::Ran::of(&mut command).json();
        assert_eq!(report["roots"][0], id.to_string());
        assert_eq!(report["down"][0][1], (id + 1).to_string());
    }
}

#[test]
fn the_table_of_links_has_bridges_blocks_and_what_is_down() {
    let sandbox = Sandbox::new();
    sandbox.write("net.txt", "c b\na b\nc a\nc d\nd c\nd e\ne f\nf g\n");
    let table = |flags: &str| {
        sandbox.run(&format!("run net.txt --parallel keep --links-csv links.csv {flags}")).exits(0);
        sandbox.read("links.csv")
    };
    let top = "source,target,bridge,impact,block,down\n\
               a,b,false,0,1,false\na,c,false,0,1,false\nb,c,false,0,1,false\n";
    let whole = "c,d,false,0,2,false\nc,d,false,0,2,false\n\
                 d,e,true,3,3,false\ne,f,true,2,4,false\nf,g,true,1,5,false\n";
    assert_eq!(table(""), format!("{top}{whole}"));
    let cut = "c,d,false,0,,true\nc,d,true,2,2,false\n\
               d,e,true,1,3,false\ne,f,false,0,,true\nf,g,,,,false\n";
    assert_eq!(table("--fault cut:c,d --fault cut:e,f"), format!("{top}{cut}"));
    assert!(table("--protocol dfs-tree").contains("\nd,e,,,,false\n"));
    sandbox.run("run net.txt --links-csv net.txt").refuses("will not be overwritten");
}

#[cfg(unix)]
#[test]
fn after_ctrl_c_no_file_is_replaced() {
    use std::io::{BufRead, BufReader};

    let sandbox = Sandbox::new();
    let kinds = ["csv", "links-csv", "svg", "dot", "html", "record"];
    kinds.iter().for_each(|kind| sandbox.write(&format!("old.{kind}"), "good"));
    let files = String::from_iter(kinds.map(|kind| format!(" --{kind} old.{kind}")));
    let endless = "run paper --bound 4000000000 --fault cut:1,4 --start clean --engine sim -v";
    let mut child = sandbox.command(&format!("{endless}{files}")).spawn().unwrap();
    let mut trace = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(trace.any(|line| line.contains("strikes")));
    crate::support::signal(&child, "INT");
    assert_eq!(trace.filter(|line| line.contains("is left as it was")).count(), kinds.len());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(kinds.iter().all(|kind| sandbox.read(&format!("old.{kind}")) == "good"));
}

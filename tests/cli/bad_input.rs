//! Bad usage and bad input exit with 2, and name the cause.

use crate::support::{Sandbox, run};

#[test]
fn bad_values_name_their_cause() {
    for (flags, cause) in [
        ("--graph gird:8x8", "grid:8x8"),
        ("--graph missing.gml", "missing.gml: no such file"),
        ("--graph .", "folder"),
        ("--graph ring:99999999999", "limit"),
        ("--graph ring:9000 --engine threads", "--engine pool"),
        ("--graph paper --root 17", "no node is named `17`"),
        ("--graph paper --bound 15", "less than 16"),
        ("--graph paper --timeout -1", "seconds from 0 up"),
        ("--graph paper --hold NaN", "seconds from 0 up"),
        ("--graph paper --start radnom", "give auto, random, clean"),
        ("--graph paper --engine pool --workers 0", "--workers"),
        ("--graph paper --engine pool --workers 100000", "from 1 to 8192"),
        ("--graph paper --columns a", "two columns"),
        ("--graph paper --protocol dfs-tree --require biconnected", "dfs-tree gives none"),
        ("--graph paper --fault melt:1", "corrupt:K"),
        ("--graph paper --fault corrupt:17", "only 16 processors"),
        ("--graph paper --fault cut:1,5", "no link joins"),
        ("--graph paper --fault mend:1,2", "no link between those nodes is down"),
        ("--graph paper --fault cut:1,2 --fault cut:2,1", "is down by then"),
    ] {
        run(&format!("run {flags}")).refuses(cause);
    }
}

#[test]
fn a_flag_of_another_engine_is_an_error() {
    for (flags, cause) in [
        ("--engine sim --wait spin", "--wait does not apply to the sim engine"),
        ("--engine sim --register lock", "--engine threads or pool"),
        ("--engine pool --daemon stall", "--engine sim"),
        ("--workers 2", "threads engine, which auto chose"),
    ] {
        run(&format!("run --graph paper {flags}")).refuses(cause);
    }
}

#[test]
fn a_bad_file_is_named_with_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("links.csv", "source,target\na,b\nc,\n");
    sandbox.run("run --graph links.csv").says("links.csv:3:");
    sandbox.write("empty.txt", "");
    sandbox.run("run --graph empty.txt").refuses("empty.txt");
}

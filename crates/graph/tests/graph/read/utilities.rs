//! Power and water networks: MATPOWER and EPANET.

use super::{label_and_position, unnamed};

fn case(rest: &str) -> String {
    format!("function mpc = f\nmpc.bus = [ % buses\n1 3;\n2 1\n3, 1; 9 4\n];\n{rest}\n")
}

#[test]
fn matpower_gives_its_buses_and_the_links_in_service() {
    let branch = |ends: &str, status: u8| format!("{ends} 0 0 0 0 0 0 0 0 {status} -360 360;\n");
    let branches = [branch("1 2", 1), branch("1 2", 1), branch("2 3", 0)].concat();
    let text = case(&format!("mpc.branch = [\n{branches}];\nmpc.dcline = [1 3 1 9; 2 3 0 9];"));
    unnamed().warns(text, "1-2 1-2 1-3 9", "dropped 2 links out of service");
    unnamed().reads(case("mpc.branch = [1 ...\n 2\n% 2 3\n%{\n1 3\n%}\n];"), "1-2 3 9");
    unnamed().reads("function [bus, branch] = f\nbus = [1; 2];\nbranch = [1.0 2e0];\n", "1-2");
    let named = case("mpc.branch = [1 2];\nmpc.bus_name = {\n'A';\n'B''s';\n'C';\n'D';\n};");
    assert_eq!(label_and_position(&unnamed().reads(named, "1-2 3 9"), "2"), (Some("B's"), None));
}

#[test]
fn matpower_code_is_not_run_and_flaws_are_named() {
    for branches in ["1 2 1 / 3", "mpc.branch; 1 2 0"] {
        let case = format!("mpc.bus = [1; 2];\nmpc.branch = [{branches}];\n");
        unnamed().refuses(case, ":2: the matrix is computed by code");
    }
    let (f, links) = (unnamed(), "mpc.branch = [1 2];\n");
    f.reads(case(&format!("{links}mpc.branch(:, [BR_R BR_X]) = 1;")), "1-2 3 9");
    f.warns(case(&format!("{links}mpc.branch(1, BR_STATUS) = 0;")), "1-2 3 9", ":8: this code");
    f.warns(case("mpc.branch = [1 9];"), "1-9 2 3", "the type 4, isolated");
    f.refuses(case(""), "no matrix `branch`");
    f.refuses(case("mpc.branch = [1 2 0;\n2 3];"), ":8: this row has 2 values");
    f.refuses(case("mpc.branch = [1 2.5];"), "`2.5` is not");
    f.refuses(case("mpc.branch = [1 2]';"), "transposed");
}

#[test]
fn epanet_has_three_kinds_of_node_and_three_of_link() {
    let text = "[TITLE]\nP9 x y\n[pipes]\nP1 R J 100 ; main\nP2 R J\n[Junctions]\nJ 5\n\"J 2\"\n\
        [RESERVOIRS]\nR 9\n[TANKS]\nT 1\n[PUMPS]\nU J T HEAD 1\n[VALVES]\nV T \"J 2\" 3 PRV\n\
        [COORDINATES]\nJ 1 2\n[VERTICES]\nP1 7 8\n[END]\n[PIPES]\nP3 R T\n";
    let loaded = unnamed().reads(text, "R-J R-J J-T T-J 2");
    assert_eq!(label_and_position(&loaded, "J"), (None, Some([1.0, 2.0])));
}

#[test]
fn doubts_about_an_epanet_file_are_noted() {
    let model = |rest: &str| format!("[JUNCTIONS]\na\nb\n[PIPES]\n{rest}\n");
    let f = unnamed();
    f.warns(model("P a b 1 2 3 0 Closed\n[END]"), "a-b", ":5: a link that starts closed");
    f.warns(model("P a b\n[PUPMS]\nU a b"), "a-b", ":6: skipped a section");
    f.warns(model("P a b"), "a-b", "may be cut short");
    f.refuses(model("P a"), ":5: a link lacks one of its ends");
}

#[test]
fn only_the_matrices_of_the_case_are_read() {
    for rest in [
        "branch = [2 3]; mpc.branch(branch, RATE_A) = 100;",
        "old.branch = [2 3];\nold.branch(1, 11) = 0;",
        "x = 'mpc.branch = [2 3]'; y = x'; % mpc.branch = [2 3]",
        "end\nfunction mpc = other\nmpc.branch = [2 3];",
        "return\nmpc.branch = [2 3];",
    ] {
        unnamed().reads(case(&format!("mpc.branch = [1 2];\n{rest}")), "1-2 3 9");
    }
    let two =
        "function s = f\nmpc.bus = [7];\nmpc.branch = [];\ns.bus = [1; 2];\ns.branch = [1 2];\n";
    unnamed().warns(two, "1-2", "f:2: a second graph");
}

#[test]
fn a_list_of_names_may_end_anywhere() {
    for names in ["{\n'A';\n'B}%';\n'C';\n'D'};", "{'A', \"B}%\", 'C', ...\n'D'}"] {
        let text = case(&format!("mpc.bus_name = {names}\nmpc.branch = [1 2];"));
        assert_eq!(label_and_position(&unnamed().reads(text, "1-2 3 9"), "2").0, Some("B}%"));
    }
}

#[test]
fn any_statement_that_could_change_the_network_is_noted() {
    let after = |code: &str| case(&format!("mpc.branch = [1 2];\n{code}"));
    for code in [
        "k = 11; mpc.branch(1, k) = 0;",
        "mpc.branch(1, :) = [];",
        "mpc.branch(:, BR_R) = [];",
        "mpc.branch(1, 10:12) = 0;",
        "mpc.branch(1, end-2) -= 1;",
        "mpc.branch(11) = 0;",
        "mpc.bus = mpc.bus(1:2, :);",
        "mpc.('branch')(1, 11) = 0;",
        "mpc = apply_changes(1, mpc, table);",
        "[mpc, n] = prune(mpc);",
        "if winter, mpc.branch = [2 3]; end",
        "for k = 1:2 mpc.branch(k, 11) = 0; end",
        "eval('x');",
        "apply_outages",
    ] {
        unnamed().warns(after(code), "1-2 3 9", ":8: this code may change");
    }
    for code in [
        "define_constants; [PQ, PV] = idx_bus; v = mpc.bus(1, BASE_KV) * 1e3;",
        "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;",
        "mpc.branch(find(x, 1), BR_R:BR_B) = 0; mpc.gen(1, :) = [];",
        "if mpc.baseMVA == 1, disp('a'); end",
    ] {
        unnamed().reads(after(code), "1-2 3 9");
    }
}

#[test]
fn other_tables_of_buses_or_links_are_named() {
    let with = |table: &str| case(&format!("mpc.branch = [1 2];\nmpc.{table};"));
    for (table, name) in [
        ("switch = [2 3 0]", "switch"),
        ("ne_branch = [2 3 0]", "ne_branch"),
        ("ties = [7 2 3 0.5; 8 3 9 0.5]", "ties"),
    ] {
        unnamed().warns(with(table), "1-2 3 9", &format!(":8: left out `{name}`"));
    }
    for table in ["switch = []", "gen = [2 3 0]", "areas = [1 2]", "branch_limits = [1 2 3]"] {
        unnamed().reads(with(table), "1-2 3 9");
    }
}

#[test]
fn zeros_may_follow_the_end_of_an_epanet_file_and_nothing_else() {
    let padded = |text: &str| format!("{text}{}", "\0".repeat(5000));
    unnamed().reads(padded("[PIPES]\r\nP a b\r\n[end]\r\n"), "a-b");
    unnamed().refuses(padded("[PIPES]\nP a b\n"), "binary data");
}

#[test]
fn closed_pipes_can_be_left_out() {
    let text = "[STATUS]\nP2 Closed\nP3 Open\n[PIPES]\nP1 a b 1 1 1 0 Closed\nP2 b c\n\
                P3 c d 1 1 1 0 Closed\n[END]\n";
    unnamed().warns(text, "a-b b-c c-d", "--where status=open leaves");
    unnamed().filter("status=open").warns(text, "c-d a b", "left out 2 links");
}

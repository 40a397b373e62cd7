//! Tables that are damaged, ambiguous or no list of links: none may be read in silence.

use super::{file, unnamed};

#[test]
fn a_row_with_one_end_is_refused() {
    let f = unnamed();
    f.refuses("1 2\n2 3\n3\n", "f:3: the row `3` lacks one end");
    f.refuses("from,to,km\na,b,1\nc,,2\n", "f:3: the row `c,,2` lacks one end");
    f.refuses("from\tto\tkm\na\tb\t1\n\tc\t2\n", "f:3: ");
    f.refuses("from,to\na,\"b\nc,d\n", "f:2: a quote opens a cell");
    f.refuses("from,to\n", "f:1: the table has a header, but no links");
    f.refuses("# nothing\n", "only comments");
}

#[test]
fn signs_of_a_cut_are_noted() {
    let f = unnamed();
    f.warns("# Nodes: 3 Edges: 5\n1 2\n2 3\n", "1-2 2-3", "f:1: this line promises 5 links");
    f.warns("% sym unweighted\n% 3 3 3\n1 2\n", "1-2", "f:2: this line promises 3 links");
    f.warns("from,to,km\na,bc,1\nbc,a2,1\na2,b", "a-bc bc-a2 a2-b", "f:4: this row does not have");
}

#[test]
fn a_second_header_and_a_count_of_rows_are_skipped() {
    let f = unnamed();
    f.warns("from,to\nvon,nach\nUlm,Bonn\nBonn,Kiel\n", "Ulm-Bonn Bonn-Kiel", "a second heading");
    f.warns(
        " src | dst\n-----+----\n a | b\n b | c\n(2 rows)\n",
        "a-b b-c",
        "f:5: skipped a total",
    );
}

#[test]
fn code_is_refused_though_each_line_has_two_words() {
    file("f.m").refuses("A = [0 1; 1 0];\nG = graph(A);\n", "MATLAB code");
    file("f.obj").refuses("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "a mesh");
    unnamed().refuses("edge(1,2).\nedge(2,3).\n", "Prolog");
    unnamed().refuses("object node {\nname a;\nphases A;\nfrom b;\n}\n", "no table of links");
    file("f.raw").reads("1 2\n2 3\n", "1-2 2-3");
}

#[test]
fn a_title_is_skipped() {
    let (f, note) = (unnamed(), "f:1: skipped 1 line of title");
    f.warns("My network\nSource,Target\na,b\n", "a-b", note);
    f.warns("Backbone, 2024\n\nSource,Target\na,b\n", "a-b", note);
    f.warns("Links of Oslo\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4", note);
    f.warns("New York b\nb c\nc d\nd b\n", "b-c c-d d-b", "a name with spaces needs quotes");
    // By chance, this title is a graph in graph6.
    f.warns("Edge\nSource,Target\na,b\n", "a-b", note);
}

#[test]
fn a_guess_about_the_header_is_stated_and_its_flag_settles_it() {
    let text = "Fra,Til\nOslo,Alta\nAlta,Molde\n";
    unnamed().warns(text, "Oslo-Alta Alta-Molde", "if it is a link, pass --columns 1,2");
    unnamed().columns("1", "2").reads(text, "Fra-Til Oslo-Alta Alta-Molde");
    for header in ["Von;Nach", "side_a_device;side_b_device", "hostname;neighbor"] {
        let text = format!("Nr;{header};km\n1;Ulm;Bonn;3,5\n2;Bonn;Kiel;4,5\n");
        unnamed().warns(&text, "Ulm-Bonn Bonn-Kiel", "guessed that this is a header");
        assert_eq!(unnamed().open(text).notes.len(), 1);
    }
    let text = "u v\na b\nb c\n";
    unnamed().warns(text, "u-v a-b b-c", "if it is a header, pass `--columns u,v`");
    unnamed().columns("u", "v").reads(text, "a-b b-c");
}

#[test]
fn data_frames_number_their_rows_and_columns() {
    let f = file("f.csv");
    f.warns("0,1\na,b\nb,c\n", "a-b b-c", "guessed that this is a header");
    f.warns(",0,1\n0,a,b\n1,b,c\n", "a-b b-c", "guessed that this is a header");
    f.warns("\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", "a-b b-c", "under `V1`");
    f.warns(
        "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n",
        "a-b b-c",
        "numbers the rows",
    );
    f.warns("from,to\n1,2.0\n2,3.0\n", "1-2 2-3", "`7.0` is the node `7`");
    f.warns("a,b\nb,c\nsource,target\nc,d\n", "a-b b-c c-d", "f.csv:3: skipped a header");
    f.warns("from,to\na,b\nfrom,to\nb,c\n", "a-b b-c", "f.csv:3: skipped a repeat of the header");
}

#[test]
fn counts_above_the_links_are_no_link() {
    let (f, note) = (unnamed(), "f:1: guessed that this counts");
    f.warns("3 4\n0 1\n1 2\n2 0\n0 2\n", "0-1 1-2 2-0", note);
    f.warns("3 2\n1 2 7\n2 3 9\n", "1-2 2-3", note);
    f.warns("4\n1 2\n2 3\n3 4\n", "1-2 2-3 3-4", note);
    f.warns("3\n2\n0 1\n1 2\n", "0-1 1-2", note);
    f.warns("3 2\n1 3\n1 2\n", "3-2 1-3 1-2", "it could count the nodes and links");
}

#[test]
fn an_edge_list_is_not_taken_for_metis() {
    unnamed().warns("3 1\n1 2\n2 1\n", "3-1 1-2", "merged 1");
    file("f.graph").reads("1 2\n2 3\n3 1\n", "1-2 2-3 3-1");
}

#[test]
fn what_only_looks_like_links_is_refused() {
    for matrix in [
        "0 1 0\n1 0 1\n0 1 0\n",
        "0 2.5 0\n2.5 0 4\n0 4 0\n",
        "3\n0 1 0\n1 0 1\n0 1 0\n",
        ",a,b\na,0,1\nb,1,0\n",
        "a,b,c\n0,1,0\n1,0,1\n0,1,0\n",
        ";a;b;c\na;;x;\nb;x;;x\nc;;x;\n",
        ",0,1,2\n0,0.0,1.0,0.0\n1,1.0,0.0,1.0\n2,0.0,1.0,0.0\n",
    ] {
        unnamed().refuses(matrix, ":1: this looks like an adjacency matrix");
    }
    unnamed().refuses("0,1,2\n0,5,0\n5,0,7\n0,7,0\n", ":2: this looks like an adjacency matrix");
    // The last three rows of these happen to be symmetric.
    unnamed().reads("0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1\n", "0-1 1-2 2-3 3-4 4-0");
    unnamed().reads("1 2 7\n2 3 4\n3 4 9\n4 9 1\n", "1-2 2-3 3-4 4-9");
    unnamed().refuses("a b c d\nb d c\nc d\na d\n", "an adjacency list");
    unnamed().refuses("Id,Label\n0,Oslo\n1,Alta\n", "a table of nodes");
    unnamed().refuses("Source\nAnn Lee\nBo Ray\n", "a single column");
    unnamed().refuses("(1, 2)\n(2, 3)\n", "pairs in brackets");
    unnamed().columns("1", "2").warns("0 1 0\n1 0 1\n0 1 0\n", "0-1", "merged 2");
}

#[test]
fn a_third_cell_that_could_be_an_end_is_noted() {
    let f = unnamed();
    f.warns("a,is,b\nb,is,c\n", "a-is b-is", "`a` and `is` are the ends, not `b`");
    f.warns("L1,a,b\nL2,b,c\nL3,a,c\n", "L1-a L2-b L3-a", "`L1` and `a` are the ends, not `b`");
    f.warns("Ann Lee E1\nAnn Ray E2\n", "Ann-Lee Ann-Ray", "a name with spaces needs quotes");
}

#[test]
fn columns_that_look_more_like_ends_are_noted() {
    let (f, note) = (unnamed(), "--columns 2,3 picks cells that look more like the ends");
    f.warns("900 1 2\n920 2 3\n940 3 1\n", "900-1 920-2 940-3", note);
    f.warns("0,0,1\n1,0,2\n2,1,3\n3,2,3\n", "1-0 2-1 3-2", note);
    f.warns("0 0 1 1\n1 1 2 4\n2 2 0 2\n3 2 3 5\n4 3 1 3\n", "3-2 4-3 0 1", "--columns 2,3");
    f.warns("0.5 1.25\n0.75 3.5\n", "0.5-1.25 0.75-3.5", "may be measurements");
    f.reads("1 0 2\n2 0 1\n3 1 1\n4 2 3\n", "1-0 2-0 3-1 4-2");
}

#[test]
fn a_name_that_was_cut_at_a_separator_is_noted() {
    unnamed().warns(
        "from,to\na,b\nb,Oslo (north,old)\n",
        "a-b b-Oslo (north",
        ":3: `Oslo (north` may",
    );
}

#[test]
fn two_spellings_of_a_name_are_two_nodes_and_a_warning() {
    for [name, twin] in [
        ["Oslo", "OSLO"],
        ["oslo", "Oslo"],
        ["Oslo", "oslo"],
        ["Oslo", "Oslo."],
        ["Oslo", "Ｏｓｌｏ"],
        ["Gen\u{e9}ve", "Gene\u{301}ve"],
        ["New York", "New\u{a0}York"],
        ["7", "007"],
        ["7", "７"],
        ["7", "7.00E+00"],
    ] {
        let (text, note) =
            (format!("from,to\nx,{name}\nx,{twin}\n"), format!(":3: `{twin}` and `{name}`"));
        unnamed().warns(text, &format!("x-{name} x-{twin}"), &note);
    }
    unnamed().reads("from,to\n1.1,1.10\n1e3,1000\n1000,1.1\n", "1.1-1.10 1e3-1000 1000-1.1");
}

#[test]
fn marks_of_missing_values_are_noted() {
    for mark in ["NA", "NaN", "n/a", "#N/A", r"\N", "NULL", "-"] {
        let (text, note) = (format!("from,to\n1,2\n2,{mark}\n"), format!(":3: `{mark}` was read"));
        unnamed().warns(text, &format!("1-2 2-{mark}"), &note);
    }
}

#[test]
fn a_row_that_starts_like_a_comment_is_noted() {
    unnamed().warns("from,to\n#a,b\nb,c\n", "#a-b b-c", "f:2: guessed that this is a link");
    unnamed().warns("from,to\n#a,#b\n#b,#c\n", "#a-#b #b-#c", "f:2: guessed that this is a link");
    unnamed().warns("1|2|0\n#N/A|2|0\n2|3|0\n", "1-2 2-3", "f:2: guessed that this is a comment");
    unnamed().warns("#DIV/0!,2\n1,2\n2,3\n", "1-2 2-3", "f:1: guessed that this is a comment");
    unnamed().reads("\"#a\",b\nb,c\n", "#a-b b-c");
    unnamed().reads("#source,target\na,b\nb,c\n", "a-b b-c");
}

#[test]
fn r_gives_its_row_names_no_heading() {
    for text in [
        "\"X1\" \"X2\"\n\"1\" 3 1\n\"2\" 1 2\n\"3\" 2 3\n",
        "\"u\",\"w\"\n\"7\",3,1\n\"2\",1,2\n\"40\",2,3\n",
        "V1\tV2\n4\t3\t1\n6\t1\t2\n9\t2\t3\n",
        "\"km\" \"from\" \"to\"\n\"x\" 5 3 1\n\"y\" 6 1 2\n\"z\" 7 2 3\n",
    ] {
        unnamed().warns(text, "3-1 1-2 2-3", "which has no header");
    }
    unnamed().warns("My net\n1 2 5\n2 3 7\n3 4 1\n", "1-2 2-3 3-4", "1 line of title");
}

#[test]
fn an_incidence_matrix_is_refused_by_name() {
    for matrix in [
        ",E1,E2,E3,E4\np1,1,0,1,0\np2,0,1,1,1\n",
        "node;e1;e2;e3\n1;1;;-1\n2;-1;1;\n3;;-1;1\n4;;;\n",
        "\"e1\" \"e2\"\n\"a\" 1 0\n\"b\" 1 1\n\"c\" 0 1\n",
        ",x,y,z\na,3,0,0\nb,0,2.5,1\n",
        "1 0 -1 1\n-1 1 0 0\n0 -1 1 -1\n",
    ] {
        unnamed().refuses(matrix, "an incidence matrix");
    }
}

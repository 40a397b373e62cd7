//! What people type, and what they are told.

use selfstab_rules::Rules;

use crate::support::{assert_says, file, load, refusal};

const HEAD: &str = "network ring  param K = n  var x: 0..K-1  var up: bool
var state: {idle, busy}  var mate: neighbour  let free = mate == none \
var path: list(0..1, 2)  var sent[neighbours]: 0..1  input reading: 0..1  link km: 1..2 \
let plus(q, extra) = q.x + x + extra";

/// Each line of `table` is a line of a file, and after `|>` the words that its refusal has. A `§`
/// stands before the place that must be marked.
#[track_caller]
fn assert_refusals(table: &str) {
    for row in table.trim().lines() {
        let mut parts = row.split("|>").map(str::trim);
        let line = parts.next().unwrap();
        let column = 1 + line.split_once('§').unwrap().0.chars().count();
        let line = line.replace('§', "");
        let message = refusal(format!("protocol test\n{HEAD}\n{line}\nrule last: true -> x := 0"));
        assert_says(&message, &format!("my.rules:4:{column}\n"));
        parts.for_each(|words| assert_says(&message, words));
    }
}

#[test]
fn an_error_has_the_cause_the_line_a_mark_and_a_hint() {
    let expected = "\
expected `->`, found `=`
 --> my.rules:3:14
  |
3 | rule copy: x = 1 -> x := 0
  |              ^
  |
  = help: to compare, write `==`";
    assert_eq!(refusal(file("var x: 0..1\nrule copy: x = 1 -> x := 0")), expected);
}

#[test]
fn signs_of_other_languages() {
    assert_refusals(
        r"
        rule r: up -> x §= 1                        |> to assign, write `:=`
        rule r: up -> x §== 1                       |> to assign, write `:=`
        rule r: up -> x §<- 1                       |> to assign, write `:=`
        rule r: up -> x §+= 1                       |> `x := x + 1`
        rule r: x §:= 1 -> x := 0                   |> to compare, write `==`
        rule r: (x §= 1) -> x := 0                  |> to compare, write `==`
        let a = x §= 1                              |> to compare, write `==`
        let a = all(q in neighbours: q.x §= 1)      |> to compare, write `==`
        let a = if x §= 1 then 1 else 0             |> to compare, write `==`
        let a §:= 1                                 |> `let name = EXPR`
        rule r: up §&& root -> x := 0               |> write `and`
        rule r: up §|| root -> x := 0               |> write `or`
        rule r: up §/\ root -> x := 0               |> write `and`
        rule r: up §AND root -> x := 0              |> write `and`
        rule r: §!up -> x := 0                      |> write `not`
        rule r: x §<> 1 -> x := 0                   |> write `!=`
        rule r: x §=/= 1 -> x := 0                  |> write `!=`
        rule r: up –> x := §y                       |> unknown name `y`
        rule r: up -> x := 0 and up §:= false       |> commas part the assignments
        var y§, z: bool                             |> a declaration of its own
        legitimate: all(p§, q in nodes: true)       |> nest two
        rule r: NOT §up -> x := 0                   |> write `not`
        rule r: up §--> x := 0                      |> write `->` after a guard
        rule r: if up then x §:= 0                  |> `GUARD -> x := EXPR`
        rule r: state §in {idle} -> x := 0          |> `x == a or x == b`
        rule r: §left.up -> x := 0                  |> `pred` and `succ`
        let a = forall §q in neighbours: q.up       |> `all(q in neighbours: ...)`
        let a = any §q in neighbours: q.up          |> `any` takes brackets
        var y: 0..3 §= 0                            |> no initial value
        rule r: up §=> x := 0                       |> write `->` after a guard
        rule r: up -> x := (x + 1) §mod K           |> write `%`
        rule r: up -> x := 0§; up := false          |> commas part assignments
        rule r: x§[1] == 0 -> x := 0                |> `q.x`
        rule r: up -> x := up §? 1 : 0              |> `if A then B else C`
        §// a comment                               |> a comment starts with `#`
        let a = §∀ q in neighbours: q.up            |> `all(q in neighbours: ...)`
        let a = §exists(q in neighbours: q.up)      |> `any(q in neighbours: ...)`
        let a = all(q.up §for q in neighbours)      |> `all(q in neighbours: EXPR)`
        let a = mate == §null                       |> write `none`
        let a = §True                               |> did you mean `true`?
        let a = §2x                                 |> a product needs its `*`
        let a = 1.§5                                |> there are no fractions
        var y: §int                                 |> a domain is finite
        var y: §[0, 3]                              |> `0..3`
        var y: {§0, 1}                              |> write a range
        var y §in 0..3                              |> `var x: DOMAIN`
        ",
    );
}

#[test]
fn something_left_out() {
    assert_refusals(
        "
        rule r: up §x := 0                          |> expected `->`
        rule r: x §:= 0                             |> starts with `true ->`
        rule r: up§                                 |> expected `->`
        rule r: up ->§                              |> expected an assignment
        §copy: up -> x := 0                         |> `rule NAME: GUARD
        rule r §up -> x := 0                        |> expected `:`
        rule§: up -> x := 0                         |> expected the rule's name
        rule r: up -> x := 0 §up := false           |> commas part the assignments
        let a = (1 + 2§                             |> expected `)` |> opened here
        let a = 1 + 2§)                             |> no bracket is open here
        let a = if up then 1§                       |> expected `else`
        let a = 1 +§                                |> expected a value
        let a = 0 < x §< 3                          |> comparisons do not chain
        var y: §{}                                  |> a domain is never empty
        legitimate §true                            |> `legitimate: EXPR`
        ",
    );
    assert_says(&refusal(""), "my.rules:1:1");
    assert_says(&refusal("# nothing yet\n"), "a rules file starts with `protocol NAME`");
    assert_says(&refusal("protocol\nvar x: bool"), "expected the protocol's name");
    assert_says(&refusal("protocol test\nvar x: bool"), "does not say what is `legitimate`");
}

#[test]
fn names() {
    assert_refusals(
        "
        let a = §stat == idle                       |> did you mean `state`?
        let a = state == §idel                      |> did you mean `idle`?
        let a = §perd.x                             |> did you mean `pred`?
        let a = pred.§X                             |> did you mean `x`?
        rule r: §q.up -> x := 0                     |> `rule NAME for q in neighbours: ...`
        legitimate: §p.up                           |> `all(p in nodes: ...)`
        var y: 0..§M                                |> `param M = n`
        let a = §k                                  |> did you mean `K`?
        let a = all(q in §nieghbours: q.up)         |> did you mean `neighbours`?
        let a = §cuont(q in neighbours: q.up)       |> did you mean `count`?
        §rlue r: up -> x := 0                       |> did you mean `rule`?
        var y: §nieghbour                           |> did you mean `neighbour`?
        rule r: up -> §mtae := none                 |> did you mean `mate`?
        rule r: up -> §K := 0                       |> `K` is no variable
        rule r: up -> pred§.x := 0                  |> only its processor's own variables
        rule r: up -> x := 0, §x := 1               |> assigns `x` twice
        rule count§-on: up -> x := 0                |> only the protocol's name may hold hyphens
        let a = §b  let b = 1                       |> used before it is declared
        let a = §a + 1                              |> used before it is declared
        var §x: bool                                |> declared twice |> first declared here
        var y: {§busy, idle}                        |> the same names in the same order
        let a = all(§x in 0..1: true)               |> nothing shadows a name
        rule r: up -> x := 0  rule §r: up -> x := 1 |> `rule r` is declared twice
        var §root: bool                             |> the name `root` is reserved
        var §in: bool  rule r: not in -> in := true |> the name `in` is reserved
        let §for = 1  let a = for + 1               |> the name `for` is reserved
        var y: {§if, b}  let a = y == if            |> the name `if` is reserved
        var §in: bool                               |> the name `in` is reserved
        §network tree                               |> `network` is declared twice
        network §grid                               |> `ring` or `tree`
        ",
    );
    assert_says(&refusal(file("let a = pred")), "add the line `network ring`");
}

#[test]
fn types() {
    assert_refusals(
        "
        rule r: §x -> x := 0                        |> expected a boolean, found an integer
        rule r: up -> x := §up                      |> `if A then 1 else 0`
        rule r: up -> state := §0                   |> expected one of {idle, busy}
        rule r: up -> mate := §0                    |> expected a node
        var y: {a, b}  let c = y == §idle           |> expected one of {a, b}
        let a = §state < busy                       |> only integers and lists are ordered
        let a = §mate < self                        |> compare their ids
        let a = if up then 1 else §false            |> like this branch
        let a = §x.up                               |> expected a node
        let a = count(q in neighbours: §q.x)        |> expected a boolean
        let a = sum(q in neighbours: q.x else §0)   |> takes no `else`
        let a = §min(x)                             |> `min(a, b, ...)`
        let a = §neighbours                         |> is a set
        param L = §x                                |> `x` is not a constant
        var y: 0..§degree                           |> `degree` is not a constant
        let a = §9223372036854775808                |> integers have 64 bits
        ",
    );
}

#[test]
fn what_cannot_be_seen() {
    assert_refusals(
        "
        let a = §mate.mate.x                        |> sees no further
        let a = §mate.mate == pred                  |> sees no further
        let a = §mate.mate == pred.mate             |> sees no further
        let far = mate.mate  let a = §far.id        |> sees no further
        let a = §(if up then self else mate.mate).x |> sees no further
        rule r: up -> mate := §pred.mate            |> sees no further
        let a = pred.§free                          |> a neighbour's `let`
        let a = pred.§pred.x                        |> a neighbour's `pred`
        let a = pred.§degree                        |> a neighbour's `degree`
        let a = all(q in pred.§neighbours: q.up)    |> a neighbour's `neighbours`
        let a = all(p in §nodes: p.up)              |> only `legitimate`
        let a = §enabled                            |> only `legitimate`
        let a = §distance(self, pred)               |> only `legitimate`
        legitimate: §x == 0                         |> has no `self` |> p.x
        legitimate: all(q in §neighbours: q.up)     |> p.neighbours
        ",
    );
}

#[test]
fn models_conditions_and_uses() {
    assert_refusals(
        r#"
        model §centrl                               |> did you mean `central`?
        model central  §model central               |> `model` is declared twice
        §modle central                              |> did you mean `model`?
        silent  §recurrent: true                    |> has no `recurrent` condition
        recurrent: §up                              |> has no `self`
        recurrent for p in §neighbours: true        |> has no `self`
        recurrent for i in 0..§x: true              |> `x` is not a constant
        use §spaning-tree                           |> did you mean `spanning-tree`?
        use §search.rules                           |> double quotes
        use §'search.rules'                         |> `use "FILE"`
        use §token-ring                             |> is not `silent`
        "#,
    );
}

#[test]
fn draws() {
    assert_refusals(
        "
        rule r: §chance(1, 2) -> x := 0                         |> cannot stand in a guard
        let a = §random(0..1)                                   |> cannot stand in a `let`
        let f(a) = §random(0..a)                                |> cannot stand in a `let`
        param L = §random(0..1)                                 |> cannot stand in a constant
        legitimate: §chance(1, 2)                               |> cannot stand in the predicate
        rule r: up -> x := sum(i in 0..1: §random(0..1))        |> cannot stand in a fold
        rule r: up -> x := random(0..§random(0..1))             |> cannot stand in another draw
        rule r: up -> sent[§random(q in neighbours)] := 1       |> what is assigned to
        rule r: up -> x := §random(0, 1)                        |> `random(LOW..HIGH)`
        rule r: up -> x := §random()                            |> `random(LOW..HIGH)`
        rule r: up -> x := random(q in neighbours§: q.x)        |> gives the member itself
        rule r: up -> up := chance(0.§5)                        |> there are no fractions
        rule r: up -> up := §chance(1)                          |> `chance(A, B)`
        ",
    );
}

#[test]
fn functions() {
    assert_refusals(
        "
        let a = §plus(pred)                         |> takes 2 arguments, and is given 1
        let a = §plus                               |> needs its arguments
        let a = §pluss(pred, 1)                     |> did you mean `plus`?
        let f(a) = §f(a - 1)                        |> calls itself
        let f(a) = §g(a)  let g(a) = f(a)           |> used before it is declared
        let f(a) = a + §b                           |> unknown name `b`
        let f(a) = pred.§degree                     |> a neighbour's `degree`
        let f(a) = §a.mate.x  let b = f(pred)       |> sees no further |> in this call
        let f(a) = §a + 1  let b = f(up)            |> expected an integer |> in this call
        let f(a, §a) = a                            |> declared twice
        let f(§x) = x                               |> nothing shadows a name
        let §plus(a) = a                            |> declared twice
        let f(§) = 1                                |> leave out the brackets
        let f(a§: bool) = a                         |> takes any type
        let a = pred.§plus(self, 1)                 |> a neighbour's `let`
        legitimate: all(p in nodes: §plus(p, 1) > 0) |> has no `self` |> p.plus(...)
        ",
    );
}

#[test]
fn links_inputs_and_lists() {
    assert_refusals(
        "
        let a = §pred.sent[succ]                    |> a neighbour's other links
        let a = §pred.km[succ]                      |> a neighbour's other links
        let a = sent[§pred.mate]                    |> sees no further
        let a = §sent[self]                         |> no link to itself
        let a = §sent                               |> `sent[q]`
        let a = pred.§km                            |> a value for each link
        let a = §km(pred)                           |> write `km[q]`
        let a = sent[§0]                            |> expected a node
        let a = sent[§q]                            |> say which neighbour it is
        rule r: up -> §sent := 0                    |> `sent[q in neighbours] := ...`
        rule r: up -> §x[pred] := 0                 |> `var x[neighbours]: ...`
        rule r: up -> §path[0] := 0                 |> assigned as a whole
        rule r: up -> sent[i in §0..1] := 0         |> the set here is `neighbours`
        rule r: up -> sent[pred] := 0, §sent[pred] := 1             |> assigns `sent` twice
        rule r: up -> sent[q in neighbours] := 0, §sent[pred] := 1  |> assigns `sent` twice
        rule r: up -> §reading := 0                 |> is an input
        rule r: up -> §km[pred] := 1                |> is an input
        var y[§degree]: bool                        |> `var x[neighbours]: DOMAIN`
        var y[neighbours]: §neighbour               |> a range, `bool` or an enumeration
        input y: §list(0..1, 2)                     |> a range, `bool` or an enumeration
        input y: 0..1 §= 1                          |> the network's attribute
        param L = §reading                          |> is not a constant
        var y: list(0..1§)                          |> `list(LOW..HIGH, LENGTH)`
        var y: list(§bool, 2)                       |> a list holds integers
        let a = path + §1                           |> `[a]`
        let a = §path - path                        |> expected an integer, found a list
        let a = [§up]                               |> expected an integer
        let a = len(§x)                             |> expected a list
        let a = all(i in §path: i > 0)              |> `i in 0..len(path)-1`
        let a = all(i in [0§..3]: i > 0)            |> a range takes no brackets
        ",
    );
}

#[test]
fn what_looks_wrong_and_is_not() {
    for line in [
        "var count: 0..1  var min: bool  let a = min and count == count(q in neighbours: q.min)",
        "var ring: bool  var tree: bool  var language: bool",
        "rule x: up -> x := 0  rule root: root -> x := 1",
        "var other: {idle, busy}  rule r: other != state -> other := state",
        "var m: neighbor  let a = any(q in neighbors: q.m == self)",
        "let a = all(q in neighbours: q.up) or any(q in neighbours: q.up)",
        "let far = if up then pred.mate else none  let a = far == self or none != far",
        "let a = self.free and self.degree == 2",
    ] {
        load(file(&format!("{HEAD}\n{line}")));
    }
    assert_eq!(load("protocol neighbor-3-state legitimate: true").name(), "neighbor-3-state");
}

#[test]
fn an_unknown_parameter() {
    let set = |name: &str| {
        Rules::load("my.rules", file(HEAD).as_bytes(), &[(name.into(), 1)]).unwrap_err().to_string()
    };
    assert_eq!(set("k"), "my.rules has no parameter `k`; did you mean `K`?");
    assert_eq!(set("period"), "my.rules has no parameter `period`; it has K");
}

#[test]
fn a_later_version_is_refused_before_its_grammar() {
    load(file("language 1"));
    assert_says(&refusal(file("language 2\nvar x: [0..1; 4]")), "in version 2 of the language");
    assert_says(&refusal(file("silent language 1")), "straight after `protocol NAME`");
}

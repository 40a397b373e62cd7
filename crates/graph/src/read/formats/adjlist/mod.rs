//! Adjacency lists: a node, then its neighbours. `a b c`, `a,b,c`, `a: b, c`, `a -> b c`, `a:b:c`
//! and `a,"b;c"` are all in use. A link may be listed from one end or from both.

mod multiline;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::table::column_names;
use super::table::rows::{Row, Rows, SPACES};
use super::table::separator;
use crate::read::builder::Builder;
use crate::read::error::{At, Remark, Result};
use crate::read::scan::{LIST_MARKS, content_lines, is_one_of, is_whole, list_items};
use crate::read::{Parallel, plausibility};
use crate::wording::quoted;

/// The lines that show what separates the names.
const SAMPLE: usize = 200;

/// What a header calls the first column.
const HEADINGS: &[&str] = &["node", "vertex", "id", "name", "device", "host", "source", "from"];

/// What may stand between a node and its neighbours, beside a colon.
const ARROWS: &[&str] = &["-->", "->", "=>", "→"];

/// How a file writes its rows.
struct Style<'a> {
    rows: Rows<'a>,
    /// Whether one cell may list several neighbours, as no node's own name has such marks.
    has_lists: bool,
    /// Whether each row starts like `a - b`, so that the dash is no part of a name.
    has_dashes: bool,
    /// Whether a colon with no space follows each node, as in `a:b,c`.
    has_colons: bool,
}

impl<'a> Style<'a> {
    fn of(text: &'a str) -> Self {
        let (separator, text) =
            separator::stated(text).unwrap_or_else(|| (guess_separator(text), text));
        let rows = Rows::new(text, separator);
        let sample = || rows.clone().well_formed().take(SAMPLE);
        let is_marked = |name: &str| name.contains(LIST_MARKS) || name.starts_with('[');
        let has_lists = !sample().any(|row| is_marked(row.cell(0)));
        let has_dashes = sample().all(|row| row.cell(0).contains(" - ") || row.cell(1) == "-");
        let has_colons = starts_with_colons(&Vec::from_iter(sample()));
        Self { rows, has_lists, has_dashes, has_colons }
    }

    /// A node's name and then its neighbours', and whether a mark such as `:` stood between them.
    fn names<'r>(&self, row: &'r Row<'_>) -> (Vec<&'r str>, bool) {
        let mut cells: Vec<_> = row.cells.iter().map(Cow::as_ref).collect();
        let is_marked = self.rows.separator == ':' || self.take_mark(&mut cells);
        let mut names = vec![cells[0]];
        for &cell in cells[1..].iter().filter(|&&cell| !cell.is_empty() && !self.is_arrow(cell)) {
            let is_list = self.has_lists && (cell.contains(LIST_MARKS) || cell.starts_with('['));
            if (is_marked || is_list) && !cell.starts_with('(') {
                names.extend(list_items(cell, LIST_MARKS));
            } else {
                names.push(cell);
            }
        }
        (names, is_marked)
    }

    fn is_arrow(&self, cell: &str) -> bool {
        ARROWS.contains(&cell) || self.has_dashes && cell == "-"
    }

    /// Removes the colon or the arrow after the node, if there is one.
    fn take_mark(&self, cells: &mut Vec<&str>) -> bool {
        if cells.get(1).is_some_and(|&mark| mark == ":" || self.is_arrow(mark)) {
            cells.remove(1);
            return true;
        }
        let head = cells[0];
        let at_end = || Some((head.strip_suffix(':').filter(|name| !name.ends_with(':'))?, ""));
        // `1:2` has a mark, but `sw1:eth0` is one name.
        let is_mark = |&(a, b): &(&str, &str)| self.has_colons || is_whole(a) && is_whole(b);
        let unspaced = || head.split_once(':').filter(is_mark);
        let mut marks = [": "].iter().chain(ARROWS).chain(self.has_dashes.then_some(&" - "));
        let spaced = marks.find_map(|mark| head.split_once(mark));
        let Some((node, first)) = spaced.or_else(at_end).or_else(unspaced) else { return false };
        cells.splice(..1, [node.trim(), first.trim()]);
        true
    }

    /// Skips a first row that names the columns or counts the rows, and says so.
    fn skip_top(&mut self) -> Option<Remark> {
        let mut below = self.rows.clone();
        let mut top = Row::default();
        below.advance(&mut top).ok()?;
        let first = top.cell(0);
        let is_heading = is_one_of(first, HEADINGS) && top.filled() > 1;
        let is_count = is_whole(first) && top.filled() == 1;
        if !is_heading && !is_count {
            return None;
        }
        let (mut count, mut has_row, mut is_named, mut has_zero) = (0, false, false, false);
        for row in below.clone().well_formed() {
            let (names, _) = self.names(&row);
            count += 1;
            has_row |= names[0] == first;
            has_zero |= names[0] == "0";
            is_named |= names.iter().any(|name| top.cells.iter().take(2).any(|cell| cell == name));
        }
        let what = match count {
            0 => return None,
            _ if is_heading && !is_named => "skipped a header",
            _ if first.parse() == Ok(count) && (has_row || has_zero && !is_named) => {
                "skipped a count of the nodes"
            }
            _ => return None,
        };
        self.rows = below;
        Some(Remark::at(top.line, what))
    }
}

/// Whether the rows start like `a:b`, where `b` is a neighbour and not a port: no later cell has a
/// colon, and at least half of those neighbours have rows of their own.
fn starts_with_colons(rows: &[Row<'_>]) -> bool {
    let starts: Vec<_> = rows.iter().map(|row| row.cell(0).split_once(':')).collect();
    let heads = rows.iter().zip(&starts).map(|(row, start)| start.map_or(row.cell(0), |it| it.0));
    let heads: HashSet<_> = heads.collect();
    let firsts = || starts.iter().flatten().map(|(_, first)| first).filter(|it| !it.is_empty());
    rows.iter().zip(&starts).all(|(row, start)| start.is_some() || row.filled() == 1)
        && rows.iter().flat_map(|row| &row.cells[1..]).all(|cell| !cell.contains(':'))
        && 2 * firsts().filter(|first| heads.contains(**first)).count() >= firsts().count()
}

fn guess_separator(text: &str) -> char {
    let lines = content_lines(text, &['#', '%']).take(SAMPLE);
    let lines: Vec<_> = lines.map(|line| line.split(" #").next().unwrap_or(line)).collect();
    let unquoted: Vec<_> = lines.iter().filter_map(|line| line.split('"').next()).collect();
    let has = |mark| unquoted.iter().any(|line| line.trim_end_matches(';').contains(mark));
    let has_quoted = |mark| lines.iter().any(|line| line.contains(&format!("\"{mark}\"")));
    let mut heads = lines.iter().filter_map(|line| Some(line.split_once('\t')?.0.trim()));
    let is_phrase = |head: &str| head.contains(' ') && !head.split(' ').all(is_whole);
    // In `a,b;c`, below a row that has only a comma, the semicolon is a list's.
    let lists_in_cells = unquoted.iter().all(|line| line.contains(',') && !line.starts_with('('))
        && unquoted.first().is_some_and(|line| !line.contains(';'));
    // In `a:b:c` and `a : b : c`, only colons separate the names.
    let is_name = |cell: &str| !cell.trim().contains([' ', '\t', ',', ';', '|']);
    let has_only_colons = lines.iter().any(|line| line.matches(':').count() > 1)
        && lines.iter().all(|line| !line.contains("::") && line.split(':').all(is_name));
    let marks = if lists_in_cells { [',', ';'] } else { [';', ','] };
    match marks.into_iter().find(|&mark| has(mark) || has_quoted(mark)) {
        _ if has_only_colons => ':',
        _ if heads.any(is_phrase) => '\t',
        // networkx writes a tuple as `(0, 1)`.
        Some(mark) if !has('\t') && (mark == ';' || !lines[0].starts_with('(')) => mark,
        None if has('|') && !has(' ') && !has('\t') => '|',
        _ => SPACES,
    }
}

/// Whether the rows can hardly be anything else: each node has one row and names no node twice,
/// and the neighbours have rows too.
pub(in crate::read) fn recognises(text: &str) -> bool {
    if multiline::recognises(text) {
        return true;
    }
    let mut style = Style::of(text);
    if column_names::is_headed(&Vec::from_iter(style.rows.clone().well_formed().take(SAMPLE))) {
        return false;
    }
    style.skip_top();
    // networkx writes a timestamp above an adjacency list, but not above an edge list.
    let has_timestamp = text.lines().take(3).any(|line| line.starts_with("# GMT "));
    let mut numbers = HashMap::<String, usize>::new();
    let (mut lists, mut further) = (HashMap::new(), Vec::new());
    let (mut all_marked, mut has_arrows, mut has_chain) = (true, false, false);
    let (mut widths, mut has_repeats) = (HashSet::new(), false);
    for row in style.rows.clone().well_formed() {
        let (names, is_marked) = style.names(&row);
        all_marked &= is_marked;
        let arrows = ["->", "=>", "→", " - "].map(|arrow| row.line.matches(arrow).count());
        let arrows: usize = arrows.iter().sum();
        (has_arrows, has_chain) = (has_arrows || arrows > 0, has_chain || arrows > 1);
        widths.insert(names.len());
        let mut number = |name: &&str| {
            let fresh = numbers.len();
            *numbers.entry((*name).to_owned()).or_insert(fresh)
        };
        let nodes: Vec<_> = names.iter().map(&mut number).collect();
        let far: HashSet<_> = nodes[1..].iter().copied().collect();
        further.extend(nodes.iter().skip(2).copied());
        let repeats = far.len() + 1 < nodes.len() || far.contains(&nodes[0]);
        has_repeats |= repeats;
        let is_narrow = lists.len() >= SAMPLE && further.is_empty();
        let is_unlikely = (repeats || is_narrow) && !all_marked && !has_timestamp;
        if names[0].is_empty() || is_unlikely || lists.insert(nodes[0], far).is_some() {
            return false;
        }
    }
    let lengths: HashSet<_> = lists.values().map(HashSet::len).collect();
    let has_row = |node: &usize| lists.contains_key(node);
    let (is_closed, is_wide) = (lists.len() == numbers.len(), !further.is_empty());
    let is_mutual = || lists.iter().all(|(node, far)| far.iter().all(|f| lists[f].contains(node)));
    if has_chain {
        // `a -> b -> c` may be a path.
        return is_closed && is_mutual();
    }
    let with_rows = further.iter().filter(|node| has_row(node)).count();
    if all_marked && has_arrows {
        // `a -> b` and `a -> b 3` are rows of an edge list.
        let has_more_nodes = widths.len() > 1 || !has_repeats && 3 * with_rows >= further.len();
        return is_wide && has_more_nodes && lists.values().flatten().any(has_row);
    } else if all_marked {
        return lists.values().flatten().any(has_row);
    }
    is_closed && has_timestamp && lengths.iter().any(|&length| length > 0)
        || is_closed && is_wide && (lengths.contains(&0) || is_mutual())
        || lengths.len() > 1 && with_rows > 1 && 4 * with_rows >= 3 * further.len()
}

/// A note on what may be no node: a word in every row, as in `Node 1: 2 3` and `1 2 3 -1`, or a
/// neighbour with its weight, as in `1: 2(7) 3(5)`.
fn doubt(style: &Style<'_>) -> Option<Remark> {
    let sample: Vec<_> = style.rows.clone().well_formed().take(SAMPLE).collect();
    let rows: Vec<_> = sample.iter().map(|row| style.names(row).0).collect();
    let (line, first) = (sample.first()?.line, &rows[0]);
    let is_compound = |name: &&str| name.contains(['(', ':', '=']);
    if !rows.iter().any(|row| is_compound(&row[0]))
        && rows.iter().flat_map(|row| &row[1..]).all(is_compound)
    {
        let doubt = "was read as one node; if it holds a weight or a port, remove that";
        return Some(Remark::at(line, format!("{} {doubt}", quoted(first.get(1)?))));
    }
    let is_enough = rows.len() > 3 && rows.iter().any(|row| row.len() > 2);
    let starts = first.first().filter(|&word| rows.iter().all(|row| row.first() == Some(word)));
    let ends = first.last().filter(|&word| rows.iter().all(|row| row.last() == Some(word)));
    let word = starts.or(ends).filter(|_| is_enough)?;
    let doubt = "stands in every row and was read as a node; if it is none, remove it";
    Some(Remark::at(line, format!("{} {doubt}", quoted(word))))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result {
    if multiline::recognises(text) {
        return multiline::read(text, builder);
    }
    let (mut style, mut row) = (Style::of(text), Row::default());
    builder.summary.add(style.skip_top());
    builder.note(doubt(&style));
    // How often each node has listed each neighbour, without that one listing it in turn.
    let mut unmatched = HashMap::<_, u32>::new();
    while style.rows.advance(&mut row)? {
        let (names, _) = style.names(&row);
        if names[0].is_empty() {
            return Err(Remark::at(row.line, "this row lists neighbours, but no node before them"));
        }
        let node = builder.node(names[0]).at(row.line)?;
        for name in &names[1..] {
            let far = builder.node(name).at(row.line)?;
            match unmatched.get_mut(&[far, node]) {
                Some(count @ 1..) if far != node => *count -= 1,
                _ => {
                    *unmatched.entry([node, far]).or_default() += 1;
                    builder.link(node, far, Parallel::Merge).at(row.line)?;
                }
            }
        }
    }
    builder.note(plausibility::comments(text, |name| builder.known(name).is_some()));
    Ok(())
}

//! The stored form of a campaign: one JSON object on a line for each trial.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use selfstab_protocol::Model;
use selfstab_runtime::campaign::Trial;
use selfstab_runtime::{Engine, Verdict};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::digest::Digests;
use crate::output::files::stream;
use crate::process::console;
use crate::process::exit::{Failure, Result};

const SCHEMA: u64 = 1;

/// How every line begins. No JSON string holds this, as its quotes would be escaped.
const PREFIX: &str = "{\"schema\":";

const UNREADABLE: &str = "it is neither UTF-8 nor UTF-16 with a byte-order mark";

const MAX_LINE_BYTES: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
pub(super) struct Line<T = Trial> {
    schema: u64,
    #[serde(flatten)]
    pub trial: T,
    /// The trials of all the campaign's shards together, where that was fixed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub planned: Option<u64>,
    #[serde(flatten)]
    pub digests: Digests,
}

#[derive(Deserialize)]
struct Version {
    schema: u64,
}

pub(super) struct Writer {
    name: String,
    out: Box<dyn Write>,
    planned: Option<u64>,
    digests: Digests,
}

impl Writer {
    /// Appends to the lines at `path`. A regular file that holds anything else is refused.
    pub(super) fn open(path: &Path, planned: Option<u64>, digests: Digests) -> Result<Self> {
        if path == "-" {
            let out = Box::new(io::stdout());
            return Ok(Self { name: "standard output".into(), out, planned, digests });
        }
        let failed = |cause| Failure::file(path, format!("cannot write: {cause}"));
        let mut file = stream::open(path).map_err(failed)?;
        if is_nonempty_file(path) {
            let (first, last) = first_line_and_last_byte(path).map_err(failed)?;
            if !is_trial(&first) {
                let cause = "this holds something other than trials, and is left as it is";
                return Err(Failure::file(path, cause));
            }
            if last != b'\n' {
                file.write_all(b"\n").map_err(failed)?;
            }
        }
        Ok(Self { name: path.display().to_string(), out: Box::new(file), planned, digests })
    }

    /// One write for each line, so that a kill loses nothing and two writers do not mix.
    pub(super) fn add(&mut self, trial: &Trial) -> io::Result<()> {
        let (planned, digests) = (self.planned, self.digests.clone());
        let mut line = serde_json::to_vec(&Line { schema: SCHEMA, trial, planned, digests })?;
        line.push(b'\n');
        self.out.write_all(&line).and_then(|()| self.out.flush()).map_err(|cause| {
            io::Error::new(cause.kind(), format!("{}: cannot write: {cause}", self.name))
        })
    }
}

pub(super) fn is_nonempty_file(path: &Path) -> bool {
    path != "-" && !stream::is_stream(path) && path.metadata().is_ok_and(|found| found.len() > 0)
}

/// The first line may be one that a crash damaged.
fn first_line_and_last_byte(path: &Path) -> io::Result<(Vec<u8>, u8)> {
    let (mut file, mut last) = (File::open(path)?, [0]);
    let is_gap = |byte: &io::Result<u8>| matches!(byte, Ok(0 | b'\n'));
    let line = BufReader::new(&file).bytes().skip_while(is_gap).take_while(|byte| !is_gap(byte));
    let first = line.take(MAX_LINE_BYTES as usize).collect::<io::Result<_>>()?;
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    Ok((first, last[0]))
}

/// Whether `line` is a trial or its beginning. A tool such as `jq` may have rewritten it.
fn is_trial(line: &[u8]) -> bool {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    line.iter().zip(PREFIX.as_bytes()).all(|(found, wanted)| found == wanted)
        || matches!(parse(line), Ok(Some(_)))
}

pub(super) fn read_file(path: &Path, each: impl FnMut(Line)) -> Result<()> {
    if path.is_dir() {
        return Err(Failure::file(path, "this is a folder; name the files in it"));
    }
    let file = File::open(path).map_err(|cause| Failure::file(path, cause))?;
    read(file, &path.to_string_lossy(), each)
}

/// Gives `each` the lines in `input`. One that a crash cut short is left out, with a note.
pub(super) fn read(input: impl Read, name: &str, mut each: impl FnMut(Line)) -> Result<()> {
    let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
    let (mut input, mut bytes) = (BufReader::new(decoded), Vec::new());
    for number in 1u64.. {
        let refuse = |cause: &str| Failure::usage(format!("{name}: line {number}: {cause}"));
        bytes.clear();
        let length = input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes);
        match length.map_err(|cause| refuse(&format!("cannot read it: {cause}")))? as u64 {
            0 => break,
            MAX_LINE_BYTES => return Err(refuse("it passes the limit of 16 MiB in one line")),
            _ if bytes.starts_with(b"\x1f\x8b") => {
                return Err(refuse("the file is compressed; pipe it through `gzip -dc`"));
            }
            _ => {}
        }
        if parse_line(&bytes, &mut each).map_err(|cause| refuse(&cause))? == Integrity::Damaged {
            console::note(format!("{name}: line {number} is cut short, and left out"));
        }
    }
    Ok(())
}

#[derive(Debug, PartialEq)]
enum Integrity {
    Whole,
    Damaged,
}

/// After a crash, a file system may show NULs for what it had not stored. What follows them is
/// the end of some line, or a whole one.
fn parse_line(line: &[u8], each: &mut impl FnMut(Line)) -> Result<Integrity, String> {
    if line.starts_with(b"{\0\"\0s\0") || line.starts_with(b"\0{\0\"\0s") {
        return Err(UNREADABLE.into());
    }
    let mut found = Integrity::Whole;
    for (piece, nuls_before) in line.split(|&byte| byte == 0).zip(0..) {
        if nuls_before > 0 {
            found = Integrity::Damaged;
        }
        let is_tail = |object: &&[u8]| nuls_before > 0 && !object.starts_with(PREFIX.as_bytes());
        for object in objects(piece).skip_while(is_tail) {
            let body = without_partial_prefixes(object);
            let line = if body.is_empty() { None } else { parse(body)? };
            if line.is_none() || body != object {
                found = Integrity::Damaged;
            }
            line.into_iter().for_each(&mut *each);
        }
    }
    Ok(found)
}

/// Splits a line into its objects. There can be several, because `cat` joins a line that lacks its
/// newline to the first line of the next file, with any byte-order mark.
fn objects(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let opens = |&at: &usize| at == 0 || line[at..].starts_with(PREFIX.as_bytes());
    let mut starts = (0..line.len()).filter(opens).peekable();
    std::iter::from_fn(move || Some(&line[starts.next()?..*starts.peek().unwrap_or(&line.len())]))
        .map(|object| object.strip_suffix("\u{feff}".as_bytes()).unwrap_or(object).trim_ascii())
        .filter(|object| !object.is_empty())
}

/// A line that was cut within [`PREFIX`] is not found as an object, and ends up after the previous
/// one. This removes it.
fn without_partial_prefixes(mut object: &[u8]) -> &[u8] {
    let partials = (1..PREFIX.len()).map(|length| &PREFIX.as_bytes()[..length]);
    while let Some(rest) = partials.clone().find_map(|partial| object.strip_suffix(partial)) {
        object = rest;
    }
    object
}

/// `None` if `object` is only the beginning of a trial.
fn parse(object: &[u8]) -> Result<Option<Line>, String> {
    let not_a_trial = |cause: serde_json::Error| {
        let place = format!(" at line {} column {}", cause.line(), cause.column());
        format!("not a trial from `stress --out`: {}", cause.to_string().replace(&place, ""))
    };
    match serde_json::from_slice(object) {
        Ok(Version { schema: SCHEMA }) => {}
        Ok(Version { schema }) => {
            return Err(format!("its schema is {schema}, and this version reads {SCHEMA}"));
        }
        Err(_) if is_truncated(object) => return Ok(None),
        Err(cause) if str::from_utf8(object).is_ok() => return Err(not_a_trial(cause)),
        Err(_) => {}
    }
    str::from_utf8(object).map_err(|_| UNREADABLE)?;
    let mut line: Line = serde_json::from_slice(object).map_err(not_a_trial)?;
    if matches!(line.trial.verdict, Verdict::Interrupted | Verdict::Incomplete) {
        return Err(format!("no finished trial has the verdict {:?}", line.trial.verdict.name()));
    }
    // Before lines named their model, only the simulator's daemon could make it a composite one.
    line.trial.model.get_or_insert(match line.trial.engine {
        Engine::Sim(daemon) => daemon.model(),
        _ => Model::ReadWrite,
    });
    Ok(Some(line))
}

/// Whether more bytes could make `object` whole. A number that ends at its point, sign or
/// exponent is malformed to the parser until it has one more digit.
fn is_truncated(object: &[u8]) -> bool {
    let ends_early =
        |text: &[u8]| serde_json::from_slice::<IgnoredAny>(text).is_err_and(|cause| cause.is_eof());
    object.starts_with(b"{") && (ends_early(object) || ends_early(&[object, b"0"].concat()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: &str = r#"{"schema":1,"campaign":"stress --graph 'Zürich \"😀\" \u001b'",
        "campaign_seed":4,"trial":7,"protocol":"dfs","graph":"a\\b","nodes":2,"links":1,"seed":9,
        "root":"0","engine":{"pool":2},"register":null,"start":"clean","early_faults":["node:0"],
        "verdict":{"wrong":"{no}"},"seconds":0.25,"detection_seconds":-8.5e-6,"steps":3,"moves":1,
        "loops":1,"rounds":null,"settled":null,"max_register_bits":1,"peak_register_bits":1,
        "faults":[],"later":[true,false,1E+2],"planned":10}"#;

    fn trials_in(parts: &[&[u8]]) -> (usize, Integrity) {
        let mut trials = 0;
        let found = parse_line(&parts.concat(), &mut |_| trials += 1).unwrap();
        (trials, found)
    }

    #[test]
    fn a_line_that_is_cut_anywhere_costs_that_trial_alone() {
        let line = LINE.as_bytes();
        assert_eq!(trials_in(&[line, line]), (2, Integrity::Whole));
        assert_eq!(trials_in(&[line, &[0; 9], line]), (2, Integrity::Damaged));
        for length in 1..line.len() {
            let (head, tail) = line.split_at(length);
            for gap in [&b""[..], b"\n", b"\r\n", b"\0", b"\0\0\0\n"] {
                assert_eq!(trials_in(&[head, gap]), (0, Integrity::Damaged), "{length}");
                assert_eq!(trials_in(&[head, gap, line]), (1, Integrity::Damaged), "{length}");
            }
            assert_eq!(trials_in(&[line, head, head]), (1, Integrity::Damaged), "{length}");
            assert_eq!(
                trials_in(&[head, b"\0\0", tail, line]),
                (1, Integrity::Damaged),
                "{length}"
            );
        }
    }
}

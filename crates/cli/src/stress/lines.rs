//! The stored form of a campaign: one JSON object on a line for each trial.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use selfstab_runtime::Verdict;
use selfstab_runtime::campaign::Trial;
use serde::{Deserialize, Serialize};

use crate::console;
use crate::exit::{Failure, Result};

const SCHEMA: u64 = 1;

/// How every line begins. No JSON string holds this, as its quotes would be escaped.
const OPENING: &str = "{\"schema\":";

const MOST_LINE_BYTES: u64 = 16 << 20;

#[derive(Serialize)]
struct Line<'a> {
    schema: u64,
    #[serde(flatten)]
    trial: &'a Trial,
}

#[derive(Deserialize)]
struct Version {
    schema: u64,
}

pub(super) struct Writer {
    name: String,
    out: Box<dyn Write>,
}

impl Writer {
    /// Lines that are at `path` stay, and a file that holds anything else is refused.
    pub(super) fn open(path: &Path) -> Result<Self> {
        if path == "-" {
            return Ok(Self { name: "standard output".into(), out: Box::new(io::stdout()) });
        }
        let name = path.display().to_string();
        let failed = |cause| Failure::file(path, format!("cannot write: {cause}"));
        let mut file = File::options().append(true).create(true).open(path).map_err(failed)?;
        if file.metadata().is_ok_and(|found| found.is_file() && found.len() > 0) {
            let (opening, last) = ends(path).map_err(failed)?;
            if !OPENING.as_bytes().starts_with(&opening) {
                let cause = "this holds something other than trials, and is left as it is";
                return Err(Failure::file(path, cause));
            }
            console::note(format!("{name}: adding to the trials that it holds"));
            if last != b'\n' {
                file.write_all(b"\n").map_err(failed)?;
            }
        }
        Ok(Self { name, out: Box::new(file) })
    }

    /// One write for each line, so that a kill loses nothing and two writers do not mix.
    pub(super) fn add(&mut self, trial: &Trial) -> io::Result<()> {
        let mut line = serde_json::to_vec(&Line { schema: SCHEMA, trial })?;
        line.push(b'\n');
        self.out.write_all(&line).and_then(|()| self.out.flush()).map_err(|cause| {
            io::Error::new(cause.kind(), format!("{}: cannot write: {cause}", self.name))
        })
    }
}

/// A file's first few bytes, and its last.
fn ends(path: &Path) -> io::Result<(Vec<u8>, u8)> {
    let (mut file, mut opening, mut last) = (File::open(path)?, Vec::new(), [0]);
    (&file).take(OPENING.len() as u64).read_to_end(&mut opening)?;
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    Ok((opening, last[0]))
}

/// Gives `each` the trials in `input`. A line that a crash cut short is left out, with a note.
pub(super) fn read(input: impl Read, name: &str, mut each: impl FnMut(Trial)) -> Result<()> {
    let decoded = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
    let (mut input, mut bytes) = (BufReader::new(decoded), Vec::new());
    for number in 1u64.. {
        let refuse = |cause: &str| Failure::usage(format!("{name}: line {number}: {cause}"));
        bytes.clear();
        let length = input.by_ref().take(MOST_LINE_BYTES).read_until(b'\n', &mut bytes);
        match length.map_err(|cause| refuse(&format!("cannot read it: {cause}")))? as u64 {
            0 => break,
            MOST_LINE_BYTES => return Err(refuse("it passes the limit of 16 MiB in one line")),
            _ if bytes.starts_with(b"\x1f\x8b") => {
                return Err(refuse("the file is compressed; pipe it through `gzip -dc`"));
            }
            _ => {}
        }
        for object in objects(&bytes) {
            match parse(object).map_err(|cause| refuse(&cause))? {
                Some(trial) => each(trial),
                None => console::note(format!("{name}: line {number} is cut short, and left out")),
            }
        }
    }
    Ok(())
}

/// `cat` joins a line that lacks its end to the first of the next file, byte-order mark and all.
fn objects(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let opens = |&at: &usize| at == 0 || line[at..].starts_with(OPENING.as_bytes());
    let mut starts = (0..line.len()).filter(opens).peekable();
    std::iter::from_fn(move || Some(&line[starts.next()?..*starts.peek().unwrap_or(&line.len())]))
        .map(|object| object.strip_suffix("\u{feff}".as_bytes()).unwrap_or(object).trim_ascii())
        .filter(|object| !object.is_empty())
}

/// `None` if `object` is only the beginning of a trial.
fn parse(object: &[u8]) -> std::result::Result<Option<Trial>, String> {
    let foreign = |cause: serde_json::Error| {
        let place = format!(" at line {} column {}", cause.line(), cause.column());
        format!("not a trial from `stress --out`: {}", cause.to_string().replace(&place, ""))
    };
    match serde_json::from_slice(object) {
        Ok(Version { schema: SCHEMA }) => {}
        Ok(Version { schema }) => {
            return Err(format!("its schema is {schema}, and this version reads {SCHEMA}"));
        }
        Err(cause) if cause.is_eof() && object.starts_with(b"{") => return Ok(None),
        Err(cause) if str::from_utf8(object).is_ok() => return Err(foreign(cause)),
        Err(_) => {}
    }
    str::from_utf8(object).map_err(|_| "it is neither UTF-8 nor UTF-16 with a byte-order mark")?;
    let trial: Trial = serde_json::from_slice(object).map_err(foreign)?;
    if matches!(trial.verdict, Verdict::Interrupted | Verdict::Incomplete) {
        return Err(format!("no finished trial has the verdict {:?}", trial.verdict.name()));
    }
    Ok(Some(trial))
}

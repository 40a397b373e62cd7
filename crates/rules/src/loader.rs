//! Follows `use` lines, to collect the text of every file of a protocol. This is the only module
//! that reads from the file system.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::catalogue::{CATALOGUE, Classic};
use crate::error::{Diagnostic, Error, Result, Span, did_you_mean};
use crate::limits::{MAX_FILE_BYTES, MAX_FILES, MAX_TEXT_BYTES};
use crate::sources::{SourceFile, Sources};
use crate::syntax::tree::{Declaration, Import};
use crate::syntax::{decode, parse};

/// Where a file's text came from.
pub(crate) enum Origin {
    /// The caller gave the bytes.
    Memory,
    Catalogue(&'static Classic),
    Path(PathBuf),
}

impl Origin {
    fn is_same_file(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Catalogue(one), Self::Catalogue(other)) => one.name == other.name,
            (Self::Path(one), Self::Path(other)) => {
                matches!((one.canonicalize(), other.canonicalize()), (Ok(a), Ok(b)) if a == b)
            }
            _ => false,
        }
    }
}

/// Stops one byte past the limit, which is enough to refuse a file, also one that never ends.
pub(crate) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn decode_file(file: String, bytes: &[u8]) -> std::result::Result<SourceFile, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large(&file));
    }
    let source = SourceFile { file, text: decode(bytes), uses: Vec::new() };
    check_size(&source).map(|()| source)
}

pub(crate) fn check_size(source: &SourceFile) -> std::result::Result<(), Error> {
    if source.text.len() > MAX_TEXT_BYTES { Err(too_large(&source.file)) } else { Ok(()) }
}

fn too_large(file: &str) -> Error {
    let limit = MAX_TEXT_BYTES >> 10;
    Error::new(format!("{file}:1: the file is too large: the limit is {limit} KiB"), None)
}

/// Adds every file that the main one uses, directly or not. Returns the paths that it read.
pub(crate) fn add_used_files(
    sources: &mut Sources,
    main: Origin,
) -> std::result::Result<Vec<PathBuf>, Error> {
    let mut origins = vec![main];
    let mut current = 0;
    while current < origins.len() {
        let mut uses = Vec::new();
        for (import, span) in imports(sources, current).map_err(|error| sources.render(&error))? {
            let origin = resolve(&import, &origins[current], span)
                .map_err(|error| sources.render(&error))?;
            let known = origins.iter().position(|known| known.is_same_file(&origin));
            uses.push(known.unwrap_or(origins.len()));
            if known.is_none() {
                let (file, bytes) =
                    fetch(&origin, origins.len(), span).map_err(|error| sources.render(&error))?;
                sources.used.push(decode_file(file, &bytes)?);
                origins.push(origin);
            }
        }
        match current.checked_sub(1) {
            None => sources.main.uses = uses,
            Some(used) => sources.used[used].uses = uses,
        }
        current += 1;
    }
    let paths = origins.into_iter().skip(1).filter_map(|origin| match origin {
        Origin::Path(path) => Some(path),
        _ => None,
    });
    Ok(paths.collect())
}

fn imports(sources: &Sources, index: usize) -> Result<Vec<(Import, Span)>> {
    let (start, source) = sources.files().nth(index).expect("each origin has a source");
    let declarations = parse(&source.text, start)?.declarations.into_iter();
    let imports = declarations.filter_map(|(_, declaration)| match declaration {
        Declaration::Use(import, span) => Some((import, span)),
        _ => None,
    });
    Ok(imports.collect())
}

fn resolve(import: &Import, user: &Origin, span: Span) -> Result<Origin> {
    match (import, user) {
        (Import::Catalogue(name), _) => {
            Classic::named(name).map(Origin::Catalogue).ok_or_else(|| {
                Diagnostic::at(span, format!("the catalogue has no protocol `{name}`"))
                    .or_help(did_you_mean(name, CATALOGUE.iter().map(|classic| classic.name)))
                    .help(format!("a file's name goes in quotes: `use \"{name}.rules\"`"))
            })
        }
        (Import::File(name), Origin::Path(path)) => {
            Ok(Origin::Path(path.parent().unwrap_or(path).join(name)))
        }
        (Import::File(_), _) => {
            Err(Diagnostic::at(span, "this text was not read from a path, so it cannot use a file")
                .help("load it with `Rules::read`, or use an entry of the catalogue"))
        }
    }
}

/// The name and the bytes of a file, when there are `count` already.
fn fetch(origin: &Origin, count: usize, span: Span) -> Result<(String, Vec<u8>)> {
    if count == MAX_FILES {
        let cause = format!("the protocol has too many files: the limit is {MAX_FILES}");
        return Err(Diagnostic::at(span, cause));
    }
    match origin {
        Origin::Catalogue(classic) => Ok((classic.file(), classic.text.into())),
        Origin::Path(path) => {
            // Opening a pipe could block for ever.
            let bytes = path.metadata().and_then(|metadata| match metadata.is_file() {
                true => read_bytes(path),
                false => Err(io::Error::other("it is not a regular file")),
            });
            let file = path.display().to_string();
            let bytes = bytes.map_err(|cause| {
                Diagnostic::at(span, format!("cannot read {file}: {cause}"))
                    .help("the name is relative to the file that has this line")
            })?;
            Ok((file, bytes))
        }
        Origin::Memory => unreachable!("only the main file comes from memory"),
    }
}

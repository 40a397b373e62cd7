//! The bytes of a file or of standard input.

use std::io::{ErrorKind, Read};
use std::path::Path;

use super::decode;
use super::error::{Remark, Result};
use crate::generate::suggestion;
use crate::limits::Limit;
use crate::wording::{closest, did_you_mean};

/// What messages call the input at `path`, which is `-` for standard input, and its bytes.
pub(super) fn read(path: &str) -> (&str, Result<Vec<u8>>) {
    match path {
        "-" => ("standard input", read_to_limit(std::io::stdin().lock())),
        path => (path, read_file(path)),
    }
}

fn read_file(path: &str) -> Result<Vec<u8>> {
    if Path::new(path).is_dir() {
        return Err(Remark::new("this is a folder; name one file in it"));
    }
    let file = std::fs::File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            let meant = similar_file(Path::new(path)).or_else(|| suggestion(path));
            Remark::new(format!("no such file or generator{}", did_you_mean(meant.as_deref())))
        }
        _ => Remark::new(format!("cannot open the file: {error}")),
    })?;
    Limit::Bytes.check(file.metadata().map_or(0, |metadata| metadata.len()))?;
    read_to_limit(file)
}

fn similar_file(path: &Path) -> Option<String> {
    let folder = path.parent()?;
    let entries = std::fs::read_dir(Path::new(".").join(folder)).ok()?;
    let files = entries.flatten().filter(|entry| entry.path().is_file());
    let mut names: Vec<_> = files.filter_map(|file| file.file_name().into_string().ok()).collect();
    names.sort_unstable();
    let name = closest(path.file_name()?.to_str()?, names.iter().map(String::as_str))?;
    Some(folder.join(name).to_str()?.to_owned())
}

fn read_to_limit(mut input: impl Read) -> Result<Vec<u8>> {
    // A device of endless zeros is refused from its first block.
    const BLOCK: u64 = 4096;
    let failed = |error| Remark::new(format!("cannot read the input: {error}"));
    let mut bytes = Vec::new();
    input.by_ref().take(BLOCK).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 == BLOCK {
        decode::refuse_binary(&bytes)?;
        input.take(Limit::Bytes.max()).read_to_end(&mut bytes).map_err(failed)?;
    }
    Limit::Bytes.check(bytes.len())?;
    Ok(bytes)
}

//! Output files: checked before the work begins, and written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::exit::{Failure, Result};
use crate::interrupt;

/// Fails unless every output can be written, none is one of `inputs`, and no two are one file.
/// An input of `-` is standard input, and one that names no file is ignored.
pub(crate) fn check_paths<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let input = |path: &Path| if path == "-" { Handle::stdin().ok() } else { identity(path) };
    let inputs: Vec<_> = inputs.into_iter().filter_map(input).collect();
    let mut taken = Vec::new();
    for path in outputs {
        if identity(path).is_some_and(|file| inputs.contains(&file)) {
            return Err(Failure::file(path, "this is an input, and will not be overwritten"));
        }
        let file = OutputFile::new(path)?;
        let Some(target) = &file.target else { continue };
        draft(target).map_err(|cause| file.failure(&cause))?;
        if taken.contains(target) {
            return Err(Failure::file(path, "two outputs name this file"));
        }
        taken.push(target.clone());
    }
    Ok(())
}

/// Only a regular file is opened: opening a pipe could block.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

pub(crate) struct OutputFile<'a> {
    path: &'a Path,
    /// The file to replace, with links resolved; `None` for a device or a pipe.
    target: Option<PathBuf>,
}

impl<'a> OutputFile<'a> {
    pub(crate) fn new(path: &'a Path) -> Result<Self> {
        let refuse = |cause: &str| Err(Failure::file(path, cause));
        let mut file = Self { path, target: None };
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let target = match (fs::metadata(path), path.file_name()) {
            _ if path == "-" => return refuse("standard output holds the report; name a file"),
            (Ok(found), _) if found.is_dir() => return refuse("this is a folder; name a file"),
            (Ok(found), _) if !found.is_file() => return Ok(file),
            (Ok(found), _) if found.permissions().readonly() => return refuse("it is read-only"),
            (Ok(_), _) => path.canonicalize(),
            (Err(cause), _) if cause.kind() != ErrorKind::NotFound => Err(cause),
            (Err(_), Some(name)) if !names_folder => match folder(path).canonicalize() {
                Err(cause) if cause.kind() == ErrorKind::NotFound => {
                    return refuse("its folder does not exist");
                }
                folder => folder.map(|folder| folder.join(name)),
            },
            (Err(_), _) => return refuse("this names a folder; name a file"),
        };
        file.target = Some(target.map_err(|cause| file.failure(&cause))?);
        Ok(file)
    }

    /// If `fill` fails, whatever was at the path stays as it was.
    pub(crate) fn write(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            fill(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.target {
            None => File::options().write(true).open(self.path).and_then(|device| fill(&device)),
            Some(target) => draft(target).and_then(|draft| {
                fill(draft.as_file())?;
                if let Ok(old) = fs::metadata(target) {
                    draft.as_file().set_permissions(old.permissions())?;
                }
                draft.as_file().sync_all()?;
                draft.persist(target).map(drop).map_err(|failed| failed.error)
            }),
        };
        match written {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(self.failure(&cause)),
            _ => Ok(()),
        }
    }

    fn failure(&self, cause: &io::Error) -> Failure {
        Failure::file(self.path, format!("cannot write the file: {cause}"))
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}

/// A new file beside `target`, with the usual permissions. It is removed when dropped.
fn draft(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    interrupt::tidied(|| {
        tempfile::Builder::new().prefix(".selfstab-").make_in(folder(target), create)
    })
}

//! Output files: checked before the work begins, and written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::stream::{self, folder};
use crate::process::exit::{Failure, Result};
use crate::process::{console, interrupt};

/// Fails unless every output can be written, none is one of `inputs`, and no two are one file.
/// An input of `-` is standard input, and one that names no file is ignored.
pub(crate) fn check_paths<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    check_path_lists(&mut outputs.into_iter(), &mut inputs.into_iter())
}

/// Not generic, so that it is compiled once.
fn check_path_lists<'a>(
    outputs: &mut dyn Iterator<Item = &'a Path>,
    inputs: &mut dyn Iterator<Item = &'a Path>,
) -> Result<()> {
    let input = |path: &Path| if path == "-" { Handle::stdin().ok() } else { identity(path) };
    let inputs: Vec<_> = inputs.filter_map(input).collect();
    let mut taken = Vec::new();
    for path in outputs {
        if identity(path).is_some_and(|file| inputs.contains(&file)) {
            return Err(Failure::file(path, "this is an input, and will not be overwritten"));
        }
        let file = OutputFile::new(path)?;
        let Some(target) = &file.target else { continue };
        temp_file(target).map_err(|cause| file.failure(&cause))?;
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

type Fill<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

pub(crate) struct OutputFile<'a> {
    path: &'a Path,
    /// The file to replace, with links resolved; `None` for a stream.
    target: Option<PathBuf>,
}

impl<'a> OutputFile<'a> {
    pub(crate) fn new(path: &'a Path) -> Result<Self> {
        let refuse = |cause: &str| Err(Failure::file(path, cause));
        let mut file = Self { path, target: None };
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        // A link to a file that is not there yet stays a link.
        let end = stream::symlink_chain(path).last().unwrap_or_default();
        let target = match (fs::metadata(path), end.file_name()) {
            _ if path == "-" => return refuse("standard output holds the report; name a file"),
            (Ok(found), _) if found.is_dir() => return refuse("this is a folder; name a file"),
            (Ok(_), _) if stream::is_stream(path) => return Ok(file),
            (Ok(found), _) if found.permissions().readonly() => return refuse("it is read-only"),
            (Ok(_), _) => path.canonicalize(),
            (Err(cause), _) if cause.kind() != ErrorKind::NotFound => Err(cause),
            (Err(_), Some(name)) if !names_folder => match folder(&end).canonicalize() {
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

    /// Writes results to `path`. Unless they are `complete`, they replace nothing.
    pub(crate) fn write_results(
        path: &Path,
        complete: bool,
        fill: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let target = if complete { path.into() } else { Self::path_for_partial(path) };
        OutputFile::new(&target)?.write(fill)?;
        if target != path {
            let (old, new) = (path.display(), target.display());
            console::note(format!("{old} is left as it was; the incomplete results are in {new}"));
        }
        Ok(())
    }

    /// `path` if nothing would be lost there, and otherwise a new file such as `NAME.partial.csv`.
    fn path_for_partial(path: &Path) -> PathBuf {
        let is_empty = !path.metadata().is_ok_and(|found| found.len() > 0);
        if is_empty || stream::is_stream(path) {
            return path.into();
        }
        let candidate = |copy: u64| {
            let tag = if copy == 1 { "partial".into() } else { format!("partial-{copy}") };
            path.with_extension(tag).with_added_extension(path.extension().unwrap_or_default())
        };
        let free = (1..).map(candidate).find(|candidate| candidate.symlink_metadata().is_err());
        free.expect("a folder holds finitely many files")
    }

    /// If `fill` fails, whatever was at the path stays as it was.
    pub(crate) fn write(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.write_boxed(Box::new(fill))
    }

    /// Not generic, so that it is compiled once.
    fn write_boxed(self, fill: Fill) -> Result<()> {
        let _task = interrupt::awaiting(format!("{} to be written", self.path.display()));
        let fill = |file: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            fill(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.target {
            None => stream::write(self.path, fill),
            Some(target) => temp_file(target).and_then(|mut temp| {
                fill(temp.as_file_mut())?;
                replace(target, temp)
            }),
        };
        written.map_err(|cause| self.failure(&cause))
    }

    fn failure(&self, cause: &io::Error) -> Failure {
        Failure::file(self.path, format!("cannot write the file: {cause}"))
    }
}

/// A rename is atomic, so it comes first. Where it would change more than the contents, or the
/// target is a mount point, the temporary file is copied into the old file.
fn replace(target: &Path, mut temp: NamedTempFile) -> io::Result<()> {
    let old = fs::metadata(target).ok();
    if old.as_ref().is_none_or(|old| copy_ownership(old, temp.as_file())) {
        temp.as_file().sync_all()?;
        match temp.persist(target) {
            Ok(_) => return Ok(()),
            Err(failed) if old.is_none() => return Err(failed.error),
            Err(failed) => temp = failed.file,
        }
    }
    interrupt::uninterrupted(|| {
        let (mut contents, mut file) = (temp.reopen()?, File::create(target)?);
        io::copy(&mut contents, &mut file).and_then(|_| file.sync_all())
    })
}

/// Gives `temp` the old file's owner and permissions, and says whether it can now replace that
/// file. It cannot if the old file has other hard links.
fn copy_ownership(old: &fs::Metadata, temp: &File) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let owned =
            temp.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
        if old.nlink() > 1 || !(owned || fchown(temp, Some(old.uid()), Some(old.gid())).is_ok()) {
            return false;
        }
    }
    temp.set_permissions(old.permissions()).is_ok()
}

/// A new file beside `target`, with the usual permissions. It is removed when dropped.
fn temp_file(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    interrupt::create_temp_file(|| {
        tempfile::Builder::new().prefix(".selfstab-").make_in(folder(target), create)
    })
}

//! Outputs that are written directly, with no temporary file: devices, pipes and open descriptors.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_SYMLINKS: usize = 40;

/// `path`, and then each path to which a symbolic link leads from it. The last need not exist.
pub(super) fn symlink_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_SYMLINKS)
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}

/// Whether `path` is anything but a regular file that belongs to this output alone. `/dev/stdout`
/// and `/dev/fd/3` may lead to a regular file, but it is the shell's, and may hold a log.
pub(crate) fn is_stream(path: &Path) -> bool {
    let is_descriptor = |link: PathBuf| {
        let folder = folder(&link).canonicalize().unwrap_or_default();
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    };
    path.metadata().is_ok_and(|found| {
        !found.is_file()
            || symlink_chain(path).any(is_descriptor)
            || standard_stream(path).is_some()
    })
}

/// Opens `path` for appending.
pub(crate) fn open(path: &Path) -> io::Result<File> {
    let append = || File::options().append(true).create(true).open(path);
    standard_stream(path).map_or_else(append, Ok)
}

/// Standard output or error, if `path` is that file. Opened a second time, it would have a position of its
/// own, and the report would be written over it.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let identity = |found: std::fs::Metadata| (found.dev(), found.ino());
    let wanted = identity(path.metadata().ok()?);
    let streams = [io::stdout().as_fd(), io::stderr().as_fd()].map(|fd| fd.try_clone_to_owned());
    let mut streams = streams.into_iter().flatten().map(File::from);
    streams.find(|stream| stream.metadata().is_ok_and(|found| identity(found) == wanted))
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<File> {
    None
}

/// Gives `fill` the stream at `path`. A closed pipe is no error, however `fill` passes it on.
pub(super) fn write(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut pipe = Pipe { file: open(path)?, closed: false };
    fill(&mut pipe).or_else(|cause| if pipe.closed { Ok(()) } else { Err(cause) })
}

struct Pipe {
    file: File,
    closed: bool,
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes);
        written.inspect_err(|cause| self.closed |= cause.kind() == ErrorKind::BrokenPipe)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

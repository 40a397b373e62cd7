//! Saves the recordings of failed trials.
//!
//! A race may not come again, so no recording is ever overwritten. Each is written as
//! `NAME.rec.partial` and then renamed, so a file that ends in `.rec` is always complete.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::runner::AnyRecording;
use super::trial::Trial;
use crate::Error;

/// A protocol that fails every trial must not fill the disk.
const MAX_SAVED: u64 = 100;

pub(super) struct FailureStore<'a> {
    folder: &'a Path,
    failures: u64,
}

impl<'a> FailureStore<'a> {
    /// Refuses a folder that cannot be made now, and not when a failure depends on it.
    pub(super) fn new(folder: Option<&'a Path>) -> Result<Self, Error> {
        let folder = folder.unwrap_or(Path::new("."));
        match folder.ancestors().find(|ancestor| ancestor.exists()) {
            Some(file) if !file.is_dir() => Err(Error::NotAFolder(file.into())),
            _ => Ok(Self { folder, failures: 0 }),
        }
    }

    /// Reserves a file name for the recording of `trial`. The error says why there is none.
    pub(super) fn reserve(&mut self, trial: &Trial) -> Result<ReservedFile, String> {
        self.failures += 1;
        if self.failures > MAX_SAVED {
            return Err(format!("only the first {MAX_SAVED} failures are saved"));
        }
        let protocol = trial.protocol.replace(|c: char| !c.is_alphanumeric(), "-");
        let stem = format!("{protocol}-{}-{}", trial.campaign_seed, trial.number);
        self.first_free_name(&stem)
            .map_err(|cause| format!("cannot write in {}: {cause}", self.folder.display()))
    }

    fn first_free_name(&self, stem: &str) -> io::Result<ReservedFile> {
        fs::create_dir_all(self.folder)?;
        let (mut path, mut copy) = (self.folder.join(format!("{stem}.rec")), 1u64);
        loop {
            if let Some(reserved) = ReservedFile::new(&path)? {
                return Ok(reserved);
            }
            copy += 1;
            path.set_file_name(format!("{stem}.{copy}.rec"));
        }
    }
}

/// A name that no other campaign will take, because its `.partial` file exists.
pub(super) struct ReservedFile {
    pub path: PathBuf,
    partial_path: PathBuf,
    file: File,
}

impl ReservedFile {
    /// `None` if the name is taken. The order matters: whoever renames a file to `path` holds the
    /// `.partial` name until then, so once that name is ours, `path` cannot appear.
    fn new(path: &Path) -> io::Result<Option<Self>> {
        let partial_path = path.with_added_extension("partial");
        let file = match File::create_new(&partial_path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(None),
            file => file?,
        };
        if path.symlink_metadata().is_ok() {
            drop(file);
            return fs::remove_file(partial_path).map(|()| None);
        }
        Ok(Some(Self { path: path.into(), partial_path, file }))
    }

    /// Writes the recording, unless `abandon` is set first. A failure leaves no file.
    pub(super) fn save(
        self,
        recording: &dyn AnyRecording,
        abandon: &AtomicBool,
    ) -> Result<(), String> {
        let Self { path, partial_path, file } = self;
        let mut out = Abandonable { file, abandon };
        let written = recording.write_to(&mut out).and_then(|()| out.file.sync_all());
        drop(out);
        written.and_then(|()| fs::rename(&partial_path, &path)).map_err(|cause| {
            let _ = fs::remove_file(&partial_path);
            format!("{}: {cause}", path.display())
        })
    }
}

/// A file whose writes fail once a flag is set.
struct Abandonable<'a> {
    file: File,
    abandon: &'a AtomicBool,
}

impl Write for Abandonable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.abandon.load(Relaxed) {
            return Err(io::Error::other("the save was abandoned"));
        }
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

//! Recordings on disk: gzip around two lines of JSON, a header and a body.

use std::io::{self, BufWriter, Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use selfstab_protocol::internal::Program;
use serde::{Deserialize, Serialize};

use super::error::{NEWEST_VERSION, ReplayError};
use super::recording::Recording;
use super::stored::source;

const FORMAT: &str = "selfstab-threads recording";
const MAX_BYTES: u64 = 8 << 30;
const MAX_HEADER_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
    #[serde(default)]
    protocol: String,
    /// The body holds the protocol's source.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    source: bool,
}

impl<P: Program> Recording<P> {
    /// Writes the recording in the oldest format that can hold it. Fails on one too large to be read back.
    pub fn write(&self, to: impl Write) -> io::Result<()> {
        let gzip = GzEncoder::new(to, Compression::fast());
        let mut out = BufWriter::new(Limited { to: gzip, room: MAX_BYTES });
        let header = Header {
            format: FORMAT.into(),
            version: self.version(),
            protocol: P::name(self.source()).into(),
            source: !source::is_empty(self.source()),
        };
        serde_json::to_writer(&mut out, &header)?;
        writeln!(out)?;
        serde_json::to_writer(&mut out, self)?;
        writeln!(out)?;
        out.into_inner()?.to.finish()?.flush()
    }
}

/// A writer that fails past a limit. Paths are written out in full, so a corrupt start on a deep
/// tree takes far more room in a file than in memory.
struct Limited<W> {
    to: W,
    room: u64,
}

impl<W: Write> Write for Limited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() as u64 >= self.room {
            return Err(io::Error::other(
                "the recording is past the limit of 8 GiB before compression",
            ));
        }
        self.to.write(bytes).inspect(|&written| self.room -= written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.to.flush()
    }
}

/// A recording whose checksum and version are good, and whose protocol can be asked for.
pub struct RecordingFile {
    protocol: String,
    has_source: bool,
    body: Vec<u8>,
}

impl RecordingFile {
    /// Reads `from` to its end.
    pub fn read(mut from: impl Read) -> Result<Self, ReplayError> {
        let mut magic = Vec::new();
        from.by_ref().take(2).read_to_end(&mut magic).map_err(ReplayError::Io)?;
        if magic != [0x1f, 0x8b] {
            return Err(ReplayError::NotARecording);
        }
        let damaged = |cause: io::Error| ReplayError::Damaged(cause.to_string());
        let mut text = MultiGzDecoder::new(magic.chain(from));
        let mut body = Vec::new();
        text.by_ref().take(MAX_HEADER_BYTES).read_to_end(&mut body).map_err(damaged)?;
        let line = body.iter().position(|&byte| byte == b'\n').unwrap_or(body.len());
        let header = serde_json::from_slice::<Header>(&body[..line]).ok();
        let header = header.filter(|h| h.format == FORMAT).ok_or(ReplayError::NotARecording)?;
        match header.version {
            1..=NEWEST_VERSION => {}
            0 => return Err(ReplayError::Damaged("there is no format version 0".into())),
            newer => return Err(ReplayError::Newer(newer)),
        }
        body.drain(..line);
        if text.take(MAX_BYTES).read_to_end(&mut body).map_err(damaged)? as u64 == MAX_BYTES {
            return Err(ReplayError::Damaged("past the limit of 8 GiB after decompression".into()));
        }
        Ok(Self { protocol: header.protocol, has_source: header.source, body })
    }

    /// The [name](selfstab_protocol::Protocol::NAME) of the protocol that ran.
    pub fn protocol(&self) -> &str {
        &self.protocol
    }

    /// Whether it holds its protocol, which is then a rules file.
    #[doc(hidden)]
    pub fn has_source(&self) -> bool {
        self.has_source
    }

    /// The recording itself.
    pub fn parse<P: Program>(self) -> Result<Recording<P>, ReplayError> {
        let fits = match source::empty::<P::Source>() {
            Some(source) => !self.has_source && self.protocol == P::name(&source),
            None => self.has_source,
        };
        if !fits {
            return Err(ReplayError::OtherProtocol(self.protocol));
        }
        let recording: Recording<P> = serde_json::from_slice(&self.body)
            .map_err(|cause| ReplayError::Damaged(cause.to_string()))?;
        recording.check_shape().map(|()| recording)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_stops_at_the_limit() {
        let mut file = Limited { to: Vec::new(), room: 8 };
        file.write_all(b"12345").unwrap();
        assert!(file.write_all(b"678").unwrap_err().to_string().contains("limit"));
        assert_eq!(file.to, b"12345");
    }
}

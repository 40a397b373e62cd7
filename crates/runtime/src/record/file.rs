//! Recordings on disk: gzip around two lines of JSON, a header and a body.

use std::io::{self, BufWriter, Read, Write};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use selfstab_protocol::Protocol;
use serde::{Deserialize, Serialize};

use super::{Recording, ReplayError};

const FORMAT: &str = "selfstab-threads recording";
pub(super) const VERSION: u64 = 1;
const MOST_BYTES: u64 = 8 << 30;
const MOST_HEADER_BYTES: u64 = 4096;

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
    #[serde(default)]
    protocol: String,
}

impl<P: Protocol> Recording<P> {
    /// Writes the recording in the current format. Fails on one too large to be read back.
    pub fn write(&self, to: impl Write) -> io::Result<()> {
        let gzip = GzEncoder::new(to, Compression::fast());
        let mut out = BufWriter::new(Limited { to: gzip, room: MOST_BYTES });
        let header = Header { format: FORMAT.into(), version: VERSION, protocol: P::NAME.into() };
        serde_json::to_writer(&mut out, &header)?;
        writeln!(out)?;
        serde_json::to_writer(&mut out, self)?;
        writeln!(out)?;
        out.into_inner()?.to.finish()?.flush()
    }
}

/// A writer that fails past a limit. Paths are written out in full, so a corrupt start on a deep
/// tree takes far more room in a file than in memory.
pub(super) struct Limited<W> {
    pub to: W,
    pub room: u64,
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
        text.by_ref().take(MOST_HEADER_BYTES).read_to_end(&mut body).map_err(damaged)?;
        let line = body.iter().position(|&byte| byte == b'\n').unwrap_or(body.len());
        let header = serde_json::from_slice::<Header>(&body[..line]).ok();
        let header = header.filter(|h| h.format == FORMAT).ok_or(ReplayError::NotARecording)?;
        match header.version {
            VERSION => {}
            0 => return Err(ReplayError::Damaged("there is no format version 0".into())),
            newer => return Err(ReplayError::Newer(newer)),
        }
        body.drain(..line);
        if text.take(MOST_BYTES).read_to_end(&mut body).map_err(damaged)? as u64 == MOST_BYTES {
            return Err(ReplayError::Damaged("past the limit of 8 GiB after decompression".into()));
        }
        Ok(Self { protocol: header.protocol, body })
    }

    /// The [`Protocol::NAME`] of the protocol that ran.
    pub fn protocol(&self) -> &str {
        &self.protocol
    }

    /// The recording itself.
    pub fn parse<P: Protocol>(self) -> Result<Recording<P>, ReplayError> {
        if self.protocol != P::NAME {
            return Err(ReplayError::OtherProtocol(self.protocol));
        }
        let recording: Recording<P> = serde_json::from_slice(&self.body)
            .map_err(|cause| ReplayError::Damaged(cause.to_string()))?;
        recording.is_consistent().then_some(recording).ok_or_else(|| {
            ReplayError::Damaged("its lists do not fit its network and faults".into())
        })
    }
}

impl<P: Protocol> Recording<P> {
    fn is_consistent(&self) -> bool {
        let (nodes, links) = (self.network.node_count(), self.network.link_count());
        let lists = [self.start.registers.len(), self.logs.len(), self.corruptions.len()];
        lists == [nodes; 3]
            && self.end.registers.len() == nodes
            && [0, nodes].contains(&self.start.locals.len())
            && self.flips.iter().all(|flip| (flip.link as usize) < links)
            && self.end.faults.len() <= self.setup.faults.len()
    }
}

/// A network with all that a report or a picture needs of it.
pub(super) mod network {
    use std::sync::Arc;

    use selfstab_graph::{Network, NodeId, Position};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Stored {
        names: Vec<String>,
        labels: Vec<Option<String>>,
        positions: Vec<Option<Position>>,
        links: Vec<[u32; 2]>,
        ports: Vec<[u32; 2]>,
    }

    pub(crate) fn serialize<S: Serializer>(
        network: &Arc<Network>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        let mut ports = vec![[0; 2]; network.link_count()];
        for node in network.nodes() {
            for (&link, port) in network.links_at(node).iter().zip(0..) {
                ports[link.index()][usize::from(network.ends(link)[1] == node)] = port;
            }
        }
        let stored = Stored {
            names: network.nodes().map(|node| network.name(node).into_owned()).collect(),
            labels: network.nodes().map(|node| network.label(node).map(str::to_owned)).collect(),
            positions: network.nodes().map(|node| network.position(node)).collect(),
            links: network.links().map(|link| network.ends(link).map(|end| end.0)).collect(),
            ports,
        };
        stored.serialize(to)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Arc<Network>, D::Error> {
        let Stored { names, labels, positions, links, ports } = Stored::deserialize(from)?;
        Network::new(names.len() as u32, links.into_iter().map(|ends| ends.map(NodeId)).collect())
            .and_then(|network| network.with_ports(&ports))
            .and_then(|network| network.with_names(names))
            .and_then(|network| network.with_labels(labels))
            .and_then(|network| network.with_positions(positions))
            .map(Arc::new)
            .map_err(D::Error::custom)
    }
}

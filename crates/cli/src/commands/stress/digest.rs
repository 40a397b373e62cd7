//! Digests of what a campaign read from files.
//!
//! A campaign's flags only name its files. With these digests in every line, `--resume` and
//! `summarize` can tell that a file has changed since. Lines store them, so their values must not
//! depend on the machine or the release.

use std::io::{self, Write};

use selfstab_graph::Network;
use selfstab_protocol::internal::mix;
use serde::{Deserialize, Serialize};

/// A line that release 0.1.0 wrote has neither digest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Digests {
    /// Of the protocol's name, its rules, the files that they use, and the values of `--set`.
    #[serde(rename = "protocol_digest", default, skip_serializing_if = "Option::is_none")]
    pub protocol: Option<String>,
    /// Of the networks and the start registers, if any came from a file.
    #[serde(rename = "input_digest", default, skip_serializing_if = "Option::is_none")]
    pub input: Option<String>,
}

impl Digests {
    /// `source` and `registers` are JSON, in the form that recordings store.
    pub(super) fn new(
        name: &str,
        source: &str,
        networks: &[&Network],
        registers: Option<&str>,
    ) -> Self {
        let mut protocol = Hasher::default();
        protocol.add(&(name, source));
        let mut input = Hasher::default();
        networks.iter().for_each(|network| input.add_network(network));
        input.add(&registers);
        let has_input = !networks.is_empty() || registers.is_some();
        Self { protocol: Some(protocol.finish()), input: has_input.then(|| input.finish()) }
    }

    pub(super) fn are_known(&self) -> bool {
        self.protocol.is_some()
    }

    /// What differs between the two, in words. Unknown digests differ from none.
    pub(super) fn difference(&self, other: &Self) -> Option<&'static str> {
        if !self.are_known() || !other.are_known() || self == other {
            None
        } else if self.protocol != other.protocol {
            Some("the protocol")
        } else {
            Some("the network or the start registers")
        }
    }
}

#[derive(Default)]
struct Hasher(u64);

impl Hasher {
    fn add(&mut self, value: &impl Serialize) {
        serde_json::to_writer(self, value).expect("plain data always serializes");
    }

    /// Positions are left out, as no trial depends on them.
    fn add_network(&mut self, network: &Network) {
        for node in network.nodes() {
            let links = Vec::from_iter(network.links_at(node).iter().map(|link| link.0));
            self.add(&(network.name(node), network.label(node), links));
        }
        self.add(&(&network.attributes().nodes, &network.attributes().links));
    }

    fn finish(&self) -> String {
        format!("{:016x}", self.0)
    }
}

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = bytes.iter().fold(self.0, |state, &byte| mix(state, byte.into()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! A protocol bound to a network: all that stays the same through a run.

use std::sync::Arc;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::Site;
use selfstab_protocol::internal::{Program, SeededDice};

use crate::base::error::Error;
use crate::base::seed::{Stream, derive};
use crate::base::settings::Settings;
use crate::base::topology::Topology;

pub(crate) struct BoundProgram<P: Program> {
    pub topology: Topology,
    pub source: P::Source,
    pub code: P::Code,
    /// What a link that is down reads as.
    pub blank: P::Register,
    dice_seed: u64,
}

impl<P: Program> BoundProgram<P> {
    /// Of `settings` it takes the root, the bound and the seed.
    pub(crate) fn new(
        source: P::Source,
        network: Arc<Network>,
        settings: &Settings,
    ) -> Result<Arc<Self>, Error> {
        let topology = Topology::new(network, settings)?;
        let code = P::bind(&source, &topology).map_err(Error::Refused)?;
        let dice_seed = derive(settings.seed, Stream::Dice, 0);
        Ok(Arc::new(Self { topology, source, code, blank: P::Register::default(), dice_seed }))
    }

    #[inline(always)]
    pub(crate) fn site(&self, node: NodeId) -> Site<'_> {
        self.topology.site(node).with_id(P::IDS.then_some(node.0))
    }

    /// The dice of a loop that `node` begins while its register has this version.
    #[inline]
    pub(crate) fn dice(&self, node: NodeId, version: u64) -> SeededDice {
        SeededDice { seed: self.dice_seed, node: node.0, version, rolled: 0 }
    }

    #[inline]
    pub(crate) fn bits(&self, register: &P::Register) -> u64 {
        P::bits(&self.code, register, self.topology.port_bits)
    }
}

//! Whether a configuration is legitimate.

use selfstab_protocol::Port;
use selfstab_protocol::internal::{Snapshot, Tracker};

use crate::eval::Global;
use crate::instance::Instance;
use crate::register::Register;
use crate::terrain::Terrain;

impl Instance {
    /// The network with some links down. `is_down` is asked about each port of each node.
    pub fn terrain(&self, is_down: impl Fn(u32, Port) -> bool) -> Terrain {
        Terrain::new(&self.wiring, is_down)
    }

    /// Whether the file's predicate holds. It allocates only for an error, and to find distances
    /// that `terrain` has not been asked for yet.
    #[inline]
    pub fn predicate<'r>(
        &self,
        terrain: &Terrain,
        register: impl Fn(u32) -> &'r Register,
        enabled: impl Fn(u32) -> bool,
    ) -> Result<bool, String> {
        let world = &Global { wiring: &self.wiring, terrain, register, enabled };
        let mut machine = self.judge(world);
        match machine.evaluate(&self.code.predicate) {
            Ok(value) => Ok(value != 0),
            Err(problem) => Err(self.predicate_error(world, &problem, machine.is_spent())),
        }
    }

    /// Whether the predicate holds, and no processor is enabled if the protocol is silent, or
    /// some processor is if it is not.
    #[inline]
    pub fn is_legitimate<'r>(
        &self,
        terrain: &Terrain,
        register: impl Fn(u32) -> &'r Register,
        enabled: impl Fn(u32) -> bool,
    ) -> Result<bool, String> {
        Ok(self.predicate(terrain, register, &enabled)?
            && (0..self.wiring.nodes()).any(enabled) != self.rules.is_silent())
    }
}

/// Evaluates the whole predicate each time.
impl Tracker<Instance, Register> for Terrain {
    fn invalidate(&mut self, _: u32) {}

    fn holds(&mut self, code: &Instance, now: &dyn Snapshot<Register>) -> Result<bool, String> {
        code.predicate(self, |node| now.register(node), |node| now.is_enabled(node))
    }
}

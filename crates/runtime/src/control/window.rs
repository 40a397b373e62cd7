//! When a protocol that never rests counts as stable: once every configuration has been
//! legitimate for a *window* of moves. A run and its replay both count here.

use crate::model::configuration::Configuration;

/// Says whether a configuration is legitimate, or meets an error.
pub(crate) type Predicate<'a, P> =
    Box<dyn Fn(&Configuration<P>) -> Result<bool, String> + Send + 'a>;

pub(crate) struct Window {
    pub length: u64,
    /// The moves of the whole run.
    pub moves: u64,
    /// `moves` when the present stretch of legitimate configurations began, if there is one.
    pub opened: Option<u64>,
}

impl Window {
    pub(crate) fn new(length: u64) -> Self {
        Self { length, moves: 0, opened: None }
    }

    /// Long enough for a token to go round a ring many times.
    pub(crate) fn default_length(nodes: usize) -> u64 {
        (20 * nodes as u64).max(200)
    }

    /// A fault has struck, so what came before shows nothing.
    pub(crate) fn restart(&mut self) {
        self.opened = None;
    }

    /// Takes in the next configuration, and says whether a stretch begins with it.
    pub(crate) fn observe(&mut self, legitimate: bool) -> bool {
        let opens = legitimate && self.opened.is_none();
        self.opened = legitimate.then(|| self.opened.unwrap_or(self.moves));
        opens
    }

    /// The fewest moves that could complete it.
    pub(crate) fn remaining(&self) -> u64 {
        self.length.saturating_sub(self.opened.map_or(0, |opened| self.moves - opened))
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.opened.is_some() && self.remaining() == 0
    }
}

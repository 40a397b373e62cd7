//! Paths on the replay page.

use selfstab_protocol::internal::{Finds, Order};
use selfstab_protocol::{Connectivity, Path};
use selfstab_runtime::Configuration;
use selfstab_view::page::{Fields, Register};

use crate::protocols::subject::Paths;

pub(super) fn paths<P: Connectivity>() -> Paths<P> {
    Paths { fields: fields::<P>(), spell: spell::<P>, answers: Configuration::answers }
}

fn fields<P: Connectivity>() -> Fields {
    match P::ORDER {
        _ if P::FINDS == Finds::Tree => Fields::Path,
        Order::Lexicographic => Fields::PathCountBcc,
        Order::ShortestFirst => Fields::PathExitBcc,
    }
}

fn spell<P: Connectivity>(register: &P::Register) -> Register<Path> {
    let bcc = P::bcc(register).cloned().unwrap_or(Path::LOST);
    let mut spelled = Register::of_paths(P::path(register).clone(), bcc);
    spelled.summary = P::summaries(register).pop().map(|(_, text)| text).unwrap_or_default();
    spelled.phase = P::phase(register);
    spelled
}

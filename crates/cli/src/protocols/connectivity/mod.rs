//! The built-in protocols: a spanning tree, and the weak points that are read from it.

mod costs;
mod cuts;
mod expected;
mod findings;
mod json;
mod legend;
mod page;
mod ranked;
mod size;
mod solve;
mod tables;
mod text;

use std::marker::PhantomData;
use std::sync::Arc;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::internal::Finds;
use selfstab_protocol::{Connectivity, Path};
use selfstab_runtime::{Configuration, Settings};

use self::costs::Search;
use self::expected::Expected;
use self::findings::{Checks, EndOfRun, RunFindings};
pub(crate) use self::json::JsonId;
pub(crate) use self::ranked::{EarlierWeakPoints, RankedAnswers, judge};
pub(crate) use self::solve::solve;
pub(crate) use self::text::write_groups;
use crate::print::Order;
use crate::protocols::subject::Requirement::{Biconnected, Connected, TwoEdgeConnected};
use crate::protocols::subject::{About, Fields, Findings, JudgedBy, Kind, Paths, Subject, Value};

pub(crate) struct BuiltIn<P> {
    search: Search,
    protocol: PhantomData<fn() -> P>,
}

impl<P: Connectivity> BuiltIn<P> {
    pub(crate) fn new() -> Self {
        Self {
            search: Search { order: P::ORDER, freezes: P::phase(&Default::default()).is_some() },
            protocol: PhantomData,
        }
    }
}

impl<P: Connectivity> Subject for BuiltIn<P> {
    type Program = P;
    type Stored = P::Register;
    type CheckState = Checks;

    fn about(&self) -> About<'_> {
        About {
            judged_by: JudgedBy::Check,
            composite: false,
            checked_against: Some("a sequential search"),
            decides: match P::FINDS {
                Finds::Tree => &[],
                Finds::Blocks => &[Connected, TwoEdgeConnected, Biconnected],
                Finds::CutPairs => &[Connected, TwoEdgeConnected],
            },
            legend: legend::lines(P::FINDS, P::ORDER, self.search.freezes),
            costs: Some(&self.search),
            ..About::of::<P>(&(), Kind::BuiltIn)
        }
    }

    fn source(&self) {}

    fn prepare(&self, network: &Arc<Network>, settings: &Settings) -> Checks {
        Checks::expecting(Expected::begin::<P>(network, settings))
    }

    /// Reads the answers from the registers, and compares them with the sequential search.
    fn check(
        &self,
        stable: &Configuration<P>,
        check_state: &mut Self::CheckState,
    ) -> Result<(), String> {
        let expected = check_state.expected.take().filter(|_| stable.down().is_empty());
        let answers = check_state.add(stable.answers());
        match expected {
            Some(expected) => stable.compare(answers, &expected.wait()),
            None => stable.verify(answers),
        }
    }

    fn fields(&self, _: &Configuration<P>, _: NodeId, register: &P::Register) -> Fields<'static> {
        text_fields(P::path(register), P::phase(register), P::summaries(register), P::bcc(register))
    }

    fn store(&self, _: &Configuration<P>, _: NodeId, register: &P::Register) -> P::Register {
        register.clone()
    }

    fn restore(
        &self,
        _: &Configuration<P>,
        _: NodeId,
        stored: P::Register,
    ) -> Result<P::Register, String> {
        Ok(stored)
    }

    fn findings<'a>(
        &self,
        end: &'a Configuration<P>,
        check_state: Option<Self::CheckState>,
        order: &Order,
    ) -> Option<Box<dyn Findings + 'a>> {
        let depths = Box::new(|node| {
            let register = end.register(node);
            [P::path(register).depth(), P::bcc(register).and_then(Path::depth)]
        });
        let (network, roots, down) = (end.network(), end.roots(), end.down());
        let end = EndOfRun { protocol: P::NAME, finds: P::FINDS, network, roots, down, depths };
        Some(Box::new(RunFindings::new(end, check_state.unwrap_or_default(), order)))
    }

    fn height(&self, stable: &Configuration<P>) -> Option<u32> {
        stable.network().nodes().filter_map(|node| P::path(stable.register(node)).depth()).max()
    }

    fn paths(&self) -> Option<Paths<P>> {
        // The page of paths has no place for the two hashes of `cut-pairs`.
        (P::FINDS != Finds::CutPairs).then(page::paths)
    }
}

fn text_fields(
    path: &Path,
    phase: Option<&str>,
    summaries: Vec<(&'static str, String)>,
    bcc: Option<&Path>,
) -> Fields<'static> {
    let mut fields = vec![("path", path.to_string())];
    fields.extend(phase.map(|phase| ("phase", phase.to_owned())));
    fields.extend(summaries);
    fields.extend(bcc.map(|bcc| ("bcc", bcc.to_string())));
    fields.into_iter().map(|(name, text)| (name, Value::Text(text))).collect()
}

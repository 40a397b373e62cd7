//! The built-in protocols: a spanning tree, and the bridges and articulation points read from it.

mod costs;
mod cuts;
mod expected;
mod findings;
mod json;
mod losses;
mod page;
mod ranked;
mod size;
mod tables;
mod text;

use std::marker::PhantomData;
use std::sync::Arc;

use selfstab_graph::{Network, NodeId};
use selfstab_protocol::{BfsFreeze, Connectivity, Path, Protocol};
use selfstab_runtime::{Configuration, Settings, Verdict};

use self::costs::Search;
use self::expected::Expected;
use self::findings::{Found, Kept};
use self::losses::Live;
use crate::print::Order;
use crate::protocols::subject::{About, Fields, Findings, JudgedBy, Kind, Paths, Subject, Value};

pub(crate) struct BuiltIn<P> {
    search: Search,
    protocol: PhantomData<fn() -> P>,
}

impl<P: Connectivity> BuiltIn<P> {
    pub(crate) fn new() -> Self {
        Self {
            search: Search { order: P::ORDER, freezes: P::NAME == BfsFreeze::NAME },
            protocol: PhantomData,
        }
    }
}

impl<P: Connectivity> Subject for BuiltIn<P> {
    type Program = P;
    type Stored = P::Register;
    type Kept = Kept;

    fn about(&self) -> About<'_> {
        About {
            judged_by: JudgedBy::Check,
            composite: false,
            checked_against: Some("a sequential search"),
            answers: P::ANSWERS,
            costs: Some(&self.search),
            ..About::of::<P>(&(), Kind::BuiltIn)
        }
    }

    fn source(&self) {}

    fn prepare(&self, network: &Arc<Network>, settings: &Settings) -> Kept {
        Kept::expecting(Expected::begin::<P>(network, settings))
    }

    /// Reads the answers from the registers, and compares them with the sequential search.
    fn check(&self, stable: &Configuration<P>, kept: &mut Self::Kept) -> Result<(), Verdict> {
        let expected = kept.expected.take().filter(|_| stable.down().is_empty());
        let answers = kept.add(stable.answers());
        let verdict = match expected {
            Some(expected) => stable.compare(answers, &expected.wait()),
            None => stable.verify(answers),
        };
        verdict.map_err(Verdict::Wrong)
    }

    fn fields(&self, _: &Configuration<P>, _: NodeId, register: &P::Register) -> Fields<'static> {
        let mut fields = vec![("path", Value::Text(P::path(register).to_string()))];
        fields.extend(P::phase(register).map(|phase| ("phase", Value::Text(phase.into()))));
        if let (Some(summary), Some(bcc)) = (P::summary(register), P::bcc(register)) {
            fields.push((P::SUMMARY, Value::Text(summary)));
            fields.push(("bcc", Value::Text(bcc.to_string())));
        }
        fields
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
        kept: Option<Self::Kept>,
        order: &Order,
    ) -> Option<Box<dyn Findings + 'a>> {
        let depths = Box::new(|node| {
            let register = end.register(node);
            [P::path(register).depth(), P::bcc(register).and_then(Path::depth)]
        });
        let live = Live { network: end.network(), down: end.down() };
        let (pieces, kept) = (end.roots().len(), kept.unwrap_or_default());
        Some(Box::new(Found::new(self.about(), live, pieces, depths, kept, order)))
    }

    fn height(&self, stable: &Configuration<P>) -> Option<u32> {
        stable.network().nodes().filter_map(|node| P::path(stable.register(node)).depth()).max()
    }

    fn paths(&self) -> Option<Paths<P>> {
        Some(page::paths())
    }
}

//! The check of one layer under every model, and then of the next from each state of rest.

use selfstab_protocol::Model;
use selfstab_protocol::internal::Enumerable;
use selfstab_runtime::Configuration;
use selfstab_runtime::internal::{Ending, Execution, SearchGoal};

use super::budget::{Budget, Halt};
use super::decide::Question;
use super::findings::Findings;
use super::graph::{Composite, ModelGraph, ReadWrite};
use super::options::Options;
use super::report::{LayerReport, Part, Report, Verdict, both};
use super::search::recovery::bytes_per_state;
use super::space::Moves;
use super::space::automaton::Automaton;
use super::space::classify::{Classification, classify};
use super::space::domains::Domains;
use super::space::explorer::Explorer;
use super::space::probe::NumberedProtocol;
use super::space::radix::Radix;
use super::space::table::TableOptions;
use super::state_set::StateSet;
use super::warnings::Coverage;
use super::witness::Witness;
use crate::cores;

/// Checks one network, with one labelling and one value for each input.
pub(super) struct Checker<'a, P: Enumerable> {
    pub clean: &'a Configuration<P>,
    pub goal: &'a SearchGoal<'a, P>,
    pub options: &'a Options,
    pub budget: Budget<'a>,
    pub coverage: &'a mut Coverage,
}

/// One model's part in the check of a layer.
struct Slot {
    model: Model,
    fair: bool,
    /// How many states the layer has in it, if that is known.
    states: Option<u128>,
    /// `None` while it is undecided.
    findings: Option<Findings>,
}

impl<'a, P: Enumerable> Checker<'a, P> {
    /// Goes on with the reports that have no failure yet. `base` has the earlier layers at rest.
    pub(super) fn check(
        &mut self,
        layer: usize,
        base: Vec<P::Register>,
        reports: &mut [Report<P>],
    ) {
        let mut slots = Vec::new();
        for &mut Report { model, fair, .. } in open(reports) {
            slots.push(Slot { model, fair, states: None, findings: None });
        }
        if slots.is_empty() {
            return;
        }
        let mut domains = Domains::new(self.clean, self.goal, layer, base);
        let moves = tabulate(&mut domains, &mut slots, self.options, self.coverage, self.budget);
        let mut budget = self.budget.less(moves.as_ref().map_or(0.0, |moves| moves.bytes));

        let (mut explorers, mut legitimate) = (Vec::new(), None);
        if let Some(moves) = &moves {
            for slot in undecided(&mut slots).filter(|slot| slot.model == Model::ReadWrite) {
                match explore(&domains, &moves.radix, budget) {
                    Ok(found) => explorers = found,
                    Err(halt) => slot.findings = Some(Findings::halted(&halt, &budget)),
                }
            }
            let automata = Vec::from_iter(explorers.iter().map(|explorer| &explorer.automaton));
            budget = budget.less(automata.iter().map(|automaton| automaton.bytes).sum());
            let layer =
                Layer { protocol: &domains, moves, automata, options: self.options, budget };
            legitimate = layer.decide(&mut slots, self.coverage);
        }

        // The executions come last, so that they take no memory from a search.
        let findings = || slots.iter().filter_map(|slot| slot.findings.as_ref());
        budget = budget.less(findings().map(Findings::bytes).sum());
        if let Some(movers) = findings().filter_map(|it| it.movers).reduce(|a, b| a | b) {
            self.coverage.note_movers(self.clean.network(), movers);
        }
        for (report, slot) in open(reports).zip(slots) {
            add_to_report(report, slot, &domains, &mut explorers, &mut budget);
        }
        drop((explorers, moves));
        if let Some(at_rest) = legitimate.filter(|_| layer + 1 < P::LAYERS.len()) {
            for configuration in at_rest.iter() {
                self.check(layer + 1, domains.registers(configuration), reports);
            }
        }
    }
}

/// The reports that have no failure yet, and have not been cut short.
fn open<P: Enumerable>(reports: &mut [Report<P>]) -> impl Iterator<Item = &mut Report<P>> {
    reports.iter_mut().filter(|report| report.verdict == Verdict::Stabilizes)
}

fn undecided(slots: &mut [Slot]) -> impl Iterator<Item = &mut Slot> {
    slots.iter_mut().filter(|slot| slot.findings.is_none())
}

fn halt_all(slots: &mut [Slot], halt: &Halt, budget: &Budget) {
    undecided(slots).for_each(|slot| slot.findings = Some(Findings::halted(halt, budget)));
}

/// Fills the tables. A model whose search cannot fit is given up before the long work starts.
fn tabulate(
    protocol: &mut dyn NumberedProtocol,
    slots: &mut [Slot],
    options: &Options,
    coverage: &mut Coverage,
    budget: Budget,
) -> Option<Moves> {
    let least_bytes = slots.iter().map(|slot| bytes_per_state(slot.model)).fold(f64::MAX, f64::min);
    let table_options = TableOptions {
        defer_errors: options.corrupt.is_some() && slots.iter().all(|it| it.model.is_composite()),
        enabled_rules: &coverage.enabled_rules,
    };
    let moves = Moves::tabulate(protocol, table_options, least_bytes, budget);
    coverage.tabulated |= moves.is_ok();
    coverage.met_error |= matches!(moves, Err(Halt::Error(_)));

    // A float counts exactly only below 2^53.
    let multiply =
        |size: u128, count: f64| size.checked_mul((count < 9e15).then_some(count as u128)?);
    let configurations = protocol.counts().into_iter().try_fold(1, multiply);
    let composite = slots.iter_mut().filter(|slot| slot.model.is_composite());
    composite.for_each(|slot| slot.states = configurations);

    let moves = moves.map_err(|halt| halt_all(slots, &halt, &budget)).ok()?;
    let size = moves.radix.size as f64;
    // The steps of a protocol that draws may never have to be listed.
    for slot in slots.iter_mut().filter(|slot| slot.model.is_composite() && !moves.draws) {
        let bytes =
            size * bytes_per_state(slot.model) + Composite::max_edge_bytes(&moves, slot.model);
        if let Err(halt) = budget.afford(size, moves.bytes + bytes) {
            slot.findings = Some(Findings::halted(&halt, &budget));
        }
    }
    Some(moves)
}

/// Each processor's automaton, if all their states together fit.
fn explore<'a, P: Enumerable>(
    domains: &'a Domains<P>,
    radix: &Radix,
    budget: Budget<'a>,
) -> Result<Vec<Explorer<'a, P>>, Halt> {
    let mut sizes = Vec::from_iter(radix.bases.iter().map(|&base| base as f64));
    let mut explorers = Vec::new();
    for node in 0..sizes.len() {
        let other_states = sizes.iter().product::<f64>() / sizes[node];
        let explorer = Explorer::new(domains, node as u32, other_states, budget)?;
        sizes[node] = explorer.automaton.classes.len() as f64;
        explorers.push(explorer);
    }
    afford_read_write(&mut explorers.iter().map(|explorer| &explorer.automaton), budget)?;
    let mut jobs = Vec::<cores::Job<Halt>>::new();
    for explorer in &mut explorers {
        jobs.push(Box::new(|| explorer.add_listed_locals()));
    }
    cores::run_all(jobs)?;
    afford_read_write(&mut explorers.iter().map(|explorer| &explorer.automaton), budget)?;
    Ok(explorers)
}

fn afford_read_write(
    automata: &mut dyn Iterator<Item = &Automaton>,
    budget: Budget,
) -> Result<(), Halt> {
    let (mut states, mut bytes) = (1.0, 0.0);
    for automaton in automata {
        states *= automaton.classes.len() as f64;
        bytes += automaton.bytes;
    }
    budget.afford(states, bytes + states * bytes_per_state(Model::ReadWrite))
}

/// One layer, tabulated.
struct Layer<'a> {
    protocol: &'a dyn NumberedProtocol,
    moves: &'a Moves,
    /// Empty unless `read-write` is to be decided.
    automata: Vec<&'a Automaton>,
    options: &'a Options,
    budget: Budget<'a>,
}

impl Layer<'_> {
    /// Decides the slots that are still undecided, and returns the legitimate configurations.
    fn decide(self, slots: &mut [Slot], coverage: &mut Coverage) -> Option<StateSet> {
        let Self { protocol, moves, options, .. } = self;
        undecided(slots).next()?;
        let mut budget = self.budget.less(StateSet::bytes(moves.radix.size));
        let classified = classify(protocol, moves, None, budget);
        let Classification { legitimate, flaws } =
            classified.map_err(|halt| halt_all(slots, &halt, &budget)).ok()?;
        coverage.classified |= protocol.properties().predicate.is_some();
        coverage.predicate_fails |= flaws.predicate_fails || flaws.error.is_some();

        for slot in undecided(slots) {
            let read_write;
            let graph = if slot.model.is_composite() {
                ModelGraph::Composite(Composite {
                    moves,
                    legitimate: &legitimate,
                    model: slot.model,
                })
            } else {
                read_write = ReadWrite::new(moves, &self.automata, &legitimate);
                slot.states = read_write.total_weight;
                ModelGraph::ReadWrite(&read_write)
            };
            let (flaws, fair) = (&flaws, slot.fair);
            let findings =
                Question { protocol, moves, flaws, graph, fair, options, budget }.decide();
            budget = budget.less(findings.bytes());
            slot.findings = Some(findings);
        }
        Some(legitimate)
    }
}

/// Adds one layer's findings to `report`. The execution's memory is taken from `budget`.
fn add_to_report<'a, P: Enumerable>(
    report: &mut Report<P>,
    slot: Slot,
    domains: &'a Domains<'a, P>,
    explorers: &mut [Explorer<'a, P>],
    budget: &mut Budget<'a>,
) {
    let Slot { model, fair, states, findings } = slot;
    let mut findings = findings.expect("every slot has been decided or halted");
    let earlier = &report.details.layers;
    let is_slowest = earlier.iter().all(|layer| layer.worst.length() < findings.worst.length());
    if findings.problem.is_some() || is_slowest {
        (report.execution, report.details.execution_bytes) = (None, 0.0);
        if let Some(evidence) = findings.evidence.take() {
            match Witness::new(domains, explorers, model, fair, *budget).execution(&evidence) {
                Ok((execution, bytes)) => {
                    (report.execution, report.details.execution_bytes) = (Some(execution), bytes);
                    *budget = budget.less(bytes);
                }
                Err(halt) => findings.omit(Part::Trace, &halt, budget),
            }
        }
    }

    report.states = earlier.iter().fold(states, |sum, layer| sum?.checked_add(layer.states?));
    report.safe = findings.safe;
    report.closed = both(report.closed, findings.closed);
    report.weak = both(report.weak, findings.weak);
    if let Some(times) = findings.times {
        let start = |state| {
            let (registers, locals, steps) = (domains.registers(state), Vec::new(), Vec::new());
            Some(Execution { model, registers, locals, steps, ending: Ending::Open })
        };
        report.expected = Some(times.expected);
        report.expected_starts = [start(times.steps_start), start(times.moves_start)];
    }
    report.details.mib_needed = findings.mib_needed;
    report.details.omissions.append(&mut findings.omissions);
    if P::LAYERS.len() == 1 {
        report.worst = findings.worst;
        report.details.round_starts = findings.round_starts;
    }
    if let Some((verdict, message)) = findings.problem {
        (report.verdict, report.message, report.assumption) = (verdict, Some(message), None);
        // Nothing is known of the later layers.
        report.weak.take_if(|weak| *weak && domains.layer + 1 < P::LAYERS.len());
    } else {
        let name = P::LAYERS[domains.layer].name;
        report.details.layers.push(LayerReport { name, states, worst: findings.worst });
    }
    if let Some(faults) = findings.faults {
        report.starts = starts_near_safety(faults);
    }
}

fn starts_near_safety(faults: u32) -> String {
    let registers = if faults == 1 { "register" } else { "registers" };
    format!("every configuration that differs from a safe one in at most {faults} {registers}")
}

//! The states of `bfs` and `bfs-freeze`, layer by layer.

use std::ops::ControlFlow;

use super::exit::{Exit, LowestExit};
use super::freeze::{Phase, Phased};
use super::program::{Line, Locals, PathField, Register};
use super::{Bfs, BfsFreeze};
use crate::finite::{Enumerable, Layer, Scope, paths};
use crate::{Path, Port};

const LAYERS: &[Layer] = &[paths::PATHS, Layer { name: "exits", field: Some("exit") }, paths::BCC];

const EXITS: &str = "no exit, and every level down to the tree's depth with every set of ports";

fn exits<R: PathField>(scope: &Scope<Register<R>>) -> impl Iterator<Item = Option<Exit>> {
    let depths = scope.base.iter().filter_map(|register| register.path.path().depth());
    let degree = scope.max_degree;
    let at_level = move |level| {
        (0..1u64 << degree).map(move |set| {
            let ports = (0..degree).filter(|port| set >> port & 1 == 1).map(Port).collect();
            LowestExit { level: Some(level), ports }.exit()
        })
    };
    [None].into_iter().chain((0..=depths.max().unwrap_or(0)).flat_map(at_level))
}

fn registers<R: PathField>(
    scope: &Scope<Register<R>>,
    fields: impl FnOnce() -> Vec<R>,
) -> Vec<Register<R>> {
    let own = || scope.own().clone();
    let heads = || paths::heads(scope.base.iter().map(|register| register.path.path()));
    match scope.layer {
        0 => fields().into_iter().map(|path| Register { path, ..own() }).collect(),
        1 => exits(scope).map(|exit| Register { exit, ..own() }).collect(),
        _ => heads().into_iter().map(|bcc| Register { bcc, ..own() }).collect(),
    }
}

fn project<R: PathField>(scope: &Scope<Register<R>>, register: Register<R>) -> Register<R> {
    let (Register { path, exit, bcc }, own) = (register, scope.own().clone());
    match scope.layer {
        0 => Register { path, ..own },
        1 => Register { exit, ..own },
        _ => Register { bcc, ..own },
    }
}

impl Enumerable for Bfs {
    const LAYERS: &'static [Layer] = LAYERS;

    fn count((): &(), scope: &Scope<Register<Path>>) -> f64 {
        if scope.layer == 0 {
            paths::count(scope)
        } else {
            Self::registers(&(), scope).len() as f64
        }
    }

    fn registers((): &(), scope: &Scope<Register<Path>>) -> Vec<Register<Path>> {
        registers(scope, || paths::every(scope))
    }

    fn project(scope: &Scope<Register<Path>>, register: Register<Path>) -> Register<Path> {
        project(scope, register)
    }

    fn locals(
        scope: &Scope<Register<Path>>,
        each: &mut dyn FnMut(Locals<Path>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        use Line::*;
        if scope.layer > 0 {
            return ControlFlow::Continue(());
        }
        let lines = [Search, ReadOwnPath, Exits, ReadParentBcc, WriteBcc];
        let (every, degree) = (paths::every(scope), scope.site.degree());
        paths::lists(&every, degree, &mut Vec::new(), &mut |heard| {
            for (next, parent) in paths::cursors(degree) {
                for (line, level) in lines.into_iter().flat_map(|at| [(at, None), (at, Some(0))]) {
                    for path in every.iter().cloned() {
                        let lowest = LowestExit { level, ports: Vec::new() };
                        each(Locals { line, heard: heard.to_vec(), path, next, lowest, parent })?;
                    }
                }
            }
            ControlFlow::Continue(())
        })
    }

    fn starts(read_write: bool) -> String {
        let exit = if read_write { ", and no exit or one at level 0 as their lowest" } else { "" };
        paths::layers_in_words(&(paths::in_words(read_write) + exit), EXITS, read_write)
    }
}

/// Each phase triples the paths, so a processor starts only from those that it could have written.
impl Enumerable for BfsFreeze {
    const LAYERS: &'static [Layer] = LAYERS;

    fn count((): &(), scope: &Scope<Register<Phased>>) -> f64 {
        if scope.layer > 0 {
            return Self::registers(&(), scope).len() as f64;
        }
        let for_each_port = (paths::count(scope) - 2.0) / f64::from(scope.max_degree.max(1));
        3.0 * (2.0 + for_each_port * back_ports(scope).len() as f64)
    }

    fn registers((): &(), scope: &Scope<Register<Phased>>) -> Vec<Register<Phased>> {
        let back_ports = back_ports(scope);
        let ends_here = |path: &Path| {
            let last = path.ports().and_then(|mut ports| ports.pop());
            last.is_none_or(|last| back_ports.contains(&Port(last)))
        };
        let phased = |path: Path| {
            [Phase::Live, Phase::Freezing, Phase::Frozen]
                .map(|phase| Phased { path: path.clone(), phase })
        };
        registers(scope, || {
            paths::every(scope).into_iter().filter(ends_here).flat_map(phased).collect()
        })
    }

    fn project(scope: &Scope<Register<Phased>>, register: Register<Phased>) -> Register<Phased> {
        project(scope, register)
    }

    fn starts(read_write: bool) -> String {
        let locals = ", with the locals that a loop can reach, whatever it has read";
        let paths = format!(
            "every phase with lost, the root's path, and every path of up to N symbols that has \
             ports below the greatest degree and ends in one of the processor's back ports{}",
            if read_write { locals } else { "" }
        );
        paths::layers_in_words(&paths, EXITS, read_write)
    }
}

fn back_ports<R>(scope: &Scope<R>) -> Vec<Port> {
    let mut ports: Vec<_> = scope.site.links().map(|(_, back)| back).collect();
    ports.sort_unstable();
    ports.dedup();
    ports
}

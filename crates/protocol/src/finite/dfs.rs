//! The states of `dfs` and `dfs-tree`, in the layers of the paper's proof.

use std::ops::ControlFlow;

use super::{Enumerable, Layer, Scope, paths};
use crate::dfs::{Line, Locals, Register};
use crate::{Dfs, DfsTree, dfs_tree};

/// Counts are only added up and compared with 0. The checker adds the sums that these lead to.
const COUNTS: [i64; 9] = [0, 1, 2, 3, -1, -2, -3, i64::MAX, i64::MIN];

impl Enumerable for Dfs {
    const LAYERS: &'static [Layer] =
        &[paths::PATHS, Layer { name: "counts", field: Some("count") }, paths::BCC];

    fn count((): &(), scope: &Scope<Register>) -> f64 {
        if scope.layer == 0 {
            paths::count(scope)
        } else {
            Self::registers(&(), scope).len() as f64
        }
    }

    fn registers((): &(), scope: &Scope<Register>) -> Vec<Register> {
        let own = || scope.own().clone();
        let heads = || paths::heads(scope.base.iter().map(|register| &register.path));
        match scope.layer {
            0 => paths::every(scope).into_iter().map(|path| Register { path, ..own() }).collect(),
            1 => COUNTS.into_iter().map(|count| Register { count, ..own() }).collect(),
            _ => heads().into_iter().map(|bcc| Register { bcc, ..own() }).collect(),
        }
    }

    fn project(scope: &Scope<Register>, Register { path, count, bcc }: Register) -> Register {
        let own = scope.own().clone();
        match scope.layer {
            0 => Register { path, ..own },
            1 => Register { count, ..own },
            _ => Register { bcc, ..own },
        }
    }

    fn locals(
        scope: &Scope<Register>,
        each: &mut dyn FnMut(Locals) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        use Line::*;
        if scope.layer > 0 {
            return ControlFlow::Continue(());
        }
        let lines =
            [Search, ReadOwnPath, Count, ReadOwnCount, RereadOwnPath, ReadParentBcc, WriteBcc];
        let (every, degree) = (paths::every(scope), scope.site.degree());
        paths::lists(&every, degree, &mut Vec::new(), &mut |heard| {
            for (next, parent) in paths::cursors(degree) {
                for (line, count) in lines.into_iter().flat_map(|line| [(line, 0), (line, 1)]) {
                    for path in every.iter().cloned() {
                        each(Locals { line, heard: heard.to_vec(), path, next, count, parent })?;
                    }
                }
            }
            ControlFlow::Continue(())
        })
    }

    fn starts(read_write: bool) -> String {
        let count = if read_write { ", and 0 or 1 as their count" } else { "" };
        let counts = "every count from -3 to 3, the least and the greatest";
        paths::layers_in_words(&(paths::in_words(read_write) + count), counts, read_write)
    }
}

impl Enumerable for DfsTree {
    const LAYERS: &'static [Layer] = &[paths::PATHS];

    fn count((): &(), scope: &Scope<dfs_tree::Register>) -> f64 {
        paths::count(scope)
    }

    fn registers((): &(), scope: &Scope<dfs_tree::Register>) -> Vec<dfs_tree::Register> {
        paths::every(scope).into_iter().map(|path| dfs_tree::Register { path }).collect()
    }

    fn locals(
        scope: &Scope<dfs_tree::Register>,
        each: &mut dyn FnMut(dfs_tree::Locals) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        paths::lists(&paths::every(scope), scope.site.degree(), &mut Vec::new(), &mut |heard| {
            each(dfs_tree::Locals { heard: heard.to_vec() })
        })
    }

    fn starts(read_write: bool) -> String {
        paths::in_words(read_write)
    }
}

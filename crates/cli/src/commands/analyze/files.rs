//! The tables of an analysis, worst row first, and its pictures.

use std::path::Path;

use selfstab_graph::NodeId;
use selfstab_view::internal::Analysis;
use selfstab_view::{Outcome, Picture};

use super::report::{AnalysisReport, length_in_words};
use crate::output::files::{OutputFile, Render, tables, title};
use crate::process::exit::Result;
use crate::protocols::subject::{LinkColumn, ToValue};

pub(super) fn write(report: &AnalysisReport) -> Result<()> {
    report.args.files.write(
        &|path| write_nodes(path, report),
        &|path| write_links(path, report),
        &|path, render| write_picture(path, render, report),
    )
}

/// `all` with the `first` ones moved to the front. `index` numbers the items from 0.
fn with_first<T: Copy>(first: impl Iterator<Item = T>, all: &[T], index: fn(T) -> usize) -> Vec<T> {
    let mut is_listed = vec![false; all.len()];
    let items = first.chain(all.iter().copied());
    items.filter(|&item| !std::mem::replace(&mut is_listed[index(item)], true)).collect()
}

fn write_nodes(path: &Path, AnalysisReport { ranked, order, .. }: &AnalysisReport) -> Result<()> {
    let (weak, answers) = (&ranked.weak, ranked.node_rows());
    let points = weak.articulation_points.iter().map(|&(node, _)| node);
    let fields = |node| {
        let mut fields = answers(node);
        fields.extend(weak.weights.map(|it| ("weight", weak.amount(it.of(node)).to_value())));
        fields
    };
    tables::write_nodes(
        path,
        ranked.network,
        &with_first(points, order.all(), NodeId::index),
        &fields,
    )
}

/// The bridges come first, and then the links of the cut groups.
fn write_links(path: &Path, AnalysisReport { ranked, order, .. }: &AnalysisReport) -> Result<()> {
    let (network, weak) = (ranked.network, &ranked.weak);
    let labels = |name: &str, end: usize| LinkColumn {
        name: name.into(),
        cells: network.links().map(|link| tables::label(network, weak.ends(link)[end])).collect(),
    };
    let mut columns = vec![labels("source_label", 0), labels("target_label", 1)];
    columns.extend(ranked.link_columns(&[]));
    let bridges = weak.bridges.iter().map(|&(link, _)| link);
    let worst = bridges.chain(weak.cut_groups.iter().flatten().copied());
    let links = with_first(worst, &tables::links_by_name(network, order), |link| link.index());
    tables::write_links(path, network, order, &links, &columns)
}

fn write_picture(path: &Path, render: Render, report: &AnalysisReport) -> Result<()> {
    let AnalysisReport { args, ranked, .. } = report;
    let suggested = Vec::from_iter(report.suggestion.iter().flat_map(|suggestion| {
        let in_words = |length| length_in_words(length, suggestion.in_kilometres);
        let links = suggestion.links.iter();
        links.map(move |&(ends, length)| (ends, length.map(in_words).unwrap_or_default()))
    }));
    let caption = args.edits_in_words();
    let mut picture = Picture::new(ranked.network, Outcome::Connectivity(&ranked.answers));
    picture.title = args.title.as_deref().unwrap_or(title(args.graph.graph()));
    (picture.caption, picture.seed) = (&caption, args.seed);
    picture.analysis =
        Some(Analysis { weights: ranked.weak.weights, suggested: &suggested, top: args.top });
    let text = render(&picture);
    OutputFile::new(path)?.write(|out| out.write_all(text.as_bytes()))
}

//! The flags that say how to read a network's file.

use std::path::Path;

use clap::{Args, ValueHint};
use selfstab_graph::{AttributeRequest, Format, LinkFilter, LoadOptions, Parallel};
use selfstab_protocol::internal::Input;

use super::values;

#[derive(Args)]
#[command(next_help_heading = "Reading a file")]
pub(crate) struct InputArgs {
    #[arg(long, help = format!("The file's format, if it is not detected: {}", Format::NAMES.join(", ")))]
    format: Option<Format>,

    /// How to read a link that is listed twice: as two parallel links (keep), as one link (merge),
    /// or as one link only if the two are opposite arcs (pairs) [default: depends on the format]
    #[arg(long, value_name = "keep|merge|pairs")]
    parallel: Option<Parallel>,

    /// The two columns that hold a link's ends, by name or by number from 1; in JSON, the two keys
    #[arg(long, value_name = "A,B", value_parser = values::pair)]
    columns: Option<[String; 2]>,

    /// The sheet of a workbook to read, by name or by number from 1 [default: the one that looks
    /// most like a list of links]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// A table of node attributes, with ids or labels in its first column
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    nodes: Option<String>,

    /// Keep only the links whose attribute NAME has this value, or with NAME!=VALUE any other
    /// value. Letter case is ignored. If the flag is repeated, a link must match every condition
    #[arg(long = "where", value_name = "NAME=VALUE")]
    link_filters: Vec<LinkFilter>,

    /// The link attribute that says how many parallel links each row stands for
    #[arg(long, value_name = "NAME")]
    multiplicity: Option<String>,
}

impl InputArgs {
    /// `seed` is for the random generators.
    pub(crate) fn options(&self, seed: u64) -> LoadOptions {
        let mut options = LoadOptions::default();
        (options.seed, options.format, options.parallel) = (seed, self.format, self.parallel);
        options.columns.clone_from(&self.columns);
        options.sheet.clone_from(&self.sheet);
        options.node_table.clone_from(&self.nodes);
        options.link_filters.clone_from(&self.link_filters);
        options.multiplicity.clone_from(&self.multiplicity);

        let names = &mut options.option_names;
        names.format = "--format";
        names.parallel = "--parallel";
        names.columns = "--columns";
        names.sheet = "--sheet";
        names.node_table = "--nodes";
        names.link_filters = "--where";
        names.multiplicity = "--multiplicity";
        names.load_all = "`stress`";
        options
    }

    /// The options that also ask for a protocol's inputs. The network need not have them.
    pub(crate) fn options_with_inputs(&self, seed: u64, inputs: &[Input]) -> LoadOptions {
        let mut options = self.options(seed);
        for input in inputs {
            let request = AttributeRequest::optional(&input.name);
            if input.of_links {
                options.link_attributes.push(request);
            } else {
                options.node_attributes.push(request);
            }
        }
        options
    }

    /// The flags that were given, without their dashes, for a command that repeats this one.
    pub(crate) fn flags(&self) -> Vec<(&'static str, String)> {
        let in_quotes = |name: &String| format!("\"{}\"", name.replace('"', "\"\""));
        let columns = self.columns.as_ref().map(|names| names.each_ref().map(in_quotes).join(","));
        let mut flags = vec![
            ("format", self.format.map(|format| format.to_string())),
            ("parallel", self.parallel.map(|rule| rule.to_string())),
            ("columns", columns),
            ("sheet", self.sheet.clone()),
            ("nodes", self.nodes.clone()),
        ];
        flags.extend(self.link_filters.iter().map(|filter| ("where", Some(filter.to_string()))));
        flags.push(("multiplicity", self.multiplicity.clone()));
        flags.into_iter().filter_map(|(flag, value)| Some((flag, value?))).collect()
    }

    /// The file that these flags read, which no output may overwrite.
    pub(crate) fn files(&self) -> Option<&Path> {
        self.nodes.as_deref().map(Path::new)
    }

    /// The first flag that was given and that cannot apply to a generator.
    pub(crate) fn file_only_flag(&self) -> Option<&'static str> {
        let given = [
            ("--format", self.format.is_some()),
            ("--parallel", self.parallel.is_some()),
            ("--columns", self.columns.is_some()),
            ("--sheet", self.sheet.is_some() && self.nodes.is_none()),
            ("--where", !self.link_filters.is_empty()),
            ("--multiplicity", self.multiplicity.is_some()),
        ];
        given.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }
}

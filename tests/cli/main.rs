//! The command, tested as its users run it.

mod analyze;
mod bad_input;
mod catalogue;
mod check;
mod docs;
mod ending;
mod examples;
mod faults;
mod imports;
mod outputs;
mod pictures;
mod real_files;
mod replay;
mod report;
mod resume;
mod rules;
mod rules_campaigns;
mod saved_start;
mod stress;
mod summarize;
mod support;
mod sweep;
mod tutorial;
mod what_if;
mod worst;

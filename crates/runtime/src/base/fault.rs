//! Faults as people write them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::error::Error;

const FORMS: &str = "write corrupt:K, corrupt:P%, corrupt:all, node:NAME, cut:U,V, mend:U,V, \
                     down:NAME or up:NAME";

/// A transient fault, parsed from text.
///
/// | text | effect |
/// |---|---|
/// | `corrupt:K`, `corrupt:P%`, `corrupt:all` | random processors get an arbitrary state |
/// | `node:NAME` | that processor does |
/// | `cut:U,V` | the first live link between the two nodes goes down |
/// | `mend:U,V` | the first link between them that is down comes up |
/// | `down:NAME` | all of that node's live links go down |
/// | `up:NAME` | those same links come up |
///
/// A name that holds a comma goes in double quotes, with any quote in it doubled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Fault {
    text: String,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Count(u32),
    Percent(f64),
    Node(String),
    Link { ends: [String; 2], cut: bool },
    Outage { node: String, down: bool },
}

impl Fault {
    /// Whether it takes a link down.
    pub fn cuts(&self) -> bool {
        matches!(self.kind, Kind::Link { cut: true, .. } | Kind::Outage { down: true, .. })
    }

    /// The nodes that it names, as they were written.
    #[doc(hidden)]
    pub fn node_names(&self) -> &[String] {
        match &self.kind {
            Kind::Node(node) | Kind::Outage { node, .. } => std::slice::from_ref(node),
            Kind::Link { ends, .. } => ends,
            Kind::Count(_) | Kind::Percent(_) => &[],
        }
    }
}

/// A node's name as a fault writes it.
pub fn quote_name(name: &str) -> String {
    match name.is_empty() || name.contains([',', '"']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.into(),
    }
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match parse(text) {
            Ok(kind) => Ok(Self { text: text.into(), kind }),
            Err(cause) => Err(Error::BadFault { fault: text.into(), cause: cause.into() }),
        }
    }
}

fn parse(text: &str) -> Result<Kind, &'static str> {
    match text.split_once(':').ok_or(FORMS)? {
        ("corrupt", "all") => Ok(Kind::Percent(100.0)),
        ("corrupt", share) => match share.strip_suffix('%') {
            Some(percent) => (percent.parse().ok())
                .filter(|percent| *percent > 0.0 && *percent <= 100.0)
                .map(Kind::Percent)
                .ok_or("the percentage must be above 0 and at most 100"),
            None => (share.parse().ok())
                .filter(|&count| count > 0)
                .map(Kind::Count)
                .ok_or("give a number of processors from 1 up, a percentage, or `all`; `node:NAME` corrupts one by its name"),
        },
        ("node", name) => one_name(name).map(Kind::Node),
        (verb @ ("down" | "up"), name) => {
            Ok(Kind::Outage { node: one_name(name)?, down: verb == "down" })
        }
        (verb @ ("cut" | "mend"), ends) => {
            let two = "name two nodes, as in `cut:U,V`; put a name that holds a comma in double quotes";
            Ok(Kind::Link { ends: names(ends)?.try_into().or(Err(two))?, cut: verb == "cut" })
        }
        _ => Err(FORMS),
    }
}

fn one_name(text: &str) -> Result<String, &'static str> {
    let names = if text.starts_with('"') { names(text)? } else { vec![text.into()] };
    let [name] = names.try_into().or(Err("name one node"))?;
    if text.is_empty() { Err("name one node") } else { Ok(name) }
}

/// Splits a list of names at the commas outside quotes.
fn names(list: &str) -> Result<Vec<String>, &'static str> {
    let (mut names, mut rest) = (Vec::new(), list);
    loop {
        let (name, after) = match rest.strip_prefix('"') {
            Some(quoted) => unquote(quoted)?,
            None => {
                let (name, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
                (name.to_owned(), after)
            }
        };
        names.push(name);
        if after.is_empty() {
            return Ok(names);
        }
        rest = after.strip_prefix(',').ok_or("a comma must follow a closing quote")?;
    }
}

/// The name up to the closing quote, and what follows it.
fn unquote(mut rest: &str) -> Result<(String, &str), &'static str> {
    let mut name = String::new();
    loop {
        let (part, after) = rest.split_once('"').ok_or("a quote is not closed")?;
        name.push_str(part);
        let Some(more) = after.strip_prefix('"') else { return Ok((name, after)) };
        name.push('"');
        rest = more;
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl TryFrom<String> for Fault {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Fault> for String {
    fn from(fault: Fault) -> Self {
        fault.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_names_keep_their_commas_and_quotes() {
        let link = |a: &str, b: &str| Ok(Kind::Link { ends: [a.into(), b.into()], cut: true });
        assert_eq!(parse(r#"cut:"Washington, DC",Oslo"#), link("Washington, DC", "Oslo"));
        assert_eq!(parse(r#"cut:fe80::1,"say ""a,b""""#), link("fe80::1", r#"say "a,b""#));
        assert_eq!(parse(r#"node:"a,b""#), Ok(Kind::Node("a,b".into())));
        assert_eq!(parse("corrupt:2.5%"), Ok(Kind::Percent(2.5)));
    }

    #[test]
    fn malformed_faults_are_refused() {
        let malformed = [
            "",
            "corrupt",
            "corrupt:0",
            "corrupt:-1",
            "corrupt:101%",
            "corrupt:NaN%",
            "node:",
            "cut:a",
            "cut:a,b,c",
            "cut:\"a,b",
            "cut:\"a\"b,c",
            "down:",
            "up:\"a\",b",
            "melt:a,b",
        ];
        for text in malformed {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}

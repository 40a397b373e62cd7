//! Finding a link's two ends: ids, or objects that name a device and perhaps its port.

use std::borrow::Cow;

use super::value::{Object, Value};
use crate::read::cables;
use crate::read::error::Remark;
use crate::read::formats::table::column_names;
use crate::read::formats::table::rows::Row;
use crate::read::option_names::COLUMNS;
use crate::read::scan::missing_end;
use crate::wording::quoted_list;

const IDS: &[&str] = &["id", "key"];
pub(super) const ENDS: [[&str; 2]; 10] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["start", "end"],
    ["source", "destination"],
    ["src", "dest"],
    ["source_id", "target_id"],
    ["sourceId", "targetId"],
    ["a", "z"],
];
const DEVICES: &[&str] =
    &["hostname", "node", "device", "host", "dpid", "source-node", "dest-node"];
const PORTS: &[&str] = &[
    "interfaceName",
    "interface",
    "port",
    "port_no",
    "ifname",
    "iface",
    "intf",
    "source-tp",
    "dest-tp",
];

#[derive(PartialEq)]
pub(super) struct End<'a> {
    pub(super) node: Cow<'a, str>,
    /// Empty if the end names none.
    pub(super) port: Cow<'a, str>,
}

impl End<'_> {
    /// Makes `sw1:eth0` the port `eth0` of `sw1`.
    pub(super) fn split_port(&mut self) {
        if let Some(parts) = cables::split(&self.node).filter(|_| self.port.is_empty()) {
            [self.node, self.port] = parts.map(|part| part.to_owned().into());
        }
    }
}

/// The keys of a file's links, beyond the usual ones.
#[derive(Default)]
pub(super) struct Keys {
    /// Given by the option `columns`, or guessed as a table's columns are.
    ends: Option<[String; 2]>,
    ports: Option<[String; 2]>,
    pub(super) is_guess: bool,
}

impl Keys {
    /// The keys that `first`, the first link, shows.
    pub(super) fn new(first: Option<Value<'_>>, given: Option<&[String; 2]>) -> Self {
        let mut keys = Self { ends: given.cloned(), ..Self::default() };
        let Some((first, link)) = first.and_then(|first| Some((first, fields(first)?))) else {
            return keys;
        };
        let mut entries: Vec<_> = link.entries().collect();
        entries.sort_by_key(|(_, value)| value.0.as_ptr());
        let header = Row { line: "", cells: entries.iter().map(|&(key, _)| key.into()).collect() };
        let named = |columns: [usize; 2]| columns.map(|column| header.cell(column).to_owned());
        let has_usual = link.get(ENDS[..3].as_flattened()).is_some();
        if given.is_none() && !has_usual && keys.ends(first).is_none() {
            keys.ends = column_names::usual(&header).map(|found| named(found.columns));
            keys.is_guess = keys.ends.is_some();
        }
        let columns = keys.names(first).and_then(|names| column_names::given(&header, &names));
        keys.ports = columns.and_then(|ends| column_names::ports(&header, ends)).map(named);
        keys
    }

    /// The keys that hold this link's ends.
    pub(super) fn names(&self, link: Value<'_>) -> Option<[String; 2]> {
        let link = fields(link)?;
        let usual = || ENDS.iter().find(|keys| keys.iter().all(|key| link.get(&[key]).is_some()));
        self.ends.clone().or_else(|| Some(usual()?.map(str::to_owned)))
    }

    pub(super) fn ends<'a>(&self, link: Value<'a>) -> Option<[End<'a>; 2]> {
        let Some(object) = link.object() else {
            // A pair, perhaps with a weight. Anything longer is more likely the row of a matrix.
            return match link.array()?[..] {
                [a, b] | [a, b, _] => Some([end(a)?, end(b)?]),
                _ => None,
            };
        };
        self.ends_of_object(&object)
    }

    pub(super) fn ends_of_object<'a>(&self, object: &Object<'a>) -> Option<[End<'a>; 2]> {
        let inner = |key| self.in_object(&object.get(&[key])?.object()?);
        self.in_object(object).or_else(|| inner("data")).or_else(|| inner("endpoints")).or_else(
            || {
                // containerlab's short form: `["sw1:eth0", "sw2:eth0"]`.
                let [a, b] = object.get(&["endpoints"])?.array()?[..] else { return None };
                let mut ends = [end(a)?, end(b)?];
                ends.iter_mut().for_each(End::split_port);
                Some(ends)
            },
        )
    }

    fn in_object<'a>(&self, link: &Object<'a>) -> Option<[End<'a>; 2]> {
        let both = |[a, b]: [&str; 2]| Some([link.get(&[a])?, link.get(&[b])?]);
        let [a, b] = match &self.ends {
            Some([a, b]) => both([a, b]),
            None => ENDS.into_iter().find_map(both),
        }?;
        let mut ends = [end(a)?, end(b)?];
        for (end, key) in ends.iter_mut().zip(self.ports.iter().flatten()) {
            end.port = link.get(&[key]).and_then(Value::text).unwrap_or_default();
        }
        Some(ends)
    }

    /// Why `link` gives no two ends.
    pub(super) fn refusal(&self, link: Value<'_>) -> Remark {
        if let Some(count @ 4..) = link.array().map(|items| items.len()) {
            let cause = format!(
                "this list has {count} items, and a link has two ends and perhaps a weight; if it \
                 holds one end of every link, write the links as pairs"
            );
            return Remark::at(link.0, cause);
        }
        let Some(object) = fields(link) else { return missing_end(link.0) };
        let list = |object: &Object<'_>| quoted_list(object.entries().map(|(key, _)| key));
        let own: Vec<_> = self.ends.iter().flatten().map(String::as_str).collect();
        let keys = if own.is_empty() { ENDS.as_flattened() } else { &own };
        let mut values = keys.iter().filter_map(|key| object.get(&[key])).peekable();
        if values.peek().is_none() {
            let cause = format!(
                "this JSON is not a node-link graph, or its ends have other keys; {COLUMNS} A,B \
                 picks two of {}",
                list(&object)
            );
            return Remark::at(link.0, cause);
        }
        match values.find_map(|value| value.object().filter(|_| end(value).is_none())) {
            Some(end) => {
                let cause = "an end needs an `id`, `hostname`, `node`, `device` or `name`";
                Remark::at(link.0, format!("{cause}, and this one has {}", list(&end)))
            }
            None => missing_end(link.0),
        }
    }
}

/// An entry's own keys, which Cytoscape puts under `data`.
pub(super) fn fields(entry: Value<'_>) -> Option<Object<'_>> {
    let object = entry.object()?;
    let data = object.get(&["data"]).filter(|_| object.get(ENDS.as_flattened()).is_none());
    data.and_then(Value::object).or(Some(object))
}

pub(super) fn id_of<'a>(node: &Object<'a>) -> Option<Cow<'a, str>> {
    node.get(IDS).or_else(|| node.get(&["data"])?.object()?.get(IDS))?.text()
}

fn end(value: Value<'_>) -> Option<End<'_>> {
    let Some(object) = value.object() else {
        return Some(End { node: value.text().filter(|id| !id.is_empty())?, port: "".into() });
    };
    let text = |keys| object.get(keys).and_then(Value::text);
    // An end that holds its device is a port, and its id is the port's.
    if let Some(device) = object.get(DEVICES).and_then(Value::object) {
        let node = device.get(&["name", "hostname"]).and_then(Value::text).or(id_of(&device))?;
        return Some(End { node, port: text(PORTS).or(text(&["name", "id"])).unwrap_or_default() });
    }
    // d3 puts the node itself in place of its id once a simulation has run.
    let node = id_of(&object).or_else(|| text(DEVICES)).or_else(|| text(&["index", "name"]))?;
    Some(End { node, port: text(PORTS).unwrap_or_default() }).filter(|end| !end.node.is_empty())
}

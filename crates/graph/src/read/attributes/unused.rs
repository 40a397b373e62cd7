//! Link attributes that could change the network if they were used: a status, by which some links
//! are out of service, and a count of parallel circuits.

use crate::read::error::Remark;
use crate::read::option_names::{LINK_FILTER, MULTIPLICITY, with_value};
use crate::read::scan::{is_one_of, plain, real};
use crate::wording::quoted;

/// Names of a status, beside any that ends in `status`.
const STATUS_NAMES: &str = "inservice insvc active enabled enable online operational inuse \
    energized energised inoperation aktiv inbetrieb";
/// Names that may be those of a status, beside any that ends in `state`.
const POSSIBLE_NAMES: &str = "service up available connected used live installed";
/// Names of a status that is true of the links that are out of service.
const INVERTED_NAMES: &str = "outofservice disabled inactive offline down deleted removed retired \
    decommissioned planned failed outage underconstruction shutdown";
/// Names under which the meaning of a value is unknown: a closed road is out, a closed switch in.
const SWITCH_NAMES: &str = "open closed normallyopen normallyclosed";

/// Values that mean "out of service" under any name.
const OUT_OF_SERVICE: &[&str] = &[
    "planned",
    "proposed",
    "decommissioned",
    "decommissioning",
    "retired",
    "abandoned",
    "inactive",
    "disabled",
    "disconnected",
    "offline",
    "out of service",
    "out_of_service",
    "out-of-service",
    "under construction",
];
/// Values that mean so under the name of a status.
const FALSE: &[&str] = &["false", "f", "no", "n", "0", "0.0", "off", "down", "out", "failed"];
const TRUE: &[&str] = &["true", "t", "yes", "y", "1", "1.0", "x"];

/// More different values than this are not listed in a note.
const MAX_VALUES: usize = 6;

/// What an attribute's name says about it.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Status,
    InvertedStatus,
    Switch,
    /// `state` may be a region, and `installed` a date.
    PossibleStatus,
    /// DOT's `style`, which can make a link invisible.
    Style,
    Count,
    Other,
}

impl Kind {
    fn of(name: &str) -> Self {
        let name = plain(name);
        let name = name.strip_prefix("is").unwrap_or(&name);
        let is_among = |names: &str| names.split(' ').any(|known| known == name);
        match name {
            "style" => Self::Style,
            _ if name.ends_with("state") || is_among(POSSIBLE_NAMES) => Self::PossibleStatus,
            _ if name.starts_with("status") && name.len() > 6 => Self::PossibleStatus,
            _ if name.ends_with("status") || is_among(STATUS_NAMES) => Self::Status,
            _ if is_among(SWITCH_NAMES) => Self::Switch,
            _ if is_among(INVERTED_NAMES) => Self::InvertedStatus,
            _ if is_count(name) => Self::Count,
            _ => Self::Other,
        }
    }
}

/// Whether `name` is like `parallel`, `circuits` or `numlinks`. A bare `circuit` is an id.
fn is_count(name: &str) -> bool {
    const BEFORE: &[&str] = &["numberof", "numof", "noof", "countof", "num", "nr", "nb", "no", "n"];
    const THINGS: &[&str] = &["parallel", "circuit", "ckt", "cable", "line", "link", "edge"];
    let after_prefix = BEFORE.iter().find_map(|word| name.strip_prefix(word));
    let counted = name.strip_suffix("count").or(after_prefix);
    let thing = counted.unwrap_or(name);
    let thing = thing.strip_prefix("parallel").filter(|rest| rest.len() > 1).unwrap_or(thing);
    let singular = thing.strip_suffix('s');
    matches!(name, "parallel" | "multiplicity" | "quantity" | "qty")
        || singular.or(counted.and(Some(thing))).is_some_and(|thing| THINGS.contains(&thing))
}

/// What has been seen of one attribute's values.
pub(super) struct Profile {
    kind: Kind,
    /// The different values that would change the network.
    suspects: Vec<String>,
    /// The other different values of a status.
    others: Vec<String>,
    /// Points at the first suspect value.
    place: Option<Remark>,
}

impl Profile {
    pub(super) fn new(name: &str) -> Self {
        Self { kind: Kind::of(name), suspects: Vec::new(), others: Vec::new(), place: None }
    }

    #[inline]
    pub(super) fn observe(&mut self, value: &str) {
        let is_suspect = match self.kind {
            Kind::Other => value.len() > 6 && is_one_of(value, OUT_OF_SERVICE),
            Kind::Status | Kind::PossibleStatus => {
                is_one_of(value, FALSE) || is_one_of(value, OUT_OF_SERVICE)
            }
            Kind::InvertedStatus => is_one_of(value, TRUE),
            Kind::Switch => false,
            Kind::Style => value.contains("invis"),
            Kind::Count => real(value).is_some_and(|count| count.fract() == 0.0 && count != 1.0),
        };
        if is_suspect {
            self.place.get_or_insert_with(|| Remark::at(value, ""));
            remember(&mut self.suspects, value);
        } else if matches!(self.kind, Kind::Status | Kind::PossibleStatus | Kind::Switch)
            && !value.is_empty()
        {
            remember(&mut self.others, value);
        }
    }

    /// The note on the attribute `name`, if using it could change the network.
    pub(super) fn remark(&self, name: &str) -> Option<Remark> {
        let Some((first, place)) = self.suspects.first().zip(self.place.clone()) else {
            return self.remark_on_unknown_values(name);
        };
        let example = quoted(&format!("{name}={first}"));
        let filter = |value| with_value(LINK_FILTER, &format!("{name}!={value}"));
        Some(place.and(&match self.kind {
            Kind::Count => format!(
                "a link with {example} was read as one link; if {} counts parallel circuits, pass {}",
                quoted(name),
                with_value(MULTIPLICITY, name)
            ),
            _ => format!(
                "a link with {example} was read like any other, and may hide a bridge; {} leaves \
                 such links out",
                Vec::from_iter(self.suspects.iter().map(filter)).join(" ")
            ),
        }))
    }

    /// The note on a status whose values differ, though none is known to mean "out of service".
    fn remark_on_unknown_values(&self, name: &str) -> Option<Remark> {
        let [first, second, ..] = &self.others[..] else { return None };
        let is_switch = self.others.iter().any(|value| is_one_of(value, &["open", "closed"]));
        (self.kind != Kind::PossibleStatus || is_switch).then(|| {
            Remark::new(format!(
                "{} looks like a status, with values such as {} and {}, but every link was read; {} \
                 keeps only those with the first",
                quoted(name),
                quoted(first),
                quoted(second),
                with_value(LINK_FILTER, &format!("{name}={first}"))
            ))
        })
    }
}

fn remember(values: &mut Vec<String>, value: &str) {
    const MAX_LENGTH: usize = 60;
    let is_new = !values.iter().any(|known| known.eq_ignore_ascii_case(value));
    if is_new && values.len() < MAX_VALUES {
        values.push(value[..value.floor_char_boundary(MAX_LENGTH)].into());
    }
}

//! Tables that list cables, with the ports in columns of their own or written into the ends.

use super::column_names;
use super::rows::Row;
use crate::read::cables;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ports {
    None,
    InColumns([usize; 2]),
    InEnds,
}

impl Ports {
    /// Where `rows` have their ports. Ends are cut in two only if `may_split`.
    pub(super) fn find(
        rows: &[Row<'_>],
        header: Option<&Row<'_>>,
        ends: [usize; 2],
        may_split: bool,
    ) -> Self {
        let port_pairs = |ports: [usize; 2]| {
            rows.iter().map(move |row| [0, 1].map(|at| (row.cell(ends[at]), row.cell(ports[at]))))
        };
        if let Some(ports) = header.and_then(|header| column_names::ports(header, ends)) {
            return if cables::are_flows(port_pairs(ports)) {
                Self::None
            } else {
                Self::InColumns(ports)
            };
        }
        let links: Vec<_> = rows.iter().map(|row| ends.map(|end| row.cell(end))).collect();
        if may_split && cables::are_written_with_ports(&links) {
            return Self::InEnds;
        }
        // `sw1 eth0 sw2 eth1` needs no header.
        let is_port = |(_, cell): (&str, &str)| {
            cell.starts_with(char::is_alphabetic) && cell.ends_with(|c: char| c.is_ascii_digit())
        };
        if ends == [0, 2]
            && port_pairs([1, 3]).flatten().all(is_port)
            && cables::are_point_to_point(port_pairs([1, 3]))
        {
            return Self::InColumns([1, 3]);
        }
        // A cable's own name tells it from the others, as its ports would.
        let name = header.and_then(column_names::cable).filter(|column| !ends.contains(column));
        name.map_or(Self::None, |column| Self::InColumns([column; 2]))
    }

    /// The nodes and the ports of a row with these `ends`. A port that is not given is empty.
    pub(super) fn of<'r>(self, row: &'r Row<'_>, ends: [&'r str; 2]) -> [[&'r str; 2]; 2] {
        match self {
            Self::None => [ends, ["", ""]],
            Self::InColumns(ports) => [ends, ports.map(|port| row.cell(port))],
            Self::InEnds => {
                let [[a, near], [b, far]] = ends.map(|end| cables::split(end).unwrap_or([end, ""]));
                [[a, b], [near, far]]
            }
        }
    }
}

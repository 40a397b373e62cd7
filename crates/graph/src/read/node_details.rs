//! A node's label and place, picked out of whatever attributes its file gives it.

use super::attributes::Values;
use super::scan::{is_one_of, real};
use crate::Position;

/// Attributes that can label a node, the best first.
const LABELS: [&str; 4] = ["label", "name", "hostname", "title"];

/// Longer text is no use as a label, and DOT can give one text to any number of nodes.
const MAX_LABEL_LENGTH: usize = 1000;

#[derive(Clone, Default)]
pub(super) struct NodeDetails {
    /// The best label so far, and its attribute's place in [`LABELS`].
    label: Option<(usize, String)>,
    geographic: [Option<f64>; 2],
    drawn: [Option<f64>; 2],
    /// The attributes that the options ask for.
    pub(super) values: Values,
}

impl NodeDetails {
    /// The details of a node that starts with the file's default `values`.
    pub(super) fn with_values(values: Values) -> Self {
        Self { values, ..Self::default() }
    }

    /// Takes note of an attribute if it is a label or a coordinate.
    pub(super) fn set(&mut self, key: &str, value: &str) {
        if let Some(rank) = LABELS.iter().position(|label| key.eq_ignore_ascii_case(label)) {
            let label = value.trim();
            if !label.is_empty() && self.label.as_ref().is_none_or(|best| rank < best.0) {
                self.label =
                    Some((rank, label[..label.floor_char_boundary(MAX_LABEL_LENGTH)].into()));
            }
        } else if is_one_of(key, &["longitude", "lon", "long", "lng"]) {
            self.geographic[0] = real(value);
        } else if is_one_of(key, &["latitude", "lat"]) {
            self.geographic[1] = real(value);
        } else if is_one_of(key, &["x", "y"]) {
            self.drawn[usize::from(key.eq_ignore_ascii_case("y"))] = real(value);
        } else if is_one_of(key, &["pos", "position", "coordinates"]) {
            // "1,2!", "[1, 2]", "(1, 2)" and "1 2" are all in use.
            let parts = value.split(|c: char| c.is_whitespace() || ",;!()[]".contains(c));
            let mut numbers = parts.filter(|part| !part.is_empty()).map(real);
            if let (Some(x @ Some(_)), Some(y @ Some(_))) = (numbers.next(), numbers.next()) {
                self.drawn = [x, y];
            }
        }
    }

    /// Sets a place on a screen, where y grows downwards.
    pub(super) fn set_on_screen(&mut self, x: Option<f64>, y: Option<f64>) {
        self.drawn = [x, y.map(|y| 0.0 - y)];
    }

    /// The label, the longitude and latitude, and the place in a drawing.
    pub(super) fn into_parts(self) -> (Option<String>, Option<Position>, Option<Position>) {
        let both = |[x, y]: [Option<f64>; 2]| Some([x?, y?]);
        (self.label.map(|(_, label)| label), both(self.geographic), both(self.drawn))
    }
}

//! What follows from a network's answers: how much each weak point matters, what separates two
//! nodes, and which new links would help. Every function takes near-linear time.

mod blocks;
mod cut_groups;
mod edit;
mod forest;
mod losses;
mod suggest;
#[cfg(test)]
mod tests;
mod weak_points;
mod weights;

pub use self::blocks::{Separators, separators};
pub use self::cut_groups::{count_cut_pairs, reference_cut_groups};
pub use self::edit::{Edits, links_between};
pub use self::losses::Loss;
pub(crate) use self::losses::Losses;
pub use self::suggest::{NoPositions, Property, Suggestion, suggest_fewest, suggest_shortest};
pub use self::weak_points::WeakPoints;
pub use self::weights::{Amount, Weights};

//! Collecting the attributes of nodes or of links. Only the values that the options ask for are
//! stored; of the rest, only the names and what [`unused`] needs.

mod numbers;
mod unused;

use std::collections::HashMap;

use self::unused::Profile;
use super::error::Remark;
use crate::wording::{closest, did_you_mean, quoted, quoted_list};

/// The stored attributes of one node or link, by slot. It allocates nothing while it has none.
#[derive(Clone, Default)]
pub(super) struct Values(Vec<Option<String>>);

impl Values {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn get(&self, slot: usize) -> Option<&str> {
        self.0.get(slot)?.as_deref()
    }

    pub(super) fn put(&mut self, slot: usize, value: &str) {
        self.0.resize(self.0.len().max(slot + 1), None);
        self.0[slot] = (!value.is_empty()).then(|| value.into());
    }

    /// Takes every value that `newer` has.
    pub(super) fn update(&mut self, newer: &Self) {
        for slot in 0..newer.0.len() {
            newer.get(slot).into_iter().for_each(|value| self.put(slot, value));
        }
    }
}

/// An attribute that the options ask for.
struct Slot {
    name: String,
    /// Whether the file has this name in any letter case, and whether it has it exactly.
    is_found: bool,
    is_found_exactly: bool,
}

/// An attribute that the file has.
struct Attribute {
    name: String,
    /// The slots that ask for it.
    slots: Vec<usize>,
    profile: Profile,
}

/// An attribute's place in its [`Collector`]. A table looks it up once for each column.
#[derive(Clone, Copy)]
pub(super) struct AttributeId(usize);

#[derive(Default)]
pub(super) struct Collector {
    slots: Vec<Slot>,
    attributes: Vec<Attribute>,
    by_name: HashMap<String, AttributeId>,
    /// The note on the first stored cell whose point may group digits.
    ambiguous_number: Option<Remark>,
}

impl Collector {
    /// Asks for the values of `name`, and gives their slot. Call it before reading.
    pub(super) fn request(&mut self, name: &str) -> usize {
        self.slots.iter().position(|slot| slot.name == name).unwrap_or_else(|| {
            self.slots.push(Slot { name: name.into(), is_found: false, is_found_exactly: false });
            self.slots.len() - 1
        })
    }

    pub(super) fn has_requests(&self) -> bool {
        !self.slots.is_empty()
    }

    pub(super) fn is_found(&self, slot: usize) -> bool {
        self.slots[slot].is_found
    }

    pub(super) fn is_requested(&self, id: AttributeId) -> bool {
        !self.attributes[id.0].slots.is_empty()
    }

    /// The attribute with this name, which is added if it is new.
    pub(super) fn attribute(&mut self, name: &str) -> AttributeId {
        if let Some(&id) = self.by_name.get(name) {
            return id;
        }
        let (id, lower) = (AttributeId(self.attributes.len()), name.to_lowercase());
        let mut slots = Vec::new();
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if slot.name.to_lowercase() == lower {
                slot.is_found = true;
                slot.is_found_exactly |= slot.name == name;
                slots.push(index);
            }
        }
        self.attributes.push(Attribute { name: name.into(), slots, profile: Profile::new(name) });
        self.by_name.insert(name.into(), id);
        id
    }

    /// Stores `value` in `values` if the options ask for this attribute.
    pub(super) fn store(&self, values: &mut Values, id: AttributeId, value: &str) {
        let attribute = &self.attributes[id.0];
        for &index in &attribute.slots {
            let slot = &self.slots[index];
            if !slot.is_found_exactly || slot.name == attribute.name {
                values.put(index, value.trim());
            }
        }
    }

    /// Stores a cell of a table with this `separator`. A number is stored in the plain notation.
    pub(super) fn store_cell(
        &mut self,
        values: &mut Values,
        id: AttributeId,
        cell: &str,
        separator: char,
    ) {
        if !self.is_requested(id) {
            return;
        }
        if self.ambiguous_number.is_none() && numbers::may_be_grouped(cell, separator) {
            let doubt = "was read as a decimal point; if it separates thousands, remove it";
            self.ambiguous_number =
                Some(Remark::at(cell, format!("the point in {} {doubt}", quoted(cell))));
        }
        self.store(values, id, numbers::normalize(cell, separator).as_deref().unwrap_or(cell));
    }

    /// Shows a link's `value` to the check for [`unused`] attributes.
    #[inline]
    pub(super) fn observe(&mut self, id: AttributeId, value: &str) {
        self.attributes[id.0].profile.observe(value.trim());
    }

    /// Stores a value by its attribute's name.
    pub(super) fn keep(&mut self, values: &mut Values, name: &str, value: &str) -> AttributeId {
        let id = self.attribute(name);
        self.store(values, id, value);
        id
    }

    /// Stores and observes a value by its attribute's name.
    pub(super) fn set(&mut self, values: &mut Values, name: &str, value: &str) {
        let id = self.keep(values, name, value);
        self.observe(id, value);
    }

    /// The names that the file has, in its order.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.attributes.iter().map(|attribute| &*attribute.name)
    }

    /// A note on each attribute that could change the network but that no option uses, and one on
    /// any number that may have been misread.
    pub(super) fn notes(&self) -> impl Iterator<Item = Remark> {
        let unused = self.attributes.iter().filter(|attribute| attribute.slots.is_empty());
        let unused = unused.filter_map(|attribute| attribute.profile.remark(&attribute.name));
        unused.chain(self.ambiguous_number.clone())
    }
}

/// The error for a `kind` ("node" or "link") of attribute that is not among the `known` ones.
pub(super) fn unknown<'k>(
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'k str> + Clone,
) -> Remark {
    let hint = did_you_mean(closest(name, known.clone()));
    let known = match quoted_list(known) {
        list if list.is_empty() => format!("the {kind}s have no attributes"),
        list => format!("the {kind}s have {list}"),
    };
    Remark::new(format!("no {kind} attribute is named {}; {known}{hint}", quoted(name)))
}

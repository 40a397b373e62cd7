//! What the options do with the attributes of links: filter by them, multiply by them, keep them.

use std::collections::{BTreeMap, HashMap};

use crate::NodeId;
use crate::limits::Limit;
use crate::read::attributes::{self, Collector, Values};
use crate::read::error::{Remark, Result};
use crate::read::option_names::{LINK_FILTER, MULTIPLICITY, with_value};
use crate::read::scan::real;
use crate::read::{AttributeRequest, LinkFilter, LoadOptions};
use crate::wording::{counted, quoted, quoted_list};

/// The values of a filter's attribute that a note lists.
const MAX_EXAMPLES: usize = 8;

struct Filter {
    condition: LinkFilter,
    slot: usize,
    /// Whether any link has the value that the filter names. If none has, it may be a typo.
    has_match: bool,
    examples: Vec<String>,
}

#[derive(Default)]
pub(in crate::read) struct LinkAttributes {
    /// Readers show it every attribute of every link.
    pub(in crate::read) collector: Collector,
    /// The options, each with the slot of its attribute.
    filters: Vec<Filter>,
    multiplicity: Option<(String, usize)>,
    requests: Vec<(AttributeRequest, usize)>,
    /// Each link's values. The list ends after the last link that has any.
    values: Vec<Values>,
    filtered: usize,
    zeros: usize,
    blanks: usize,
    conflict: Option<Remark>,
}

impl LinkAttributes {
    pub(super) fn new(options: &LoadOptions) -> Self {
        let mut collector = Collector::default();
        let filter = |condition: &LinkFilter| Filter {
            condition: condition.clone(),
            slot: collector.request(&condition.name),
            has_match: false,
            examples: Vec::new(),
        };
        let filters = options.link_filters.iter().map(filter).collect();
        let multiplicity =
            options.multiplicity.as_ref().map(|name| (name.clone(), collector.request(name)));
        let requests = options.link_attributes.iter();
        let requests = requests.map(|it| (it.clone(), collector.request(&it.name))).collect();
        Self { collector, filters, multiplicity, requests, ..Self::default() }
    }

    fn passes_filters(&self, values: &Values) -> bool {
        self.filters.iter().all(|Filter { condition, slot, .. }| {
            condition.names(values.get(*slot).unwrap_or_default()) != condition.is_negated
        })
    }

    /// Whether a link with these values belongs to the network.
    pub(in crate::read) fn selects(&self, values: &Values) -> bool {
        self.passes_filters(values) && !matches!(self.copies(values), Ok(Some(0)))
    }

    /// The number of links that an entry stands for, if it says.
    fn copies(&self, values: &Values) -> Result<Option<u64>> {
        let Some((name, slot)) = &self.multiplicity else { return Ok(None) };
        let Some(text) = values.get(*slot) else { return Ok(None) };
        // `2,000` is not two.
        let count = real(text).filter(|count| count.fract() == 0.0 && *count >= 0.0);
        let Some(count) = count.filter(|_| !text.contains(',')) else {
            let (name, text) = (quoted(name), quoted(text));
            let cause = format!("{name} must be a whole number from 0 up, and here it is {text}");
            return Err(Remark::new(format!("{MULTIPLICITY}: {cause}")));
        };
        Limit::Links.check(count as u64)?;
        Ok(Some(count as u64))
    }

    /// Takes the values of the link with this index, and says whether it belongs to the network.
    pub(super) fn add(&mut self, link: usize, values: Values) -> Result<bool> {
        for Filter { condition, slot, has_match, examples } in &mut self.filters {
            let value = values.get(*slot).unwrap_or_default();
            *has_match = *has_match || condition.names(value);
            if examples.len() <= MAX_EXAMPLES && !examples.iter().any(|known| known == value) {
                examples.push(value.into());
            }
        }
        if !self.passes_filters(&values) {
            self.filtered += 1;
            return Ok(false);
        }
        match self.copies(&values)? {
            Some(0) => {
                self.zeros += 1;
                return Ok(false);
            }
            None if self.multiplicity.is_some() => self.blanks += 1,
            _ => {}
        }
        if !values.is_empty() {
            self.values.resize_with(link, Values::default);
            self.values.push(values);
        }
        Ok(true)
    }

    /// Fails if the file lacks an attribute that the options need.
    pub(super) fn check_names(&self) -> Result {
        let filters = self.filters.iter().map(|filter| (&filter.condition.name, filter.slot));
        let multiplicity = self.multiplicity.iter().map(|(name, slot)| (name, *slot));
        let required = self.requests.iter().filter(|(request, _)| request.is_required);
        let required = required.map(|(request, slot)| (&request.name, *slot));
        let mut needed = filters.chain(multiplicity).chain(required);
        match needed.find(|&(_, slot)| !self.collector.is_found(slot)) {
            Some((name, _)) => Err(attributes::unknown("link", name, self.collector.names())),
            None => Ok(()),
        }
    }

    /// Gives a link the values of its repeats where it has none of its own, and the greatest of
    /// their multiplicities. Parallel links keep their own values, as a repeat could be of any.
    pub(super) fn merge(&mut self, ends: &[[NodeId; 2]], is_repeat: &[bool], is_kept: &[bool]) {
        if self.values.is_empty() || !is_repeat.contains(&true) {
            return;
        }
        self.values.resize_with(ends.len(), Values::default);
        let pair =
            |link: usize| [ends[link][0].min(ends[link][1]), ends[link][0].max(ends[link][1])];
        let mut only_link = HashMap::new();
        for link in (0..ends.len()).filter(|&link| is_kept[link]) {
            only_link.entry(pair(link)).and_modify(|only| *only = None).or_insert(Some(link));
        }
        for repeat in (0..ends.len()).filter(|&link| is_repeat[link]) {
            if let Some(&Some(link)) = only_link.get(&pair(repeat)) {
                let repeat = std::mem::take(&mut self.values[repeat]);
                self.merge_into(link, repeat);
            }
        }
    }

    fn merge_into(&mut self, link: usize, mut repeat: Values) {
        let first = &self.values[link];
        for (request, slot) in &self.requests {
            if let (Some(a), Some(b), None) = (first.get(*slot), repeat.get(*slot), &self.conflict)
                && a != b
            {
                let (name, a, b) = (quoted(&request.name), quoted(a), quoted(b));
                let note = format!("a repeated link has {name} {a} and then {b}; the first counts");
                self.conflict = Some(Remark::new(note));
            }
        }
        let copies = self.copies_or_one(first).max(self.copies_or_one(&repeat));
        repeat.update(first);
        if let Some((_, slot)) = self.multiplicity {
            repeat.put(slot, &copies.to_string());
        }
        self.values[link] = repeat;
    }

    fn copies_or_one(&self, values: &Values) -> u64 {
        self.copies(values).ok().flatten().unwrap_or(1)
    }

    /// Leaves in `ends` the links that are kept, each as often as its multiplicity says, and gives
    /// their requested attributes.
    pub(super) fn apply(
        &mut self,
        ends: &mut Vec<[NodeId; 2]>,
        is_kept: &[bool],
    ) -> Result<BTreeMap<String, Vec<Option<String>>>> {
        if !self.collector.has_requests() {
            let mut is_kept = is_kept.iter();
            ends.retain(|_| is_kept.next() == Some(&true));
            return Ok(BTreeMap::new());
        }
        self.values.resize_with(ends.len(), Values::default);
        let kept = (0..ends.len()).filter(|&link| is_kept[link]);
        let copies = |link: usize| self.copies_or_one(&self.values[link]);
        Limit::Links.check(kept.clone().map(copies).sum::<u64>())?;
        let links = kept.flat_map(|link| std::iter::repeat_n(link, copies(link) as usize));
        let column = |slot| links.clone().map(move |link| (link, slot));
        let value = |(link, slot): (usize, usize)| self.values[link].get(slot).map(str::to_owned);
        let found = self.requests.iter().filter(|(_, slot)| self.collector.is_found(*slot));
        let columns = found.map(|(it, slot)| (it.name.clone(), column(*slot).map(value).collect()));
        let columns = columns.collect();
        *ends = links.map(|link| ends[link]).collect();
        Ok(columns)
    }

    /// What the options changed, and the attributes that no option used.
    pub(super) fn notes(&self) -> Vec<Remark> {
        let mut notes = Vec::new();
        for Filter { condition, examples, .. } in self.filters.iter().filter(|it| !it.has_match) {
            let values = quoted_list(examples.iter().take(MAX_EXAMPLES));
            let more = if examples.len() > MAX_EXAMPLES { ", …" } else { "" };
            let (name, value) = (quoted(&condition.name), quoted(&condition.value));
            notes.push(format!("no link has {name} {value}; the values are {values}{more}"));
        }
        if self.filtered > 0 {
            let option = |filter: &Filter| with_value(LINK_FILTER, &filter.condition.to_string());
            let filters = Vec::from_iter(self.filters.iter().map(option)).join(" ");
            notes.push(format!("{filters} left out {}", counted(self.filtered, "link")));
        }
        let name = self.multiplicity.as_ref().map(|(name, _)| quoted(name)).unwrap_or_default();
        if self.zeros > 0 {
            notes.push(format!("left out {} with {name} 0", counted(self.zeros, "link")));
        }
        if self.blanks > 0 {
            notes.push(format!("took {name} as 1 for {} without it", counted(self.blanks, "link")));
        }
        let notes = notes.into_iter().map(Remark::new);
        notes.chain(self.conflict.clone()).chain(self.collector.notes()).collect()
    }
}

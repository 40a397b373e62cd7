//! A value of `--graph` with placeholders for a size.

use std::str::FromStr;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Family {
    pub text: String,
    head: String,
    /// Each placeholder's factor, and the text that follows it.
    placeholders: Vec<(u32, String)>,
}

impl Family {
    /// The generator or file name for `size`.
    pub(crate) fn member(&self, size: u32) -> String {
        let fill =
            |(factor, tail): &(u32, _)| format!("{}{tail}", u64::from(*factor) * u64::from(size));
        self.head.clone() + &String::from_iter(self.placeholders.iter().map(fill))
    }
}

impl FromStr for Family {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let placeholder = |piece: &str| {
            let (inside, tail) = piece.split_once('}')?;
            let factor =
                if inside.is_empty() { 1 } else { inside.strip_prefix('*')?.parse().ok()? };
            Some((factor, tail.to_owned()))
        };
        let mut pieces = text.split('{');
        let head = pieces.next().unwrap_or_default().to_owned();
        match pieces.map(placeholder).collect::<Option<Vec<_>>>() {
            Some(placeholders) if !placeholders.is_empty() => {
                Ok(Self { text: text.into(), head, placeholders })
            }
            _ => Err("write {} for the size and {*K} for K times it, as in 'random:{}:{*2}'"),
        }
    }
}

/// Each item once, in the order of first appearance.
pub(crate) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

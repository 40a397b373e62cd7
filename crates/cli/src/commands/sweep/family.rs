//! A value of `--graph` with places for a size.

use std::str::FromStr;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Family {
    pub text: String,
    head: String,
    /// Each place's factor, and the text that follows it.
    places: Vec<(u32, String)>,
}

impl Family {
    /// The generator or file name for `size`.
    pub(super) fn member(&self, size: u32) -> String {
        let fill =
            |(factor, tail): &(u32, _)| format!("{}{tail}", u64::from(*factor) * u64::from(size));
        self.head.clone() + &String::from_iter(self.places.iter().map(fill))
    }
}

impl FromStr for Family {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let place = |piece: &str| {
            let (inside, tail) = piece.split_once('}')?;
            let factor =
                if inside.is_empty() { 1 } else { inside.strip_prefix('*')?.parse().ok()? };
            Some((factor, tail.to_owned()))
        };
        let mut pieces = text.split('{');
        let head = pieces.next().unwrap_or_default().to_owned();
        match pieces.map(place).collect::<Option<Vec<_>>>() {
            Some(places) if !places.is_empty() => Ok(Self { text: text.into(), head, places }),
            _ => Err("write {} for the size and {*K} for K times it, as in 'random:{}:{*2}'"),
        }
    }
}

//! The flags that choose a protocol.

use clap::{Args, ValueHint};

pub(crate) const DEFAULT: &str = "dfs";

#[derive(Args)]
pub(crate) struct ProtocolArgs {
    /// The protocol to run: a name that `protocols` lists, or a rules file
    #[arg(id = "protocol", long = "protocol", value_name = "PROTOCOL", default_value = DEFAULT)]
    #[arg(value_hint = ValueHint::FilePath)]
    pub name: String,

    #[command(flatten)]
    pub sets: SetArgs,
}

#[derive(Args)]
pub(crate) struct SetArgs {
    /// Override a parameter of a rules file. May repeat
    #[arg(id = "set", long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub values: Vec<(String, i64)>,
}

impl ProtocolArgs {
    /// The flags, without their dashes, that choose this protocol again.
    pub(crate) fn flags(&self) -> impl Iterator<Item = (&'static str, String)> {
        let name = (self.name != DEFAULT).then(|| ("protocol", self.name.clone()));
        let sets = self.sets.values.iter().map(|(name, value)| ("set", format!("{name}={value}")));
        name.into_iter().chain(sets)
    }
}

fn assignment(text: &str) -> Result<(String, i64), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, as in K=4")?;
    let value = value.trim().parse().or(Err("the value must be an integer of 64 bits"))?;
    Ok((name.trim().to_owned(), value))
}

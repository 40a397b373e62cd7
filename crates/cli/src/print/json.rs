//! Streaming JSON output, with terminal control characters escaped.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::Serialize;

pub(crate) fn write(out: &mut dyn Write, value: impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, TerminalSafe))?)
}

/// An object with one field on each line, which is readable and still compact.
pub(crate) struct Object<'a> {
    out: &'a mut dyn Write,
    begun: bool,
}

impl<'a> Object<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, begun: false }
    }

    pub(crate) fn end(self) -> io::Result<()> {
        writeln!(self.out, "\n}}")
    }

    pub(crate) fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        self.begin(name)?;
        write(self.out, value)
    }

    /// A field that is an object, with an entry for each of `items`, whose value `fill` writes.
    pub(crate) fn entries<'k, T>(
        &mut self,
        name: &str,
        items: impl Iterator<Item = (Cow<'k, str>, T)>,
        fill: impl Fn(&mut dyn Write, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.begin(name)?;
        self.out.write_all(b"{")?;
        for (index, (key, item)) in items.enumerate() {
            self.out.write_all(if index == 0 { b"" } else { b"," })?;
            write(self.out, key)?;
            self.out.write_all(b":")?;
            fill(self.out, item)?;
        }
        self.out.write_all(b"}")
    }

    fn begin(&mut self, name: &str) -> io::Result<()> {
        let lead = if std::mem::replace(&mut self.begun, true) { ',' } else { '{' };
        write!(self.out, "{lead}\n  \"{name}\": ")
    }
}

/// JSON escapes the first 32 control characters. This escapes the others that a terminal acts on.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let harmless = |text: &str| matches!(selfstab_graph::printable(text), Cow::Borrowed(_));
        if harmless(text) {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| match harmless(c.encode_utf8(&mut [0; 4])) {
            true => write!(out, "{c}"),
            false => write!(out, "\\u{:04x}", u32::from(c)),
        })
    }
}

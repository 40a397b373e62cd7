//! The text of an input: a file's own, or that of one sheet of a workbook.

use std::borrow::Cow;

use super::error::{Remark, Result, Source};
use super::option_names::SHEET;
use super::workbook::{self, Sheet};
use super::{Format, LoadOptions, decode};

pub(super) struct Document<'a> {
    /// What messages call it: `links.csv`, or `book.xlsx[Links]`.
    name: String,
    pub(super) text: Cow<'a, str>,
    /// The format of the workbook that it is a sheet of.
    pub(super) workbook: Option<Format>,
    /// The encoding or the sheet that was guessed.
    pub(super) guess: Option<Remark>,
}

impl<'a> Document<'a> {
    /// Decodes decompressed `bytes`. Of a workbook, it takes the `sheet` that is asked for, or else
    /// the one with the best `score`.
    pub(super) fn open<Score: Ord>(
        bytes: &'a [u8],
        name: &str,
        sheet: Option<&str>,
        score: impl Fn(&Sheet) -> Score,
    ) -> Result<Self> {
        if !bytes.starts_with(decode::ZIP) {
            let (text, guess) = decode::text(bytes)?;
            return Ok(Self { name: name.into(), text, workbook: None, guess });
        }
        let (format, sheet, guess) = workbook::read(bytes, sheet, score)?;
        let name = format!("{name}[{}]", sheet.name);
        Ok(Self { name, text: sheet.text.into(), workbook: Some(format), guess })
    }

    /// Adds the option that picks another sheet to the note on the one that was chosen.
    pub(super) fn offer_other_sheets(&mut self) {
        if self.workbook.is_some() {
            self.guess =
                self.guess.take().map(|note| note.and(&format!(" ({SHEET} picks another)")));
        }
    }

    /// What separates its cells, if that is known.
    pub(super) fn separator(&self) -> Option<char> {
        self.workbook.map(|_| ',')
    }

    pub(super) fn source<'s>(&'s self, options: &'s LoadOptions) -> Source<'s> {
        Source::new(&self.name, &self.text, options)
    }
}

//! The rows that were skipped, repaired or found suspect, and the notes on them.

use super::rows::SPACES;
use crate::read::error::Remark;
use crate::read::option_names::FORMAT;
use crate::read::scan::Tally;
use crate::wording::counted;

#[derive(Default)]
pub(super) struct RowNotes<'a> {
    pub(super) headers: Tally<'a>,
    pub(super) late_headers: Tally<'a>,
    pub(super) totals: Tally<'a>,
    /// Rows such as `#a,b`.
    pub(super) tagged: Tally<'a>,
    pub(super) spaced: Tally<'a>,
    pub(super) decimals: Tally<'a>,
    pub(super) ragged: Tally<'a>,
    pub(super) spanning: Tally<'a>,
    pub(super) suspects: Tally<'a>,
}

impl RowNotes<'_> {
    /// What goes into the line on how the file was read.
    pub(super) fn guesses(&self, has_header: bool) -> impl Iterator<Item = Remark> {
        let tag = if has_header {
            "guessed that this is a link, and no comment (a comment has a space after its mark)"
        } else {
            "guessed that this is a comment (if it is a link, put its first name in quotes)"
        };
        let guesses = [
            self.headers.remark("skipped a repeat of the header"),
            self.late_headers.remark("skipped a header (check that the rows above it are links)"),
            self.totals.remark("skipped a total"),
            self.tagged.remark(tag),
            self.spaced.remark("guessed that a space stands for a tab in this row"),
            self.decimals.remark("guessed that an end such as `7.0` is the node `7`"),
        ];
        guesses.into_iter().flatten()
    }

    /// The doubts about rows that were read as links.
    pub(super) fn notes(
        &self,
        width: usize,
        separator: char,
        may_be_list: bool,
    ) -> impl Iterator<Item = Remark> {
        let cells = counted(width, "cell");
        let mut ragged = format!(
            "this row does not have the {cells} of the first; check that its ends are whole"
        );
        if separator == SPACES {
            ragged += ", as a name with spaces needs quotes";
        }
        if may_be_list {
            ragged += &format!("; if this is an adjacency list, pass {FORMAT} adjlist");
        }
        let suspect = "this was read as a link, but may be a heading, units or a total; if so, put \
                     `# ` before it";
        let notes = [
            self.ragged.remark(&ragged),
            self.spanning.remark("a quoted name runs over several lines; check for a stray quote"),
            self.suspects.remark(suspect),
        ];
        notes.into_iter().flatten()
    }
}

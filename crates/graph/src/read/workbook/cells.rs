//! From a sheet's cells to the CSV text that a spreadsheet would export.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use calamine::Data;

use crate::limits::Limit;
use crate::read::error::Result;
use crate::read::scan::is_whole;

/// Empty columns past this one are left out, so that one stray cell does not widen every row.
const KEPT_COLUMNS: u32 = 256;

/// The cells that hold something. The extent that a sheet declares plays no part.
#[derive(Default)]
pub(super) struct Cells {
    /// Each cell's row, its column, and its part of `text`.
    cells: Vec<(u32, u32, Range<u32>)>,
    text: String,
    /// What earlier sheets have used of the limits.
    earlier_cells: usize,
    earlier_text: usize,
}

impl Cells {
    pub(super) fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result {
        let start = self.text.len();
        write_value(value, &mut self.text);
        Limit::CellText.check(self.earlier_text + self.text.len())?;
        if self.text.len() > start {
            Limit::Cells.check(self.earlier_cells + self.cells.len() + 1)?;
            self.cells.push((row, column, start as u32..self.text.len() as u32));
        }
        Ok(())
    }

    /// The cells added since the last call. Line n of the text is row n of the sheet, so that
    /// messages give row numbers.
    pub(super) fn take_csv(&mut self) -> Result<String> {
        let (mut cells, text) = (std::mem::take(&mut self.cells), std::mem::take(&mut self.text));
        cells.sort_by_key(|&(row, column, _)| (row, column));
        cells.dedup_by_key(|&mut (row, column, _)| (row, column));
        let used: BTreeSet<_> = cells.iter().map(|&(_, column, _)| column).collect();
        let kept = used.range(..KEPT_COLUMNS).next_back().map_or(0, |last| last + 1);
        let columns: Vec<_> = (0..kept).chain(used.range(KEPT_COLUMNS..).copied()).collect();

        let (mut csv, mut next_row) = (String::new(), 0);
        for cells in cells.chunk_by(|a, b| a.0 == b.0) {
            let blank_rows = (cells[0].0 - next_row) as usize;
            self.earlier_cells += blank_rows + columns.len();
            Limit::Cells.check(self.earlier_cells)?;
            csv.extend(std::iter::repeat_n('\n', blank_rows));
            next_row = cells[0].0 + 1;
            let mut cells = cells.iter().peekable();
            for &column in &columns {
                if let Some((.., part)) = cells.next_if(|cell| cell.1 == column) {
                    csv += &text[part.start as usize..part.end as usize];
                }
                csv.push(',');
            }
            csv.pop();
            csv.push('\n');
        }
        self.earlier_text += text.len();
        Ok(csv)
    }
}

/// Appends a value as a CSV cell on one line. A whole number has no decimals, even if it is stored
/// as the text `1.0`.
fn write_value(value: &Data, csv: &mut String) {
    const SPECIAL: &[u8] = b",\"\n\r";
    let written = match value {
        Data::String(text) => match text.trim() {
            text if SPECIAL.iter().any(|byte| text.as_bytes().contains(byte)) => {
                let text = text.replace("\r\n", " ").replace(['\n', '\r'], " ");
                write!(csv, "\"{}\"", text.replace('"', "\"\""))
            }
            text => {
                csv.write_str(text.strip_suffix(".0").filter(|it| is_whole(it)).unwrap_or(text))
            }
        },
        Data::DateTime(date) if date.is_datetime() => match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => write!(csv, "{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                write!(csv, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        other => write!(csv, "{other}"),
    };
    written.expect("a string takes any text");
}

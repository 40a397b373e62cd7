//! Checking a workbook's zip archive against the limits, before calamine opens it.
//!
//! calamine holds a workbook's strings and styles in memory, and expands every sheet of an ODS file
//! into a dense grid, so a file of a few kilobytes could take gigabytes. This pass streams through
//! the same XML in constant memory, and adds up what that would take.

use std::io::{BufRead, BufReader, Cursor, Read};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::limits::Limit;
use crate::read::Format;
use crate::read::error::{Remark, Result};

/// Which kind of workbook the archive is, if it is within the limits.
pub(super) fn check(bytes: &[u8]) -> Result<Format> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut names, mut size) = (Vec::new(), 0u64);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        names.push(String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase());
        size = size.saturating_add(part.size());
    }
    let has = |end| names.iter().any(|name| name.ends_with(end));
    let format = if has("workbook.xml") {
        Format::Xlsx
    } else if has("content.xml") && has("mimetype") {
        Format::Ods
    } else if has("workbook.bin") {
        return Err(Remark::new("this is a binary Excel workbook; save it as xlsx or CSV"));
    } else {
        let cause = "this is a zip archive, but no workbook; unpack it, and name one file in it";
        return Err(Remark::new(cause));
    };
    Limit::WorkbookBytes.check(size)?;

    let mut usage = Usage::default();
    for (index, name) in names.iter().enumerate() {
        let part = archive.by_index(index).map_err(damaged)?;
        // The size in the archive's directory may be false.
        let declared = part.size();
        let mut part = BufReader::new(part.take(declared + 1));
        if name.ends_with(".xml") || name.ends_with(".rels") {
            usage.add_part(&mut part)?;
        }
        std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
        if part.get_ref().limit() == 0 {
            return Err(damaged("a part is larger than the archive says"));
        }
    }
    Ok(format)
}

#[derive(Default)]
struct Usage {
    cells: u64,
    text: u64,
    grid: Grid,
}

/// The part of an ODS sheet that has been read. Rows and cells say how often they repeat.
#[derive(Default)]
struct Grid {
    /// The rows and the columns up to and including the current ones.
    row: u64,
    column: u64,
    row_repeats: u64,
    cell_repeats: u64,
    /// The extent of the cells that hold a value.
    height: u64,
    width: u64,
    /// The cells that calamine stores as it parses: all, even if empty, but a row's last run.
    stored: u64,
    last_columns: u64,
}

impl Grid {
    fn cells(&self) -> u64 {
        self.height.saturating_mul(self.width).max(self.stored)
    }
}

impl Usage {
    fn add_part(&mut self, part: &mut dyn BufRead) -> Result {
        let (mut reader, mut buffer) = (Reader::from_reader(part.take(0)), Vec::new());
        reader.config_mut().check_end_names = false;
        loop {
            buffer.clear();
            reader.get_mut().set_limit(Limit::Token.max() + 1);
            let event = reader.read_event_into(&mut buffer);
            if reader.get_ref().limit() == 0 {
                return Err(Limit::Token.into());
            }
            match event {
                Ok(Event::Start(tag) | Event::Empty(tag)) => self.add_element(&tag),
                Ok(Event::Text(text)) => self.add_text(text.len() as u64),
                Ok(Event::CData(text)) => self.add_text(text.len() as u64),
                Ok(Event::GeneralRef(_)) => self.add_text(1),
                // If calamine needs this part, it stops here too, and says why.
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => {}
            }
            Limit::Cells.check(self.cells.saturating_add(self.grid.cells()))?;
            Limit::CellText.check(self.text)?;
        }
    }

    fn add_element(&mut self, tag: &BytesStart<'_>) {
        /// A style takes about as much memory as this many cells.
        const CELLS_PER_STYLE: u64 = 10;
        let attribute = |name| tag.try_get_attribute(name).ok().flatten().map(|it| it.value);
        let repeats = |name| attribute(name).and_then(|count| count.parse().ok()).unwrap_or(1u64);
        let grid = &mut self.grid;
        match tag.name().as_ref() {
            "table:table" => {
                self.cells += grid.cells();
                *grid = Grid::default();
            }
            "table:table-row" => {
                grid.row_repeats = repeats("table:number-rows-repeated");
                grid.row = grid.row.saturating_add(grid.row_repeats.max(1));
                (grid.column, grid.last_columns, grid.cell_repeats) = (0, 0, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let columns = repeats("table:number-columns-repeated");
                grid.stored = grid.stored.saturating_add(grid.last_columns);
                (grid.column, grid.last_columns) = (grid.column.saturating_add(columns), columns);
                let values = VALUE_ATTRIBUTES.iter().filter_map(|&name| attribute(name));
                let length = values.map(|value| value.len() as u64).reduce(|a, b| a + b);
                grid.cell_repeats = if length.is_some() { columns } else { 0 };
                if let Some(length) = length {
                    (grid.height, grid.width) = (grid.row, grid.width.max(grid.column));
                    self.add_text(length);
                }
            }
            "text:s" => self.add_text(repeats("text:c")),
            _ => match tag.local_name().as_ref() {
                "si" => self.cells += 1,
                "xf" | "font" | "fill" | "border" => self.cells += CELLS_PER_STYLE,
                _ => {}
            },
        }
    }

    fn add_text(&mut self, length: u64) {
        let copies = self.grid.row_repeats.saturating_mul(self.grid.cell_repeats).max(1);
        self.text = self.text.saturating_add(length.saturating_mul(copies));
    }
}

/// An ODS cell holds a value if it has any of these.
const VALUE_ATTRIBUTES: [&str; 7] = [
    "office:value-type",
    "office:value",
    "office:string-value",
    "office:date-value",
    "office:time-value",
    "office:boolean-value",
    "table:formula",
];

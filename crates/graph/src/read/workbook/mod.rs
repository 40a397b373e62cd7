//! Workbooks in the xlsx and ods formats. A sheet becomes CSV text, for the table reader.

mod archive;
mod cells;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};

use self::cells::Cells;
use super::Format;
use super::error::{Remark, Result};
use crate::wording::{closest, did_you_mean, quoted, quoted_list};

pub(super) struct Sheet {
    pub(super) name: String,
    /// Its cells, with commas between them.
    pub(super) text: String,
    is_visible: bool,
}

/// The workbook's format, the sheet to read, and a note if that was chosen among several. It is the
/// `wanted` one, or else the first visible one with the best `score`.
pub(super) fn read<Score: Ord>(
    bytes: &[u8],
    wanted: Option<&str>,
    score: impl Fn(&Sheet) -> Score,
) -> Result<(Format, Sheet, Option<Remark>)> {
    let format = archive::check(bytes)?;
    let mut sheets = match format {
        Format::Ods => read_ods(bytes, wanted),
        _ => read_xlsx(bytes, wanted),
    }?;
    sheets.retain(|sheet| !sheet.text.is_empty());
    let rank = |&index: &usize| (sheets[index].is_visible, score(&sheets[index]));
    let best = match sheets.len() {
        0 if wanted.is_some() => return Err(Remark::new("that sheet is empty")),
        0 => return Err(Remark::new("every sheet of the workbook is empty")),
        1 => 0,
        count => (0..count).rev().max_by_key(rank).unwrap_or(0),
    };
    let sheet = sheets.remove(best);
    let note = (!sheets.is_empty()).then(|| {
        let (name, others) = (quoted(&sheet.name), quoted_list(sheets.iter().map(|it| &it.name)));
        Remark::new(format!("read the sheet {name}, and not {others}"))
    });
    Ok((format, sheet, note))
}

fn damaged(cause: impl Display) -> Remark {
    Remark::new(format!("the workbook cannot be read, and may be damaged or cut short: {cause}"))
}

/// The sheets that hold cells, or only the `wanted` one, still without their text.
fn select(all: &[calamine::Sheet], wanted: Option<&str>) -> Result<Vec<Sheet>> {
    let unread = |sheet: &calamine::Sheet| Sheet {
        name: sheet.name.clone(),
        text: String::new(),
        is_visible: sheet.visible == SheetVisible::Visible,
    };
    let worksheets = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut sheets: Vec<_> = worksheets.map(unread).collect();
    let Some(wanted) = wanted else { return Ok(sheets) };
    let names = || sheets.iter().map(|sheet| &*sheet.name);
    let loose = |name: &str| name.trim().to_lowercase();
    let index = (names().position(|name| name == wanted))
        .or_else(|| names().position(|name| loose(name) == loose(wanted)))
        .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < sheets.len()));
    let Some(index) = index else {
        let (all, hint) = (quoted_list(names()), did_you_mean(closest(wanted, names())));
        let cause = format!("no sheet is named {}; the workbook has {all}{hint}", quoted(wanted));
        return Err(Remark::new(cause));
    };
    Ok(vec![sheets.swap_remove(index)])
}

fn read_xlsx(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut cells) = (select(workbook.sheets_metadata(), wanted)?, Cells::default());
    for sheet in &mut sheets {
        let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            cells.add(cell.get_position(), &Data::from(cell.get_value().clone()))?;
        }
        sheet.text = cells.take_csv()?;
    }
    Ok(sheets)
}

fn read_ods(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut cells) = (select(workbook.sheets_metadata(), wanted)?, Cells::default());
    for sheet in &mut sheets {
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            cells.add((top + row as u32, left + column as u32), value)?;
        }
        sheet.text = cells.take_csv()?;
    }
    Ok(sheets)
}

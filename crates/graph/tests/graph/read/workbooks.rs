//! Workbooks in the xlsx and ods formats.

use std::io::{Cursor, Write};

use selfstab_graph::Format;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::node_tables::with_table;
use super::{gzip, unnamed, values};

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        writer.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A workbook from each sheet's name and the XML of its rows. Every sheet claims the largest extent.
fn raw_xlsx(sheets: &[(&str, String)], strings: &str) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: &str, kind: &str, target: &str| {
        format!("<Relationship Id='{id}' Type='{TYPES}/{kind}' Target='{target}'/>")
    };
    let (mut list, mut relations, mut parts) = (String::new(), String::new(), Vec::new());
    for (number, (name, rows)) in sheets.iter().enumerate() {
        let path = format!("worksheets/sheet{number}.xml");
        list += &format!("<sheet name='{name}' sheetId='{number}' r:id='r{number}'/>");
        relations += &relation(&format!("r{number}"), "worksheet", &path);
        let extent = "<dimension ref='A1:XFD1048576'/>";
        let xml = format!("<worksheet>{extent}<sheetData>{rows}</sheetData></worksheet>");
        parts.push((format!("xl/{path}"), xml));
    }
    let root = relation("r", "officeDocument", "xl/workbook.xml");
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{relations}</Relationships>"),
        ),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{TYPES}'><sheets>{list}</sheets></workbook>"),
        ),
        ("xl/sharedStrings.xml".into(), format!("<sst>{strings}</sst>")),
    ]);
    archive(&Vec::from_iter(parts.iter().map(|(name, xml)| (&**name, &**xml))))
}

fn raw_ods(sheets: &[(&str, String)]) -> Vec<u8> {
    let table = |(name, rows): &(&str, String)| {
        format!("<table:table table:name='{name}'>{rows}</table:table>")
    };
    archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &format!("<body>{}</body>", String::from_iter(sheets.iter().map(table)))),
    ])
}

/// The same sheets in both formats. `|` separates cells, and a leading `'` makes a number text.
fn both(sheets: &[(&str, &str)]) -> [Vec<u8>; 2] {
    let as_xml = |[row, empty, number, text]: [&str; 4]| {
        let cell = |cell: &str| match cell.parse::<f64>() {
            _ if cell.is_empty() => empty.to_owned(),
            Ok(_) => number.replace('$', cell),
            Err(_) => text.replace('$', cell.trim_start_matches('\'')),
        };
        let row = |line: &str| row.replace('$', &String::from_iter(line.split('|').map(cell)));
        Vec::from_iter(sheets.iter().map(|(name, text)| (*name, text.lines().map(row).collect())))
    };
    let xlsx =
        ["<row>$</row>", "<c/>", "<c><v>$</v></c>", "<c t='inlineStr'><is><t>$</t></is></c>"];
    let ods = [
        "<table:table-row>$<table:table-cell table:number-columns-repeated='16000'/></table:table-row>",
        "<table:table-cell/>",
        "<table:table-cell office:value-type='float' office:value='$'/>",
        "<table:table-cell office:value-type='string'><text:p>$</text:p></table:table-cell>",
    ];
    [raw_xlsx(&as_xml(xlsx), ""), raw_ods(&as_xml(ods))]
}

#[test]
fn a_sheet_is_read_as_a_table() {
    let workbooks = both(&[("Empty", ""), ("S", "From|To|note\n1.0|'2\n2|'3.0|\"x\"\n3|Oslo, N")]);
    for (bytes, format) in workbooks.iter().zip([Format::Xlsx, Format::Ods]) {
        assert_eq!(unnamed().reads(bytes, "1-2 2-3 3-Oslo, N").format, Some(format));
        unnamed().format("xlsx").reads(gzip(bytes), "1-2 2-3 3-Oslo, N");
        unnamed().format("gml").refuses(bytes, "--format says gml, but this is an");
    }
    unnamed().format("xlsx").refuses("a,b\n", "but this is a text file");
    unnamed().sheet("S").refuses("a,b\n", "--sheet applies to workbooks");
}

#[test]
fn titles_margins_and_empty_rows_do_not_matter() {
    for sheet in [
        "\n|Cable list\n\n|From|To|n\n|a|b|1\n\n|b|c|2\n|Total||3",
        "Site|Oslo\nChecked|2024\n\nDevice A|Device B|n\na|b|1\nb|c|2",
        "#|From|To|n\n1|a|b|1\n2|b|c|2",
        "Cables\n#|From|To|n\n1|a|b|1\n2|b|c|2",
    ] {
        for bytes in both(&[("S", sheet)]) {
            let loaded = unnamed().multiplicity("n").open(bytes);
            assert_eq!(super::shape(&loaded.network), "a-b b-c b-c", "{sheet}");
        }
    }
    for bytes in both(&[("S", "\nFrom|To\na|b\n\nc")]) {
        unnamed().refuses(bytes, "f[S]:5: the row `c,` lacks one end");
    }
}

#[test]
fn the_sheet_that_was_chosen_is_named() {
    let sheets = [
        ("Read me", "Ask Ann"),
        ("Sites", "id|w\na|5\nb|7"),
        ("Old", "From|To\na|c"),
        ("Cables", "From|To\na|b"),
    ];
    for bytes in both(&sheets) {
        let note = "read the sheet `Cables`, and not `Read me`, `Sites`, `Old` (--sheet picks";
        unnamed().warns(&bytes, "a-b", note);
        unnamed().sheet("old").reads(&bytes, "a-c");
        unnamed().sheet("3").reads(&bytes, "a-c");
        unnamed().sheet("Cabels").refuses(&bytes, "`Old`, `Cables`; did you mean `Cables`?");
        let network = with_table(&bytes, &bytes).unwrap().network;
        assert_eq!(values(network.node_attribute("w")), "5 7");
    }
}

#[test]
fn what_is_no_sound_workbook_is_named() {
    unnamed().refuses(archive(&[("links.csv", "a,b\n")]), "a zip archive, but no workbook");
    both(&[("S", "")]).iter().for_each(|bytes| unnamed().refuses(bytes, "every sheet"));
    for bytes in both(&[("S", "From|To\na|b")]) {
        for length in (4..bytes.len()).step_by(7) {
            unnamed().refuses(&bytes[..length], "damaged or cut short");
        }
    }
}

/// The archive with every part's size in its directory replaced.
fn with_declared_size(mut bytes: Vec<u8>, size: u32) -> Vec<u8> {
    const SIZE_FIELD: usize = 24;
    for at in 0..bytes.len() {
        if bytes[at..].starts_with(b"PK\x01\x02") {
            bytes[at + SIZE_FIELD..][..4].copy_from_slice(&size.to_le_bytes());
        }
    }
    bytes
}

#[test]
fn a_small_archive_cannot_take_much_memory() {
    for bytes in both(&[("S", "From|To\na|b")]) {
        unnamed().refuses(with_declared_size(bytes.clone(), 1 << 30), "the size limit of 1 GiB");
        unnamed().refuses(with_declared_size(bytes, 1), "damaged");
    }
    let comment = format!("<!--{}-->", "<".repeat(17 << 20));
    unnamed().refuses(raw_xlsx(&[], &comment), "the token limit");
    let long = format!("<si><t>{}</t></si>", "x".repeat(4 << 20));
    let references = format!("<row>{}</row>", "<c t='s'><v>0</v></c>".repeat(100));
    unnamed().refuses(raw_xlsx(&[("S", references)], &long), "256 MiB of text");

    let repeated = |rows: u64, columns: u64, text: &str| {
        let repeats = format!("table:number-columns-repeated='{columns}'");
        let cell = format!(
            "<table:table-cell {repeats} office:value-type='string'>{text}</table:table-cell>"
        );
        format!("<table:table-row table:number-rows-repeated='{rows}'>{cell}</table:table-row>")
    };
    for (rows, cause) in [
        (repeated(9000, 9000, "x"), "10 million cells"),
        (repeated(u64::MAX, u64::MAX, "x"), "10 million cells"),
        (repeated(1, 16_000, "x") + &repeated(5000, 1, "x"), "10 million cells"),
        (repeated(1000, 1000, &"x".repeat(1000)), "256 MiB of text"),
    ] {
        unnamed().refuses(raw_ods(&[("S", rows)]), cause);
    }
}

#[test]
fn a_distant_cell_costs_no_more_than_a_near_one() {
    let row = |number: u32, last: &str| {
        let cell = |column: &str, value| format!("<c r='{column}{number}'><v>{value}</v></c>");
        format!("<row r='{number}'>{}{}{}</row>", cell("A", 7), cell("B", number), cell(last, 5))
    };
    let bytes = raw_xlsx(&[("S", row(1, "C") + &row(1_048_576, "XFD"))], "");
    unnamed().reads(bytes, "7-1 7-1048576");
}

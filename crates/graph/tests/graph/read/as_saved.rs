//! Files as editors, Windows and archivers leave them.

use selfstab_graph::generate;

use super::writers::write;
use super::{gzip, text_formats, unnamed};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_format_survives_every_way_of_saving() {
    let network = generate("multi:7:10", 1).unwrap();
    for format in text_formats() {
        let text = write(format, &network);
        let marked = format!("\u{feff}{text}");
        let (front, back) = text.as_bytes().split_at(text.len() / 2);
        let clean = unnamed().open(&text);
        for (way, bytes) in [
            ("a byte-order mark", marked.clone().into_bytes()),
            ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("unmarked UTF-16", utf16(&text, u16::to_le_bytes)),
            ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
            ("Latin-1", text.chars().map(|c| c as u8).collect()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("bare CR", text.replace('\n', "\r").into()),
            ("no final newline", text.trim_end().into()),
            ("blank rows", format!("\n{}", text.replace('\n', "\n\n")).into()),
            ("padding", text.replace('\n', "  \n  ").into()),
            ("Ctrl-Z", format!("{text}\u{1a}").into()),
            ("gzip", gzip(marked.as_bytes())),
            ("gzip in members", [gzip(front), gzip(back), vec![0; 9]].concat()),
        ] {
            let saved = unnamed().open(bytes);
            assert_eq!((saved.format, &saved.network), (clean.format, &clean.network), "{way}");
        }
    }
}

#[test]
fn an_encoding_that_is_guessed_is_noted_and_one_that_is_declared_is_used() {
    unnamed().warns(b"a b\nb \x80\x9a\n", "a-b b-€š", "f:2: this is not UTF-8");
    let xml = |encoding: &str, id: &[u8]| {
        let head = format!("<?xml version='1.0' encoding='{encoding}'?><graphml><graph><node id='");
        [head.as_bytes(), id, b"'/></graph></graphml>"].concat()
    };
    unnamed().reads(xml("windows-1251", b"\xc4\xe0"), "Да");
    unnamed().reads(xml("ISO-8859-1", "Bodø".as_bytes()), "Bodø");
    unnamed().reads(xml("UTF-16", "Bodø".as_bytes()), "Bodø");
}

#[test]
fn what_is_not_text_is_named() {
    let f = unnamed();
    f.refuses("", "f: the file is empty");
    f.refuses("\u{feff} \r\n", "f: the file is empty");
    f.refuses(b"PK\x03\x04....xl/workbook.xml", "damaged or cut short");
    f.refuses(b"\xd0\xcf\x11\xe0\xa1\xb1", "a spreadsheet");
    f.refuses(b"\xfd7zXZ\0", "xzcat");
    f.refuses("a b\nb \0c\n", "f:2: a zero byte");
    f.refuses(b"\xff\xfea\0 \0b", "UTF-16LE text is damaged");
    f.refuses("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS pointer");
    let packed = gzip(b"a b\nb c\n");
    f.refuses(&packed[..packed.len() - 3], "gzip data is damaged or cut short");
    f.refuses(gzip(&packed), "gzipped twice");
}

//! From a file's bytes to text: UTF-8, with no byte-order mark and only `\n` between lines.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;

use super::error::{Remark, Result};
use crate::limits::Limit;

const GZIP: &[u8] = b"\x1f\x8b";
pub(super) const ZIP: &[u8] = b"PK\x03\x04";

/// Undoes gzip, if the bytes have its signature.
pub(super) fn decompress(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    /// Output past this size is measured before it is kept, so that the limit costs no memory.
    const UNMEASURED: u64 = 128 << 20;
    if !bytes.starts_with(GZIP) {
        return Ok(bytes.into());
    }
    let mut plain = Vec::new();
    if inflate(bytes, UNMEASURED, &mut plain)? > UNMEASURED {
        // Data that is invalid from its start is refused without inflating the rest.
        refuse_binary(&plain)?;
        let mut words = plain.split(|byte| !byte.is_ascii_alphanumeric());
        words.try_for_each(|word| Limit::Token.check(word.len()))?;
        plain = Vec::new();
        let size = inflate(bytes, Limit::Bytes.max(), &mut io::sink())?;
        Limit::Bytes.check(size)?;
        (usize::try_from(size).ok())
            .and_then(|size| plain.try_reserve_exact(size).ok())
            .ok_or_else(|| Remark::new("there is not enough memory to decompress the file"))?;
        inflate(bytes, size, &mut plain)?;
    }
    if plain.starts_with(GZIP) {
        return Err(Remark::new("the file is gzipped twice; run gunzip on it once"));
    }
    Ok(plain.into())
}

/// Writes out every gzip member, but at most one byte more than `max_size`, and returns the size.
fn inflate(mut bytes: &[u8], max_size: u64, output: &mut impl io::Write) -> Result<u64> {
    let mut size = 0;
    // Tapes and some archivers pad the last member with zeros.
    while size <= max_size && bytes.iter().any(|&byte| byte != 0) {
        let member = GzDecoder::new(&mut bytes as &mut dyn BufRead);
        size += io::copy(&mut member.take(max_size + 1 - size), output).map_err(|error| {
            Remark::new(format!("the gzip data is damaged or cut short: {error}"))
        })?;
    }
    Ok(size)
}

/// Refuses what starts like a well-known kind of file that is not text, and has no reader.
pub(super) fn refuse_binary(bytes: &[u8]) -> Result {
    let start = without_padding(&bytes[..bytes.len().min(4096)]);
    let holds = |part: &[u8]| start.windows(part.len()).any(|window| window == part);
    let kind = match start {
        _ if start.starts_with(GZIP) || start.starts_with(ZIP) => return Ok(()),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "a spreadsheet in Excel's old format, or one with a password; save it as xlsx or CSV"
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "bzip2 data; pipe it in through bzcat",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "xz data; pipe it in through xzcat",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd data; pipe it in through zstdcat",
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document, not a network",
        _ if start.starts_with(b"MATLAB ") && holds(b"MAT-file") => {
            "a MAT-file, which has no reader here; MATPOWER's savecase writes a case as text"
        }
        [0x89, b'H', b'D', b'F', ..] => "HDF5, which has no reader here",
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => "a NumPy array, which has no reader here",
        [0x80, 2..=5, ..] => "a Python pickle, which has no reader here",
        [b'P', b'A', b'R', b'1', 0x15, ..] => "Parquet, which has no reader here; save it as CSV",
        _ if start.starts_with(b"SQLite format 3\0") => {
            "an SQLite database; export its links as CSV"
        }
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => "a picture, not a network",
        _ if start.get(257..263) == Some(b"ustar\0")
            || start.get(257..265) == Some(b"ustar  \0") =>
        {
            "a tar archive; unpack it, and name one file in it"
        }
        _ if holds(&[0; 8]) => "binary data, not text",
        _ => return Ok(()),
    };
    Err(Remark::new(format!("this is {kind}")))
}

/// Some EPANET files are padded with zero bytes after `[END]`, where nothing counts. Anywhere else,
/// zeros are a sign of damage.
fn without_padding(bytes: &[u8]) -> &[u8] {
    if !bytes.contains(&0) {
        return bytes;
    }
    let before = bytes.split(|&byte| byte == 0).next().unwrap_or(bytes);
    let mut lines = before.rsplit(|byte| matches!(byte, b'\n' | b'\r'));
    if lines.any(|line| line.trim_ascii().eq_ignore_ascii_case(b"[END]")) { before } else { bytes }
}

/// The text, and a note if its encoding had to be guessed.
pub(super) fn text(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<Remark>)> {
    refuse_binary(bytes)?;
    let bytes = without_padding(bytes);
    let (mut text, guess) = characters(bytes)?;
    if text.contains('\r') {
        // A Windows line end that went through a second conversion is still one line end.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Concatenated files have a byte-order mark where each part starts, and DOS ends a file with Ctrl-Z.
    if text.contains('\u{feff}') || text.ends_with('\u{1a}') {
        text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "").into();
    }
    if let Some(zero) = text.find('\0') {
        let cause = "a zero byte: the file is damaged, or is not text";
        return Err(Remark::on_line(line_after(&text[..zero]), cause));
    }
    if text.trim_start().is_empty() {
        return Err(Remark::new("the file is empty"));
    }
    Ok((text, guess))
}

fn line_after(text: &str) -> usize {
    1 + text.matches('\n').count().max(text.matches('\r').count())
}

fn characters(bytes: &[u8]) -> Result<(Cow<'_, str>, Option<Remark>)> {
    let (encoding, bytes) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return Ok((utf32(rest, u32::from_le_bytes)?, None)),
        [0, 0, 0xfe, 0xff, rest @ ..] => return Ok((utf32(rest, u32::from_be_bytes)?, None)),
        _ => match Encoding::for_bom(bytes) {
            Some((encoding, mark)) => (encoding, &bytes[mark..]),
            None => (unmarked_utf16(bytes).or_else(|| declared(bytes)).unwrap_or(UTF_8), bytes),
        },
    };
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok((text, None)),
        None if encoding == UTF_8 => Ok(legacy(bytes)),
        None => {
            let lossy = encoding.decode_without_bom_handling(bytes).0;
            let line = line_after(lossy.split('\u{fffd}').next().unwrap_or_default());
            Err(Remark::on_line(
                line,
                format!("the {} text is damaged or cut short", encoding.name()),
            ))
        }
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'static, str>> {
    let text = bytes.chunks(4).map(|four| char::from_u32(unit(four.try_into().ok()?)));
    let text = text.collect::<Option<String>>();
    Ok(text.ok_or_else(|| Remark::new("the UTF-32 text is damaged or cut short"))?.into())
}

/// Separators and line ends are ASCII in every format, so UTF-16 has many zeros on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side| start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let leads = |many: usize, few: usize| many >= 2 && many > 4 * few && many * 32 > start.len();
    let (even, odd) = (zeros(0), zeros(1));
    leads(odd, even).then_some(UTF_16LE).or(leads(even, odd).then_some(UTF_16BE))
}

/// The encoding in an XML declaration. One that can be read as ASCII is not UTF-16, whatever it
/// says; and an editor that saves the file as UTF-8 leaves the declaration as it was.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let encoding = Encoding::for_label(label.as_bytes())?.output_encoding();
    (!encoding.is_single_byte() || str::from_utf8(bytes).is_err()).then_some(encoding)
}

/// Keeps what is valid UTF-8, as files are often part one and part the other, and reads the other
/// bytes as Windows-1252, which includes Latin-1.
fn legacy(bytes: &[u8]) -> (Cow<'static, str>, Option<Remark>) {
    let mut text = String::with_capacity(bytes.len());
    let mut line = None;
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        line.get_or_insert_with(|| line_after(&text));
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    let guess = "this is not UTF-8, and was read as Windows-1252; if names look wrong, save the \
                 file as UTF-8";
    (text.into(), line.map(|line| Remark::on_line(line, guess)))
}

//! A picture whose name promises another format than the one that it holds.

use std::path::Path;

use crate::process::console;

/// Formats that a picture might be taken for, with their extensions.
const FORMATS: [(&str, &[&str]); 11] = [
    ("SVG", &["svg"]),
    ("DOT", &["dot", "gv"]),
    ("HTML", &["html", "htm"]),
    ("PNG", &["png"]),
    ("JPEG", &["jpg", "jpeg"]),
    ("GIF", &["gif"]),
    ("WebP", &["webp"]),
    ("BMP", &["bmp"]),
    ("TIFF", &["tif", "tiff"]),
    ("PDF", &["pdf"]),
    ("PostScript", &["ps", "eps"]),
];

/// Says so if `path`, which is to hold the format `held`, is named as another.
pub(super) fn note_mismatch(path: &Path, held: &str) {
    let extension = path.extension().unwrap_or_default();
    let has = |known: &[&str]| known.iter().any(|it| extension.eq_ignore_ascii_case(it));
    let promised = FORMATS.iter().find(|(format, known)| *format != held && has(known));
    if let Some((promised, _)) = promised {
        let name = path.with_extension(held.to_lowercase());
        console::note(format!(
            "{} will hold {held}, and not {promised}; name it {}",
            path.display(),
            name.display()
        ));
    }
}

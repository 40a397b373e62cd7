//! Helpers that several tests share.

use roxmltree::Document;

/// The contents of every `text` element.
pub(crate) fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).expect("well-formed XML");
    let texts = document.descendants().filter(|element| element.has_tag_name("text"));
    texts.map(|element| element.text().unwrap_or_default().trim().to_owned()).collect()
}

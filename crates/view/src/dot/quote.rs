//! Any text as a DOT string.

/// Graphviz refuses a token of 16 KiB, so longer strings are joined from pieces with `+`.
const PIECE: usize = 4_000;

/// A string whose value is exactly `text`.
///
/// Between quotes a backslash cannot be escaped: two stay two, and one swallows a quote or a line
/// end after it. Such a backslash is joined in as the HTML string `<\>`, which has no escapes.
pub(super) fn id(text: &str) -> String {
    let (mut quoted, mut piece) = (String::from('"'), 0);
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        if quoted.len() - piece > PIECE {
            quoted += r#"" + ""#;
            piece = quoted.len();
        }
        match (c, chars.peek()) {
            ('"', _) => quoted += r#"\""#,
            ('\\', None | Some('"' | '\n')) => quoted += r#"" + <\> + ""#,
            ('\\', Some(_)) => quoted.extend([c].into_iter().chain(chars.next())),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// A label that shows these `lines`, with no escape or entity in them taking effect.
pub(super) fn label(lines: &[String]) -> String {
    let literal = |line: &String| {
        // An entity needs its semicolon. Without one, `AT&T` is left to read back as it was.
        let ampersand = if line.contains(';') { "&amp;" } else { "&" };
        line.replace('\\', r"\\").replace('&', ampersand)
    };
    id(&lines.iter().map(literal).collect::<Vec<_>>().join(r"\n"))
}

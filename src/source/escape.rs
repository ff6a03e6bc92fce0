//! Keeps a user's text from acting on whatever it is written into.

use std::borrow::Cow;

/// Whether a terminal would obey the character, or hide it, rather than show it.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{2028}'..='\u{202E}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// Replaces the characters that a terminal would obey, such as ESC, by `�`.
pub fn for_terminal(text: &str) -> String {
    text.chars().map(|c| if is_invisible(c) { '�' } else { c }).collect()
}

/// The text, cut short if it would swamp a message.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A source line for a comment: short, on one line, and in ASCII, since SPIM hangs on anything else.
pub fn for_comment(line: &str) -> Cow<'_, str> {
    const MOST: usize = 100;
    let line = line.trim_ascii();
    if line.len() <= MOST && line.bytes().fold(true, |all, b| all & (b' '..=b'~').contains(&b)) {
        return line.into();
    }
    let mut chars = line.chars();
    let plain = chars.by_ref().take(MOST).map(|c| match c {
        ' '..='~' => c,
        '\t' | '\u{A0}' => ' ',
        _ => '?',
    });
    (plain.collect::<String>() + if chars.next().is_some() { " ..." } else { "" }).into()
}

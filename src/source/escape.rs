//! Keeps a user's text from acting on whatever it is written into.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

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
    let line = in_latin_letters(&line[..line.floor_char_boundary(4 * MOST)]);
    let mut chars = line.chars();
    let plain = chars.by_ref().take(MOST).map(|c| match c {
        ' '..='~' => c,
        '\t' | '\u{A0}' => ' ',
        _ => '?',
    });
    (plain.collect::<String>() + if chars.next().is_some() { " ..." } else { "" }).into()
}

/// Spells Greek in Latin letters, as in `synolo`, and drops accents.
pub fn in_latin_letters(text: &str) -> String {
    // From α to ω, with ς before σ.
    const LATIN: &str = "a v g d e z i th i k l m n x o p r s s t y f ch ps o";
    let mut latin = String::new();
    for c in text.nfd().filter(|&c| !is_combining_mark(c)) {
        let small = c.to_lowercase().next().unwrap_or(c);
        match ('α'..='ω').zip(LATIN.split(' ')).find(|&(greek, _)| greek == small) {
            Some((_, letters)) if small == c => latin += letters,
            Some((_, letters)) => latin += &letters.to_uppercase(),
            None => latin.push(c),
        }
    }
    latin
}

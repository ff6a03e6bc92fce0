//! How near a piece of text is to a token: as a word of another language, by its looks, or on the
//! keyboard.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::syntax::known::Kind;

/// What other languages write for a token of ours.
#[rustfmt::skip]
const SYNONYMS: &[(Kind, &[&str])] = &[
    (Kind::Equal, &["===", "=="]), (Kind::NotEqual, &["!==", "!=", "≠"]),
    (Kind::AtMost, &["=<", "≤"]), (Kind::AtLeast, &["=>", "≥"]), (Kind::Assign, &[":==", "←"]),
    (Kind::And, &["&&", "&"]), (Kind::Or, &["||", "|"]), (Kind::Not, &["!"]),
    (Kind::Times, &["×"]), (Kind::Divide, &["÷", "div"]),
    (Kind::LeftBrace, &["begin"]), (Kind::RightBrace, &["end"]),
    (Kind::Semicolon, &["enddeclare"]), (Kind::Enddeclare, &["end", ";"]),
    (Kind::Declare, &["var", "let"]), (Kind::Declare, TYPES),
    (Kind::Function, &["def", "func"]), (Kind::Function, TYPES),
    (Kind::Procedure, &["def", "proc", "void"]),
    (Kind::In, TYPES), (Kind::Inout, &["var", "ref"]),
    (Kind::Case, &["when"]), (Kind::When, &["case"]),
    (Kind::Default, &["otherwise"]), (Kind::Exit, &["break"]),
    (Kind::Input, &["read", "readln", "scan"]),
    (Kind::Print, &["write", "writeln", "println", "echo"]),
];

pub const TYPES: &[&str] = &[
    "int", "integer", "long", "longint", "short", "float", "double", "real", "char", "bool",
    "boolean",
];

/// Greek and Cyrillic letters, and below each the Latin one that it passes for.
const LOOK_ALIKES: [&str; 2] =
    ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαικνορυχАВЕКМНОРСТХаеіорсух", "ABEZHIKMNOPTYXaikvopuxABEKMHOPCTXaeiopcyx"];

/// The rows of a keyboard, without Shift and with it.
const KEYBOARD: [[&str; 5]; 2] = [
    ["1234567890-=", "qwertyuiop[]\\", "asdfghjkl;'", "zxcvbnm,./", "\0\0     "],
    ["!@#$%^&*()_+", "QWERTYUIOP{}|", "ASDFGHJKL:\"", "ZXCVBNM<>?", "\0\0     "],
];

pub fn is_synonym(written: &str, kind: Kind) -> bool {
    let is_listed = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(written));
    // A language with keywords of its own has the usual ones as synonyms.
    let is_usual = written.starts_with(char::is_lowercase) && Kind::ALL.contains(&(kind, written));
    is_usual || SYNONYMS.iter().any(|&(meant, words)| meant == kind && is_listed(words))
}

pub fn is_foreign_word(written: &str) -> bool {
    SYNONYMS.iter().any(|&(kind, _)| is_synonym(written, kind))
}

/// The foreign operator that `text` starts with, and the token that it stands for.
pub fn foreign_operator(text: &str) -> Option<(&'static str, Kind)> {
    if text.starts_with(char::is_alphanumeric) {
        return None;
    }
    for &(kind, words) in SYNONYMS {
        for &word in words {
            if text.starts_with(word) {
                return Some((word, kind));
            }
        }
    }
    None
}

pub fn latin_twin(letter: char) -> Option<char> {
    let index = LOOK_ALIKES[0].chars().position(|other| other == letter)?;
    LOOK_ALIKES[1].chars().nth(index)
}

/// The text with no ligatures, accents or look-alike letters: `ﬁ` is `fi`, and a Greek `ο` is `o`.
pub fn normalised(text: &str) -> String {
    let letters = text.nfkd().filter(|&c| !is_combining_mark(c));
    letters.map(|c| latin_twin(c).unwrap_or(c)).collect()
}

/// How many keys are wrong, missing, extra or swapped, whatever the letters' case and looks.
pub fn distance(written: &str, spelling: &str) -> usize {
    if written.is_ascii() && spelling.is_ascii() {
        return strsim::osa_distance(&written.to_ascii_lowercase(), spelling);
    }
    let looks = |text: &str| normalised(text).to_lowercase();
    // A Greek capital and its small letter may pass for different Latin letters.
    let letters = |text: &str| normalised(&text.to_lowercase().replace('ς', "σ"));
    let by_looks = strsim::osa_distance(&looks(written), &looks(spelling));
    by_looks.min(strsim::osa_distance(&letters(written), &letters(spelling)))
}

/// The characters of the keys around that of `typed`, and what Shift makes of its own key.
pub fn near_keys(typed: char) -> Vec<char> {
    let key =
        |layer: usize, row: usize, column: usize| KEYBOARD[layer].get(row)?.chars().nth(column);
    let mut near = Vec::new();
    for (layer, rows) in KEYBOARD.iter().enumerate() {
        for (row, keys) in rows.iter().enumerate() {
            for (column, _) in keys.match_indices(typed) {
                near.extend(key(1 - layer, row, column));
                for other_row in row.saturating_sub(1)..=row + 1 {
                    for other_column in column.saturating_sub(1)..=column + 1 {
                        near.extend(key(layer, other_row, other_column));
                    }
                }
            }
        }
    }
    near.retain(|&c| c != typed && c != '\0');
    near
}

//! Makes one mistake in a valid program, follows our advice, and sees what comes of it.
//! `cargo test advice -- --nocapture` prints the figures of `docs/diagnostics.md`.

use std::ops::Range;

use cimple::{Language, MessageFormat, Output};
use fastrand::Rng;
use serde_json::Value;

use crate::support::{EDITIONS, build, mutate_token, said, source, sources_in, token_ranges};

/// What is written wrongly, and what is written in its place.
#[rustfmt::skip]
const SLIPS: &[(&str, &str)] = &[
    (";", ""), (";", ","), (",", ""), (".", ""), ("(", ""), (")", ""), ("[", ""), ("]", ""), ("{", ""), ("}", ""),
    ("in", ""), ("inout", ""), ("call", ""), ("declare", ""), ("enddeclare", ""), ("enddeclare", ";"),
    (":=", "="), (":=", ": ="), (":=", ":"), ("=", "=="), ("=", ":="), ("<>", "!="), ("<=", "=<"), (">=", "> ="),
    ("and", "&&"), ("or", "||"), ("not", "!"), ("/", "div"), ("{", "begin"), ("}", "end"),
    ("else", "; else"), ("case", "; case"), ("default", "; default"), ("default", "default:"),
    ("declare", "var"), ("declare", "int"), ("print", "write"), ("input", "read"), ("function", "def"),
];

/// One mistake of a kind that people make, or `None` if the chosen kind has no place here.
fn slip(text: &str, language: Language, rng: &mut Rng) -> Option<String> {
    let tokens = token_ranges(text, language);
    let kind = rng.usize(..SLIPS.len() + 12);
    let mut choose = |is_fit: &dyn Fn(&str) -> bool| {
        let fitting: Vec<usize> =
            (0..tokens.len()).filter(|&at| is_fit(&text[tokens[at].clone()])).collect();
        rng.choice(fitting)
    };
    let with = |range: Range<usize>, new: &str| {
        format!("{}{new}{}", &text[..range.start], &text[range.end..])
    };
    let word = |at: usize| &text[tokens[at].clone()];
    // The bracket that closes the one at `open`.
    let partner = |open: usize| {
        let mut depth = 0;
        (open..tokens.len()).find(|&at| {
            depth +=
                i32::from(matches!(word(at), "(" | "[")) - i32::from(matches!(word(at), ")" | "]"));
            depth == 0
        })
    };
    let with_pair = |open: usize, new_open: &str, new_close: &str| {
        let mut text = with(tokens[partner(open)?].clone(), new_close);
        text.replace_range(tokens[open].clone(), new_open);
        Some(text)
    };
    if let Some(&(old, new)) = SLIPS.get(kind) {
        let at = choose(&|token| token == old)?;
        return Some(with(tokens[at].clone(), &format!(" {new} ")).replace(" \n", "\n"));
    }
    let is_keyword = |token: &str| {
        "program declare function procedure while else return print input switchcase default"
            .split(' ')
            .any(|keyword| keyword == token)
    };
    match kind - SLIPS.len() {
        0 | 1 => {
            let at = choose(&is_keyword)?;
            Some(with(tokens[at].clone(), &(word(at)[..1].to_uppercase() + &word(at)[1..])))
        }
        2 | 3 => {
            let at = choose(&is_keyword)?;
            let old = word(at);
            Some(with(
                tokens[at].clone(),
                &format!("{}{}{}{}", &old[..1], &old[2..3], &old[1..2], &old[3..]),
            ))
        }
        4 | 5 => {
            let at = choose(&is_keyword)?;
            Some(with(tokens[at].start + 2..tokens[at].start + 3, ""))
        }
        6 | 7 => {
            let at = choose(&|_| true)?;
            Some(with(tokens[at].clone(), &format!("{0} {0}", word(at))))
        }
        8 => with_pair(choose(&|token| token == "[")?, "(", ")"),
        9 => with_pair(
            choose(&|token| matches!(token, "if" | "while" | "print" | "return"))? + 1,
            " ",
            " ",
        ),
        10 => with_pair(choose(&|token| token == "if")? + 1, "(", ") then"),
        _ => with_pair(choose(&|token| matches!(token, "if" | "while"))? + 1, "(", "):"),
    }
}

fn errors(text: &str, language: Language) -> Vec<Value> {
    let source = source(text);
    let said = cimple::check(&source, language.into()).render(&source, MessageFormat::Json);
    let messages = said.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    messages.filter(|message| message["severity"] == "error").collect()
}

/// Makes a fix's edits, as an editor would from the JSON.
fn apply(text: &str, fix: &Value) -> String {
    let offset = |line: &Value, column: &Value| {
        let start: usize = text
            .split_inclusive('\n')
            .take(line.as_u64().unwrap() as usize - 1)
            .map(str::len)
            .sum();
        start
            + text[start..]
                .chars()
                .take(column.as_u64().unwrap() as usize - 1)
                .map(char::len_utf8)
                .sum::<usize>()
    };
    let mut mended = text.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let range =
            offset(&edit["line"], &edit["column"])..offset(&edit["end_line"], &edit["end_column"]);
        mended.replace_range(range, edit["text"].as_str().unwrap());
    }
    mended
}

#[derive(Default)]
struct Tally {
    mistakes: usize,
    /// Of those with one error, how many our first fix makes valid, and how many it makes the original.
    valid: usize,
    original: usize,
    certain: usize,
    /// The certain fixes that gave another program, and the fixes that gave no valid one.
    wrong: Vec<String>,
    unhelped: Vec<String>,
}

fn measure(count: usize, make: fn(&str, Language, &mut Rng) -> Option<String>) -> Tally {
    let programs: Vec<_> =
        ["examples", "benches/programs"].into_iter().flat_map(sources_in).collect();
    let words = |text: &str, language| -> Vec<String> {
        token_ranges(text, language).into_iter().map(|range| text[range].to_owned()).collect()
    };
    let mut rng = Rng::with_seed(0);
    let mut tally = Tally::default();
    while tally.mistakes < count {
        let (_, language, original) = rng.choice(&programs).unwrap();
        let Some(text) = make(original, *language, &mut rng) else { continue };
        let found = errors(&text, *language);
        if found.is_empty() {
            continue;
        }
        tally.mistakes += 1;
        let fix = &found[0]["fixes"][0];
        let mended = if fix.is_null() { text.clone() } else { apply(&text, fix) };
        let is_original = words(&mended, *language) == words(original, *language);
        let source = source(&text);
        let said = cimple::check(&source, (*language).into()).render(&source, MessageFormat::Human);
        if found.len() == 1 && errors(&mended, *language).is_empty() {
            tally.valid += 1;
            tally.original += usize::from(is_original);
        } else {
            tally.unhelped.push(said.clone());
        }
        if fix["certainty"] == "certain" {
            tally.certain += 1;
            if !is_original {
                tally.wrong.push(said);
            }
        }
    }
    let Tally { mistakes, valid, original, certain, .. } = tally;
    println!(
        "{mistakes} mistakes: {valid} valid, {original} original; {certain} certain, {} wrong",
        tally.wrong.len()
    );
    if std::env::var_os("CIMPLE_SHOW_ADVICE").is_some() {
        println!("{}\n=== no help:\n{}", tally.wrong.join("---\n"), tally.unhelped.join("---\n"));
    }
    tally
}

#[test]
fn our_advice_undoes_a_slip() {
    let tally = measure(1000, slip);
    assert!(tally.valid >= 950, "{}", tally.unhelped.join("\n"));
    assert!(tally.original >= 800, "{}", tally.original);
    assert!(tally.wrong.is_empty(), "{}", tally.wrong.join("\n"));
}

/// A name or a number that is lost cannot be guessed, so the original comes back less often.
#[test]
fn our_advice_mends_most_random_damage() {
    let tally = measure(1000, |text, language, rng| Some(mutate_token(text, language, rng)));
    assert!(tally.valid >= 850, "{}", tally.valid);
    assert!(tally.original >= 630, "{}", tally.original);
}

const KEYBOARD: [[&str; 4]; 2] = [
    ["1234567890-=", "qwertyuiop[]", "asdfghjkl;'", "zxcvbnm,./"],
    ["!@#$%^&*()_+", "QWERTYUIOP{}", "ASDFGHJKL:\"", "ZXCVBNM<>?"],
];

/// One slip of a finger: a key is missed, doubled, swapped, shifted, or hit with or for its neighbour.
fn key_slip(text: &str, language: Language, rng: &mut Rng) -> Option<String> {
    let token = rng.choice(token_ranges(text, language))?;
    let mut keys: Vec<char> = text.chars().collect();
    let first = text[..token.start].chars().count();
    let at = first + rng.usize(..=text[token].chars().count());
    let typed = *keys.get(at)?;
    let place =
        (0..8).find_map(|row| Some((row / 4, row % 4, KEYBOARD[row / 4][row % 4].find(typed)?)));
    let key =
        |layer: usize, row: usize, column: usize| KEYBOARD[layer].get(row)?.chars().nth(column);
    let mut neighbour = || {
        let (layer, row, column) = place?;
        key(
            layer,
            (row + rng.usize(..3)).checked_sub(1)?,
            (column + rng.usize(..3)).checked_sub(1)?,
        )
    };
    let neighbour = neighbour();
    match rng.u32(..7) {
        0 => _ = keys.remove(at),
        1 => keys.insert(at, typed),
        2 if at > 0 => keys.swap(at - 1, at),
        3 => keys[at] = neighbour?,
        4 => keys.insert(at + rng.usize(..2), neighbour?),
        5 => keys[at] = place.and_then(|(layer, row, column)| key(1 - layer, row, column))?,
        _ => keys.insert(at, ' '),
    }
    Some(keys.into_iter().collect())
}

/// `CIMPLE_SLIPS`, `CIMPLE_SEED` and a folder of `CIMPLE_PROGRAMS` make a longer trial.
fn count() -> usize {
    std::env::var("CIMPLE_SLIPS").map_or(400, |count| count.parse().unwrap())
}

/// How many of `count` faulty copies `fix` makes the original again. It must change no other.
fn mended_by_fix(count: usize, make: fn(&str, Language, &mut Rng) -> Option<String>) -> usize {
    let mut programs: Vec<(Language, String)> = Vec::new();
    let folder = std::env::var("CIMPLE_PROGRAMS").unwrap_or("tests/programs".to_owned());
    programs.extend(sources_in(&folder).into_iter().map(|(_, language, text)| (language, text)));
    for (seed, edition) in (0..60).zip(EDITIONS.into_iter().cycle()) {
        programs.push((edition.language(), cimple::generate(edition, seed).text));
    }
    // `fix` would also change what is only tolerated.
    let fix = |text: &str, language: Language| {
        let fixed = cimple::unstable::fix("test", text.into(), language.into()).ok().unwrap();
        String::from_utf8(fixed.bytes).unwrap()
    };
    programs
        .retain(|(language, text)| text.len() < 2500 && !said(text, *language).contains("error["));
    programs.iter_mut().for_each(|(language, text)| *text = fix(text, *language));

    let mut rng =
        Rng::with_seed(std::env::var("CIMPLE_SEED").map_or(7, |seed| seed.parse().unwrap()));
    let (mut slips, mut mended, mut wrong) = (0, 0, Vec::new());
    while slips < count {
        let (language, original) = rng.choice(&programs).unwrap();
        let Some(text) = make(original, *language, &mut rng) else { continue };
        if errors(&text, *language).is_empty() {
            continue;
        }
        slips += 1;
        let fixed = fix(&text, *language);
        let quads = |text: &str| build(text, *language, Output::Quads, false).0;
        if errors(&fixed, *language).is_empty() && quads(&fixed) == quads(original) {
            mended += 1;
        } else if fixed != text {
            let lines = original.lines().zip(text.lines()).zip(fixed.lines());
            let changed = lines.filter(|((meant, typed), fixed)| meant != typed || typed != fixed);
            wrong.push(format!("{:?}", changed.take(2).collect::<Vec<_>>()));
        }
    }
    println!("{slips} slips: `fix` mends {mended}, and makes {} other programs", wrong.len());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    mended
}

#[test]
fn fix_mends_a_quarter_of_the_slips_of_a_key_and_never_makes_another_program() {
    assert!(mended_by_fix(count(), key_slip) >= count() / 4);
}

#[test]
fn fix_mends_half_of_the_known_slips_and_never_makes_another_program() {
    assert!(mended_by_fix(count(), slip) >= count() / 2);
}

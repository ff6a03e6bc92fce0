//! Patterns of tokens, to be matched round an error.
//!
//! A pattern is a list of words. A word is a token, `ID` or `INTEGER`, a particular name, or several
//! of these joined by `|`. `..` is any tokens up to the next word, or to the end of the argument or
//! statement. `^` marks the word that the message points at: the error, or the token before it.

use std::ops::Range;

use super::site::Site;

/// How far before the error a match may start, and how many tokens or bracketed groups `..` takes.
const LONGEST: isize = 40;

/// In offsets from the error.
pub struct Match {
    pub tokens: Range<isize>,
    pub mark: isize,
}

pub fn find(site: &Site, pattern: &str) -> Option<Match> {
    let words: Vec<&str> = pattern.split(' ').collect();
    let mut matches = (-LONGEST..=0).rev().filter_map(|start| match_from(site, &words, start));
    matches.find(|found| (-1..=0).contains(&found.mark))
}

fn match_from(site: &Site, words: &[&str], start: isize) -> Option<Match> {
    let (mut at, mut mark) = (start, start);
    for (index, &word) in words.iter().enumerate() {
        if word == ".." {
            at = skip_to(site, at, words.get(index + 1).unwrap_or(&",|)|;|}"))?;
            continue;
        }
        if !fits(site, at, word) {
            return None;
        }
        if word.starts_with('^') {
            mark = at;
        }
        // A final `..` takes over a bracket, so that it passes the whole group.
        at += isize::from(words[index + 1..] != [".."] || site.closer(at).is_none());
    }
    Some(Match { tokens: start..at, mark })
}

fn fits(site: &Site, at: isize, word: &str) -> bool {
    let token = site.token(at);
    let mut choices = word.trim_start_matches('^').split('|');
    choices.any(|choice| choice == token || token == "ID" && choice == site.written(at))
}

/// It passes brackets only in pairs, and a `;` only inside brackets of the pattern's own.
fn skip_to(site: &Site, from: isize, word: &str) -> Option<isize> {
    let opener = Some(from - 1).filter(|&before| matches!(site.token(before), "(" | "{"));
    if let Some(closer) =
        opener.and_then(|opener| site.closer(opener)).filter(|&at| fits(site, at, word))
    {
        return Some(closer);
    }
    let steps = std::iter::successors(Some(from), |&at| Some(site.closer(at).unwrap_or(at) + 1));
    let ends = |&at: &isize| fits(site, at, word) || fits(site, at, ";|)|]|}|EOF");
    steps.take(LONGEST as usize).find(ends).filter(|&at| fits(site, at, word))
}

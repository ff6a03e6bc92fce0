//! The ways to cut a piece out of a program.

use std::ops::Range;

use super::case::{Case, Role};
use super::survey::Survey;
use crate::language::Language;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Part;

/// How many of the longest and of the shortest cuts to try from each place.
const CUTS_PER_END: usize = 24;

/// Tokens to remove, perhaps with more further on, or with a `1` in their place.
pub struct Cut {
    range: Range<usize>,
    further_on: Option<Range<usize>>,
    leaves_one: bool,
}

/// The cuts that start at `start` and leave the brackets paired, the longest first.
pub fn cuts_from(case: &Case, start: usize) -> Vec<Cut> {
    let mut cuts = Vec::new();
    let mut depth = 0;
    for index in start..case.len() - 1 {
        let piece = &case.pieces[index];
        depth += piece.nesting();
        if piece.role != Role::Kept || depth < 0 {
            break;
        }
        let range = start..index + 1;
        if depth == 0 {
            cuts.push(Cut { range, further_on: None, leaves_one: false });
        } else if depth == 1
            && piece.nesting() == 1
            && let Some(closer) = case.partner(index)
            && case.pieces[closer].role == Role::Kept
        {
            cuts.push(Cut { range, further_on: Some(closer..closer + 1), leaves_one: false });
        }
    }
    if cuts.len() > 2 * CUTS_PER_END {
        cuts.drain(CUTS_PER_END..cuts.len() - CUTS_PER_END);
    }
    let mut constants = Vec::new();
    for cut in cuts.iter().take(CUTS_PER_END) {
        // To replace one token by another makes nothing shorter.
        if cut.further_on.is_none() && cut.range.len() > 1 {
            constants.push(Cut { range: cut.range.clone(), further_on: None, leaves_one: true });
        }
    }
    cuts.reverse();
    cuts.extend(constants.into_iter().rev());
    cuts
}

/// The cuts that take one of `wholes` from `start`, or all of it but another one inside it.
pub fn statement_cuts_from(case: &Case, start: usize, wholes: &[Range<usize>]) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for whole in wholes.iter().filter(|whole| whole.start == start) {
        // With the separator after it, with the one before it, or with neither.
        for range in [start..whole.end + 1, start.saturating_sub(1)..whole.end, whole.clone()] {
            let is_separator =
                |index: usize| whole.contains(&index) || case.pieces[index].text == ";";
            if range.clone().all(is_separator) {
                cuts.push(Cut { range, further_on: None, leaves_one: false });
                break;
            }
        }
        for inner in wholes.iter().filter(|inner| start < inner.start && inner.end <= whole.end) {
            let further_on = Some(inner.end..whole.end);
            cuts.push(Cut { range: start..inner.start, further_on, leaves_one: false });
        }
    }
    cuts
}

/// The pieces of each statement and subprogram. A mutant has none, since it is short already.
pub fn statements_of(case: &Case, language: Language) -> Vec<Range<usize>> {
    if case.original().is_some() {
        return Vec::new();
    }
    let grammar = Grammar::of(language);
    let is_token = |&index: &usize| grammar.lexer.tokens(&case.pieces[index].text).next().is_some();
    let piece_of_token: Vec<usize> = (0..case.len()).filter(is_token).collect();
    let mut ranges = Vec::new();
    for node in Survey::new(&case.text(), language).nodes {
        if let Some(Part::Item | Part::Subprogram) = grammar.automaton.left_part(node.rule)
            && let [first, .., end] = node.bounds[..]
            && let Some([first, .., last]) = piece_of_token.get(first..end)
        {
            ranges.push(*first..last + 1);
        }
    }
    ranges
}

impl Cut {
    pub fn apply(&self, case: &Case) -> Case {
        let mut case = case.clone();
        if let Some(range) = self.further_on.clone() {
            case.pieces.drain(range);
        }
        let Range { start, end } = self.range;
        if self.leaves_one {
            case.pieces.drain(start + 1..end);
            "1".clone_into(&mut case.pieces[start].text);
            // It must not become a digit of the token before it.
            let follows_word =
                start > 0 && case.pieces[start - 1].text.ends_with(char::is_alphanumeric);
            if follows_word && case.pieces[start].space.is_empty() {
                case.pieces[start].space.push(' ');
            }
            return case;
        }
        let space = case.pieces[start].space.clone();
        case.pieces.drain(start..end);
        let next = &mut case.pieces[start];
        let would_touch = space.is_empty() && next.text.starts_with(char::is_alphanumeric);
        let is_attached = next.text.starts_with([')', ']', ',', ';', '.']);
        if !next.space.contains('\n') && !is_attached && !would_touch {
            next.space = space;
        }
        case
    }
}

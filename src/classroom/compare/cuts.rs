//! The ways to cut a piece out of a program.

use std::ops::Range;

use super::case::{Case, Role};

/// How many of the longest and of the shortest cuts to try from each place.
const CUTS_PER_END: usize = 24;

/// Tokens to remove, perhaps with one closing bracket further on, or with a `1` in their place.
pub struct Cut {
    range: Range<usize>,
    closer: Option<usize>,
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
            cuts.push(Cut { range, closer: None, leaves_one: false });
        } else if depth == 1
            && piece.nesting() == 1
            && let Some(closer) = case.partner(index)
            && case.pieces[closer].role == Role::Kept
        {
            cuts.push(Cut { range, closer: Some(closer), leaves_one: false });
        }
    }
    if cuts.len() > 2 * CUTS_PER_END {
        cuts.drain(CUTS_PER_END..cuts.len() - CUTS_PER_END);
    }
    let mut constants = Vec::new();
    for cut in cuts.iter().take(CUTS_PER_END) {
        // To replace one token by another makes nothing shorter.
        if cut.closer.is_none() && cut.range.len() > 1 {
            constants.push(Cut { range: cut.range.clone(), closer: None, leaves_one: true });
        }
    }
    cuts.reverse();
    cuts.extend(constants.into_iter().rev());
    cuts
}

impl Cut {
    /// Whether it takes one whole statement, or all of one but its body.
    pub fn is_one_statement(&self, case: &Case) -> bool {
        let text = |index: usize| case.pieces[index].text.as_str();
        let Range { start, end } = self.range;
        let starts_one = start > 0 && matches!(text(start - 1), ";" | "{" | "}");
        let mut depth = 0;
        for index in start..end - 1 {
            depth += case.pieces[index].nesting();
            if depth == 0 && text(index) == ";" {
                return false;
            }
        }
        starts_one && !self.leaves_one && matches!(text(end - 1), ";" | "{" | "}")
    }

    pub fn apply(&self, case: &Case) -> Case {
        let mut case = case.clone();
        if let Some(closer) = self.closer {
            case.pieces.remove(closer);
        }
        let Range { start, end } = self.range;
        if self.leaves_one {
            case.pieces.drain(start + 1..end);
            "1".clone_into(&mut case.pieces[start].text);
            return case;
        }
        let space = case.pieces[start].space.clone();
        case.pieces.drain(start..end);
        let next = &mut case.pieces[start];
        if !next.space.contains('\n') && !next.text.starts_with([')', ']', ',', ';', '.']) {
            next.space = space;
        }
        case
    }
}

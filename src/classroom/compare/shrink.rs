//! Cuts a failing program down for as long as it fails in the same way.
//!
//! Our own parser sorts out the cuts that make sense, so the slow one under test sees few.

use std::ops::Range;

use super::case::{Case, Role};
use super::mutate::{nesting, partner};
use super::oracle::Oracle;
use super::{Subject, Trial, Verdict};

const MOST_RUNS: usize = 120;
/// Each of these may take the whole time limit.
const MOST_RUNS_FOR_A_HANG: usize = 10;
/// Bounds the work of our own parser on a large file, in tokens.
const MOST_TOKENS_PARSED: usize = 20_000_000;
/// How many of the longest and of the shortest cuts to try from each place.
const CUTS_PER_END: usize = 24;

struct Shrinker<'a> {
    subject: &'a dyn Subject,
    oracle: &'a Oracle,
    best: Trial,
    runs_left: usize,
    tokens_left: usize,
}

pub fn shrink(subject: &dyn Subject, oracle: &Oracle, trial: Trial) -> Trial {
    let runs_left = if trial.verdict == Verdict::Hung { MOST_RUNS_FOR_A_HANG } else { MOST_RUNS };
    let mut shrinker =
        Shrinker { subject, oracle, best: trial, runs_left, tokens_left: MOST_TOKENS_PARSED };
    let mut length = usize::MAX;
    while shrinker.best.case.len() < length {
        length = shrinker.best.case.len();
        let mut start = 0;
        while start + 1 < shrinker.best.case.len()
            && shrinker.runs_left > 0
            && shrinker.tokens_left > 0
        {
            let cuts = cuts_from(&shrinker.best.case, start);
            start += usize::from(!cuts.into_iter().any(|cut| shrinker.try_cut(&cut)));
        }
    }
    shrinker.best
}

/// Tokens to remove, perhaps with one closing bracket further on, or with a `1` in their place.
struct Cut {
    range: Range<usize>,
    closer: Option<usize>,
    leaves_one: bool,
}

/// The cuts that start at `start` and leave the brackets paired, the longest first.
fn cuts_from(case: &Case, start: usize) -> Vec<Cut> {
    let (mut cuts, mut open) = (Vec::new(), Vec::new());
    for (index, piece) in case.pieces[..case.len() - 1]
        .iter()
        .enumerate()
        .skip(start)
        .take_while(|(_, piece)| piece.role == Role::Kept)
    {
        match nesting(piece) {
            1 => open.push(index),
            -1 if open.pop().is_none() => break,
            _ => {}
        }
        let range = start..index + 1;
        match open[..] {
            [] => cuts.push(Cut { range, closer: None, leaves_one: false }),
            [opener] if opener == index => {
                let closer = partner(&case.pieces, opener)
                    .filter(|&closer| case.pieces[closer].role == Role::Kept);
                cuts.extend(closer.map(|closer| Cut {
                    range,
                    closer: Some(closer),
                    leaves_one: false,
                }));
            }
            _ => {}
        }
    }
    if cuts.len() > 2 * CUTS_PER_END {
        cuts.drain(CUTS_PER_END..cuts.len() - CUTS_PER_END);
    }
    let is_one_already = |cut: &Cut| cut.range.len() == 1 && case.pieces[start].text == "1";
    let constants =
        cuts.iter().take(CUTS_PER_END).filter(|cut| cut.closer.is_none() && !is_one_already(cut));
    let constants: Vec<Cut> = constants
        .map(|cut| Cut { range: cut.range.clone(), closer: None, leaves_one: true })
        .collect();
    cuts.into_iter().rev().chain(constants.into_iter().rev()).collect()
}

impl Shrinker<'_> {
    fn try_cut(&mut self, cut: &Cut) -> bool {
        if self.runs_left == 0 || self.tokens_left == 0 {
            return false;
        }
        self.tokens_left = self.tokens_left.saturating_sub(self.best.case.len());
        let case = apply(self.best.case.clone(), cut);
        let text = case.text();
        let is_alike = self.oracle.is_valid(&text) == Some(case.is_valid)
            && match case.original() {
                Some(original) => self.oracle.is_valid(&original) == Some(true),
                None => case.is_valid || self.oracle.has_only(&text, &case.cause),
            };
        if !is_alike {
            return false;
        }
        self.runs_left -= 1;
        match self.subject.judge(&text) {
            Some((verdict, output)) if verdict == self.best.verdict => {
                self.best = Trial { case, verdict, output }
            }
            Some(_) => return false,
            None => self.runs_left = 0,
        }
        self.runs_left > 0
    }
}

fn apply(mut case: Case, Cut { range, closer, leaves_one }: &Cut) -> Case {
    closer.iter().for_each(|&closer| _ = case.pieces.remove(closer));
    let first = case.pieces[range.start].space.clone();
    case.pieces.drain(range.start + usize::from(*leaves_one)..range.end);
    let next = &mut case.pieces[range.start];
    if *leaves_one {
        next.text = "1".to_owned();
    } else if !next.space.contains('\n') && !next.text.starts_with([')', ']', ',', ';', '.']) {
        next.space = first;
    }
    case
}

//! Finds out whether a valid program is refused only for the way that it is spelt.
//!
//! A lexer that lacks the digit 9 refuses an `if`, a `while` and much else. The smallest change that
//! gets the program accepted names that one cause.

use std::collections::BTreeSet;

use super::case::Case;
use super::examiner::{Examiner, Trial};
use super::finding::Phase;
use super::specimen::Specimen;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Lexer;

/// Something in a program's spelling that can be changed, wherever it stands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Spelling {
    Digit(char),
    Name(String),
    Blank {
        is_there: bool,
        side: Side,
        symbol: String,
    },
    /// The ladder's conditions have it, before any other comparison is known to work.
    Greater,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    After,
    Before,
}

/// The refused program with one thing changed, which the compiler accepts.
pub struct Respelt {
    /// Names the thing.
    pub title: String,
    /// Whether that is a whole name, of which the title cannot say what is wrong with it.
    pub is_vague: bool,
    pub specimen: Specimen,
    pub trial: Trial,
}

impl Examiner<'_> {
    /// The outputs of the changed program are run for `phases`.
    pub fn respell(&self, refused: &Specimen, phases: &[Phase]) -> Option<Respelt> {
        let lexer = Grammar::of(self.oracle.language).lexer;
        let case = Case::new(&refused.text, self.oracle.language, true);
        let inputs: Vec<Vec<i32>> = refused.runs.iter().map(|run| run.input.clone()).collect();
        let accepted_without = |spellings: &[Spelling], phases: &[Phase]| {
            let mut changed = case.clone();
            for (index, spelling) in spellings.iter().enumerate() {
                spelling.change(&mut changed, index, lexer);
            }
            let specimen = Specimen::new(changed.text(), &inputs, &self.oracle)?;
            let trial =
                self.try_valid(&specimen, phases).filter(|trial| trial.refusal.is_none())?;
            Some((specimen, trial))
        };
        // A whole kind is changed at once first, which usually shows in one run that it is not to blame.
        for kind in spellings_in(&case, lexer).chunk_by(Spelling::is_of_one_kind) {
            if kind.len() > 1 && accepted_without(kind, &[]).is_none() {
                continue;
            }
            for spelling in kind {
                if let Some((specimen, trial)) =
                    accepted_without(std::slice::from_ref(spelling), phases)
                    && !self.is_accepted_alone(spelling)
                {
                    let is_vague =
                        matches!(spelling, Spelling::Name(name) if only_letter(name).is_none());
                    return Some(Respelt { title: spelling.title(), is_vague, specimen, trial });
                }
            }
        }
        None
    }

    /// To change a digit also changes a value, and it may be the value that is refused.
    fn is_accepted_alone(&self, spelling: &Spelling) -> bool {
        let Spelling::Digit(digit) = spelling else { return false };
        let text = self.learnt.style.write(&format!("declare x; x := {digit}; x := 1{digit}"), &[]);
        let specimen = text.and_then(|text| Specimen::new(text, &[], &self.oracle));
        let trial = specimen.and_then(|specimen| self.try_valid(&specimen, &[]));
        trial.is_some_and(|trial| trial.refusal.is_none())
    }
}

/// The test of the lexer writes each letter twice, as a name.
fn only_letter(name: &str) -> Option<char> {
    let first = name.chars().next()?;
    (name.chars().count() == 2 && name.ends_with(first)).then_some(first)
}

fn is_symbol(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_alphanumeric)
}

/// Each gap of at most one blank that has a symbol on `side`: the index of the piece after it, and the symbol.
fn gaps(case: &Case, side: Side, lexer: &Lexer) -> Vec<(usize, String)> {
    let mut gaps = Vec::new();
    for (index, pair) in (1..).zip(case.pieces.windows(2)) {
        let symbol = if side == Side::After { &pair[0].text } else { &pair[1].text };
        let both = format!("{}{}", pair[0].text, pair[1].text);
        let can_touch = lexer.tokens(&both).count() == 2;
        if is_symbol(symbol) && can_touch && matches!(&*pair[1].space, "" | " ") {
            gaps.push((index, symbol.clone()));
        }
    }
    gaps
}

/// In the order of their kinds.
fn spellings_in(case: &Case, lexer: &Lexer) -> Vec<Spelling> {
    let mut all = BTreeSet::new();
    // The second token is the program's name, which has a rung of its own.
    for piece in case.pieces.iter().skip(2) {
        let digits = piece.text.chars().filter(|&c| c.is_ascii_digit() && c != '1');
        all.extend(digits.map(Spelling::Digit));
        if lexer.is_name(&piece.text) {
            all.insert(Spelling::Name(piece.text.clone()));
        } else if piece.text == ">" {
            all.insert(Spelling::Greater);
        }
    }
    for side in [Side::After, Side::Before] {
        for (index, symbol) in gaps(case, side, lexer) {
            let is_there = !case.pieces[index].space.is_empty();
            all.insert(Spelling::Blank { is_there, side, symbol });
        }
    }
    all.into_iter().collect()
}

impl Spelling {
    fn is_of_one_kind(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Blank { is_there, .. }, Self::Blank { is_there: too, .. }) => is_there == too,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// Names that are changed together must differ in `number`.
    fn change(&self, case: &mut Case, number: usize, lexer: &Lexer) {
        if let Self::Blank { is_there, side, symbol } = self {
            for (index, _) in gaps(case, *side, lexer).iter().filter(|gap| gap.1 == *symbol) {
                case.pieces[*index].space = if *is_there { "" } else { " " }.to_owned();
            }
        }
        for piece in case.pieces.iter_mut().skip(2) {
            match self {
                Self::Digit(digit) => piece.text = piece.text.replace(*digit, "1"),
                Self::Name(name) if piece.text == *name => {
                    piece.text = format!("var{}", "v".repeat(number + 1))
                }
                Self::Greater if piece.text == ">" => ">=".clone_into(&mut piece.text),
                _ => {}
            }
        }
    }

    fn title(&self) -> String {
        match self {
            Self::Digit(digit) => format!("the digit {digit}"),
            Self::Name(name) => match only_letter(name) {
                Some(letter) => format!("the letter `{letter}`"),
                None => format!("the name `{name}`"),
            },
            Self::Blank { is_there, side, symbol } => {
                let article = if *is_there { "a" } else { "no" };
                let side = if *side == Side::After { "after" } else { "before" };
                format!("{article} blank {side} `{symbol}`")
            }
            Self::Greater => "the comparison `>`".to_owned(),
        }
    }
}

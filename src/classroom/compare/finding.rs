//! The bugs that a comparison finds.

use std::collections::BTreeSet;
use std::fmt;

use super::case::Case;
use super::divergence::Divergence;
use super::features::Feature;
use super::locate::Whereabouts;
use super::specimen::usual_inputs;
use super::trace::CodeLine;

/// A part of a compiler, in the order in which the course has them built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// The lexer and the parser.
    Syntax,
    /// The symbol table and the semantic checks.
    Names,
    /// The `.int` file.
    Quads,
    /// The `.c` file.
    C,
    /// The `.asm` file.
    Assembly,
}

impl Phase {
    /// In order.
    pub const ALL: [Self; 5] = [Self::Syntax, Self::Names, Self::Quads, Self::C, Self::Assembly];

    /// Those that are tested by running what the compiler wrote.
    pub(super) const OUTPUTS: [Self; 3] = [Self::Quads, Self::C, Self::Assembly];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FindingKind {
    Rejects,
    Crashes,
    Hangs,
    Accepts,
    /// The output does not assemble, compile or hold together.
    Malformed,
    WrongResult,
    Faults,
}

/// What went wrong with one program, in one phase.
#[derive(Clone)]
pub struct Symptom {
    pub phase: Phase,
    pub kind: FindingKind,
    /// What shows that two failures have one cause, whatever their programs: the place of a crash,
    /// or the assembler's message.
    pub site: Option<String>,
    /// The compiler's words, or the message about its output.
    pub said: String,
    /// Why a run with no message counts as a rejection.
    pub note: Option<String>,
    /// Why the quads could not be read, and where, if the faulty output was made from such quads.
    pub unread_quads: Option<(String, Divergence)>,
    pub run: Option<WrongRun>,
    pub divergence: Option<Divergence>,
}

#[derive(Clone)]
pub struct WrongRun {
    pub input: Vec<i32>,
    pub expected: Vec<i32>,
    pub got: Vec<i32>,
}

/// The failures that seem to have one cause, with one of them as the example.
#[derive(Clone)]
pub struct Finding {
    /// It names the construct.
    pub title: String,
    /// The feature that later programs leave out because of it.
    pub feature: Option<Feature>,
    pub case: Case,
    pub failure: Symptom,
    pub count: usize,
    pub origin: Origin,
    /// The row and the column of each cell in the table of features that it stands for.
    pub cells: Vec<(String, Phase)>,
    /// The program with the smallest change that is known to make it pass.
    pub twin: Option<String>,
    /// Whether the title names the token that the twin replaces.
    pub is_named_by_change: bool,
    /// The lines of the compiler's own source to look at, the most telling first.
    pub places: Vec<Whereabouts>,
    /// The lines of that source that ran for its program, and for none that passes.
    pub own_lines: BTreeSet<CodeLine>,
    /// If the compiler crashed on a `None`, the line that had last returned one.
    pub origin_of_none: Option<CodeLine>,
}

/// Where a finding's program came from.
#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    /// It was written to show one thing.
    Table,
    /// It was written to test the lexer.
    Lexer,
    /// Only the way that it is spelt is refused, and the title says how.
    Spelling,
    /// It is one of many that `families.rs` counts through.
    Family,
    /// It was derived from a rule of the grammar.
    Rule,
    /// It was among the first tries.
    Probe,
    Mutation,
    Composer,
    File(String),
}

impl Symptom {
    pub fn new(phase: Phase, kind: FindingKind, said: String) -> Self {
        Self {
            phase,
            kind,
            site: None,
            said,
            note: None,
            unread_quads: None,
            run: None,
            divergence: None,
        }
    }

    /// Such a crash has one cause, in however many places the name is used.
    fn is_about_a_missing_name(&self) -> bool {
        let lacks_attribute =
            self.said.contains("has no attribute") && !self.said.contains("NoneType");
        lacks_attribute || self.said.starts_with("NameError")
    }

    /// The inputs with which to try its program again.
    pub fn inputs(&self) -> Vec<Vec<i32>> {
        match &self.run {
            Some(run) => vec![run.input.clone()],
            None => usual_inputs(),
        }
    }

    /// Adds another error in the same file.
    pub fn add(&mut self, other: Self) {
        self.said += &format!("\n{}", other.said);
        if let (Some(own), Some(more)) = (&mut self.divergence, other.divergence) {
            own.theirs.extend(more.theirs);
            own.theirs.sort();
            own.theirs.dedup();
        }
    }

    /// Whether a smaller program that fails like `other` still shows this failure.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.phase, self.kind, &self.site) == (other.phase, other.kind, &other.site)
    }
}

impl Finding {
    fn has_the_cause_of(&self, other: &Self) -> bool {
        let one = &self.failure;
        let two = &other.failure;
        if self.breaks_down_like(other) {
            return true;
        }
        if self.case.is_valid != other.case.is_valid {
            return false;
        }
        // The C and the assembly are both made from the quads.
        if one.unread_quads.is_some() && two.unread_quads.is_some() && self.title == other.title {
            return true;
        }
        let has_same_words = (one.kind, self.gist(other)) == (two.kind, other.gist(self));
        if self.has_the_place_of(other) && has_same_words {
            return true;
        }
        if self.origin == Origin::Spelling && other.origin == Origin::Spelling {
            return self.title == other.title;
        }
        if one.phase != two.phase {
            return false;
        }
        let are_malformed = [one.kind, two.kind] == [FindingKind::Malformed; 2];
        if self.shares_unproven_code(other) || are_malformed && self.shares_an_own_place(other) {
            return true;
        }
        if one.phase == Phase::Names && !self.case.is_valid {
            return self.title == other.title;
        }
        if one.site.is_some() || two.site.is_some() {
            return one.site == two.site;
        }
        let is_same_kind = one.kind == two.kind || Phase::OUTPUTS.contains(&one.phase);
        // The titles of one family differ only in the number at their end.
        let [own, others] =
            [self, other].map(|finding| finding.title.trim_end_matches(char::is_numeric));
        let is_same_thing = own == others || self.case.text() == other.case.text();
        is_same_kind && (is_same_thing || self.is_akin_to(other))
    }

    /// A crash or a hang of the compiler at one place has one cause, whatever the programs are.
    fn breaks_down_like(&self, other: &Self) -> bool {
        let one = &self.failure;
        let two = &other.failure;
        match (one.kind, two.kind) {
            (FindingKind::Crashes, FindingKind::Crashes) => {
                let is_same_name = one.said == two.said && one.is_about_a_missing_name();
                let is_same_none = self.origin_of_none.is_some()
                    && self.origin_of_none == other.origin_of_none
                    && self.case.is_valid == other.case.is_valid;
                one.site == two.site || is_same_name || is_same_none
            }
            (FindingKind::Hangs, FindingKind::Hangs) if !Phase::OUTPUTS.contains(&one.phase) => {
                // It may have been stopped on any line of the loop.
                let places = self.places.first().zip(other.places.first());
                places.is_some_and(|(own, others)| own.line.function == others.line.function)
            }
            _ => false,
        }
    }

    fn has_the_place_of(&self, other: &Self) -> bool {
        match (self.places.first(), other.places.first()) {
            (Some(own), Some(others)) => own.line == others.line,
            _ => false,
        }
    }

    /// Whether both point at one line that no passing program has run.
    fn shares_an_own_place(&self, other: &Self) -> bool {
        let mut own = self.places.iter().filter(|place| self.own_lines.contains(&place.line));
        own.any(|place| other.places.iter().any(|others| others.line == place.line))
    }

    /// Whether both outputs run wrongly, and both needed code that no passing program has run.
    /// One bug in that code would explain them both.
    fn shares_unproven_code(&self, other: &Self) -> bool {
        self.failure.run.is_some()
            && other.failure.run.is_some()
            && !self.own_lines.is_disjoint(&other.own_lines)
    }

    /// The message without its numbers, and without the words that it may quote from either program.
    fn gist(&self, other: &Self) -> Vec<&str> {
        let pieces = || self.case.pieces.iter().chain(&other.case.pieces);
        let is_quoted = |word: &str| pieces().any(|piece| piece.text == word);
        let words = self.failure.said.split(|c: char| !c.is_alphanumeric());
        words
            .filter(|word| {
                word.chars().all(char::is_alphabetic) && !word.is_empty() && !is_quoted(word)
            })
            .collect()
    }

    fn is_akin_to(&self, other: &Self) -> bool {
        self.feature.zip(other.feature).is_some_and(|(one, two)| one.is_akin_to(two))
    }
}

/// Adds a finding, or counts it under an earlier one with the same cause.
pub fn record(findings: &mut Vec<Finding>, finding: Finding) {
    let Some(known) = findings.iter_mut().find(|known| known.has_the_cause_of(&finding)) else {
        findings.push(finding);
        return;
    };
    known.count += finding.count;
    known.cells.extend(finding.cells.iter().cloned());
    if known.is_akin_to(&finding)
        && let Some((_, symbol)) = finding.title.rsplit_once(' ')
        && !known.title.contains(symbol)
    {
        known.title += &format!(", {symbol}");
    } else if known.shares_unproven_code(&finding)
        && finding.origin == Origin::Table
        && !known.title.contains(&finding.title)
    {
        known.title += &format!("; {}", finding.title);
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Syntax => "syntax",
            Self::Names => "names",
            Self::Quads => "quads",
            Self::C => "c",
            Self::Assembly => "asm",
        })
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Accepts => "accepts",
            Self::Rejects => "rejects",
            Self::Crashes => "crashes",
            Self::Hangs => "hangs",
            Self::Malformed => "malformed",
            Self::WrongResult => "wrong-result",
            Self::Faults => "faults",
        })
    }
}

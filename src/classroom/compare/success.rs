//! How success looks for one compiler, and the verdict that follows from that.
//!
//! Error messages vary, but success is nearly constant: one exit status, a few lines that are always
//! printed, and the same kinds of file.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use super::compiler::Ending;
use super::observation::{Observation, pattern, shape};
use crate::language::Language;
use crate::syntax::grammar::Grammar;

/// Words that only a complaint has, unless the compiler also prints them on success.
static COMPLAINT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?ix) err(or|\b) | expect | invalid | illegal | missing | wrong | \bfail | undeclared
        | undefined | unknown | unrecogni | already | \bmust\b | σφ[άα]λμα | λ[άα]θος | \blathos
        | \bsfalma | αναμ[εέ]ν | \bnot\ (been\ )?(declared|defined|found|allowed|valid)",
    )
});

static PRAISE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?i)\bsucces|\bcomplete|\bok\b|\bdone\b|επιτυχ|\b(no|0|without)( \w+)? errors?\b")
});

/// The course asks for C only of programs without subprograms, and most compilers say so.
static ABOUT_C: LazyLock<Regex> = LazyLock::new(|| pattern(r"\bC\b|\.c\b|(?i:\bc[ -](file|code))"));

/// The patterns of `--accepts` and `--rejects`.
#[derive(Clone, Default)]
pub struct Overrides {
    /// Output that does not match this is a rejection.
    pub accepts: Option<Regex>,
    /// Output that matches this is a rejection.
    pub rejects: Option<Regex>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Judgement {
    Accepted,
    /// It ended as on success, but something was unusual. The compiler gets the benefit of the doubt.
    Doubtful,
    Rejected,
    Crashed,
    Hung,
}

/// Something that every success has.
#[derive(Clone, PartialEq, Eq)]
enum Evidence {
    /// The shape of a line.
    Line(String),
    /// A file with this extension.
    File(String),
}

pub struct Success {
    overrides: Overrides,
    ending: Ending,
    /// Whether nothing but the ending counts.
    is_ending_all: bool,
    /// Whether the ending alone told every invalid probe from a success.
    does_ending_tell: bool,
    /// Where it crashes even on the plainest programs, once it has parsed them.
    usual_crash: Option<String>,
    /// The signs that the fewest invalid probes had. A run with none of them is a rejection.
    best_signs: Vec<Evidence>,
    /// All that some invalid probe lacked. A run that lacks one is doubtful.
    signs: Vec<Evidence>,
    usual_lines: FxHashSet<String>,
    usual_words: FxHashSet<String>,
    /// Whether it prints the same for every valid program.
    is_constant: bool,
    /// The words that it printed only for invalid probes.
    error_words: FxHashSet<String>,
}

fn signs_of(seen: &Observation) -> Vec<Evidence> {
    let lines = seen.lines().map(|line| Evidence::Line(shape(line)));
    lines.chain(seen.files.iter().map(|file| Evidence::File(file.extension()))).collect()
}

fn words_of(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 2).map(str::to_lowercase)
}

/// What tells one crash from another.
pub fn crash_site(seen: &Observation) -> Option<String> {
    match (&seen.ending, &seen.exception) {
        (Ending::Killed(cause), _) => Some(cause.clone()),
        (_, Some(exception)) => Some(match &exception.site {
            Some(site) => format!("{} in {site}", exception.kind()),
            None => exception.kind().to_owned(),
        }),
        _ => None,
    }
}

/// Whether a run reads like a complaint, to someone who knows nothing of the compiler.
pub fn seems_to_complain(seen: &Observation) -> bool {
    let throws = seen.exception.as_ref().is_some_and(|exception| exception.is_deliberate(None));
    throws || seen.lines().any(is_complaint)
}

pub fn is_complaint(line: &str) -> bool {
    COMPLAINT.is_match(line) && !PRAISE.is_match(line) && !ABOUT_C.is_match(line)
}

pub fn seems_to_praise(seen: &Observation) -> bool {
    seen.lines().any(|line| PRAISE.is_match(line))
}

impl Overrides {
    /// `None` if they do not settle it.
    pub fn accept(&self, seen: &Observation) -> Option<bool> {
        if self.rejects.as_ref().is_some_and(|rejects| rejects.is_match(seen.own_output())) {
            return Some(false);
        }
        Some(self.accepts.as_ref()?.is_match(seen.own_output()))
    }
}

impl Success {
    /// `successes` must not be empty.
    pub fn learn(
        successes: &[&Observation],
        errors: &[&Observation],
        overrides: Overrides,
    ) -> Self {
        let first = successes[0];
        let signs_of_errors: Vec<Vec<Evidence>> =
            errors.iter().map(|seen| signs_of(seen)).collect();
        let count =
            |sign: &Evidence| signs_of_errors.iter().filter(|signs| signs.contains(sign)).count();
        let mut signs = signs_of(first);
        signs.retain(|sign| 2 * count(sign) <= errors.len());
        let shapes = |seen: &Observation| seen.lines().map(shape).collect::<Vec<_>>();
        let mut success = Self {
            overrides,
            ending: first.ending.clone(),
            is_ending_all: false,
            does_ending_tell: errors.iter().all(|seen| seen.ending != first.ending),
            usual_crash: crash_site(first),
            best_signs: Vec::new(),
            signs,
            usual_lines: FxHashSet::default(),
            usual_words: FxHashSet::default(),
            is_constant: successes.iter().all(|seen| shapes(seen) == shapes(first)),
            error_words: errors.iter().flat_map(|seen| words_of(seen.own_output())).collect(),
        };
        for seen in successes {
            success.absorb(seen);
        }
        let fewest = success.signs.iter().map(count).min();
        success.best_signs = success.signs.clone();
        success.best_signs.retain(|sign| Some(count(sign)) == fewest);
        success
    }

    /// For a parser that gives its own verdict, as an exit status.
    pub fn by_status(seen: &Observation) -> Self {
        Self { is_ending_all: true, ..Self::learn(&[seen], &[], Overrides::default()) }
    }

    /// Learns from one more success, such as one that writes no C because it has a subprogram.
    pub fn absorb(&mut self, seen: &Observation) {
        const MOST_CONSTANT_LINES: usize = 30;
        let signs = signs_of(seen);
        self.signs.retain(|sign| signs.contains(sign));
        self.usual_lines.extend(seen.lines().map(shape));
        self.usual_words.extend(words_of(seen.own_output()));
        self.is_constant &= self.usual_lines.len() <= MOST_CONSTANT_LINES;
    }

    pub fn usual_crash(&self) -> Option<&str> {
        self.usual_crash.as_deref()
    }

    pub fn judge(&self, seen: &Observation) -> Judgement {
        match seen.ending {
            Ending::Stopped => return Judgement::Hung,
            Ending::Killed(_) if self.is_ending_all => return Judgement::Crashed,
            Ending::Exited(0) if self.is_ending_all => return Judgement::Accepted,
            Ending::Exited(_) if self.is_ending_all => return Judgement::Rejected,
            _ => {}
        }
        let overridden = self.overrides.accept(seen);
        let rejects = self.overrides.rejects.as_ref();
        let crash = crash_site(seen);
        if crash.is_some() && crash != self.usual_crash {
            // Some print the right error, and crash only afterwards.
            let has_complained = self.complaint(seen).is_some()
                || rejects.is_some_and(|rejects| rejects.is_match(seen.own_output()));
            let is_deliberate = seen.exception.as_ref().is_some_and(|e| e.is_deliberate(rejects));
            let is_rejection = has_complained || is_deliberate;
            return if is_rejection { Judgement::Rejected } else { Judgement::Crashed };
        }
        match overridden {
            Some(true) => Judgement::Accepted,
            Some(false) => Judgement::Rejected,
            None if seen.ending != self.ending || crash != self.usual_crash => Judgement::Rejected,
            None => self.judge_by_signs(seen),
        }
    }

    fn judge_by_signs(&self, seen: &Observation) -> Judgement {
        let signs = signs_of(seen);
        let has_a_best_sign = self.best_signs.iter().any(|sign| signs.contains(sign));
        let needs_a_sign = !self.best_signs.is_empty() && !self.does_ending_tell;
        if needs_a_sign && !has_a_best_sign {
            return Judgement::Rejected;
        }
        if self.overrides.rejects.is_some() {
            return Judgement::Accepted;
        }
        let warns = seen.own_output().to_lowercase().contains("warning");
        if self.complaint(seen).is_some() {
            return if warns { Judgement::Doubtful } else { Judgement::Rejected };
        }
        let has_unusual_line = self.unusual_line(seen).is_some();
        let is_silence_all = self.best_signs.is_empty() && !self.does_ending_tell;
        if has_unusual_line && is_silence_all && !warns {
            return Judgement::Rejected;
        }
        let lacks_a_sign = self.signs.iter().any(|sign| !signs.contains(sign));
        if has_unusual_line || lacks_a_sign { Judgement::Doubtful } else { Judgement::Accepted }
    }

    fn new_lines<'a>(&self, seen: &'a Observation) -> impl Iterator<Item = &'a str> {
        seen.lines()
            .filter(|line| !self.usual_lines.contains(&shape(line)) && !ABOUT_C.is_match(line))
    }

    fn complaint<'a>(&self, seen: &'a Observation) -> Option<&'a str> {
        let is_new_complaint =
            |word: String| COMPLAINT.is_match(&word) && !self.usual_words.contains(&word);
        self.new_lines(seen).find(|line| {
            let is_phrase = !words_of(line).any(|word| COMPLAINT.is_match(&word));
            let is_new = is_phrase || self.is_constant || words_of(line).any(is_new_complaint);
            COMPLAINT.is_match(line) && is_new && !PRAISE.is_match(line)
        })
    }

    fn unusual_line<'a>(&self, seen: &'a Observation) -> Option<&'a str> {
        // A compiler that lists its tokens prints the keywords for valid programs too.
        let is_error_word = |word: String| {
            let is_known = self.usual_words.contains(&word) || KEYWORDS.contains(&*word);
            !is_known && (self.error_words.contains(&word) || word == "warning")
        };
        self.new_lines(seen).find(|line| self.is_constant || words_of(line).any(is_error_word))
    }

    /// The one line of the output that a student should see.
    pub fn line_that_matters(&self, seen: &Observation) -> Option<String> {
        let line = match (self.complaint(seen), &seen.exception) {
            (Some(complaint), _) => complaint,
            (None, Some(exception)) => return Some(exception.words.clone()),
            (None, None) => self.unusual_line(seen)?,
        };
        // A bare "Syntax error in line 6" has its details on the next line.
        let mut after = self.new_lines(seen).skip_while(|&other| other != line).skip(1);
        match after.next() {
            Some(next) if line.split_whitespace().count() <= 5 && COMPLAINT.is_match(line) => {
                Some(format!("{line} {next}"))
            }
            _ => Some(line.to_owned()),
        }
    }

    /// How a run differs from a success.
    pub fn what_is_lacking(&self, seen: &Observation) -> Option<String> {
        if self.overrides.accepts.is_some() && self.overrides.accept(seen) == Some(false) {
            return Some("Its output does not match `--accepts`.".to_owned());
        }
        match (&seen.ending, &self.ending, self.best_signs.first()) {
            (Ending::Exited(status), Ending::Exited(usual), _) if status != usual => {
                Some(format!("It exited with {status}, and on success it exits with {usual}."))
            }
            (_, _, Some(Evidence::Line(_))) => {
                Some("It stopped without its usual words of success.".to_owned())
            }
            (_, _, Some(Evidence::File(extension))) => {
                Some(format!("It wrote no .{extension} file."))
            }
            (_, _, None) => None,
        }
    }

    /// The line that announces success, or else the last.
    pub fn telling_line<'a>(&self, seen: &'a Observation) -> Option<&'a str> {
        seen.lines().find(|line| PRAISE.is_match(line)).or_else(|| seen.lines().next_back())
    }

    /// As in "exits with 0, prints `Done` and writes .int, .asm". `seen` is a success.
    pub fn describe(&self, seen: &Observation) -> String {
        let mut parts = Vec::new();
        match (&self.usual_crash, &self.ending) {
            (None, Ending::Exited(status)) => parts.push(format!("exits with {status}")),
            _ => parts.push("crashes at the end".to_owned()),
        }
        let is_sign = |line: &&str| self.best_signs.contains(&Evidence::Line(shape(line)));
        let signs: Vec<&str> = seen.lines().filter(is_sign).collect();
        let sign = signs.iter().find(|line| PRAISE.is_match(line)).or(signs.last());
        match (&self.overrides.accepts, sign) {
            (Some(_), _) => parts.push("prints what `--accepts` matches".to_owned()),
            (None, Some(line)) => {
                parts.push(format!("prints `{}`", line.chars().take(70).collect::<String>()))
            }
            (None, None) if seen.lines().next().is_none() => {
                parts.push("prints nothing".to_owned())
            }
            (None, None) => {}
        }
        let names: Vec<&str> = seen.files.iter().map(|file| file.name.as_str()).take(6).collect();
        let files = if names.is_empty() { "no file".to_owned() } else { names.join(", ") };
        format!("{}, and writes {files}", parts.join(", "))
    }
}

static KEYWORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    Language::all().flat_map(|language| Grammar::of(language).lexer.keywords()).collect()
});

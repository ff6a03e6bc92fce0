//! Finds out how to run a compiler, which edition it reads, and how its success looks.

use std::cmp::Reverse;
use std::sync::LazyLock;

use regex::Regex;

use super::Options;
use super::compiler::{Compiler, Delivery, Ending, Input, PathForm};
use super::finding::Phase;
use super::observation::{Observation, pattern, shape};
use super::oracle::Oracle;
use super::style::Style;
use super::success::{Judgement, Success, crash_site, seems_to_complain, seems_to_praise};
use crate::language::{Edition, Language};
use crate::parallel;

/// No two share a name or an optional feature, so one bug spoils only one of them.
const VALID: [&str; 5] = [
    "declare x; x := 1; print(x)",
    "declare a; input(a)",
    "declare m, n; m := 2; n := m + m",
    "print(3)",
    "print(4); print(2)",
];
/// How many of `VALID`, from its start, declare a variable.
const VALID_THAT_DECLARE: usize = 3;

/// The invalid probes. `@` stands for an assignment in the compiler's language.
const DAMAGED: [&str; 6] = [
    "declare x; «x := := )»; print(x)",
    "declare x, 7; x := 1; print(x)",
    "declare x; «x 1 ]»; print(x)",
    "declare x; x := 1; print(x x)",
    "declare x; «@ ( @»; print(x)",
    "declare x; x := 1; «) @ ,»",
];

/// How Python says that it cannot even read a script. A frame of a traceback has more after its line.
static BAD_SCRIPT: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#"File "(?:.*[/\\])?(.*)", line (\d+)\r?\n(?:[ \t].*\n)*((?:Tab|Indentation|Syntax)Error: .*)"#,
    )
});

const USUAL_STEM: &str = "test";

/// How Python, C and Java say that a file is not there.
static MISSING_FILE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"No such file or directory: '(.+?)'|([^\s:]+)(?:: | \()No such file or directory")
});

pub struct Probe {
    pub style: Style,
    /// Its index in `VALID`, if it is valid.
    valid: Option<usize>,
    pub text: String,
    pub seen: Observation,
}

pub struct Learnt {
    pub delivery: Delivery,
    /// The one to write programs in.
    pub style: Style,
    /// Every edition that it reads.
    pub editions: Vec<Edition>,
    pub success: Success,
    /// The valid probes that it accepted, the plainest first.
    pub successes: Vec<Probe>,
}

/// Why nothing can be said of the compiler.
pub enum Puzzle {
    OutOfTime,
    /// An edit of the grammar has made the probes invalid.
    NoProbes,
    /// The compiler's own source has a syntax error, at this place and in these words.
    BadScript {
        place: String,
        words: String,
    },
    /// It treats valid programs as it treats invalid ones. There is a probe of each edition.
    AllAlike(Vec<(Likeness, Probe)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Accepts,
    Rejects,
    Crashes,
    Hangs,
}

struct Learner<'a> {
    compiler: &'a dyn Compiler,
    options: &'a Options,
}

pub fn learn(compiler: &dyn Compiler, options: &Options) -> Result<Learnt, Puzzle> {
    compiler.begin("first tries", None, None);
    let learner = Learner { compiler, options };
    let (delivery, mut probes) = learner.find_delivery()?;

    // The plainest probe shows which language is worth the other probes.
    let mut languages = options.languages();
    let best_promise = |language: Language| {
        let own = probes.iter().filter(|probe| probe.style.edition.language() == language);
        own.filter(|probe| probe.valid.is_some()).map(|probe| promise(&probe.seen)).max()
    };
    languages.sort_by_key(|&language| Reverse(best_promise(language)));
    for language in languages {
        // A file with the extension of one language has shown that the others are not wanted.
        if !probes.iter().any(|probe| probe.style.edition.language() == language) {
            continue;
        }
        let mut editions = options.editions();
        editions.retain(|edition| edition.language() == language);
        let more = learner.probe(&editions, &delivery, &probes, Extent::All)?;
        probes.extend(more);
        if let Some(success) = learner.find_success(&probes, language) {
            return Ok(conclude(delivery, success, probes, editions));
        }
    }
    Err(learner.puzzle(probes))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Enough to see whether the compiler reads the file at all.
    Few,
    All,
}

/// The probes of an edition that our own parser agrees with, each with its index in `VALID`.
fn plan(edition: Edition, extent: Extent) -> Vec<(Style, Option<usize>, String)> {
    let oracle = Oracle::of(edition);
    let mut styles = Style::all(edition);
    // The first tries use the style that most compilers accept.
    styles.sort_by_key(|style| !style.has_long_name);
    let mut valid = Vec::new();
    for style in styles {
        for (index, block) in VALID.iter().enumerate() {
            valid.extend(style.write(block, &[4]).map(|text| (style, Some(index), text)));
        }
    }
    valid.retain(|(_, _, text)| oracle.is_valid(text) == Some(true));
    let Some(&(style, ..)) = valid.first() else { return Vec::new() };

    let assignment = style.statement("x := 1").unwrap_or_default();
    let mut invalid = Vec::new();
    for block in DAMAGED {
        let text = style.write(&block.replace('@', &assignment), &[]);
        invalid.extend(text.map(|text| (style, None, text)));
    }
    invalid.retain(|(_, _, text)| oracle.is_valid(text) == Some(false));
    if extent == Extent::Few {
        valid.truncate(1);
        invalid.truncate(1);
    }
    valid.extend(invalid);
    valid
}

impl Learner<'_> {
    /// Runs the probes that are not among those `done`.
    fn probe(
        &self,
        editions: &[Edition],
        delivery: &Delivery,
        done: &[Probe],
        extent: Extent,
    ) -> Result<Vec<Probe>, Puzzle> {
        let mut planned = Vec::new();
        for &edition in editions {
            planned.extend(plan(edition, extent));
        }
        if planned.iter().all(|(_, valid, _)| valid.is_none()) {
            return Err(Puzzle::NoProbes);
        }
        planned.retain(|(style, _, text)| {
            !done.iter().any(|probe| probe.style == *style && probe.text == *text)
        });
        let run = |(style, valid, text): (Style, Option<usize>, String)| {
            let run = self.compiler.compile(&text, style.edition.language(), delivery);
            Ok(Probe { style, valid, text, seen: Observation::new(run.ok_or(Puzzle::OutOfTime)?) })
        };
        parallel::map(planned, run).into_iter().collect()
    }

    /// A compiler that does not get the file does the same whatever is in it.
    fn find_delivery(&self) -> Result<(Delivery, Vec<Probe>), Puzzle> {
        const MOST_TRIES: usize = 24;
        let given = &self.options.delivery;
        let mut untried = vec![given.clone()];
        if !self.options.gives_verdicts {
            untried.extend(guesses(given, &self.options.languages()));
        }
        let mut first_probes = None;
        for _ in 0..MOST_TRIES {
            if untried.is_empty() {
                break;
            }
            let delivery = untried.remove(0);
            let mut editions = self.options.editions();
            let is_guessed = |edition: &Edition| has_other_extension(&delivery, edition.language());
            if given.names.is_empty() && editions.iter().any(is_guessed) {
                editions.retain(is_guessed);
            }
            let probes = self.probe(&editions, &delivery, &[], Extent::Few)?;
            if let Some(puzzle) = bad_script(&probes) {
                return Err(puzzle);
            }
            if let Some(better) = with_missing_file(&delivery, &probes) {
                untried.insert(0, better);
            } else if reads_the_file(&probes) {
                return Ok((delivery, probes));
            }
            let has_hung = probes.iter().all(|probe| probe.seen.ending == Ending::Stopped);
            first_probes.get_or_insert(probes);
            if has_hung {
                return Err(self.puzzle(first_probes.unwrap_or_default()));
            }
        }
        // Perhaps only the plainest probe is refused.
        Ok((given.clone(), first_probes.unwrap_or_default()))
    }

    /// Tries each valid probe as the model of a success, the most promising first.
    fn find_success(&self, probes: &[Probe], language: Language) -> Option<Success> {
        let overrides = &self.options.overrides;
        let probes = || probes.iter().filter(|probe| probe.style.edition.language() == language);
        let mut valid: Vec<&Probe> = probes().filter(|probe| probe.valid.is_some()).collect();
        valid.retain(|probe| self.could_be_success(&probe.seen));
        // A crash is the model only if no clean end will do, whatever files it has left.
        valid.sort_by_key(|probe| {
            (crash_site(&probe.seen).is_some(), Reverse(promise(&probe.seen)))
        });

        for model in &valid {
            let is_error = |probe: &&Probe| {
                probe.valid.is_none() && probe.style.edition == model.style.edition
            };
            let errors: Vec<&Observation> = probes().filter(is_error).map(|p| &p.seen).collect();
            let Some(successes) = those_like(model, &valid) else { continue };
            let success = if self.options.gives_verdicts {
                Success::by_status(&model.seen)
            } else {
                Success::learn(&successes, &errors, overrides.clone())
            };
            let refused = errors.iter().filter(|seen| success.judge(seen) != Judgement::Accepted);
            if 2 * refused.count() >= errors.len() {
                return Some(success);
            }
        }
        None
    }

    fn could_be_success(&self, seen: &Observation) -> bool {
        if self.options.gives_verdicts || seen.ending == Ending::Stopped {
            return seen.ending == Ending::Exited(0);
        }
        let overrides = &self.options.overrides;
        let has_written_quads = seen.file_for(Phase::Quads).is_some();
        let is_plausible =
            overrides.rejects.is_some() || has_written_quads || !seems_to_complain(seen);
        overrides.accept(seen).unwrap_or(is_plausible)
    }

    fn puzzle(&self, mut probes: Vec<Probe>) -> Puzzle {
        probes.sort_by_key(|probe| (probe.valid.is_none(), Reverse(promise(&probe.seen))));
        let mut examples = Vec::new();
        while let Some(edition) = probes.first().map(|probe| probe.style.edition) {
            examples.push(
                self.example(
                    probes.extract_if(.., |probe| probe.style.edition == edition).collect(),
                ),
            );
        }
        if examples.is_empty() { Puzzle::OutOfTime } else { Puzzle::AllAlike(examples) }
    }

    /// The probe that shows best how it treats them all. The most promising comes first.
    fn example(&self, mut probes: Vec<Probe>) -> (Likeness, Probe) {
        let seen = &probes[0].seen;
        let likeness = if seen.ending == Ending::Stopped {
            Likeness::Hangs
        } else if crash_site(seen).is_some() && !seems_to_complain(seen) {
            Likeness::Crashes
        } else if seen.ending == Ending::Exited(0) && self.could_be_success(seen) {
            Likeness::Accepts
        } else {
            Likeness::Rejects
        };
        let is_accepted_nonsense = |probe: &Probe| {
            let is_alike = probe.seen.ending == seen.ending && self.could_be_success(&probe.seen);
            likeness == Likeness::Accepts && probe.valid.is_none() && is_alike
        };
        let index = probes.iter().position(is_accepted_nonsense).unwrap_or(0);
        (likeness, probes.swap_remove(index))
    }
}

/// The other ways in which compilers take a file, the commonest first.
fn guesses(given: &Delivery, languages: &[Language]) -> Vec<Delivery> {
    let mut guesses = vec![Delivery { path: PathForm::Absolute, ..given.clone() }];
    if given.input == Input::Nothing {
        for input in
            [Input::Line("{}".to_owned()), Input::Line("cimple {}".to_owned()), Input::Program]
        {
            guesses.push(Delivery { input, ..given.clone() });
        }
    }
    guesses.push(Delivery { path: PathForm::Stem, ..given.clone() });
    if given.names.is_empty() {
        let asking = Delivery { input: Input::Line("{}".to_owned()), ..given.clone() };
        for language in languages {
            for extension in &language.header().extensions[1..] {
                let names = vec![format!("{USUAL_STEM}.{extension}")];
                guesses.push(Delivery { names: names.clone(), ..given.clone() });
                if given.input == Input::Nothing {
                    guesses.push(Delivery { names, ..asking.clone() });
                }
            }
        }
    }
    guesses
}

/// Whether all that is unusual in the file's name is that it has another of the language's extensions.
pub fn has_other_extension(delivery: &Delivery, language: Language) -> bool {
    let mut others = language.header().extensions[1..].iter();
    others.any(|extension| delivery.names == [format!("{USUAL_STEM}.{extension}")])
}

fn bad_script(probes: &[Probe]) -> Option<Puzzle> {
    let first = &probes.first()?.seen;
    let found = BAD_SCRIPT.captures(&first.output)?;
    let place = format!("line {} of {}", &found[2], &found[1]);
    let is_always_so = probes.iter().all(|probe| probe.seen.output == first.output);
    is_always_so.then(|| Puzzle::BadScript { place, words: found[3].trim_end().to_owned() })
}

/// If the compiler names a source or a folder that it could not find, a delivery that has it.
fn with_missing_file(delivery: &Delivery, probes: &[Probe]) -> Option<Delivery> {
    let found = probes.iter().find_map(|probe| MISSING_FILE.captures(&probe.seen.output))?;
    let path = found.get(1).or(found.get(2))?.as_str().replace('\\', "/");
    let path = path.trim_start_matches("./");
    // Nothing may be made outside the scratch folder.
    if path.contains(':') || path.split('/').any(|part| part.is_empty() || part == "..") {
        return None;
    }
    let mut better = delivery.clone();
    let extension = path.split_once('.').map_or("", |(_, end)| end);
    let is_source = Language::of_extension(extension).is_some()
        || probes.iter().any(|probe| probe.style.edition.language().has_extension(extension));
    if is_source && delivery.names.len() < 8 {
        better.names.push(path.to_owned());
    } else {
        better.folders.push(path.rsplit_once('/')?.0.to_owned());
    }
    Some(better)
}

fn reads_the_file(probes: &[Probe]) -> bool {
    probes.windows(2).any(|pair| {
        let one = &pair[0];
        let other = &pair[1];
        let is_same_language = one.style.edition.language() == other.style.edition.language();
        let texts = |probe: &Probe| {
            probe.seen.files.iter().map(|file| file.text.clone()).collect::<Vec<_>>()
        };
        let is_alike = one.seen.ending == other.seen.ending
            && shape(&one.seen.output) == shape(&other.seen.output)
            && texts(one) == texts(other);
        is_same_language && !is_alike
    })
}

/// How much a run looks like a success, to someone who knows nothing of the compiler.
fn promise(seen: &Observation) -> i32 {
    let clues = [
        (seen.file_for(Phase::Quads).is_some(), 3),
        (seen.file_for(Phase::Assembly).is_some(), 1),
        (seen.file_for(Phase::C).is_some(), 1),
        (seems_to_praise(seen), 2),
        (seen.ending == Ending::Exited(0), 1),
        (crash_site(seen).is_some(), -4),
        (seems_to_complain(seen), -6),
    ];
    clues.iter().filter(|(holds, _)| *holds).map(|(_, weight)| weight).sum()
}

/// The runs that ended as the model did. `None` unless they are of two different programs, or the
/// model is plainly a success.
fn those_like<'a>(model: &Probe, valid: &[&'a Probe]) -> Option<Vec<&'a Observation>> {
    let outline = |seen: &Observation| (seen.ending.clone(), crash_site(seen), promise(seen));
    let last_line = |seen: &Observation| seen.lines().next_back().map(shape);
    let mut alike = valid.to_vec();
    alike.retain(|probe| outline(&probe.seen) == outline(&model.seen));
    let mut closer = alike.clone();
    closer.retain(|probe| last_line(&probe.seen) == last_line(&model.seen));
    let is_varied = |group: &Vec<&Probe>| group.iter().any(|probe| probe.valid != model.valid);
    let is_plain = model.seen.ending == Ending::Exited(0) && seems_to_praise(&model.seen);
    let group = [&closer, &alike].into_iter().find(|group| is_varied(group));
    let group = group.or(is_plain.then_some(&closer))?;
    Some(group.iter().map(|probe| &probe.seen).collect())
}

fn conclude(
    delivery: Delivery,
    mut success: Success,
    mut probes: Vec<Probe>,
    mut editions: Vec<Edition>,
) -> Learnt {
    // If every declaration makes it crash, it still complains of those of the wrong edition.
    editions.sort_by_key(|&edition| {
        let own =
            probes.iter().filter(|probe| probe.style.edition == edition && probe.valid.is_some());
        own.filter(|probe| seems_to_complain(&probe.seen)).count()
    });
    probes.retain(|probe| {
        let is_accepted = match success.judge(&probe.seen) {
            Judgement::Accepted => true,
            // A warning may come together with an error.
            Judgement::Doubtful => !seems_to_complain(&probe.seen),
            _ => false,
        };
        probe.valid.is_some() && editions.contains(&probe.style.edition) && is_accepted
    });
    let accepted = |style: Style| probes.iter().filter(move |probe| probe.style == style);
    // A program that declares nothing is the same in two editions, so it only settles a tie.
    let score = |style: Style| {
        accepted(style).filter(|probe| probe.valid < Some(VALID_THAT_DECLARE)).count()
    };
    let rank = |style: Style| (score(style), accepted(style).count() > 0);
    let styles: Vec<Style> = editions.iter().flat_map(|&edition| Style::all(edition)).collect();
    let style = styles.iter().copied().min_by_key(|&style| Reverse(rank(style)));
    let style = style.expect("a language has an edition");
    editions.retain(|&edition| {
        edition == style.edition || Style::all(edition).into_iter().any(|other| score(other) >= 2)
    });
    editions.sort_by_key(|edition| edition.year());
    for probe in &probes {
        success.absorb(&probe.seen);
    }
    probes.sort_by_key(|probe| (probe.style != style, probe.valid));
    Learnt { delivery, style, editions, success, successes: probes }
}

//! Reads `ladder.txt`, and works out which feature each rung is about.

use rustc_hash::FxHashSet;

use super::features::{Feature, Features};
use super::oracle::Oracle;
use super::specimen::Specimen;
use super::style::Style;
use super::survey::Survey;
use crate::header::Phrase;
use crate::syntax::automaton::RuleId;

pub struct Rung {
    pub title: String,
    /// The feature that it brings, if later programs may have it too.
    pub feature: Option<Feature>,
    /// In the notation of `notation.rs`.
    block: String,
    inputs: Vec<Vec<i32>>,
    /// Changes the habit that it is about, if any.
    restyle: fn(&mut Style),
}

/// The rungs that the style's edition has the phrases for, from the lowest.
pub fn rungs(style: Style, oracle: &Oracle) -> Vec<Rung> {
    let mut rungs: Vec<Rung> = Vec::new();
    let mut known = Features::new();
    for entry in include_str!("ladder.txt").split("\n== ").skip(1) {
        let lines: Vec<&str> = entry.lines().collect();
        let marked =
            |mark: &'static str| lines.iter().filter_map(move |line| line.strip_prefix(mark));
        let has = |key: &str| Phrase::named(key).and_then(|p| style.edition.phrase(p)).is_some();
        let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let own_title = lines[0].strip_prefix("+ ");
        let title = style.title(own_title.unwrap_or(lines[0]));
        let mut rung = Rung::new(title, lines[1].to_owned(), marked("< ").map(numbers).collect());
        if !marked("? ").all(has) || style.write(&rung.block, &[]).is_none() {
            continue;
        }
        match rung.specimens(style, oracle).pop() {
            // A `+` rung may well show a form that this language does not allow.
            None if own_title.is_some() => continue,
            Some(specimen) if own_title.is_none() => {
                rung.feature = match rungs.last() {
                    Some(previous) if previous.title == rung.title => previous.feature,
                    _ => specimen.features.difference(&known).last().copied(),
                };
                known.extend(specimen.features);
            }
            _ => {}
        }
        rungs.push(rung);
    }
    let lowest = rungs.len().min(3);
    rungs.splice(lowest..lowest, other_habits(style, oracle));
    rungs
}

/// The rules of the grammar that they use.
pub fn rules_of<'a>(
    rungs: impl Iterator<Item = &'a Rung>,
    style: Style,
    oracle: &Oracle,
) -> FxHashSet<RuleId> {
    let mut rules = FxHashSet::default();
    for specimen in rungs.flat_map(|rung| rung.specimens(style, oracle)) {
        rules.extend(Survey::new(&specimen.text, oracle.language).rules);
    }
    rules
}

/// The other way of each habit, where the language allows it.
fn other_habits(style: Style, oracle: &Oracle) -> Vec<Rung> {
    let rungs_for = |is_habit: bool, titles: [&str; 2], restyle| {
        let title = if is_habit { titles[0] } else { titles[1] };
        // A list of one statement may have a rule of its own.
        ["declare x; x := 7; print(x)", "declare x; x := 7"].map(|block| Rung {
            restyle,
            feature: Some(Feature::Basics),
            ..Rung::new(title.into(), block.into(), Vec::new())
        })
    };
    let pairs = [
        rungs_for(
            style.has_last_semicolon,
            ["a last statement with no `;` after it", "a `;` after the last statement"],
            |style| style.has_last_semicolon ^= true,
        ),
        rungs_for(
            style.has_long_name,
            ["a program whose name is `p`", "a program whose name is a word"],
            |style| style.has_long_name ^= true,
        ),
        rungs_for(
            style.has_spare_variable,
            ["a program with one variable", "a variable that is never used"],
            |style| style.has_spare_variable ^= true,
        ),
    ];
    let mut rungs: Vec<Rung> = pairs.into_iter().flatten().collect();
    rungs.retain(|rung| !rung.specimens(style, oracle).is_empty());
    rungs
}

impl Rung {
    pub fn new(title: String, block: String, inputs: Vec<Vec<i32>>) -> Self {
        Self { title, feature: None, block, inputs, restyle: |_| {} }
    }

    /// One program for all its inputs or, if `input` cannot be used, a program for each.
    pub fn specimens(&self, mut style: Style, oracle: &Oracle) -> Vec<Specimen> {
        (self.restyle)(&mut style);
        let specimen = |values: &[i32], inputs: &[Vec<i32>]| {
            Specimen::new(style.write(&self.block, values)?, inputs, oracle)
        };
        if style.has_input || self.inputs.is_empty() {
            return specimen(&[], &self.inputs).into_iter().collect();
        }
        self.inputs.iter().filter_map(|input| specimen(input, &[])).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Edition;

    #[test]
    fn each_rung_is_well_defined_and_brings_at_most_one_feature() {
        let mut used = FxHashSet::default();
        for edition in Edition::all() {
            let style = Style::plain(edition);
            let oracle = Oracle::of(edition);
            let mut known = Features::new();
            for rung in rungs(style, &oracle) {
                known.extend(rung.feature);
                let specimens = rung.specimens(style, &oracle);
                assert!(!specimens.is_empty(), "{}", style.write(&rung.block, &[]).unwrap());
                for specimen in specimens {
                    assert!(!specimen.runs.is_empty(), "{}", specimen.text);
                    let unknown: Vec<_> = specimen.features.difference(&known).collect();
                    assert!(unknown.is_empty(), "{unknown:?} in {}", specimen.text);
                }
                used.insert(rung.block);
            }
        }
        for entry in include_str!("ladder.txt").split("\n== ").skip(1) {
            assert!(used.contains(entry.lines().nth(1).unwrap()), "no language has {entry}");
        }
    }
}

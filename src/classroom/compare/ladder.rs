//! Reads `ladder.txt`, and works out which feature each rung is about.

use super::features::{Feature, Features};
use super::oracle::Oracle;
use super::specimen::Specimen;
use super::style::Style;

pub struct Rung {
    pub title: &'static str,
    /// The feature that it brings, if later programs may have it too.
    pub feature: Option<Feature>,
    body: &'static str,
    inputs: Vec<Vec<i32>>,
    flips_last_semicolon: bool,
}

/// The rungs that are valid in the style's edition, from the lowest.
pub fn rungs(style: Style, oracle: &Oracle) -> Vec<Rung> {
    let mut rungs: Vec<Rung> = Vec::new();
    let mut known = Features::new();
    for entry in include_str!("ladder.txt").split("\n== ").skip(1) {
        let mut lines = entry.lines();
        let title = lines.next().unwrap_or("");
        let body = lines.next().unwrap_or("");
        let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect();
        let inputs = lines.filter_map(|line| line.strip_prefix("< ")).map(numbers).collect();
        let own_title = title.strip_prefix("+ ");
        let title = own_title.unwrap_or(title);
        let mut rung = Rung { title, feature: None, body, inputs, flips_last_semicolon: false };

        let Some(specimen) = rung.specimens(style, oracle).pop() else { continue };
        if let Some(previous) = rungs.last().filter(|previous| previous.title == title) {
            rung.feature = previous.feature;
        } else if own_title.is_none() {
            rung.feature = specimen.features.difference(&known).last().copied();
        }
        if own_title.is_none() {
            known.extend(specimen.features);
        }
        rungs.push(rung);
    }
    let title = if style.has_last_semicolon {
        "a last statement with no `;` after it"
    } else {
        "a `;` before `}`"
    };
    let body = "declare x; x := 7; print(x)";
    let other_style =
        Rung { title, feature: None, body, inputs: Vec::new(), flips_last_semicolon: true };
    rungs.insert(rungs.len().min(2), other_style);
    rungs
}

impl Rung {
    /// One program for all its inputs or, if `input` cannot be used, a program for each.
    pub fn specimens(&self, mut style: Style, oracle: &Oracle) -> Vec<Specimen> {
        style.has_last_semicolon ^= self.flips_last_semicolon;
        if style.has_input || self.inputs.is_empty() {
            let text = style.write(self.body, &[]);
            return Specimen::new(text, &self.inputs, oracle).into_iter().collect();
        }
        let with_values =
            |input: &Vec<i32>| Specimen::new(style.write(self.body, input), &[], oracle);
        self.inputs.iter().filter_map(with_values).collect()
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::super::survey::Survey;
    use super::*;
    use crate::language::Edition;
    use crate::syntax::grammar::Grammar;

    const EDITIONS: [Edition; 3] = [Edition::Cimple2021, Edition::Cimple2022, Edition::Strange2015];

    #[test]
    fn each_rung_is_well_defined_and_brings_at_most_one_feature() {
        let mut titles = FxHashSet::default();
        for edition in EDITIONS {
            let style = Style::both(edition)[0];
            let oracle = Oracle::of(edition);
            let mut known = Features::new();
            for rung in rungs(style, &oracle) {
                titles.insert(rung.body);
                known.extend(rung.feature);
                for specimen in rung.specimens(style, &oracle) {
                    assert!(!specimen.runs.is_empty(), "{}", specimen.text);
                    let unknown: Vec<_> = specimen.features.difference(&known).collect();
                    assert!(unknown.is_empty(), "{unknown:?} in {}", specimen.text);
                }
            }
        }
        assert_eq!(titles.len(), include_str!("ladder.txt").matches("\n== ").count());
    }

    /// Each rule in the snapshot is an extension, or belongs to the other edition.
    #[test]
    fn the_ladder_uses_every_rule_of_its_edition() {
        let mut report = String::new();
        for edition in EDITIONS {
            let style = Style::both(edition)[0];
            let oracle = Oracle::of(edition);
            let mut used = FxHashSet::default();
            for specimen in
                rungs(style, &oracle).iter().flat_map(|rung| rung.specimens(style, &oracle))
            {
                used.extend(Survey::new(&specimen.text, oracle.language).rules);
            }
            let automaton = Grammar::of(oracle.language).automaton;
            let unused = automaton.rule_ids().filter(|rule| !used.contains(rule));
            let mut unused: Vec<String> =
                unused.map(|rule| automaton.describe(rule, None)).collect();
            unused.retain(|rule| !rule.contains("Mistake") && !rule.starts_with(['_', ' ']));
            unused.sort();
            report += &format!("Not in {edition}:\n{}\n\n", unused.join("\n"));
        }
        insta::assert_snapshot!(report);
    }
}

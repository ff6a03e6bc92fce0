//! Chooses the programs to try: valid ones that use every rule, and each kind of small mistake.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::{Case, Piece, Role};
use super::oracle::Oracle;
use super::survey::Survey;
use crate::classroom::generator::{Size, generate_sized};
use crate::syntax::grammar::Grammar;

/// How many programs to choose from, and how many of those chosen should use each rule,
/// and each list rule twice in a row.
const CANDIDATES: usize = 3000;
const USES_PER_RULE: usize = 2;

const MOST_MUTANTS: usize = 900;

pub fn valid_programs(oracle: &Oracle, rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for &edition in &oracle.editions {
        let mut texts: Vec<String> = (0..CANDIDATES)
            .map(|_| generate_sized(edition, rng.u64(..), Size::Small).text)
            .collect();
        texts.sort_by_key(String::len);
        let mut uses = FxHashMap::default();
        for text in texts {
            let Survey { rules, repeated, .. } = Survey::new(&text, oracle.language);
            let once = rules.into_iter().map(|rule| (rule, 1));
            let rules: Vec<_> = once.chain(repeated.into_iter().map(|rule| (rule, 2))).collect();
            if rules.iter().any(|rule| uses.get(rule).is_none_or(|&count| count < USES_PER_RULE)) {
                rules.into_iter().for_each(|rule| *uses.entry(rule).or_insert(0) += 1);
                cases.push(Case::new(&text, oracle.language, true));
            }
        }
    }
    cases
}

/// Syntax errors, each one token, or one pair of brackets, away from one of `programs`.
pub fn mutants(programs: &[&Case], oracle: &Oracle, rng: &mut Rng) -> Vec<Case> {
    let lexer = Grammar::of(oracle.language).lexer;
    let spellings: Vec<&str> = lexer
        .all_terminals()
        .filter_map(|terminal| lexer.spelling(terminal))
        .chain(["total", "7", "?"])
        .collect();
    let mut seen = FxHashSet::default();
    let mut mutants = Vec::new();

    for program in programs {
        let (text, pieces) = (program.text(), &program.pieces);
        let owners = Survey::new(&text, oracle.language).owners;
        let kinds: Vec<&str> =
            lexer.tokens_to_end(&text).iter().map(|token| lexer.name(token.kind)).collect();
        for at in 0..pieces.len() {
            let (owner, kind, previous) =
                (&owners[at], kinds[at], at.checked_sub(1).map_or("", |before| kinds[before]));
            let mut offer =
                |cause: String, variety: &str, removed: &[usize], added: Option<&str>| {
                    if !seen.contains(&(cause.clone(), variety.to_owned())) {
                        let mutant = Case {
                            is_valid: false,
                            cause: cause.clone(),
                            ..mutated(program, at, removed, added)
                        };
                        if oracle.is_valid(&mutant.text()) == Some(false) {
                            seen.insert((cause, variety.to_owned()));
                            mutants.push(mutant);
                        }
                    }
                };
            let stranger = spellings[rng.usize(..spellings.len())];
            offer(format!("something before {kind} in {owner}"), previous, &[], Some(stranger));
            offer(
                format!("a separator before {kind} in {owner}"),
                "",
                &[],
                Some(if matches!(kind, "\")\"" | "\";\"") { "," } else { ";" }),
            );
            if at + 1 == pieces.len() {
                continue;
            }
            let cause = format!("no {kind} in {owner}");
            offer(cause.clone(), previous, &[at], None);
            offer(cause.clone(), &format!("replaced {}", rng.u32(..3)), &[at], Some(stranger));
            if kind == "ID" {
                offer(format!("a constant for the name in {owner}"), previous, &[at], Some("7"));
            }
            if let Some(closer) = partner(pieces, at) {
                offer(cause, &format!("pair after {previous}"), &[at, closer], None);
            }
        }
    }
    // Time may run out, so every cause gets its first try before any gets a second.
    rng.shuffle(&mut mutants);
    let mut tries: FxHashMap<String, usize> = FxHashMap::default();
    mutants.sort_by_cached_key(|mutant| {
        let removed = mutant.pieces.iter().filter(|piece| piece.role == Role::Removed).count();
        let is_added = mutant.pieces.iter().any(|piece| piece.role == Role::Added);
        let round = tries
            .entry(format!("{} {is_added}", mutant.cause))
            .and_modify(|round| *round += 1)
            .or_default();
        (if removed == 2 { 0 } else { *round }, is_added)
    });
    mutants.truncate(MOST_MUTANTS);
    mutants
}

fn mutated(program: &Case, at: usize, removed: &[usize], added: Option<&str>) -> Case {
    let mut mutant = program.clone();
    for &index in removed {
        mutant.pieces[index].role = Role::Removed;
        // Its neighbours must not run together into one word.
        let joins_words = |next: &&mut Piece| {
            next.space.is_empty() && next.text.starts_with(char::is_alphanumeric)
        };
        mutant
            .pieces
            .get_mut(index + 1)
            .filter(joins_words)
            .into_iter()
            .for_each(|next| next.space.push(' '));
    }
    if let Some(text) = added {
        let space = std::mem::replace(&mut mutant.pieces[at].space, " ".to_owned());
        mutant.pieces.insert(
            at,
            Piece {
                space: if space.is_empty() { " ".to_owned() } else { space },
                text: text.to_owned(),
                role: Role::Added,
            },
        );
    }
    mutant
}

/// How the piece changes the depth of brackets.
pub fn nesting(piece: &Piece) -> isize {
    match piece.text.as_str() {
        _ if piece.role == Role::Added => 0,
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

/// The bracket that closes the one at `opener`.
pub fn partner(pieces: &[Piece], opener: usize) -> Option<usize> {
    let mut depth = 0;
    let closer = (opener..pieces.len()).find(|&index| {
        depth += nesting(&pieces[index]);
        depth <= 0
    });
    closer.filter(|&closer| closer > opener)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Edition;

    /// The rules that the chosen programs leave out, apart from those for recovery.
    fn unused_rules(edition: Edition) -> String {
        let oracle = Oracle::new(edition.language(), vec![edition]);
        let programs = valid_programs(&oracle, &mut Rng::with_seed(0));
        assert!(programs.iter().all(|program| oracle.is_valid(&program.text()) == Some(true)));
        let used: FxHashSet<_> = programs
            .iter()
            .flat_map(|program| Survey::new(&program.text(), oracle.language).rules)
            .collect();
        let automaton = Grammar::of(oracle.language).automaton();
        let unused = automaton
            .rules
            .ids()
            .filter(|rule| !used.contains(rule))
            .map(|rule| automaton.describe(rule, None));
        let mut unused: Vec<String> =
            unused.filter(|rule| !rule.contains("Mistake") && !rule.starts_with("__")).collect();
        unused.sort();
        unused.join("\n")
    }

    /// Each rule in the snapshot is an extension, or belongs to the other edition.
    #[test]
    fn valid_programs_use_every_rule_of_their_edition() {
        let editions = [Edition::Cimple2021, Edition::Cimple2022, Edition::Strange2015];
        let unused =
            editions.map(|edition| format!("Not in {edition}:\n{}\n", unused_rules(edition)));
        insta::assert_snapshot!(unused.join("\n"));
    }
}

//! Makes each kind of small syntax error in the programs that a compiler has accepted.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::{Case, CasePiece, Role};
use super::oracle::Oracle;
use super::survey::{Owner, Survey};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Terminal;

const MOST_MUTANTS: usize = 900;

pub struct Mutant {
    pub case: Case,
    /// What the damaged token belongs to, as in "`while`".
    pub construct: String,
    pub edit: Mutation,
}

/// The likeliest to show a bug come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mutation {
    Delete,
    DeleteBrackets,
    ConstantForName,
    InsertSeparator,
    Replace,
    Insert,
}

/// A token of one rule, wherever it stands.
type MutationSite = (Owner, Terminal);

/// Syntax errors, each one token, or one pair of brackets, away from one of `programs`.
pub fn mutants(programs: &[Case], oracle: &Oracle, rng: &mut Rng) -> Vec<Mutant> {
    let lexer = Grammar::of(oracle.language).lexer;
    let mut strangers: Vec<&str> =
        lexer.all_terminals().filter_map(|t| lexer.spelling(t)).collect();
    strangers.extend(["x", "7", "?"]);
    let mut programs: Vec<&Case> = programs.iter().collect();
    programs.sort_by_key(|program| program.len());

    // Each edit is made once at each place, for each kind of token before the place.
    let mut made: FxHashSet<(Mutation, MutationSite, Option<Terminal>)> = FxHashSet::default();
    let mut mutants: Vec<(MutationSite, Mutant)> = Vec::new();
    for program in programs {
        let text = program.text();
        let owners = Survey::new(&text, oracle.language).owners;
        let tokens = lexer.tokens_to_end(&text);
        for (at, (token, owner)) in tokens.iter().zip(owners).enumerate() {
            let place = (owner, token.terminal);
            let previous = at.checked_sub(1).map(|before| tokens[before].terminal);
            for edit in EDITS {
                let key = (edit, place.clone(), previous);
                if made.contains(&key) {
                    continue;
                }
                let stranger = strangers[rng.usize(..strangers.len())];
                let is_name = lexer.spelling(token.terminal).is_none()
                    && program.pieces[at].text.starts_with(char::is_alphabetic);
                if let Some(case) = mutated(program, at, edit, stranger, is_name)
                    && oracle.is_valid(&case.text()) == Some(false)
                {
                    made.insert(key);
                    let construct = place.0.construct.clone();
                    mutants.push((place.clone(), Mutant { case, construct, edit }));
                }
            }
        }
    }

    // Time may run out, so every place gets its first try before any gets a second.
    let mut tries: FxHashMap<(MutationSite, Mutation), usize> = FxHashMap::default();
    let mut ranked = Vec::new();
    for (place, mutant) in mutants {
        let round = tries.entry((place, mutant.edit)).or_default();
        ranked.push(((*round, mutant.edit, rng.u32(..)), mutant));
        *round += 1;
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().take(MOST_MUTANTS).map(|(_, mutant)| mutant).collect()
}

const EDITS: [Mutation; 6] = [
    Mutation::Delete,
    Mutation::DeleteBrackets,
    Mutation::ConstantForName,
    Mutation::InsertSeparator,
    Mutation::Replace,
    Mutation::Insert,
];

fn mutated(
    program: &Case,
    at: usize,
    edit: Mutation,
    stranger: &str,
    is_name: bool,
) -> Option<Case> {
    let is_end = at + 1 == program.len();
    let ends_a_list = matches!(program.pieces[at].text.as_str(), ")" | ";");
    let (removed, added) = match edit {
        Mutation::Insert => (vec![], Some(stranger)),
        Mutation::InsertSeparator => (vec![], Some(if ends_a_list { "," } else { ";" })),
        Mutation::Delete if !is_end => (vec![at], None),
        Mutation::Replace if !is_end => (vec![at], Some(stranger)),
        Mutation::ConstantForName if is_name => (vec![at], Some("7")),
        Mutation::DeleteBrackets => (vec![at, program.partner(at)?], None),
        _ => return None,
    };
    let mut mutant = Case { is_valid: false, ..program.clone() };
    for index in removed {
        mutant.pieces[index].role = Role::Removed;
        // Its neighbours must not run together into one word.
        let next = &mut mutant.pieces[index + 1];
        if next.space.is_empty() && next.text.starts_with(char::is_alphanumeric) {
            next.space.push(' ');
        }
    }
    if let Some(text) = added {
        let gap = if mutant.pieces[at].role == Role::Removed { "" } else { " " };
        let mut space = std::mem::replace(&mut mutant.pieces[at].space, gap.to_owned());
        if space.is_empty() {
            space.push(' ');
        }
        mutant.pieces.insert(at, CasePiece { space, text: text.to_owned(), role: Role::Added });
    }
    Some(mutant)
}

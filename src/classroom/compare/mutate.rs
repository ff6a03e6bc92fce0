//! Makes each kind of small syntax error in the programs that a compiler has accepted.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::{Case, CasePiece, Role};
use super::oracle::Oracle;
use super::survey::{Owner, ParseNode, Survey};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Terminal;

const MOST_EXTRA: usize = 400;

pub struct Mutant {
    pub case: Case,
    /// What the damaged token belongs to, as in "`while`".
    pub construct: String,
    pub edit: Mutation,
}

pub struct Mutants {
    /// Each part of each rule left out, and each other plain edit once at each place.
    pub core: Vec<Mutant>,
    /// The same edits after other tokens, and random tokens put in.
    pub extra: Vec<Mutant>,
}

/// The likeliest to show a bug come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mutation {
    Delete,
    DeletePart,
    DeleteBrackets,
    ConstantForName,
    InsertSeparator,
    Replace,
    Insert,
}

/// A token of one rule, wherever it stands.
type MutationSite = (Owner, Terminal);

/// Syntax errors, each one token, one pair of brackets or one part away from one of `programs`.
pub fn mutants(programs: &[Case], oracle: &Oracle, seed: u64) -> Mutants {
    let mut rng = Rng::with_seed(seed);
    let lexer = Grammar::of(oracle.language).lexer;
    let mut strangers: Vec<&str> =
        lexer.all_terminals().filter_map(|t| lexer.spelling(t)).collect();
    strangers.extend(["x", "7", "?"]);
    let mut programs: Vec<&Case> = programs.iter().collect();
    programs.sort_by_key(|program| program.len());

    // Each edit is made once at each place, for each kind of token before the place.
    let mut made: FxHashMap<(Mutation, MutationSite), Vec<Option<Terminal>>> = FxHashMap::default();
    let mut core = without_parts(&programs, oracle);
    let mut extra = Vec::new();
    for program in programs {
        let text = program.text();
        let owners = Survey::new(&text, oracle.language).owners;
        let tokens = lexer.tokens_to_end(&text);
        for (at, (token, owner)) in tokens.iter().zip(owners).enumerate() {
            let previous = at.checked_sub(1).map(|before| tokens[before].terminal);
            for edit in EDITS {
                let earlier = made.entry((edit, (owner.clone(), token.terminal))).or_default();
                if earlier.contains(&previous) {
                    continue;
                }
                let stranger = strangers[rng.usize(..strangers.len())];
                let is_name = lexer.kind(token.terminal) == Kind::Name;
                if let Some(case) = mutated(program, at, edit, stranger, is_name)
                    && oracle.is_valid(&case.text()) == Some(false)
                {
                    let mutant = Mutant { case, construct: owner.construct.clone(), edit };
                    if earlier.is_empty() && edit < Mutation::Replace {
                        core.push(mutant);
                    } else {
                        extra.push(((earlier.len(), edit, rng.u32(..)), mutant));
                    }
                    earlier.push(previous);
                }
            }
        }
    }
    core.sort_by_key(|mutant| mutant.edit);
    // Time may run out, so every place gets its first try before any gets a second.
    extra.sort_by_key(|&(rank, _)| rank);
    let extra = extra.into_iter().take(MOST_EXTRA).map(|(_, mutant)| mutant).collect();
    Mutants { core, extra }
}

/// For each rule, a program without each run of its symbols, where that makes it invalid.
fn without_parts(programs: &[&Case], oracle: &Oracle) -> Vec<Mutant> {
    let mut made = FxHashSet::default();
    let mut texts = FxHashSet::default();
    let mut mutants = Vec::new();
    for program in programs {
        let survey = Survey::new(&program.text(), oracle.language);
        for node @ ParseNode { rule, bounds, .. } in &survey.nodes {
            let symbols = bounds.len() - 1;
            for first in 0..symbols {
                // One symbol, two, or all the rest. The whole is for the rule above to leave out.
                for end in [first + 1, symbols.min(first + 2), symbols] {
                    if end - first == symbols || made.contains(&(*rule, first, end)) {
                        continue;
                    }
                    let case = without(program, bounds[first]..bounds[end]);
                    let text = case.text();
                    if oracle.is_valid(&text) != Some(false) {
                        continue;
                    }
                    made.insert((*rule, first, end));
                    if texts.insert(text) {
                        let construct = survey.construct_of(node, bounds[first]).to_owned();
                        mutants.push(Mutant { case, construct, edit: Mutation::DeletePart });
                    }
                }
            }
        }
    }
    mutants
}

fn without(program: &Case, removed: impl IntoIterator<Item = usize>) -> Case {
    let mut mutant = Case { is_valid: false, ..program.clone() };
    for index in removed {
        mutant.pieces[index].role = Role::Removed;
    }
    // Its neighbours must not run together into one word.
    for index in 1..mutant.len() {
        let follows_a_gap = mutant.pieces[index - 1].role == Role::Removed;
        let next = &mut mutant.pieces[index];
        let is_word = next.role == Role::Kept && next.text.starts_with(char::is_alphanumeric);
        if follows_a_gap && is_word && next.space.is_empty() {
            next.space.push(' ');
        }
    }
    mutant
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
    let mut mutant = without(program, removed);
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

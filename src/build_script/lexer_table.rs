//! Compiles the grammar's tokens to one DFA table.
//!
//! LALRPOP's lexer builds the same automaton each time the compiler starts, and keeps its tokens
//! to itself. A finished table is faster, and error recovery and `show tokens` can share it.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchKind};

use crate::Result;
use crate::parser_code::Tokens;

/// The Rust text of a `syntax::lexer::Lexer`.
pub fn generate(tokens: &Tokens) -> Result<String> {
    let regexes: Vec<&str> = tokens.patterns.iter().map(|pattern| &*pattern.regex).collect();
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let dfa = dense::Builder::new().configure(config).build_many(&regexes)?;

    let classes: Vec<u8> = (0..=255).map(|byte| dfa.byte_classes().get(byte)).collect();
    let mut representatives: Vec<u8> = (0..=255).collect();
    representatives.dedup_by_key(|byte| classes[usize::from(*byte)]);

    // This DFA reports a match one step late, so ask what it would say if the text ended here.
    let matched = |state: StateID| {
        let end = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
        (0..count).map(|index| dfa.match_pattern(end, index).as_usize()).max()
    };
    let is_dead = |state: StateID| {
        matched(state).is_none()
            && representatives.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(state, byte)))
    };

    // Row 0 is the dead state and row 1 the start. A state's number is the offset of its row.
    let width = representatives.len() + 1;
    let mut states = vec![dfa.start_state_forward(&Input::new("").anchored(Anchored::Yes))?];
    let mut offsets = HashMap::from([(states[0], width)]);
    let mut rows = vec![0; width];
    while let Some(&state) = states.get(rows.len() / width - 1) {
        for &byte in &representatives {
            let next = dfa.next_state(state, byte);
            rows.push(if is_dead(next) {
                0
            } else {
                *offsets.entry(next).or_insert_with(|| {
                    states.push(next);
                    states.len() * width
                })
            });
        }
        rows.push(matched(state).map_or(0, |pattern| pattern + 1));
    }

    let patterns: Vec<_> = tokens.patterns.iter().map(|pattern| pattern.terminal).collect();
    let terminals = &tokens.terminals;
    Ok(format!(
        "pub static LEXER: crate::syntax::lexer::Lexer = crate::syntax::lexer::Lexer {{
            classes: {classes:?}, width: {width}, rows: &{rows:?},
            patterns: &{patterns:?}, terminals: &{terminals:?},
        }};\n"
    ))
}

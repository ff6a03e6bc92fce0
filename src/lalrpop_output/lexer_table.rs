//! Compiles the grammar's tokens to one DFA table.
//!
//! LALRPOP's lexer builds the same automaton each time the compiler starts, and keeps its tokens
//! to itself. A finished table is faster, and error recovery and `show tokens` can share it.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchKind};

use super::Result;
use super::generated_code::GeneratedCode;
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, TerminalInfo};

// The numbers of `Terminal::STRAY` and `Terminal::SKIPPED`, and of the grammar's first terminal.
const STRAY: usize = 0;
const SKIPPED: usize = 1;
pub const FIRST_TERMINAL: usize = 3;

/// A pattern such as `[ab]*a[ab]{30}` needs a billion states.
const MOST_BYTES: Option<usize> = Some(8 << 20);

type Dfa = dense::DFA<Vec<u32>>;

/// `kinds` has one for each of the code's terminals.
pub fn build(code: &GeneratedCode, kinds: &[Kind]) -> Result<Lexer> {
    let regexes: Vec<&str> = code.patterns.iter().map(|pattern| &*pattern.regex).collect();
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .dfa_size_limit(MOST_BYTES)
        .determinize_size_limit(MOST_BYTES);
    let dfa = dense::Builder::new()
        .configure(config)
        .thompson(thompson::Config::new().nfa_size_limit(MOST_BYTES))
        .build_many(&regexes)
        .map_err(|_| "the tokens' patterns are too large: their automaton needs over 8 MB")?;

    // Bytes that the DFA never tells apart share a column.
    let columns: [u8; 256] = std::array::from_fn(|byte| dfa.byte_classes().get(byte as u8));
    let mut bytes: Vec<u8> = (0..=255).collect();
    bytes.dedup_by_key(|byte| columns[usize::from(*byte)]);

    let rows: Vec<u32> = rows(&dfa, &bytes, code)?.into_iter().map(|entry| entry as u32).collect();
    let terminals = terminals(code, kinds).leak();
    Ok(Lexer { columns, width: bytes.len() + 1, rows: rows.leak(), terminals })
}

/// Row 0 is the dead state, and row 1 the start. `bytes` has one byte of each column.
fn rows(dfa: &Dfa, bytes: &[u8], code: &GeneratedCode) -> Result<Vec<usize>> {
    let is_dead = |state: StateID| {
        let leads_nowhere =
            bytes.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(state, byte)));
        leads_nowhere && accepted(dfa, state, code) == STRAY
    };
    let width = bytes.len() + 1;
    let mut rows = vec![0; width];
    let mut states = vec![dfa.start_state_forward(&Input::new("").anchored(Anchored::Yes))?];
    // The start row is not listed here, so no byte leads back to it.
    let mut offsets: HashMap<StateID, usize> = HashMap::new();
    let mut done = 0;
    while let Some(&state) = states.get(done) {
        for &byte in bytes {
            let next = dfa.next_state(state, byte);
            if !is_dead(next) && !offsets.contains_key(&next) {
                states.push(next);
                offsets.insert(next, states.len() * width);
            }
            rows.push(offsets.get(&next).copied().unwrap_or(0));
        }
        // A pattern such as `\s*` matches the empty text, but an empty token would never end.
        rows.push(if done == 0 { STRAY } else { accepted(dfa, state, code) });
        done += 1;
    }
    Ok(rows)
}

/// The terminal that the DFA has matched on reaching `state`.
fn accepted(dfa: &Dfa, state: StateID, code: &GeneratedCode) -> usize {
    // This DFA reports a match one step late, so ask what it would say if the text ended here.
    let end = dfa.next_eoi_state(state);
    let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
    let winner = (0..count).map(|index| dfa.match_pattern(end, index).as_usize()).max();
    match winner.map(|pattern| code.patterns[pattern].terminal) {
        Some(Some(terminal)) => FIRST_TERMINAL + terminal,
        Some(None) => SKIPPED,
        None => STRAY,
    }
}

fn terminals(code: &GeneratedCode, kinds: &[Kind]) -> Vec<TerminalInfo> {
    let mut terminals = Vec::new();
    for (name, kind) in [("STRAY", Kind::Stray), ("SKIPPED", Kind::Other), ("EOF", Kind::End)] {
        terminals.push(TerminalInfo { name, kind, lalrpop_index: 0, lalrpop_pattern: 0 });
    }
    for (index, &name) in code.terminals.iter().enumerate() {
        let pattern = code.patterns.iter().position(|pattern| pattern.terminal == Some(index));
        terminals.push(TerminalInfo {
            name: name.to_owned().leak(),
            kind: kinds[index],
            lalrpop_index: index as u16,
            lalrpop_pattern: pattern.unwrap_or(0) as u16,
        });
    }
    terminals
}

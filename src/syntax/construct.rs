//! Names the construct that the parser is reading, and shows its form. The items of the parser's
//! states supply both, so they follow an edit of the grammar.

use crate::syntax::automaton::{Automaton, GrammarSymbol, Item, Nonterminal, RuleId, StateId};
use crate::syntax::known::{Kind, Part};

/// How many rules deep a form spells out its parts.
const DEEPEST: usize = 6;

/// As in "`while` is written `while (condition) body`". `states` yields the stack from the top down.
pub fn form(automaton: &Automaton, states: impl Iterator<Item = StateId>) -> String {
    let rule = innermost(automaton, states);
    let mut words = Vec::new();
    for &symbol in automaton.rule(rule).right {
        spell(automaton, symbol, DEEPEST, &mut words);
    }
    let mut form = words.join(" ");
    for (spaced, tight) in
        [("( ", "("), (" )", ")"), ("[ ", "["), (" ]", "]"), (" ,", ","), (" ;", ";")]
    {
        form = form.replace(spaced, tight);
    }
    let name = name(automaton, rule).unwrap_or_else(|| "a program".to_owned());
    format!("{name} is written `{form}`")
}

/// The nearest rule with a name that the parser is in the middle of. Of several, the shortest.
fn innermost(automaton: &Automaton, mut states: impl Iterator<Item = StateId>) -> RuleId {
    let mut next = states.next();
    while let Some(state) = next {
        let mut begun = automaton.state(state).items.to_vec();
        begun.retain(|item| item.dot > 0);
        let length = |item: &Item| automaton.rule(item.rule).right.len();
        let is_open = |item: &Item| usize::from(item.dot) < length(item);
        let named =
            begun.iter().filter(|item| is_open(item) && name(automaton, item.rule).is_some());
        if let Some(item) = named.min_by_key(|item| length(item)) {
            return item.rule;
        }
        // Go down to where the rule starts that the parser is in.
        let Some(item) = begun.iter().max_by_key(|item| (is_open(item), item.dot)) else { break };
        let seen = usize::from(item.dot);
        next = states.nth(seen - 1);
    }
    alternatives(automaton, automaton.start_symbol)[0]
}

/// What a student would call the rule's text, if it is a construct of its own.
fn name(automaton: &Automaton, rule: RuleId) -> Option<String> {
    let right = automaton.rule(rule).right;
    if is_for_recovery(automaton, rule) || automaton.rule(rule).left == automaton.start_symbol {
        return None;
    }
    let keyword = match right.first()? {
        &GrammarSymbol::Terminal(first) => automaton.lexer.keyword(first),
        GrammarSymbol::Nonterminal(_) => None,
    };
    let assign = automaton.lexer.terminal(Kind::Assign).map(GrammarSymbol::Terminal);
    let name = match (automaton.left_part(rule), keyword) {
        (Some(Part::Subprogram), _) => "a subprogram",
        (Some(Part::Block), _) => "a block",
        (_, Some(keyword)) => return Some(format!("`{keyword}`")),
        (Some(Part::Statement), _) if right.get(1).copied() == assign => "an assignment",
        (Some(Part::Statement), _) => "this statement",
        _ if right[0] == GrammarSymbol::Terminal(automaton.lexer.terminal(Kind::LeftBrace)?) => {
            "a body"
        }
        _ => return None,
    };
    Some(name.to_owned())
}

fn is_for_recovery(automaton: &Automaton, rule: RuleId) -> bool {
    let right = automaton.rule(rule).right;
    right.iter().any(|&symbol| automaton.name(symbol).starts_with("Mistake<"))
}

/// The rules of a nonterminal, without the empty one.
fn alternatives(automaton: &Automaton, left: Nonterminal) -> Vec<RuleId> {
    let mut rules: Vec<RuleId> = automaton.rule_ids().collect();
    rules.retain(|&rule| automaton.rule(rule).left == left && !is_for_recovery(automaton, rule));
    rules.retain(|&rule| !automaton.rule(rule).right.is_empty());
    rules
}

/// Adds the words for one symbol of a form. A list is one item and `...`.
fn spell(automaton: &Automaton, symbol: GrammarSymbol, depth: usize, words: &mut Vec<String>) {
    let nonterminal = match symbol {
        GrammarSymbol::Terminal(terminal) => {
            words.push(
                match (automaton.lexer.spelling(terminal), automaton.lexer.kind(terminal)) {
                    (Some(spelling), _) => spelling.to_owned(),
                    (None, Kind::Name) => "name".to_owned(),
                    (None, Kind::Integer) => "number".to_owned(),
                    (None, _) => plain_name(automaton, symbol),
                },
            );
            return;
        }
        GrammarSymbol::Nonterminal(nonterminal) => nonterminal,
    };
    let rights: Vec<&[GrammarSymbol]> = alternatives(automaton, nonterminal)
        .into_iter()
        .map(|rule| automaton.rule(rule).right)
        .collect();
    let list = rights.iter().find(|right| right[0] == symbol);
    let is_token = |right: &&[GrammarSymbol]| matches!(right, [GrammarSymbol::Terminal(_)]);
    let is_known = automaton.part(symbol).is_some_and(|part| part != Part::Declare);

    if is_known || depth == 0 {
        words.push(plain_name(automaton, symbol));
    } else if let Some([_, rest @ ..]) = list {
        let (separator, item) = match rest {
            [separator @ GrammarSymbol::Terminal(_), item] => (Some(*separator), &[*item][..]),
            _ => (None, rest),
        };
        for &part in item.iter().chain(&separator) {
            spell(automaton, part, depth - 1, words);
        }
        words.push("...".to_owned());
    } else if let [only] = rights[..] {
        for &part in only {
            spell(automaton, part, depth - 1, words);
        }
    } else if rights.iter().all(is_token) {
        let mut choices = Vec::new();
        for right in rights {
            spell(automaton, right[0], depth - 1, &mut choices);
        }
        words.push(choices.join("|"));
    } else {
        words.push(plain_name(automaton, symbol));
    }
}

/// `BoolTerm<X>` as `bool-term`.
fn plain_name(automaton: &Automaton, symbol: GrammarSymbol) -> String {
    match automaton.part(symbol) {
        Some(Part::Formal) => return "parameter".to_owned(),
        Some(Part::Actual) => return "argument".to_owned(),
        _ => {}
    }
    let mut plain = String::new();
    for c in automaton.name(symbol).chars().take_while(|&c| c != '<') {
        if c.is_uppercase() && plain.ends_with(char::is_lowercase) {
            plain.push('-');
        }
        plain.push(c);
    }
    plain.to_lowercase().replace("sequence", "statements")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::Language;
    use crate::syntax::automaton::ParseAction;
    use crate::syntax::grammar::Grammar;

    /// For each state that a text can lead to, a stack that has it on top.
    fn stacks(automaton: &Automaton) -> Vec<Vec<StateId>> {
        let mut stacks = vec![vec![Automaton::START]];
        let mut done = 0;
        while let Some(stack) = stacks.get(done).cloned() {
            let top = stack[stack.len() - 1];
            let mut successors: Vec<StateId> =
                automaton.state(top).gotos.iter().map(|goto| goto.1).collect();
            for terminal in automaton.lexer.all_terminals() {
                if let ParseAction::Shift(next) = automaton.action(top, terminal) {
                    successors.push(next);
                }
            }
            for next in successors {
                if stacks.iter().all(|known| known.last() != Some(&next)) {
                    stacks.push([&stack[..], &[next]].concat());
                }
            }
            done += 1;
        }
        stacks
    }

    #[test]
    fn every_state_names_its_construct_and_shows_its_form() {
        for language in Language::all() {
            let automaton = Grammar::of(language).automaton;
            let stacks = stacks(automaton);
            // The others follow a `MISTAKE`, which no text has.
            assert!(stacks.len() + 10 > automaton.states.len(), "{language}");
            for stack in stacks {
                let said = form(automaton, stack.iter().rev().copied());
                let (_, form) = said.split_once(" is written ").unwrap();
                let is_plain = !form.contains("<\"") && !form.to_lowercase().contains("mistake");
                assert!(is_plain && form.contains(' '), "{language}: {said}");
                // Right after a keyword that starts a construct, it is that construct.
                let top = automaton.state(stack[stack.len() - 1]);
                let starts =
                    |item: &&Item| item.dot == 1 && automaton.rule(item.rule).right.len() > 1;
                if let Some(GrammarSymbol::Terminal(last)) = top.entered_by
                    && let Some(keyword) = automaton.lexer.keyword(last)
                    && top.items.iter().any(|item| starts(&item))
                {
                    assert!(form.contains(keyword), "{language}: {said}");
                }
            }
        }
    }
}

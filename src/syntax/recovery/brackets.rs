//! Which brackets pair up. Tokens are known by their indices.
//!
//! Besides `( )`, `[ ]` and `{ }`, a rule that ends in a keyword makes a pair of its first keyword and
//! that last one, as in `while ... endwhile`. Such pairs and `{ }` hold statements: they are *blocks*.

use crate::syntax::automaton::{Automaton, GrammarSymbol};
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::{Terminal, Token};

/// The brackets of a grammar.
pub struct Pairs {
    /// Those that stay inside one statement, each as its opener and its closer.
    pub small: Vec<(Terminal, Terminal)>,
    pub blocks: Vec<(Terminal, Terminal)>,
    /// The keywords inside a block's own rule, such as an `else` before `endif`.
    pub dividers: Vec<Terminal>,
}

impl Pairs {
    pub fn of(automaton: &Automaton) -> Self {
        let lexer = automaton.lexer;
        let pair = |opener: Kind, closer: Kind| lexer.terminal(opener).zip(lexer.terminal(closer));
        let mut pairs = Self { small: Vec::new(), blocks: Vec::new(), dividers: Vec::new() };
        pairs.small.extend(pair(Kind::LeftParenthesis, Kind::RightParenthesis));
        pairs.small.extend(pair(Kind::LeftBracket, Kind::RightBracket));
        pairs.blocks.extend(pair(Kind::LeftBrace, Kind::RightBrace));
        for rule in automaton.rule_ids() {
            let right = automaton.rule(rule).right;
            let mut keywords = Vec::new();
            for &symbol in right {
                if let GrammarSymbol::Terminal(terminal) = symbol
                    && lexer.keyword(terminal).is_some()
                {
                    keywords.push(terminal);
                }
            }
            if let [opener, ref dividers @ .., closer] = keywords[..]
                && right.last() == Some(&GrammarSymbol::Terminal(closer))
                && automaton.left_part(rule) != Some(Part::Declare)
            {
                pairs.blocks.push((opener, closer));
                pairs.dividers.extend(dividers);
            }
        }
        pairs
    }

    pub fn closer_of(&self, opener: Terminal) -> Option<Terminal> {
        let pair = self.small.iter().chain(&self.blocks).find(|pair| pair.0 == opener)?;
        Some(pair.1)
    }

    pub fn opener_of(&self, closer: Terminal) -> Option<Terminal> {
        let pair = self.small.iter().chain(&self.blocks).find(|pair| pair.1 == closer)?;
        Some(pair.0)
    }

    /// What a token adds to the count of open blocks.
    pub fn depth_change(&self, terminal: Terminal) -> isize {
        for &(opener, closer) in &self.blocks {
            if terminal == opener {
                return 1;
            } else if terminal == closer {
                return -1;
            }
        }
        0
    }
}

/// The brackets of a file.
pub struct Brackets {
    /// For each bracket, its partner.
    partners: Vec<Option<u32>>,
    /// For each token, the innermost bracket that is open when it comes.
    enclosing: Vec<Option<u32>>,
}

impl Brackets {
    pub fn new(pairs: &Pairs, tokens: &[Token]) -> Self {
        let mut partners = vec![None; tokens.len()];
        let mut enclosing = Vec::with_capacity(tokens.len());
        let mut open: Vec<u32> = Vec::new();
        let terminal = |index: u32| tokens[index as usize].terminal;
        for index in 0..tokens.len() as u32 {
            enclosing.push(open.last().copied());
            let change = pairs.depth_change(terminal(index));
            // No `(` or `[` stays open past the end of its block.
            while change < 0
                && open.last().is_some_and(|&top| pairs.depth_change(terminal(top)) == 0)
            {
                open.pop();
            }
            if pairs.closer_of(terminal(index)).is_some() {
                open.push(index);
            } else if let Some(&top) = open.last()
                && pairs.closer_of(terminal(top)) == Some(terminal(index))
            {
                open.pop();
                partners[top as usize] = Some(index);
                partners[index as usize] = Some(top);
            }
        }
        Self { partners, enclosing }
    }

    pub fn partner(&self, bracket: usize) -> Option<usize> {
        self.partners[bracket].map(|partner| partner as usize)
    }

    /// The innermost bracket that is open when the token comes.
    pub fn enclosing(&self, token: usize) -> Option<usize> {
        self.enclosing[token].map(|opener| opener as usize)
    }
}

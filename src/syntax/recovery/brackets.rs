//! Which brackets pair up. Tokens are known by their indices.

use crate::syntax::known::Kind;

pub struct Brackets {
    /// For each bracket, its partner.
    partners: Vec<Option<u32>>,
    /// For each token, the innermost bracket that is open when it comes.
    enclosing: Vec<Option<u32>>,
    /// How many more `{` than `}` the file has.
    pub surplus: isize,
}

impl Brackets {
    pub fn new(kinds: &[Kind]) -> Self {
        let mut partners = vec![None; kinds.len()];
        let mut enclosing = Vec::with_capacity(kinds.len());
        let mut open: Vec<u32> = Vec::new();
        for (index, &kind) in kinds.iter().enumerate() {
            enclosing.push(open.last().copied());
            // No `(` or `[` stays open past the end of a statement.
            if matches!(kind, Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace) {
                while open.last().is_some_and(|&top| kinds[top as usize] != Kind::LeftBrace) {
                    open.pop();
                }
            }
            if closer_of(kind).is_some() {
                open.push(index as u32);
            } else if let Some(&top) = open.last()
                && closer_of(kinds[top as usize]) == Some(kind)
            {
                open.pop();
                partners[top as usize] = Some(index as u32);
                partners[index] = Some(top);
            }
        }
        Self { partners, enclosing, surplus: kinds.iter().copied().map(brace_count).sum() }
    }

    pub fn partner(&self, bracket: usize) -> Option<usize> {
        self.partners[bracket].map(|partner| partner as usize)
    }

    /// The innermost bracket that is open when the token comes.
    pub fn enclosing(&self, token: usize) -> Option<usize> {
        self.enclosing[token].map(|opener| opener as usize)
    }
}

/// What a token adds to the count of open braces.
pub fn brace_count(kind: Kind) -> isize {
    match kind {
        Kind::LeftBrace => 1,
        Kind::RightBrace => -1,
        _ => 0,
    }
}

pub fn closer_of(opener: Kind) -> Option<Kind> {
    match opener {
        Kind::LeftParenthesis => Some(Kind::RightParenthesis),
        Kind::LeftBracket => Some(Kind::RightBracket),
        Kind::LeftBrace => Some(Kind::RightBrace),
        _ => None,
    }
}

//! Splits a faulty file into tokens. Where the text is not made of tokens, it notes a flaw and
//! puts in what was probably meant, so that the parse can go on.

use rustc_hash::FxHashSet;

use super::spelling::{self, Flaw};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, Terminal, Token};
use crate::syntax::{NAME_LENGTH, literal, messages};

pub struct Scan {
    language: Language,
    lexer: &'static Lexer,
    /// The last is `Terminal::END`.
    pub tokens: Vec<Token>,
    flaws: Vec<(Span, Flaw)>,
    /// The comments that take more than one line.
    long_comments: Vec<Span>,
    open_comment: Option<Span>,
}

impl Scan {
    pub fn new(source: &Source, language: Language) -> Self {
        let (text, lexer) = (source.text(), Grammar::of(language).lexer);
        let mut scan = Self {
            language,
            lexer,
            tokens: Vec::new(),
            flaws: Vec::new(),
            long_comments: Vec::new(),
            open_comment: None,
        };
        let mut at = 0;
        while at < text.len() {
            let mut token = lexer.token_at(text, at);
            let written = &text[token.span.range()];
            if lexer.name(token.kind) == "OPEN_COMMENT" {
                scan.open_comment = Some(token.span);
                break;
            } else if token.kind == Terminal::SKIPPED {
                if written.trim().contains('\n') {
                    scan.long_comments.push(token.span);
                }
            } else if let Some((length, flaw)) = spelling::flaw_at(lexer, &text[at..], token) {
                token = Token::new(flaw.stands_for(lexer), Span::new(at, at + length));
                scan.flaws.push((token.span, flaw));
            }
            if token.kind != Terminal::SKIPPED {
                scan.tokens.push(token);
            }
            at = token.span.end as usize;
        }
        let end = scan.tokens.last().map_or(0, |last| last.span.end);
        scan.tokens.push(Token::new(Terminal::END, Span::at(end)));
        scan
    }

    /// Whether an error at `token` is only the echo of a flaw in it, or in the token before.
    pub fn has_flaw_near(&self, token: Span, previous: Span) -> bool {
        [token, previous]
            .iter()
            .any(|span| self.flaws.binary_search_by_key(span, |flaw| flaw.0).is_ok())
    }

    /// The comment to blame for an error at the last of `tokens`, if there is one.
    ///
    /// When a `#` is missing, a comment runs on to the start of the next one, whose words are then
    /// read as code. So an error right after a long comment is suspect.
    pub fn runaway_comment(&self, source: &Source, tokens: &[Token]) -> Option<Diagnostic> {
        let (text, error) = (source.text(), tokens.last()?);
        let horizon =
            self.open_comment.filter(|_| error.kind == Terminal::END).unwrap_or(error.span);
        let recent = tokens.len().checked_sub(4).map_or(0, |index| tokens[index].span.end);
        let from = self.long_comments.partition_point(|comment| comment.start < recent);
        let mut suspects = self.long_comments[from..].iter().take_while(|c| c.end <= horizon.start);
        let runaway = suspects.find(|comment| {
            let after = text[comment.end as usize..].trim_start_matches([' ', '\t']);
            let has_odd_count = self.open_comment.is_some() && error.kind != Terminal::END;
            text[comment.range()].starts_with('#')
                && (has_odd_count || !after.starts_with('\n') && !after.is_empty())
        });
        match runaway {
            Some(&comment) => Some(spelling::runaway_comment(comment)),
            None if error.kind == Terminal::END => {
                Some(spelling::open_comment(text, self.open_comment?))
            }
            None => None,
        }
    }

    /// Reports what is wrong with single tokens, up to the offset `end`.
    pub fn report(&self, source: &Source, end: u32, errors: &mut Diagnostics) {
        let text = source.text();
        let mut bad_names = FxHashSet::default();
        for &(span, flaw) in self.flaws.iter().take_while(|(span, _)| span.start < end) {
            if flaw != Flaw::BadName || bad_names.insert(&text[span.range()]) {
                errors.push(flaw.explain(self.language, text, span));
            }
        }
        if let Some(comment) = self.open_comment.filter(|comment| comment.start < end) {
            errors.push(spelling::open_comment(text, comment));
        }
        let mut limits = Diagnostics::default();
        for token in self.tokens.iter().take_while(|token| token.span.start < end) {
            let written = &text[token.span.range()];
            match self.lexer.name(token.kind) {
                "ID" if self.language == Language::Cimple
                    && written.len() > NAME_LENGTH
                    && bad_names.insert(written) =>
                {
                    limits.push(messages::name_too_long(token.span));
                }
                // Whether a sign belongs to it is not known here, so take the roomier side.
                "INTEGER" if written.bytes().all(|byte| byte.is_ascii_digit()) => {
                    literal::value(self.language, true, written, token.span, &mut limits);
                }
                _ => {}
            }
        }
        errors.append(limits.without_warnings());
    }
}

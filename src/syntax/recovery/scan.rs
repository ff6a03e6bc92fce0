//! Splits a faulty file into tokens. Where the text is not made of tokens, it notes a flaw and
//! puts in what was probably meant, so that the parse can go on.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::flaws::{self, Flaw};
use crate::diagnostics::{Diagnostic, Diagnostics, Edit, Fix};
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, Terminal, Token};

pub struct Scan<'a> {
    pub source: &'a Source,
    pub language: Language,
    pub lexer: &'static Lexer,
    /// The last is `Terminal::END`.
    pub tokens: Vec<Token>,
    /// In the order of the text.
    flaws: Vec<(Span, Flaw)>,
    /// The comments that take more than one line.
    long_comments: Vec<Span>,
    pub open_comment: Option<Span>,
}

impl<'a> Scan<'a> {
    pub fn new(source: &'a Source, language: Language) -> Self {
        let text = source.text();
        let lexer = Grammar::of(language).lexer;
        let mut scan = Self {
            source,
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
            let previous = scan.tokens.last().map_or(Kind::End, |last| lexer.kind(last.terminal));
            if lexer.kind(token.terminal) == Kind::OpenComment {
                scan.open_comment = Some(token.span);
                break;
            } else if token.terminal == Terminal::SKIPPED {
                if text[token.span.range()].trim().contains('\n') {
                    scan.long_comments.push(token.span);
                }
            } else if let Some((length, flaw)) = flaws::flaw_at(lexer, &text[at..], token, previous)
            {
                token = Token::new(flaw.stands_for(lexer), Span::new(at, at + length));
                scan.flaws.push((token.span, flaw));
            }
            if token.terminal != Terminal::SKIPPED {
                scan.tokens.push(token);
            }
            at = token.span.end as usize;
        }
        let end = scan.tokens.last().map_or(0, |last| last.span.end);
        scan.tokens.push(Token::new(Terminal::END, Span::at(end)));
        scan
    }

    pub fn flaw(&self, token: Span) -> Option<Flaw> {
        let index = self.flaws.binary_search_by_key(&token, |&(span, _)| span).ok()?;
        Some(self.flaws[index].1)
    }

    /// The comment to blame for an error at the last of `tokens`, if there is one.
    ///
    /// When a `#` is missing, a comment runs on to the start of the next one, whose words are then
    /// read as code. So an error right after a long comment is suspect.
    pub fn runaway_comment(&self, tokens: &[Token]) -> Option<Diagnostic> {
        const TOKENS_AFTER_COMMENT: usize = 4;
        let text = self.source.text();
        let error = tokens.last()?;
        let is_at_end = error.terminal == Terminal::END;
        let recent = tokens
            .len()
            .checked_sub(TOKENS_AFTER_COMMENT)
            .map_or(0, |index| tokens[index].span.end);
        let horizon = match self.open_comment {
            Some(comment) if is_at_end => comment.start,
            _ => error.span.start,
        };
        let first_recent = self.long_comments.partition_point(|comment| comment.start < recent);
        for &comment in
            self.long_comments[first_recent..].iter().take_while(|comment| comment.end <= horizon)
        {
            let after = text[comment.end as usize..].trim_start_matches([' ', '\t']);
            let is_followed_by_words = !after.starts_with('\n') && !after.is_empty();
            let is_one_missing = self.open_comment.is_some() && !is_at_end;
            if text[comment.range()].starts_with('#') && (is_one_missing || is_followed_by_words) {
                return Some(flaws::runaway_comment(text, comment));
            }
        }
        let comment = self.open_comment.filter(|_| is_at_end)?;
        Some(flaws::open_comment(self.language, text, comment))
    }

    /// Reports what is wrong with single tokens, up to the offset `end`. It leaves out the flaws
    /// in `explained`, which is in the order of the text.
    pub fn report(&self, end: u32, explained: &[Range<u32>], errors: &mut Diagnostics) {
        let text = self.source.text();
        let mut bad_names = self.bad_names();
        for &(span, flaw) in self.flaws.iter().take_while(|(span, _)| span.start < end) {
            let next = explained.partition_point(|range| range.end <= span.start);
            if explained.get(next).is_some_and(|range| range.contains(&span.start)) {
                continue;
            }
            let written = &text[span.range()];
            let mut said = flaw.explain(self.language, text, span);
            if flaw == Flaw::BadName {
                // One message does for all the uses of a name.
                let Some(uses) = bad_names.remove(written) else { continue };
                said.fixes.extend(self.renaming(written, &uses));
            } else if let Flaw::Comment(delimiters) = flaw
                && let Some(comment) = flaws::as_own_comment(self.language, written, delimiters)
            {
                // Where the text could be read as code too, the flaw is `Slashes`.
                said.fixes.push(Fix::unrivalled([Edit::replace(span, comment)]));
            }
            errors.push(said);
        }
        if let Some(comment) = self.open_comment.filter(|comment| comment.start < end) {
            errors.push(flaws::open_comment(self.language, text, comment));
        }
    }

    /// Each with the places where it stands.
    fn bad_names(&self) -> FxHashMap<&str, Vec<Span>> {
        let mut names: FxHashMap<&str, Vec<Span>> = FxHashMap::default();
        for &(span, flaw) in &self.flaws {
            if flaw == Flaw::BadName {
                names.entry(&self.source.text()[span.range()]).or_default().push(span);
            }
        }
        names
    }

    /// It is only possible, since another name may have the new spelling already.
    fn renaming(&self, name: &str, uses: &[Span]) -> Option<Fix> {
        let mended = flaws::mended_name(self.lexer, name)?;
        let edits: Vec<Edit> = uses.iter().map(|&span| Edit::replace(span, &mended)).collect();
        Some(Fix::possible(edits))
    }
}

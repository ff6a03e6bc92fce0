//! Splits a faulty file into tokens. Where the text is not made of tokens, it notes a flaw and
//! puts in what was probably meant, so that the parse can go on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flaws::{self, Flaw};
use super::site::Site;
use crate::diagnostics::{Certainty, Code, Diagnostic, Diagnostics, Edit, Fix};
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Lexer, Terminal, Token};
use crate::syntax::{NAME_LENGTH, literal, messages};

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
    open_comment: Option<Span>,
}

/// What the parser has made of the flaws at which it met an error, by their places.
#[derive(Default)]
pub struct Verdicts(FxHashMap<u32, Diagnostic>);

impl Verdicts {
    pub fn note(&mut self, flaw: Span, site: &Site, mut diagnostic: Diagnostic) {
        // Advice that changes some other token says nothing about the flaw.
        let is_about_flaw =
            |fix: &Fix| fix.span().start <= flaw.start && flaw.end <= fix.span().end;
        if flaw != site.span(0) || !diagnostic.fixes.iter().any(is_about_flaw) {
            diagnostic.fixes.clear();
        }
        self.0.entry(flaw.start).or_insert(diagnostic);
    }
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

    /// The flaw of which this error is only an echo: it is in the rejected token or the one before.
    pub fn flaw_to_blame(&self, site: &Site, error: &Diagnostic) -> Option<Span> {
        let is_flaw = |span: &Span| self.flaws.binary_search_by_key(span, |&(at, _)| at).is_ok();
        // A hint that is sure of its repair has found a second mistake, as in `!(a = b)`.
        let is_sure = error.fixes.iter().any(|fix| fix.certainty == Certainty::Certain);
        let candidates =
            if is_sure { vec![site.span(0)] } else { vec![site.span(0), site.span(-1)] };
        candidates.into_iter().find(is_flaw)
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
        if is_at_end { Some(flaws::open_comment(text, self.open_comment?)) } else { None }
    }

    /// Reports what is wrong with single tokens, up to the offset `end`.
    pub fn report(&self, end: u32, verdicts: &Verdicts, errors: &mut Diagnostics) {
        let text = self.source.text();
        let mut bad_names = self.bad_names();
        for &(span, flaw) in self.flaws.iter().take_while(|(span, _)| span.start < end) {
            let mut said = flaw.explain(self.language, text, span);
            if flaw == Flaw::BadName {
                // One message does for all the uses of a name.
                let Some(uses) = bad_names.remove(&text[span.range()]) else { continue };
                said.fixes.extend(renaming(&text[span.range()], &uses));
            }
            if let Some(verdict) = verdicts.0.get(&span.start) {
                said = with_verdict(said, verdict);
            }
            errors.push(said);
        }
        if let Some(comment) = self.open_comment.filter(|comment| comment.start < end) {
            errors.push(flaws::open_comment(text, comment));
        }
        self.report_limits(end, errors);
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

    /// Names that are too long, and constants that are too large.
    fn report_limits(&self, end: u32, errors: &mut Diagnostics) {
        let is_too_long =
            |name: &str| self.language == Language::Cimple && name.chars().count() > NAME_LENGTH;
        let mut long_names = FxHashSet::default();
        for token in self.tokens.iter().take_while(|token| token.span.start < end) {
            let written = &self.source.text()[token.span.range()];
            match self.lexer.kind(token.terminal) {
                Kind::Name if is_too_long(written) && long_names.insert(written) => {
                    errors.push(messages::name_too_long(written, token.span));
                }
                Kind::Integer if written.bytes().all(|byte| byte.is_ascii_digit()) => {
                    // Whether a sign belongs to it is not known here, so take the roomier side.
                    let mut said = Diagnostics::default();
                    literal::value(self.language, true, written, token.span, &mut said);
                    if said.has_errors() {
                        errors.append(said);
                    }
                }
                _ => {}
            }
        }
    }
}

/// It is only possible, since another name may have the new spelling already.
fn renaming(name: &str, uses: &[Span]) -> Option<Fix> {
    let mended = flaws::mended_name(name)?;
    let edits: Vec<Edit> = uses.iter().map(|&span| Edit::replace(span, &mended)).collect();
    Some(Fix::possible(edits))
}

/// The parser has rejected what the flaw was read as, so the flaw's own fix is of no use.
fn with_verdict(mut said: Diagnostic, verdict: &Diagnostic) -> Diagnostic {
    said.fixes.clone_from(&verdict.fixes);
    if verdict.fixes.is_empty() {
        return said;
    }
    if said.code == Code::StrayCharacter && verdict.code == Code::UnexpectedToken {
        let is_deletion = verdict.fixes[0].edits.iter().all(|edit| edit.text.trim().is_empty());
        if !is_deletion {
            said.help.clone_from(&verdict.help);
        }
        return said;
    }
    if verdict.code == Code::UnexpectedToken {
        Diagnostic { help: verdict.help.clone(), ..said }
    } else {
        verdict.clone()
    }
}

//! Recognises a file that is in another language, or is no plain program, for which one message says more than many.

use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, Fix};
use crate::header::Phrase;
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::{recovery, try_parse};

/// How a line starts in a program of another language, and in none of ours.
const TELLTALE_LINES: &[(&str, &[&str])] = &[
    ("C", &["#include", "int main(", "void main("]),
    ("Java", &["public class ", "public static "]),
    ("Python", &["def ", "import ", "if __name__"]),
];

/// Keywords of the course's languages of other years.
const KEYWORDS_OF_OTHER_YEARS: &[&str] =
    &["enddeclare", "endprogram", "endfunction", "endprocedure", "endif", "endwhile"];

/// What to say in place of the syntax errors, if anything.
pub fn check(source: &Source, language: Language, errors: &Diagnostics) -> Option<Diagnostic> {
    let first = errors.first_error()?;
    if Grammar::of(language).why_no_tree.is_some() {
        return None;
    }
    if let Some(said) = line_numbers(source) {
        return Some(said);
    }
    // Some of our languages have `enddeclare` too, so that word alone does not rule them out.
    let another_year = language_of_another_year(source, language, |word| word != "enddeclare");
    let count = errors.error_count();
    let mut nearest = None;
    // An edited grammar of Cimple is still Cimple.
    for other in Language::all().filter(|other| other.header().name != language.header().name) {
        let has_its_keyword = has_keyword_of_only(source, other, language);
        // The languages are so alike that a few mistakes may turn one into another.
        if !has_its_keyword && count < 3 {
            continue;
        }
        if try_parse(source, other.into(), &mut Diagnostics::default()).is_ok() {
            nearest = Some(other);
            break;
        }
        if has_its_keyword
            && count > 2
            && another_year.is_none()
            && 2 * recovery::diagnose(source, other).error_count() < count
        {
            nearest.get_or_insert(other);
        }
    }
    if let Some(other) = nearest {
        let name = other.to_string().to_lowercase();
        let help =
            format!("pass `--lang {name}`, or end the file's name in `.{}`", other.extension());
        let message = format!("this looks like {other}, not {language}");
        let said = Diagnostic::new(Code::WrongLanguage, first.place.span, message);
        return Some(said.label(format!("{language} does not allow this")).help(help));
    }
    if let Some(said) = unrelated_language(source, language) {
        return Some(said);
    }
    match another_year.or_else(|| language_of_another_year(source, language, |_| true)) {
        Some(said) if !errors.are_all_errors_fixable() && count > 1 => Some(said),
        _ => None,
    }
}

/// A listing that was copied from a PDF may bring its line numbers along.
fn line_numbers(source: &Source) -> Option<Diagnostic> {
    let mut edits = Vec::new();
    let mut previous = None;
    for line in 1..=source.line_count() {
        let text = source.line(line);
        if text.trim().is_empty() {
            continue;
        }
        let rest = text.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
        let number: u32 = text[..text.len() - rest.len()].trim().parse().ok()?;
        if previous.replace(number) >= Some(number) {
            return None;
        }
        let rest = rest.strip_prefix(['.', ':']).unwrap_or(rest);
        let length = text.len() - rest.strip_prefix([' ', '\t']).unwrap_or(rest).len();
        let start = source.line_span(line).start;
        edits.push(Edit::replace(Span { start, end: start + length as u32 }, ""));
    }
    let [first, _, ..] = &edits[..] else { return None };
    let said =
        Diagnostic::new(Code::UnexpectedToken, first.span, "each line starts with a line number")
            .help("they were probably pasted with the program: remove them");
    Some(said.fix(Fix::possible(edits)))
}

/// Whether the source has a keyword of `other` that `language` does not have.
fn has_keyword_of_only(source: &Source, other: Language, language: Language) -> bool {
    let lexer = Grammar::of(other).lexer;
    let shared: Vec<&str> = Grammar::of(language).lexer.keywords().collect();
    let mut keywords =
        lexer.tokens(source.text()).filter_map(|token| lexer.keyword(token.terminal));
    keywords.any(|keyword| !shared.contains(&keyword))
}

fn unrelated_language(source: &Source, language: Language) -> Option<Diagnostic> {
    let keyword = language.phrase(Phrase::Program)?.split(' ').next()?;
    let is_heading = |line: &str| line.trim_start().to_lowercase().starts_with(keyword);
    if source.text().lines().any(is_heading) {
        return None;
    }
    for line in 1..=source.line_count() {
        for (name, starts) in TELLTALE_LINES {
            if starts.iter().any(|start| source.line(line).starts_with(start)) {
                let message = format!("this looks like {name}, not {language}");
                let said = Diagnostic::new(Code::WrongLanguage, source.line_span(line), message);
                return Some(
                    said.help(format!("a {language} file starts with `{keyword}` and a name")),
                );
            }
        }
    }
    None
}

/// It looks only for the keywords that `counts` picks.
fn language_of_another_year(
    source: &Source,
    language: Language,
    counts: fn(&str) -> bool,
) -> Option<Diagnostic> {
    let lexer = Grammar::of(language).lexer;
    let text_of = |span: Span| &source.text()[span.range()];
    let word = lexer.tokens(source.text()).find(|token| {
        lexer.kind(token.terminal) == Kind::Name
            && KEYWORDS_OF_OTHER_YEARS.contains(&text_of(token.span))
            && counts(text_of(token.span))
    })?;
    let message = format!(
        "{language} has no `{}`: this looks like the language of another year of the course",
        text_of(word.span)
    );
    let help = format!(
        "check which language the file is for; `cimple grammar` lists the rules of {language}"
    );
    Some(Diagnostic::new(Code::WrongLanguage, word.span, message).help(help))
}

//! Recognises a file that is in another language, or is no plain program, for which one message says more than many.

use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, Fix};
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
    if let Some(said) = line_numbers(source) {
        return said.into();
    }
    let other = language.other();
    let count = errors.error_count();

    let fits_other = try_parse(source, other.into(), &mut Diagnostics::default()).is_ok();
    let has_keyword_of_other = has_keyword_of_only(source, other);
    if fits_other && count == 1 && !has_keyword_of_other {
        return first
            .clone()
            .more_help(&format!("if this is {other}, {}", how_to_choose(other)))
            .into();
    }
    let is_nearer_other =
        has_keyword_of_other && 2 * recovery::diagnose(source, other).error_count() < count;
    // Strange has `enddeclare` too, so that word alone does not rule it out.
    let another_year = language_of_another_year(source, language, |word| word != "enddeclare");
    if fits_other || is_nearer_other && another_year.is_none() {
        let message = format!("this looks like {other}, not {language}");
        return Diagnostic::new(Code::WrongLanguage, first.place.span, message)
            .label(format!("{language} does not allow this"))
            .help(how_to_choose(other))
            .into();
    }
    if let Some(said) = unrelated_language(source, language) {
        return said.into();
    }
    match another_year.or_else(|| language_of_another_year(source, language, |_| true)) {
        Some(said) if !errors.are_all_errors_fixable() && count > 1 => said.into(),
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

fn how_to_choose(language: Language) -> &'static str {
    match language {
        Language::Cimple => "pass `--lang cimple`, or end the file's name in `.ci`",
        Language::Strange => "pass `--lang strange`, or end the file's name in `.st`",
    }
}

fn has_keyword_of_only(source: &Source, language: Language) -> bool {
    let lexer = Grammar::of(language).lexer;
    let shared: Vec<&str> = Grammar::of(language.other()).lexer.keywords().collect();
    let mut keywords =
        lexer.tokens(source.text()).filter_map(|token| lexer.keyword(token.terminal));
    keywords.any(|keyword| !shared.contains(&keyword))
}

fn unrelated_language(source: &Source, language: Language) -> Option<Diagnostic> {
    let is_heading = |line: &str| line.trim_start().to_lowercase().starts_with("program");
    if source.text().lines().any(is_heading) {
        return None;
    }
    for line in 1..=source.line_count() {
        for (name, starts) in TELLTALE_LINES {
            if starts.iter().any(|start| source.line(line).starts_with(start)) {
                let message = format!("this looks like {name}, not {language}");
                let said = Diagnostic::new(Code::WrongLanguage, source.line_span(line), message);
                return Some(
                    said.help(format!("a {language} file starts with `program` and a name")),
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

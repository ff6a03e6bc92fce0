//! The results of a whole class, as a spreadsheet and as a page. Neither gives marks.

use std::cmp::Reverse;

use super::finding::Phase;

/// What one comparison showed, in brief.
#[derive(Clone, Default)]
pub struct Summary {
    /// The language and the edition that the compiler reads.
    pub language: String,
    /// How many findings it has.
    pub findings: usize,
    /// Why the comparison is inconclusive, or why there was none.
    pub trouble: Option<String>,
    /// Each feature that was tried, with the phases in which it failed.
    pub features: Vec<(String, Vec<Phase>)>,
}

/// One student's compiler.
pub struct Submission {
    /// The name of its folder or file.
    pub name: String,
    /// The script that was run, if one was found.
    pub script: String,
    /// The path of its report, from the page, if it has one.
    pub report: Option<String>,
    /// What came of it.
    pub summary: Summary,
}

/// How many compilers failed a feature, and how many were tried on it.
struct FeatureTotal<'a> {
    name: &'a str,
    failed: usize,
    tried: usize,
}

/// What most of the class got wrong comes first.
fn totals(class: &[Submission]) -> Vec<FeatureTotal<'_>> {
    let mut totals: Vec<FeatureTotal> = Vec::new();
    for (name, failures) in class.iter().flat_map(|submission| &submission.summary.features) {
        let index = totals.iter().position(|total| total.name == name).unwrap_or(totals.len());
        if index == totals.len() {
            totals.push(FeatureTotal { name, failed: 0, tried: 0 });
        }
        totals[index].tried += 1;
        totals[index].failed += usize::from(!failures.is_empty());
    }
    totals.sort_by_key(|total| Reverse(total.failed));
    totals
}

impl Submission {
    /// `None` if the feature was not tried. It is empty if the feature passed.
    fn failures_in(&self, feature: &str) -> Option<String> {
        let (_, phases) = self.summary.features.iter().find(|(name, _)| name == feature)?;
        Some(phases.iter().map(Phase::to_string).collect::<Vec<_>>().join(" "))
    }

    fn columns(&self) -> [String; 5] {
        let Summary { language, findings, trouble, .. } = &self.summary;
        let findings = if trouble.is_some() { String::new() } else { findings.to_string() };
        let trouble = trouble.clone().unwrap_or_default();
        [self.name.clone(), self.script.clone(), language.clone(), findings, trouble]
    }
}

const HEADINGS: [&str; 5] = ["Submission", "Script", "Language", "Findings", "Trouble"];

/// A row for each submission. The byte-order mark makes Excel read it as UTF-8.
pub fn class_csv(class: &[Submission]) -> String {
    let totals = totals(class);
    let features = totals.iter().map(|total| total.name);
    let mut text = "\u{FEFF}".to_owned() + &csv_row(HEADINGS.into_iter().chain(features));
    for submission in class {
        let mut cells = submission.columns().to_vec();
        for total in &totals {
            cells.push(match submission.failures_in(total.name) {
                None => "untried".to_owned(),
                Some(phases) if phases.is_empty() => "passed".to_owned(),
                Some(phases) => format!("failed: {phases}"),
            });
        }
        text += &csv_row(cells.iter().map(String::as_str));
    }
    text
}

fn csv_row<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    let quoted = |cell: &str| {
        // A spreadsheet would take such a cell for a formula, even in quotes.
        let guard = if cell.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
        format!("\"{guard}{}\"", cell.replace(char::is_control, " ").replace('"', "\"\""))
    };
    cells.map(quoted).collect::<Vec<_>>().join(",") + "\r\n"
}

/// One file, with no script and nothing to load.
pub fn class_page(class: &[Submission]) -> String {
    let mut submissions = String::new();
    let mut names = String::new();
    for submission in class {
        let [name, others @ ..] = submission.columns().map(|cell| escaped(&cell));
        let link = match &submission.report {
            Some(path) => format!("<a href=\"{}\">{name}</a>", as_url(path)),
            None => name,
        };
        submissions += &format!("<tr><th scope=row>{link}<td>{}\n", others.join("<td>"));
        if !submission.summary.features.is_empty() {
            names += &format!("<th scope=col><span>{link}</span>");
        }
    }
    let mut grid = format!("<thead><tr><th>Feature<th>Failed{names}\n<tbody>\n");
    for FeatureTotal { name, failed, tried } in totals(class) {
        grid += &format!("<tr><th scope=row>{}<td>{failed} of {tried}", escaped(name));
        for submission in class.iter().filter(|one| !one.summary.features.is_empty()) {
            grid += &match submission.failures_in(name) {
                None => "<td class=untried>·".to_owned(),
                Some(phases) if phases.is_empty() => "<td class=passed>✓".to_owned(),
                Some(phases) => format!("<td class=failed>{phases}"),
            };
        }
        grid += "\n";
    }
    let headings = HEADINGS.join("<th>");
    format!(
        "{}<h2>Submissions</h2>\n<table><thead><tr><th>{headings}\n<tbody>\n{submissions}</table>\n\
        <h2>Features, the most often failed first</h2>\n\
        <p>A red cell names the phases that failed. ✓ passed, and · was not tried.</p>\n\
        <table class=grid>{grid}</table>\n",
        include_str!("class.html")
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn as_url(path: &str) -> String {
    let encoded = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(encoded).collect()
}

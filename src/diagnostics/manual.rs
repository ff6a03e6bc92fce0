//! The manual's page on diagnostics, which has a section for each code.

const MANUAL: &str = include_str!("../../docs/diagnostics.md");

/// Each code's name, and its section in Markdown. A section starts with that name.
pub fn sections() -> impl Iterator<Item = (&'static str, &'static str)> {
    MANUAL.split("\n### ").skip(1).map(|section| {
        let name = section.lines().next().unwrap_or("");
        (name, section.split("\n## ").next().unwrap_or(section))
    })
}

//! The build script. It runs LALRPOP on each grammar, and writes what comes of that as Rust.

mod entry_point;
#[path = "../cli/lalrpop_main.rs"]
mod lalrpop_main;
#[path = "../cli/lalrpop_process.rs"]
mod lalrpop_process;
mod languages;
mod tables;

use std::path::{Path, PathBuf};
use std::{env, fs};

use languages::GrammarFile;

use crate::header::Header;
use crate::lalrpop_output::generated_code::GeneratedCode;
use crate::lalrpop_output::{LalrpopRun, Result, complaints, read_tables};

pub fn main() {
    if lalrpop_process::is_second_copy() {
        lalrpop_main::main();
    }
    println!("cargo::rerun-if-changed=grammar");
    if let Err(error) = generate_all() {
        // Cargo shows these lines as the errors of the build, and none of our other output.
        for line in error.to_string().lines() {
            println!("cargo::error={line}");
        }
    }
}

fn generate_all() -> Result<()> {
    let mut texts = Vec::new();
    for entry in fs::read_dir("grammar")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        // Editors keep hidden copies of the files that they have open.
        if name.ends_with(".lalrpop") && !name.starts_with('.') {
            let path = format!("grammar/{name}");
            let text = read_grammar(&path)?;
            texts.push((path, text));
        }
    }
    let mut files = Vec::new();
    for (path, text) in &texts {
        let header = Header::read(text).and_then(Header::complete);
        let header = header.map_err(|error| format!("{path}:{}: {}", error.line, error.message))?;
        files.push(GrammarFile { path, header });
    }
    languages::sort_and_check(&mut files)?;

    let folder = PathBuf::from(env::var("OUT_DIR")?);
    for file in &files {
        generate(file, &folder)?;
    }
    fs::write(folder.join("languages.rs"), languages::write_enums(&files)?)?;
    fs::write(folder.join("grammars.rs"), languages::write_grammars(&files))?;
    Ok(())
}

fn generate(file: &GrammarFile, folder: &Path) -> Result<()> {
    let variant = file.variant();
    let (code, report) = run_lalrpop(file, &folder.join(&variant))?;
    let in_grammar = |error| format!("{}: {error}", file.path);
    let code = GeneratedCode::read(&code).map_err(in_grammar)?;
    code.check_that_it_builds_a_tree().map_err(in_grammar)?;
    let read = read_tables(&code, &report, &file.header).map_err(in_grammar)?;

    let mut tables = tables::write(read.automaton);
    for (number, warning) in read.missing_names.iter().enumerate() {
        // `cargo run -q` hides the warnings of a build script, but not those of rustc.
        let note =
            format!("{}: {warning}. Bring it back, or rename it in src/syntax/known.rs", file.path);
        tables += &format!(
            "#[deprecated(note = {note:?})] const MISSING_{number}: () = ();\nconst _: () = MISSING_{number};\n"
        );
    }
    fs::write(folder.join(format!("{variant}_tables.rs")), tables)?;
    fs::write(folder.join(format!("{variant}_actions.rs")), entry_point::add_to(&code))?;
    Ok(())
}

/// Returns its code and its report. If the grammar is as it was in the last build, so are they.
fn run_lalrpop(file: &GrammarFile, folder: &Path) -> Result<(String, String)> {
    let text = file.header.grammar;
    let accepted = folder.join("accepted");
    let run = if fs::read_to_string(&accepted).is_ok_and(|earlier| earlier == text) {
        lalrpop_process::accepted_in(folder)?
    } else {
        fs::create_dir_all(folder)?;
        fs::write(&accepted, "")?;
        lalrpop_process::run(text, folder)?
    };
    match run {
        LalrpopRun::Accepted { code, report } => {
            fs::write(&accepted, text)?;
            Ok((code, report))
        }
        LalrpopRun::Refused { said, report } => {
            let complaint = complaints::explain(text, &said, &report);
            let line = text[..complaint.place.start].matches('\n').count() + 1;
            let mut lines = vec![format!("{}:{line}: {}", file.path, complaint.message)];
            lines.extend(complaint.choices);
            lines.push(complaint.details);
            Err(lines.join("\n").into())
        }
        LalrpopRun::GaveUp => Err(format!("{}: LALRPOP was stopped", file.path).into()),
    }
}

/// Without the byte order mark that some editors add, which LALRPOP cannot read.
fn read_grammar(grammar: &str) -> Result<String> {
    let bytes = fs::read(Path::new(grammar)).map_err(|error| format!("{grammar}: {error}"))?;
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text.trim_start_matches('\u{FEFF}').to_owned()),
        Err(_) => Err(format!("{grammar} is not in UTF-8: save it again in that encoding").into()),
    }
}

//! The build script. It runs LALRPOP, and reads the code and the report that LALRPOP writes.
//! Each thing that it assumes of them is checked, and has a message of its own.

mod complaints;
mod generated_code;
#[allow(dead_code)]
#[path = "../header.rs"]
mod header;
#[allow(dead_code)]
#[path = "../syntax/known.rs"]
mod known;
mod lalrpop_run;
mod languages;
mod lexer_table;
mod names;
mod parser_table;
mod report;

use std::path::{Path, PathBuf};
use std::{env, fs};

use generated_code::GeneratedCode;
use header::Header;
use languages::GrammarFile;
use report::LalrpopReport;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn main() {
    if let Some(grammar) = env::args().nth(1) {
        lalrpop_run::run_as_child(&grammar);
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
        let header = Header::read(text).map_err(|error| format!("{path}:{error}"))?;
        files.push(GrammarFile { path, text, header });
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
    let output = lalrpop_run::run(file.path, file.text, folder)?;
    let in_grammar = |error| format!("{}: {error}", file.path);
    let code = GeneratedCode::read(&output.code).map_err(in_grammar)?;
    let report = LalrpopReport::read(&output.report, &code).map_err(in_grammar)?;
    let kinds = names::kinds(&code, &report, &file.header).map_err(in_grammar)?;

    let mut tables = lexer_table::write(&code, &kinds)? + &parser_table::write(&code, &report)?;
    for (number, warning) in names::missing(&code, &report, &file.header).iter().enumerate() {
        // `cargo run -q` hides the warnings of a build script, but not those of rustc.
        let note = format!("{}: {warning}", file.path);
        tables += &format!(
            "#[deprecated(note = {note:?})] const MISSING_{number}: () = ();\nconst _: () = MISSING_{number};\n"
        );
    }
    let variant = file.variant();
    fs::write(folder.join(format!("{variant}_tables.rs")), tables)?;
    fs::write(folder.join(format!("{variant}_actions.rs")), code.with_entry_point())?;
    Ok(())
}

/// Without the byte order mark that some editors add, which LALRPOP cannot read.
fn read_grammar(grammar: &str) -> Result<String> {
    let bytes = fs::read(Path::new(grammar)).map_err(|error| format!("{grammar}: {error}"))?;
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text.trim_start_matches('\u{FEFF}').to_owned()),
        Err(_) => Err(format!("{grammar} is not in UTF-8: save it again in that encoding").into()),
    }
}

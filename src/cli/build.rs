//! `build` and `show`: the commands that write a stage's output.

use std::path::{Path, PathBuf};

use cimple::unstable::analyse;
use cimple::{Diagnostics, Output, Source, SyntaxView};

use super::args::{Build, Common, Emit, Show, Stage};
use super::files::{self, Draft};
use super::{CliResult, Failure};

pub fn build(common: &Common, args: Build) -> CliResult {
    let file = &args.input.file;
    common.require_tree()?;
    let outputs = destinations(&args)?;
    for (_, path) in &outputs {
        common.spare_the_grammar(path)?;
    }
    let source = files::read(file)?;
    if let [(Emit::Asm, path)] = &outputs[..]
        && !args.input.optimize
    {
        return build_only_assembly(common, &args, &source, path);
    }
    let program = common.compile(&source, &args.input)?;
    // No file is replaced until all of them are written.
    let mut drafts = Vec::new();
    for (kind, path) in outputs {
        let output = match kind {
            Emit::Asm => Output::Assembly(args.target.into()),
            Emit::Int => Output::Quads,
            Emit::Sym => Output::Symbols,
            Emit::C => Output::C,
        };
        let (draft, warnings) = Draft::write(&path, file, |out| program.write(output, out))?;
        common.report(&source, &warnings)?;
        drafts.push(draft);
    }
    for draft in drafts {
        draft.publish()?;
    }
    Ok(())
}

/// This needs the quads only once, so they are never all in memory.
fn build_only_assembly(common: &Common, args: &Build, source: &Source, path: &Path) -> CliResult {
    let file = &args.input.file;
    let (tree, diagnostics) = analyse(source, common.dialect(file)?);
    common.report(source, &diagnostics)?;
    let tree = tree.ok_or(Failure::Rejected)?;
    let (draft, warnings) =
        Draft::write(path, file, |out| tree.write_assembly(args.target.into(), out))?;
    common.report(source, &warnings)?;
    draft.publish()
}

/// What to write. With no `--emit`, the extension of the name after `-o` chooses.
fn kinds(args: &Build) -> Vec<Emit> {
    let mut kinds = args.emit.clone();
    if kinds.is_empty() {
        let asked = args.output.as_deref().and_then(Path::extension);
        let fits = |kind: &Emit| !args.gen_c && asked == Some(extension(*kind).as_ref());
        kinds.push([Emit::Int, Emit::Sym, Emit::C].into_iter().find(fits).unwrap_or(Emit::Asm));
    }
    if args.gen_c {
        kinds.push(Emit::C);
    }
    kinds.sort();
    kinds.dedup();
    kinds
}

fn destinations(args: &Build) -> CliResult<Vec<(Emit, PathBuf)>> {
    let kinds = kinds(args);
    let beside = |path: &Path, kind: Emit| (kind, path.with_extension(extension(kind)));
    let mut named = args.output.as_ref();
    if named.is_none() && files::is_standard(&args.input.file) {
        named = Some(&args.input.file);
    }
    match (named, &kinds[..]) {
        (None, _) => Ok(kinds.into_iter().map(|kind| beside(&args.input.file, kind)).collect()),
        (Some(path), &[kind]) => Ok(vec![(kind, path.clone())]),
        // The C file goes beside the one that is named.
        (Some(path), &[kind, Emit::C])
            if args.gen_c && !files::is_standard(path) && *path != path.with_extension("c") =>
        {
            Ok(vec![(kind, path.clone()), beside(path, Emit::C)])
        }
        _ if args.output.is_some() => Err(Failure::Trouble(
            "`-o` names one file, but several outputs are asked for".to_owned(),
        )),
        _ => Err(Failure::Trouble(
            "standard input has no name to give to several outputs; ask for one".to_owned(),
        )),
    }
}

fn extension(kind: Emit) -> &'static str {
    match kind {
        Emit::Asm => "asm",
        Emit::Int => "int",
        Emit::Sym => "sym",
        Emit::C => "c",
    }
}

pub fn show(common: &Common, args: Show) -> CliResult {
    let file = &args.input.file;
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    common.spare_the_grammar(path)?;
    let source = files::read(file)?;
    let view = |view: SyntaxView| {
        let dialect = common.dialect(file)?;
        Draft::write(path, file, |out| cimple::write_syntax(&source, dialect, view, out))
    };
    let output = |output: Output| -> CliResult<(Draft, Diagnostics)> {
        let program = common.compile(&source, &args.input)?;
        Draft::write(path, file, |out| program.write(output, out))
    };
    let (draft, diagnostics) = match args.stage {
        Stage::Tokens => view(SyntaxView::Tokens),
        Stage::Parse => view(SyntaxView::Parse),
        Stage::Ast => common.require_tree().and_then(|()| view(SyntaxView::Tree)),
        Stage::Sym => output(Output::Symbols),
        Stage::Int => output(Output::Quads),
        Stage::Cfg => output(graph_format(path)?),
        Stage::C => output(Output::C),
        Stage::Asm => output(Output::Assembly(args.target.into())),
    }?;
    // Tokens and a trace that end in an error are still whole, but there is no tree.
    if !diagnostics.has_errors() || !matches!(args.stage, Stage::Ast) {
        draft.publish()?;
    }
    common.report(&source, &diagnostics)
}

fn graph_format(path: &Path) -> CliResult<Output> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Ok(Output::Svg),
        Some("png" | "pdf" | "jpg" | "jpeg") => Err(Failure::Trouble(
            "a picture is written as SVG only: end its name in `.svg`".to_owned(),
        )),
        _ => Ok(Output::Dot),
    }
}

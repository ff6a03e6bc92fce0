//! `build` and `show`: the commands that write a stage's output.

use std::path::{Path, PathBuf};

use cimple::{Diagnostics, Output, SyntaxView};

use super::args::{Build, Common, Emit, Show, Stage};
use super::files::{self, Draft};
use super::{Failure, Outcome};

pub fn build(common: &Common, args: Build) -> Outcome {
    let (file, outputs) = (&args.input.file, destinations(&args)?);
    let source = files::read(file)?;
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
    drafts.into_iter().try_for_each(Draft::publish)
}

fn destinations(args: &Build) -> Outcome<Vec<(Emit, PathBuf)>> {
    let fits_name = |&kind: &Emit| {
        !args.gen_c
            && args
                .output
                .as_ref()
                .is_some_and(|path| path.extension() == Some(extension(kind).as_ref()))
    };
    let mut kinds = match args.emit[..] {
        [] => {
            vec![[Emit::Int, Emit::Sym, Emit::C].into_iter().find(fits_name).unwrap_or(Emit::Asm)]
        }
        _ => args.emit.clone(),
    };
    kinds.extend(args.gen_c.then_some(Emit::C));
    kinds.sort();
    kinds.dedup();
    let beside = |path: &Path, kind: Emit| (kind, path.with_extension(extension(kind)));
    let named =
        args.output.as_ref().or(Some(&args.input.file).filter(|file| files::is_standard(file)));
    match (named, &kinds[..]) {
        (None, _) => Ok(kinds.into_iter().map(|kind| beside(&args.input.file, kind)).collect()),
        (Some(path), &[kind]) => Ok(vec![(kind, path.clone())]),
        // The C file goes beside the one that is named.
        (Some(path), &[kind, Emit::C])
            if args.gen_c && !files::is_standard(path) && *path != beside(path, Emit::C).1 =>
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

pub fn show(common: &Common, args: Show) -> Outcome {
    let (file, path) = (&args.input.file, args.output.as_deref().unwrap_or(Path::new("-")));
    let source = files::read(file)?;
    let view = |view: SyntaxView| {
        let dialect = common.dialect(file)?;
        Draft::write(path, file, |out| cimple::write_syntax(&source, dialect, view, out))
    };
    let output = |output: Output| -> Outcome<(Draft, Diagnostics)> {
        let program = common.compile(&source, &args.input)?;
        Draft::write(path, file, |out| program.write(output, out))
    };
    let (draft, diagnostics) = match args.stage {
        Stage::Tokens => view(SyntaxView::Tokens),
        Stage::Parse => view(SyntaxView::Parse),
        Stage::Ast => view(SyntaxView::Tree),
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

fn graph_format(path: &Path) -> Outcome<Output> {
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Ok(Output::Svg),
        Some("png" | "pdf" | "jpg" | "jpeg") => Err(Failure::Trouble(
            "a picture is written as SVG only: end its name in `.svg`".to_owned(),
        )),
        _ => Ok(Output::Dot),
    }
}

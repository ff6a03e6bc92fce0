//! That each pass is tested, and is worth having.

use std::collections::BTreeSet;
use std::path::Path;

use super::*;
use crate::classroom::generator::generate;
use crate::{Console, Edition, Source, Target, codegen};

fn quads_of(source: &Source) -> Quads<'_> {
    crate::compile(source, Edition::Cimple2022.into()).0.unwrap().quads
}

/// Generated programs test a pass only if it changes them.
#[test]
fn every_pass_changes_some_generated_programs() {
    let mut changed = vec![0; PASSES.len()];
    for seed in 0..200 {
        let source = Source::new("", generate(Edition::Cimple2022, seed).text);
        let quads = quads_of(&source);
        let mut unit = Unit { functions: flow::functions(&quads), table: quads.table };
        let mut mod_ref = ModRef::default();
        for (pass, count) in PASSES.iter().zip(&mut changed) {
            let before = unit.functions.clone();
            unit.run(pass, &mut mod_ref);
            if unit.functions != before {
                *count += 1;
            }
        }
    }
    for (pass, count) in PASSES.iter().zip(changed) {
        assert!(count >= 5, "`{}` changes {count} programs", pass.name());
    }
}

fn mips_without(source: &Source, left_out: &str) -> Vec<u8> {
    let passes = PASSES.iter().filter(|pass| pass.name() != left_out);
    let mut text = Vec::new();
    codegen::write(&run_passes(quads_of(source), passes), Target::Mips, true, &mut text).unwrap();
    text
}

fn instructions_executed(assembly: &[u8], benchmark: &Source) -> f64 {
    let stated = |label: &str| {
        let numbers = benchmark.text().split(label).nth(1).unwrap().split('.').next().unwrap();
        numbers.split_whitespace().map(|number| format!("{number}\n")).collect::<String>()
    };
    let assembly = Source::decode("", assembly).unwrap();
    let executable = crate::assemble(&assembly, Some(Target::Mips)).0.unwrap();
    let (input, mut printed, mut errors) = (stated("Input:"), Vec::new(), Vec::new());
    let outcome =
        executable.run_on(&mut Console::new(&mut input.as_bytes(), &mut printed, &mut errors));
    assert_eq!(String::from_utf8(printed).unwrap(), stated("Output:"));
    outcome.unwrap().steps as f64
}

/// With `--nocapture` it prints the table of `docs/performance.md`.
#[test]
fn every_pass_pays_on_some_benchmark() {
    let mut benchmarks = Vec::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches");
    let entries = |name: &str| std::fs::read_dir(folder.join(name)).unwrap();
    for entry in entries("programs").chain(entries("unseen")) {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy();
        let source = Source::decode(&name, std::fs::read(&path).unwrap()).unwrap();
        let assembly = mips_without(&source, "");
        let executed = instructions_executed(&assembly, &source);
        benchmarks.push((source, assembly, executed));
    }

    // The other passes cannot do without `explicit`.
    let passes: BTreeSet<&str> = PASSES[1..].iter().map(Pass::name).collect();
    for pass in passes {
        let mut ratios = Vec::new();
        for (source, usual, executed) in &benchmarks {
            let assembly = mips_without(source, pass);
            let mut ratio = 1.0;
            if assembly != *usual {
                ratio = instructions_executed(&assembly, source) / executed;
            }
            ratios.push((ratio, source.name()));
        }
        let mean = ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        let helped = ratios.iter().filter(|(ratio, _)| *ratio >= 1.01).count();
        let (most, name) = ratios.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("| `{pass}` | {:.3} | {helped} | {most:.2}, {name} |", mean.exp());
        assert!(most >= 1.03, "`{pass}` saves less than 3% everywhere");
    }
}

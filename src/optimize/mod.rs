//! `-O`: passes from quads to better quads. None changes what a program prints, reads or stops on.

mod base_cases;
mod check;
mod dead_code;
mod dead_parameters;
mod duplicate;
mod explicit;
mod fixed_parameters;
mod flatten;
mod fuse;
mod hoist;
mod inline;
mod joins;
mod jumps;
mod memory;
mod ranges;
mod references;
mod results;
mod sink;
mod statics;
mod tail_calls;
mod unroll;
mod values;

use crate::flow::mod_ref::ModRef;
use crate::flow::{self, Action, Function};
use crate::quads::Quads;
use crate::scopes::{SymbolTable, VariableId};

/// The whole program, while it is being optimized.
pub struct Unit {
    table: SymbolTable,
    /// In the order of the quads, so a callee comes before its callers unless it encloses them.
    functions: Vec<Function>,
}

/// A pass over one function, and one over the whole program.
type LocalPass = fn(&mut Function, &mut SymbolTable, &ModRef);
type GlobalPass = fn(&mut Unit);

enum Pass {
    Local(&'static str, LocalPass),
    Global(&'static str, GlobalPass),
}

impl Pass {
    fn name(&self) -> &'static str {
        match *self {
            Self::Local(name, _) | Self::Global(name, _) => name,
        }
    }
}

const FUSE: Pass = Pass::Local("fuse", fuse::run);
const JUMPS: Pass = Pass::Local("jumps", jumps::run);
const VALUES: Pass = Pass::Local("values", values::run);
const DEAD_CODE: Pass = Pass::Local("dead code", dead_code::run);

const PASSES: &[Pass] = &[
    Pass::Global("explicit", explicit::run),
    FUSE,
    JUMPS,
    DEAD_CODE,
    Pass::Global("inline", inline::run),
    JUMPS,
    FUSE,
    Pass::Local("tail calls", tail_calls::run),
    Pass::Global("inline", inline::run),
    Pass::Global("references", references::run),
    Pass::Global("fixed parameters", fixed_parameters::run),
    Pass::Global("statics", statics::run),
    Pass::Global("unroll", unroll::run),
    Pass::Global("base cases", base_cases::run),
    Pass::Global("results", results::run),
    Pass::Global("memory", memory::run),
    JUMPS,
    VALUES,
    DEAD_CODE,
    Pass::Global("dead parameters", dead_parameters::run),
    JUMPS,
    Pass::Local("hoist", hoist::run),
    Pass::Local("duplicate", duplicate::run),
    VALUES,
    DEAD_CODE,
    Pass::Local("sink", sink::run),
    FUSE,
    JUMPS,
];

pub fn optimize(mut quads: Quads) -> Quads {
    let functions = flow::functions(&quads);
    let mut unit = Unit { table: std::mem::take(&mut quads.table), functions };
    quads.clear();
    let mut mod_ref = ModRef::default();
    for pass in PASSES {
        unit.run(pass, &mut mod_ref);
    }
    flatten::run(unit, &mut quads);
    quads
}

impl Unit {
    fn run(&mut self, pass: &Pass, mod_ref: &mut ModRef) {
        match *pass {
            Pass::Local(_, run) => {
                for function in &mut self.functions {
                    run(function, &mut self.table, mod_ref);
                }
            }
            Pass::Global(_, run) => {
                run(self);
                *mod_ref = self.mod_ref();
            }
        }
        if cfg!(debug_assertions)
            && let Err(fault) = check::run(self, mod_ref)
        {
            panic!("after the pass `{}`: {fault}", pass.name());
        }
    }

    fn mod_ref(&self) -> ModRef {
        ModRef::new(&self.table, &self.functions)
    }

    /// Makes locals of some parameters, and removes their arguments from every call.
    fn drop_parameters(&mut self, is_dropped: impl Fn(VariableId) -> bool) {
        let SymbolTable { routines, variables, .. } = &mut self.table;
        let blocks = self.functions.iter_mut().flat_map(|function| function.blocks.values_mut());
        for step in blocks.flat_map(|block| &mut block.steps) {
            if let Action::Call(call) = &mut step.action {
                let mut parameters = routines[call.callee].parameters.iter();
                call.arguments.retain(|_| parameters.next().is_some_and(|&id| !is_dropped(id)));
            }
        }
        for routine in routines.values_mut() {
            let dropped = routine.parameters.extract_if(.., |id| is_dropped(*id));
            dropped.for_each(|id| variables[id].mode = None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classroom::generator::generate;
    use crate::{Edition, Source};

    /// Generated programs test a pass only if it changes them.
    #[test]
    fn every_pass_changes_some_generated_programs() {
        let mut changed = vec![0; PASSES.len()];
        for seed in 0..200 {
            let source = Source::new("", generate(Edition::Cimple2022, seed).text);
            let quads = crate::compile(&source, Edition::Cimple2022.into()).0.unwrap().quads;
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
}

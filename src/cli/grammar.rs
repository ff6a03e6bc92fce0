//! `cimple grammar`, and the loading of the file that `--grammar` names.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;
use std::{process, thread};

use cimple::unstable::{for_lalrpop, grammar_file, load, write_first_follow};
use cimple::{Diagnostics, Language};
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use super::args::{Common, GrammarArgs};
use super::{CliResult, Failure, files, lalrpop_main, lalrpop_process};

// What LALRPOP may use. The time is that of the CPU, so a busy machine changes nothing.
const MOST_MILLISECONDS: u64 = 10_000;
const MOST_BYTES: u64 = 1 << 30;

pub fn grammar(common: &Common, args: &GrammarArgs) -> CliResult {
    let language = common.language(Path::new("-"))?;
    let out = &mut io::stdout().lock();
    let written = if args.source {
        out.write_all(grammar_file(language).as_bytes())
    } else if args.first_follow {
        write_first_follow(language, out)
    } else if args.states {
        cimple::write_states(language, out)
    } else {
        cimple::write_productions(language, out)
    };
    written.map_err(files::stdout_failure)
}

pub fn load_file(common: &Common, path: &Path) -> CliResult<Language> {
    let source = files::read(path)?;
    let report = |said: &Diagnostics| common.report(&source, said).map_err(|_| Failure::BadGrammar);
    let text = match for_lalrpop(&source) {
        Ok(text) => text,
        Err(errors) => return report(&errors).and(Err(Failure::BadGrammar)),
    };
    let run = tempfile::tempdir().and_then(|folder| lalrpop_process::run(&text, folder.path()));
    let run = run.map_err(|error| {
        Failure::Trouble(format!("cannot run LALRPOP in a temporary folder: {error}"))
    })?;
    let (language, said) = load(&source, &run);
    report(&said)?;
    language.ok_or(Failure::BadGrammar)
}

/// For the process that runs LALRPOP. It stops itself at a limit, even if its parent has gone.
pub fn work_within_limits() {
    thread::spawn(|| {
        let own = Pid::from_u32(process::id());
        let details = ProcessRefreshKind::nothing().without_tasks().with_cpu().with_memory();
        let mut system = System::new();
        loop {
            thread::sleep(Duration::from_millis(100));
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), true, details);
            if let Some(used) = system.process(own)
                && (used.accumulated_cpu_time() > MOST_MILLISECONDS || used.memory() > MOST_BYTES)
            {
                process::exit(lalrpop_process::GAVE_UP);
            }
        }
    });
    lalrpop_main::main();
}

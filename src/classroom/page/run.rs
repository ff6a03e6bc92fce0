//! Runs a program from start to end: the one in the editor, or someone's assembly or quads.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::stages::HAS_ERRORS;
use super::{Job, source_of};
use crate::console::{Console, Outcome};
use crate::diagnostics::{Diagnostics, MessageFormat};
use crate::pipeline::compile;
use crate::simulator::assemble;
use crate::source::Source;

const MOST_OUTPUT: usize = 100_000;
pub const FLOOD: &str = "The program was stopped, since it has printed more than 100 KB.";

/// Some seconds' worth.
const MOST_STEPS: u64 = 2_000_000_000;

/// Output that fails when there is too much of it, which ends the run.
#[derive(Default)]
pub struct Printed(Vec<u8>);

impl Printed {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.0).into_owned()
    }
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MOST_OUTPUT {
            return Err(io::Error::other(FLOOD));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(job: &Job, request: &Value) -> Value {
    let input = request["input"].as_str().unwrap_or("");
    match request["what"].as_str() {
        Some("assembly") => {
            let text = source_of("your assembly", &request["code"]);
            let (executable, said) = assemble(&text, None);
            let Some(executable) = executable else { return refusal(&said, &text) };
            execute(input, &text, &said, "instructions", |console| executable.run_on(console))
        }
        Some("quads") => {
            let (Some(program), _) = compile(&job.source, job.dialect) else {
                return json!({ "problem": HAS_ERRORS });
            };
            let text = source_of("your quads", &request["code"]);
            let (listing, said) = program.read_listing(&text);
            let Some(listing) = listing else { return refusal(&said, &text) };
            execute(input, &text, &said, "quads", |console| listing.run_on(console))
        }
        _ => {
            let (Some(program), _) = job.compile() else { return json!({ "problem": HAS_ERRORS }) };
            execute(input, &job.source, &Diagnostics::default(), "quads", |console| {
                program.run_on(console)
            })
        }
    }
}

fn refusal(said: &Diagnostics, text: &Source) -> Value {
    let messages = said.render(text, MessageFormat::Human);
    json!({ "output": "", "messages": messages, "summary": "It has errors, so it was not run." })
}

/// `text` is what the messages point into.
fn execute(
    input: &str,
    text: &Source,
    warnings: &Diagnostics,
    unit: &str,
    run_on: impl FnOnce(&mut Console) -> io::Result<Outcome>,
) -> Value {
    let mut input = input.as_bytes();
    let mut output = Printed::default();
    let mut errors = Printed::default();
    let mut console = Console::new(&mut input, &mut output, &mut errors);
    console.max_steps = Some(MOST_STEPS);
    let outcome = run_on(&mut console);

    let mut messages = warnings.render(text, MessageFormat::Human) + &errors.text();
    let summary = match outcome {
        Err(_) => FLOOD.to_owned(),
        Ok(Outcome { steps, error: Some(error), .. }) => {
            messages += &error.render(text, MessageFormat::Human);
            format!("It stopped with an error after {steps} {unit}.")
        }
        Ok(Outcome { steps, status: 0, .. }) => format!("It ended after {steps} {unit}."),
        Ok(Outcome { steps, status, .. }) => {
            format!("It ended with status {status} after {steps} {unit}.")
        }
    };
    json!({ "output": output.text(), "messages": messages, "summary": summary })
}

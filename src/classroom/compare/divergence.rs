//! Finds where a run of a student's code parts from a run of ours.
//!
//! Both runs are recorded as events, such as a variable that gets a value. The lines that each
//! executed after their last common event are the ones to show.

use std::sync::Arc;

use super::recording::{Happening, Recording, RecordingEnd};
use super::specimen::listing_of;
use super::trace::key_of;
use crate::classroom::listing::{self, Effect, ListedPlace};
use crate::codegen::{self, Target};
use crate::quads::{Label, Quads};
use crate::simulator;
use crate::source::Source;

const MOST_LINES: usize = 16;

/// Enough for any program that is given to a student's compiler.
const OUR_STEP_LIMIT: u64 = 1_000_000;

/// The lines to show, each with its number.
#[derive(Clone)]
pub struct Divergence {
    /// The student's file.
    pub text: Arc<Source>,
    /// The lines that are likeliest to be wrong, the likeliest first.
    pub suspects: Vec<u32>,
    pub theirs: Vec<(u32, String)>,
    pub ours: Vec<String>,
    /// The line of the program that ours come from.
    pub source_line: Option<u32>,
}

impl Divergence {
    fn new(text: &Source, lines: impl IntoIterator<Item = u32>) -> Self {
        let with_text = |line: u32| (line, tidied(text.line(line)));
        let theirs =
            lines.into_iter().map(with_text).filter(|(_, text)| !text.is_empty()).collect();
        let text = Arc::new(Source::new(text.name(), text.text().to_owned()));
        Self { text, suspects: Vec::new(), theirs, ours: Vec::new(), source_line: None }
    }

    /// A line with an error, and the two before it.
    pub fn around(text: &Source, line: u32) -> Self {
        let line = line.clamp(1, text.line_count());
        Self { suspects: vec![line], ..Self::new(text, line.saturating_sub(2).max(1)..=line) }
    }

    pub fn whole(text: &Source) -> Self {
        Self::new(text, 1..=text.line_count().min(2 * MOST_LINES as u32))
    }
}

/// What can be compared of a quad. Labels and temporaries are numbered differently.
fn outline(quad: &str) -> Vec<&str> {
    let mut fields = key_of(quad, true);
    fields.retain(|field| !listing::looks_like_a_temporary(field));
    fields
}

fn tidied(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Each line once, in the order of execution. A run that faults is wrong at its end, and any other
/// at its start.
fn shortlist(lines: &[u32], keeps_the_end: bool) -> Vec<u32> {
    let start = if keeps_the_end { lines.len().saturating_sub(MOST_LINES) } else { 0 };
    let mut chosen = Vec::new();
    for &line in &lines[start..] {
        if chosen.len() < MOST_LINES && !chosen.contains(&line) {
            chosen.push(line);
        }
    }
    chosen
}

/// The line of the program that a stretch of our listing starts in, past any jump that leads to it.
fn source_line(ours: &Quads, stretch: &[u32]) -> Option<u32> {
    use crate::quads::Quad::{BeginBlock, EndBlock, Halt, Jump};
    let mut labels = stretch.iter().map(|&line| Label::new(line as usize - 1));
    let own = labels
        .find(|&label| !matches!(ours.list[label], BeginBlock(_) | EndBlock(_) | Jump(_) | Halt));
    own.map(|label| ours.line_of(label))
}

pub fn in_quads(text: &Source, run: &Recording, ours: &Quads, input: &[i32]) -> Option<Divergence> {
    let our_text = listing_of(ours);
    let our_run = Recording::of_quads(&listing::read(&our_text, ours).0?, input, OUR_STEP_LIMIT);
    let pairs = run.events.iter().zip(&our_run.events);
    let common = pairs.take_while(|(theirs, ours)| theirs.0 == ours.0).count();

    let our_lines = shortlist(our_run.stretch(common), false);
    let mut divergence = Divergence::new(text, shortlist(run.stretch(common), false));
    divergence.ours = our_lines.iter().map(|&line| tidied(our_text.line(line))).collect();
    divergence.source_line = source_line(ours, &our_lines);
    let own: Vec<Vec<&str>> = divergence.ours.iter().map(|line| outline(line)).collect();
    for (number, line) in &divergence.theirs {
        if !own.contains(&outline(line)) && !line.contains("block") {
            divergence.suspects.push(*number);
        }
    }
    // If all are right in themselves, the last may have gone to the wrong place.
    divergence.suspects.extend(divergence.theirs.iter().rev().map(|(number, _)| number));
    Some(divergence)
}

/// Something that the assembly must do, because our quads do it.
struct Wanted {
    event: Happening,
    quad: Label,
    /// Whether it sets a variable through an address or an access link.
    is_indirect: bool,
}

fn wanted_events(ours: &Quads, input: &[i32]) -> Option<Vec<Wanted>> {
    let text = listing_of(ours);
    let run = Recording::of_quads(&listing::read(&text, ours).0?, input, OUR_STEP_LIMIT);
    let mut wanted = Vec::new();
    for &(event, step) in &run.events {
        let quad = Label::new(run.lines[step - 1] as usize - 1);
        let body = ours.bodies.iter().find(|body| body.range.contains(&quad.index()))?;
        let (event, is_indirect) = match event {
            Happening::Quad(Effect::Set(ListedPlace::Variable(id), value)) => {
                let variable = ours.table.variables[id];
                (Happening::Store(value), variable.owner != body.routine || variable.is_reference())
            }
            Happening::Quad(Effect::Return(Some(value))) => (Happening::Store(value), true),
            Happening::Quad(Effect::Call(_)) => (Happening::Call, false),
            Happening::Print(_) => (event, false),
            _ => continue,
        };
        wanted.push(Wanted { event, quad, is_indirect });
    }
    Some(wanted)
}

pub fn in_assembly(
    text: &Source,
    run: &Recording,
    target: Target,
    ours: &Quads,
    input: &[i32],
) -> Option<Divergence> {
    let wanted = wanted_events(ours, input)?;
    let events: Vec<Happening> = wanted.iter().map(|wanted| wanted.event).collect();
    let steps = run.follow(&events);
    let has_faulted = matches!(run.stop, RecordingEnd::Failed(_));
    let mut last = steps.len();
    // If the right value was stored and a wrong one printed, it may have gone to the wrong place.
    if let Some(&Happening::Print(value)) = events.get(last)
        && !has_faulted
        && let Some(store) =
            events[..last].iter().rposition(|&event| event == Happening::Store(value))
        && wanted[store].is_indirect
    {
        last = store;
    }
    // At the start of a subprogram, the cause may be in the call.
    let follows_a_call = last > 0 && events[last - 1] == Happening::Call;
    let first = if follows_a_call { last - 1 } else { last };

    let mut their_lines = run.way_to(first..=last, &steps);
    if has_faulted {
        let count = their_lines.len().max(3);
        their_lines = &run.lines[run.lines.len().saturating_sub(count)..];
    }
    let keeps_the_end = has_faulted || follows_a_call;
    let mut shown = shortlist(their_lines, keeps_the_end);
    let is_print = |event: &&Happening| matches!(event, Happening::Print(_));
    let printed_right = events[..steps.len()].iter().filter(is_print).count();
    let mut suspects = run.suspects(printed_right);
    // A print too many was caused just after the last right step, and not by whatever set its value.
    let is_print_due = events.iter().filter(is_print).count() > printed_right;
    if !is_print_due
        && run.printed().len() > printed_right
        && let Some(&step) = steps.last()
    {
        suspects = vec![run.lines[step - 1]];
    }
    // If a store never came, a branch on the way to it may have gone the other way.
    if !has_faulted && matches!(events.get(steps.len()), Some(Happening::Store(_))) {
        let branch = shown.iter().find(|&&line| text.line(line).trim_start().starts_with('b'));
        suspects.splice(0..0, branch.copied());
    }
    for &line in suspects.iter().rev() {
        if !shown.contains(&line) {
            shown.insert(0, line);
        }
    }
    let mut divergence = Divergence { suspects, ..Divergence::new(text, shown) };

    let mut our_bytes = Vec::new();
    codegen::write(ours, target, false, &mut our_bytes).ok()?;
    let our_text = Source::new("", String::from_utf8(our_bytes).ok()?);
    let our_code = simulator::assemble(&our_text, Some(target)).0?;
    let our_run = Recording::of_assembly(&our_code, input, OUR_STEP_LIMIT);
    for line in shortlist(our_run.way_to(first..=last, &our_run.follow(&events)), keeps_the_end) {
        divergence.ours.push(tidied(our_text.line(line).split('#').next().unwrap_or("")));
    }
    divergence.source_line = wanted.get(last).map(|wanted| ours.line_of(wanted.quad));
    Some(divergence)
}

//! What a Python compiler did with one program, as `cli/python/cimple_tracer.py` has written it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

use regex::Regex;
use serde_json::Value;

use super::observation::pattern;
use crate::source::Source;

/// Quads and instructions are compared by these, since their punctuation varies on the way to a file.
static FIELD: LazyLock<Regex> = LazyLock::new(|| pattern(r#":=|[^\s,:|;'"()\[\]]+"#));

/// The names that students give to helpers.
static HELPER: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)err|expect|fail|match|consume|emit|gen_?quad|^__init__$"));

/// A line of the student's compiler.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct CodeLine {
    pub path: String,
    pub line: u32,
    pub function: String,
}

/// The calls that are open, the innermost first, as indices into `Trace::lines`.
type CallStack = Vec<usize>;

pub struct Trace {
    /// Each that has run.
    lines: Vec<CodeLine>,
    /// Each text that was passed to a call, in order.
    texts: Vec<(String, CallStack)>,
    /// Where it exited, crashed or hung.
    ending: CallStack,
    /// The line and the depth of each of the latest returns.
    returns: Vec<(usize, usize)>,
    /// Where a function that had returned values last returned `None`.
    last_none: Option<usize>,
    pub sources: BTreeMap<String, Arc<Source>>,
    /// How many lines ran after it had opened the program.
    pub steps_on_program: usize,
}

impl Trace {
    pub fn read(json: &str) -> Option<Self> {
        let value: Value = serde_json::from_str(json).ok()?;
        let mut lines = Vec::new();
        for place in value["places"].as_array()? {
            let path = place[0].as_str()?.to_owned();
            let function = place[2].as_str()?.to_owned();
            lines.push(CodeLine { path, line: u32::try_from(place[1].as_u64()?).ok()?, function });
        }
        let number = |value: &Value| usize::try_from(value.as_u64()?).ok();
        let index = |value: &Value| number(value).filter(|&at| at < lines.len());
        let stack =
            |value: &Value| -> Option<CallStack> { value.as_array()?.iter().map(index).collect() };
        let mut texts = Vec::new();
        for entry in value["texts"].as_array()? {
            texts.push((entry[0].as_str()?.to_owned(), stack(&entry[1])?));
        }
        let ending = stack(&value["ending"])?;
        let mut returns = Vec::new();
        for entry in value["returns"].as_array()? {
            returns.push((index(&entry[0])?, number(&entry[1])?));
        }
        let mut sources = BTreeMap::new();
        for (path, text) in value["sources"].as_object()? {
            let name = path.rsplit(['/', '\\']).next()?;
            sources.insert(path.clone(), Arc::new(Source::new(name, text.as_str()?.to_owned())));
        }
        let steps_on_program = number(&value["steps_on_program"])?;
        let last_none = index(&value["last_none"]);
        Some(Self { lines, texts, ending, returns, last_none, sources, steps_on_program })
    }

    pub fn lines(&self) -> BTreeSet<CodeLine> {
        self.lines.iter().cloned().collect()
    }

    fn calls(&self, stack: &CallStack) -> Vec<&CodeLine> {
        stack.iter().map(|&index| &self.lines[index]).collect()
    }

    pub fn ending(&self) -> Vec<&CodeLine> {
        self.calls(&self.ending)
    }

    /// If a crash's message is about a `None`, the line that last returned one.
    pub fn origin_of_none(&self, message: &str) -> Option<&CodeLine> {
        if !message.contains("'NoneType'") {
            return None;
        }
        Some(&self.lines[self.last_none?])
    }

    /// The last function that the innermost of `calls` had called, the last that this one had
    /// called, and so on. It leaves out helpers. A parser that stops too early has just left these.
    pub fn last_returned(&self, calls: &[&CodeLine]) -> Vec<&CodeLine> {
        let mut chain = Vec::new();
        let mut depth = calls.len();
        // The open calls return too, as the script exits.
        let is_exit = |&(line, at): &(usize, usize)| {
            at == depth && self.lines[line].function == calls[0].function
        };
        let Some(end) = self.returns.iter().rposition(is_exit) else { return chain };
        for &(line, at) in self.returns[..end].iter().rev() {
            let line = &self.lines[line];
            if at <= depth {
                break;
            }
            if at == depth + 1 && !self.is_helper(line) {
                chain.push(line);
                depth += 1;
            }
        }
        chain
    }

    /// The calls that were open when a message was first put into words, or most of it.
    pub fn origin_of_message(&self, message: &str) -> Option<Vec<&CodeLine>> {
        let is_part = |text: &str| {
            let is_sentence = text.split_whitespace().count() >= 3 && message.contains(text);
            is_sentence || message.len() > 8 && text.contains(message)
        };
        self.texts.iter().find(|(text, _)| is_part(text)).map(|(_, stack)| self.calls(stack))
    }

    /// The calls that were open when a line of an output file was first made.
    pub fn origin_of_output(
        &self,
        file: &Source,
        line: u32,
        is_quad: bool,
    ) -> Option<Vec<&CodeLine>> {
        let key = |line: u32| key_of(file.line(line), is_quad);
        let wanted = key(line);
        let earlier_twins = (1..line).filter(|&other| key(other) == wanted).count();
        let mut makings: Vec<&CallStack> = Vec::new();
        for (index, (text, stack)) in self.texts.iter().enumerate().filter(|_| !wanted.is_empty()) {
            // A helper hands the text on, and that is no new making of it.
            let is_handed_on = makings
                .last()
                .is_some_and(|last| stack.len() > last.len() && stack.ends_with(last));
            if !is_handed_on && fields(text).windows(wanted.len()).any(|run| run == wanted) {
                // A function may just have returned all of the line but its label.
                let part = self.texts[..index].last().filter(|(part, inner)| {
                    inner.len() > stack.len() && wanted.len() > 2 && fields(part) == wanted[1..]
                });
                makings.push(part.map_or(stack, |(_, inner)| inner));
            }
        }
        makings.get(earlier_twins).or(makings.first()).map(|stack| self.calls(stack))
    }

    /// Whether a function is called from so many places, or has such a name, that its caller tells more.
    pub fn is_helper(&self, line: &CodeLine) -> bool {
        const MOST_CALLS: usize = 9;
        let call = format!("{}(", line.function);
        let calls = self.sources.values().map(|source| source.text().matches(&call).count());
        calls.sum::<usize>() > MOST_CALLS || HELPER.is_match(&line.function)
    }
}

fn fields(text: &str) -> Vec<&str> {
    let all = FIELD.find_iter(text).map(|field| field.as_str());
    all.filter(|field| !matches!(*field, "_" | "None" | "null")).collect()
}

/// What is known of a line when it is made. A quad gets its label and its target only later.
pub fn key_of(line: &str, is_quad: bool) -> Vec<&str> {
    let mut key = fields(line.split('#').next().unwrap_or(line).split("//").next().unwrap_or(""));
    if is_quad && !key.is_empty() {
        key.remove(0);
        let jumps =
            |operator: &&str| operator.contains("jump") || "<> <= >= == !=".contains(operator);
        if key.len() > 1 && key.first().is_some_and(jumps) {
            key.pop();
        }
    }
    key
}

//! Seeded random programs that are valid in one edition, and that always end.
//!
//! A loop either counts to a small bound, or asks the program's own `tick` function for fuel. A call
//! that could recurse is made only where fuel has just been spent, or with a parameter that counts
//! down. Every other call is charged to an estimate of the work, which has a ceiling.

mod blocks;
mod expressions;
mod kernels;
mod statements;

use fastrand::Rng;

use crate::language::{Edition, Language};
use crate::syntax::ast::Mode;

/// A generated program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// Its source.
    pub text: String,
    /// Enough input for it, a number a line.
    pub input: String,
}

/// A valid program that ends, if only by dividing by zero. One release always gives the same one for a seed.
pub fn generate(edition: Edition, seed: u64) -> Sample {
    // This generator writes the text of two languages by itself. The others have only their phrases.
    if ![Language::Cimple, Language::Strange].contains(&edition.language()) {
        let (text, input) = super::compare::composed(edition, seed).unwrap_or_default();
        return Sample { text, input };
    }
    // A large one takes MARS or RARS seconds to assemble.
    generate_sized(edition, seed, if seed.is_multiple_of(16) { Size::Large } else { Size::Medium })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Medium,
    Large,
}

fn generate_sized(edition: Edition, seed: u64, size: Size) -> Sample {
    let mut rng = Rng::with_seed(seed);
    let may_divide_by_zero = rng.u32(..6) == 0;
    let nesting = if rng.u32(..6) == 0 { 95 } else { 40 };
    let mut generator = ProgramGenerator {
        rng,
        edition,
        size,
        may_divide_by_zero,
        nesting,
        names: Vec::new(),
        body: BodyContext::default(),
        routines_left: 0,
    };
    let text = generator.program();
    let input = (0..500).map(|_| format!("{}\n", generator.number(i32::MAX))).collect();
    Sample { text, input }
}

struct ProgramGenerator {
    rng: Rng,
    edition: Edition,
    size: Size,
    may_divide_by_zero: bool,
    /// The chance, in percent, that a subprogram has another inside it.
    nesting: u32,
    /// Every name in scope, the innermost last.
    names: Vec<(&'static str, Entity)>,
    body: BodyContext,
    routines_left: u32,
}

#[derive(Clone)]
enum Entity {
    Variable,
    /// A variable that only its loop or its recursion may change.
    Counter,
    Routine(Signature),
}

#[derive(Clone)]
struct Signature {
    is_function: bool,
    modes: Vec<Mode>,
    /// An estimate of one call's work. `None` while its body is being written.
    cost: Option<u32>,
}

/// Where in a body the generator is.
#[derive(Clone, Default)]
struct BodyContext {
    is_function: bool,
    is_main: bool,
    /// The work so far, and how often the current place runs for each unit of it.
    cost: u32,
    repeats: u32,
    /// Whether fuel was spent to get here.
    is_fueled: bool,
    can_exit: bool,
    free_counters: Vec<&'static str>,
}

impl ProgramGenerator {
    fn is_strange(&self) -> bool {
        self.edition.language() == Language::Strange
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Up to `large` in a large program, and else up to half of that.
    fn up_to(&mut self, large: usize) -> usize {
        let most = match self.size {
            Size::Medium => large.div_ceil(2),
            Size::Large => large,
        };
        self.rng.usize(..=most)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// The names that no inner one hides.
    fn visible(&self) -> impl Iterator<Item = &(&'static str, Entity)> {
        let is_hidden = |index: usize| {
            self.names[index + 1..].iter().any(|inner| inner.0 == self.names[index].0)
        };
        self.names
            .iter()
            .enumerate()
            .filter(move |&(index, _)| !is_hidden(index))
            .map(|(_, entry)| entry)
    }

    /// A variable to read or, with `is_changed`, to change. Inner ones are likelier.
    fn variable(&mut self, is_changed: bool) -> &'static str {
        let fits = |entity: &Entity| {
            matches!(entity, Entity::Variable) || !is_changed && matches!(entity, Entity::Counter)
        };
        let names: Vec<&str> =
            self.visible().filter(|entry| fits(&entry.1)).map(|entry| entry.0).collect();
        names[self.rng.usize(..names.len()).max(self.rng.usize(..names.len()))]
    }
}

/// Statements between braces, one a line.
fn braced(lines: &str) -> String {
    if lines.is_empty() {
        "{ }".to_owned()
    } else {
        format!("{{\n  {}\n}}", lines.replace('\n', "\n  "))
    }
}

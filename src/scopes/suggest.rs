//! "Did you mean ...?"

use crate::syntax::ast::{Ast, Symbol};

/// Whether `unknown` is likelier a slip for the variable `similar` than a variable of its own that
/// nobody has declared.
pub fn is_likely_slip(ast: &Ast, unknown: Symbol, similar: Symbol) -> bool {
    let count =
        |symbol: Symbol| ast.names.values().iter().filter(|name| name.symbol == symbol).count();
    // A variable that is declared and never used was meant for something.
    if count(similar) == 1 {
        return true;
    }
    let written = ast.spellings[unknown];
    let declared = ast.spellings[similar];
    if written.to_lowercase() == declared.to_lowercase() {
        return count(unknown) < count(similar);
    }
    // Names such as `sum1` and `sum2`, or `numA` and `numB`, come in families.
    let is_suffix = |c: char| c.is_ascii_digit() || c.is_uppercase();
    let is_of_family = written.trim_end_matches(is_suffix) == declared.trim_end_matches(is_suffix);
    // The same slip is seldom made twice.
    count(unknown) == 1 && !is_of_family
}

/// The candidate whose name is nearest to `name`, if it is near enough to be a slip.
/// The later of two that are as near wins, since it is in the inner scope.
pub fn most_similar<'a, T>(
    name: &str,
    candidates: impl DoubleEndedIterator<Item = (&'a str, T)>,
) -> Option<T> {
    // Enough for any real program, and it bounds the time on a huge one.
    const MOST_COMPARED: usize = 20_000;
    const LONGEST: usize = 64;
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let tolerance = (length / 3).min(3);
    let may_be_near =
        |other: &str| other.len() < LONGEST && other.chars().count().abs_diff(length) <= tolerance;
    let mut nearest = None;
    let mut least_distance = tolerance + 1;
    for (other, candidate) in
        candidates.rev().filter(|(other, _)| may_be_near(other)).take(MOST_COMPARED)
    {
        let distance = strsim::osa_distance(&lower, &other.to_lowercase());
        if distance < least_distance {
            nearest = Some(candidate);
            least_distance = distance;
        }
    }
    nearest
}

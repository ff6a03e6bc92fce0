//! "Did you mean ...?"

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
    let tolerance = (name.len() / 3).min(3);
    let may_be_near =
        |other: &str| other.len().abs_diff(name.len()) <= tolerance && other.len() < LONGEST;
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

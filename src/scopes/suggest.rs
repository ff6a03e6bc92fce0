//! "Did you mean ...?"

/// The candidate whose name is nearest to `name`, if it is near enough to be a slip.
/// The later of two that are as near wins, since it is in the inner scope.
pub fn most_similar<'a, T>(
    name: &str,
    candidates: impl DoubleEndedIterator<Item = (&'a str, T)>,
) -> Option<T> {
    // Enough for any real program, and it bounds the time on a huge one.
    const MOST_COMPARED: usize = 20_000;
    let (lower, tolerance) = (name.to_lowercase(), name.len() / 3);
    candidates
        .rev()
        .filter(|(other, _)| {
            other.len().abs_diff(name.len()) <= tolerance.min(3) && other.len() < 64
        })
        .take(MOST_COMPARED)
        .map(|(other, candidate)| (strsim::osa_distance(&lower, &other.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance.min(3))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

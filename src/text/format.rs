//! Cuts a format into the parts between its `{}`s, at compile time.

/// A format with the wrong number of `{}`s fails to compile.
pub const fn split_format<const COUNT: usize>(format: &'static str) -> [&'static str; COUNT] {
    let mut parts = [""; COUNT];
    let mut rest = format;
    let mut index = 0;
    while let Some(hole) = find_hole(rest) {
        assert!(index + 1 < COUNT, "the format has more holes than values");
        parts[index] = rest.split_at(hole).0;
        rest = rest.split_at(hole + "{}".len()).1;
        index += 1;
    }
    assert!(index + 1 == COUNT, "the format has fewer holes than values");
    parts[index] = rest;
    parts
}

const fn find_hole(format: &str) -> Option<usize> {
    let bytes = format.as_bytes();
    let mut at = 0;
    while at + 1 < bytes.len() {
        if bytes[at] == b'{' && bytes[at + 1] == b'}' {
            return Some(at);
        }
        at += 1;
    }
    None
}

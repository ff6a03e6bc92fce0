//! What the fast runs of a script have shown: which of them can be trusted, and how long they take.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;
use std::time::Duration;

use cimple::unstable::{Ending, Run};
use regex::bytes::Regex;

/// So many runs are checked against the user's own command at the start.
const FIRST_CHECKS: usize = 6;

/// A run is stopped at this many times the usual CPU time, but never before `SHORTEST_LIMIT`.
const LIMIT_FACTOR: u32 = 8;
const SHORTEST_LIMIT: Duration = Duration::from_millis(100);

/// The limit is for a program of up to this many bytes, and grows with a longer one.
const USUAL_LENGTH: usize = 1000;

/// What differs even between two plain runs: the address of an object, and a time.
static NOISE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"0x[0-9A-Fa-f]{6,}|[0-9]+\.[0-9]+(e-[0-9]+)?|[0-9]+:[0-9]{2}:[0-9]{2}([.,][0-9]+)?")
        .expect("a valid pattern")
});

#[derive(Default)]
pub struct Experience {
    /// How many runs have agreed with a plain run.
    checks: usize,
    /// The CPU time of each run that ended. A kind is here only if its first run was checked.
    times: HashMap<Kind, Vec<Duration>>,
}

/// The first programs may all end alike, so the first run of each other kind is checked too.
#[derive(PartialEq, Eq, Hash)]
struct Kind {
    is_success: bool,
    has_traceback: bool,
    file_count: usize,
}

impl Kind {
    fn of(run: &Run) -> Self {
        Self {
            is_success: run.ending == Ending::Exited(0),
            has_traceback: memchr::memmem::find(&run.output, b"Traceback (").is_some(),
            file_count: run.files.len(),
        }
    }
}

impl Experience {
    /// Whether a fast run must be compared with a plain one.
    pub fn needs_check(&self, run: &Run) -> bool {
        // A hang is too slow to check here. It is confirmed later, if it becomes a finding.
        let is_new = run.ending != Ending::Stopped && !self.times.contains_key(&Kind::of(run));
        self.checks < FIRST_CHECKS || is_new
    }

    pub fn add(&mut self, run: &Run, cpu_time: Duration, was_checked: bool) {
        if was_checked {
            self.checks += 1;
        }
        if run.ending != Ending::Stopped {
            let times = self.times.entry(Kind::of(run)).or_default();
            // They are kept in order, for the median.
            times.insert(times.partition_point(|&time| time < cpu_time), cpu_time);
        }
    }

    /// The CPU time after which a program of `length` bytes counts as a hang.
    pub fn limit(&self, length: usize, timeout: Duration) -> Duration {
        // The slowest kind decides, since to refuse a program is quicker than to compile it.
        let usual = self.times.values().map(|times| times[times.len() / 2]).max();
        match usual {
            Some(usual) if self.checks >= FIRST_CHECKS => {
                let growth = (length as f64 / USUAL_LENGTH as f64).max(1.0);
                (usual * LIMIT_FACTOR).max(SHORTEST_LIMIT).mul_f64(growth).min(timeout)
            }
            _ => timeout,
        }
    }
}

/// Whether two runs on one program ended alike, and printed and wrote the same.
pub fn agree(fast: &Run, plain: &Run) -> bool {
    if fast.ending != plain.ending || fast.files.len() != plain.files.len() {
        return false;
    }
    // How far a hang got before it was stopped means nothing.
    if fast.ending == Ending::Stopped {
        return true;
    }
    for ((name, bytes), (plain_name, plain_bytes)) in fast.files.iter().zip(&plain.files) {
        if name != plain_name || without_noise(bytes) != without_noise(plain_bytes) {
            return false;
        }
    }
    without_noise(&fast.output) == without_noise(&plain.output)
}

fn without_noise(bytes: &[u8]) -> Cow<'_, [u8]> {
    NOISE.replace_all(bytes, b"")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(status: i32, output: &str) -> Run {
        Run { ending: Ending::Exited(status), output: output.into(), files: Vec::new() }
    }

    #[test]
    fn runs_agree_in_all_but_addresses_and_times() {
        let one = run(0, "<Token at 0x7f12345678> line 3, 0.012 s");
        assert!(agree(&one, &run(0, "<Token at 0x7fabcdef00> line 3, 9.5e-05 s")));
        assert!(!agree(&one, &run(0, "<Token at 0x7f12345678> line 4, 0.012 s")));
        assert!(!agree(&run(0, ""), &run(1, "")));
        let writing = |text: &str| Run { files: vec![("a.int".into(), text.into())], ..run(0, "") };
        assert!(!agree(&writing("1: halt"), &writing("")));
    }

    #[test]
    fn the_limit_follows_the_slowest_kind_of_run_once_the_first_are_checked() {
        let ms = Duration::from_millis;
        let mut experience = Experience::default();
        for _ in 0..FIRST_CHECKS {
            assert!(experience.needs_check(&run(1, "")));
            assert_eq!(experience.limit(50, ms(3000)), ms(3000));
            experience.add(&run(1, ""), ms(2), true);
        }
        assert!(!experience.needs_check(&run(1, "")) && experience.needs_check(&run(0, "")));
        assert_eq!(experience.limit(50, ms(3000)), SHORTEST_LIMIT);
        for time in [900, 50, 40] {
            experience.add(&run(0, ""), ms(time), false);
        }
        assert_eq!(experience.limit(50, ms(3000)), ms(400));
        assert_eq!(experience.limit(2000, ms(3000)), ms(800));
        assert_eq!(experience.limit(1_000_000, ms(3000)), ms(3000));
    }
}

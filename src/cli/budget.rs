//! The clock of `--budget`, which limits the stages that are not a fixed set of programs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

pub struct Budget {
    total: Duration,
    clock: Mutex<Clock>,
}

#[derive(Default)]
struct Clock {
    /// When the first stage with a limit began.
    start: Option<Instant>,
    /// When the current stage must end, if it has a limit.
    deadline: Option<Instant>,
}

impl Budget {
    pub fn new(total: Duration) -> Self {
        Self { total, clock: Mutex::default() }
    }

    /// The stage ends when `percent` of the budget is used. With `None` it has no limit.
    pub fn begin_stage(&self, percent: Option<u32>) {
        let mut clock = self.clock.lock().expect("no thread panics");
        clock.deadline = None;
        if let Some(percent) = percent {
            let start = *clock.start.get_or_insert_with(Instant::now);
            clock.deadline = Some(start + self.total * percent / 100);
        }
    }

    pub fn has_time(&self) -> bool {
        let clock = self.clock.lock().expect("no thread panics");
        clock.deadline.is_none_or(|deadline| Instant::now() < deadline)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_stage_with_a_limit_starts_the_clock_or_runs_out() {
        let budget = Budget::new(Duration::from_secs(1_000_000));
        budget.begin_stage(None);
        assert!(budget.has_time() && budget.clock.lock().unwrap().start.is_none());
        budget.begin_stage(Some(0));
        assert!(!budget.has_time());
        budget.begin_stage(None);
        assert!(budget.has_time());
        budget.begin_stage(Some(50));
        assert!(budget.has_time());
    }
}

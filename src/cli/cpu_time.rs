//! How long a command has computed. Unlike the time on the clock, that is the same on a busy machine.

use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// The CPU time of a process and of its living descendants, since a command may be a script that
/// starts the real compiler. `None` if the system does not tell.
pub fn used_by(process_id: u32) -> Option<Duration> {
    let mut system = System::new();
    let details = ProcessRefreshKind::nothing().without_tasks().with_cpu();
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, details);

    let root = system.process(Pid::from_u32(process_id))?;
    let mut family = vec![root];
    let mut milliseconds = 0;
    let mut seen = Vec::new();
    while let Some(member) = family.pop() {
        milliseconds += member.accumulated_cpu_time();
        seen.push(member.pid());
        for process in system.processes().values() {
            // Windows reuses the number of a dead parent, so an older process may seem a child.
            let is_child =
                process.parent() == Some(member.pid()) && process.start_time() >= root.start_time();
            if is_child && !seen.contains(&process.pid()) {
                family.push(process);
            }
        }
    }
    Some(Duration::from_millis(milliseconds))
}

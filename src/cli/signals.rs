//! Notices a request to stop, such as Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Returns a flag that such a request sets, instead of ending us. Ctrl-C may not reach a child,
/// which is in a group of its own, so we must live to stop it.
pub fn catch_interruptions() -> Arc<AtomicBool> {
    let mut signals = signal_hook::consts::TERM_SIGNALS.to_vec();
    #[cfg(unix)]
    if !is_hang_up_ignored() {
        signals.push(signal_hook::consts::SIGHUP);
    }
    #[cfg(windows)]
    signals.push(signal_hook::consts::SIGBREAK);

    let is_interrupted = Arc::default();
    for signal in signals {
        _ = signal_hook::flag::register(signal, Arc::clone(&is_interrupted));
    }
    is_interrupted
}

/// Whether we were started by `nohup` or the like. Asking the system takes `unsafe` code. But a
/// child ignores the signals that we ignore, so we see whether a shell survives its own hang-up.
#[cfg(unix)]
fn is_hang_up_ignored() -> bool {
    let shell = std::process::Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    shell.is_ok_and(|shell| shell.status.success())
}

//! Stopping for the shell, at Ctrl-Z or `kill -TSTP`, with the terminal as the shell expects it.

use std::io;
use std::mem::zeroed;
use std::ptr::null_mut;

use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcsetattr};

/// Stops the process as an uncaught `SIGTSTP` does, until the shell resumes it. Unlike `SIGSTOP`,
/// that does nothing where there is no shell to do so.
pub(super) fn stop() {
    // SAFETY: zeros are a valid action, the default one, and a valid set. The handler that is
    // taken out is put back. Each of these calls may be made inside a handler.
    unsafe {
        let (default, mut caught, mut signals) = (zeroed(), zeroed(), zeroed());
        libc::sigaction(libc::SIGTSTP, &default, &mut caught);
        libc::sigaddset(&mut signals, libc::SIGTSTP);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &signals, null_mut());
        libc::raise(libc::SIGTSTP);
        libc::sigaction(libc::SIGTSTP, &caught, null_mut());
    }
}

/// From now on, the signal puts back today's modes while we are stopped, unless `is_seen_to`.
///
/// It acts inside the handler, since the line editor raises the signal itself and expects to have
/// been stopped by the time that returns.
pub(super) fn catch(is_seen_to: fn() -> bool) {
    let Ok(usual) = tcgetattr(io::stdin()) else { return };
    let (input, output) = (rustix::stdio::stdin(), rustix::stdio::stdout());
    let act = move || {
        if is_seen_to() {
            return;
        }
        let raw = tcgetattr(input).ok().filter(|now| !now.local_modes.contains(LocalModes::ICANON));
        let set = |modes, paste: &str| {
            tcsetattr(input, OptionalActions::Now, modes).ok();
            rustix::io::write(output, paste.as_bytes()).ok();
        };
        raw.iter().for_each(|_| set(&usual, "\x1b[?2004l"));
        stop();
        raw.iter().for_each(|raw| set(raw, "\x1b[?2004h"));
    };
    // SAFETY: the action only makes system calls and reads an atomic. It takes no lock or memory.
    unsafe { signal_hook::low_level::register(libc::SIGTSTP, act) }.ok();
}

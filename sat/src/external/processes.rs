//! What the operating system can tell of its processes, and do to them.

#[cfg(not(unix))]
pub(super) use elsewhere::*;
#[cfg(unix)]
pub(super) use unix::*;

#[derive(Clone, Copy)]
pub(super) enum Signal {
    Stop,
    Kill,
}

pub(super) struct Process {
    pub(super) id: u32,
    pub(super) parent: u32,
    pub(super) group: u32,
    pub(super) session: u32,
    /// When it started, where that is known, since an id may be used again.
    birth: u64,
}

impl Process {
    pub(super) fn is_same(&self, other: &Process) -> bool {
        (self.id, self.birth) == (other.id, other.birth)
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::{Process, Signal};

    pub(in crate::external) fn isolate(command: &mut Command) {
        // SAFETY: these calls may be made between `fork` and `exec`, and touch no memory.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                #[cfg(target_os = "linux")]
                {
                    // Reaches the solver even if we are killed outright.
                    libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
                    // An orphan becomes the solver's child, and so can still be traced.
                    libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
                }
                Ok(())
            });
        }
    }

    fn send(target: libc::pid_t, signal: Signal) {
        let number = if matches!(signal, Signal::Stop) { libc::SIGTERM } else { libc::SIGKILL };
        // SAFETY: `kill` touches no memory.
        unsafe { libc::kill(target, number) };
    }

    pub(in crate::external) fn signal_group(leader: u32, signal: Signal) {
        send(-(leader as libc::pid_t), signal);
    }

    impl Process {
        pub(in crate::external) fn signal(&self, signal: Signal) {
            send(self.id as libc::pid_t, signal);
        }
    }

    #[cfg(target_os = "linux")]
    pub(in crate::external) fn living() -> Vec<Process> {
        let read = |entry: std::fs::DirEntry| {
            let id = entry.file_name().to_str()?.parse().ok()?;
            let stat = std::fs::read(entry.path().join("stat")).ok()?;
            // The fields follow the program's name, which may hold anything.
            let fields = stat.rsplit(|byte| *byte == b')').next()?;
            let fields: Vec<_> = str::from_utf8(fields).ok()?.split_whitespace().collect();
            let [state, parent, group, session] = *fields.first_chunk()?;
            let (parent, group) = (parent.parse().ok()?, group.parse().ok()?);
            let (session, birth) = (session.parse().ok()?, fields.get(19)?.parse().ok()?);
            (state != "Z").then_some(Process { id, parent, group, session, birth })
        };
        std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect()
    }

    #[cfg(not(target_os = "linux"))]
    pub(in crate::external) fn living() -> Vec<Process> {
        let read = |line: &str| {
            let fields: Vec<_> = line.split_whitespace().collect();
            let [id, parent, group, state] = *fields.first_chunk()?;
            let (id, parent, group) = (id.parse().ok()?, parent.parse().ok()?, group.parse().ok()?);
            // SAFETY: `getsid` touches no memory.
            let session = u32::try_from(unsafe { libc::getsid(id as libc::pid_t) }).ok()?;
            (!state.starts_with('Z')).then_some(Process { id, parent, group, session, birth: 0 })
        };
        let columns = ["-A", "-o", "pid=", "-o", "ppid=", "-o", "pgid=", "-o", "stat="];
        let listing = Command::new("ps").args(columns).output().map(|output| output.stdout);
        String::from_utf8_lossy(&listing.unwrap_or_default()).lines().filter_map(read).collect()
    }
}

/// Only the solver itself can be ended here.
#[cfg(not(unix))]
mod elsewhere {
    use super::{Process, Signal};

    pub(in crate::external) fn isolate(_: &mut std::process::Command) {}

    pub(in crate::external) fn signal_group(_: u32, _: Signal) {}

    impl Process {
        pub(in crate::external) fn signal(&self, _: Signal) {}
    }

    pub(in crate::external) fn living() -> Vec<Process> {
        vec![]
    }
}

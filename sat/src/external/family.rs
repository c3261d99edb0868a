//! Signals a solver together with all that it started.
//!
//! A solver leads a session of its own. Its process group would not do, since `mpirun` gives each
//! rank another. A session also has no terminal, so a question for a passphrase fails at once,
//! where it would have waited unseen.

use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::processes::{self, Process, Signal};

/// A process may start another just as it is killed, so the family is looked for again.
const MOST_ROUNDS: usize = 20;

/// The solvers now running, so that they can be killed without the threads that wait for them.
pub(super) struct Families {
    running: Vec<Family>,
    is_closed: bool,
}

struct Family {
    leader: u32,
    /// Those seen so far. One that has left the session cannot be traced once its parent ends.
    members: Vec<Process>,
}

pub(super) fn families() -> MutexGuard<'static, Families> {
    static FAMILIES: Mutex<Families> = Mutex::new(Families::NONE);
    FAMILIES.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Family {
    /// Whether anyone was there to signal.
    fn signal(&mut self, signal: Signal) -> bool {
        let is_known = |it: &Process| self.members.iter().any(|old| old.is_same(it));
        let (mut members, mut others): (Vec<_>, Vec<_>) = processes::living()
            .into_iter()
            .partition(|it| it.session == self.leader || is_known(it));
        let mut searched = 0;
        while let Some(parent) = members.get(searched).map(|member| member.id) {
            members.extend(others.extract_if(.., |other| other.parent == parent));
            searched += 1;
        }
        self.members = members;
        processes::signal_group(self.leader, signal);
        let outside = self.members.iter().filter(|member| member.group != self.leader);
        outside.for_each(|member| member.signal(signal));
        !self.members.is_empty()
    }

    fn kill(mut self) {
        (0..MOST_ROUNDS).all(|_| self.signal(Signal::Kill));
    }
}

impl Families {
    const NONE: Self = Self { running: vec![], is_closed: false };

    pub(super) fn start(&mut self, command: &mut Command) -> io::Result<Child> {
        if self.is_closed {
            return Err(io::ErrorKind::Interrupted.into());
        }
        processes::isolate(command);
        let leader = command.spawn()?;
        self.running.push(Family { leader: leader.id(), members: vec![] });
        Ok(leader)
    }

    /// Whether anyone was there to ask. If not, the family is forgotten.
    pub(super) fn ask_to_stop(&mut self, leader: &Child) -> bool {
        self.running.retain_mut(|it| it.leader != leader.id() || it.signal(Signal::Stop));
        self.running.iter().any(|family| family.leader == leader.id())
    }

    pub(super) fn kill(&mut self, leader: &mut Child) {
        self.running.extract_if(.., |family| family.leader == leader.id()).for_each(Family::kill);
        leader.kill().ok();
    }

    /// Kills them all, and starts no more.
    pub(super) fn close(&mut self) {
        self.is_closed = true;
        self.running.drain(..).for_each(Family::kill);
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::{BufRead, BufReader, Read};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;

    use super::*;

    #[test]
    fn closing_kills_a_family_that_nobody_is_waiting_for() {
        let script = "trap '' TERM; (sleep 60; echo survived) & echo ready; wait";
        let mut command = Command::new("sh");
        command.args(["-c", script]).stdout(Stdio::piped());
        let mut families = Families::NONE;
        let mut leader = families.start(&mut command).unwrap();
        let mut output = BufReader::new(leader.stdout.take().unwrap());
        let mut said = String::new();
        output.read_line(&mut said).unwrap();

        families.close();
        output.read_to_string(&mut said).unwrap();
        assert_eq!(said, "ready\n");
        assert_eq!(leader.wait().unwrap().signal(), Some(libc::SIGKILL));
        assert!(families.start(&mut command).is_err());
    }
}

//! Runs a solver, with no shell between.
//!
//! Invariant: however a run ends, neither the solver nor anything that it started is left running.

use std::io::{self, BufReader, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use essence_lang::control::Halt;

use super::answer::{Answer, read_answer};
use super::family::families;
use super::shutdown::Question;

const SHORTEST_NAP: Duration = Duration::from_micros(200);
const LONGEST_NAP: Duration = Duration::from_millis(20);
/// The time that a launcher such as `mpirun` gets to stop its remote processes.
const GRACE: Duration = Duration::from_secs(1);
const KEPT_ERROR_BYTES: usize = 4096;

pub(super) struct Outcome {
    /// `None` if it was stopped for what it printed.
    pub(super) status: Option<ExitStatus>,
    pub(super) answer: Result<Option<Answer>, String>,
    /// The end of its standard error.
    pub(super) complaints: String,
}

pub(super) struct Running {
    child: Child,
    answer: Receiver<Result<Option<Answer>, String>>,
    complaints: Receiver<String>,
    is_stopped: bool,
}

impl Running {
    pub(super) fn start(mut command: Command, variable_count: usize) -> io::Result<Self> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = families().start(&mut command)?;
        let (output, errors) = (child.stdout.take(), child.stderr.take());
        let read = move || {
            output.map_or(Ok(None), |output| read_answer(BufReader::new(output), variable_count))
        };
        let (answer, complaints) =
            (in_background(read), in_background(|| errors.map(tail).unwrap_or_default()));
        Ok(Self { child, answer, complaints, is_stopped: false })
    }

    pub(super) fn finish(&mut self, question: &Question) -> Result<Outcome, Halt> {
        let (mut answer, mut nap) = (None, SHORTEST_NAP);
        let status = loop {
            question.check()?;
            answer = answer.or_else(|| self.answer.try_recv().ok());
            match self.child.try_wait() {
                Ok(None) if !matches!(answer, Some(Err(_))) => thread::sleep(nap),
                status => break status.ok().flatten(),
            }
            nap = (nap + nap / 4).min(LONGEST_NAP);
        };
        // What it left running may hold its output open.
        self.stop();
        let answer = answer.or_else(|| self.answer.recv_timeout(10 * GRACE).ok());
        let answer = answer.unwrap_or_else(|| Err("ended, but its output did not".into()));
        Ok(Outcome {
            status,
            answer,
            complaints: self.complaints.recv_timeout(10 * GRACE).unwrap_or_default(),
        })
    }

    fn stop(&mut self) {
        if std::mem::replace(&mut self.is_stopped, true) {
            return;
        }
        let asked = Instant::now();
        let is_asked = families().ask_to_stop(&self.child);
        if is_asked {
            while matches!(self.child.try_wait(), Ok(None)) && asked.elapsed() < GRACE {
                thread::sleep(LONGEST_NAP / 10);
            }
        }
        families().kill(&mut self.child);
        self.child.wait().ok();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}

fn in_background<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(job()).ok());
    receiver
}

fn tail(mut stream: impl Read) -> String {
    let (mut kept, mut chunk) = (vec![], [0; KEPT_ERROR_BYTES]);
    while let Ok(length @ 1..) = stream.read(&mut chunk) {
        kept.extend_from_slice(&chunk[..length]);
        kept.drain(..kept.len().saturating_sub(KEPT_ERROR_BYTES));
    }
    String::from_utf8_lossy(&kept).into_owned()
}

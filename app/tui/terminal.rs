//! Taking over the terminal, and giving it back.
//!
//! Invariant: the terminal is restored on every way out: a return, an error, a panic or a signal.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::thread::{self, JoinHandle, ThreadId};
use std::time::Duration;

use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, event, execute};
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;

use super::Message;
use crate::theme::with_basic_codes;

/// The thread that has the terminal, if one has, and the way to wake it.
static OWNER: Mutex<Option<(ThreadId, Sender<Message>)>> = Mutex::new(None);
/// Whether one has, for a signal handler, which may take no lock.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Where a signal cannot wake the reader, it has to look up now and then.
const PATIENCE: Duration = Duration::from_millis(if cfg!(unix) { 3_600_000 } else { 100 });

/// Buttons and the wheel. Reports of mere movement would wake an idle workbench.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

pub(super) struct Terminal {
    screen: ratatui::Terminal<CrosstermBackend<Output>>,
    reader: Option<JoinHandle<()>>,
    is_closing: Arc<AtomicBool>,
}

impl Terminal {
    /// Sends every key, click and resize to `messages` until it is dropped.
    pub(super) fn take(messages: Sender<Message>) -> io::Result<Self> {
        guard();
        // The look has already taken `NO_COLOR` into account, and crossterm would drop bold too.
        crossterm::style::force_color_output(true);
        let screen = ratatui::Terminal::new(CrosstermBackend::new(Output::default()))?;
        let mut taken = Self { screen, reader: None, is_closing: Arc::default() };
        *owner() = Some((thread::current().id(), messages.clone()));
        IS_TAKEN.store(true, Ordering::SeqCst);
        terminal::enable_raw_mode()?;
        let clear = terminal::Clear(terminal::ClearType::All);
        let mouse = crossterm::style::Print(MOUSE_ON);
        execute!(io::stdout(), EnterAlternateScreen, clear, event::EnableBracketedPaste, mouse)?;
        // The first poll starts crossterm listening for the signal that wakes the reader.
        event::poll(Duration::ZERO)?;
        let is_closing = taken.is_closing.clone();
        taken.reader = Some(thread::spawn(move || read(&messages, &is_closing)));
        Ok(taken)
    }

    pub(super) fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.screen.draw(draw).map(drop)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.is_closing.store(true, Ordering::SeqCst);
        #[cfg(unix)]
        signal_hook::low_level::raise(signal_hook::consts::SIGWINCH).ok();
        if let Some(reader) = self.reader.take() {
            reader.join().ok();
        }
        restore();
    }
}

/// From now on, a panic or a signal leaves the terminal as it is now, whichever front has it.
pub fn guard() {
    static GUARDS: Once = Once::new();
    GUARDS.call_once(restore_on_sudden_ends);
}

/// Stops the process as Ctrl-Z does, until the shell resumes it.
pub(super) fn suspend() {
    #[cfg(unix)]
    super::suspend::stop();
}

fn read(messages: &Sender<Message>, is_closing: &AtomicBool) {
    while !is_closing.load(Ordering::SeqCst) {
        match event::poll(PATIENCE).and_then(|ready| ready.then(event::read).transpose()) {
            Ok(Some(input)) => drop(messages.send(Message::Input(input))),
            Ok(None) => {}
            Err(error) => return drop(messages.send(Message::Lost(error))),
        }
    }
}

fn owner() -> std::sync::MutexGuard<'static, Option<(ThreadId, Sender<Message>)>> {
    OWNER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// False if the terminal was not taken.
fn restore() -> bool {
    let was_taken = owner().take().is_some();
    if was_taken {
        let mouse = crossterm::style::Print(MOUSE_OFF);
        let paste = event::DisableBracketedPaste;
        execute!(io::stdout(), mouse, paste, LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
        IS_TAKEN.store(false, Ordering::SeqCst);
    }
    was_taken
}

fn restore_on_sudden_ends() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // The worker survives its panics, and the screen then stays.
        if owner().as_ref().is_some_and(|(owner, _)| *owner == thread::current().id()) {
            restore();
        }
        report(panic);
    }));
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
        super::suspend::catch(|| IS_TAKEN.load(Ordering::SeqCst));
        let signals =
            signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP]);
        let Ok(mut signals) = signals else { return };
        let modes = rustix::termios::tcgetattr(io::stdin());
        thread::spawn(move || {
            for signal in &mut signals {
                if signal == SIGTSTP {
                    owner().iter().for_each(|(_, messages)| drop(messages.send(Message::Suspend)));
                    continue;
                }
                // An interrupt belongs to the line REPL or the editor while either has the terminal.
                if restore() || signal != SIGINT {
                    // The line REPL changes the modes too.
                    if let Ok(modes) = &modes {
                        let now = rustix::termios::OptionalActions::Now;
                        rustix::termios::tcsetattr(io::stdin(), now, modes).ok();
                        execute!(io::stdout(), event::DisableBracketedPaste).ok();
                    }
                    essence_sat::stop_solvers();
                    signal_hook::low_level::emulate_default_handler(signal).ok();
                }
            }
        });
    }
}

/// Holds a frame back, and writes it all at once so that it does not flicker.
#[derive(Default)]
struct Output(Vec<u8>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let frame = with_basic_codes(&String::from_utf8_lossy(&std::mem::take(&mut self.0)));
        let mut out = io::stdout().lock();
        out.write_all(frame.as_bytes())?;
        out.flush()
    }
}

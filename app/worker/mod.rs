//! Runs a workbench on a thread of its own, so that a front never waits for the solver.
//!
//! Invariant: each line ends in exactly one [`Event::Finished`], even if it panics, and the thread
//! sleeps while there is nothing to do.

mod watch;

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

use essence_lang::control::{Control, STACK_BYTES};

use watch::Watch;

use crate::commands;
use crate::lessons::Classroom;
use crate::system::crash;
use crate::workbench::{
    Document, Done, Event, Front, Job, Outcome, Request, Settings, Snapshot, Workbench,
};

/// Editors save in several steps, so a reload waits for the files to be quiet this long.
const SETTLING_TIME: Duration = Duration::from_millis(60);

/// What a front may ask for.
pub enum Start {
    Open(Box<Document>),
    Line(String),
}

enum Task {
    Asked(Start, Front, Control),
    FilesChanged,
}

struct Shared {
    snapshot: Arc<Snapshot>,
    /// Given to all work until it is cancelled, and then replaced.
    control: Control,
    unfinished: usize,
    draft: Option<PathBuf>,
    listener: Option<Box<dyn FnMut(Event) + Send>>,
    /// What happened before any front listened.
    backlog: Vec<Event>,
}

#[derive(Clone)]
struct Link(Arc<Mutex<Shared>>);

pub struct Worker {
    tasks: Sender<Task>,
    link: Link,
}

impl Worker {
    pub fn start(settings: Settings) -> io::Result<Self> {
        let (tasks, inbox) = mpsc::channel();
        let link = Link(Arc::new(Mutex::new(Shared {
            snapshot: Arc::new(Snapshot::new(settings.look.clone())),
            control: Control::default(),
            unfinished: 0,
            draft: None,
            listener: None,
            backlog: vec![],
        })));
        let (own_link, own_tasks) = (link.clone(), tasks.clone());
        let watch = Watch::new(move || drop(own_tasks.send(Task::FilesChanged)));
        let thread = thread::Builder::new().name("workbench".into()).stack_size(STACK_BYTES);
        thread.spawn(move || {
            serve(Classroom::new(Workbench::new(settings)), &inbox, &own_link, watch)
        })?;
        Ok(Self { tasks, link })
    }

    /// Sends every event to `listener` from now on, after any that no front has heard. It is
    /// called on the worker's thread, and must only pass the event on.
    pub fn listen(&self, mut listener: impl FnMut(Event) + Send + 'static) {
        let mut shared = self.link.lock();
        shared.backlog.drain(..).for_each(&mut listener);
        shared.listener = Some(Box::new(listener));
    }

    /// Queues what the user typed: a command, statements or an expression.
    pub fn run(&self, line: impl Into<String>, front: Front) {
        self.queue(Start::Line(line.into()), front);
    }

    /// A load finishes as a line does.
    pub fn queue(&self, start: Start, front: Front) {
        let mut shared = self.link.lock();
        if self.tasks.send(Task::Asked(start, front, shared.control.clone())).is_ok() {
            shared.unfinished += 1;
        }
    }

    /// Stops the running work, and all that is queued.
    pub fn cancel(&self) {
        std::mem::take(&mut self.link.lock().control).cancel();
    }

    /// Whether any line has yet to finish.
    pub fn is_busy(&self) -> bool {
        self.link.lock().unfinished > 0
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.link.lock().snapshot.clone()
    }

    /// The file that keeps the statements which have been typed and not saved, if there are any.
    pub fn draft(&self) -> Option<PathBuf> {
        self.link.lock().draft.clone()
    }
}

impl Link {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, event: Event) {
        let mut shared = self.lock();
        match &event {
            Event::Snapshot(snapshot) => shared.snapshot = snapshot.clone(),
            Event::Finished(_) => shared.unfinished -= 1,
            _ => {}
        }
        match &mut shared.listener {
            Some(listener) => listener(event),
            None => shared.backlog.push(event),
        }
    }
}

fn serve(mut room: Classroom, inbox: &Receiver<Task>, link: &Link, mut watch: Watch) {
    let (mut waiting, mut is_scripted, mut is_editing) = (None, false, false);
    while let Some(task) = waiting.take().or_else(|| inbox.recv().ok()) {
        let mut forward = |event| link.send(event);
        let last = match task {
            Task::Asked(start, front, control) => {
                let control =
                    room.bench.time_limit.map_or(control.clone(), |it| control.within(it));
                let job = Job::new(front, control, &mut forward);
                is_scripted = front == Front::Script;
                Event::Finished(guarded(&mut room, job, |room, job| obey(room, start, job)))
            }
            // The editor has the terminal, and `:reload` follows when it ends.
            Task::FilesChanged if is_editing => continue,
            Task::FilesChanged => {
                waiting = settle(inbox);
                let Some(reloaded) = reload(&mut room, link) else { continue };
                reloaded
            }
        };
        is_editing =
            matches!(last, Event::Finished(Outcome { request: Some(Request::Edit(_)), .. }));
        if !is_scripted {
            watch.follow(room.bench.paths());
        }
        link.lock().draft = room.bench.draft_path();
        link.send(Event::Snapshot(room.bench.snapshot()));
        link.send(last);
    }
}

fn obey(room: &mut Classroom, start: Start, job: &mut Job) -> Done {
    match start {
        Start::Open(document) => {
            room.bench.open(*document, job)?;
            commands::announce(&room.bench, job);
            Ok(())
        }
        Start::Line(line) => {
            if !commands::ignores_edits(&line) {
                room.bench.reload_if_changed(job);
            }
            room.attend(&line, job)
        }
    }
}

/// Waits until the files are quiet, or until there is another task, which it gives back.
fn settle(inbox: &Receiver<Task>) -> Option<Task> {
    let mut arrivals = std::iter::from_fn(|| inbox.recv_timeout(SETTLING_TIME).ok());
    arrivals.find(|task| !matches!(task, Task::FilesChanged))
}

fn reload(room: &mut Classroom, link: &Link) -> Option<Event> {
    let mut text = vec![];
    let mut collect = |event| match event {
        Event::Reply(lines) | Event::Problem(lines) => text.extend(lines),
        other => link.send(other),
    };
    let control = link.lock().control.clone();
    let job = Job::new(Front::Screen, control, &mut collect);
    guarded(room, job, |room, job| {
        room.bench.reload_if_changed(job);
        Ok(())
    });
    (!text.is_empty()).then_some(Event::Reloaded(text))
}

fn guarded(
    room: &mut Classroom,
    mut job: Job,
    work: impl FnOnce(&mut Classroom, &mut Job) -> Done,
) -> Outcome {
    let done = crash::caught(|| work(room, &mut job)).unwrap_or_else(|report| {
        room.bench.drop_search();
        Err(report.note("Your spec and statements are safe. The stepping starts again.").into())
    });
    let kept = crash::caught(|| room.bench.update_draft(&mut job));
    job.finish(done.and(kept.map_err(Into::into)), &room.bench.state.stages.sources)
}

//! Takes a student through a lesson, one step at a time.
//!
//! Invariant: a step starts from the state that the steps before it leave. A student who passes
//! keeps their own work; any other way into a step replays the lesson's answers up to it.

use std::sync::Arc;

use essence_lang::control::Halt;
use essence_lang::diagnostic::Diagnostic;
use essence_lang::source::Sources;

use super::check::{Verdict, can_be_read, judge};
use super::file::{Lines, Step, Task};
use super::{Lesson, all, listing, open, progress};
use crate::commands;
use crate::text::{Line, Role, Text, fit};
use crate::workbench::{Document, Done, Failure, Front, Job, Page, Source, View, Workbench};

const GO_ON: &str = "Enter goes on.";
/// The commands that put another spec in place of the lesson's.
const OPENERS: [&str; 4] = ["demo", "load", "new", "recover"];

/// A workbench, and the lesson that is under way on it. Every typed line comes through here.
pub struct Classroom {
    pub bench: Workbench,
    course: Option<Course>,
}

#[derive(Clone, Debug)]
struct Course {
    lesson: Arc<Lesson>,
    /// From 0.
    position: usize,
    passed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Next,
    Back,
    Again,
    Hint,
    Answer,
    Stop,
}

impl Move {
    pub const NAMED: [(&str, Self); 6] = [
        ("next", Self::Next),
        ("back", Self::Back),
        ("again", Self::Again),
        ("hint", Self::Hint),
        ("answer", Self::Answer),
        ("stop", Self::Stop),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(name, _)| *name == word).map(|(_, way)| *way)
    }
}

impl Classroom {
    pub fn new(bench: Workbench) -> Self {
        Self { bench, course: None }
    }

    /// Runs a typed line, and sees whether it has done the task of any lesson that is under way.
    pub fn attend(&mut self, line: &str, job: &mut Job) -> Done {
        let Some(course) = self.course.clone() else { return self.run(line, job) };
        if course.passed && line.trim().is_empty() && job.front != Front::Script {
            return self.navigate(Move::Next, job);
        }
        let revision = self.bench.state.revision;
        self.run(line, job)?;
        let has_run = |name: &str| line.lines().any(|line| commands::named_in(line) == Some(name));
        let has_left = |name: &&str| has_run(name) && !course.step().expects(name);
        if self.bench.state.revision != revision && OPENERS.iter().any(has_left) {
            self.keep(None);
            job.hint("You have left the lesson.");
            return Ok(());
        }
        if course.passed || has_run("learn") {
            return Ok(());
        }
        let Some(task) = &course.step().task else { return Ok(()) };
        let not_yet = |why: &str| Line::prose(Role::Warning, format!("Not yet: {why}"));
        match judge(&task.check, line, &self.bench, job)? {
            Verdict::Passed => course.pass(task, self, job),
            Verdict::WrongValue => job.say(not_yet("that is another value. `:learn hint` helps.")),
            Verdict::WrongSpec(fault) if self.bench.state.revision != revision => {
                job.say(not_yet(&format!("{fault}. `:undo` takes a line back.")));
            }
            Verdict::WrongSpec(_) | Verdict::Waiting => {}
        }
        Ok(())
    }

    fn navigate(&mut self, way: Move, job: &mut Job) -> Done {
        let idle =
            || Diagnostic::error("no lesson is under way").help("`:learn 1` starts the first");
        let course = self.course.clone().ok_or_else(idle)?;
        let at = |position| Course::at(course.lesson.clone(), position);
        let next = course.position + 1;
        match (way, &course.step().task) {
            (Move::Next, _) if next == course.lesson.steps.len() => course.finish(self, job),
            (Move::Next, _) if course.passed => at(next).enter(self, job)?,
            (Move::Next, _) => at(next).jump_in(self, job)?,
            (Move::Back, _) => at(course.position.saturating_sub(1)).jump_in(self, job)?,
            (Move::Again, _) => at(course.position).jump_in(self, job)?,
            (Move::Stop, _) => {
                self.keep(None);
                job.tell("The lesson has stopped. Its spec is still here.");
            }
            (Move::Hint | Move::Answer, None) => job.tell("This step has no task."),
            (Move::Hint, Some(task)) => {
                job.tell(task.hint.as_deref().unwrap_or("`:learn answer` shows one way.").trim());
            }
            (Move::Answer, Some(task)) => at(course.position).demonstrate(task, self, job)?,
        }
        Ok(())
    }

    fn run(&mut self, text: &str, job: &mut Job) -> Done {
        if text.trim().is_empty() {
            return commands::run(&mut self.bench, text, job);
        }
        commands::entries(text).iter().try_for_each(|entry| match commands::named_in(entry) {
            Some("learn") => self.learn(commands::first_word(entry).1, job),
            _ => commands::run(&mut self.bench, entry, job),
        })
    }

    fn learn(&mut self, argument: &str, job: &mut Job) -> Done {
        if argument.is_empty() {
            job.reply(listing());
            job.hint("`:learn 1` starts the first.");
            return Ok(());
        } else if let Some(way) = Move::named(argument) {
            return self.navigate(way, job);
        }
        let mut sources = Sources::default();
        let lesson = open(&commands::only_path(argument), &mut sources);
        let lesson = lesson.map_err(|error| Failure::within(&sources, error))?;
        Course::at(Arc::new(lesson), 0).jump_in(self, job)
    }

    fn keep(&mut self, course: Option<Course>) {
        self.bench.state.lesson = course.as_ref().map(Course::page);
        self.course = course;
    }
}

impl Course {
    fn at(lesson: Arc<Lesson>, position: usize) -> Self {
        Self { passed: lesson.steps[position].task.is_none(), lesson, position }
    }

    fn step(&self) -> &Step {
        &self.lesson.steps[self.position]
    }

    /// Begins this step from the state that the last one left.
    fn enter(self, room: &mut Classroom, job: &mut Job) -> Done {
        let page = self.page();
        if job.front != Front::Screen {
            let heading = format!("{} · step {} of {}", page.title, page.step, page.steps);
            job.reply(vec![Line::default(), Line::new(Role::Heading, heading)]);
            job.reply(crate::text::code(self.step().spec.as_deref().unwrap_or_default()));
        }
        self.set_up(room, job)?;
        if job.front != Front::Screen {
            say_wrapped(&[page.body, page.task].concat(), job);
            job.hint(if self.passed { GO_ON } else { "`:learn hint` and `:learn answer` help." });
        }
        room.keep(Some(self));
        Ok(())
    }

    /// Begins this step from any state.
    fn jump_in(self, room: &mut Classroom, job: &mut Job) -> Done {
        quietly(job, |job| self.replay_earlier_steps(room, job))?;
        self.enter(room, job)
    }

    fn replay_earlier_steps(&self, room: &mut Classroom, job: &mut Job) -> Done {
        let steps = &self.lesson.steps[..=self.position];
        let fresh = steps.iter().rposition(Step::starts_afresh).unwrap_or(0);
        (fresh..self.position).try_for_each(|position| {
            let earlier = Self::at(self.lesson.clone(), position);
            earlier.set_up(room, job)?;
            let answer = earlier.step().task.as_ref().map(|task| &task.answer);
            answer.map_or(Ok(()), |answer| earlier.run(answer, room, job))
        })
    }

    fn set_up(&self, room: &mut Classroom, job: &mut Job) -> Done {
        let step = self.step();
        if step.starts_afresh() || self.position == 0 {
            let spec = step.spec.as_ref().map(|text| Source::built_in("lesson.essence", text));
            self.blamed(match &step.demo {
                Some(demo) => commands::open_demo(&mut room.bench, demo, job),
                None => room.bench.load(Document { spec, ..Document::default() }, job),
            })?;
            room.bench.set_up_to_symmetry(false);
            // The first pane to see, unless `run` asks for another.
            job.needs_text_of(View::Solution);
        }
        self.run(&step.run, room, job)
    }

    fn run(&self, lines: &Lines, room: &mut Classroom, job: &mut Job) -> Done {
        self.blamed(lines.0.iter().try_for_each(|line| commands::run(&mut room.bench, line, job)))
    }

    /// An error in the lesson's own lines says which step to mend.
    fn blamed(&self, done: Done) -> Done {
        done.map_err(|mut failure| {
            if let Halt::Failed(errors) = &mut failure.halt {
                let place = format!("this is in step {} of the lesson", self.position + 1);
                *errors = errors.drain(..).map(|error| error.note(&place)).collect();
            }
            failure
        })
    }

    /// Starts the step again, and types its answer. The answer is checked as a student's is.
    fn demonstrate(self, task: &Task, room: &mut Classroom, job: &mut Job) -> Done {
        quietly(job, |job| self.clone().jump_in(room, job))?;
        for line in &task.answer.0 {
            job.say(Line::new(Role::Muted, "› ").with(Role::Command, line));
            self.blamed(room.attend(line, job))?;
        }
        if room.course.as_ref().is_some_and(|course| course.passed) {
            return Ok(());
        }
        self.blamed(can_be_read(&task.check, &room.bench))?;
        let error = Diagnostic::error("the lesson's own answer does not pass its check");
        self.blamed(Err(error.help("`:learn next` goes on").into()))
    }

    fn pass(&self, task: &Task, room: &mut Classroom, job: &mut Job) {
        room.keep(Some(Self { passed: true, ..self.clone() }));
        if self.position + 1 == self.lesson.steps.len() {
            all()
                .iter()
                .filter(|it| it.lesson.title == self.lesson.title)
                .for_each(|it| progress::mark_done(it.name));
        }
        if job.front != Front::Screen {
            say_wrapped(&praise(task), job);
            job.hint(GO_ON);
        }
    }

    fn finish(&self, room: &mut Classroom, job: &mut Job) {
        room.keep(None);
        job.say(Line::new(Role::Success, format!("That is the end of \"{}\".", self.lesson.title)));
        match all().iter().skip_while(|it| it.lesson.title != self.lesson.title).nth(1) {
            Some(next) => {
                job.hint(format!("`:learn {}` is next: {}.", next.number, next.lesson.title))
            }
            None => job.hint("`:demo` has problems to explore."),
        }
    }

    fn page(&self) -> Page {
        let task = match &self.step().task {
            None => vec![],
            Some(task) if self.passed => praise(task),
            Some(task) => led(Line::new(Role::Heading, "Try: "), &task.ask),
        };
        let (title, steps) = (self.lesson.title.clone(), self.lesson.steps.len());
        let body = led(Line::default(), &self.step().say);
        let panes =
            self.lesson.steps[..=self.position].iter().rev().find_map(|it| it.panes.clone());
        Page { title, step: self.position + 1, steps, body, task, passed: self.passed, panes }
    }
}

fn praise(task: &Task) -> Text {
    led(Line::new(Role::Success, "Done. "), task.then.as_deref().unwrap_or_default())
}

/// The paragraphs of `prose`, the first of them after `lead`.
fn led(lead: Line, prose: &str) -> Text {
    let mut paragraphs = prose.lines().map(|paragraph| Line::prose(Role::Plain, paragraph));
    let first = lead.then(paragraphs.next().unwrap_or_default());
    [first].into_iter().chain(paragraphs).collect()
}

fn say_wrapped(text: &[Line], job: &mut Job) {
    let width = job.width().min(80);
    job.reply(text.iter().flat_map(|line| fit::wrapped(line, width, 0)).collect());
}

/// Does the work with its replies thrown away.
fn quietly(job: &mut Job, work: impl FnOnce(&mut Job) -> Done) -> Done {
    let mut ignore = drop;
    work(&mut Job::new(Front::Screen, job.control.clone(), &mut ignore))
}

//! Lessons: plain files whose steps drive the workbench and check what a student does in it.

mod check;
mod course;
mod file;
mod progress;

use std::path::Path;
use std::sync::LazyLock;

use essence_lang::diagnostic::Diagnostic;
use essence_lang::source::{Sources, read_file};
use itertools::Itertools;

pub use course::{Classroom, Move};
pub use file::Lesson;

use crate::demos::{self, File};
use crate::text::{Line, Role, Text, nearest};

/// A lesson that ships inside the binary: `demos/lessons/NUMBER-NAME.yaml`.
#[derive(Debug)]
pub struct BuiltIn {
    pub number: usize,
    pub name: &'static str,
    pub file: File,
    pub lesson: Lesson,
}

/// Every built-in lesson, in teaching order.
pub fn all() -> &'static [BuiltIn] {
    static ALL: LazyLock<Vec<BuiltIn>> = LazyLock::new(|| {
        let files = demos::ROOT.get_dir("lessons").into_iter().flat_map(|folder| folder.files());
        let lessons = files.filter_map(File::of).filter_map(BuiltIn::read);
        lessons.sorted_by_key(|lesson| lesson.number).collect()
    });
    &ALL
}

/// The built-in lesson with this name or number.
pub fn find(name: &str) -> Result<&'static BuiltIn, Diagnostic> {
    let exact = all().iter().find(|it| it.name == name || name.parse() == Ok(it.number));
    let partial = || all().iter().filter(|it| it.name.contains(name)).exactly_one().ok();
    exact.or_else(partial).ok_or_else(|| {
        let error = Diagnostic::error(format!("there is no lesson called `{name}`"));
        match nearest(name, all().iter().map(|it| it.name)) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error.help(format!("give a number from 1 to {}, or a file", all().len())),
        }
    })
}

/// The lesson in a file or, for a bare word that is no file, the built-in one of that name.
pub fn open(path: &Path, sources: &mut Sources) -> Result<Lesson, Diagnostic> {
    let name = path.display().to_string();
    if path.is_file() || path.extension().is_some() || path.components().count() > 1 {
        Lesson::read(&name, &read_file(path)?, sources)
    } else {
        Ok(find(&name)?.lesson.clone())
    }
}

/// A row for each built-in lesson.
pub fn listing() -> Text {
    let row = |it: &BuiltIn| {
        let name = Line::new(Role::Command, format!("{:<3}{:18}", it.number, it.name));
        name.with(Role::Plain, &it.lesson.title)
            .with(Role::Success, if it.is_done() { "  (done)" } else { "" })
    };
    all().iter().map(row).collect()
}

impl BuiltIn {
    pub fn is_done(&self) -> bool {
        progress::is_done(self.name)
    }

    fn read(file: File) -> Option<Self> {
        let (number, name) = file.name.strip_suffix(".yaml")?.split_once('-')?;
        let lesson = Lesson::read(file.name, file.text, &mut Sources::default()).ok()?;
        Some(Self { number: number.parse().ok()?, name, file, lesson })
    }
}

//! Editing the spec in place, by the number of a line.

use essence_lang::syntax::Edit;

use super::input::{first_word, positive};
use super::notation::excerpt;
use crate::text::{self, Line};
use crate::workbench::{Done, Front, Job, Request, Workbench};

fn apply(bench: &mut Workbench, line: &str, edit: Edit, done: &str, job: &mut Job) -> Done {
    let line = positive(line)?;
    let before = bench.written_at(line);
    bench.edit_line(line, edit, job)?;
    let shown =
        if matches!(edit, Edit::Off | Edit::Drop) { before } else { bench.written_at(line) };
    job.say(Line::plain(format!("{done} line {line}  ")).then(excerpt(&shown.unwrap_or_default())));
    Ok(())
}

pub(super) fn off(bench: &mut Workbench, line: &str, job: &mut Job) -> Done {
    apply(bench, line, Edit::Off, "Switched off", job)
}

pub(super) fn on(bench: &mut Workbench, line: &str, job: &mut Job) -> Done {
    apply(bench, line, Edit::On, "Switched on", job)
}

pub(super) fn drop(bench: &mut Workbench, line: &str, job: &mut Job) -> Done {
    apply(bench, line, Edit::Drop, "Dropped", job)
}

/// With no new text, it offers the old one to be edited.
pub(super) fn change(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    match first_word(arguments) {
        (line, "") => {
            let old = bench.written_at(positive(line)?)?;
            match job.front {
                Front::Script => job.reply(text::code(&old)),
                _ => {
                    job.request =
                        Some(Request::Offer(format!(":change {line} {}", on_one_line(&old))))
                }
            }
            Ok(())
        }
        (line, new) => apply(bench, line, Edit::Replace(new), "Changed", job),
    }
}

/// A command is one line, so comments that run to the end of theirs are closed.
fn on_one_line(text: &str) -> String {
    let mut closed = text.to_owned();
    for (bytes, _) in essence_lang::syntax::highlight(text).into_iter().rev() {
        if let Some(comment) = text[bytes.clone()].strip_prefix('$') {
            closed.replace_range(bytes, &format!("/* {} */", comment.trim().replace("*/", "* /")));
        }
    }
    closed.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

pub(super) fn redo(bench: &mut Workbench, _: &str, job: &mut Job) -> Done {
    let kind = bench.redo(job)?;
    job.tell(format!("Put back {kind}."));
    Ok(())
}

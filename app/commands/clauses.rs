//! `:clauses`: the formula as text, group by group.

use std::collections::{BTreeMap, HashSet};

use essence_lang::source::Sources;
use essence_sat::{Formula, Group};

use super::input::usage;
use super::notation::{ClauseWriter, after_solution, excerpt, forbidden, place};
use crate::text::{Line, Role, counted, fit, grouped};
use crate::workbench::{Done, Front, Job, Trail, View, Workbench};

/// About two screens.
const SHOWN_UNASKED: usize = 40;
const NOTES_SHOWN: usize = 10;

/// Which clauses are wanted, and how.
#[derive(Default)]
struct Query<'a> {
    is_unlimited: bool,
    as_dimacs: bool,
    line: Option<usize>,
    /// Text that a clause or its heading must hold.
    holding: &'a str,
}

pub(super) fn clauses(bench: &mut Workbench, arguments: &str, job: &mut Job) -> Done {
    let formula = bench.search(job)?.formula();
    if arguments.is_empty() && !job.needs_text_of(View::Clauses) {
        return Ok(());
    }
    let sources = &bench.state.stages.sources;
    let (options, holding) = arguments.split_once('/').unwrap_or((arguments, ""));
    let is_unlimited = job.front == Front::Script;
    let mut query = Query { is_unlimited, holding: holding.trim(), ..Query::default() };
    for word in options.split_whitespace() {
        match word {
            "costs" => return costs(&formula, sources, job),
            "all" => query.is_unlimited = true,
            "dimacs" => query.as_dimacs = true,
            _ => query.line = Some(word.parse().map_err(|_| usage("clauses"))?),
        }
    }
    for note in formula.notes().iter().filter(|_| arguments.is_empty()).take(NOTES_SHOWN) {
        let heading = Line::new(Role::Heading, place(note.span, sources));
        job.say(heading.with(Role::Muted, format!("  {}: {}", note.name, note.text)));
    }
    // DIMACS may be bound for another program, which has no use for ticks.
    let Query { as_dimacs, .. } = query;
    let (instance, trail) = (bench.instance()?, &bench.state.trail);
    let truth = trail.current().filter(|_| !as_dimacs).map(|found| formula.meant(&found.truth));
    let truth = truth.as_ref();
    let writer = ClauseWriter { formula: &formula, truth, as_dimacs, most_literals: usize::MAX };
    let (mut shown, mut defined) = (0, HashSet::new());
    for index in 0..formula.group_count() {
        let group = formula.group(index);
        let line = (!group.span.is_empty()).then(|| sources.position(group.span).0);
        if query.line.is_some() && query.line != line {
            continue;
        }
        let heading = heading(&group, &formula.bindings(index), trail, sources);
        let is_all_wanted = heading.to_string().contains(query.holding);
        let mut heading = Some(heading);
        for literals in group.clauses.map(|clause| formula.clause(clause)) {
            job.control.check()?;
            let unticked = || ClauseWriter { truth: None, ..writer }.write(literals).to_string();
            if !is_all_wanted && !unticked().contains(query.holding) {
                continue;
            } else if shown == SHOWN_UNASKED && !query.is_unlimited {
                let whole = counted(formula.clause_count(), "clause");
                job.hint(format!(
                    "These are the first of {whole}. `:help clauses` shows how to choose."
                ));
                return Ok(());
            }
            shown += 1;
            let new = literals.iter().filter(|literal| defined.insert(literal.dimacs().abs()));
            let meanings = new.filter(|_| !as_dimacs).filter_map(|it| formula.definition(*it));
            heading.take().into_iter().for_each(|heading| job.say(heading));
            let blocked = group.solution.and_then(|number| trail.found.get(number - 1));
            match blocked
                .and_then(|found| forbidden(&instance, &bench.state.tuning, found))
                .filter(|_| !as_dimacs)
            {
                Some(solution) => {
                    job.say(fit::spaces(2).then(solution));
                    job.say(Line::new(Role::Muted, "      that is ").then(writer.write(literals)));
                }
                None => job.say(fit::spaces(2).then(writer.write(literals))),
            }
            meanings.for_each(|it| job.say(Line::new(Role::Muted, format!("      where {it}"))));
        }
    }
    if shown == 0 {
        job.tell(if arguments.is_empty() { "There are no clauses." } else { "No clause matches." });
    }
    Ok(())
}

fn heading(group: &Group, bindings: &str, trail: &Trail, sources: &Sources) -> Line {
    let mut heading = match group.solution {
        Some(number) => after_solution(number, trail),
        None if group.span.is_empty() => Line::new(Role::Heading, "the model"),
        None => Line::new(Role::Heading, format!("{}  ", place(group.span, sources)))
            .then(excerpt(sources.slice(group.span))),
    };
    if !bindings.is_empty() {
        heading.push(Role::Plain, format!("  for {bindings}"));
    }
    heading.with(Role::Muted, format!("  ({})", group.encoding.name))
}

fn costs(formula: &Formula, sources: &Sources, job: &mut Job) -> Done {
    let mut by_line = BTreeMap::new();
    for (_, span, count) in formula.costs().into_iter().filter(|(_, span, _)| !span.is_empty()) {
        by_line.entry((span.file, sources.position(span).0)).or_insert((span, 0)).1 += count;
    }
    for ((file, line), (span, count)) in by_line {
        let source = sources.text(file)[sources.line_starts(file)[line - 1]..].lines().next();
        let row = fit::right(Line::new(Role::Number, grouped(count)), 10)
            .with(Role::Muted, format!("  {}  ", place(span, sources)))
            .then(Line::code(source.unwrap_or("").trim()));
        job.say(fit::shortened(row, job.width()));
    }
    Ok(())
}

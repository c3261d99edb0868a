//! Puts a question to CaDiCaL with a recorder beside it.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use essence_lang::control::{Control, Halt, STACK_BYTES};
use essence_lang::diagnostic::Diagnostic;
use essence_lang::model::Model;
use essence_lang::spec::Expr;

use crate::cadical::{Recorder, Tally};
use crate::simplify::passes;
use crate::trace::{Scene, Supposition, Trace, narrate};
use crate::{Event, Literal, Options, Search, Tuning, Wanted};

const TIME_BETWEEN_TALLIES: Duration = Duration::from_millis(100);

impl Search {
    /// Takes a [`step`](Self::step) of an exploration, and tells how CaDiCaL did it, even if it was
    /// stopped. `progress` hears the counts now and then.
    ///
    /// The solver starts afresh, since the clauses that it learnt unwatched could not be explained.
    pub fn trace(
        &mut self,
        control: &Control,
        progress: &mut dyn FnMut(Tally),
    ) -> Result<(Trace, Result<Event, Halt>), Halt> {
        self.await_clauses(control)?;
        // A wrong guess would give the variables new meanings half way through.
        self.problem.loosen_guess(control)?;
        let was_alone = std::mem::replace(&mut self.walk.race.is_alone, true);
        let recorder = Recorder::default();
        self.problem.engine.record(Some(recorder.clone()));
        let event = thread::scope(|scope| {
            let (sender, ending) = mpsc::channel();
            let step = || drop({ sender }.send(self.step(control)));
            let thread =
                thread::Builder::new().name(crate::WORK_THREAD.into()).stack_size(STACK_BYTES);
            let thread = thread.spawn_scoped(scope, step);
            let thread = thread
                .map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?;
            loop {
                match ending.recv_timeout(TIME_BETWEEN_TALLIES) {
                    Ok(event) => return event,
                    Err(RecvTimeoutError::Timeout) => progress(recorder.tally()),
                    Err(RecvTimeoutError::Disconnected) => {
                        thread.join().unwrap_or_else(|report| std::panic::resume_unwind(report));
                        return Err(Halt::Cancelled);
                    }
                }
            }
        });
        // Once the race is over, the local search stays out of it.
        self.walk.race.is_alone = was_alone || !self.walk.is_racing();
        let solution = match &event {
            Ok(Event::Solution(found)) => Some(&*found.truth.cells),
            _ => None,
        };
        // The step has been taken, so its story must be told. That takes little time.
        let trace = self.story(&recorder, None, solution, &Control::default());
        self.problem.engine.record(None);
        Ok((trace?, event))
    }

    fn story(
        &self,
        recorder: &Recorder,
        by_hand: Option<Vec<Supposition>>,
        solution: Option<&[i64]>,
        control: &Control,
    ) -> Result<Trace, Halt> {
        let encoder = &self.problem.engine.encoder;
        let sides =
            |variable| [false, true].map(|it| encoder.enforces(Literal::new(variable as i32, it)));
        let scene = Scene {
            formula: self.formula(),
            flat: encoder.flat.clone(),
            enforced: (1..=encoder.meanings.len()).map(sides).collect(),
            origin_of: &|source| encoder.origin_of(source),
            by_hand,
            solution,
        };
        let recording = std::mem::take(&mut *recorder.lock());
        narrate(recording, scene, control)
    }

    /// What propagation alone makes of these decisions, each given as it was typed and as it was read.
    pub(crate) fn lead(
        model: Arc<Model>,
        decisions: Vec<(String, Expr)>,
        options: Options,
        mut tuning: Tuning,
        control: &Control,
    ) -> Result<Trace, Halt> {
        let options = Options { wanted: Wanted::Exploration, solver: None, ..options };
        // A guess at the objective would rule out solutions that the spec allows.
        tuning.without.push(&passes::GUESS);
        let mut search = Search::tuned(model, options, tuning, control)?;
        let mut by_hand = vec![];
        for (text, decision) in decisions {
            let (model, problem) = (search.model().clone(), &mut search.problem);
            let extended =
                Arc::new(model.extended(model.instance.clone(), &[decision], control)?);
            let constraints = model.constraints.len()..extended.constraints.len();
            problem.push(extended, control)?;
            let selector = problem.assumptions(false).pop().expect("a push makes a selector");
            by_hand.push(Supposition { selector, text, constraints });
        }
        let (recorder, assumed) = (Recorder::default(), search.problem.assumptions(false));
        search.problem.engine.record(Some(recorder.clone()));
        search.problem.engine.solve(&assumed, Some(1), control)?;
        search.story(&recorder, Some(by_hand), None, control)
    }
}

//! Solves specifications in the Essence constraint language.
//!
//! ```
#![doc = include_str!("../examples/queens.rs")]
//! ```
//!
//! [`Pipeline`] is the way in. It also gives each stage, explanations and exports.
//!
//! ```text
//! text ─check→ Spec ─bind→ Instance ─refine→ Model ─ground→ flat constraints ─simplify, encode→
//! Formula ─CaDiCaL→ assignment ─decode, verify→ solution
//! ```

mod cadical;
mod encode;
mod explain;
mod export;
mod external;
mod flat;
mod formula;
mod ground;
mod limits;
mod linearise;
mod local;
mod log;
mod origin;
mod pipeline;
mod propagate;
mod relax;
mod search;
mod simplify;
mod thread;
mod trace;
mod tuning;

pub use explain::{
    Conflict, Culprit, Explanation, Finding, Mark, Relaxation, Suspect, find_conflict,
};
pub use export::{Export, ExportFormat, Target};
pub use external::{SolverCommand, stop_solvers};
// For the fuzzer.
#[doc(hidden)]
pub use external::{Answer, read_answer};
// For the random tests.
pub use cadical::Tally;
pub use formula::{Encoding, Formula, Group, Literal, Note, Truth};
#[doc(hidden)]
pub use local::audit_local_search;
pub use pipeline::{Error, Pipeline, Solutions, Solved};
pub use search::{
    Count, Event, FlatLine, Found, Method, Options, Progress, Search, Stage, Standing, Statistics,
    Unrolled, Wanted,
};
pub use simplify::Pass;
pub use thread::{WORK_THREAD, supervised};
pub use trace::{Board, Cause, Happening, Moment, Reason, Square, Trace};
pub use tuning::Tuning;

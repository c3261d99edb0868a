//! From an Essence' model to confirmed solutions.
//!
//! ```text
//! model ─ground→ flat constraints ─encode→ clauses ─CaDiCaL→ assignment ─decode, verify→ solution
//! ```
//!
//! This crate knows no terminal, and of Essence only what the model says.

#[allow(dead_code)]
mod cadical;
mod conflict;
mod encode;
mod export;
mod external;
mod flat;
mod formula;
mod ground;
mod limits;
mod log;
mod origin;
mod relax;
mod search;
mod simplify;
mod tuning;

pub use conflict::{Conflict, Culprit, find_conflict};
pub use export::{Export, Target};
pub use external::{SolverCommand, stop_solvers};
// For the fuzzer.
#[doc(hidden)]
pub use external::{Answer, read_answer};
pub use formula::{Encoding, Formula, Group, Literal, Note, Truth};
pub use search::{Count, Event, Found, Options, Search, Standing, Statistics, Wanted};
pub use simplify::Pass;
pub use tuning::Tuning;

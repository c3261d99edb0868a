//! The linear view of the flat constraints: a column for each node that needs one, and rows.
//!
//! Invariant: every row holds in every solution, when each column has its node's value. The rows
//! need not say everything, since the clauses and propagators enforce the constraints anyway.

mod columns;
mod networks;
mod periods;
mod rows;
mod tables;
mod terms;
mod tighten;

use essence_lang::control::{Control, Halt};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Literal;
use crate::encode::Encoder;
use crate::flat::{Arcs, Bit, Node, NodeId, Resource, View};
use crate::relax::{Network, Probe, Program, Rivalries, Row, Status};
use terms::Sum;

const MOST_ENTRIES: usize = 250_000;
const MOST_COLUMNS: usize = 20_000;
/// No column may reach further from zero, or exact sums could leave 128 bits.
const LARGEST: u64 = 1 << 40;
/// Rows that do not raise the bound are kept only if they cost this much work or less.
const CHEAP_WORK: u64 = 1_500_000;
/// Those that multiply its work by so much must raise the bound by [`LEAST_RISE`].
const DEAR_FACTOR: u64 = 10;
/// A program is solved in slices of work, for as long as each raises the bound.
const SLICE: u64 = 12_000_000;
const MOST_SLICES: usize = 30;
/// As a share of the way to the best solution.
const LEAST_RISE: f64 = 0.04;

/// What there is to make rows of.
pub(crate) struct Subject<'a> {
    pub(crate) roots: &'a [Bit],
    pub(crate) cost: Option<View>,
    /// The cost of the best solution so far.
    pub(crate) best: Option<i64>,
    pub(crate) arcs: &'a [Arcs],
    pub(crate) resources: &'a [Resource],
    pub(crate) with_cuts: bool,
}

pub(crate) struct Linearised {
    /// Solved within the declared bounds. Its objective is the cost's node, or the negation.
    pub(crate) program: Program,
    pub(crate) status: Status,
    pub(crate) columns: Vec<NodeId>,
}

/// The rows that are tried after the long ones, in order.
#[derive(PartialEq)]
enum Lot {
    Short,
    Clauses,
    Periods,
}

struct Builder<'a> {
    encoder: &'a mut Encoder,
    control: &'a Control,
    halt: Option<Halt>,
    probe: Probe,
    nodes: Vec<NodeId>,
    bounds: Vec<(i64, i64)>,
    columns: FxHashMap<NodeId, usize>,
    /// The columns from here on have no rows yet to tie them to their operands.
    defined: usize,
    /// The sums that stand for conjunctions and tests, where there are such.
    stand_ins: FxHashMap<NodeId, Option<Sum>>,
    /// The choices whose cases have been said to exclude each other, each under a condition.
    partitions: FxHashSet<(NodeId, Bit)>,
    /// The Booleans that must equal an earlier one, which is used in their place.
    twins: FxHashMap<NodeId, Bit>,
    tables: tables::Tables,
    /// The columns from here on are start times. They are many, and get no literals on trial.
    first_period: Option<usize>,
    rows: Vec<Row>,
    seen: FxHashSet<Row>,
    entries: usize,
    networks: Vec<Network>,
    /// The arcs that a pass has made. Each is a column as it is, whatever it is made of.
    arcs: FxHashSet<NodeId>,
}

impl Subject<'_> {
    /// How far a bound on the program's objective is from the best solution. Zero if there is none.
    fn gap(&self, bound: f64) -> f64 {
        self.cost.zip(self.best).map_or(0.0, |(cost, best)| {
            (best as f64 - cost.offset as f64) / cost.scale.abs().max(1) as f64 - bound
        })
    }
}

/// `None` if the numbers are too large, or the objective alone is.
pub(crate) fn linearise(
    encoder: &mut Encoder,
    subject: &Subject,
    control: &Control,
) -> Result<Option<Linearised>, Halt> {
    let mut builder = Builder {
        encoder,
        control,
        halt: None,
        probe: Probe::default(),
        nodes: vec![],
        bounds: vec![],
        columns: FxHashMap::default(),
        defined: 0,
        stand_ins: FxHashMap::default(),
        partitions: FxHashSet::default(),
        twins: FxHashMap::default(),
        tables: Default::default(),
        first_period: None,
        rows: vec![],
        seen: FxHashSet::default(),
        entries: 0,
        networks: vec![],
        arcs: subject.arcs.iter().flat_map(|it| &it.arcs).map(|arc| arc.2.node()).collect(),
    };
    let linearised = builder.build(subject);
    let overflowed = builder.encoder.graph().take_overflow();
    builder.halt.map_or(control.check(), Err)?;
    Ok(linearised.filter(|_| !overflowed))
}

impl Builder<'_> {
    /// The long rows come first. Each later lot is many,
    /// and is kept only if it is cheap or raises the bound.
    fn build(&mut self, subject: &Subject) -> Option<Linearised> {
        let mut demands = rows::demands(self.encoder.graph(), subject.roots, &self.arcs);
        subject.arcs.iter().for_each(|arcs| self.add_arcs(arcs));
        self.leave_to_arcs(subject, &mut demands);
        self.merge_twins(&demands);
        self.find_networks(&demands);
        let cost =
            subject.cost.map_or(View::ZERO, |cost| View::term((cost.node, cost.scale.signum())));
        let objective = self.sum_of(cost).merged();
        self.tie_products(&objective);
        self.gather_alternatives(&objective);
        let (mut sums, clauses): (Vec<_>, Vec<_>) =
            demands.iter().partition(|it| it.is_sum(&self.encoder.flat.graph));
        // What an all-different is worth depends on the columns that the others use.
        sums.sort_by_key(|it| {
            matches!(self.encoder.flat.graph[it.bit.node()], Node::AllDifferent(_))
        });
        sums.into_iter().for_each(|demand| self.require(demand));
        self.define_columns();
        self.tighten(&objective);
        let (long, short) = std::mem::take(&mut self.rows)
            .into_iter()
            .partition(|row| row.terms.len() > 2 || row.low == row.high);
        let mut kept: Vec<Row> = long;
        let mut best = self.solved(&objective, kept.clone(), subject)?;
        let mut lot: Vec<Row> = short;
        for turn in [Lot::Short, Lot::Clauses, Lot::Periods] {
            if best.status == Status::Infeasible
                || best.status == Status::Stopped && subject.cost.is_none()
            {
                break;
            } else if turn == Lot::Periods {
                if subject.resources.is_empty() {
                    break;
                }
                self.first_period = Some(self.nodes.len());
                self.add_periods(subject.resources, &objective, &[&kept[..], &lot].concat());
                if self.rows.is_empty() {
                    break;
                }
                lot = std::mem::take(&mut self.rows);
            } else if turn == Lot::Clauses {
                clauses.iter().for_each(|demand| self.require(demand));
                self.define_columns();
                lot.append(&mut self.rows);
            }
            let bound = best.program.bound();
            let is_better = |new: &Linearised| {
                let is_dear = new.program.work() > SLICE.max(DEAR_FACTOR * best.program.work());
                let least_rise = if is_dear { LEAST_RISE * subject.gap(bound) } else { 0.0 };
                new.status == Status::Infeasible
                    || new.program.bound() > bound + least_rise.max(0.05)
                    || new.program.work() < (CHEAP_WORK + 2 * best.program.work()).min(SLICE)
            };
            let new = (!lot.is_empty())
                .then(|| self.solved(&objective, [&kept[..], &lot].concat(), subject));
            if let Some(new) = new.flatten().filter(is_better) {
                best = new;
                kept.append(&mut lot);
            }
        }
        best.program.rivalries.probe = std::mem::take(&mut self.probe);
        Some(best)
    }

    fn solved(&mut self, objective: &Sum, rows: Vec<Row>, subject: &Subject) -> Option<Linearised> {
        let is_modest =
            |ends: &(i64, i64)| ends.0.unsigned_abs().max(ends.1.unsigned_abs()) <= LARGEST;
        let fits = self.bounds.iter().all(is_modest)
            && self.nodes.iter().all(|&it| self.encoder.fits_whole(it));
        (fits && self.nodes.len() <= 2 * MOST_COLUMNS).then_some(())?;
        let mut costs = vec![0; self.nodes.len()];
        for &(column, cost) in &objective.terms {
            costs[column] =
                i64::try_from(cost).ok().filter(|cost| cost.unsigned_abs() <= LARGEST)?;
        }
        let networks = if subject.with_cuts { self.networks.clone() } else { vec![] };
        let offset = objective.offset.try_into().ok()?;
        let mut program = Program::new(self.bounds.clone(), costs, offset, rows, networks);
        if subject.with_cuts {
            program.rivalries = self.rivalries();
        }
        let (mut status, mut bound) = (Status::Stopped, program.bound());
        for slice in 1..=MOST_SLICES {
            let end = program.work() + SLICE;
            status = program.solve(f64::INFINITY, end, true, &|| self.control.check().is_err());
            let gap = subject.gap(bound);
            let rise = program.bound() - std::mem::replace(&mut bound, program.bound());
            let has_risen = rise > (LEAST_RISE * gap).max(0.01);
            if status == Status::Infeasible
                || program.work() <= end
                || !has_risen && (slice > 1 || subject.cost.is_some())
            {
                break;
            }
        }
        if subject.with_cuts {
            program.allow_rounding();
            self.probe = std::mem::take(&mut program.rivalries.probe);
        }
        Some(Linearised { program, status, columns: self.nodes.clone() })
    }

    /// It borrows the probe, which must be taken back.
    fn rivalries(&mut self) -> Rivalries {
        let literals = self.nodes.clone().into_iter().enumerate().map(|(column, node)| {
            let is_period = self.first_period.is_some_and(|first| column >= first);
            (self.encoder.flat.graph.bounds(node) == (0, 1) && !is_period).then_some(())?;
            let is_set = self.encoder.graph().truth(node.into());
            self.literal(is_set)
        });
        let literals = literals.collect();
        self.suppose(&[]);
        Rivalries::new(std::mem::take(&mut self.probe), literals)
    }

    fn is_full(&self) -> bool {
        self.entries > MOST_ENTRIES || self.nodes.len() > MOST_COLUMNS || self.halt.is_some()
    }

    fn add_row(&mut self, sum: Sum, low: i128, high: i128) {
        let row = Row::new(sum.terms, low - sum.offset, high - sum.offset, &self.bounds);
        if let Some(row) = row.filter(|row| self.seen.insert(row.clone())) {
            self.entries += row.terms.len() + 2;
            self.rows.push(row);
            if self.rows.len().is_multiple_of(1 << 10) {
                self.halt = self.halt.take().or(self.control.check().err());
            }
        }
    }

    /// A literal that is true exactly when the bit is. `None` if the bit is a constant.
    fn literal(&mut self, bit: Bit) -> Option<Literal> {
        (self.encoder.graph().known(bit).is_none() && self.halt.is_none()).then_some(())?;
        self.encoder.equivalent(bit).map_err(|halt| self.halt = Some(halt)).ok()
    }

    /// Propagates from the bits, which must not be constants. False if they cannot hold together.
    fn suppose(&mut self, bits: &[Bit]) -> bool {
        let literals: Vec<Literal> = bits.iter().filter_map(|&bit| self.literal(bit)).collect();
        self.probe.catch_up(&self.encoder.clauses, self.encoder.meanings.len());
        self.probe.glance(&literals)
    }

    /// The same, and on to their further consequences.
    fn pursue(&mut self, bits: &[Bit]) -> bool {
        self.suppose(bits) && self.probe.pursue()
    }

    /// Whether propagation shows that the bit implies all of those.
    fn implies(&mut self, bit: Bit, results: impl IntoIterator<Item = Bit>) -> bool {
        !self.probe.is_spent()
            && results.into_iter().all(|result| match self.literal(result) {
                Some(result) => !self.suppose(&[bit]) || self.probe.follows(result),
                None => self.encoder.graph().known(result) == Some(true),
            })
    }

    fn exclude_each_other(&mut self, bits: &[Bit]) -> bool {
        let pins = bits.iter().map(|&bit| self.encoder.flat.graph.pinned_by(bit));
        let are_values = pins.collect::<Option<Vec<_>>>().is_some_and(|pins| {
            pins.iter().map(|pin| pin.0).all_equal() && pins.iter().all_unique()
        });
        are_values
            || (0..bits.len()).all(|first| {
                let (bit, others) = (bits[first], bits[first + 1..].iter().map(|&it| !it));
                self.implies(bit, others.clone())
                    || !self.pursue(&[bit])
                    || self.implies(bit, others)
            })
    }
}

//! How time and memory grow: `cargo bench --bench scaling`, or `-- NAME` for one part.
//!
//! Each figure stands beside a peer from the same run: a smaller input, or a bare solver.

use std::alloc::{GlobalAlloc, Layout, System};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use essence_lang::control::{Control, STACK_BYTES};
use essence_lang::instance::Instance;
use essence_lang::model::Model;
use essence_lang::refine::Choice;
use essence_sat::{Event, Pipeline, Search, Wanted};
use itertools::Itertools;

const KNAPSACK: &str = include_str!("../../demos/knapsack/knapsack.essence");
const GOLFERS: &str = include_str!("../../demos/social-golfers/social-golfers.essence");
const PATIENCE: Duration = Duration::from_secs(60);

/// Counts Rust's heap. The solver allocates through C++, so it is left out.
struct Counting;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    peak_mb: f64,
    kept_mb: f64,
}

fn measure<T>(job: impl FnOnce() -> T) -> (T, Cost) {
    let (before, started) = (LIVE.load(Relaxed), Instant::now());
    PEAK.store(before, Relaxed);
    let result = job();
    let megabytes = |bytes: &AtomicUsize| bytes.load(Relaxed).saturating_sub(before) as f64 / 1e6;
    let seconds = started.elapsed().as_secs_f64();
    (result, Cost { seconds, peak_mb: megabytes(&PEAK), kept_mb: megabytes(&LIVE) })
}

fn read(spec: &str, yaml: &str) -> Arc<Instance> {
    let mut pipeline = Pipeline::new(spec).with_parameters(yaml);
    pipeline.check().and_then(|spec| pipeline.bind(spec)).unwrap()
}

fn model(instance: &Arc<Instance>) -> Arc<Model> {
    Pipeline::default().refine(instance.clone()).unwrap()
}

fn translate(model: Arc<Model>, wanted: Wanted) -> Search {
    let mut pipeline = Pipeline::default();
    pipeline.options.wanted = wanted;
    pipeline.translate(model).unwrap()
}

/// The first event, and how long it took.
fn first_step(search: &mut Search) -> String {
    let (event, cost) = measure(|| search.step(&Control::default().within(PATIENCE)));
    let answer = match event {
        Ok(Event::Solution(_)) => "a solution",
        Ok(_) => "no solution",
        Err(_) => "no answer",
    };
    format!("{answer} after {:.2} s", cost.seconds)
}

fn knapsack() {
    let costs = [10_000, 100_000].map(|items: usize| {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut numbers = || (0..items).map(|i| format!("i{i}: {}", rng.u32(1..=100))).join(", ");
        let (names, weights, worths) = ((0..items).map(|i| format!("i{i}")).join(", "), numbers(), numbers());
        let (capacity, goal) = (40 * items, 10 * items);
        let yaml = format!(
            "Item: [{names}]\nweight: {{{weights}}}\nworth: {{{worths}}}\ncapacity: {capacity}\ngoal: {goal}"
        );
        let (instance, reading) = measure(|| read(KNAPSACK, &yaml));
        let (mut search, translating) = measure(|| translate(model(&instance), Wanted::One));
        println!(
            "{items} items: read in {:.2} s and {:.0} MB, {} clauses in {:.2} s and {:.0} MB, {}",
            reading.seconds,
            reading.peak_mb,
            search.statistics().clauses,
            translating.seconds,
            translating.peak_mb,
            first_step(&mut search),
        );
        [reading, translating]
    });
    for (stage, (small, large)) in
        ["reading", "translating"].iter().zip(costs[0].iter().zip(costs[1]))
    {
        let (time, memory) = (large.seconds / small.seconds, large.peak_mb / small.peak_mb);
        println!(
            "{stage} ten times as much takes {time:.1} times the time, {memory:.1} times the memory"
        );
    }
}

fn memory() {
    let one_origin_each = "find b : matrix indexed by [int(1..n)] of bool
        such that forAll i, j : int(1..n), i < j . b[i] \\/ !b[j] \\/ b[(i + j) % n + 1]";
    let sums = "find x : matrix indexed by [int(1..n)] of int(1..30)
        such that forAll i : int(3..n) . x[i - 2] + x[i - 1] + x[i] <= 45";
    for (name, spec, n) in [("one origin each", one_origin_each, 1415), ("sums", sums, 2000)] {
        let model = model(&read(&format!("given n : int {spec}"), &format!("n: {n}")));
        let (search, cost) = measure(|| translate(model, Wanted::Exploration));
        let millions = search.statistics().clauses as f64 / 1e6;
        let (kept, peak) = (cost.kept_mb / millions, cost.peak_mb / millions);
        println!(
            "{name}: {millions:.1} million clauses, {kept:.0} MB a million ({peak:.0} at the peak)"
        );
    }
}

fn enumeration() {
    const MEMBERS: i32 = 24;
    let spec = "given n : int find s : set (size 8) of int(1..n)";
    let mut pipeline = Pipeline::new(spec).set("n", &MEMBERS.to_string());
    pipeline.choice = Choice::default().with("s", "occurrence");
    let model = pipeline.model().unwrap();
    let times = [20_000, 200_000].map(|solutions: u32| {
        let (mut search, control) = (translate(model.clone(), Wanted::Many), Control::default());
        let formula = search.formula();
        let ((), ours) = measure(|| {
            (0..solutions)
                .for_each(|_| assert!(matches!(search.step(&control), Ok(Event::Solution(_)))));
        });
        let each = 1e6 * ours.seconds / f64::from(solutions);
        println!("{solutions} solutions: {each:.0} µs each");
        // A bare loop keeps every blocking clause, and would take far too long on the longer run.
        if solutions > 20_000 {
            return each;
        }
        let ((), bare) = measure(|| {
            let mut solver: cadical::Solver = cadical::Solver::new();
            for index in 0..formula.clause_count() {
                solver.add_clause(formula.clause(index).iter().map(|literal| literal.dimacs()));
            }
            for _ in 0..solutions {
                assert_eq!(solver.solve(), Some(true));
                // The set's own variables are the first.
                let other = |variable| {
                    if solver.value(variable) == Some(true) { -variable } else { variable }
                };
                solver.add_clause((1..=MEMBERS).map(other).collect_vec());
            }
        });
        println!("that is {:.2} of a bare loop's time", ours.seconds / bare.seconds);
        each
    });
    println!("a solution takes {:.2} times as long in the longer run", times[1] / times[0]);
    let mut search = translate(model, Wanted::Many);
    let (count, cost) = measure(|| search.count(&Control::default(), &mut |_| {}));
    println!("counting {} solutions holds {:.1} MB at most", count.solutions, cost.peak_mb);
}

fn startup() {
    let median = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_essence"));
        command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
        let times =
            (0..11).map(|_| measure(|| assert!(command.status().unwrap().success())).1.seconds);
        1e3 * times.sorted_by(f64::total_cmp).nth(5).unwrap()
    };
    println!("--version: {:.0} ms", median(&["--version"]));
    for name in ["knapsack", "golomb-ruler", "sonet", "social-golfers"] {
        let folder = format!("{}/demos/{name}", env!("CARGO_MANIFEST_DIR"));
        let (spec, parameters) =
            (format!("{folder}/{name}.essence"), format!("{folder}/small.yaml"));
        println!("{name}: {:.0} ms", median(&["solve", &spec, &parameters]));
    }
}

fn symmetry() {
    let instance = read(GOLFERS, "{w: 5, g: 4, s: 3}");
    // An exploration breaks the symmetry of unnamed types, and looks for no other.
    for (name, breaks) in [("with", true), ("without", false)] {
        let mut model = model(&instance);
        Arc::make_mut(&mut model).symmetry_is_sound = breaks;
        let answer = first_step(&mut translate(model, Wanted::Exploration));
        println!("4 groups of 3 for 5 weeks, {name} symmetry breaking: {answer}");
    }
}

fn main() {
    let parts: [(&str, fn()); 5] = [
        ("knapsack", knapsack),
        ("memory", memory),
        ("enumeration", enumeration),
        ("startup", startup),
        ("symmetry", symmetry),
    ];
    let asked = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect_vec();
    for (name, part) in parts {
        if asked.is_empty() || asked.iter().any(|word| word == name) {
            println!("\n{name}");
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn(part)
                .unwrap()
                .join()
                .unwrap();
        }
    }
}

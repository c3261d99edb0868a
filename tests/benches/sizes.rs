//! How soon large instances get a solution: `cargo bench --bench sizes`, or `-- NAME` for one demo.
//!
//! Each instance is solved by the real binary, so that its memory includes the solver's.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::time::Instant;

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

const SECONDS: f64 = 5.0;

/// Makes the parameters for a size.
type Maker = fn(usize, &mut Rng) -> Value;

/// Each demo, with the size at which it is measured. A tenth of that is measured too.
const CASES: [(&str, usize, Maker); 4] = [
    (
        "bin-packing",
        1000,
        |n, random| json!({"n": n, "capacity": 1000, "weight": numbers(n, 100, 600, random)}),
    ),
    (
        "travelling-salesman",
        500,
        |n, random| json!({"Town": names("town", n), "miles": distances(n, random)}),
    ),
    (
        "vehicle-routing",
        100,
        |n, random| json!({"n": n, "vans": n / 5, "capacity": 100, "parcel": numbers(n, 5, 25, random), "miles": distances(n + 1, random)}),
    ),
    ("job-shop", 50, |jobs, random| {
        let route = |_| {
            let mut machines = names("machine", 20);
            random.shuffle(&mut machines);
            machines
        };
        let (machine, length) =
            ((0..jobs).flat_map(route).collect_vec(), numbers(20 * jobs, 1, 99, random));
        let horizon: u32 = length.iter().sum();
        json!({"Machine": names("machine", 20), "jobs": jobs, "steps": 20, "horizon": horizon, "machine": machine, "length": length})
    }),
];

fn numbers(count: usize, low: u32, high: u32, random: &mut Rng) -> Vec<u32> {
    (0..count).map(|_| random.u32(low..=high)).collect()
}

fn names(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{stem}{number}")).collect()
}

fn distances(count: usize, random: &mut Rng) -> Vec<Vec<u32>> {
    let places = (0..count).map(|_| (1000.0 * random.f64(), 1000.0 * random.f64())).collect_vec();
    let from = |a: &(f64, f64)| {
        places.iter().map(|b| (a.0 - b.0).hypot(a.1 - b.1).round() as u32).collect()
    };
    places.iter().map(from).collect()
}

/// The most memory that the process has had so far, where the system says.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<u64>().ok()? / 1024)
}

fn measure(demo: &str, size: usize, parameters: &Value) {
    let file = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&file, parameters.to_string()).unwrap();
    let spec = format!("{}/demos/{demo}/{demo}.essence", env!("CARGO_MANIFEST_DIR"));
    let mut output = tempfile::NamedTempFile::new().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_essence"));
    command
        .args(["solve", "--stats", "--time-limit", &SECONDS.to_string(), &spec])
        .arg(file.path());
    let started = Instant::now();
    let mut child =
        command.stdout(output.reopen().unwrap()).stderr(Stdio::piped()).spawn().unwrap();
    let mut first = None;
    for line in BufReader::new(child.stderr.take().unwrap()).lines() {
        if line.unwrap().starts_with("found") {
            first.get_or_insert((started.elapsed().as_secs_f64(), peak_megabytes(child.id())));
        }
    }
    child.wait().unwrap();
    let (seconds, mut facts) = (started.elapsed().as_secs_f64(), String::new());
    output.read_to_string(&mut facts).unwrap();
    let fact = |name: &str| facts.lines().find_map(|line| line.strip_prefix(name)).unwrap_or("-");
    let rate = fact("$ moves: ").parse().map_or(0.0, |moves: f64| moves / seconds);
    let time = first.map_or("-".into(), |first| format!("{:.2}", first.0));
    let memory = first.and_then(|first| first.1).map_or("-".into(), |it| it.to_string());
    println!(
        "{demo:20} {size:5} {time:>8} {memory:>7} {rate:9.0} {:>10} {:>7}",
        fact("$ objective: "),
        fact("$ gap: ")
    );
}

fn main() {
    let asked = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect_vec();
    println!("demo                  size first, s then MB   moves/s  objective     gap");
    for (demo, size, make) in
        CASES.into_iter().filter(|case| asked.is_empty() || asked.iter().any(|it| it == case.0))
    {
        for size in [size / 10, size] {
            measure(demo, size, &make(size, &mut Rng::with_seed(1)));
        }
    }
}

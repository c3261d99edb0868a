//! How quickly the full screen answers: `cargo bench --bench redraw`.
//!
//! It drives the real binary in a pseudo-terminal, and times each key until the screen has changed.
//! The peer for a million clauses is the same key on a formula of a few hundred, in the same run.

#[cfg(unix)]
#[allow(dead_code, reason = "the terminal tests use the rest")]
#[path = "../terminal/session.rs"]
mod session;

#[cfg(not(unix))]
fn main() {}

#[cfg(unix)]
fn main() {
    measures::keys();
    measures::stopping();
    measures::idling();
}

#[cfg(unix)]
mod measures {
    use std::time::{Duration, Instant};

    use crate::session::{ENTER, ESCAPE, Launch, Session};

    const REPEATS: usize = 20;
    const QUIET: Duration = Duration::from_millis(40);
    const IDLE: Duration = Duration::from_secs(5);

    /// Each clause has bindings, and so a group, of its own: the most work for the Clauses pane.
    const SPEC: &str = "given n : int
letting N be domain int(1..n)
find m : matrix indexed by [N, N] of bool
such that
    forAll i, j, k : N . m[i, j] \\/ m[j, k] \\/ !m[k, i] \\/ m[i, k],
    forAll i : N . exists j : N . m[i, j]
";
    const SMALL: &str = "n=7";
    const LARGE: &str = "n=102";

    /// What is timed, the keys that lead up to it, and the two keys that are pressed in turn.
    const KEYS: [(&str, &str, [&str; 2]); 7] = [
        ("type at the prompt", "", ["x", "\x7f"]),
        ("select a line of the spec", "\t1G", ["k", "j"]),
        ("select a node of the AST", "2G", ["k", "j"]),
        ("move in the clauses", "4g", ["j", "k"]),
        ("page in the clauses", "", ["\x1b[6~", "\x1b[5~"]),
        ("go to either end of them", "", ["G", "g"]),
        ("switch to DIMACS", "", ["d", "d"]),
    ];

    fn open(size: &str) -> Session {
        let (files, arguments) = (&[("spec.essence", SPEC)], &["spec.essence", "--set", size]);
        let mut session =
            Session::start(Launch { files, arguments, size: (160, 48), ..Launch::default() });
        session.expect("model 1").press(ENTER).expect("solution 1");
        session
    }

    fn settle(session: &mut Session, quiet: Duration) {
        while session.read(quiet) {}
    }

    /// The median and the longest time, in milliseconds, until the last byte of the frame.
    fn time(session: &mut Session, keys: [&str; 2]) -> [f64; 2] {
        let press = |key: &&str| {
            let (before, start) = (session.screen().contents_formatted(), Instant::now());
            session.press(key).until("a change", |it| it.screen().contents_formatted() != before);
            let mut time = start.elapsed();
            while session.read(QUIET) {
                time = start.elapsed();
            }
            time.as_secs_f64() * 1000.0
        };
        let mut times: Vec<f64> = keys.iter().cycle().take(REPEATS).map(press).collect();
        times.sort_by(f64::total_cmp);
        [times[REPEATS / 2], times[REPEATS - 1]]
    }

    pub(super) fn keys() {
        let mut sessions = [open(SMALL), open(LARGE)];
        sessions.iter().for_each(|session| {
            println!("{}", session.text().lines().next().unwrap()[..90].trim())
        });
        println!(
            "\n{:28}{:>10}{:>10}{:>10}{:>8}",
            "key (ms)", "small", "large", "longest", "ratio"
        );
        for (name, approach, keys) in KEYS {
            let [[small, _], [large, longest]] = sessions.each_mut().map(|session| {
                settle(session.press(approach), 5 * QUIET);
                time(session, keys)
            });
            println!("{name:28}{small:10.1}{large:10.1}{longest:10.1}{:8.1}", large / small);
        }
    }

    pub(super) fn stopping() {
        println!("\n{:28}{:>10}", "Esc stops (ms)", "longest");
        let mut session = open(LARGE);
        let factoring = "find p, q : int(2..3000000000) such that p * q = 4611686018427387847";
        for (name, approach, line) in [
            ("translating", "", ":set n 190"),
            ("counting", "", ":count"),
            ("solving", factoring, ":next"),
        ] {
            if !approach.is_empty() {
                session.enter(approach).expect("+ find");
            }
            let stop = |_| {
                session.enter(":reset").expect("Back before");
                session.enter(line).expect("Esc stop");
                std::thread::sleep(10 * QUIET);
                let start = Instant::now();
                session.press(ESCAPE).expect("Cancelled");
                start.elapsed().as_secs_f64() * 1000.0
            };
            println!("{name:28}{:10.1}", (0..5).map(stop).fold(0.0, f64::max));
        }
    }

    /// Linux counts the nanoseconds for which each thread has run.
    pub(super) fn idling() {
        let mut session = open(LARGE);
        settle(&mut session, Duration::from_secs(1));
        let threads = format!("/proc/{}/task", session.child.process_id().unwrap());
        let used = || -> Option<u64> {
            let statistics = |thread: std::fs::DirEntry| {
                std::fs::read_to_string(thread.path().join("schedstat")).ok()
            };
            let each = std::fs::read_dir(&threads).ok()?.map(|thread| statistics(thread.ok()?));
            each.map(|line| line?.split(' ').next()?.parse::<u64>().ok()).sum()
        };
        let before = used();
        std::thread::sleep(IDLE);
        match before.zip(used()) {
            Some((before, after)) => println!(
                "\nIdle for {IDLE:?}, it ran for {:?}.",
                Duration::from_nanos(after - before)
            ),
            None => println!("\nThis system does not say how long an idle workbench ran."),
        }
    }
}

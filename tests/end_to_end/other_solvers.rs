//! `--solver`, with shell scripts in a solver's place.

use std::io::Write;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use crate::harness::{Desk, Run, assert_has, distinct, signal, solutions};

const FLAGS: &str = "find a, b : bool such that a \\/ b";

/// Tries every assignment, so it suits only the smallest formulas.
const BRUTE_FORCE: &str = r#"awk '
    $1 == "p" { n = $3; next }
    { clause[count++] = $0 }
    function holds(literal) {
        return (int(bits / 2 ^ ((literal < 0 ? -literal : literal) - 1)) % 2 == 1) == (literal > 0)
    }
    END {
        for (bits = 0; bits < 2 ^ n; bits++) {
            for (c = 0; c < count; c++) {
                last = split(clause[c], literals)
                for (i = 1; i < last && !holds(literals[i] + 0); i++) {}
                if (i == last) break
            }
            if (c < count) continue
            print "s SATISFIABLE"
            for (i = 1; i <= n; i++) print "v", (holds(i) ? i : -i)
            print "v 0"
            exit 10
        }
        print "s UNSATISFIABLE"
        exit 20
    }' "$1""#;

/// Starts a helper that ignores requests to stop, and says who both are.
const STUBBORN: &str = "trap '' TERM; sleep 600 & echo $$ $! > started; mv started pids; wait";

struct Bench(Desk);

impl Bench {
    fn new(spec: &str, script: &str) -> Self {
        let desk = Desk::with(&[("spec.essence", spec), ("solver.sh", script)]);
        std::fs::create_dir(desk.path("tmp")).unwrap();
        Self(desk)
    }

    fn start(&self, solver: &str, options: &str) -> Child {
        let mut command = self.0.command(&format!("solve spec.essence {options}"));
        command.args(["--solver", solver]).env("TMPDIR", self.0.path("tmp")).spawn().unwrap()
    }

    fn finish(&self, child: Child) -> Run {
        let run = child.wait_with_output().unwrap().into();
        assert_eq!(std::fs::read_dir(self.0.path("tmp")).unwrap().count(), 0, "{run:?}");
        let pids = std::fs::read_to_string(self.0.path("pids")).unwrap_or_default();
        pids.split_whitespace().for_each(|pid| wait_until(|| !is_running(pid)));
        run
    }

    fn solve(&self, options: &str) -> Run {
        self.finish(self.start("sh solver.sh", options))
    }
}

fn is_running(pid: &str) -> bool {
    let signalled = Command::new("sh").args(["-c", "kill -0 $0", pid]).output().unwrap();
    let state = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    signalled.status.success() && !state.contains(") Z ")
}

fn wait_until(is_done: impl Fn() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(started.elapsed() < Duration::from_secs(120), "still waiting");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn enumeration_lists_each_solution_once() {
    let output = Bench::new(FLAGS, BRUTE_FORCE).solve("-n all").ok();
    assert_eq!(distinct(solutions(&output)).len(), 3);
    assert_has(&output, &["status: complete"]);
}

#[test]
fn optimisation_proves_the_optimum() {
    let bench = Bench::new("find x : int(1..7) maximising x such that x % 3 = 0", BRUTE_FORCE);
    assert_has(&bench.solve("").ok(), &["letting x be 6", "status: optimal"]);
}

#[test]
fn the_file_may_stand_inside_an_argument_and_no_shell_sees_the_rest() {
    let script = format!("echo \"$2\" > seen; set -- \"${{1#-file=}}\"; {BRUTE_FORCE}");
    let bench = Bench::new(FLAGS, &script);
    bench.finish(bench.start("sh solver.sh -file={} '$HOME; echo *'", "")).ok();
    assert_eq!(bench.0.read("seen"), "$HOME; echo *\n");
}

#[test]
fn a_missing_solver_is_named() {
    let bench = Bench::new(FLAGS, "");
    let errors = bench.finish(bench.start("no-such-solver -q", "")).refused();
    assert_has(&errors, &["the solver `no-such-solver` was not found"]);
}

#[test]
fn a_faulty_solver_gives_an_error_and_no_answer() {
    for (script, complaint) in [
        ("kill -KILL $$", "crashed or was killed"),
        ("echo out of memory >&2; exit 3", "it said: out of memory"),
        ("echo hello", "ended without an answer"),
        ("echo s UNKNOWN", "gave up"),
        ("echo c UNKNOWN", "gave up"),
        ("read secret < /dev/tty || exit 255", "no terminal on which to ask"),
        ("echo s SATISFIABLE; echo v -1 -2 0; exit 10", "its values break clause"),
        ("echo s UNSATISFIABLE; exit 20", "said UNSATISFIABLE of clauses that have a solution"),
        ("echo s SATISFIABLE; echo v 1 2 0; exit 20", "gave the other by its exit status"),
        ("echo $$ > pids; echo v one; exec sleep 600", "gave `one` as a literal"),
    ] {
        let run = Bench::new(FLAGS, script).solve("");
        assert_eq!(run.out, "", "{script}");
        assert_has(&run.refused(), &[complaint]);
    }
}

#[test]
fn a_solver_that_repeats_itself_is_caught() {
    let run = Bench::new(FLAGS, "echo s SATISFIABLE; echo v 1 2 0").solve("-n all");
    assert_eq!(solutions(&run.out).len(), 1);
    assert_has(&run.refused(), &["gave a wrong answer"]);
}

#[test]
fn what_a_solver_leaves_running_is_stopped() {
    let bench = Bench::new(FLAGS, &format!("sleep 600 & echo $! > pids; {BRUTE_FORCE}"));
    assert_has(&bench.solve("").ok(), &["status: satisfiable"]);
}

#[test]
fn a_signal_stops_the_solver_and_all_that_it_started() {
    for name in ["-INT", "-TERM", "-HUP"] {
        let bench = Bench::new(FLAGS, STUBBORN);
        let child = bench.start("sh solver.sh", "");
        wait_until(|| bench.0.path("pids").exists());
        signal(name, &child);
        let run = bench.finish(child);
        assert_eq!((run.code, &*run.out), (Some(3), "$ status: unknown\n"));
    }
}

#[test]
fn a_script_that_is_ended_while_it_searches_leaves_nothing() {
    let bench = Bench::new(FLAGS, STUBBORN);
    let mut repl = bench.0.command("repl spec.essence");
    repl.args(["--solver", "sh solver.sh"]).env("TMPDIR", bench.0.path("tmp"));
    let mut child = repl.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b":next\n").unwrap();
    wait_until(|| bench.0.path("pids").exists());
    signal("-TERM", &child);
    assert_ne!(bench.finish(child).code, Some(0));
}

#[test]
fn the_time_limit_stops_the_solver() {
    let run = Bench::new(FLAGS, STUBBORN).solve("--time-limit 1");
    assert_eq!((run.code, &*run.out), (Some(3), "$ status: unknown\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn helpers_in_other_process_groups_and_sessions_are_stopped() {
    // With job control, a shell gives each helper a group of its own, as `mpirun` does.
    let helpers = "trap '' TERM; set -m; sleep 600 & echo $! > started; set +m
        (setsid sleep 600 & echo $! >> started); mv started pids";
    let bench = Bench::new(FLAGS, &format!("{helpers}; wait"));
    let child = bench.start("bash solver.sh", "");
    wait_until(|| bench.0.path("pids").exists());
    signal("-INT", &child);
    assert_eq!(bench.finish(child).code, Some(3));

    let bench = Bench::new(FLAGS, &format!("set -m; sleep 600 & echo $! > pids; {BRUTE_FORCE}"));
    bench.finish(bench.start("bash solver.sh", "")).ok();
}

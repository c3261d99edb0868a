//! Plays random sessions at the prompt, and checks every answer against a fresh solve.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;

use crate::harness::{Conversation, Desk, distinct, solutions};

const SESSIONS: u64 = 12;
const MOVES: usize = 50;

/// Each declares `s` and `x`, and has at least three models.
const SPECS: [&str; 3] = [
    "find s : set (maxSize 2) of int(1..4), x : int(1..3)\n",
    "letting T be new type of size 2 find s : set of int(1..3), x : int(2..3), t : set (size 1) of T\n",
    "find s : set (maxSize 3) of int(1..4), x : int(1..4) maximising |s| + x / 3\n",
];

pub(crate) fn constraint(random: &mut Rng) -> String {
    let k = random.u8(1..=4);
    let forms = [
        format!("{k} in s"),
        format!("!({k} in s)"),
        format!("|s| != {}", k - 1),
        format!("x != {k}"),
        format!("x in s \\/ x = {k}"),
        format!("sum(s) >= x + {k} - 2"),
        format!("max(s) <= {k}"),
        format!("forAll i in s . i != x + {k} - 2"),
    ];
    format!("such that {}\n", random.choice(forms).unwrap())
}

struct Session<'a> {
    desk: &'a Desk,
    repl: Conversation,
    /// The file, and then each typed statement.
    statements: Vec<String>,
    /// What they were before each change, and after each that was taken back.
    past: Vec<Vec<String>>,
    future: Vec<Vec<String>>,
    /// The solutions stepped through since the last change.
    trail: Vec<String>,
    /// How many of them are at or before the current one.
    place: usize,
    solved: HashMap<String, BTreeSet<String>>,
}

impl Session<'_> {
    fn fresh(&mut self, spec: String) -> &BTreeSet<String> {
        self.solved.entry(spec).or_insert_with_key(|spec| {
            distinct(solutions(&self.desk.pipe("solve - -n all", spec).ok()))
        })
    }

    /// With an objective, the optimal ones.
    fn wanted(&mut self) -> BTreeSet<String> {
        self.fresh(self.statements.concat()).clone()
    }

    fn is_feasible(&mut self, solution: &str) -> bool {
        self.fresh(self.statements.concat().replace("maximising", "letting score be"))
            .contains(solution)
    }

    fn say(&mut self, line: &str) -> String {
        println!("{}", line.trim_end());
        self.repl.say(line)
    }

    fn change(&mut self, line: &str) {
        self.say(line);
        (self.trail, self.place) = (vec![], 0);
    }

    /// Makes a change that can be taken back, and gives the statements, to be changed likewise.
    fn revise(&mut self, line: &str) -> &mut Vec<String> {
        self.change(line);
        self.past.push(self.statements.clone());
        self.future.clear();
        &mut self.statements
    }

    /// Each statement is one line. One that is switched off is a comment here.
    fn edit(&mut self, random: &mut Rng) {
        let constraints =
            (1..self.statements.len()).filter(|at| self.statements[*at].contains("such that"));
        let Some(at) = random.choice(constraints.collect::<Vec<_>>()) else { return };
        let (line, old, new) = (at + 1, self.statements[at].clone(), constraint(random));
        match (old.strip_prefix('$'), random.u8(..3)) {
            (_, 0) => drop(self.revise(&format!(":drop {line}")).remove(at)),
            (Some(on), _) => self.revise(&format!(":on {line}"))[at] = on.to_owned(),
            (None, 1) => self.revise(&format!(":off {line}"))[at] = format!("${old}"),
            (None, _) => self.revise(&format!(":change {line} {new}"))[at].clone_from(&new),
        }
    }

    fn next(&mut self) {
        match solutions(&self.say(":next")).pop() {
            Some(again) if self.place < self.trail.len() => {
                assert_eq!(again, self.trail[self.place])
            }
            Some(new) => {
                assert!(self.is_feasible(&new) && !self.trail.contains(&new), "{new}");
                self.trail.push(new);
            }
            None => {
                assert_eq!(self.place, self.trail.len());
                return assert!(self.wanted().iter().all(|wanted| self.trail.contains(wanted)));
            }
        }
        self.place += 1;
    }

    fn play(&mut self, random: &mut Rng) {
        match random.u8(..22) {
            0..3 => {
                let statement = match random.u8(..8) {
                    0 => format!("find b{} : bool\n", random.u32(..)),
                    1 => format!("letting y{} be x + 1\n", random.u32(..)),
                    _ => constraint(random),
                };
                self.revise(&statement).push(statement);
            }
            3..5 if let Some(before) = self.past.pop() => {
                self.change(":undo");
                self.future.push(std::mem::replace(&mut self.statements, before));
            }
            5 => {
                self.change(&format!(":model {}", random.u8(1..=3)));
                self.future.clear();
                self.past.clear();
            }
            12 if let Some(after) = self.future.pop() => {
                self.change(":redo");
                self.past.push(std::mem::replace(&mut self.statements, after));
            }
            13..16 => self.edit(random),
            6 => self.change(":reset"),
            7..9 if self.place > 1 => {
                self.place -= 1;
                assert_eq!(solutions(&self.say(":prev")), [self.trail[self.place - 1].clone()]);
            }
            9 => {
                let count = self.say(":count").split(' ').next().unwrap().parse();
                assert_eq!(count, Ok(self.wanted().len()));
            }
            10 => {
                assert_eq!(distinct(solutions(&self.say(":all"))), self.wanted());
                self.change(":reset");
            }
            11 => drop(self.say(":why not x in s\n:forced")),
            _ => (0..random.u8(1..4)).for_each(|_| self.next()),
        }
    }
}

#[test]
fn every_answer_in_a_random_session_matches_a_fresh_solve() {
    for (seed, spec) in (0..SESSIONS).zip(SPECS.iter().cycle()) {
        println!("seed {seed}: {spec}");
        let (desk, mut random) = (&Desk::with(&[("spec.essence", spec)]), Rng::with_seed(seed));
        let (repl, statements) = (desk.talk("repl spec.essence"), vec![spec.to_string()]);
        let mut session = Session {
            desk,
            repl,
            statements,
            past: vec![],
            future: vec![],
            trail: vec![],
            place: 0,
            solved: HashMap::new(),
        };
        for _ in 0..MOVES {
            session.play(&mut random);
            assert!(!desk.read("errors").contains("error"), "{}", desk.read("errors"));
        }
    }
}

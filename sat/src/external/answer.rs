//! Reads what a solver prints in the SAT competition's format.

use std::io::{BufRead, Read};

use essence_lang::print::{harmless, shortened};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The value of each variable from 1. One that the solver left out is false.
    Satisfiable(Vec<bool>),
    Unsatisfiable,
    /// It gave up.
    Unknown,
}

/// `Ok(None)` if no line gives a status. An error completes the sentence "the solver ...".
pub fn read_answer(
    mut output: impl BufRead,
    variable_count: usize,
) -> Result<Option<Answer>, String> {
    // Room for every value on one line.
    let longest_line = (variable_count as u64).saturating_mul(16).saturating_add(1 << 20);
    let (mut status, mut values, mut line) = (None, vec![None; variable_count], vec![]);
    let (mut has_values, mut has_given_up) = (false, false);
    loop {
        line.clear();
        let length = (&mut output).take(longest_line).read_until(b'\n', &mut line);
        match length.map_err(|error| format!("could not be read: {}", error.kind()))? as u64 {
            0 => break,
            length if length == longest_line => {
                return Err("printed a line that is far too long".into());
            }
            _ => {}
        }
        let text = String::from_utf8_lossy(&line);
        let mut words = text.split_ascii_whitespace();
        match words.next() {
            Some("s") => {
                let next = read_status(words.next().unwrap_or(""))?;
                if status.replace(next.clone()).is_some_and(|earlier| earlier != next) {
                    return Err("gave two different answers".into());
                }
            }
            Some("v") => {
                has_values = true;
                words.try_for_each(|word| read_value(word, &mut values))?;
            }
            // CaDiCaL says so in a comment, since the competition has no status for it.
            Some("c") => has_given_up |= words.eq(["UNKNOWN"]),
            _ => {}
        }
    }
    Ok(match status {
        Some(Answer::Satisfiable(_)) if !has_values && variable_count > 0 => {
            return Err("said SATISFIABLE, but printed no `v` line of values".into());
        }
        Some(Answer::Satisfiable(_)) => {
            Some(Answer::Satisfiable(values.iter().map(|&value| value == Some(true)).collect()))
        }
        None if has_given_up => Some(Answer::Unknown),
        other => other,
    })
}

fn quoted(word: &str) -> String {
    format!("`{}`", harmless(&shortened(word.into())))
}

fn read_status(word: &str) -> Result<Answer, String> {
    match word {
        "SATISFIABLE" => Ok(Answer::Satisfiable(vec![])),
        "UNSATISFIABLE" => Ok(Answer::Unsatisfiable),
        "UNKNOWN" | "INDETERMINATE" => Ok(Answer::Unknown),
        _ => Err(format!("gave the status {}, which means nothing", quoted(word))),
    }
}

fn read_value(word: &str, values: &mut [Option<bool>]) -> Result<(), String> {
    let literal: i32 = word.parse().map_err(|_| format!("gave {} as a literal", quoted(word)))?;
    let Some(position) = (literal.unsigned_abs() as usize).checked_sub(1) else { return Ok(()) };
    let count = values.len();
    let value = values.get_mut(position).ok_or_else(|| {
        format!("gave a value to variable {}, but there are only {count}", position + 1)
    })?;
    match value.replace(literal > 0) {
        Some(earlier) if earlier != (literal > 0) => {
            Err(format!("made variable {} both true and false", position + 1))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(output: &str) -> Result<Option<Answer>, String> {
        read_answer(output.as_bytes(), 3)
    }

    #[test]
    fn values_may_span_lines_and_come_before_the_status() {
        let expected = Ok(Some(Answer::Satisfiable(vec![true, false, true])));
        assert_eq!(read("c banner\ns SATISFIABLE\nv 1 -2\nv 3 0\n"), expected);
        assert_eq!(read("v 3 1 0\r\nsolved it\r\ns SATISFIABLE"), expected);
    }

    #[test]
    fn a_status_is_needed() {
        assert_eq!(read("SAT\n1 2 3 0\n"), Ok(None));
        assert_eq!(read("s UNSATISFIABLE\n"), Ok(Some(Answer::Unsatisfiable)));
        assert_eq!(read("s UNKNOWN\n"), Ok(Some(Answer::Unknown)));
        assert_eq!(read("c UNKNOWN\nc exit 0\n"), Ok(Some(Answer::Unknown)));
    }

    #[test]
    fn nonsense_is_named() {
        for (output, complaint) in [
            ("s SATISFIABLE\n", "no `v` line"),
            ("s SATISFIABLE\nv 1 -1 0\n", "both true and false"),
            ("s SATISFIABLE\nv -2147483648 0\n", "there are only 3"),
            ("s SATISFIABLE\nv \x1b[2J 0\n", "gave `␛[2J` as a literal"),
            ("s SATISFIABLE\nv 0\ns UNSATISFIABLE\n", "two different answers"),
            ("s MAYBE\n", "`MAYBE`"),
        ] {
            assert!(read(output).unwrap_err().contains(complaint), "{output}");
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        let endless = std::io::BufReader::new(std::io::repeat(b'c'));
        assert!(read_answer(endless, 3).unwrap_err().contains("too long"));
    }
}

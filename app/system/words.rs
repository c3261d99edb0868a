//! Splits a command line that no shell will see.

/// Quotes group words as in a shell, but nothing is expanded. `None` if a quote is not closed.
pub fn split_command(text: &str) -> Option<Vec<String>> {
    split(text, cfg!(windows))
}

fn split(text: &str, keeps_backslashes: bool) -> Option<Vec<String>> {
    let hidden = if keeps_backslashes { text.replace('\\', "\0") } else { text.to_owned() };
    Some(shlex::split(&hidden)?.iter().map(|word| word.replace('\0', "\\")).collect())
}

#[test]
fn a_windows_path_keeps_its_backslashes() {
    let words = split(r#""C:\Program Files\sat\" \\host\kissat.exe -q"#, true).unwrap();
    assert_eq!(words, [r"C:\Program Files\sat\", r"\\host\kissat.exe", "-q"]);
    assert_eq!(split(r"my\ editor -w", false).unwrap(), ["my editor", "-w"]);
}

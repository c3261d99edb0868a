//! Redraws the README's pictures with the real program.

#[path = "../../app/picture/svg/glyphs.rs"]
mod glyphs;

use std::fmt::Write;
use std::process::Command;
use std::time::Duration;

use itertools::Itertools;
use vt100::{Cell, Color, Screen};

use crate::session::{ENTER, Launch, Session};

const WIDTH: u16 = glyphs::WIDTH as u16;
const HEIGHT: u16 = glyphs::HEIGHT as u16;

#[test]
#[ignore = "rewrites three pictures in docs"]
fn redraw_the_demos() {
    let root = env!("CARGO_MANIFEST_DIR");
    for demo in ["job-shop", "graph-colouring", "square-placement"] {
        let mut solve = Command::new(env!("CARGO_BIN_EXE_essence"));
        solve
            .current_dir(format!("{root}/demos/{demo}"))
            .args(["solve", &format!("{demo}.essence")]);
        let output =
            solve.args(["small.yaml", "--threads", "1", "--format", "svg"]).output().unwrap();
        assert!(output.stdout.starts_with(b"<svg"));
        std::fs::write(format!("{root}/docs/{demo}.svg"), output.stdout).unwrap();
    }
}

#[test]
#[ignore = "rewrites docs/workbench.svg"]
fn redraw_the_workbench() {
    let mut session = Session::start(Launch { size: (132, 40), ..Launch::default() });
    session.expect("model 1").press(ENTER).press(ENTER).expect("solution 2");
    session.press("\t1G").expect("narrow");
    while session.read(Duration::from_millis(500)) {}
    let picture = svg(session.screen());
    assert!(picture.contains("Refinement"));
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/workbench.svg"), picture).unwrap();
}

fn svg(screen: &Screen) -> String {
    let (rows, columns) = screen.size();
    let (mut grounds, mut letters) = (String::new(), String::new());
    for row in 0..rows {
        let cells = (0..columns)
            .filter_map(|column| Some((column, screen.cell(row, column)?)))
            .collect_vec();
        let place =
            |run: &[(u16, &Cell)]| (run[0].0 * WIDTH, row * HEIGHT, run.len() as u16 * WIDTH);
        for run in cells.chunk_by(|(_, a), (_, b)| a.bgcolor() == b.bgcolor()) {
            let ((x, y, width), fill) = (place(run), colour(run[0].1.bgcolor()));
            writeln!(grounds, r#"<path d="M{x} {y}h{width}v{HEIGHT}h-{width}z" fill="{fill}"/>"#)
                .unwrap();
        }
        // Symbols stand alone, since a font may borrow them from another of a different pitch.
        let is_letter =
            |cell: &Cell| cell.contents().chars().any(|letter| letter.is_ascii_graphic());
        let is_rule = |cell: &Cell| matches!(cell.contents(), "─" | "━");
        let style = |cell: &Cell| (cell.fgcolor(), cell.bold(), cell.italic(), cell.underline());
        let go_together =
            |a: &Cell, b: &Cell| (is_letter(a) && is_letter(b)) || (is_rule(a) && is_rule(b));
        for run in cells.chunk_by(|(_, a), (_, b)| style(a) == style(b) && go_together(a, b)) {
            let text: String = run.iter().map(|(_, cell)| cell.contents()).collect();
            if !text.trim().is_empty() {
                letters += &stroke(&text, place(run), run[0].1)
                    .unwrap_or_else(|| word(&text, place(run), run[0].1));
            }
        }
    }
    let (width, height) = (columns * WIDTH, rows * HEIGHT);
    let font = glyphs::FONT;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\">\n\
         <title>The Essence Workbench on the Social Golfers</title>\n\
         <g shape-rendering=\"crispEdges\">\n{grounds}</g>\n\
         <g font-family=\"{font}\" font-size=\"13.3\" fill=\"none\">\n{letters}</g>\n</svg>\n"
    )
}

fn word(text: &str, (x, y, width): (u16, u16, u16), cell: &Cell) -> String {
    let text = glyphs::escaped(text);
    let styles = [
        (cell.bold(), r#" font-weight="bold""#),
        (cell.italic(), r#" font-style="italic""#),
        (cell.underline(), r#" text-decoration="underline""#),
    ];
    let styles: String =
        styles.iter().filter(|(is_on, _)| *is_on).map(|(_, style)| *style).collect();
    let (baseline, fill) = (y + 12, colour(cell.fgcolor()));
    format!(
        "<text x=\"{x}\" y=\"{baseline}\" textLength=\"{width}\" fill=\"{fill}\"{styles}>{text}</text>\n"
    )
}

fn stroke(text: &str, (x, y, width): (u16, u16, u16), cell: &Cell) -> Option<String> {
    let (glyph, place) = (text.chars().next()?, (x.into(), y.into()));
    glyphs::stroke(glyph, (width / WIDTH).into(), place, &colour(cell.fgcolor()))
}

fn colour(colour: Color) -> String {
    let Color::Rgb(red, green, blue) = colour else { panic!("the dark theme left {colour:?}") };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

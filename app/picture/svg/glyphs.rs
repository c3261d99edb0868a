//! Rules and blocks as lines and shapes, since few fonts make theirs meet.

/// Of a cell, in pixels.
pub(crate) const WIDTH: usize = 8;
pub(crate) const HEIGHT: usize = 16;
pub(crate) const FONT: &str = "ui-monospace, 'DejaVu Sans Mono', Menlo, Consolas, monospace";

/// The element for a run of one glyph, whose first cell has its top left corner at `(x, y)`.
pub(crate) fn stroke(
    glyph: char,
    count: usize,
    (x, y): (f64, f64),
    colour: &str,
) -> Option<String> {
    let (width, eighths) = (count * WIDTH, "▁▂▃▄▅▆▇█".chars().position(|it| it == glyph));
    let (path, weight) = match (glyph, eighths) {
        (_, Some(less)) => (format!("m0 {}h{width}", 15 - less), 2 * (less + 1)),
        ('─', _) => (format!("m0 8h{width}"), 1),
        ('━', _) => (format!("m0 8h{width}"), 2),
        ('■', _) => (format!("m0 8h{width}"), 8),
        _ => {
            let (path, weight) = match glyph {
                '│' => ("m4 0v16m4-16", 1),
                '┃' => ("m4 0v16m4-16", 2),
                '▌' => ("m2 0v16m6-16", 4),
                '╭' => ("m4 16v-4q0-4 4-4m0-8", 1),
                '╮' => ("m0 8q4 0 4 4v4m4-16", 1),
                '╰' => ("m4 0v4q0 4 4 4m0-8", 1),
                '╯' => ("m0 8q4 0 4-4v-4m4 0", 1),
                '┏' => ("m4 16v-8h4m0-8", 2),
                '┓' => ("m0 8h4v8m4-16", 2),
                '┗' => ("m4 0v8h4m0-8", 2),
                '┛' => ("m0 8h4v-8m4 0", 2),
                '┬' => ("m0 8h8m-4 0v8m4-16", 1),
                '┴' => ("m0 8h8m-4 0v-8m4 0", 1),
                '├' => ("m4 0v16m0-8h4m0-8", 1),
                '┤' => ("m4 0v16m0-8h-4m8-8", 1),
                '┼' => ("m4 0v16m-4-8h8m0-8", 1),
                '┻' => ("m0 8h8m-4 0v-8m4 0", 2),
                '┷' => ("m0 8h8m-4 0v-5m4-3", 2),
                _ => return None,
            };
            (path.repeat(count), weight)
        }
    };
    Some(format!(
        "<path d=\"M{x} {y}{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{weight}\"/>\n"
    ))
}

/// Text as XML has it.
pub(crate) fn escaped(text: &str) -> String {
    let text = text
        .replace(|it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

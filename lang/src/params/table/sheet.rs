//! Cuts a CSV or TSV text into cells, each of which knows its place.

use crate::diagnostic::Diagnostic;
use crate::params::document::{MOST_VALUES, point, too_many_values};
use crate::source::{FileId, Span};

#[derive(Clone, Debug)]
pub(super) struct Cell {
    /// With no quotes, and no spaces around it.
    pub(super) text: Box<str>,
    pub(super) span: Span,
    /// Both count from 1, as in a spreadsheet.
    pub(super) row: u32,
    pub(super) column: u32,
}

/// Never empty. As it is read, its last cell is not blank.
pub(super) type Row = Vec<Cell>;

impl Cell {
    pub(super) fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    /// `row 5, column C`
    pub(super) fn address(&self) -> String {
        let places =
            std::iter::successors(Some(self.column), |rest| Some(rest.checked_sub(1)? / 26));
        let letters =
            places.take_while(|rest| *rest > 0).map(|rest| b'A' + ((rest - 1) % 26) as u8);
        let letters = letters.fold(String::new(), |rest, it| format!("{}{rest}", char::from(it)));
        format!("row {}, column {letters}", self.row)
    }
}

pub(super) fn filled(row: &[Cell]) -> impl Iterator<Item = &Cell> {
    row.iter().filter(|cell| !cell.is_blank())
}

pub(super) struct Sheet<'t> {
    text: &'t str,
    file: FileId,
    pub(super) separator: char,
    offset: usize,
    rows_read: u32,
    values_read: usize,
    /// How many of the rows so far have a separator.
    pub(super) rows_cut: usize,
}

impl<'t> Sheet<'t> {
    pub(super) fn new(text: &'t str, file: FileId, separator: char) -> Self {
        Self { text, file, separator, offset: 0, rows_read: 0, values_read: 0, rows_cut: 0 }
    }

    /// A sheet whose first line is Excel's `sep=;`.
    pub(super) fn declared(text: &'t str, file: FileId) -> Option<Self> {
        let line = text.lines().next()?;
        let mut named = line.trim_matches('"').strip_prefix("sep=")?.chars();
        let separator = named.next().filter(char::is_ascii)?;
        Some(Self { offset: (line.len() + 1).min(text.len()), ..Self::new(text, file, separator) })
    }

    /// The next row that is not empty.
    pub(super) fn row(&mut self) -> Result<Option<Row>, Diagnostic> {
        let mut row = Row::new();
        while row.is_empty() && self.offset < self.text.len() {
            self.rows_read += 1;
            loop {
                let cell = self.cell(row.len() as u32 + 1)?;
                if self.values_read + row.len() >= MOST_VALUES {
                    return Err(too_many_values(cell.span));
                }
                self.values_read += cell.text.matches([',', ';', '\n']).count();
                row.push(cell);
                let goes_on = self.text[self.offset..].starts_with(self.separator);
                self.offset = (self.offset + 1).min(self.text.len());
                if !goes_on {
                    break;
                }
            }
            self.rows_cut += usize::from(row.len() > 1);
            row.truncate(row.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1));
        }
        self.values_read += row.len();
        row.shrink_to_fit();
        Ok(Some(row).filter(|row| !row.is_empty()))
    }

    /// Stops at the separator or line end that follows it.
    fn cell(&mut self, column: u32) -> Result<Cell, Diagnostic> {
        let ends = [self.separator, '\n'];
        let is_padding = |it: char| is_space(it) && !ends.contains(&it);
        let rest = self.text[self.offset..].trim_start_matches(is_padding);
        let start = self.text.len() - rest.len();
        let mut cell =
            Cell { text: "".into(), span: point(self.file, start), row: self.rows_read, column };
        let (content, length) = match rest.strip_prefix('"') {
            Some(quoted) => {
                let unclosed = || {
                    Diagnostic::error("a quote is not closed at the end of its cell")
                        .at(cell.span, cell.address())
                        .help("inside a quoted cell, write a quote twice")
                };
                let inner = &quoted[..closing_quote(quoted).ok_or_else(unclosed)?];
                let after = quoted[inner.len() + 1..].trim_start_matches(is_padding);
                if !after.is_empty() && !after.starts_with(ends) {
                    return Err(unclosed());
                }
                (inner.replace("\"\"", "\""), rest.len() - after.len())
            }
            None => {
                let length = rest.find(ends).unwrap_or(rest.len());
                (rest[..length].to_owned(), length)
            }
        };
        self.offset = start + length;
        cell.span = Span::new(self.file, start..start + rest[..length].trim_end().len());
        let content = content.replace(|it: char| it.is_whitespace() && it != '\n', " ");
        cell.text = unguarded(content.trim_matches(is_space)).into();
        Ok(cell)
    }
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// Whether a spreadsheet would run the text, once any apostrophes before it are gone.
pub(super) fn is_like_a_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

/// Takes off the apostrophe that keeps a cell from being run, or the `="..."` that keeps it text.
fn unguarded(text: &str) -> &str {
    let as_text = || text.strip_prefix("=\"")?.strip_suffix('"');
    text.strip_prefix('\'').filter(|rest| is_like_a_formula(rest)).or_else(as_text).unwrap_or(text)
}

/// The rows with just these columns.
pub(super) fn in_order(rows: &[Row], columns: &[usize]) -> Vec<Row> {
    rows.iter().map(|row| columns.iter().map(|at| row[*at].clone()).collect()).collect()
}

/// Pads the rows to one width, and drops the columns that are wholly blank.
pub(super) fn rectangle(mut rows: Vec<Row>) -> Result<Vec<Row>, Diagnostic> {
    let mut is_used = vec![false; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in &rows {
        row.iter().zip(&mut is_used).for_each(|(cell, is_used)| *is_used |= !cell.is_blank());
    }
    if let Some(beyond) = rows.get(MOST_VALUES / is_used.len().max(1)) {
        return Err(too_many_values(beyond[0].span));
    }
    for row in &mut rows {
        let Some(last) = row.last().cloned() else { continue };
        let span = Span { start: last.span.end, ..last.span };
        let blank =
            |step| Cell { text: "".into(), span, row: last.row, column: last.column + step };
        row.extend((1..=(is_used.len() - row.len()) as u32).map(blank));
        let mut is_used = is_used.iter();
        row.retain(|_| is_used.next() == Some(&true));
    }
    Ok(rows)
}

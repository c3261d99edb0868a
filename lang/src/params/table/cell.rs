//! Reads one cell as a value of a known type.
//!
//! A number in a cell is never arithmetic, since there `1-3` and `1/2` are ranges and dates.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::headers::loosely;
use super::sheet::Cell;
use crate::control::Halt;
use crate::diagnostic::Diagnostic;
use crate::params::data::Read;
use crate::params::document::{self, Kind, Node};
use crate::params::reader::Reader;
use crate::params::{literal, names};
use crate::print::shortened;
use crate::source::plain_yaml;
use crate::spec::{DeclId, NewType, Type};
use crate::syntax::plain;
use crate::value::Value;

/// Spreadsheets save these in the language of their menus.
const TRUE: &str = "1 t y x wahr vrai verdadero verdadeiro vero waar sant prawda истина";
const FALSE: &str = "0 f n falsch faux falso onwaar falskt fałsz ложь";

pub(super) struct Cells<'r, 'a> {
    pub(super) reader: &'r mut Reader<'a>,
    separator: char,
    /// The members of each enum by their loose names, but for those that two share.
    spellings: FxHashMap<DeclId, FxHashMap<String, Option<&'a str>>>,
}

pub(super) fn truth(text: &str) -> Option<bool> {
    let is_in = |words: &str| words.split(' ').contains(&&*text.to_lowercase());
    literal::boolean(text).or_else(|| is_in(TRUE).then_some(true)).or(is_in(FALSE).then_some(false))
}

impl<'r, 'a> Cells<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, separator: char) -> Self {
        Self { reader, separator, spellings: FxHashMap::default() }
    }

    pub(super) fn error(&self, cell: &Cell, problem: impl std::fmt::Display) -> Diagnostic {
        let name = &self.reader.instance.spec.declaration(self.reader.target).name;
        Diagnostic::error(format!("in `{name}`, {problem}")).at(cell.span, cell.address())
    }

    pub(super) fn node(&mut self, cell: &Cell, ty: &Type) -> Read<Node> {
        self.part(&cell.text, cell, ty)
    }

    pub(super) fn scalar(&mut self, cell: &Cell, ty: &Type) -> Option<Value> {
        if let Type::Enum(new) = ty {
            self.member(&cell.text, new, ty)?;
        }
        let node = self.node(cell, ty).ok()?;
        self.reader.scalar(node.text()?, ty)
    }

    /// Whether the cell could be a value of the type, which tells it from a label or a title.
    pub(super) fn fits(&mut self, cell: &Cell, ty: &Type) -> bool {
        match ty {
            _ if ty.is_scalar() => self.scalar(cell, ty).is_some(),
            _ if cell.is_blank() || cell.text.contains(['[', '{', '(']) => true,
            _ => {
                let first = cell.text.split([';', ',']).next().unwrap_or_default().trim();
                let first = Cell { text: first.into(), ..*cell };
                ty.parts().iter().any(|part| self.fits(&first, part))
            }
        }
    }

    fn part(&mut self, text: &str, cell: &Cell, ty: &Type) -> Read<Node> {
        let kind = match ty {
            _ if ty.is_scalar() && text.is_empty() => {
                return Err(self.error(cell, "a value is missing").into());
            }
            Type::Int | Type::Tagged(_) => {
                Kind::Scalar(self.integer(text, cell)?.to_string().into())
            }
            Type::Bool => {
                let unknown = || {
                    self.error(cell, format!("expected TRUE or FALSE, but found {}", shown(text)))
                };
                Kind::Scalar(truth(text).ok_or_else(unknown)?.to_string().into())
            }
            Type::Enum(new) => match self.member(text, new, ty) {
                Some(member) => Kind::Scalar(member.into()),
                None => {
                    let error = self
                        .error(cell, format!("{} is not a member of {}", shown(text), new.name));
                    return Err(self.reader.with_members(error, text, new).into());
                }
            },
            _ if ty.is_scalar() => Kind::Scalar(text.into()),
            _ if text.is_empty() => Kind::List(vec![]),
            _ => return self.compound(text, cell, ty),
        };
        Ok(Node { span: cell.span, kind })
    }

    fn compound(&mut self, text: &str, cell: &Cell, ty: &Type) -> Read<Node> {
        let types = ty.parts();
        let inner = match ty {
            Type::Set(_) | Type::MSet(_) | Type::Sequence(_) | Type::Matrix { .. } => {
                types.last().cloned()
            }
            Type::Relation(_) | Type::Partition(_) | Type::Function(..) => ty.member(),
            Type::Tuple(_) => types.first().cloned(),
            _ => None,
        };
        let is_one_member =
            matches!(&inner, Some(ty @ Type::Enum(new)) if self.member(text, new, ty).is_some());
        let is_bracketed =
            text.ends_with([']', '}', ')']) && !text.contains(';') || text.starts_with(['[', '{']);
        let Some(inner) = inner.filter(|_| is_one_member || !is_bracketed) else {
            return Ok(document::in_one_place(text, cell.span, self.reader.control));
        };
        let pieces = match text {
            _ if is_one_member => vec![text],
            _ if text.contains([';', '\n']) || !inner.is_scalar() => {
                text.split([';', '\n']).collect()
            }
            _ => text.split(',').collect_vec(),
        };
        let is_padded = |piece: &&str| piece.len() == 3 && piece.starts_with('0');
        if inner == Type::Int && !text.contains(';') && pieces[1..].iter().any(is_padded) {
            let error = self.error(cell, format!("{} may be one number or several", shown(text)));
            return Err(error
                .help("put `;` between members, and nothing between thousands")
                .into());
        }
        let pieces = pieces.into_iter().map(str::trim).filter(|piece| !piece.is_empty());
        let items = pieces.enumerate().map(|(at, piece)| {
            let field = types.get(at).filter(|_| matches!(ty, Type::Tuple(_)));
            self.part(piece, cell, field.unwrap_or(&inner))
        });
        Ok(Node { span: cell.span, kind: Kind::List(items.collect::<Read<_>>()?) })
    }

    /// The member's own spelling.
    fn member<'t>(&mut self, text: &'t str, new: &NewType, ty: &Type) -> Option<&'t str>
    where
        'a: 't,
    {
        if self.reader.scalar(text, ty).is_some() {
            return Some(text);
        }
        let members = self.reader.member_names(new);
        let spellings = self.spellings.entry(new.id).or_insert_with(|| {
            let mut spellings = FxHashMap::default();
            for member in members {
                let own = Some(names::to_text(member));
                spellings.entry(spelling(member)).and_modify(|it| *it = None).or_insert(own);
            }
            spellings
        });
        spellings.get(&spelling(text)).copied().flatten()
    }

    fn integer(&self, text: &str, cell: &Cell) -> Result<i64, Halt> {
        let written = plain_yaml(&plain(text));
        let groups =
            written.trim_start_matches(['-', '+']).split([',', '.', ' ', '\'']).collect_vec();
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let is_grouped = groups.len() > 1
            && (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups.iter().all(|group| is_digits(group))
            && groups[1..].iter().all(|group| group.len() == 3);
        let marks = written.matches([',', '.', ' ', '\'']).collect_vec();
        let number = match marks[..] {
            // Where commas separate the cells, they are no decimal mark.
            [mark] if is_grouped && (mark == "." || mark == "," && self.separator != ',') => {
                let error = self
                    .error(cell, format!("`{mark}` in `{text}` may mark thousands or decimals"));
                return Err(error.help("format the column as plain whole numbers").into());
            }
            _ if is_grouped && marks.iter().all_equal() => written.replace(marks[0], ""),
            [",", "."] | [",", ",", "."] if groups[1].len() == 3 => written.replace(',', ""),
            _ => written.replacen(',', ".", 1),
        };
        literal::integer(&number).ok_or_else(|| {
            let error = self.error(cell, format!("expected an integer, but found {}", shown(text)));
            Halt::from(match text {
                _ if literal::overflows(&number) => error.note("it does not fit in 64 bits"),
                _ if text.starts_with('=') => error.help("save the values, and not the formulas"),
                _ if text.contains(['-', '/']) || text.contains("..") => {
                    error.note("a cell is not read as a range or a date")
                }
                _ => error,
            })
        })
    }
}

/// A spreadsheet saves the name `007` as `7`.
fn spelling(name: &str) -> String {
    literal::integer(names::unquoted(name)).map_or_else(|| loosely(name), |it| it.to_string())
}

fn shown(text: &str) -> String {
    format!("`{}`", shortened(text.into()))
}

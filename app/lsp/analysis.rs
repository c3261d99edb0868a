//! What is known of one open text, and the answers that follow from it.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use essence_lang::control::{Control, Halt};
use essence_lang::diagnostic::{Diagnostic, Severity};
use essence_lang::format::{Notation, format};
use essence_lang::instance::Instance;
use essence_lang::print::Printer;
use essence_lang::source::{FileId, Sources, Span, read_file};
use essence_lang::spec::{Declaration, DeclarationKind, ExprKind, Spec};
use essence_lang::syntax::{TokenClass, highlight};
use essence_sat::Pipeline;
use itertools::Itertools;
use serde_json::{Value, json};

use super::places::{Places, path_of};
use crate::picture;
use crate::prompt::complete_essence;
use crate::reference;
use crate::system::crash;

pub(super) const TOKEN_TYPES: [&str; 7] =
    ["keyword", "type", "function", "variable", "number", "operator", "comment"];
/// A file with the spec's name and one of these endings holds its parameters.
const PARAMETER_ENDINGS: [&str; 4] = ["param", "yaml", "yml", "json"];
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Analysis {
    sources: Sources,
    file: FileId,
    faults: Vec<Diagnostic>,
    /// Of the last text that had no error, so that names are still known while one is typing.
    spec: Arc<Spec>,
    instance: Option<Arc<Instance>>,
    /// Whether the spans of `spec` point into this text.
    is_current: bool,
}

impl Analysis {
    pub(super) fn revise(&mut self, uri: &str, text: &str) {
        let mut pipeline = Pipeline::new(text);
        pipeline.control = Control::default().within(PATIENCE);
        (self.sources, self.file, self.is_current) =
            (pipeline.sources.clone(), pipeline.files[0], false);
        let errors = match crash::caught(|| self.check(uri, &mut pipeline)) {
            Ok(Err(Halt::Failed(errors))) => errors,
            Ok(_) => vec![],
            Err(bug) => vec![bug],
        };
        self.faults = [pipeline.warnings, errors].concat();
    }

    fn check(&mut self, uri: &str, pipeline: &mut Pipeline) -> Result<(), Halt> {
        (self.spec, self.instance) = (pipeline.check().map_err(|it| it.halt)?, None);
        self.is_current = true;
        pipeline.warnings.extend(picture::warnings(&pipeline.sources, &pipeline.files, &self.spec));
        let is_complete =
            |pipeline: &Pipeline| pipeline.missing(self.spec.clone()).is_ok_and(|it| it.is_empty());
        if let Some(path) = path_of(uri).filter(|_| !is_complete(pipeline)) {
            let beside = PARAMETER_ENDINGS.iter().map(|ending| path.with_extension(ending));
            let found =
                beside.filter(|it| it.is_file()).find_map(|it| Some((read_file(&it).ok()?, it)));
            let added =
                found.map(|(text, path)| pipeline.sources.add(path.display().to_string(), text));
            pipeline.parameters.files.extend(added);
        }
        if is_complete(pipeline) {
            self.instance = Some(pipeline.bind(self.spec.clone()).map_err(|it| it.halt)?);
        }
        Ok(())
    }

    pub(super) fn text(&self) -> &str {
        self.sources.text(self.file)
    }

    pub(super) fn places(&self) -> Places<'_> {
        Places { text: self.text(), line_starts: self.sources.line_starts(self.file) }
    }

    /// A fault that lies wholly in the parameters is shown at the start.
    pub(super) fn diagnostics(&self, uri: &str) -> Vec<Value> {
        let converted = |fault: &Diagnostic| {
            let mut labels = fault.labels.iter().filter(|label| label.span.file == self.file);
            let first = labels.next();
            let related = labels.map(|label| {
                let location =
                    json!({"uri": uri, "range": self.places().range(label.span.bytes())});
                json!({"location": location, "message": label.message})
            });
            let elsewhere = first.is_none() && !fault.labels.is_empty();
            let opening = format!(
                "{}{}",
                if elsewhere { "in the parameter file: " } else { "" },
                fault.message
            );
            let lines =
                [&opening].into_iter().chain(first.map(|it| &it.message)).chain(&fault.notes);
            json!({
                "range": self.places().range(first.map_or(0..0, |label| label.span.bytes())),
                "severity": if fault.severity == Severity::Error { 1 } else { 2 },
                "source": "essence",
                "message": lines.filter(|line| !line.is_empty()).join("\n"),
                "relatedInformation": related.collect_vec(),
            })
        };
        self.faults.iter().map(converted).collect()
    }

    /// The declaration of a name, or of the enum that it is a member of.
    fn declaration(&self, name: &str) -> Option<&Declaration> {
        let has_member = |it: &&Declaration| matches!(&it.kind, DeclarationKind::Enum(members) if members.iter().any(|member| &**member == name));
        let named = self.spec.lookup(name).map(|id| self.spec.declaration(id));
        named.or_else(|| self.spec.declarations.iter().find(has_member))
    }

    /// The type of the quantified name at these bytes, and the expression that binds it.
    fn local(&self, bytes: &Range<usize>) -> Option<(String, Span)> {
        let (place, name) = (Span::new(self.file, bytes.clone()), &self.text()[bytes.clone()]);
        let aliases = self.spec.declarations.iter().filter_map(|it| match &it.kind {
            DeclarationKind::Constant(expr) | DeclarationKind::Alias(expr) => Some(expr),
            _ => None,
        });
        let conditions = self.spec.requirements.iter().map(|it| &it.condition);
        let objective = self.spec.objective.iter().map(|it| &it.expr);
        let roots = self.spec.constraints.iter().chain(objective).chain(conditions).chain(aliases);
        let mut innermost = None;
        for root in roots.filter(|root| self.is_current && root.span.contains(place)) {
            root.any(&mut |expr| {
                if let (ExprKind::Comprehension { clauses, .. }, true) =
                    (&expr.kind, expr.span.contains(place))
                {
                    let bound =
                        clauses.iter().filter_map(|it| Some((it.pattern()?, it.expr().span)));
                    for (pattern, source) in bound {
                        if let Some(local) = pattern.locals().iter().find(|it| &*it.name == name) {
                            innermost = Some((
                                local.ty.to_string(),
                                Span { end: source.start, ..expr.span },
                            ));
                        }
                    }
                }
                false
            });
        }
        innermost
    }

    pub(super) fn hover(&self, byte: usize) -> Option<Value> {
        let bytes = reference::word_at(self.text(), byte)?;
        let word = &self.text()[bytes.clone()];
        let code = |line: String| format!("```essence\n{line}\n```");
        let value = match (self.local(&bytes), self.declaration(word)) {
            (Some((ty, _)), _) => code(format!("{word} : {ty}")),
            (_, Some(declared)) => {
                let domain = |domain| Printer::new(&self.spec).domain(domain);
                code(match &declared.kind {
                    DeclarationKind::Find(it) => format!("find {word} : {}", domain(it)),
                    DeclarationKind::Given(it) => format!("given {word} : {}", domain(it)),
                    DeclarationKind::Domain(it) => {
                        format!("letting {word} be domain {}", domain(it))
                    }
                    DeclarationKind::Enum(all) if &*declared.name == word => {
                        format!("letting {word} be new type enum {{{}}}", all.join(", "))
                    }
                    _ => format!("{word} : {}", declared.ty),
                })
            }
            _ => reference::look_up(word).iter().map(|entry| entry.markdown()).join("\n\n---\n\n"),
        };
        let range = self.places().range(bytes);
        (!value.is_empty())
            .then(|| json!({"contents": {"kind": "markdown", "value": value}, "range": range}))
    }

    pub(super) fn definition(&self, uri: &str, byte: usize) -> Option<Value> {
        let (text, bytes) = (self.text(), reference::word_at(self.text(), byte)?);
        let word = &text[bytes.clone()];
        let tokens = highlight(text).into_iter().map(|(bytes, _)| bytes);
        let mut uses = tokens.filter(|bytes| &text[bytes.clone()] == word);
        let target = match self.local(&bytes) {
            // A pattern stands just before what it is drawn from.
            Some((_, binder)) => uses.rfind(|it| it.end <= binder.end as usize),
            // A name is declared before it is used, which holds of a text with errors too.
            None => {
                let declared = self.declaration(word)?;
                uses.find(|it| !self.is_current || it.start >= declared.span.start as usize)
            }
        };
        Some(json!({"uri": uri, "range": self.places().range(target?)}))
    }

    pub(super) fn completions(&self, byte: usize) -> Option<Value> {
        let start = self.text()[..byte].rfind('\n').map_or(0, |at| at + 1);
        let found =
            complete_essence(&self.text()[start..byte], &self.spec, self.instance.as_deref());
        let range = self.places().range(start + found.start..byte);
        let items = found.candidates.iter().map(|it| {
            json!({"label": it.label, "detail": it.note, "textEdit": {"range": range, "newText": it.text}})
        });
        Some(json!({"isIncomplete": true, "items": items.collect_vec()}))
    }

    pub(super) fn formatting(&self) -> Option<Value> {
        let formatted = format(&self.sources, self.file, Notation::AsWritten).ok()?;
        let edit =
            json!({"range": self.places().range(0..self.text().len()), "newText": formatted});
        Some(if formatted == self.text() { json!([]) } else { json!([edit]) })
    }

    /// Each token is placed relative to the one before, and may not span lines.
    pub(super) fn tokens(&self) -> Value {
        let (mut data, mut last) = (vec![], (0, 0));
        for (bytes, class) in highlight(self.text()) {
            let kind = match class {
                TokenClass::Keyword => 0,
                TokenClass::Domain => 1,
                TokenClass::Builtin => 2,
                TokenClass::Name => 3,
                TokenClass::Literal => 4,
                TokenClass::Operator => 5,
                TokenClass::Comment => 6,
                TokenClass::Punctuation | TokenClass::Invalid => continue,
            };
            let mut start = bytes.start;
            for piece in self.text()[bytes].split_inclusive('\n') {
                let (line, column) = self.places().line_and_column(start);
                let shift = if line == last.0 { column - last.1 } else { column };
                let length = piece.trim_end_matches(['\r', '\n']).encode_utf16().count();
                data.extend([line - last.0, shift, length, kind, 0]);
                (last, start) = ((line, column), start + piece.len());
            }
        }
        json!({"data": data})
    }
}

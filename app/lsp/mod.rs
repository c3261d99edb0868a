//! A language server on the standard streams, for any editor.
//!
//! Invariant: an answer is about the text as the editor last sent it.

mod analysis;
mod places;

use std::collections::HashMap;

use essence_lang::diagnostic::Diagnostic;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::system::crash;
use analysis::{Analysis, TOKEN_TYPES};

/// Serves until the editor says to exit or goes away. True if it asked for a shutdown first.
pub fn serve() -> Result<bool, Diagnostic> {
    let failed = |why: &dyn std::fmt::Display| {
        Diagnostic::error("the editor did not follow the Language Server Protocol")
            .note(why.to_string())
    };
    let (connection, threads) = Connection::stdio();
    connection.initialize(capabilities()).map_err(|why| failed(&why))?;
    let mut server = Server::default();
    for message in &connection.receiver {
        let mut replies: Vec<Message> = vec![];
        match message {
            Message::Request(request) => replies.push(server.respond(request).into()),
            Message::Notification(it) if it.method == "exit" => break,
            Message::Notification(it) => replies.extend(server.notice(&it).map(Message::from)),
            Message::Response(_) => {}
        }
        // Keys that were typed during a check are taken together.
        if connection.receiver.is_empty() {
            replies.extend(server.reports().into_iter().map(Message::from));
        }
        if replies.into_iter().any(|reply| connection.sender.send(reply).is_err()) {
            break;
        }
    }
    drop(connection);
    threads.join().map_err(|why| failed(&why))?;
    Ok(server.is_shut_down)
}

fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": {"triggerCharacters": ["\\", "\""]},
        "documentFormattingProvider": true,
        "semanticTokensProvider": {
            "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": []},
            "full": true,
        },
    })
}

#[derive(Default)]
struct Server {
    /// By URI.
    open: HashMap<String, Buffer>,
    is_shut_down: bool,
}

#[derive(Default)]
struct Buffer {
    /// The text, until it has been analysed.
    pending: Option<String>,
    analysis: Analysis,
    is_reported: bool,
}

impl Buffer {
    fn analysed(&mut self, uri: &str) -> &Analysis {
        if let Some(text) = self.pending.take() {
            self.analysis.revise(uri, &text);
        }
        &self.analysis
    }
}

impl Server {
    fn notice(&mut self, Notification { method, params }: &Notification) -> Option<Notification> {
        let uri = params["textDocument"]["uri"].as_str()?;
        let text = match method.as_str() {
            "textDocument/didOpen" => params["textDocument"]["text"].as_str()?.to_owned(),
            "textDocument/didChange" => {
                params["contentChanges"].as_array()?.last()?["text"].as_str()?.to_owned()
            }
            // The parameters may have changed.
            "textDocument/didSave" => {
                let buffer = self.open.get_mut(uri)?;
                buffer.pending.take().unwrap_or_else(|| buffer.analysis.text().to_owned())
            }
            "textDocument/didClose" => return self.open.remove(uri).map(|_| report(uri, vec![])),
            _ => return None,
        };
        let buffer = self.open.entry(uri.to_owned()).or_default();
        (buffer.pending, buffer.is_reported) = (Some(text), false);
        None
    }

    fn reports(&mut self) -> Vec<Notification> {
        let unreported = self.open.iter_mut().filter(|(_, buffer)| !buffer.is_reported);
        let reported = |(uri, buffer): (&String, &mut Buffer)| {
            buffer.is_reported = true;
            report(uri, buffer.analysed(uri).diagnostics(uri))
        };
        unreported.map(reported).collect()
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let answer: fn(&Analysis, &str, usize) -> Option<Value> = match method.as_str() {
            "shutdown" => {
                self.is_shut_down = true;
                |_, _, _| None
            }
            "textDocument/hover" => |it, _, byte| it.hover(byte),
            "textDocument/definition" => Analysis::definition,
            "textDocument/completion" => |it, _, byte| it.completions(byte),
            "textDocument/formatting" => |it, _, _| it.formatting(),
            "textDocument/semanticTokens/full" => |it, _, _| Some(it.tokens()),
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("`{method}` is not supported"),
                );
            }
        };
        let result = crash::caught(|| {
            let analysis = self.open.get_mut(uri)?.analysed(uri);
            answer(analysis, uri, analysis.places().byte(&params["position"]))
        });
        match result {
            Ok(result) => Response::new_ok(id, result),
            Err(bug) => Response::new_err(id, ErrorCode::InternalError as i32, bug.message),
        }
    }
}

fn report(uri: &str, diagnostics: Vec<Value>) -> Notification {
    let params = json!({"uri": uri, "diagnostics": diagnostics});
    Notification::new("textDocument/publishDiagnostics".to_owned(), params)
}

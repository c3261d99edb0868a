//! The language server, spoken to as an editor would.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::Message;
use serde_json::{Value, json};

use crate::harness::{Desk, assert_has};

const SPEC: &str = "given n : int(1..)
find g : matrix [int(1..n)] of int(1..5)
such that /* 𝄞 */ forAll i : int(1..n) . g[i] < g[i+1], allDiff(g)
";

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
}

impl Editor {
    fn send(&mut self, message: Value) {
        let message: Message = serde_json::from_value(message).unwrap();
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn exchange(&mut self, message: Value) -> Value {
        self.send(message);
        serde_json::to_value(Message::read(&mut self.replies).unwrap()).unwrap()
    }

    fn ask(&mut self, method: &str, line: usize, character: usize) -> Value {
        let params = json!({"textDocument": {"uri": self.uri}, "position": {"line": line, "character": character}});
        self.exchange(
            json!({"id": 1, "method": format!("textDocument/{method}"), "params": params}),
        )["result"]
            .take()
    }

    /// Gives the diagnostics.
    fn write(&mut self, method: &str, text: &str) -> Value {
        let params = json!({"textDocument": {"uri": self.uri, "text": text}, "contentChanges": [{"text": text}]});
        self.exchange(json!({"method": format!("textDocument/{method}"), "params": params}))["params"]["diagnostics"].take()
    }
}

#[test]
fn an_editor_gets_faults_types_help_places_names_and_layout() {
    let desk = Desk::with(&[("my spec.yaml", "n: 3")]);
    let mut server =
        desk.command("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let uri = format!("file://{}", desk.path("my%20spec.essence").display());
    let mut editor = Editor { replies: BufReader::new(server.stdout.take().unwrap()), server, uri };
    editor.exchange(json!({"id": 0, "method": "initialize", "params": {"capabilities": {}}}));
    editor.send(json!({"method": "initialized", "params": {}}));

    let faults = editor.write("didOpen", SPEC);
    assert_has(&faults[0]["message"].to_string(), &["out of range", "for i = 3"]);
    assert_eq!(faults[0]["range"]["start"], json!({"line": 2, "character": 51}));
    assert_has(&editor.ask("hover", 2, 44).to_string(), &["i : int"]);
    assert_has(&editor.ask("hover", 2, 42).to_string(), &["find g", "matrix"]);
    assert_has(&editor.ask("hover", 2, 60).to_string(), &["No two entries are equal"]);
    assert_eq!(
        editor.ask("definition", 2, 42)["range"]["start"],
        json!({"line": 1, "character": 5})
    );
    assert_eq!(
        editor.ask("definition", 2, 44)["range"]["start"],
        json!({"line": 2, "character": 26})
    );
    assert_has(&editor.ask("formatting", 0, 0).to_string(), &["g[i + 1]"]);
    assert_eq!(
        editor.ask("semanticTokens/full", 0, 0)["data"].as_array().unwrap()[..5],
        [0, 0, 5, 0, 0]
    );

    let faults = editor.write("didChange", &format!("{SPEC}such that g[1] = 1 || g"));
    assert_eq!(faults[0]["severity"], 1);
    assert_eq!(editor.ask("completion", 3, 99)["items"][0]["label"], "g");
    assert_eq!(editor.ask("formatting", 0, 0), Value::Null);
    assert_eq!(editor.ask("hover", 99, 99)["range"]["start"]["line"], 3);
    assert_eq!(editor.write("didChange", "find x : bool"), json!([]));
    let faults = editor.write("didChange", "find x : bool\n$ draw grid(y)");
    assert_eq!(faults[0]["severity"], 2);
    assert_eq!(faults[0]["range"]["start"], json!({"line": 1, "character": 12}));

    assert_eq!(editor.exchange(json!({"id": 2, "method": "unheard/of"}))["error"]["code"], -32601);
    editor.exchange(json!({"id": 3, "method": "shutdown"}));
    editor.send(json!({"method": "exit"}));
    assert!(editor.server.wait().unwrap().success());
}

//! `rns lsp`, over the protocol.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value as Json, json};

use crate::support::{RNS, files, for_seeds, pick, read};

const UNSAVED: &str = "untitled:1";

struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// Numbers both the requests and the versions of documents.
    count: i32,
    published: Vec<Json>,
}

fn uri(path: &Path) -> String {
    format!("file://{}", path.canonicalize().unwrap().display())
}

/// The text without its `§`, and the position of that mark.
fn marked(text: &str) -> (String, Json) {
    let (before, after) = text.split_once('§').unwrap();
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    (format!("{before}{after}"), json!({ "line": before.matches('\n').count(), "character": character }))
}

/// What a range within one line covers.
fn covered(text: &str, range: &Json) -> String {
    let number = |end: &str, key: &str| range[end][key].as_u64().unwrap() as usize;
    let line = Vec::from_iter(text.split('\n').nth(number("start", "line")).unwrap().encode_utf16());
    String::from_utf16(&line[number("start", "character")..number("end", "character")]).unwrap()
}

impl Editor {
    fn start(arguments: &[&str]) -> Self {
        let mut command = Command::new(RNS);
        let mut server =
            command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let mut editor = Editor { server, input, output, count: 0, published: Vec::new() };
        assert_eq!(editor.ask("shutdown", Json::Null)["error"]["code"], -32002);
        assert_eq!(
            editor.ask("initialize", json!({ "capabilities": {} }))["result"]["capabilities"]["hoverProvider"],
            true
        );
        editor.tell("initialized", json!({}));
        editor
    }

    /// Without a time limit, so that a slow machine finds the same.
    fn new() -> Self {
        Self::start(&["--timeout", "0"])
    }

    fn tell(&mut self, method: &str, params: Json) {
        Message::from(Notification::new(method.into(), params)).write(&mut self.input).unwrap();
    }

    fn receive(&mut self) -> Json {
        let message = serde_json::to_value(Message::read(&mut self.output).unwrap().unwrap()).unwrap();
        self.published.extend(message.get("params").cloned());
        message
    }

    fn ask(&mut self, method: &str, params: Json) -> Json {
        self.count += 1;
        let id = self.count;
        Message::from(Request::new(id.into(), method.into(), params)).write(&mut self.input).unwrap();
        std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == id).unwrap()
    }

    fn open(&mut self, uri: &str, text: &str) {
        self.count += 1;
        self.published.clear();
        let document = json!({ "uri": uri, "languageId": "rns", "version": self.count, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// The next diagnostics that pass the test. A slow check publishes others before them.
    fn diagnostics(&mut self, test: impl Fn(&Json) -> bool) -> Vec<Json> {
        loop {
            if let Some(at) = self.published.iter().position(&test) {
                return self.published.drain(..=at).next_back().unwrap()["diagnostics"]
                    .as_array()
                    .unwrap()
                    .clone();
            }
            self.receive();
        }
    }

    /// For a text that has so many findings: the text that each covers, its severity and its message.
    fn findings(&mut self, uri: &str, text: &str, count: usize) -> Vec<(String, u64, String)> {
        self.open(uri, text);
        let version = self.count;
        let is_final =
            |it: &Json| it["version"] == version && it["diagnostics"].as_array().unwrap().len() >= count;
        let finding = |it: Json| {
            (
                covered(text, &it["range"]),
                it["severity"].as_u64().unwrap(),
                it["message"].as_str().unwrap().to_owned(),
            )
        };
        let findings = Vec::from_iter(self.diagnostics(is_final).into_iter().map(finding));
        assert_eq!(findings.len(), count, "{findings:?}");
        findings
    }

    /// Asks at the `§`, once the text has been checked. A last statement that fails shows that.
    fn at_mark(&mut self, uri: &str, method: &str, text: &str) -> Json {
        let (text, position) = marked(text);
        self.open(uri, &format!("{text}\nassert false"));
        let version = self.count;
        self.diagnostics(|it| it["version"] == version && it["diagnostics"] != json!([]));
        let params = json!({ "textDocument": { "uri": uri }, "position": position });
        self.ask(&format!("textDocument/{method}"), params)["result"].clone()
    }

    fn end(mut self) {
        assert_eq!(self.ask("shutdown", Json::Null)["result"], Json::Null);
        self.tell("exit", Json::Null);
        assert_eq!(self.server.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop((self.server.kill(), self.server.wait()));
    }
}

#[test]
fn errors_stand_at_their_cause_and_go_when_it_is_mended() {
    let mut editor = Editor::new();
    let found =
        editor.findings(UNSAVED, "print(\"𝜃é\"); lenn([1])\nassert 1 == 2\nlet a = 1/0\nnever_run", 3);
    assert_eq!(Vec::from_iter(found.iter().map(|it| (&*it.0, it.1))), [("lenn", 1), ("1 == 2", 1), ("0", 1)]);
    assert!(found[0].2.contains("did you mean `len`?"));
    assert_eq!(editor.findings(UNSAVED, "let a = 2\r\nlet b = a a", 1)[0].0, "a");

    let range = json!({ "start": { "line": 1, "character": 9 }, "end": { "line": 1, "character": 10 } });
    let document = json!({ "uri": UNSAVED, "version": 99 });
    editor.tell(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "*" }] }),
    );
    assert_eq!(editor.diagnostics(|it| it["version"] == 99), [] as [Json; 0]);
    editor.open(UNSAVED, "# A comment\rlet a = 1\rassert a == 2\r");
    assert_eq!(editor.diagnostics(|it| it["diagnostics"] != json!([]))[0]["range"]["start"]["line"], 2);
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": UNSAVED } }));
    assert_eq!(editor.diagnostics(|it| it["version"].is_null()), [] as [Json; 0]);
    editor.end();
}

#[test]
fn an_obligation_that_is_open_or_false_stands_at_its_place() {
    let mut editor = Editor::new();
    let line = "field Line { x' = 1 }\nsystem S for operator(Line) order lex(x) {\n";
    let found = editor.findings(
        UNSAVED,
        &format!("{line}  rule power {{ P = 1, Q = x }}\n  kernel 1\n}}\nprove(S)"),
        1,
    );
    assert!(found[0].1 == 1 && found[0].2.starts_with("refuted: L(Q*t^θ) = P*t^θ"), "{found:?}");
    assert!("rule power { P = 1, Q = x }".contains(&found[0].0), "{found:?}");

    let found = editor.findings(UNSAVED, "\nlemma cubes(a, b, c): a > 0 and b > 0 => a^3 + b^3 != c^3", 1);
    assert!(found[0].1 == 2 && found[0].2.starts_with("unknown: each lemma holds"), "{found:?}");
}

#[test]
fn an_endless_script_holds_nothing_up() {
    let endless = "let one = 1\nsum(sum(i*j for i in 0..10^6) for j in 0..10^6)\nlen";
    let mut editor = Editor::new();
    editor.open(UNSAVED, endless);
    let params = json!({ "textDocument": { "uri": UNSAVED }, "position": { "line": 2, "character": 1 } });
    assert!(
        editor.ask("textDocument/hover", params)["result"]["contents"]["value"].to_string().contains("len(")
    );
    editor.findings("untitled:2", "1 +", 1);
    editor.end();

    let found = Editor::start(&["--timeout", "0.5"]).findings(UNSAVED, endless, 1);
    assert!(found[0].1 == 2 && found[0].2.contains("time limit"), "{found:?}");
}

#[test]
fn no_file_is_written_and_no_pipe_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let [script, picture, pipe] = ["a.rns", "a.svg", "pipe.rns"].map(|name| folder.path().join(name));
    std::fs::write(&script, "").unwrap();
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let text = format!("use std.airy\nplot(airy, file: {picture:?})\nuse \"pipe.rns\"");
    assert!(Editor::new().findings(&uri(&script), &text, 1)[0].2.contains("no plain file"));
    assert!(!picture.exists());
}

#[test]
fn a_module_is_read_as_the_editor_has_it() {
    let folder = tempfile::tempdir().unwrap();
    let [main, module] = ["main.rns", "module.rns"].map(|name| folder.path().join(name));
    std::fs::write(&main, "").unwrap();
    std::fs::write(&module, "use std.airy\ndef twice(n) = 2*n").unwrap();
    let ([main, module], mut editor) = ([main, module].map(|it| uri(&it)), Editor::new());
    let place = editor.at_mark(&main, "definition", "use \"module.rns\"\ntw§ice(1)");
    assert_eq!(
        (&place["uri"], &place["range"]["start"]),
        (&json!(module), &json!({ "line": 1, "character": 4 }))
    );

    editor.open(&module, "let a = 1/0");
    let is_about_module = |it: &Json| it["uri"] == main && it.to_string().contains("module.rns:1:");
    assert_eq!(
        editor.diagnostics(is_about_module)[0]["range"]["start"],
        json!({ "line": 0, "character": 0 })
    );
}

#[test]
fn a_name_leads_to_the_declaration_that_the_interpreter_would_take() {
    let mut editor = Editor::new();
    // `¶` marks where the name at the cursor is declared.
    for text in [
        "let ¶a = 1\nlet a = §a + 1",
        "let a = 1\nlet ¶a = 2\na§\nlet a = 3",
        "let n = 1\ndef f(¶n) = §n",
        "let ¶n = 1\ndef f(n) = n\n§n",
        "def f(n) = §g(n)\ndef ¶g(n) = n",
        "let ¶k = 3\n[k for k in 0..§k]",
        "let k = 3\n[§k for ¶k in 0..k]",
        "field F { x' = 1, ¶y'' = x*y }\nx*§y'",
        "function ¶f(z)' = z\nfunction f(0) = 0\n§f(1)",
        "field F { x' = 0 }\nsystem S for operator(F) order lex(x) { kernel x^§n for ¶n }",
        "def f(n) = §Ai\n¶use std.airy",
        "let Ai = 1\n¶use std.airy\n§Ai",
        "let ¶θ₁ = 1\nlet broken = (\nlet = \ntheta§1",
    ] {
        let (_, start) = marked(&text.replace('§', "").replace('¶', "§"));
        assert_eq!(
            editor.at_mark(UNSAVED, "definition", &text.replace('¶', ""))["range"]["start"],
            start,
            "{text}"
        );
    }
    assert_eq!(editor.at_mark(UNSAVED, "definition", "§len([])\nlet len = 1"), Json::Null);
}

#[test]
fn hover_explains_built_ins_and_the_names_of_the_script() {
    let mut editor = Editor::new();
    let mut hover =
        |text| editor.at_mark(UNSAVED, "hover", text)["contents"]["value"].as_str().map(String::from);
    assert!(hover("§binomial(4, 2)").unwrap().starts_with("binomial("));
    assert!(hover("integrate(§erf(x), x)").unwrap().contains("function erf(z)' ="));
    assert!(hover("§assert true").unwrap().contains("exit code 1"));
    assert_eq!(hover("1\n# Why.\nlet a = 2^5\n§a").unwrap(), "# Why.\nlet a = 2^5\n\na is a number: 32");
    assert_eq!(hover("let a = 1\n§a\nlet a = 2").unwrap(), "let a = 1");
    assert_eq!(hover("use std.airy\nairy.§operator").unwrap(), "operator is an operator");
    assert_eq!(hover("let a = 1\nlet b = 1/0\nlet a = 2\n§a").unwrap(), "let a = 2");
    assert_eq!(hover("let a = 3\n§a\nlet b = ]").unwrap(), "let a = 3");
    for text in ["# §len", "let steps = 1\nlen(§steps: 2)", "use std.airy\ndef f(airy) = airy.§operator"] {
        assert_eq!(hover(text), None, "{text}");
    }
}

#[test]
fn completion_offers_what_can_stand_there() {
    let mut editor = Editor::new();
    let mut labels = |text| {
        let items = editor.at_mark(UNSAVED, "completion", text);
        Vec::from_iter(items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().to_owned()))
    };
    assert_eq!(labels("def f(binary) = bin§"), ["binary", "binomial"]);
    assert_eq!(labels("use std.§"), ["airy", "bessel", "elliptic", "functions", "parabolic"]);
    assert_eq!(labels("use std.airy\nairy.operator.f§"), ["factor", "field"]);
    // This text does not parse, so the members are those that the last one left.
    assert!(labels("use std.airy\nairy.§").contains(&"complete".to_owned()));
    assert_eq!(labels("\\theta2§"), ["θ2"]);
    assert_eq!(labels("1 # bin§"), [""; 0]);
}

#[test]
fn any_text_and_any_request_get_an_answer() {
    let scripts = Vec::from_iter(files("examples", "rns").iter().map(|it| Vec::from_iter(read(it).chars())));
    let mut editor = Editor::new();
    for_seeds(60, |rng| {
        let mut text = scripts[rng.usize(..scripts.len())].clone();
        let at = rng.usize(..text.len());
        text.splice(
            at..(at + rng.usize(..9)).min(text.len()),
            pick(rng, &["", "𝜃", "(", "\"", "\r", ".", "\\"]).chars(),
        );
        editor.open(UNSAVED, &String::from_iter(text));
        for method in ["hover", "completion", "definition"].repeat(5) {
            let position = json!({ "line": rng.usize(..35), "character": rng.usize(..70) });
            let params = json!({ "textDocument": { "uri": UNSAVED }, "position": position });
            assert!(editor.ask(&format!("textDocument/{method}"), params).get("result").is_some());
        }
    });
    assert_eq!(editor.ask("textDocument/hover", json!([1]))["error"]["code"], -32602);
    assert_eq!(editor.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    editor.tell("textDocument/didChange", json!({ "textDocument": { "uri": "untitled:never-opened" } }));
    editor.end();
}

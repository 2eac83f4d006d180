//! The language server.
//!
//! | Part | Its job |
//! |---|---|
//! | `text` | Positions and addresses as the protocol has them |
//! | `outline` | Where each name is declared, by syntax alone |
//! | `answers` | Hover, completion and definition. They never wait for a script |
//! | `findings` | Running and proving a script, with nothing written |
//! | `workspace` | The open documents, and the thread that checks them |

mod answers;
mod findings;
mod outline;
mod text;
mod workspace;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};

use crate::budget::Budget;
use answers::Cursor;
use workspace::Workspace;

/// The protocol's code for sending the whole text at each change.
const WHOLE_TEXTS: u8 = 1;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// Serves one client on standard input and output. Each check of a document has the budget.
/// Returns whether the client ended in order.
pub fn serve(budget: Budget) -> std::io::Result<bool> {
    let (connection, threads) = Connection::stdio();
    let sender = connection.sender.clone();
    let workspace = Workspace::start(move |message| drop(sender.send(message)), budget)?;
    let mut phase = Phase::Starting;
    for message in &connection.receiver {
        match message {
            Message::Request(request) => {
                drop(connection.sender.send(respond(request, &mut phase, &workspace).into()))
            }
            Message::Notification(notification) if phase == Phase::Serving => {
                take_note(&notification, &workspace)
            }
            _ => {}
        }
    }
    drop((workspace, connection));
    threads.join().map(|()| phase == Phase::ShutDown)
}

fn respond(Request { id, method, params }: Request, phase: &mut Phase, workspace: &Workspace) -> Response {
    let at_cursor = |answer: fn(&Cursor<'_>) -> Option<Json>| {
        let uri = params["textDocument"]["uri"].as_str();
        match uri.zip(text::Position::read(&params["position"])) {
            Some((uri, position)) => Ok(answers::at(workspace, uri, position, answer).unwrap_or_default()),
            None => Err((ErrorCode::InvalidParams, "expected a document and a position")),
        }
    };
    let outcome = match (*phase, &*method) {
        (Phase::Starting, "initialize") => {
            *phase = Phase::Serving;
            Ok(capabilities())
        }
        (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` comes first")),
        (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down")),
        (_, "initialize") => Err((ErrorCode::InvalidRequest, "the server is initialized already")),
        (_, "shutdown") => {
            *phase = Phase::ShutDown;
            Ok(Json::Null)
        }
        (_, "textDocument/hover") => at_cursor(answers::hover),
        (_, "textDocument/completion") => at_cursor(answers::completion),
        (_, "textDocument/definition") => at_cursor(answers::definition),
        _ => Err((ErrorCode::MethodNotFound, "rns does not offer this")),
    };
    match outcome {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message.to_owned()),
    }
}

fn capabilities() -> Json {
    json!({
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXTS, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": { "triggerCharacters": [".", "\\"] },
        },
        "serverInfo": { "name": "rns", "version": env!("CARGO_PKG_VERSION") },
    })
}

fn take_note(Notification { method, params }: &Notification, workspace: &Workspace) {
    let document = &params["textDocument"];
    let (Some(uri), version) = (document["uri"].as_str(), document["version"].as_i64()) else { return };
    match &**method {
        "textDocument/didOpen" if let Some(text) = document["text"].as_str() => {
            workspace.set(uri, text, version)
        }
        "textDocument/didChange" if let Some(old) = workspace.text(uri) => {
            let changes = params["contentChanges"].as_array().into_iter().flatten();
            workspace.set(uri, &changes.fold(old.to_string(), text::changed), version);
        }
        // A file that the document uses may have changed.
        "textDocument/didSave" => workspace.check_again(),
        "textDocument/didClose" => workspace.close(uri),
        _ => {}
    }
}

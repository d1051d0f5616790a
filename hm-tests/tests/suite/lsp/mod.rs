//! `hm lsp`, through the protocol.

#![cfg(unix)]

mod abilities;
mod features;
mod files;
mod neovim;
mod positions;
mod protocol;

use hm_tests::command::hm;
use hm_tests::lsp::Client;
use serde_json::{Value, json};

const DOCUMENT: &str = "untitled:Untitled-1";

/// A server for a client that takes code actions, edits, Markdown, tags and details of labels.
fn server() -> Client {
    server_for(json!({}))
}

/// The same, with more abilities.
fn server_for(more: Value) -> Client {
    let mut client = Client::spawn(hm().arg("lsp"));
    client.initialize(usual_abilities(more));
    client
}

fn usual_abilities(more: Value) -> Value {
    let mut abilities = json!({
        "workspace": { "applyEdit": true },
        "textDocument": {
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } }, "isPreferredSupport": true },
            "completion": { "completionItem": { "labelDetailsSupport": true } },
            "hover": { "contentFormat": ["markdown"] },
            "publishDiagnostics": { "tagSupport": { "valueSet": [1] } },
        },
    });
    add(&mut abilities, more);
    abilities
}

fn add(object: &mut Value, more: Value) {
    match more {
        Value::Object(fields) => {
            fields.into_iter().for_each(|(key, value)| add(&mut object[key], value))
        }
        other => *object = other,
    }
}

/// One field of each object in a list.
fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap()).collect()
}

/// The code in a hover.
fn hover(client: &mut Client, uri: &str, position: (u32, u32)) -> String {
    let hover = client.ask("hover", uri, position);
    let text = hover["contents"]["value"].as_str().unwrap_or_default();
    text.trim_start_matches("```haskell\n").trim_end_matches("\n```").to_owned()
}

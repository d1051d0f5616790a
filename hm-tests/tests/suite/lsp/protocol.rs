use hm_tests::command::hm;
use hm_tests::lsp::{Client, frame, range};
use hm_tests::workload::{Language, Shape};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::{DOCUMENT, each, hover, server};

fn code(response: Value) -> i64 {
    response["error"]["code"].as_i64().unwrap_or_else(|| panic!("{response}"))
}

#[track_caller]
fn assert_goes_on(client: &mut Client) {
    assert_eq!(each(&client.open(DOCUMENT, "not 1"), "code"), ["mismatch"]);
    assert_eq!(hover(client, DOCUMENT, (0, 0)), "not :: Bool -> Bool");
    assert_eq!(client.unread, [] as [Value; 0]);
}

#[test]
fn the_life_cycle_is_the_specification_s() {
    let mut client = Client::spawn(hm().args(["lsp", "--stdio"]));
    assert_eq!(code(client.request("shutdown", Value::Null)), -32002);
    client.notify("textDocument/didOpen", json!({ "textDocument": { "uri": "untitled:early", "languageId": "hm", "version": 1, "text": "x" } }));
    assert_eq!(client.initialize(json!({}))["hoverProvider"], true);
    assert_eq!(code(client.request("initialize", json!({ "capabilities": {} }))), -32600);
    assert_goes_on(&mut client);
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(client.request("textDocument/hover", json!({}))), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));
}

#[test]
fn any_other_end_has_status_1() {
    let mut client = server();
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(1));
    for last in [&b""[..], b"Content-Len", b"Content-Length: 50\r\n\r\n{"] {
        let mut client = server();
        client.write(last);
        client.hang_up();
        assert_eq!(client.status(), Some(1));
    }
}

#[test]
fn the_server_ends_with_the_client_s_process() {
    for is_on_command_line in [false, true] {
        let mut editor = std::process::Command::new("sleep").arg("600").spawn().unwrap();
        let option = is_on_command_line.then(|| format!("--clientProcessId={}", editor.id()));
        let mut client = Client::spawn(hm().arg("lsp").args(option));
        let process = (!is_on_command_line).then(|| editor.id());
        client.request("initialize", json!({ "processId": process, "capabilities": {} }));
        assert_goes_on(&mut client);
        editor.kill().and_then(|()| editor.wait()).unwrap();
        assert_eq!(client.status(), Some(1));
    }
}

#[test]
fn what_is_unknown_or_wrong_is_refused() {
    let mut client = server();
    assert_eq!(code(client.request("textDocument/rename", json!({}))), -32601);
    assert_eq!(code(client.request("$/unknown", json!({}))), -32601);
    assert_eq!(
        code(client.request("textDocument/hover", json!({ "textDocument": { "uri": DOCUMENT } }))),
        -32602
    );
    assert_eq!(code(client.request("textDocument/hover", json!([1]))), -32602);
    assert_eq!(
        code(client.request("workspace/executeCommand", json!({ "command": "rm" }))),
        -32602
    );
    assert_eq!(client.ask("hover", "untitled:closed", (0, 0)), Value::Null);
    client.notify("$/unknown", json!({}));
    client.notify("$/cancelRequest", json!({ "id": 12345 }));
    client.notify("$/cancelRequest", json!("nonsense"));
    client.write(&frame(r#"{"jsonrpc":"2.0","id":77,"result":null}"#));
    client.write(&frame(r#"{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":"?"}}"#));
    for params in [
        json!({ "textDocument": 1 }),
        json!({ "textDocument": { "uri": "untitled:closed", "version": 2 }, "contentChanges": [] }),
    ] {
        client.notify("textDocument/didChange", params);
        assert_eq!(client.wait_for(|it| it["method"] == "window/logMessage")["params"]["type"], 1);
    }
    assert_goes_on(&mut client);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut client = server();
    for (bytes, id, expected) in [
        (frame("{ not json"), json!(null), -32700),
        (frame(""), json!(null), -32700),
        (frame(b"\xff\xfe"), json!(null), -32700),
        (frame("[".repeat(100_000)), json!(null), -32700),
        (frame("[1, 2]"), json!(null), -32600),
        (frame("7"), json!(null), -32600),
        (frame(r#"{"jsonrpc":"2.0","id":"a"}"#), json!("a"), -32600),
        (frame(r#"{"jsonrpc":"2.0","id":1.5,"method":"shutdown"}"#), json!(1.5), -32600),
        (frame(r#"{"jsonrpc":"2.0","id":900,"method":3}"#), json!(900), -32600),
        (b"Content-Type: text/plain\r\n\r\n{}".to_vec(), json!(null), -32700),
        (b"Content-Length: many\r\n\r\n{}\r\n\r\n{}".to_vec(), json!(null), -32700),
        (b"Content-Length: -2\r\n\r\n{}".to_vec(), json!(null), -32700),
        (
            format!("Content-Length: 99999999999999\r\n\r\n{}", "x".repeat(5000)).into(),
            json!(null),
            -32700,
        ),
        (b"Content-Length: 3\r\n\r\n{\"too\": \"short\"}".to_vec(), json!(null), -32700),
    ] {
        client.write(&bytes);
        let response = client.wait_for(|it| it.get("error").is_some());
        assert_eq!(
            (response.get("id").cloned(), code(response)),
            (Some(id), expected),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
        assert_goes_on(&mut client);
    }
    let request = r#"{"jsonrpc":"2.0","id":"other headers","method":"shutdown"}"#;
    let header = format!(
        "content-length: {}\r\nContent-Type: application/vscode-jsonrpc; charset=utf-8\r\n\r\n",
        request.len()
    );
    client.write((header + request).as_bytes());
    assert_eq!(client.wait_for(|it| it["id"] == "other headers").get("result"), Some(&Value::Null));
}

#[test]
fn a_document_past_a_limit_gets_an_error_and_the_server_goes_on() {
    let mut client = server();
    for text in ["(".repeat(20_000), " ".repeat((64 << 20) + 1)] {
        assert_eq!(each(&client.open(DOCUMENT, &text), "code"), ["limit"]);
        assert_eq!(client.ask("hover", DOCUMENT, (0, 5)), Value::Null);
        assert_eq!(client.ask("documentSymbol", DOCUMENT, (0, 0)), json!([]));
    }
    assert_goes_on(&mut client);
}

#[test]
fn after_quick_edits_the_last_diagnostics_are_the_last_version_s() {
    let mut client = server();
    client.open(DOCUMENT, "not True");
    for version in 2..=51 {
        client.change(DOCUMENT, version, range((0, 4), (0, 99)), &format!("name{version}"));
    }
    client.request("shutdown", Value::Null);
    let published: Vec<&Value> = client.unread.iter().map(|it| &it["params"]).collect();
    assert_eq!(published.last().unwrap()["version"], 51);
    assert!(published.is_sorted_by_key(|it| it["version"].as_i64()));
    for it in published {
        assert!(
            each(&it["diagnostics"], "message")[0].contains(&format!("`name{}`", it["version"])),
            "{it}"
        );
    }
}

#[test]
fn closing_a_document_clears_its_diagnostics() {
    let mut client = server();
    client.open(DOCUMENT, "not 1");
    client.change(DOCUMENT, 2, Value::Null, "not 2");
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": DOCUMENT } }));
    assert_eq!(client.ask("hover", DOCUMENT, (0, 0)), Value::Null);
    assert_eq!(
        client.unread.back().unwrap()["params"],
        json!({ "uri": DOCUMENT, "diagnostics": [] })
    );
}

/// The first request keeps the server busy for far longer than the others take to arrive.
#[test]
fn a_waiting_request_is_cancelled_and_answered_once() {
    let mut client = server();
    client.open(DOCUMENT, &Shape::named("library").unwrap().program(6000, Language::Hm));
    let params =
        json!({ "textDocument": { "uri": DOCUMENT }, "position": { "line": 0, "character": 10 } });
    let request = |id: &str| json!({ "jsonrpc": "2.0", "id": id, "method": "textDocument/completion", "params": params });
    let cancel =
        json!({ "jsonrpc": "2.0", "method": "$/cancelRequest", "params": { "id": "second" } });
    client.write(
        &[request("first"), request("second"), cancel].map(|it| frame(it.to_string())).concat(),
    );
    assert!(client.wait_for(|it| it["id"] == "first")["result"]["items"].is_array());
    assert_eq!(code(client.wait_for(|it| it["id"] == "second")), -32800);
    assert_goes_on(&mut client);
}

use fastrand::Rng;
use hm_tests::command::hm;
use hm_tests::lsp::{Client, frame, range};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::{DOCUMENT, hover, server, server_for};

const CRABS: &str = "(\"🦀🦀\", not 1)";

#[test]
fn columns_count_utf_16_unless_another_encoding_is_agreed() {
    for (offered, agreed, column) in [
        (json!(null), "utf-16", 13),
        (json!(["ebcdic"]), "utf-16", 13),
        (json!(["utf-8", "utf-16"]), "utf-8", 17),
        (json!(["ebcdic", "utf-32"]), "utf-32", 11),
    ] {
        let mut client = Client::spawn(hm().arg("lsp"));
        let offer = client.initialize(json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(offer["positionEncoding"], agreed);
        assert_eq!(client.open(DOCUMENT, CRABS)[0]["range"], range((0, column), (0, column + 1)));
        assert_eq!(hover(&mut client, DOCUMENT, (0, column - 4)), "not :: Bool -> Bool");
    }
}

#[test]
fn every_kind_of_line_end_counts_and_nothing_else_does() {
    let mut client = server();
    let text = "a = 1\r\nb = 2\rc = 3 -- \u{2028}\u{c}\u{85}\n\r\rd = not 1\r\n";
    assert_eq!(client.open(DOCUMENT, text)[0]["range"], range((5, 8), (5, 9)));
    assert_eq!(hover(&mut client, DOCUMENT, (2, 0)), "c :: Int");
    assert_eq!(client.open(DOCUMENT, "\u{feff}not 1")[0]["range"], range((0, 5), (0, 6)));
}

#[test]
fn a_position_past_an_end_or_inside_a_character_is_moved_back() {
    let mut client = server();
    client.open(DOCUMENT, "𝑥 = not True\r\ny = 'y'");
    assert_eq!(hover(&mut client, DOCUMENT, (0, 1)), "𝑥 :: Bool");
    assert_eq!(hover(&mut client, DOCUMENT, (0, 500)), "True :: Bool");
    for method in ["hover", "definition", "completion", "codeAction", "inlayHint"] {
        assert_eq!(
            client.ask(method, DOCUMENT, (u32::MAX, u32::MAX)),
            client.ask(method, DOCUMENT, (1, 7))
        );
    }
    client.change(DOCUMENT, 2, range((0, 500), (0, 900)), " && 1");
    assert_eq!(client.diagnostics(DOCUMENT)["diagnostics"][0]["range"], range((0, 17), (0, 18)));
}

#[test]
fn half_of_a_pair_keeps_its_one_unit() {
    let mut client = server();
    let document = json!({ "uri": DOCUMENT, "languageId": "hm", "version": 1, "text": "(\"HALF\\\\ud83e🦀\", not 1)" });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } });
    client.write(&frame(
        message.to_string().replace("HALF", r"\ud83e").replace('🦀', r"\ud83e\udd80"),
    ));
    assert_eq!(client.diagnostics(DOCUMENT)["diagnostics"][0]["range"], range((0, 19), (0, 20)));
}

/// The text is one comment, and where the error after it lies shows all that came before.
#[test]
fn random_edits_keep_both_sides_in_step() {
    let pieces =
        ["a", "é", "€", "🦀", "\n", "\r", "\r\n", " ", &"x".repeat(300)].map(str::to_owned);
    for (encoding, width) in [
        ("utf-8", char::len_utf8 as fn(char) -> usize),
        ("utf-16", char::len_utf16),
        ("utf-32", |_| 1),
    ] {
        let position = |text: &str| {
            let lines = text.replace("\r\n", "\n").replace('\r', "\n");
            let last = lines.rsplit('\n').next().unwrap();
            (lines.matches('\n').count() as u32, last.chars().map(width).sum::<usize>() as u32)
        };
        let mut client = server_for(json!({ "general": { "positionEncodings": [encoding] } }));
        let (mut rng, mut text) = (Rng::with_seed(1), "{-  -} unknown".to_owned());
        client.open(DOCUMENT, &text);
        for version in 2..300 {
            let is_place = |&at: &usize| {
                text.is_char_boundary(at) && !text.as_bytes()[at - 1..].starts_with(b"\r\n")
            };
            let places: Vec<usize> = (3..=text.len() - 11).filter(is_place).collect();
            let first = rng.usize(..places.len());
            let (start, end) =
                (places[first], places[(first + rng.usize(..3)).min(places.len() - 1)]);
            let new =
                String::from_iter((0..rng.usize(..4)).map(|_| &*pieces[rng.usize(..pieces.len())]));
            client.change(
                DOCUMENT,
                version,
                range(position(&text[..start]), position(&text[..end])),
                &new,
            );
            text.replace_range(start..end, &new);
            let expected = range(position(&text[..text.len() - 7]), position(&text));
            assert_eq!(
                client.diagnostics(DOCUMENT)["diagnostics"][0]["range"],
                expected,
                "{text:?}"
            );
        }
    }
}

#[test]
fn the_changes_of_one_notification_are_made_in_order() {
    let mut client = server();
    client.open(DOCUMENT, "old");
    let changes = json!([{ "text": "not" }, { "range": range((0, 0), (0, 0)), "text": "\n" }, { "range": range((1, 3), (1, 3)), "text": " 1" }]);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": DOCUMENT, "version": 2 }, "contentChanges": changes }),
    );
    assert_eq!(client.diagnostics(DOCUMENT)["diagnostics"][0]["range"], range((1, 4), (1, 5)));
    client.change(DOCUMENT, 3, Value::Null, "");
    assert_eq!(client.diagnostics(DOCUMENT)["diagnostics"], json!([]));
}

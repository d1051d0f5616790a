//! A client gets only the forms that it has announced.

use hm_tests::command::hm;
use hm_tests::lsp::{Client, range};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::{DOCUMENT, each};

const TEXT: &str =
    "data P = P { x :: Int }\nf _ = map [1] even\ng p = (p :: P).x\nh _ = 1\nh 1 = 2";

fn started(abilities: Value) -> (Client, Value) {
    let mut client = Client::spawn(hm().arg("lsp"));
    let offer = client.initialize(abilities);
    (client, offer)
}

#[test]
fn a_client_without_abilities_gets_the_plainest_forms() {
    let (mut client, offer) = started(json!({}));
    assert_eq!(offer["codeActionProvider"], true);
    let mismatch = client.open(DOCUMENT, TEXT)[0].take();
    assert_eq!(mismatch.get("relatedInformation"), None);
    assert!(mismatch["message"].as_str().unwrap().contains("\nline 2: `map` expects"));
    assert_eq!(client.ask("codeAction", DOCUMENT, (1, 11)), json!([]));
    assert_eq!(
        client.ask("hover", DOCUMENT, (2, 0))["contents"],
        json!({ "kind": "plaintext", "value": "g :: P -> Int" })
    );
    let field = client.ask("completion", DOCUMENT, (2, 15))["items"][0].take();
    assert_eq!((&field["label"], field.get("labelDetails")), (&json!("x"), None));

    let lenses = client.ask("codeLens", DOCUMENT, (0, 0));
    assert_eq!(lenses[0]["command"]["command"], "");
    let command =
        json!({ "command": "hm.writeSignature", "arguments": lenses[0]["command"]["arguments"] });
    assert_eq!(client.request("workspace/executeCommand", command)["error"]["code"], -32803);

    let redundant = client.open(DOCUMENT, "h _ = 1\nh 1 = 2")[0].take();
    assert_eq!((&redundant["code"], redundant.get("tags")), (&json!("redundant"), None));
    assert_eq!(client.unread, [] as [Value; 0]);
}

#[test]
fn a_client_that_only_applies_edits_gets_fixes_as_commands() {
    let (mut client, _) = started(json!({ "workspace": { "applyEdit": true } }));
    client.open(DOCUMENT, TEXT);
    let commands = client.ask("codeAction", DOCUMENT, (1, 11));
    assert_eq!(each(&commands, "command"), ["hm.applyEdit"]);
    assert_eq!(
        client.request("workspace/executeCommand", commands[0].clone())["result"],
        Value::Null
    );
    let request = client.wait_for(|message| message["method"] == "workspace/applyEdit");
    let edits = &request["params"]["edit"]["changes"][DOCUMENT];
    assert_eq!(edits[0], json!({ "range": range((1, 10), (1, 13)), "newText": "even" }));
}

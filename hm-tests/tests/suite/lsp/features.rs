use hm_tests::command::hm;
use hm_tests::lsp::{Client, range};
use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::{DOCUMENT, each, hover, server, server_for, usual_abilities};

/// For a text whose lines end in `\n`, and whose characters each take one unit.
fn apply(text: &str, edits: &Value) -> String {
    let offset = |it: &Value| {
        let lines = text.split_inclusive('\n').take(it["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + it["character"].as_u64().unwrap() as usize
    };
    let mut edited = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        edited.replace_range(range, edit["newText"].as_str().unwrap());
    }
    edited
}

fn whole(client: &mut Client, method: &str) -> Value {
    let params = json!({ "textDocument": { "uri": DOCUMENT }, "range": range((0, 0), (99, 0)) });
    client.request(&format!("textDocument/{method}"), params)["result"].take()
}

#[test]
fn a_diagnostic_has_its_code_labels_and_help() {
    let mut client = server_for(
        json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": true } } }),
    );
    let expected = json!([{
        "range": range((0, 4), (0, 10)),
        "severity": 1,
        "code": "mismatch",
        "source": "hm",
        "message": "expected `a -> b`, found `[Int]`\nthis has type `[Int]`\nhelp: swap the arguments: `map even [1, 2]`",
        "relatedInformation": [{
            "location": { "uri": DOCUMENT, "range": range((0, 0), (0, 3)) },
            "message": "`map` expects `a -> b` as its first argument",
        }],
    }]);
    assert_eq!(client.open(DOCUMENT, "map [1, 2] even"), expected);

    let warning = &client.open("untitled:2", "f _ = 1\nf 0 = 2")[0];
    assert_eq!(
        (&warning["severity"], &warning["code"], &warning["tags"]),
        (&json!(2), &json!("redundant"), &json!([1]))
    );

    let plain = server().open(DOCUMENT, "\nnot 1");
    assert!(
        each(&plain, "message")[0]
            .ends_with("\nline 2: `not` expects `Bool` as its first argument")
    );
}

#[test]
fn a_fix_is_a_quick_fix_that_mends_the_text() {
    let (mut client, text) = (server(), "a = 1\nb = map [1, 2] even\n");
    let diagnostics = client.open(DOCUMENT, text);
    let actions = client.ask("codeAction", DOCUMENT, (1, 9));
    assert_eq!(each(&actions, "title"), ["Swap the arguments: `map even [1, 2]`"]);
    assert_eq!(
        (&actions[0]["kind"], &actions[0]["diagnostics"]),
        (&json!("quickfix"), &diagnostics)
    );
    let fixed = apply(text, &actions[0]["edit"]["changes"][DOCUMENT]);
    assert_eq!(fixed, "a = 1\nb = map even [1, 2]\n");

    let mut kinds = |context: Value| {
        let params = json!({ "textDocument": { "uri": DOCUMENT }, "range": range((0, 0), (0, 0)), "context": context });
        each(&client.request("textDocument/codeAction", params)["result"], "kind").join(" ")
    };
    assert_eq!(kinds(json!({ "diagnostics": [] })), "refactor.rewrite");
    assert_eq!(kinds(json!({ "diagnostics": diagnostics })), "quickfix refactor.rewrite");
    assert_eq!(
        kinds(json!({ "diagnostics": diagnostics, "only": ["refactor"] })),
        "refactor.rewrite"
    );
    assert_eq!(kinds(json!({ "diagnostics": diagnostics, "only": ["quickfix"] })), "quickfix");

    let mut careful =
        server_for(json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }));
    careful.open(DOCUMENT, text);
    let change = &careful.ask("codeAction", DOCUMENT, (1, 9))[0]["edit"]["documentChanges"][0];
    assert_eq!(
        (&change["textDocument"]["version"], apply(text, &change["edits"])),
        (&json!(1), fixed)
    );
}

#[test]
fn a_hover_has_the_type_at_that_use_and_the_scheme() {
    let mut client = server();
    client.open(DOCUMENT, "data P = P { x :: Int }\nf p = map not [(p :: P).x > 1]\nbad y = (not y, not 1, unknown 'c')\ng = (bad");
    let mut at = |position| hover(&mut client, DOCUMENT, position);
    assert_eq!(
        at((1, 7)),
        "-- here\nmap :: (Bool -> Bool) -> [Bool] -> [Bool]\n-- in general\nmap :: forall a b. (a -> b) -> [a] -> [b]"
    );
    assert_eq!(at((1, 0)), "f :: P -> [Bool]");
    assert_eq!(at((1, 1)), "f :: P -> [Bool]");
    assert_eq!(at((1, 14)), ":: [Bool]");
    assert_eq!(at((1, 24)), "x :: Int\n-- a field of P");
    assert_eq!(
        at((1, 26)),
        "-- here\n(>) :: Int -> Int -> Bool\n-- in general\n(>) :: forall a. Ord a => a -> a -> Bool\n-- a method of Ord"
    );
    assert_eq!(at((2, 0)), "-- as far as it checks\nbad :: Bool -> (Bool, Bool, a)");
    assert_eq!(at((2, 4)), "y :: Bool");
    assert_eq!(at((2, 23)), "-- as it is used here\nunknown :: Char -> a");
    assert_eq!(at((3, 0)), "g :: forall a. a\n-- an error leaves this in doubt");
    assert_eq!(at((3, 5)), "-- as it is used here, since its definition has an error\nbad :: a");
    assert_eq!(at((0, 1)), "");
    assert_eq!(client.ask("hover", DOCUMENT, (1, 7))["range"], range((1, 6), (1, 9)));

    let mut plain =
        server_for(json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } }));
    plain.open(DOCUMENT, "not");
    assert_eq!(
        plain.ask("hover", DOCUMENT, (0, 0))["contents"],
        json!({ "kind": "plaintext", "value": "not :: Bool -> Bool" })
    );
}

#[test]
fn a_long_type_is_cut_short() {
    let mut client = server();
    client.open(DOCUMENT, &format!("({}1)", "1, ".repeat(1000)));
    let hint = whole(&mut client, "inlayHint")[0]["label"].take();
    assert_eq!(hint, hover(&mut client, DOCUMENT, (0, 0)));
    let shown = format!(":: ({}I…", "Int, ".repeat(399));
    assert_eq!(hint, shown);

    // The type at this use is the scheme, so it is shown once.
    client.open(DOCUMENT, &format!("t = ({}1)\nt", "1, ".repeat(1000)));
    assert_eq!(hover(&mut client, DOCUMENT, (1, 0)), format!("t {shown}"));
}

#[test]
fn inferred_schemes_are_hints_or_else_lenses() {
    let text =
        "twice f =\n  f . f\nknown :: Int\nknown = 1\nbad = not 1\na <+> b = a ++ b  -- joins\n";
    let mut client = server();
    client.open(DOCUMENT, text);
    let labels = ["twice :: forall a. (a -> a) -> a -> a", "(<+>) :: forall a. [a] -> [a] -> [a]"];
    let hints = whole(&mut client, "inlayHint");
    assert_eq!(each(&hints, "label"), labels);
    assert_eq!(
        [&hints[0]["position"], &hints[1]["position"]],
        [&range((0, 9), (5, 16))["start"], &range((0, 9), (5, 16))["end"]]
    );
    assert_eq!(each(&client.ask("inlayHint", DOCUMENT, (5, 16)), "label"), labels[1..]);

    let command = whole(&mut client, "codeLens")[1]["command"].take();
    assert_eq!(command["title"], labels[1]);
    assert_eq!(client.request("workspace/executeCommand", command)["result"], Value::Null);
    let edit = client.wait_for(|it| it["method"] == "workspace/applyEdit");
    assert!(
        apply(text, &edit["params"]["edit"]["changes"][DOCUMENT])
            .ends_with("\n(<+>) :: [a] -> [a] -> [a]\na <+> b = a ++ b  -- joins\n")
    );

    client.change(DOCUMENT, 2, Value::Null, "\\o -> o.total > 1");
    assert_eq!(
        each(&whole(&mut client, "inlayHint"), "label"),
        [":: forall a. (a.total :: Int) => a -> Bool"]
    );

    let offer = |abilities| Client::spawn(hm_tests::command::hm().arg("lsp")).initialize(abilities);
    assert!(offer(json!({}))["codeLensProvider"].is_object());
    assert!(offer(json!({ "textDocument": { "inlayHint": {} } }))["codeLensProvider"].is_null());
}

#[test]
fn a_signature_is_written_only_if_the_text_then_checks() {
    let mut client = server();
    let mut written = |text: &str, position| {
        client.open(DOCUMENT, text);
        let actions = client.ask("codeAction", DOCUMENT, position);
        actions.get(0).map(|it| apply(text, &it["edit"]["changes"][DOCUMENT]))
    };
    for (before, position, after) in [
        ("-- Doubles.\nf x = x + x", (1, 7), "-- Doubles.\nf :: Num a => a -> a\nf x = x + x"),
        (
            "  a = 1\r\n  f p = p.x\r\n",
            (1, 2),
            "  a = 1\r\n  f :: (a.x :: b) => a -> b\r\n  f p = p.x\r\n",
        ),
        ("a = 1; b = 'b'; b", (0, 7), "a = 1; b :: Char; b = 'b'; b"),
        (
            "module M where {\na = 1;\nb = 2 }",
            (1, 0),
            "module M where {\na :: Int;\na = 1;\nb = 2 }",
        ),
        ("(a, b) = (1, 'b')", (0, 4), "b :: Char\n(a, b) = (1, 'b')"),
        ("a = 1\nbad = (", (0, 0), "a :: Int\na = 1\nbad = ("),
    ] {
        assert_eq!(written(before, position).as_deref(), Some(after));
    }
    // `Set` is not in scope, and a field constraint would turn the last dot into a field.
    assert_eq!(written("import Data.Map (keysSet)\nf = keysSet", (1, 0)), None);
    assert_eq!(written("f p = p.size\ng size = not.size", (0, 0)), None);
    assert_eq!(written("f :: Int\nf = 1", (1, 0)), None);
}

#[test]
fn completions_have_types_and_replace_the_word() {
    let mut client = server();
    client.open(
        DOCUMENT,
        "data P = P { x :: Int, yes :: Bool }\nf :: P -> Bool\nf p = not (p.y\ng = [1 ..",
    );
    let list = client.ask("completion", DOCUMENT, (2, 14));
    assert_eq!(
        (each(&list["items"], "label"), each(&list["items"], "detail")),
        (vec!["x", "yes"], vec!["Int", "Bool"])
    );
    assert_eq!(
        list["items"][1]["textEdit"],
        json!({ "range": range((2, 13), (2, 14)), "newText": "yes" })
    );

    let names = client.ask("completion", DOCUMENT, (2, 8));
    assert_eq!(
        (&names["items"][0]["label"], &names["items"][0]["detail"], &names["isIncomplete"]),
        (&json!("p"), &json!("P"), &json!(false))
    );

    let mut after_typing_a_dot = |line, character| {
        let (position, context) = (
            json!({ "line": line, "character": character }),
            json!({ "triggerKind": 2, "triggerCharacter": "." }),
        );
        let params = json!({ "textDocument": { "uri": DOCUMENT }, "position": position, "context": context });
        each(&client.request("textDocument/completion", params)["result"]["items"], "label").len()
    };
    assert_eq!((after_typing_a_dot(2, 13), after_typing_a_dot(3, 9)), (2, 0));
}

#[test]
fn a_long_list_of_completions_is_narrowed_and_says_so() {
    let (mut client, text) =
        (server(), String::from_iter((0..3000).map(|n| format!("name{n} = {n}\n"))));
    client.open(DOCUMENT, &(text + "name299"));
    let list = client.ask("completion", DOCUMENT, (3000, 7));
    assert_eq!(
        (&list["isIncomplete"], &each(&list["items"], "label")[..2]),
        (&json!(true), &["name299", "name2990"][..])
    );
    assert_eq!(each(&client.ask("completion", DOCUMENT, (3000, 1))["items"], "label").len(), 1000);
}

#[test]
fn document_symbols_are_nested_for_a_client_that_takes_that() {
    let text = "data P = P { x :: Int }\nf 0 = 1\nf n = (\n";
    let mut client = server_for(
        json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } }),
    );
    client.open(DOCUMENT, text);
    let symbols = whole(&mut client, "documentSymbol");
    assert_eq!(
        (each(&symbols, "name"), each(&symbols[0]["children"], "name")),
        (vec!["P", "f"], vec!["P", "x"])
    );
    assert_eq!(
        (&symbols[1]["range"], &symbols[1]["selectionRange"]),
        (&range((1, 0), (2, 7)), &range((1, 0), (1, 1)))
    );

    let mut client = server();
    client.open(DOCUMENT, text);
    let symbols = whole(&mut client, "documentSymbol");
    assert_eq!(each(&symbols, "name"), ["P", "P", "x", "f"]);
    assert_eq!(
        (&symbols[2]["containerName"], &symbols[2]["location"]["range"]),
        (&json!("P"), &range((0, 13), (0, 14)))
    );
}

#[test]
fn a_text_that_only_edition_2_accepts_is_offered_the_pragma() {
    let mut client = server();
    for (before, after) in [
        ("-- Roots.\nx = mempty ++ []", "{-# EDITION 2 #-}\n-- Roots.\nx = mempty ++ []"),
        ("#!/bin/hm\r\nx = mempty ++ []", "#!/bin/hm\r\n{-# EDITION 2 #-}\r\nx = mempty ++ []"),
    ] {
        let diagnostics = client.open(DOCUMENT, before);
        assert!(each(&diagnostics, "message")[0].contains("start the server with `--edition 2`"));
        let actions = client.ask("codeAction", DOCUMENT, (1, 5));
        let is_pragma = |title: &&str| *title == "Start the text with `{-# EDITION 2 #-}`";
        let action = &actions[each(&actions, "title").iter().position(is_pragma).unwrap()];
        assert_eq!(apply(before, &action["edit"]["changes"][DOCUMENT]), after);
        assert_eq!(client.open(DOCUMENT, after), json!([]));
    }
}

#[test]
fn hovers_and_signatures_are_in_the_edition_of_the_flag_or_the_pragma() {
    for (flag, first_line) in [("2", "-- Sums."), ("1", "{-# EDITION 2 #-}")] {
        let mut client = Client::spawn(hm().args(["lsp", "--edition", flag]));
        client.initialize(usual_abilities(json!({})));
        let text =
            format!("{first_line}\nhalf x = x / 2\nn = length [] + 1\nm = Map.singleton 'a'");
        assert_eq!(client.open(DOCUMENT, &text), json!([]));
        assert_eq!(
            hover(&mut client, DOCUMENT, (2, 16)),
            "-- here\n:: Int\n-- in general\n:: forall a. Num a => a"
        );
        let mut signature = |line| {
            let actions = client.ask("codeAction", DOCUMENT, (line, 0));
            actions[0]["edit"]["changes"][DOCUMENT][0]["newText"].clone()
        };
        assert_eq!(signature(1), "half :: Fractional a => a -> a\n");
        assert_eq!(signature(3), "m :: a -> Map.Map Char a\n");
    }
}

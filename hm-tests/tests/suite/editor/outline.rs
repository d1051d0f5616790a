use hm::editor::Item;

use super::{assert_answers, env};

fn sketch(items: &[Item], source: &str) -> String {
    let entry = |item: &Item| {
        let symbol = item.symbol();
        assert!(item.range().contains(&symbol.place().unwrap().range().start), "{source}");
        let inferred = item.inferred().map(|it| format!(" :: {it}")).unwrap_or_default();
        let members = Some(sketch(item.members(), source)).filter(|it| !it.is_empty());
        let members = members.map(|it| format!(" ({it})")).unwrap_or_default();
        format!("{:?} {}{inferred}{members}", symbol.kind(), symbol.name())
    };
    items.iter().map(entry).collect::<Vec<_>>().join(", ")
}

fn outline(source: &str) -> String {
    sketch(&env().inspect(source).outline(), source)
}

#[test]
fn every_declaration_is_listed_in_source_order() {
    assert_answers(
        outline,
        &[
            (
                "f = not\ndata P = P { x :: Int } | Q\ntype N = Int",
                "Function f :: Bool -> Bool, Type P (Constructor P, Field x, Constructor Q), Type N",
            ),
            (
                "class C a where m :: a\ninstance C a => C  [a] where m = []",
                "Class C (Method m), Instance C [a] (Method m)",
            ),
            (
                "extern limit :: Int\n(a, b) = (limit, 'b')\na",
                "Variable limit, Variable a :: Int, Variable b :: Char",
            ),
        ],
    );
}

#[test]
fn only_a_certain_scheme_without_a_signature_counts_as_inferred() {
    assert_answers(
        outline,
        &[
            ("a :: Int\na = 1\nb = a", "Variable a, Variable b :: Int"),
            ("a = not 1\nb = [a]\nc = 'c'", "Variable a, Variable b, Variable c :: Char"),
            ("a = (1\nb = [a]\nc = 'c'", "Variable a, Variable b, Variable c :: Char"),
            ("a :: Int\na = (1\nb = [a]", "Variable a, Variable b :: [Int]"),
            ("import Missing\nc = 'c'", "Variable c :: Char"),
        ],
    );
}

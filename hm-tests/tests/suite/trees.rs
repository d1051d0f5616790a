//! Expressions that a host builds, with its own spans.

use hm::tree::{Builder, Expr, Literal};
use hm::{Code, Env, scheme};
use pretty_assertions::assert_eq;

fn answer(builder: &Builder, root: Expr) -> Result<String, Code> {
    Env::prelude()
        .analyze_tree(builder, root)
        .map(|it| it.scheme().to_string())
        .map_err(|error| error.code())
}

#[test]
fn each_node_has_its_type_even_when_all_spans_are_the_same() {
    // let rec size = \xs -> case xs of { [] -> 0; _ : rest -> size rest } in (size, size "a")
    let (mut tree, span) = (Builder::new(), || 0..0);
    let (nil, zero) = (tree.list_pattern(&[], span()), tree.literal(Literal::Int(0), span()));
    let fields = [tree.wildcard_pattern(span()), tree.variable_pattern("rest", span())];
    let cons = tree.constructor_pattern(":", &fields, span());
    let [size, rest, xs, first_use, second_use] =
        ["size", "rest", "xs", "size", "size"].map(|name| tree.variable(name, span()));
    let recursion = tree.apply(size, &[rest], span());
    let case = tree.case(xs, &[(nil, zero), (cons, recursion)], span());
    let [name, parameter] = ["size", "xs"].map(|name| tree.variable_pattern(name, span()));
    let lambda = tree.lambda(&[parameter], case, span());
    let text = tree.literal(Literal::String("a"), span());
    let call = tree.apply(second_use, &[text], span());
    let pair = tree.tuple(&[first_use, call], span());
    let root = tree.let_rec(&[(name, lambda)], pair, span());

    let analysis = Env::empty().analyze_tree(&tree, root).unwrap();
    let types = analysis.types();
    assert_eq!(analysis.scheme(), &scheme!(([a] -> Int, Int)));
    assert_eq!(
        [first_use, second_use, rest].map(|it| types.of_expr(it).unwrap().to_string()),
        ["[a] -> Int", "String -> Int", "[b]"]
    );
    assert_eq!(
        [name, fields[0]].map(|it| types.of_pattern(it).unwrap().to_string()),
        ["[b] -> Int", "b"]
    );
    assert!(types.of_expr(Builder::new().variable("other", span())).is_none());
}

#[test]
fn diagnostics_come_in_the_hosts_spans() {
    let far = usize::MAX - 10;
    let mut tree = Builder::new();
    let items =
        [(Literal::Bool(true), far..far + 1), (Literal::Int(1), 7..8), (Literal::Int(2), 3..4)]
            .map(|(value, span)| tree.literal(value, span));
    let list = tree.list(&items, 0..1);
    let error = Env::empty().analyze_tree(&tree, list).unwrap_err();
    let labels: Vec<_> =
        error.diagnostics()[0].labels().iter().map(|label| (label.range(), label.line())).collect();
    assert_eq!(labels, [(far..far + 1, None), (7..8, None)]);
    assert!(error.to_string().contains("at 7..8: this item has type `Int`"), "{error}");
    assert!(
        hm::Renderer::new()
            .render(&error.diagnostics()[0], "é is too short")
            .contains("expected `Int`")
    );
}

#[test]
fn warnings_do_too() {
    let mut tree = Builder::new();
    let (scrutinee, pattern) =
        (tree.variable("True", 10..14), tree.literal_pattern(Literal::Bool(true), 20..24));
    let result = tree.tuple(&[], 30..32);
    let case = tree.case(scrutinee, &[(pattern, result)], 0..40);
    let analysis = Env::empty().analyze_tree(&tree, case).unwrap();
    let warning = &analysis.warnings()[0];
    assert_eq!(
        (warning.message(), warning.primary_label().range()),
        ("this match does not cover `False`", 10..14)
    );
}

#[test]
fn let_is_polymorphic_and_annotations_are_checked() {
    let mut tree = Builder::new();
    let parts = ["my id!", "unused"].map(|name| tree.variable_pattern(name, 0..1));
    let pattern = tree.tuple_pattern(&parts, 0..1);
    let [id, not, first, second, other] =
        ["id", "not", "my id!", "my id!", "not"].map(|name| tree.variable(name, 0..1));
    let value = tree.tuple(&[id, not], 0..1);
    let (first, second) = (
        tree.annotate(first, &scheme!(Int -> Int), 0..1),
        tree.annotate(second, &scheme!(a -> a), 0..1),
    );
    let body = tree.tuple(&[first, second], 0..1);
    let root = tree.let_in(pattern, value, body, 0..1);
    let unrelated = tree.annotate(other, &"Unknown".parse().unwrap(), 0..1);
    assert_eq!(answer(&tree, root), Ok("forall a. (Int -> Int, a -> a)".into()));
    assert_eq!(answer(&tree, unrelated), Err(Code::Unbound));
    assert_eq!(
        Env::prelude().check_tree(&tree, root, &scheme!(Int)).unwrap_err().code(),
        Code::Mismatch
    );
}

#[test]
fn misuse_is_an_error_not_a_panic() {
    let mut other = Builder::new();
    let foreign = (0..10).map(|_| other.variable("id", 0..1)).last().unwrap();
    assert_eq!(answer(&Builder::new(), foreign), Err(Code::Syntax));
    let misuses: [fn(&mut Builder, Expr, Expr) -> Expr; 3] = [
        |tree, own, foreign| tree.if_else(own, foreign, foreign, 0..1),
        |tree, own, _| tree.apply(own, &[own], 0..1),
        |tree, own, _| tree.case(own, &[], 0..1),
    ];
    for misuse in misuses {
        let mut tree = Builder::new();
        let own = tree.variable("id", 0..1);
        let root = misuse(&mut tree, own, foreign);
        assert_eq!(answer(&tree, root), Err(Code::Syntax));
    }
}

#[test]
fn tall_trees_need_no_stack_from_the_caller() {
    let tall = |height: usize, wrap: fn(&mut Builder, Expr) -> Expr| {
        let mut tree = Builder::new();
        let leaf = tree.literal(Literal::Int(1), 0..1);
        let root = (0..height).fold(leaf, |inner, _| wrap(&mut tree, inner));
        answer(&tree, root)
    };
    let call = |tree: &mut Builder, inner| {
        let function = tree.variable("square", 0..1);
        tree.apply(function, &[inner], 0..1)
    };
    let binding = |tree: &mut Builder, inner| {
        let (name, value) = (tree.variable_pattern("x", 0..1), tree.tuple(&[], 0..1));
        tree.let_in(name, value, inner, 0..1)
    };
    assert_eq!(tall(50_000, call), Ok("Int".into()));
    assert_eq!(tall(150_000, call), Err(Code::Limit));
    assert_eq!(tall(150_000, binding), Ok("Int".into()));
}

#[test]
fn a_pattern_that_names_no_constructor_is_refused() {
    let mut tree = Builder::new();
    let (pattern, body) = (tree.constructor_pattern("id", &[], 1..3), tree.variable("id", 7..9));
    let lambda = tree.lambda(&[pattern], body, 0..9);
    assert_eq!(answer(&tree, lambda), Err(Code::Unbound));
}

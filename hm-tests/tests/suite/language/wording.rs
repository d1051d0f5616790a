//! The messages for a tree mention no Haskell syntax, and no name that is not in scope.

use fastrand::Rng;
use hm::tree::{Builder, Expr, Literal, Pattern};
use hm::{Code, Detail, Diagnostic, Env, scheme};

use super::{parse, rejected};

/// Names that are in scope, misspelt, qualified, or known from Haskell or from other languages.
const NAMES: [&str; 28] = [
    "x",
    "y",
    "f",
    "x",
    "f",
    "map",
    "not",
    "+",
    "==",
    "show",
    "length",
    "null",
    "Just",
    "Nothing",
    "getLine",
    "sqrt",
    ":",
    "P",
    "p",
    "SUMM",
    "len",
    "None",
    "mempty",
    "!=",
    "Map.insert",
    "sort",
    "Int",
    "size",
];

const NAMES_IN_SCOPE: usize = 19;

/// Pieces of Haskell that the messages for text contain.
const HASKELL: [&str; 22] = [
    "`let",
    "`case`",
    "`if`",
    "`do`",
    "`data",
    "`newtype`",
    "`extern",
    "`deriving",
    "`import",
    "`instance",
    "`otherwise`",
    "::",
    "=>",
    "<-",
    "\\",
    "Haskell",
    "prelude",
    "backtick",
    "bracket",
    "lambda",
    "clause",
    "compos",
];

struct RandomTree {
    rng: Rng,
    tree: Builder,
}

impl RandomTree {
    fn name(&mut self) -> &'static str {
        let choices = if self.rng.usize(..4) == 0 { &NAMES } else { &NAMES[..NAMES_IN_SCOPE] };
        choices[self.rng.usize(..choices.len())]
    }

    fn literal(&mut self) -> Literal<'static> {
        [Literal::Int(1), Literal::Double(1.5), Literal::String("a"), Literal::Char('a')]
            [self.rng.usize(..4)]
    }

    fn pattern(&mut self, depth: usize) -> Pattern {
        let count = if depth == 0 { 0 } else { self.rng.usize(..3) };
        let (parts, literal) =
            (Vec::from_iter((0..count).map(|_| self.pattern(depth - 1))), self.literal());
        match self.rng.usize(..9) {
            0 => self.tree.literal_pattern(literal, 0..1),
            1 => self.tree.tuple_pattern(&parts, 0..1),
            2 => self.tree.constructor_pattern(
                [":", "Just", "Nothing", "nil"][self.rng.usize(..4)],
                &parts,
                0..1,
            ),
            3 => self.tree.constant_pattern(&scheme!(Int), "0", 0..1),
            _ => self.tree.variable_pattern(NAMES[self.rng.usize(..3)], 0..1),
        }
    }

    fn expr(&mut self, depth: usize) -> Expr {
        let (name, literal, start) = (self.name(), self.literal(), self.rng.usize(..1000));
        let span = start..start + 1;
        if depth == 0 || self.rng.usize(..4) == 0 {
            return if self.rng.usize(..3) == 0 {
                self.tree.literal(literal, span)
            } else {
                self.tree.variable(name, span)
            };
        }
        let ([a, b, c], [p, q]) =
            ([0; 3].map(|_| self.expr(depth - 1)), [0; 2].map(|_| self.pattern(1)));
        let field =
            self.tree.field_name(["size", "sise", "item", "not"][self.rng.usize(..4)], 0..1);
        let scheme = [scheme!(a), scheme!(a -> a), parse("Maybe"), scheme!(Eq a => [a])]
            [self.rng.usize(..4)]
        .clone();
        let tree = &mut self.tree;
        match self.rng.usize(..16) {
            0 => tree.lambda(&[p], a, span),
            1 => tree.let_in(p, a, b, span),
            2 => tree.let_rec(&[(p, a), (q, b)], c, span),
            3 => tree.if_else(a, b, c, span),
            4 => tree.case(a, &[(p, b), (q, c)], span),
            5 => tree.list(&[a, b], span),
            6 => tree.tuple(&[a, b], span),
            7 => tree.field(a, field, span),
            8 => tree.update(a, &[(field, b)], span),
            9 => tree.construct(["P", "Q", "Just"][start % 3], &[(field, a)], span),
            10 => tree.annotate(a, &scheme, span),
            11 => tree.constrain(a, &scheme, span),
            12 | 13 => tree.apply(a, &[b], span),
            _ => tree.apply(a, &[b, c], span),
        }
    }
}

fn check(diagnostic: &Diagnostic, env: &Env) {
    let labels = diagnostic.labels().iter().map(|label| label.message());
    for text in
        labels.chain([diagnostic.message()]).chain(diagnostic.help().iter().map(String::as_str))
    {
        assert!(!HASKELL.iter().any(|piece| text.contains(piece)), "{text}");
    }
    if let Detail::Unbound { name, .. } = diagnostic.detail() {
        assert_eq!(diagnostic.message().contains("constructor"), name == "nil", "{diagnostic}");
        for suggested in
            diagnostic.help().iter().flat_map(|help| help.split('`').skip(1).step_by(2))
        {
            assert!(
                env.lookup(suggested).is_some() || NAMES[..3].contains(&suggested),
                "{name}: {suggested}"
            );
        }
    }
}

#[test]
fn random_trees_get_no_haskell() {
    let mut env = Env::prelude().with_value_restriction();
    env.load("extern data P = P { size :: Int, item :: Bool }; data Q = Q { item :: Int }; extern p :: P").unwrap();
    let mut codes = Vec::new();
    for seed in 0..4000 {
        let mut random = RandomTree { rng: Rng::with_seed(seed), tree: Builder::new() };
        let (parameters, body) = (
            ["x", "f"].map(|name| random.tree.variable_pattern(name, 0..1)),
            random.expr(1 + seed as usize % 3),
        );
        let root = if seed % 8 == 0 { body } else { random.tree.lambda(&parameters, body, 0..1) };
        let diagnostics = match env.clone().define_tree("it", &random.tree, root) {
            Ok(analysis) => analysis.warnings().to_vec(),
            Err(error) => {
                assert!(error.types().and_then(|types| types.of_expr(root)).is_some(), "{error}");
                error.diagnostics().to_vec()
            }
        };
        diagnostics.iter().for_each(|diagnostic| check(diagnostic, &env));
        codes.extend(diagnostics.iter().map(Diagnostic::code));
    }
    use Code::*;
    for code in [
        Unbound,
        Duplicate,
        Arity,
        Mismatch,
        InfiniteType,
        TooGeneral,
        Kind,
        NoInstance,
        NoField,
        MissingField,
        NonExhaustive,
        Redundant,
    ] {
        assert!(codes.contains(&code), "{code}");
    }
}

#[test]
fn an_ambiguous_field_and_a_shadowed_owner_get_no_haskell_either() {
    let mut env = Env::prelude();
    let read = |tree: &mut Builder, record: &str| {
        let (record, field) = (tree.variable(record, 0..1), tree.field_name("size", 0..1));
        tree.field(record, field, 0..1)
    };
    let error = rejected(&env, |tree| read(tree, "undefined"));
    assert_eq!(error.code(), Code::Ambiguous);
    check(&error.diagnostics()[0], &env);

    for _ in 0..2 {
        env.load("data P = P { size :: Int }").unwrap();
    }
    assert_eq!(
        rejected(&env, |tree| read(tree, "pi")).diagnostics()[0].help(),
        ["`size` is a field of `P`"]
    );
}

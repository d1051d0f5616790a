//! Puts builtins in front of the library's definitions, as GHC's rewrite rules do.
//!
//! A fast path of an overloaded function holds for certain instances, so the definition becomes a
//! `case` on its dictionary, which the linker resolves. The definition in hm remains the meaning:
//! it runs at all other instances, when a builtin declines, and when the optimiser is switched off.

use crate::language::Builtin::{self, *};
use crate::language::{Arm, Constructor, Expr, Global, KeyType, Kind, Pattern, Site, Var};

/// The prelude's names for the type of an instance, from the outermost constructor inwards.
type InstanceType = &'static [&'static str];

const ANY: InstanceType = &[];
const CHAR: InstanceType = &["Char"];
const KEYS: [(InstanceType, KeyType); 4] = [
    (&["Int"], KeyType::Int),
    (CHAR, KeyType::Int),
    (&["[]", "Char"], KeyType::Text),
    (&["Double"], KeyType::Double),
];

/// The module that edition 2 imports as `Data.Map.Strict`.
const STRICT_MAP: &str = "Data.Map.Strict'2";

/// The variables that a fast path binds are counted down from here, far above any in the library.
const LAST_VARIABLE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum FastPath {
    /// The builtin replaces the definition.
    Always(Builtin),
    /// The builtin is tried first, and may decline.
    Try(Builtin),
    /// The same, where the result is this component of the builtin's pair.
    TryComponent(Builtin, usize),
    /// The same, where the builtin's pair is the first item and the argument for the others.
    TryFirstItem(Builtin),
    /// The same, where the builtin changes its last argument, which is then the result.
    TryInPlace(Builtin),
    /// This function of the library replaces the definition.
    Library(&'static str),
}

/// Adds the fast paths to the definitions of a built-in module, or of a part of the `Prelude`.
pub fn add_fast_paths(module: &str, definitions: &mut [(Global, Expr)]) {
    for (global, definition) in definitions {
        let paths = fast_paths(module, global);
        if !paths.is_empty() {
            *definition = with_fast_paths(global, definition, &paths);
        }
    }
}

fn fast_paths(module: &str, global: &Global) -> Vec<(InstanceType, FastPath)> {
    use FastPath::*;
    let at_keys =
        |builtin: fn(KeyType) -> Builtin| Vec::from(KEYS.map(|(ty, key)| (ty, Try(builtin(key)))));
    let name = match global {
        Global::Value(value) => (module, &*value.name),
        Global::Method { ty, name, .. } if ty.is_library() => (&*ty.name, &**name),
        _ => return Vec::new(),
    };
    match name {
        ("Prelude", "++") => vec![(ANY, Always(Append))],
        ("Prelude", "!!") => vec![(ANY, Try(Index))],
        ("Prelude", "take") => vec![(ANY, TryComponent(SplitAt, 0))],
        ("Prelude", "drop") => vec![(ANY, TryComponent(Drop, 1))],
        ("Prelude", "splitAt") => vec![(ANY, Try(SplitAt))],
        ("Prelude", "lines") => vec![(ANY, TryFirstItem(NextLine))],
        ("Prelude", "words") => vec![(ANY, TryFirstItem(NextWord))],
        ("Prelude", "read") => {
            vec![(&["Int"], Try(Read(KeyType::Int))), (&["Double"], Try(Read(KeyType::Double)))]
        }
        ("[]", "==") => vec![(CHAR, Always(Equal))],
        ("[]", "compare") => vec![(CHAR, Always(Compare))],
        ("Int", "showsPrec") => vec![(ANY, Always(ShowInt))],
        ("Int", "readsPrec") => vec![(ANY, Try(ReadsInt))],
        ("Data.List", "isPrefixOf") => vec![(CHAR, Always(IsPrefix))],
        ("Data.List", "stripPrefix") => vec![(CHAR, Always(StripPrefix))],
        ("Data.List", "isSuffixOf") => vec![(CHAR, Try(IsSuffix))],
        ("Data.List", "isInfixOf") => vec![(CHAR, Try(IsInfix))],
        ("Data.List", "sort") => at_keys(Sort),
        ("Data.List", "sortByFirst") => at_keys(SortByFirst),
        ("Data.Map", "lookup") => at_keys(Lookup),
        ("Data.Map", "insert") => at_keys(Insert),
        ("Data.Map", "insertWith") => at_keys(InsertWith),
        ("Data.Map", "accumulate") => {
            KEYS.map(|(ty, key)| (ty, TryInPlace(Accumulate(key)))).into()
        }
        (STRICT_MAP, "insertWith") => at_keys(InsertSum),
        (STRICT_MAP, "accumulate") => {
            KEYS.map(|(ty, key)| (ty, TryInPlace(AccumulateSum(key)))).into()
        }
        ("Data.Set", "member") => at_keys(Member),
        ("Data.Set", "insert") => at_keys(InsertElement),
        ("Control.Applicative", "*>") | ("Prelude", "Edition2.*>") => {
            vec![(&["IO"], Library("thenPerform"))]
        }
        _ => Vec::new(),
    }
}

/// Returns `\{d} -> case d of { instance -> fast path; _ -> definition }`. A definition that is not
/// overloaded has no `d`.
fn with_fast_paths(global: &Global, definition: &Expr, paths: &[(InstanceType, FastPath)]) -> Expr {
    let (dictionary, general) = match definition.kind() {
        Kind::DictLambda(dictionary, body) => (Some(*dictionary), body),
        _ => (None, definition),
    };
    let arms = paths.iter().map(|&(ty, path)| Arm {
        pattern: Pattern::Instance(ty),
        fields: Vec::new(),
        body: path.code(global, general),
    });
    let scrutinee = dictionary.map_or_else(Expr::nil, Expr::variable);
    let choice = scrutinee.case(Vec::from_iter(arms), Some(general.clone()));
    Expr::dict_lambda(dictionary.as_slice(), choice)
}

impl FastPath {
    fn code(self, global: &Global, general: &Expr) -> Expr {
        let variable = |index: usize| Var(LAST_VARIABLE - index as u32);
        let [result, first, second] = [0, 1, 2].map(variable);
        let (builtin, answer) = match self {
            FastPath::Library(name) => return Expr::library(name, Site::NONE),
            FastPath::Always(builtin) => (builtin, None),
            FastPath::Try(builtin) => (builtin, Some(Expr::variable(result))),
            FastPath::TryComponent(builtin, position) => {
                (builtin, Some(Expr::variable(result).component(position, first)))
            }
            FastPath::TryInPlace(builtin) => {
                (builtin, Some(Expr::variable(variable(2 + builtin.arity()))))
            }
            FastPath::TryFirstItem(builtin) => {
                let itself = Expr::global(global.clone(), Site::NONE);
                let others = itself.apply([Expr::variable(second)], Site::NONE);
                let list = Expr::cons(Expr::variable(first), others);
                let pair = Arm::of(Constructor::tuple(), &[first, second], list);
                (builtin, Some(Expr::variable(result).case([pair], None)))
            }
        };
        let parameters = Vec::from_iter((3..3 + builtin.arity()).map(variable));
        let call = Expr::from(Kind::Builtin(builtin, Expr::variables(&parameters), Site::NONE));
        let Some(answer) = answer else { return Expr::lambda(parameters, call) };
        let declined = general.clone().apply(Expr::variables(&parameters), Site::NONE);
        let arms = [
            Arm::of(Constructor::numbered(0, 2), &[], declined),
            Arm::of(Constructor::numbered(1, 2), &[result], answer),
        ];
        Expr::lambda(parameters, call.case(arms, None))
    }
}

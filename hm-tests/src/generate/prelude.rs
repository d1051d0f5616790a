//! What the generator knows of the prelude and the built-in modules.

use std::cell::OnceCell;

use hm::{Edition, Env};

use super::scope::{Class, Declared, Instance, Value};
use super::tree::Associativity;
use super::types::{Scheme, Type};

const TYPES: &str = "Int; Bool; Char; Double; Ordering; (); [a]; Maybe a; Either a b; IO a";

/// Each class with its superclasses, and the types of its instances.
const CLASSES: [(&str, &str, &str); 10] = [
    ("Eq", "", STRUCTURAL),
    ("Ord", "Eq", STRUCTURAL),
    ("Show", "", STRUCTURAL),
    ("Read", "", STRUCTURAL),
    ("Enum", "", "Int; Bool; Char; Double; Ordering; ()"),
    ("Bounded", "", "Int; Bool; Char; Ordering; ()"),
    ("Num", "", "Int; Double"),
    ("Functor", "", MONADS),
    ("Applicative", "Functor", MONADS),
    ("Monad", "Applicative", MONADS),
];

/// The classes that edition 2 adds.
const LATER_CLASSES: [(&str, &str, &str); 8] = [
    ("Real", "Num Ord", "Int; Double"),
    ("Integral", "Real Enum", "Int"),
    ("Fractional", "Num", "Double"),
    ("Floating", "Fractional", "Double"),
    ("RealFrac", "Real Fractional", "Double"),
    ("RealFloat", "RealFrac Floating", "Double"),
    ("Semigroup", "", MONOIDS),
    ("Monoid", "Semigroup", MONOIDS),
];

const MONOIDS: &str = "[a]; Ordering; (); Maybe a; IO a; a -> b; (a, b); (a, b, c)";

const STRUCTURAL: &str =
    "Int; Bool; Char; Double; Ordering; (); [a]; Maybe a; Either a b; (a, b); (a, b, c)";

const MONADS: &str = "[]; Maybe; IO; Either a; (->) a";

const METHODS: &str = "== /= compare < <= > >= max min show succ pred toEnum fromEnum enumFrom \
    enumFromTo minBound maxBound + - * negate abs signum fmap pure <*> return >>= >>";

const LATER_METHODS: &str = "div mod quot rem divMod / recip pi exp log sqrt ** logBase sin tan atan \
    cosh properFraction truncate round ceiling floor isNaN isNegativeZero significand atan2 <> mempty \
    mconcat";

/// GHC takes the first two for its own syntax. The others have nothing to do with numbers, and a
/// further name would change the program of every seed in edition 2.
const UNUSED: &str = "fromInteger fail foldl' liftA2";

/// Only a comparison of types uses these. They add nothing to a run that `differential --library` does
/// not compare, or they read the input.
const NEVER_RUN: &str = "showsPrec showList readsPrec readList shows showChar showString showParen \
    reads readParen lex $! ^^ toInteger logBase atan2 recip realToFrac significand tan asin acos \
    atan sinh cosh tanh asinh acosh atanh properFraction isNaN isInfinite isDenormalized \
    isNegativeZero isIEEE floatRadix floatDigits exponent floatRange decodeFloat encodeFloat \
    scaleFloat scanl1 scanr1 zipWith3 unzip3 sequence_ putChar getChar getContents interact readIO \
    readLn userError ioError fromDouble fromDigits";

/// Functions that have the same types in base, where many others take any `Foldable` or `Monad`.
pub(super) const BUILT_IN: [(&str, &str); 7] = [
    (
        "Data.List",
        "sort sortBy sortOn insert nub group groupBy partition intersperse transpose tails \
         isPrefixOf stripPrefix delete \\\\ union unfoldr elemIndex uncons",
    ),
    ("Data.Char", "ord chr isDigit toUpper"),
    ("Data.Maybe", "fromMaybe isJust catMaybes mapMaybe listToMaybe"),
    ("Data.Either", "lefts partitionEithers fromRight"),
    ("Data.Function", "on &"),
    ("Data.Ord", "comparing"),
    ("Data.Tuple", "swap"),
];

const FIXITIES: [(u8, Associativity, &str); 17] = [
    (9, Associativity::Right, "."),
    (8, Associativity::Right, "^ ^^ **"),
    (7, Associativity::Left, "* / div mod quot rem"),
    (6, Associativity::Left, "+ -"),
    (6, Associativity::Right, "<>"),
    (5, Associativity::Right, "++ : ??"),
    (4, Associativity::None, "== /= < <= > >= elem notElem"),
    (4, Associativity::Left, "<$> <*> <$ <* *>"),
    (3, Associativity::Right, "&&"),
    (2, Associativity::Right, "||"),
    (1, Associativity::Left, ">> >>="),
    (1, Associativity::Right, "=<<"),
    (0, Associativity::Right, "$ $! seq"),
    (9, Associativity::Left, "!!"),
    (5, Associativity::None, "\\\\"),
    (1, Associativity::Left, "&"),
    (0, Associativity::Left, "on"),
];

/// The prelude, without the functions that are never run.
pub(super) fn declared(edition: Edition) -> Declared {
    thread_local!(static LOADED: [OnceCell<Declared>; 2] = Default::default());
    LOADED.with(|loaded| loaded[edition as usize].get_or_init(|| load(edition)).clone())
}

/// With those too, and with functions that have to be imported.
pub(super) fn with_everything(edition: Edition) -> Declared {
    let load = || {
        let (env, usual) = (Env::prelude().with_edition(edition), declared(edition));
        let never_run = NEVER_RUN.split(' ').filter(|&name| env.names().any(|it| it == name));
        let never_run = never_run.map(|name| value(&env, "Prelude", name));
        let built_in = BUILT_IN.iter().flat_map(|it| it.1.split(' ').map(|name| (it.0, name)));
        let built_in = built_in.map(|(module, name)| value(&env, module, name));
        let prelude = usual.prelude.iter().cloned().chain(never_run).chain(built_in).collect();
        Declared { prelude, ..usual }
    };
    thread_local!(static LOADED: [OnceCell<Declared>; 2] = Default::default());
    LOADED.with(|loaded| loaded[edition as usize].get_or_init(load).clone())
}

fn value(env: &Env, module: &str, name: &str) -> Value {
    let found = env.infer(&format!("import {module}; ({name})")).expect("the module has the name");
    let scheme = Scheme::read(&found.to_string().replace("String", "[Char]"));
    Value { name: name.to_owned(), scheme: scheme.expect("a printed scheme is readable") }
}

fn load(edition: Edition) -> Declared {
    let (env, is_later) = (Env::prelude().with_edition(edition), edition >= Edition::Two);
    let value = |name: &str| value(&env, "Prelude", name);
    let is_usual =
        |name: &&str| !UNUSED.split(' ').chain(NEVER_RUN.split(' ')).any(|it| it == *name);
    let constructors = "True False LT EQ GT Nothing Just Left Right :";
    let mut declared = Declared {
        edition,
        favours_numbers: is_later,
        prelude: env.names().filter(is_usual).map(value).collect(),
        types: types(TYPES).collect(),
        synonyms: vec![(Type::named("String"), Type::list(Type::named("Char")))],
        constructors: constructors.split(' ').map(value).collect(),
        ..Declared::default()
    };
    let methods = METHODS.split(' ').chain(LATER_METHODS.split(' ').filter(|_| is_later));
    let methods = Vec::from_iter(methods.map(value));
    for (name, superclasses, heads) in
        CLASSES.into_iter().chain(LATER_CLASSES.into_iter().filter(|_| is_later))
    {
        let methods = methods.iter().filter(|it| it.scheme.context[0].0 == name).cloned();
        declared.classes.push(Class {
            name: name.to_owned(),
            variable: if heads == MONADS { "f" } else { "a" }.into(),
            superclasses: superclasses.split_whitespace().map(str::to_owned).collect(),
            methods: methods.collect(),
        });
        declared.instances.extend(types(heads).map(|head| {
            let (needed, constrained) = match (heads, head.spine()) {
                (MONADS, _) | (MONOIDS, ("[]", _)) => (name, Vec::new()),
                (MONOIDS, ("->", arguments)) => (name, arguments[1..].to_vec()),
                (MONOIDS, ("Maybe", arguments)) => ("Semigroup", arguments),
                (_, (_, arguments)) => (name, arguments),
            };
            let context =
                constrained.into_iter().map(|it| (needed.to_owned(), it.clone())).collect();
            Instance { context, class: name.to_owned(), head }
        }));
    }
    if is_later {
        let (class, head) =
            ("Semigroup".to_owned(), types("Either a b").next().expect("there is one"));
        declared.instances.push(Instance { context: Vec::new(), class, head });
    }
    for (precedence, associativity, names) in FIXITIES {
        let fixity = |name: &str| (name.to_owned(), (precedence, associativity));
        declared.fixities.extend(names.split(' ').map(fixity));
    }
    declared
}

fn types(list: &str) -> impl Iterator<Item = Type> {
    list.split("; ").map(|it| Type::read(it).expect("the type is readable"))
}

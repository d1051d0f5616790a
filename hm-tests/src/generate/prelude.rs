//! What the generator knows of the prelude and the built-in modules.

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

const STRUCTURAL: &str =
    "Int; Bool; Char; Double; Ordering; (); [a]; Maybe a; Either a b; (a, b); (a, b, c)";

const MONADS: &str = "[]; Maybe; IO; Either a; (->) a";

const METHODS: &str = "== /= compare < <= > >= max min show succ pred toEnum fromEnum enumFrom \
    enumFromTo minBound maxBound + - * negate abs signum fmap pure <*> return >>= >>";

/// GHC takes these for its own syntax.
const UNUSED: &str = "fromInteger fail";

/// Only a comparison of types uses these. They add nothing to a run that `differential --library` does
/// not compare, or they read the input.
const NEVER_RUN: &str = "showsPrec showList readsPrec readList shows showChar showString showParen \
    reads readParen lex $! ^^ toInteger logBase atan2 recip realToFrac significand tan asin acos \
    atan sinh cosh tanh asinh acosh atanh properFraction isNaN isInfinite isDenormalized \
    isNegativeZero isIEEE floatRadix floatDigits exponent floatRange decodeFloat encodeFloat \
    scaleFloat scanl1 scanr1 zipWith3 unzip3 sequence_ putChar getChar getContents interact readIO \
    readLn userError ioError";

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

const FIXITIES: [(u8, Associativity, &str); 16] = [
    (9, Associativity::Right, "."),
    (8, Associativity::Right, "^ ^^ **"),
    (7, Associativity::Left, "* / div mod quot rem"),
    (6, Associativity::Left, "+ -"),
    (5, Associativity::Right, "++ :"),
    (4, Associativity::None, "== /= < <= > >= elem notElem"),
    (4, Associativity::Left, "<$> <*>"),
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
pub(super) fn declared() -> Declared {
    thread_local!(static DECLARED: Declared = load());
    DECLARED.with(Declared::clone)
}

/// With those too, and with functions that have to be imported.
pub(super) fn with_everything() -> Declared {
    fn load() -> Declared {
        let (env, usual) = (hm::Env::prelude(), declared());
        let never_run = NEVER_RUN.split(' ').map(|name| value(&env, "Prelude", name));
        let built_in = BUILT_IN.iter().flat_map(|it| it.1.split(' ').map(|name| (it.0, name)));
        let built_in = built_in.map(|(module, name)| value(&env, module, name));
        let prelude = usual.prelude.iter().cloned().chain(never_run).chain(built_in).collect();
        Declared { prelude, ..usual }
    }
    thread_local!(static DECLARED: Declared = load());
    DECLARED.with(Declared::clone)
}

fn value(env: &hm::Env, module: &str, name: &str) -> Value {
    let found = env.infer(&format!("import {module}; ({name})")).expect("the module has the name");
    let scheme = Scheme::read(&found.to_string().replace("String", "[Char]"));
    Value { name: name.to_owned(), scheme: scheme.expect("a printed scheme is readable") }
}

fn load() -> Declared {
    let env = hm::Env::prelude();
    let value = |name: &str| value(&env, "Prelude", name);
    let is_usual =
        |name: &&str| !UNUSED.split(' ').chain(NEVER_RUN.split(' ')).any(|it| it == *name);
    let constructors = "True False LT EQ GT Nothing Just Left Right :";
    let mut declared = Declared {
        prelude: env.names().filter(is_usual).map(value).collect(),
        types: types(TYPES).collect(),
        synonyms: vec![(Type::named("String"), Type::list(Type::named("Char")))],
        constructors: constructors.split(' ').map(value).collect(),
        ..Declared::default()
    };
    for (name, superclasses, heads) in CLASSES {
        let methods = METHODS.split(' ').map(value).filter(|it| it.scheme.context[0].0 == name);
        declared.classes.push(Class {
            name: name.to_owned(),
            variable: if heads == MONADS { "f" } else { "a" }.into(),
            superclasses: superclasses.split_whitespace().map(str::to_owned).collect(),
            methods: methods.collect(),
        });
        declared.instances.extend(types(heads).map(|head| {
            let constrained = if heads == MONADS { Vec::new() } else { head.spine().1 };
            let context = constrained.into_iter().map(|it| (name.to_owned(), it.clone())).collect();
            Instance { context, class: name.to_owned(), head }
        }));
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

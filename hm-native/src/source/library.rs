//! The library as modules. A paragraph is checked when a snippet first needs it, and is then kept
//! for the whole process.

use std::sync::{LazyLock, Mutex, PoisonError};

use hm_core::Env;
use hm_core::library::{self, Topic};
use hm_core::typed::{ExternTerms, GlobalName};
use rustc_hash::FxHashMap;

use super::module::{Module, Origin};

const PRIMITIVES: &str = include_str!("primitives.hm");
const STRICT: &str = include_str!("strict.hm");

/// The declarations of the shared primitives and of this back end's, and the environment that has
/// both.
static DECLARED: LazyLock<([Module; 2], Env)> = LazyLock::new(|| {
    let mut shared = library::check(&Env::prelude(), library::PRIMITIVES, true);
    let (mut own, mut env) =
        (library::check(library::env(), PRIMITIVES, true), library::env().clone());
    let modules = [&mut shared, &mut own].map(|program| Module::new(program, Origin::Library));
    own.into_accepted().keep_in(&mut env);
    (modules, env)
});

static STRICT_INDEX: LazyLock<FxHashMap<Topic<'static>, &'static str>> =
    LazyLock::new(|| library::index([STRICT]));

/// The paragraphs that have been checked, keyed by their text. The library has a fixed number of
/// them, so leaking them bounds the memory and gives them a `'static` lifetime.
static CHECKED: LazyLock<Mutex<FxHashMap<String, &'static Module>>> = LazyLock::new(Mutex::default);

/// Returns the paragraph of `strict.hm` that defines a topic.
pub fn strict(topic: Topic<'_>) -> Option<&'static Module> {
    Some(checked(STRICT_INDEX.get(&topic)?, &DECLARED.1, Origin::Strict))
}

/// Returns the paragraph of the shared library that defines a topic.
pub fn shared(topic: Topic<'_>) -> Option<&'static Module> {
    Some(checked(&library::paragraph(topic)?, library::env(), Origin::Library))
}

/// Returns the declaration of a primitive, with the module that holds its type.
pub fn primitive(name: &GlobalName) -> Option<(&'static Module, &'static ExternTerms)> {
    DECLARED.0.iter().find_map(|module| Some((module, module.externs.get(name)?)))
}

fn checked(paragraph: &str, env: &Env, origin: Origin) -> &'static Module {
    let mut known = CHECKED.lock().unwrap_or_else(PoisonError::into_inner);
    known.get(paragraph).copied().unwrap_or_else(|| {
        let module = Module::new(&mut library::check(env, paragraph, true), origin);
        let module: &Module = Box::leak(Box::new(module));
        known.insert(paragraph.to_owned(), module);
        module
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_strict_version_has_the_type_of_the_definition_that_it_replaces() {
        let mut original = library::env().clone();
        let imports = "import Data.List\nimport Data.Maybe\nimport Control.Monad\n";
        let private = "collect as = zipWithM const as as\nsquared x = x ^ 2\ncubed x = x ^ 3";
        original.load("{-# EDITION 2 #-}\ntraverse = Prelude.traverse").unwrap();
        original.load(&format!("{imports}{private}")).unwrap();
        let mut count = 0;
        for (topic, paragraph) in STRICT_INDEX.iter() {
            assert!(strict(*topic).is_some());
            let Topic::Value(name) = topic else { continue };
            let mut replaced = DECLARED.1.clone();
            replaced.load(paragraph).unwrap();
            assert_eq!(replaced.lookup(name).unwrap(), original.lookup(name).unwrap(), "{name}");
            count += 1;
        }
        assert!(count > 30);
    }
}

//! The core code of the library. Given the name of a global, this module elaborates the paragraph
//! of [`hm_core::library`] that defines it. The result is cached for the whole process.
//! `primitives.rs` defines the primitives, and `fast_paths.rs` puts builtins in front of
//! definitions.

mod fast_paths;
mod primitives;

use std::sync::{LazyLock, PoisonError, RwLock};

use hm_core::library::{self, Topic};
use rustc_hash::FxHashMap;

pub use self::fast_paths::add_fast_paths;
use crate::elaborate::{RunMode, elaborate};
use crate::language::{CompileLimits, Expr, Global};

/// The definitions of all the paragraphs that have been elaborated so far.
static ELABORATED: LazyLock<RwLock<FxHashMap<Global, Expr>>> = LazyLock::new(RwLock::default);

/// Returns the definition of a global that the prelude declares or the library adds, or `None` for
/// any other global.
pub fn definition(global: &Global) -> Option<Expr> {
    let known = || ELABORATED.read().unwrap_or_else(PoisonError::into_inner).get(global).cloned();
    known().or_else(|| {
        let definitions = define(global)?;
        ELABORATED.write().unwrap_or_else(PoisonError::into_inner).extend(definitions);
        known()
    })
}

/// Elaborates the paragraph that defines `global`, and returns all of its definitions.
fn define(global: &Global) -> Option<Vec<(Global, Expr)>> {
    let indexed = |topic| library::paragraph(topic).map(|text| elaborate_paragraph(&text));
    match global {
        Global::Value(value) if value.is_library() => match primitives::definition(&value.name) {
            Some(definition) => Some(vec![(global.clone(), definition)]),
            None => indexed(Topic::Value(&value.name)),
        },
        Global::Default { class, .. } if class.is_library() => indexed(Topic::Class(&class.name)),
        Global::Instance { class, ty } | Global::Method { class, ty, .. }
            if class.is_library() && ty.is_library() =>
        {
            indexed(Topic::Instance(&class.name, &ty.name))
        }
        _ => None,
    }
}

fn elaborate_paragraph(paragraph: &str) -> Vec<(Global, Expr)> {
    let program = library::check(library::env(), paragraph, false);
    let limits = CompileLimits::new(program.max_nodes(), None);
    let Ok((core_program, _)) = elaborate(&program, None, RunMode::Declare, &limits) else {
        unreachable!("a paragraph is far below the limits")
    };
    let mut definitions = core_program.definitions;
    add_fast_paths("Prelude", &mut definitions);
    definitions
}

#[cfg(test)]
mod tests {
    use hm_core::Env;
    use hm_core::library::{INTERNAL, PRELUDE_SOURCES, PRELUDES, PRIMITIVES, paragraphs};
    use hm_core::typed::GlobalName;

    use super::*;

    #[test]
    fn each_function_of_the_library_compiles() {
        let all = PRELUDES[0].sources().chain([INTERNAL]).flat_map(paragraphs);
        for topic in all.flat_map(library::topics) {
            let Topic::Value(name) = topic else { continue };
            assert!(definition(&Global::Value(GlobalName::library(name))).is_some(), "{name}");
            // With at most one constraint, a use and the definition cannot order the dictionaries
            // differently.
            assert!(library::env().lookup(name).unwrap().constraints().len() <= 1, "{name}");
        }
        for topic in PRELUDES[1].sources().flat_map(paragraphs).flat_map(library::topics) {
            let Topic::Value(name) = topic else { continue };
            let global = GlobalName::library(&format!("Edition2.{name}"));
            assert!(definition(&Global::Value(global)).is_some(), "{name}");
        }
    }

    #[test]
    fn each_instance_of_the_prelude_has_all_its_methods() {
        let items = PRELUDE_SOURCES
            .into_iter()
            .flat_map(str::lines)
            .filter(|line| line.starts_with("instance "));
        let topics: Vec<_> =
            items.flat_map(|line| line.split("; ")).flat_map(library::topics).collect();
        for topic in &topics {
            let Topic::Instance(class, ty) = *topic else { panic!("{topic:?}") };
            let instance =
                Global::Instance { class: GlobalName::library(class), ty: GlobalName::library(ty) };
            let definitions = define(&instance).unwrap_or_else(|| panic!("{topic:?}"));
            assert!(definitions.iter().any(|entry| entry.0 == instance), "{topic:?}");
            for (global, value) in definitions {
                value.walk(|part| {
                    if let crate::language::Kind::Literal(crate::language::Literal::Text(text)) =
                        part.kind()
                    {
                        assert!(!text.contains("does not define"), "{global:?}");
                    }
                });
            }
        }
        assert_eq!(topics.len(), 118);
    }

    /// A use passes the dictionaries that the prelude's declaration lists, so the definition must
    /// take exactly as many. A derived instance has no written context to generate that from.
    #[test]
    fn each_instance_of_the_prelude_takes_its_declared_context() {
        let lines = PRELUDE_SOURCES
            .into_iter()
            .flat_map(str::lines)
            .filter(|line| line.starts_with("instance "));
        for item in lines.flat_map(|line| line.split("; ")) {
            let [Topic::Instance(class, ty)] = library::topics(item)[..] else { panic!("{item}") };
            let instance =
                Global::Instance { class: GlobalName::library(class), ty: GlobalName::library(ty) };
            let mut taken = 0;
            definition(&instance).unwrap().walk(|part| {
                taken += usize::from(matches!(part.kind(), crate::language::Kind::DictLambda(..)));
            });
            let declared = item.split_once(" => ").map_or(0, |parts| parts.0.split(',').count());
            assert_eq!(taken, declared, "{item}");
        }
    }

    /// Nothing else checks that a built-in module declares the right type for a definition that it
    /// takes from the library.
    #[test]
    fn each_extern_of_a_built_in_module_is_defined_at_its_declared_type() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../hm-core/src/modules/library");
        let (mut pending, mut count) = (vec![std::path::PathBuf::from(folder)], 0);
        while let Some(path) = pending.pop() {
            if let Ok(entries) = path.read_dir() {
                pending.extend(entries.map(|entry| entry.unwrap().path()));
                continue;
            }
            let source = std::fs::read_to_string(path).unwrap();
            for line in source.lines().filter(|line| line.starts_with("extern ")) {
                let mut declared = Env::prelude();
                declared.load(line).unwrap();
                for name in line["extern ".len()..].split(" ::").next().unwrap().split(", ") {
                    assert_eq!(declared.lookup(name), library::env().lookup(name), "{name}");
                    assert!(
                        definition(&Global::Value(GlobalName::library(name))).is_some(),
                        "{name}"
                    );
                    count += 1;
                }
            }
        }
        assert!(count > 10);
    }

    #[test]
    fn each_primitive_has_a_definition() {
        let declared = PRIMITIVES.lines().filter_map(|line| line.strip_prefix("extern "));
        for topic in declared.flat_map(library::topics) {
            assert!(
                matches!(topic, Topic::Value(name) if primitives::definition(name).is_some()),
                "{topic:?}"
            );
        }
    }
}

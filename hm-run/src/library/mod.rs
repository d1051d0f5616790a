//! The definitions behind the prelude. Given the name of a global, this module returns its core
//! code. The definitions are written in hm, on top of a few primitives.
//!
//! The sources are divided by blank lines into *paragraphs*. Each paragraph can be checked as a
//! file by itself, because it needs only the declared types of the others. So a paragraph is
//! checked and elaborated when a program first needs it, and a small program starts at once. The
//! result is cached for the whole process.
//!
//! | File | Contents |
//! |---|---|
//! | `paragraph.rs` | splits the sources into paragraphs, and finds what each defines |
//! | `primitives.hm`, `builtin.rs` | the types and the definitions of the primitives |
//! | `internal.hm` | helpers that programs cannot see |
//! | the other `.hm` files | the prelude's functions and instances |
//! | `tuples.rs` | generates the instances for tuples |

mod builtin;
mod paragraph;
mod tuples;

use std::sync::{LazyLock, PoisonError, RwLock};

use hm_core::Env;
use hm_core::tooling::{Goal, Task};
use hm_core::typed::{self, Author, Job, JobInput};
use rustc_hash::FxHashMap;

use self::paragraph::{Topic, paragraphs};
use crate::elaborate::{RunMode, elaborate};
use crate::language::{CompileLimits, Expr, Global};

const PUBLIC: [&str; 6] = [
    include_str!("functions.hm"),
    include_str!("numbers.hm"),
    include_str!("lists.hm"),
    include_str!("io.hm"),
    include_str!("instances.hm"),
    include_str!("text.hm"),
];
const INTERNAL: &str = include_str!("internal.hm");
const PRIMITIVES: &str = include_str!("primitives.hm");

/// The environment that paragraphs are checked in: the prelude, and the names that only the library
/// sees.
static ENV: LazyLock<Env> = LazyLock::new(|| {
    let signatures =
        paragraphs(INTERNAL).flat_map(|text| ["\nextern ", paragraph::first_line(text)]);
    let mut env = Env::prelude();
    env.load(&String::from_iter([PRIMITIVES].into_iter().chain(signatures)))
        .expect("the library's types are well formed");
    env
});

/// The paragraph that defines each topic. Default methods come from the class declarations in the
/// prelude's own source.
static INDEX: LazyLock<FxHashMap<Topic<'static>, &'static str>> = LazyLock::new(|| {
    let classes = paragraphs(typed::PRELUDE_SOURCE).filter(|text| text.starts_with("class "));
    let all = PUBLIC.into_iter().chain([INTERNAL]).flat_map(paragraphs).chain(classes);
    all.flat_map(|text| paragraph::topics(text).into_iter().map(move |topic| (topic, text)))
        .collect()
});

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
    let indexed = |topic| INDEX.get(&topic).map(|text| elaborate_paragraph(text));
    match global {
        Global::Value(value) if value.is_library() => match builtin::definition(&value.name) {
            Some(definition) => Some(vec![(global.clone(), definition)]),
            None => indexed(Topic::Value(&value.name)),
        },
        Global::Default { class, .. } if class.is_library() => indexed(Topic::Class(&class.name)),
        Global::Instance { class, ty } | Global::Method { class, ty, .. }
            if class.is_library() && ty.is_library() =>
        {
            indexed(Topic::Instance(&class.name, &ty.name))
                .or_else(|| indexed(Topic::Data(&ty.name)))
                .or_else(|| Some(elaborate_paragraph(&tuples::instance(&class.name, &ty.name)?)))
        }
        _ => None,
    }
}

fn elaborate_paragraph(paragraph: &str) -> Vec<(Global, Expr)> {
    let job = Job::new(JobInput::Text(paragraph), Task::new(Goal::File));
    let (report, program) = typed::check(&ENV, Job { author: Author::Library, ..job });
    let elaborated = program.map(|program| {
        elaborate(&program, None, RunMode::Declare, &CompileLimits::new(program.max_nodes(), None))
            .ok()
    });
    let Some(Some((core_program, _))) = elaborated else {
        unreachable!("the library is well typed, but has {:?} in\n{paragraph}", report.diagnostics)
    };
    core_program.definitions
}

#[cfg(test)]
mod tests {
    use hm_core::typed::GlobalName;

    use super::*;

    #[test]
    fn each_function_of_the_prelude_is_defined_at_its_declared_type() {
        let mut defined = Vec::new();
        for paragraph in PUBLIC.into_iter().chain([INTERNAL]).flat_map(paragraphs) {
            let Some(Topic::Value(_)) = paragraph::topics(paragraph).first() else { continue };
            for own in ENV.clone().load(paragraph).unwrap().definitions() {
                assert_eq!(Some(own.scheme()), ENV.lookup(own.name()).as_ref(), "{}", own.name());
                // With at most one constraint, the order of the dictionaries cannot differ either.
                assert!(own.scheme().constraints().len() <= 1, "{}", own.name());
                assert!(definition(&Global::Value(GlobalName::library(own.name()))).is_some());
                defined.push(own.name().to_owned());
            }
        }
        let declared =
            typed::PRELUDE_SOURCE.lines().filter_map(|line| line.strip_prefix("extern "));
        for topic in declared.flat_map(paragraph::topics) {
            assert!(defined.iter().any(|name| Topic::Value(name) == topic), "{topic:?}");
        }
        assert!(defined.len() > 120);
    }

    #[test]
    fn each_instance_of_the_prelude_has_all_its_methods() {
        let items = typed::PRELUDE_SOURCE.lines().filter(|line| line.starts_with("instance "));
        let topics: Vec<_> =
            items.flat_map(|line| line.split("; ")).flat_map(paragraph::topics).collect();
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
        assert_eq!(topics.len(), 90);
    }

    /// A use passes the dictionaries that the prelude's declaration lists, so the definition must
    /// take exactly as many.
    #[test]
    fn each_instance_of_the_prelude_takes_its_declared_context() {
        let lines = typed::PRELUDE_SOURCE.lines().filter(|line| line.starts_with("instance "));
        for item in lines.flat_map(|line| line.split("; ")) {
            let [Topic::Instance(class, ty)] = paragraph::topics(item)[..] else {
                panic!("{item}")
            };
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
                    assert_eq!(declared.lookup(name), ENV.lookup(name), "{name}");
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
        for topic in declared.flat_map(paragraph::topics) {
            assert!(
                matches!(topic, Topic::Value(name) if builtin::definition(name).is_some()),
                "{topic:?}"
            );
        }
    }
}

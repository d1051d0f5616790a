//! The prelude's definitions. They are written in hm, over a few primitives.
//!
//! The sources are in paragraphs, each of which is a file by itself: it needs only the types of the
//! others, and those are declared. So a paragraph is checked and elaborated when a program first
//! needs it, and a small program starts at once.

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
use crate::language::{Bounds, Expr, Global};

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

/// The prelude, and the types of the names that only the library sees.
static ENV: LazyLock<Env> = LazyLock::new(|| {
    let signatures = paragraphs(INTERNAL).flat_map(|it| ["\nextern ", paragraph::first_line(it)]);
    let mut env = Env::prelude();
    env.load(&String::from_iter([PRIMITIVES].into_iter().chain(signatures)))
        .expect("the library's types are well formed");
    env
});

/// The defaults that run are the ones in the prelude's own classes.
static INDEX: LazyLock<FxHashMap<Topic<'static>, &'static str>> = LazyLock::new(|| {
    let classes = paragraphs(typed::PRELUDE_SOURCE).filter(|it| it.starts_with("class "));
    let all = PUBLIC.into_iter().chain([INTERNAL]).flat_map(paragraphs).chain(classes);
    all.flat_map(|text| paragraph::topics(text).into_iter().map(move |topic| (topic, text)))
        .collect()
});

static ELABORATED: LazyLock<RwLock<FxHashMap<Global, Expr>>> = LazyLock::new(RwLock::default);

/// The definition of something that the prelude declares, or that the library adds.
pub fn definition(global: &Global) -> Option<Expr> {
    let known = || ELABORATED.read().unwrap_or_else(PoisonError::into_inner).get(global).cloned();
    known().or_else(|| {
        let definitions = define(global)?;
        ELABORATED.write().unwrap_or_else(PoisonError::into_inner).extend(definitions);
        known()
    })
}

/// All that is defined along with `global`.
fn define(global: &Global) -> Option<Vec<(Global, Expr)>> {
    let indexed = |topic| INDEX.get(&topic).map(|text| compile(text));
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
                .or_else(|| Some(compile(&tuples::instance(&class.name, &ty.name)?)))
        }
        _ => None,
    }
}

fn compile(paragraph: &str) -> Vec<(Global, Expr)> {
    let job = Job::new(JobInput::Text(paragraph), Task::new(Goal::File));
    let (outcome, program) = typed::check(&ENV, Job { author: Author::Library, ..job });
    let elaborated = program.map(|program| {
        elaborate(&program, None, RunMode::Declare, &Bounds::new(program.most_nodes(), None)).ok()
    });
    let Some(Some((unit, _))) = elaborated else {
        unreachable!("the library is well typed, but has {:?} in\n{paragraph}", outcome.diagnostics)
    };
    unit.definitions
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
                // With one, the order of the dictionaries cannot differ either.
                assert!(own.scheme().constraints().len() <= 1, "{}", own.name());
                assert!(definition(&Global::Value(GlobalName::library(own.name()))).is_some());
                defined.push(own.name().to_owned());
            }
        }
        let declared =
            typed::PRELUDE_SOURCE.lines().filter_map(|line| line.strip_prefix("extern "));
        for topic in declared.flat_map(paragraph::topics) {
            assert!(defined.iter().any(|it| Topic::Value(it) == topic), "{topic:?}");
        }
        assert!(defined.len() > 120);
    }

    #[test]
    fn each_instance_of_the_prelude_has_all_its_methods() {
        let items = typed::PRELUDE_SOURCE.lines().filter(|it| it.starts_with("instance "));
        let topics: Vec<_> =
            items.flat_map(|line| line.split("; ")).flat_map(paragraph::topics).collect();
        for topic in &topics {
            let Topic::Instance(class, ty) = *topic else { panic!("{topic:?}") };
            let instance =
                Global::Instance { class: GlobalName::library(class), ty: GlobalName::library(ty) };
            let definitions = define(&instance).unwrap_or_else(|| panic!("{topic:?}"));
            assert!(definitions.iter().any(|it| it.0 == instance), "{topic:?}");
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

    /// A use passes the dictionaries of the declaration, whatever the definition takes.
    #[test]
    fn each_instance_of_the_prelude_takes_its_declared_context() {
        let lines = typed::PRELUDE_SOURCE.lines().filter(|it| it.starts_with("instance "));
        for item in lines.flat_map(|line| line.split("; ")) {
            let [Topic::Instance(class, ty)] = paragraph::topics(item)[..] else {
                panic!("{item}")
            };
            let instance =
                Global::Instance { class: GlobalName::library(class), ty: GlobalName::library(ty) };
            let mut taken = 0;
            definition(&instance).unwrap().walk(|part| {
                taken += usize::from(matches!(part.kind(), crate::language::Kind::Abstract(..)));
            });
            let declared = item.split_once(" => ").map_or(0, |it| it.0.split(',').count());
            assert_eq!(taken, declared, "{item}");
        }
    }

    /// Nothing else checks that a built-in module gives the right type to what it takes from here.
    #[test]
    fn each_extern_of_a_built_in_module_is_defined_at_its_declared_type() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../hm-core/src/modules/library");
        let (mut pending, mut count) = (vec![std::path::PathBuf::from(folder)], 0);
        while let Some(path) = pending.pop() {
            if let Ok(entries) = path.read_dir() {
                pending.extend(entries.map(|it| it.unwrap().path()));
                continue;
            }
            let source = std::fs::read_to_string(path).unwrap();
            for line in source.lines().filter(|it| it.starts_with("extern ")) {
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

//! The definitions behind the prelude, which every back end reads. They are written in hm, on top
//! of a few primitives that each back end implements.
//!
//! The sources are divided by blank lines into *paragraphs*. Each paragraph can be checked as a
//! file by itself, because it needs only the declared types of the others. So a back end checks a
//! paragraph when a program first needs it, and a small program starts at once.
//!
//! The checker reads only `api/prelude.hm`, which `hm-tests` generates from these sources. The
//! order of the functions here is the order of `Env::names`, and decides between equally near
//! suggestions.
//!
//! `hm-infer` does not re-export this module.
//!
//! | File | Contents |
//! |---|---|
//! | `paragraph.rs` | splits the sources into paragraphs, and finds what each defines |
//! | `primitives.hm` | the types of the primitives |
//! | `double.rs`, `unicode.rs` | the primitives that are more than one line of Rust |
//! | `declarations.hm` | the prelude's fixities, synonyms, abstract types and classes |
//! | `internal.hm` | helpers that programs cannot see |
//! | the other `.hm` files | the prelude's functions, its other types and its instances |
//! | `tuples.rs` | generates the instances for tuples |

pub mod double;
mod paragraph;
mod tuples;
pub mod unicode;

use std::borrow::Cow;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use self::paragraph::{Topic, first_line, paragraphs, topics};
use crate::api::Env;
pub use crate::api::PRELUDE_SOURCE;
use crate::tooling::{Goal, Task};
use crate::typed::{self, Author, Job, JobInput, TypedProgram};

/// The source of the prelude's fixities, synonyms, abstract types and classes.
pub const DECLARATIONS: &str = include_str!("declarations.hm");

/// The sources of the prelude's functions and instances, and of the types that derive instances.
pub const PUBLIC: [&str; 7] = [
    include_str!("functions.hm"),
    include_str!("instances.hm"),
    include_str!("text.hm"),
    include_str!("numbers.hm"),
    include_str!("lists.hm"),
    include_str!("monads.hm"),
    include_str!("io.hm"),
];

/// The source of the helpers that only the library sees.
pub const INTERNAL: &str = include_str!("internal.hm");

/// The declarations of the primitives.
pub const PRIMITIVES: &str = include_str!("primitives.hm");

static ENV: LazyLock<Env> = LazyLock::new(|| {
    let signatures = paragraphs(INTERNAL).flat_map(|text| ["\nextern ", first_line(text)]);
    let mut env = Env::prelude();
    env.load(&String::from_iter([PRIMITIVES].into_iter().chain(signatures)))
        .expect("the library's types are well formed");
    env
});

/// The paragraph that defines each topic. Among the declarations, only the classes define anything.
static INDEX: LazyLock<FxHashMap<Topic<'static>, &'static str>> = LazyLock::new(|| {
    let classes = paragraphs(DECLARATIONS).filter(|text| text.starts_with("class "));
    index(PUBLIC.into_iter().chain([INTERNAL]).chain(classes))
});

/// Returns the paragraph of `sources` that defines each topic.
pub fn index<'a>(sources: impl IntoIterator<Item = &'a str>) -> FxHashMap<Topic<'a>, &'a str> {
    let all = sources.into_iter().flat_map(paragraphs);
    all.flat_map(|text| topics(text).into_iter().map(move |topic| (topic, text))).collect()
}

/// Returns the environment that paragraphs are checked in: the prelude, and the names that only the
/// library sees.
pub fn env() -> &'static Env {
    &ENV
}

/// Returns the paragraph that defines a topic, or `None` if the library has none. An instance may
/// be in the paragraph of the type that derives it.
pub fn paragraph(topic: Topic<'_>) -> Option<Cow<'static, str>> {
    match (INDEX.get(&topic), topic) {
        (Some(text), _) => Some(Cow::Borrowed(text)),
        (None, Topic::Instance(class, ty)) => {
            paragraph(Topic::Data(ty)).or_else(|| tuples::instance(class, ty).map(Cow::Owned))
        }
        (None, _) => None,
    }
}

/// Checks a paragraph in [`env()`], or in an extension of it. The types of the program's parts are
/// recorded if `records_types` is set.
///
/// # Panics
///
/// Panics if the paragraph is ill typed, which the tests rule out.
pub fn check(env: &Env, paragraph: &str, records_types: bool) -> TypedProgram {
    let job = Job::new(JobInput::Text(paragraph), Task::new(Goal::File));
    let (report, program) =
        typed::check(env, Job { author: Author::Library, records_types, ..job });
    program.unwrap_or_else(|| {
        unreachable!("the library is well typed, but has {:?} in\n{paragraph}", report.diagnostics)
    })
}

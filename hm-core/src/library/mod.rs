//! The definitions behind the prelude, which every back end reads. They are written in hm, on top
//! of a few primitives that each back end implements.
//!
//! The sources are divided by blank lines into *paragraphs*. Each paragraph can be checked as a
//! file by itself, because it needs only the declared types of the others. So a back end checks a
//! paragraph when a program first needs it, and a small program starts at once.
//!
//! The checker reads only `api/prelude.hm` and `api/prelude_2.hm`, which `hm-tests` generates from
//! these sources. The order of the functions here is the order of `Env::names`, and decides between
//! equally near suggestions.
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
//! | `edition_2/` | what the second edition adds, which is written in that edition |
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
pub use crate::api::PRELUDE_SOURCES;
use crate::syntax::SECOND_PRELUDE;
use crate::tooling::{Goal, Task};
use crate::typed::{self, Author, Job, JobInput, TypedProgram};

/// The sources of what one edition adds to the prelude.
pub struct Prelude {
    /// The fixities, synonyms, abstract types and classes.
    pub declarations: &'static str,
    /// The functions and instances, and the types that derive instances.
    pub definitions: &'static [&'static str],
}

/// The prelude of each edition, oldest first.
pub const PRELUDES: [Prelude; 2] = [
    Prelude {
        declarations: include_str!("declarations.hm"),
        definitions: &[
            include_str!("functions.hm"),
            include_str!("instances.hm"),
            include_str!("text.hm"),
            include_str!("numbers.hm"),
            include_str!("lists.hm"),
            include_str!("monads.hm"),
            include_str!("io.hm"),
        ],
    },
    Prelude {
        declarations: include_str!("edition_2/declarations.hm"),
        definitions: &[
            include_str!("edition_2/numbers.hm"),
            include_str!("edition_2/monoids.hm"),
            include_str!("edition_2/functions.hm"),
        ],
    },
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

/// The paragraph that defines each topic, for each edition.
static INDEX: LazyLock<FxHashMap<Topic<'static>, &'static str>> =
    LazyLock::new(|| index(PRELUDES[0].sources().chain([INTERNAL])));
static SECOND_INDEX: LazyLock<FxHashMap<Topic<'static>, &'static str>> =
    LazyLock::new(|| index(PRELUDES[1].sources()));

impl Prelude {
    /// Returns the sources that define something. Among the declarations, only the classes do.
    pub fn sources(&self) -> impl Iterator<Item = &'static str> {
        let classes = paragraphs(self.declarations).filter(|text| text.starts_with("class "));
        self.definitions.iter().copied().chain(classes)
    }
}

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
/// be in the paragraph of the type that derives it. A value has the name in its
/// [`GlobalName`](typed::GlobalName), such as `even` or `Edition2.even`.
pub fn paragraph(topic: Topic<'_>) -> Option<Cow<'static, str>> {
    let in_second =
        |topic| Some(Cow::Owned(format!("{{-# EDITION 2 #-}}\n{}", SECOND_INDEX.get(&topic)?)));
    match (INDEX.get(&topic), topic) {
        (Some(text), _) => Some(Cow::Borrowed(text)),
        (None, Topic::Value(name)) => {
            in_second(Topic::Value(name.strip_prefix(SECOND_PRELUDE)?.strip_prefix('.')?))
        }
        (None, Topic::Instance(class, ty)) if INDEX.contains_key(&Topic::Class(class)) => {
            paragraph(Topic::Data(ty)).or_else(|| tuples::instance(class, ty).map(Cow::Owned))
        }
        (None, _) => in_second(topic),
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

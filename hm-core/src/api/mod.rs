//! The public entry points of the checker.
//!
//! Source text, or a tree that a host built, goes in. An entry point that checks code sends a
//! request to the driver, and turns the answer into a public type such as [`Scheme`] or
//! [`Analysis`], or into an [`Error`]. Checking never changes an [`Env`]: a program's declarations
//! are added only after the program has been accepted.
//!
//! | File | Contents |
//! |---|---|
//! | `env.rs` | [`Env`] and its main methods |
//! | `language.rs` | Its methods that set up a host's own language without source text |
//! | `accepted.rs` | Accepting or rejecting a checked program, and adding it to an environment |
//! | `newer_edition.rs` | The help for a text that the latest edition would accept |
//! | `analysis.rs`, `definitions.rs` | The results of checking |
//! | `imports.rs` | Loading the modules that a source text imports |
//! | `instance.rs` | Testing whether one scheme is an instance of another |
//! | `scheme_builder.rs` | Building and parsing schemes |
//! | `tree/` | Syntax trees that a host builds |
//! | `prelude.hm`, `prelude_2.hm` | The declarations of each edition's prelude, generated from `library` |

mod accepted;
mod analysis;
mod definitions;
mod env;
mod imports;
mod instance;
mod language;
pub(crate) mod newer_edition;
mod scheme_builder;
pub mod tree;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use accepted::Accepted;
pub use analysis::{Analysis, Module, Trace};
pub use definitions::Definition;
pub use env::Env;
#[cfg(feature = "typed")]
pub use env::PRELUDE_SOURCES;
#[cfg(feature = "typed")]
pub use imports::LoadOrder;
#[cfg(feature = "tools")]
pub use scheme_builder::parse_type;
pub use scheme_builder::{SchemeBuilder, TypeHandle};

use crate::diagnostics::{self, Error};
use crate::problem::{Limit, Misuse, ProblemKind, Problems};
use crate::scheme::Scheme;
use crate::source::{self, InvalidByteFinder, Limits, MAX_FILE_BYTES, Span};
use crate::syntax::first_outside_comments;

/// Infers the principal type scheme of a snippet, with the prelude in scope.
///
/// A snippet is an expression, optionally preceded by declarations.
///
/// ```
/// # use hm_core as hm;
/// assert_eq!(hm::infer(r"\x y -> x == y")?.to_string(), "forall a. Eq a => a -> a -> Bool");
/// assert_eq!(hm::infer(r"\x -> x x").unwrap_err().code(), hm::Code::InfiniteType);
/// # Ok::<(), hm::Error>(())
/// ```
pub fn infer(snippet: &str) -> Result<Scheme, Error> {
    Env::prelude().infer(snippet)
}

/// Decodes the bytes of a source file, which may be UTF-8, UTF-16 or UTF-32, with or without a
/// byte-order mark.
///
/// Any other encoding is a [`Code::Encoding`](crate::Code::Encoding) error, except that comments
/// may contain bytes of a legacy code page. Each such byte is replaced by U+001A, the substitute
/// character.
///
/// ```
/// # use hm_core as hm;
/// assert_eq!(hm::decode(*b"\xff\xfei\0d\0")?, "id");
/// # Ok::<(), hm::Error>(())
/// ```
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<String, Error> {
    decode_with(bytes.into(), |text, offsets| first_outside_comments(text, offsets))
}

/// Decodes like [`decode`], but rejects invalid bytes even in comments. This is for files in other
/// languages, whose comments the lexer cannot recognise.
pub fn decode_strictly(bytes: Vec<u8>) -> Result<String, Error> {
    decode_with(bytes, |_, offsets| offsets.next())
}

fn decode_with(bytes: Vec<u8>, first_error: InvalidByteFinder) -> Result<String, Error> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(rejection(
            Span::default(),
            ProblemKind::Limit(Limit::SourceBytes(Limits::MAX.source_bytes)),
            None,
        ));
    }
    source::decode(bytes, first_error).map_err(|(error, readable)| {
        rejection(
            Span::new(readable.len(), readable.len()),
            ProblemKind::Encoding(error),
            Some(&readable),
        )
    })
}

/// Returns an error that reports a single problem.
pub(crate) fn rejection(span: Span, problem: ProblemKind, source: Option<&str>) -> Error {
    let mut problems = Problems::default();
    problems.add(span, problem);
    Error::new(diagnostics::of_problems(problems, source), source)
}

/// Returns the error for a call that makes no sense.
fn misuse(span: Span, misuse: Misuse) -> Error {
    rejection(span, ProblemKind::Misuse(misuse), None)
}

/// Returns a new id for a builder. Handles carry their builder's id, so that a handle from another
/// builder can be detected.
fn new_builder_id() -> u64 {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed) as u64
}

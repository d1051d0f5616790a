//! The public entry points. Each one makes a request of the driver, and takes what it needs from the answer.

mod accepted;
mod analysis;
mod definitions;
mod env;
mod imports;
mod instance;
mod scheme_builder;
pub mod tree;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use accepted::Accepted;
pub use analysis::{Analysis, Module, Trace};
pub use definitions::Definition;
pub use env::Env;
#[cfg(feature = "run")]
pub use env::PRELUDE_SOURCE;
#[cfg(feature = "run")]
pub use imports::LoadOrder;
pub use scheme_builder::{SchemeBuilder, TypeHandle};

use crate::diagnostics::{self, Error};
use crate::problem::{Limit, ProblemKind, Problems};
use crate::scheme::Scheme;
use crate::source::{self, FirstThatMatters, Limits, MOST_FILE_BYTES, Span};
use crate::syntax::first_outside_comments;

/// The principal scheme of a snippet, with the prelude in scope.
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

/// The text of a file's bytes, which may be UTF-8, UTF-16 or UTF-32, with or without a byte-order
/// mark. Anything else is a [`Code::Encoding`](crate::Code::Encoding) error, except that a comment
/// may hold bytes of a legacy code page. Each becomes U+001A, the substitute character.
///
/// ```
/// # use hm_core as hm;
/// assert_eq!(hm::decode(*b"\xff\xfei\0d\0")?, "id");
/// # Ok::<(), hm::Error>(())
/// ```
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<String, Error> {
    decode_with(bytes.into(), |text, offsets| first_outside_comments(text, offsets))
}

/// Like [`decode`], for a file in another language, whose comments are not ours to find.
pub fn decode_strictly(bytes: Vec<u8>) -> Result<String, Error> {
    decode_with(bytes, |_, offsets| offsets.next())
}

fn decode_with(bytes: Vec<u8>, matters: FirstThatMatters) -> Result<String, Error> {
    if bytes.len() > MOST_FILE_BYTES {
        return Err(rejection(
            Span::default(),
            ProblemKind::Limit(Limit::SourceBytes(Limits::MAX.source_bytes)),
            None,
        ));
    }
    source::decode(bytes, matters).map_err(|(error, readable)| {
        rejection(
            Span::new(readable.len(), readable.len()),
            ProblemKind::Encoding(error),
            Some(&readable),
        )
    })
}

/// An error of one problem.
fn rejection(span: Span, problem: ProblemKind, source: Option<&str>) -> Error {
    let mut problems = Problems::default();
    problems.add(span, problem);
    Error::new(diagnostics::of_problems(problems, source), source)
}

/// A number by which handles know their builder.
fn new_builder_id() -> u64 {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed) as u64
}

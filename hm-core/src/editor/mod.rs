//! Answers an editor's questions about a source text, whether or not it has errors.
//!
//! [`Env::inspect`] takes a source text and never fails. The [`Inspection`] that it returns has the
//! same diagnostics as an ordinary check, and answers questions about any byte offset: the type or
//! the name there, and the completions. The answers of `hm lsp` all come from here.
//!
//! ```
//! # use hm_core as hm;
//! let source = "data Point = Point { x :: Int }\nleft :: Point -> Bool\nleft p = (p.";
//! let inspection = hm::Env::prelude().inspect(source);
//! assert_eq!(inspection.diagnostics()[0].code(), hm::Code::Syntax);
//!
//! let (_, parameter) = inspection.name_at(source.len() - 2).unwrap();
//! assert_eq!((parameter.name(), parameter.ty()), ("p", Some("Point")));
//!
//! let (_, fields) = inspection.completions(source.len());
//! assert_eq!((fields[0].name(), fields[0].ty()), ("x", Some("Int")));
//! ```

// | File | Job |
// |---|---|
// | `inspection.rs`, `symbol.rs` | Define the public types |
// | `checked_text.rs` | Keeps a checked text, and infers one unit of it again on demand |
// | `unit.rs` | Records the types and names in one unit while it is inferred |
// | `mention.rs` | Pairs an occurrence of a name with what it refers to |
// | `declarations.rs` | Resolves the names in types, declarations, imports and exports |
// | `describe.rs` | Builds the `Symbol` for what a name refers to |
// | `outline.rs` | Lists the top-level declarations |
// | `marker.rs`, `completion.rs`, `fields.rs` | Find the completions at an offset |

mod checked_text;
mod completion;
mod declarations;
mod describe;
mod fields;
mod inspection;
mod marker;
mod mention;
mod outline;
mod symbol;
mod unit;

pub use inspection::Inspection;
pub use outline::Item;
pub use symbol::{Place, Symbol, SymbolKind};

#[cfg(doc)]
use crate::Env;

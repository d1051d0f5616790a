//! What an editor needs to know of a text, with errors or without.
//!
//! [`Env::inspect`] never fails. Its [`Inspection`] has the diagnostics, and answers questions
//! about any byte offset. The answers of `hm lsp` all come from here.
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
// | `inspection.rs`, `symbol.rs` | The public types |
// | `snapshot.rs` | A checked text, of which one unit can be inferred again under an observer |
// | `unit.rs` | The observer for the types and names in one unit |
// | `mention.rs`, `declarations.rs` | What a name refers to, in code and outside it |
// | `describe.rs` | From that to a `Symbol` |
// | `outline.rs` | The items of the top level |
// | `probe.rs`, `completion.rs`, `fields.rs` | What can be written at an offset |

mod completion;
mod declarations;
mod describe;
mod fields;
mod inspection;
mod mention;
mod outline;
mod probe;
mod snapshot;
mod symbol;
mod unit;

pub use inspection::Inspection;
pub use outline::Item;
pub use symbol::{Place, Symbol, SymbolKind};

#[cfg(doc)]
use crate::Env;

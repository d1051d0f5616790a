//! Source text: its encodings, positions in it, and the limits on checking it.
//!
//! The bytes of a file go in, and UTF-8 text comes out. Every phase refers to a place in that text
//! by a [`Span`] of byte offsets. Offsets are converted to lines and columns only for display.
//!
//! | File | Contents |
//! |---|---|
//! | `encoding` | Decoding UTF-8, UTF-16 and UTF-32 |
//! | `limits` | The limits that a host sets, and the limits derived from them |
//! | `module` | The name, path and text of an imported module |
//! | `position` | Spans, lines and columns |

mod encoding;
mod limits;
mod module;
mod position;

pub use encoding::{EncodingError, InvalidByteFinder, decode};
pub use limits::{Limits, MAX_FILE_BYTES};
pub use module::ModuleText;
pub use position::{Position, Span, is_line_break, positions};

//! Source text: its encodings, positions in it, and the limits on it.

mod encoding;
mod limits;
mod module;
mod position;

pub use encoding::{EncodingError, FirstThatMatters, decode};
pub use limits::{Limits, MOST_FILE_BYTES};
pub use module::ModuleText;
pub use position::{Position, Span, is_line_break, positions};

//! From text to a syntax tree: lexer, layout and parser. [`parse`] gives a [`Parsed`].

pub mod ast;
mod characters;
mod dialect;
mod editing;
mod error;
mod footprint;
mod layout;
mod lexer;
pub mod literal;
mod lookahead;
mod markup;
pub mod module;
mod parser;
mod pragma;
pub mod program;
mod qualified;
mod recent;
mod scan;
mod symbol;
mod token;

pub use dialect::Dialect;
#[cfg(feature = "editor")]
pub use editing::is_word;
pub use editing::{layout_is_kept, may_join};
pub use error::{Absent, Expected, Habit, LexError, Markup, SyntaxError};
pub use layout::is_unfinished;
pub use lexer::{
    first_outside_comments, is_constructor_name, is_field_name, is_operator_name, is_value_name,
    standalone, tokens,
};
pub use parser::{Goal, Parsed, parse, parse_imports};
pub use qualified::{Known, is_module_name, split_qualified, unqualified};
pub use symbol::{SymbolId, Symbols, abbreviated};
pub use token::TokenKind;

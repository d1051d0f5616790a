//! From text to a syntax tree: lexer, layout and parser.

pub mod ast;
mod characters;
mod error;
mod layout;
mod lexer;
mod literal;
mod lookahead;
mod parser;
pub mod program;
mod symbol;
mod token;

pub use error::{Absent, Expected, Habit, LexError, SyntaxError};
pub use lexer::{is_constructor_name, is_operator_name, is_value_name};
pub use parser::{Goal, Parsed, parse};
pub use symbol::{Symbol, Symbols};
pub use token::TokenKind;

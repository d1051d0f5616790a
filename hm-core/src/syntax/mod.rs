//! Turns source text into a syntax tree: the lexer, the layout rule and the parser.
//!
//! [`parse`] takes a text and a [`Dialect`], and returns a [`Parsed`]: a tree that is stored flat
//! in arenas, and a list of syntax errors. An error in a top-level item invalidates only that item.
//! The parser knows nothing of the values and types in scope, so it leaves operators and dots as
//! they are written, for name resolution to group and interpret.
//!
//! | Files | Contents |
//! |---|---|
//! | `ast`, `program`, `module` | The tree: expressions and types, top-level declarations, and imports and exports |
//! | `symbol` | Interned names |
//! | `dialect`, `edition`, `pragma` | The rules that vary between texts, and the pragmas that select them |
//! | `token`, `lexer` | Tokens, and the lexer's state and main loop |
//! | `scan`, `literal`, `characters` | Recognising one token |
//! | `contextual` | The tokens that depend on the dialect and on their neighbours |
//! | `field_name` | Writing a field's name, with quotes if it needs them |
//! | `recent` | A cache of short tokens |
//! | `qualified` | Which dots are part of a qualified name |
//! | `layout` | Splitting the tokens into batches of top-level items, and finding continuation lines |
//! | `lookahead`, `parser/` | Classifying an item before it is parsed, and the grammar |
//! | `error`, `markup` | Syntax errors, and detecting Markdown or literate Haskell |
//! | `footprint` | An estimate of the memory that checking the tree will take |
//! | `editing` | Whether an edit changes how the text around it is parsed |

pub mod ast;
mod characters;
mod contextual;
mod dialect;
mod editing;
mod edition;
mod error;
mod field_name;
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
pub use editing::{may_join, preserves_layout};
pub use edition::{EDITIONS, Edition, FIRST_PRELUDE, SECOND_PRELUDE, edition_named};
pub use error::{Expected, LexError, Markup, SyntaxError, SyntaxHint, UnsupportedSyntax};
pub use field_name::{field_after_dot, field_in_constraint, field_spelling};
pub use lexer::{
    first_outside_comments, implicit_imports, is_constructor_name, is_field_name, is_operator_name,
    is_value_name, standalone, tokens,
};
pub use parser::{Goal, Parsed, parse, parse_imports};
pub use pragma::{Pragmas, dialect_of};
pub use qualified::{
    IMPLICIT_QUALIFIERS, KnownQualifiers, is_module_name, split_qualified, unqualified,
};
pub use symbol::{SymbolId, Symbols, abbreviated};
pub use token::TokenKind;

//! Messages for invalid encodings, exceeded limits, and invalid arguments that a host passes to the
//! API.

use super::{ProblemSite, name};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{Limit, Misuse};
use crate::source::EncodingError;

pub fn encoding(at: ProblemSite<'_>, error: EncodingError) -> Diagnostic {
    match error {
        EncodingError::NotUtf8 { byte } => at
            .diagnostic(Code::Encoding, format!("this text is not UTF-8: it holds the byte 0x{byte:02X}"), "the byte comes here")
            .with_help("it is probably in a legacy code page such as Latin-1 or Windows-1252: save it as UTF-8"),
        EncodingError::Malformed { encoding } => at
            .diagnostic(Code::Encoding, format!("this text starts as {encoding}, but is damaged or cut short"), "it is readable up to here")
            .with_help("save it again as UTF-8"),
    }
}

pub fn limit(at: ProblemSite<'_>, limit: Limit) -> Diagnostic {
    let too_large = "its type is too large";
    let (message, label, help) = match limit {
        Limit::SourceBytes(max) => (
            format!("the source is longer than the limit of {max} bytes"),
            "",
            "split it into several files",
        ),
        Limit::Footprint => (
            "the program is too large to check in 2 GiB of memory".to_owned(),
            "the limit is reached here",
            "split it into several modules, or into smaller definitions",
        ),
        Limit::Nesting(max) => (
            format!("brackets and blocks nest more than {max} deep"),
            "the limit is reached here",
            "name the inner parts with `let`",
        ),
        Limit::Depth => (
            "the program nests too deeply to check".to_owned(),
            "",
            "name the inner parts with `let`",
        ),
        Limit::TypeNodes(max) => (
            format!("the types in this definition grow past the limit of {max} nodes"),
            too_large,
            "a polymorphic function that is applied to its own result can double a type at each step",
        ),
        Limit::WrittenTypeNodes(max) => (
            format!("the declared types expand past the limit of {max} nodes"),
            "the limit is reached here",
            "synonyms are expanded at each use, but a `newtype` is not",
        ),
        Limit::KeptTypeNodes(max) => (
            format!("the types of the definitions together are past the limit of {max} nodes"),
            "the limit is reached here",
            "wrap the largest types in a `newtype`, or make their definitions local",
        ),
        Limit::ImportedNames(max) => (
            format!("the imports and exports stand for more than the limit of {max} names"),
            "the limit is reached here",
            "import each module once, and only the names that are used",
        ),
        Limit::Declarations => (
            "declarations are not allowed here".to_owned(),
            "this is a declaration",
            "write one expression, and name its parts with `let`",
        ),
        Limit::Steps(max) => (
            format!("checking the program takes more than the limit of {max} steps"),
            "the limit is reached here",
            "give it fewer definitions, or smaller types",
        ),
        Limit::Parameters(max) => {
            return at.diagnostic(
                Code::Limit,
                format!("a type can have at most {max} parameters"),
                "",
            );
        }
        Limit::Interrupted => {
            return at.diagnostic(Code::Interrupted, "checking was interrupted", "");
        }
        Limit::Extern => (
            "`extern` is not allowed here".to_owned(),
            "only the host can provide this",
            "define it without `extern`, or have the host register it",
        ),
    };
    at.diagnostic(Code::Limit, message, label).with_help(help)
}

pub fn misuse(at: ProblemSite<'_>, misuse: &Misuse) -> Diagnostic {
    let message = match misuse {
        Misuse::EmptyName => "a name cannot be empty".to_owned(),
        Misuse::ReservedTypeName(text) => {
            format!("{} is reserved for the built-in functions, lists or tuples", name(text))
        }
        Misuse::ConstantWithoutValue => {
            "a constant has no value, so this tree cannot be run".to_owned()
        }
        Misuse::NotAClassName(text) => format!("{} is not the name of a class", name(text)),
        Misuse::NotAModuleName(text) => {
            format!("{} is not a name that a module can be given", name(text))
        }
        Misuse::EmptyUpdate => "an update needs at least one field".to_owned(),
        Misuse::ForeignNode => "a node from another builder is used".to_owned(),
        Misuse::ReusedNode => "a node is used as a part of two others".to_owned(),
        Misuse::EmptyCase => "a match needs at least one alternative".to_owned(),
    };
    at.diagnostic(Code::Syntax, message, "")
}

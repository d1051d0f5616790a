//! [`Dialect`]: the variant of the language that one text is written in.

/// The rules that differ from one text to another.
///
/// A caller says what it permits, and the parser adds what the pragmas and the `module` header imply.
/// A phase asks about one rule here, and never about what has set it.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// Declarations and imports may come before a snippet's expression.
    pub allows_declarations: bool,
    /// The text may declare primitives.
    pub allows_externs: bool,
    /// The text is the prelude, whose instances have no methods, or a piece of its definitions.
    pub is_prelude: bool,
    /// An item with a syntax error is kept as far as it can be read, and an unknown type stands for
    /// itself. A text that is half written then has types, but its problems mean nothing.
    pub is_lenient: bool,

    /// The prelude's names are in scope without an import.
    pub has_implicit_prelude: bool,
    /// A dot without spaces always reads a field.
    pub has_record_dot: bool,

    /// Without `has_record_dot`, a dot always composes, whatever names are in scope.
    pub has_composing_dot: bool,
    /// `let` is recursive without `rec`.
    pub has_recursive_let: bool,
    /// A pattern `true` or `false` is a constructor, and no variable.
    pub has_lowercase_booleans: bool,
    /// `M.x` is one name even if no import gives `M`.
    pub takes_any_qualifier: bool,
    /// The rarer forms of Haskell are read: `default`, `foreign import`, a context on a data type,
    /// brackets around a constraint, and an empty `let` at the end of a guard.
    pub has_rare_haskell: bool,
    /// The text may well have been written for GHC, so advice mentions that no literal is overloaded.
    pub expects_overloaded_literals: bool,
}

impl Dialect {
    /// The dialect of a trusted text without a header or pragmas.
    pub const PLAIN: Dialect = Dialect {
        allows_declarations: true,
        allows_externs: true,
        is_prelude: false,
        is_lenient: false,
        has_implicit_prelude: true,
        has_record_dot: false,
        has_composing_dot: false,
        has_recursive_let: false,
        has_lowercase_booleans: true,
        takes_any_qualifier: false,
        has_rare_haskell: false,
        expects_overloaded_literals: false,
    };

    /// The plain dialect, for a text that may be half written.
    pub const LENIENT: Dialect = Dialect { is_lenient: true, ..Dialect::PLAIN };

    /// A `module` header says that the text is Haskell, so that wins wherever the two differ.
    pub(super) fn under_header(self) -> Dialect {
        Dialect {
            has_composing_dot: true,
            has_recursive_let: true,
            has_lowercase_booleans: false,
            takes_any_qualifier: true,
            has_rare_haskell: true,
            expects_overloaded_literals: true,
            ..self
        }
    }
}

//! [`Dialect`]: the variant of the language that one text is written in.

use super::Edition;

/// The rules that differ from one text to another.
///
/// The caller sets what it permits, and the parser adds what the edition, the pragmas and the
/// `module` header imply. A phase tests the field for one rule, and never the edition, pragma or
/// header that set it.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The edition that the caller or a pragma has chosen. Apart from the rules that it implies, it
    /// says which prelude the text sees.
    pub edition: Edition,
    /// The types that an ambiguous number may become, in order of preference, if literals are
    /// overloaded and the text has no `default` declaration.
    pub default_types: &'static [&'static str],
    /// The text is an entry of a session, such as the REPL's, so a `default` declaration holds for
    /// the later entries too. A file's holds for that file alone.
    pub shares_default_types: bool,
    /// Declarations and imports may come before a snippet's expression.
    pub allows_declarations: bool,
    /// The text may declare primitives with `extern`.
    pub allows_externs: bool,
    /// The text is the prelude, whose instances are declared without methods, or is part of a back
    /// end's implementation of the prelude.
    pub is_prelude: bool,
    /// An item with a syntax error is kept as far as it can be parsed, and an undeclared type name
    /// becomes an opaque type. A half-written text then gets types, but the problems that are found
    /// in it are meaningless.
    pub is_lenient: bool,
    /// The program was written in hm's own syntax, and not built by a host, so lints and hints may
    /// assume Haskell's forms and names.
    pub has_haskell_syntax: bool,
    /// The host has Booleans of its own, so `true` and `false` do not stand for `True` and `False`,
    /// and those two are never suggested.
    pub has_own_booleans: bool,
    /// Only a binding whose right-hand side is a syntactic value is generalised.
    pub has_value_restriction: bool,
    /// A number that has to be both whole and fractional is an error, although it has a type.
    pub separates_whole_and_fractional: bool,
    /// Inference takes no shortcut that lecture notes lack. The types that it finds are the same.
    pub follows_textbook: bool,
    /// A type may mention unknowns, so its `forall` need not list every variable, and a constraint
    /// on a variable that is not listed is never ambiguous.
    pub has_unknowns: bool,

    /// The prelude's names are in scope without an import.
    pub has_implicit_prelude: bool,
    /// A dot without spaces around it is always a field access.
    pub has_record_dot: bool,

    /// A dot is always function composition, whatever names are in scope, unless `has_record_dot`
    /// is set.
    pub has_composing_dot: bool,
    /// `let` is recursive without `rec`.
    pub has_recursive_let: bool,
    /// In a pattern, `true` and `false` are constructors rather than variables.
    pub has_lowercase_booleans: bool,
    /// `M.x` is a qualified name even if no import has the qualifier `M`.
    pub takes_any_qualifier: bool,
    /// The rarer forms of Haskell are accepted: `foreign import`, a context on a data type,
    /// brackets around a constraint, and an empty `let` at the end of a guard.
    pub has_rare_haskell: bool,
    /// `default (…)` is a declaration.
    pub has_default_declarations: bool,
    /// The text was probably written for GHC, so hints mention that literals are not overloaded
    /// here.
    pub expects_overloaded_literals: bool,

    /// A number can have any type of its class, and an ambiguous number is defaulted.
    pub has_overloaded_literals: bool,
    /// A number may have underscores between its digits.
    pub has_digit_separators: bool,
    /// `r"…"` is a string without escapes.
    pub has_raw_strings: bool,
    /// A `?` in a chain of fields unwraps a `Maybe`.
    pub has_optional_chains: bool,
    /// A field can be named by a keyword, or by any text in quotes.
    pub has_any_field_names: bool,
    /// Qualifiers such as `Map` need no import, and a type's name qualifies its constructors.
    pub has_implicit_qualifiers: bool,
    /// Several `extern data` may have a constructor of one name.
    pub shares_extern_constructors: bool,
    /// `Data.Map.Strict` evaluates the values that it stores.
    pub has_strict_maps: bool,
}

impl Dialect {
    /// The dialect of a trusted text without a header or pragmas.
    pub const PLAIN: Dialect = Dialect {
        edition: Edition::One,
        default_types: &["Int", "Double"],
        shares_default_types: false,
        allows_declarations: true,
        allows_externs: true,
        is_prelude: false,
        is_lenient: false,
        has_haskell_syntax: true,
        has_own_booleans: false,
        has_value_restriction: false,
        separates_whole_and_fractional: false,
        follows_textbook: false,
        has_unknowns: false,
        has_implicit_prelude: true,
        has_record_dot: false,
        has_composing_dot: false,
        has_recursive_let: false,
        has_lowercase_booleans: true,
        takes_any_qualifier: false,
        has_rare_haskell: false,
        has_default_declarations: false,
        expects_overloaded_literals: false,
        has_overloaded_literals: false,
        has_digit_separators: false,
        has_raw_strings: false,
        has_optional_chains: false,
        has_any_field_names: false,
        has_implicit_qualifiers: false,
        shares_extern_constructors: false,
        has_strict_maps: false,
    };

    /// The plain dialect with lenient parsing, for a text that may be half written.
    pub const LENIENT: Dialect = Dialect { is_lenient: true, ..Dialect::PLAIN };

    /// Returns the dialect with the rules that its edition implies. A pragma can still change the
    /// edition until the text's first token, so this is applied only then.
    pub fn with_rules_of_edition(self) -> Dialect {
        match self.edition {
            Edition::One => self,
            Edition::Two => Dialect {
                has_recursive_let: true,
                has_default_declarations: true,
                has_overloaded_literals: true,
                has_digit_separators: true,
                has_raw_strings: true,
                has_optional_chains: true,
                has_any_field_names: true,
                has_implicit_qualifiers: true,
                shares_extern_constructors: true,
                has_strict_maps: true,
                ..self
            },
        }
    }

    /// Returns the dialect for a text with a `module` header. The header marks the text as Haskell,
    /// so Haskell's rule applies wherever the two languages differ.
    pub(super) fn under_header(self) -> Dialect {
        Dialect {
            has_composing_dot: true,
            has_recursive_let: true,
            has_lowercase_booleans: false,
            takes_any_qualifier: true,
            has_rare_haskell: true,
            has_default_declarations: true,
            expects_overloaded_literals: !self.has_overloaded_literals,
            ..self
        }
    }
}

//! Decides which dots are part of a qualified name. `M.x` is one token only if `M` is the name or
//! the alias of an import, so that `Just.not` stays a composition. Imports come first in a text, so
//! the lexer collects the qualifiers as it goes.
//!
//! A dialect may also have qualifiers that need no import. Any type can then qualify a constructor,
//! so `A.B` is always one token, and name resolution splits it if it is a composition.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Dialect;
use super::characters::is_operator_char;
use super::edition::FIRST_PRELUDE;
use super::module::ImplicitImport;
use super::scan::scan;
use super::token::TokenKind::{self, *};
use crate::source::Span;

/// A module's name has at most this many parts.
const MAX_PARTS: usize = 32;

/// The qualifiers that need no import, if the dialect has such, each with its module.
pub const IMPLICIT_QUALIFIERS: [(&str, &str); 5] = [
    ("List", "Data.List"),
    ("Map", "Data.Map"),
    ("Set", "Data.Set"),
    ("Char", "Data.Char"),
    ("Maybe", "Data.Maybe"),
];

/// The qualifiers that are in scope before the text's own imports.
#[derive(Clone, Copy)]
pub enum KnownQualifiers<'a> {
    Nothing,
    /// The qualifiers that the imports of earlier programs introduced.
    These(&'a FxHashSet<Arc<str>>),
    /// Every module name counts as a qualifier.
    Any,
}

/// The lexer's state for recognising qualified names.
pub struct Qualifiers<'a> {
    known: KnownQualifiers<'a>,
    /// The qualifiers that this text's header and imports have introduced so far.
    own: FxHashSet<&'a str>,
    expects: Expects,
    /// Whether the lexer is in the module header. Every qualifier is accepted there, because the
    /// export list comes before the imports.
    is_in_header: bool,
    /// This is the dialect's `takes_any_qualifier`.
    pub takes_any: bool,
    /// This is the dialect's `has_implicit_qualifiers`.
    has_implicit: bool,
    /// The length of the text from the first use of each of [`IMPLICIT_QUALIFIERS`] on, or 0 if it
    /// has not been used.
    first_uses: [usize; IMPLICIT_QUALIFIERS.len()],
    /// Whether any qualifier has been imported or used. Until then, few tokens can start a
    /// qualified name.
    pub is_active: bool,
}

/// What may come next in an import or a header.
#[derive(Clone, Copy, PartialEq)]
enum Expects {
    Anything,
    ModuleName,
    Alias,
}

impl<'a> Qualifiers<'a> {
    pub fn new(known: KnownQualifiers<'a>, dialect: Dialect) -> Qualifiers<'a> {
        let is_active = match known {
            KnownQualifiers::Nothing => false,
            KnownQualifiers::These(qualifiers) => !qualifiers.is_empty(),
            KnownQualifiers::Any => true,
        };
        let mut own = FxHashSet::default();
        if dialect.is_prelude {
            own.insert(FIRST_PRELUDE);
        }
        Qualifiers {
            known,
            own,
            expects: Expects::Anything,
            is_in_header: false,
            takes_any: false,
            has_implicit: dialect.has_implicit_qualifiers,
            first_uses: Default::default(),
            is_active,
        }
    }

    /// Whether a token of this kind has to be passed to [`Qualifiers::extend`].
    #[inline(always)]
    pub fn may_extend(&self, kind: TokenKind) -> bool {
        match kind {
            Import | Module => true,
            Upper | Invalid => self.is_active || self.has_implicit,
            _ => self.is_active,
        }
    }

    /// Returns the qualifiers that have been used so far and that no import provides. `length` is
    /// the length of the whole text.
    pub fn implicit_imports(&self, length: usize) -> Vec<ImplicitImport> {
        let all = IMPLICIT_QUALIFIERS.into_iter().zip(self.first_uses);
        let used = all.filter(|&((qualifier, _), rest)| rest > 0 && !self.is_imported(qualifier));
        let imports = used.map(|((qualifier, module), rest)| {
            let span = Span::new(length - rest, length - rest + qualifier.len());
            ImplicitImport { qualifier, module, span }
        });
        imports.collect()
    }

    /// Whether the lexer is within the first words of an import or a header, where a module name or
    /// an alias may follow.
    pub fn expects_a_name(&self) -> bool {
        self.expects != Expects::Anything
    }

    /// Takes the kind and length of the token that `text` starts with. Returns the kind and length
    /// of the whole qualified name that the token begins, or the same values if it begins none.
    /// Also records the qualifiers that imports introduce.
    #[cold]
    pub fn extend(&mut self, text: &'a str, kind: TokenKind, length: usize) -> (TokenKind, usize) {
        let expected = std::mem::replace(&mut self.expects, Expects::Anything);
        match (kind, expected) {
            (Import, _) => (self.expects, self.is_active) = (Expects::ModuleName, true),
            (Module, _) => {
                (self.expects, self.is_active, self.is_in_header) =
                    (Expects::ModuleName, true, true);
                self.own.insert("Prelude");
            }
            (Where, _) => self.is_in_header = false,
            (Upper, Expects::ModuleName) => {
                let end = part_ends(text, length).last().unwrap_or(length);
                self.own.insert(&text[..end]);
                self.expects = Expects::Alias;
                return (Upper, end);
            }
            (Upper, _) => return self.qualified(text, length, false).unwrap_or((kind, length)),
            (Lower, Expects::Alias) if &text[..length] == "as" => {
                self.expects = Expects::ModuleName
            }
            (Lower, _) if &text[..length] == "qualified" => self.expects = expected,
            (Invalid, _) => return self.backticked(text).unwrap_or((kind, length)),
            _ => {}
        }
        (kind, length)
    }

    /// Returns the kind and length of the qualified name that `text` starts with, using the longest
    /// qualifier that fits. The qualifier's first part ends at the offset `first`.
    ///
    /// Even with `takes_any`, the lexer accepts an unknown qualifier only on an operator, because
    /// `M.x` may also be a constructor followed by a dot.
    fn qualified(
        &mut self,
        text: &str,
        first: usize,
        is_backticked: bool,
    ) -> Option<(TokenKind, usize)> {
        text[first..].strip_prefix('.')?;
        let ends: Vec<usize> = part_ends(text, first).collect();
        let (end, kind, length) = ends.into_iter().rev().find_map(|end| {
            let name = text[end..].strip_prefix('.').filter(|rest| !rest.starts_with('`'))?;
            let is_operator =
                is_backticked || name.starts_with(|c| c != '.' && is_operator_char(c));
            let may_be_type = self.has_implicit && name.starts_with(char::is_uppercase);
            let is_known = self.has(&text[..end]) || (self.takes_any && is_operator);
            match (is_known || may_be_type).then(|| scan(name))? {
                (Ok(kind @ (Lower | Upper | Operator | ConstructorOperator)), length) => {
                    Some((end, kind, length))
                }
                _ => None,
            }
        })?;
        self.is_active = true;
        if let Some(position) = self.implicit_position(&text[..first]) {
            self.first_uses[position] = self.first_uses[position].max(text.len());
        }
        Some((kind, end + 1 + length))
    }

    fn backticked(&mut self, text: &str) -> Option<(TokenKind, usize)> {
        let inside = text.strip_prefix('`')?.trim_start_matches(' ');
        let (Ok(Upper), first) = scan(inside) else { return None };
        let (kind, length) =
            self.qualified(inside, first, true).filter(|scanned| !scanned.0.is_operator())?;
        let after = inside[length..].trim_start_matches(' ').strip_prefix('`')?;
        Some((if kind == Upper { ConstructorOperator } else { Operator }, text.len() - after.len()))
    }

    fn has(&self, qualifier: &str) -> bool {
        self.is_in_header
            || self.is_imported(qualifier)
            || self.implicit_position(qualifier).is_some()
            || (self.has_implicit && qualifier == "Prelude")
    }

    fn implicit_position(&self, qualifier: &str) -> Option<usize> {
        IMPLICIT_QUALIFIERS.iter().position(|entry| self.has_implicit && entry.0 == qualifier)
    }

    fn is_imported(&self, qualifier: &str) -> bool {
        self.own.contains(qualifier)
            || match self.known {
                KnownQualifiers::Nothing => false,
                KnownQualifiers::These(qualifiers) => qualifiers.contains(qualifier),
                KnownQualifiers::Any => true,
            }
    }
}

/// Returns the offsets at which `A`, `A.B`, `A.B.C` and so on end. `first` is the end of `A`.
fn part_ends(text: &str, first: usize) -> impl Iterator<Item = usize> {
    let next = |&end: &usize| {
        let rest =
            text[end..].strip_prefix('.').filter(|after| after.starts_with(char::is_uppercase))?;
        let (kind, length) = scan(rest);
        matches!(kind, Ok(Upper)).then_some(end + 1 + length)
    };
    std::iter::successors(Some(first), next).take(MAX_PARTS)
}

/// Splits `Data.Map.!` into `Data.Map` and `!`. Returns `None` for a name without a qualifier.
pub fn split_qualified(name: &str) -> Option<(&str, &str)> {
    if !name.starts_with(char::is_uppercase) || !name.contains('.') {
        return None;
    }
    let end = part_ends(name, scan(name).1).filter(|&end| end < name.len()).last()?;
    Some((&name[..end], name[end..].strip_prefix('.')?))
}

/// Returns a name without its qualifier.
pub fn unqualified(name: &str) -> &str {
    split_qualified(name).map_or(name, |(_, plain)| plain)
}

/// Whether `name` can name a module, like `Data.Map`.
pub fn is_module_name(name: &str) -> bool {
    matches!(scan(name), (Ok(Upper), first) if part_ends(name, first).last() == Some(name.len()))
}

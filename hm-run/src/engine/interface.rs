//! [`Interface`]: records what an engine has declared, so that it can be printed as one file of
//! declarations without any code.
//!
//! In that file each name can have only one meaning, and the description of a Rust type has to keep
//! its meaning too. So an engine lets a name be declared again only if nothing in the interface
//! depends on it.
//!
//! The file is in the second edition if any part of it may need that. Otherwise it has no pragma,
//! and means the same in both editions, since it has no code and its own names hide the prelude's.

use std::collections::BTreeMap;
use std::ops::Range;

use hm_core::tooling::{self, Goal, Outline, is_module_name, is_operator_name, standalone};
use hm_core::typed::{self, DeclarationOutline, DeclaredName, FileDeclarations, NameKind};
use hm_core::{Edition, Env};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::Collection;

/// The prelude's names that appear in descriptions of Rust types and in methods without code, and
/// so can never be shadowed.
const RESERVED: [(&str, NameKind); 13] = [
    ("Int", NameKind::Type),
    ("Integer", NameKind::Type),
    ("Float", NameKind::Type),
    ("Double", NameKind::Type),
    ("Char", NameKind::Type),
    ("Bool", NameKind::Type),
    ("String", NameKind::Type),
    ("Maybe", NameKind::Type),
    ("Either", NameKind::Type),
    ("Eq", NameKind::Class),
    ("Ord", NameKind::Class),
    ("Show", NameKind::Class),
    ("undefined", NameKind::Value),
];

#[derive(Clone, Default)]
pub struct Interface {
    /// The latest edition among the loaded files.
    edition: Edition,
    /// The imports of the loaded files. The latest file's come first, since they decide how the
    /// names of types are printed.
    imports: Vec<String>,
    /// The source of the types, classes and instances.
    items: String,
    /// The capitalised words in `items`. They include every type and class of the prelude that
    /// `items` uses.
    mentioned: FxHashSet<String>,
    names: FxHashMap<(Namespace, String), NameKind>,
    /// The plain values, in the order of their first definitions.
    values: Vec<String>,
    /// The fixity of each operator, such as `infixl 6`, keyed by the operator's name.
    fixities: BTreeMap<String, String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    TypesAndClasses,
    Values,
}

/// Why a name cannot be declared.
pub enum NameClash {
    /// The engine has already declared the name, as this kind of thing.
    Taken(NameKind),
    /// The name belongs to the prelude, and the interface uses it.
    Used,
}

impl Interface {
    /// Returns why `name` cannot be declared, or `None` if it can. `env` is what is in scope so
    /// far.
    pub fn clash(&self, name: &str, kind: NameKind, env: &Env) -> Option<NameClash> {
        let space = namespace(kind);
        let is_used = || {
            space == Namespace::TypesAndClasses
                && self.mentioned.contains(name)
                && typed::is_type_or_class(&env.clone().with_edition(Edition::Two), name)
        };
        match self.kind_of(name, space) {
            Some(NameKind::Value) if kind == NameKind::Value => None,
            Some(existing) => Some(NameClash::Taken(existing)),
            None => (is_reserved(name, space) || is_used()).then_some(NameClash::Used),
        }
    }

    /// Returns a name that a file's imports would hide although the interface uses it, or may need
    /// to. If there are several, it returns the first in sorted order.
    pub fn hidden_by_imports<'a>(&self, declared: &'a FileDeclarations) -> Option<&'a str> {
        let values = declared.hidden_values.iter().filter(|name| {
            is_reserved(name, Namespace::Values)
                || self.kind_of(name, Namespace::Values).is_some_and(|kind| kind != NameKind::Value)
        });
        let types = declared.hidden_types.iter().filter(|name| {
            is_reserved(name, Namespace::TypesAndClasses)
                || self.kind_of(name, Namespace::TypesAndClasses).is_some()
                || self.mentioned.contains(*name)
                || Collection::ALL.iter().any(|collection| collection.name() == *name)
        });
        values.chain(types).map(String::as_str).min()
    }

    /// Returns whether the host has registered or loaded a value with this name.
    pub fn has_value(&self, name: &str) -> bool {
        self.kind_of(name, Namespace::Values).is_some()
    }

    fn kind_of(&self, name: &str, space: Namespace) -> Option<NameKind> {
        self.names.get(&(space, name.to_owned())).copied()
    }

    pub fn add_name(&mut self, name: &str, kind: NameKind) {
        let is_new = self.names.insert((namespace(kind), name.to_owned()), kind).is_none();
        if kind == NameKind::Value {
            self.values.extend(is_new.then(|| name.to_owned()));
            self.fixities.remove(name);
        }
    }

    /// Records a file's declarations, which `env` already has.
    pub fn add_file(&mut self, source: &str, file: FileDeclarations, env: &Env) {
        let FileDeclarations { edition, imports, implicit_imports, items, names, fixities, .. } =
            file;
        self.edition = self.edition.max(edition);
        let env = &EnvInEditions::of(env);
        self.imports
            .splice(..0, imports.into_iter().map(|range| reindented(source, range, "\n  ")));
        for item in items.into_iter().map(|outline| without_code(source, outline)) {
            let item = with_modules_named(&item, &implicit_imports);
            // In the first edition, a word such as `Real` is not the prelude's class.
            let words = capitalised_words(&item)
                .filter(|word| edition != Edition::One || !env.is_new_in_second(word));
            self.mentioned.extend(words.map(str::to_owned));
            self.items += &(item + "\n\n");
        }
        names.iter().for_each(|DeclaredName { name, kind, .. }| self.add_name(name, *kind));
        self.fixities.extend(fixities);
    }

    /// Prints the interface as a source file.
    pub fn source(&self, env: &Env) -> String {
        let editions = EnvInEditions::of(env);
        let is_first = self.edition.max(tooling::edition(env)) == Edition::One
            && !editions.needs_second(&self.externs(env));
        let env = if is_first { env } else { &editions.second };
        let fixities = self.fixities.iter().map(|(name, fixity)| {
            if is_operator_name(name) {
                format!("{fixity} {name}\n")
            } else {
                format!("{fixity} `{name}`\n")
            }
        });
        let mut source = String::from_iter(
            [self.items.clone()].into_iter().chain(fixities).chain([self.externs(env)]),
        );
        source.insert_str(0, &self.imports_for(&source, env));
        source.truncate(source.len() - usize::from(source.ends_with("\n\n")));
        match tooling::edition(env) {
            Edition::One => source,
            edition => format!("{{-# EDITION {edition} #-}}\n{source}"),
        }
    }

    fn externs(&self, env: &Env) -> String {
        String::from_iter(self.values.iter().filter_map(|name| {
            Some(format!("extern {} :: {}\n", standalone(name), env.lookup(name)?))
        }))
    }

    /// Prints the imports: those of the loaded files, and one for each type that `declarations`
    /// qualifies with its module's name.
    fn imports_for(&self, declarations: &str, env: &Env) -> String {
        let words = |import| {
            str::split(import, |c: char| c.is_whitespace() || c == '(')
                .filter(|word| !word.is_empty())
        };
        let imports = || self.imports.iter().map(|import| words(import));
        let aliases = imports().filter_map(|words| words.skip_while(|word| *word != "as").nth(1));
        // An explicit import of `Prelude` would hide the rest of the prelude, so none is added
        // unless a file already has one.
        let implicit = imports().flatten().all(|word| word != "Prelude").then_some("Prelude");
        let aliases: FxHashSet<&str> = aliases.chain(implicit).collect();
        // The declarations may contain comments, so a capitalised word need not name a type.
        // Neither `Edition2.Monoid` nor the second edition's `Map.Map` has its module as its
        // qualifier.
        let first = env.clone().with_edition(Edition::One);
        let is_importable = |word: &&str| match word.starts_with("Prelude.") {
            true => typed::is_type_or_class(env, word),
            false => {
                typed::is_type_or_class(&first, word)
                    && !typed::is_type_or_class(&Env::prelude(), word)
            }
        };
        let types = capitalised_words(declarations)
            .filter(is_importable)
            .filter_map(|name| name.rsplit_once('.'))
            .filter(|parts| !aliases.contains(parts.0));
        let (mut all, mut seen) = (self.imports.clone(), FxHashSet::default());
        all.extend(types.map(|(module, name)| format!("import qualified {module} ({name})")));
        all.retain(|import| seen.insert(import.clone()));
        String::from_iter(all.iter().flat_map(|import| [import, "\n"]))
            + if all.is_empty() { "" } else { "\n" }
    }
}

/// An environment as a text of each edition sees it.
struct EnvInEditions {
    first: Env,
    second: Env,
}

impl EnvInEditions {
    fn of(env: &Env) -> EnvInEditions {
        let in_edition = |edition| env.clone().with_edition(edition);
        EnvInEditions { first: in_edition(Edition::One), second: in_edition(Edition::Two) }
    }

    fn is_new_in_second(&self, name: &str) -> bool {
        !typed::is_type_or_class(&self.first, name) && typed::is_type_or_class(&self.second, name)
    }

    /// Whether some printed schemes have a class or a field's name that only the second edition can
    /// write. A file of the first edition can get those from a module that it imports.
    fn needs_second(&self, externs: &str) -> bool {
        let parses = |edition| Outline::in_edition(externs, Goal::File, edition).errors.is_empty();
        capitalised_words(externs).any(|word| self.is_new_in_second(word))
            || (!parses(Edition::One) && parses(Edition::Two))
    }
}

/// Iterates over the capitalised words of `text`. A qualified name counts as one word.
fn capitalised_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(ends_word).filter(|word| is_module_name(word))
}

fn ends_word(c: char) -> bool {
    !c.is_alphanumeric() && !"_'.".contains(c)
}

/// Replaces each qualifier that needed no import with its module's name, since a later file may
/// make that qualifier an alias of another module. A field's quoted name stays as it is.
fn with_modules_named(item: &str, implicit_imports: &[(&str, &str)]) -> String {
    let (mut named, mut is_quoted) = (String::new(), false);
    for word in item.split_inclusive(ends_word) {
        let qualifier = word.split_once('.').map(|parts| parts.0).filter(|_| !is_quoted);
        match implicit_imports.iter().find(|import| Some(import.0) == qualifier) {
            Some((qualifier, module)) => named.extend([*module, &word[qualifier.len()..]]),
            None => named += word,
        }
        is_quoted = (is_quoted != word.ends_with('"')) && !word.ends_with('\n');
    }
    named
}

/// Copies a range of `source`, with its lines trimmed and joined by `new_line`. An import, a
/// declaration's head or a type contains no layout block, so indenting it again is safe.
fn reindented(source: &str, range: Range<usize>, new_line: &str) -> String {
    Vec::from_iter(source[range].lines().map(str::trim)).join(new_line)
}

fn is_reserved(name: &str, space: Namespace) -> bool {
    RESERVED.iter().any(|entry| entry.0 == name && namespace(entry.1) == space)
}

fn namespace(kind: NameKind) -> Namespace {
    if matches!(kind, NameKind::Type | NameKind::Class) {
        Namespace::TypesAndClasses
    } else {
        Namespace::Values
    }
}

/// Prints a declaration with each method defined as `undefined`. The original code could mean
/// something else next to later declarations, and checking does not need it.
fn without_code(
    source: &str,
    DeclarationOutline { head, signatures, definitions }: DeclarationOutline,
) -> String {
    let reindent = |range, new_line| reindented(source, range, new_line);
    let signatures = signatures
        .into_iter()
        .map(|(name, ty)| format!("\n  {} :: {}", standalone(&name), reindent(ty, "\n    ")));
    let definitions =
        definitions.iter().map(|name| format!("\n  {} = undefined", standalone(name)));
    let body = String::from_iter(signatures.chain(definitions));
    reindent(head, "\n  ") + if body.is_empty() { "" } else { " where" } + &body
}

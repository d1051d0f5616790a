//! What an engine has declared, kept so that it can be written as one file without any code.
//!
//! A file gives a name one meaning, and a Rust type has to go on meaning what it did. So in an engine
//! a name can be declared again only if nothing that is written here depends on it.

use std::collections::BTreeMap;
use std::ops::Range;

use hm_core::Env;
use hm_core::tooling::{is_module_name, is_operator_name, standalone};
use hm_core::typed::{self, DeclarationOutline, DeclaredName, FileDeclarations, NameKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::Collection;

/// The names of the prelude's that descriptions of Rust types, and methods without code, are written with.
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
    /// The imports of the files. The latest file's are first, since they say how types are spelt.
    imports: Vec<String>,
    /// The source of the types, classes and instances.
    items: String,
    /// The capitalised words in that, among which are the prelude's types and classes that it uses.
    mentioned: FxHashSet<String>,
    names: FxHashMap<(Namespace, String), NameKind>,
    /// The plain values, in the order of their first definitions.
    values: Vec<String>,
    fixities: BTreeMap<String, String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    TypesAndClasses,
    Values,
}

/// Why a name cannot be declared.
pub enum NameClash {
    /// It names a thing of this sort.
    Taken(NameKind),
    /// It is the prelude's, and the interface uses it.
    Used,
}

impl Interface {
    /// `env` is what is in scope so far.
    pub fn objection(&self, name: &str, sort: NameKind, env: &Env) -> Option<NameClash> {
        let space = namespace(sort);
        let is_used = || {
            space == Namespace::TypesAndClasses
                && self.mentioned.contains(name)
                && typed::is_type_or_class(env, name)
        };
        match self.sort(name, space) {
            Some(NameKind::Value) if sort == NameKind::Value => None,
            Some(rival) => Some(NameClash::Taken(rival)),
            None => (is_reserved(name, space) || is_used()).then_some(NameClash::Used),
        }
    }

    /// A name that is written here, or may have to be, and that a file's imports hide.
    pub fn displaced<'a>(&self, exports: &'a FileDeclarations) -> Option<&'a str> {
        let values = exports.hidden_values.iter().filter(|name| {
            is_reserved(name, Namespace::Values)
                || self.sort(name, Namespace::Values).is_some_and(|sort| sort != NameKind::Value)
        });
        let types = exports.hidden_types.iter().filter(|name| {
            is_reserved(name, Namespace::TypesAndClasses)
                || self.sort(name, Namespace::TypesAndClasses).is_some()
                || self.mentioned.contains(*name)
                || Collection::ALL.iter().any(|it| it.name() == *name)
        });
        values.chain(types).map(String::as_str).min()
    }

    /// Whether the host has registered or loaded a value of this name.
    pub fn has_value(&self, name: &str) -> bool {
        self.sort(name, Namespace::Values).is_some()
    }

    fn sort(&self, name: &str, space: Namespace) -> Option<NameKind> {
        self.names.get(&(space, name.to_owned())).copied()
    }

    pub fn add_name(&mut self, name: &str, sort: NameKind) {
        let is_new = self.names.insert((namespace(sort), name.to_owned()), sort).is_none();
        if sort == NameKind::Value {
            self.values.extend(is_new.then(|| name.to_owned()));
            self.fixities.remove(name);
        }
    }

    pub fn add_file(
        &mut self,
        source: &str,
        FileDeclarations { imports, items, names, fixities, .. }: FileDeclarations,
    ) {
        self.imports.splice(..0, imports.into_iter().map(|it| quoted(source, it, "\n  ")));
        for item in items.into_iter().map(|it| without_code(source, it)) {
            self.mentioned.extend(capitalised_words(&item).map(str::to_owned));
            self.items += &(item + "\n\n");
        }
        names.iter().for_each(|DeclaredName { name, sort, .. }| self.add_name(name, *sort));
        self.fixities.extend(fixities);
    }

    pub fn source(&self, env: &Env) -> String {
        let fixities = self.fixities.iter().map(|(name, fixity)| {
            if is_operator_name(name) {
                format!("{fixity} {name}\n")
            } else {
                format!("{fixity} `{name}`\n")
            }
        });
        let externs = self.values.iter().filter_map(|name| {
            Some(format!("extern {} :: {}\n", standalone(name), env.lookup(name)?))
        });
        let mut source =
            String::from_iter([self.items.clone()].into_iter().chain(fixities).chain(externs));
        source.insert_str(0, &self.imports_for(&source, env));
        source.truncate(source.len() - usize::from(source.ends_with("\n\n")));
        source
    }

    /// Those of the files, and one for each type that `declarations` spell by its module's name.
    fn imports_for(&self, declarations: &str, env: &Env) -> String {
        let words = |import| {
            str::split(import, |c: char| c.is_whitespace() || c == '(').filter(|it| !it.is_empty())
        };
        let imports = || self.imports.iter().map(|it| words(it));
        let aliases = imports().filter_map(|words| words.skip_while(|it| *it != "as").nth(1));
        // The first import of the prelude would hide the rest of it.
        let implicit = imports().flatten().all(|it| it != "Prelude").then_some("Prelude");
        let aliases: FxHashSet<&str> = aliases.chain(implicit).collect();
        // A comment can have any word.
        let types = capitalised_words(declarations)
            .filter(|it| typed::is_type_or_class(env, it))
            .filter_map(|it| it.rsplit_once('.'))
            .filter(|it| !aliases.contains(it.0));
        let (mut all, mut seen) = (self.imports.clone(), FxHashSet::default());
        all.extend(types.map(|(module, name)| format!("import qualified {module} ({name})")));
        all.retain(|it| seen.insert(it.clone()));
        String::from_iter(all.iter().flat_map(|it| [it, "\n"]))
            + if all.is_empty() { "" } else { "\n" }
    }
}

/// A qualified name is one word.
fn capitalised_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_'.".contains(c)).filter(|it| is_module_name(it))
}

/// An import, a head or a type has no block inside it, so its lines can be indented anew.
fn quoted(source: &str, range: Range<usize>, new_line: &str) -> String {
    Vec::from_iter(source[range].lines().map(str::trim)).join(new_line)
}

fn is_reserved(name: &str, space: Namespace) -> bool {
    RESERVED.iter().any(|it| it.0 == name && namespace(it.1) == space)
}

fn namespace(sort: NameKind) -> Namespace {
    if matches!(sort, NameKind::Type | NameKind::Class) {
        Namespace::TypesAndClasses
    } else {
        Namespace::Values
    }
}

/// Code could mean something else beside later declarations, and checking has no use for it.
fn without_code(
    source: &str,
    DeclarationOutline { head, signatures, definitions }: DeclarationOutline,
) -> String {
    let quote = |range, new_line| quoted(source, range, new_line);
    let signatures = signatures
        .into_iter()
        .map(|(name, ty)| format!("\n  {} :: {}", standalone(&name), quote(ty, "\n    ")));
    let definitions =
        definitions.iter().map(|name| format!("\n  {} = undefined", standalone(name)));
    let body = String::from_iter(signatures.chain(definitions));
    quote(head, "\n  ") + if body.is_empty() { "" } else { " where" } + &body
}

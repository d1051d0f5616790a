//! The built-in modules, and an index of the names that they export.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::source::Limits;
use crate::syntax::ast::Name;
use crate::syntax::module::{Export, ListedName, Members};
use crate::syntax::program::TypeDefinition;
use crate::syntax::{Dialect, Goal, KnownQualifiers, Parsed, parse, standalone};

/// The name and source of each built-in module. Where several export the same name, the one that a
/// user most likely means comes first. The last is only reached through [`in_dialect`].
pub const MODULES: [(&str, &str); 13] = [
    ("Data.List", include_str!("library/Data/List.hm")),
    ("Data.Char", include_str!("library/Data/Char.hm")),
    ("Data.Maybe", include_str!("library/Data/Maybe.hm")),
    ("Data.Either", include_str!("library/Data/Either.hm")),
    ("Data.Function", include_str!("library/Data/Function.hm")),
    ("Data.Ord", include_str!("library/Data/Ord.hm")),
    ("Data.Tuple", include_str!("library/Data/Tuple.hm")),
    ("Control.Monad", include_str!("library/Control/Monad.hm")),
    ("Control.Applicative", include_str!("library/Control/Applicative.hm")),
    ("Data.Map", include_str!("library/Data/Map.hm")),
    ("Data.Map.Strict", include_str!("library/Data/Map/Strict.hm")),
    ("Data.Set", include_str!("library/Data/Set.hm")),
    (STRICT_MAP, include_str!("library/Data/Map/Strict_2.hm")),
];

const STRICT_MAP: &str = "Data.Map.Strict'2";

/// Returns the names that programs import.
pub fn names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name).filter(|&name| name != STRICT_MAP)
}

/// Returns the built-in module that an import of `name` means in a text of this dialect.
pub fn in_dialect(name: &str, dialect: Dialect) -> &str {
    if dialect.has_strict_maps && name == "Data.Map.Strict" { STRICT_MAP } else { name }
}

/// Returns the name by which programs import a module. This undoes [`in_dialect`].
pub fn as_imported(name: &str) -> &str {
    if name == STRICT_MAP { "Data.Map.Strict" } else { name }
}

/// Returns the built-in modules that export `name`, each with the item to write in an import list.
pub fn exporters(name: &str, is_type: bool) -> &'static [(&'static str, String)] {
    type Index = [FxHashMap<String, Vec<(&'static str, String)>>; 2];
    // The index needs only parsing, which is much faster than checking the modules.
    static INDEX: LazyLock<Index> = LazyLock::new(|| {
        let mut index = Index::default();
        for (module, text) in MODULES.into_iter().take(names().count()) {
            let parsed = parse(
                text,
                Goal::File,
                Dialect::PLAIN,
                KnownQualifiers::Nothing,
                Limits::MAX.nesting,
            );
            for (name, is_type, item) in parsed.iter().flat_map(items) {
                index[usize::from(is_type)].entry(name).or_default().push((module, item));
            }
        }
        index
    });
    INDEX[usize::from(is_type)].get(name).map_or(&[], Vec::as_slice)
}

/// Returns each name in a module's export list, with whether it is a type or a class, and the item
/// that imports it.
fn items(parsed: &Parsed) -> Vec<(String, bool, String)> {
    let (ast, mut items) = (&parsed.ast, Vec::new());
    let exports = parsed.program.header.as_ref().and_then(|header| header.exports.as_deref());
    for export in exports.unwrap_or_default() {
        let Export::Item(ListedName { name, members }) = export else { continue };
        let text = &ast[name.symbol];
        items.push((text.to_owned(), members.is_some(), standalone(text)));
        if let Some(Members::All) = members {
            for member in declared_members(parsed, *name) {
                items.push((ast[member.symbol].to_owned(), false, format!("{text}(..)")));
            }
        }
    }
    items
}

fn declared_members(Parsed { ast, program, .. }: &Parsed, parent: Name) -> Vec<Name> {
    let mut members = Vec::new();
    if let Some(class) = program.classes.iter().find(|class| class.name.symbol == parent.symbol) {
        members.extend(ast[ast[class.body].signatures].iter().map(|signature| signature.name));
    }
    let ty = program.types.iter().find(|ty| ty.name.symbol == parent.symbol);
    if let Some(TypeDefinition::Data { constructors, .. }) = ty.map(|ty| &ty.definition) {
        for constructor in constructors {
            members.push(constructor.name);
            members.extend(constructor.fields.iter().filter_map(|field| field.name));
        }
    }
    members
}

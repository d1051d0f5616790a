//! The built-in modules.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::source::Limits;
use crate::support::stack;
use crate::syntax::ast::Name;
use crate::syntax::module::{Export, Item, Members};
use crate::syntax::program::TypeDefinition;
use crate::syntax::{Goal, Known, Parsed, parse, standalone};

/// Names and texts. Of the modules that export one name, the likeliest to be meant comes first.
pub const MODULES: [(&str, &str); 12] = [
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
];

pub fn names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}

/// The modules that export a name, each with the item that imports it.
pub fn exporters(name: &str, is_type: bool) -> &'static [(&'static str, String)] {
    type Index = [FxHashMap<String, Vec<(&'static str, String)>>; 2];
    // Parsing is enough for this, and much quicker than checking.
    static INDEX: LazyLock<Index> = LazyLock::new(|| {
        let mut index = Index::default();
        for (module, text) in MODULES {
            let parse = |room| parse(text, (Goal::File, Known::Nothing), Limits::MAX.nesting, room);
            for (name, is_type, item) in stack::with_room(&parse).iter().flat_map(items) {
                index[usize::from(is_type)].entry(name).or_default().push((module, item));
            }
        }
        index
    });
    INDEX[usize::from(is_type)].get(name).map_or(&[], Vec::as_slice)
}

/// Each name in a list of exports, whether it is a type or a class, and the item that imports it.
fn items(parsed: &Parsed) -> Vec<(String, bool, String)> {
    let (ast, mut items) = (&parsed.ast, Vec::new());
    for export in parsed.program.header.iter().flat_map(|it| it.exports.iter().flatten()) {
        let Export::Item(Item { name, members }) = export else { continue };
        let text = &ast[name.symbol];
        items.push((text.to_owned(), members.is_some(), standalone(text)));
        if let Some(Members::All) = members {
            let member = |it: Name| (ast[it.symbol].to_owned(), false, format!("{text}(..)"));
            items.extend(declared_members(parsed, *name).into_iter().map(member));
        }
    }
    items
}

fn declared_members(Parsed { ast, program, .. }: &Parsed, parent: Name) -> Vec<Name> {
    let classes = program.classes.iter().filter(|it| it.name.symbol == parent.symbol);
    let mut members: Vec<Name> =
        classes.flat_map(|it| &ast[ast[it.body].signatures]).map(|it| it.name).collect();
    for ty in program.types.iter().filter(|it| it.name.symbol == parent.symbol) {
        let TypeDefinition::Data { constructors, .. } = &ty.definition else { continue };
        members.extend(constructors.iter().map(|it| it.name));
        members.extend(constructors.iter().flat_map(|it| &it.fields).filter_map(|it| it.name));
    }
    members
}

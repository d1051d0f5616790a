//! Lists of exports, imports in their several forms, and how names are then spelt.

use std::collections::BTreeMap;

use super::names::{self, Entities};
use crate::generate::forms::is_label;
use crate::generate::prelude::BUILT_IN;
use crate::generate::readers::Names;
use crate::generate::rng_for;
use crate::generate::tree::prefix_name;

/// The module that the main one imports. GHC needs a number of its own in each, in the same width.
pub const LIBRARY: &str = "Lib0000";

/// The library's other qualifier.
pub const ALIAS: &str = "Q";

/// With a qualifier, these would not be the negation, the dot and the constructor of lists.
const SYNTAX: [&str; 3] = ["-", ".", ":"];

/// The imports of one module.
pub(super) struct Imports {
    seed: u64,
    /// All that the module mentions.
    needed: Names,
    pub lines: String,
    /// The names that need a qualifier, each with it.
    pub spellings: BTreeMap<String, String>,
}

impl Imports {
    /// Those of the prelude and the built-in modules.
    pub fn new(seed: u64, needed: Names) -> Imports {
        let mut imports =
            Imports { seed, needed, lines: String::new(), spellings: BTreeMap::new() };
        if imports.roll("Prelude", "import") < 15 {
            imports.lines += "import Prelude\nimport qualified Prelude as P\n";
            let prelude = hm::Env::prelude();
            imports.qualify("P", prelude.names().filter(|it| !SYNTAX.contains(it)));
        }
        for (module, names) in BUILT_IN {
            imports.add_built_in(module, names);
        }
        imports
    }

    /// Imports what the library declares, and gives the library's list of exports.
    pub fn add_library(&mut self, declared: &Entities) -> String {
        let (exported, list) = match self.roll(LIBRARY, "export") {
            0..15 => (declared.clone(), String::new()),
            15..25 => (declared.clone(), format!(" (module {LIBRARY})")),
            _ => {
                let exported = self.some_of(declared, "export");
                let list = self.list(&exported, declared, "export");
                (exported, format!(" {list}"))
            }
        };
        let imported = self.some_of(&exported, "import");
        let import = match self.roll(LIBRARY, "import") {
            0..15 => LIBRARY.to_owned(),
            15..35 => format!("{LIBRARY} {}", self.list(&imported, &exported, "import")),
            35..50 => format!("{LIBRARY} hiding ({})", hidden(&exported, &imported).join(", ")),
            50..60 => format!("{LIBRARY} as {ALIAS}"),
            60..75 => format!("qualified {LIBRARY}"),
            _ => format!("qualified {LIBRARY} as {ALIAS}"),
        };
        self.lines += &format!("import {import}\n");
        if import.starts_with("qualified") || import.ends_with(ALIAS) {
            let qualifier = if import.ends_with(ALIAS) { ALIAS } else { LIBRARY };
            self.qualify(qualifier, names::all(declared).map(String::as_str));
        }
        if import.starts_with("qualified") {
            self.add_fields(exported);
        }
        list
    }

    /// GHC's `Data.List` has another `foldr` than the prelude that it is given, so none is imported whole.
    fn add_built_in(&mut self, module: &str, names: &'static str) {
        let used: Vec<&str> = names.split(' ').filter(|&it| self.needed.contains(it)).collect();
        if used.is_empty() {
            return;
        }
        let list = Vec::from_iter(used.iter().copied().map(prefix_name)).join(", ");
        let alias = module.trim_start_matches("Data.");
        let (import, qualifier) = match self.roll(module, "import") {
            0..50 => (format!("{module} ({list})"), None),
            50..65 => (format!("qualified {module}"), Some(module)),
            65..80 => (format!("qualified {module} as B ({list})"), Some("B")),
            _ => (format!("qualified {module} as {alias}"), Some(alias)),
        };
        self.lines += &format!("import {import}\n");
        if let Some(qualifier) = qualifier {
            self.qualify(qualifier, used.into_iter());
        }
    }

    /// A label keeps its spelling, since a pun may have bound it.
    fn qualify<'a>(&mut self, qualifier: &str, names: impl Iterator<Item = &'a str>) {
        let spelling = |name: &str| (name.to_owned(), format!("{qualifier}.{name}"));
        self.spellings.extend(names.filter(|it| !is_label(it)).map(spelling));
    }

    /// Imports the labels that the module mentions without a qualifier.
    fn add_fields(&mut self, mut exported: Entities) {
        exported.retain(|_, members| {
            members.retain(|it| is_label(it) && self.needed.contains(it));
            !members.is_empty()
        });
        if !exported.is_empty() {
            let list = self.list(&exported, &Entities::new(), "fields");
            self.lines += &format!("import {LIBRARY} {list}\n");
        }
    }

    /// Nearly all that is needed, and much of the rest.
    fn some_of(&self, entities: &Entities, purpose: &str) -> Entities {
        let is_kept = |name: &String| {
            self.roll(name, purpose) < if self.needed.contains(name) { 97 } else { 60 }
        };
        let mut kept = entities.clone();
        kept.retain(|name, members| {
            members.retain(is_kept);
            is_kept(name) || !members.is_empty()
        });
        kept
    }

    /// The chosen entities in brackets. Where one has all of its members, it may say `(..)`.
    fn list(&self, chosen: &Entities, all: &Entities, purpose: &str) -> String {
        let item = |(name, members): (&String, &Names)| {
            let listed = Vec::from_iter(members.iter().map(|it| prefix_name(it))).join(", ");
            match all.get(name) == Some(members)
                && self.roll(name, &format!("{purpose} members")) < 65
            {
                _ if members.is_empty() => prefix_name(name),
                true => format!("{name}(..)"),
                false => format!("{name}({listed})"),
            }
        };
        format!("({})", Vec::from_iter(chosen.iter().map(item)).join(", "))
    }

    /// A number below 100. It follows from the name, so a choice stays as the program shrinks.
    fn roll(&self, name: &str, purpose: &str) -> u8 {
        rng_for(&format!("{name}{purpose}"), self.seed).u8(..100)
    }
}

/// What is exported and not to be imported. A label by itself could be of several types, so it stays.
fn hidden(exported: &Entities, imported: &Entities) -> Vec<String> {
    let kept: Vec<&String> = names::all(imported).collect();
    let left_out = names::all(exported).filter(|it| !kept.contains(it) && !is_label(it));
    left_out.map(|it| prefix_name(it)).collect()
}

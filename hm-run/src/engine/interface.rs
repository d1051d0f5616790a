//! What an engine has declared, kept so that it can be written as one file.
//!
//! A file cannot declare a name twice, and a Rust type has to go on meaning what it did. So in an
//! engine only a plain value can be defined again, since nothing that is written here depends on it.

use std::collections::BTreeMap;
use std::ops::Range;

use hm_core::__private::standalone;
use hm_core::Env;
use hm_core::checked::{Export, Exports, Sort};
use rustc_hash::FxHashMap;

/// What the descriptions of Rust types are written with.
const RESERVED_TYPES: [&str; 9] =
    ["Int", "Integer", "Float", "Double", "Char", "Bool", "String", "Maybe", "Either"];
const RESERVED_CLASSES: [&str; 3] = ["Eq", "Ord", "Show"];

#[derive(Clone, Default)]
pub struct Interface {
    /// Types, classes and instances, as they were written.
    items: String,
    /// By whether it is the name of a type or class, and the name.
    names: FxHashMap<(bool, String), Sort>,
    /// The plain values, in the order of their first definitions.
    values: Vec<String>,
    fixities: BTreeMap<String, String>,
}

impl Interface {
    /// What has this name already, if that keeps it from naming a thing of some sort.
    pub fn rival(&self, name: &str, sort: Sort) -> Option<Sort> {
        let is_type_level = is_type_level(sort);
        match self.names.get(&(is_type_level, name.to_owned())) {
            Some(Sort::Value) if sort == Sort::Value => None,
            None if is_type_level && RESERVED_TYPES.contains(&name) => Some(Sort::Type),
            None if is_type_level && RESERVED_CLASSES.contains(&name) => Some(Sort::Class),
            rival => rival.copied(),
        }
    }

    pub fn add_name(&mut self, name: &str, sort: Sort) {
        let is_new = self.names.insert((is_type_level(sort), name.to_owned()), sort).is_none();
        if sort == Sort::Value {
            self.values.extend(is_new.then(|| name.to_owned()));
            self.fixities.remove(name);
        }
    }

    pub fn add_file(&mut self, source: &str, Exports { items, names, fixities }: Exports) {
        self.items.extend(items.into_iter().map(|range| at_margin(source, range) + "\n\n"));
        names.iter().for_each(|Export { name, sort, .. }| self.add_name(name, *sort));
        self.fixities.extend(fixities);
    }

    pub fn source(&self, env: &Env) -> String {
        let fixities = self.fixities.iter().map(|(name, fixity)| {
            let is_operator = standalone(name) != *name;
            if is_operator { format!("{fixity} {name}\n") } else { format!("{fixity} `{name}`\n") }
        });
        let externs = self.values.iter().filter_map(|name| {
            Some(format!("extern {} :: {}\n", standalone(name), env.lookup(name)?))
        });
        let mut source =
            String::from_iter([self.items.clone()].into_iter().chain(fixities).chain(externs));
        source.truncate(source.len() - usize::from(source.ends_with("\n\n")));
        source
    }
}

fn is_type_level(sort: Sort) -> bool {
    matches!(sort, Sort::Type | Sort::Class)
}

/// An item of a file, moved to the first column in a way that keeps its layout.
fn at_margin(source: &str, range: Range<usize>) -> String {
    let line_start = source[..range.start].rfind('\n').map_or(0, |it| it + 1);
    let (margin, item) = (&source[line_start..range.start], &source[range]);
    let Some((first, rest)) = item.split_once('\n') else { return item.to_owned() };
    if !margin.trim_start().is_empty() {
        // It follows something on its line, and the lines below may be aligned with a part of it.
        let blanks = margin.chars().skip(1).map(|c| if c == '\t' { c } else { ' ' });
        return format!(";{}{item}", String::from_iter(blanks));
    }
    let moved = rest.split('\n').map(|line| line.strip_prefix(margin).unwrap_or(line));
    Vec::from_iter([first].into_iter().chain(moved)).join("\n")
}

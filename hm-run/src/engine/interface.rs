//! What an engine has declared, kept so that it can be written as one file.
//!
//! A file gives a name one meaning, and a Rust type has to go on meaning what it did. So in an engine
//! a name can be defined again only if nothing that is written here depends on it.

use std::collections::BTreeMap;
use std::ops::Range;

use hm_core::__private::standalone;
use hm_core::Env;
use hm_core::checked::{self, Export, Exports, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::failure::Words;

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
    /// Likewise, the words of the items, some of which are names that they use.
    words: FxHashSet<(bool, String)>,
    /// The plain values, in the order of their first definitions.
    values: Vec<String>,
    fixities: BTreeMap<String, String>,
}

impl Interface {
    /// Says why a thing of some sort cannot be given a name that may have a meaning in `env`.
    pub fn objection(
        &self,
        name: &str,
        sort: Sort,
        env: &Env,
        is_from_rust: bool,
    ) -> Option<Words> {
        let key = (is_type_level(sort), name.to_owned());
        let rival = match self.names.get(&key) {
            Some(Sort::Value) if sort == Sort::Value => None,
            None if key.0 && RESERVED_TYPES.contains(&name) => Some(Sort::Type),
            None if key.0 && RESERVED_CLASSES.contains(&name) => Some(Sort::Class),
            rival => rival.copied(),
        };
        let is_used = self.words.contains(&key)
            && if key.0 {
                checked::has_type_or_class(env, name)
            } else {
                checked::entity(env, name).is_some()
            };
        rival
            .map(|it| Words::taken(name, it, is_from_rust))
            .or_else(|| is_used.then(|| Words::in_use(name)))
    }

    pub fn add_name(&mut self, name: &str, sort: Sort) {
        let is_new = self.names.insert((is_type_level(sort), name.to_owned()), sort).is_none();
        if sort == Sort::Value {
            self.values.extend(is_new.then(|| name.to_owned()));
            self.fixities.remove(name);
        }
    }

    pub fn add_file(&mut self, source: &str, Exports { items, names, fixities }: Exports) {
        for range in items {
            let item = &source[range.clone()];
            let has_code = item.starts_with("class") || item.starts_with("instance");
            self.words.extend(words(item).map(|it| (true, it.to_owned())));
            self.words.extend(words(item).filter(|_| has_code).map(|it| (false, it.to_owned())));
            self.items += &(at_margin(source, range) + "\n\n");
        }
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

/// Every run of letters and every run of symbols, in comments and strings too.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let is_symbol =
        move |c: char| !is_letter(c) && !c.is_whitespace() && !"()[]{},;`\"".contains(c);
    text.split(move |c| !is_letter(c)).chain(text.split(move |c| !is_symbol(c)))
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

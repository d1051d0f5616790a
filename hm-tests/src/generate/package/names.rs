//! The names that a tree declares and mentions. Each generated name is fresh, so its spelling says
//! what it stands for.

use std::collections::BTreeMap;

use crate::generate::forms::is_label;
use crate::generate::readers::Names;
use crate::generate::tree::{Node, Sort};

const SYMBOLS: &str = "!#$%&*+./<=>?@\\^|-~:";

/// Each value, type and class, with its constructors and fields or its methods.
pub(super) type Entities = BTreeMap<String, Names>;

/// What some top-level items declare.
pub(super) fn declared(items: &[Node]) -> Entities {
    let mut found = Entities::new();
    for item in items {
        match item.template.split(' ').next() {
            Some("data" | "newtype" | "type") => {
                let name = tokens(&item.children[0].template).next().expect("a type has a name");
                let mut members = mentioned(&item.children[1..2]);
                members.retain(|it| is_label(it) || is_constructor(it));
                found.insert(name.to_owned(), members);
            }
            Some("class") => {
                let name = tokens(&item.template).find(|it| it.starts_with('C'));
                let methods = item.children[1].children.iter().flat_map(|it| it.defines.clone());
                found.insert(name.expect("a class has a name").to_owned(), methods.collect());
            }
            // A mutation may have taken a variable out of its pattern.
            _ => {
                let left = mentioned(std::slice::from_ref(item));
                let values = item.defines.iter().filter(|it| left.contains(*it));
                found.extend(values.map(|it| (it.clone(), Names::new())));
            }
        }
    }
    found
}

/// The entities and their members.
pub(super) fn all(entities: &Entities) -> impl Iterator<Item = &String> {
    entities.keys().chain(entities.values().flatten())
}

/// Every token of the trees, names among them.
pub(super) fn mentioned(trees: &[Node]) -> Names {
    let mut found = Names::new();
    for tree in trees {
        tree.visit(&mut |node| found.extend(tokens(&node.template).map(str::to_owned)));
    }
    found
}

/// Respells names where they are used. A definition, of an instance's method too, keeps its name.
pub(super) fn respell(tree: &mut Node, spellings: &BTreeMap<String, String>) {
    if matches!(tree.sort, Sort::Term | Sort::Pattern | Sort::Type | Sort::Class) {
        let spelt = tokens(&tree.template).map(|it| spellings.get(it).map_or(it, String::as_str));
        tree.template = spelt.collect();
    }
    tree.children.iter_mut().for_each(|child| respell(child, spellings));
}

fn is_constructor(token: &str) -> bool {
    token.starts_with(['K', ':']) && token != "::"
}

/// The words, the operators and what lies between them, which together are the template.
fn tokens(mut template: &str) -> impl Iterator<Item = &str> {
    let class = |c: char| (c.is_alphanumeric() || c == '_', SYMBOLS.contains(c));
    std::iter::from_fn(move || {
        let first = class(template.chars().next()?);
        let token;
        (token, template) =
            template.split_at(template.find(|c| class(c) != first).unwrap_or(template.len()));
        Some(token)
    })
}

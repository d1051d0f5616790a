//! What the built-in modules export, read from their sources so that nothing can be forgotten.
//!
//! It relies on their layout: a declaration starts in the first column, a signature is on one line, and
//! a comment in an export list is the title of a section.

use std::fs;
use std::path::Path;

use crate::command::workspace;

/// A built-in module.
#[derive(Debug)]
pub struct Module {
    /// Such as `Data.List`.
    pub name: String,
    /// Its text.
    pub source: String,
    /// All that it declares, exported or not.
    pub declarations: Vec<Declaration>,
}

/// A signature, a type, a class, an instance or a fixity.
#[derive(Debug)]
pub struct Declaration {
    /// The lines of comment directly above it.
    pub comment: String,
    /// Its text, without `extern` and without definitions.
    pub text: String,
}

/// An entry of an export list.
#[derive(Debug)]
pub struct Export<'a> {
    /// The title of its section, which may be empty.
    pub section: &'a str,
    /// As written, such as `map`, `(++)`, `Map` or `Maybe(..)`.
    pub entry: &'a str,
    /// The module that declares it.
    pub home: &'a Module,
    /// Its signature, type or class.
    pub declaration: &'a Declaration,
}

/// The prelude and the built-in modules.
#[derive(Debug)]
pub struct Catalogue {
    /// It has no export list.
    pub prelude: Module,
    /// The others, by name.
    pub modules: Vec<Module>,
}

impl Catalogue {
    /// Reads the library's folder, except for a module's version for edition 2, which has the same
    /// names and types.
    pub fn read() -> Catalogue {
        let mut modules = modules_in(&workspace().join("hm-core/src/modules/library"), "");
        modules.retain(|module| !module.name.ends_with("_2"));
        modules.sort_by(|a, b| a.name.cmp(&b.name));
        // The prelude's source lacks the types that are built in.
        let prelude =
            format!("{}\ndata Char\ntype String = [Char]\n", hm_core::library::PRELUDE_SOURCES[0]);
        Catalogue { prelude: Module::new("Prelude", &prelude), modules }
    }

    /// A module's exports in order, but for whole modules. It panics if one has no signature.
    pub fn exports<'a>(&'a self, module: &'a Module) -> Vec<Export<'a>> {
        let imported = self.modules.iter().filter(|it| module.imports(it));
        let homes: Vec<&Module> = [module, &self.prelude].into_iter().chain(imported).collect();
        let (mut section, mut exports) = ("", Vec::new());
        for line in module.export_list().lines().map(str::trim) {
            if let Some(title) = line.strip_prefix("-- ") {
                section = title;
                continue;
            }
            let entries = line.split(',').map(str::trim);
            for entry in entries.filter(|it| !it.is_empty() && !it.starts_with("module ")) {
                let name = entry.trim_end_matches("(..)");
                let found = homes.iter().find_map(|&home| Some((home, home.declaration(name)?)));
                let (home, declaration) = found.unwrap_or_else(|| panic!("{entry} is undeclared"));
                exports.push(Export { section, entry, home, declaration });
            }
        }
        exports
    }
}

fn modules_in(folder: &Path, prefix: &str) -> Vec<Module> {
    let paths = fs::read_dir(folder).expect("the folder exists").flatten().map(|it| it.path());
    let read = |path: std::path::PathBuf| {
        let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().display());
        match path.is_dir() {
            true => modules_in(&path, &format!("{name}.")),
            false => vec![Module::new(&name, &fs::read_to_string(&path).expect("it is text"))],
        }
    };
    paths.flat_map(read).collect()
}

impl Module {
    fn new(name: &str, source: &str) -> Module {
        let (mut declarations, mut comment) = (Vec::new(), String::new());
        let mut lines = source.lines().peekable();
        while let Some(line) = lines.next() {
            if line.starts_with("--") {
                comment.extend([line, "\n"]);
                continue;
            }
            let mut text = line.trim_start_matches("extern ").to_owned();
            while let Some(more) = lines.next_if(|it| it.starts_with(' ')) {
                if line.starts_with("data ") || line.starts_with("class ") && more.contains(" :: ")
                {
                    text.extend(["\n", more]);
                }
            }
            declarations.push(Declaration { comment: std::mem::take(&mut comment), text });
        }
        Module { name: name.to_owned(), source: source.to_owned(), declarations }
    }

    /// What stands between the brackets of its header.
    pub fn export_list(&self) -> &str {
        let after = self.source.split_once("\nmodule ").and_then(|it| it.1.split_once('('));
        after.and_then(|it| it.1.split_once(") where")).map_or("", |it| it.0)
    }

    fn imports(&self, other: &Module) -> bool {
        self.source.contains(&format!("\nimport {} ", other.name))
    }

    fn declaration(&self, name: &str) -> Option<&Declaration> {
        self.declarations.iter().find(|it| match it.head() {
            Some(head) => head.split(' ').next() == Some(name),
            None => it.values().iter().any(|value| value.0 == name),
        })
    }
}

impl Declaration {
    /// The type or class that it declares, with its parameters.
    pub fn head(&self) -> Option<&str> {
        let (keyword, rest) = self.text.lines().next()?.split_once(' ')?;
        let head = rest.split_once(" => ").map_or(rest, |it| it.1).trim_end_matches(" where");
        ["data", "newtype", "type", "class"].contains(&keyword).then(|| head.split(" =").next())?
    }

    /// The functions, methods or field that it declares, each with its type.
    pub fn values(&self) -> Vec<(&str, String)> {
        let head = self.head().unwrap_or_default();
        let (prefix, signatures) = match self.text.split_once(' ').unwrap_or_default().0 {
            "class" => (format!("{head} => "), self.text.lines().skip(1).collect()),
            "newtype" => (format!("{head} -> "), self.text.split(['{', '}']).collect()),
            _ => (String::new(), vec![self.text.as_str()]),
        };
        let mut values = Vec::new();
        for (names, ty) in signatures.into_iter().filter_map(|it| it.trim().split_once(" :: ")) {
            values.extend(names.split(", ").map(|name| (name, format!("{prefix}{ty}"))));
        }
        values
    }
}

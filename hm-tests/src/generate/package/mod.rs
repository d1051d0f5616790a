//! A program as it is compared with GHC: with imports, perhaps under a header, perhaps in two modules.
//!
//! The generator knows nothing of modules. Its declarations are cut in two afterwards, and the names
//! that cross are exported, imported and qualified.

mod imports;
mod names;

use fastrand::Rng;
use hm::Edition;

use super::print::{Style, edition_pragma, print};
use super::readers::own_labels;
use super::tree::Node;
use super::{Program, haskell, prelude};
use imports::Imports;
pub use imports::{ALIAS, LIBRARY};

/// A program, and the choice of its modules' form.
#[derive(Clone, Debug)]
pub struct Package {
    program: Program,
    form: Form,
    seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Headless,
    OneModule,
    /// The library takes about this percentage of the declarations.
    TwoModules(usize),
}

/// The texts of a program, for one checker.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// The module [`LIBRARY`], if there is one.
    pub library: Option<Module>,
    /// What may import it.
    pub main: Module,
    /// All the declarations together, with no qualifiers.
    pub whole: String,
}

/// The parts of one text.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// What stands between its name and `where`, if it has a header.
    pub exports: Option<String>,
    /// One to a line.
    pub imports: String,
    /// The rest.
    pub declarations: String,
    /// The edition that it is written in.
    pub edition: Edition,
    has_dots: bool,
}

impl Package {
    /// The package for a seed. It may use all of the prelude, and some of the built-in modules.
    pub fn from_seed(seed: u64) -> Package {
        Package::in_edition(Edition::One, seed)
    }

    /// The package for a seed in an edition, which its texts name in a pragma.
    pub fn in_edition(edition: Edition, seed: u64) -> Package {
        let mut rng = Rng::with_seed(seed);
        let program =
            Program::over(&prelude::with_everything(edition), &mut rng).or_near_miss(&mut rng);
        let form = match rng.u8(..10) {
            0..5 => Form::Headless,
            5..7 => Form::OneModule,
            _ => Form::TwoModules(rng.usize(20..100)),
        };
        Package { program, form, seed: rng.u64(..) }
    }

    /// Its declarations.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The packages that are one step smaller, those of a simpler form first.
    pub fn shrinks(&self) -> impl Iterator<Item = Package> {
        let forms = [Form::Headless, Form::OneModule].into_iter().take_while(|&it| it != self.form);
        let smaller = self.program.shrinks().map(|program| Package { program, ..*self });
        forms.map(|form| Package { form, ..self.clone() }).chain(smaller)
    }

    /// The texts for `hm`.
    pub fn sources(&self) -> Sources {
        self.printed(Node::clone)
    }

    /// The texts for GHC, with `getField` and `HasField` for the dot.
    pub fn haskell(&self) -> Sources {
        self.printed(haskell::translate)
    }

    fn printed(&self, translate: fn(&Node) -> Node) -> Sources {
        let (library, main) = self.program.declarations.children.split_at(self.cut());
        let edition = self.program.edition;
        let module = |items: &[Node], imports: Imports, exports: Option<String>| {
            let (mut block, mut has_dots) = (Node::block(items.to_vec()), false);
            block.visit(&mut |node| has_dots |= own_labels(node).next().is_some());
            names::respell(&mut block, &imports.spellings);
            if exports.is_some() || edition >= Edition::Two {
                block.drop_rec();
            }
            let declarations = print(&translate(&block), Style::Layout);
            Module { exports, imports: imports.lines, declarations, edition, has_dots }
        };
        let mut imports = Imports::new(self.seed, names::mentioned(main));
        let library = (!library.is_empty()).then(|| {
            let exports = imports.add_library(&names::declared(library));
            module(library, Imports::new(!self.seed, names::mentioned(library)), Some(exports))
        });
        let main = module(main, imports, (self.form != Form::Headless).then(String::new));
        Sources {
            library,
            main,
            whole: print(&translate(&self.program.declarations), Style::Layout),
        }
    }

    /// How many items the library takes. It mentions nothing that the rest declares, not even a label
    /// of its own, which in `hm` would be shadowed and in GHC shared.
    fn cut(&self) -> usize {
        let Form::TwoModules(percent) = self.form else { return 0 };
        let items = &self.program.declarations.children;
        let is_clean = |&cut: &usize| {
            let mentioned = names::mentioned(&items[..cut]);
            names::all(&names::declared(&items[cut..])).all(|it| !mentioned.contains(it))
        };
        let mut cuts: Vec<usize> = (1..items.len()).collect();
        cuts.sort_by_key(|it| it.abs_diff(items.len() * percent / 100));
        cuts.into_iter().find(is_clean).unwrap_or(0)
    }
}

impl Sources {
    /// A file of declarations by itself.
    pub fn of_file(edition: Edition, source: &str) -> Sources {
        let main = Module { declarations: source.to_owned(), edition, ..Module::default() };
        Sources { library: None, main, whole: source.to_owned() }
    }

    /// The library, if there is one, and then the main module.
    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.library.iter().chain([&self.main])
    }

    /// Each of those as `hm` reads it.
    pub fn texts(&self) -> Vec<String> {
        self.library.iter().map(|it| it.text(LIBRARY)).chain([self.main.text("M")]).collect()
    }
}

impl Module {
    fn text(&self, name: &str) -> String {
        let Module { exports, imports, declarations, edition, has_dots } = self;
        let pragma = if *has_dots { "{-# LANGUAGE OverloadedRecordDot #-}\n" } else { "" };
        let header = exports.as_ref().map(|it| format!("{pragma}module {name}{it} where\n"));
        format!("{}{}{imports}{declarations}", edition_pragma(*edition), header.unwrap_or_default())
    }
}

//! A seeded generator of programs over the whole language.
//!
//! It is directed by types: it picks a type and then builds a term of that type, so large programs
//! are usually well typed. It never asks `hm` whether one is, which would hide wrong rejections.
//! Ambiguity is the usual reason for an exception.
//!
//! In a second mode it writes snippets to be run. What that mode adds is in `run/`. `package/` puts
//! a program into modules, and `native/` makes one a function that Rust calls. `text/` has a
//! grammar of its own, for expressions that reach the machine's fast paths. `number.rs` has what
//! edition 2 adds to both modes.

mod access;
mod behaviour;
mod binding;
mod call;
mod class;
mod comparable;
mod data;
mod field_constraint;
mod forms;
mod haskell;
mod labelled;
pub mod library;
mod mistake;
mod mutate;
pub mod native;
mod number;
pub mod package;
mod pattern;
mod prelude;
mod print;
mod read;
mod readers;
mod record;
mod run;
mod scope;
mod shrink;
mod signature;
mod sugar;
mod term;
pub mod text;
mod tree;
pub(crate) mod types;

use fastrand::Rng;
use hm::Edition;

pub use mistake::Mistake;
use print::{Style, print};
pub use run::Runnable;
use scope::{Declared, Generator};
use tree::{Node, Sort};

/// Roughly how many nodes a top-level group of definitions has.
const GROUP_SIZE: std::ops::Range<usize> = 4..22;

/// A file of declarations.
#[derive(Clone, Debug)]
pub struct Program {
    declarations: Node,
    recursive: Vec<String>,
    edition: Edition,
}

impl Program {
    /// A program that is meant to be well typed.
    pub fn generate(rng: &mut Rng) -> Program {
        Program::over(&prelude::declared(Edition::One), rng)
    }

    fn over(declared: &Declared, rng: &mut Rng) -> Program {
        Program::first_comparable(|| Program::attempt(declared, rng))
    }

    fn attempt(declared: &Declared, rng: &mut Rng) -> Program {
        let mut generator = Generator::new(declared.clone(), rng.fork());
        let count = if generator.has_records { 1..=4 } else { 0..=3 };
        let types = generator.repeat(count, |it| match it.rng.u8(..4) {
            0 => vec![it.synonym()],
            _ => it.data_with_numeric_instances(),
        });
        let classes = generator.repeat(0..=2, |it| match it.rng.u8(..3) {
            0 => it.any_class_instance(),
            _ => it.class_with_instances(),
        });
        let values = generator.repeat(1..=4, |it| it.bindings(true, rng.usize(GROUP_SIZE)));
        let mut items = [types, classes, values].concat().concat();
        items.extend(generator.default_declaration());
        let declarations = Node::block(items);
        Program { declarations, recursive: generator.recursive, edition: declared.edition }
    }

    /// The program for a seed: half are left as generated, and half are near misses.
    pub fn from_seed(seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        Program::generate(&mut rng).or_near_miss(&mut rng)
    }

    fn or_near_miss(self, rng: &mut Rng) -> Program {
        if rng.bool() { self.near_miss(rng) } else { self }
    }

    /// The program with one change to a term, pattern, type, label, context, instance or fixity.
    #[must_use]
    pub fn near_miss(&self, rng: &mut Rng) -> Program {
        Program::first_comparable(|| {
            self.with(mutate::mutate(&self.declarations, self.edition, rng))
        })
    }

    /// The same declarations in another order.
    #[must_use]
    pub fn shuffled(&self, rng: &mut Rng) -> Program {
        let mut shuffled = self.clone();
        rng.shuffle(&mut shuffled.declarations.children);
        shuffled
    }

    /// The programs that are one step smaller, smallest first.
    fn shrinks(&self) -> impl Iterator<Item = Program> {
        let cuts = shrink::cuts(&self.declarations).into_iter();
        cuts.map(|cut| self.with(cut.apply(&self.declarations))).filter(Program::is_comparable)
    }

    /// Whether the definition may call itself, directly or through others.
    pub fn may_recurse(&self, name: &str) -> bool {
        self.recursive.iter().any(|it| it == name)
    }

    /// The number of terms, patterns and types.
    pub fn size(&self) -> usize {
        self.declarations.size()
    }

    /// Whether it declares, reads or constrains a field.
    pub fn uses_records(&self) -> bool {
        self.declarations.descendants().iter().any(|it| it.1.sort == Sort::Label)
    }

    /// The source, with layout. Each variable is a letter and a number. Only puns shadow.
    pub fn source(&self) -> String {
        print(&self.declarations, Style::Layout)
    }

    /// The source, with braces and semicolons and one declaration a line.
    pub fn source_with_braces(&self) -> String {
        print(&self.declarations, Style::Braces)
    }

    /// Whether GHC is meant to give the same answer.
    fn is_comparable(&self) -> bool {
        comparable::is_comparable_program(&self.declarations)
    }

    fn first_comparable(make: impl FnMut() -> Program) -> Program {
        std::iter::repeat_with(make).find(Program::is_comparable).expect("the search has no end")
    }

    fn with(&self, declarations: Node) -> Program {
        Program { declarations, recursive: self.recursive.clone(), edition: self.edition }
    }
}

/// Chances that belong to one name, and so do not change when others come or go.
fn rng_for(name: &str, seed: u64) -> Rng {
    let mix = |hash: u64, byte| hash.wrapping_mul(131).wrapping_add(u64::from(byte));
    Rng::with_seed(name.bytes().fold(seed, mix))
}

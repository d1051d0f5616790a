//! The plan of a snippet: types, classes, definitions, and an expression that shows them at work.

use fastrand::Rng;
use hm::Edition;

use super::exported::EXPORTED;
use super::observe::{Observation, is_action, tupled};
use crate::generate::forms::name;
use crate::generate::prelude;
use crate::generate::scope::Generator;
use crate::generate::tree::{Level, Node};
use crate::generate::types::Type;

/// Roughly how many nodes a top-level group of definitions has.
const GROUP_SIZE: std::ops::Range<usize> = 6..18;

/// Roughly how many nodes a term has that is shown for its own sake.
const TERM_SIZE: usize = 10;

/// Roughly the most nodes in an argument of a top-level definition.
const ARGUMENT_SIZE: usize = 3;

/// Declarations, and terms that show what they define.
type Part = (Vec<Node>, Vec<Observation>);

impl Generator {
    /// A generator in the mode for running. One in six knows of `IO`.
    pub fn for_running(edition: Edition, rng: Rng) -> Generator {
        let mut generator = Generator::new(prelude::declared(edition), rng);
        generator.is_runnable = true;
        generator.can_refute = false;
        let values = generator.declared.prelude.iter().filter(|it| it.name != "getLine");
        generator.declared.prelude = values.cloned().collect();
        if generator.rng.u8(..6) != 0 {
            generator.declared.types.retain(|it| it.spine().0 != "IO");
        }
        generator
    }

    /// A generator for `function!`, which knows nothing of `IO`. One in ten still relies on laziness.
    pub fn for_native(edition: Edition, rng: Rng) -> Generator {
        let mut generator = Generator::for_running(edition, rng);
        generator.is_strict = generator.chance(90);
        let declared = &mut generator.declared;
        declared.types.retain(|it| it.spine().0 != "IO");
        declared.instances.retain(|it| it.head.spine().0 != "IO");
        let values = declared.prelude.iter().filter(|it| !it.scheme.to_string().contains("IO"));
        declared.prelude = values.cloned().collect();
        generator
    }

    /// As `snippet`, with only one or two parts, so that a fault is easy to find in it.
    pub fn short_snippet(&mut self) -> (Node, Node) {
        let parts = self.repeat(1..=2, |it| match it.rng.u8(..8) {
            0 | 1 => it.flawless(Generator::type_part),
            2 => it.flawless(Generator::monad_part),
            3 => it.flawless(Generator::class_part),
            4 | 5 => it.flawless(Generator::definition_part),
            _ => it.flawless(Generator::term_part),
        });
        self.assembled(parts)
    }

    /// Declarations that end in a function which is meant to have a signature in Rust, and its name.
    pub fn function_snippet(&mut self) -> (Node, Node) {
        let mut parts = self.repeat(0..=1, |it| it.flawless(Generator::type_part));
        parts.extend(self.repeat(0..=1, |it| it.flawless(Generator::definition_part)));
        let mut items: Vec<Node> = parts.into_iter().flatten().flat_map(|it| it.0).collect();
        items.extend(self.flawless(Generator::exported_function).into_iter().flatten());
        (Node::block(items), name(EXPORTED))
    }

    /// The block of declarations, and the expression.
    pub fn snippet(&mut self) -> (Node, Node) {
        let mut parts = self.repeat(1..=2, |it| it.flawless(Generator::type_part));
        if self.chance(20) {
            parts.push(self.flawless(Generator::monad_part));
        }
        if self.chance(45) {
            parts.extend(self.repeat(1..=2, |it| it.flawless(Generator::class_part)));
        }
        parts.extend(self.repeat(1..=3, |it| it.flawless(Generator::definition_part)));
        parts.push(self.flawless(Generator::term_part));
        parts.push(self.default_declaration().map(|item| (vec![item], Vec::new())));
        self.assembled(parts)
    }

    fn assembled(&mut self, parts: Vec<Option<Part>>) -> (Node, Node) {
        let (declarations, shown): (Vec<_>, Vec<_>) = parts.into_iter().flatten().unzip();
        let shown = shown.concat();
        let expression = match self.has_io() || shown.iter().any(is_action) {
            true => self.action(shown),
            false => tupled(shown).0,
        };
        (Node::block(declarations.concat()), expression)
    }

    fn type_part(&mut self) -> Part {
        let first = self.declared.types.len();
        let mut items = Vec::from_iter(self.chance(10).then(|| self.synonym()));
        items.extend(self.data_with_numeric_instances());
        let declared = self.declared.types[first].clone();
        self.written_instances(&declared, &mut items);
        let ty = self.any_instance(&declared, 1);
        (items, self.repeat(1..=2, |it| it.instances_at_work(&ty)).into_iter().flatten().collect())
    }

    fn monad_part(&mut self) -> Part {
        let (items, ty) = self.user_monad();
        let ty = self.any_instance(&ty, 0);
        let block = self.do_block(&ty, 2 * TERM_SIZE).expect("the type is a monad's");
        (items, vec![self.observed(block, &ty)])
    }

    fn class_part(&mut self) -> Part {
        let items = self.class_with_instances();
        let class = self.declared.classes.last().expect("a class has been declared").clone();
        (items, self.method_calls(&class, ARGUMENT_SIZE))
    }

    fn definition_part(&mut self) -> Part {
        let (first, size) = (self.values.len(), self.rng.usize(GROUP_SIZE));
        let items = if self.chance(40) { self.recursion(size) } else { self.bindings(true, size) };
        // A pattern may bind nothing.
        self.flaws += usize::from(self.values.len() == first);
        (items, self.calls_from(first, ARGUMENT_SIZE))
    }

    /// A term that is free to combine all the definitions.
    fn term_part(&mut self) -> Part {
        let ty = self.any_type(2);
        let term = self.term(&ty, TERM_SIZE);
        (Vec::new(), vec![self.observed(term, &ty)])
    }

    fn has_io(&self) -> bool {
        self.declared.types.iter().any(|it| it.spine().0 == "IO")
    }

    /// A `do` block that prints each observation, and that may have a result.
    fn action(&mut self, shown: Vec<Observation>) -> Node {
        let mut statements: Vec<Node> = shown.into_iter().map(printed).collect();
        let result = Type::named(if self.chance(70) { "()" } else { "Int" });
        let ty = Type::named("IO").applied_to([result]);
        let last = self.term(&ty, TERM_SIZE);
        statements.push(self.annotated(last, &ty));
        Node::term(Level::Open, "do {}", [Node::block(statements)])
    }
}

fn printed(shown: Observation) -> Node {
    let template = if is_action(&shown) { "print =<< {atom}" } else { "print {atom}" };
    Node::term(Level::Open, template, [shown.0])
}

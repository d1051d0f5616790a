//! Small phrases that use partial and endless functions safely, or that chance would seldom write.
//!
//! An idiom is a value whose name is a template, with a slot for each parameter. Its own variables
//! have no digits, so they capture nothing.

use std::rc::Rc;

use crate::generate::scope::{Generator, Value};
use crate::generate::tree::{Level, Node};
use crate::generate::types::{Scheme, Type};

/// Each line is `template :: scheme`, with `{}` for a slot.
const IDIOMS: &str = include_str!("idioms.txt");

/// The idioms of edition 2, which programs that are only checked have too.
const NUMBER_IDIOMS: &str = include_str!("numbers.txt");

thread_local! {
    static PARSED: Rc<[Value]> = IDIOMS.lines().map(read).collect();
    static PARSED_NUMBERS: Rc<[Value]> = NUMBER_IDIOMS.lines().map(read).collect();
}

fn read(line: &str) -> Value {
    let (template, scheme) = line.rsplit_once(" :: ").expect("an idiom has a scheme");
    let name = format!("({})", template.trim_end().replace("{}", "{atom}"));
    Value { name, scheme: Scheme::read(scheme).expect("the scheme is readable") }
}

impl Generator {
    /// One of the forms that only this mode has, now and then.
    pub fn running_term(&mut self, goal: &Type, size: usize) -> Option<Node> {
        match self.rng.u16(..1000) {
            0..40 if self.is_strict => None,
            0..2 => Some(self.bottom(goal)),
            2..8 => self.around_bottom(goal, size),
            8..40 => Some(self.beside_bottom(goal, size)),
            40..70 if size > 3 => Some(self.telling_let(goal, size)),
            80..260 => self.idiom(&PARSED.with(Rc::clone), goal, size),
            260..340 => self.do_block(goal, size),
            340..400 => self.comprehension(goal, size),
            400..440 => self.telling_variable(goal, size),
            _ => None,
        }
    }

    /// An idiom of the type that needs overloaded numbers.
    pub fn number_idiom(&mut self, goal: &Type, size: usize) -> Option<Node> {
        self.idiom(&PARSED_NUMBERS.with(Rc::clone), goal, size)
    }

    /// One of the idioms that has the type.
    fn idiom(&mut self, idioms: &[Value], goal: &Type, size: usize) -> Option<Node> {
        (0..30).find_map(|_| {
            let idiom = self.rng.choice(idioms)?;
            self.use_value(idiom, idiom.name.matches('{').count(), goal, size)
        })
    }

    /// The start of a list that may be endless.
    pub fn first_few(&mut self, list: Node) -> Node {
        let template = format!("take {} {{atom}}", self.rng.u8(2..7));
        Node::term(Level::Application, &template, [list])
    }

    /// `pure e`, which is the one way to make an action out of nothing.
    pub fn returned(&mut self, goal: &Type) -> Option<Node> {
        let Type::Apply(functor, result) = goal else { return None };
        self.entails("Applicative", functor).then_some(())?;
        self.overloaded += 1;
        Some(Node::term(Level::Application, "pure {atom}", [self.term(result, 0)]))
    }
}

//! Ranges, comprehensions, `do` and guards.

use super::scope::Generator;
use super::tree::{Level, Node};
use super::types::Type;

impl Generator {
    pub fn range(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let element = element_of(goal).filter(|it| self.entails("Enum", it))?;
        self.overloaded += 1;
        let forms = ["[{op} ..]", "[{op} .. {}]", "[{}, {op} ..]", "[{}, {op} .. {}]"];
        let template = self.rng.choice(forms)?;
        let bounds = template.matches('{').map(|_| self.term(element, size / 3));
        Some(Node::term(Level::Atom, template, bounds.collect::<Vec<_>>()))
    }

    pub fn comprehension(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let element = element_of(goal)?;
        Some(self.scoped(|it| {
            let qualifiers = it.repeat(1..=3, |it| match it.rng.u8(..5) {
                0 => it.let_block(size / 3),
                1 => it.term(&Type::named("Bool"), size / 3),
                _ => it.draw(Type::list, size / 3),
            });
            let parts = [it.term(element, size / 3), Node::separated(", ", qualifiers)];
            Node::term(Level::Atom, "[{op} | {}]", parts)
        }))
    }

    pub fn do_block(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let Type::Apply(monad, _) = goal else { return None };
        self.entails("Monad", monad).then_some(())?;
        self.overloaded += 1;
        let action = |result| (**monad).clone().applied_to([result]);
        Some(self.scoped(|it| {
            let mut statements = it.repeat(0..=3, |it| match it.rng.u8(..5) {
                0 => it.let_block(size / 3),
                1 => {
                    let ty = action(it.handy_type());
                    it.determined(&ty, size / 3)
                }
                _ => it.draw(action, size / 3),
            });
            statements.push(it.term(goal, size / 3));
            Node::term(Level::Open, "do {}", [Node::block(statements)])
        }))
    }

    /// What follows the patterns of a clause or an alternative: guards, `equals`, and `where`.
    pub fn body(&mut self, equals: &str, goal: &Type, size: usize) -> Node {
        self.scoped(|it| {
            let first = it.values.len();
            let locals = (size > 3 && it.chance(15)).then(|| it.local_bindings(true, size / 2));
            let size = if locals.is_some() { size / 2 } else { size };
            let result = if size > 1 && it.chance(15) {
                Node::separated("", it.repeat(1..=2, |it| it.guarded(equals, goal, size / 2)))
            } else {
                Node::other(&format!(" {equals} {{}}"), [it.using_readers(first, goal, size)])
            };
            Node::other("{}{}", [result, Node::each("\nwhere {}", locals)])
        })
    }

    fn guarded(&mut self, equals: &str, goal: &Type, size: usize) -> Node {
        self.scoped(|it| {
            let guards = it.repeat(1..=2, |it| match it.rng.u8(..8) {
                0 => it.let_block(size / 2),
                1 | 2 => it.draw(|ty| ty, size / 2),
                _ => Node::other("{op}", [it.term(&Type::named("Bool"), size / 2)]),
            });
            let parts = [Node::separated(", ", guards), it.term(goal, size)];
            Node::other(&format!("\n| {{}} {equals} {{}}"), parts)
        })
    }

    /// `pattern <- source`, where `container` gives the source's type from the pattern's.
    fn draw(&mut self, container: impl Fn(Type) -> Type, size: usize) -> Node {
        let ty = self.handy_type();
        let source = self.determined(&container(ty.clone()), size);
        Node::other("{} <- {op}", [self.pattern(&ty, 2), source])
    }
}

fn element_of(list: &Type) -> Option<&Type> {
    let (name, arguments) = list.spine();
    arguments.first().copied().filter(|_| name == "[]")
}

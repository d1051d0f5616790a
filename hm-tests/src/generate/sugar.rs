//! Ranges, comprehensions, `do` and guards.

use super::pattern::Clause;
use super::scope::Generator;
use super::tree::{Level, Node};
use super::types::Type;

impl Generator {
    pub fn range(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let element = element_of(goal).filter(|it| self.entails("Enum", it))?;
        self.overloaded += 1;
        let forms = ["[{op} ..]", "[{op} .. {}]", "[{}, {op} ..]", "[{}, {op} .. {}]"];
        let forms = if self.is_strict { &[forms[1], forms[3]][..] } else { &forms };
        let template = *self.rng.choice(forms)?;
        let bounds = template.matches('{').map(|_| self.term(element, size / 3));
        let range = Node::term(Level::Atom, template, bounds.collect::<Vec<_>>());
        Some(if self.is_runnable { self.first_few(range) } else { range })
    }

    pub fn comprehension(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let element = element_of(goal)?;
        Some(self.scoped(|it| {
            let first = it.values.len();
            let qualifiers = it.repeat(1..=3, |it| match it.rng.u8(..5) {
                0 => it.let_block(size / 3),
                1 => it.condition(size / 3),
                _ => it.draw(Type::list, size / 3, true),
            });
            let parts =
                [it.term_using(first, element, size / 3), Node::separated(", ", qualifiers)];
            Node::term(Level::Atom, "[{op} | {}]", parts)
        }))
    }

    pub fn do_block(&mut self, goal: &Type, size: usize) -> Option<Node> {
        let Type::Apply(monad, _) = goal else { return None };
        self.entails("Monad", monad).then_some(())?;
        self.overloaded += 1;
        let can_fail = matches!(monad.spine().0, "[]" | "Maybe");
        let action = |result| (**monad).clone().applied_to([result]);
        Some(self.scoped(|it| {
            let first = it.values.len();
            let mut statements =
                it.repeat(usize::from(it.is_runnable)..=3, |it| match it.rng.u8(..5) {
                    0 => it.let_block(size / 3),
                    1 => {
                        let ty = action(it.handy_type());
                        it.determined(&ty, size / 3)
                    }
                    _ => it.draw(action, size / 3, can_fail),
                });
            statements.push(it.term_using(first, goal, size / 3));
            Node::term(Level::Open, "do {}", [Node::block(statements)])
        }))
    }

    /// What follows the patterns of a clause or an alternative: guards, `equals`, and `where`.
    pub fn body(&mut self, equals: &str, goal: &Type, size: usize, clause: Clause) -> Node {
        self.scoped(|it| {
            let first = it.values.len();
            let locals = (size > 3 && it.chance(15)).then(|| it.local_bindings(true, size / 2));
            let size = if locals.is_some() { size / 2 } else { size };
            let result = if size > 1 && it.chance_by_mode(15, if clause.is_last { 12 } else { 50 })
            {
                let mut guarded = it.repeat(1..=2, |it| it.guarded(equals, goal, size / 2, clause));
                if clause.is_last && it.shuns_risk() {
                    let otherwise = format!("\n| otherwise {equals} {{}}");
                    guarded.push(Node::other(
                        &otherwise,
                        [it.term_using(clause.first, goal, size / 2)],
                    ));
                }
                Node::separated("", guarded)
            } else {
                let term = it.using_readers(first, goal, size);
                Node::other(&format!(" {equals} {{}}"), [it.needing(clause.first, term, goal)])
            };
            Node::other("{}{}", [result, Node::each("\nwhere {}", locals)])
        })
    }

    fn guarded(&mut self, equals: &str, goal: &Type, size: usize, clause: Clause) -> Node {
        self.scoped(|it| {
            let guards = it.repeat(1..=2, |it| match it.rng.u8(..8) {
                0 => it.let_block(size / 2),
                1 | 2 => it.draw(|ty| ty, size / 2, true),
                _ => Node::other("{op}", [it.condition(size / 2)]),
            });
            let parts = [Node::separated(", ", guards), it.term_using(clause.first, goal, size)];
            Node::other(&format!("\n| {{}} {equals} {{}}"), parts)
        })
    }

    /// `pattern <- source`, where `container` gives the source's type from the pattern's.
    fn draw(&mut self, container: impl Fn(Type) -> Type, size: usize, can_fail: bool) -> Node {
        let ty = self.handy_type();
        let source = self.determined(&container(ty.clone()), size);
        Node::other("{} <- {op}", [self.refutable_if(can_fail, |it| it.pattern(&ty, 2)), source])
    }
}

fn element_of(list: &Type) -> Option<&Type> {
    let (name, arguments) = list.spine();
    arguments.first().copied().filter(|_| name == "[]")
}

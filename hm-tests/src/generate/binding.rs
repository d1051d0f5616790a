//! Bindings: functions, groups of mutually recursive ones, and pattern bindings.

use super::comparable::is_comparable;
use super::pattern::Clause;
use super::scope::{Generator, Value};
use super::tree::{Level, Node, Sort, infix_name, is_operator, prefix_name};
use super::types::{Scheme, Type, is_higher_kinded};

impl Generator {
    /// `let …` or `let rec …`. What it binds stays in scope.
    pub fn let_block(&mut self, size: usize) -> Node {
        let is_recursive = self.chance(35);
        let template = if is_recursive { "let rec {}" } else { "let {}" };
        Node::other(template, [self.local_bindings(is_recursive, size)])
    }

    pub fn local_bindings(&mut self, is_recursive: bool, size: usize) -> Node {
        let most = if self.is_runnable { 1 } else { 2 };
        let mut items = self.repeat(1..=most, |it| it.bindings(is_recursive, size / 2)).concat();
        if is_recursive {
            self.rng.shuffle(&mut items);
        }
        Node::block(items)
    }

    /// One group, with its signatures and fixities. What it binds stays in scope.
    pub fn bindings(&mut self, is_recursive: bool, size: usize) -> Vec<Node> {
        let (first, is_pattern) =
            (self.values.len(), self.chance(15) || self.chance_if_overloaded(10));
        loop {
            let items = if is_pattern {
                self.pattern_binding(size)
            } else {
                self.group(is_recursive, size)
            };
            let group = Node::block(items);
            self.readers.add(&group);
            if is_comparable(&group, &self.readers) {
                return group.children;
            }
            self.values.truncate(first);
        }
    }

    fn group(&mut self, is_recursive: bool, size: usize) -> Vec<Node> {
        let count = if is_recursive && self.chance(20) { self.rng.usize(2..=3) } else { 1 };
        let mut items = Vec::new();
        let members = self.scoped(|it| {
            let members = it.plan_group(count);
            for Value { name, scheme } in &members {
                if it.chance(if is_operator(name) { 80 } else { 5 }) {
                    items.push(it.fixity_declaration(name));
                }
                let percent_signed = if scheme.fields.is_empty() { 45 } else { 30 };
                let is_signed = scheme.is_closed() && it.chance(percent_signed);
                if is_signed {
                    items.push(it.signature(name, scheme));
                }
                if is_recursive && (count > 1 || it.chance(60)) && !it.shuns_risk() {
                    // Only a signature allows polymorphic recursion.
                    let monomorphic = Scheme::monomorphic(scheme.ty.clone());
                    it.bind(name, if is_signed { scheme.clone() } else { monomorphic });
                    it.recursive.push(name.clone());
                }
            }
            for member in &members {
                let function = it.function(&member.name, &member.scheme.ty, size / count);
                items.push(function.defining([member.name.clone()]));
            }
            members
        });
        self.values.extend(members);
        items
    }

    /// The names and schemes of a group. They share variables and a context, now in scope.
    pub fn plan_group(&mut self, count: usize) -> Vec<Value> {
        let mut quantified = self.repeat(0..=2, |it| it.quantify(false));
        quantified.extend(self.chance(20).then(|| self.quantify(true)));
        let mut context = self.any_context(&quantified);
        let mut shared: Vec<Type> = quantified.iter().map(|it| self.type_around(it)).collect();
        // Haskell 2010 also allows a constraint such as `Show (m a)`.
        if quantified.last().is_some_and(|it| is_higher_kinded(it)) && self.chance(25) {
            let class = if self.chance(50) { "Show" } else { "Eq" };
            context.extend(shared.last().map(|ty| (class.to_owned(), ty.clone())));
        }
        let mut common = Scheme { quantified, context, ..Scheme::monomorphic(Type::named("()")) };
        if self.has_records && self.chance_by_mode(45, 25) {
            let most = if count == 1 { 2 } else { 1 };
            shared.extend(self.repeat(1..=most, |it| it.plan_record(&mut common)));
        }
        self.givens.extend(common.context.clone());
        self.field_givens.extend(common.fields.clone());
        self.repeat(count..=count, |it| {
            it.rng.shuffle(&mut shared);
            if let [ty @ Type::Variable(_)] = &shared[..]
                && it.entails("Num", ty)
                && it.chance_if_overloaded(40)
            {
                return Value {
                    name: it.fresh("v"),
                    scheme: Scheme { ty: ty.clone(), ..common.clone() },
                };
            }
            let parameters = [shared.clone(), it.repeat(0..=1, |it| it.any_type(2))].concat();
            let ty = Type::function(&parameters, it.result_type(&parameters));
            let is_operator = parameters.len() >= 2 && it.chance(25);
            let name = if is_operator { it.fresh_operator('%') } else { it.fresh("v") };
            Value { name, scheme: Scheme { ty, ..common.clone() } }
        })
    }

    /// Often a type that the parameters, or the variables around the definition, have to offer.
    fn result_type(&mut self, parameters: &[Type]) -> Type {
        let parameter = self.rng.choice(parameters);
        let offered = match self.rng.u8(..10) {
            // Much shows in a number or a text.
            3..5 if self.is_runnable => Some(Type::named("Int")),
            5 if self.is_runnable => Some(Type::list(Type::named("Char"))),
            9 if self.is_runnable => parameter.cloned().map(Type::list),
            0..3 => parameter.cloned(),
            3..6 => parameter.and_then(|it| self.any_field_type(it)),
            6..9 => {
                let fields = self.repeat(2..=3, |it| it.any_field_type(parameter?));
                fields.into_iter().collect::<Option<_>>().map(Type::tuple)
            }
            _ => None,
        };
        (offered.or_else(|| self.handy_field_type().filter(|_| self.chance(60))))
            .unwrap_or_else(|| self.any_type(2))
    }

    /// The clauses that define `name` at a type.
    pub fn function(&mut self, name: &str, ty: &Type, size: usize) -> Node {
        let most = if self.chance(80) { usize::MAX } else { self.rng.usize(..3) };
        let (parameters, result) = ty.uncurried(most);
        let count = if parameters.is_empty() || self.chance_by_mode(60, 40) {
            1
        } else {
            self.rng.usize(2..4)
        };
        // A range of one number still draws from the generator, and the seeds depend on that.
        let count = self.rng.usize(count..=count);
        let clauses = self.alternatives(count, &parameters, |it, patterns, clause| {
            let left = it.left_side(name, patterns);
            Node::other("{}{}", [left, it.body("=", result, size / count, clause)])
        });
        Node::new(Sort::Clauses, Level::Atom, "", clauses)
    }

    /// A function's name with its patterns, in some notation.
    pub fn left_side(&mut self, name: &str, mut patterns: Vec<Node>) -> Node {
        if patterns.len() < 2 || !self.chance(if is_operator(name) { 80 } else { 10 }) {
            let template = format!("{}{{}}", prefix_name(name));
            return Node::other(&template, [Node::each(" {atom}", patterns)]);
        }
        let rest = patterns.split_off(2);
        let infix = Node::other(&format!("{{app}} {} {{app}}", infix_name(name)), patterns);
        if rest.is_empty() {
            return infix;
        }
        let rest = rest.into_iter().map(|it| Node::other("{atom}", [it])).collect();
        Node::other("({}) {}", [infix, Node::separated(" ", rest)])
    }

    fn pattern_binding(&mut self, size: usize) -> Vec<Node> {
        let (quantified, context, ty, body) = self.scoped(|it| {
            let (mut quantified, mut context) =
                (it.repeat(0..=1, |it| it.quantify(false)), Vec::new());
            if it.chance_if_overloaded(60) {
                quantified.push(it.quantify(false));
                context.extend(quantified.iter().flat_map(|variable| it.numeric_context(variable)));
                it.givens.extend(context.clone());
            }
            let ty = match it.rng.u8(..3) {
                0 => it.any_type(2),
                _ => Type::tuple(it.repeat(2..=3, |it| it.any_type(1))),
            };
            let before = it.overloaded;
            let clause = Clause { first: it.values.len(), is_last: true };
            let mut body = it.body("=", &ty, size, clause);
            // A constraint is ambiguous for each variable whose type does not mention it.
            if it.overloaded > before && it.chance(80) {
                let term = it.determined(&ty, size);
                body = Node::other(" = {}", [term]);
            }
            (quantified, context, ty, body)
        });
        let first = self.values.len();
        // A pun would clash with its selector, or make it matter whether a `let` is recursive.
        self.can_pun = false;
        let pattern = self.destructuring(&ty, 1).unwrap_or_else(|| self.pattern(&ty, 0));
        self.can_pun = true;
        let mut items = Vec::new();
        for mut value in self.values.split_off(first) {
            value.scheme.quantified = quantified.clone();
            let own = Vec::from_iter(value.scheme.ty.variables().into_iter().map(Type::Variable));
            value.scheme.context =
                context.iter().filter(|it| own.contains(&it.1)).cloned().collect();
            if value.scheme.is_closed() && self.chance(15) {
                items.push(self.signature(&value.name, &value.scheme));
            }
            self.values.push(value);
        }
        let names = self.values[first..].iter().map(|it| it.name.clone());
        let binding = Node::new(Sort::PatternBinding, Level::Atom, "{}{}", [pattern, body]);
        items.push(binding.defining(names));
        items
    }
}

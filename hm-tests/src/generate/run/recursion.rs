//! Recursion that ends, since each call is on a smaller number, list or tree.

use crate::generate::forms::name;
use crate::generate::scope::{Generator, Value};
use crate::generate::tree::{Level, Node, Sort, prefix_name};
use crate::generate::types::{Scheme, Type};

/// What stops the count. The upper bound keeps a large start from making a huge result.
const END_OF_COUNT: &str = "\n| {} < 1 || {} > 7 = {}";

/// Functions that call each other. The first parameter of each is what gets smaller.
struct Group {
    members: Vec<Value>,
    subject: Type,
    size: usize,
}

impl Generator {
    /// One or two recursive functions, with their signatures. What they bind stays in scope.
    pub fn recursion(&mut self, size: usize) -> Vec<Node> {
        let count = if self.chance(20) { 2 } else { 1 };
        let (members, items) = self.scoped(|it| {
            let mut members = it.plan_group(count);
            let subject = it.subject();
            for Value { scheme, .. } in &mut members {
                scheme.ty = Type::function(std::slice::from_ref(&subject), scheme.ty.clone());
            }
            let group = Group { members, subject, size: size / count };
            let items: Vec<_> =
                group.members.iter().flat_map(|member| it.member(&group, member)).collect();
            (group.members, items)
        });
        self.readers.add(&Node::block(items.clone()));
        self.values.extend(members);
        items
    }

    fn subject(&mut self) -> Type {
        let is_tree = |ty: &&Type| self.constructors_of(ty).iter().any(|it| it.1.contains(ty));
        let trees: Vec<Type> = self.declared.types.iter().filter(is_tree).cloned().collect();
        match self.rng.choice(trees) {
            Some(tree) if tree.spine().0 != "[]" && self.chance(85) => self.any_instance(&tree, 0),
            _ if self.chance(50) => Type::list(self.any_type(1)),
            _ => Type::named("Int"),
        }
    }

    fn member(&mut self, group: &Group, member: &Value) -> Vec<Node> {
        let Value { name, scheme } = member;
        let is_signed = scheme.is_closed() && self.chance(60);
        let mut items = Vec::from_iter(is_signed.then(|| self.signature(name, scheme)));
        let mut clauses = Vec::new();
        if group.subject == Type::named("Int") {
            clauses.push(self.scoped(|it| it.counting_clause(group, member)));
        }
        let mut shapes = self.constructors_of(&group.subject);
        shapes.extend((group.subject.spine().0 == "[]").then(|| ("[]".to_owned(), Vec::new())));
        self.rng.shuffle(&mut shapes);
        for (constructor, fields) in shapes {
            clauses.push(self.scoped(|it| it.shape_clause(group, member, &constructor, &fields)));
        }
        items.push(Node::new(Sort::Clauses, Level::Atom, "", clauses).defining([name.clone()]));
        items
    }

    fn counting_clause(&mut self, group: &Group, member: &Value) -> Node {
        let first = self.values.len();
        let counter = self.pattern_variable(&group.subject);
        let (left, result) = self.clause_start(member, Node::leaf(Sort::Pattern, &counter));
        let base = self.term_using(first, &result, group.size / 4);
        let end = Node::other(END_OF_COUNT, [name(&counter), name(&counter), base]);
        let steps = if self.chance(20) { 2 } else { 1 };
        let minus = self.fixity("-");
        let less =
            |step| Node::term(Level::Infix(minus), &format!("{{}} - {step}"), [name(&counter)]);
        let step = self.step(group, (1..=steps).map(less).collect(), &result);
        Node::other("{}{}\n| otherwise = {}", [left, end, step])
    }

    fn shape_clause(&mut self, group: &Group, member: &Value, head: &str, fields: &[Type]) -> Node {
        let first = self.values.len();
        let variables: Vec<String> = fields.iter().map(|it| self.pattern_variable(it)).collect();
        let head = if head == "[]" { head.to_owned() } else { prefix_name(head) };
        let patterns = variables.iter().map(|it| Node::leaf(Sort::Pattern, it)).collect();
        let pattern = Node::apply(Node::leaf(Sort::Pattern, &head), patterns);
        let (left, result) = self.clause_start(member, pattern);
        let parts = variables.iter().zip(fields).filter(|it| *it.1 == group.subject);
        let smaller: Vec<Node> = parts.map(|it| name(it.0)).collect();
        let body = match smaller.is_empty() {
            true => self.term_using(first, &result, group.size / 4),
            false => self.step(group, smaller, &result),
        };
        Node::other("{} = {}", [left, body])
    }

    /// The left side of a clause, and the type of its right side.
    fn clause_start(&mut self, member: &Value, subject: Node) -> (Node, Type) {
        let (parameters, result) = member.scheme.ty.uncurried(usize::MAX);
        let patterns = [vec![subject], self.patterns(&parameters[1..], 1)].concat();
        (self.left_side(&member.name, patterns), result.clone())
    }

    /// Calls the group on each smaller subject: in tail position, or for results to combine.
    fn step(&mut self, group: &Group, smaller: Vec<Node>, goal: &Type) -> Node {
        let (first, mut bindings) = (self.values.len(), Vec::new());
        let mut calls = smaller.into_iter().peekable();
        while let Some(subject) = calls.next() {
            let (call, ty) = self.recursive_call(group, subject);
            if ty == *goal && bindings.is_empty() && calls.peek().is_none() && self.chance(45) {
                return call;
            }
            let result = self.fresh("x");
            self.bind(&result, Scheme::monomorphic(ty));
            bindings.push(Node::other(&format!("{result} = {{}}"), [call]));
        }
        let body = self.combination(first, goal, group.size / 2);
        Node::term(Level::Open, "let {}\nin {}", [Node::block(bindings), body])
    }

    /// The other arguments are made from the parameters, and so accumulate.
    fn recursive_call(&mut self, group: &Group, subject: Node) -> (Node, Type) {
        let callee = &group.members[self.rng.usize(..group.members.len())];
        let (parameters, result) = callee.scheme.ty.uncurried(usize::MAX);
        let mut arguments = vec![subject];
        arguments.extend(parameters[1..].iter().map(|ty| self.term(ty, 3)));
        (self.application(&callee.name, arguments), result.clone())
    }

    /// A term that needs the results of the calls, which are the values from `first` on.
    fn combination(&mut self, first: usize, goal: &Type, size: usize) -> Node {
        let results = self.values[first..].to_vec();
        let operator = match goal.spine().0 {
            "[]" => Some("++"),
            "Bool" => Some("/="),
            _ if self.entails("Num", goal) => Some("-"),
            _ => matches!(goal, Type::Apply(monad, _) if self.entails("Monad", monad))
                .then_some(">>"),
        };
        let is_uniform = results.iter().all(|it| it.scheme.ty == *goal);
        let Some(operator) = operator.filter(|_| is_uniform && self.chance(75)) else {
            return self.term_using(first, goal, size);
        };
        // Hiding the results here keeps the size of the value linear in that of the subject.
        self.values.truncate(first);
        let own = self.term(goal, size);
        let fixity = self.fixity(operator);
        results.iter().fold(own, |left, it| Node::infix(left, operator, fixity, name(&it.name)))
    }
}

//! Terms of a given type: the typing rules, read from conclusion to premises.

use super::forms::{ANNOTATION, name};
use super::scope::Generator;
use super::tree::{Associativity, Level, Node, Sort};
use super::types::{Scheme, Type};

impl Generator {
    /// A term of type `goal`, with roughly `size` nodes.
    pub fn term(&mut self, goal: &Type, size: usize) -> Node {
        if self.is_runnable { self.flawless_term(goal, size) } else { self.any_term(goal, size) }
    }

    /// As `term`, with no care for what happens when it runs.
    pub fn any_term(&mut self, goal: &Type, size: usize) -> Node {
        let compound = if size > 1 { (0..3).find_map(|_| self.compound(goal, size)) } else { None };
        let mut term = compound.unwrap_or_else(|| self.small_term(goal, size));
        let nearby = self.values.iter().rev().take(8);
        term.decoy = self.rng.choice(nearby).map(|it| it.name.clone());
        term
    }

    fn compound(&mut self, goal: &Type, size: usize) -> Option<Node> {
        if let Some(term) = self.is_runnable.then(|| self.running_term(goal, size)).flatten() {
            return Some(term);
        }
        if let Some(term) = self.has_records.then(|| self.record_term(goal, size)).flatten() {
            return Some(term);
        }
        if let Some(term) = self.number_term(goal, size) {
            return Some(term);
        }
        match self.rng.u8(..100) {
            0..45 => self.call(goal, size),
            45..60 => self.introduction(goal, size),
            60..64 => {
                let condition = self.condition(size / 3);
                let parts = [condition, self.term(goal, size / 3), self.term(goal, size / 3)];
                Some(Node::term(Level::Open, "if {} then {} else {}", parts))
            }
            64..71 => Some(self.case(goal, size)),
            71..78 => Some(self.let_in(goal, size)),
            78..80 => {
                let term = self.term(goal, size - 1);
                Some(self.annotated(term, goal))
            }
            80..82 => self.entails("Num", goal).then(|| {
                self.overloaded += 1;
                let level = Level::Infix((6, Associativity::Left));
                Node::term(level, "- {app}", [self.term(goal, size - 1)])
            }),
            82..84 => {
                let ty = self.handy_type();
                let function =
                    self.term(&Type::function(std::slice::from_ref(&ty), goal.clone()), size / 2);
                Some(Node::apply(function, vec![self.determined(&ty, size / 2)]))
            }
            84..88 => self.range(goal, size),
            88..93 => self.comprehension(goal, size),
            _ => self.do_block(goal, size),
        }
    }

    fn record_term(&mut self, goal: &Type, size: usize) -> Option<Node> {
        match self.rng.u8(..100) {
            0..8 => self.access(goal, size),
            8..14 => self.small_access(goal),
            14..22 => self.handy_field_type().map(|_| self.let_in(goal, size)),
            22..58 => self.update(goal, size),
            _ => self.local_access(goal),
        }
    }

    fn small_term(&mut self, goal: &Type, size: usize) -> Node {
        let field = match self.rng.u8(..10) {
            0 => self.local_access(goal),
            1..6 => self.small_access(goal),
            _ => None,
        };
        if let Some(field) = field {
            return field;
        }
        let percent =
            if self.declared.favours_numbers && self.entails("Num", goal) { 55 } else { 85 };
        let variable = if self.chance(percent) { self.variable(goal) } else { None };
        variable
            .or_else(|| self.introduction(goal, size))
            .or_else(|| self.variable(goal))
            .or_else(|| self.small_access(goal))
            .or_else(|| if size > 0 { self.call(goal, size) } else { None })
            .or_else(|| self.is_runnable.then(|| self.returned(goal)).flatten())
            .unwrap_or_else(|| {
                self.flaws += 1;
                self.annotated(Node::leaf(Sort::Term, "undefined"), goal)
            })
    }

    /// A literal, lambda, tuple, list or constructor: the form that builds a value of the type.
    pub fn introduction(&mut self, goal: &Type, size: usize) -> Option<Node> {
        if let Some(literal) = self.overloaded_literal(goal).or_else(|| self.literal(goal)) {
            return Some(Node::leaf(Sort::Term, literal));
        }
        match goal.spine() {
            ("->", _) => Some(self.lambda(goal, size)),
            ("(,)" | "(,,)", types) => {
                let parts = types.iter().map(|it| self.term(it, size / types.len())).collect();
                Some(Node::bracketed(Sort::Term, "({})", parts))
            }
            ("[]", _) if self.chance(10) => {
                Some(self.annotated(Node::leaf(Sort::Term, "[]"), goal))
            }
            ("[]", element) => {
                let items = self.repeat(1..=size.clamp(1, 3), |it| it.term(element[0], size / 3));
                Some(Node::bracketed(Sort::Term, "[{}]", items))
            }
            _ => self.construction(goal, size),
        }
    }

    /// A literal that is both a term and a pattern.
    pub fn literal(&mut self, ty: &Type) -> Option<&'static str> {
        let choices: &[&str] = match ty.spine() {
            _ if self.is_runnable => self.telling_literals(ty),
            ("Int", _) => &["0", "1", "2", "42", "0x1F", "0o7", "(-1)"],
            ("Double", _) => &["1.5", "0.0", "2e3", "1.0e-2", "(-2.5)"],
            ("Char", _) => &["'c'", "'\\n'", "'\\''", "'\"'", "'\\DEL'"],
            ("()", _) => &["()"],
            ("[]", element) if *element[0] == Type::named("Char") && self.chance(60) => {
                &["\"\"", "\"text\"", "\"\\\"--\\&\""]
            }
            _ => &[],
        };
        self.rng.choice(choices).copied()
    }

    fn lambda(&mut self, goal: &Type, size: usize) -> Node {
        let (parameters, result) = goal.uncurried(self.rng.usize(1..=3));
        self.scoped(|it| {
            let first = it.values.len();
            let patterns = parameters.iter().map(|ty| it.pattern(ty, 1));
            let patterns = patterns.map(|pattern| Node::other("{atom}", [pattern])).collect();
            let body = it.term(result, size.saturating_sub(1));
            let body = if size > 2 { it.needing(first, body, result) } else { body };
            let parts = [Node::separated(" ", patterns), body];
            Node::term(Level::Open, "\\{} -> {}", parts)
        })
    }

    fn case(&mut self, goal: &Type, size: usize) -> Node {
        let ty = self.handy_type();
        let scrutinee = self.determined(&ty, size / 4);
        let count = self.rng.usize(1..=3);
        let alternatives = self.alternatives(count, &[ty], |it, mut patterns, clause| {
            Node::other("{}{}", [patterns.remove(0), it.body("->", goal, size / 3, clause)])
        });
        Node::term(Level::Open, "case {} of {}", [scrutinee, Node::block(alternatives)])
    }

    fn let_in(&mut self, goal: &Type, size: usize) -> Node {
        let template = if self.chance(50) { "{} in {}" } else { "{}\nin {}" };
        self.scoped(|it| {
            let first = it.values.len();
            let parts = [it.let_block(size / 2), it.using_readers(first, goal, size / 2)];
            Node::term(Level::Open, template, parts)
        })
    }

    /// A term that uses the readers among the values from `first` on. GHC would lose the field
    /// constraints of an unused one.
    pub fn using_readers(&mut self, first: usize, goal: &Type, size: usize) -> Node {
        if self.is_runnable && first < self.values.len() && self.chance(85) {
            return self.calling(first, goal, size);
        }
        let is_reader = |&index: &usize| self.readers.contains(&self.values[index].name);
        let Some(index) = (first..self.values.len()).find(is_reader) else {
            return self.term(goal, size);
        };
        let reader = self.values[index].clone();
        let Some((call, ty)) = self.any_call(&reader) else { return self.term(goal, size) };
        self.scoped(|it| {
            let pattern = it.pattern(&ty, 1);
            let parts = [pattern, it.using_readers(index + 1, goal, size)];
            let alternative = Node::block(vec![Node::other("{} -> {}", parts)]);
            Node::term(Level::Open, "case {} of {}", [call, alternative])
        })
    }

    /// A term in a place that does not fix its type. Left alone, its constraints would often be
    /// ambiguous, and few large programs would be well typed.
    pub fn determined(&mut self, ty: &Type, size: usize) -> Node {
        let before = self.overloaded;
        let term = self.term(ty, size);
        if self.overloaded == before { term } else { self.annotated(term, ty) }
    }

    /// Fixes the type of a term, if there is a way to say it.
    pub fn annotated(&mut self, term: Node, ty: &Type) -> Node {
        if self.leaves_to_defaulting(&term, ty) {
            return term;
        }
        if ty.variables().is_empty() {
            return Node::term(Level::Atom, ANNOTATION, [term, self.written(ty)]);
        }
        let is_witness = |scheme: &Scheme| scheme.quantified.is_empty() && scheme.ty == *ty;
        match self.values.iter().find(|it| is_witness(&it.scheme)) {
            Some(witness) => {
                let witness = name(&witness.name);
                Node::infix(term, "asTypeOf", self.fixity("asTypeOf"), witness)
            }
            None => term,
        }
    }
}

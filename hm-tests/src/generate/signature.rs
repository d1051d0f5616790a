//! Inventing types and contexts, and writing them down.

use std::rc::Rc;

use super::scope::Generator;
use super::tree::{Level, Node, Sort, prefix_name};
use super::types::{Constraint, Scheme, Substitution, Type, is_higher_kinded};

impl Generator {
    /// A type of kind `*`, over the rigid variables in scope.
    pub fn any_type(&mut self, depth: usize) -> Type {
        if let Some(variable) = self.rigid_variable(false).filter(|_| self.chance(40)) {
            return variable;
        }
        if let Some(depth) = depth.checked_sub(1).filter(|_| self.chance(20))
            && let Some(record) = self.any_record_type(depth)
        {
            return record;
        }
        let Some(depth) = depth.checked_sub(1).filter(|_| self.chance(70)) else {
            let last = if self.is_runnable && self.chance(75) { "Int" } else { "()" };
            let other = if self.declared.favours_numbers { "Double" } else { "Bool" };
            let names = ["Int", "Int", "Int", "Bool", other, "Char", "Double", last];
            return Type::named(names[self.rng.usize(..names.len())]);
        };
        match self.rng.u8(..10) {
            0 if self.is_runnable => Type::list(Type::named("Char")),
            4 if self.is_runnable => Type::list(self.any_type(depth)),
            0 | 1 => Type::list(self.any_type(depth)),
            2 => Type::tuple(self.repeat(2..=3, |it| it.any_type(depth))),
            3 => Type::function(&[self.any_type(depth)], self.any_type(depth)),
            4 | 5 => self.any_functor().applied_to([self.any_type(depth)]),
            _ => {
                // The user's types come last.
                let count = self.declared.types.len();
                let index = self.rng.usize(..count).max(self.rng.usize(count / 2..count));
                let ty = self.declared.types[index].clone();
                self.any_instance(&ty, depth)
            }
        }
    }

    /// A type of kind `* -> *`.
    pub fn any_functor(&mut self) -> Type {
        if let Some(variable) = self.rigid_variable(true).filter(|_| self.chance(70)) {
            return variable;
        }
        if self.chance(8) {
            return Type::named("->").applied_to([self.any_type(0)]);
        }
        let heads = self.functors();
        let head = &heads[self.rng.usize(..heads.len())];
        self.any_instance(head, 0)
    }

    /// The declared types, each without its last parameter.
    pub fn functors(&self) -> Vec<Type> {
        let head =
            |ty: &Type| if let Type::Apply(it, _) = ty { Some((**it).clone()) } else { None };
        self.declared.types.iter().filter_map(head).collect()
    }

    pub fn any_instance(&mut self, ty: &Type, depth: usize) -> Type {
        let choose = |variable: Rc<str>| {
            let is_higher = is_higher_kinded(&variable);
            (variable, if is_higher { self.any_functor() } else { self.any_type(depth) })
        };
        ty.substitute(&ty.variables().into_iter().map(choose).collect::<Substitution>())
    }

    fn rigid_variable(&mut self, is_higher: bool) -> Option<Type> {
        let of_kind = self.rigid.iter().filter(|it| is_higher_kinded(it) == is_higher);
        self.rng.choice(of_kind.cloned().collect::<Vec<_>>()).map(Type::Variable)
    }

    /// A type for an intermediate term. That of a nearby variable ties the program together.
    pub fn handy_type(&mut self) -> Type {
        if let Some(field) = self.chance(35).then(|| self.handy_field_type()).flatten() {
            return field;
        }
        let nearby = self.values.iter().rev().take(6).filter(|it| it.scheme.quantified.is_empty());
        let types: Vec<Type> = nearby.map(|it| it.scheme.ty.clone()).collect();
        self.rng.choice(types).filter(|_| self.chance(65)).unwrap_or_else(|| self.closed_type(2))
    }

    /// Gives a handy type to each of the variables that has none yet.
    pub fn choose_the_rest(&mut self, variables: &[Rc<str>], found: &mut Substitution) {
        for variable in variables {
            found.entry(variable.clone()).or_insert_with(|| {
                if is_higher_kinded(variable) { self.any_functor() } else { self.handy_type() }
            });
        }
    }

    pub fn closed_type(&mut self, depth: usize) -> Type {
        let rigid = std::mem::take(&mut self.rigid);
        let ty = self.any_type(depth);
        self.rigid = rigid;
        ty
    }

    /// Brings a new rigid variable into scope.
    pub fn quantify(&mut self, is_higher: bool) -> Rc<str> {
        let variable: Rc<str> = self.fresh(if is_higher { "m" } else { "a" }).into();
        self.rigid.push(variable.clone());
        variable
    }

    /// A few constraints on each variable.
    pub fn any_context(&mut self, variables: &[Rc<str>]) -> Vec<Constraint> {
        let mut context = Vec::new();
        for variable in variables {
            if !is_higher_kinded(variable) && self.chance_if_overloaded(35) {
                context.extend(self.numeric_context(variable));
                continue;
            }
            let of_kind = (self.declared.classes.iter())
                .filter(|it| is_higher_kinded(&it.variable) == is_higher_kinded(variable))
                // Chance would often pick numeric classes that no type has together.
                .filter(|it| {
                    it.name == "Num" || !self.implies(&it.name, "Num") || it.name.starts_with('C')
                });
            let classes: Vec<String> = of_kind.map(|it| it.name.clone()).collect();
            let count = self.rng.usize(usize::from(is_higher_kinded(variable))..=2);
            let mut chosen = self.rng.choose_multiple(classes, count);
            // What can be shown can reach a result of any type.
            let can_show = !is_higher_kinded(variable) && !chosen.iter().any(|it| it == "Show");
            if self.is_runnable && can_show && self.chance(55) {
                chosen.push("Show".to_owned());
            }
            context.extend(chosen.into_iter().map(|it| (it, Type::Variable(variable.clone()))));
        }
        context
    }

    /// A type of kind `*` that mentions the variable.
    pub fn type_around(&mut self, variable: &Rc<str>) -> Type {
        let ty = Type::Variable(variable.clone());
        match self.rng.u8(..6) {
            _ if is_higher_kinded(variable) => ty.applied_to([self.any_type(0)]),
            0 => Type::list(ty),
            1 => Type::tuple(vec![ty, self.any_type(1)]),
            _ => ty,
        }
    }

    pub fn signature(&mut self, name: &str, scheme: &Scheme) -> Node {
        let context = match scheme.fields[..] {
            [] => self.written_context(&scheme.context),
            _ => self.written_context_with_fields(scheme),
        };
        let parts = [context, self.written(&scheme.ty)];
        let template = format!("{} :: {{}}{{}}", prefix_name(name));
        Node::new(Sort::Signature, Level::Atom, &template, parts).defining([name.to_owned()])
    }

    fn written_context_with_fields(&mut self, scheme: &Scheme) -> Node {
        let mut constraints: Vec<Node> =
            scheme.context.iter().map(|(class, ty)| self.written_constraint(class, ty)).collect();
        constraints.extend(scheme.fields.iter().map(|it| self.written_field_constraint(it)));
        self.rng.shuffle(&mut constraints);
        Node::each("({}) => ", [Node::separated(", ", constraints)])
    }

    pub fn written_context(&mut self, context: &[Constraint]) -> Node {
        let constraints: Vec<Node> =
            context.iter().map(|(class, ty)| self.written_constraint(class, ty)).collect();
        match constraints.len() {
            0 | 1 if self.chance(80) => Node::each("{} => ", constraints),
            0 => Node::each("", []),
            _ => Node::each("({}) => ", [Node::separated(", ", constraints)]),
        }
    }

    pub fn written_constraint(&mut self, class: &str, ty: &Type) -> Node {
        let parts = [Node::leaf(Sort::Class, class), self.written_plainly(ty)];
        Node::new(Sort::Constraint, Level::Application, "{} {atom}", parts)
    }

    /// The type as source, often through a synonym that fits.
    pub fn written(&mut self, ty: &Type) -> Node {
        let folded = self.declared.synonyms.iter().rev().find_map(|(synonym, meaning)| {
            Some(synonym.substitute(&meaning.matching(ty, &synonym.variables())?))
        });
        let folded = folded.filter(|_| self.chance(60));
        self.written_plainly(folded.as_ref().unwrap_or(ty))
    }

    pub fn written_plainly(&mut self, ty: &Type) -> Node {
        let (name, arguments) = ty.spine();
        let arguments: Vec<Node> = arguments.into_iter().map(|it| self.written(it)).collect();
        let has_sugar = self.chance(95);
        match (name, arguments.len()) {
            ("->", 2) if has_sugar => Node::new(Sort::Type, Level::Open, "{app} -> {}", arguments),
            ("[]", 1) if has_sugar => Node::new(Sort::Type, Level::Atom, "[{}]", arguments),
            ("(,)", 2) | ("(,,)", 3) if has_sugar => Node::bracketed(Sort::Type, "({})", arguments),
            ("->", _) => Node::apply(Node::leaf(Sort::Type, "(->)"), arguments),
            _ => Node::apply(Node::leaf(Sort::Type, name), arguments),
        }
    }
}

//! Class and instance declarations.

use std::rc::Rc;

use super::number::is_default_type;
use super::scope::{Class, Generator, Instance, Value};
use super::tree::Node;
use super::types::{Scheme, Substitution, Type, is_higher_kinded};

const METHOD_SIZE: usize = 5;

impl Generator {
    /// The declaration, and some instances of it.
    pub fn class_with_instances(&mut self) -> Vec<Node> {
        let name = self.fresh("C");
        let (declaration, methods) = self.scoped(|it| it.class_declaration(&name));
        self.values.extend(methods);
        let instances = self.repeat(1..=3, |it| it.instance_of(&name));
        [vec![declaration], instances.concat()].concat()
    }

    fn class_declaration(&mut self, name: &str) -> (Node, Vec<Value>) {
        let is_higher = self.chance_by_mode(30, 15);
        let variable = self.quantify(is_higher);
        let mut context = self.any_context(std::slice::from_ref(&variable));
        context.retain(|_| self.chance(60));
        if self.chance_if_overloaded(60) {
            context.retain(|it| !self.implies(&it.0, "Num"));
        }
        let methods = self.repeat(1..=2, |it| it.scoped(|it| it.method(name, &variable)));
        let superclasses = context.iter().map(|it| it.0.clone()).collect();
        let class = Class { name: name.to_owned(), variable, superclasses, methods };
        self.declared.classes.push(class.clone());

        let own = Type::Variable(class.variable);
        self.givens.push((name.to_owned(), own.clone()));
        let mut items = Vec::new();
        for method in &class.methods {
            let context = method.scheme.context[1..].to_vec();
            items.push(self.signature(&method.name, &Scheme { context, ..method.scheme.clone() }));
            if self.chance(15) {
                items.push(self.fixity_declaration(&method.name));
            }
        }
        for (index, method) in class.methods.iter().enumerate() {
            if self.chance_by_mode(35, if index == 0 { 30 } else { 70 }) {
                items.push(self.default_binding(&class.methods, index, &own));
                self.declared.defaults.push(method.name.clone());
            }
        }
        let template = format!("class {{}}{name} {own} where {{}}");
        (
            Node::other(&template, [self.written_context(&context), Node::block(items)]),
            class.methods,
        )
    }

    /// A default that is to be run calls only the methods before it, so that it ends.
    fn default_binding(&mut self, methods: &[Value], index: usize, own: &Type) -> Node {
        if !self.is_runnable {
            return self.method_binding(&methods[index], own);
        }
        let class = self.declared.classes.len() - 1;
        self.declared.classes[class].methods.truncate(index);
        let binding = self.scoped(|it| {
            it.values.extend_from_slice(&methods[..index]);
            it.method_binding(&methods[index], own)
        });
        self.declared.classes[class].methods = methods.to_vec();
        binding
    }

    fn method(&mut self, class: &str, variable: &Rc<str>) -> Value {
        let own = self.repeat(0..=1, |it| it.quantify(false));
        let mut context = vec![(class.to_owned(), Type::Variable(variable.clone()))];
        context.extend(self.any_context(&own));
        let mut parts: Vec<_> =
            own.iter().chain([variable]).map(|it| self.type_around(it)).collect();
        parts.extend(self.repeat(0..=2, |it| it.any_type(1)));
        self.rng.shuffle(&mut parts);
        let is_operator = parts.len() > 2 && self.chance(30);
        let name = if is_operator { self.fresh_operator('%') } else { self.fresh("v") };
        Value {
            name,
            scheme: Scheme::closed(context, Type::function(&parts[1..], parts[0].clone())),
        }
    }

    /// Defines a method with `head` for the class's variable.
    pub fn method_binding(&mut self, method: &Value, head: &Type) -> Node {
        let (class, own_context) = method.scheme.context.split_first().expect("it has a class");
        self.scoped(|it| {
            let mut renaming = Substitution::new();
            for variable in &method.scheme.quantified {
                let is_class_variable = class.1 == Type::Variable(variable.clone());
                let ty = if is_class_variable {
                    head.clone()
                } else {
                    Type::Variable(it.quantify(false))
                };
                renaming.insert(variable.clone(), ty);
            }
            let givens = own_context.iter().map(|it| (it.0.clone(), it.1.substitute(&renaming)));
            it.givens.extend(givens);
            it.function(&method.name, &method.scheme.ty.substitute(&renaming), METHOD_SIZE)
        })
    }

    /// A method's clause, in which `{}` stands for a new function of this type under its `where`.
    pub fn with_helper(&mut self, clause: &str, ty: &Type, size: usize) -> Node {
        let name = self.fresh("v");
        let helper = self.function(&name, ty, size).defining([name.clone()]);
        let template = format!("{}\nwhere {{}}", clause.replace("{}", &name));
        Node::other(&template, [Node::block(vec![helper])])
    }

    /// An instance of any class, after those of its superclasses that are missing.
    pub fn any_class_instance(&mut self) -> Vec<Node> {
        let class = self.declared.classes[self.rng.usize(..self.declared.classes.len())].clone();
        self.instance_of(&class.name)
    }

    fn instance_of(&mut self, class: &str) -> Vec<Node> {
        let mut heads = if is_higher_kinded(&self.class(class).variable) {
            self.functors()
        } else {
            let built_in = ["(a, b)", "a -> b"].into_iter().filter_map(Type::read);
            self.declared.types.iter().cloned().chain(built_in).collect()
        };
        heads.retain(|it| self.instance_context(class, it).is_none());
        // With many instances such as `Num Bool`, a literal would fit nearly everywhere.
        if self.implies(class, "Num") && self.chance_if_overloaded(90) {
            let superclasses = &self.class(class).superclasses;
            let is_ready = |head: &Type| superclasses.iter().all(|it| self.entails(it, head));
            heads.retain(|it| {
                it.spine().0.starts_with('T') || (class.starts_with('C') && is_ready(it))
            });
        }
        // Defaulting has to look at the instances of a user's class for these types.
        if class.starts_with('C')
            && heads.iter().any(is_default_type)
            && self.chance_if_overloaded(50)
        {
            heads.retain(is_default_type);
        }
        let mut items = Vec::new();
        if let Some(head) = self.rng.choice(heads) {
            self.instance(class, &head, &mut items);
        }
        items
    }

    /// Adds to `items` an instance, after those of its superclasses that are missing.
    pub fn instance(&mut self, class: &str, head: &Type, items: &mut Vec<Node>) {
        let Class { superclasses, methods, .. } = self.class(class).clone();
        let mut context = self.any_context(&head.variables());
        context.retain(|_| self.chance(60));
        for superclass in &superclasses {
            if self.instance_context(superclass, head).is_none() {
                self.instance(superclass, head, items);
            }
            context.extend(self.instance_context(superclass, head).unwrap_or_default());
        }
        let instance =
            Instance { context: context.clone(), class: class.to_owned(), head: head.clone() };
        // Methods that are to be run do not see their own instance, so that they end.
        self.declared.instances.extend((!self.is_runnable).then(|| instance.clone()));
        let bindings = self.scoped(|it| {
            it.rigid.extend(head.variables());
            it.givens.extend(context.clone());
            let mut bindings = if it.is_runnable {
                it.needed_methods(class, head)
            } else {
                let count = it.rng.usize(..=2);
                let chosen = it.rng.choose_multiple(&methods, count);
                chosen.into_iter().map(|method| it.method_binding(method, head)).collect()
            };
            bindings.extend(it.conversion(class, head));
            bindings
        });
        self.declared.instances.extend(self.is_runnable.then_some(instance));
        let body = Node::each(" where {}", (!bindings.is_empty()).then(|| Node::block(bindings)));
        let parts = [self.written_context(&context), self.written_constraint(class, head), body];
        items.push(Node::other("instance {}{}{}", parts));
    }
}

//! Translates the use of a name: it finds the definition, the instance or the primitive that the
//! name means at its type.

use hm_core::library::Topic;
use hm_core::typed::ast::{BinderId, BindingId, ExprId};
use hm_core::typed::{Constant, GlobalName, InstanceBody, Referent, is_circular_default, message};

use super::block::{Definition, TOP_LEVEL};
use super::derive::Derived;
use super::{Context, Specialiser, Target};
use crate::ir::{Evaluation, Expr, Node};
use crate::refusal::{Reason, Result};
use crate::source::{Module, Origin, library};
use crate::types::{CHAR, DOUBLE, Head, MAX_TYPE_SIZE, STRING, Type};

/// A definition of the library is translated in place if its source is no longer than this.
const MAX_INLINED_BYTES: usize = 140;

/// The helpers that run only before a panic, and so are not translated in place.
const FAILING: [&str; 4] = ["failOn", "givenInt", "givenChar", "givenString"];

/// The library's functions that can only work lazily.
const ENDLESS: [&str; 5] = ["fix", "repeat", "cycle", "iterate", "iterate'"];

/// The parameters of the library's functions that are evaluated only if they are needed.
const LAZY_PARAMETERS: [(&str, usize); 8] = [
    ("&&", 1),
    ("||", 1),
    ("??", 1),
    ("maybe", 0),
    ("fromMaybe", 0),
    ("findWithDefault", 0),
    ("when", 1),
    ("unless", 1),
];

/// The methods of `Eq` and `Ord` that are Rust's operators on scalars and on type parameters.
const COMPARISONS: [(&str, &str); 6] =
    [("==", "=="), ("/=", "!="), ("<", "<"), ("<=", "<="), (">", ">"), (">=", ">=")];

/// The methods of `Num`, each with its function in the runtime.
const ARITHMETIC: [(&str, &str); 7] = [
    ("+", "add"),
    ("-", "subtract"),
    ("*", "multiply"),
    ("negate", "negate"),
    ("abs", "abs"),
    ("signum", "signum"),
    ("fromInteger", "fromInteger"),
];

impl<'a> Specialiser<'a> {
    /// Applies the name `expr`, which has the type `ty`, to any number of arguments.
    pub(super) fn name(&mut self, expr: ExprId, ty: Type, arguments: Vec<Expr>) -> Result<Expr> {
        let Context { module, substitution, .. } = self.context;
        match &module.referents[&expr] {
            &Referent::Local(binder) => self.local(binder, ty, arguments),
            Referent::Value(name) => self.global(name, ty, arguments),
            Referent::Constructor(data, tag) => {
                let arity = data.variants[*tag].fields.len();
                Ok(self.program.saturate(Node::Construct(*tag), arity, ty, arguments))
            }
            Referent::Method(method) => {
                let instance =
                    self.program.types.resolve(substitution, module.types.class_arguments[&expr]);
                self.method((&method.class, &method.global.name), instance, ty, arguments)
            }
        }
    }

    /// Calls a function of the library, whose type follows from its arguments and its result.
    pub(super) fn call_library(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        result: Type,
    ) -> Result<Expr> {
        let ty = self.type_of_call(&arguments, result);
        self.global(&GlobalName::library(name), ty, arguments)
    }

    /// Calls a method of one of the prelude's classes, in the instance for `instance`.
    pub(super) fn call_method(
        &mut self,
        (class, name): (&str, &'a str),
        instance: Type,
        arguments: Vec<Expr>,
        result: Type,
    ) -> Result<Expr> {
        let ty = self.type_of_call(&arguments, result);
        self.method((&GlobalName::library(class), name), instance, ty, arguments)
    }

    pub(super) fn type_of_call(&mut self, arguments: &[Expr], result: Type) -> Type {
        self.program
            .types
            .function(&Vec::from_iter(arguments.iter().map(|argument| argument.ty)), result)
    }

    pub(super) fn local(
        &mut self,
        binder: BinderId,
        ty: Type,
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let module = self.context.module;
        if let Some(&binding) = module.top_level.get(&binder) {
            return self.top_level((module, binding, binder), ty, arguments);
        }
        match self.targets[&(std::ptr::from_ref(module), binder)] {
            Target::Definition(block, binding) => {
                self.use_binder(block, (module, binding, binder), ty, arguments)
            }
            target => Ok(self.program.apply(self.target(target, ty), arguments)),
        }
    }

    fn global(&mut self, name: &GlobalName, ty: Type, arguments: Vec<Expr>) -> Result<Expr> {
        let topic = Topic::Value(&name.name);
        let paragraph =
            name.is_library().then(|| library::strict(topic).or_else(|| library::shared(topic)));
        for module in paragraph.flatten().into_iter().chain(self.program.types.sources.modules()) {
            if let Some(&binder) = module.values.get(name) {
                return self.top_level((module, module.top_level[&binder], binder), ty, arguments);
            }
            match module.externs.get(name) {
                Some(terms) if module.is_users() => {
                    return self.call_extern((module, terms), ty, arguments);
                }
                Some(_) => return self.global(&GlobalName::library(&name.name), ty, arguments),
                None => {}
            }
        }
        if name.is_library() {
            return self.primitive(name, ty, arguments);
        }
        // Any other value that a source can name is the selector of a field.
        let record = self.program.types.parameters(ty, 1).0.pop();
        if record.and_then(|record| self.program.types.field(record, &name.name)).is_none() {
            return self.refuse(Reason::Undefined(name.name.to_string()));
        }
        let selector = self.selector([&*name.name], ty)?;
        Ok(self.program.apply(selector, arguments))
    }

    /// Uses a top-level definition, a default method or the method of an instance.
    fn top_level(
        &mut self,
        defined @ (module, binding, binder): (&'a Module, BindingId, BinderId),
        ty: Type,
        mut arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let name = module.binder_name(binder);
        if module.origin == Origin::Library && module.top_level.contains_key(&binder) {
            if ENDLESS.contains(&name) {
                return self.refuse(Reason::Endless(name.to_owned()));
            }
            if let ("^", [_, Expr { node: Node::Literal(Constant::Int(power @ (2 | 3))), .. }]) =
                (name, &arguments[..])
            {
                let (name, base) =
                    (if *power == 2 { "squared" } else { "cubed" }, arguments.swap_remove(0));
                return self.call_library(name, vec![base], self.program.types.arguments(ty)[0]);
            }
            if library::strict(Topic::Value(name)).is_some() {
                return self.global(&GlobalName::library(name), ty, arguments);
            }
        }
        // Every value in a map is evaluated here, so the lazy module does the same with less work.
        if module.origin == Origin::StrictMap
            && let Some(lazy) = self.program.types.sources.map_function(name)
        {
            return self.global(lazy, ty, arguments);
        }
        let lazy = LAZY_PARAMETERS.iter().find(|entry| entry.0 == name);
        let is_worth_inlining = match module.origin {
            Origin::Snippet | Origin::Environment => false,
            Origin::Library => {
                module.ast[binding].span.range().len() <= MAX_INLINED_BYTES
                    && !FAILING.contains(&name)
            }
            Origin::Container | Origin::StrictMap => lazy.is_some(),
            Origin::Strict => true,
        };
        let key = (std::ptr::from_ref(module), binding);
        if !is_worth_inlining || module.recursive.contains(&binding) || self.inlining.contains(&key)
        {
            return self.use_binder(TOP_LEVEL, defined, ty, arguments);
        }
        let substitution = self.substitution_for(defined, ty, None);
        self.inlining.push(key);
        let context = Context { module, substitution, ..self.context.clone() };
        let function = self.within(context, |this| this.right_hand_side(binding))?;
        self.inlining.pop();
        if let (Some(&(_, position)), Node::Lambda(parameters)) = (lazy, &function.node) {
            self.program[parameters[position]].evaluation = Evaluation::Lazy;
        }
        Ok(self.program.apply(function, arguments))
    }

    /// Uses a method of `class` in its instance for the type `instance`.
    pub(super) fn method(
        &mut self,
        (class, name): (&GlobalName, &'a str),
        instance: Type,
        ty: Type,
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let (head, sources) =
            (self.program.types.head(instance).clone(), self.program.types.sources);
        if let Some(node) = self.scalar_method(name, &head).filter(|_| class.is_library()) {
            return Ok(self.program.saturate(node, self.program.types.arity(ty), ty, arguments));
        }
        if self.program.is_number_parameter(instance) && &*class.name != "Ord" {
            let method = self.method_of_parameter((class, name), instance, ty)?;
            return Ok(self.program.apply(method, arguments));
        }
        let instances =
            head.global().map(|global| sources.instances(class, &global)).unwrap_or_default();
        let written = |name: &str| {
            instances.iter().find_map(|&(module, body)| {
                let InstanceBody::Written(block) = *body else { return None };
                let mut bindings = module.ast[block].bindings.ids();
                Some((module, bindings.find(|&binding| module.binding_name(binding) == name)?))
            })
        };
        let derived = instances.last().and_then(|&(_, body)| Derived::of(body, name, instance));
        if let (None, Some(derived)) = (written(name), derived) {
            let definition = (Definition::Derived(derived), self.context.clone());
            return self.use_definition(TOP_LEVEL, definition, ty, arguments);
        }
        let default = || {
            let is_written = matches!(instances[..], [.., (_, InstanceBody::Written(_))]);
            if class.is_library()
                && is_written
                && is_circular_default(name, |name| written(name).is_some())
            {
                return None;
            }
            let paragraphs =
                [library::strict, library::shared].into_iter().filter(|_| class.is_library());
            let paragraphs = paragraphs.filter_map(|find| find(Topic::Class(&class.name)));
            let (key, mut modules) = (
                (class.clone(), name.into()),
                paragraphs.map(|module| module as &Module).chain(sources.modules()),
            );
            modules.find_map(|module| Some((module, *module.defaults.get(&key)?)))
        };
        let Some((module, binding)) = written(name).or_else(default) else {
            let instance = head.global().map_or("_".into(), |global| global.name);
            let failure = self.fail(&message::undefined_method(&class.name, &instance, name), ty);
            return Ok(self.program.apply(failure, arguments));
        };
        self.top_level((module, binding, module.ast[binding].binders.nth(0)), ty, arguments)
    }

    /// Returns the operation that a method of the prelude is at a scalar type or a type parameter.
    fn scalar_method(&self, name: &str, head: &Head) -> Option<Node> {
        let find = |table: &[(&str, &'static str)]| {
            table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
        };
        let operator =
            ["+", "-", "*"].into_iter().find(|&operator| operator == name && *head == Head::Double);
        let is_number = matches!(head, Head::Int | Head::Double | Head::Parameter(_));
        let is_scalar = is_number || matches!(head, Head::Char | Head::Bool | Head::Ordering);
        let operator = operator.or(find(&COMPARISONS).filter(|_| is_scalar)).map(Node::Operator);
        operator.or(find(&ARITHMETIC)
            .filter(|_| is_number)
            .map(|name| Node::Primitive(name, self.context.site)))
    }

    fn primitive(&mut self, name: &GlobalName, ty: Type, arguments: Vec<Expr>) -> Result<Expr> {
        let Some((module, terms)) = library::primitive(name) else {
            return self.refuse(Reason::Undefined(name.name.to_string()));
        };
        let types = &mut self.program.types;
        let generic = types.substitution(module, None);
        let declared = types.resolve(generic, terms.ty);
        let declared = types.parameters(declared, usize::MAX).0;
        let (parameters, result) = types.parameters(ty, declared.len());
        let parameters = self.program.fresh_many(&parameters);
        let mut operands = self.program.variables(&parameters);
        let body = match &*terms.global.name {
            "force" => {
                self.program[parameters[0]].evaluation = Evaluation::Forced;
                operands.remove(1)
            }
            "failWith" | "failOnArgument" => Expr::new(Node::Fail, operands, result),
            "failOnKey" if self.can_show(operands[1].ty) => {
                self.call_library("failOn", operands, result)?
            }
            "failOnKey" => {
                let message =
                    self.call_library("++", vec![operands.remove(0), self.text(": …")], STRING)?;
                Expr::new(Node::Fail, [message], result)
            }
            "tagOf" => self.tag_of(operands.remove(0))?,
            "fromTag" => self.constructor_at(operands.remove(0), result)?,
            "floatDivide" => Expr::new(Node::Operator("/"), operands, DOUBLE),
            name => {
                for (operand, declared) in operands.iter_mut().zip(declared) {
                    let (inner, _) = self
                        .program
                        .types
                        .parameters(operand.ty, self.program.types.arity(declared));
                    let inner = self.program.fresh_many(&inner);
                    let call = self.program.apply(operand.take(), self.program.variables(&inner));
                    *operand = self.program.lambda(inner, call);
                }
                Expr::new(Node::Primitive(name, self.context.site), operands, result)
            }
        };
        let function = self.program.lambda(parameters, body);
        Ok(self.program.apply(function, arguments))
    }

    /// Whether `Show` has an instance for a type and for all its arguments.
    fn can_show(&self, ty: Type) -> bool {
        let (types, show) = (&self.program.types, GlobalName::library("Show"));
        let has_instance = |name| !types.sources.instances(&show, &name).is_empty();
        ty == CHAR
            || types.size(ty) <= MAX_TYPE_SIZE
                && types.head(ty).global().is_some_and(has_instance)
                && types.arguments(ty).iter().all(|&argument| self.can_show(argument))
    }
}

//! Turning definitions and terms of any type into something that can be shown.

use crate::generate::forms::name;
use crate::generate::scope::{Class, Generator, Value};
use crate::generate::tree::{Level, Node, Sort, prefix_name};
use crate::generate::types::{Substitution, Type};

/// A term and its type, which can be shown or is an action whose result can.
pub(super) type Observation = (Node, Type);

/// How many layers of functions and constructors are taken apart.
const DEPTH: usize = 4;

/// `hm` shows no wider tuple.
const WIDEST_TUPLE: usize = 7;

/// Terms that put a derived or written instance to work on two values, with the classes needed.
const INSTANCE_USES: [(&str, &str); 9] = [
    ("Show", "show [Just {atom}, Just {atom}]"),
    ("Eq", "(\\x y -> show [x == y, x /= y, x == x]) {atom} {atom}"),
    ("Ord", "(\\x y -> show (compare x y, x < y, x >= y, compare y y)) {atom} {atom}"),
    ("Show Read", "(\\x -> show (read (show x) `asTypeOf` x)) ({}, Just {atom})"),
    ("Show Enum", "(\\x y -> show ([x ..], [x .. y], take 4 [x, y ..], fromEnum y)) {atom} {atom}"),
    ("Show Bounded", "show [minBound, {}, {}, maxBound]"),
    ("Show Monoid", "(\\x y -> show (x <> y, mconcat [x, y], Just x <> mempty)) {atom} {atom}"),
    ("Show Num", "(\\x y -> show [x + 1, 2 * y, x - y, -3, x ^ 3, sum [x, y]]) {atom} {atom}"),
    ("Show Fractional", "(\\x y -> show [x / 2, 0.1 * y, -2.5, x ^^ (-2)]) {atom} {atom}"),
];

impl Generator {
    /// Calls of each value from `first` on, with arguments up to `size`.
    /// One that cannot be called is a flaw.
    pub fn calls_from(&mut self, first: usize, size: usize) -> Vec<Observation> {
        let mut calls = Vec::new();
        for index in first..self.values.len() {
            let value = self.values[index].clone();
            // Another call may be at another type, or reach another clause.
            let has_choice = value.scheme.ty.as_function().is_some() && size > 1;
            let is_overloaded = value.scheme.constrained().next().is_some();
            for _ in
                0..if has_choice { self.rng.usize(2..=3) } else { 1 + usize::from(is_overloaded) }
            {
                let call = self.observed_call(&value, Substitution::new(), size);
                self.flaws += usize::from(call.is_none());
                calls.extend(call);
            }
        }
        calls
    }

    /// A call of each method of the class, at each of its instances.
    pub fn method_calls(&mut self, class: &Class, size: usize) -> Vec<Observation> {
        let mut instances = self.declared.instances.clone();
        instances.retain(|it| it.class == class.name);
        let mut calls = Vec::new();
        for instance in &instances {
            for method in &class.methods {
                calls.extend((0..8).find_map(|_| {
                    let ty = self.any_instance(&instance.head, 0);
                    self.observed_call(
                        method,
                        Substitution::from([(class.variable.clone(), ty)]),
                        size,
                    )
                }));
            }
        }
        self.flaws += usize::from(calls.is_empty());
        calls
    }

    fn observed_call(
        &mut self,
        value: &Value,
        given: Substitution,
        size: usize,
    ) -> Option<Observation> {
        let found = (0..8).find_map(|_| self.instantiate(value, given.clone()))?;
        for wanted in &value.scheme.fields {
            self.note_field(&wanted.record.substitute(&found), &wanted.label);
        }
        let (parameters, result) = value.scheme.ty.uncurried(usize::MAX);
        let arguments = parameters.iter().map(|parameter| {
            let ty = parameter.substitute(&found);
            let is_bottom = self.skips_argument(value, parameter);
            if is_bottom { self.bottom(&ty) } else { self.argument(&ty, size) }
        });
        let arguments = arguments.collect();
        let call = self.application(&value.name, arguments);
        Some(self.observed(call, &result.substitute(&found)))
    }

    /// A use of one of the type's instances.
    pub fn instances_at_work(&mut self, ty: &Type) -> Option<Observation> {
        let fits = |classes: &str| classes.split(' ').all(|class| self.entails(class, ty));
        let is_written = |classes: &str| self.overloads_numbers() || !classes.contains("Num");
        let fitting: Vec<_> =
            INSTANCE_USES.iter().filter(|it| is_written(it.0) && fits(it.0)).collect();
        // The later ones are seldom possible, and so are preferred.
        let index = self.rng.choice(0..fitting.len())?.max(self.rng.usize(..fitting.len()));
        let values = [self.argument(ty, 2), self.argument(ty, 2)];
        let text = Type::list(Type::named("Char"));
        Some((Node::term(Level::Application, fitting[index].1, values), text))
    }

    /// As much of a term as can be shown.
    pub fn observed(&mut self, term: Node, ty: &Type) -> Observation {
        let term = self.fixed(term, ty);
        match ty.spine() {
            ("IO", result) => self.mapped(term, ty, result[0], DEPTH),
            _ => self.shown(term, ty, DEPTH),
        }
    }

    /// As much of a variable as can be shown. A function is applied.
    pub fn shown_variable(&mut self, variable: &str, ty: &Type) -> Observation {
        self.overloaded += 1;
        self.shown(name(variable), ty, DEPTH)
    }

    fn shown(&mut self, term: Node, ty: &Type, depth: usize) -> Observation {
        if self.entails("Show", ty) {
            return (term, ty.clone());
        }
        let Some(depth) = depth.checked_sub(1) else { return forced(term) };
        if let Some((parameter, result)) = ty.as_function() {
            let call = Node::apply(term, vec![self.argument(parameter, 1)]);
            return self.shown(call, result, depth);
        }
        match (ty.spine(), &self.constructors_of(ty)[..]) {
            (("[]" | "Maybe", element), _) => self.mapped(term, ty, element[0], depth),
            ((tuple @ ("(,)" | "(,,)"), components), _) => {
                let components: Vec<Type> = components.into_iter().cloned().collect();
                self.taken_apart(term, tuple, &components, depth)
            }
            (_, [(constructor, fields)]) => {
                self.taken_apart(term, &prefix_name(constructor), fields, depth)
            }
            _ => forced(term),
        }
    }

    /// Shows what is inside a functor.
    fn mapped(&mut self, term: Node, ty: &Type, element: &Type, depth: usize) -> Observation {
        let variable = self.fresh("x");
        let (body, shown) = self.shown(name(&variable), element, depth);
        let template = format!("fmap (\\{variable} -> {{}}) {{atom}}");
        let functor = Type::named(ty.spine().0);
        (Node::term(Level::Application, &template, [body, term]), functor.applied_to([shown]))
    }

    /// Shows the fields of the type's only constructor.
    fn taken_apart(
        &mut self,
        term: Node,
        head: &str,
        fields: &[Type],
        depth: usize,
    ) -> Observation {
        let variables: Vec<String> = fields.iter().map(|_| self.fresh("x")).collect();
        let parts = variables.iter().zip(fields).map(|(it, ty)| self.shown(name(it), ty, depth));
        let (body, ty) = tupled(parts.collect());
        let template = format!("(\\({head} {}) -> {{}}) {{atom}}", variables.join(" "));
        (Node::term(Level::Application, &template, [body, term]), ty)
    }
}

/// Whether it has to be performed before it is shown.
pub(super) fn is_action(observation: &Observation) -> bool {
    observation.1.spine().0 == "IO"
}

/// One observation for them all, none of which is an action.
pub(super) fn tupled(mut parts: Vec<Observation>) -> Observation {
    if parts.len() > WIDEST_TUPLE {
        let rest = parts.split_off(WIDEST_TUPLE - 1);
        parts.push(tupled(rest));
    }
    match parts.len() {
        0 => (Node::leaf(Sort::Term, "()"), Type::named("()")),
        1 => parts.remove(0),
        _ => {
            let (terms, types) = parts.into_iter().unzip();
            let components = Node::separated("\n, ", terms);
            (Node::term(Level::Atom, "({})", [components]), Type::tuple(types))
        }
    }
}

fn forced(term: Node) -> Observation {
    (Node::term(Level::Application, "seq {atom} ()", [term]), Type::named("()"))
}

//! Decides how the host's types are held, and what has to be `'static`.
//!
//! A value of an `extern data` type is a reference into the host's memory, if every value of that
//! type comes from a parameter of the root. Otherwise the type is *mirrored*: the function declares
//! an enum of its own for it, and converts values at the boundary. Neither way needs the host's
//! type to be `Clone`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::boundary;
use crate::ir::{Expr, MAX_NODES, Node, Pattern, Program, ROOT, Var, Variable};
use crate::refusal::{Limit, Reason, Result, Unsayable};
use crate::types::{Head, MAX_TYPE_SIZE, Type, Types};

/// rustc follows a type through its fields for at most 128 levels, of which the code around the
/// type needs some.
const MAX_TYPE_DEPTH: usize = 80;

#[derive(Default)]
pub struct Representation {
    /// Whether a function can reach an `extern`, so that no boxed closure may borrow.
    pub is_static: bool,
    /// The types that can reach an `extern`, as its type arguments or in a closure.
    pub given_to_externs: FxHashSet<Type>,
    references: FxHashSet<Type>,
    /// The host form of each list variable that stays a slice of the host's.
    pub views: FxHashMap<Var, Type>,
}

/// Returns all the types that a program's values have or hold. It refuses one that rustc could not
/// hold, and a program with endlessly many.
pub fn check_types(program: &mut Program<'_>) -> Result<Vec<Type>> {
    let (mut all, mut depths) = (program.signature.types.clone(), FxHashMap::default());
    for function in program.call_graph().0 {
        all.extend(
            program.functions[function].parameters.iter().map(|&parameter| program[parameter].ty),
        );
        program.functions[function].body.walk(&mut |expr| {
            all.push(expr.ty);
            all.extend(expr.binders().into_iter().map(|binder| program[binder].ty));
        });
    }
    let checked = all
        .into_iter()
        .try_for_each(|ty| depth(&mut program.types, ty, &mut Vec::new(), &mut depths).map(drop));
    checked.map(|()| depths.into_keys().collect()).map_err(|reason| program.site.refuse(reason))
}

/// Returns how deeply a type nests, through fields too. `path` has the types around it.
fn depth(
    types: &mut Types<'_>,
    ty: Type,
    path: &mut Vec<Type>,
    depths: &mut FxHashMap<Type, usize>,
) -> std::result::Result<usize, Reason> {
    /// A data type that holds this many ever larger instances of itself is taken to hold endlessly
    /// many.
    const MAX_GROWTHS: usize = 5;
    if let Some(&known) = depths.get(&ty) {
        return Ok(known);
    }
    if let Head::Data(name) = types.head(ty) {
        let is_smaller = |outer: &&Type| {
            types.head(**outer) == types.head(ty) && types.size(**outer) < types.size(ty)
        };
        if path.iter().rev().take(MAX_TYPE_SIZE).filter(is_smaller).count() >= MAX_GROWTHS {
            return Err(Reason::PolymorphicRecursion(name.name.to_string()));
        }
        if types.extern_data(ty).is_some()
            && types.arguments(ty).iter().any(|&argument| types.is_partial(argument))
        {
            let (part, why) = (types.show(ty, 0), Unsayable::AppliedVariable);
            return Err(Reason::Unsayable {
                part,
                why,
                owner: Some(format!("`extern data {}`", name.name)),
                better: None,
            });
        }
        if types.mentions_io(ty) {
            return Err(Reason::InputOutput(types.show(ty, 0)));
        }
    }
    if types.size(ty) > MAX_TYPE_SIZE {
        return Err(Reason::Limit(Limit::TypeSize(MAX_TYPE_SIZE)));
    }
    if depths.len() > MAX_NODES {
        return Err(Reason::Limit(Limit::Nodes(MAX_NODES)));
    }
    depths.insert(ty, 0);
    path.push(ty);
    let mut deepest = 0;
    for inner in types.parts(ty) {
        deepest = deepest.max(depth(types, inner, path, depths)?);
    }
    path.pop();
    // These are the levels of Rust types that each takes. A boxed closure hides what it holds.
    let own = match types.head(ty) {
        Head::Arrow => 1,
        Head::List => deepest + 3,
        Head::Data(_) => deepest + 2,
        _ => deepest + 1,
    };
    depths.insert(ty, own);
    if own > MAX_TYPE_DEPTH {
        Err(Reason::Limit(Limit::TypeDepth(MAX_TYPE_DEPTH)))
    } else {
        Ok(own)
    }
}

impl Representation {
    /// `all` has the types of the program.
    pub fn choose(program: &mut Program<'_>, all: &[Type]) -> Representation {
        let (mut given, mut created) = (Vec::<Type>::new(), Vec::new());
        let mut chosen = Representation::default();
        let is_owned = |form: &&Type| {
            !matches!(program.types.head(**form), Head::Reference | Head::HostFunction)
        };
        created.extend(program.signature.parameters().iter().filter(is_owned));
        for function in &program.functions {
            function.body.walk(&mut |expr| match &expr.node {
                Node::Construct(_) if program.types.is_host_data(expr.ty) => created.push(expr.ty),
                Node::Extern(..) | Node::HostCall => {
                    created.push(expr.ty);
                    for (position, callback) in expr.parts.iter().enumerate() {
                        if callback.is_lambda() && !program.is_boxed(expr, position) {
                            created.extend(
                                callback
                                    .binders()
                                    .into_iter()
                                    .map(|parameter| program[parameter].ty),
                            );
                            chosen.is_static |= matches!(expr.node, Node::Extern(..));
                        }
                    }
                    if let Node::Extern(_, instance, _) = &expr.node {
                        given.extend(instance);
                    }
                }
                _ => {}
            });
        }
        let (types, reached) = (&mut program.types, &mut chosen.given_to_externs);
        let is_held = |types: &Types<'_>, ty| *types.head(ty) != Head::HostFunction;
        given.into_iter().for_each(|ty| types.reach(ty, reached, &is_held));
        chosen.is_static |= reached.iter().any(|&ty| *types.head(ty) == Head::Arrow);
        let kept = program.variables.iter().filter(|variable| chosen.is_static && variable.escapes);
        kept.for_each(|variable| types.reach(variable.ty, reached, &is_held));
        // The host has two types for a list of characters, and a reference would have to say which.
        let has_text = |ty: &&Type| types.is_host_data(**ty) && types.has_opaque_text(**ty, true);
        created.extend(all.iter().filter(has_text));
        let mut mirrored = reached.clone();
        created.into_iter().for_each(|ty| types.reach(ty, &mut mirrored, &is_held));
        chosen
            .references
            .extend(all.iter().filter(|ty| types.is_host_data(**ty) && !mirrored.contains(ty)));
        chosen.find_views(program);
        chosen
    }

    /// Whether a value of the type is a reference to a value of the host's.
    pub fn is_reference(&self, ty: Type) -> bool {
        self.references.contains(&ty)
    }

    /// Whether a closure that may reach an `extern` captures a variable, and so has to own it.
    pub fn is_kept(&self, variable: &Variable) -> bool {
        self.is_static && variable.escapes
    }

    /// Finds the lists of the host's that are only streamed, or lent to the host again.
    fn find_views(&mut self, program: &mut Program<'_>) {
        let mut fields = Vec::new();
        for function in &program.functions {
            function.body.walk(&mut |expr| {
                let Node::Match(patterns) = &expr.node else { return };
                for pattern in patterns.iter().filter(|_| self.is_reference(expr.parts[0].ty)) {
                    if let Pattern::Constructor(tag, bound) = pattern {
                        fields.extend(bound.iter().map(|&(position, variable)| {
                            (variable, expr.parts[0].ty, *tag, position)
                        }));
                    }
                }
            });
        }
        for (variable, record, tag, position) in fields {
            self.views
                .insert(variable, boundary::field_forms(&mut program.types, record)[tag][position]);
        }
        self.views.extend(
            program.functions[ROOT]
                .parameters
                .iter()
                .map(|&parameter| (parameter, program[parameter].ty)),
        );
        let is_static = self.is_static;
        self.views.retain(|&variable, _| {
            *program.types.head(program[variable].ty) == Head::List
                && !(is_static && program[variable].escapes)
        });
        for function in &program.functions {
            self.remove_whole_uses(program, &function.body);
        }
        self.views.keys().for_each(|&variable| program[variable].is_borrowed = true);
    }

    fn remove_whole_uses(&mut self, program: &Program<'_>, expr: &Expr) {
        if let Some(variable) = expr.as_variable() {
            self.views.remove(&variable);
        }
        for (position, part) in expr.parts.iter().enumerate() {
            let is_view = part.as_variable().is_some_and(|variable| match expr.node {
                Node::Call(function) => {
                    program.functions[function].parameters[position] == variable
                }
                Node::Extern(..) | Node::HostCall => {
                    *program.types.head(program.operand_form(expr, position)) == Head::Reference
                }
                _ => expr.is_primitive("items"),
            });
            if !is_view {
                self.remove_whole_uses(program, part);
            }
        }
    }
}

//! The simplifier. One walk copies an expression, and on the way applies whichever of these it can:
//!
//! | Rewrite | File |
//! |---|---|
//! | an unused binding goes, and one that is used once moves to its use | `binding.rs` |
//! | a lambda meets its arguments; a small function is inlined | `call.rs` |
//! | a `case` meets a constructor, or another `case`; numbers are folded, in branches too | `case.rs` |
//!
//! The copy binds only new variables, so no name can be captured. Work is never repeated: only an
//! atom or a lambda is copied, or moved into a lambda.

mod binding;
mod call;
mod case;
mod plan;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::binding::PendingBinding;
use self::call::CallArguments;
use self::plan::{Unfolding, single_use_constants};
use super::fuse::fuse;
use super::occurrence::Occurrences;
use crate::language::{
    Bounds, Cause, Constructor, DefinitionId, Expr, Kind, Linked, Site, Var, Variables, with_stack,
};

/// Each round can expose more for the next.
const MOST_ROUNDS: usize = 4;
/// How many nodes inlining may add to a definition: this many, and `GROWTH` for each that it has.
const ALLOWANCE: usize = 2_000;
const GROWTH: usize = 12;
const KEPT_REPLACEMENTS: usize = 256;

/// Simplifies each definition after those that it uses, so that what is inlined is already small.
pub fn simplify(program: &mut Linked, bounds: &Bounds<'_>) {
    let Linked { definitions, variables, fold } = program;
    let mut simplifier = Simplifier {
        unfoldings: single_use_constants(definitions),
        held_back: *fold,
        variables,
        occurrences: Occurrences::default(),
        replacements: FxHashMap::default(),
        known: FxHashMap::default(),
        pending: Vec::new(),
        copies: 0,
        budget: 0,
        total_budget: bounds.most_nodes / 4,
        bounds,
        has_changed: false,
    };
    for &index in super::groups(definitions).iter().flat_map(|group| group.members.iter().rev()) {
        if let Unfolding::Moved(_) = simplifier.unfoldings[index] {
            definitions[index] = Expr::nil();
            continue;
        }
        simplifier.budget = ALLOWANCE + GROWTH * definitions[index].size();
        definitions[index] = simplifier.definition(definitions[index].clone());
        simplifier.unfoldings[index] = Unfolding::of(index, &definitions[index]);
        // A caller that inlines this may know more of a list, so the unfolding keeps its folds.
        if let Some(fold) = fold.filter(|it| super::uses(&definitions[index]).contains(&it.0)) {
            let fused = fuse(&definitions[index], fold, simplifier.variables);
            simplifier.held_back = None;
            definitions[index] = simplifier.definition(fused);
            simplifier.held_back = Some(fold);
        }
    }
}

/// Whether it is only a variable, or an operation on some. Much of the library is, and needs no round.
fn is_plain(expr: &Expr) -> bool {
    let is_variable = |it: &Expr| matches!(it.kind(), Kind::Variable(_));
    is_variable(expr)
        || matches!(expr.kind(), Kind::Primitive(_, operands, _) if operands.iter().all(is_variable))
}

struct Simplifier<'a> {
    /// By definition.
    unfoldings: Vec<Unfolding>,
    /// The fold, while it has to stay a call for fusion to find.
    held_back: Option<DefinitionId>,
    variables: &'a mut Variables,
    occurrences: Occurrences,
    /// What each variable of the input has become, by the copy that it is in.
    replacements: FxHashMap<(u32, Var), Replacement>,
    /// What is known of the output's variables here.
    known: FxHashMap<Var, Known>,
    /// The bindings around the expression that is being made, the innermost last.
    pending: Vec<PendingBinding>,
    copies: u32,
    /// The nodes that inlining may still add to this definition, and to all of them together.
    budget: usize,
    total_budget: usize,
    bounds: &'a Bounds<'a>,
    has_changed: bool,
}

/// Which copy of some input is being made. An inlined function is copied once for each call.
#[derive(Clone, Copy)]
struct Context {
    copy: u32,
    /// That of the call, for code that has none of its own.
    site: Site,
    /// How many inlined calls it is inside.
    depth: u8,
}

/// A piece of input that waits for its turn.
#[derive(Clone)]
struct Operand(Expr, Context);

/// What is known of a variable of the output.
#[derive(Clone)]
enum Known {
    Evaluated,
    Lambda(Expr),
    /// With the atoms of those fields that have one, by position.
    Constructor(Constructor, Rc<[(u32, Expr)]>),
}

enum Replacement {
    Atom(Expr),
    /// The value of a variable that is used once.
    Moved(Operand),
    Label(Var),
    /// The parameters and the handler of a label that is used once.
    Handler(Vec<Var>, Operand),
}

impl Context {
    /// For an atom of the output, in which there is nothing to replace.
    const OUTPUT: Context = Context { copy: 0, site: Site::NONE, depth: 0 };
}

impl Simplifier<'_> {
    fn definition(&mut self, mut expr: Expr) -> Expr {
        for _ in 0..MOST_ROUNDS {
            if is_plain(expr.body()) {
                break;
            }
            self.occurrences.analyse(&expr);
            // Clearing takes time by capacity, so a large definition must not leave its own behind.
            self.replacements.clear();
            self.replacements.shrink_to(KEPT_REPLACEMENTS);
            self.has_changed = false;
            let context = self.enter(Context::OUTPUT, Site::NONE);
            expr = self.closed(&expr, context);
            if !self.has_changed {
                break;
            }
        }
        expr
    }

    /// The context of a new copy.
    fn enter(&mut self, outer: Context, site: Site) -> Context {
        self.copies += 1;
        Context { copy: self.copies, site, depth: outer.depth }
    }

    /// Simplifies an expression, and leaves no bindings pending.
    fn closed(&mut self, expr: &Expr, context: Context) -> Expr {
        self.scope(|it| it.simplify(expr, context, CallArguments::none()))
    }

    /// Simplifies `expr` applied to the arguments of `call`. Bindings around it may be left pending.
    fn simplify(&mut self, expr: &Expr, context: Context, mut call: CallArguments) -> Expr {
        // A failure can stand for an expression of any type.
        if self.bounds.check().is_err() {
            return Expr::fail(Cause::Error, "", Site::NONE);
        }
        with_stack(|| match expr.kind() {
            Kind::Variable(_) => match self.resolve(Operand(expr.clone(), context)) {
                Operand(atom, Context { copy: 0, .. }) => self.atom(&atom, context, call),
                Operand(value, own) => self.simplify(&value, own, call),
            },
            Kind::Linked(id, site) => self.linked(*id, site.or(context.site), context, call),
            Kind::Apply(function, arguments, site) => {
                call.prepend(
                    arguments.iter().map(|it| Operand(it.clone(), context)),
                    site.or(context.site),
                );
                self.simplify(function, context, call)
            }
            Kind::Lambda(parameters, body) => self.lambda(parameters, body, context, call),
            Kind::Let(variable, value, body) => {
                self.bind_let(*variable, Operand(value.clone(), context));
                self.simplify(body, context, call)
            }
            Kind::LetRec(bindings, body) => {
                self.bind_recursive(bindings, context);
                self.simplify(body, context, call)
            }
            Kind::Force(variable, value, body) => self.force(*variable, value, body, context, call),
            Kind::Case(value, arms, default) => {
                self.case(value, arms, default.as_ref(), context, call)
            }
            Kind::Join(label, parameters, handler, body) => {
                self.join(*label, parameters, handler, body, context, call)
            }
            Kind::Jump(label, arguments) => self.jump(*label, arguments, context, call),
            Kind::Primitive(primitive, operands, site) => {
                let operands = operands.iter().map(|it| self.closed(it, context)).collect();
                let result = self.fold(*primitive, operands, site.or(context.site));
                self.apply(result, call)
            }
            Kind::Fail(cause, message, site) => {
                Kind::Fail(*cause, self.closed(message, context), site.or(context.site)).into()
            }
            _ if expr.size() == 1 => expr.clone(),
            _ => expr.map_children(&mut |field| self.delayed(Operand(field.clone(), context))),
        })
    }

    /// Follows variables to what they stand for.
    fn resolve(&self, mut operand: Operand) -> Operand {
        while let Kind::Variable(variable) = *operand.0.kind() {
            let key = (operand.1.copy, variable);
            operand = match self.replacements.get(&key) {
                Some(Replacement::Moved(value)) => value.clone(),
                Some(Replacement::Atom(atom)) => return Operand(atom.clone(), Context::OUTPUT),
                _ => return Operand(operand.0, Context::OUTPUT),
            };
        }
        operand
    }

    fn replace(&mut self, variable: Var, context: Context, replacement: Replacement) {
        self.replacements.insert((context.copy, variable), replacement);
    }

    /// A new variable for one that the output binds too.
    fn rename(&mut self, variable: Var, context: Context) -> Var {
        let renamed = self.variables.fresh();
        self.replace(variable, context, Replacement::Atom(Expr::variable(renamed)));
        renamed
    }

    fn rename_all(&mut self, variables: &[Var], context: Context) -> Vec<Var> {
        variables.iter().map(|&it| self.rename(it, context)).collect()
    }
}

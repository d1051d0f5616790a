//! Specialisation, which turns a typed snippet into a monomorphic [`Program`].
//!
//! Each definition that the snippet reaches is translated once for each type that it is used at, so
//! classes and local polymorphism vanish. Only the variables of the snippet's own type are left, as
//! type parameters. Small definitions of the library are translated in place at each use.
//!
//! | What is translated | File |
//! |---|---|
//! | expressions and their sugar | `expression.rs` |
//! | names: variables, methods and primitives | `reference.rs` |
//! | blocks, and the specialisations of their definitions | `block.rs` |
//! | clauses and patterns | `matching.rs` |
//! | overloaded literals, and methods at a numeric type parameter | `number.rs` |
//! | constructors and fields | `data.rs` |
//! | derived instances | `derive.rs` |
//! | calls to the host and from it | `host.rs` |

mod block;
mod data;
mod derive;
mod expression;
mod host;
mod matching;
mod number;
mod reference;

use std::rc::Rc;

use hm_core::typed::ast::{BinderId, BindingId, ExprId};
use hm_core::typed::{TermId, TypedPart};
use rustc_hash::FxHashMap;

use self::block::{Ancestor, OpenBlock};
use crate::boundary::{self, Signature};
use crate::ir::{Expr, MAX_NODES, Program, ROOT, Var};
use crate::refusal::{Limit, Reason, Result, Site};
use crate::source::{Module, Origin, Sources};
use crate::types::{SubstitutionId, Type, Types};

/// Specialises the snippet of `sources`, into a program that is at most `max_depth` levels deep.
/// `separates_text_forms` asks for the further copies that `lower::text_forms` may need.
pub fn specialise(
    sources: &Sources,
    max_depth: usize,
    separates_text_forms: bool,
) -> Result<Program<'_>> {
    let (module, mut types) = (sources.snippet(), Types::new(sources));
    let result = module.result.expect("a snippet has an expression");
    let site = Site::new(module.ast[result].span.range());
    let term = module.types.of[&TypedPart::Expr(result)];
    let (signature, substitution): (Signature, _) =
        boundary::root_signature(&mut types, term, site)?;
    let (variables, functions, externs) = Default::default();
    let mut specialiser = Specialiser {
        program: Program { types, variables, functions, externs, signature, site },
        context: Context { module, substitution, site, ancestor: None },
        targets: FxHashMap::default(),
        blocks: Vec::new(),
        inlining: Vec::new(),
        extern_variables: Vec::new(),
        jumps: Vec::new(),
        unwrapped: Vec::new(),
        lambdas: 0,
        nodes: 0,
        depth: 0,
        max_depth,
        separates_text_forms,
    };
    specialiser.program.add_function(Rc::from(""), Vec::new(), Expr::bool(false));
    specialiser.program.functions[ROOT].body = specialiser.in_block(|this| this.root(result))?;
    // Chains of `let`s and derived methods are built by loops, so their depth is not known yet.
    let mut pending =
        Vec::from_iter(specialiser.program.functions.iter().map(|function| (&function.body, 0)));
    while let Some((expr, depth)) = pending.pop() {
        if depth > max_depth {
            return specialiser.refuse(Reason::Limit(Limit::Depth(max_depth)));
        }
        pending.extend(expr.parts.iter().map(|part| (part, depth + 1)));
    }
    Ok(specialiser.program)
}

/// What a variable of the source is translated to.
#[derive(Clone, Copy)]
enum Target {
    Variable(Var),
    /// A component of the tuple that a lazy pattern gives.
    Component(Var, usize),
    /// A definition of the open block with this index.
    Definition(usize, BindingId),
}

/// The code that is being translated.
#[derive(Clone)]
struct Context<'a> {
    module: &'a Module,
    substitution: SubstitutionId,
    /// The innermost part of the snippet that has led here.
    site: Site,
    ancestor: Option<Rc<Ancestor<'a>>>,
}

struct Specialiser<'a> {
    program: Program<'a>,
    context: Context<'a>,
    /// The target of each local variable in the translation of it that is under way. A definition
    /// is never translated inside itself, so one table serves all of them.
    targets: FxHashMap<(*const Module, BinderId), Target>,
    /// The blocks around the current code. The first is the top level of all modules.
    blocks: Vec<OpenBlock<'a>>,
    /// The definitions that are being translated in place.
    inlining: Vec<(*const Module, BindingId)>,
    /// The variables in the declared type of each entry of [`Program::externs`].
    extern_variables: Vec<Vec<TermId>>,
    /// Whether there is a jump to each label.
    jumps: Vec<bool>,
    /// The variable and the `Maybe` of each `?` so far in the optional chains that are under way.
    unwrapped: Vec<(Var, Expr)>,
    /// The number of lambdas and functions in the source around the current code.
    lambdas: usize,
    nodes: usize,
    depth: usize,
    max_depth: usize,
    separates_text_forms: bool,
}

impl<'a> Specialiser<'a> {
    fn refuse<T>(&self, reason: Reason) -> Result<T> {
        Err(self.context.site.refuse(reason))
    }

    /// Counts nodes against the limit.
    fn spend(&mut self, nodes: usize) -> Result<()> {
        self.nodes += nodes;
        match self.nodes + self.program.variables.len() <= MAX_NODES {
            true => Ok(()),
            false => self.refuse(Reason::Limit(Limit::Nodes(MAX_NODES))),
        }
    }

    /// Counts a node and a level of recursion. Every cycle of calls in the translation passes here.
    fn nested(&mut self, translate: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.spend(1)?;
        if self.depth == self.max_depth {
            return self.refuse(Reason::Limit(Limit::Depth(self.max_depth)));
        }
        self.depth += 1;
        let result = translate(self);
        self.depth -= 1;
        result
    }

    fn type_of(&mut self, part: TypedPart) -> Type {
        self.program.types.resolve(self.context.substitution, self.context.module.types.of[&part])
    }

    /// Runs `translate` in another context, and then returns to this one.
    fn within<T>(&mut self, context: Context<'a>, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = translate(self);
        self.context = outer;
        result
    }

    fn under_lambda<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        self.lambdas += 1;
        let result = translate(self);
        self.lambdas -= 1;
        result
    }

    /// Makes `expr` the place of later errors, if it is in the snippet. Returns the previous place.
    fn move_to(&mut self, expr: ExprId) -> Site {
        let Context { module, site: before, .. } = self.context;
        if module.origin == Origin::Snippet {
            self.context.site = Site::new(module.ast[expr].span.range());
        }
        before
    }

    fn set_target(&mut self, binder: BinderId, target: Target) {
        self.targets.insert((self.context.module, binder), target);
    }
}

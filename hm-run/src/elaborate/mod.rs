//! Elaboration, which desugars a typed program into the core language. The result is a list of
//! top-level definitions and, if the program is to be run, a root expression.
//!
//! Classes are translated by dictionary passing. Each given constraint becomes a dictionary
//! parameter, and each use passes the dictionary that its evidence (the checker's proof of the
//! constraint) describes. The input is always an accepted program, so the only errors are that it
//! is too large, is interrupted, or cannot be run in the requested [`RunMode`].
//!
//! | What is translated | File |
//! |---|---|
//! | names, literals, applications, conditionals | `expression.rs` |
//! | `do`, comprehensions, guards, ranges, sections | `sugar.rs` |
//! | evidence | `dictionary.rs` |
//! | clauses and patterns | `matching.rs`, `no_match.rs` |
//! | blocks and their groups of bindings | `binding.rs` |
//! | constructors, fields and record updates | `data.rs` |
//! | instances and default methods | `class.rs`, `derive/` |
//! | the entry point | `root.rs` |

mod binding;
mod class;
mod data;
mod derive;
mod dictionary;
mod expression;
mod matching;
mod no_match;
mod number;
mod root;
mod sugar;

use std::ops::Range;
use std::sync::Arc;

use hm_core::typed::ast::{Ast, BinderId, ExprId};
use hm_core::typed::{GlobalName, TypedProgram};
use rustc_hash::FxHashMap;

pub use self::root::{Root, RunMode, Unrunnable};
use crate::language::{CompileLimits, Expr, Global, Site, StopReason, Var};

/// The core code of one source text.
#[derive(Default)]
pub struct CoreProgram {
    /// The top-level definitions. Those that are written in the source come first, in source order.
    pub definitions: Vec<(Global, Expr)>,
    /// How many of the definitions are written in the source, counting large dictionaries too. The
    /// rest are generated from declarations.
    pub written_count: usize,
    /// The snippet's expression, if it has one.
    pub result: Option<Expr>,
    /// The name of each variable, for printing: its name in the source, a word for what it holds,
    /// or the empty string. Indexed by variable.
    pub names: Vec<Arc<str>>,
}

/// The code of a source text, and its root if one was requested and the text has one.
pub type Elaborated = (CoreProgram, Result<Option<Root>, Unrunnable>);

/// Elaborates `program`. `source` is the index of its source text in the session, or `None` for
/// library code.
pub fn elaborate(
    program: &TypedProgram,
    source: Option<usize>,
    mode: RunMode,
    limits: &CompileLimits<'_>,
) -> Result<Elaborated, StopReason> {
    let ast = program.ast();
    let mut elaborator = Elaborator {
        program,
        ast,
        source,
        limits,
        constructor_names: FxHashMap::default(),
        targets: vec![None; ast.binders.len()],
        dictionaries: Vec::new(),
        unwrapped: Vec::new(),
        names: Vec::new(),
        unnamed: Arc::from(""),
        definitions: Vec::new(),
        nodes: ast.exprs.len() + ast.patterns.len(),
    };
    elaborator.check_limit()?;
    elaborator.top_level();
    elaborator.defaults();
    for instance in program.instances() {
        elaborator.check_limit()?;
        elaborator.instance(&instance);
    }
    program.records().for_each(|(record, selectors)| elaborator.record(&record, &selectors));
    let result = program.result().map(|expr| elaborator.result(expr));
    let root = elaborator.root(result.as_ref(), mode);
    elaborator.check_limit()?;

    let Elaborator { mut definitions, names, .. } = elaborator;
    definitions.sort_by_key(|definition| definition.start.unwrap_or(usize::MAX));
    let written_count =
        definitions.iter().take_while(|definition| definition.start.is_some()).count();
    let definitions =
        definitions.into_iter().map(|definition| (definition.global, definition.value)).collect();
    Ok((CoreProgram { definitions, written_count, result, names }, root))
}

struct Definition {
    global: Global,
    value: Expr,
    /// The definition's offset in the source, or `None` if it is generated.
    start: Option<usize>,
}

/// What a variable of the source is translated to.
#[derive(Clone)]
enum VariableTarget {
    Local(Var),
    Global(Global),
}

struct Elaborator<'a> {
    program: &'a TypedProgram,
    ast: &'a Ast,
    source: Option<usize>,
    limits: &'a CompileLimits<'a>,
    /// The names of each type's constructors, separated by spaces. The message of a failed match
    /// looks a tag up in this string.
    constructor_names: FxHashMap<GlobalName, Arc<str>>,
    /// The variable and the `Maybe` of each `?` so far in the optional chains that are under way.
    unwrapped: Vec<(Var, Expr)>,
    /// What each variable is translated to, indexed by binder. The list holds the dictionaries that
    /// a use inside the variable's own group passes on.
    targets: Vec<Option<(VariableTarget, Vec<Var>)>>,
    /// The dictionaries that have been built so far, indexed by evidence id.
    dictionaries: Vec<Expr>,
    names: Vec<Arc<str>>,
    unnamed: Arc<str>,
    definitions: Vec<Definition>,
    /// The size that counts against the node limit. It covers the source's nodes, and the forms
    /// whose code grows with the width of a record or a class.
    nodes: usize,
}

impl Elaborator<'_> {
    fn check_limit(&self) -> Result<(), StopReason> {
        self.limits.check_nodes(self.nodes.max(self.program.evidence_nodes()))
    }

    /// Counts `nodes` against the limit, and returns whether elaboration may continue. After
    /// `false`, the whole program is rejected, so the caller may return any expression.
    fn try_add_nodes(&mut self, nodes: usize) -> bool {
        self.nodes += nodes;
        self.check_limit().is_ok()
    }

    fn define(&mut self, global: Global, value: Expr, start: Option<usize>) {
        self.definitions.push(Definition { global, value, start });
    }

    fn site(&self, range: Range<usize>) -> Site {
        self.source.map_or(Site::NONE, |source| Site::new(source, range))
    }

    fn site_of(&self, expr: ExprId) -> Site {
        self.site(self.ast[expr].span.range())
    }

    fn fresh(&mut self) -> Var {
        self.names.push(self.unnamed.clone());
        Var(self.names.len() as u32 - 1)
    }

    fn fresh_many(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.fresh()).collect()
    }

    fn named(&mut self, name: &str) -> Var {
        let variable = self.fresh();
        self.names[variable.0 as usize] = name.into();
        variable
    }

    /// Translates `binder` to `variable`, which takes the binder's name if it has no name yet.
    fn alias(&mut self, binder: BinderId, variable: Var) {
        let name = &mut self.names[variable.0 as usize];
        if name.is_empty() && self.source.is_some() {
            *name = self.ast[self.ast[binder].symbol].into();
        }
        self.targets[binder.index()] = Some((VariableTarget::Local(variable), Vec::new()));
    }

    /// Translates `binder` to a fresh variable, and returns that variable.
    fn bind(&mut self, binder: BinderId) -> Var {
        let variable = self.fresh();
        self.alias(binder, variable);
        variable
    }
}

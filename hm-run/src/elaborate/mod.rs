//! Elaboration: from a typed program to the core language. Each constraint becomes a parameter
//! for a dictionary, and each use passes the one that its evidence describes.
//!
//! | What | File |
//! |---|---|
//! | names, literals, applications, conditionals | `expression.rs` |
//! | `do`, comprehensions, guards, ranges, sections | `sugar.rs` |
//! | dictionaries | `dictionary.rs` |
//! | clauses and patterns | `matching.rs`, `no_match.rs` |
//! | blocks and their groups | `binding.rs` |
//! | constructors, fields and updates | `data.rs` |
//! | instances and defaults | `class.rs`, `derive/` |
//! | what is run | `root.rs` |

mod binding;
mod class;
mod data;
mod derive;
mod dictionary;
mod expression;
mod matching;
mod no_match;
mod root;
mod sugar;

use std::ops::Range;
use std::sync::Arc;

use hm_core::typed::ast::{Ast, BinderId, ExprId};
use hm_core::typed::{GlobalName, TypedProgram};
use rustc_hash::FxHashMap;

pub use self::root::{Root, RunMode, Unrunnable};
use crate::language::{Bounds, Expr, Global, Site, Stop, Var};

/// The code of one text.
#[derive(Default)]
pub struct Unit {
    /// Those that the text writes come first, in the order of the source.
    pub definitions: Vec<(Global, Expr)>,
    /// How many those are. The others follow from its declarations.
    pub written: usize,
    /// The snippet's expression.
    pub result: Option<Expr>,
    /// By variable: its name in the source, or a word for what it holds.
    pub names: Vec<Arc<str>>,
}

/// A unit, and the expression that runs it if that was asked for and there is one.
pub type Elaborated = (Unit, Result<Option<Root>, Unrunnable>);

/// `source` is the text's position in its session. The library's texts have none.
pub fn elaborate(
    program: &TypedProgram,
    source: Option<usize>,
    aim: RunMode,
    bounds: &Bounds<'_>,
) -> Result<Elaborated, Stop> {
    let ast = program.ast();
    let mut elaborator = Elaborator {
        program,
        ast,
        source,
        bounds,
        constructor_names: FxHashMap::default(),
        meanings: vec![None; ast.binders.len()],
        dictionaries: Vec::new(),
        names: Vec::new(),
        unnamed: Arc::from(""),
        definitions: Vec::new(),
        nodes: ast.exprs.len() + ast.patterns.len(),
    };
    elaborator.is_within_limit()?;
    elaborator.top_level();
    elaborator.defaults();
    for instance in program.instances() {
        elaborator.is_within_limit()?;
        elaborator.instance(&instance);
    }
    program.records().for_each(|(record, selectors)| elaborator.record(&record, &selectors));
    let result = program.result().map(|expr| elaborator.result(expr));
    let root = elaborator.root(result.as_ref(), aim);
    elaborator.is_within_limit()?;

    let Elaborator { mut definitions, names, .. } = elaborator;
    definitions.sort_by_key(|it| it.start.unwrap_or(usize::MAX));
    let written = definitions.iter().take_while(|it| it.start.is_some()).count();
    let definitions = definitions.into_iter().map(|it| (it.global, it.value)).collect();
    Ok((Unit { definitions, written, result, names }, root))
}

struct Definition {
    global: Global,
    value: Expr,
    /// Where it is written, if it is.
    start: Option<usize>,
}

/// What a variable of the source stands for.
#[derive(Clone)]
enum VariableTarget {
    Local(Var),
    Global(Global),
}

struct Elaborator<'a> {
    program: &'a TypedProgram,
    ast: &'a Ast,
    source: Option<usize>,
    bounds: &'a Bounds<'a>,
    /// By type: the text that a failure finds the name of a constructor in.
    constructor_names: FxHashMap<GlobalName, Arc<str>>,
    /// By binder, with the dictionaries that a use within its own group passes on.
    meanings: Vec<Option<(VariableTarget, Vec<Var>)>>,
    /// By evidence.
    dictionaries: Vec<Expr>,
    names: Vec<Arc<str>>,
    unnamed: Arc<str>,
    definitions: Vec<Definition>,
    /// Those of the source, and those of forms that cost as much as a record or a class is wide.
    nodes: usize,
}

impl Elaborator<'_> {
    fn is_within_limit(&self) -> Result<(), Stop> {
        self.bounds.check_nodes(self.nodes.max(self.program.evidence_nodes()))
    }

    /// Once this fails, the whole unit is refused, so what is built no longer matters.
    fn has_room_for(&mut self, nodes: usize) -> bool {
        self.nodes += nodes;
        self.is_within_limit().is_ok()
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

    /// Lets a variable of the source stand for `variable`, which takes its name if it has none.
    fn alias(&mut self, binder: BinderId, variable: Var) {
        let name = &mut self.names[variable.0 as usize];
        if name.is_empty() && self.source.is_some() {
            *name = self.ast[self.ast[binder].symbol].into();
        }
        self.meanings[binder.index()] = Some((VariableTarget::Local(variable), Vec::new()));
    }

    /// A new variable for one of the source.
    fn bind(&mut self, binder: BinderId) -> Var {
        let variable = self.fresh();
        self.alias(binder, variable);
        variable
    }
}

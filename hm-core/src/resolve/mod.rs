//! Name resolution: what each name and dot refers to, how operators group, and in which order the
//! bindings of a block can be inferred.

mod block;
mod dots;
mod expression;
mod fixity;
mod misread;
mod names;
mod pattern;
mod qualified_field;
mod record;
mod target;
mod update;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::target::Packed;
pub use self::target::Target;
pub use self::update::Update;
use self::update::{UpdateError, UpdateKey};
use crate::declare::{Declared, Obligations};
use crate::modules::ProgramImports;
use crate::problem::Problems;
use crate::scope::{Scope, ValueId};
use crate::source::{Limits, Span};
use crate::support::{Arena, Id, List};
use crate::syntax::ast::{
    Ast, BinderId, Binding, BindingId, BlockId, Clause, ExprId, FieldBinding, Fixity, PatternId,
    QualifiedType,
};
use crate::syntax::program::{Damage, Program};
use crate::syntax::{Dialect, SymbolId};
use crate::types::ClassId;

/// A program whose names are resolved, and whose operators are grouped. Inference reads only this.
pub struct Resolved {
    pub ast: Ast,
    pub program: Program,
    pub limits: Limits,
    pub scope: Scope,
    pub imports: ProgramImports,
    pub obligations: Obligations,
    pub resolution: Resolution,
}

#[derive(Default)]
pub struct Resolution {
    /// By expression: what a name refers to.
    targets: Vec<Packed>,
    /// By pattern: its constructor, unless that is unknown or has the wrong number of fields.
    constructors: Vec<Packed>,
    /// By binder, up to the last that has one.
    signatures: Vec<Option<Id<QualifiedType>>>,
    /// By block: its groups, each after those it depends on.
    block_groups: Vec<List<Group>>,
    pub top_level: List<Group>,
    pub groups: Arena<Group>,
    pub members: Arena<BindingId>,
    pub fixities: FxHashMap<BinderId, Fixity>,
    /// The nearest local names at each hole.
    pub hole_scopes: FxHashMap<ExprId, Vec<BinderId>>,
    /// By binder: the one that came into scope just before it.
    bound_before: Vec<Option<BinderId>>,
    /// Each use of an unknown name, with the innermost binder there.
    unknown_names: Vec<(Span, Option<BinderId>)>,
    /// Everything that matches values against patterns, for coverage checking.
    pub matches: Vec<Match>,
    /// By the first field of each update that has no error.
    updates: Vec<Option<Arc<Update>>>,
    /// By [`Sugar`].
    sugar: [Option<ClassId>; 3],
}

/// Bindings that are inferred together, because each needs the types of the others.
#[derive(Clone, Copy)]
pub struct Group {
    pub bindings: List<BindingId>,
    pub is_recursive: bool,
}

#[derive(Clone, Copy)]
pub enum Match {
    Function(BindingId),
    Lambda(Id<Clause>),
    Case(Span, List<Clause>),
    /// The pattern inside a `~`, which is matched later and by itself.
    Lazy(Span, PatternId),
}

/// Syntax that stands for the methods of a class.
#[derive(Clone, Copy)]
pub enum Sugar {
    Negation,
    Range,
    Do,
}

impl Resolution {
    #[inline(always)]
    pub fn target(&self, name: ExprId) -> Target {
        self.targets.get(name.index()).map_or(Target::Unknown, |packed| packed.target())
    }

    pub fn set_target(&mut self, name: ExprId, target: Target) {
        if self.targets.len() <= name.index() {
            self.targets.resize(name.index() + 1, Packed::UNKNOWN);
        }
        self.targets[name.index()] = Packed::new(target);
    }

    pub fn constructor(&self, pattern: PatternId) -> Option<ValueId> {
        self.constructors[pattern.index()].target().global()
    }

    fn set_constructor(&mut self, pattern: PatternId, constructor: Option<ValueId>) {
        self.constructors[pattern.index()] =
            Packed::new(constructor.map_or(Target::Unknown, Target::Global));
    }

    pub fn update(&self, fields: List<FieldBinding<ExprId>>) -> Option<&Update> {
        self.updates.get(fields.nth(0).index())?.as_deref()
    }

    pub fn signature(&self, binder: BinderId) -> Option<Id<QualifiedType>> {
        *self.signatures.get(binder.index())?
    }

    pub fn groups_of(&self, block: BlockId) -> &[Group] {
        &self.groups[self.block_groups[block.index()]]
    }

    /// The binders around the unknown name at `place`, innermost first and with those that are shadowed.
    pub fn binders_around(&self, place: Span) -> impl Iterator<Item = BinderId> {
        let name = self.unknown_names.iter().rfind(|(span, _)| span.contains(place));
        std::iter::successors(name.and_then(|it| it.1), |it| self.bound_before[it.index()])
    }

    pub fn class_of(&self, sugar: Sugar) -> Option<ClassId> {
        self.sugar[sugar as usize]
    }

    pub fn fixity(&self, target: Target, scope: &Scope) -> Fixity {
        match target {
            Target::Local(binder) => self.fixities.get(&binder).copied().unwrap_or(Fixity::DEFAULT),
            Target::Global(value) => scope.values[value].fixity,
            Target::Unknown => Fixity::DEFAULT,
        }
    }
}

/// Resolves every name in the program, and turns its operator chains into trees.
///
/// The `reversed_dots`, in source order, are read the other way from the usual one.
pub fn resolve(declared: Declared, reversed_dots: &[Span], problems: &mut Problems) -> Resolved {
    let Declared { mut ast, program, limits, mut scope, imports, obligations } = declared;
    let resolution = Resolution {
        targets: vec![Packed::UNKNOWN; ast.exprs.len()],
        matches: Vec::with_capacity(ast.clauses.len()),
        constructors: vec![Packed::UNKNOWN; ast.patterns.len()],
        block_groups: vec![List::EMPTY; ast.blocks.len()],
        bound_before: vec![None; ast.binders.len()],
        ..Resolution::default()
    };
    let mut resolver = Resolver {
        locals: names::Locals::new(&ast),
        globals: vec![None; ast.symbols.len()],
        has_fields: scope.owners.len() > 0,
        ast: &mut ast,
        scope: &mut scope,
        obligations: &obligations,
        damage: &program.damage,
        dialect: program.dialect,
        own_qualifier: program.header.as_ref().map(|header| header.name.symbol),
        has_imports: !program.imports.is_empty(),
        reversed_dots,
        problems,
        resolution,
        open_blocks: Vec::new(),
        reported: FxHashSet::default(),
        definition: Span::default(),
        duplicates: FxHashSet::default(),
        orphans: FxHashSet::default(),
        pending_patterns: Vec::new(),
        number_endings: Vec::new(),
        known_updates: FxHashMap::default(),
        is_text: program.start.is_some(),
        upcoming: FxHashMap::default(),
    };
    resolver.top_level(&program);
    let Resolver { resolution, .. } = resolver;
    Resolved { ast, program, limits, scope, imports, obligations, resolution }
}

struct Resolver<'a> {
    ast: &'a mut Ast,
    scope: &'a mut Scope,
    obligations: &'a Obligations,
    damage: &'a Damage,
    dialect: Dialect,
    /// The name in the program's header.
    own_qualifier: Option<SymbolId>,
    has_imports: bool,
    reversed_dots: &'a [Span],
    /// Whether any field is in scope. Without one, no name can be a shared selector.
    has_fields: bool,
    problems: &'a mut Problems,
    resolution: Resolution,
    locals: names::Locals,
    /// By symbol: what the scope has said, so that it is asked once.
    globals: Vec<Option<ValueId>>,
    /// The blocks whose bindings are being resolved, outermost first.
    open_blocks: Vec<BlockDependencies>,
    /// The top-level item being resolved.
    definition: Span,
    duplicates: FxHashSet<Span>,
    /// The unknown names already reported in this top-level definition.
    reported: FxHashSet<SymbolId>,
    /// The names reported as declared but not defined, whose uses are no further errors.
    orphans: FxHashSet<SymbolId>,
    pending_patterns: Vec<PatternId>,
    /// Finding an update's type can take a search, so equal updates share one.
    known_updates: FxHashMap<UpdateKey, Result<Arc<Update>, UpdateError>>,
    /// The program is no tree of a host's.
    is_text: bool,
    /// By name, with that of the innermost `let` last.
    upcoming: FxHashMap<SymbolId, Vec<misread::Upcoming>>,
    /// The names that were meant as the end of a number, in the calls that are being resolved.
    number_endings: Vec<ExprId>,
}

struct BlockDependencies {
    bindings: List<Binding>,
    is_recursive: bool,
    /// The position of the binding being resolved.
    current: usize,
    /// Pairs of positions: the first binding needs the type of the second.
    dependencies: Vec<(usize, usize)>,
}

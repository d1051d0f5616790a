//! Name resolution: finds what each name and dot refers to, how operators group, and in which order
//! the bindings of a block can be inferred.
//!
//! A [`Declared`] program goes in. A [`Resolved`] comes out, whose [`Resolution`] has a [`Target`]
//! for each name and the groups of each block in dependency order. The syntax tree is rewritten in
//! place, so that operator chains become trees and each dot becomes a field read or a composition.
//! A name that cannot be resolved is reported and gets [`Target::Unknown`], so that inference can
//! go on without a second error.
//!
//! | File | Contents |
//! |---|---|
//! | `names.rs`, `target.rs` | local scopes and name lookup; what a name refers to |
//! | `expression.rs`, `pattern.rs` | the walks over expressions and patterns |
//! | `block.rs` | blocks, their signatures and fixities, and groups of bindings |
//! | `fixity.rs` | grouping operators by precedence |
//! | `dots.rs` | whether a dot reads a field or composes functions |
//! | `record.rs`, `update.rs` | the fields in constructions, patterns and updates |
//! | `qualified_field.rs` | fields of imported types, such as `M.x` |
//! | `values.rs` | which definitions the value restriction applies to |
//! | `bare_lambda.rs` | a lambda that lacks its backslash |
//! | `lints.rs` | code that parses but does not mean what it seems to |

mod bare_lambda;
mod block;
mod dots;
mod expression;
mod fixity;
mod lints;
mod names;
mod pattern;
mod qualified_field;
mod record;
mod target;
mod update;
mod values;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::target::PackedTarget;
pub use self::target::Target;
pub use self::update::Update;
use self::update::{UpdateError, UpdateKey};
use crate::declare::{DeclarationInfo, Declared};
use crate::modules::ProgramImports;
use crate::problem::Problems;
use crate::scope::{Scope, ValueId};
use crate::source::{Limits, Span};
use crate::support::{Arena, Id, List};
use crate::syntax::ast::{
    Ast, BinderId, Binding, BindingId, BlockId, Clause, ExprId, FieldBinding, Fixity, PatternId,
    QualifiedType,
};
use crate::syntax::program::{BrokenItems, Program};
use crate::syntax::{Dialect, SymbolId};
use crate::types::ClassId;
use crate::types::Constructor;

/// A program whose names are resolved, and whose operators are grouped. Inference reads only this.
pub struct Resolved {
    pub ast: Ast,
    pub program: Program,
    pub limits: Limits,
    pub scope: Scope,
    pub imports: ProgramImports,
    pub declaration_info: DeclarationInfo,
    pub resolution: Resolution,
}

/// The side tables that name resolution builds for the syntax tree.
#[derive(Default)]
pub struct Resolution {
    /// What each name refers to, indexed by expression.
    targets: Vec<PackedTarget>,
    /// The constructor of each pattern, indexed by pattern. The entry is unknown if the constructor
    /// is not in scope or the pattern's fields do not fit it.
    constructors: Vec<PackedTarget>,
    /// The signature of each binder, indexed by binder. The table ends at the last binder that has
    /// one.
    signatures: Vec<Option<Id<QualifiedType>>>,
    /// The groups of each local block in dependency order, indexed by block.
    block_groups: Vec<List<Group>>,
    pub top_level: List<Group>,
    pub groups: Arena<Group>,
    /// The bindings of all the groups, which [`Group::bindings`] refers to.
    pub members: Arena<BindingId>,
    pub fixities: FxHashMap<BinderId, Fixity>,
    /// The innermost local binders that are in scope at each hole.
    pub hole_scopes: FxHashMap<ExprId, Vec<BinderId>>,
    /// The innermost binder that was in scope when each binder was bound, indexed by binder.
    bound_before: Vec<Option<BinderId>>,
    /// The span of each use of an unknown name, with the innermost binder in scope there.
    unknown_names: Vec<(Span, Option<BinderId>)>,
    /// Everything that matches values against patterns, for coverage checking.
    pub matches: Vec<Match>,
    /// The type of each record update that has no error, indexed by the update's first field.
    updates: Vec<Option<Arc<Update>>>,
    /// The bindings whose right-hand sides are not syntactic values. The set is empty without the
    /// value restriction.
    expansive: FxHashSet<BindingId>,
    /// Whether the value restriction applies to the snippet's expression.
    pub has_expansive_result: bool,
    /// The class that each kind of [`Sugar`] needs, once some use has looked it up.
    sugar: [Option<ClassId>; 3],
    /// The prelude's `Maybe`, once an optional chain has looked it up.
    pub maybe: Option<Constructor>,
}

/// Bindings that are inferred together, because each needs the types of the others.
#[derive(Clone, Copy)]
pub struct Group {
    pub bindings: List<BindingId>,
    pub is_recursive: bool,
}

/// A construct that matches values against patterns.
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
            self.targets.resize(name.index() + 1, PackedTarget::UNKNOWN);
        }
        self.targets[name.index()] = PackedTarget::new(target);
    }

    pub fn constructor(&self, pattern: PatternId) -> Option<ValueId> {
        self.constructors[pattern.index()].target().global()
    }

    fn set_constructor(&mut self, pattern: PatternId, constructor: Option<ValueId>) {
        self.constructors[pattern.index()] =
            PackedTarget::new(constructor.map_or(Target::Unknown, Target::Global));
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

    /// Returns the binders that enclose the unknown name at `place`, innermost first, including
    /// those that are shadowed.
    pub fn binders_around(&self, place: Span) -> impl Iterator<Item = BinderId> {
        let name = self.unknown_names.iter().rfind(|(span, _)| span.contains(place));
        std::iter::successors(name.and_then(|entry| entry.1), |binder| {
            self.bound_before[binder.index()]
        })
    }

    /// Returns whether the value restriction keeps a binding from being polymorphic.
    #[inline(always)]
    pub fn is_expansive(&self, binding: BindingId) -> bool {
        !self.expansive.is_empty() && self.expansive.contains(&binding)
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
/// `reversed_dots` lists, in source order, the dots to read the opposite way from usual: as a
/// composition instead of a field read, or the reverse.
pub fn resolve(declared: Declared, reversed_dots: &[Span], problems: &mut Problems) -> Resolved {
    let Declared { mut ast, program, limits, mut scope, imports, declaration_info } = declared;
    let resolution = Resolution {
        targets: vec![PackedTarget::UNKNOWN; ast.exprs.len()],
        matches: Vec::with_capacity(ast.clauses.len()),
        constructors: vec![PackedTarget::UNKNOWN; ast.patterns.len()],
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
        declaration_info: &declaration_info,
        broken_items: &program.broken_items,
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
        undefined_names: FxHashSet::default(),
        pending_patterns: Vec::new(),
        number_suffixes: Vec::new(),
        known_updates: FxHashMap::default(),
        upcoming: FxHashMap::default(),
    };
    resolver.top_level(&program);
    let Resolver { resolution, .. } = resolver;
    Resolved { ast, program, limits, scope, imports, declaration_info, resolution }
}

struct Resolver<'a> {
    ast: &'a mut Ast,
    scope: &'a mut Scope,
    declaration_info: &'a DeclarationInfo,
    broken_items: &'a BrokenItems,
    dialect: Dialect,
    /// The module name in the program's header, which can qualify the program's own names.
    own_qualifier: Option<SymbolId>,
    has_imports: bool,
    reversed_dots: &'a [Span],
    /// Whether any field is in scope. Without one, no name can be a shared selector.
    has_fields: bool,
    problems: &'a mut Problems,
    resolution: Resolution,
    locals: names::Locals,
    /// A cache of lookups in `scope`, indexed by symbol.
    globals: Vec<Option<ValueId>>,
    /// The blocks whose bindings are being resolved, outermost first.
    open_blocks: Vec<BlockDependencies>,
    /// The span of the top-level item being resolved.
    definition: Span,
    /// The spans already reported as duplicates.
    duplicates: FxHashSet<Span>,
    /// The unknown names already reported in this top-level definition.
    reported: FxHashSet<SymbolId>,
    /// The names already reported for having a signature or fixity but no definition. Their uses
    /// cause no further errors.
    undefined_names: FxHashSet<SymbolId>,
    /// The stack of subpatterns that are still to be resolved.
    pending_patterns: Vec<PatternId>,
    /// A cache of the types of updates, since finding one can take a search.
    known_updates: FxHashMap<UpdateKey, Result<Arc<Update>, UpdateError>>,
    /// The functions that the enclosing non-recursive `let`s are about to define, keyed by name,
    /// with the innermost last.
    upcoming: FxHashMap<SymbolId, Vec<lints::UpcomingFunction>>,
    /// The unknown names that were meant as the suffix of a number, such as `_000` in `10_000`, in
    /// the calls being resolved.
    number_suffixes: Vec<ExprId>,
}

/// The dependencies among the bindings of a block that is being resolved.
struct BlockDependencies {
    bindings: List<Binding>,
    is_recursive: bool,
    /// The position of the binding being resolved.
    current: usize,
    /// Pairs of positions in the block, in which the first binding needs the type of the second.
    dependencies: Vec<(usize, usize)>,
}

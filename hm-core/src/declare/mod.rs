//! Checks the declarations of types, classes and instances, and adds them to the scope.
//!
//! An [`Imported`] program goes in. A [`Declared`] comes out, whose scope also has the program's
//! own types, constructors, fields, classes, instances and externs. Every signature and annotation
//! has been kind-checked and turned into a polytype. This phase does not look at expressions.
//!
//! A type or value whose declaration has an error is still added, marked as broken, so that its
//! uses cause no further errors.
//!
//! | File | Contents |
//! |---|---|
//! | `written.rs` | looking up the names in a type expression, and expanding synonyms |
//! | `kinds.rs` | kind inference |
//! | `signature.rs` | signatures, annotations and other types with a context |
//! | `data.rs`, `record.rs` | data types and synonyms; named fields and selectors |
//! | `members.rs` | the constructors and fields that a host adds to a type |
//! | `context.rs` | contexts on data types, as in `data Eq a => T a` |
//! | `emptiness.rs` | types without values, and constructors that can never be applied |
//! | `class.rs`, `instance.rs`, `deriving.rs` | classes, instances and derived instances |
//! | `default.rs` | `default` declarations |
//! | `placeholder.rs` | placeholders for unknown types, in an editor's lenient check |

mod class;
mod context;
mod data;
mod default;
mod deriving;
mod emptiness;
mod instance;
mod kinds;
mod members;
mod placeholder;
mod record;
mod signature;
mod written;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use instance::ProgramInstance;
pub use signature::WrittenScheme;

use crate::modules::{Imported, ProgramImports};
use crate::problem::{DeclarationKind, Limit, Problem, ProblemKind, Problems};
use crate::scope::{Role, Scope, Value, ValueId};
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, BindingId, Name, QualifiedType};
use crate::syntax::program::Program;
use crate::types::{ClassId, Constructor, FieldLabel, Polytype};

/// The budget of nodes for declared types starts at the limit on type nodes divided by this.
const NODE_BUDGET_DIVISOR: usize = 8;
/// The number of nodes that each node of a type expression in the source adds to that budget.
const NODE_BUDGET_PER_WRITTEN_NODE: usize = 8;

/// A program whose types, classes, instances and externs are in its scope.
pub struct Declared {
    pub ast: Ast,
    pub program: Program,
    pub limits: Limits,
    pub scope: Scope,
    pub imports: ProgramImports,
    pub declaration_info: DeclarationInfo,
}

/// The results of this phase that later phases need and that the scope does not hold.
#[derive(Default)]
pub struct DeclarationInfo {
    /// The scheme of each signature and annotation, indexed by qualified type, or `None` if it has
    /// an error.
    schemes: Vec<Option<WrittenScheme>>,
    /// The constructor, selector, method or extern that this program declares under each name, with
    /// the span of the name, indexed by symbol.
    values: Vec<Option<(ValueId, Span)>>,
    /// The label of each field that this program declares, and the field's index in the last type
    /// that declared it, indexed by symbol.
    fields: Vec<Option<(FieldLabel, u32)>>,
    /// The signatures of the methods that this program declares.
    pub method_schemes: FxHashMap<ValueId, Arc<WrittenScheme>>,
    pub method_bodies: Vec<MethodBody>,
    /// The types of the program's `default` declaration, if it has one.
    pub default_types: Option<Vec<Polytype>>,
    /// Whether some instance has an error. If so, a missing instance may only be a consequence of
    /// that error.
    pub has_broken_instances: bool,
    /// Whether some type expression names a type that is not in scope.
    pub has_unknown_types: bool,
    /// The names of the fields of types whose declarations have errors.
    pub broken_fields: FxHashSet<SymbolId>,
    /// The instances that this program declares explicitly, in source order.
    pub written_instances: Vec<(ClassId, Constructor)>,
    pub derived_instances: Vec<ProgramInstance>,
    /// The instances that define every required method, each with the methods that it defines.
    pub complete_instances: Vec<(ProgramInstance, FxHashSet<ValueId>)>,
    /// Warnings to report only if the program has no error, since an error would describe the same
    /// mistake better.
    pub warnings: Vec<Problem>,
}

/// A method's definition in an instance, or its default in a class.
pub struct MethodBody {
    pub binding: BindingId,
    pub method: ValueId,
    /// The instance's type and context, or `None` for a default in a class.
    pub instance: Option<Arc<WrittenScheme>>,
}

impl DeclarationInfo {
    pub fn value(&self, symbol: SymbolId) -> Option<(ValueId, Span)> {
        *self.values.get(symbol.index())?
    }

    /// Returns the label of a field that this program declares, without hashing its name.
    pub fn label(&self, symbol: SymbolId) -> Option<FieldLabel> {
        self.fields.get(symbol.index())?.map(|(label, _)| label)
    }

    pub fn scheme(&self, ty: Id<QualifiedType>) -> Option<&WrittenScheme> {
        self.schemes.get(ty.index())?.as_ref()
    }
}

struct Declarer<'a> {
    ast: &'a Ast,
    program: &'a Program,
    scope: &'a mut Scope,
    problems: &'a mut Problems,
    limits: Limits,
    /// The index in the scope of the first type that this program declares.
    first_type: usize,
    kinds: kinds::KindInference,
    /// The budget of type nodes that is left for expanding synonyms and for the types of
    /// constructors and selectors, or `None` once it has run out.
    nodes_left: Option<usize>,
    /// The index of each type variable among the variables of the last type expression that had it,
    /// indexed by symbol.
    variable_numbers: Vec<u32>,
    /// The span at which this program first declares each type or class, indexed by symbol, for
    /// reporting duplicates.
    type_names: Vec<Option<Span>>,
    /// Whether the type being checked is a scheme from the host, such as the one that it expects of
    /// a snippet.
    is_hosts_type: bool,
    declaration_info: DeclarationInfo,
}

/// Adds the program's declarations to its scope, and checks every signature and annotation in it.
pub fn declare(imported: Imported, problems: &mut Problems) -> Declared {
    let Imported { ast, program, limits, mut scope, imports } = imported;
    let placeholders = placeholder::declare(&ast, &program, &mut scope);
    let declaration_info = declare_all(&ast, &program, &mut scope, limits, problems);
    placeholders.into_iter().for_each(|name| scope.types.names.forget_own(&ast[name]));
    Declared { ast, program, limits, scope, imports, declaration_info }
}

fn declare_all(
    ast: &Ast,
    program: &Program,
    scope: &mut Scope,
    limits: Limits,
    problems: &mut Problems,
) -> DeclarationInfo {
    let mut declarer = Declarer {
        ast,
        program,
        first_type: scope.types.len(),
        scope,
        problems,
        limits,
        kinds: kinds::KindInference::default(),
        nodes_left: Some(
            limits.type_nodes / NODE_BUDGET_DIVISOR
                + ast.types.len() * NODE_BUDGET_PER_WRITTEN_NODE,
        ),
        variable_numbers: Vec::new(),
        type_names: Vec::new(),
        is_hosts_type: !program.dialect.has_haskell_syntax,
        declaration_info: DeclarationInfo {
            has_broken_instances: program.broken_items.has_instances,
            ..DeclarationInfo::default()
        },
    };
    let types = declarer.declare_types();
    declarer.mark_impossible_constructors(&types);
    declarer.declare_members();
    declarer.declare_other_fields();
    declarer.declare_classes();
    if program.dialect.is_prelude {
        declarer.scope.find_number_classes();
    }
    declarer.constrain_constructors(&types);
    declarer.declare_instances(&types);
    declarer.check_defaults();
    declarer.declare_externs();
    declarer.check_signatures();
    declarer.declaration_info
}

impl Declarer<'_> {
    fn declare_externs(&mut self) {
        self.declaration_info.schemes.resize_with(self.ast.qualified_types.len(), || None);
        for group in self.program.externs.chunk_by(|a, b| a.ty == b.ty) {
            let (scheme, mut what) = (self.scheme(group[0].ty), DeclarationKind::Value);
            if self.program.dialect.has_unknowns {
                // An assumption's scheme is kept for the names of its unknowns.
                self.declaration_info.schemes[group[0].ty.index()].clone_from(&scheme);
                what = DeclarationKind::Signature;
            }
            let value = Value::new(scheme.map(|scheme| scheme.polytype), Role::Plain);
            for signature in group {
                self.declare_value(signature.name, what, value.clone());
            }
        }
    }

    fn check_signatures(&mut self) {
        for &ty in &self.program.annotations {
            self.is_hosts_type = !self.program.dialect.has_haskell_syntax
                || self.program.result.is_some() && self.program.expected == Some(ty);
            self.declaration_info.schemes[ty.index()] = self.scheme(ty);
        }
    }

    /// Adds a value to the scope. If the program has already declared the name, this reports the
    /// duplicate and returns `None`.
    fn declare_value(
        &mut self,
        name: Name,
        what: DeclarationKind,
        value: Value,
    ) -> Option<ValueId> {
        if let Some((_, first)) = self.declaration_info.value(name.symbol) {
            self.check_unique(name, what, first);
            return None;
        }
        let id = self.scope.values.insert_at(&self.ast[name.symbol], name.span, value);
        self.declaration_info.values.resize(self.ast.symbols.len(), None);
        self.declaration_info.values[name.symbol.index()] = Some((id, name.span));
        Some(id)
    }

    /// Records the name of a type or class, and reports it if it is a duplicate. Types and classes
    /// share a namespace.
    fn is_new_type_name(&mut self, name: Name, what: DeclarationKind) -> bool {
        self.type_names.resize(self.ast.symbols.len(), None);
        let first = *self.type_names[name.symbol.index()].get_or_insert(name.span);
        self.check_unique(name, what, first)
    }

    /// Returns whether `name` is itself the declaration at `first`, and reports a duplicate if it
    /// is not.
    fn check_unique(&mut self, name: Name, what: DeclarationKind, first: Span) -> bool {
        if first != name.span {
            let text = self.ast[name.symbol].to_owned();
            self.problems
                .add(name.span, ProblemKind::Duplicate { what, name: text, first: Some(first) });
        }
        first == name.span
    }

    fn charge_polytype(&mut self, polytype: &Polytype, span: Span) -> Option<()> {
        self.charge(polytype.parts.len(), span)
    }

    /// Charges `nodes` to the budget, and returns `None` if the budget has run out. The limit is
    /// reported only the first time.
    fn charge(&mut self, nodes: usize, span: Span) -> Option<()> {
        self.nodes_left = self.nodes_left?.checked_sub(nodes);
        if self.nodes_left.is_none() {
            self.problems.add(
                span,
                ProblemKind::Limit(Limit::WrittenTypeNodes(
                    self.limits.type_nodes / NODE_BUDGET_DIVISOR,
                )),
            );
        }
        self.nodes_left.map(|_| ())
    }

    fn reject<T>(&mut self, span: Span, problem: ProblemKind) -> Option<T> {
        self.problems.add(span, problem);
        None
    }
}

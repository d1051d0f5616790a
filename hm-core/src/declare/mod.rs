//! Checks the declarations of types, classes and instances, and adds them to the scope.
//!
//! A declaration with an error is still added, marked as broken, so that its uses are no errors.

mod class;
mod context;
mod data;
mod default;
mod deriving;
mod emptiness;
mod instance;
mod kinds;
mod record;
mod signature;
mod stand_in;
mod written;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use instance::NewInstance;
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

/// A program whose types, classes, instances and externs are in its scope.
pub struct Declared {
    pub ast: Ast,
    pub program: Program,
    pub limits: Limits,
    pub scope: Scope,
    pub imports: ProgramImports,
    pub obligations: Obligations,
}

/// What the later phases need beyond the scope.
#[derive(Default)]
pub struct Obligations {
    /// By qualified type: the signatures and annotations that are well formed.
    schemes: Vec<Option<WrittenScheme>>,
    /// By symbol: the constructor, selector, method or extern that this program declares, and where.
    values: Vec<Option<(ValueId, Span)>>,
    /// By symbol: the label of a field that this program declares, and its place in its last type.
    fields: Vec<Option<(FieldLabel, u32)>>,
    /// The signatures of the methods that this program declares.
    pub method_schemes: FxHashMap<ValueId, Arc<WrittenScheme>>,
    pub method_bodies: Vec<MethodBody>,
    /// An instance has an error, so a missing one may be no separate mistake.
    pub has_broken_instances: bool,
    pub has_unknown_types: bool,
    /// The fields of the types that have errors.
    pub broken_fields: FxHashSet<SymbolId>,
    /// The instances that this program writes, in order, and those that it derives.
    pub written_instances: Vec<(ClassId, Constructor)>,
    pub derived_instances: Vec<NewInstance>,
    /// The instances that define every method without a default, and the methods that they define.
    pub complete_instances: Vec<(NewInstance, FxHashSet<ValueId>)>,
    /// Warnings to give only if there is no error, which would say the same better.
    pub warnings: Vec<Problem>,
}

/// A method's definition in an instance, or its default in a class.
pub struct MethodBody {
    pub binding: BindingId,
    pub method: ValueId,
    /// The instance's type and context.
    pub instance: Option<Arc<WrittenScheme>>,
}

impl Obligations {
    pub fn value(&self, symbol: SymbolId) -> Option<(ValueId, Span)> {
        *self.values.get(symbol.index())?
    }

    /// The label of a field that this program declares. It is found without hashing its name.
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
    /// The number of the program's first type.
    first_type: usize,
    kinds: kinds::KindInference,
    /// The type nodes that expanding synonyms and declaring constructors may still take.
    nodes_left: Option<usize>,
    /// By symbol: its place among the variables of the last written type that had it.
    variable_numbers: Vec<u32>,
    /// By symbol: where this program declares a type or class, to report a second declaration.
    type_names: Vec<Option<Span>>,
    obligations: Obligations,
}

/// Adds the program's declarations to its scope, and checks every signature and annotation in it.
pub fn declare(imported: Imported, problems: &mut Problems) -> Declared {
    let Imported { ast, program, limits, mut scope, imports } = imported;
    let stand_ins = stand_in::declare(&ast, &program, &mut scope);
    let obligations = declare_all(&ast, &program, &mut scope, limits, problems);
    stand_ins.into_iter().for_each(|name| scope.types.names.forget_own(&ast[name]));
    Declared { ast, program, limits, scope, imports, obligations }
}

fn declare_all(
    ast: &Ast,
    program: &Program,
    scope: &mut Scope,
    limits: Limits,
    problems: &mut Problems,
) -> Obligations {
    let mut declarer = Declarer {
        ast,
        program,
        first_type: scope.types.len(),
        scope,
        problems,
        limits,
        kinds: kinds::KindInference::default(),
        nodes_left: Some(limits.type_nodes / 8 + ast.types.len() * 8),
        variable_numbers: Vec::new(),
        type_names: Vec::new(),
        obligations: Obligations {
            has_broken_instances: program.damage.has_instances,
            ..Obligations::default()
        },
    };
    let types = declarer.declare_types();
    declarer.mark_impossible_constructors(&types);
    declarer.declare_other_fields();
    declarer.declare_classes();
    declarer.constrain_constructors(&types);
    declarer.declare_instances(&types);
    declarer.check_defaults();
    declarer.declare_externs();
    declarer.check_signatures();
    declarer.obligations
}

impl Declarer<'_> {
    fn declare_externs(&mut self) {
        for group in self.program.externs.chunk_by(|a, b| a.ty == b.ty) {
            let value =
                Value::new(self.scheme(group[0].ty).map(|scheme| scheme.polytype), Role::Plain);
            for signature in group {
                self.declare_value(signature.name, DeclarationKind::Value, value.clone());
            }
        }
    }

    fn check_signatures(&mut self) {
        self.obligations.schemes.resize_with(self.ast.qualified_types.len(), || None);
        for &ty in &self.program.annotations {
            self.obligations.schemes[ty.index()] = self.scheme(ty);
        }
    }

    /// A second declaration of a name is reported and left out.
    fn declare_value(
        &mut self,
        name: Name,
        what: DeclarationKind,
        value: Value,
    ) -> Option<ValueId> {
        if let Some((_, first)) = self.obligations.value(name.symbol) {
            self.is_first(name, what, first);
            return None;
        }
        let id = self.scope.values.insert_at(&self.ast[name.symbol], name.span, value);
        self.obligations.values.resize(self.ast.symbols.len(), None);
        self.obligations.values[name.symbol.index()] = Some((id, name.span));
        Some(id)
    }

    /// Types and classes share a namespace.
    fn is_new_type_name(&mut self, name: Name, what: DeclarationKind) -> bool {
        self.type_names.resize(self.ast.symbols.len(), None);
        let first = *self.type_names[name.symbol.index()].get_or_insert(name.span);
        self.is_first(name, what, first)
    }

    fn is_first(&mut self, name: Name, what: DeclarationKind, first: Span) -> bool {
        if first != name.span {
            let text = self.ast[name.symbol].to_owned();
            self.problems
                .add(name.span, ProblemKind::Duplicate { what, name: text, first: Some(first) });
        }
        first == name.span
    }

    fn spend_nodes(&mut self, polytype: &Polytype, span: Span) -> Option<()> {
        self.spend(polytype.parts.len(), span)
    }

    /// Takes some nodes from the allowance, and reports the first time it runs out.
    fn spend(&mut self, nodes: usize, span: Span) -> Option<()> {
        self.nodes_left = self.nodes_left?.checked_sub(nodes);
        if self.nodes_left.is_none() {
            self.problems
                .add(span, ProblemKind::Limit(Limit::WrittenTypeNodes(self.limits.type_nodes / 8)));
        }
        self.nodes_left.map(|_| ())
    }

    fn reject<T>(&mut self, span: Span, problem: ProblemKind) -> Option<T> {
        self.problems.add(span, problem);
        None
    }
}

//! Prints the types in a `TypeStore` for messages. Large types are abbreviated, and variables get
//! readable, distinct names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::{
    FieldSuggestions, InstanceCause, InstanceSuggestion, MAX_LISTED_NAMES, NoInstance, Problems,
};
use crate::scheme::{
    Constraint, FieldConstraint, SchemeGraph, TypePosition, TypePrinter, VariableNames, tuple_name,
    tuple_size,
};
use crate::scope::{ClassPredicate, Scope, TypeMeaning};
use crate::suggest;
use crate::support::Id;
use crate::syntax::ast::Ast;
use crate::syntax::{SymbolId, abbreviated};
use crate::types::{Constructor, Kind, Predicate, Shape, TypeId, TypeStore};

/// The placeholder for a subterm that is left out.
const ELLIPSIS: &str = "…";
/// The maximum length of a printed type.
const MAX_BYTES: usize = 160;
/// The number of subterms that are printed. After that, only subterms in focus are.
const MAX_PARTS: usize = 60;
/// A type with more arguments than this has most of them left out.
const MAX_ARGUMENTS: usize = 12;
/// In such a type, this many leading arguments are always printed.
const LEADING_ARGUMENTS: usize = 2;
/// In such a type, arguments in focus are added until this many arguments and ellipses are shown.
const MAX_SHOWN_ARGUMENTS: usize = 6;
/// Subterms that are nested deeper than this are left out.
const MAX_DEPTH: usize = 24;
/// The names of this many of the latest rigid variables are reserved, so that no unknown gets one.
const MAX_RESERVED_NAMES: usize = 64;

/// A printer of types. A variable keeps its name across all the types that one describer prints.
pub struct Describer<'a> {
    ast: &'a Ast,
    scope: &'a Scope,
    /// The name that the user wrote for each rigid variable, indexed by the variable's number.
    rigid_names: &'a [Option<SymbolId>],
    pub names: PrintedNames,
}

/// The names that a describer has used so far.
#[derive(Default)]
pub struct PrintedNames {
    fresh: VariableNames,
    taken: FxHashSet<String>,
    pub of_variables: FxHashMap<TypeId, String>,
    /// The shadowed types that have been printed.
    pub shadowed: Vec<Constructor>,
}

impl<'a> Describer<'a> {
    pub fn new(
        ast: &'a Ast,
        scope: &'a Scope,
        rigid_names: &'a [Option<SymbolId>],
    ) -> Describer<'a> {
        Describer::resume(ast, scope, rigid_names, PrintedNames::default())
    }

    /// Creates a describer that continues with the names chosen by an earlier one.
    pub fn resume(
        ast: &'a Ast,
        scope: &'a Scope,
        rigid_names: &'a [Option<SymbolId>],
        mut names: PrintedNames,
    ) -> Describer<'a> {
        for &symbol in rigid_names.iter().rev().take(MAX_RESERVED_NAMES).flatten() {
            names.fresh.reserve(&abbreviated(&ast[symbol]));
        }
        Describer { ast, scope, rigid_names, names }
    }

    pub fn ty(&mut self, store: &mut TypeStore, ty: TypeId) -> String {
        self.focused(store, ty, None)
    }

    /// Prints a type. If there is a `focus`, the applications that are not in it are left out.
    pub fn focused(
        &mut self,
        store: &mut TypeStore,
        ty: TypeId,
        focus: Option<&FxHashSet<TypeId>>,
    ) -> String {
        let (graph, root) = self.abbreviate(store, ty, focus);
        let mut printer = self.printer();
        printer.ty(graph.ty(root), TypePosition::Alone);
        printer.finish()
    }

    pub fn predicate(&mut self, store: &mut TypeStore, predicate: Predicate) -> String {
        let ((graph, root), mut printer) =
            (self.abbreviate(store, predicate.subject(), None), self.printer());
        match predicate {
            Predicate::Class(class, _) => {
                printer.constraint(Constraint::new(&self.scope.class_name(class), graph.ty(root)))
            }
            Predicate::Field(field) => {
                let ((of_field, ty), name) =
                    (self.abbreviate(store, field.ty, None), self.scope.label_name(field.label));
                printer.field_constraint(FieldConstraint::new(
                    graph.ty(root),
                    name,
                    of_field.ty(ty),
                ))
            }
        }
        printer.finish()
    }

    /// Describes the constraint `missing`, which has no instance, and to which `wanted` was
    /// reduced.
    pub fn no_instance(
        &mut self,
        store: &mut TypeStore,
        wanted: ClassPredicate,
        missing: ClassPredicate,
        cause: InstanceCause,
    ) -> NoInstance {
        let head = store.spine(missing.1).0.as_constructor();
        let [wanted, text] =
            [wanted, missing].map(|(class, ty)| self.predicate(store, Predicate::Class(class, ty)));
        NoInstance {
            wanted: (wanted != text).then_some(wanted),
            missing: text,
            class: self.scope.class_name(missing.0).into_owned(),
            ty: self.ty(store, missing.1),
            cause,
            suggestion: head.map_or(InstanceSuggestion::None, |head| {
                self.scope.instance_suggestion(missing.0, head)
            }),
            witnesses: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// Returns the name of a variable, and chooses one if it has none yet. `variable` must be a
    /// representative.
    pub fn variable(&mut self, variable: TypeId, shape: Shape) -> &str {
        let PrintedNames { fresh, taken, of_variables, .. } = &mut self.names;
        of_variables.entry(variable).or_insert_with(|| {
            let (kind, written) = match shape {
                Shape::Rigid(kind, number) => {
                    (kind, self.rigid_names.get(number as usize).copied().flatten())
                }
                Shape::Unknown(kind) => (kind, None),
                _ => (Kind::STAR, None),
            };
            let name =
                written.map_or_else(|| fresh.next(kind != Kind::STAR), |symbol| &self.ast[symbol]);
            let mut name = abbreviated(name).into_owned();
            let stem = name.len();
            for number in 1.. {
                if taken.insert(name.clone()) {
                    break;
                }
                name.replace_range(stem.., &number.to_string());
            }
            name
        })
    }

    /// Names an unknown now, so that it gets the next letter.
    pub fn name_unknown(&mut self, variable: TypeId, is_applied: bool) {
        let kind = if is_applied { Kind::taking(1) } else { Kind::STAR };
        self.variable(variable, Shape::Unknown(kind));
    }

    fn printer(&self) -> TypePrinter {
        let is_users_data = |name: &str| {
            let types = &self.scope.types;
            types.lookup(name).is_some_and(|id| {
                !types.is_prelude(id) && matches!(types[id].meaning, TypeMeaning::Data(_))
            })
        };
        let mut printer = TypePrinter::new(MAX_BYTES);
        printer.abbreviates_strings = !is_users_data("String") && !is_users_data("Char");
        printer
    }

    /// Returns whether a later declaration shadows a type. A qualifier in its printed name does not
    /// prove that, since the type could also belong to a module, or not be imported.
    fn is_shadowed(&self, constructor: Constructor) -> bool {
        if constructor.tuple_size().is_some() {
            return false;
        }
        let (types, id) = (&self.scope.types, Id::new(constructor.number()));
        !types.is_new(id)
            && types.declaring_module(id).is_none()
            && types.lookup(types.name(id)).is_some_and(|meant| meant != id)
    }

    /// Copies as much of `ty` as will be printed into a new graph, and returns that with its root.
    fn abbreviate(
        &mut self,
        store: &mut TypeStore,
        ty: TypeId,
        focus: Option<&FxHashSet<TypeId>>,
    ) -> (SchemeGraph, u32) {
        let mut abbreviation =
            AbbreviatedType { graph: SchemeGraph::default(), focus, parts_left: MAX_PARTS };
        let root = self.copy(store, ty, 0, &mut abbreviation);
        (abbreviation.graph, root)
    }

    /// Copies `ty` into the abbreviation. Recursion is safe here because the depth is limited,
    /// which also ends a cycle.
    fn copy(
        &mut self,
        store: &mut TypeStore,
        ty: TypeId,
        depth: usize,
        abbreviation: &mut AbbreviatedType<'_>,
    ) -> u32 {
        let (ty, shape) = store.resolve(ty);
        let is_in_focus = abbreviation.focus.map(|focus| focus.contains(&ty));
        let is_over_limit =
            depth > MAX_DEPTH || (abbreviation.parts_left == 0 && is_in_focus != Some(true));
        if is_over_limit || (matches!(shape, Shape::Apply(..)) && is_in_focus == Some(false)) {
            return abbreviation.graph.constructor(ELLIPSIS);
        }
        abbreviation.parts_left = abbreviation.parts_left.saturating_sub(1);
        let (head, arguments) = store.spine(ty);
        let head = match store.shape(head) {
            Shape::Constructor(constructor) => {
                if self.is_shadowed(constructor) && !self.names.shadowed.contains(&constructor) {
                    self.names.shadowed.push(constructor);
                }
                abbreviation.graph.constructor(&abbreviated(&self.scope.type_name(constructor)))
            }
            shape => abbreviation.graph.variable(self.variable(head, shape)),
        };
        if arguments.len() > MAX_ARGUMENTS {
            return self.copy_wide(store, head, &arguments, depth, abbreviation);
        }
        self.copy_arguments(store, head, arguments.into_iter().map(Some), depth, abbreviation)
    }

    /// Copies a type that has very many arguments. It keeps only the first two, and a few that are
    /// in focus.
    fn copy_wide(
        &mut self,
        store: &mut TypeStore,
        head: u32,
        arguments: &[TypeId],
        depth: usize,
        abbreviation: &mut AbbreviatedType<'_>,
    ) -> u32 {
        let mut shown: Vec<Option<TypeId>> = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            let is_in_focus = shown.len() < MAX_SHOWN_ARGUMENTS
                && abbreviation.focus.is_some_and(|focus| focus.contains(&store.find(argument)));
            if position < LEADING_ARGUMENTS || is_in_focus {
                shown.push(Some(argument));
            } else if shown.last() != Some(&None) {
                shown.push(None);
            }
        }
        let is_tuple =
            abbreviation.graph.ty(head).leaf_name().and_then(tuple_size) == Some(arguments.len());
        let head =
            if is_tuple { abbreviation.graph.constructor(&tuple_name(shown.len())) } else { head };
        self.copy_arguments(store, head, shown.into_iter(), depth, abbreviation)
    }

    fn copy_arguments(
        &mut self,
        store: &mut TypeStore,
        head: u32,
        arguments: impl Iterator<Item = Option<TypeId>>,
        depth: usize,
        abbreviation: &mut AbbreviatedType<'_>,
    ) -> u32 {
        arguments.fold(head, |function, argument| {
            let argument = match argument {
                Some(argument) => self.copy(store, argument, depth + 1, abbreviation),
                None => abbreviation.graph.constructor(ELLIPSIS),
            };
            abbreviation.graph.apply(function, argument)
        })
    }
}

/// Returns suggestions for a `field` that the type `of` does not have.
pub fn field_suggestions(
    scope: &Scope,
    of: Constructor,
    field: &str,
    problems: &Problems,
) -> FieldSuggestions {
    FieldSuggestions {
        similar: suggest::similar_names(field, scope.field_names(of), problems),
        own_fields: scope.field_names(of).take(MAX_LISTED_NAMES + 1).map(str::to_owned).collect(),
        owners: scope.listed_types(scope.types_with_field(field)),
    }
}

/// An abbreviated copy of a type that is under construction.
struct AbbreviatedType<'a> {
    graph: SchemeGraph,
    focus: Option<&'a FxHashSet<TypeId>>,
    parts_left: usize,
}

//! Prints the types in a `TypeStore` for messages. Large types are abbreviated, and variables get
//! readable, distinct names. `copy.rs` decides how much of a type is kept.

mod copy;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::{
    FieldSuggestions, InstanceCause, InstanceSuggestion, MAX_LISTED_NAMES, NoInstance, Problems,
};
use crate::scheme::{Constraint, FieldConstraint, TypePosition, TypePrinter, VariableNames};
use crate::scope::{ClassPredicate, Scope};
use crate::suggest;
use crate::support::Id;
use crate::syntax::ast::Ast;
use crate::syntax::{SymbolId, abbreviated};
use crate::types::{Constructor, Kind, NumberKind, Predicate, Shape, TypeId, TypeStore};

/// The maximum length of a printed type.
const MAX_BYTES: usize = 160;
/// The names of this many of the latest rigid variables are reserved, so that no unknown gets one.
const MAX_RESERVED_NAMES: usize = 64;

/// The number of types with a field that are examined for one message.
const MAX_EXAMINED_OWNERS: usize = 64;

/// A printer of types. A variable keeps its name across all the types that one describer prints.
pub struct Describer<'a> {
    ast: &'a Ast,
    scope: &'a Scope,
    /// The name that the user wrote for each rigid variable, indexed by the variable's number.
    rigid_names: &'a [Option<SymbolId>],
    pub names: PrintedNames,
    /// Whether [`Describer::copy_types`] may keep more of a type than a message shows. It is turned
    /// off when there are very many problems, to bound their memory.
    pub copies_whole_types: bool,
    /// Whether an unknown that has to be a number is named for that, as in `[number]`.
    pub names_numbers: bool,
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
        Describer { ast, scope, rigid_names, names, copies_whole_types: true, names_numbers: false }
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
        let mut printer = TypePrinter::new(MAX_BYTES);
        printer.ty(graph.ty(root), TypePosition::Alone);
        printer.finish()
    }

    pub fn predicate(&mut self, store: &mut TypeStore, predicate: Predicate) -> String {
        let ((graph, root), mut printer) =
            (self.abbreviate(store, predicate.subject(), None), TypePrinter::new(MAX_BYTES));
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
        let is_standard = |of| self.scope.sees_numeric_classes() && !self.scope.is_users_type(of);
        let classes = self.scope.number_classes().filter(|_| head.is_some_and(is_standard));
        NoInstance {
            number: classes.and_then(|classes| classes.numeric(missing.0).kind()),
            wanted: (wanted != text).then_some(wanted),
            missing: text,
            class: self.scope.class_name(missing.0).into_owned(),
            ty: self.ty(store, missing.1),
            types: self.copy_types(store, &[missing.1], None),
            cause,
            suggestion: head.map_or(InstanceSuggestion::None, |head| {
                self.scope.instance_suggestion(missing.0, head)
            }),
            witnesses: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// Returns the name of a variable, and chooses one if it has none yet. It is never the name of
    /// a type in scope, or of an assumed unknown other than itself. `variable` must be a representative.
    pub fn variable(&mut self, variable: TypeId, shape: Shape) -> &str {
        let PrintedNames { fresh, taken, of_variables, .. } = &mut self.names;
        let assumptions = self.scope.assumptions();
        let is_reserved = |name: &str| {
            self.scope.types.newest_first(name).next().is_some() || assumptions.names.contains(name)
        };
        of_variables.entry(variable).or_insert_with(|| {
            if let (Shape::Unknown(_), Some(name)) = (shape, assumptions.name_of(variable)) {
                return abbreviated(name).into_owned();
            }
            let (kind, written) = match shape {
                Shape::Rigid(kind, number) => {
                    (kind, self.rigid_names.get(number as usize).copied().flatten())
                }
                Shape::Unknown(kind) => (kind, None),
                _ => (Kind::STAR, None),
            };
            // A generated name is skipped, as it is in a scheme, where a written one gets a number.
            let (mut name, mut is_free) = match written {
                Some(symbol) => {
                    (abbreviated(&self.ast[symbol]).into_owned(), !is_reserved(&self.ast[symbol]))
                }
                None => loop {
                    let name = fresh.next(kind != Kind::STAR);
                    if !is_reserved(name) {
                        break (name.to_owned(), true);
                    }
                },
            };
            // A number straight after `u1` would make it look like another unknown.
            let (stem, gap) =
                (name.len(), if assumptions.names.contains(&name) { "_" } else { "" });
            for number in 1.. {
                if is_free && taken.insert(name.clone()) {
                    break;
                }
                name.replace_range(stem.., &format!("{gap}{number}"));
                is_free = !is_reserved(&name);
            }
            name
        })
    }

    /// Names an unknown after its kind of number, if it is one and has no name yet.
    fn name_number(&mut self, store: &mut TypeStore, variable: TypeId) {
        let Some(kind) = self.names_numbers.then(|| store.numeric(variable).kind()).flatten()
        else {
            return;
        };
        let stem = match kind {
            NumberKind::Any => "number",
            NumberKind::Whole => "integral",
            NumberKind::Fractional => "fractional",
        };
        let PrintedNames { taken, of_variables, .. } = &mut self.names;
        of_variables.entry(variable).or_insert_with(|| {
            let numbered = (2..).map(|number| format!("{stem}{number}"));
            let mut names = [stem.to_owned()].into_iter().chain(numbered);
            let is_type = |name: &str| self.scope.types.newest_first(name).next().is_some();
            names.find(|name| !is_type(name) && taken.insert(name.clone())).unwrap_or_default()
        });
    }

    /// Names an unknown now, so that it gets the next letter.
    pub fn name_unknown(&mut self, variable: TypeId, is_applied: bool) {
        let kind = if is_applied { Kind::taking(1) } else { Kind::STAR };
        self.variable(variable, Shape::Unknown(kind));
    }
}

/// Returns whether a later declaration shadows a type. A qualifier in its printed name does not
/// prove that, since the type could also belong to a module, or not be imported.
fn is_shadowed(scope: &Scope, constructor: Constructor) -> bool {
    if constructor.tuple_size().is_some() {
        return false;
    }
    let (types, id) = (&scope.types, Id::new(constructor.number()));
    !types.is_new(id)
        && types.declaring_module(id).is_none()
        && types.lookup(types.name(id)).is_some_and(|meant| meant != id)
}

/// Returns suggestions for a `field` that the type `of` does not have.
pub fn field_suggestions(
    scope: &Scope,
    of: Constructor,
    field: &str,
    problems: &Problems,
) -> FieldSuggestions {
    // Text can name a shadowed type by its qualifier, but a host's language may not.
    let can_be_named =
        |&owner: &Constructor| problems.has_haskell_syntax || !is_shadowed(scope, owner);
    FieldSuggestions {
        similar: suggest::similar_names(field, scope.field_names(of), problems),
        own_fields: scope.field_names(of).take(MAX_LISTED_NAMES + 1).map(str::to_owned).collect(),
        owners: scope.listed_types(
            scope.types_with_field(field).take(MAX_EXAMINED_OWNERS).filter(can_be_named),
        ),
    }
}

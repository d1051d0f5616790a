//! Prints the types in a `TypeStore` for messages. Large types are abbreviated, and variables get
//! readable, distinct names. It also copies the types that a diagnostic offers as data.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::{
    CopiedTypes, FieldSuggestions, InstanceCause, InstanceSuggestion, MAX_LISTED_NAMES, NoInstance,
    Problems,
};
use crate::scheme::{
    CHAR, Constraint, FieldConstraint, STRING, SchemeGraph, TypePosition, TypePrinter,
    VariableNames, is_variable_name, tuple_name, tuple_size,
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

/// The types of one problem are copied whole if, as trees, they have at most this many nodes.
const MAX_COPIED_NODES: usize = 4096;
/// Towards that limit, a name counts as one more node for this many bytes.
const NAME_BYTES_PER_NODE: usize = 32;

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
        Describer { ast, scope, rigid_names, names, copies_whole_types: true }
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
        NoInstance {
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

    /// Copies `types` out of the store. If they are too large for that, they are abbreviated as
    /// [`Describer::focused`] prints them.
    pub fn copy_types(
        &mut self,
        store: &mut TypeStore,
        types: &[TypeId],
        focus: Option<&FxHashSet<TypeId>>,
    ) -> CopiedTypes {
        let whole = self.copies_whole_types.then(|| self.copy_whole(store, types)).flatten();
        whole.unwrap_or_else(|| {
            let mut copy = self.start_copy(focus);
            let abbreviate = |&ty: &TypeId| {
                copy.parts_left = MAX_PARTS;
                self.copy(store, ty, 0, &mut copy)
            };
            let roots = types.iter().map(abbreviate).collect();
            CopiedTypes { graph: copy.graph, roots }
        })
    }

    /// Returns `None` if the types are too large, which a cyclic type always is.
    fn copy_whole(&mut self, store: &mut TypeStore, types: &[TypeId]) -> Option<CopiedTypes> {
        let (mut copy, mut nodes_left) = (self.start_copy(None), MAX_COPIED_NODES);
        // `None` on this stack stands for applying the last but one of `roots` to the last.
        let (mut pending, mut roots) =
            (Vec::from_iter(types.iter().rev().copied().map(Some)), Vec::new());
        while let Some(next) = pending.pop() {
            let node = match next.map(|ty| store.resolve(ty)) {
                None => {
                    let (argument, function) = (roots.pop()?, roots.pop()?);
                    copy.graph.apply(function, argument)
                }
                Some((_, Shape::Apply(function, argument))) => {
                    nodes_left = nodes_left.checked_sub(2)?;
                    pending.extend([None, Some(argument), Some(function)]);
                    continue;
                }
                Some((_, Shape::Constructor(constructor))) => {
                    let name = self.scope.type_name(constructor);
                    nodes_left = nodes_left.checked_sub(name.len() / NAME_BYTES_PER_NODE)?;
                    copy.graph.constructor(&name)
                }
                Some((variable, shape)) => self.copy_variable(variable, shape, &mut copy),
            };
            roots.push(node);
        }
        Some(CopiedTypes { graph: copy.graph, roots })
    }

    /// Returns the name of a variable, and chooses one if it has none yet. It is never the name of
    /// a type in scope. `variable` must be a representative.
    pub fn variable(&mut self, variable: TypeId, shape: Shape) -> &str {
        let PrintedNames { fresh, taken, of_variables, .. } = &mut self.names;
        let is_type = |name: &str| self.scope.types.newest_first(name).next().is_some();
        of_variables.entry(variable).or_insert_with(|| {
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
                    (abbreviated(&self.ast[symbol]).into_owned(), !is_type(&self.ast[symbol]))
                }
                None => loop {
                    let name = fresh.next(kind != Kind::STAR);
                    if !is_type(name) {
                        break (name.to_owned(), true);
                    }
                },
            };
            let stem = name.len();
            for number in 1.. {
                if is_free && taken.insert(name.clone()) {
                    break;
                }
                name.replace_range(stem.., &number.to_string());
                is_free = !is_type(&name);
            }
            name
        })
    }

    /// Names an unknown now, so that it gets the next letter.
    pub fn name_unknown(&mut self, variable: TypeId, is_applied: bool) {
        let kind = if is_applied { Kind::taking(1) } else { Kind::STAR };
        self.variable(variable, Shape::Unknown(kind));
    }

    fn start_copy<'f>(&self, focus: Option<&'f FxHashSet<TypeId>>) -> AbbreviatedType<'f> {
        let is_users_data = |name: &str| {
            let types = &self.scope.types;
            types.lookup(name).is_some_and(|id| {
                !types.is_prelude(id) && matches!(types[id].meaning, TypeMeaning::Data(_))
            })
        };
        let mut graph = SchemeGraph::default();
        graph.has_own_string = is_users_data(STRING) || is_users_data(CHAR);
        AbbreviatedType { graph, variables: FxHashMap::default(), focus, parts_left: MAX_PARTS }
    }

    fn copy_variable(
        &mut self,
        variable: TypeId,
        shape: Shape,
        copy: &mut AbbreviatedType<'_>,
    ) -> u32 {
        let add = || copy.graph.variable(self.variable(variable, shape));
        *copy.variables.entry(variable).or_insert_with(add)
    }

    /// Returns the name of a type constructor for a message. A host's name is quoted if it could be
    /// read as a type made of others, as `list int` could where `list` is a type too, or if it has
    /// a control character, which a message would replace.
    fn printed_name(&self, constructor: Constructor) -> String {
        let name = abbreviated(&self.scope.type_name(constructor)).into_owned();
        let is_confusable = name.split_once([' ', ',', '(', '[', '"']).is_some_and(|(first, _)| {
            first.is_empty()
                || is_variable_name(first.as_bytes())
                || self.scope.types.lookup(first).is_some()
        });
        if (is_confusable || name.contains(char::is_control))
            && constructor.tuple_size().is_none()
            && constructor != Constructor::LIST
        {
            format!("{name:?}")
        } else {
            name
        }
    }

    /// Copies as much of `ty` as will be printed into a new graph, and returns that with its root.
    fn abbreviate(
        &mut self,
        store: &mut TypeStore,
        ty: TypeId,
        focus: Option<&FxHashSet<TypeId>>,
    ) -> (SchemeGraph, u32) {
        let mut abbreviation = self.start_copy(focus);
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
                if is_shadowed(self.scope, constructor)
                    && !self.names.shadowed.contains(&constructor)
                {
                    self.names.shadowed.push(constructor);
                }
                abbreviation.graph.constructor(&self.printed_name(constructor))
            }
            shape => self.copy_variable(head, shape, abbreviation),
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

/// An abbreviated copy of a type that is under construction.
struct AbbreviatedType<'a> {
    graph: SchemeGraph,
    /// The node of each variable that has been copied.
    variables: FxHashMap<TypeId, u32>,
    focus: Option<&'a FxHashSet<TypeId>>,
    parts_left: usize,
}

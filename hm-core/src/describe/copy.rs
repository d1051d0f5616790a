//! Copies types out of the store into a graph, either whole or abbreviated for a message.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Describer, is_shadowed};
use crate::problem::CopiedTypes;
use crate::scheme::{CHAR, STRING, SchemeGraph, is_variable_name, tuple_name, tuple_size};
use crate::scope::TypeMeaning;
use crate::syntax::abbreviated;
use crate::types::{Constructor, Shape, TypeId, TypeStore};

/// The placeholder for a subterm that is left out.
const ELLIPSIS: &str = "…";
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
/// The types of one problem are copied whole if, as trees, they have at most this many nodes.
const MAX_COPIED_NODES: usize = 4096;
/// Towards that limit, a name counts as one more node for this many bytes.
const NAME_BYTES_PER_NODE: usize = 32;

/// A copy of some types that is under construction.
struct TypeCopy<'a> {
    graph: SchemeGraph,
    /// The node of each variable that has been copied.
    variables: FxHashMap<TypeId, u32>,
    focus: Option<&'a FxHashSet<TypeId>>,
    parts_left: usize,
}

impl Describer<'_> {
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
                Some((variable, _)) => self.copy_variable(store, variable, &mut copy),
            };
            roots.push(node);
        }
        Some(CopiedTypes { graph: copy.graph, roots })
    }

    fn start_copy<'f>(&self, focus: Option<&'f FxHashSet<TypeId>>) -> TypeCopy<'f> {
        let is_users_data = |name: &str| {
            let types = &self.scope.types;
            types.lookup(name).is_some_and(|id| {
                !types.is_prelude(id) && matches!(types[id].meaning, TypeMeaning::Data(_))
            })
        };
        let mut graph = SchemeGraph::default();
        graph.has_own_string = is_users_data(STRING) || is_users_data(CHAR);
        TypeCopy { graph, variables: FxHashMap::default(), focus, parts_left: MAX_PARTS }
    }

    fn copy_variable(
        &mut self,
        store: &mut TypeStore,
        variable: TypeId,
        copy: &mut TypeCopy<'_>,
    ) -> u32 {
        self.name_number(store, variable);
        let shape = store.shape(variable);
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
    pub(super) fn abbreviate(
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
        abbreviation: &mut TypeCopy<'_>,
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
            _ => self.copy_variable(store, head, abbreviation),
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
        abbreviation: &mut TypeCopy<'_>,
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
        abbreviation: &mut TypeCopy<'_>,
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

//! A post-order traversal that visits each distinct node of some types once, using an explicit
//! stack.

use super::{Level, Shape, TypeId, TypeStore};

/// The result of the latest walk, together with buffers that the next walk reuses.
#[derive(Default)]
pub struct TypeWalk {
    order: Vec<(TypeId, Shape)>,
    /// Two numbers for each node of the store: the walk that last reached it, and its position in
    /// `order`. The position is `OPEN` while the node's children are being visited.
    marks: Vec<(u32, u32)>,
    /// The number of the current walk. Incrementing it invalidates all marks without clearing them.
    number: u32,
    /// The applications on the path from the root to the current node.
    open: Vec<OpenApplication>,
    met_cycle: bool,
}

/// An application whose children are being visited.
#[derive(Clone, Copy)]
struct OpenApplication {
    ty: TypeId,
    function: TypeId,
    argument: TypeId,
    /// Whether the walk has finished with the function, and has moved on to the argument.
    is_at_argument: bool,
}

/// The position of a node that has been entered but not finished. To reach such a node again means
/// that there is a cycle.
const OPEN: u32 = u32::MAX;

impl TypeWalk {
    /// Visits every variable and application in `roots`.
    pub fn visit_all(&mut self, store: &mut TypeStore, roots: &[TypeId]) {
        self.visit(store, roots, Level::TOP);
    }

    /// Visits the variables and applications in `roots` whose level is at least `lowest`.
    pub fn visit(&mut self, store: &mut TypeStore, roots: &[TypeId], lowest: Level) {
        self.order.clear();
        self.met_cycle = false;
        self.number += 1;
        if self.marks.len() < store.len() && !roots.is_empty() {
            self.marks.resize(store.len(), (0, OPEN));
        }
        for &root in roots {
            let mut next = Some(root);
            while let Some(ty) = next {
                next = self.enter(store, ty, lowest).or_else(|| self.ascend(store));
            }
        }
        store.effort += self.order.len();
    }

    /// Visits a variable, or opens an application and returns the first child to visit. Skips
    /// constructors, nodes below `lowest`, and nodes that this walk has already reached.
    #[inline(always)]
    fn enter(&mut self, store: &mut TypeStore, ty: TypeId, lowest: Level) -> Option<TypeId> {
        let (ty, shape) = store.resolve(ty);
        if matches!(shape, Shape::Constructor(_)) || store.level(ty) < lowest {
            return None;
        }
        let mark = &mut self.marks[ty.index()];
        match shape {
            _ if mark.0 == self.number => self.met_cycle |= mark.1 == OPEN,
            Shape::Apply(function, argument) => {
                *mark = (self.number, OPEN);
                let is_at_argument = function.as_constructor().is_some();
                self.open.push(OpenApplication { ty, function, argument, is_at_argument });
                return Some(if is_at_argument { argument } else { function });
            }
            _ => self.finish(ty, shape),
        }
        None
    }

    /// Finishes the applications whose children have been visited, and returns the next argument to
    /// enter.
    #[inline(always)]
    fn ascend(&mut self, store: &mut TypeStore) -> Option<TypeId> {
        loop {
            let innermost = self.open.last_mut()?;
            let OpenApplication { ty, function, argument, is_at_argument } = *innermost;
            if !is_at_argument {
                innermost.is_at_argument = true;
                return Some(argument);
            }
            self.open.pop();
            self.finish(ty, Shape::Apply(store.find(function), store.find(argument)));
        }
    }

    #[inline(always)]
    fn finish(&mut self, ty: TypeId, shape: Shape) {
        self.marks[ty.index()] = (self.number, self.order.len() as u32);
        self.order.push((ty, shape));
    }

    /// Returns the representatives that were visited, from left to right with children first. The
    /// children in their shapes are representatives too.
    pub fn order(&self) -> &[(TypeId, Shape)] {
        &self.order
    }

    /// Returns the unknowns and rigid variables that were visited, in order of first appearance.
    pub fn variables(&self) -> impl Iterator<Item = TypeId> {
        self.order.iter().filter(|(_, shape)| !matches!(shape, Shape::Apply(..))).map(|&(ty, _)| ty)
    }

    /// Returns the position of a representative in [`TypeWalk::order`], if it was visited.
    #[inline(always)]
    pub fn position(&self, ty: TypeId) -> Option<usize> {
        match self.marks.get(ty.index()) {
            Some(&(number, position)) if number == self.number => Some(position as usize),
            _ => None,
        }
    }

    /// Returns, for each node in [`TypeWalk::order`], the leftmost variable in it that satisfies
    /// `is_wanted`. That function is given a variable's position and shape.
    pub fn first_variables(&self, is_wanted: impl Fn(usize, Shape) -> bool) -> Vec<Option<TypeId>> {
        let mut first: Vec<Option<TypeId>> = Vec::with_capacity(self.order.len());
        for (position, &(ty, shape)) in self.order.iter().enumerate() {
            let within = |part: TypeId| *first.get(self.position(part)?)?;
            first.push(match shape {
                Shape::Apply(function, argument) => within(function).or_else(|| within(argument)),
                _ => is_wanted(position, shape).then_some(ty),
            });
        }
        first
    }

    pub fn met_cycle(&self) -> bool {
        self.met_cycle
    }
}

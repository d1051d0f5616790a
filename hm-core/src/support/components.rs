//! Strongly connected components, by Tarjan's algorithm on an explicit stack.

/// The strongly connected components of a graph. Each component comes after all the components that
/// it has an edge to.
pub struct Components {
    /// The vertices of all components, one component after another.
    members: Vec<usize>,
    /// Where each component ends in `members`, and whether it holds a cycle.
    ends: Vec<(usize, bool)>,
}

/// A set of vertices that can all reach each other, listed in ascending order.
pub struct Component<'a> {
    pub members: &'a [usize],
    pub is_cyclic: bool,
}

/// The low-link value of a vertex that the search has not reached yet.
const UNVISITED: usize = usize::MAX;
/// The low-link value of a vertex whose component is complete. It exceeds every real position, so
/// an edge to such a vertex lowers nothing.
const FINISHED: usize = usize::MAX - 1;

impl Components {
    /// Finds the components of the graph whose vertices are `0..vertices`. The search tries roots
    /// in ascending order, so vertices without edges keep their order.
    pub fn of(vertices: usize, edges: &mut [(usize, usize)]) -> Components {
        if !edges.is_sorted_by_key(|edge| edge.0) {
            edges.sort_by_cached_key(|edge| edge.0);
        }
        let mut next_edge = vec![edges.len(); vertices];
        for (index, &(from, _)) in edges.iter().enumerate().rev() {
            next_edge[from] = index;
        }
        let mut components = Components {
            members: Vec::with_capacity(vertices),
            ends: Vec::with_capacity(vertices),
        };
        // `open` is Tarjan's stack of the vertices whose components are incomplete. For each of
        // them, `lowest` holds its low-link: the lowest position in `open` that it is known to
        // reach.
        let mut lowest = vec![UNVISITED; vertices];
        let mut open = Vec::new();
        let mut path: Vec<Visit> = Vec::new();

        for root in 0..vertices {
            let mut entering = (lowest[root] == UNVISITED).then_some(root);
            loop {
                if let Some(vertex) = entering.take() {
                    lowest[vertex] = open.len();
                    path.push(Visit { vertex, position: open.len(), has_loop: false });
                    open.push(vertex);
                }
                let Some(visit) = path.last_mut() else { break };
                let vertex = visit.vertex;
                match edges.get(next_edge[vertex]).filter(|edge| edge.0 == vertex) {
                    // The edge is looked at again once `to` has been searched.
                    Some(&(_, to)) if lowest[to] == UNVISITED => entering = Some(to),
                    Some(&(_, to)) => {
                        lowest[vertex] = lowest[vertex].min(lowest[to]);
                        visit.has_loop |= to == vertex;
                        next_edge[vertex] += 1;
                    }
                    None => {
                        if lowest[vertex] == visit.position {
                            let members = &mut open[visit.position..];
                            members.sort_unstable();
                            members.iter().for_each(|&member| lowest[member] = FINISHED);
                            components.push(members, visit.has_loop);
                            open.truncate(visit.position);
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }

    pub fn iter(&self) -> impl Iterator<Item = Component<'_>> {
        let mut start = 0;
        self.ends.iter().map(move |&(end, is_cyclic)| {
            let members = &self.members[start..end];
            start = end;
            Component { members, is_cyclic }
        })
    }

    fn push(&mut self, members: &[usize], has_loop: bool) {
        self.members.extend(members);
        self.ends.push((self.members.len(), has_loop || members.len() > 1));
    }
}

/// A vertex on the current path of the depth-first search.
struct Visit {
    vertex: usize,
    /// The vertex's position on Tarjan's stack.
    position: usize,
    /// Whether the vertex has an edge to itself.
    has_loop: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dependencies_come_first_and_cycles_are_marked() {
        let mut edges = [(0, 3), (3, 1), (1, 3), (1, 2), (4, 4), (4, 0)];
        let components = Components::of(6, &mut edges);
        let found: Vec<_> = components
            .iter()
            .map(|component| (component.members.to_vec(), component.is_cyclic))
            .collect();
        let expected = [
            (vec![2], false),
            (vec![1, 3], true),
            (vec![0], false),
            (vec![4], true),
            (vec![5], false),
        ];
        assert_eq!(found, expected);
    }
}

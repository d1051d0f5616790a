//! Computes which nodes of a type graph are determined once some others are.
//!
//! A type determines its parts, its parts together determine it, and a record type determines the
//! types of its fields. These rules are Horn clauses, so forward chaining examines each clause only
//! once for each of its premises.

/// The rules for one type graph, and the nodes that they have determined so far.
///
/// Nodes are numbered from 0. Where a method takes an optional node, `None` stands for a type that
/// is determined from the start.
pub struct Determination {
    is_determined: Vec<bool>,
    /// The determined nodes, each after the nodes that determined it.
    order: Vec<usize>,
    /// The head of the linked list of clauses that wait for a node, indexed by node. A link is an
    /// index into `clauses`.
    latest: Vec<Option<u32>>,
    clauses: Vec<HornClause>,
}

/// A rule that waits for one of its premises. A rule with two premises is stored once for each.
#[derive(Clone, Copy)]
struct HornClause {
    /// The second premise, or the awaited node itself if the rule has only one.
    other_premise: u32,
    conclusion: u32,
    /// The next link in the list: the previous clause that waits for the same node.
    earlier: Option<u32>,
}

impl Determination {
    pub fn new(nodes: usize) -> Determination {
        Determination {
            is_determined: vec![false; nodes],
            order: Vec::new(),
            latest: vec![None; nodes],
            clauses: Vec::new(),
        }
    }

    /// Records that `node` is a type application, with `parts` as its function and argument.
    pub fn add_application(&mut self, node: usize, parts: [Option<usize>; 2]) {
        self.imply(parts, node);
        parts.into_iter().flatten().for_each(|part| self.imply([Some(node), None], part));
    }

    /// Records that `ty` is the type of a field of `record`.
    pub fn add_field(&mut self, record: Option<usize>, ty: usize) {
        self.imply([record, None], ty);
    }

    /// Marks a node as determined, along with every node that follows from it.
    pub fn determine(&mut self, node: usize) {
        let mut done = self.order.len();
        self.mark(node);
        while let Some(&determined) = self.order.get(done) {
            let mut next = self.latest[determined];
            while let Some(index) = next {
                let HornClause { other_premise, conclusion, earlier } =
                    self.clauses[index as usize];
                if self.is_determined[other_premise as usize] {
                    self.mark(conclusion as usize);
                }
                next = earlier;
            }
            done += 1;
        }
    }

    pub fn is_determined(&self, node: usize) -> bool {
        self.is_determined[node]
    }

    /// Returns the determined nodes, each after the nodes that determined it.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    fn imply(&mut self, premises: [Option<usize>; 2], conclusion: usize) {
        match premises.map(|premise| premise.filter(|&node| !self.is_determined[node])) {
            [None, None] => self.determine(conclusion),
            [Some(only), None] | [None, Some(only)] => self.wait(only, only, conclusion),
            [Some(left), Some(right)] => {
                self.wait(left, right, conclusion);
                self.wait(right, left, conclusion);
            }
        }
    }

    fn wait(&mut self, premise: usize, other_premise: usize, conclusion: usize) {
        let earlier = self.latest[premise].replace(self.clauses.len() as u32);
        let (other_premise, conclusion) = (other_premise as u32, conclusion as u32);
        self.clauses.push(HornClause { other_premise, conclusion, earlier });
    }

    fn mark(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_determined[node], true) {
            self.order.push(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_determines_its_field_only_once_all_its_parts_are_determined() {
        // The constraint is `(f a).x :: g b`, and its nodes are f, a, f a, g, b and g b.
        let mut determination = Determination::new(6);
        determination.add_application(2, [Some(0), Some(1)]);
        determination.add_application(5, [Some(3), Some(4)]);
        determination.add_field(Some(2), 5);
        determination.determine(0);
        assert_eq!(determination.order(), [0]);
        determination.determine(1);
        assert_eq!(determination.order(), [0, 1, 2, 5, 4, 3]);
    }
}

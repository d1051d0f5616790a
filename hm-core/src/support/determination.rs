//! Which parts of a type graph are fixed once some others are.
//!
//! A type fixes its parts, its parts together fix it, and a record fixes the types of its fields.
//! These are Horn clauses, so each is looked at once for each of its premises.

/// Nodes are numbered from 0. Where one is optional, `None` is a type that is fixed anyway.
pub struct Determination {
    is_fixed: Vec<bool>,
    /// The fixed nodes, each after those that fixed it.
    order: Vec<usize>,
    /// By node: the latest of the clauses that wait for it.
    latest: Vec<Option<u32>>,
    clauses: Vec<HornClause>,
}

#[derive(Clone, Copy)]
struct HornClause {
    other_premise: u32,
    conclusion: u32,
    /// The clause that waited for the same node before this one.
    earlier: Option<u32>,
}

impl Determination {
    pub fn new(nodes: usize) -> Determination {
        Determination {
            is_fixed: vec![false; nodes],
            order: Vec::new(),
            latest: vec![None; nodes],
            clauses: Vec::new(),
        }
    }

    /// `node` is an application of these two.
    pub fn add_application(&mut self, node: usize, parts: [Option<usize>; 2]) {
        self.imply(parts, node);
        parts.into_iter().flatten().for_each(|part| self.imply([Some(node), None], part));
    }

    pub fn add_field(&mut self, record: Option<usize>, ty: usize) {
        self.imply([record, None], ty);
    }

    /// Fixes a node, and all that follows from it.
    pub fn fix(&mut self, node: usize) {
        let mut done = self.order.len();
        self.mark(node);
        while let Some(&fixed) = self.order.get(done) {
            let mut next = self.latest[fixed];
            while let Some(index) = next {
                let HornClause { other_premise, conclusion, earlier } =
                    self.clauses[index as usize];
                if self.is_fixed[other_premise as usize] {
                    self.mark(conclusion as usize);
                }
                next = earlier;
            }
            done += 1;
        }
    }

    pub fn is_fixed(&self, node: usize) -> bool {
        self.is_fixed[node]
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    fn imply(&mut self, premises: [Option<usize>; 2], conclusion: usize) {
        match premises.map(|premise| premise.filter(|&it| !self.is_fixed[it])) {
            [None, None] => self.fix(conclusion),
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
        if !std::mem::replace(&mut self.is_fixed[node], true) {
            self.order.push(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_fixes_its_field_only_once_all_its_parts_are_fixed() {
        // `(f a).x :: g b`, with the nodes f, a, f a, g, b and g b.
        let mut determination = Determination::new(6);
        determination.add_application(2, [Some(0), Some(1)]);
        determination.add_application(5, [Some(3), Some(4)]);
        determination.add_field(Some(2), 5);
        determination.fix(0);
        assert_eq!(determination.order(), [0]);
        determination.fix(1);
        assert_eq!(determination.order(), [0, 1, 2, 5, 4, 3]);
    }
}

//! What a draft's constraints determine: whether a scheme may have them, and the order of the
//! variables that only they mention.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::draft::Copied;
use super::{DraftGraph, DraftNode, SchemeNode, VariableNames};
use crate::support::Determination;

/// What is wrong with a written constraint.
#[derive(Clone, Copy)]
pub enum ConstraintError {
    /// `Eq [a]`
    NotOnVariable,
    /// It has a variable that the type does not determine.
    Ambiguous,
    /// This earlier constraint gives the same field of the same record another type.
    Contradicts(usize),
}

impl DraftGraph<'_> {
    /// Finds a constraint that no scheme of type `root` may have, by its index.
    pub fn stray_constraint(&mut self, root: u32) -> Option<(usize, ConstraintError)> {
        self.sort_names();
        let (in_type, determined) =
            (self.parts_of(root), LazyCell::new(|| self.determined_by(root)));
        let is_headed_by_variable = LazyCell::new(|| self.headed_by_variable());
        let stray = self.constraints.iter().enumerate().find_map(|(index, constraint)| {
            match constraint.argument as usize {
                node if in_type[node] && matches!(self.nodes[node], DraftNode::Variable) => None,
                node if !is_headed_by_variable[node] => {
                    Some((index, ConstraintError::NotOnVariable))
                }
                node if !determined.is_fixed(node) => Some((index, ConstraintError::Ambiguous)),
                _ => None,
            }
        });
        stray.or_else(|| self.has_fields().then(|| self.contradiction(root))?)
    }

    /// The nodes that are known once `root` is, through fields too.
    pub fn determined_by(&self, root: u32) -> Determination {
        let mut determination = self.structure();
        for constraint in &self.constraints {
            if let Some(ty) = constraint.field_type {
                determination.add_field(Some(constraint.argument as usize), ty as usize);
            }
        }
        determination.fix(root as usize);
        determination
    }

    /// The variables in the order of `forall`: those of the type, and then those that the field
    /// constraints meet in their printed order. A constraint waits until its record's variables
    /// have been met, because its place in that order depends on their names.
    pub fn variables_in_order(&mut self, root: u32) -> Vec<u32> {
        self.sort_names();
        let (mut met, mut copy) = (self.structure(), Copied::new(self));
        let (mut names, mut ready, mut by_record) =
            (VariableNames::default(), BinaryHeap::new(), self.fields_by_record());
        let (mut next, mut seen) = (Some(root), 0);
        while let Some(ty) = next {
            let first_new = copy.graph.nodes.len();
            copy.add(self, ty);
            for index in first_new..copy.graph.nodes.len() {
                if let SchemeNode::Variable(_) = copy.graph.node(index) {
                    copy.graph.nodes[index] =
                        SchemeNode::Variable(copy.graph.add_text(names.next(false))).pack();
                }
            }
            met.fix(ty as usize);
            for &record in &met.order()[std::mem::replace(&mut seen, met.order().len())..] {
                for (name, ty) in by_record.remove(&(record as u32)).unwrap_or_default() {
                    copy.add(self, record as u32);
                    let record = copy.graph.ty(copy.of(record as u32));
                    let text = self.sorted_text(record).into_owned();
                    ready.push(Reverse((record.head().id(), text, name, ty)));
                }
            }
            next = ready.pop().map(|Reverse((.., ty))| ty);
        }
        let is_variable = |&node: &u32| matches!(self.nodes[node as usize], DraftNode::Variable);
        let mut variables: Vec<u32> =
            (0..self.nodes.len() as u32).filter(is_variable).filter(|&it| copy.has(it)).collect();
        variables.sort_by_cached_key(|&it| copy.of(it) as usize);
        variables
    }

    /// The name and type of each field that a node must have.
    fn fields_by_record(&self) -> FxHashMap<u32, Vec<(usize, u32)>> {
        let mut fields: FxHashMap<u32, Vec<(usize, u32)>> = FxHashMap::default();
        for constraint in &self.constraints {
            if let Some(ty) = constraint.field_type {
                fields.entry(constraint.argument).or_default().push((constraint.name, ty));
            }
        }
        fields
    }

    /// By node: whether it is in the type `root`.
    fn parts_of(&self, root: u32) -> Vec<bool> {
        let mut is_part = vec![false; self.nodes.len()];
        is_part[root as usize] = true;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let (&DraftNode::Apply(function, argument), true) = (node, is_part[index]) {
                (is_part[function as usize], is_part[argument as usize]) = (true, true);
            }
        }
        is_part
    }

    /// By node: whether it is like `a` or `f a`.
    fn headed_by_variable(&self) -> Vec<bool> {
        let mut is_headed = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            is_headed.push(match *node {
                DraftNode::Apply(function, _) => is_headed[function as usize],
                _ => matches!(node, DraftNode::Variable),
            });
        }
        is_headed
    }

    fn structure(&self) -> Determination {
        let mut determination = Determination::new(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            match *node {
                DraftNode::Variable => {}
                DraftNode::Constructor(_) => determination.fix(index),
                DraftNode::Apply(f, x) => {
                    determination.add_application(index, [Some(f as usize), Some(x as usize)])
                }
            }
        }
        determination
    }

    fn contradiction(&self, root: u32) -> Option<(usize, ConstraintError)> {
        let (copy, mut firsts) = (self.copy(root, &[]), FxHashMap::default());
        self.constraints.iter().enumerate().find_map(|(index, constraint)| {
            let (key, ty) =
                ((copy.of(constraint.argument), constraint.name), copy.of(constraint.field_type?));
            let (first, first_ty) = *firsts.entry(key).or_insert((index, ty));
            (ty != first_ty).then_some((index, ConstraintError::Contradicts(first)))
        })
    }
}

//! Validates the constraints of a draft, and orders the variables that only constraints mention.
//!
//! Both depend on which variables the type *determines*. It determines the variables that occur in
//! it and, through a constraint `a.x :: b` on a determined `a`, also those of the field's type `b`.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::draft::Copied;
use super::{DraftGraph, DraftNode, SchemeNode, VariableNames};
use crate::support::Determination;

/// The reason why a constraint in a signature or a host's scheme is invalid.
#[derive(Clone, Copy)]
pub enum ConstraintError {
    /// The constrained type is not headed by a variable, as in `Eq [a]`.
    NotOnVariable,
    /// The constraint has a variable that the type does not determine.
    Ambiguous,
    /// The earlier constraint at this index gives the same field of the same record another type.
    Contradicts(usize),
}

impl DraftGraph<'_> {
    /// Finds a constraint that is invalid in a scheme of type `root`. Returns its index and the
    /// reason.
    pub fn invalid_constraint(&mut self, root: u32) -> Option<(usize, ConstraintError)> {
        self.sort_names();
        let (in_type, determined) =
            (self.parts_of(root), LazyCell::new(|| self.determined_by(root)));
        let is_headed_by_variable = LazyCell::new(|| self.headed_by_variable());
        let invalid = self.constraints.iter().enumerate().find_map(|(index, constraint)| {
            match constraint.argument as usize {
                node if in_type[node] && matches!(self.nodes[node], DraftNode::Variable) => None,
                node if !is_headed_by_variable[node] => {
                    Some((index, ConstraintError::NotOnVariable))
                }
                node if !determined.is_determined(node) => {
                    Some((index, ConstraintError::Ambiguous))
                }
                _ => None,
            }
        });
        invalid.or_else(|| self.has_fields().then(|| self.contradiction(root))?)
    }

    /// Computes which nodes are determined by the type `root`, directly or through field
    /// constraints.
    pub fn determined_by(&self, root: u32) -> Determination {
        let mut determination = self.structure();
        for constraint in &self.constraints {
            if let Some(ty) = constraint.field_type {
                determination.add_field(Some(constraint.argument as usize), ty as usize);
            }
        }
        determination.determine(root as usize);
        determination
    }

    /// Returns the variables in the order of `forall`. The variables of the type come first. The
    /// others follow as they appear in the field constraints, taken in printed order. A constraint
    /// is taken only after all the variables of its record have appeared, because its place in the
    /// printed order depends on their names.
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
            met.determine(ty as usize);
            for &record in &met.order()[std::mem::replace(&mut seen, met.order().len())..] {
                for (name, ty) in by_record.remove(&(record as u32)).unwrap_or_default() {
                    copy.add(self, record as u32);
                    let record = copy.graph.ty(copy.of(record as u32));
                    let text = self.sort_key(record).into_owned();
                    ready.push(Reverse((record.head().id(), text, name, ty)));
                }
            }
            next = ready.pop().map(|Reverse((.., ty))| ty);
        }
        let is_variable = |&node: &u32| matches!(self.nodes[node as usize], DraftNode::Variable);
        let mut variables: Vec<u32> = (0..self.nodes.len() as u32)
            .filter(is_variable)
            .filter(|&node| copy.has(node))
            .collect();
        variables.sort_by_cached_key(|&node| copy.of(node) as usize);
        variables
    }

    /// Maps each record's node to the name and type of every field that it must have.
    fn fields_by_record(&self) -> FxHashMap<u32, Vec<(usize, u32)>> {
        let mut fields: FxHashMap<u32, Vec<(usize, u32)>> = FxHashMap::default();
        for constraint in &self.constraints {
            if let Some(ty) = constraint.field_type {
                fields.entry(constraint.argument).or_default().push((constraint.name, ty));
            }
        }
        fields
    }

    /// Returns, for each node, whether it occurs in the type `root`.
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

    /// Returns, for each node, whether it is a variable or an applied variable, like `a` or `f a`.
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

    /// Returns the dependencies between applications and their children. Constructors start out as
    /// determined.
    fn structure(&self) -> Determination {
        let mut determination = Determination::new(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            match *node {
                DraftNode::Variable => {}
                DraftNode::Constructor(_) => determination.determine(index),
                DraftNode::Apply(f, x) => {
                    determination.add_application(index, [Some(f as usize), Some(x as usize)])
                }
            }
        }
        determination
    }

    /// Finds a field constraint that contradicts an earlier one.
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

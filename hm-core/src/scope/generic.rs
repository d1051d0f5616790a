//! A data type as its instances see it: applied to rigid variables, which stand for any type.

use super::{ClassPredicate, Scope, ValueId};
use crate::types::{Constructor, Kinds, Level, Polytype, TypeId, TypeNode, TypeStore};

/// The level of the types made here, which is the lowest that a variable can have.
const LEVEL: Level = Level::TOP.deeper();

/// `T a b`, where each parameter is a rigid variable whose number is its position.
pub struct GenericType {
    pub itself: TypeId,
    pub parameters: Vec<TypeId>,
}

impl Scope {
    pub fn generic_type(&self, of: Constructor, store: &mut TypeStore) -> GenericType {
        let (mut kind, mut parameters) = (self.of_constructor(of), Vec::new());
        while let Some((parameter, rest)) = self.table().split(kind) {
            parameters.push(store.add(TypeNode::Rigid(parameter, parameters.len() as u32), LEVEL));
            kind = rest;
        }
        GenericType { itself: store.apply_all(of, &parameters), parameters }
    }

    /// Returns the types of a constructor's fields, with `parameters` as the arguments of its type.
    pub fn field_types(
        &self,
        constructor: ValueId,
        parameters: &[TypeId],
        store: &mut TypeStore,
    ) -> Vec<TypeId> {
        let Some(polytype) = self.values[constructor].polytype.as_deref() else {
            return Vec::new();
        };
        let copy = store.instantiate_with(polytype, LEVEL, |at, _| TypeNode::Link(parameters[at]));
        let (mut fields, mut rest) = (Vec::new(), copy.of(polytype.root));
        while let Some((field, result)) = store.as_function(rest) {
            fields.push(field);
            rest = result;
        }
        fields
    }

    /// Returns the constraints that a constructor gets from the context of its `data` declaration,
    /// with `parameters` as the arguments of its type.
    pub fn constructor_context(
        &self,
        constructor: ValueId,
        parameters: &[TypeId],
        store: &mut TypeStore,
    ) -> Vec<ClassPredicate> {
        let Some(polytype) = self.constrained_type(constructor) else { return Vec::new() };
        let copy = store.instantiate_with(polytype, LEVEL, |at, _| TypeNode::Link(parameters[at]));
        let classes = polytype.constraints.iter().filter_map(|constraint| constraint.as_class());
        classes.map(|(class, ty)| (class, copy.of(ty))).collect()
    }

    /// Returns a constructor's type, if the context of its `data` declaration gives it constraints.
    pub fn constrained_type(&self, constructor: ValueId) -> Option<&Polytype> {
        self.values[constructor]
            .polytype
            .as_deref()
            .filter(|polytype| !polytype.constraints.is_empty())
    }
}

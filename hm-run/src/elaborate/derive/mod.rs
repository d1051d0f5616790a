//! Generates the methods of derived instances, as core expressions, from the declaration of a data
//! type. They behave as GHC's derived methods do, down to which method of a field's instance each
//! one calls.
//!
//! `compare.rs` derives `Eq` and `Ord`, and `text.rs` derives `Show` and `Read`. `Enum` and
//! `Bounded` are in this file.

mod compare;
mod text;

use std::sync::Arc;

use hm_core::typed::{Class, DataType, Instance, InstanceBody};

use super::Elaborator;
use super::expression::select;
use crate::language::{Expr, Primitive, Site};

type DerivedMethods = Vec<(&'static str, Expr)>;

/// The class and the data type of an instance that is being derived.
struct Derivation<'a> {
    class: &'a Class,
    ty: &'a DataType,
    /// Whether each constructor is declared infix, indexed by tag.
    is_infix: &'a [bool],
    /// The dictionary of the same class at each field's type, indexed by tag and then by position.
    dictionaries: Vec<Vec<Expr>>,
}

impl Derivation<'_> {
    /// Returns the class's method `name` at the type of one field.
    fn method(&self, name: &str, tag: usize, position: usize) -> Expr {
        let method = self.class.methods.iter().find(|method| &*method.global.name == name);
        let method = method.expect("the prelude's class has the method");
        select(self.dictionaries[tag][position].clone(), method, Site::NONE)
    }
}

impl Elaborator<'_> {
    pub(super) fn derive(&mut self, instance: &Instance) -> Vec<(Arc<str>, Expr)> {
        let InstanceBody::Derived { data, is_infix, fields } = &instance.body else {
            return Vec::new();
        };
        /// An estimate of how many nodes the derived methods of any class need for one field.
        const NODES_PER_FIELD: usize = 8;
        if !self.try_add_nodes(fields.iter().map(|evidence| NODES_PER_FIELD * evidence.len()).sum())
        {
            return Vec::new();
        }
        let dictionaries = fields.iter().map(|evidence| self.dictionaries(evidence)).collect();
        let derivation = &Derivation { class: &instance.class, ty: data, is_infix, dictionaries };
        let methods = match &*derivation.class.global.name {
            "Show" => self.derive_show(derivation),
            "Read" => self.derive_read(derivation),
            _ if data.is_newtype => {
                let names = derivation.class.methods.iter().map(|method| &method.global.name);
                return names.map(|name| (name.clone(), derivation.method(name, 0, 0))).collect();
            }
            "Eq" => self.derive_eq(derivation),
            "Ord" => self.derive_ord(derivation),
            "Enum" => self.derive_enum(derivation),
            _ => self.derive_bounded(derivation),
        };
        methods.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }

    fn derive_enum(&mut self, Derivation { ty, .. }: &Derivation<'_>) -> DerivedMethods {
        let name_and_max_tag =
            [Expr::text(&ty.global.name), Expr::int(ty.variants.len() as i64 - 1)];
        let value = self.fresh();
        vec![
            (
                "fromEnum",
                Expr::lambda([value], Expr::primitive(Primitive::Tag, [Expr::variable(value)])),
            ),
            ("toEnum", call("derivedToEnum", name_and_max_tag.clone())),
            ("succ", call("derivedSucc", name_and_max_tag.clone())),
            ("pred", call("derivedPred", [name_and_max_tag[0].clone()])),
            ("enumFrom", call("derivedEnumFrom", [name_and_max_tag[1].clone()])),
            ("enumFromThen", call("derivedEnumFromThen", [name_and_max_tag[1].clone()])),
        ]
    }

    fn derive_bounded(&mut self, derivation: &Derivation<'_>) -> DerivedMethods {
        let bounds =
            [("minBound", 0), ("maxBound", derivation.ty.variants.len() - 1)].map(|(name, tag)| {
                let fields = (0..derivation.dictionaries[tag].len())
                    .map(|at| derivation.method(name, tag, at));
                (name, self.construct(derivation.ty, tag, fields.collect()))
            });
        bounds.into()
    }
}

fn call(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
    Expr::library(name, Site::NONE).apply(arguments, Site::NONE)
}

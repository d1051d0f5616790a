//! The methods of derived instances. They are those that GHC derives, down to which method of a
//! field's instance each one calls.

mod compare;
mod text;

use std::sync::Arc;

use hm_core::typed::{Class, DataType, Instance, InstanceBody};

use super::Elaborator;
use super::expression::select;
use crate::language::{Expr, Primitive, Site};

type DerivedMethods = Vec<(&'static str, Expr)>;

/// The type that an instance is derived for.
struct Derivation<'a> {
    class: &'a Class,
    ty: &'a DataType,
    /// By constructor.
    is_infix: &'a [bool],
    /// By constructor and field: the dictionary of the same class.
    dictionaries: Vec<Vec<Expr>>,
}

impl Derivation<'_> {
    /// A method of the class, at the type of a field.
    fn method(&self, name: &str, tag: usize, position: usize) -> Expr {
        let method = self.class.methods.iter().find(|it| &*it.entity.name == name);
        let method = method.expect("the prelude's class has the method");
        select(self.dictionaries[tag][position].clone(), method, Site::NONE)
    }
}

impl Elaborator<'_> {
    pub(super) fn derive(&mut self, instance: &Instance) -> Vec<(Arc<str>, Expr)> {
        let InstanceBody::Derived { data, is_infix, fields } = &instance.body else {
            return Vec::new();
        };
        /// About what the methods of any class make for one field.
        const NODES_PER_FIELD: usize = 8;
        if !self.has_room_for(fields.iter().map(|it| NODES_PER_FIELD * it.len()).sum()) {
            return Vec::new();
        }
        let dictionaries = fields.iter().map(|it| self.dictionaries(it)).collect();
        let it = &Derivation { class: &instance.class, ty: data, is_infix, dictionaries };
        let methods = match &*it.class.entity.name {
            "Show" => self.derive_show(it),
            "Read" => self.derive_read(it),
            _ if data.is_newtype => {
                let names = it.class.methods.iter().map(|method| &method.entity.name);
                return names.map(|name| (name.clone(), it.method(name, 0, 0))).collect();
            }
            "Eq" => self.derive_eq(it),
            "Ord" => self.derive_ord(it),
            "Enum" => self.derive_enum(it),
            _ => self.derive_bounded(it),
        };
        methods.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }

    fn derive_enum(&mut self, Derivation { ty, .. }: &Derivation<'_>) -> DerivedMethods {
        let facts = [Expr::text(&ty.entity.name), Expr::int(ty.variants.len() as i64 - 1)];
        let value = self.fresh();
        vec![
            (
                "fromEnum",
                Expr::lambda([value], Expr::primitive(Primitive::Tag, [Expr::variable(value)])),
            ),
            ("toEnum", call("derivedToEnum", facts.clone())),
            ("succ", call("derivedSucc", facts.clone())),
            ("pred", call("derivedPred", [facts[0].clone()])),
            ("enumFrom", call("derivedEnumFrom", [facts[1].clone()])),
            ("enumFromThen", call("derivedEnumFromThen", [facts[1].clone()])),
        ]
    }

    fn derive_bounded(&mut self, it: &Derivation<'_>) -> DerivedMethods {
        let bounds =
            [("minBound", 0), ("maxBound", it.ty.variants.len() - 1)].map(|(name, tag)| {
                let fields = (0..it.dictionaries[tag].len()).map(|at| it.method(name, tag, at));
                (name, self.construct(it.ty, tag, fields.collect()))
            });
        bounds.into()
    }
}

fn call(name: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
    Expr::library(name, Site::NONE).apply(arguments, Site::NONE)
}

//! Elaborates instances and default methods. Each method is a top-level definition, and a
//! dictionary is only a tuple of references to them, so a call at a known type needs no dictionary.

use std::sync::Arc;

use hm_core::typed::ast::BindingId;
use hm_core::typed::{
    ConstraintOwner, GlobalName, Instance, InstanceBody, Method, is_circular_default, message,
};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::number::large_literal;
use crate::language::{Cause, Expr, Global, Kind, Site, Slot, Var, nodes_for_text};

/// The value of each method of an instance, and its offset in the source unless it is derived.
/// Keyed by the method's name.
type MethodBodies = FxHashMap<Arc<str>, (Expr, Option<usize>)>;

impl Elaborator<'_> {
    pub(super) fn defaults(&mut self) {
        for (class, binding) in self.program.defaults() {
            let (name, mut parameters) = self.method_head(binding);
            // The class's own dictionary is last among the givens, but a default takes it first.
            parameters.rotate_right(1);
            let value = Expr::dict_lambda(&parameters, self.right_hand_side(binding));
            self.define(
                Global::Default { class, name },
                value,
                Some(self.ast[binding].span.range().start),
            );
        }
    }

    pub(super) fn instance(&mut self, instance: &Instance) {
        let nodes =
            |method: &Method| 1 + instance.context.len() + nodes_for_text(&method.global.name);
        let methods: usize = instance.class.methods.iter().map(nodes).sum();
        if !self.try_add_nodes(instance.superclasses.len() + methods) {
            return;
        }
        let (class, ty) = (&instance.class.global, &instance.ty);
        let context = self.parameters(&instance.context);
        let methods = self.methods(instance, &context);
        let at_context =
            |global| Expr::global(global, Site::NONE).dict_apply(Expr::variables(&context));
        let itself = Global::Instance { class: class.clone(), ty: ty.clone() };

        let mut slots = self.dictionaries(&instance.superclasses);
        for method in &instance.class.methods {
            let name = method.global.name.clone();
            if !methods.contains_key(&name) && has_usable_default(method, &methods) {
                let default =
                    Expr::global(Global::Default { class: class.clone(), name }, Site::NONE);
                slots.push(default.dict_apply([at_context(itself.clone())]));
                continue;
            }
            let (value, start) = methods.get(&name).cloned().unwrap_or_else(|| {
                let message = message::undefined_method(&class.name, &ty.name, &name);
                (
                    Expr::dict_lambda(&context, Expr::fail(Cause::NoMatch, &message, Site::NONE)),
                    None,
                )
            });
            let global = Global::Method { class: class.clone(), ty: ty.clone(), name };
            slots.push(at_context(global.clone()));
            self.define(global, value, start);
        }
        if class.is_library() && &*class.name == "Ord" {
            assert_eq!(slots.len(), Slot::show_of_ord().position);
            slots.push(show_dictionary(instance, &context));
        }
        if class.is_library() && &*class.name == "Num" {
            assert_eq!(slots.len(), Slot::large_literal_of_num().position);
            slots.push(large_literal(ty));
        }
        let start =
            matches!(instance.body, InstanceBody::Written(_)).then_some(instance.range.start);
        self.define(itself, Expr::dict_lambda(&context, Expr::tuple(slots)), start);
    }

    fn methods(&mut self, instance: &Instance, context: &[Var]) -> MethodBodies {
        let InstanceBody::Written(block) = instance.body else {
            let derived = self.derive(instance).into_iter();
            return derived
                .map(|(name, value)| (name, (Expr::dict_lambda(context, value), None)))
                .collect();
        };
        let written = self.ast[block].bindings.ids().map(|binding| {
            let (name, parameters) = self.method_head(binding);
            let value = Expr::dict_lambda(&parameters, self.right_hand_side(binding));
            (name, (value, Some(self.ast[binding].span.range().start)))
        });
        written.collect()
    }

    fn method_head(&mut self, binding: BindingId) -> (Arc<str>, Vec<Var>) {
        let binder = self.ast[binding].binders.nth(0);
        (self.ast[self.ast[binder].symbol].into(), self.given(ConstraintOwner::Signature(binder)))
    }
}

/// Returns the `Show` dictionary that goes in [`Slot::show_of_ord`] for an instance of `Ord`.
fn show_dictionary(instance: &Instance, context: &[Var]) -> Expr {
    let show =
        |ty| Expr::global(Global::Instance { class: GlobalName::library("Show"), ty }, Site::NONE);
    let Some(positions) = &instance.context_of_show else {
        return show(GlobalName::library("Unshown"));
    };
    show(instance.ty.clone()).dict_apply(positions.iter().map(|&position| {
        Kind::DictSelect(Expr::variable(context[position]), Slot::show_of_ord(), Site::NONE).into()
    }))
}

fn has_usable_default(method: &Method, defined: &MethodBodies) -> bool {
    let is_circular =
        || is_circular_default(&method.global.name, |name| defined.contains_key(name));
    method.has_default && !(method.global.is_library() && is_circular())
}

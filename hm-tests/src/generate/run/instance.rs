//! Instances that have the methods that a run needs, and the choice of types that have instances.

use crate::generate::scope::{Generator, Value};
use crate::generate::tree::Node;
use crate::generate::types::{Scheme, Substitution, Type, is_higher_kinded};

const KEY_SIZE: usize = 4;

impl Generator {
    /// Adds to `items` some of the prelude's instances that the type has not derived.
    pub fn written_instances(&mut self, ty: &Type, items: &mut Vec<Node>) {
        for (class, percent) in [("Show", 70), ("Eq", 40), ("Ord", 30)] {
            if self.instance_context(class, ty).is_none() && self.chance(percent) {
                self.instance(class, ty, items);
            }
        }
    }

    /// The bindings of an instance: all that have no default, and some that have one.
    pub fn needed_methods(&mut self, class: &str, head: &Type) -> Vec<Node> {
        let mut methods = self.class(class).methods.clone();
        match class {
            _ if class.starts_with('C') => methods.retain(|it| self.is_to_define(it)),
            // GHC has instances for the prelude's types that `hm` lacks.
            _ if !head.spine().0.starts_with('T') => self.flaws += 1,
            "Eq" if self.chance(70) => return vec![self.by_key("x == y = {} x == {} y", head)],
            "Eq" => return vec![self.by_key("x /= y = {} x /= {} y", head)],
            "Ord" => return vec![self.by_key("compare x y = compare ({} x) ({} y)", head)],
            "Show" | "Bounded" | "Semigroup" => {}
            // These functions have the same definitions on both sides, so no law is needed.
            "Num" | "Fractional" | "Monoid" if self.overloads_numbers() => {
                let defaulted = self.rng.choice([["-", "/"], ["negate", "recip"], ["mconcat", ""]]);
                methods.retain(|it| !defaulted.is_some_and(|names| names.contains(&&*it.name)));
            }
            // Chance would not keep the laws that the prelude's functions rely on.
            _ => self.flaws += 1,
        }
        methods.iter().map(|method| self.method_binding(method, head)).collect()
    }

    fn is_to_define(&mut self, method: &Value) -> bool {
        if self.declared.defaults.contains(&method.name) {
            self.chance(35)
        } else {
            self.shuns_risk()
        }
    }

    /// A comparison of two values by a number that each gives, which keeps the laws.
    fn by_key(&mut self, clause: &str, head: &Type) -> Node {
        let ty = Type::function(std::slice::from_ref(head), Type::named("Int"));
        self.with_helper(clause, &ty, KEY_SIZE)
    }

    /// Extends `found` with types that meet the scheme's classes, where there are any.
    pub fn meet_classes(&mut self, scheme: &Scheme, found: &mut Substitution) {
        for (_, constrained) in &scheme.context {
            let Type::Variable(variable) = constrained else { continue };
            if found.contains_key(variable) || !scheme.quantified.contains(variable) {
                continue;
            }
            let classes = || scheme.context.iter().filter(|it| it.1 == *constrained);
            let fitting = (0..12).find_map(|_| {
                let ty = self.candidate(&classes().next()?.0, is_higher_kinded(variable))?;
                classes().all(|(class, _)| self.entails(class, &ty)).then_some(ty)
            });
            found.extend(fitting.map(|ty| (variable.clone(), ty)));
        }
    }

    /// A type that may well be in the class.
    fn candidate(&mut self, class: &str, is_higher: bool) -> Option<Type> {
        if self.chance(50) {
            return Some(if is_higher { self.any_functor() } else { self.handy_type() });
        }
        let is_known = |head: &Type| head.spine().0 != "IO";
        let heads = self.declared.instances.iter().filter(|it| it.class == class);
        let heads: Vec<Type> = heads.map(|it| it.head.clone()).filter(is_known).collect();
        let head = self.rng.choice(heads)?;
        Some(self.any_instance(&head, 0))
    }
}

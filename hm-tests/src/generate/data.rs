//! `data`, `newtype` and `type` declarations, and `deriving`.

use super::scope::{Generator, Instance, Value};
use super::tree::{Node, Sort, infix_name, is_operator, prefix_name};
use super::types::{Scheme, Type, is_higher_kinded};

/// A constructor's name and the types of its fields.
type Constructor = (String, Vec<Type>);

impl Generator {
    pub fn synonym(&mut self) -> Node {
        let meaning = self.scoped(|it| {
            it.repeat(0..=2, |it| it.quantify(false));
            let ty = if it.chance(15) { it.any_functor() } else { it.any_type(2) };
            // A bare variable would match a type of any kind.
            if matches!(ty, Type::Variable(_)) { Type::list(ty) } else { ty }
        });
        let parameters = meaning.variables().into_iter().map(Type::Variable);
        let synonym = Type::named(&self.fresh("S")).applied_to(parameters);
        let declaration = Node::other("type {} = {}", [head(&synonym), self.written(&meaning)]);
        self.declared.synonyms.push((synonym, meaning));
        declaration
    }

    /// The declaration, and the fixities of its constructors.
    pub fn data(&mut self) -> Vec<Node> {
        let is_newtype = self.chance(20);
        let (ty, constructors) = self.scoped(|it| it.plan_data(is_newtype));
        let (mut items, mut written) = (Vec::new(), Vec::new());
        for (name, fields) in &constructors {
            if is_operator(name) && self.chance(70) {
                items.push(self.fixity_declaration(name));
            }
            written.push(self.written_constructor(name, fields, is_newtype));
            let scheme = Scheme::closed(Vec::new(), Type::function(fields, ty.clone()));
            self.declared.constructors.push(Value { name: name.clone(), scheme });
        }
        let template = if is_newtype { "newtype {} = {}{}" } else { "data {} = {}{}" };
        let parts = [head(&ty), Node::separated(" | ", written), self.deriving(&ty, &constructors)];
        items.push(Node::other(template, parts));
        self.declared.types.push(ty);
        items
    }

    fn plan_data(&mut self, is_newtype: bool) -> (Type, Vec<Constructor>) {
        // With a plain parameter last, `f a` matches the type only at the right kinds.
        let higher = self.chance(20).then(|| self.quantify(true));
        let plain = self.repeat(usize::from(higher.is_some())..=2, |it| it.quantify(false));
        let parameters = higher.iter().chain(&plain).cloned().map(Type::Variable);
        let ty = Type::named(&self.fresh("T")).applied_to(parameters);
        let widths = if is_newtype { 1..=1 } else { 0..=self.rng.usize(..4) };
        let mut rows = self.repeat(if is_newtype { 1..=1 } else { 1..=3 }, |it| {
            it.repeat(widths.clone(), |it| it.field(&ty))
        });
        // An unused parameter would have the kind `*`.
        if let Some(variable) = higher {
            rows[0].pop();
            let argument = self.field(&ty);
            rows[0].push(Type::Variable(variable).applied_to([argument]));
        }
        let constructor = |fields: Vec<Type>| {
            let is_infix = fields.len() == 2 && self.chance(40);
            (if is_infix { self.fresh_operator(':') } else { self.fresh("K") }, fields)
        };
        let constructors = rows.into_iter().map(constructor).collect();
        (ty, constructors)
    }

    fn field(&mut self, own: &Type) -> Type {
        match (self.rng.u8(..20), own) {
            (0..3, _) => own.clone(),
            (3, _) => Type::list(own.clone()),
            // A nested type, which only polymorphic recursion can walk.
            (4, Type::Apply(head, last)) => {
                (**head).clone().applied_to([Type::list((**last).clone())])
            }
            _ => self.any_type(1),
        }
    }

    fn written_constructor(&mut self, name: &str, fields: &[Type], is_newtype: bool) -> Node {
        let fields: Vec<Node> = fields.iter().map(|it| self.written(it)).collect();
        if fields.len() == 2 && self.chance(if is_operator(name) { 85 } else { 10 }) {
            return Node::other(&format!("{{app}} {} {{app}}", infix_name(name)), fields);
        }
        let field = if !is_newtype && self.chance(10) { " !{atom}" } else { " {atom}" };
        Node::other(&format!("{}{{}}", prefix_name(name)), [Node::each(field, fields)])
    }

    fn deriving(&mut self, ty: &Type, constructors: &[Constructor]) -> Node {
        let fields: Vec<&Type> = constructors.iter().flat_map(|it| &it.1).collect();
        let mut classes = Vec::new();
        for class in ["Eq", "Ord", "Show", "Read", "Enum", "Bounded"] {
            let is_wanted = match class {
                "Ord" => self.instance_context("Eq", ty).is_some() && self.chance(50),
                "Read" => self.chance(8),
                "Enum" => fields.is_empty() && self.chance(50),
                "Bounded" => (fields.is_empty() || constructors.len() == 1) && self.chance(30),
                _ => self.chance(45),
            };
            if is_wanted && self.derive(class, ty, &fields) {
                classes.push(Node::leaf(Sort::Class, class));
            }
        }
        let clause = (!classes.is_empty()).then(|| Node::separated(", ", classes));
        Node::each(" deriving ({})", clause)
    }

    /// Adds the instance if the fields allow it. Its context may be more than is needed.
    fn derive(&mut self, class: &str, ty: &Type, fields: &[&Type]) -> bool {
        let plain = ty.variables().into_iter().filter(|it| !is_higher_kinded(it));
        let context: Vec<_> = plain.map(|it| (class.to_owned(), Type::Variable(it))).collect();
        self.scoped(|it| {
            it.givens.extend(context.clone());
            let instance = Instance { context, class: class.to_owned(), head: ty.clone() };
            it.declared.instances.push(instance);
            let is_derivable = fields.iter().all(|field| it.entails(class, field));
            it.declared.instances.pop_if(|_| !is_derivable);
            is_derivable
        })
    }
}

fn head(ty: &Type) -> Node {
    let (name, parameters) = ty.spine();
    let parameters = parameters.iter().map(|it| Node::other(it.spine().0, []));
    Node::other(&format!("{name}{{}}"), [Node::each(" {}", parameters)])
}

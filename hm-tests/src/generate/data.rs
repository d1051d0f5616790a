//! `data`, `newtype` and `type` declarations, and `deriving`.

use super::scope::{Generator, Instance, Value};
use super::tree::{Node, Sort, infix_name, is_operator, prefix_name};
use super::types::{Scheme, Type, is_higher_kinded};

struct Data {
    /// The type, applied to its parameters.
    ty: Type,
    /// Each constructor's name and the types of its fields.
    constructors: Vec<(String, Vec<Type>)>,
    is_newtype: bool,
}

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

    /// One type, or two that are mutually recursive, with the fixities of their constructors.
    pub fn data(&mut self) -> Vec<Node> {
        let mut family = vec![self.scoped(Generator::plan_data)];
        if !family[0].is_newtype && self.chance(25) {
            let partner = self.plan_partner(&mut family[0]);
            family.push(partner);
        }
        let deriving = self.deriving(&family);
        family.into_iter().flat_map(|it| self.declare_data(it, deriving.clone())).collect()
    }

    fn declare_data(&mut self, data: Data, deriving: Node) -> Vec<Node> {
        let Data { ty, constructors, is_newtype } = data;
        let (mut items, mut written) = (Vec::new(), Vec::new());
        let is_record = self.has_records
            && self.chance_by_mode(85, if constructors.len() == 1 { 90 } else { 40 });
        for (name, fields) in constructors {
            if is_operator(&name) && self.chance(70) {
                items.push(self.fixity_declaration(&name));
            }
            written.push(if is_record && self.chance(if fields.is_empty() { 20 } else { 90 }) {
                self.declare_record(&name, &ty, &fields, is_newtype)
            } else {
                self.written_constructor(&name, &fields, is_newtype)
            });
            let scheme = Scheme::closed(Vec::new(), Type::function(&fields, ty.clone()));
            self.declared.constructors.push(Value { name, scheme });
        }
        let template = if is_newtype { "newtype {} = {}{}" } else { "data {} = {}{}" };
        items.push(Node::other(template, [head(&ty), Node::separated(" | ", written), deriving]));
        self.declared.types.push(ty);
        items
    }

    /// A type that holds a list of `first`, which gains a constructor that holds it in turn.
    fn plan_partner(&mut self, first: &mut Data) -> Data {
        let ty = Type::named(&self.fresh("T")).applied_to(first.ty.spine().1.into_iter().cloned());
        first.constructors.push((self.fresh("K"), vec![ty.clone()]));
        let constructors = vec![(self.fresh("K"), vec![Type::list(first.ty.clone())])];
        Data { ty, constructors, is_newtype: self.chance(30) }
    }

    fn plan_data(&mut self) -> Data {
        let is_newtype = self.chance(20);
        // With a plain parameter last, `f a` matches the type only at the right kinds.
        let higher = self.chance_by_mode(20, 8).then(|| self.quantify(true));
        let plain = self.repeat(usize::from(higher.is_some())..=2, |it| it.quantify(false));
        let parameters = higher.iter().chain(&plain).cloned().map(Type::Variable);
        let ty = Type::named(&self.fresh("T")).applied_to(parameters);
        let widths = if is_newtype {
            1..=1
        } else if self.has_records && self.chance(75) {
            1..=3
        } else {
            0..=self.rng.usize(..4)
        };
        let mut rows = self.repeat(if is_newtype { 1..=1 } else { 1..=3 }, |it| {
            it.repeat(widths.clone(), |it| it.field(&ty))
        });
        if self.is_runnable {
            self.adapt_rows(&mut rows, &ty, is_newtype);
        }
        // Constructors can share a label only where their fields have one type.
        if let [first, .., last] = &mut rows[..]
            && self.has_records
        {
            last.extend(self.rng.choice(first.iter()).filter(|_| self.chance(40)).cloned());
        }
        // An unused parameter would have the kind `*`.
        if let Some(variable) = higher {
            rows[0].pop();
            let argument = if self.is_runnable { self.any_type(0) } else { self.field(&ty) };
            rows[0].push(Type::Variable(variable).applied_to([argument]));
        }
        let constructor = |fields: Vec<Type>| {
            let is_infix = fields.len() == 2 && self.chance(40);
            (if is_infix { self.fresh_operator(':') } else { self.fresh("K") }, fields)
        };
        let constructors = rows.into_iter().map(constructor).collect();
        Data { ty, constructors, is_newtype }
    }

    /// Makes enumerations and recursive types common, and gives each type a finite value.
    fn adapt_rows(&mut self, rows: &mut Vec<Vec<Type>>, own: &Type, is_newtype: bool) {
        rows[0] = rows[0].iter().map(|_| self.any_type(1)).collect();
        match self.rng.u8(..10) {
            _ if is_newtype => {}
            0..4 if own.variables().is_empty() => *rows = self.repeat(2..=5, |_| Vec::new()),
            4..7 => {
                let mut row = self.repeat(1..=2, |_| own.clone());
                row.insert(self.rng.usize(..2), self.any_type(0));
                rows.push(row);
            }
            _ => {}
        }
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
        let field = if !is_newtype && self.chance_by_mode(10, 25) { " !{atom}" } else { " {atom}" };
        Node::other(&format!("{}{{}}", prefix_name(name)), [Node::each(field, fields)])
    }

    fn deriving(&mut self, family: &[Data]) -> Node {
        let constructors: Vec<_> = family.iter().flat_map(|it| &it.constructors).collect();
        let fields: Vec<&Type> = constructors.iter().flat_map(|it| &it.1).collect();
        let mut classes = Vec::new();
        for class in ["Eq", "Ord", "Show", "Read", "Enum", "Bounded"] {
            let is_wanted = match class {
                "Ord" => {
                    self.instance_context("Eq", &family[0].ty).is_some()
                        && self.chance_by_mode(50, 70)
                }
                "Show" => self.chance_by_mode(45, 92),
                "Read" => self.chance_by_mode(8, 30),
                "Enum" => fields.is_empty() && self.chance_by_mode(50, 90),
                "Bounded" => {
                    (fields.is_empty() || constructors.len() == 1) && self.chance_by_mode(30, 80)
                }
                _ => self.chance_by_mode(45, 75),
            };
            if is_wanted && self.derive(class, family, &fields) {
                classes.push(Node::leaf(Sort::Class, class));
            }
        }
        let clause = (!classes.is_empty()).then(|| Node::separated(", ", classes));
        Node::each(" deriving ({})", clause)
    }

    /// Adds the instances if the fields allow it. Their context may be more than is needed.
    fn derive(&mut self, class: &str, family: &[Data], fields: &[&Type]) -> bool {
        let plain = family[0].ty.variables().into_iter().filter(|it| !is_higher_kinded(it));
        let context: Vec<_> = plain.map(|it| (class.to_owned(), Type::Variable(it))).collect();
        let before = self.declared.instances.len();
        self.declared.instances.extend(family.iter().map(|it| Instance {
            context: context.clone(),
            class: class.to_owned(),
            head: it.ty.clone(),
        }));
        let is_derivable = self.scoped(|it| {
            it.givens.extend(context);
            fields.iter().all(|field| it.entails(class, field))
        });
        if !is_derivable {
            self.declared.instances.truncate(before);
        }
        is_derivable
    }
}

fn head(ty: &Type) -> Node {
    let (name, parameters) = ty.spine();
    let parameters = parameters.iter().map(|it| Node::other(it.spine().0, []));
    Node::other(&format!("{name}{{}}"), [Node::each(" {}", parameters)])
}

//! Types and schemes as plain trees. They share no code with the engine that they help to test.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

/// A variable has the kind `* -> *` if its name starts with `f` or `m`, and otherwise `*`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Variable(Rc<str>),
    /// Also `->`, `[]`, `()`, `(,)` and so on.
    Constructor(Rc<str>),
    Apply(Rc<Type>, Rc<Type>),
}

/// A class and its argument.
pub(crate) type Constraint = (String, Type);

/// `record.label :: ty`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct HasField {
    pub record: Type,
    pub label: String,
    pub ty: Type,
}

pub(crate) type Substitution = BTreeMap<Rc<str>, Type>;

#[derive(Clone, Debug)]
pub(crate) struct Scheme {
    pub quantified: Vec<Rc<str>>,
    pub context: Vec<Constraint>,
    pub fields: Vec<HasField>,
    pub ty: Type,
}

pub(super) fn is_higher_kinded(variable: &str) -> bool {
    variable.starts_with(['f', 'm'])
}

impl Type {
    pub fn named(name: &str) -> Type {
        Type::Constructor(name.into())
    }

    pub fn applied_to(self, arguments: impl IntoIterator<Item = Type>) -> Type {
        arguments.into_iter().fold(self, |head, argument| Type::Apply(head.into(), argument.into()))
    }

    pub fn function(parameters: &[Type], result: Type) -> Type {
        let arrow = |result, from: &Type| Type::named("->").applied_to([from.clone(), result]);
        parameters.iter().rfold(result, arrow)
    }

    pub fn list(element: Type) -> Type {
        Type::named("[]").applied_to([element])
    }

    pub fn tuple(components: Vec<Type>) -> Type {
        let commas = ",".repeat(components.len().saturating_sub(1));
        Type::named(&format!("({commas})")).applied_to(components)
    }

    /// The name at the head, and its arguments.
    pub fn spine(&self) -> (&str, Vec<&Type>) {
        match self {
            Type::Variable(name) | Type::Constructor(name) => (name, Vec::new()),
            Type::Apply(head, argument) => {
                let (name, mut arguments) = head.spine();
                arguments.push(argument);
                (name, arguments)
            }
        }
    }

    pub fn as_function(&self) -> Option<(&Type, &Type)> {
        let Type::Apply(head, result) = self else { return None };
        let Type::Apply(arrow, parameter) = &**head else { return None };
        matches!(&**arrow, Type::Constructor(name) if &**name == "->")
            .then_some((parameter, result))
    }

    /// Up to `most` parameters, and what is left of the type.
    pub fn uncurried(&self, most: usize) -> (Vec<Type>, &Type) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let Some((parameter, rest)) = result.as_function().filter(|_| parameters.len() < most)
        {
            parameters.push(parameter.clone());
            result = rest;
        }
        (parameters, result)
    }

    /// In order of first appearance.
    pub fn variables(&self) -> Vec<Rc<str>> {
        match self {
            Type::Variable(name) => vec![name.clone()],
            Type::Constructor(_) => Vec::new(),
            Type::Apply(head, argument) => {
                let (mut found, mut more) = (head.variables(), argument.variables());
                more.retain(|it| !found.contains(it));
                found.append(&mut more);
                found
            }
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Type {
        match self {
            Type::Variable(name) => substitution.get(name).unwrap_or(self).clone(),
            Type::Constructor(_) => self.clone(),
            Type::Apply(head, argument) => {
                head.substitute(substitution).applied_to([argument.substitute(substitution)])
            }
        }
    }

    /// One-way unification: the values for `unknowns` that make this type equal to `goal`.
    pub fn matching(&self, goal: &Type, unknowns: &[Rc<str>]) -> Option<Substitution> {
        let mut found = Substitution::new();
        self.match_into(goal, unknowns, &mut found).then_some(found)
    }

    /// As `matching`, but it has to agree with `found`, which it extends.
    pub fn match_into(&self, goal: &Type, unknowns: &[Rc<str>], found: &mut Substitution) -> bool {
        match (self, goal) {
            (Type::Variable(name), _) if unknowns.contains(name) => {
                found.entry(name.clone()).or_insert_with(|| goal.clone()) == goal
            }
            (Type::Apply(head, argument), Type::Apply(goal_head, goal_argument)) => {
                head.match_into(goal_head, unknowns, found)
                    && argument.match_into(goal_argument, unknowns, found)
            }
            _ => self == goal,
        }
    }
}

impl Scheme {
    pub fn monomorphic(ty: Type) -> Scheme {
        Scheme { quantified: Vec::new(), context: Vec::new(), fields: Vec::new(), ty }
    }

    /// Quantifies every variable.
    pub fn closed(context: Vec<Constraint>, ty: Type) -> Scheme {
        Scheme { quantified: ty.variables(), context, fields: Vec::new(), ty }
    }

    /// Whether a signature can say it, given that type variables are not scoped.
    pub fn is_closed(&self) -> bool {
        self.ty.variables().iter().all(|it| self.quantified.contains(it))
    }

    /// What the constraints are on: the argument of each class, and each record.
    pub fn constrained(&self) -> impl Iterator<Item = &Type> {
        self.context.iter().map(|it| &it.1).chain(self.fields.iter().map(|it| &it.record))
    }
}

/// Prefix form throughout, as in `((->) a ([] b))`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Constructor(name) if &**name == "->" => f.write_str("(->)"),
            Type::Variable(name) | Type::Constructor(name) => f.write_str(name),
            Type::Apply(head, argument) => write!(f, "({head} {argument})"),
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let classes = self.context.iter().map(|(class, ty)| format!("{class} {ty}"));
        let fields =
            self.fields.iter().map(|it| format!("{}.{} :: {}", it.record, it.label, it.ty));
        let context: Vec<String> = classes.chain(fields).collect();
        if !context.is_empty() {
            write!(f, "({}) => ", context.join(", "))?;
        }
        self.ty.fmt(f)
    }
}

/// A label, and the type of its field.
pub(super) type Field = (String, Type);

/// A constructor whose fields have labels.
#[derive(Clone)]
pub(super) struct Record {
    pub constructor: String,
    /// The type that it builds, applied to its parameters.
    pub ty: Type,
    pub fields: Vec<Field>,
}

impl Record {
    pub fn type_of(&self, label: &str) -> Option<&Type> {
        self.fields.iter().find(|it| it.0 == label).map(|it| &it.1)
    }

    /// The constructor at an instance of its type.
    pub fn at(&self, ty: &Type) -> Option<Record> {
        let found = self.ty.matching(ty, &self.ty.variables())?;
        let fields = self.fields.iter().map(|(label, ty)| (label.clone(), ty.substitute(&found)));
        let constructor = self.constructor.clone();
        Some(Record { constructor, ty: ty.clone(), fields: fields.collect() })
    }
}

//! The generator's state: what is declared, what is in scope, and which constraints hold.

use std::rc::Rc;

use fastrand::Rng;

use super::readers::Readers;
use super::tree::{Associativity, Fixity, Node, Sort, infix_name};
use super::types::{Constraint, HasField, Record, Scheme, Type};

/// A variable, method or data constructor.
#[derive(Clone)]
pub(super) struct Value {
    pub name: String,
    pub scheme: Scheme,
}

#[derive(Clone)]
pub(super) struct Class {
    pub name: String,
    pub variable: Rc<str>,
    pub superclasses: Vec<String>,
    /// The first constraint of each is the class itself.
    pub methods: Vec<Value>,
}

#[derive(Clone)]
pub(super) struct Instance {
    pub context: Vec<Constraint>,
    pub class: String,
    pub head: Type,
}

/// Everything at the top level but the user's values.
#[derive(Clone, Default)]
pub(super) struct Declared {
    pub edition: hm::Edition,
    /// Whether literals and arithmetic are more common than they would be by chance.
    pub favours_numbers: bool,
    pub prelude: Rc<[Value]>,
    /// Each type constructor, applied to its parameters.
    pub types: Vec<Type>,
    /// Each synonym applied to its parameters, and what it stands for.
    pub synonyms: Vec<(Type, Type)>,
    pub constructors: Vec<Value>,
    pub records: Vec<Record>,
    pub classes: Vec<Class>,
    /// The user's methods that have a default.
    pub defaults: Vec<String>,
    pub instances: Vec<Instance>,
    pub fixities: Vec<(String, Fixity)>,
}

pub(super) struct Generator {
    pub rng: Rng,
    pub declared: Declared,
    /// The user's values, innermost last.
    pub values: Vec<Value>,
    /// The type variables of the enclosing definitions.
    pub rigid: Vec<Rc<str>>,
    /// The contexts of the enclosing definitions.
    pub givens: Vec<Constraint>,
    /// The field constraints of the enclosing definitions.
    pub field_givens: Vec<HasField>,
    /// Whether this program may use records and fields at all.
    pub has_records: bool,
    /// Whether a pattern here may bind a label.
    pub can_pun: bool,
    pub readers: Readers,
    /// How many terms that may raise a constraint have been made.
    pub overloaded: usize,
    /// The definitions that were in scope in their own groups.
    pub recursive: Vec<String>,
    /// Whether the program is to be run, so that it should end, and seldom fail.
    pub is_runnable: bool,
    /// Whether the program should do without endless lists, and without failures that laziness skips.
    pub is_strict: bool,
    /// Whether a pattern here may fail to match.
    pub can_refute: bool,
    /// How many patterns that may fail to match have been made.
    pub refutable: usize,
    /// How many terms that could spoil a run have been made and not thrown away.
    pub flaws: usize,
    names: usize,
}

impl Generator {
    pub fn new(declared: Declared, mut rng: Rng) -> Generator {
        Generator {
            has_records: rng.u8(..100) < 65,
            rng,
            declared,
            values: Vec::new(),
            rigid: Vec::new(),
            givens: Vec::new(),
            field_givens: Vec::new(),
            can_pun: true,
            readers: Readers::default(),
            overloaded: 0,
            recursive: Vec::new(),
            is_runnable: false,
            is_strict: false,
            can_refute: true,
            refutable: 0,
            flaws: 0,
            names: 0,
        }
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    /// The first percentage, or the second in a program that is to be run.
    pub fn chance_by_mode(&mut self, checked: u8, runnable: u8) -> bool {
        self.chance(if self.is_runnable { runnable } else { checked })
    }

    pub fn repeat<T>(
        &mut self,
        count: std::ops::RangeInclusive<usize>,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.rng.usize(count)).map(|_| make(self)).collect()
    }

    /// Runs `make`, and then forgets what it brought into scope.
    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (values, rigid, givens) = (self.values.len(), self.rigid.len(), self.givens.len());
        let field_givens = self.field_givens.len();
        let made = make(self);
        self.field_givens.truncate(field_givens);
        self.values.truncate(values);
        self.rigid.truncate(rigid);
        self.givens.truncate(givens);
        made
    }

    /// Only a pun binds a name twice, so a `let` means the same whether or not it is recursive.
    pub fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// A fresh name, spelt with a symbol for each digit.
    pub fn fresh_operator(&mut self, prefix: char) -> String {
        let symbol = |digit: u8| char::from(b"!*+<>^?&/="[usize::from(digit - b'0')]);
        std::iter::once(prefix).chain(self.fresh("").bytes().map(symbol)).collect()
    }

    pub fn bind(&mut self, name: &str, scheme: Scheme) {
        self.values.push(Value { name: name.to_owned(), scheme });
    }

    pub fn is_bound(&self, name: &str) -> bool {
        self.values.iter().any(|it| it.name == name)
    }

    pub fn fixity(&self, name: &str) -> Fixity {
        let declared = self.declared.fixities.iter().find(|it| it.0 == name);
        declared.map_or((9, Associativity::Left), |it| it.1)
    }

    pub fn fixity_declaration(&mut self, name: &str) -> Node {
        let (keyword, associativity) = [
            ("infixl", Associativity::Left),
            ("infixr", Associativity::Right),
            ("infix", Associativity::None),
        ][self.rng.usize(..3)];
        let precedence = self.rng.u8(..10);
        self.declared.fixities.push((name.to_owned(), (precedence, associativity)));
        let fixity = Node::leaf(Sort::Fixity, &format!("{keyword} {precedence}"));
        Node::other(&format!("{{}} {}", infix_name(name)), [fixity])
    }

    pub fn class(&self, name: &str) -> &Class {
        self.declared.classes.iter().find(|it| it.name == name).expect("the class is declared")
    }

    /// Whether the givens and the instances entail `class ty`.
    pub fn entails(&self, class: &str, ty: &Type) -> bool {
        self.givens.iter().any(|(given, of)| of == ty && self.implies(given, class))
            || self
                .instance_context(class, ty)
                .is_some_and(|context| context.iter().all(|(class, ty)| self.entails(class, ty)))
    }

    /// What the instance for `class ty` needs, if there is one.
    pub fn instance_context(&self, class: &str, ty: &Type) -> Option<Vec<Constraint>> {
        self.declared.instances.iter().filter(|it| it.class == class).find_map(|instance| {
            let found = instance.head.matching(ty, &instance.head.variables())?;
            let context = instance.context.iter();
            Some(context.map(|(class, ty)| (class.clone(), ty.substitute(&found))).collect())
        })
    }

    pub fn implies(&self, given: &str, wanted: &str) -> bool {
        given == wanted || self.class(given).superclasses.iter().any(|it| self.implies(it, wanted))
    }
}

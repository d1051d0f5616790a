//! Helpers that build and inspect core expressions, constructors and patterns.

use std::sync::{Arc, LazyLock};

use hm_core::typed::{DataType, GlobalName};

use super::{Arm, Cause, Constructor, Expr, Global, Kind, Literal, Pattern, Primitive, Site, Var};

impl Expr {
    pub fn variable(variable: Var) -> Expr {
        Kind::Variable(variable).into()
    }

    pub fn variables(variables: &[Var]) -> Vec<Expr> {
        variables.iter().copied().map(Expr::variable).collect()
    }

    pub fn int(value: i64) -> Expr {
        Kind::Literal(Literal::Int(value)).into()
    }

    pub fn text(text: &str) -> Expr {
        Kind::Literal(Literal::Text(text.into())).into()
    }

    pub fn bool(value: bool) -> Expr {
        Expr::construct(Constructor::bool(value), [])
    }

    pub fn nil() -> Expr {
        Expr::construct(Constructor::nil(), [])
    }

    pub fn cons(head: Expr, tail: Expr) -> Expr {
        Expr::construct(Constructor::cons(), [head, tail])
    }

    pub fn tuple(components: Vec<Expr>) -> Expr {
        Expr::construct(Constructor::tuple(), components)
    }

    pub fn list(items: Vec<Expr>) -> Expr {
        items.into_iter().rev().fold(Expr::nil(), |tail, head| Expr::cons(head, tail))
    }

    pub fn construct(constructor: Constructor, fields: impl Into<Vec<Expr>>) -> Expr {
        Kind::Construct(constructor, fields.into()).into()
    }

    pub fn global(global: Global, site: Site) -> Expr {
        Kind::Global(Arc::new(global), site).into()
    }

    /// Refers to a function of the prelude, or to an internal function of the library.
    pub fn library(name: &str, site: Site) -> Expr {
        Expr::global(Global::Value(GlobalName::library(name)), site)
    }

    pub fn primitive(primitive: Primitive, operands: impl Into<Vec<Expr>>) -> Expr {
        Kind::Primitive(primitive, operands.into(), Site::NONE).into()
    }

    pub fn fail(cause: Cause, message: &str, site: Site) -> Expr {
        Kind::Fail(cause, Expr::text(message), site).into()
    }

    pub fn lambda(parameters: impl Into<Vec<Var>>, body: Expr) -> Expr {
        let parameters = parameters.into();
        if parameters.is_empty() { body } else { Kind::Lambda(parameters, body).into() }
    }

    /// `\{d1} {d2} -> body`
    pub fn dict_lambda(parameters: &[Var], body: Expr) -> Expr {
        parameters
            .iter()
            .rev()
            .fold(body, |body, &parameter| Kind::DictLambda(parameter, body).into())
    }

    pub fn apply(self, arguments: impl Into<Vec<Expr>>, site: Site) -> Expr {
        let arguments = arguments.into();
        if arguments.is_empty() { self } else { Kind::Apply(self, arguments, site).into() }
    }

    pub fn dict_apply(self, dictionaries: impl IntoIterator<Item = Expr>) -> Expr {
        dictionaries
            .into_iter()
            .fold(self, |function, dictionary| Kind::DictApply(function, dictionary).into())
    }

    /// Wraps the expression so that evaluating it evaluates all its parts, as `deepseq` does. The
    /// host can read only a fully evaluated value. `is_flat` means that the type has no parts, so
    /// no wrapper is needed.
    pub fn in_normal_form(self, is_flat: bool) -> Expr {
        if is_flat {
            self
        } else {
            Expr::library("normalForm", Site::NONE).apply([self], Site::NONE)
        }
    }

    /// `if self then … else …`
    pub fn if_then_else(self, then: Expr, otherwise: Expr) -> Expr {
        let arms = [(false, otherwise), (true, then)];
        self.case(arms.map(|(value, body)| Arm::of(Constructor::bool(value), &[], body)), None)
    }

    pub fn case(self, arms: impl Into<Vec<Arm>>, default: Option<Expr>) -> Expr {
        Kind::Case(self, arms.into(), default).into()
    }

    /// Selects one field of a tuple or a dictionary. `variable` must be fresh.
    pub fn component(self, position: usize, variable: Var) -> Expr {
        let (pattern, fields) =
            (Pattern::Constructor(Constructor::tuple()), vec![(position as u32, variable)]);
        self.case([Arm { pattern, fields, body: Expr::variable(variable) }], None)
    }
}

impl Arm {
    /// Creates an arm that binds all the fields of its constructor.
    pub fn of(constructor: Constructor, fields: &[Var], body: Expr) -> Arm {
        let fields = (0..).zip(fields.iter().copied()).collect();
        Arm { pattern: Pattern::Constructor(constructor), fields, body }
    }
}

impl Constructor {
    pub fn of(ty: &DataType, tag: usize) -> Constructor {
        let (name, family_size) = (ty.variants[tag].name.clone(), ty.variants.len() as u32);
        Constructor { name, tag: tag as u32, family_size, is_extern: ty.is_extern }
    }

    pub fn bool(value: bool) -> Constructor {
        static BOTH: LazyLock<[Constructor; 2]> =
            LazyLock::new(|| [Constructor::new("False", 0, 2), Constructor::new("True", 1, 2)]);
        BOTH[usize::from(value)].clone()
    }

    /// `Just` or `Nothing`.
    pub fn maybe(is_just: bool) -> Constructor {
        Constructor::new(if is_just { "Just" } else { "Nothing" }, is_just.into(), 2)
    }

    /// `LT`, `EQ` or `GT`.
    pub fn ordering(tag: u32) -> Constructor {
        Constructor::new(["LT", "EQ", "GT"][tag as usize], tag, 3)
    }

    pub fn nil() -> Constructor {
        static NIL: LazyLock<Constructor> = LazyLock::new(|| Constructor::new("[]", 0, 2));
        NIL.clone()
    }

    pub fn cons() -> Constructor {
        static CONS: LazyLock<Constructor> = LazyLock::new(|| Constructor::new(":", 1, 2));
        CONS.clone()
    }

    /// Returns the constructor that tuples of all sizes share. Its name is empty.
    pub fn tuple() -> Constructor {
        static TUPLE: LazyLock<Constructor> = LazyLock::new(|| Constructor::new("", 0, 1));
        TUPLE.clone()
    }

    /// Returns a constructor of a builtin's result, which only its tag identifies.
    pub fn numbered(tag: u32, family_size: u32) -> Constructor {
        Constructor::new("#", tag, family_size)
    }

    /// Returns whether this is `[]` or `:`. Comparing names is enough, because no program can
    /// declare another constructor with either name.
    pub fn is_of_list(&self) -> bool {
        matches!(&*self.name, "[]" | ":")
    }

    fn new(name: &str, tag: u32, family_size: u32) -> Constructor {
        Constructor { name: Arc::from(name), tag, family_size, is_extern: false }
    }
}

impl Pattern {
    pub fn is_extern(&self) -> bool {
        matches!(self, Pattern::Constructor(constructor) if constructor.is_extern)
    }

    pub fn is_tuple(&self) -> bool {
        matches!(self, Pattern::Constructor(constructor) if constructor.name.is_empty())
    }

    pub fn is_nil(&self) -> bool {
        matches!(self, Pattern::Constructor(constructor) if &*constructor.name == "[]")
    }

    pub fn is_cons(&self) -> bool {
        matches!(self, Pattern::Constructor(constructor) if &*constructor.name == ":")
    }

    /// Returns the tag or the literal's value, which distinguishes the arms of one `case`.
    pub fn key(&self) -> i64 {
        match self {
            Pattern::Constructor(constructor) => constructor.tag.into(),
            Pattern::Literal(Literal::Int(value)) => *value,
            Pattern::Literal(Literal::Char(value)) => u32::from(*value).into(),
            Pattern::Literal(Literal::Double(_) | Literal::Text(_)) | Pattern::Instance(_) => 0,
        }
    }
}

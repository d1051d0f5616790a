//! Generates the methods of derived instances. They behave as the machine's and GHC's do, down to
//! which method of a field's instance each one calls.

use hm_core::typed::{ConstructorSyntax, DataType, InstanceBody, Piece};

use super::Specialiser;
use crate::ir::{Expr, Node, Pattern, Var};
use crate::refusal::Result;
use crate::types::{BOOL, INT, ORDERING, STRING, Type};

/// The methods that are derived. The others have their defaults.
const METHODS: [&str; 16] = [
    "==",
    "compare",
    "<",
    ">",
    "<=",
    ">=",
    "showsPrec",
    "readsPrec",
    "fromEnum",
    "toEnum",
    "succ",
    "pred",
    "enumFrom",
    "enumFromThen",
    "minBound",
    "maxBound",
];

/// The methods that a `newtype` takes from the type of its field, each with its class.
const NEWTYPE_METHODS: [(&str, &str); 9] = [
    ("Eq", "=="),
    ("Eq", "/="),
    ("Ord", "compare"),
    ("Ord", "<"),
    ("Ord", "<="),
    ("Ord", ">"),
    ("Ord", ">="),
    ("Ord", "max"),
    ("Ord", "min"),
];

/// One method of a derived instance.
#[derive(Clone, Copy)]
pub struct Derived<'a> {
    pub method: &'a str,
    /// The type that the instance is for.
    ty: Type,
    data: &'a DataType,
    is_infix: &'a [bool],
}

impl<'a> Derived<'a> {
    /// Returns `None` if the instance is not derived, or leaves the method to its default.
    pub fn of(body: &'a InstanceBody, method: &'a str, ty: Type) -> Option<Derived<'a>> {
        let InstanceBody::Derived { data, is_infix, .. } = body else { return None };
        let derived = Derived { method, ty, data, is_infix };
        (METHODS.contains(&method) || derived.newtype_method().is_some()).then_some(derived)
    }

    fn newtype_method(self) -> Option<(&'static str, &'static str)> {
        NEWTYPE_METHODS.into_iter().find(|entry| self.data.is_newtype && entry.1 == self.method)
    }
}

impl<'a> Specialiser<'a> {
    /// Returns the body of a derived method, which has one parameter for each arrow of its type.
    pub(super) fn derive(
        &mut self,
        derived: Derived<'a>,
        parameters: &[Var],
        result: Type,
    ) -> Result<Expr> {
        let Derived { method, ty, data, .. } = derived;
        let mut values = self.program.variables(parameters);
        let (name, highest) =
            (self.text(&data.global.name), Expr::int(data.variants.len() as i64 - 1));
        if let Some(method) = derived.newtype_method() {
            return self.through_newtype(method, values, result);
        }
        let mut helper = |name, first: Vec<Expr>| {
            self.call_library(name, [first, values.clone()].concat(), result)
        };
        match method {
            "toEnum" => helper("derivedToEnum", vec![name, highest]),
            "succ" => helper("derivedSucc", vec![name, highest]),
            "pred" => helper("derivedPred", vec![name]),
            "enumFrom" => helper("derivedEnumFrom", vec![highest]),
            "enumFromThen" => helper("derivedEnumFromThen", vec![highest]),
            "fromEnum" => self.tag_of(values.remove(0)),
            "==" => self.comparison(("Eq", "=="), [parameters[0], parameters[1]], result),
            "compare" | "<" => {
                self.comparison(("Ord", method), [parameters[0], parameters[1]], result)
            }
            ">" | "<=" | ">=" => {
                if method != ">=" {
                    values.reverse();
                }
                let less = self.call_method(("Ord", "<"), ty, values, BOOL)?;
                Ok(if method == ">" {
                    less
                } else {
                    less.if_then_else(Expr::bool(false), Expr::bool(true))
                })
            }
            "showsPrec" => self.derive_show(derived, [parameters[0], parameters[1], parameters[2]]),
            "readsPrec" => self.derive_read(derived, values, result),
            _ => {
                let (tag, mut fields) =
                    (if method == "minBound" { 0 } else { data.variants.len() - 1 }, Vec::new());
                for &field in &self.program.types.fields(ty)[tag] {
                    fields.push(self.call_method(("Bounded", method), field, Vec::new(), field)?);
                }
                Ok(Expr::new(Node::Construct(tag), fields, ty))
            }
        }
    }

    fn through_newtype(
        &mut self,
        method: (&str, &'a str),
        values: Vec<Expr>,
        result: Type,
    ) -> Result<Expr> {
        let ty = values[0].ty;
        let field = self.program.types.fields(ty)[0][0];
        let inner = self.program.fresh_many(&[field, field]);
        let mut body = self.call_method(
            method,
            field,
            self.program.variables(&inner),
            if result == ty { field } else { result },
        )?;
        if result == ty {
            body = Expr::new(Node::Construct(0), [body], ty);
        }
        for (value, variable) in values.into_iter().zip(inner).rev() {
            body = self.switch(
                value,
                vec![(Pattern::Constructor(0, vec![(0, variable)]), body)],
                result,
            )?;
        }
        Ok(body)
    }

    /// Compares two values by their constructors, and then by their fields from left to right.
    fn comparison(
        &mut self,
        method: (&str, &'a str),
        values: [Var; 2],
        result: Type,
    ) -> Result<Expr> {
        let ty = self.program[values[0]].ty;
        let (all, mut arms) = (self.program.types.fields(ty), Vec::new());
        let by_fields = |this: &mut Self, failure: &super::matching::Failure| {
            for (tag, fields) in all.iter().enumerate().filter(|entry| !entry.1.is_empty()) {
                let [left, right] = [(); 2].map(|()| this.program.fresh_many(fields));
                let mut rest = None;
                for (position, &field) in fields.iter().enumerate().rev() {
                    let operands = this.program.variables(&[left[position], right[position]]);
                    rest = Some(this.compare_field(method, field, operands, rest, result)?);
                }
                let [left, right] = [left, right]
                    .map(|all| Pattern::Constructor(tag, all.into_iter().enumerate().collect()));
                let same = Vec::from_iter(rest.map(|body| (right, body)));
                arms.push((left, this.complete(values[1], same, failure, result)?));
            }
            match arms.is_empty() {
                true => Ok(this.failure(failure, result)),
                false => this.complete(values[0], arms, failure, result),
            }
        };
        self.or_else(by_fields, |this| {
            let [left, right] = values.map(|value| this.program.variable(value));
            let tags = vec![this.tag_of(left)?, this.tag_of(right)?];
            this.call_method(method, INT, tags, result)
        })
    }

    /// Compares one pair of fields. `rest` compares the fields after them, if there are any.
    fn compare_field(
        &mut self,
        method: (&str, &'a str),
        field: Type,
        operands: Vec<Expr>,
        rest: Option<Expr>,
        result: Type,
    ) -> Result<Expr> {
        self.spend(1)?;
        let Some(rest) = rest else { return self.call_method(method, field, operands, result) };
        if method.0 == "Eq" {
            return Ok(self
                .call_method(method, field, operands, BOOL)?
                .if_then_else(rest, Expr::bool(false)));
        }
        let order = self.call_method(("Ord", "compare"), field, operands, ORDERING)?;
        let [less, greater] = match result {
            BOOL => [true, false].map(Expr::bool),
            _ => [0, 2].map(|tag| Expr::new(Node::Construct(tag), [], ORDERING)),
        };
        let arms = [less, rest, greater].into_iter().enumerate();
        self.switch(
            order,
            arms.map(|(tag, body)| (Pattern::Constructor(tag, Vec::new()), body)).collect(),
            result,
        )
    }

    /// The text is built from right to left, in a chain of `let`s.
    fn derive_show(
        &mut self,
        derived: Derived<'a>,
        [context, value, rest]: [Var; 3],
    ) -> Result<Expr> {
        let mut arms = Vec::new();
        for (tag, types) in self.program.types.fields(derived.ty).iter().enumerate() {
            let syntax = ConstructorSyntax::of(&derived.data.variants[tag], derived.is_infix[tag]);
            let (fields, mut shown) = (self.program.fresh_many(types), self.program.variable(rest));
            let bracket = |this: &mut Self, text: &str, shown: Expr| {
                let Some(precedence) = syntax.precedence else { return Ok(shown) };
                let end = this.program.fresh(STRING);
                let bracketed = this.call_library(
                    "++",
                    vec![this.text(text), this.program.variable(end)],
                    STRING,
                )?;
                let is_needed = Expr::new(
                    Node::Operator(">"),
                    [this.program.variable(context), Expr::int(precedence)],
                    BOOL,
                );
                Ok(is_needed
                    .if_then_else(bracketed, this.program.variable(end))
                    .under_let(end, shown))
            };
            shown = bracket(self, ")", shown)?;
            let is_text = |piece: &Piece| !matches!(piece, Piece::Field(..));
            for run in syntax.pieces.chunk_by(|a, b| is_text(a) && is_text(b)).rev() {
                self.spend(1)?;
                shown = if let [Piece::Field(position, precedence)] = *run {
                    let arguments =
                        vec![Expr::int(precedence), self.program.variable(fields[position]), shown];
                    self.call_method(("Show", "showsPrec"), types[position], arguments, STRING)?
                } else {
                    let text = run
                        .iter()
                        .map(|piece| if let Piece::Token(token) = piece { token } else { " " });
                    self.call_library(
                        "++",
                        vec![self.text(&String::from_iter(text)), shown],
                        STRING,
                    )?
                };
            }
            arms.push((
                Pattern::Constructor(tag, fields.into_iter().enumerate().collect()),
                bracket(self, "(", shown)?,
            ));
        }
        self.switch(self.program.variable(value), arms, STRING)
    }

    fn derive_read(
        &mut self,
        derived: Derived<'a>,
        values: Vec<Expr>,
        result: Type,
    ) -> Result<Expr> {
        let mut forms = Vec::new();
        for (tag, fields) in self.program.types.fields(derived.ty).iter().enumerate() {
            let syntax = ConstructorSyntax::of(&derived.data.variants[tag], derived.is_infix[tag]);
            let mut ty = self.program.types.function(fields, derived.ty);
            let constructor =
                self.program.saturate(Node::Construct(tag), fields.len(), ty, Vec::new());
            let start = self.reader_of(ty);
            let mut reader = self.call_library("readNothing", vec![constructor], start)?;
            for piece in &syntax.pieces {
                self.spend(1)?;
                let (function, argument) = match *piece {
                    Piece::Space => continue,
                    Piece::Token(ref token) => ("thenToken", self.text(token)),
                    Piece::Field(position, precedence) => {
                        let of_field = self.reader_of(fields[position]);
                        ty = self.program.types.last_argument(ty);
                        (
                            "thenField",
                            self.call_method(
                                ("Read", "readsPrec"),
                                fields[position],
                                vec![Expr::int(precedence)],
                                of_field,
                            )?,
                        )
                    }
                };
                let longer = self.reader_of(ty);
                reader = self.call_library(function, vec![reader, argument], longer)?;
            }
            let form = self.program.types.tuple(&[INT, reader.ty]);
            forms.push(Expr::new(
                Node::Construct(0),
                [Expr::int(syntax.highest_read), reader],
                form,
            ));
        }
        let reader = self.reader_of(derived.ty);
        let form = self.program.types.tuple(&[INT, reader]);
        let forms = Expr::new(Node::List, forms, self.program.types.list(form));
        self.call_library("readForms", [vec![forms], values].concat(), result)
    }

    /// Returns the type `ReadS ty`.
    fn reader_of(&mut self, ty: Type) -> Type {
        let types = &mut self.program.types;
        let parse = types.tuple(&[ty, STRING]);
        let parses = types.list(parse);
        types.function(&[STRING], parses)
    }
}

//! Parses a type such as `'a list -> int` straight into a scheme.

use hm::{Scheme, SchemeBuilder, TypeHandle};

use crate::lexer::{Parsed, Tokens, is_name};

pub struct TypeParser<'a, 't> {
    tokens: &'t mut Tokens<'a>,
    pub builder: SchemeBuilder,
    variables: Vec<(&'a str, TypeHandle)>,
    /// Whether the variables so far are the only ones allowed, as in a variant's constructors.
    pub is_closed: bool,
}

pub fn is_variable(token: &str) -> bool {
    token.starts_with('\'')
}

/// Returns the scheme of a type without parameters, such as `int`.
pub fn named(name: &str) -> Scheme {
    let mut builder = SchemeBuilder::new();
    let ty = builder.named(name, &[]);
    builder.finish(ty).expect("the name is not empty")
}

impl<'a, 't> TypeParser<'a, 't> {
    pub fn new(tokens: &'t mut Tokens<'a>) -> TypeParser<'a, 't> {
        TypeParser {
            tokens,
            builder: SchemeBuilder::new(),
            variables: Vec::new(),
            is_closed: false,
        }
    }

    pub fn scheme(mut self) -> Parsed<Scheme> {
        let ty = self.function()?;
        Ok(self.finish(ty))
    }

    pub fn finish(self, ty: TypeHandle) -> Scheme {
        self.builder.finish(ty).expect("no name is empty, and there are no constraints")
    }

    pub fn variable(&mut self, name: &'a str) -> TypeHandle {
        let known =
            self.variables.iter().find(|variable| variable.0 == name).map(|variable| variable.1);
        known.unwrap_or_else(|| {
            self.variables.push((name, self.builder.variable()));
            self.variables[self.variables.len() - 1].1
        })
    }

    fn function(&mut self) -> Parsed<TypeHandle> {
        self.tokens.enter()?;
        let components = self.components()?;
        let mut ty = self.builder.tuple(&components);
        if self.tokens.eat("->") {
            let result = self.function()?;
            ty = self.builder.function(ty, result);
        }
        self.tokens.leave(ty)
    }

    /// Parses `a * b * c`.
    pub fn components(&mut self) -> Parsed<Vec<TypeHandle>> {
        let mut components = vec![self.application()?];
        while self.tokens.eat("*") {
            components.push(self.application()?);
        }
        Ok(components)
    }

    /// Parses a type whose arguments come before its name, as in `(int, 'a) result list`.
    fn application(&mut self) -> Parsed<TypeHandle> {
        let (token, mut arguments) = (self.tokens.peek(), Vec::new());
        if is_variable(token) {
            if self.is_closed && self.variables.iter().all(|variable| variable.0 != token) {
                return Err(self.tokens.error("a parameter of the type"));
            }
            self.tokens.advance();
            arguments.push(self.variable(token));
        } else if self.tokens.eat("(") {
            arguments.push(self.function()?);
            while self.tokens.eat(",") {
                arguments.push(self.function()?);
            }
            self.tokens.expect(")")?;
        }
        while arguments.len() != 1 || is_name(self.tokens.peek()) {
            let name = self.tokens.take(is_name, "a type")?;
            arguments = vec![self.builder.named(name, &arguments)];
        }
        Ok(arguments[0])
    }
}

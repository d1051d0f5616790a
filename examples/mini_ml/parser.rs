//! Parses a phrase straight into hm's tree, and gives each node its place in the source.

use hm::Scheme;
use hm::tree::{Builder, Expr, Pattern};

use crate::lexer::{Parsed, Tokens, is_constructor, is_name, literal_type};
use crate::types::{self, TypeParser};

/// The binary operators, from the loosest to the tightest, and whether they group to the right.
const OPERATORS: [(&str, bool); 7] = [
    (":=", true),
    ("|| &&", true),
    ("= <> < > <= >=", false),
    ("@ ^", true),
    ("::", true),
    ("+ -", false),
    ("* /", false),
];

pub enum Phrase<'a> {
    Expression(Expr),
    Let(&'a str, Expr),
    External(&'a str, Scheme),
    Type { name: &'a str, parameters: usize, constructors: Vec<(&'a str, Scheme)> },
}

pub struct Parser<'a, 'p> {
    pub tokens: &'p mut Tokens<'a>,
    pub tree: &'p mut Builder,
}

impl<'a> Parser<'a, '_> {
    pub fn phrase(&mut self) -> Parsed<Phrase<'a>> {
        let start = self.tokens.start();
        let phrase = if self.tokens.eat("type") {
            self.type_declaration()?
        } else if self.tokens.eat("external") {
            let name = self.declared_name(is_name)?;
            self.tokens.expect(":")?;
            Phrase::External(name, TypeParser::new(self.tokens).scheme()?)
        } else if self.tokens.eat("let") {
            let (name, pattern, value) = self.binding()?;
            match name.filter(|_| self.tokens.peek() != "in") {
                Some(name) => Phrase::Let(name, value),
                None => Phrase::Expression(self.let_body(start, pattern, value)?),
            }
        } else {
            Phrase::Expression(self.sequence()?)
        };
        self.tokens.expect(";;")?;
        Ok(phrase)
    }

    /// Parses a name, `[]`, `()`, or an operator in brackets.
    fn declared_name(&mut self, is_wanted: fn(&str) -> bool) -> Parsed<&'a str> {
        if self.tokens.eat("[") {
            return self.tokens.expect("]").map(|()| "[]");
        } else if !self.tokens.eat("(") {
            return self.tokens.take(is_wanted, "a name");
        }
        let name = if self.tokens.peek() == ")" { "()" } else { self.tokens.advance() };
        self.tokens.expect(")").map(|()| name)
    }

    /// Parses `('a, 'b) name = A | B of 'a * 'b`. Without the `=`, the type is abstract.
    fn type_declaration(&mut self) -> Parsed<Phrase<'a>> {
        let (is_bracketed, mut parameters) = (self.tokens.eat("("), Vec::new());
        while types::is_variable(self.tokens.peek()) && !parameters.contains(&self.tokens.peek()) {
            parameters.push(self.tokens.advance());
            self.tokens.eat(",");
        }
        if is_bracketed {
            self.tokens.expect(")")?;
        }
        let (name, mut constructors) = (self.tokens.take(is_name, "a name")?, Vec::new());
        while self.tokens.eat(if constructors.is_empty() { "=" } else { "|" }) {
            self.tokens.eat("|");
            let (constructor, has_fields) =
                (self.declared_name(is_constructor)?, self.tokens.eat("of"));
            let mut parser = TypeParser::new(self.tokens);
            let arguments = Vec::from_iter(parameters.iter().map(|name| parser.variable(name)));
            parser.is_closed = true;
            let mut fields = if has_fields { parser.components()? } else { Vec::new() };
            // An infix constructor has two fields, and any other has one tuple.
            if has_fields && constructor != "::" {
                fields = vec![parser.builder.tuple(&fields)];
            }
            let result = parser.builder.named(name, &arguments);
            let ty = fields.iter().rfold(result, |ty, &field| parser.builder.function(field, ty));
            constructors.push((constructor, parser.finish(ty)));
        }
        Ok(Phrase::Type { name, parameters: parameters.len(), constructors })
    }

    /// Parses `[rec] name parameters = value`, or `pattern = value`, which has no name.
    fn binding(&mut self) -> Parsed<(Option<&'a str>, Pattern, Expr)> {
        let (is_recursive, start) = (self.tokens.eat("rec"), self.tokens.start());
        if !is_recursive && !is_name(self.tokens.peek()) {
            let pattern = self.pattern()?;
            self.tokens.expect("=")?;
            return Ok((None, pattern, self.sequence()?));
        }
        let (name, span) = (self.tokens.take(is_name, "a name")?, self.tokens.since(start));
        let mut value = self.function(start, "=")?;
        if is_recursive {
            // `let rec f = e` is `let f = (let rec f = e in f)`, so the top level needs one form
            // only.
            let (binder, body) = (
                self.tree.variable_pattern(name, span.clone()),
                self.tree.variable(name, span.clone()),
            );
            value = self.tree.let_rec(&[(binder, value)], body, self.tokens.since(start));
        }
        Ok((Some(name), self.tree.variable_pattern(name, span), value))
    }

    fn let_body(&mut self, start: usize, pattern: Pattern, value: Expr) -> Parsed<Expr> {
        self.tokens.expect("in")?;
        let body = self.sequence()?;
        Ok(self.tree.let_in(pattern, value, body, self.tokens.since(start)))
    }

    /// Parses any parameters, then `separator`, and then the body.
    fn function(&mut self, start: usize, separator: &str) -> Parsed<Expr> {
        let mut parameters = Vec::new();
        while !self.tokens.eat(separator) {
            parameters.push(self.atomic_pattern()?);
        }
        let body = self.sequence()?;
        Ok(if parameters.is_empty() {
            body
        } else {
            self.tree.lambda(&parameters, body, self.tokens.since(start))
        })
    }

    /// Parses `a; b`, which is `let _ = a in b`.
    fn sequence(&mut self) -> Parsed<Expr> {
        let mut statements = vec![(self.tokens.start(), self.operation(0)?)];
        while self.tokens.eat(";") {
            statements.push((self.tokens.start(), self.operation(0)?));
        }
        let last = statements.remove(statements.len() - 1).1;
        Ok(statements.into_iter().rfold(last, |body, (start, value)| {
            let ignored = self.tree.wildcard_pattern(start..start);
            self.tree.let_in(ignored, value, body, self.tokens.since(start))
        }))
    }

    /// Parses operands that are joined by operators of the level `lowest` or a tighter one.
    fn operation(&mut self, lowest: usize) -> Parsed<Expr> {
        self.tokens.enter()?;
        let (start, mut left) = (self.tokens.start(), self.operand()?);
        let level_of =
            |token| OPERATORS.iter().position(|level| level.0.split(' ').any(|own| own == token));
        while let Some(level) = level_of(self.tokens.peek()).filter(|&level| level >= lowest) {
            let operator = self.variable();
            let right = self.operation(level + usize::from(!OPERATORS[level].1))?;
            left = self.tree.apply(operator, &[left, right], self.tokens.since(start));
        }
        self.tokens.leave(left)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.tokens.start();
        if self.tokens.eat("let") {
            let (_, pattern, value) = self.binding()?;
            self.let_body(start, pattern, value)
        } else if self.tokens.eat("fun") {
            self.function(start, "->")
        } else if self.tokens.eat("if") {
            let (condition, ()) = (self.sequence()?, self.tokens.expect("then")?);
            let (then, ()) = (self.operation(0)?, self.tokens.expect("else")?);
            let otherwise = self.operation(0)?;
            Ok(self.tree.if_else(condition, then, otherwise, self.tokens.since(start)))
        } else if self.tokens.eat("match") {
            let (scrutinee, (), mut arms) =
                (self.sequence()?, self.tokens.expect("with")?, Vec::new());
            while self.tokens.eat("|") || arms.is_empty() {
                let (pattern, ()) = (self.pattern()?, self.tokens.expect("->")?);
                arms.push((pattern, self.sequence()?));
            }
            Ok(self.tree.case(scrutinee, &arms, self.tokens.since(start)))
        } else {
            let (function, mut arguments) = (self.atom()?, Vec::new());
            while starts_atom(self.tokens.peek()) || self.tokens.peek() == "!" {
                arguments.push(self.atom()?);
            }
            Ok(if arguments.is_empty() {
                function
            } else {
                self.tree.apply(function, &arguments, self.tokens.since(start))
            })
        }
    }

    fn variable(&mut self) -> Expr {
        let (start, name) = (self.tokens.start(), self.tokens.advance());
        self.tree.variable(name, self.tokens.since(start))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        self.tokens.enter()?;
        let (start, token) = (self.tokens.start(), self.tokens.peek());
        let atom = if let Some(ty) = literal_type(token) {
            self.tokens.advance();
            self.tree.constant(&types::named(ty), self.tokens.since(start))
        } else if is_name(token) || is_constructor(token) {
            self.variable()
        } else if token == "!" {
            let (read, cell) = (self.variable(), self.atom()?);
            self.tree.apply(read, &[cell], self.tokens.since(start))
        } else if self.tokens.eat("[") {
            let items = self.separated(|this| this.operation(0), ";", "]")?;
            self.tokens.expect("]")?;
            let span = self.tokens.since(start);
            items.into_iter().rfold(self.tree.variable("[]", span.clone()), |rest, item| {
                let cons = self.tree.variable("::", span.clone());
                self.tree.apply(cons, &[item, rest], span.clone())
            })
        } else {
            self.tokens.take(|token| token == "(", "an expression")?;
            let (components, annotation) =
                (self.separated(Self::sequence, ",", ")")?, self.close_bracket()?);
            let span = self.tokens.since(start);
            let inner = match components[..] {
                [] => self.tree.variable("()", span.clone()),
                [only] => only,
                _ => self.tree.tuple(&components, span.clone()),
            };
            annotation.map_or(inner, |scheme| self.tree.constrain(inner, &scheme, span))
        };
        self.tokens.leave(atom)
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        self.tokens.enter()?;
        let start = self.tokens.start();
        let mut pattern = if is_constructor(self.tokens.peek()) {
            let name = self.tokens.advance();
            let has_field = starts_atom(self.tokens.peek()) || self.tokens.peek() == "_";
            let field = has_field.then(|| self.atomic_pattern()).transpose()?;
            self.tree.constructor_pattern(name, field.as_slice(), self.tokens.since(start))
        } else {
            self.atomic_pattern()?
        };
        if self.tokens.eat("::") {
            let fields = [pattern, self.pattern()?];
            pattern = self.tree.constructor_pattern("::", &fields, self.tokens.since(start));
        }
        self.tokens.leave(pattern)
    }

    fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.tokens.start();
        let token = self.tokens.take(|token| token == "_" || starts_atom(token), "a pattern")?;
        let span = self.tokens.since(start);
        Ok(match (token, literal_type(token)) {
            (_, Some(ty)) => self.tree.constant_pattern(&types::named(ty), token, span),
            ("_", _) => self.tree.wildcard_pattern(span),
            ("[", _) => {
                let (items, ()) =
                    (self.separated(Self::pattern, ";", "]")?, self.tokens.expect("]")?);
                let span = self.tokens.since(start);
                items
                    .into_iter()
                    .rfold(self.tree.constructor_pattern("[]", &[], span.clone()), |rest, item| {
                        self.tree.constructor_pattern("::", &[item, rest], span.clone())
                    })
            }
            ("(", _) => {
                let (components, annotation) =
                    (self.separated(Self::pattern, ",", ")")?, self.close_bracket()?);
                let span = self.tokens.since(start);
                let inner = match components[..] {
                    [] => self.tree.constructor_pattern("()", &[], span.clone()),
                    _ => self.tree.tuple_pattern(&components, span.clone()),
                };
                annotation.map_or(inner, |scheme| self.tree.constrain_pattern(inner, &scheme, span))
            }
            _ if is_name(token) => self.tree.variable_pattern(token, span),
            _ => self.tree.constructor_pattern(token, &[], span),
        })
    }

    fn separated<T>(
        &mut self,
        item: fn(&mut Self) -> Parsed<T>,
        separator: &str,
        closer: &str,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while if items.is_empty() {
            self.tokens.peek() != closer
        } else {
            self.tokens.eat(separator)
        } {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses `)` or `: type)`, and returns the type.
    fn close_bracket(&mut self) -> Parsed<Option<Scheme>> {
        let annotation =
            self.tokens.eat(":").then(|| TypeParser::new(self.tokens).scheme()).transpose()?;
        self.tokens.expect(")").map(|()| annotation)
    }
}

fn starts_atom(token: &str) -> bool {
    is_name(token)
        || is_constructor(token)
        || literal_type(token).is_some()
        || matches!(token, "(" | "[")
}

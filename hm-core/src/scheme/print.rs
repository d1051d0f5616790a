//! The printed form of types, with as few brackets as possible.

use super::{ARROW, CHAR, Constraint, FieldConstraint, LIST, Node, Type, tuple_size};

/// Where a type stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Position {
    Alone,
    LeftOfArrow,
    Argument,
}

/// Writes types until a length is reached, so its time never follows the size of the tree.
pub struct Printer {
    text: String,
    limit: usize,
    /// Off where `String` could be taken for a user's type of that name.
    pub abbreviates_strings: bool,
}

enum Piece<'a> {
    Text(&'a str),
    Type(Type<'a>, Position),
}

impl Printer {
    pub fn new(limit: usize) -> Printer {
        Printer { text: String::with_capacity(64), limit, abbreviates_strings: true }
    }

    /// `forall a b. `, unless there are no variables.
    pub fn quantifier(&mut self, variables: impl Iterator<Item = impl AsRef<str>>) {
        let start = self.text.len();
        for variable in variables {
            self.write(if self.text.len() == start { "forall " } else { " " });
            self.write(variable.as_ref());
        }
        if self.text.len() > start {
            self.write(". ");
        }
    }

    /// `(Eq a, a.x :: b) => `, unless there are no constraints.
    pub fn context<'a>(
        &mut self,
        classes: impl ExactSizeIterator<Item = Constraint<'a>>,
        fields: impl ExactSizeIterator<Item = FieldConstraint<'a>>,
    ) {
        let (mut before, close) = match (classes.len(), fields.len()) {
            (0, 0) => return,
            (1, 0) => ("", " => "),
            _ => ("(", ") => "),
        };
        for constraint in classes {
            self.write(std::mem::replace(&mut before, ", "));
            self.constraint(constraint);
        }
        for constraint in fields {
            self.write(std::mem::replace(&mut before, ", "));
            self.field_constraint(constraint);
        }
        self.write(close);
    }

    pub fn field_constraint(&mut self, constraint: FieldConstraint<'_>) {
        self.ty(constraint.record(), Position::Argument);
        [".", constraint.name(), " :: "].into_iter().for_each(|text| self.write(text));
        self.ty(constraint.ty(), Position::Alone);
    }

    pub fn constraint(&mut self, constraint: Constraint<'_>) {
        self.write(constraint.class());
        self.write(" ");
        self.ty(constraint.argument(), Position::Argument);
    }

    pub fn ty(&mut self, ty: Type<'_>, position: Position) {
        let mut pending = Vec::with_capacity(16);
        pending.push(Piece::Type(ty, position));
        while let Some(piece) = pending.pop().filter(|_| self.text.len() <= self.limit) {
            match piece {
                Piece::Text(text) => self.write(text),
                Piece::Type(ty, position) => self.open(ty, position, &mut pending),
            }
        }
    }

    pub fn finish(mut self) -> String {
        if self.text.len() > self.limit {
            let room = self.limit.saturating_sub('…'.len_utf8());
            let end = (0..=room).rfind(|&end| self.text.is_char_boundary(end)).unwrap_or(0);
            self.text.truncate(end);
            self.text.push('…');
        }
        self.text
    }

    /// Writes the start of `ty` and pushes the rest, last piece first.
    fn open<'a>(&mut self, ty: Type<'a>, position: Position, pending: &mut Vec<Piece<'a>>) {
        let (mut head, mut count) = (ty, 0);
        while let Node::Apply(function, _) = head.node() {
            (head, count) = (ty.at(function), count + 1);
        }
        let name = head.leaf_name().unwrap_or_default();
        let mut last_first =
            std::iter::successors(split(ty), |&(function, _)| split(function)).map(|(_, it)| it);
        match (name, count) {
            (ARROW, 0) => self.write("(->)"),
            (_, 0) => self.write(name),
            (ARROW, 2) => {
                if position >= Position::LeftOfArrow {
                    self.write("(");
                    pending.push(Piece::Text(")"));
                }
                pending
                    .extend(last_first.next().map(|result| Piece::Type(result, Position::Alone)));
                pending.push(Piece::Text(" -> "));
                pending.extend(
                    last_first.map(|parameter| Piece::Type(parameter, Position::LeftOfArrow)),
                );
            }
            (LIST, 1)
                if self.abbreviates_strings
                    && last_first.clone().all(|it| it.leaf_name() == Some(CHAR)) =>
            {
                self.write("String");
            }
            _ if (name, count) == (LIST, 1) || tuple_size(name) == Some(count) => {
                self.write(&name[..1]);
                pending.push(Piece::Text(&name[name.len() - 1..]));
                pending.extend(
                    last_first.flat_map(|it| [Piece::Type(it, Position::Alone), Piece::Text(", ")]),
                );
                pending.pop();
            }
            _ => {
                if position == Position::Argument {
                    self.write("(");
                    pending.push(Piece::Text(")"));
                }
                pending.extend(
                    last_first
                        .flat_map(|it| [Piece::Type(it, Position::Argument), Piece::Text(" ")]),
                );
                pending.push(Piece::Type(head, Position::Argument));
            }
        }
    }

    fn write(&mut self, text: &str) {
        if self.text.len() <= self.limit {
            self.text.push_str(text);
        }
    }
}

fn split(ty: Type<'_>) -> Option<(Type<'_>, Type<'_>)> {
    match ty.node() {
        Node::Apply(function, argument) => Some((ty.at(function), ty.at(argument))),
        _ => None,
    }
}

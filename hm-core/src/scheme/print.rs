//! Prints types, with as few brackets as possible.

use super::{ARROW, CHAR, Constraint, FieldConstraint, LIST, STRING, SchemeNode, Type, tuple_size};
use crate::syntax::field_in_constraint;

/// The position of a type within a larger one, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum TypePosition {
    Alone,
    LeftOfArrow,
    Argument,
}

/// A printer that stops at a maximum length, so that its running time is bounded even for a type
/// that is exponentially large as a tree.
pub struct TypePrinter {
    text: String,
    /// The maximum length of the result, in bytes.
    limit: usize,
}

/// An entry on the stack of what remains to be printed. The numbers are indices of nodes.
#[derive(Clone, Copy)]
enum PrintTask {
    Close(char),
    Result(u32),
    Component(u32),
    Argument(u32),
}

/// The initial capacity of a printer's text, in bytes.
const INITIAL_CAPACITY: usize = 128;

impl TypePrinter {
    pub fn new(limit: usize) -> TypePrinter {
        TypePrinter { text: String::with_capacity(INITIAL_CAPACITY), limit }
    }

    /// Writes `forall a b. `, unless there are no variables.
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

    /// Writes `(Eq a, a.x :: b) => `, unless there are no constraints.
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
        self.ty(constraint.record(), TypePosition::Argument);
        // Quoting copies the name, so it is first cut to what could be printed.
        let name = self.within_limit(constraint.name());
        [".", &field_in_constraint(name), " :: "].into_iter().for_each(|text| self.write(text));
        self.ty(constraint.ty(), TypePosition::Alone);
    }

    pub fn constraint(&mut self, constraint: Constraint<'_>) {
        self.write(constraint.class());
        self.write(" ");
        self.ty(constraint.argument(), TypePosition::Argument);
    }

    pub fn ty(&mut self, ty: Type<'_>, position: TypePosition) {
        let (mut pending, mut next) = (Vec::new(), Some((ty, position)));
        while self.text.len() <= self.limit {
            if let Some((ty, position)) = next {
                next = self.open(ty, position, &mut pending);
                continue;
            }
            next = match pending.pop() {
                None => return,
                Some(PrintTask::Close(bracket)) => {
                    self.text.push(bracket);
                    None
                }
                Some(PrintTask::Result(node)) => {
                    self.after(" -> ", ty.at(node), TypePosition::Alone)
                }
                Some(PrintTask::Component(node)) => {
                    self.after(", ", ty.at(node), TypePosition::Alone)
                }
                Some(PrintTask::Argument(node)) => {
                    self.after(" ", ty.at(node), TypePosition::Argument)
                }
            };
        }
    }

    /// Returns the text. If it is over the limit, it is cut short and ends with `…`.
    pub fn finish(mut self) -> String {
        if self.text.len() > self.limit {
            let max_length = self.limit.saturating_sub('…'.len_utf8());
            let end = (0..=max_length).rfind(|&end| self.text.is_char_boundary(end)).unwrap_or(0);
            self.text.truncate(end);
            self.text.push('…');
        }
        self.text
    }

    /// Writes the start of `ty`, and returns its first argument, which is to be printed next. The
    /// remaining work is pushed on `pending` in reverse order.
    fn open<'a>(
        &mut self,
        ty: Type<'a>,
        position: TypePosition,
        pending: &mut Vec<PrintTask>,
    ) -> Option<(Type<'a>, TypePosition)> {
        let (mut head, mut first, mut count) = (ty, ty, 0);
        while let SchemeNode::Apply(function, argument) = head.node() {
            (head, first, count) = (ty.at(function), ty.at(argument), count + 1);
        }
        let name = head.leaf_name().unwrap_or_default();
        let name_alone = if name == ARROW { "(->)" } else { name };
        let (brackets, separator, inside): (_, fn(u32) -> PrintTask, _) = match (name, count) {
            (_, 0) => {
                self.write(name_alone);
                return None;
            }
            (LIST, 1) if !ty.has_own_string && first.leaf_name() == Some(CHAR) => {
                self.write(STRING);
                return None;
            }
            (LIST, 1) => (Some(['[', ']']), PrintTask::Component, TypePosition::Alone),
            (ARROW, 2) => {
                let brackets = (position >= TypePosition::LeftOfArrow).then_some(['(', ')']);
                (brackets, PrintTask::Result, TypePosition::LeftOfArrow)
            }
            _ if tuple_size(name) == Some(count) => {
                (Some(['(', ')']), PrintTask::Component, TypePosition::Alone)
            }
            _ => {
                let brackets = (position == TypePosition::Argument).then_some(['(', ')']);
                (brackets, PrintTask::Argument, TypePosition::Argument)
            }
        };
        if let Some([opener, closer]) = brackets {
            self.text.push(opener);
            pending.push(PrintTask::Close(closer));
        }
        let mut rest = ty;
        while let SchemeNode::Apply(function, argument) = rest.node()
            && function as usize != head.id()
        {
            pending.push(separator(argument));
            rest = ty.at(function);
        }
        if inside == TypePosition::Argument {
            self.write(name_alone);
            self.write(" ");
        }
        Some((first, inside))
    }

    #[inline(always)]
    fn after<'a>(
        &mut self,
        separator: &str,
        ty: Type<'a>,
        position: TypePosition,
    ) -> Option<(Type<'a>, TypePosition)> {
        self.write(separator);
        Some((ty, position))
    }

    /// Appends `text`. Of a long name, it copies only enough to exceed the limit.
    #[inline(always)]
    fn write(&mut self, text: &str) {
        self.text.push_str(self.within_limit(text));
    }

    /// Returns as much of `text` as it takes to exceed the limit.
    #[inline(always)]
    fn within_limit<'t>(&self, text: &'t str) -> &'t str {
        if self.text.len() > self.limit {
            return "";
        }
        let past_limit = self.limit - self.text.len() + 1;
        let end = (past_limit..text.len()).find(|&end| text.is_char_boundary(end));
        end.map_or(text, |end| &text[..end])
    }
}

//! Writes constructors and their patterns.

use std::fmt::Write;

use super::Emitter;
use super::expression::literal;
use super::types::tuple;
use crate::ir::{Expr, Node, Pattern, Var};
use crate::types::{Head, Type};

/// A pattern for a constructor with more fields than this numbers the ones that it needs.
const MAX_POSITIONAL_FIELDS: usize = 8;

impl Emitter<'_> {
    /// Returns the path of a constructor that Rust has as a variant.
    pub(super) fn variant(&mut self, ty: Type, tag: usize) -> String {
        match self.program.types.head(ty) {
            Head::Bool => ["false", "true"][tag].to_owned(),
            Head::Ordering => format!("hm::Ordering::{}", ["Less", "Equal", "Greater"][tag]),
            Head::Maybe | Head::List => ["hm::None", "hm::Some"][tag].to_owned(),
            Head::Either => ["hm::Err", "hm::Ok"][tag].to_owned(),
            Head::Tuple(_) => String::new(),
            _ => {
                let names = self.enum_names(ty);
                format!("{}::{}", names.name, names.variants[tag])
            }
        }
    }

    pub(super) fn construction(&mut self, tag: usize, expr: &Expr, is_known: bool) -> String {
        let (head, types) =
            (self.program.types.head(expr.ty).clone(), self.program.types.arguments(expr.ty));
        let is_declared = matches!(head, Head::Data(_) | Head::Either);
        let fields = expr.parts.iter().enumerate().map(|(position, field)| {
            match is_known || is_declared || head == Head::List && position == 1 {
                true => self.argument(field),
                false => self.value(field),
            }
        });
        let fields = Vec::from_iter(fields);
        let arguments = match (&head, tag) {
            (Head::List, 0) => return format!("hm::nil{}()", self.turbofish(&types, is_known)),
            (Head::List, _) => return format!("hm::cons({})", fields.join(", ")),
            (Head::Maybe, 0) => self.turbofish(&types, is_known),
            (Head::Either, _) => self.turbofish(&[types[1], types[0]], is_known),
            _ => String::new(),
        };
        self.built(expr.ty, tag, &arguments, &fields)
    }

    /// Applies a constructor, other than a list's, to the text of its fields.
    pub(super) fn built(
        &mut self,
        ty: Type,
        tag: usize,
        turbofish: &str,
        fields: &[String],
    ) -> String {
        let mut path = self.variant(ty, tag) + turbofish;
        let is_enum = self.is_enum(ty);
        if is_enum {
            let names = self.enum_names(ty);
            let arguments = self.enum_arguments(&names, None);
            path += &if arguments.is_empty() { arguments } else { format!("::{arguments}") };
        }
        match fields {
            _ if path.is_empty() => tuple(fields),
            [] => path,
            _ if is_enum && self.is_shared(ty) => format!("{path}(hm::Rc::new({}))", tuple(fields)),
            _ => format!("{path}({})", fields.join(", ")),
        }
    }

    /// Returns what a `match` looks at, and for each pattern its Rust form and the statements that
    /// then give the variables their values.
    pub(super) fn patterns(
        &mut self,
        scrutinee: &Expr,
        patterns: &[Pattern],
    ) -> (String, Vec<(String, String)>) {
        let (ty, is_list) = (scrutinee.ty, *self.program.types.head(scrutinee.ty) == Head::List);
        let is_shared = self.is_enum(ty) && self.is_shared(ty);
        let is_needed_later =
            matches!(scrutinee.node, Node::Variable(variable) if !self.is_free_to_copy(variable));
        // Taking the fields of a shared constructor copies them all if it has another owner, so
        // that is done only where they are all needed.
        let all = self.program.types.fields(ty);
        let needs_all = |pattern: &Pattern| match pattern {
            Pattern::Constructor(tag, fields) => fields.len() == all[*tag].len(),
            _ => true,
        };
        let is_by_reference =
            is_shared && !patterns.iter().all(needs_all) || is_needed_later && !is_list;
        let subject = match (is_list, is_by_reference) {
            (true, _) => {
                self.require_clone(ty);
                format!("hm::uncons({})", self.value(scrutinee))
            }
            (_, true) => format!("&{}", self.borrowed(scrutinee)),
            _ => self.condition(scrutinee),
        };
        let mut arm = |pattern: &Pattern| match pattern {
            Pattern::Default => ("_".to_owned(), String::new()),
            Pattern::Literal(constant) => (literal(constant, false), String::new()),
            Pattern::Constructor(tag, fields) if self.representation.is_reference(ty) => {
                self.host_pattern(ty, *tag, fields)
            }
            Pattern::Constructor(tag, fields) => {
                self.own_pattern((ty, *tag), fields, is_by_reference)
            }
        };
        (subject, patterns.iter().map(&mut arm).collect())
    }

    pub(super) fn own_pattern(
        &mut self,
        (ty, tag): (Type, usize),
        fields: &[(usize, Var)],
        is_by_reference: bool,
    ) -> (String, String) {
        let (path, count) = (self.variant(ty, tag), self.program.types.fields(ty)[tag].len());
        let is_shared = count > 0 && self.is_enum(ty) && self.is_shared(ty);
        let (mut copies, mut named) = (String::new(), Vec::new());
        let shared = if is_shared && !fields.is_empty() {
            self.locals.local("fields", &self.items)
        } else {
            "_".to_owned()
        };
        for &(position, variable) in fields {
            let (name, field) = (self.variable(variable), self.program[variable].ty);
            let (place, reference) = match is_shared {
                true => (format!("{shared}.{position}"), format!("&{shared}.{position}")),
                false => (format!("*{name}"), name.clone()),
            };
            if is_by_reference && self.is_copy(field) {
                let _ = writeln!(copies, "let {name} = {place};");
            } else if is_by_reference {
                self.require_clone(field);
                let _ = writeln!(copies, "let {name} = hm::clone({reference});");
            }
            named.push((position, name));
        }
        if is_shared && !is_by_reference {
            self.require_clone(ty);
            let _ = writeln!(
                copies,
                "let {} = hm::Rc::unwrap_or_clone({shared});",
                tuple(&Vec::from_iter(named.iter().map(|field| field.1.clone())))
            );
        }
        let pattern = match self.program.types.head(ty) {
            _ if is_shared => format!("{path}({shared})"),
            Head::List if count > 0 => format!("{path}({})", positional("", count, &named)),
            _ => positional(&path, count, &named),
        };
        (pattern, copies)
    }
}

/// Returns the pattern of a tuple or a tuple-like variant, which binds the `named` positions.
pub fn positional(path: &str, count: usize, named: &[(usize, String)]) -> String {
    if count > MAX_POSITIONAL_FIELDS && !path.is_empty() {
        return format!(
            "{path} {{ {}.. }}",
            String::from_iter(named.iter().map(|(position, name)| format!("{position}: {name}, ")))
        );
    }
    let mut parts = vec!["_".to_owned(); count];
    named.iter().for_each(|(position, name)| parts[*position].clone_from(name));
    if count == 0 && !path.is_empty() {
        path.to_owned()
    } else {
        format!("{path}({})", parts.join(", "))
    }
}

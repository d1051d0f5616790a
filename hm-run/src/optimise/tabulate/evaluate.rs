//! Evaluates one turn of a loop over a list, for a given first element and an unknown rest.
//!
//! Evaluation is eager. Whatever would fail, take long, or need an unknown value becomes
//! [`Symbolic::Unknown`], and so does anything that needs that in turn.

use std::rc::Rc;
use std::sync::Arc;

use crate::language::{
    Arm, DefinitionId, Expr, Kind, Literal, Number, Pattern, Primitive, Var, with_stack,
};

/// The most nodes that one turn evaluates.
const MAX_STEPS_PER_TURN: usize = 600;
/// The least code of a character beyond ASCII.
const FIRST_BEYOND_ASCII: i64 = 128;

/// What the list starts with.
#[derive(Clone, Copy, PartialEq)]
pub enum Element {
    Ascii(u8),
    BeyondAscii,
    /// The value of the parameter [`Evaluator::other`]. The first two kinds differ from it.
    Other,
    /// The list is empty.
    Absent,
}

#[derive(Clone)]
pub enum Symbolic {
    Unknown,
    Int(i64),
    /// A constructor without fields, other than `[]`.
    Tag(u32),
    Nil,
    Cons(Rc<[Symbolic]>),
    Tuple(Rc<[Symbolic]>),
    /// A string literal, from this offset on.
    Text(Arc<str>, usize),
    /// The loop's parameter at this position, other than the list.
    Parameter(usize),
    /// The loop's list, its head and its tail.
    List,
    Element,
    Rest,
    /// The element in lower case and in upper case.
    Lower,
    Upper,
    /// A parameter plus one.
    Incremented(Counter),
    /// The loop's call of itself on the rest, with its other arguments unchanged.
    Recursion,
    /// The same call, but with one parameter incremented.
    Counted(Counter),
    /// A component of the pair that such a call returns.
    Component(u32),
}

/// A parameter in which a loop counts.
#[derive(Clone, Copy, PartialEq)]
pub struct Counter {
    pub position: usize,
    /// Whether the new count is evaluated at once.
    pub is_strict: bool,
}

pub struct Evaluator<'a> {
    definitions: &'a [Expr],
    pub itself: DefinitionId,
    /// The position of the list among the loop's parameters.
    pub list: usize,
    /// The position of the one parameter that the element is compared with, if there is one.
    pub other: Option<usize>,
    /// Whether the element has been used as a character, which proves that the list is a string.
    pub has_seen_char: bool,
    /// The last turn would go the same way for each ASCII code from its own up to this one.
    pub alike_until: u8,
    element: Element,
    /// The variables and the join points that are in scope, with the innermost last.
    variables: Vec<(Var, Symbolic)>,
    joins: Vec<(Var, &'a [Var], &'a Expr)>,
    /// The steps that are left for this turn, and for the whole program.
    steps: usize,
    total_steps: &'a mut usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        definitions: &'a [Expr],
        itself: DefinitionId,
        list: usize,
        total_steps: &'a mut usize,
    ) -> Evaluator<'a> {
        let (variables, joins, element) = (Vec::new(), Vec::new(), Element::Absent);
        let (other, has_seen_char) = (None, false);
        Evaluator {
            definitions,
            itself,
            list,
            other,
            has_seen_char,
            alike_until: 0,
            element,
            variables,
            joins,
            steps: 0,
            total_steps,
        }
    }

    /// Returns the loop's result on a list that starts with `element`.
    pub fn turn(&mut self, element: Element) -> Symbolic {
        let (function, list) = (&self.definitions[self.itself.0], self.list);
        let whole = if element == Element::Absent { Symbolic::Nil } else { Symbolic::List };
        let parameters = function.parameters().iter().enumerate();
        self.variables.clear();
        self.variables.extend(parameters.take(*self.total_steps).map(|(at, &parameter)| {
            (parameter, if at == list { whole.clone() } else { Symbolic::Parameter(at) })
        }));
        *self.total_steps -= self.variables.len();
        let allowed = MAX_STEPS_PER_TURN.min(*self.total_steps);
        (self.element, self.steps, self.alike_until) = (element, allowed, FIRST_BEYOND_ASCII as u8);
        let result = self.value(function.body());
        *self.total_steps -= allowed - self.steps;
        result
    }

    fn value(&mut self, expr: &'a Expr) -> Symbolic {
        let scope = (self.variables.len(), self.joins.len());
        let value = match expr.kind() {
            Kind::Variable(_) | Kind::Literal(_) => self.evaluate(expr),
            _ => with_stack(|| self.evaluate(expr)),
        };
        self.variables.truncate(scope.0);
        self.joins.truncate(scope.1);
        value.unwrap_or(Symbolic::Unknown)
    }

    /// Evaluates the parts one by one, so that a long row of them ends when the steps run out.
    fn values(&mut self, parts: &'a [Expr]) -> Option<Rc<[Symbolic]>> {
        (parts.len() <= self.steps).then(|| parts.iter().map(|part| self.value(part)).collect())
    }

    fn evaluate(&mut self, expr: &'a Expr) -> Option<Symbolic> {
        self.steps = self.steps.checked_sub(1)?;
        Some(match expr.kind() {
            Kind::Variable(variable) => {
                let mut nearest = self.variables.iter().rev().take(MAX_STEPS_PER_TURN);
                nearest.find(|entry| entry.0 == *variable)?.1.clone()
            }
            Kind::Literal(Literal::Int(value)) => Symbolic::Int(*value),
            Kind::Literal(Literal::Text(text)) => Symbolic::Text(text.clone(), 0),
            Kind::Construct(constructor, fields) => {
                match (constructor.is_of_list(), fields.len()) {
                    (true, 0) => Symbolic::Nil,
                    (true, _) => Symbolic::Cons(self.values(fields)?),
                    (false, 0) => Symbolic::Tag(constructor.tag),
                    (false, _) if constructor.name.is_empty() => {
                        Symbolic::Tuple(self.values(fields)?)
                    }
                    _ => return None,
                }
            }
            Kind::Primitive(op, operands, _) => {
                let first = self.value(&operands[0]);
                let second = operands.get(1).map_or(Symbolic::Int(0), |second| self.value(second));
                self.primitive(*op, first, second)?
            }
            Kind::Let(variable, value, body) | Kind::Force(variable, value, body) => {
                let value = match (self.value(value), matches!(expr.kind(), Kind::Force(..))) {
                    (Symbolic::Incremented(counter), true) => {
                        Symbolic::Incremented(Counter { is_strict: true, ..counter })
                    }
                    (value, true) if !value.is_evaluated() => return None,
                    (value, _) => value,
                };
                let forced = match value {
                    Symbolic::Incremented(counter @ Counter { is_strict: true, .. }) => {
                        Some(counter)
                    }
                    _ => None,
                };
                self.variables.push((*variable, value));
                // A count that has been evaluated is accounted for only if it is passed on.
                Some(self.value(body)).filter(|result| {
                    forced.is_none_or(
                        |forced| matches!(result, Symbolic::Counted(counter) if *counter == forced),
                    )
                })?
            }
            Kind::Case(value, arms, default) => match (self.value(value), expr.as_selection()) {
                (Symbolic::Recursion, Some((_, position, _))) => Symbolic::Component(position),
                (value, _) => self.case(value, arms, default.as_ref())?,
            },
            Kind::Join(label, parameters, rhs, body) => {
                self.joins.push((*label, parameters, rhs));
                self.value(body)
            }
            Kind::Jump(label, arguments) => {
                let &(_, parameters, rhs) = self.joins.iter().rfind(|join| join.0 == *label)?;
                let arguments = self.values(arguments)?;
                self.variables.extend(parameters.iter().copied().zip(arguments.iter().cloned()));
                self.value(rhs)
            }
            Kind::Apply(function, arguments, _) => {
                let Kind::Linked(id, _) = *function.kind() else { return None };
                let arguments = self.values(arguments)?;
                self.call(id, &arguments)?
            }
            _ => return None,
        })
    }

    fn call(&mut self, id: DefinitionId, arguments: &[Symbolic]) -> Option<Symbolic> {
        let function = Some(&self.definitions[id.0])
            .filter(|function| function.parameters().len() == arguments.len())?;
        if id == self.itself {
            let mut result = Symbolic::Recursion;
            for (at, argument) in arguments.iter().enumerate() {
                match (argument, &result) {
                    (Symbolic::Rest, _) if at == self.list => {}
                    (&Symbolic::Parameter(position), _) if position == at => {}
                    (&Symbolic::Incremented(counter), Symbolic::Recursion)
                        if counter.position == at =>
                    {
                        result = Symbolic::Counted(counter);
                    }
                    _ => return None,
                }
            }
            return Some(result);
        }
        self.variables.extend(function.parameters().iter().copied().zip(arguments.iter().cloned()));
        Some(self.value(function.body()))
    }

    fn case(
        &mut self,
        value: Symbolic,
        arms: &'a [Arm],
        default: Option<&'a Expr>,
    ) -> Option<Symbolic> {
        let is_on_chars = matches!(arms[0].pattern, Pattern::Literal(Literal::Char(_)));
        self.has_seen_char |= is_on_chars && matches!(value, Symbolic::Element);
        let pair;
        let (key, fields): (i64, &[Symbolic]) = match &value {
            Symbolic::Tag(tag) => ((*tag).into(), &[]),
            Symbolic::Nil => (0, &[]),
            Symbolic::Cons(fields) => (1, fields),
            Symbolic::Tuple(fields) => (0, fields),
            Symbolic::List => (1, &[Symbolic::Element, Symbolic::Rest]),
            Symbolic::Text(text, start) => {
                let first = text[*start..].chars().next()?;
                let next = start + first.len_utf8();
                let rest = if next < text.len() {
                    Symbolic::Text(text.clone(), next)
                } else {
                    Symbolic::Nil
                };
                pair = [Symbolic::Int(u32::from(first).into()), rest];
                (1, &pair)
            }
            _ => {
                let key = self.comparable(&value, arms.last()?.pattern.key())?;
                let nearest = arms.get(arms.partition_point(|arm| arm.pattern.key() < key));
                (self.comparable(&value, nearest.map_or(-1, |arm| arm.pattern.key()))?, &[])
            }
        };
        let Ok(found) = arms.binary_search_by_key(&key, |arm| arm.pattern.key()) else {
            return Some(self.value(default?));
        };
        for &(position, variable) in &arms[found].fields {
            self.variables.push((variable, fields.get(position as usize)?.clone()));
        }
        Some(self.value(&arms[found].body))
    }

    fn primitive(&mut self, op: Primitive, first: Symbolic, second: Symbolic) -> Option<Symbolic> {
        use Primitive::*;
        let is_on_chars = matches!(op, CharCode | Category | Upper | Lower | Title);
        self.has_seen_char |= is_on_chars && matches!(first, Symbolic::Element);
        let (a, b) = match (op, &first, &second) {
            // This element is a number, and a list of those may hold any number after packed text.
            (CharOf, Symbolic::Element, _) if !self.has_seen_char => return None,
            (CharCode | CharOf, Symbolic::Element | Symbolic::Parameter(_), _) => {
                return Some(first);
            }
            (Lower, Symbolic::Element, _) => return Some(Symbolic::Lower),
            (Upper, Symbolic::Element, _) => return Some(Symbolic::Upper),
            (Add, &Symbolic::Parameter(position), Symbolic::Int(1)) => {
                return Some(Symbolic::Incremented(Counter { position, is_strict: false }));
            }
            (Equal, Symbolic::Element, &Symbolic::Parameter(at))
            | (Equal, &Symbolic::Parameter(at), Symbolic::Element) => {
                let is_equal = self.element == Element::Other;
                return (*self.other.get_or_insert(at) == at)
                    .then_some(Symbolic::Tag(is_equal.into()));
            }
            (Tag, &Symbolic::Tag(tag), _) => return Some(Symbolic::Int(tag.into())),
            (Equal | Less | AtMost, _, &Symbolic::Int(b)) => (self.comparable(&first, b)?, b),
            (Equal | Less | AtMost, &Symbolic::Int(a), _) => (a, self.comparable(&second, a)?),
            _ => (self.int(&first)?, self.int(&second)?),
        };
        match op.on_ints(a, b)? {
            Number::Int(value) => Some(Symbolic::Int(value)),
            Number::Bool(value) => Some(Symbolic::Tag(value.into())),
            _ => None,
        }
    }

    /// Returns the number that a value is. If that depends on the element, no other is like it.
    fn int(&mut self, value: &Symbolic) -> Option<i64> {
        let (code, mapped) = match (value, self.element) {
            (Symbolic::Int(value), _) => return Some(*value),
            (Symbolic::Element, Element::Ascii(code)) => (code, code),
            (Symbolic::Lower, Element::Ascii(code)) => (code, code.to_ascii_lowercase()),
            (Symbolic::Upper, Element::Ascii(code)) => (code, code.to_ascii_uppercase()),
            _ => return None,
        };
        self.alike_until = code + 1;
        Some(mapped.into())
    }

    /// Returns a number that compares with `other` as `value` does.
    fn comparable(&mut self, value: &Symbolic, other: i64) -> Option<i64> {
        match (value, self.element) {
            (Symbolic::Element, Element::BeyondAscii) => {
                (other < FIRST_BEYOND_ASCII).then_some(FIRST_BEYOND_ASCII)
            }
            (Symbolic::Element, Element::Ascii(code)) => {
                let change = u8::try_from(other)
                    .ok()
                    .filter(|&other| other >= code)
                    .map(|other| other.max(code + 1));
                self.alike_until = self.alike_until.min(change.unwrap_or(u8::MAX));
                Some(code.into())
            }
            _ => self.int(value),
        }
    }
}

impl Symbolic {
    /// Returns whether evaluating the value is known to do nothing.
    fn is_evaluated(&self) -> bool {
        use Symbolic::*;
        matches!(
            self,
            Int(_) | Tag(_) | Nil | Cons(_) | Tuple(_) | Text(..) | List | Element | Lower | Upper
        )
    }
}

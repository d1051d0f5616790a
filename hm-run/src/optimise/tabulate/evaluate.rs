//! Evaluates one turn of a loop over a list, for a given first element and an unknown rest.
//!
//! Evaluation is eager. Whatever would fail, take long, or need an unknown value becomes
//! [`Value::Unknown`], and so does anything that needs that in turn.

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
pub enum Value {
    Unknown,
    Int(i64),
    /// A constructor without fields, other than `[]`.
    Tag(u32),
    Nil,
    Cons(Rc<[Value]>),
    Tuple(Rc<[Value]>),
    /// A string literal, from this offset on.
    Text(Arc<str>, usize),
    /// The loop's parameter at this position, other than the list.
    Parameter(usize),
    /// The loop's list, its head and its tail.
    List,
    Element,
    Rest,
    /// An unknown element after `Lower` or `Upper`.
    InCase(Primitive),
    /// The loop's call of itself on the rest, with its other arguments unchanged.
    Recursion,
    /// A component of the pair that such a call returns.
    Component(u32),
}

pub struct Evaluator<'a> {
    definitions: &'a [Expr],
    pub itself: DefinitionId,
    /// The position of the list among the loop's parameters.
    pub list: usize,
    /// The position of the one parameter that the element is compared with, if there is one.
    pub other: Option<usize>,
    /// Whether the element has been used as a character.
    pub has_seen_char: bool,
    element: Element,
    /// The variables and the join points that are in scope, with the innermost last.
    variables: Vec<(Var, Value)>,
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
            element,
            variables,
            joins,
            steps: 0,
            total_steps,
        }
    }

    /// Returns the loop's result on a list that starts with `element`.
    pub fn turn(&mut self, element: Element) -> Value {
        let (function, list) = (&self.definitions[self.itself.0], self.list);
        let whole = if element == Element::Absent { Value::Nil } else { Value::List };
        let parameters = function.parameters().iter().enumerate();
        self.variables.clear();
        self.variables.extend(parameters.take(*self.total_steps).map(|(at, &parameter)| {
            (parameter, if at == list { whole.clone() } else { Value::Parameter(at) })
        }));
        *self.total_steps -= self.variables.len();
        let allowed = MAX_STEPS_PER_TURN.min(*self.total_steps);
        (self.element, self.steps) = (element, allowed);
        let result = self.value(function.body());
        *self.total_steps -= allowed - self.steps;
        result
    }

    fn value(&mut self, expr: &'a Expr) -> Value {
        let scope = (self.variables.len(), self.joins.len());
        let value = match expr.kind() {
            Kind::Variable(_) | Kind::Literal(_) => self.evaluate(expr),
            _ => with_stack(|| self.evaluate(expr)),
        };
        self.variables.truncate(scope.0);
        self.joins.truncate(scope.1);
        value.unwrap_or(Value::Unknown)
    }

    /// Evaluates the parts one by one, so that a long row of them ends when the steps run out.
    fn values(&mut self, parts: &'a [Expr]) -> Option<Rc<[Value]>> {
        (parts.len() <= self.steps).then(|| parts.iter().map(|part| self.value(part)).collect())
    }

    fn evaluate(&mut self, expr: &'a Expr) -> Option<Value> {
        self.steps = self.steps.checked_sub(1)?;
        Some(match expr.kind() {
            Kind::Variable(variable) => {
                let mut nearest = self.variables.iter().rev().take(MAX_STEPS_PER_TURN);
                nearest.find(|entry| entry.0 == *variable)?.1.clone()
            }
            Kind::Literal(Literal::Int(value)) => Value::Int(*value),
            Kind::Literal(Literal::Text(text)) => Value::Text(text.clone(), 0),
            Kind::Construct(constructor, fields) => {
                match (constructor.is_of_list(), fields.len()) {
                    (true, 0) => Value::Nil,
                    (true, _) => Value::Cons(self.values(fields)?),
                    (false, 0) => Value::Tag(constructor.tag),
                    (false, _) if constructor.name.is_empty() => Value::Tuple(self.values(fields)?),
                    _ => return None,
                }
            }
            Kind::Primitive(op, operands, _) => {
                let first = self.value(&operands[0]);
                let second = operands.get(1).map_or(Value::Int(0), |second| self.value(second));
                self.primitive(*op, first, second)?
            }
            Kind::Let(variable, value, body) | Kind::Force(variable, value, body) => {
                let value = self.value(value);
                if matches!(expr.kind(), Kind::Force(..)) && !value.is_evaluated() {
                    return None;
                }
                self.variables.push((*variable, value));
                self.value(body)
            }
            Kind::Case(value, arms, default) => match (self.value(value), expr.as_selection()) {
                (Value::Recursion, Some((_, position, _))) => Value::Component(position),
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

    fn call(&mut self, id: DefinitionId, arguments: &[Value]) -> Option<Value> {
        let function = Some(&self.definitions[id.0])
            .filter(|function| function.parameters().len() == arguments.len())?;
        if id == self.itself {
            let is_next_turn = arguments.iter().enumerate().all(|(at, argument)| match *argument {
                Value::Rest => at == self.list,
                Value::Parameter(position) => position == at,
                _ => false,
            });
            return is_next_turn.then_some(Value::Recursion);
        }
        self.variables.extend(function.parameters().iter().copied().zip(arguments.iter().cloned()));
        Some(self.value(function.body()))
    }

    fn case(&mut self, value: Value, arms: &'a [Arm], default: Option<&'a Expr>) -> Option<Value> {
        let is_on_chars = matches!(arms[0].pattern, Pattern::Literal(Literal::Char(_)));
        self.has_seen_char |= is_on_chars && matches!(value, Value::Element);
        let pair;
        let (key, fields): (i64, &[Value]) = match &value {
            Value::Tag(tag) => ((*tag).into(), &[]),
            Value::Nil => (0, &[]),
            Value::Cons(fields) => (1, fields),
            Value::Tuple(fields) => (0, fields),
            Value::List => (1, &[Value::Element, Value::Rest]),
            Value::Text(text, start) => {
                let first = text[*start..].chars().next()?;
                let next = start + first.len_utf8();
                let rest =
                    if next < text.len() { Value::Text(text.clone(), next) } else { Value::Nil };
                pair = [Value::Int(u32::from(first).into()), rest];
                (1, &pair)
            }
            _ => (self.comparable(&value, arms.last()?.pattern.key())?, &[]),
        };
        let Ok(found) = arms.binary_search_by_key(&key, |arm| arm.pattern.key()) else {
            return Some(self.value(default?));
        };
        for &(position, variable) in &arms[found].fields {
            self.variables.push((variable, fields.get(position as usize)?.clone()));
        }
        Some(self.value(&arms[found].body))
    }

    fn primitive(&mut self, op: Primitive, first: Value, second: Value) -> Option<Value> {
        use Primitive::*;
        let is_on_chars = matches!(op, CharCode | Category | Upper | Lower | Title);
        self.has_seen_char |= is_on_chars && matches!(first, Value::Element);
        let (a, b) = match (op, &first, &second) {
            (CharCode, Value::Element | Value::Parameter(_), _) => return Some(first),
            (Lower | Upper, Value::Element, _) if self.int(&first).is_none() => {
                return Some(Value::InCase(op));
            }
            (Equal, Value::Element, &Value::Parameter(at))
            | (Equal, &Value::Parameter(at), Value::Element) => {
                let is_equal = self.element == Element::Other;
                return (*self.other.get_or_insert(at) == at)
                    .then_some(Value::Tag(is_equal.into()));
            }
            (Tag, &Value::Tag(tag), _) => return Some(Value::Int(tag.into())),
            (Equal | Less | AtMost, _, &Value::Int(b)) => (self.comparable(&first, b)?, b),
            (Equal | Less | AtMost, &Value::Int(a), _) => (a, self.comparable(&second, a)?),
            _ => (self.int(&first)?, self.int(&second)?),
        };
        match op.on_ints(a, b)? {
            Number::Int(value) => Some(Value::Int(value)),
            Number::Bool(value) => Some(Value::Tag(value.into())),
            _ => None,
        }
    }

    fn int(&self, value: &Value) -> Option<i64> {
        match (value, self.element) {
            (Value::Int(value), _) => Some(*value),
            (Value::Element, Element::Ascii(code)) => Some(code.into()),
            _ => None,
        }
    }

    /// Returns a number that compares with every number up to `bound` as `value` does.
    fn comparable(&self, value: &Value, bound: i64) -> Option<i64> {
        let is_greater = matches!((value, self.element), (Value::Element, Element::BeyondAscii))
            && bound < FIRST_BEYOND_ASCII;
        if is_greater { Some(FIRST_BEYOND_ASCII) } else { self.int(value) }
    }
}

impl Value {
    /// Returns whether evaluating the value is known to do nothing.
    fn is_evaluated(&self) -> bool {
        use Value::*;
        !matches!(self, Unknown | Parameter(_) | Rest | Recursion | Component(_))
    }
}

//! Patterns as coverage sees them: a head and its fields. Lists and strings are chains of `:`.

use rustc_hash::FxHashSet;

use crate::resolve::Resolution;
use crate::scope::{CONS, FALSE, NIL, Role, Scope, TRUE, Value, ValueId};
use crate::support::List;
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, FieldBinding, LiteralValue, PatternId, PatternKind};

#[derive(Clone, Copy)]
pub struct Shapes<'a> {
    pub ast: &'a Ast,
    pub resolution: &'a Resolution,
    pub scope: &'a Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PatternHead {
    Constructor(ValueId),
    Tuple(usize),
    Literal(LiteralValue),
}

/// A pattern, or a part of one that has no node of its own.
#[derive(Clone, Copy)]
pub enum Subpattern {
    Pattern(PatternId),
    Items(List<PatternId>),
    /// A string from this byte on.
    Text(SymbolId, usize),
    Char(char),
    /// What a condition has to be.
    True,
}

/// The fields under a head.
#[derive(Clone, Copy)]
pub enum Fields {
    Patterns(List<PatternId>),
    /// Some of this constructor's. A wide record so costs only what its patterns mention.
    Named(ValueId, List<FieldBinding<PatternId>>),
    Cons(Subpattern, Subpattern),
}

const NO_FIELDS: Fields = Fields::Patterns(List::EMPTY);

impl Shapes<'_> {
    /// Takes a piece apart, unless it matches everything.
    pub fn split(self, mut piece: Subpattern) -> Option<(PatternHead, Fields)> {
        let cons = |first, rest| Some((PatternHead::Constructor(CONS), Fields::Cons(first, rest)));
        let nil = Some((PatternHead::Constructor(NIL), NO_FIELDS));
        loop {
            piece = match piece {
                Subpattern::True => return Some((PatternHead::Constructor(TRUE), NO_FIELDS)),
                Subpattern::Char(c) => {
                    return Some((PatternHead::Literal(LiteralValue::Char(c)), NO_FIELDS));
                }
                Subpattern::Items(items) => {
                    let rest = || {
                        Subpattern::Items(List::new(items.indices().start + 1..items.indices().end))
                    };
                    return self.ast[items]
                        .first()
                        .map_or(nil, |&first| cons(Subpattern::Pattern(first), rest()));
                }
                Subpattern::Text(text, at) => {
                    let first = self.ast[text][at..].chars().next();
                    return first.map_or(nil, |c| {
                        cons(Subpattern::Char(c), Subpattern::Text(text, at + c.len_utf8()))
                    });
                }
                Subpattern::Pattern(pattern) => match self.ast[pattern].kind {
                    PatternKind::Wildcard
                    | PatternKind::Variable(_)
                    | PatternKind::Lazy(_)
                    | PatternKind::Infix(_) => return None,
                    PatternKind::As(_, inner) => Subpattern::Pattern(inner),
                    PatternKind::List(items) => Subpattern::Items(items),
                    PatternKind::Literal(LiteralValue::String(text)) => Subpattern::Text(text, 0),
                    PatternKind::Literal(LiteralValue::Bool(value)) => {
                        return Some((
                            PatternHead::Constructor(if value { TRUE } else { FALSE }),
                            NO_FIELDS,
                        ));
                    }
                    PatternKind::Literal(literal) => {
                        return Some((PatternHead::Literal(literal), NO_FIELDS));
                    }
                    PatternKind::Tuple(components) => {
                        return Some((
                            PatternHead::Tuple(components.len()),
                            Fields::Patterns(components),
                        ));
                    }
                    PatternKind::Record(_, fields) => {
                        let constructor = self.resolution.constructor(pattern)?;
                        return Some((
                            PatternHead::Constructor(constructor),
                            Fields::Named(constructor, fields),
                        ));
                    }
                    PatternKind::Constructor(_, fields) => {
                        return Some((
                            PatternHead::Constructor(self.resolution.constructor(pattern)?),
                            Fields::Patterns(fields),
                        ));
                    }
                },
            };
        }
    }

    /// The fields that have patterns, each with its position.
    pub fn pieces(self, fields: Fields) -> impl Iterator<Item = (usize, Subpattern)> {
        let count = match fields {
            Fields::Patterns(patterns) => patterns.len(),
            Fields::Named(_, named) => named.len(),
            Fields::Cons(..) => 2,
        };
        (0..count).filter_map(move |index| match fields {
            Fields::Patterns(patterns) => {
                Some((index, Subpattern::Pattern(self.ast[patterns.nth(index)])))
            }
            Fields::Cons(first, rest) => Some((index, if index == 0 { first } else { rest })),
            Fields::Named(constructor, named) => {
                let FieldBinding { field, value } = self.ast[named.nth(index)];
                let of = self.scope.type_built_by(constructor)?;
                let field = self.scope.field_named(of, &self.ast[field.symbol])?;
                Some((field.position_in(constructor)?, Subpattern::Pattern(value)))
            }
        })
    }

    pub fn arity(self, head: PatternHead) -> usize {
        match head {
            PatternHead::Constructor(value) => match self.scope.values[value].role {
                Role::Constructor { fields, .. } => fields,
                _ => 0,
            },
            PatternHead::Tuple(size) => size,
            PatternHead::Literal(_) => 0,
        }
    }

    /// All constructors of the type that `constructor` builds.
    pub fn siblings(self, constructor: ValueId) -> List<Value> {
        self.scope.type_built_by(constructor).map_or(List::EMPTY, |of| self.scope.constructors(of))
    }

    /// Those of them that some value has.
    pub fn possible_siblings(self, constructor: ValueId) -> impl Iterator<Item = ValueId> {
        self.scope
            .type_built_by(constructor)
            .into_iter()
            .flat_map(|of| self.scope.possible_constructors(of))
    }

    /// Whether `count` different heads, of which this is one, cover their type.
    pub fn is_complete(self, head: PatternHead, count: usize) -> bool {
        match head {
            PatternHead::Constructor(constructor) => self.siblings(constructor).len() == count,
            PatternHead::Tuple(_) => true,
            PatternHead::Literal(_) => false,
        }
    }

    /// Whether no value has any head but these, though the type has more.
    pub fn are_others_impossible(self, heads: &[PatternHead]) -> bool {
        let PatternHead::Constructor(first) = heads[0] else { return false };
        let heads: FxHashSet<PatternHead> = heads.iter().copied().collect();
        self.possible_siblings(first).all(|it| heads.contains(&PatternHead::Constructor(it)))
    }

    /// One head that stands for all those of the same type.
    pub fn family(self, head: PatternHead) -> PatternHead {
        match head {
            PatternHead::Constructor(constructor) => {
                PatternHead::Constructor(self.siblings(constructor).nth(0))
            }
            PatternHead::Literal(LiteralValue::Char(_)) => {
                PatternHead::Literal(LiteralValue::Char('a'))
            }
            PatternHead::Literal(LiteralValue::Double(_)) => {
                PatternHead::Literal(LiteralValue::Double(0))
            }
            PatternHead::Literal(_) => PatternHead::Literal(LiteralValue::Int(0)),
            PatternHead::Tuple(_) => head,
        }
    }
}

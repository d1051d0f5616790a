//! Patterns as coverage sees them: a head and its fields. Lists and strings are chains of `:`.

use rustc_hash::FxHashSet;

use crate::resolve::Resolution;
use crate::scope::{CONS, FALSE, NIL, Role, Scope, TRUE, Value, ValueId};
use crate::support::List;
use crate::syntax::Symbol;
use crate::syntax::ast::{Ast, Literal, Named, PatternId, PatternKind};

#[derive(Clone, Copy)]
pub struct Shapes<'a> {
    pub ast: &'a Ast,
    pub resolution: &'a Resolution,
    pub scope: &'a Scope,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Constructor(ValueId),
    Tuple(usize),
    Literal(Literal),
}

/// A pattern, or a part of one that has no node of its own.
#[derive(Clone, Copy)]
pub enum Piece {
    Pattern(PatternId),
    Items(List<PatternId>),
    /// A string from this byte on.
    Text(Symbol, usize),
    Char(char),
    /// What a condition has to be.
    True,
}

/// The fields under a head.
#[derive(Clone, Copy)]
pub enum Fields {
    Patterns(List<PatternId>),
    /// Some of this constructor's. A wide record so costs only what its patterns mention.
    Named(ValueId, List<Named<PatternId>>),
    Cons(Piece, Piece),
}

const NO_FIELDS: Fields = Fields::Patterns(List::EMPTY);

impl Shapes<'_> {
    /// Takes a piece apart, unless it matches everything.
    pub fn split(self, mut piece: Piece) -> Option<(Head, Fields)> {
        let cons = |first, rest| Some((Head::Constructor(CONS), Fields::Cons(first, rest)));
        let nil = Some((Head::Constructor(NIL), NO_FIELDS));
        loop {
            piece = match piece {
                Piece::True => return Some((Head::Constructor(TRUE), NO_FIELDS)),
                Piece::Char(c) => return Some((Head::Literal(Literal::Char(c)), NO_FIELDS)),
                Piece::Items(items) => {
                    let rest =
                        || Piece::Items(List::new(items.indices().start + 1..items.indices().end));
                    return self.ast[items]
                        .first()
                        .map_or(nil, |&first| cons(Piece::Pattern(first), rest()));
                }
                Piece::Text(text, at) => {
                    let first = self.ast[text][at..].chars().next();
                    return first.map_or(nil, |c| {
                        cons(Piece::Char(c), Piece::Text(text, at + c.len_utf8()))
                    });
                }
                Piece::Pattern(pattern) => match self.ast[pattern].kind {
                    PatternKind::Wildcard
                    | PatternKind::Variable(_)
                    | PatternKind::Lazy(_)
                    | PatternKind::Infix(_) => return None,
                    PatternKind::As(_, inner) => Piece::Pattern(inner),
                    PatternKind::List(items) => Piece::Items(items),
                    PatternKind::Literal(Literal::String(text)) => Piece::Text(text, 0),
                    PatternKind::Literal(Literal::Bool(value)) => {
                        return Some((
                            Head::Constructor(if value { TRUE } else { FALSE }),
                            NO_FIELDS,
                        ));
                    }
                    PatternKind::Literal(literal) => {
                        return Some((Head::Literal(literal), NO_FIELDS));
                    }
                    PatternKind::Tuple(components) => {
                        return Some((Head::Tuple(components.len()), Fields::Patterns(components)));
                    }
                    PatternKind::Record(_, fields) => {
                        let constructor = self.resolution.constructor(pattern)?;
                        return Some((
                            Head::Constructor(constructor),
                            Fields::Named(constructor, fields),
                        ));
                    }
                    PatternKind::Constructor(_, fields) => {
                        return Some((
                            Head::Constructor(self.resolution.constructor(pattern)?),
                            Fields::Patterns(fields),
                        ));
                    }
                },
            };
        }
    }

    /// The fields that have patterns, each with its position.
    pub fn pieces(self, fields: Fields) -> impl Iterator<Item = (usize, Piece)> {
        let count = match fields {
            Fields::Patterns(patterns) => patterns.len(),
            Fields::Named(_, named) => named.len(),
            Fields::Cons(..) => 2,
        };
        (0..count).filter_map(move |index| match fields {
            Fields::Patterns(patterns) => {
                Some((index, Piece::Pattern(self.ast[patterns.nth(index)])))
            }
            Fields::Cons(first, rest) => Some((index, if index == 0 { first } else { rest })),
            Fields::Named(constructor, named) => {
                let Named { field, value } = self.ast[named.nth(index)];
                let of = self.scope.type_built_by(constructor)?;
                let field = self.scope.field_named(of, &self.ast[field.symbol])?;
                Some((field.position_in(constructor)?, Piece::Pattern(value)))
            }
        })
    }

    pub fn arity(self, head: Head) -> usize {
        match head {
            Head::Constructor(value) => match self.scope.values[value].role {
                Role::Constructor { fields, .. } => fields,
                _ => 0,
            },
            Head::Tuple(size) => size,
            Head::Literal(_) => 0,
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
    pub fn is_complete(self, head: Head, count: usize) -> bool {
        match head {
            Head::Constructor(constructor) => self.siblings(constructor).len() == count,
            Head::Tuple(_) => true,
            Head::Literal(_) => false,
        }
    }

    /// Whether no value has any head but these, though the type has more.
    pub fn are_others_impossible(self, heads: &[Head]) -> bool {
        let Head::Constructor(first) = heads[0] else { return false };
        let heads: FxHashSet<Head> = heads.iter().copied().collect();
        self.possible_siblings(first).all(|it| heads.contains(&Head::Constructor(it)))
    }

    /// One head that stands for all those of the same type.
    pub fn family(self, head: Head) -> Head {
        match head {
            Head::Constructor(constructor) => Head::Constructor(self.siblings(constructor).nth(0)),
            Head::Literal(Literal::Char(_)) => Head::Literal(Literal::Char('a')),
            Head::Literal(Literal::Double(_)) => Head::Literal(Literal::Double(0)),
            Head::Literal(_) => Head::Literal(Literal::Int(0)),
            Head::Tuple(_) => head,
        }
    }
}

//! A written type on its way to a polytype: its names looked up, then its synonyms expanded.

use rustc_hash::FxHashSet;

use super::Declarer;
use crate::problem::{DeclarationKind, KindProblem, NameHint, Namespace, Problem, ProblemKind};
use crate::scope::TypeMeaning;
use crate::suggest;
use crate::support::{Id, List};
use crate::syntax::SymbolId;
use crate::syntax::ast::{Name, TypeExpr, TypeExprId, TypeExprKind};
use crate::types::{ClassId, Constructor, PolytypeBuilder, Ref, TypeId};

/// The nodes of one or more types that have the same variables in scope.
pub struct Written {
    pub nodes: List<TypeExpr>,
    pub meanings: Vec<Meaning>,
    pub variables: Vec<Name>,
    // Filled in by kind inference.
    pub node_kinds: Vec<TypeId>,
    pub variable_kinds: Vec<TypeId>,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(usize),
    Constructor(Constructor),
    Apply(TypeExprId, TypeExprId),
}

/// The polytype's view of some nodes of a [`Written`].
pub struct Expansion {
    nodes: List<TypeExpr>,
    values: Vec<Expanded>,
}

#[derive(Clone, Copy)]
enum Expanded {
    Type(Ref),
    /// A synonym that has this many of its arguments so far.
    Partial(Constructor, usize),
}

impl Written {
    pub fn constructors(&self) -> impl Iterator<Item = Constructor> {
        self.meanings.iter().filter_map(|meaning| match *meaning {
            Meaning::Constructor(constructor) => Some(constructor),
            _ => None,
        })
    }
}

impl Declarer<'_> {
    /// Looks up the names in `nodes`. If `is_open`, variables beyond the `bound` ones are allowed.
    pub(super) fn look_up(
        &mut self,
        nodes: List<TypeExpr>,
        bound: &[Name],
        is_open: bool,
    ) -> Option<Written> {
        let (mut variables, mut is_valid) =
            (Vec::with_capacity(bound.len().max(nodes.len().min(8))), true);
        for &name in bound {
            let first = self
                .variable_number(name.symbol, &variables)
                .map_or(name.span, |it| variables[it].span);
            is_valid &= self.is_first(name, DeclarationKind::TypeVariable, first);
            self.add_variable(name, &mut variables);
        }
        let mut meanings = Vec::with_capacity(nodes.len());
        let mut reported = FxHashSet::default();
        for &TypeExpr { kind, span } in &self.ast[nodes] {
            let meaning = match kind {
                TypeExprKind::Apply(function, argument) => Ok(Meaning::Apply(function, argument)),
                TypeExprKind::Arrow => Ok(Meaning::Constructor(Constructor::ARROW)),
                TypeExprKind::List => Ok(Meaning::Constructor(Constructor::LIST)),
                TypeExprKind::Tuple(size) => {
                    Ok(Meaning::Constructor(Constructor::tuple(size as usize)))
                }
                TypeExprKind::Named(symbol) => match self.scope.types.lookup(&self.ast[symbol]) {
                    Some(id) => Ok(Meaning::Constructor(Constructor::declared(id.index()))),
                    None => Err((Namespace::Type, symbol)),
                },
                TypeExprKind::Variable(symbol) => {
                    let number = self.variable_number(symbol, &variables);
                    let number = number.or_else(|| {
                        is_open.then(|| self.imply_variable(Name { symbol, span }, &mut variables))
                    });
                    number.map(Meaning::Variable).ok_or((Namespace::TypeVariable, symbol))
                }
            };
            match meaning {
                Ok(meaning) => meanings.push(meaning),
                Err((namespace, symbol)) if reported.insert(symbol) => {
                    self.unbound(namespace, Name { symbol, span }, &variables);
                }
                Err(_) => {}
            }
        }
        let written = Written {
            nodes,
            meanings,
            variables,
            node_kinds: Vec::new(),
            variable_kinds: Vec::new(),
        };
        (is_valid && reported.is_empty()).then_some(written)
    }

    /// The table may still hold a number from another type, so it is checked against this one's.
    fn variable_number(&self, symbol: SymbolId, variables: &[Name]) -> Option<usize> {
        let number = *self.variable_numbers.get(symbol.index())? as usize;
        (variables.get(number)?.symbol == symbol).then_some(number)
    }

    /// A variable that nothing lists may have been meant as a type.
    fn imply_variable(&mut self, name: Name, variables: &mut Vec<Name>) -> usize {
        let text = &self.ast[name.symbol];
        if let Some(ty) = suggest::for_primitive(text) {
            let kind = ProblemKind::PrimitiveName { variable: text.to_owned(), ty };
            self.obligations.warnings.push(Problem::new(name.span, kind));
        }
        self.add_variable(name, variables)
    }

    fn add_variable(&mut self, name: Name, variables: &mut Vec<Name>) -> usize {
        self.variable_numbers.resize(self.ast.symbols.len(), 0);
        self.variable_numbers[name.symbol.index()] = variables.len() as u32;
        variables.push(name);
        variables.len() - 1
    }

    pub(super) fn look_up_class(&mut self, name: Name) -> Option<ClassId> {
        let class = self.scope.find_class(&self.ast[name.symbol]);
        if class.is_none() {
            self.unbound(Namespace::Class, name, &[]);
        }
        class
    }

    pub(super) fn unbound(&mut self, namespace: Namespace, name: Name, variables: &[Name]) {
        self.obligations.has_unknown_types |= namespace == Namespace::Type;
        if self.program.damage.names.contains(&name.symbol) && namespace != Namespace::TypeVariable
        {
            return;
        }
        let (text, scope) = (&self.ast[name.symbol], &*self.scope);
        let other = |namespace: Namespace| Some(NameHint::OtherNamespace(namespace));
        let clue = match namespace {
            Namespace::Class if scope.types.lookup(text).is_some() => other(Namespace::Type),
            Namespace::Class => suggest::clue(text, scope.classes.names.all(), self.problems),
            _ if scope.classes.lookup(text).is_some() => other(Namespace::Class),
            Namespace::Type if scope.values.lookup(text).is_some() => other(Namespace::Constructor),
            _ => {
                let variables = variables.iter().map(|variable| &self.ast[variable.symbol]);
                suggest::clue(text, variables.chain(scope.types.names.all()), self.problems)
            }
        };
        self.problems
            .add(name.span, ProblemKind::Unbound { namespace, name: text.to_owned(), clue });
    }

    /// Adds `nodes`, some or all of those of `written`, to a builder that has its variables.
    pub(super) fn expand(
        &mut self,
        written: &Written,
        nodes: List<TypeExpr>,
        builder: &mut PolytypeBuilder,
    ) -> Option<Expansion> {
        let mut expansion = Expansion { nodes, values: Vec::with_capacity(nodes.len()) };
        for node in nodes.ids() {
            let value = match written.meanings[written.nodes.position(node)] {
                Meaning::Variable(number) => Expanded::Type(Ref::Part(number as u32)),
                Meaning::Constructor(constructor) => {
                    self.saturate(constructor, 0, node, &expansion, builder)?
                }
                Meaning::Apply(function, argument) => {
                    let argument = self.expanded(&expansion, argument)?;
                    match expansion.values[nodes.position(function)] {
                        Expanded::Type(function) => {
                            Expanded::Type(builder.apply(function, argument))
                        }
                        Expanded::Partial(synonym, given) => {
                            self.saturate(synonym, given + 1, node, &expansion, builder)?
                        }
                    }
                }
            };
            expansion.values.push(value);
        }
        Some(expansion)
    }

    /// The type at `node`, which may not be a synonym that lacks arguments.
    pub(super) fn expanded(&mut self, expansion: &Expansion, node: TypeExprId) -> Option<Ref> {
        match expansion.values[expansion.nodes.position(node)] {
            Expanded::Type(ty) => Some(ty),
            Expanded::Partial(synonym, given) => {
                let TypeMeaning::Synonym { parameters, .. } = *self.meaning(synonym)? else {
                    return None;
                };
                let name = self.scope.type_name(synonym).into_owned();
                self.reject(
                    self.ast[node].span,
                    ProblemKind::Kind(KindProblem::PartialSynonym { name, parameters, given }),
                )
            }
        }
    }

    /// What `node` is, which applies `constructor` to `given` arguments.
    fn saturate(
        &mut self,
        constructor: Constructor,
        given: usize,
        node: TypeExprId,
        expansion: &Expansion,
        builder: &mut PolytypeBuilder,
    ) -> Option<Expanded> {
        let body = match self.meaning(constructor) {
            Some(TypeMeaning::Broken) => return None,
            Some(&TypeMeaning::Synonym { parameters, .. }) if given < parameters => {
                return Some(Expanded::Partial(constructor, given));
            }
            Some(TypeMeaning::Synonym { body, .. }) => body.clone(),
            Some(TypeMeaning::Data(_)) | None => return Some(Expanded::Type(constructor.into())),
        };
        self.spend_nodes(&body, self.ast[node].span)?;
        let arguments =
            self.ast.type_spine(node).1.into_iter().map(|it| self.expanded(expansion, it));
        Some(Expanded::Type(builder.substitute(&body, &arguments.collect::<Option<Vec<_>>>()?)))
    }

    /// A tuple has none.
    pub(super) fn meaning(&self, constructor: Constructor) -> Option<&TypeMeaning> {
        constructor
            .tuple_size()
            .is_none()
            .then(|| &self.scope.types[Id::new(constructor.number())].meaning)
    }
}

pub fn symbols(names: &[Name]) -> Vec<SymbolId> {
    names.iter().map(|name| name.symbol).collect()
}

//! Converts type expressions, as written in the source, to polytypes. Their names are looked up
//! first, and their synonyms are expanded after kind inference.

use rustc_hash::FxHashSet;

use super::Declarer;
use crate::problem::{DeclarationKind, KindProblem, NameHint, Namespace, Problem, ProblemKind};
use crate::scope::{TypeMeaning, class_id, is_numbered_unknown};
use crate::suggest;
use crate::support::{Id, List};
use crate::syntax::SymbolId;
use crate::syntax::ast::{Name, TypeExpr, TypeExprId, TypeExprKind};
use crate::types::{ClassId, Constructor, PolytypeBuilder, Ref, TypeId};

/// One or more type expressions that have the same type variables in scope, with their names
/// resolved.
pub struct WrittenTypes {
    pub nodes: List<TypeExpr>,
    /// What each node refers to, in the order of `nodes`.
    pub meanings: Vec<NodeMeaning>,
    pub variables: Vec<Name>,
    // Kind inference fills in the kind of each node and of each variable.
    pub node_kinds: Vec<TypeId>,
    pub variable_kinds: Vec<TypeId>,
}

/// What a node of a type expression refers to. A variable is an index into
/// `WrittenTypes::variables`.
#[derive(Clone, Copy)]
pub enum NodeMeaning {
    Variable(usize),
    Constructor(Constructor),
    Apply(TypeExprId, TypeExprId),
}

/// The result of expanding some nodes of a [`WrittenTypes`] into a polytype builder, with one value
/// for each node.
pub struct Expansion {
    nodes: List<TypeExpr>,
    values: Vec<Expanded>,
}

#[derive(Clone, Copy)]
enum Expanded {
    Type(Ref),
    /// A synonym that has been applied to only this many of its arguments so far.
    Partial(Constructor, usize),
}

impl WrittenTypes {
    pub fn constructors(&self) -> impl Iterator<Item = Constructor> {
        self.meanings.iter().filter_map(|meaning| match *meaning {
            NodeMeaning::Constructor(constructor) => Some(constructor),
            _ => None,
        })
    }
}

impl Declarer<'_> {
    /// Looks up the names in `nodes`. Returns `None` if a name is unknown, or if `bound` has a
    /// duplicate. If `allows_implicit` is set, a variable that is not among the `bound` ones is
    /// implicitly quantified.
    pub(super) fn look_up(
        &mut self,
        nodes: List<TypeExpr>,
        bound: &[Name],
        allows_implicit: bool,
    ) -> Option<WrittenTypes> {
        /// The maximum number of variables for which capacity is reserved before they are seen.
        const MAX_RESERVED_VARIABLES: usize = 8;
        let (mut variables, mut is_valid) =
            (Vec::with_capacity(bound.len().max(nodes.len().min(MAX_RESERVED_VARIABLES))), true);
        for &name in bound {
            let first = self
                .variable_number(name.symbol, &variables)
                .map_or(name.span, |number| variables[number].span);
            is_valid &= self.check_unique(name, DeclarationKind::TypeVariable, first);
            self.add_variable(name, &mut variables);
        }
        let mut meanings = Vec::with_capacity(nodes.len());
        let mut reported = FxHashSet::default();
        for &TypeExpr { kind, span } in &self.ast[nodes] {
            let meaning = match kind {
                TypeExprKind::Apply(function, argument) => {
                    Ok(NodeMeaning::Apply(function, argument))
                }
                TypeExprKind::Arrow => Ok(NodeMeaning::Constructor(Constructor::ARROW)),
                TypeExprKind::List => Ok(NodeMeaning::Constructor(Constructor::LIST)),
                TypeExprKind::Tuple(size) => {
                    Ok(NodeMeaning::Constructor(Constructor::tuple(size as usize)))
                }
                TypeExprKind::Named(symbol) => {
                    match self.scope.types.lookup_written(&self.ast[symbol], self.is_hosts_type) {
                        Some(id) => Ok(NodeMeaning::Constructor(Constructor::declared(id.index()))),
                        None => Err((Namespace::Type, symbol)),
                    }
                }
                TypeExprKind::Variable(symbol) => {
                    let number = self.variable_number(symbol, &variables);
                    let number = number.or_else(|| {
                        allows_implicit.then(|| {
                            self.add_implicit_variable(Name { symbol, span }, &mut variables)
                        })
                    });
                    number.map(NodeMeaning::Variable).ok_or((Namespace::TypeVariable, symbol))
                }
            };
            match meaning {
                Ok(meaning) => meanings.push(meaning),
                Err((namespace, symbol)) if reported.insert(symbol) => {
                    self.report_unbound(namespace, Name { symbol, span }, &variables);
                }
                Err(_) => {}
            }
        }
        let written = WrittenTypes {
            nodes,
            meanings,
            variables,
            node_kinds: Vec::new(),
            variable_kinds: Vec::new(),
        };
        (is_valid && reported.is_empty()).then_some(written)
    }

    /// Returns the index of `symbol` in `variables`. The table may still hold an index from another
    /// type, so the index is checked against `variables`.
    fn variable_number(&self, symbol: SymbolId, variables: &[Name]) -> Option<usize> {
        let number = *self.variable_numbers.get(symbol.index())? as usize;
        (variables.get(number)?.symbol == symbol).then_some(number)
    }

    /// Adds an implicitly quantified variable. A name such as `i64` was probably meant as a type,
    /// so it gets a warning.
    fn add_implicit_variable(&mut self, name: Name, variables: &mut Vec<Name>) -> usize {
        let text = &self.ast[name.symbol];
        let is_unknown = self.program.dialect.has_unknowns && is_numbered_unknown(text);
        if let Some(ty) = suggest::for_primitive(text).filter(|_| !is_unknown) {
            let kind = ProblemKind::PrimitiveName { variable: text.to_owned(), ty };
            self.declaration_info.warnings.push(Problem::new(name.span, kind));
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
        let class = self
            .scope
            .classes
            .lookup_written(&self.ast[name.symbol], self.is_hosts_type)
            .map(class_id);
        if class.is_none() {
            self.report_unbound(Namespace::Class, name, &[]);
        }
        class
    }

    pub(super) fn report_unbound(&mut self, namespace: Namespace, name: Name, variables: &[Name]) {
        self.declaration_info.has_unknown_types |= namespace == Namespace::Type;
        if self.program.broken_items.names.contains(&name.symbol)
            && namespace != Namespace::TypeVariable
        {
            return;
        }
        let (text, scope) = (&self.ast[name.symbol], &*self.scope);
        let other = |namespace: Namespace| Some(NameHint::OtherNamespace(namespace));
        let hint = match namespace {
            Namespace::Type if !self.program.dialect.has_haskell_syntax => {
                suggest::name_hint(text, scope.types.names.all(), self.problems)
            }
            Namespace::Class if scope.types.lookup(text).is_some() => other(Namespace::Type),
            Namespace::Class => suggest::name_hint(text, scope.classes.names.all(), self.problems),
            _ if scope.classes.lookup(text).is_some() => other(Namespace::Class),
            Namespace::Type if scope.values.lookup(text).is_some() => other(Namespace::Constructor),
            _ => {
                let variables = variables.iter().map(|variable| &self.ast[variable.symbol]);
                suggest::name_hint(text, variables.chain(scope.types.names.all()), self.problems)
            }
        };
        self.problems
            .add(name.span, ProblemKind::Unbound { namespace, name: text.to_owned(), hint });
    }

    /// Expands `nodes`, which are some or all of the nodes of `written`, into a builder that
    /// already has the variables of `written`.
    pub(super) fn expand(
        &mut self,
        written: &WrittenTypes,
        nodes: List<TypeExpr>,
        builder: &mut PolytypeBuilder,
    ) -> Option<Expansion> {
        let mut expansion = Expansion { nodes, values: Vec::with_capacity(nodes.len()) };
        for node in nodes.ids() {
            let value = match written.meanings[written.nodes.position(node)] {
                NodeMeaning::Variable(number) => Expanded::Type(Ref::Part(number as u32)),
                NodeMeaning::Constructor(constructor) => {
                    self.saturate(constructor, 0, node, &expansion, builder)?
                }
                NodeMeaning::Apply(function, argument) => {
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

    /// Returns the expanded type at `node`. Reports an error if that is a synonym with too few
    /// arguments.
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

    /// Returns the value of `node`, which applies `constructor` to `given` arguments. A synonym is
    /// expanded once it has all its arguments.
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
        self.charge_polytype(&body, self.ast[node].span)?;
        let arguments = self
            .ast
            .type_spine(node)
            .1
            .into_iter()
            .map(|argument| self.expanded(expansion, argument));
        Some(Expanded::Type(builder.substitute(&body, &arguments.collect::<Option<Vec<_>>>()?)))
    }

    /// Returns the definition of a type constructor, or `None` for a tuple.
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

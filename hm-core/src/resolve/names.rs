//! Looking names up. Local scopes are one table by symbol, with a log to undo shadowing.

use super::{Resolver, Sugar, Target};
use crate::problem::{DeclarationKind, NameHint, Namespace, ProblemKind};
use crate::scope::ValueId;
use crate::source::Span;
use crate::suggest;
use crate::syntax::ast::{Ast, Binder, BinderId, Name};
use crate::syntax::{SymbolId, is_constructor_name, split_qualified, unqualified};
use crate::types::Kind;

pub struct Locals {
    /// By symbol: the position in `stack` of its innermost binder.
    innermost: Vec<Option<u32>>,
    stack: Vec<Local>,
    /// What `innermost` was once the top level had been bound, in a program with a header.
    top_level: Vec<Option<u32>>,
}

#[derive(Clone, Copy)]
pub struct Local {
    pub binder: BinderId,
    symbol: SymbolId,
    shadows: Option<u32>,
    /// For a name of a recursive block: which open block, and which of its bindings.
    pub owner: Option<(u32, u32)>,
}

/// The start of a scope.
#[derive(Clone, Copy)]
pub struct Mark(u32);

impl Locals {
    pub fn new(ast: &Ast) -> Locals {
        Locals {
            innermost: vec![None; ast.symbols.len()],
            stack: Vec::with_capacity(16),
            top_level: Vec::new(),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.stack.len() as u32)
    }

    pub fn restore(&mut self, mark: Mark) {
        while self.stack.len() > mark.0 as usize
            && let Some(local) = self.stack.pop()
        {
            self.innermost[local.symbol.index()] = local.shadows;
        }
    }

    /// The binder of `symbol`, if it was bound since `mark`.
    pub fn bound_since(&self, mark: Mark, symbol: SymbolId) -> Option<BinderId> {
        self.innermost[symbol.index()]
            .filter(|&at| at >= mark.0)
            .map(|at| self.stack[at as usize].binder)
    }

    /// Ends the tracking of dependencies on the names bound since `mark`.
    pub fn disown(&mut self, mark: Mark) {
        self.stack[mark.0 as usize..].iter_mut().for_each(|local| local.owner = None);
    }

    /// The binders in scope, innermost first.
    pub fn visible(&self) -> impl Iterator<Item = BinderId> {
        let is_visible = |&(at, local): &(usize, &Local)| {
            self.innermost[local.symbol.index()] == Some(at as u32)
        };
        self.stack.iter().enumerate().rev().filter(is_visible).map(|(_, local)| local.binder)
    }

    /// Says that all the names so far are the top level's.
    pub fn end_top_level(&mut self) {
        self.top_level = self.innermost.clone();
    }

    /// The binder of `symbol` at the top level, however it is shadowed.
    fn at_top_level(&self, symbol: SymbolId) -> Option<Local> {
        self.top_level.get(symbol.index())?.map(|at| self.stack[at as usize])
    }

    fn latest(&self) -> Option<BinderId> {
        self.stack.last().map(|local| local.binder)
    }

    fn get(&self, symbol: SymbolId) -> Option<Local> {
        self.innermost[symbol.index()].map(|at| self.stack[at as usize])
    }
}

impl Resolver<'_> {
    /// Brings a binder into the scope that began at `mark`, unless that has its name already.
    pub(super) fn bind(
        &mut self,
        binder: BinderId,
        mark: Mark,
        owner: Option<(u32, u32)>,
        what: DeclarationKind,
    ) {
        let Binder { symbol, span } = self.ast[binder];
        if let Some(first) = self.locals.bound_since(mark, symbol) {
            return self.duplicate(what, Name { symbol, span }, Some(self.ast[first].span));
        }
        self.resolution.bound_before[binder.index()] = self.locals.latest();
        let shadows = self.locals.innermost[symbol.index()].replace(self.locals.stack.len() as u32);
        self.locals.stack.push(Local { binder, symbol, shadows, owner });
    }

    pub(super) fn duplicate(&mut self, what: DeclarationKind, name: Name, first: Option<Span>) {
        // A repeated pun repeats both a field and a variable.
        if !self.duplicates.insert(name.span) {
            return;
        }
        self.problems.add(
            name.span,
            ProblemKind::Duplicate { what, name: self.ast[name.symbol].to_owned(), first },
        );
    }

    /// Finds a name that an expression uses, and notes the dependency on it.
    #[inline(always)]
    pub(super) fn look_up(&mut self, symbol: SymbolId) -> Option<Target> {
        match self.locals.get(symbol) {
            Some(local) => Some(self.depend_on(local)),
            None => self.look_further(symbol),
        }
    }

    #[inline(always)]
    fn depend_on(&mut self, Local { binder, owner, .. }: Local) -> Target {
        // A signature says all that a user needs to know, so it breaks the dependency.
        if let Some((block, binding)) = owner
            && self.resolution.signature(binder).is_none()
        {
            let block = &mut self.open_blocks[block as usize];
            let dependency = (block.current, binding as usize);
            if block.dependencies.last() != Some(&dependency) {
                block.dependencies.push(dependency);
            }
        }
        Target::Local(binder)
    }

    /// For a name that nothing binds as it is written.
    fn look_further(&mut self, symbol: SymbolId) -> Option<Target> {
        if let Some(local) = self.own_qualified(symbol) {
            return Some(self.depend_on(local));
        }
        let value = self.global(symbol).or_else(|| self.global(symbol.boolean_constructor()?));
        // A definition with a syntax error shadows an older one all the same.
        let is_damaged = self.damage.names.contains(&symbol)
            && !value.is_some_and(|it| self.scope.values.is_new(it));
        if is_damaged { Some(Target::Unknown) } else { value.map(Target::Global) }
    }

    /// A name that the text does not have as one token.
    pub(super) fn intern(&mut self, name: &str) -> SymbolId {
        let symbol = self.ast.symbols.intern(name);
        self.locals.innermost.resize(self.ast.symbols.len(), None);
        self.globals.resize(self.ast.symbols.len(), None);
        symbol
    }

    /// `M.x`, where the program is the module `M`.
    fn own_qualified(&mut self, symbol: SymbolId) -> Option<Local> {
        let module = &self.ast[self.own_qualifier?];
        let plain = split_qualified(&self.ast[symbol]).filter(|it| it.0 == module)?.1.to_owned();
        self.locals.at_top_level(self.ast.symbols.intern(&plain))
    }

    /// Whether `look_up` would find a name, or too many.
    pub(super) fn is_variable(&mut self, symbol: SymbolId) -> bool {
        self.locals.get(symbol).is_some()
            || self.global(symbol).is_some()
            || !self.scope.values.imported(&self.ast[symbol]).is_empty()
            || symbol.boolean_constructor().is_some()
            || self.damage.names.contains(&symbol)
    }

    pub(super) fn global(&mut self, symbol: SymbolId) -> Option<ValueId> {
        if let Some((value, _)) = self.obligations.value(symbol) {
            return Some(value);
        }
        let known = &mut self.globals[symbol.index()];
        *known = known.or_else(|| self.scope.values.lookup(&self.ast[symbol]));
        *known
    }

    /// Reports an unknown name, once in each definition. `is_before_dot` says that `.` follows at once.
    pub(super) fn unbound(&mut self, Name { symbol, span }: Name, is_before_dot: bool) {
        self.resolution.unknown_names.push((span, self.locals.latest()));
        if !self.reported.insert(symbol) || self.orphans.contains(&symbol) {
            return;
        }
        let name = &self.ast[symbol];
        let plain = unqualified(name);
        let is_constructor = is_constructor_name(plain) || plain.starts_with(':');
        let extern_owner = self
            .scope
            .types_with_field(name)
            .next()
            .map(|it| self.scope.type_name(it).into_owned());
        let clue = match self.later_definition(symbol) {
            Some(definition) => Some(NameHint::NeedsRec(definition)),
            None if extern_owner.is_some() => extern_owner.map(NameHint::ExternField),
            None if self.scope.types.lookup(name).is_some() => {
                Some(NameHint::OtherNamespace(Namespace::Type))
            }
            None => {
                let locals = self.locals.visible().map(|binder| &self.ast[self.ast[binder].symbol]);
                let clue =
                    suggest::clue(name, locals.chain(self.scope.values.names.all()), self.problems);
                clue.or((is_before_dot && !is_constructor).then_some(NameHint::MissingBackslash))
            }
        };
        let namespace = if is_constructor { Namespace::Constructor } else { Namespace::Value };
        self.problems.add(span, ProblemKind::Unbound { namespace, name: name.to_owned(), clue });
    }

    /// Finds the class that some syntax needs.
    pub(super) fn require(&mut self, sugar: Sugar, span: Span) {
        let (name, kind) = match sugar {
            Sugar::Negation => ("Num", Kind::STAR),
            Sugar::Range => ("Enum", Kind::STAR),
            Sugar::Do => ("Monad", Kind::taking(1)),
        };
        let known = &mut self.resolution.sugar[sugar as usize];
        *known = known.or_else(|| {
            self.scope.standard_class(name).filter(|&it| self.scope.class(it).kind == Some(kind))
        });
        if known.is_none() && self.reported.insert(self.ast.symbols.intern(name)) {
            let (name, clue) = (name.to_owned(), Some(NameHint::NeededBySyntax));
            self.problems
                .add(span, ProblemKind::Unbound { namespace: Namespace::Class, name, clue });
        }
    }

    /// Where an enclosing `let` defines `symbol`, which `rec` would have brought into scope.
    fn later_definition(&self, symbol: SymbolId) -> Option<Span> {
        let plain = self.open_blocks.iter().rev().filter(|block| !block.is_recursive);
        let bindings = plain.flat_map(|block| &self.ast[block.bindings][block.current..]);
        let mut binders =
            bindings.flat_map(|binding| &self.ast[binding.binders]).take(suggest::SEARCHED_BINDERS);
        binders.find(|binder| binder.symbol == symbol).map(|binder| binder.span)
    }
}

//! Looks names up. All local scopes share one table that is indexed by symbol, and a stack records
//! what each binder shadows, so that leaving a scope can restore it.

use super::{Resolver, Sugar, Target};
use crate::problem::{DeclarationKind, NameHint, Namespace, ProblemKind};
use crate::scope::ValueId;
use crate::source::Span;
use crate::suggest;
use crate::syntax::ast::{Ast, Binder, BinderId, Name};
use crate::syntax::{SymbolId, is_constructor_name, split_qualified, unqualified};
use crate::types::{Constructor, Kind};

/// The number of binders for which the stack of locals has space at first.
const INITIAL_STACK_CAPACITY: usize = 16;

/// The binders that are in scope.
pub struct Locals {
    /// The position in `stack` of the innermost binder of each name, indexed by symbol.
    innermost: Vec<Option<u32>>,
    stack: Vec<Local>,
    /// A copy of `innermost` from when only the top level was bound, for resolving `M.x` inside the
    /// module `M`. It is empty in a program without a header.
    top_level: Vec<Option<u32>>,
}

#[derive(Clone, Copy)]
pub struct Local {
    pub binder: BinderId,
    symbol: SymbolId,
    /// The position in the stack of the binder that this one shadows.
    shadows: Option<u32>,
    /// The index of the open block and the position of the binding that define this name, while a
    /// recursive block is being resolved.
    pub owner: Option<(u32, u32)>,
}

/// The height of the stack of locals at the start of a scope.
#[derive(Clone, Copy)]
pub struct Mark(u32);

impl Locals {
    pub fn new(ast: &Ast) -> Locals {
        Locals {
            innermost: vec![None; ast.symbols.len()],
            stack: Vec::with_capacity(INITIAL_STACK_CAPACITY),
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

    /// Returns the binder of `symbol`, if it was bound since `mark`.
    pub fn bound_since(&self, mark: Mark, symbol: SymbolId) -> Option<BinderId> {
        self.innermost[symbol.index()]
            .filter(|&at| at >= mark.0)
            .map(|at| self.stack[at as usize].binder)
    }

    /// Stops recording dependencies on the names bound since `mark`.
    pub fn clear_owners(&mut self, mark: Mark) {
        self.stack[mark.0 as usize..].iter_mut().for_each(|local| local.owner = None);
    }

    /// Returns the binders that are in scope and not shadowed, innermost first.
    pub fn visible(&self) -> impl Iterator<Item = BinderId> {
        let is_visible = |&(at, local): &(usize, &Local)| {
            self.innermost[local.symbol.index()] == Some(at as u32)
        };
        self.stack.iter().enumerate().rev().filter(is_visible).map(|(_, local)| local.binder)
    }

    /// Records that the names bound so far are those of the top level.
    pub fn end_top_level(&mut self) {
        self.top_level = self.innermost.clone();
    }

    /// Returns the top-level binder of `symbol`, even if it is shadowed.
    fn at_top_level(&self, symbol: SymbolId) -> Option<Local> {
        self.top_level.get(symbol.index())?.map(|at| self.stack[at as usize])
    }

    fn latest(&self) -> Option<BinderId> {
        self.stack.last().map(|local| local.binder)
    }

    pub(super) fn get(&self, symbol: SymbolId) -> Option<Local> {
        self.innermost[symbol.index()].map(|at| self.stack[at as usize])
    }
}

impl Resolver<'_> {
    /// Brings a binder into the scope that began at `mark`, or reports a duplicate if that scope
    /// already has its name.
    pub(super) fn bind(
        &mut self,
        binder: BinderId,
        mark: Mark,
        owner: Option<(u32, u32)>,
        what: DeclarationKind,
    ) {
        let Binder { symbol, span } = self.ast[binder];
        if let Some(first) = self.locals.bound_since(mark, symbol) {
            return self.report_duplicate(what, Name { symbol, span }, Some(self.ast[first].span));
        }
        self.resolution.bound_before[binder.index()] = self.locals.latest();
        let shadows = self.locals.innermost[symbol.index()].replace(self.locals.stack.len() as u32);
        self.locals.stack.push(Local { binder, symbol, shadows, owner });
    }

    pub(super) fn report_duplicate(
        &mut self,
        what: DeclarationKind,
        name: Name,
        first: Option<Span>,
    ) {
        // A repeated pun duplicates both a field and a variable at the same span, and is reported
        // once.
        if !self.duplicates.insert(name.span) {
            return;
        }
        self.problems.add(
            name.span,
            ProblemKind::Duplicate { what, name: self.ast[name.symbol].to_owned(), first },
        );
    }

    /// Finds a name that an expression uses, and records the dependency on it.
    #[inline(always)]
    pub(super) fn look_up(&mut self, symbol: SymbolId) -> Option<Target> {
        match self.locals.get(symbol) {
            Some(local) => Some(self.depend_on(local)),
            None => self.look_up_fallback(symbol),
        }
    }

    #[inline(always)]
    fn depend_on(&mut self, Local { binder, owner, .. }: Local) -> Target {
        // A use of a name that has a signature needs only the signature, so it is no dependency.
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

    /// Looks up a name that no binder has: first as `M.x` inside the module `M`, and then in the
    /// global scope.
    fn look_up_fallback(&mut self, symbol: SymbolId) -> Option<Target> {
        if let Some(local) = self.own_qualified(symbol) {
            return Some(self.depend_on(local));
        }
        let value = self.global(symbol).or_else(|| {
            self.global(symbol.boolean_constructor().filter(|_| !self.dialect.has_own_booleans)?)
        });
        if self.dialect.shares_extern_constructors
            && value.is_some_and(|value| self.scope.extern_type_built_by(value).is_some())
            && self.scope.extern_types_with(&self.ast[symbol]).len() > 1
        {
            return None;
        }
        // A definition with a syntax error still shadows an older definition of its name.
        let is_broken = self.broken_items.names.contains(&symbol)
            && !value.is_some_and(|id| self.scope.values.is_new(id));
        if is_broken { Some(Target::Unknown) } else { value.map(Target::Global) }
    }

    /// Interns a name that is not one token of the source, and grows the tables that are indexed by
    /// symbol.
    pub(super) fn intern(&mut self, name: &str) -> SymbolId {
        let symbol = self.ast.symbols.intern(name);
        self.locals.innermost.resize(self.ast.symbols.len(), None);
        self.globals.resize(self.ast.symbols.len(), None);
        symbol
    }

    /// Returns the top-level binder `x` for the name `M.x`, if the program is the module `M`.
    fn own_qualified(&mut self, symbol: SymbolId) -> Option<Local> {
        let module = &self.ast[self.own_qualifier?];
        let plain =
            split_qualified(&self.ast[symbol]).filter(|parts| parts.0 == module)?.1.to_owned();
        self.locals.at_top_level(self.ast.symbols.intern(&plain))
    }

    /// Returns whether a value of this name is in scope, even if imports make the name ambiguous.
    pub(super) fn is_variable(&mut self, symbol: SymbolId) -> bool {
        self.locals.get(symbol).is_some()
            || self.global(symbol).is_some()
            || !self.scope.values.imported(&self.ast[symbol]).is_empty()
            || symbol.boolean_constructor().is_some()
            || self.broken_items.names.contains(&symbol)
    }

    pub(super) fn global(&mut self, symbol: SymbolId) -> Option<ValueId> {
        if let Some((value, _)) = self.declaration_info.value(symbol) {
            return Some(value);
        }
        let known =
            self.globals[symbol.index()].or_else(|| self.look_up_in_scope(&self.ast[symbol]));
        self.globals[symbol.index()] = known;
        known
    }

    /// Finds a value in the scope. For `T.C`, an import with the qualifier `T` comes first, then
    /// the type `T`, and then a qualifier that needs no import.
    fn look_up_in_scope(&self, name: &str) -> Option<ValueId> {
        let value = self.scope.values.lookup(name);
        let is_imported = || {
            let qualifier = split_qualified(name).map(|parts| parts.0);
            self.scope.qualifiers().any(|imported| Some(imported) == qualifier)
        };
        let may_name_type = self.dialect.has_implicit_qualifiers && self.dialect.has_haskell_syntax;
        let of_type = may_name_type.then(|| self.scope.qualified_constructor(name)).flatten();
        of_type.filter(|_| value.is_none() || !is_imported()).or(value)
    }

    /// Reports an unknown name, once in each definition. `is_before_dot` says that a `.` directly
    /// follows the name in a way that suggests a lambda without its backslash, as in `x.x`.
    pub(super) fn report_unbound(
        &mut self,
        Name { symbol, span }: Name,
        namespace: Namespace,
        is_before_dot: bool,
    ) {
        self.resolution.unknown_names.push((span, self.locals.latest()));
        if !self.reported.insert(symbol) || self.undefined_names.contains(&symbol) {
            return;
        }
        // In a host's tree, the spelling of a name says nothing about what it is.
        let (name, is_text) = (&self.ast[symbol], self.dialect.has_haskell_syntax);
        let sharing =
            self.dialect.shares_extern_constructors.then(|| self.scope.extern_types_with(name));
        if let Some(types) = sharing.filter(|types| types.len() > 1) {
            let (name, types) = (name.to_owned(), self.scope.listed_types(types.into_iter()));
            return self.problems.add(span, ProblemKind::SharedConstructor { name, types });
        }
        let plain = unqualified(name);
        let is_constructor = namespace == Namespace::Constructor
            || (is_text && (is_constructor_name(plain) || plain.starts_with(':')));
        let extern_owner = self
            .scope
            .types_with_field(name)
            .next()
            .map(|owner| self.scope.type_name(owner).into_owned());
        let hint = match self.later_definition(symbol) {
            Some(definition) => Some(NameHint::NeedsRec(definition)),
            None if !is_text => self.similar_in_tree(name, is_constructor),
            None if extern_owner.is_some() => extern_owner.map(NameHint::ExternField),
            None if self.scope.types.lookup(name).is_some() => {
                Some(NameHint::OtherNamespace(Namespace::Type))
            }
            None => {
                let locals = self.locals.visible().map(|binder| &self.ast[self.ast[binder].symbol]);
                let hint = suggest::name_hint(
                    name,
                    locals.chain(self.scope.values.names.all()),
                    self.problems,
                );
                let may_be_lambda = is_before_dot && !is_constructor;
                hint.or_else(|| may_be_lambda.then(|| NameHint::MissingBackslash(name.to_owned())))
            }
        };
        let namespace = if is_constructor { Namespace::Constructor } else { Namespace::Value };
        self.problems.add(span, ProblemKind::Unbound { namespace, name: name.to_owned(), hint });
    }

    /// Returns the names that an unknown name in a host's tree may be a typo for.
    fn similar_in_tree(&self, name: &str, is_constructor: bool) -> Option<NameHint> {
        let locals = self.locals.visible().take_while(|_| !is_constructor);
        let locals = locals.map(|binder| &self.ast[self.ast[binder].symbol]);
        let fits = |name: &&str| {
            let built =
                self.scope.values.lookup(name).and_then(|value| self.scope.type_built_by(value));
            built.map_or(!is_constructor, |of| {
                of != Constructor::BOOL || !self.dialect.has_own_booleans
            })
        };
        let globals = self.scope.values.names.all().filter(fits);
        suggest::name_hint(name, locals.chain(globals), self.problems)
    }

    /// Looks up the class that some syntax needs, and reports it if it is missing.
    pub(super) fn require_class(&mut self, sugar: Sugar, span: Span) {
        let (name, kind) = match sugar {
            Sugar::Negation => ("Num", Kind::STAR),
            Sugar::Range => ("Enum", Kind::STAR),
            Sugar::Do => ("Monad", Kind::taking(1)),
        };
        let known = &mut self.resolution.sugar[sugar as usize];
        *known = known.or_else(|| {
            self.scope
                .standard_class(name)
                .filter(|&class| self.scope.class(class).kind == Some(kind))
        });
        if known.is_none() && self.reported.insert(self.ast.symbols.intern(name)) {
            let (name, hint) = (name.to_owned(), Some(NameHint::NeededBySyntax));
            self.problems
                .add(span, ProblemKind::Unbound { namespace: Namespace::Class, name, hint });
        }
    }

    /// Looks up the type that an optional chain needs, and reports it if it is missing.
    pub(super) fn require_maybe(&mut self, span: Span) {
        const NAME: &str = "Maybe";
        let known = &mut self.resolution.maybe;
        *known = self.scope.types.lookup_prelude(NAME).map(|id| Constructor::declared(id.index()));
        if known.is_none() && self.reported.insert(self.ast.symbols.intern(NAME)) {
            let (name, hint) = (NAME.to_owned(), Some(NameHint::NeededBySyntax));
            self.problems
                .add(span, ProblemKind::Unbound { namespace: Namespace::Type, name, hint });
        }
    }

    /// Returns the span where an enclosing non-recursive `let` defines `symbol`, if `rec` would
    /// have brought that definition into scope here.
    fn later_definition(&self, symbol: SymbolId) -> Option<Span> {
        let non_recursive = self.open_blocks.iter().rev().filter(|block| !block.is_recursive);
        let bindings = non_recursive.flat_map(|block| &self.ast[block.bindings][block.current..]);
        let mut binders = bindings
            .flat_map(|binding| &self.ast[binding.binders])
            .take(suggest::MAX_SEARCHED_BINDERS);
        binders.find(|binder| binder.symbol == symbol).map(|binder| binder.span)
    }
}

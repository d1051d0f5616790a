//! Resolves blocks of declarations: binds their names, attaches their signatures and fixities, and
//! splits their bindings into groups.

use rustc_hash::FxHashMap;

use super::names::Mark;
use super::{BlockDependencies, Group, Match, Resolver};
use crate::problem::{DeclarationKind, ProblemKind};
use crate::source::Span;
use crate::suggest;
use crate::support::{Components, List};
use crate::syntax::ast::{Binder, Binding, BindingId, Block, BlockId, Name};
use crate::syntax::program::Program;

impl Resolver<'_> {
    pub(super) fn top_level(&mut self, program: &Program) {
        self.reject_redefinitions(program);
        self.resolution.top_level = self.block(program.block, true);
        let classes = program.classes.iter().map(|class| class.body);
        for body in classes.chain(program.instances.iter().map(|instance| instance.body)) {
            for binding in self.ast[body].bindings.ids() {
                self.begin_definition(self.ast[binding].span);
                self.binding(binding);
            }
        }
        if let Some(result) = program.result {
            self.begin_definition(self.ast[result].span);
            self.expression(result);
            self.resolution.has_expansive_result =
                self.dialect.has_value_restriction && !self.is_value(result);
        }
    }

    fn begin_definition(&mut self, span: Span) {
        self.definition = span;
        self.reported.clear();
    }

    /// Resolves a `let` or `where` block, and leaves its names in scope.
    pub(super) fn local_block(&mut self, block: BlockId) {
        self.resolution.block_groups[block.index()] = self.block(self.ast[block], false);
    }

    /// Resolves a block and returns its groups. A recursive block binds all its names first. In any
    /// other block, a name comes into scope after its own binding.
    fn block(&mut self, block: Block, is_top_level: bool) -> List<Group> {
        let Block { bindings, is_recursive, .. } = block;
        let (mark, depth) = (self.locals.mark(), self.open_blocks.len() as u32);
        let has_declarations = !block.signatures.is_empty() || !block.fixities.is_empty();
        if is_recursive || has_declarations {
            for (binding, position) in bindings.ids().zip(0..) {
                self.bind_all(self.ast[binding], mark, is_recursive.then_some((depth, position)));
            }
            if is_top_level && self.own_qualifier.is_some() {
                self.locals.end_top_level();
            }
            self.attach_signatures(block, mark);
            self.attach_fixities(block, mark, is_top_level);
            if !is_recursive {
                self.locals.restore(mark);
            }
        }
        if !is_recursive {
            self.add_upcoming(block, mark);
        }
        self.open_blocks.push(BlockDependencies {
            bindings,
            is_recursive,
            current: 0,
            dependencies: Vec::new(),
        });
        for (position, binding) in bindings.ids().enumerate() {
            self.open_blocks[depth as usize].current = position;
            if is_top_level {
                self.begin_definition(self.ast[binding].span);
            }
            self.binding(binding);
            if !is_recursive {
                // If the block has signatures or fixities, its names were bound once above, which
                // reported any duplicates. A new mark keeps those from being reported again.
                let mark = if has_declarations { self.locals.mark() } else { mark };
                self.bind_all(self.ast[binding], mark, None);
                self.remove_upcoming(self.ast[binding]);
            }
        }
        self.locals.clear_owners(mark);
        let dependencies = self.open_blocks.pop().map(|open| open.dependencies).unwrap_or_default();
        self.split_into_groups(bindings, dependencies)
    }

    fn bind_all(&mut self, binding: Binding, mark: Mark, owner: Option<(u32, u32)>) {
        binding
            .binders
            .ids()
            .for_each(|binder| self.bind(binder, mark, owner, DeclarationKind::Value));
    }

    /// Splits bindings into the strongly connected components of their dependencies, each after
    /// those that it uses.
    fn split_into_groups(
        &mut self,
        bindings: List<Binding>,
        mut dependencies: Vec<(usize, usize)>,
    ) -> List<Group> {
        let (groups, members) = (&mut self.resolution.groups, &mut self.resolution.members);
        if dependencies.is_empty() || bindings.len() == 1 {
            let is_recursive = !dependencies.is_empty();
            return groups.add_all(
                bindings.ids().map(|id| Group { bindings: members.add_all([id]), is_recursive }),
            );
        }
        groups.add_all(Components::of(bindings.len(), &mut dependencies).iter().map(|component| {
            Group {
                bindings: members
                    .add_all(component.members.iter().map(|&position| bindings.nth(position))),
                is_recursive: component.is_cyclic,
            }
        }))
    }

    fn binding(&mut self, id: BindingId) {
        let binding = self.ast[id];
        if let Some(pattern) = binding.pattern {
            self.pattern(pattern, None);
        }
        self.check_bang(binding);
        if binding.clauses.len() > 1 || !self.check_typed_parameters(self.ast[binding.clauses][0]) {
            self.resolution.matches.push(Match::Function(id));
        }
        let before = self.problems.all.len();
        binding.clauses.ids().for_each(|clause| self.clause(clause));
        if self.dialect.has_value_restriction {
            self.classify_binding(id);
        }

        let (expected, clauses) = (self.ast.arity(binding), &self.ast[binding.clauses]);
        // In `f Just x = …`, the clause has too many parameters only because `Just` lacks its
        // field, which has been reported.
        let lacks_brackets = || {
            self.problems.all[before..].iter().any(|problem| {
                matches!(problem.kind, ProblemKind::ConstructorArity { given: 0, .. })
            })
        };
        if let Some(mismatched) = clauses
            .iter()
            .find(|clause| clause.patterns.len() != expected)
            .filter(|_| !lacks_brackets())
        {
            let name = self.ast[self.ast[binding.binders.nth(0)].symbol].to_owned();
            let problem = ProblemKind::ClauseArity {
                name,
                first: clauses[0].span,
                expected,
                given: mismatched.patterns.len(),
            };
            self.problems.add(mismatched.span, problem);
        }
    }

    fn attach_signatures(&mut self, block: Block, mark: Mark) {
        for signature in block.signatures.ids() {
            let (name, ty) = (self.ast[signature].name, self.ast[signature].ty);
            let Some(binder) = self.locals.bound_since(mark, name.symbol) else {
                self.report_missing_definition(DeclarationKind::Signature, name, block);
                continue;
            };
            let signatures = &mut self.resolution.signatures;
            signatures.resize(signatures.len().max(binder.index() + 1), None);
            match signatures[binder.index()] {
                Some(first) => self.report_duplicate(
                    DeclarationKind::Signature,
                    name,
                    Some(self.ast[first].span),
                ),
                None => signatures[binder.index()] = Some(ty),
            }
        }
    }

    /// Attaches each fixity declaration to its operator. At the top level, constructors, methods
    /// and externs can have fixities too.
    fn attach_fixities(&mut self, block: Block, mark: Mark, is_top_level: bool) {
        let mut seen = FxHashMap::default();
        for declaration in block.fixities.ids() {
            let (operator, fixity) = (self.ast[declaration].operator, self.ast[declaration].fixity);
            let value = self.declaration_info.value(operator.symbol).filter(|_| is_top_level);
            if let Some(first) = seen.insert(operator.symbol, operator.span) {
                self.report_duplicate(DeclarationKind::Fixity, operator, Some(first));
            } else if let Some(binder) = self.locals.bound_since(mark, operator.symbol) {
                self.resolution.fixities.insert(binder, fixity);
            } else if let Some((value, _)) = value {
                self.scope.values[value].fixity = fixity;
            } else {
                self.report_missing_definition(DeclarationKind::Fixity, operator, block);
            }
        }
    }

    /// Reports a signature or fixity for a name that its block does not define.
    fn report_missing_definition(&mut self, what: DeclarationKind, name: Name, block: Block) {
        if !self.broken_items.names.contains(&name.symbol)
            && self.undefined_names.insert(name.symbol)
        {
            let binders =
                self.ast[block.bindings].iter().flat_map(|binding| &self.ast[binding.binders]);
            let (text, defined) =
                (&self.ast[name.symbol], binders.map(|binder| &self.ast[binder.symbol]));
            let similar = suggest::similar_names(text, defined, self.problems).into_iter().next();
            self.problems.add(
                name.span,
                ProblemKind::WithoutDefinition { what, name: text.to_owned(), similar },
            );
        }
    }

    /// Reports each top-level definition that has the name of one of the program's methods,
    /// selectors or externs.
    fn reject_redefinitions(&mut self, program: &Program) {
        for binding in program.block.bindings.ids() {
            for binder in self.ast[binding].binders.ids() {
                let Binder { symbol, span } = self.ast[binder];
                if let Some((_, first)) = self.declaration_info.value(symbol) {
                    self.report_duplicate(
                        DeclarationKind::Value,
                        Name { symbol, span },
                        Some(first),
                    );
                }
            }
        }
    }
}

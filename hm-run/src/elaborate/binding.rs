//! Elaborates blocks and their groups of bindings. A group that was generalised over constraints
//! becomes a function of their dictionaries.

use hm_core::typed::ast::{BinderId, BindingId, BlockId, PatternId, PatternKind};
use hm_core::typed::{ConstraintOwner, message};

use super::{Elaborator, VariableTarget};
use crate::language::{Cause, Expr, Global, Kind, Site, Var, with_stack};

/// The elaborated bindings of a group: each variable or global, with its value.
type Bindings = Vec<(VariableTarget, Expr)>;

impl Elaborator<'_> {
    pub(super) fn top_level(&mut self) {
        for binder in self.ast[self.program.top_level().bindings]
            .iter()
            .flat_map(|binding| binding.binders.ids())
        {
            let global = Global::Value(self.program.global_name(binder));
            self.targets[binder.index()] = Some((VariableTarget::Global(global), Vec::new()));
        }
        for (group, is_recursive) in self.program.groups(None) {
            let start = self.ast[group[0]].span.range().start;
            for (target, value) in self.group(group, is_recursive) {
                if let VariableTarget::Global(global) = target {
                    self.define(global, value, Some(start));
                }
            }
        }
    }

    /// `let block in body`
    pub(super) fn with_block(
        &mut self,
        block: Option<BlockId>,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let Some(id) = block else { return body(self) };
        let block = self.ast[id];
        for binder in self.ast[block.bindings].iter().flat_map(|binding| binding.binders.ids()) {
            self.bind(binder);
        }
        let groups = self.program.groups(Some(id));
        let mut groups: Vec<_> = groups
            .map(|(group, is_recursive)| (locals(self.group(group, is_recursive)), is_recursive))
            .collect();
        // The groups ignore dependencies on names that have signatures, so the whole block becomes
        // one `let rec`. Linking splits it up again.
        if block.is_recursive && !block.signatures.is_empty() {
            groups = vec![(groups.into_iter().flat_map(|group| group.0).collect(), true)];
        }
        groups.into_iter().rev().fold(body(self), |body, (bindings, is_recursive)| {
            wrap_in_lets(bindings, is_recursive, body)
        })
    }

    /// Elaborates the value of a function or a variable binding, or the right-hand side of a
    /// pattern binding.
    pub(super) fn right_hand_side(&mut self, binding: BindingId) -> Expr {
        let (ast, binding) = (self.ast, self.ast[binding]);
        let message = match binding.pattern {
            None => message::no_clause(&ast[ast[binding.binders.nth(0)].symbol]),
            Some(_) => message::NO_GUARD.to_owned(),
        };
        self.function(
            binding.clauses,
            &message,
            self.site(ast[binding.clauses.nth(0)].span.range()),
        )
    }

    fn group(&mut self, group: &[BindingId], is_recursive: bool) -> Bindings {
        let ast = self.ast;
        let binders: Vec<BinderId> =
            group.iter().flat_map(|&binding| ast[binding].binders.ids()).collect();
        let Some(&first) = binders.first() else { return Vec::new() };
        let has_patterns = group.iter().any(|&binding| ast[binding].pattern.is_some());
        let has_signatures = binders.iter().any(|&binder| self.program.has_signature(binder));
        if has_signatures && !has_patterns {
            let parameters = self.given(ConstraintOwner::Signature(first));
            return vec![(
                self.target(first),
                Expr::dict_lambda(&parameters, self.right_hand_side(group[0])),
            )];
        }
        let parameters = self.given(ConstraintOwner::Inferred(first));
        let is_local = matches!(self.target(first), VariableTarget::Local(_));
        let shares_nothing =
            !is_recursive || group.iter().all(|&binding| ast.arity(ast[binding]) > 0);
        let defaults =
            |&binder| !self.program.evidence_for(ConstraintOwner::Defaulted(binder)).is_empty();
        let shares_context = !binders.iter().any(defaults);
        if !has_patterns && shares_context && (parameters.is_empty() || shares_nothing) {
            self.functions(group, &binders, &parameters)
        } else if is_local && parameters.is_empty() && !has_signatures {
            let bindings = group.iter().flat_map(|&binding| self.plain_binding(binding));
            bindings.map(|(variable, value)| (VariableTarget::Local(variable), value)).collect()
        } else {
            self.tupled(group, &binders, &parameters)
        }
    }

    /// Elaborates a group as `f = \{d} -> … g {d} …`, where a call within the group passes the
    /// dictionaries on.
    fn functions(
        &mut self,
        group: &[BindingId],
        binders: &[BinderId],
        parameters: &[Var],
    ) -> Bindings {
        let pass_on = |this: &mut Self, dictionaries: &[Var]| {
            for &binder in binders {
                this.targets[binder.index()] = Some((this.target(binder), dictionaries.to_vec()));
            }
        };
        pass_on(self, parameters);
        let bindings = group.iter().zip(binders).map(|(&binding, &binder)| {
            (self.target(binder), Expr::dict_lambda(parameters, self.right_hand_side(binding)))
        });
        let bindings = bindings.collect();
        pass_on(self, &[]);
        bindings
    }

    /// Elaborates a group as `all = \{d} -> let rec { group } in (x, y)` and `x = \{d} -> fst (all
    /// {d})`, so that the values of the group are still shared among its members.
    fn tupled(
        &mut self,
        group: &[BindingId],
        binders: &[BinderId],
        parameters: &[Var],
    ) -> Bindings {
        let outer: Vec<VariableTarget> =
            binders.iter().map(|&binder| self.target(binder)).collect();
        let inner: Vec<Var> = binders.iter().map(|&binder| self.bind(binder)).collect();
        // A name with a signature has its declared type even within its own group, so its uses
        // refer to the outer definition.
        self.restore(binders, &outer, |this, binder| this.program.has_signature(binder));
        let (mut bindings, mut rest) = (Vec::new(), &inner[..]);
        for &binding in group {
            let own;
            (own, rest) = rest.split_at(self.ast[binding].binders.len());
            bindings.extend(self.bind_to(binding, own));
        }
        self.restore(binders, &outer, |_, _| true);
        let tuple = Expr::dict_lambda(
            parameters,
            wrap_in_lets(bindings, true, Expr::tuple(Expr::variables(&inner))),
        );
        let all = match &outer[0] {
            VariableTarget::Global(Global::Value(first)) => {
                VariableTarget::Global(Global::Group(first.clone()))
            }
            _ => VariableTarget::Local(self.named("group")),
        };
        let mut bindings = vec![(all.clone(), tuple)];
        for (position, (&binder, target)) in binders.iter().zip(outer).enumerate() {
            let (taken, passed) = self.context_of_member(binder);
            let value =
                all.to_expr(Site::NONE).dict_apply(passed).component(position, self.fresh());
            bindings.push((target, Expr::dict_lambda(&taken, value)));
        }
        bindings
    }

    /// Returns the dictionaries that a name of a group takes, and those that it passes to the
    /// group. They differ if the name has a signature, or defaults some of the group's numbers.
    fn context_of_member(&mut self, binder: BinderId) -> (Vec<Var>, Vec<Expr>) {
        let program = self.program;
        let group = program.evidence_for(ConstraintOwner::Inferred(binder));
        let defaulted = match program.evidence_for(ConstraintOwner::Defaulted(binder)) {
            [] => group,
            defaulted => defaulted,
        };
        let mut narrowed = program.evidence_for(ConstraintOwner::Narrowing(binder)).iter();
        let (mut own, mut passed) = (Vec::new(), Vec::new());
        for (&parameter, &evidence) in group.iter().zip(defaulted) {
            let is_own = evidence == parameter;
            own.extend(is_own.then_some(parameter));
            passed.push(*is_own.then(|| narrowed.next()).flatten().unwrap_or(&evidence));
        }
        let taken = match program.has_signature(binder) {
            true => self.given(ConstraintOwner::Signature(binder)),
            false => self.parameters(&own),
        };
        (taken, self.dictionaries(&passed))
    }

    /// Resets the target of each binder that `should_restore` selects to its entry in `targets`.
    fn restore(
        &mut self,
        binders: &[BinderId],
        targets: &[VariableTarget],
        should_restore: impl Fn(&Self, BinderId) -> bool,
    ) {
        for (&binder, target) in binders.iter().zip(targets) {
            if should_restore(self, binder) {
                self.targets[binder.index()] = Some((target.clone(), Vec::new()));
            }
        }
    }

    fn plain_binding(&mut self, binding: BindingId) -> Vec<(Var, Expr)> {
        let local = |binder| {
            if let VariableTarget::Local(variable) = self.target(binder) {
                Some(variable)
            } else {
                None
            }
        };
        let variables: Vec<Var> = self.ast[binding].binders.ids().filter_map(local).collect();
        self.bind_to(binding, &variables)
    }

    /// Returns definitions of `variables`, one for each binder of `binding`.
    fn bind_to(&mut self, binding: BindingId, variables: &[Var]) -> Vec<(Var, Expr)> {
        let (value, binding) = (self.right_hand_side(binding), self.ast[binding]);
        let Some(pattern) = binding.pattern else { return vec![(variables[0], value)] };
        let binders: Vec<BinderId> = binding.binders.ids().collect();
        self.lazy_match(value, pattern, &binders, variables)
    }

    /// Returns definitions of `variables`, one for each of the `binders` of a lazy pattern. The
    /// pattern is matched against `value` when any of them is first needed.
    pub(super) fn lazy_match(
        &mut self,
        value: Expr,
        pattern: PatternId,
        binders: &[BinderId],
        variables: &[Var],
    ) -> Vec<(Var, Expr)> {
        let (ast, whole) = (self.ast, self.fresh());
        let mut bindings = vec![(whole, value)];
        let is_variable =
            |component: &PatternId| matches!(ast[*component].kind, PatternKind::Variable(_));
        let tuple = match ast[pattern].kind {
            PatternKind::Tuple(components) if ast[components].iter().all(is_variable) => whole,
            _ => {
                let targets: Vec<VariableTarget> =
                    binders.iter().map(|&binder| self.target(binder)).collect();
                let failure = Expr::fail(
                    Cause::NoMatch,
                    message::PATTERN_MISMATCH,
                    self.site(ast[pattern].span.range()),
                );
                let all = |this: &mut Self| {
                    Expr::tuple(
                        binders.iter().map(|&binder| this.variable(binder, Site::NONE)).collect(),
                    )
                };
                let matched = with_stack(|| self.match_one(whole, pattern, &failure, &all));
                self.restore(binders, &targets, |_, _| true);
                let tuple = self.named("parts");
                bindings.push((tuple, matched));
                tuple
            }
        };
        for (position, &variable) in variables.iter().enumerate() {
            bindings.push((variable, Expr::variable(tuple).component(position, self.fresh())));
        }
        bindings
    }

    /// Returns the binders of a pattern, from left to right. A pattern under several `~` is
    /// traversed once for each, so the traversal counts against the node limit.
    pub(super) fn binders_of(&mut self, pattern: PatternId) -> Vec<BinderId> {
        let (mut binders, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop() {
            if let PatternKind::Variable(binder) | PatternKind::As(binder, _) =
                self.ast[pattern].kind
            {
                binders.push(binder);
            }
            self.nodes += 1;
            pending.extend(self.ast.subpatterns(pattern).rev());
        }
        binders
    }

    fn target(&self, binder: BinderId) -> VariableTarget {
        self.targets[binder.index()].as_ref().expect("a block's names are bound first").0.clone()
    }
}

fn locals(bindings: Bindings) -> Vec<(Var, Expr)> {
    let local = |(target, value)| {
        if let VariableTarget::Local(variable) = target { Some((variable, value)) } else { None }
    };
    bindings.into_iter().filter_map(local).collect()
}

/// Wraps `body` in one `let rec`, or in a `let` for each binding.
pub(super) fn wrap_in_lets(bindings: Vec<(Var, Expr)>, is_recursive: bool, body: Expr) -> Expr {
    if is_recursive && !bindings.is_empty() {
        return Kind::LetRec(bindings, body).into();
    }
    bindings
        .into_iter()
        .rev()
        .fold(body, |body, (variable, value)| Kind::Let(variable, value, body).into())
}

//! Blocks, and their groups of bindings. A group that was generalised over constraints becomes a
//! function of their dictionaries.

use hm_core::tooling::abbreviated;
use hm_core::typed::Holder;
use hm_core::typed::ast::{BinderId, BindingId, BlockId, PatternId, PatternKind};

use super::{Elaborator, VariableTarget};
use crate::language::{Cause, Expr, Global, Kind, Site, Var, with_stack};

/// What is defined, and its value.
type Bindings = Vec<(VariableTarget, Expr)>;

impl Elaborator<'_> {
    pub(super) fn top_level(&mut self) {
        for binder in
            self.ast[self.program.top_level().bindings].iter().flat_map(|it| it.binders.ids())
        {
            let global = Global::Value(self.program.entity(binder));
            self.meanings[binder.index()] = Some((VariableTarget::Global(global), Vec::new()));
        }
        for (group, is_recursive) in self.program.groups(None) {
            let start = self.ast[group[0]].span.range().start;
            for (meaning, value) in self.group(group, is_recursive) {
                if let VariableTarget::Global(global) = meaning {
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
        for binder in self.ast[block.bindings].iter().flat_map(|it| it.binders.ids()) {
            self.bind(binder);
        }
        let groups = self.program.groups(Some(id));
        let mut groups: Vec<_> = groups
            .map(|(group, is_recursive)| (locals(self.group(group, is_recursive)), is_recursive))
            .collect();
        // A signature hides who needs whom. Linking finds that out again.
        if block.is_recursive && !block.signatures.is_empty() {
            groups = vec![(groups.into_iter().flat_map(|it| it.0).collect(), true)];
        }
        groups
            .into_iter()
            .rev()
            .fold(body(self), |body, (bindings, is_recursive)| wrap(bindings, is_recursive, body))
    }

    /// The value of a binding that is no pattern, or the right-hand side of one that is.
    pub(super) fn right_hand_side(&mut self, binding: BindingId) -> Expr {
        let (ast, binding) = (self.ast, self.ast[binding]);
        let complaint = match binding.pattern {
            None => {
                let name = &ast[ast[binding.binders.nth(0)].symbol];
                format!("no clause of `{}` matches", abbreviated(name))
            }
            Some(_) => "no guard of the binding holds".to_owned(),
        };
        self.function(
            binding.clauses,
            &complaint,
            self.site(ast[binding.clauses.nth(0)].span.range()),
        )
    }

    fn group(&mut self, group: &[BindingId], is_recursive: bool) -> Bindings {
        let ast = self.ast;
        let binders: Vec<BinderId> = group.iter().flat_map(|&it| ast[it].binders.ids()).collect();
        let Some(&first) = binders.first() else { return Vec::new() };
        let has_patterns = group.iter().any(|&it| ast[it].pattern.is_some());
        let has_signatures = binders.iter().any(|&it| self.program.has_signature(it));
        if has_signatures && !has_patterns {
            let parameters = self.given(Holder::Signature(first));
            return vec![(
                self.meaning(first),
                Expr::abstracted(&parameters, self.right_hand_side(group[0])),
            )];
        }
        let parameters = self.given(Holder::Inferred(first));
        let is_local = matches!(self.meaning(first), VariableTarget::Local(_));
        let shares_nothing = !is_recursive || group.iter().all(|&it| ast.arity(ast[it]) > 0);
        if !has_patterns && (parameters.is_empty() || shares_nothing) {
            self.functions(group, &binders, &parameters)
        } else if is_local && parameters.is_empty() && !has_signatures {
            let bindings = group.iter().flat_map(|&it| self.plain_binding(it));
            bindings.map(|(variable, value)| (VariableTarget::Local(variable), value)).collect()
        } else {
            self.tupled(group, &binders, &parameters)
        }
    }

    /// `f = \{d} -> … g {d} …`: a call within the group passes the dictionaries on.
    fn functions(
        &mut self,
        group: &[BindingId],
        binders: &[BinderId],
        parameters: &[Var],
    ) -> Bindings {
        let pass_on = |this: &mut Self, dictionaries: &[Var]| {
            for &binder in binders {
                this.meanings[binder.index()] = Some((this.meaning(binder), dictionaries.to_vec()));
            }
        };
        pass_on(self, parameters);
        let bindings = group.iter().zip(binders).map(|(&binding, &binder)| {
            (self.meaning(binder), Expr::abstracted(parameters, self.right_hand_side(binding)))
        });
        let bindings = bindings.collect();
        pass_on(self, &[]);
        bindings
    }

    /// `all = \{d} -> let rec { group } in (x, y)` and `x = \{d} -> fst (all {d})`, so that the values
    /// of a group still share each other.
    fn tupled(
        &mut self,
        group: &[BindingId],
        binders: &[BinderId],
        parameters: &[Var],
    ) -> Bindings {
        let outer: Vec<VariableTarget> = binders.iter().map(|&it| self.meaning(it)).collect();
        let inner: Vec<Var> = binders.iter().map(|&it| self.bind(it)).collect();
        // A name with a signature is used at that, within its own group too.
        self.restore(binders, &outer, |this, it| this.program.has_signature(it));
        let (mut bindings, mut rest) = (Vec::new(), &inner[..]);
        for &binding in group {
            let own;
            (own, rest) = rest.split_at(self.ast[binding].binders.len());
            bindings.extend(self.bind_to(binding, own));
        }
        self.restore(binders, &outer, |_, _| true);
        let tuple = Expr::abstracted(
            parameters,
            wrap(bindings, true, Expr::tuple(Expr::variables(&inner))),
        );
        let all = match &outer[0] {
            VariableTarget::Global(Global::Value(first)) => {
                VariableTarget::Global(Global::Group(first.clone()))
            }
            _ => VariableTarget::Local(self.named("group")),
        };
        let mut bindings = vec![(all.clone(), tuple)];
        for (position, (&binder, meaning)) in binders.iter().zip(outer).enumerate() {
            let (taken, passed) = match self.program.has_signature(binder) {
                true => (
                    self.given(Holder::Signature(binder)),
                    self.dictionaries(self.program.held_by(Holder::Narrowing(binder))),
                ),
                false => (parameters.to_vec(), Expr::variables(parameters)),
            };
            let value = all.at(Site::NONE).supply(passed).component(position, self.fresh());
            bindings.push((meaning, Expr::abstracted(&taken, value)));
        }
        bindings
    }

    fn restore(
        &mut self,
        binders: &[BinderId],
        meanings: &[VariableTarget],
        is_due: impl Fn(&Self, BinderId) -> bool,
    ) {
        for (&binder, meaning) in binders.iter().zip(meanings) {
            if is_due(self, binder) {
                self.meanings[binder.index()] = Some((meaning.clone(), Vec::new()));
            }
        }
    }

    fn plain_binding(&mut self, binding: BindingId) -> Vec<(Var, Expr)> {
        let local = |it| {
            if let VariableTarget::Local(variable) = self.meaning(it) {
                Some(variable)
            } else {
                None
            }
        };
        let variables: Vec<Var> = self.ast[binding].binders.ids().filter_map(local).collect();
        self.bind_to(binding, &variables)
    }

    /// Defines `variables` as the binders of a binding.
    fn bind_to(&mut self, binding: BindingId, variables: &[Var]) -> Vec<(Var, Expr)> {
        let (value, binding) = (self.right_hand_side(binding), self.ast[binding]);
        let Some(pattern) = binding.pattern else { return vec![(variables[0], value)] };
        let binders: Vec<BinderId> = binding.binders.ids().collect();
        self.lazy_match(value, pattern, &binders, variables)
    }

    /// Defines `variables` as the `binders` of a pattern, which is matched when the first is needed.
    pub(super) fn lazy_match(
        &mut self,
        value: Expr,
        pattern: PatternId,
        binders: &[BinderId],
        variables: &[Var],
    ) -> Vec<(Var, Expr)> {
        let (ast, whole) = (self.ast, self.fresh());
        let mut bindings = vec![(whole, value)];
        let is_variable = |it: &PatternId| matches!(ast[*it].kind, PatternKind::Variable(_));
        let tuple = match ast[pattern].kind {
            PatternKind::Tuple(components) if ast[components].iter().all(is_variable) => whole,
            _ => {
                let meanings: Vec<VariableTarget> =
                    binders.iter().map(|&it| self.meaning(it)).collect();
                let failure = Expr::fail(
                    Cause::NoMatch,
                    "the pattern does not match",
                    self.site(ast[pattern].span.range()),
                );
                let all = |this: &mut Self| {
                    Expr::tuple(binders.iter().map(|&it| this.variable(it, Site::NONE)).collect())
                };
                let matched = with_stack(|| self.match_one(whole, pattern, &failure, &all));
                self.restore(binders, &meanings, |_, _| true);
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

    /// From left to right. Patterns under several `~` are gone through once for each.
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

    fn meaning(&self, binder: BinderId) -> VariableTarget {
        self.meanings[binder.index()].as_ref().expect("a block's names are bound first").0.clone()
    }
}

fn locals(bindings: Bindings) -> Vec<(Var, Expr)> {
    let local = |(meaning, value)| {
        if let VariableTarget::Local(it) = meaning { Some((it, value)) } else { None }
    };
    bindings.into_iter().filter_map(local).collect()
}

pub(super) fn wrap(bindings: Vec<(Var, Expr)>, is_recursive: bool, body: Expr) -> Expr {
    if is_recursive && !bindings.is_empty() {
        return Kind::LetRec(bindings, body).into();
    }
    bindings
        .into_iter()
        .rev()
        .fold(body, |body, (variable, value)| Kind::Let(variable, value, body).into())
}

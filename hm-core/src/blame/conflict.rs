//! Explains a conflict from both sides: where each type came from, and why it was expected.

use rustc_hash::FxHashSet;

use super::evidence::function_of;
use super::finding::Finder;
use crate::infer::{BinderType, Reason, Site, Subject};
use crate::problem::{
    Conflict, ConflictKind, Culprit, Demand, DemandKind, Hint, ProblemKind, Witness, WitnessRole,
};
use crate::resolve::Target;
use crate::source::Span;
use crate::syntax::ast::{BinderId, ExprId, ExprKind, PatternKind};
use crate::types::{Clash, ClashKind, Shape, TypeId};

/// Longer types are cut down to the part that differs.
const LONG_TYPE: usize = 72;
/// How many enclosing parts are shown around that part.
const SHOWN_LEVELS: usize = 4;
const MOST_MISSING_ARGUMENTS: usize = 6;

type Pair = (TypeId, TypeId);

impl Finder<'_> {
    pub(super) fn conflict(&mut self, site: Site, clash: &Clash) -> ProblemKind {
        let (subject, parts) = (site.subject, self.whole_parts(&clash.path));
        let reason = match site.reason {
            Reason::Probe => self.evidence.facts.get(&subject).and_then(|facts| facts.demand),
            reason => Some(reason),
        };
        let (found, expected) = self.print_pair(&parts, &clash.path);
        let innermost = parts.last().map(|&(left, right)| (self.print(left), self.print(right)));
        let conflict = Conflict {
            kind: self.conflict_kind(clash),
            culprit: match subject {
                Subject::Expr(_) => Culprit::Expression,
                Subject::Pattern(_) => Culprit::Pattern,
                Subject::Definition(_) => Culprit::Definition,
            },
            difference: innermost.filter(|(left, right)| (left, right) != (&found, &expected)),
            found,
            expected,
            demand: reason.and_then(|reason| self.demand(subject, reason)),
            witnesses: self.witnesses(subject, reason, clash),
            hints: self.hints(subject, reason, clash),
        };
        ProblemKind::Conflict(Box::new(conflict))
    }

    /// The pairs on the path that are whole types, not constructors short of arguments.
    fn whole_parts(&mut self, path: &[Pair]) -> Vec<Pair> {
        let is_argument = |step: &&[Pair]| matches!(self.store.shape(step[0].0), Shape::Apply(head, _) if head != step[1].0);
        path[..1]
            .iter()
            .copied()
            .chain(path.windows(2).filter(is_argument).map(|step| step[1]))
            .collect()
    }

    fn print_pair(&mut self, parts: &[Pair], path: &[Pair]) -> (String, String) {
        let whole = (self.print(parts[0].0), self.print(parts[0].1));
        if [&whole.0, &whole.1].iter().all(|text| text.len() <= LONG_TYPE && !text.contains('…'))
        {
            return whole;
        }
        let focus: FxHashSet<TypeId> =
            path.iter().flat_map(|&(a, b)| [a, b]).map(|ty| self.store.find(ty)).collect();
        let start = parts.len().saturating_sub(SHOWN_LEVELS);
        let mut print = |ty: TypeId| match self.describer.focused(self.store, ty, Some(&focus)) {
            text if start > 0 => format!("… ({text}) …"),
            text => text,
        };
        (print(parts[start].0), print(parts[start].1))
    }

    fn conflict_kind(&mut self, clash: &Clash) -> ConflictKind {
        let (left, right) = clash.path[clash.path.len() - 1];
        let other_than =
            |this: &mut Self, ty: TypeId| if this.store.find(left) == ty { right } else { left };
        match clash.kind {
            ClashKind::Mismatch => ConflictKind::Mismatch,
            ClashKind::Infinite => {
                let is_left = matches!(self.store.shape(left), Shape::Unknown(_));
                let (variable, ty) = if is_left { (left, right) } else { (right, left) };
                ConflictKind::Infinite { variable: self.print(variable), ty: self.print(ty) }
            }
            ClashKind::Rigid(rigid) => {
                let forced = other_than(self, rigid);
                ConflictKind::Rigid {
                    variable: self.print(rigid),
                    forced: self.print(forced),
                    signature: self.signature_of(rigid),
                }
            }
            ClashKind::Escape(rigid) => ConflictKind::Escape {
                variable: self.print(rigid),
                signature: self.signature_of(rigid),
            },
        }
    }

    fn rigid_number(&mut self, ty: TypeId) -> Option<usize> {
        if let Shape::Rigid(_, number) = self.store.shape(ty) {
            Some(number as usize)
        } else {
            None
        }
    }

    fn signature_of(&mut self, rigid: TypeId) -> Option<Span> {
        self.rigid_origins[self.rigid_number(rigid)?]
    }

    fn rigid_name(&mut self, ty: TypeId) -> Option<String> {
        Some(self.context.ast[self.rigid_names[self.rigid_number(ty)?]?].to_owned())
    }

    fn demand(&mut self, subject: Subject, reason: Reason) -> Option<Demand> {
        let ast = self.context.ast;
        let at = |expr: ExprId| Some(ast[expr].span);
        let (span, kind) = match reason {
            Reason::Argument { function, position } => (
                at(function),
                DemandKind::Argument {
                    function: self.name(function),
                    position: position as usize + 1,
                },
            ),
            Reason::Operand { operator, is_left } => {
                (at(operator), DemandKind::Operand { operator: self.name(operator)?, is_left })
            }
            Reason::Applied(given) => {
                (None, DemandKind::Applied { takes: self.takes(subject)?, given: given as usize })
            }
            Reason::Condition => (None, DemandKind::Condition),
            Reason::Guard => (None, DemandKind::Guard),
            Reason::Branch(first) => (first.and_then(at), DemandKind::Branch),
            Reason::Item(first) => (Some(first.span(ast)), DemandKind::Item),
            Reason::Signature(span) => (span, DemandKind::Signature),
            Reason::SignatureArity { signature, allows, has } => (
                signature,
                DemandKind::SignatureArity { allows: allows as usize, has: has as usize },
            ),
            Reason::Annotation(span) => (Some(span), DemandKind::Annotation),
            Reason::Host => (None, DemandKind::Host),
            Reason::Scrutinee(scrutinee) => (at(scrutinee), DemandKind::Scrutinee),
            Reason::Parameter => (None, DemandKind::Parameter),
            Reason::Field(outer) => match ast[outer].kind {
                PatternKind::Constructor(name, _) => (Some(name.span), DemandKind::Field),
                _ => return None,
            },
            Reason::Generator => (None, DemandKind::Generator),
            Reason::Statement => (None, DemandKind::Statement),
            Reason::Binding(pattern) => (Some(pattern.span(ast)), DemandKind::Binding),
            Reason::Probe => return None,
        };
        Some(Demand { span, kind })
    }

    /// The number of arguments that `subject` takes, as far as its type is known now.
    fn takes(&mut self, subject: Subject) -> Option<usize> {
        let ty = self.evidence.facts.get(&subject)?.ty;
        let results = std::iter::successors(Some(ty), |&ty| Some(self.store.as_function(ty)?.1));
        // The cap ends the count on a cycle.
        Some(results.skip(1).take(u16::MAX.into()).count())
    }

    fn name(&self, expr: ExprId) -> Option<String> {
        if let ExprKind::Name(symbol) = self.context.ast[expr].kind {
            Some(self.context.ast[symbol].to_owned())
        } else {
            None
        }
    }

    /// Where the innermost parts of the two types were last decided.
    fn origins(&mut self, path: &[Pair], reason: Option<Reason>) -> [Option<Site>; 2] {
        let (found, expected) = path[path.len() - 1];
        let heads = [found, expected]
            .map(|ty| if let Shape::Apply(head, _) = self.store.shape(ty) { head } else { ty });
        // A parameter type may have come whole with the function's, from an earlier call.
        let function = match reason {
            Some(Reason::Argument { function, .. }) => {
                self.evidence.facts.get(&Subject::Expr(function)).map(|facts| facts.ty)
            }
            _ => None,
        };
        let mut found = path.iter().rev().map(|pair| pair.0).chain([heads[0]]);
        let mut expected = path.iter().rev().map(|pair| pair.1).chain([heads[1]]).chain(function);
        let origin = |ty: TypeId| self.evidence.origin(self.store, ty);
        [found.find_map(origin), expected.find_map(origin)]
    }

    fn witnesses(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        clash: &Clash,
    ) -> Vec<Witness> {
        let [of_found, of_expected] = self.origins(&clash.path, reason);
        self.leads.extend([of_expected, of_found].into_iter().flatten().map(|site| site.subject));
        self.leads.extend(match reason {
            Some(
                Reason::Branch(Some(expr))
                | Reason::Scrutinee(expr)
                | Reason::Argument { function: expr, .. },
            ) => Some(Subject::Expr(expr)),
            Some(Reason::Item(other) | Reason::Binding(other)) => Some(other),
            _ => None,
        });
        // A call's own type says more than a label on something inside it.
        let (ast, is_call) = (
            self.context.ast,
            matches!(subject, Subject::Expr(it) if function_of(self.context, it).is_some()),
        );
        let outside = of_found
            .filter(|site| !(is_call && subject.span(ast).contains(site.subject.span(ast))));
        let found = outside
            .and_then(|site| self.witness(site, subject))
            .or_else(|| self.own_source(subject).filter(|_| clash.kind != ClashKind::Infinite));
        let expected = of_expected.and_then(|site| self.witness(site, subject));
        let function = match (reason, subject) {
            (
                Some(
                    Reason::Argument { function, .. } | Reason::Operand { operator: function, .. },
                ),
                _,
            ) => Some(function),
            (_, Subject::Expr(call)) => function_of(self.context, call),
            _ => None,
        };
        found
            .into_iter()
            .chain(expected)
            .chain(function.and_then(|it| self.inferred_definition(it)))
            .collect()
    }

    /// A function with no signature has whatever type its definition gave it, mistakes and all.
    fn inferred_definition(&mut self, function: ExprId) -> Option<Witness> {
        let binder = self
            .binder(Subject::Expr(function))
            .filter(|&it| self.context.resolution.signature(it).is_none())?;
        let BinderType::Polymorphic(polytype) = &self.binders[binder.index()] else { return None };
        let ty = self.trial_copy(polytype)?.of(polytype.root);
        Some(Witness {
            span: self.context.ast[binder].span,
            ty: self.print(ty),
            role: WitnessRole::Inferred,
        })
    }

    /// Describes a unification that helped to make `culprit` wrong.
    pub(super) fn witness(&mut self, site: Site, culprit: Subject) -> Option<Witness> {
        if site.subject == culprit {
            return None;
        }
        let (ast, facts) = (self.context.ast, self.evidence.facts.get(&site.subject)?);
        let (span, ty, demand) =
            (site.subject.span(ast), self.print(facts.ty), self.demand(site.subject, site.reason));
        let is_written = matches!(site.reason, Reason::Signature(_) | Reason::Annotation(_));
        match demand {
            // What encloses the culprit is no use to point at, but what made demands of it is.
            Some(Demand { span: Some(demander), kind })
                if is_written || span.contains(culprit.span(ast)) =>
            {
                Some(Witness { span: demander, ty, role: WitnessRole::Demand(kind) })
            }
            demand => {
                Some(Witness { span, ty, role: WitnessRole::Use(demand.map(|demand| demand.kind)) })
            }
        }
    }

    /// Where `subject` gets its type from when no unification gave it: a definition or a function.
    fn own_source(&mut self, subject: Subject) -> Option<Witness> {
        let (Subject::Expr(expr), ast) = (subject, self.context.ast) else { return None };
        let source = function_of(self.context, expr).unwrap_or(expr);
        let ty = self.print(self.evidence.facts.get(&Subject::Expr(source))?.ty);
        if source != expr {
            return self.name(source).map(|_| Witness {
                span: ast[source].span,
                ty,
                role: WitnessRole::Function,
            });
        }
        let binder = self.binder(subject)?;
        let declared =
            self.context.resolution.signature(binder).map(|signature| ast[signature].span);
        Some(match (declared, self.evidence.binder_reasons.get(&binder)) {
            (Some(span), _) | (_, Some(&Reason::Signature(Some(span)))) => {
                Witness { span, ty, role: WitnessRole::Declaration }
            }
            _ => Witness { span: ast[binder].span, ty, role: WitnessRole::Definition },
        })
    }

    fn binder(&self, subject: Subject) -> Option<BinderId> {
        let Subject::Expr(expr) = subject else { return None };
        if let Target::Local(binder) = self.context.resolution.target(expr) {
            Some(binder)
        } else {
            None
        }
    }

    fn hints(&mut self, subject: Subject, reason: Option<Reason>, clash: &Clash) -> Vec<Hint> {
        let (left, right) = clash.path[clash.path.len() - 1];
        let mut hints = Vec::new();
        match clash.kind {
            ClashKind::Mismatch => {
                hints.extend(self.missing_arguments(clash.path[0], reason));
                hints.extend(self.monomorphic_parameter(subject, reason, &clash.path));
            }
            ClashKind::Rigid(rigid) | ClashKind::Escape(rigid) => {
                hints.extend(self.lower_case_type(rigid));
                let name = self
                    .rigid_name(left)
                    .filter(|name| Some(name) == self.rigid_name(right).as_ref());
                hints.extend(name.map(|name| Hint::UnscopedVariable { name }));
            }
            ClashKind::Infinite => {}
        }
        hints.extend(self.shadowed_types());
        hints
    }

    /// The arguments after which `found` would be the `expected` type.
    fn missing_arguments(
        &mut self,
        (mut found, expected): Pair,
        reason: Option<Reason>,
    ) -> Option<Hint> {
        let mut parameters = Vec::new();
        while parameters.len() < MOST_MISSING_ARGUMENTS
            && !matches!(reason, Some(Reason::Applied(_) | Reason::SignatureArity { .. }))
        {
            let (parameter, result) = self.store.as_function(found)?;
            parameters.push(parameter);
            found = result;
            let print_all =
                |store: &mut _| parameters.iter().map(|&it| self.describer.ty(store, it)).collect();
            if let Some(types) = self.store.suppose(found, expected, self.context.scope, print_all)
            {
                return Some(Hint::MissingArguments { types });
            }
        }
        None
    }

    /// Notices `\f -> (f 1, f True)`: two calls of one parameter disagree.
    fn monomorphic_parameter(
        &mut self,
        subject: Subject,
        reason: Option<Reason>,
        path: &[Pair],
    ) -> Option<Hint> {
        let called = |site: Site| match site.reason {
            Reason::Argument { function, .. } => Some(Subject::Expr(function)),
            Reason::Applied(_) => Some(site.subject),
            _ => None,
        };
        let here = called(Site { subject, reason: reason? })?;
        let binder =
            self.binder(here).filter(|it| self.evidence.binder_reasons.contains_key(it))?;
        let mut others = self.origins(path, reason).into_iter().flatten().filter_map(called);
        let is_monomorphic = matches!(self.binders[binder.index()], BinderType::Monomorphic(_));
        (is_monomorphic && others.any(|other| other != here && self.binder(other) == Some(binder)))
            .then(|| Hint::MonomorphicParameter {
                name: self.context.ast[self.context.ast[binder].symbol].to_owned(),
            })
    }

    pub(super) fn lower_case_type(&mut self, rigid: TypeId) -> Option<Hint> {
        let variable = self.rigid_name(rigid).filter(|name| name.len() > 1)?;
        let ty = match variable.as_str() {
            "i32" | "i64" | "usize" => "Int".to_owned(),
            "f32" | "f64" => "Double".to_owned(),
            "str" => "String".to_owned(),
            other => other
                .chars()
                .take(1)
                .flat_map(char::to_uppercase)
                .chain(other.chars().skip(1))
                .collect(),
        };
        self.context.scope.types.lookup(&ty).map(|_| Hint::LowerCaseType { variable, ty })
    }

    pub(super) fn shadowed_types(&self) -> Vec<Hint> {
        let name = |&constructor| Hint::ShadowedType {
            name: self.context.scope.type_name(constructor).into_owned(),
        };
        self.describer.names.shadowed.iter().map(name).collect()
    }
}

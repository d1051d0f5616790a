//! Checks `default` declarations. They have an effect only where literals are overloaded.

use super::Declarer;
use crate::problem::{DeclarationKind, KindProblem, ProblemKind};

impl Declarer<'_> {
    pub(super) fn check_defaults(&mut self) {
        let defaults = &self.program.defaults;
        for declaration in defaults {
            self.check_unique(
                declaration.keyword,
                DeclarationKind::Defaults,
                defaults[0].keyword.span,
            );
            let mut types = Vec::new();
            for &ty in &declaration.types {
                let Some(scheme) = self.scheme(ty) else { continue };
                let head = scheme.polytype.head_of(scheme.polytype.root);
                let number = self.scope.standard_class("Num").zip(head);
                let is_number = scheme.variables.is_empty()
                    && number.is_some_and(|(class, of)| self.scope.instance(class, of).is_some());
                if !is_number && !self.declaration_info.has_broken_instances {
                    self.problems.add(scheme.span, ProblemKind::Kind(KindProblem::Default));
                }
                types.extend(is_number.then_some(scheme.polytype));
            }
            self.declaration_info.default_types = Some(types);
        }
    }
}

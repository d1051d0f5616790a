//! Links the bindings of a `let rec`, and a `let` that takes dictionaries, in the same way as
//! top-level definitions. Each such binding is a template, and its uses request specialised copies
//! of it. A template that nothing uses is dropped, and the copies are sorted into strongly
//! connected components.

use hm_core::typed::Components;

use super::statics::{Head, StaticId};
use super::{Binding, Linker};
use crate::language::{Expr, Kind, Var};

/// A local binding before specialisation.
pub struct Template {
    pub source: Expr,
    /// The index of the binding's block among the open blocks.
    block: usize,
}

/// A block of local bindings whose scope is being linked.
#[derive(Default)]
pub struct OpenBlock {
    /// The copies that have been requested. Each has its variable, its source, and the static
    /// dictionaries that it is specialised to.
    requests: Vec<(Var, (Expr, Vec<StaticId>))>,
    /// The index of the copy that is being made, or `None` while the block's body is being linked.
    current: Option<usize>,
    /// The dependencies between the copies, as `(user, used)` indices.
    uses: Vec<(usize, usize)>,
}

impl Linker<'_> {
    pub(super) fn block(&mut self, bindings: &[(Var, Expr)], body: &Expr) -> Expr {
        let block = self.blocks.len();
        self.blocks.push(OpenBlock::default());
        for (variable, source) in bindings {
            let known = self.statics.head(Head::Local(self.templates.len()));
            self.environment.insert(*variable, Binding::Static(known));
            self.templates.push(Template { source: source.clone(), block });
        }
        let (body, mut copies) = (self.translate(body), Vec::new());
        while let Some((variable, (source, dictionaries))) =
            self.blocks[block].requests.get(copies.len()).cloned()
        {
            self.blocks[block].current = Some(copies.len());
            copies.push((variable, self.copy(&source, &dictionaries)));
        }
        let mut uses = self.blocks.pop().map(|open| open.uses).unwrap_or_default();
        let groups = Components::of(copies.len(), &mut uses);
        Vec::from_iter(groups.iter()).into_iter().rev().fold(body, |body, group| {
            if group.is_cyclic {
                return Kind::LetRec(
                    group.members.iter().map(|&member| copies[member].clone()).collect(),
                    body,
                )
                .into();
            }
            let (variable, value) = copies[group.members[0]].clone();
            Kind::Let(variable, value, body).into()
        })
    }

    /// Adds a request to the block of `template`, and returns the index of the new copy.
    pub(super) fn request_local_copy(
        &mut self,
        template: usize,
        request: (Expr, Vec<StaticId>),
    ) -> usize {
        let requests = &mut self.blocks[self.templates[template].block].requests;
        requests.push((self.variables.fresh(), request));
        requests.len() - 1
    }

    /// Returns the variable of a copy, and records that the current copy depends on it.
    pub(super) fn use_local_copy(&mut self, template: usize, index: usize) -> Expr {
        let block = &mut self.blocks[self.templates[template].block];
        block.uses.extend(block.current.map(|user| (user, index)));
        Expr::variable(block.requests[index].0)
    }
}

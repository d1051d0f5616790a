//! Local bindings are linked like global ones: each is a template, of which the uses ask for
//! instances. What nothing uses is left out, and the rest is split into its recursive groups.

use hm_core::typed::Components;

use super::statics::{Head, StaticId};
use super::{Binding, Linker};
use crate::language::{Expr, Kind, Var};

pub struct Template {
    pub source: Expr,
    /// Its position among the open blocks.
    block: usize,
}

#[derive(Default)]
pub struct OpenBlock {
    /// By instance: its variable, and what it is a copy of at which dictionaries.
    instances: Vec<(Var, (Expr, Vec<StaticId>))>,
    /// The instance that is being copied, once the block's body is finished.
    current: Option<usize>,
    /// Pairs of instances: the first uses the second.
    uses: Vec<(usize, usize)>,
}

impl Linker<'_> {
    pub(super) fn block(&mut self, bindings: &[(Var, Expr)], body: &Expr) -> Expr {
        let block = self.blocks.len();
        self.blocks.push(OpenBlock::default());
        for (variable, source) in bindings {
            let known = self.statics.head(Head::Local(self.templates.len()));
            self.meanings.insert(*variable, Binding::Static(known));
            self.templates.push(Template { source: source.clone(), block });
        }
        let (body, mut copies) = (self.translate(body), Vec::new());
        while let Some((variable, (source, dictionaries))) =
            self.blocks[block].instances.get(copies.len()).cloned()
        {
            self.blocks[block].current = Some(copies.len());
            copies.push((variable, self.copy(&source, &dictionaries)));
        }
        let mut uses = self.blocks.pop().map(|it| it.uses).unwrap_or_default();
        let groups = Components::of(copies.len(), &mut uses);
        Vec::from_iter(groups.iter()).into_iter().rev().fold(body, |body, group| {
            if group.is_cyclic {
                return Kind::LetRec(
                    group.members.iter().map(|&it| copies[it].clone()).collect(),
                    body,
                )
                .into();
            }
            let (variable, value) = copies[group.members[0]].clone();
            Kind::Let(variable, value, body).into()
        })
    }

    pub(super) fn request_instance(
        &mut self,
        template: usize,
        request: (Expr, Vec<StaticId>),
    ) -> usize {
        let instances = &mut self.blocks[self.templates[template].block].instances;
        instances.push((self.variables.fresh(), request));
        instances.len() - 1
    }

    pub(super) fn use_instance(&mut self, template: usize, instance: usize) -> Expr {
        let block = &mut self.blocks[self.templates[template].block];
        block.uses.extend(block.current.map(|user| (user, instance)));
        Expr::variable(block.instances[instance].0)
    }
}

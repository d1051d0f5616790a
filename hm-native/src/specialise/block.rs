//! Translates blocks. A use of a definition asks its block for a specialisation at the type of that
//! use, and the block translates those when its body is done. A function goes into the program's
//! table, and a value becomes a lazy `let` around the body.

use std::rc::Rc;

use hm_core::typed::ast::{BinderId, BindingId, BlockId, Clause, ExprKind};
use hm_core::typed::{Components, List, TypedPart, message};
use rustc_hash::FxHashMap;

use super::derive::Derived;
use super::{Context, Specialiser, Target};
use crate::ir::{Evaluation, Expr, FunctionId, Node, Var};
use crate::refusal::{Reason, Refusal, Result, Site};
use crate::source::Module;
use crate::types::{SubstitutionId, Type};

/// The index of the top level among the open blocks.
pub const TOP_LEVEL: usize = 0;

/// Something that is translated once for each type.
#[derive(Clone, Copy)]
pub enum Definition<'a> {
    Written(&'a Module, BindingId),
    Derived(Derived<'a>),
}

/// A specialisation, with the one whose code first needed it.
pub struct Ancestor<'a> {
    definition: Definition<'a>,
    ty: Type,
    /// Its index among the specialisations of its block.
    index: usize,
    parent: Option<Rc<Ancestor<'a>>>,
}

struct Specialisation<'a> {
    definition: Definition<'a>,
    context: Context<'a>,
    result: Specialised,
}

#[derive(Clone, Copy)]
enum Specialised {
    /// A function, with its number of parameters.
    Function(FunctionId, usize),
    Value(Var),
}

#[derive(PartialEq, Eq, Hash)]
enum DefinitionKey<'a> {
    Written(*const Module, BindingId),
    Derived(&'a str),
}

pub struct OpenBlock<'a> {
    substitution: SubstitutionId,
    specialisations: Vec<Specialisation<'a>>,
    known: FxHashMap<(DefinitionKey<'a>, Type), usize>,
    /// The specialisation that is being translated, and the number of lambdas around it.
    current: Option<(usize, usize)>,
    /// The uses of one specialisation in another, and those of them that are under no lambda.
    uses: Vec<(usize, usize)>,
    strict_uses: Vec<((usize, usize), Site)>,
}

impl<'a> Definition<'a> {
    fn key(self) -> DefinitionKey<'a> {
        match self {
            Definition::Written(module, binding) => DefinitionKey::Written(module, binding),
            Definition::Derived(derived) => DefinitionKey::Derived(derived.method),
        }
    }

    fn name(self) -> &'a str {
        match self {
            Definition::Written(module, binding) => module.binding_name(binding),
            Definition::Derived(derived) => derived.method,
        }
    }
}

impl<'a> Specialiser<'a> {
    /// `let block in body`
    pub(super) fn with_block(
        &mut self,
        block: Option<BlockId>,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (Some(block), ast) = (block, &self.context.module.ast) else { return body(self) };
        for binding in ast[block].bindings.ids() {
            self.spend(1)?;
            for binder in ast[binding].binders.ids() {
                self.set_target(binder, Target::Definition(self.blocks.len(), binding));
            }
        }
        self.in_block(body)
    }

    /// Opens a block, and translates `body` and then all that it has asked of the block.
    pub(super) fn in_block(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (index, substitution) = (self.blocks.len(), self.context.substitution);
        let (specialisations, known, uses, strict_uses) = Default::default();
        self.blocks.push(OpenBlock {
            substitution,
            specialisations,
            known,
            current: None,
            uses,
            strict_uses,
        });
        let (body, mut values) = (body(self)?, Vec::new());
        while let Some(next) = self.blocks[index].specialisations.get(values.len()) {
            let (definition, context, result) =
                (next.definition, next.context.clone(), next.result);
            self.blocks[index].current = Some((values.len(), self.lambdas));
            values.push(self.within(context, |this| this.translate(definition, result))?);
        }
        let block = self.blocks.remove(index);
        Ok(body.under_lets(self.order_values(block, values)?))
    }

    /// Translates the use of a variable that a block defines.
    pub(super) fn use_binder(
        &mut self,
        block: usize,
        (module, binding, binder): (&'a Module, BindingId, BinderId),
        ty: Type,
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let (outer, written) = (self.blocks[block].substitution, module.ast[binding]);
        let substitution = self.substitution_for(
            (module, binding, binder),
            ty,
            (block != TOP_LEVEL).then_some(outer),
        );
        let context = Context { module, substitution, ..self.context.clone() };
        let definition = Definition::Written(module, binding);
        if written.binders.len() == 1 {
            return self.use_definition(block, (definition, context), ty, arguments);
        }
        // The variables of a pattern share one value, which is the tuple of them all.
        self.spend(written.binders.len())?;
        let terms = written.binders.ids().map(|binder| module.types.of[&TypedPart::Binder(binder)]);
        let types =
            Vec::from_iter(terms.map(|term| self.program.types.resolve(substitution, term)));
        let whole = self.program.types.tuple(&types);
        let tuple = self.use_definition(block, (definition, context), whole, Vec::new())?;
        let component = Expr::new(Node::Component(written.binders.position(binder)), [tuple], ty);
        Ok(self.program.apply(component, arguments))
    }

    /// Returns the substitution under which a variable of a binding has the type `ty`.
    pub(super) fn substitution_for(
        &mut self,
        (module, binding, binder): (&'a Module, BindingId, BinderId),
        ty: Type,
        outer: Option<SubstitutionId>,
    ) -> SubstitutionId {
        let is_pattern = module.ast[binding].pattern.is_some();
        let part = if is_pattern { TypedPart::Binder(binder) } else { TypedPart::Binding(binding) };
        let (types, givens) =
            (&mut self.program.types, module.types.givens.get(&TypedPart::Binder(binder)));
        let substitution = types.substitution(module, outer);
        // Inside its group a name is monomorphic, so a use from there keeps the group's numbers.
        let user = std::ptr::eq(module, self.context.module).then_some(self.context.substitution);
        for &(variable, default) in module.defaulted_variables(binder) {
            let inherited = user.and_then(|user| types.lookup(user, variable));
            let number = inherited.unwrap_or_else(|| types.resolve(substitution, default));
            types.bind(substitution, variable, number);
        }
        types.bind(substitution, module.types.of[&part], ty);
        types.bind_fields(substitution, givens.map_or(&[], Vec::as_slice));
        substitution
    }

    /// Applies the specialisation of a definition at `ty`, and asks for it if it is new.
    pub(super) fn use_definition(
        &mut self,
        block: usize,
        (definition, context): (Definition<'a>, Context<'a>),
        ty: Type,
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let next = self.blocks[block].specialisations.len();
        let index = if self.is_copied_for_each_use(definition, ty) {
            let is_same = |outer: &&Ancestor<'a>| {
                outer.ty == ty && outer.definition.key() == definition.key()
            };
            ancestors(&context.ancestor).find(is_same).map_or(next, |outer| outer.index)
        } else {
            let all_types = self.with_defaulted_numbers(definition, context.substitution, ty);
            *self.blocks[block].known.entry((definition.key(), all_types)).or_insert(next)
        };
        if index == next {
            let parent = context.ancestor.clone();
            let ancestor = Rc::new(Ancestor { definition, ty, index, parent });
            self.check_recursion(&ancestor)?;
            let (context, result) =
                (Context { ancestor: Some(ancestor), ..context }, self.declare(definition, ty));
            self.blocks[block].specialisations.push(Specialisation { definition, context, result });
        }
        let open = &mut self.blocks[block];
        if let Some((user, lambdas)) = open.current {
            open.uses.push((user, index));
            open.strict_uses
                .extend((lambdas == self.lambdas).then_some(((user, index), self.context.site)));
        }
        Ok(match open.specialisations[index].result {
            Specialised::Function(id, arity) => {
                self.program.saturate(Node::Call(id), arity, ty, arguments)
            }
            Specialised::Value(variable) => {
                self.program.apply(self.program.variable(variable), arguments)
            }
        })
    }

    /// Extends the type of a specialisation with those of the numbers that only the other members
    /// of its group show, since its code depends on them too.
    fn with_defaulted_numbers(
        &mut self,
        definition: Definition<'a>,
        substitution: SubstitutionId,
        ty: Type,
    ) -> Type {
        let Definition::Written(module, binding) = definition else { return ty };
        let (types, mut numbers) = (&mut self.program.types, Vec::new());
        // The type of a pattern's tuple already shows the numbers of all its variables.
        if module.ast[binding].binders.len() == 1 {
            let variables = module.defaulted_variables(module.ast[binding].binders.nth(0));
            numbers.extend(variables.iter().map(|entry| types.resolve(substitution, entry.0)));
        }
        types.function(&numbers, ty)
    }

    /// Whether a polymorphic function has to be copied, so that `lower::text_forms` can give the
    /// text in an opaque type another form at each use.
    fn is_copied_for_each_use(&mut self, definition: Definition<'a>, ty: Type) -> bool {
        let (Definition::Written(module, binding), true) = (definition, self.separates_text_forms)
        else {
            return false;
        };
        let types = &mut self.program.types;
        let generic = types.substitution(module, None);
        types.arity(ty) > 0
            && types.has_opaque_text(ty, false)
            && types.resolve(generic, module.types.of[&TypedPart::Binding(binding)]) != ty
    }

    /// Refuses a specialisation that follows from several smaller ones of the same definition.
    fn check_recursion(&self, newest: &Ancestor<'a>) -> Result<()> {
        /// How far back the chain is searched. A longer cycle reaches the limit on nodes instead.
        const MAX_ANCESTORS: usize = 64;
        /// A definition that has grown this many times is taken to grow for ever.
        const MAX_GROWTHS: usize = 5;

        let (mut smallest, mut growths) = (self.program.types.size(newest.ty), 0);
        for ancestor in ancestors(&newest.parent).take(MAX_ANCESTORS) {
            let size = self.program.types.size(ancestor.ty);
            if size < smallest && ancestor.definition.key() == newest.definition.key() {
                (smallest, growths) = (size, growths + 1);
            }
        }
        match growths < MAX_GROWTHS {
            true => Ok(()),
            false => self.refuse(Reason::PolymorphicRecursion(newest.definition.name().to_owned())),
        }
    }

    /// Creates the function or the variable of a specialisation, which has no code yet.
    fn declare(&mut self, definition: Definition<'a>, ty: Type) -> Specialised {
        let arity = match definition {
            Definition::Written(module, binding) => {
                module.ast[clauses_of(module, binding).nth(0)].patterns.len()
            }
            Definition::Derived(_) => self.program.types.arity(ty),
        };
        let (name, (parameters, result)) =
            (Rc::from(definition.name()), self.program.types.parameters(ty, arity));
        if let (Definition::Written(module, binding), 0) = (definition, arity) {
            let (variable, is_pattern) =
                (self.program.fresh(ty), module.ast[binding].binders.len() > 1);
            let entry = &mut self.program[variable];
            (entry.name, entry.evaluation) = (name, Evaluation::Lazy);
            (entry.is_users, entry.is_pattern) = (module.is_users(), is_pattern);
            return Specialised::Value(variable);
        }
        let parameters = self.program.fresh_many(&parameters);
        let function =
            self.program.add_function(name, parameters, Expr::new(Node::Fail, [], result));
        Specialised::Function(function, arity)
    }

    /// Translates a specialisation, and returns its code if it is a value.
    fn translate(
        &mut self,
        definition: Definition<'a>,
        result: Specialised,
    ) -> Result<Option<Expr>> {
        let function = match (result, definition) {
            (Specialised::Function(function, _), _) => function,
            (_, Definition::Written(_, binding)) => return self.right_hand_side(binding).map(Some),
            (_, Definition::Derived(_)) => unreachable!("a derived method is a function"),
        };
        let (parameters, ty) = (
            self.program.functions[function].parameters.clone(),
            self.program.functions[function].body.ty,
        );
        self.program.functions[function].body = self.under_lambda(|this| match definition {
            Definition::Written(module, binding) => {
                let clauses = clauses_of(module, binding);
                let message = match module.ast.arity(module.ast[binding]) {
                    0 => message::LAMBDA_MISMATCH.to_owned(),
                    _ => message::no_clause(module.binding_name(binding)),
                };
                this.clauses(&parameters, clauses, &message, ty)
            }
            Definition::Derived(derived) => this.derive(derived, &parameters, ty),
        })?;
        Ok(None)
    }

    /// Translates a binding as an expression. A pattern with several variables gives their tuple.
    pub(super) fn right_hand_side(&mut self, binding: BindingId) -> Result<Expr> {
        let (module, ty) = (self.context.module, self.type_of(TypedPart::Binding(binding)));
        let written = module.ast[binding];
        let Some(pattern) = written.pattern else {
            return self.function(
                written.clauses,
                &message::no_clause(module.binding_name(binding)),
                ty,
            );
        };
        let value = self.function(written.clauses, message::NO_GUARD, ty)?;
        self.match_lazily(value, pattern, &Vec::from_iter(written.binders.ids()))
    }

    /// Returns the `let`s of a block, each after those that it uses.
    fn order_values(
        &mut self,
        mut block: OpenBlock<'a>,
        mut values: Vec<Option<Expr>>,
    ) -> Result<Vec<(Var, Expr)>> {
        let strict = Components::of(
            values.len(),
            &mut Vec::from_iter(block.strict_uses.iter().map(|entry| entry.0)),
        );
        if let Some(cycle) = strict.iter().find(|component| component.is_cyclic) {
            let closes_cycle = |((user, used), _): &&(_, Site)| {
                *used == cycle.members[0] && cycle.members.binary_search(user).is_ok()
            };
            let site = block
                .strict_uses
                .iter()
                .find(closes_cycle)
                .map_or(self.context.site, |entry| entry.1);
            return Err(self.recursive_value(&block.specialisations[cycle.members[0]], site));
        }
        let (mut by_name, mut ordered) = (Vec::new(), Vec::new());
        for component in Components::of(values.len(), &mut block.uses).iter() {
            for &index in component.members {
                let (Specialised::Value(variable), Some(value)) =
                    (block.specialisations[index].result, values[index].take())
                else {
                    continue;
                };
                if !component.is_cyclic {
                    ordered.push((variable, value));
                    continue;
                }
                self.program[variable].evaluation = Evaluation::ByName;
                let (name, ty) = (self.program[variable].name.clone(), value.ty);
                let function = self.program.add_function(name, Vec::new(), value);
                by_name.push((variable, Expr::new(Node::Call(function), [], ty)));
            }
        }
        by_name.append(&mut ordered);
        Ok(by_name)
    }

    fn recursive_value(&self, value: &Specialisation<'a>, site: Site) -> Refusal {
        let Specialisation { definition, context: Context { module, ancestor, .. }, .. } = value;
        let is_function = ancestor.as_ref().is_some_and(|own| self.program.types.arity(own.ty) > 0);
        let mut name = definition.name();
        // Users know a local value of the library only by the definition that it is in.
        if let (Definition::Written(_, binding), false) = (*definition, module.is_users()) {
            let mut bindings = module.top_level.values().chain(module.defaults.values());
            let outer =
                bindings.find(|&&outer| module.ast[outer].span.contains(module.ast[binding].span));
            name = outer.map_or(name, |&outer| module.binding_name(outer));
        }
        site.refuse(Reason::RecursiveValue {
            name: name.to_owned(),
            is_users: module.is_users(),
            is_function,
        })
    }
}

fn ancestors<'r, 'a>(
    first: &'r Option<Rc<Ancestor<'a>>>,
) -> impl Iterator<Item = &'r Ancestor<'a>> {
    std::iter::successors(first.as_deref(), |ancestor| ancestor.parent.as_deref())
}

/// Returns the clauses of a binding. `f = \x -> e` is taken as `f x = e`.
fn clauses_of(module: &Module, binding: BindingId) -> List<Clause> {
    let (ast, binding) = (&module.ast, module.ast[binding]);
    let first = ast[binding.clauses.nth(0)];
    let is_plain = binding.pattern.is_none() && first.patterns.is_empty() && first.locals.is_none();
    match first.body.plain().filter(|_| is_plain).map(|body| ast[body].kind) {
        Some(ExprKind::Lambda(clause)) => List::single(clause),
        _ => binding.clauses,
    }
}

//! [`Module`]: what the back end keeps of one typed program.

use std::sync::Arc;

use hm_core::typed::ast::{Ast, BinderId, BindingId, ExprId, ExprKind, PatternId, PatternKind};
use hm_core::typed::{
    Constant, DataTerms, ExternTerms, GlobalName, InstanceBody, Numeral, RecordedTypes, Referent,
    TermId, TypedPart, TypedProgram,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where a module's text comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// The snippet, in which errors are reported.
    Snippet,
    /// An `env` file, or a module of the user's.
    Environment,
    /// The prelude, or a built-in module whose definitions `strict.hm` may replace.
    Library,
    /// `Data.Map` or `Data.Set`, which reuse the names of the functions on lists.
    Container,
    /// The second edition's `Data.Map.Strict`.
    StrictMap,
    /// A paragraph of `strict.hm`.
    Strict,
}

/// A typed program that no longer depends on its scope, which its environment has taken over.
pub struct Module {
    pub origin: Origin,
    pub ast: Ast,
    pub types: RecordedTypes,
    pub result: Option<ExprId>,
    pub referents: FxHashMap<ExprId, Referent>,
    pub literals: FxHashMap<ExprId, Constant>,
    pub pattern_literals: FxHashMap<PatternId, Constant>,
    pub has_overloaded_literals: bool,
    /// The overloaded literals, which the two tables above leave out.
    pub numerals: FxHashMap<TypedPart, Numeral>,
    /// The tag of the constructor in each pattern that has one.
    pub tags: FxHashMap<PatternId, usize>,
    pub values: FxHashMap<GlobalName, BinderId>,
    /// The binding of each top-level variable.
    pub top_level: FxHashMap<BinderId, BindingId>,
    /// The top-level bindings that mention themselves.
    pub recursive: FxHashSet<BindingId>,
    pub externs: FxHashMap<GlobalName, ExternTerms>,
    pub data: FxHashMap<GlobalName, DataTerms>,
    /// The instances, keyed by class and type.
    pub instances: FxHashMap<(GlobalName, GlobalName), InstanceBody>,
    /// The default methods, keyed by class and name.
    pub defaults: FxHashMap<(GlobalName, Arc<str>), BindingId>,
}

impl Module {
    /// Reads a program that was checked with its types recorded.
    pub fn new(program: &mut TypedProgram, origin: Origin) -> Module {
        let mut types = program.take_types();
        let externs = program.extern_terms(&mut types).into_iter();
        let data = program.data_terms(&mut types).into_iter();
        let instances = program.instances();
        let mut module = Module {
            origin,
            ast: program.ast().clone(),
            types,
            result: program.result(),
            referents: FxHashMap::default(),
            literals: FxHashMap::default(),
            pattern_literals: FxHashMap::default(),
            has_overloaded_literals: program.has_overloaded_literals(),
            numerals: FxHashMap::default(),
            tags: FxHashMap::default(),
            values: FxHashMap::default(),
            top_level: FxHashMap::default(),
            recursive: FxHashSet::default(),
            externs: externs.map(|terms| (terms.global.clone(), terms)).collect(),
            data: data.map(|terms| (terms.data.global.clone(), terms)).collect(),
            instances: instances.map(|of| ((of.class.global.clone(), of.ty), of.body)).collect(),
            defaults: FxHashMap::default(),
        };
        for (class, binding) in program.defaults() {
            module.defaults.insert((class, module.binding_name(binding).into()), binding);
        }
        for binding in program.top_level().bindings.ids() {
            for binder in program.ast()[binding].binders.ids() {
                module.values.insert(program.global_name(binder), binder);
                module.top_level.insert(binder, binding);
            }
        }
        // Only the parts that have a type are in the program, since name resolution leaves the
        // nodes that it has rewritten in the tree.
        for part in Vec::from_iter(module.types.of.keys().copied()) {
            let numeral = match part {
                TypedPart::Expr(expr) => program.numeral(expr),
                TypedPart::Pattern(pattern) => program.numeral_in_pattern(pattern),
                TypedPart::Binder(_) | TypedPart::Binding(_) | TypedPart::Result => continue,
            };
            match (part, numeral) {
                (TypedPart::Expr(expr), None) => module.read_expr(program, expr),
                (TypedPart::Pattern(pattern), None) => module.read_pattern(program, pattern),
                (_, numeral) => module.numerals.extend(numeral.map(|numeral| (part, numeral))),
            }
        }
        module
    }

    pub fn is_users(&self) -> bool {
        matches!(self.origin, Origin::Snippet | Origin::Environment)
    }

    pub fn binder_name(&self, binder: BinderId) -> &str {
        &self.ast[self.ast[binder].symbol]
    }

    /// Returns the name of a binding's first variable, which it must have.
    pub fn binding_name(&self, binding: BindingId) -> &str {
        self.binder_name(self.ast[binding].binders.nth(0))
    }

    /// Returns the variables that a use of `binder` leaves to their defaults, with those types.
    pub fn defaulted_variables(&self, binder: BinderId) -> &[(TermId, TermId)] {
        self.types.defaults.get(&binder).map_or(&[], Vec::as_slice)
    }

    fn read_expr(&mut self, program: &TypedProgram, expr: ExprId) {
        let name = match self.ast[expr].kind {
            ExprKind::Name(_) => expr,
            ExprKind::Construct(name, _) => name,
            ExprKind::Literal(ty, source) => {
                self.literals.insert(expr, program.literal_value(ty, source));
                return;
            }
            _ => return,
        };
        let referent = program.referent(name);
        if let Referent::Local(binder) = referent
            && let Some(&binding) = self.top_level.get(&binder)
            && self.ast[binding].span.range().contains(&self.ast[expr].span.range().start)
        {
            self.recursive.insert(binding);
        }
        self.referents.insert(name, referent);
    }

    fn read_pattern(&mut self, program: &TypedProgram, pattern: PatternId) {
        match self.ast[pattern].kind {
            PatternKind::Constructor(..) | PatternKind::Record(..) => {
                self.tags.insert(pattern, program.constructor(pattern).1);
            }
            PatternKind::Literal(literal) => {
                self.pattern_literals.insert(pattern, program.constant(literal));
            }
            _ => {}
        }
    }
}

//! Describes the records, classes and instances of a program, as far as a back end generates code
//! for them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evidence::{EvidenceId, Prover, Workspace};
use super::global::{Class, DataType, GlobalName};
use super::program::TypedProgram;
use super::terms::{RecordedTypes, TermConstraint, TermCopier, TermId};
use crate::scope::{GenericType, Role, class_id};
use crate::syntax::ast::{BindingId, BlockId};
use crate::syntax::program::{ConstructorDeclaration, TypeDefinition};
use crate::types::{ClassId, Constructor, Kinds, Level, Predicate, TypeStore};

/// An instance, written or derived.
pub struct Instance {
    /// The class that is implemented.
    pub class: Arc<Class>,
    /// The type constructor that the instance is for.
    pub ty: GlobalName,
    /// The range of its declaration.
    pub range: Range<usize>,
    /// The evidence for its context, which consists of givens.
    pub context: Vec<EvidenceId>,
    /// The evidence for its superclasses, which may use the context.
    pub superclasses: Vec<EvidenceId>,
    /// For each constraint in the context of the type's `Show` instance, the index of the `Ord`
    /// constraint on the same type in this instance's context. It is `None` unless this is an
    /// instance of the prelude's `Ord`, and the type has a `Show` instance whose constraints all
    /// have such a counterpart. With it, a back end can put a `Show` dictionary in each `Ord`
    /// dictionary, so that a run-time error can print a key.
    pub context_of_show: Option<Vec<usize>>,
    /// Where its methods come from.
    pub body: InstanceBody,
}

/// Where the methods of an instance come from.
pub enum InstanceBody {
    /// The methods are the bindings of this block. Each binding has its own givens for the context.
    Written(BlockId),
    /// The methods come from a `deriving` clause.
    Derived {
        /// The type that has the clause.
        data: Arc<DataType>,
        /// Whether each constructor is declared between its fields, indexed by tag.
        is_infix: Vec<bool>,
        /// The evidence that each field's type is in the class too, indexed by tag and then by
        /// field.
        fields: Vec<Vec<EvidenceId>>,
    },
}

/// A data type with the types of its fields.
pub struct DataTerms {
    /// The type and its constructors.
    pub data: Arc<DataType>,
    /// Whether it is an `extern data`, with fields or without.
    pub is_extern: bool,
    /// The variables that stand for its parameters.
    pub parameters: Vec<TermId>,
    /// The types of the fields, indexed by tag and then by position.
    pub fields: Vec<Vec<TermId>>,
}

/// An `extern` with its declared type.
pub struct ExternTerms {
    /// The value's global name.
    pub global: GlobalName,
    /// The type to the right of `=>`.
    pub ty: TermId,
    /// The constraints of the declared type.
    pub constraints: Vec<TermConstraint>,
}

impl TypedProgram {
    /// Returns the program's data types, and adds the types of their fields to `types`.
    pub fn data_terms(&self, types: &mut RecordedTypes) -> Vec<DataTerms> {
        let (scope, store) = (self.namer().scope, &mut TypeStore::default());
        let mut copier = TermCopier::new(self.namer(), store, &mut types.terms);
        let mut all = Vec::new();
        for (declaration, number) in self.resolved().program.types.iter().zip(self.first_type()..) {
            let TypeDefinition::Data { is_extern, .. } = declaration.definition else { continue };
            let of = Constructor::declared(number);
            let GenericType { parameters, .. } = scope.generic_type(of, copier.store);
            let fields = Vec::from_iter(scope.constructors(of).ids().map(|constructor| {
                let fields = scope.field_types(constructor, &parameters, copier.store);
                fields.into_iter().map(|ty| copier.copy(ty)).collect()
            }));
            let parameters = parameters.into_iter().map(|ty| copier.copy(ty)).collect();
            all.push(DataTerms { data: self.data_type(of), is_extern, parameters, fields });
        }
        all
    }

    /// Returns the program's `extern` values, and adds their declared types to `types`.
    pub fn extern_terms(&self, types: &mut RecordedTypes) -> Vec<ExternTerms> {
        let (values, store) = (&self.namer().scope.values, &mut TypeStore::default());
        let mut copier = TermCopier::new(self.namer(), store, &mut types.terms);
        let declared = self.resolved().program.externs.iter().filter_map(|signature| {
            let value = values.lookup(&self.ast()[signature.name.symbol])?;
            let polytype = values[value].polytype.as_deref()?;
            let copy = copier.store.instantiate(polytype, Level::TOP.deeper());
            let constraints = polytype.constraints.iter();
            let constraints =
                constraints.map(|given| copier.constraint(given.map(|part| copy.of(part))));
            let constraints = constraints.collect();
            let (global, ty) = (self.namer().value(value), copier.copy(copy.of(polytype.root)));
            Some(ExternTerms { global, ty, constraints })
        });
        declared.collect()
    }

    /// Returns the program's types that have named fields, each with the selectors that it defines.
    pub fn records(&self) -> impl Iterator<Item = (Arc<DataType>, Vec<GlobalName>)> {
        let scope = self.namer().scope;
        (self.first_type()..scope.types.len()).map(Constructor::declared).filter_map(|of| {
            let selectors = scope.record(of)?.fields.iter().filter_map(|field| field.selector);
            Some((
                self.data_type(of),
                selectors.map(|selector| self.namer().value(selector)).collect(),
            ))
        })
    }

    /// Returns the default methods in the program's classes, each with its class.
    pub fn defaults(&self) -> impl Iterator<Item = (GlobalName, BindingId)> {
        let bodies = self.resolved().declaration_info.method_bodies.iter();
        bodies.filter_map(|body| {
            match (self.namer().scope.values[body.method].role, &body.instance) {
                (Role::Method { class, .. }, None) => {
                    Some((self.namer().class(class), body.binding))
                }
                _ => None,
            }
        })
    }

    /// Returns the program's instances, first the written ones and then the derived ones.
    pub fn instances(&self) -> impl Iterator<Item = Instance> {
        let declaration_info = &self.resolved().declaration_info;
        let declarations = &self.resolved().program.instances;
        let written = declaration_info.written_instances.iter().zip(declarations).map(
            |(&key, declaration)| {
                self.instance(
                    key,
                    self.ast()[declaration.head].span.range(),
                    Some(declaration.body),
                )
            },
        );
        let derived = declaration_info.derived_instances.iter();
        written.chain(
            derived.map(|derived| {
                self.instance((derived.class, derived.of), derived.span.range(), None)
            }),
        )
    }

    fn instance(
        &self,
        (class, of): (ClassId, Constructor),
        range: Range<usize>,
        written: Option<BlockId>,
    ) -> Instance {
        let (scope, store) = (self.namer().scope, &mut TypeStore::default());
        let GenericType { parameters, .. } = scope.generic_type(of, store);
        // An instance of `Functor` is for its type without the last parameter.
        let kind = scope.class(class).kind.and_then(|kind| scope.table().split(kind));
        let unapplied = std::iter::successors(kind, |arrow| scope.table().split(arrow.1)).count();
        let itself = store.apply_all(of, &parameters[..parameters.len() - unapplied]);

        let (proofs, max_nodes) = (&mut self.proofs.borrow_mut(), self.max_nodes());
        let space = &mut Workspace { namer: self.namer(), store, proofs, max_nodes };
        let mut givens = Vec::new();
        for (class, constrained) in
            scope.instance(class, of).iter().flat_map(|instance| &instance.context)
        {
            let ty = constrained.build(&parameters, |f, x| space.store.apply(f, x));
            let given = ty.map(|ty| Predicate::Class(*class, ty));
            givens.extend(given.map(|given| (given, space.parameter(given))));
        }
        let mut prover = Prover::assuming(&givens, space);
        let superclasses = scope.class(class).superclasses.iter();
        let superclasses = superclasses
            .map(|&superclass| prover.prove(Predicate::Class(superclass, itself), space))
            .collect();
        let body = written.map(InstanceBody::Written).unwrap_or_else(|| {
            let fields = scope.constructors(of).ids().map(|constructor| {
                let types = scope.field_types(constructor, &parameters, space.store).into_iter();
                types.map(|ty| prover.prove(Predicate::Class(class, ty), space)).collect()
            });
            let (data, is_infix) = (self.data_type(of), self.infix_constructors(of));
            InstanceBody::Derived { data, is_infix, fields: fields.collect() }
        });
        let (ty, context) = (self.namer().ty(of), givens.iter().map(|given| given.1).collect());
        let (context_of_show, class) = (self.context_of_show(class, of), self.class(class));
        Instance { class, ty, range, context, superclasses, context_of_show, body }
    }

    fn context_of_show(&self, class: ClassId, of: Constructor) -> Option<Vec<usize>> {
        let scope = self.namer().scope;
        let [ord, show] =
            ["Ord", "Show"].map(|name| scope.classes.lookup_prelude(name).map(class_id));
        let own = scope.instance(ord.filter(|&ord| ord == class)?, of)?.context.iter().zip(0..);
        let positions: FxHashMap<_, usize> = own
            .filter(|(constraint, _)| constraint.0 == class)
            .map(|(constraint, position)| (&constraint.1, position))
            .collect();
        let needed = scope.instance(show?, of)?.context.iter();
        needed
            .map(|constraint| {
                positions.get(&constraint.1).copied().filter(|_| Some(constraint.0) == show)
            })
            .collect()
    }

    fn infix_constructors(&self, of: Constructor) -> Vec<bool> {
        let is_infix = |ConstructorDeclaration { name, fields }: &ConstructorDeclaration| {
            fields.first().is_some_and(|first| self.ast()[first.ty].span.start < name.span.start)
        };
        match &self.resolved().program.types[of.number() - self.first_type()].definition {
            TypeDefinition::Data { constructors, .. } => {
                constructors.iter().map(is_infix).collect()
            }
            TypeDefinition::Synonym(_) => Vec::new(),
        }
    }

    /// Returns the index of the program's first type. Its types are the last in the scope, in
    /// order.
    fn first_type(&self) -> usize {
        self.namer().scope.types.len() - self.resolved().program.types.len()
    }
}

//! Checks `data`, `newtype` and `type` declarations, one mutually recursive group at a time, in
//! dependency order.

use std::sync::Arc;

use super::Declarer;
use super::kinds::STAR;
use super::written::WrittenTypes;
use crate::problem::{DeclarationKind, ProblemKind};
use crate::scope::{DataDefinition, DeclaredType, Role, TypeMeaning, Value};
use crate::support::{Components, Id, List};
use crate::syntax::ast::{Name, TypeExpr, TypeExprId};
use crate::syntax::program::{
    ConstructorDeclaration, FieldDeclaration, TypeDeclaration, TypeDefinition,
};
use crate::types::{Constructor, Kind, Polytype, Ref};

/// A type that this program declares.
pub struct ProgramType<'a> {
    pub constructor: Constructor,
    pub declaration: &'a TypeDeclaration,
    /// The type expressions on the right-hand side, or `None` once the declaration is found to have
    /// an error.
    written: Option<WrittenTypes>,
}

impl<'a> Declarer<'a> {
    pub(super) fn declare_types(&mut self) -> Vec<ProgramType<'a>> {
        let (first, mut types) = (self.first_type, Vec::with_capacity(self.program.types.len()));
        for declaration in &self.program.types {
            if self.is_new_type_name(declaration.name, DeclarationKind::Type) {
                let unchecked = DeclaredType { kind: Kind::STAR, meaning: TypeMeaning::Broken };
                let Name { symbol, span } = declaration.name;
                let id = self.scope.types.insert_at(&self.ast[symbol], span, unchecked);
                types.push(ProgramType {
                    constructor: Constructor::declared(id.index()),
                    declaration,
                    written: None,
                });
            } else {
                self.declare_broken_constructors(declaration);
            }
        }
        let mut uses = Vec::new();
        for (index, ty) in types.iter_mut().enumerate() {
            ty.written =
                self.look_up(ty.declaration.nodes, &self.ast[ty.declaration.parameters], false);
            let used = ty
                .written
                .iter()
                .flat_map(WrittenTypes::constructors)
                .filter(|used| used.tuple_size().is_none());
            uses.extend(used.filter_map(|used| Some((index, used.number().checked_sub(first)?))));
        }
        let rank = self.order_synonyms(&mut types, &uses);
        for group in Components::of(types.len(), &mut uses).iter() {
            let mut members = group.members.to_vec();
            members.sort_by_cached_key(|&index| {
                if types[index].is_synonym() { rank[index] } else { usize::MAX }
            });
            if self.infer_group_kinds(&mut types, &members).is_none() {
                members.iter().for_each(|&index| types[index].written = None);
            }
            self.kinds.group_types.clear();
            members.iter().for_each(|&index| self.define_type(&types[index]));
        }
        types
    }

    /// Returns a rank for each type, such that a synonym ranks after the synonyms that it expands
    /// to. Reports the synonyms that are cyclic.
    fn order_synonyms(
        &mut self,
        types: &mut [ProgramType<'_>],
        uses: &[(usize, usize)],
    ) -> Vec<usize> {
        let expands =
            |&(from, to): &(usize, usize)| types[from].is_synonym() && types[to].is_synonym();
        let mut expansions: Vec<_> = uses.iter().copied().filter(expands).collect();
        let mut rank = vec![0; types.len()];
        for (position, group) in Components::of(types.len(), &mut expansions).iter().enumerate() {
            rank[group.members[0]] = position;
            if group.is_cyclic {
                group.members.iter().for_each(|&index| types[index].written = None);
                let names: Vec<_> =
                    group.members.iter().map(|&index| types[index].declaration.name).collect();
                let texts = names.iter().map(|name| self.ast[name.symbol].to_owned()).collect();
                self.problems
                    .add(names[0].span, ProblemKind::Cycle { of_classes: false, names: texts });
            }
        }
        rank
    }

    /// Infers the kinds of a group of mutually recursive types. Inside its group, a type has one
    /// kind at all its uses.
    fn infer_group_kinds(
        &mut self,
        types: &mut [ProgramType<'_>],
        members: &[usize],
    ) -> Option<()> {
        let mut results = Vec::new();
        for &index in members {
            let result = if types[index].is_synonym() { self.kinds.unknown() } else { STAR };
            let written = types[index].written.as_mut()?;
            self.assume_kinds(written);
            let kind = self.kinds.arrows(&written.variable_kinds, result);
            self.kinds.group_types.insert(types[index].constructor, kind);
            results.push(result);
        }
        for (&index, result) in members.iter().zip(results) {
            let ProgramType { declaration, written, .. } = &mut types[index];
            let written = written.as_mut()?;
            self.infer_kinds(written)?;
            match &declaration.definition {
                &TypeDefinition::Synonym(body) => self.expect_kind(written, body, result)?,
                TypeDefinition::Data { constructors, .. } => {
                    let mut fields =
                        constructors.iter().flat_map(|constructor| &constructor.fields);
                    fields.try_for_each(|field| self.expect_kind(written, field.ty, STAR))?;
                }
            }
        }
        for ty in members.iter().map(|&index| &types[index]) {
            let kind = self.final_kind(self.kinds.group_types[&ty.constructor]);
            let meaning = if ty.is_synonym() {
                TypeMeaning::Broken
            } else {
                TypeMeaning::Data(DataDefinition::default())
            };
            self.scope.types[Id::new(ty.constructor.number())] = DeclaredType { kind, meaning };
        }
        Some(())
    }

    fn define_type(&mut self, ty: &ProgramType<'_>) {
        let Some(written) = &ty.written else {
            return self.declare_broken_constructors(ty.declaration);
        };
        let meaning = match ty.declaration.definition {
            TypeDefinition::Synonym(body) => match self.synonym_body(written, body) {
                Some(body) => TypeMeaning::Synonym {
                    parameters: written.variables.len(),
                    body: Arc::new(body),
                },
                None => TypeMeaning::Broken,
            },
            TypeDefinition::Data { ref constructors, is_extern, is_newtype, .. } => {
                let data = self.define_data(ty, written, constructors, is_extern);
                TypeMeaning::Data(DataDefinition { is_newtype, is_extern, ..data })
            }
        };
        self.scope.types[Id::new(ty.constructor.number())].meaning = meaning;
    }

    fn define_data(
        &mut self,
        ty: &ProgramType<'_>,
        written: &WrittenTypes,
        constructors: &[ConstructorDeclaration],
        is_extern: bool,
    ) -> DataDefinition {
        let mut fields = constructors.iter().flat_map(|constructor| &constructor.fields);
        let is_record = fields.any(|field| field.name.is_some() || field.is_strict || is_extern);
        let (first, mut start) = (self.scope.values.len(), written.nodes.indices().start);
        let mut declared = Vec::new();
        for constructor @ ConstructorDeclaration { name, fields } in constructors {
            let end = fields.last().map_or(start, |last| last.ty.index() + 1);
            let polytype =
                self.constructor_type(ty.constructor, written, List::new(start..end), fields);
            let polytype =
                polytype.filter(|polytype| self.charge_polytype(polytype, name.span).is_some());
            let role = Role::Constructor { of: ty.constructor, fields: fields.len() };
            if is_extern && self.program.dialect.shares_extern_constructors {
                self.allow_shared_constructor(*name);
            }
            let value =
                self.declare_value(*name, DeclarationKind::Constructor, Value::new(polytype, role));
            declared.extend(value.filter(|_| is_record).map(|value| (value, constructor)));
            start = end;
        }
        let own = self.scope.values.since(first);
        let record = is_record.then(|| Arc::new(self.define_record(ty, is_extern, &declared)));
        // A duplicate constructor is left out, but the program may still use its fields.
        if own.len() < constructors.len() {
            self.declare_broken_fields(ty.declaration);
        }
        DataDefinition { constructors: own, record, ..DataDefinition::default() }
    }

    /// Lets a constructor take a name that belongs to an `extern data` which is already defined.
    fn allow_shared_constructor(&mut self, name: Name) {
        let earlier = self.declaration_info.value(name.symbol);
        if earlier.is_some_and(|(value, _)| self.scope.extern_type_built_by(value).is_some()) {
            self.declaration_info.values[name.symbol.index()] = None;
        }
    }

    fn synonym_body(&mut self, written: &WrittenTypes, body: TypeExprId) -> Option<Polytype> {
        let mut builder = self.builder_for(written);
        let expansion = self.expand(written, written.nodes, &mut builder)?;
        Some(builder.finish(self.expanded(&expansion, body)?, Vec::new()))
    }

    /// Builds the type of a constructor: `forall a b. field -> field -> T a b`.
    fn constructor_type(
        &mut self,
        of: Constructor,
        written: &WrittenTypes,
        nodes: List<TypeExpr>,
        fields: &[FieldDeclaration],
    ) -> Option<Polytype> {
        self.nodes_left?;
        let mut builder = self.builder_for(written);
        let expansion = self.expand(written, nodes, &mut builder)?;
        let mut ty = builder.apply_all(of, (0..written.variables.len() as u32).map(Ref::Part));
        for field in fields.iter().rev() {
            ty = builder.apply_all(Constructor::ARROW, [self.expanded(&expansion, field.ty)?, ty]);
        }
        Some(builder.finish(ty, Vec::new()))
    }

    fn declare_broken_constructors(&mut self, declaration: &TypeDeclaration) {
        self.declare_broken_fields(declaration);
        if let TypeDefinition::Data { constructors, .. } = &declaration.definition {
            for constructor in constructors {
                if self.declaration_info.value(constructor.name.symbol).is_none() {
                    self.declare_value(
                        constructor.name,
                        DeclarationKind::Constructor,
                        Value::new(None, Role::Plain),
                    );
                }
            }
        }
    }
}

impl ProgramType<'_> {
    fn is_synonym(&self) -> bool {
        matches!(self.declaration.definition, TypeDefinition::Synonym(_))
    }

    pub fn is_valid(&self) -> bool {
        self.written.is_some()
    }
}

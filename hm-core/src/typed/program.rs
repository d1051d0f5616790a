//! [`TypedProgram`], which tells a back end what the names, literals and blocks of an accepted
//! program mean.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evidence::{Evidence, EvidenceId, Proofs};
use super::global::{Author, Class, DataType, GlobalName, Method, Namer};
use super::recorder::{ConstraintOwner, EvidenceRecorder};
use super::terms::RecordedTypes;
use crate::api::{Accepted, Env};
use crate::resolve::{Resolved, Target};
use crate::scope::{Role, ValueId};
use crate::support::List;
use crate::syntax::ast::{
    Ast, BinderId, BindingId, Block, BlockId, ExprId, FieldBinding, LiteralSource, LiteralType,
    LiteralValue, PatternId,
};
use crate::syntax::literal::{double_value, int_value, quoted_value};
use crate::types::{ClassId, Constructor};

/// An accepted program, with the evidence for each of its constraints.
pub struct TypedProgram {
    pub(super) accepted: Accepted,
    /// The source text, from which the values of literals are read.
    pub(super) source: Box<str>,
    author: Author,
    /// All evidence. It is in a cell because asking for instances or an entry point adds to it.
    pub(super) proofs: RefCell<Proofs>,
    by_owner: FxHashMap<ConstraintOwner, Vec<EvidenceId>>,
    types: RecordedTypes,
    data_types: RefCell<FxHashMap<Constructor, Arc<DataType>>>,
    classes: RefCell<FxHashMap<ClassId, Arc<Class>>>,
}

/// What a name refers to.
#[derive(Clone)]
pub enum Referent {
    /// A variable of this program, which may be at its top level.
    Local(BinderId),
    /// An `extern`, a selector, or a definition of an earlier program.
    Value(GlobalName),
    /// A constructor, given as its type and its tag.
    Constructor(Arc<DataType>, usize),
    /// A method. At a use of it, the evidence for its class comes last.
    Method(Method),
}

/// The value of a literal.
#[derive(Clone)]
#[allow(missing_docs, reason = "each is named for its type")]
pub enum Constant {
    Int(i64),
    /// An integer out of range.
    Overflow,
    Double(f64),
    Char(char),
    String(String),
    Bool(bool),
}

impl TypedProgram {
    pub(super) fn new(
        mut accepted: Accepted,
        source: &str,
        recorder: EvidenceRecorder,
        types: RecordedTypes,
    ) -> TypedProgram {
        accepted.0.define_top_level();
        TypedProgram {
            accepted,
            source: source.into(),
            author: recorder.author,
            proofs: RefCell::new(recorder.proofs),
            by_owner: recorder.by_owner,
            types,
            data_types: RefCell::default(),
            classes: RefCell::default(),
        }
    }

    /// Returns the program's declarations, for an environment to keep.
    pub fn into_accepted(self) -> Accepted {
        self.accepted
    }

    /// Removes and returns the types that were recorded, if the job asked for them.
    pub fn take_types(&mut self) -> RecordedTypes {
        std::mem::take(&mut self.types)
    }

    /// The syntax tree, with its operators grouped and its dots resolved. It can be nested far
    /// deeper than a recursive walk can go on a thread's usual stack.
    pub fn ast(&self) -> &Ast {
        &self.resolved().ast
    }

    /// The top-level definitions.
    pub fn top_level(&self) -> Block {
        self.resolved().program.block
    }

    /// The expression that ends a snippet.
    pub fn result(&self) -> Option<ExprId> {
        self.resolved().program.result
    }

    /// Returns the bindings of a block, or of the top level, in the groups that were generalised
    /// together. Each group comes with whether it is recursive, ignoring uses of names that have
    /// signatures.
    pub fn groups(&self, block: Option<BlockId>) -> impl Iterator<Item = (&[BindingId], bool)> {
        let resolution = &self.resolved().resolution;
        let groups = block
            .map_or(&resolution.groups[resolution.top_level], |block| resolution.groups_of(block));
        groups.iter().map(|group| (&resolution.members[group.bindings], group.is_recursive))
    }

    /// Whether a variable has a signature.
    pub fn has_signature(&self, binder: BinderId) -> bool {
        self.resolved().resolution.signature(binder).is_some()
    }

    /// Returns the global name by which later programs refer to a top-level variable.
    pub fn global_name(&self, binder: BinderId) -> GlobalName {
        let name = &self.ast()[self.ast()[binder].symbol];
        let value = self.namer().scope.values.lookup(name);
        self.namer().value(value.expect("the scope has the program's definitions"))
    }

    /// Returns what a name in an expression refers to.
    pub fn referent(&self, name: ExprId) -> Referent {
        match self.resolved().resolution.target(name) {
            Target::Local(binder) => Referent::Local(binder),
            Target::Global(value) => self.global(value),
            Target::Unknown => unreachable!("an accepted program has no unknown name"),
        }
    }

    /// Returns the type and the tag of the constructor in a pattern, which must have one.
    pub fn constructor(&self, pattern: PatternId) -> (Arc<DataType>, usize) {
        match self.resolved().resolution.constructor(pattern).map(|value| self.global(value)) {
            Some(Referent::Constructor(ty, tag)) => (ty, tag),
            _ => unreachable!("an accepted program has no unknown constructor"),
        }
    }

    /// Returns the record type of the update that has these fields.
    pub fn updated_type(&self, fields: List<FieldBinding<ExprId>>) -> Arc<DataType> {
        let update = self.resolved().resolution.update(fields);
        self.data_type(update.expect("an accepted update has a type").of)
    }

    /// Returns the method that some syntactic sugar stands for, such as `>>=` of `Monad`. Without
    /// the prelude the class is the user's own, and the result is `None` if it lacks the method or
    /// gives it another type.
    pub fn standard_method(&self, class: &str, name: &str) -> Option<Method> {
        let scope = self.namer().scope;
        let methods = scope.class(scope.standard_class(class)?).methods;
        let method = scope.values.lookup_among(name, methods)?;
        let is_standard = scope.values.is_prelude(method) || {
            let polytype = scope.values[method].polytype.as_deref()?;
            Env::prelude().lookup(name) == Some(scope.scheme(polytype))
        };
        self.namer().method(method).filter(|_| is_standard)
    }

    /// Returns the evidence for each constraint that is wanted or given at a place.
    pub fn evidence_for(&self, owner: ConstraintOwner) -> &[EvidenceId] {
        self.by_owner.get(&owner).map_or(&[], Vec::as_slice)
    }

    /// Returns one piece of evidence. The ids are consecutive, and start at zero.
    pub fn evidence(&self, id: EvidenceId) -> Evidence {
        self.proofs.borrow().all[id].clone()
    }

    /// The size of all the evidence so far, in nodes. If it exceeds [`TypedProgram::max_nodes`],
    /// some evidence is missing.
    pub fn evidence_nodes(&self) -> usize {
        self.proofs.borrow().nodes
    }

    /// The most nodes that each pass of the compiler may create.
    pub fn max_nodes(&self) -> usize {
        self.resolved().limits.code_nodes()
    }

    /// Returns the value of a literal in an expression.
    pub fn literal_value(&self, ty: LiteralType, literal_source: LiteralSource) -> Constant {
        let (text, is_negated) = match literal_source {
            LiteralSource::FromHost(literal) => return self.constant(self.ast()[literal]),
            LiteralSource::Written { start, is_negated } => {
                (&self.source[start as usize..], is_negated)
            }
        };
        let dialect = &self.resolved().program.dialect;
        match ty {
            LiteralType::Int => {
                int_value(text, is_negated, dialect).map_or(Constant::Overflow, Constant::Int)
            }
            LiteralType::Double => Constant::Double(double_value(text, is_negated, dialect)),
            LiteralType::Char => Constant::Char(quoted_value(text).chars().next().unwrap_or('\0')),
            LiteralType::String | LiteralType::Bool => Constant::String(quoted_value(text)),
        }
    }

    /// Returns the value of a literal in a pattern.
    pub fn constant(&self, literal: LiteralValue) -> Constant {
        match literal {
            LiteralValue::Int(value) => Constant::Int(value),
            LiteralValue::Overflow(_) => Constant::Overflow,
            LiteralValue::Double(bits) => Constant::Double(f64::from_bits(bits)),
            LiteralValue::Char(value) => Constant::Char(value),
            LiteralValue::String(symbol) => Constant::String(self.ast()[symbol].to_owned()),
            LiteralValue::Bool(value) => Constant::Bool(value),
        }
    }

    pub(super) fn resolved(&self) -> &Resolved {
        &self.accepted.0.resolved
    }

    pub(super) fn namer(&self) -> Namer<'_> {
        Namer { scope: &self.resolved().scope, author: self.author }
    }

    pub(super) fn global(&self, value: ValueId) -> Referent {
        let scope = self.namer().scope;
        match (scope.values[value].role, self.namer().method(value)) {
            (Role::Constructor { of, .. }, _) => {
                Referent::Constructor(self.data_type(of), scope.constructors(of).position(value))
            }
            (_, Some(method)) => Referent::Method(method),
            _ => Referent::Value(self.namer().value(value)),
        }
    }

    pub(super) fn data_type(&self, of: Constructor) -> Arc<DataType> {
        let mut known = self.data_types.borrow_mut();
        known.entry(of).or_insert_with(|| Arc::new(self.namer().data_type(of))).clone()
    }

    pub(super) fn class(&self, class: ClassId) -> Arc<Class> {
        let mut known = self.classes.borrow_mut();
        known.entry(class).or_insert_with(|| Arc::new(self.namer().whole_class(class))).clone()
    }
}

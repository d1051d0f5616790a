//! [`TypedProgram`]: what the names, literals and blocks of an accepted program mean.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entity::{Author, Class, DataType, GlobalName, Method, Namer};
use super::evidence::{Evidence, EvidenceId, Proofs};
use super::recorder::{EvidenceRecorder, Holder};
use crate::api::{Accepted, Env};
use crate::resolve::{Resolved, Target};
use crate::scope::{Role, ValueId};
use crate::support::List;
use crate::syntax::ast::{
    Ast, BinderId, BindingId, Block, BlockId, ExprId, FieldBinding, LiteralType, LiteralValue,
    PatternId, Spelling,
};
use crate::syntax::literal::{double_value, int_value, quoted_value};
use crate::types::{ClassId, Constructor};

/// An accepted program, with the evidence for each of its constraints.
pub struct TypedProgram {
    pub(super) accepted: Accepted,
    /// The text that its literals are spelt in.
    pub(super) source: Box<str>,
    author: Author,
    /// Questions about instances and entries add to it.
    pub(super) proofs: RefCell<Proofs>,
    held: FxHashMap<Holder, Vec<EvidenceId>>,
    data_types: RefCell<FxHashMap<Constructor, Arc<DataType>>>,
    classes: RefCell<FxHashMap<ClassId, Arc<Class>>>,
}

/// What a name refers to.
pub enum Referent {
    /// A variable of this program, which may be at its top level.
    Local(BinderId),
    /// An `extern`, a selector, or a definition of an earlier program.
    Value(GlobalName),
    /// A constructor, by its tag.
    Constructor(Arc<DataType>, usize),
    /// A method. The evidence for its class is the last that a use of it holds.
    Method(Method),
}

/// The value of a literal.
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
    ) -> TypedProgram {
        accepted.0.define_top_level();
        TypedProgram {
            accepted,
            source: source.into(),
            author: recorder.author,
            proofs: RefCell::new(recorder.proofs),
            held: recorder.held,
            data_types: RefCell::default(),
            classes: RefCell::default(),
        }
    }

    /// The program's declarations, for an environment to keep.
    pub fn into_accepted(self) -> Accepted {
        self.accepted
    }

    /// The syntax. Its operators are grouped and its dots are read. It can be nested far deeper than
    /// a thread's usual stack allows a walk to recurse.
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

    /// The bindings of a block, or of the top level, in the groups that were generalised together.
    /// Each comes with whether it is recursive, leaving aside the names that have signatures.
    pub fn groups(&self, block: Option<BlockId>) -> impl Iterator<Item = (&[BindingId], bool)> {
        let resolution = &self.resolved().resolution;
        let groups =
            block.map_or(&resolution.groups[resolution.top_level], |it| resolution.groups_of(it));
        groups.iter().map(|group| (&resolution.members[group.bindings], group.is_recursive))
    }

    /// Whether a variable has a signature.
    pub fn has_signature(&self, binder: BinderId) -> bool {
        self.resolved().resolution.signature(binder).is_some()
    }

    /// What later programs know a variable of the top level as.
    pub fn entity(&self, binder: BinderId) -> GlobalName {
        let name = &self.ast()[self.ast()[binder].symbol];
        let value = self.namer().scope.values.lookup(name);
        self.namer().value(value.expect("the scope has the program's definitions"))
    }

    /// What an expression that is a name refers to.
    pub fn referent(&self, name: ExprId) -> Referent {
        match self.resolved().resolution.target(name) {
            Target::Local(binder) => Referent::Local(binder),
            Target::Global(value) => self.global(value),
            Target::Unknown => unreachable!("an accepted program has no unknown name"),
        }
    }

    /// The constructor of a pattern that has one, by its tag.
    pub fn constructor(&self, pattern: PatternId) -> (Arc<DataType>, usize) {
        match self.resolved().resolution.constructor(pattern).map(|it| self.global(it)) {
            Some(Referent::Constructor(ty, tag)) => (ty, tag),
            _ => unreachable!("an accepted program has no unknown constructor"),
        }
    }

    /// The type of the record that an update with these fields is of.
    pub fn updated_type(&self, fields: List<FieldBinding<ExprId>>) -> Arc<DataType> {
        let update = self.resolved().resolution.update(fields);
        self.data_type(update.expect("an accepted update has a type").of)
    }

    /// The method that some sugar stands for, such as `>>=` of `Monad`. Without the prelude that is
    /// a user's class, which may have no such method, or one of another type.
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

    /// The evidence for each constraint of something.
    pub fn held_by(&self, holder: Holder) -> &[EvidenceId] {
        self.held.get(&holder).map_or(&[], Vec::as_slice)
    }

    /// One piece of evidence. They are numbered from zero.
    pub fn evidence(&self, id: EvidenceId) -> Evidence {
        self.proofs.borrow().all[id].clone()
    }

    /// The size of all the evidence so far. Past [`TypedProgram::most_nodes`], some of it is missing.
    pub fn evidence_nodes(&self) -> usize {
        self.proofs.borrow().nodes
    }

    /// The nodes that each pass of the compiler may make.
    pub fn most_nodes(&self) -> usize {
        self.resolved().limits.code_nodes()
    }

    /// The value of a literal in an expression.
    pub fn spelt(&self, ty: LiteralType, spelling: Spelling) -> Constant {
        let (text, is_negated) = match spelling {
            Spelling::Given(literal) => return self.constant(self.ast()[literal]),
            Spelling::Written { start, is_negated } => (&self.source[start as usize..], is_negated),
        };
        match ty {
            LiteralType::Int => {
                int_value(text, is_negated).map_or(Constant::Overflow, Constant::Int)
            }
            LiteralType::Double => Constant::Double(double_value(text, is_negated)),
            LiteralType::Char => Constant::Char(quoted_value(text).chars().next().unwrap_or('\0')),
            LiteralType::String | LiteralType::Bool => Constant::String(quoted_value(text)),
        }
    }

    /// The value of a literal in a pattern.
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

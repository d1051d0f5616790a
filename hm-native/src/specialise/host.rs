//! Translates the calls between the host and the snippet.
//!
//! A variable that the host fills has its ordinary type, and the emitter converts the value. The
//! exception is a function, which keeps its host form and is wrapped in a lambda here.

use hm_core::typed::ast::{ExprId, ExprKind, PatternKind};
use hm_core::typed::{ExternTerms, TypedPart};

use super::Specialiser;
use crate::boundary::{self, Bounds};
use crate::ir::{Expr, Node, ROOT, Var};
use crate::refusal::{Reason, Result};
use crate::source::Module;
use crate::types::{Head, MAX_TYPE_SIZE, Type};

impl<'a> Specialiser<'a> {
    /// Returns the body of the root, which applies the snippet's expression to its parameters.
    pub(super) fn root(&mut self, result: ExprId) -> Result<Expr> {
        let (forms, ty) =
            (self.program.signature.parameters().to_vec(), self.type_of(TypedPart::Expr(result)));
        let (parameters, arguments) = self.receive(&forms, ty)?;
        // A function of the host's gets a variable of its own, so it is named here.
        let (ast, mut inner) = (&self.context.module.ast, result);
        while let ExprKind::Annotated(annotated, _) = ast[inner].kind {
            inner = annotated;
        }
        if let ExprKind::Lambda(clause) = ast[inner].kind {
            for (&parameter, &pattern) in parameters.iter().zip(&ast[ast[clause].patterns]) {
                if let PatternKind::Variable(binder) = ast[pattern].kind {
                    self.program[parameter].name = self.context.module.binder_name(binder).into();
                }
            }
        }
        self.program.functions[ROOT].parameters = parameters;
        let function = self.expression(result)?;
        Ok(self.program.apply(function, arguments))
    }

    pub(super) fn call_extern(
        &mut self,
        (module, terms): (&'a Module, &'a ExternTerms),
        ty: Type,
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let known = self.program.externs.iter().position(|known| known.global == terms.global);
        let index = known.unwrap_or(self.program.externs.len());
        if known.is_none() {
            let (described, variables) = boundary::describe_extern(
                &mut self.program.types,
                (module, terms),
                self.context.site,
            )?;
            self.program.externs.push(described);
            self.extern_variables.push(variables);
        }
        let (types, signature) =
            (&mut self.program.types, self.program.externs[index].signature.clone());
        let substitution = types.substitution(module, None);
        types.bind(substitution, terms.ty, ty);
        let instance = Vec::from_iter(
            self.extern_variables[index]
                .iter()
                .map(|&variable| types.resolve(substitution, variable)),
        );
        for (bounds, &argument) in signature.generics.iter().zip(&instance) {
            if bounds.traits().next().is_some() && !self.compares_alike(argument, *bounds) {
                let (name, ty) =
                    (terms.global.name.to_string(), self.program.types.show(argument, 0));
                return self.refuse(Reason::Comparison { name, ty });
            }
        }
        let forms = signature
            .parameters()
            .iter()
            .map(|&form| boundary::instantiate(&mut self.program.types, form, &instance));
        let forms = Vec::from_iter(forms);
        let function =
            self.host_function(Node::Extern(index, instance, self.context.site), None, &forms, ty)?;
        Ok(self.program.apply(function, arguments))
    }

    /// Whether Rust's comparisons or arithmetic exist at a type, and mean what hm's do.
    fn compares_alike(&self, ty: Type, bounds: Bounds) -> bool {
        /// Rust compares no longer tuple, and hm's prelude none that is longer than this.
        const MAX_TUPLE_SIZE: usize = 7;
        let types = &self.program.types;
        let is_known = match types.head(ty) {
            Head::Int | Head::Double | Head::Parameter(_) => true,
            _ if bounds.is_number() || types.size(ty) > MAX_TYPE_SIZE => false,
            Head::Char | Head::Bool | Head::Ordering | Head::Maybe | Head::List => true,
            // `Left` is less than `Right`, but `Err` is greater than `Ok`.
            Head::Either => !bounds.has("Ord"),
            Head::Tuple(size) => *size <= MAX_TUPLE_SIZE,
            _ => types.is_host_data(ty) || types.is_opaque(ty),
        };
        is_known
            && types.arguments(ty).iter().all(|&argument| self.compares_alike(argument, bounds))
    }

    /// Returns a lambda of the type `ty` that calls the host with parameters of these `forms`.
    fn host_function(
        &mut self,
        node: Node,
        callee: Option<Var>,
        forms: &[Type],
        ty: Type,
    ) -> Result<Expr> {
        let (types, result) = self.program.types.parameters(ty, forms.len());
        let (parameters, mut operands) =
            (self.program.fresh_many(&types), self.program.variables(callee.as_slice()));
        for (&parameter, &form) in parameters.iter().zip(forms) {
            let mut operand = self.program.variable(parameter);
            if let Some(forms) = self.parameter_forms(form) {
                let (received, arguments) = self.receive(&forms, operand.ty)?;
                let body = self.program.apply(operand, arguments);
                operand = self.program.lambda(received, body);
            }
            operands.push(operand);
        }
        Ok(self.program.lambda(parameters, Expr::new(node, operands, result)))
    }

    /// Creates the parameters of a function of the type `ty` that the host calls, and returns their
    /// values too.
    fn receive(&mut self, forms: &[Type], ty: Type) -> Result<(Vec<Var>, Vec<Expr>)> {
        let (mut parameters, mut values) = (Vec::new(), Vec::new());
        for (&form, ty) in forms.iter().zip(self.program.types.parameters(ty, forms.len()).0) {
            self.spend(1)?;
            let inner = self.parameter_forms(form);
            let parameter = self.program.fresh(if inner.is_some() { form } else { ty });
            parameters.push(parameter);
            values.push(match inner {
                Some(inner) => self.host_function(Node::HostCall, Some(parameter), &inner, ty)?,
                None => self.program.variable(parameter),
            });
        }
        Ok((parameters, values))
    }

    /// Returns the forms of the parameters, if `form` is a function's.
    fn parameter_forms(&self, form: Type) -> Option<Vec<Type>> {
        let parts = self.program.types.arguments(form);
        (*self.program.types.head(form) == Head::HostFunction)
            .then(|| parts[..parts.len() - 1].to_vec())
    }
}

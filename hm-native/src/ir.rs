//! The intermediate language: a strict, monomorphic lambda calculus with lazy `let`.
//!
//! Every variable is bound once in a whole program, so code can be moved without renaming.
//! Functions are in one table, and until `lower::capture` has run, their bodies may mention the
//! variables that are in scope wherever they are called.

use std::rc::Rc;

use hm_core::typed::Constant;

use crate::boundary::{Extern, Signature};
use crate::refusal::Site;
use crate::types::{BOOL, Head, INT, Type, Types, UNIT};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub usize);

/// An index into [`Program::functions`].
pub type FunctionId = usize;

/// The function that the host calls.
pub const ROOT: FunctionId = 0;

/// The most expressions and variables that a program may have.
pub const MAX_NODES: usize = 400_000;

/// A whole number of a smaller magnitude than this is the same as an `Int` and as a `Double`.
pub const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;

/// The name of a [`Node::Try`].
pub type Label = usize;

#[derive(Clone)]
pub struct Expr {
    pub node: Node,
    pub parts: Vec<Expr>,
    pub ty: Type,
}

/// The forms of expression, each with the parts that it has.
#[derive(Clone)]
pub enum Node {
    Variable(Var),
    /// The last use of a variable, which needs no copy. `lower::ownership` finds these.
    Move(Var),
    /// A constant. The type of a number may be a type parameter, to which it is converted.
    Literal(Constant),
    /// The body, and after `lower::ownership` the variables that it captures.
    Lambda(Vec<Var>),
    /// A function value, and its arguments.
    Apply,
    /// All the arguments of a function.
    Call(FunctionId),
    /// The variable's value, and the body.
    Let(Var),
    /// The condition, and the two branches.
    If,
    /// The scrutinee, and a branch for each pattern. The patterns cover every value.
    Match(Vec<Pattern>),
    /// A body, and the code that a `Jump` in the body's tail position goes on with.
    Try(Label),
    Jump(Label),
    /// The fields of the constructor with this tag. Tuples and lists are built this way too.
    Construct(usize),
    /// The items of a list.
    List,
    /// A tuple, whose component at this position is the result.
    Component(usize),
    /// The two operands of a Rust operator, which does not consume them.
    Operator(&'static str),
    /// The arguments of a function of the runtime. Those that are functions are lambdas, with as
    /// many parameters as the primitive's declaration has.
    Primitive(&'static str, Site),
    /// The arguments of an entry of [`Program::externs`], whose variables stand for these types.
    Extern(usize, Vec<Type>, Site),
    /// A variable that holds a function of the host's, and all its arguments.
    HostCall,
    /// The message of a panic.
    Fail,
    /// The value of a [`Lazy`](crate::types::Head::Lazy) binding, and its captures as in a
    /// `Lambda`.
    Delay,
    /// The variable of a `Delay`, which is evaluated if it has not been.
    Force,
}

#[derive(Clone)]
pub enum Pattern {
    /// A tag, and a variable for each position that is needed.
    Constructor(usize, Vec<(usize, Var)>),
    /// An `Int` or a `Char`.
    Literal(Constant),
    Default,
}

/// When the value of a `let` is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub enum Evaluation {
    /// It is an argument, so it is evaluated at once, unless the optimiser moves it to its only
    /// use.
    Eager,
    /// It is evaluated only on a path that uses it, and at most once.
    Lazy,
    /// It is evaluated at once even if nothing uses it, as `seq` demands.
    Forced,
    /// It is recursive, and is evaluated at each use.
    ByName,
}

pub struct Variable {
    /// The name in the source, or the empty string.
    pub name: Rc<str>,
    pub ty: Type,
    pub evaluation: Evaluation,
    /// Whether the user has defined it in a block, so that the generated code should keep it.
    pub is_users: bool,
    /// Whether it is the tuple of a pattern binding's variables, and so is used only in
    /// `Component`s.
    pub is_pattern: bool,
    /// Whether it is a function that is passed as `&impl Fn`, or a list that stays in the host's
    /// memory. `lower::escape` decides this.
    pub is_borrowed: bool,
    /// Whether a boxed closure captures it. `lower::escape` decides this too.
    pub escapes: bool,
}

pub struct Function {
    pub name: Rc<str>,
    pub parameters: Vec<Var>,
    pub body: Expr,
}

pub struct Program<'a> {
    pub types: Types<'a>,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub externs: Vec<Extern>,
    /// The signature of the root.
    pub signature: Signature,
    /// The snippet's expression, where an error is reported if it has no better place.
    pub site: Site,
}

impl Expr {
    pub fn new(node: Node, parts: impl Into<Vec<Expr>>, ty: Type) -> Expr {
        Expr { node, parts: parts.into(), ty }
    }

    pub fn literal(constant: Constant, ty: Type) -> Expr {
        Expr::new(Node::Literal(constant), [], ty)
    }

    pub fn int(value: i64) -> Expr {
        Expr::literal(Constant::Int(value), INT)
    }

    pub fn bool(value: bool) -> Expr {
        Expr::new(Node::Construct(usize::from(value)), [], BOOL)
    }

    pub fn if_then_else(self, then: Expr, otherwise: Expr) -> Expr {
        let ty = then.ty;
        Expr::new(Node::If, [self, then, otherwise], ty)
    }

    /// Returns `let variable = value in self`.
    pub fn under_let(self, variable: Var, value: Expr) -> Expr {
        let ty = self.ty;
        Expr::new(Node::Let(variable), [value, self], ty)
    }

    /// Wraps the expression in `let`s, of which the first is the outermost.
    pub fn under_lets(self, bindings: Vec<(Var, Expr)>) -> Expr {
        bindings
            .into_iter()
            .rev()
            .fold(self, |body, (variable, value)| body.under_let(variable, value))
    }

    /// Moves the expression out, and leaves `()` in its place.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::new(Node::Construct(0), [], UNIT))
    }

    /// Splits the expression into its parts, of which it must have `N`.
    pub fn into_parts<const N: usize>(mut self) -> [Expr; N] {
        std::array::from_fn(|index| self.parts[index].take())
    }

    pub fn as_variable(&self) -> Option<Var> {
        if let Node::Variable(variable) | Node::Move(variable) = self.node {
            Some(variable)
        } else {
            None
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let (Node::Construct(tag), BOOL) = (&self.node, self.ty) {
            Some(*tag == 1)
        } else {
            None
        }
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self.node, Node::Lambda(_))
    }

    pub fn is_primitive(&self, name: &str) -> bool {
        matches!(self.node, Node::Primitive(own, _) if own == name)
    }

    /// Returns the position from which on the parts are in tail position, and so give the result.
    pub fn first_tail(&self) -> usize {
        match self.node {
            Node::Try(_) => 0,
            Node::Let(_) | Node::If | Node::Match(_) => 1,
            _ => self.parts.len(),
        }
    }

    /// Returns the list variables that the expression compares, which it only borrows.
    pub fn compared_lists(&self) -> Vec<Var> {
        let is_comparison = self.is_primitive("streamEquals") || self.is_primitive("streamCompare");
        let streams = self.parts.iter().filter(|part| is_comparison && part.is_primitive("items"));
        streams.filter_map(|items| items.parts[0].as_variable()).collect()
    }

    /// Whether the expression is `x : rest` or `stream ++ rest`.
    pub fn extends_list(&self, types: &Types<'_>) -> bool {
        let is_cons = matches!(self.node, Node::Construct(1)) && *types.head(self.ty) == Head::List;
        is_cons || self.is_primitive("streamAppend")
    }

    /// Returns the variables that the expression binds in its parts.
    pub fn binders(&self) -> Vec<Var> {
        match &self.node {
            Node::Lambda(parameters) => parameters.clone(),
            Node::Let(variable) => vec![*variable],
            Node::Match(patterns) => patterns.iter().flat_map(Pattern::variables).collect(),
            _ => Vec::new(),
        }
    }

    /// Visits the expression and everything in it, parents first.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        for part in &self.parts {
            part.walk(visit);
        }
    }

    /// Visits everything in the expression and then the expression, and lets each be replaced.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        for part in &mut self.parts {
            part.rewrite(change);
        }
        change(self);
    }
}

impl Pattern {
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        let fields = if let Pattern::Constructor(_, fields) = self { &fields[..] } else { &[] };
        fields.iter().map(|field| field.1)
    }
}

impl std::ops::Index<Var> for Program<'_> {
    type Output = Variable;

    fn index(&self, variable: Var) -> &Variable {
        &self.variables[variable.0]
    }
}

impl std::ops::IndexMut<Var> for Program<'_> {
    fn index_mut(&mut self, variable: Var) -> &mut Variable {
        &mut self.variables[variable.0]
    }
}

impl Program<'_> {
    pub fn fresh(&mut self, ty: Type) -> Var {
        self.variables.push(Variable {
            name: Rc::from(""),
            ty,
            evaluation: Evaluation::Eager,
            is_users: false,
            is_pattern: false,
            is_borrowed: false,
            escapes: false,
        });
        Var(self.variables.len() - 1)
    }

    pub fn fresh_many(&mut self, types: &[Type]) -> Vec<Var> {
        types.iter().map(|&ty| self.fresh(ty)).collect()
    }

    pub fn variable(&self, variable: Var) -> Expr {
        Expr::new(Node::Variable(variable), [], self[variable].ty)
    }

    pub fn variables(&self, variables: &[Var]) -> Vec<Expr> {
        variables.iter().map(|&variable| self.variable(variable)).collect()
    }

    /// Returns the types that `ty` can stand for if it is a numeric type parameter, or else none.
    pub fn number_types(&self, ty: Type) -> &'static [Type] {
        let Head::Parameter(index) = *self.types.head(ty) else { return &[] };
        self.signature.generics[index].number_types()
    }

    pub fn is_number_parameter(&self, ty: Type) -> bool {
        !self.number_types(ty).is_empty()
    }

    /// Returns a lambda, or just its body if there are no parameters.
    pub fn lambda(&mut self, parameters: Vec<Var>, body: Expr) -> Expr {
        let types = Vec::from_iter(parameters.iter().map(|&parameter| self[parameter].ty));
        let ty = self.types.function(&types, body.ty);
        if parameters.is_empty() { body } else { Expr::new(Node::Lambda(parameters), [body], ty) }
    }

    pub fn apply(&self, function: Expr, mut arguments: Vec<Expr>) -> Expr {
        if arguments.is_empty() {
            return function;
        }
        let ty = self.types.parameters(function.ty, arguments.len()).1;
        arguments.insert(0, function);
        Expr::new(Node::Apply, arguments, ty)
    }

    /// Applies `node`, which takes exactly `arity` parts and has the function type `ty`, to any
    /// number of arguments.
    pub fn saturate(
        &mut self,
        node: Node,
        arity: usize,
        ty: Type,
        mut arguments: Vec<Expr>,
    ) -> Expr {
        let (parameters, result) = self.types.parameters(ty, arity);
        if arguments.len() >= arity {
            let extra = arguments.split_off(arity);
            return self.apply(Expr::new(node, arguments, result), extra);
        }
        let parameters = self.fresh_many(&parameters);
        let body = Expr::new(node, self.variables(&parameters), result);
        let function = self.lambda(parameters, body);
        self.apply(function, arguments)
    }

    /// Returns the declared host form of a part of an `Extern` or a `HostCall`.
    pub fn operand_form(&self, call: &Expr, position: usize) -> Type {
        match (&call.node, position) {
            (Node::Extern(index, ..), _) => self.externs[*index].signature.types[position],
            (_, 0) => call.parts[0].ty,
            _ => self.types.arguments(call.parts[0].ty)[position - 1],
        }
    }

    pub fn add_function(&mut self, name: Rc<str>, parameters: Vec<Var>, body: Expr) -> FunctionId {
        self.functions.push(Function { name, parameters, body });
        self.functions.len() - 1
    }

    /// Returns the functions that the root can reach, with the root first, and the calls among
    /// them.
    pub fn call_graph(&self) -> (Vec<FunctionId>, Vec<(FunctionId, FunctionId)>) {
        let (mut order, mut calls) = (vec![ROOT], Vec::new());
        let (mut is_reached, mut visited) = (vec![false; self.functions.len()], 0);
        while let Some(&caller) = order.get(visited) {
            visited += 1;
            self.functions[caller].body.walk(&mut |expr| {
                if let Node::Call(callee) = expr.node {
                    calls.push((caller, callee));
                    if !std::mem::replace(&mut is_reached[callee], true) {
                        order.push(callee);
                    }
                }
            });
        }
        (order, calls)
    }

    /// Rewrites the body of every function. See [`Expr::rewrite`].
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self, &mut Expr)) {
        for function in 0..self.functions.len() {
            let mut body = self.functions[function].body.take();
            body.rewrite(&mut |expr| change(self, expr));
            self.functions[function].body = body;
        }
    }
}

//! [`Function`]: a compiled snippet that Rust can call.

use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use hm_core::{Diagnostic, Error};

use super::interrupt::Interrupt;
use crate::budget::Budget;
use crate::data::{Argument, Data, Type};
use crate::machine::host::{Callee, View};
use crate::program::Program;

/// A snippet that has been checked against the Rust type `F`, and compiled.
///
/// A function keeps what it needs of its [`Engine`](crate::Engine), and does not see later changes
/// to the engine. Cloning a function is cheap, and any number of threads can call it at once.
///
/// ```
/// let engine = hm::run::Engine::new();
/// let repeated = engine.compile::<fn(usize, String) -> String>(r"\n -> concat . replicate n")?;
/// assert_eq!(repeated.call(3, "ab")?, "ababab");
/// # Ok::<(), hm::Error>(())
/// ```
pub struct Function<F> {
    pub(super) compiled: Arc<Compiled>,
    pub(super) interrupt: Option<Interrupt>,
    /// The variance of `fn(F)` lets a function of `Order<'static>` accept an order with a shorter
    /// lifetime.
    pub(super) signature: PhantomData<fn(F)>,
}

pub(super) struct Compiled {
    pub program: Program,
    pub callees: Arc<Vec<Callee>>,
    pub budget: Budget,
    pub warnings: Vec<Diagnostic>,
}

/// A type that a snippet can be compiled to: `fn(A, B) -> R`, with up to six arguments, all
/// [`Data`].
///
/// Every such type implements this trait already, and it is not meant to be implemented by hand.
/// Use it as a bound to pass a type on to [`Engine::compile`](crate::Engine::compile):
///
/// ```
/// use hm::run::{Engine, Function, Signature};
///
/// fn compile_all<F: Signature>(rules: &[&str]) -> Result<Vec<Function<F>>, hm::Error> {
///     let engine = Engine::new();
///     rules.iter().map(|rule| engine.compile(rule)).collect()
/// }
///
/// let tests = compile_all::<fn(i64) -> bool>(&["even", "(> 9)"])?;
/// assert!(tests[0].call(4)? && !tests[1].call(4)?);
/// # Ok::<(), hm::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a snippet cannot be compiled to `{Self}`",
    label = "expected the like of `fn(A, B) -> R`, with up to six arguments",
    note = "write `fn(Order)` for `fn(&Order)`, since `call` takes a reference too, and `'static` for any lifetime"
)]
pub trait Signature {
    #[doc(hidden)]
    fn __types() -> (Vec<Type>, Type);
}

impl<F> Function<F> {
    /// Returns the warnings about the snippet, such as a `case` that misses a constructor.
    ///
    /// ```
    /// let first = hm::run::Engine::new().compile::<fn(Vec<i64>) -> i64>(r"\(x : _) -> x")?;
    /// assert_eq!(first.warnings()[0].code(), hm::Code::NonExhaustive);
    /// # Ok::<(), hm::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.compiled.warnings
    }

    /// Returns a copy of the function that is stopped by this [`Interrupt`] instead of its
    /// engine's. This lets you stop one call while the others continue.
    ///
    /// ```
    /// use hm::run::{Engine, Interrupt};
    ///
    /// let (double, interrupt) = (Engine::new().compile::<fn(i64) -> i64>("(* 2)")?, Interrupt::new());
    /// interrupt.raise();
    /// let stopped = double.with_interrupt(&interrupt).call(21);
    /// assert_eq!(stopped.unwrap_err().code(), hm::Code::Interrupted);
    /// assert_eq!(double.call(21)?, 42);
    /// # Ok::<(), hm::Error>(())
    /// ```
    #[must_use]
    pub fn with_interrupt(&self, interrupt: &Interrupt) -> Function<F> {
        Function { interrupt: Some(interrupt.clone()), ..self.clone() }
    }

    #[inline]
    fn run<R: Data>(&self, arguments: &[View<'_>]) -> Result<R, Error> {
        let Compiled { program, callees, budget, .. } = &*self.compiled;
        let monitor = &mut self.interrupt.as_ref();
        program.call((callees, *budget), monitor, arguments, R::__build).map_err(|error| *error)
    }
}

macro_rules! signatures {
    ($(($($argument:ident: $ty:ident),*))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($ty: Data,)* R: Data> Signature for fn($($ty),*) -> R {
            fn __types() -> (Vec<Type>, Type) {
                (vec![$($ty::__type()),*], R::__type())
            }
        }

        impl<$($ty: Data,)* R: Data> Function<fn($($ty),*) -> R> {
            /// Runs the snippet, with the whole of its budget. Arguments are read in place, and
            /// only as far as the snippet needs them. [`Argument`] has an example.
            #[inline]
            pub fn call(&self, $($argument: impl Argument<$ty>),*) -> Result<R, Error> {
                self.run(&[$($argument.__lend()),*])
            }
        }
    )*};
}

signatures! {
    ()
    (a: A)
    (a: A, b: B)
    (a: A, b: B, c: C)
    (a: A, b: B, c: C, d: D)
    (a: A, b: B, c: C, d: D, e: E)
    (a: A, b: B, c: C, d: D, e: E, f: F)
}

impl<F> Clone for Function<F> {
    fn clone(&self) -> Function<F> {
        Function {
            compiled: self.compiled.clone(),
            interrupt: self.interrupt.clone(),
            signature: PhantomData,
        }
    }
}

impl<F> fmt::Debug for Function<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Function<{}>", std::any::type_name::<F>())
    }
}

// A call changes nothing in a function, so a panic in a host function cannot leave it inconsistent.
impl<F> UnwindSafe for Function<F> {}
impl<F> RefUnwindSafe for Function<F> {}

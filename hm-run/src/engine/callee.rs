//! [`HostFunction`]: wraps a Rust closure so that a snippet can call it.

use std::cell::Cell;
use std::sync::Arc;

use crate::data::{Data, Type};
use crate::language::{Expr, Primitive, Var};
use crate::machine::host::{Callee, HostCall};
use crate::machine::{ConversionError, Fault, ValueLocation};

/// A closure or a function that can be registered: one of up to six [`Data`] arguments, which
/// threads can share. `Arguments` is the tuple of their types.
///
/// Every such closure implements this trait already, and it is not meant to be implemented by hand.
/// Use it as a bound to pass a closure on to [`Engine::register`](crate::Engine::register):
///
/// ```
/// use hm::run::{Engine, HostFunction};
///
/// fn with_score<A>(score: impl HostFunction<A, Output = i64>) -> Result<Engine, hm::Error> {
///     let mut engine = Engine::new();
///     engine.register("score", score)?;
///     Ok(engine)
/// }
///
/// assert_eq!(with_score(|a: i64, b: i64| a * b)?.eval::<i64>("score 6 7")?, 42);
/// # Ok::<(), hm::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be registered",
    label = "expected a closure of up to six arguments",
    note = "each argument needs a type that is written out, and that implements `Data`"
)]
pub trait HostFunction<Arguments>: Send + Sync + 'static {
    /// The closure's return type, as in [`HostFunction`]'s example.
    type Output;

    #[doc(hidden)]
    fn __parameters() -> Vec<Type>;

    #[doc(hidden)]
    fn __call(&self, call: &mut HostCall<'_, '_>) -> Result<Self::Output, Fault>;
}

macro_rules! host_functions {
    ($(($($ty:ident $position:tt),*))*) => {$(
        impl<Closure, $($ty: Data,)* R> HostFunction<($($ty,)*)> for Closure
        where
            Closure: Fn($($ty),*) -> R + Send + Sync + 'static,
        {
            type Output = R;

            fn __parameters() -> Vec<Type> {
                vec![$($ty::__type()),*]
            }

            #[inline]
            fn __call(&self, _call: &mut HostCall<'_, '_>) -> Result<R, Fault> {
                Ok(self($(_call.argument($position, $ty::__build)?),*))
            }
        }
    )*};
}

host_functions! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}

/// Wraps a host function for the machine. `into_result` turns the function's return value into a
/// value for the snippet, or into an error message.
pub fn callee<A, F: HostFunction<A>, T: Data>(
    name: &str,
    function: F,
    into_result: impl Fn(F::Output) -> Result<T, String> + Send + Sync + 'static,
) -> Callee {
    let name: Arc<str> = name.into();
    Arc::new(move |call| {
        let returned = with_nesting_limit(|| function.__call(call)).and_then(|output| {
            match into_result(output) {
                Ok(value) => call.return_value(value.__view()),
                Err(reason) => {
                    Err(ConversionError::FunctionFailed(reason).at(ValueLocation::Result))
                }
            }
        });
        returned.map_err(|mut fault| {
            if let Fault::Host(host_fault) = &mut fault {
                host_fault.function = Some(name.clone());
            }
            fault
        })
    })
}

thread_local! {
    /// The number of host calls that are in progress on this thread.
    static OPEN_CALLS: Cell<usize> = const { Cell::new(0) };
}

/// A guard that decrements `OPEN_CALLS` when a host call ends, even by a panic.
struct OpenCall;

impl Drop for OpenCall {
    fn drop(&mut self) {
        OPEN_CALLS.set(OPEN_CALLS.get() - 1);
    }
}

/// Makes a host call, and limits how deeply such calls nest. A host function can run a snippet that
/// calls it again, to any depth that the snippet chooses, so a nested call gets a new stack segment
/// if the native stack is running out.
#[inline]
fn with_nesting_limit<T>(call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    const MAX_OPEN_CALLS: usize = 10_000;
    /// The bytes of stack that each nested call is guaranteed. The function may also check and
    /// compile a snippet, which takes less than this in a debug build.
    const STACK_PER_CALL: usize = 1 << 20;
    /// The size of each new stack segment, in bytes.
    const SEGMENT_BYTES: usize = 8 * STACK_PER_CALL;
    let outer = OPEN_CALLS.replace(OPEN_CALLS.get() + 1);
    let _open = OpenCall;
    match outer {
        0 => call(),
        MAX_OPEN_CALLS.. => {
            Err(ConversionError::Reentered(MAX_OPEN_CALLS).at(ValueLocation::Result))
        }
        _ => stacker::maybe_grow(STACK_PER_CALL, SEGMENT_BYTES, call),
    }
}

/// Returns the core-language definition of the host function with the index `number`. It evaluates
/// its arguments deeply, and then calls the host.
pub fn definition(number: usize, parameters: &[Type]) -> Expr {
    let variables: Vec<Var> = (0..parameters.len() as u32).map(Var).collect();
    let arguments = variables
        .iter()
        .zip(parameters)
        .map(|(&variable, ty)| Expr::variable(variable).in_normal_form(ty.is_flat()));
    let operands = Vec::from_iter([Expr::int(number as i64)].into_iter().chain(arguments));
    Expr::lambda(variables, Expr::primitive(Primitive::Host, operands))
}

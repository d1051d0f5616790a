//! [`HostFunction`]: a Rust closure, as a snippet calls it.

use std::cell::Cell;
use std::sync::Arc;

use crate::data::{Data, Type};
use crate::language::{Expr, Primitive, Var};
use crate::machine::host::{Callee, HostCall};
use crate::machine::{ConversionError, Fault, Place};

/// A closure or a function that can be registered: one of up to six [`Data`] arguments, which threads
/// can share. `Arguments` is the tuple of their types.
///
/// Every such closure has it already, and it is not for implementing by hand. Name it to pass one on to
/// [`Engine::register`](crate::Engine::register):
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
    /// What it returns, as in [`HostFunction`]'s example.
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

/// `judge` turns what the function returns into a value, or the reason why there is none.
pub fn callee<A, F: HostFunction<A>, T: Data>(
    name: &str,
    function: F,
    judge: impl Fn(F::Output) -> Result<T, String> + Send + Sync + 'static,
) -> Callee {
    let name: Arc<str> = name.into();
    Arc::new(move |call| {
        let given = nested(|| function.__call(call)).and_then(|output| match judge(output) {
            Ok(value) => call.give(value.__view()),
            Err(reason) => Err(ConversionError::Refused(reason).at(Place::Result)),
        });
        given.map_err(|mut fault| {
            if let Fault::Host(complaint) = &mut fault {
                complaint.function = Some(name.clone());
            }
            fault
        })
    })
}

thread_local! {
    static OPEN_CALLS: Cell<usize> = const { Cell::new(0) };
}

/// Counts a call of the host as open until it is dropped, which a panic does too.
struct OpenCall;

impl Drop for OpenCall {
    fn drop(&mut self) {
        OPEN_CALLS.set(OPEN_CALLS.get() - 1);
    }
}

/// A host function can run a snippet that calls it again, as deep as the snippet likes. Such calls
/// take their stack from the heap, up to a limit.
#[inline]
fn nested<T>(call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    const MOST_OPEN: usize = 10_000;
    /// The function may check and compile a snippet too, which takes under this in a debug build.
    const STACK_PER_CALL: usize = 1 << 20;
    let outer = OPEN_CALLS.replace(OPEN_CALLS.get() + 1);
    let _open = OpenCall;
    match outer {
        0 => call(),
        MOST_OPEN.. => Err(ConversionError::Reentered(MOST_OPEN).at(Place::Result)),
        _ => stacker::maybe_grow(STACK_PER_CALL, 8 * STACK_PER_CALL, call),
    }
}

/// The definition that calls the callee with some number.
pub fn definition(number: usize, parameters: &[Type]) -> Expr {
    let variables: Vec<Var> = (0..parameters.len() as u32).map(Var).collect();
    let arguments =
        variables.iter().zip(parameters).map(|(&it, ty)| Expr::variable(it).settled(ty.is_flat()));
    let operands = Vec::from_iter([Expr::int(number as i64)].into_iter().chain(arguments));
    Expr::lambda(variables, Expr::primitive(Primitive::Host, operands))
}

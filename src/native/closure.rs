//! Functions that escape, and bindings that are evaluated on first use.

use std::cell::LazyCell;
use std::rc::Rc;

/// A function as a value. One with several parameters is curried.
pub struct Closure<'a, A, B>(Rc<dyn Fn(A) -> B + 'a>);

impl<'a, A, B> Closure<'a, A, B> {
    pub fn new(function: impl Fn(A) -> B + 'a) -> Self {
        Closure(Rc::new(function))
    }
}

#[inline]
pub fn call<A, B>(function: &Closure<'_, A, B>, argument: A) -> B {
    (function.0)(argument)
}

impl<A, B> Clone for Closure<'_, A, B> {
    fn clone(&self) -> Self {
        Closure(Rc::clone(&self.0))
    }
}

/// Returns a function that runs `compute` when it is first called, and keeps the result.
#[inline]
pub fn lazy<T: Clone>(compute: impl FnOnce() -> T) -> impl Fn() -> T {
    let cell = LazyCell::new(compute);
    move || T::clone(&cell)
}

/// Does the same as [`lazy`], for a binding that escapes.
pub fn shared_lazy<'a, T: Clone + 'a>(compute: impl FnOnce() -> T + 'a) -> Closure<'a, (), T> {
    let value = lazy(compute);
    Closure::new(move |()| value())
}

//! Checks the host's functions and fields against their declarations, so that rustc's error says
//! which declaration is not met.

/// A Rust type that can hold a field of `Owner` which is declared as `T`.
#[diagnostic::on_unimplemented(
    message = "`{Owner}` does not match its `extern data` declaration",
    label = "a field that is declared as `{T}` is `{Self}` in Rust"
)]
pub trait Field<Owner, T> {
    fn get(&self) -> &T;
    fn store(value: T) -> Self;
}

#[diagnostic::do_not_recommend]
impl<Owner, T> Field<Owner, T> for T {
    fn get(&self) -> &T {
        self
    }

    fn store(value: T) -> T {
        value
    }
}

#[diagnostic::do_not_recommend]
impl<Owner, T> Field<Owner, T> for Box<T> {
    fn get(&self) -> &T {
        self
    }

    fn store(value: T) -> Box<T> {
        Box::new(value)
    }
}

#[inline]
pub fn field<Owner, T>(field: &impl Field<Owner, T>) -> &T {
    field.get()
}

#[inline]
pub fn store<Owner, T, Stored: Field<Owner, T>>(value: T) -> Stored {
    Stored::store(value)
}

/// A Rust function that has the signature of the `extern` which the type `Name` is named after.
#[diagnostic::on_unimplemented(
    message = "the Rust function for the `extern` `{Name}` does not have its declared type",
    label = "the declaration says that it returns `{Output}`"
)]
pub trait Extern<Name, Parameters, Output> {
    fn call(self, parameters: Parameters) -> Output;
}

/// Implements [`Extern`] for this many parameters, and for all smaller numbers.
macro_rules! implement_extern {
    () => { implement_extern!(@); };
    ($first:ident $($others:ident)*) => {
        implement_extern!(@ $first $($others)*);
        implement_extern!($($others)*);
    };
    (@ $($parameter:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<Name, Output, Function: FnOnce($($parameter),*) -> Output, $($parameter),*>
            Extern<Name, ($($parameter,)*), Output> for Function
        {
            #[inline]
            #[allow(non_snake_case, reason = "each parameter is named after its type")]
            fn call(self, ($($parameter,)*): ($($parameter,)*)) -> Output {
                self($($parameter),*)
            }
        }
    };
}

implement_extern!(A B C D E F G H I J K L);

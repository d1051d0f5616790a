//! [`Data`] for the standard library's types.

use super::{Data, Table, Type};
use crate::machine::host::{Keys, Parts, Reader, View};
use crate::machine::{ConversionError, Fault};

/// Implements [`Data`] from three expressions: the hm type, the view of a value, and how to build
/// one. A type whose tables can be asked for a key also says which [`Keys`] it has, and how a view
/// becomes a key.
macro_rules! data {
    (
        [$($generics:tt)*] $ty:ty: $hm:expr, |$value:ident| $view:expr, |$reader:ident| $build:expr
        $(, $keys:expr, |$form:pat_param| $key:expr)?
    ) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Data for $ty {
            fn __type() -> Type {
                $hm
            }

            #[inline]
            fn __view(&self) -> View<'_> {
                let $value = self;
                $view
            }

            #[inline]
            fn __build($reader: &mut Reader<'_>) -> Result<Self, Fault> {
                $build
            }
            $(
                const __KEYS: Keys = $keys;

                fn __find<'t>(table: &'t impl Table<Self>, key: View<'_>) -> Option<View<'t>> {
                    let $form = key else { return None };
                    table.get($key)
                }
            )?
        }
    };
}

/// Implements [`Parts`] from two expressions: the number of parts, and the part at a position.
macro_rules! parts {
    ([$($generics:tt)*] $ty:ty: |$value:ident, $position:pat_param| $count:expr, $part:expr) => {
        impl<$($generics)*> Parts for $ty {
            fn count(&self) -> usize {
                let $value = self;
                _ = $value;
                $count
            }

            fn part(&self, $position: usize) -> View<'_> {
                let $value = self;
                $part
            }
        }
    };
}

fn named(name: &'static str) -> Type {
    Type::Standard(name, Vec::new())
}

macro_rules! integers {
    ($($ty:ident)*) => {$(
        data!([] $ty: named("Int"),
            |number| TryInto::<i64>::try_into(*number).map_or(View::OversizedInt(number), View::Int),
            |reader| {
                let value = reader.int()?;
                let out_of_range = |_| reader.conversion_fault(ConversionError::OutOfRange(value.to_string(), stringify!($ty)));
                value.try_into().map_err(out_of_range)
            },
            if $ty::MAX as u128 > i64::MAX as u128 { Keys::Wide } else { Keys::Plain },
            |View::Int(key)| &$ty::try_from(key).ok()?);
    )*};
}

integers!(i8 i16 i32 i128 isize u8 u16 u32 u64 u128 usize);

data!([] i64: named("Int"), |number| View::Int(*number), |reader| reader.int(),
Keys::Plain, |View::Int(key)| &key);
data!([] f64: named("Double"), |number| View::Double(*number), |reader| Ok(reader.double()));
data!([] f32: named("Double"), |number| View::Double((*number).into()), |reader| narrow(reader));
data!([] bool: named("Bool"), |flag| View::Tag((*flag).into()), |reader| Ok(reader.constructor().tag == 1));
data!([] char: named("Char"), |character| View::Int(u32::from(*character).into()), |reader| reader.char(),
Keys::Plain, |View::Int(code)| &char::from_u32(code as u32)?);
data!([] String: named("String"), |text| View::Text(text), |reader| reader.text(),
Keys::Plain, |View::Text(key)| key);
data!([] (): Type::Tuple(Vec::new()), |_unit| View::Tag(0), |_reader| Ok(()));

/// Reads an `f32`. Rounding is expected, but it is an error if a finite number would become
/// infinite.
fn narrow(reader: &Reader<'_>) -> Result<f32, Fault> {
    let value = reader.double();
    if value.is_finite() && !(value as f32).is_finite() {
        return Err(
            reader.conversion_fault(ConversionError::OutOfRange(format!("{value:e}"), "f32"))
        );
    }
    Ok(value as f32)
}

data!([T: Data] Box<T>: T::__type(), |boxed| T::__view(boxed), |reader| {
    reader.charge(1, size_of::<T>())?;
    T::__build(reader).map(Box::new)
});

data!([T: Data] Vec<T>: Type::List(T::__type().into()), |items| View::List(items), |reader| reader.list(T::__build));
parts!([T: Data] Vec<T>: |items, position| items.len(), items[position].__view());

data!([T: Data] Option<T>: Type::Standard("Maybe", vec![T::__type()]),
|option| if option.is_some() { View::Standard(1, option) } else { View::Tag(0) },
|reader| match reader.constructor() {
    nothing if nothing.tag == 0 => Ok(None),
    just => reader.field(just, 0, None, T::__build).map(Some),
});
parts!([T: Data] Option<T>: |option, _| 1, option.as_ref().map_or(View::Tag(0), T::__view));

data!([T: Data, E: Data] Result<T, E>: Type::Standard("Either", vec![E::__type(), T::__type()]),
|result| View::Standard(result.is_ok().into(), result),
|reader| match reader.constructor() {
    left if left.tag == 0 => reader.field(left, 0, None, E::__build).map(Err),
    right => reader.field(right, 0, None, T::__build).map(Ok),
});
parts!([T: Data, E: Data] Result<T, E>: |result, _| 1, result.as_ref().map_or_else(E::__view, T::__view));

fn borrowed<T: Data>() -> Type {
    Type::Borrowed(T::__type().into())
}

data!([T: Data] &T: borrowed::<T>(), |target| T::__view(target), |reader| Err(reader.unbuildable()));
data!([] &str: borrowed::<String>(), |text| View::Text(text), |reader| Err(reader.unbuildable()),
Keys::Plain, |View::Text(key)| key);
data!([T: Data] &[T]: borrowed::<Vec<T>>(), |items| View::List(items), |reader| Err(reader.unbuildable()));
parts!([T: Data] &[T]: |items, position| items.len(), items[position].__view());

/// Implements [`Data`] for tuples. Each recursive expansion adds one component to those in the
/// brackets.
macro_rules! tuples {
    ([$($done:ident $at:tt)*]) => {};
    ([$($done:ident $at:tt)*] $next:ident $last:tt $($rest:tt)*) => {
        data!([$($done: Data,)* $next: Data] ($($done,)* $next):
            Type::Tuple(vec![$($done::__type(),)* $next::__type()]),
            |tuple| View::Standard(0, tuple),
            |reader| {
                let fields = reader.constructor();
                Ok((
                    $(reader.field(fields, $at, None, $done::__build)?,)*
                    reader.field(fields, $last, None, $next::__build)?,
                ))
            });
        parts!([$($done: Data,)* $next: Data] ($($done,)* $next): |tuple, position| $last + 1,
            match position {
                $($at => tuple.$at.__view(),)*
                _ => tuple.$last.__view(),
            });
        tuples!([$($done $at)* $next $last] $($rest)*);
    };
}

tuples!([A 0] B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);

//! The macros. Each wrapper passes `$crate` on, so that the crate can be renamed or re-exported.
//!
//! The tokens of an included file get a span inside `include_source!` below. To point into a format
//! string in that file, rustc adds offsets to the span, and so reads the text that follows it here.
//! Those offsets have to land in this file and on character boundaries, so that macro comes first,
//! and this file is all ASCII.

/// Includes a file of Rust items, or one expression, in which snippets are written as they are, in
/// angle brackets:
///
/// ```text
/// pub const TWICE: hm::Scheme = hm!< \f x -> f (f x) >;
/// assert_scheme!< \x -> x, a -> a >;
/// ```
///
/// rustc cannot read such a file itself: `\` is not a Rust token, and a macro call takes only `()`,
/// `[]` or `{}`. This macro reads it as text instead. The path is relative to the calling file, as
/// with [`include!`], and editing the file triggers a rebuild.
///
/// A snippet ends at the first `>` after which Rust could continue and that leaves the snippet well
/// formed. So it can have operators with `>` in them: `hm!< \x -> x > 0 >`.
///
/// The `angle_brackets` example shows it at work.
#[macro_export]
macro_rules! include_source {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate include_source
            your_code // Make any change that rustc suggests here in the included file instead.
            $($arguments)*
        }
    };
}

/// The principal [`Scheme`](crate::Scheme) of a snippet, inferred at compile time.
///
/// The snippet is a string literal, which allows the whole language with layout, or Rust tokens,
/// where rustc underlines the very token that is wrong. Either may follow one or more
/// `env = "file.hm",`, and `edition = 2,` to choose the [`Edition`](crate::Edition) of the snippet
/// and of those files. The other macros take both options too.
///
/// ```
/// use hm::{Scheme, hm};
///
/// const TEXT: Scheme = hm!(r"\f x -> f (f x)");
/// static TOKENS: Scheme = hm! { |f, x| f (f x) };
///
/// assert_eq!(TEXT, TOKENS);
/// assert_eq!(TEXT.to_string(), "forall a. (a -> a) -> a -> a");
/// ```
///
/// ```
/// hm::assert_scheme!(edition = 2, |o| o?.type, (a.type :: b) => Maybe a -> Maybe b);
/// ```
///
/// A type error is a compile error:
///
/// ```compile_fail
/// let _ = hm::hm!(r"\x -> x x");
/// ```
#[macro_export]
macro_rules! hm {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate hm $($arguments)* }
    };
}

/// The [`Scheme`](crate::Scheme) that a type annotation denotes, checked at compile time.
///
/// Its types and classes are the prelude's, or those of a leading `env = "file.hm",`.
///
/// ```
/// const EQUALS: hm::Scheme = hm::scheme!(Eq t => t -> t -> Bool);
/// assert_eq!(EQUALS, hm::hm!("(==)"));
/// ```
#[macro_export]
macro_rules! scheme {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate scheme $($arguments)* }
    };
}

/// Turns a snippet into a Rust function, whose signature is the snippet's inferred scheme. It needs
/// the feature `native`.
///
/// ```
/// hm::function!(pub fn twice = r"\f x -> f (f x)");
/// hm::function!(fn squares = |xs| map (|x| x * x) (filter even xs));
///
/// assert_eq!(twice(|x| x + 3, 1), 7);
/// assert_eq!(squares(&[1, 2, 3, 4]), [4, 16]);
/// ```
///
/// Attributes and a visibility can come before `fn`, and before them the options `env =
/// "file.hm",`, `edition = 2,` and `externs = PATH,`. An `extern` is the Rust function of that name
/// in snake case:
///
/// ```
/// fn tax_rate(country: &str) -> f64 {
///     if country == "NL" { 0.25 } else { 0.0 }
/// }
/// hm::function!(fn gross = r"
///     extern taxRate :: String -> Double
///     \country net -> net * (1.0 + taxRate country)
/// ");
///
/// assert_eq!(gross("NL", 100.0), 125.0);
/// ```
///
/// Evaluation is strict, as in Rust, so a snippet that can only work lazily is a compile error:
///
/// ```compile_fail
/// hm::function!(fn powers = take 8 (iterate (* 2) 1));
/// ```
///
/// `docs/functions.md` in the package has the table of types, and the rules for bounds.
#[macro_export]
macro_rules! function {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate function $($arguments)* }
    };
}

/// Compiles only if the snippet's principal scheme is the given one, up to the names of variables
/// and the order of constraints.
///
/// It works as an item and as a statement. The last comma outside brackets ends the snippet.
///
/// ```
/// hm::assert_scheme!(r"\x y -> x", "a -> b -> a");
/// hm::assert_scheme!(|x, y| x < y, Ord a => a -> a -> Bool);
/// ```
///
/// ```compile_fail
/// hm::assert_scheme!(id, Int -> Int);
/// ```
#[macro_export]
macro_rules! assert_scheme {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate assert_scheme $($arguments)* }
    };
}

/// Compiles only if the snippet can be used at the given type.
///
/// ```
/// hm::assert_instance!(id, Int -> Int);
/// hm::assert_instance!((==), Ord a => a -> a -> Bool);
/// ```
///
/// ```compile_fail
/// hm::assert_instance!((<), Eq a => a -> a -> Bool);
/// ```
#[macro_export]
macro_rules! assert_instance {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate assert_instance $($arguments)* }
    };
}

/// Compiles only if the snippet has a type error.
///
/// A syntax error, an unknown name, a hole or a limit fails the assertion, and any other error that
/// is not about types gets a warning, so a typo cannot pass unseen. A leading `code = "...",` names
/// the [error](crate::Code) to expect, of whatever kind.
///
/// ```
/// hm::assert_ill_typed!(r"\x -> x x");
/// hm::assert_ill_typed!(code = "infinite-type", |x| x x);
/// ```
///
/// ```compile_fail
/// hm::assert_ill_typed!(nto 1);
/// ```
#[macro_export]
macro_rules! assert_ill_typed {
    ($($arguments:tt)*) => {
        $crate::__private::dispatch! { $crate assert_ill_typed $($arguments)* }
    };
}

/// Compiles only if two constant expressions of type [`Scheme`](crate::Scheme) are equal, as by
/// `==`.
///
/// It works as an item and as a statement, and takes constants and statics. Like any item, it cannot
/// use the variables or the generic parameters of a function around it.
///
/// ```
/// use hm::{Scheme, assert_same_scheme, hm, scheme};
///
/// const TWICE: Scheme = scheme!((a -> a) -> a -> a);
/// static THRICE: Scheme = hm!(r"\f x -> f (f (f x))");
///
/// assert_same_scheme!(hm!(r"\f x -> f (f x)"), TWICE);
/// assert_same_scheme!(TWICE, THRICE);
/// ```
///
/// Otherwise the compile error says `the schemes differ`:
///
/// ```compile_fail,E0080
/// hm::assert_same_scheme!(hm::hm!(id), hm::scheme!(Int -> Int));
/// ```
#[macro_export]
macro_rules! assert_same_scheme {
    ($left:expr, $right:expr $(,)?) => {
        const _: () = {
            // Rust 1.88 calls a constant unused if only a `const _` uses it, and `allow(dead_code)`
            // would clash with a user's `forbid`. A used static, which takes no space, avoids both.
            #[used]
            static __HM_SAME_SCHEME: () = {
                // A `Scheme` cannot be dropped here, so each `const` block keeps its value for good.
                if !$crate::Scheme::__equals(const { &$left }, const { &$right }) {
                    $crate::__private::core::panic!("the schemes differ")
                }
            };
        };
    };
}

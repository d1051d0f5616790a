//! The call's forms, and names that must do no harm.

#[allow(dead_code, non_camel_case_types, non_snake_case, unused_macros)]
#[no_implicit_prelude]
mod hostile {
    struct Vec;
    struct String;
    struct Option;
    struct Rc;
    struct i64;
    struct bool;
    struct str;
    struct A;
    struct T;
    trait Clone {}
    trait Fn {}
    fn Some() {}
    fn None() {}
    fn clone() {}
    mod std {}
    mod core {}
    mod hm {
        pub fn one() -> ::std::primitive::i64 {
            1
        }
    }
    macro_rules! panic {
        () => {};
    }
    macro_rules! vec {
        () => {};
    }

    trait Methods: ::std::marker::Sized {
        fn clone(self) {}
        fn map(self) {}
        fn push(self) {}
        fn call(self) {}
        fn collect(self) {}
    }
    impl<All> Methods for All {}

    ::hm::function!(externs = hm, pub fn all = r#"
        extern one :: Int
        data Self = Self | Box (Int -> Int) Self
        data Option a = Some a | None
        apply Self = id
        apply (Box f rest) = f . apply rest
        copy [] = []
        copy (x : xs) = x : copy xs
        hm clone = case Some clone of { Some self -> (self, self); None -> undefined }
        \fn self' -> let { match = Box (+ one) Self; loop = apply match } in
          (hm fn, copy (map loop self'), Just "\"}{\n\\ \8238", [f 1 | f <- [loop, loop], 'a' < 'é'])
    "#);
}

#[test]
fn the_users_names_and_rusts_keywords_do_no_harm() {
    assert_eq!(
        hostile::all('a', &[1]),
        (('a', 'a'), vec![2], Some("\"}{\n\\ \u{202e}".to_owned()), vec![2, 2])
    );
}

#[test]
fn a_keyword_can_name_a_function_an_extern_and_a_field() {
    struct Loop {
        r#match: i64,
    }
    fn r#fn(n: i64) -> i64 {
        n + 1
    }
    fn go() -> i64 {
        10
    }
    hm::function!(fn r#type = r"
        extern data Loop = Loop { match :: Int }
        extern fn :: Int -> Int
        extern go :: Int
        \l -> go + (let rec go n = if n == 0 then fn (l :: Loop).match else go (n - 1) in go 3)
    ");
    assert_eq!(r#type(&Loop { r#match: 1 }), 12);
}

#[test]
fn a_head_has_attributes_and_a_visibility_and_can_come_from_a_macro() {
    macro_rules! define {
        ($(#[$attribute:meta])* $visibility:vis $name:ident in $path:path = $snippet:literal) => {
            hm::function!(externs = $path, $(#[$attribute])* $visibility fn $name = $snippet);
        };
    }
    struct Numbers;
    impl Numbers {
        hm::function!(fn one = 1,);
    }
    mod inner {
        hm::function! {
            /// Adds one.
            #[must_use]
            pub(crate) fn next = |n| n + 1
        }
        hm::function!(#[cfg(any())] pub fn next = 'a');
    }
    define!(#[inline] after in inner = r"extern next :: Int -> Int; next . next");

    assert_eq!(after(Numbers::one()), 3);
}

#[test]
fn angle_brackets_define_a_function_too() {
    hm::include_source!("../../files/functions.rs");
    assert_eq!((twice(|x| x * 2, 1), large(&[1, 200])), (4, vec![200]));
}

#[test]
fn nothing_inside_the_function_hides_the_path_of_the_externs() {
    mod char {
        pub fn _x() -> i64 {
            1
        }
    }
    struct Shape;
    impl Shape {
        fn sides() -> i64 {
            4
        }
    }
    use char::_x;
    hm::function!(externs = char, fn first = r"extern _x :: Int; \c -> if c == 'a' then _x else 0");
    hm::function!(externs = Shape, fn second = r"extern sides :: Int; data Shape = Shape; length [Shape] + sides");
    hm::function!(fn third = r"extern _x :: Int; \x -> _x");

    assert_eq!((first('a'), second(), third(())), (1, 5, 1));
}

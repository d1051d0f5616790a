//! The interface of an engine that has files of either edition.

use hm::run::Engine;
use hm::{Code, Edition, Env, Error};

const PRAGMA: &str = "{-# EDITION 2 #-}\n";
const EDITIONS: [Edition; 2] = [Edition::One, Edition::Two];
const MODULES: [(&str, &str); 3] = [
    ("Half", "{-# EDITION 2 #-}\nhalf x = x / 2"),
    ("Kind", "{-# EDITION 2 #-}\nkind o = o.\"content-type\""),
    ("Algebra", "class Semigroup a\nunit = ()"),
];

fn engine(edition: Edition, files: &[&str]) -> Result<Engine, Error> {
    let mut engine = Engine::new().with_edition(edition);
    MODULES.iter().try_for_each(|(name, text)| engine.add_module(name, text))?;
    files.iter().try_for_each(|file| engine.load(file).map(drop))?;
    Ok(engine)
}

/// Checks that a reader of either edition finds the engine's type for `x`, and returns the
/// interface.
#[track_caller]
fn interface(edition: Edition, files: &[&str]) -> String {
    let engine = engine(edition, files).unwrap_or_else(|error| panic!("{error}"));
    let interface = engine.interface();
    for reader in EDITIONS {
        let mut env = Env::prelude().with_edition(reader);
        MODULES.iter().for_each(|(name, text)| env.add_module(name, text).unwrap());
        env.load(&interface).unwrap_or_else(|error| panic!("{error}\n{interface}"));
        let own = engine.env().clone().with_edition(reader).infer("x").unwrap();
        assert_eq!(env.infer("x").unwrap().to_string(), own.to_string(), "{interface}");
    }
    interface
}

#[test]
fn an_interface_of_edition_2_has_the_pragma() {
    assert_eq!(
        interface(Edition::Two, &["x n = n / 2"]),
        format!("{PRAGMA}extern x :: forall a. Fractional a => a -> a\n")
    );
    for files in [
        &["data T = T\ninstance Semigroup T where a <> _ = a\nx = T <> T"][..],
        &["data T = T { type :: Int, \"a-b\" :: Int }\nx o = (o.type, o.\"a-b\")"],
        &["x = Map.singleton 'a'"],
        &["data T = T (Map.Map Int Int)\nx = T"],
        &["data T = T (Map.Map Int Int)\nx = T", "import qualified Data.List as Map"],
        &["data T = T { \"Map.Map\" :: Map.Map Int Int }\nx o = T (o :: T).\"Map.Map\""],
        &["y = Map.empty", "data T = T -- not a Map.Map\n  Int\nx = T"],
        &["import Data.Map.Strict (singleton)\nx = singleton 'a'"],
        &["x = mempty", "class Monoid a"],
    ] {
        assert!(interface(Edition::Two, files).starts_with(PRAGMA));
        // Only the first file is in edition 2 here.
        let first = format!("{PRAGMA}{}", files[0]);
        let mixed = [&[first.as_str()], &files[1..]].concat();
        assert!(interface(Edition::One, &mixed).starts_with(PRAGMA));
    }
    interface(Edition::Two, &["x = sqrt", "import Prelude hiding (Floating)"]);
    interface(Edition::Two, &["{-# EDITION 1 #-}\nx n = div n 2"]);
}

#[test]
fn a_file_of_edition_1_needs_the_pragma_only_for_what_it_gets_from_edition_2() {
    for file in [
        "import Half\nx = half",
        "import Kind\nx = kind",
        "x :: Edition2.Fractional a => a -> a\nx = id",
    ] {
        assert!(interface(Edition::One, &[file]).starts_with(PRAGMA));
    }
    for files in [
        &["data Number = Real Double\nx = Real", "data Real = Other"][..],
        &["data Number = Integral Int\nx = Integral", "import Algebra"],
        &[
            "class Monoid a where { mempty :: a; default :: a }\ninstance Monoid Int where { mempty = 0; default = 0 }\nx = mempty",
        ],
        &["class Edition2.Fractional a => Money a\nx = 1"],
        &["default = 1\nx = default"],
    ] {
        assert!(!interface(Edition::One, files).contains("EDITION"));
    }
}

#[test]
fn a_class_of_edition_2_that_the_interface_uses_cannot_be_hidden() {
    let instance = format!("{PRAGMA}data T = T\ninstance Semigroup T where a <> _ = a");
    for edition in EDITIONS {
        for later in ["class Semigroup a", "import Algebra"] {
            let error = engine(edition, &[&instance, later]).unwrap_err();
            assert_eq!(error.code(), Code::Duplicate, "{error}");
        }
    }
}

//! Help that says what to write instead of the names and modules of Haskell that hm lacks.

use super::ProblemSite;

const NO_FOLDABLE: &str = "`Foldable` or `Traversable`: folds, `mapM` and `sequence` take lists";
const NO_FILES: &str = "files: use standard input and output, as `interact` does";
const NO_RATIONAL: &str = "`Rational`: use `Double`, or a pair of whole numbers";

/// Returns the help for the name `text`, or `None` if it is not one of those names.
pub fn help_for(at: ProblemSite<'_>, text: &str) -> Option<String> {
    let has_numeric_classes = at.dialect.has_overloaded_literals;
    let absent = match text {
        "Foldable" | "Traversable" => NO_FOLDABLE,
        "readFile" | "writeFile" | "appendFile" => NO_FILES,
        "Rational" | "Ratio" if has_numeric_classes => NO_RATIONAL,
        "toRational" if has_numeric_classes => {
            "`Rational`: `realToFrac` converts a number, and is the method of `Real`"
        }
        "fromRational" if has_numeric_classes => {
            "`Rational`: `fromDouble` makes a fractional number, and is the method of `Fractional`"
        }
        "Word" if has_numeric_classes => "unsigned numbers: use `Int`",
        "MonadFail" if has_numeric_classes => "`MonadFail`: `fail` is a method of `Monad`",
        _ if has_numeric_classes => return None,
        "Semigroup" | "Monoid" | "mempty" | "mappend" | "mconcat" => {
            "`Monoid`: use `++`, `[]` and `concat`, or declare the class"
        }
        "foldMap" | "traverse" | "sequenceA" => NO_FOLDABLE,
        _ => return numeric_tower_help(text),
    };
    Some(has_no(absent))
}

/// Returns the help for a module of GHC's libraries, or `None` if it is not a well-known one.
pub fn help_for_module(at: ProblemSite<'_>, module: &str) -> Option<String> {
    let absent = match module {
        _ if !at.dialect.has_overloaded_literals => return None,
        "Data.Foldable" | "Data.Traversable" => NO_FOLDABLE,
        "Data.Ratio" => NO_RATIONAL,
        "System.IO" => NO_FILES,
        "Data.Complex" => "complex numbers: declare a type with a `Num` instance",
        "Data.Int" | "Data.Word" | "Data.Bits" => {
            "numbers of a chosen size, or operations on bits: use `Int`"
        }
        "Data.Monoid" | "Data.Semigroup" => {
            "`Sum`, `Product` or other wrappers, and `Semigroup` and `Monoid` need no import"
        }
        "Data.Array" | "Data.Vector" | "Data.Sequence" | "Data.IntMap" => {
            "arrays: use a list, or `Data.Map` with `Int` keys"
        }
        "Text.Printf" => "`printf`: join the pieces with `++` and `show`",
        "Control.Monad.State" | "Control.Monad.Reader" | "Control.Monad.Writer" => {
            "library of monads: declare the monad as a `newtype`"
        }
        "Data.IORef" | "Control.Monad.ST" => "mutable variables: pass the value as an argument",
        "System.Random" => "random numbers: compute them from a seed",
        _ => return None,
    };
    Some(has_no(absent))
}

/// Returns the help for a function on lists that is given another container.
pub fn no_foldable() -> String {
    has_no(NO_FOLDABLE)
}

fn has_no(absent: &str) -> String {
    format!("unlike Haskell, hm has no {absent}")
}

fn numeric_tower_help(text: &str) -> Option<String> {
    let instead = match text {
        "Integral" => "write `Int` for the type that it constrains",
        "Fractional" | "Floating" | "RealFrac" | "RealFloat" => {
            "write `Double` for the type that it constrains"
        }
        "Real" => "write `(Num a, Ord a)`, or `Int` or `Double` for the type",
        "Rational" | "Ratio" | "toRational" | "fromRational" => "use `Double`",
        _ => return None,
    };
    Some(format!(
        "unlike Haskell, hm has only the numbers `Int` and `Double`, and the class `Num`: {instead}"
    ))
}

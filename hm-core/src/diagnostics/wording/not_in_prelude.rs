//! Help that says what to write instead of the names in Haskell's prelude that this prelude lacks.

/// Returns the help for the name `text`, or `None` if it is not one of those names.
pub fn help_for(text: &str) -> Option<String> {
    let help = match text {
        "Semigroup" | "Monoid" | "mempty" | "mappend" | "mconcat" => {
            "`Monoid`: use `++`, `[]` and `concat`, or declare the class"
        }
        "Foldable" | "Traversable" | "foldMap" | "traverse" | "sequenceA" => {
            "`Foldable` or `Traversable`: folds, `mapM` and `sequence` take lists"
        }
        "readFile" | "writeFile" | "appendFile" => {
            "files: use standard input and output, as `interact` does"
        }
        _ => return numeric_tower_help(text),
    };
    Some(format!("unlike Haskell, hm has no {help}"))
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

//! Generates the source of the instances for tuples, which differ only in the tuple's size.

/// Returns the source of the instance of `class` for a type such as `(,,)`, or `None` if there is
/// no such instance.
pub fn instance(class: &str, ty: &str) -> Option<String> {
    let size = ty.strip_prefix("(,")?.len() + 1;
    // This joins `count` copies of a template, replacing `#` with the number of each component.
    let first_components = |count: usize, template: &str, separator: &str| {
        Vec::from_iter((1..=count).map(|number| template.replace('#', &number.to_string())))
            .join(separator)
    };
    let all = |template: &str, separator: &str| first_components(size, template, separator);
    let (xs, ys) = (all("x#", ", "), all("y#", ", "));
    let methods = match class {
        "Eq" => format!("({xs}) == ({ys}) = {}", all("x# == y#", " && ")),
        "Ord" => format!(
            "compare ({xs}) ({ys}) = {}
  ({xs}) < ({ys}) = case {} of {{ LT -> True; EQ -> x{size} < y{size}; GT -> False }}
  a > b = b < a
  a <= b = not (b < a)
  a >= b = not (a < b)",
            all("compare x# y#", " `thenCompare` "),
            first_components(size - 1, "compare x# y#", " `thenCompare` "),
        ),
        "Show" => format!(
            "showsPrec _ ({xs}) rest = '(' : {}')' : rest{}",
            all("shows x# (", "',' : "),
            all(")", ""),
        ),
        "Read" => format!(
            r#"readsPrec _ = readParen False (readNothing {ty} `thenToken` "(" {} `thenToken` ")")"#,
            all("`thenField` reads", r#" `thenToken` "," "#),
        ),
        _ => return None,
    };
    let context = all(&format!("{class} a#"), ", ");
    Some(format!("instance ({context}) => {class} ({}) where\n  {methods}", all("a#", ", ")))
}

//! The source of the instances for tuples, which differ only in size.

/// The instance of a class for a type such as `(,,)`.
pub fn instance(class: &str, ty: &str) -> Option<String> {
    let size = ty.strip_prefix("(,")?.len() + 1;
    // Joins a template once for each component up to some number, which stands for `#` in it.
    let some = |count: usize, template: &str, separator: &str| {
        Vec::from_iter((1..=count).map(|it| template.replace('#', &it.to_string()))).join(separator)
    };
    let all = |template: &str, separator: &str| some(size, template, separator);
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
            some(size - 1, "compare x# y#", " `thenCompare` "),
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

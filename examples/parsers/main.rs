//! A grammar that is written in hm over a Rust library of parser combinators. `function!` compiles it
//! to Rust, so nothing is interpreted, and the tree that it builds is an ordinary enum.

mod combinators;

// The macro looks for every `extern` in one module, so the library and the tree meet here.
use combinators::{Parser, bind, or_else, repeated, satisfy, succeed};

#[derive(Clone, Debug, PartialEq)]
enum Expr {
    Number(f64),
    Negate(Box<Expr>),
    Binary(Box<Expr>, char, Box<Expr>),
}

// This expands to `fn arithmetic() -> Parser<Expr>`.
hm::function!(env = "combinators.hm", externs = crate, fn arithmetic = r#"
    import Control.Applicative
    import Data.Char (digitToInt, isDigit)

    extern data Expr = Number Double | Negate Expr | Binary Expr Char Expr

    expression = chain term (symbol '+' <|> symbol '-')
    term = chain factor (symbol '*' <|> symbol '/')
    factor = number <|> negation <|> parenthesised

    -- A rule can refer back to `expression` or `factor` after the first line of a `do`.
    negation = do
      symbol '-'
      Negate <$> factor

    parenthesised = do
      symbol '('
      expression <* symbol ')'

    number = do
      digits <- some (digitToInt <$> satisfy "a digit" isDigit) <* spaces
      pure (Number (foldl (\value digit -> 10.0 * value + fromIntegral digit) 0.0 digits))

    -- The operators group to the left.
    chain operand operator = do
      first <- operand
      rest <- many ((,) <$> operator <*> operand)
      pure (foldl (\left (sign, right) -> Binary left sign right) first rest)

    spaces *> expression
"#);

fn evaluate(expr: &Expr) -> f64 {
    match expr {
        Expr::Number(value) => *value,
        Expr::Negate(operand) => -evaluate(operand),
        Expr::Binary(left, '+', right) => evaluate(left) + evaluate(right),
        Expr::Binary(left, '-', right) => evaluate(left) - evaluate(right),
        Expr::Binary(left, '*', right) => evaluate(left) * evaluate(right),
        Expr::Binary(left, _, right) => evaluate(left) / evaluate(right),
    }
}

fn main() {
    let parser: Parser<Expr> = arithmetic();
    for text in ["1 + 2 * 3", "-(10 - 4) / 4", "2 * (3 + )", "(1 + 2 3"] {
        match parser.parse(text) {
            Ok(expr) => println!("{text} = {}\n    {expr:?}", evaluate(&expr)),
            Err(error) => println!("{text}\n    {error}"),
        }
    }
}

#[test]
fn operators_group_by_precedence_and_to_the_left() {
    let value = |text| arithmetic().parse(text).map(|expr| evaluate(&expr));
    assert_eq!(value(" 1 + 2 * 3 "), Ok(7.0));
    assert_eq!(value("10 - 4 - 3"), Ok(3.0));
    assert_eq!(value("-(10 - 4) / 4"), Ok(-1.5));
}

#[test]
fn an_error_says_what_could_have_come_next() {
    let error = |text| arithmetic().parse(text).unwrap_err().to_string();
    assert_eq!(error("2 * (3 + )"), "column 10: expected a digit or `-` or `(`");
    assert_eq!(error("1 2"), "column 3: expected `*` or `/` or `+` or `-` or the end");
}

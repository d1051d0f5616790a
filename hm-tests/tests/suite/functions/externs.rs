//! Externs, and opaque types with instances that are written in hm.

use hm::function;

mod parsers {
    use std::rc::Rc;

    type Run<A> = dyn Fn(&str) -> Option<(A, &str)>;

    #[derive(Clone)]
    pub struct Parser<A>(Rc<Run<A>>);

    impl<A> Parser<A> {
        pub fn parse(&self, text: &str) -> Option<A> {
            (self.0)(text).filter(|parsed| parsed.1.is_empty()).map(|parsed| parsed.0)
        }
    }

    pub fn satisfy(test: impl Fn(char) -> bool + 'static) -> Parser<char> {
        Parser(Rc::new(move |text| {
            text.chars().next().filter(|&c| test(c)).map(|c| (c, &text[c.len_utf8()..]))
        }))
    }

    pub fn literal(word: &str) -> Parser<String> {
        let word = word.to_owned();
        Parser(Rc::new(move |text| Some((word.clone(), text.strip_prefix(&word)?))))
    }

    pub fn shout(parser: Parser<String>) -> Parser<String> {
        and_then(parser, |word| r#yield(word.to_uppercase()))
    }

    pub fn r#yield<A: Clone + 'static>(value: A) -> Parser<A> {
        Parser(Rc::new(move |text| Some((value.clone(), text))))
    }

    pub fn and_then<A: 'static, B>(
        first: Parser<A>,
        next: impl Fn(A) -> Parser<B> + Clone + 'static,
    ) -> Parser<B> {
        Parser(Rc::new(move |text| (first.0)(text).and_then(|(value, rest)| (next(value).0)(rest))))
    }

    pub fn or_else<A: 'static>(first: Parser<A>, second: Parser<A>) -> Parser<A> {
        Parser(Rc::new(move |text| (first.0)(text).or_else(|| (second.0)(text))))
    }

    pub fn repeated<A: 'static>(item: Parser<A>) -> Parser<Vec<A>> {
        Parser(Rc::new(move |mut text| {
            let items =
                std::iter::from_fn(|| (item.0)(text).map(|(value, rest)| (value, text = rest).0))
                    .collect();
            Some((items, text))
        }))
    }

    #[derive(Clone, Debug, PartialEq)]
    pub enum Tree {
        Leaf(String),
        Pair(Box<Tree>, Box<Tree>),
    }
}

use parsers::{Parser, Tree};

#[test]
fn a_grammar_can_be_recursive_and_use_applicative_operators() {
    function!(env = "../../files/parsers.hm", externs = parsers, fn tree = r"
        extern data Tree = Leaf String | Pair Tree Tree
        tree = (do { char '('; left <- tree; char ','; Pair left <$> tree <* char ')' }) <|> Leaf <$> word
        tree
    ");
    function!(env = "../../files/parsers.hm", externs = self::parsers, fn total = r"
        data Term = Number Int | Apply (Int -> Int) Term
        value (Number n) = n
        value (Apply f term) = f (value term)
        term = Number . read <$> some digit <|> (char '-' >>= \_ -> Apply negate <$> term)
        \scale -> scale . sum . map value <$> many (term <* optional (char ' '))
    ");

    let leaf = |word: &str| Box::new(Tree::Leaf(word.to_owned()));
    assert_eq!(
        tree().parse("(a,(bc,d))"),
        Some(Tree::Pair(leaf("a"), Box::new(Tree::Pair(leaf("bc"), leaf("d")))))
    );
    assert_eq!(tree().parse("(a,"), None);
    assert_eq!(total(|n| n * 2).parse("12 --3 -5"), Some(20));
}

#[test]
fn a_list_of_a_variable_stays_a_vec_until_it_is_converted() {
    function!(env = "../../files/parsers.hm", externs = parsers, fn letters = repeated letter);
    function!(env = "../../files/parsers.hm", externs = parsers, fn loud = shout (fmap id (repeated letter)));
    function!(env = "../../files/parsers.hm", externs = parsers, fn both = r#"
        token p = p <* repeated (char ' ')
        skip p = p <|> p
        \last -> (++) <$> token (skip (repeated letter)) <*> shout (token (skip last))
    "#);

    let _: Parser<Vec<char>> = letters();
    assert_eq!(loud().parse("ab"), Some("AB".to_owned()));
    assert_eq!(both(parsers::literal("é")).parse("ab é "), Some("abÉ".to_owned()));
}

#[test]
fn an_extern_is_found_where_the_macro_is_called() {
    fn join_all(separator: &str, parts: &[String]) -> String {
        parts.join(separator)
    }
    fn largest<A: PartialOrd + Clone>(items: &[A]) -> Option<A> {
        items.iter().cloned().reduce(|a, b| if b > a { b } else { a })
    }
    fn with_digits(use_them: impl Fn(&str, &dyn Fn(&[i64]) -> i64) -> Vec<i64>) -> Vec<i64> {
        use_them("123", &|numbers| numbers.iter().sum())
    }
    fn limit() -> i64 {
        2
    }
    function!(fn all = r#"
        extern joinAll :: String -> [String] -> String
        extern largest :: Ord a => [a] -> Maybe a
        extern withDigits :: (String -> ([Int] -> Int) -> [Int]) -> [Int]
        extern limit :: Int
        extern neverUsed :: IO ()
        \text -> (joinAll text (take limit (words "a b c")), largest text, largest (words text), withDigits (\s add -> [add [length s, limit]]))
    "#);

    assert_eq!(all("x yz"), ("ax yzb".to_owned(), Some('z'), Some("yz".to_owned()), vec![5]));
}

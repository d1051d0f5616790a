struct Parser<A>(A);

fn any_digit() -> Parser<String> {
    Parser(String::new())
}

hm::function!(fn number = r"
    extern data Parser a
    extern anyDigit :: Parser Int
    anyDigit
");

fn main() {}

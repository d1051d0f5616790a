hm::function!(fn name = r"
    extern data Parser a
    extern letter :: Parser Char
    extern many :: Parser a -> Parser [a]
    extern trimmed :: Parser String -> Parser String
    trimmed (many letter)
");

fn main() {}

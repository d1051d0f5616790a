mod shop {}

hm::function!(externs = shop, fn gross = r"extern taxRate :: Double; \net -> net * (1.0 + taxRate)");

fn main() {}

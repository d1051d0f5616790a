fn price(sku: String) -> i64 {
    sku.len() as i64
}

hm::function!(fn double = r"extern price :: String -> Int; \sku -> 2 * price sku");

fn main() {}

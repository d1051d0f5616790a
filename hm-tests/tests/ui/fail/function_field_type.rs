struct Order {
    total: f32,
}

hm::function!(fn is_large = r"extern data Order = Order { total :: Double }; \(Order total) -> total > 100.0");

fn main() {}

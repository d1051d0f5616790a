use hm::run::Data;

#[derive(Data)]
struct Order {
    total: i64,
    placed: std::time::Instant,
}

fn main() {}

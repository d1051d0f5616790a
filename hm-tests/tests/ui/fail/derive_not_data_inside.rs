use hm::run::Data;

struct Item;

#[derive(Data)]
enum Basket<T> {
    Full(T, Vec<Item>),
}

fn main() {}

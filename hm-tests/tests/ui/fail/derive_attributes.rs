use hm::run::{Data, Engine};

#[derive(Data)]
#[hm(skip)]
struct Order {
    #[hm(flatten)]
    total: i64,
    #[hm(rename = country)]
    land: String,
    #[hm(opaque)]
    file: std::fs::File,
    #[hm(skip, skip)]
    cache: u8,
}

fn main() {
    Engine::new().register_type::<Order>().unwrap();
}

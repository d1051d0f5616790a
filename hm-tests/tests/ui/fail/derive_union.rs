use hm::run::Data;

#[derive(Data)]
union Bits {
    whole: u64,
    real: f64,
}

fn main() {}

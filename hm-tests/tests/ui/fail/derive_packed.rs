#[derive(hm::run::Data)]
#[repr(C, packed)]
struct Header {
    version: u8,
    length: i64,
}

fn main() {}

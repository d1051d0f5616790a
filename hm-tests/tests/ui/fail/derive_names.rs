use hm::run::Data;

#[derive(Data)]
struct Row {
    r#type: u8,
    data: String,
    #[hm(rename = "x :: Int, y")]
    injected: u8,
    size: u8,
    #[hm(rename = "size")]
    length: u8,
}

#[derive(Data)]
enum Kind {
    #[hm(rename = "plain")]
    Plain,
}

fn main() {}

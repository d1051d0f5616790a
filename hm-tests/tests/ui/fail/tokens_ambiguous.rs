const S: hm::Scheme = hm::hm! { |s| show (read s) };

fn main() {}

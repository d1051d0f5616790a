const S: hm::Scheme = hm::hm! { f :: Int -> Bool; f x = x * (x + 1); f };

fn main() {}

fn main() {
    hm::hm!(edition = 2, data P = P { x :: Int }; |p| (p :: P).x?);
}

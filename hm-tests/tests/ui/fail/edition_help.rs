fn main() {
    hm::hm!(sqrt 2);
}

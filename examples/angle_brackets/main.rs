//! Snippets written with no quotes at all, in a file that `include_source!` reads.

hm::include_source!("schemes.rs");

fn main() {
    println!("twice    :: {TWICE}");
    println!("positive :: {POSITIVE}");
    println!("length   :: {}", length());
}

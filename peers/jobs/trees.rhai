// A node is [left, label, right], and a leaf is [].
fn build(label, depth) {
    if depth == 0 { [] } else { [build(2 * label, depth - 1), label, build(2 * label + 1, depth - 1)] }
}

// The walks are methods, since an argument would be a deep copy.
fn total() {
    if this.is_empty() { 0 } else { this[0].total() + this[1] + this[2].total() }
}

fn height() {
    if this.is_empty() { 0 } else { 1 + max(this[0].height(), this[2].height()) }
}

let score = 0;
for root in 1..=10 {
    let tree = build(root, 15);
    score += tree.total() + tree.height();
}
score

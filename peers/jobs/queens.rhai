// Both are methods of the placed queens, since an argument would be a copy.
// Whether no queen of the earlier rows, nearest first, attacks this column.
fn safe(column) {
    for distance in 1..=this.len() {
        let other = this[-distance];
        if column == other || abs(column - other) == distance { return false; }
    }
    true
}

// The columns are numbered from `first`, so that no two boards are the same computation.
fn queens(size, first) {
    if this.len() == size { return 1; }
    let count = 0;
    for column in first..first + size {
        if this.safe(column) {
            this.push(column);
            count += this.queens(size, first);
            this.pop();
        }
    }
    count
}

let placed = [];
let total = 0;
for first in 1..=5 {
    total += placed.queens(9, first);
}
total

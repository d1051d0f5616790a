// Both are methods of the placed queens, since an argument would be a copy.
// Whether no queen of the earlier rows, nearest first, attacks this column.
fn safe(column) {
    for distance in 1..=this.len() {
        let other = this[-distance];
        if column == other || abs(column - other) == distance { return false; }
    }
    true
}

fn queens(size) {
    if this.len() == size { return 1; }
    let count = 0;
    for column in 1..=size {
        if this.safe(column) {
            this.push(column);
            count += this.queens(size);
            this.pop();
        }
    }
    count
}

let placed = [];
placed.queens(9)

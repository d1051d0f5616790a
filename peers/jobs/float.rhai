// Whether the point stays within the circle of radius 2 for 100 steps.
fn inside(cx, cy) {
    let x = 0.0;
    let y = 0.0;
    for step in 0..100 {
        if x * x + y * y > 4.0 { return false; }
        let next_x = x * x - y * y + cx;
        y = 2.0 * x * y + cy;
        x = next_x;
    }
    true
}

fn coordinate(start, pixel) {
    start + pixel.to_float() / 100.0
}

let count = 0;
for row in 0..250 {
    for column in 0..250 {
        if inside(coordinate(-2.0, column), coordinate(-1.25, row)) { count += 1; }
    }
}
count

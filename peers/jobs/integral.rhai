// The midpoint rule, with n slices.
fn integral(f, from, to, n) {
    let width = (to - from) / n.to_float();
    let sum = 0.0;
    for i in 1..=n {
        sum += f.call(from + (i.to_float() - 0.5) * width);
    }
    width * sum
}

(1.0e9 * integral(|x| 4.0 / (1.0 + x * x), 0.0, 1.0, 1500000)).floor().to_int()

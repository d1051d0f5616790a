// A line has a shop, a quantity and a price.
fn line(n) {
    `shop${n * 7919 % 100},${n % 9 + 1},${n * 31 % 10000}`
}

fn summarise(text) {
    let totals = #{};
    for row in text.split('\n') {
        let fields = row.split(',');
        if fields.len() == 3 {
            let shop = fields[0];
            totals[shop] = (totals[shop] ?? 0) + parse_int(fields[1]) * parse_int(fields[2]);
        }
    }
    let largest = 0;
    for total in totals.values() {
        largest = max(largest, total);
    }
    `(${totals.len()},${largest})`
}

let text = "";
for n in 1..=50000 {
    text += line(n);
    text += '\n';
}
summarise(text)

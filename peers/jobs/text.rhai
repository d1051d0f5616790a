// One syllable for each octal digit. A method of the syllables, since an argument would be a copy.
fn spell(n) {
    if n < 8 { this[n] } else { this[n % 8] + this.spell(n / 8) }
}

fn generate(count) {
    let syllables = ["ka", "lo", "min", "te", "ra", "sun", "i", "bar"];
    let text = "";
    let seed = 1;
    for i in 0..count {
        seed = seed * 48271 % 2147483647;
        if i > 0 { text += " "; }
        text += syllables.spell(seed % 1000);
    }
    text
}

fn summarise(text) {
    let long = 0;
    let shouted = "";
    for word in text.split() {
        if word.len() > 6 {
            if long > 0 { shouted += " "; }
            shouted += word.to_upper();
            long += 1;
        }
    }
    let matches = shouted.split('A').len() - 1;
    `(${long},${shouted.len()},${matches})`
}

summarise(generate(100000))

// One syllable for each octal digit. A method of the syllables, since an argument would be a copy.
fn spell(n) {
    if n < 8 { this[n] } else { this[n % 8] + this.spell(n / 8) }
}

fn generate(count) {
    let syllables = ["ka", "lo", "min", "te", "ra", "sun", "i", "bar"];
    let words = [];
    let seed = 1;
    for i in 0..count {
        seed = seed * 48271 % 2147483647;
        words.push(syllables.spell(seed % 1000));
    }
    words
}

fn summarise(words) {
    let counts = #{};
    for word in words {
        counts[word] = (counts[word] ?? 0) + 1;
    }
    let squares = 0;
    for n in counts.values() {
        squares += n * n;
    }
    `(${counts.len()},${squares})`
}

summarise(generate(100000))

//! Escapes any text for LaTeX. The result needs only the fonts that every TeX has.

use hm_core::tooling::sanitize;

/// Letters that LaTeX can build from accents in its default font encoding.
const ACCENTED: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœčěňřšžćńśźÀÁÂÃÄÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝŒČŠŽ";
/// A line may break after this many characters without a space.
const MAX_WORD_WIDTH: usize = 30;
/// The estimated width of a symbol that is set in math mode, in typewriter characters.
const MATH_WIDTH: usize = 2;
/// The width of `<U+4E2D>`.
const CODE_POINT_WIDTH: usize = 8;

/// Returns the argument of a `\texttt` that prints `text`. A character that TeX lacks prints as
/// `<U+4E2D>`.
pub fn escape(text: &str) -> String {
    let (mut output, mut unbroken) = (String::new(), 0);
    for character in sanitize(text).chars() {
        unbroken = if character == ' ' { 0 } else { unbroken + width_of(character) };
        if unbroken > MAX_WORD_WIDTH {
            output += r"\allowbreak{}";
            unbroken = 0;
        }
        match character {
            ' ' => output += r"\ ",
            // The typewriter font has the upright quotes in these places.
            '\'' => output += r"\symbol{13}",
            '`' => output += r"\symbol{18}",
            '\\' | '{' | '}' | '$' | '&' | '#' | '%' | '^' | '_' | '~' => {
                output += &format!(r"\symbol{{{}}}", u32::from(character));
            }
            _ if is_letter_of_font(character) => output.push(character),
            _ => match math(character) {
                Some(command) => output += &format!(r"\ensuremath{{{command}}}"),
                None => output += &format!("<U+{:04X}>", u32::from(character)),
            },
        }
    }
    output
}

/// Returns about how many typewriter characters wide `text` prints.
pub fn width(text: &str) -> usize {
    text.chars().map(width_of).sum()
}

fn width_of(character: char) -> usize {
    if is_letter_of_font(character) {
        1
    } else if math(character).is_some() {
        MATH_WIDTH
    } else {
        CODE_POINT_WIDTH
    }
}

fn is_letter_of_font(character: char) -> bool {
    matches!(character, ' '..='~') || ACCENTED.contains(character)
}

#[rustfmt::skip]
fn math(character: char) -> Option<&'static str> {
    Some(match character {
        'α' => r"\alpha", 'β' => r"\beta", 'γ' => r"\gamma", 'δ' => r"\delta",
        'ε' => r"\varepsilon", 'ζ' => r"\zeta", 'η' => r"\eta", 'θ' => r"\theta",
        'ι' => r"\iota", 'κ' => r"\kappa", 'λ' => r"\lambda", 'μ' => r"\mu",
        'ν' => r"\nu", 'ξ' => r"\xi", 'ο' => "o", 'π' => r"\pi",
        'ρ' => r"\rho", 'ς' => r"\varsigma", 'σ' => r"\sigma", 'τ' => r"\tau",
        'υ' => r"\upsilon", 'φ' => r"\varphi", 'χ' => r"\chi", 'ψ' => r"\psi",
        'ω' => r"\omega", 'Γ' => r"\Gamma", 'Δ' => r"\Delta", 'Θ' => r"\Theta",
        'Λ' => r"\Lambda", 'Ξ' => r"\Xi", 'Π' => r"\Pi", 'Σ' => r"\Sigma",
        'Φ' => r"\Phi", 'Ψ' => r"\Psi", 'Ω' => r"\Omega", '…' => r"\ldots",
        '→' => r"\rightarrow", '←' => r"\leftarrow", '⇒' => r"\Rightarrow", '∷' => "::",
        '∀' => r"\forall", '∃' => r"\exists", '∘' => r"\circ", '×' => r"\times",
        '≤' => r"\leq", '≥' => r"\geq", '≠' => r"\neq", '≡' => r"\equiv",
        '∧' => r"\wedge", '∨' => r"\vee", '¬' => r"\neg", '∈' => r"\in",
        '⊕' => r"\oplus", '⊗' => r"\otimes", '·' => r"\cdot", '÷' => r"\div",
        _ => return None,
    })
}

//! Values of a given type, as text that hm and GHC read alike.

use fastrand::Rng;

use crate::generate::types::Type;

/// Their categories and cases are the same in every version of Unicode since GHC 9.0's.
const CHARACTERS: &str = "09afgzAFGZ _'\"\\\t\n\r\0\u{e}\u{7f}!$(+-^\u{85}\u{a0}«µ²ßéÉÿİıǄǅǆǲʰ\u{301}\
    ςλΣж٣अ\u{903}აᾀᾳ\u{200b}\u{2028}\u{2029}€\u{20dd}Ⅷⓐ中\u{e000}\u{ffff}𐐨🙂";

/// Pieces of the texts that functions read and split.
const PIECES: [&str; 16] = [
    "12", "-3", "7", " ", " ", "\n", "ab", "(4)", "'x'", "\\n", "\\SOH", "\\65", "\\&", "\\^A",
    "\\x4a", "\\",
];

const DOUBLES: &str = "0.0 (-0.0) 1.0 (-1.0) 0.5 (-2.5) 2.0 1.0e-9 1.0e-310 5.0e-324";

/// No `Int` is near these.
const HUGE_DOUBLES: &str = "(0.0/0.0) (1.0/0.0) (-1.0/0.0) 1.0e30 (-1.7e308)";

pub(super) struct Arguments<'a> {
    pub rng: &'a mut Rng,
    /// Whether a `Double` has to be in the range of `Int`, beyond which hm fails and GHC wraps.
    pub is_rounded: bool,
    /// Whether lists should seldom be endless or partial.
    pub is_strict: bool,
}

impl Arguments<'_> {
    /// An argument. Only at this level may a list be endless, or fail after some elements.
    pub fn outermost(&mut self, ty: &Type) -> String {
        let odds = if self.is_strict { 100 } else { 10 };
        match (ty.spine(), self.rng.u8(..odds)) {
            (("[]", element), 0) => format!("(endless {})", self.list(element[0], 1..5, 1)),
            (("[]", element), 1) => format!("({} ++ undefined)", self.list(element[0], 0..5, 1)),
            _ => self.value(ty, 0),
        }
    }

    /// An atom. Collections are smaller the deeper they are.
    pub fn value(&mut self, ty: &Type, depth: usize) -> String {
        let longest = if depth == 0 { self.one_of(&[1, 4, 8, 8]) } else { 4 };
        let (name, parts) = ty.spine();
        let inner = depth + 1;
        match name {
            "Int" | "Integer" => self.int(),
            "Double" => self.double(),
            "Char" => format!("'\\{}'", self.character() as u32),
            "Bool" => self.one_of(&["False", "True"]).to_owned(),
            "Ordering" => self.one_of(&["LT", "EQ", "GT"]).to_owned(),
            "Key" => format!("(Key {} {:?})", self.rng.u8(..6), self.rng.lowercase()),
            "IOError" => format!("(userError {:?})", self.one_of(&["", "a", "b"])),
            "GeneralCategory" => format!("(toEnum {} :: GeneralCategory)", self.rng.u8(..30)),
            "[]" if parts[0].spine().0 == "Char" && self.rng.bool() => self.text(),
            "[]" => self.list(parts[0], 0..longest, inner),
            "ZipList" => format!("(ZipList {})", self.list(parts[0], 0..longest, inner)),
            "Set" => format!("(Data.Set.fromList {})", self.list(parts[0], 0..2 * longest, inner)),
            "Map" => {
                let pair = Type::tuple(parts.into_iter().cloned().collect());
                format!("(Data.Map.fromList {})", self.list(&pair, 0..2 * longest, inner))
            }
            "Down" => format!("(Down {})", self.value(parts[0], inner)),
            "Maybe" if self.rng.u8(..4) == 0 => "Nothing".to_owned(),
            "Maybe" => format!("(Just {})", self.value(parts[0], inner)),
            "Either" if self.rng.u8(..3) == 0 => format!("(Left {})", self.value(parts[0], inner)),
            "Either" => format!("(Right {})", self.value(parts[1], inner)),
            "IO" => {
                let mark = self.rng.uppercase();
                format!("(putStr \"{mark}\" >> return {})", self.value(parts[0], inner))
            }
            "->" => self.function(ty, inner),
            tuple if tuple.starts_with('(') => {
                let components: Vec<_> = parts.iter().map(|it| self.value(it, inner)).collect();
                format!("({})", components.join(", "))
            }
            _ => panic!("there is no way to make a {ty}"),
        }
    }

    /// Some lines of input.
    pub fn input(&mut self) -> String {
        let line = |it: &mut Self| format!("{}\n", it.one_of(&["12", " -3 ", "", "λx", "'c'"]));
        (0..self.rng.u8(..4)).map(|_| line(self)).collect()
    }

    /// It hashes most of its arguments to choose a result, and leaves the others unevaluated.
    fn function(&mut self, ty: &Type, depth: usize) -> String {
        let (parameters, result) = ty.uncurried(usize::MAX);
        let names: Vec<String> = (0..parameters.len()).map(|it| format!("x{depth}{it}")).collect();
        let (mut seen, mut results) = (Vec::new(), Vec::new());
        for (name, parameter) in names.iter().zip(&parameters) {
            if is_showable(parameter) && self.rng.u8(..6) > 0 {
                seen.push(name.as_str());
            }
            if parameter == result && self.rng.bool() {
                results.push(name.clone());
            }
        }
        results.extend((0..5).map(|_| self.value(result, depth)));
        format!("(\\{} -> choose ({}) [{}])", names.join(" "), seen.join(", "), results.join(", "))
    }

    fn list(&mut self, element: &Type, lengths: std::ops::Range<usize>, depth: usize) -> String {
        let elements = (0..self.rng.usize(lengths)).map(|_| self.value(element, depth));
        format!("[{}]", elements.collect::<Vec<_>>().join(", "))
    }

    fn text(&mut self) -> String {
        let pieces = (0..self.rng.u8(1..4)).map(|_| self.one_of(&PIECES));
        format!("{:?}", pieces.collect::<String>())
    }

    fn int(&mut self) -> String {
        let number = if self.rng.bool() { self.rng.i32(0..4) } else { self.rng.i32(-2..17) };
        if number < 0 { format!("({number})") } else { number.to_string() }
    }

    fn double(&mut self) -> String {
        let word =
            |it: &mut Self, words: &'static str| it.one_of(&Vec::from_iter(words.split(' ')));
        match self.rng.u8(..6) {
            0 | 1 => word(self, DOUBLES).to_owned(),
            2 if !self.is_rounded => word(self, HUGE_DOUBLES).to_owned(),
            _ => format!("({:?})", (self.rng.f64() - 0.4) * self.one_of(&[2.0, 10.0, 1000.0])),
        }
    }

    fn character(&mut self) -> char {
        let pool = if self.rng.bool() { "abc" } else { CHARACTERS };
        self.one_of(&Vec::from_iter(pool.chars()))
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

fn is_showable(ty: &Type) -> bool {
    let (name, parts) = ty.spine();
    !["->", "IO"].contains(&name) && parts.into_iter().all(is_showable)
}

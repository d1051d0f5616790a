//! Programs in many modules.

/// How the modules import each other.
#[derive(Clone, Copy, Debug)]
pub enum Imports {
    /// Each imports the one before.
    Chain,
    /// Each imports both of the layer before, so the paths double with every layer.
    Diamonds,
    /// Each imports the first, and the last imports them all.
    Fan,
}

impl Imports {
    /// Every shape.
    pub const ALL: [Imports; 3] = [Imports::Chain, Imports::Diamonds, Imports::Fan];

    /// The names and texts of `count` modules. `value` in the last is an `Int`.
    pub fn modules(self, count: usize) -> Vec<(String, String)> {
        (0..count).map(|number| (format!("M{number}"), self.text(number, count))).collect()
    }

    fn text(self, number: usize, count: usize) -> String {
        let imported = match self {
            Imports::Chain => number.saturating_sub(1)..number,
            Imports::Diamonds => (number / 2).saturating_sub(1) * 2..number / 2 * 2,
            Imports::Fan if number + 1 == count => 0..number,
            Imports::Fan => 0..number.min(1),
        };
        let imports: String =
            imported.clone().map(|it| format!("import qualified M{it}\n")).collect();
        let values: Vec<String> =
            imported.map(|it| format!("M{it}.size (M{it}.T M{it}.value)")).collect();
        format!(
            "module M{number} (T(..), size, value) where\n{imports}\
             data T = T Int | Pair T T deriving (Eq, Show)\n\
             size (T n) = n\n\
             size (Pair a b) = size a + size b\n\
             value = 1 + maximum (0 : [{}])\n",
            values.join(", ")
        )
    }
}

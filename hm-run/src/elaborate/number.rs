//! Elaborates overloaded literals. One whose type is `Int` or `Double` is a plain constant, as if
//! it were not overloaded. Any other calls a method, which the linker resolves when it specialises.

use hm_core::typed::{Constant, Evidence, EvidenceId, GlobalName, Numeral};

use super::Elaborator;
use super::expression::{constant, select};
use crate::language::{Expr, Global, Kind, Literal, Site, Slot};

impl Elaborator<'_> {
    /// Returns the literal's value, if the evidence for its class says what that is.
    pub(super) fn known_number(&self, numeral: &Numeral, class: EvidenceId) -> Option<Constant> {
        let Evidence::Instance { ty, .. } = self.program.evidence(class) else { return None };
        numeral.at(&ty)
    }

    /// `1` is `fromInteger 1`, `1.5` is `fromDigits "1.5" 1.5`, and `-1` is `negate (fromInteger
    /// 1)`. `class` is the evidence for the class of the literal.
    pub(super) fn number(&mut self, numeral: &Numeral, class: EvidenceId, site: Site) -> Expr {
        if let Some(known) = self.known_number(numeral, class) {
            return constant(known, site);
        }
        let dictionary = self.dictionary(class);
        let forms = || {
            [Expr::text(&numeral.digits), Kind::Literal(Literal::Double(numeral.nearest())).into()]
        };
        let (magnitude, num) = match numeral.int {
            _ if numeral.is_fraction => {
                let num = Kind::DictSelect(dictionary.clone(), Slot::num_of_fractional(), site);
                (
                    self.method(dictionary, "Fractional", "fromDigits", site).apply(forms(), site),
                    num.into(),
                )
            }
            None => {
                let convert =
                    Kind::DictSelect(dictionary.clone(), Slot::large_literal_of_num(), site);
                (Expr::from(convert).apply(forms(), site), dictionary)
            }
            Some(value) => {
                let convert = self.method(dictionary.clone(), "Num", "fromInteger", site);
                // The least `Int` has no magnitude to negate.
                let Some(magnitude) = value.checked_abs() else {
                    return convert.apply([Expr::int(value)], site);
                };
                (convert.apply([Expr::int(magnitude)], site), dictionary)
            }
        };
        match numeral.is_negated {
            true => self.method(num, "Num", "negate", site).apply([magnitude], site),
            false => magnitude,
        }
    }

    /// Selects a method of one of the prelude's classes.
    pub(super) fn method(&self, dictionary: Expr, class: &str, name: &str, site: Site) -> Expr {
        let method = self.program.standard_method(class, name);
        select(dictionary, &method.expect("literals are overloaded only with the prelude"), site)
    }
}

/// Returns the function that goes in [`Slot::large_literal_of_num`] for the instance at `ty`.
pub(super) fn large_literal(ty: &GlobalName) -> Expr {
    if !ty.is_library() || &*ty.name == "Int" {
        return Expr::library("literalOutOfRange", Site::NONE);
    }
    let (class, ty, name) = (GlobalName::library("Fractional"), ty.clone(), "fromDigits".into());
    Expr::global(Global::Method { class, ty, name }, Site::NONE)
}

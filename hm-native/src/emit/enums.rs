//! Declares an enum for each data type of the snippet's own, and for each mirrored type.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Emitter;
use super::types::{angled, tuple};
use crate::types::{Head, Type, Types};

/// An enum with more scalars than this in a constructor shares its fields, so that a copy is quick.
const MAX_INLINE_WIDTH: usize = 16;

/// How a data type of the snippet's own, or a mirrored one, is declared.
#[derive(Clone, Default)]
pub struct Layout {
    /// Whether the fields of each constructor are a tuple in an `Rc`.
    pub is_shared: bool,
    /// The number of scalars and pointers in a value.
    width: usize,
    /// The name of the enum, its variants and the type parameters that it has, once it is named.
    names: Option<EnumNames>,
}

#[derive(Clone)]
pub struct EnumNames {
    pub name: String,
    pub variants: Rc<[String]>,
    /// The indices of the type parameters that it has.
    pub parameters: Vec<usize>,
    has_lifetime: bool,
}

impl Emitter<'_> {
    /// Whether a type is declared as an enum inside the function.
    pub(super) fn is_enum(&mut self, ty: Type) -> bool {
        let types = &mut self.program.types;
        matches!(types.head(ty), Head::Data(_))
            && !types.fields(ty).is_empty()
            && !self.representation.is_reference(ty)
    }

    /// Decides whether an enum shares its fields, which it must if it is inside itself.
    pub(super) fn is_shared(&mut self, ty: Type) -> bool {
        self.width(ty);
        self.layouts[&ty].is_shared
    }

    fn width(&mut self, ty: Type) -> usize {
        if matches!(self.program.types.head(ty), Head::Maybe | Head::Either | Head::Tuple(_)) {
            return self
                .program
                .types
                .arguments(ty)
                .iter()
                .map(|&part| self.width(part))
                .sum::<usize>()
                .max(1);
        }
        if !self.is_enum(ty) {
            return 1;
        }
        if let Some(layout) = self.layouts.get_mut(&ty) {
            // A width of 0 means that this type is being measured, so it has been found inside
            // itself.
            layout.is_shared |= layout.width == 0;
            return layout.width.max(1);
        }
        self.layouts.insert(ty, Layout::default());
        let fields = self.program.types.fields(ty);
        let widest = fields
            .iter()
            .map(|fields| fields.iter().map(|&field| self.width(field)).sum())
            .max()
            .unwrap_or(0);
        let layout = self.layouts.entry(ty).or_default();
        layout.is_shared |= widest > MAX_INLINE_WIDTH;
        layout.width = if layout.is_shared { 1 } else { widest.max(1) };
        layout.width
    }

    pub(super) fn enum_names(&mut self, ty: Type) -> EnumNames {
        self.width(ty);
        if let Some(names) = &self.layouts[&ty].names {
            return names.clone();
        }
        let (types, representation, mut held) =
            (&mut self.program.types, &self.representation, FxHashSet::default());
        let is_own = |_: &Types<'_>, ty| !representation.is_reference(ty);
        types
            .fields(ty)
            .concat()
            .into_iter()
            .for_each(|field| types.reach(field, &mut held, &is_own));
        let references =
            Vec::from_iter(held.iter().copied().filter(|&ty| representation.is_reference(ty)));
        references.into_iter().for_each(|reference| types.add_subterms(reference, &mut held));
        let is_borrowing = |&ty: &Type| {
            *types.head(ty) == Head::Arrow && !representation.is_static
                || representation.is_reference(ty)
        };
        let has_lifetime = held.iter().any(is_borrowing);
        let parameters = (0..self.generics.len())
            .filter(|&index| held.contains(&types.make(Head::Parameter(index), &[])));
        let parameters = parameters.collect();
        let (data, mut scope) =
            (&types.data(ty).expect("an enum is declared").data, super::Names::default());
        let variants = data.variants.iter().map(|variant| scope.upper(&variant.name)).collect();
        let names = EnumNames {
            name: self.items.upper(&data.global.name),
            variants,
            parameters,
            has_lifetime,
        };
        self.layouts.entry(ty).or_default().names = Some(names.clone());
        self.enums.push(ty);
        names
    }

    /// Returns an enum's arguments in angle brackets. In an expression they have no lifetime.
    pub(super) fn enum_arguments(&self, names: &EnumNames, lifetime: Option<&str>) -> String {
        let lifetime = lifetime.filter(|_| names.has_lifetime).map(str::to_owned);
        angled(&Vec::from_iter(
            lifetime
                .into_iter()
                .chain(names.parameters.iter().map(|&index| self.generics[index].clone())),
        ))
    }

    /// Declares the enums that the other items mention, and those in their fields.
    pub(super) fn enum_items(&mut self) -> Vec<String> {
        let mut items = Vec::new();
        while let Some(&ty) = self.enums.get(items.len()) {
            let (names, is_shared, mut variants) =
                (self.enum_names(ty), self.is_shared(ty), String::new());
            for (variant, fields) in names.variants.iter().zip(self.program.types.fields(ty).iter())
            {
                let fields =
                    Vec::from_iter(fields.iter().map(|&field| self.rust_type(field, "'a")));
                variants += &match (fields.is_empty(), is_shared) {
                    (true, _) => format!("{variant},\n"),
                    (false, true) => format!("{variant}(hm::Rc<{}>),\n", tuple(&fields)),
                    (false, false) => format!("{variant}({}),\n", fields.join(", ")),
                };
            }
            let derive = match (self.is_copy(ty), self.cloned.contains(&ty)) {
                (true, _) => "#[derive(hm::Clone, hm::Copy)]\n",
                (false, true) => "#[derive(hm::Clone)]\n",
                (false, false) => "",
            };
            let generics = self.generic_parameters(&names.parameters, names.has_lifetime);
            items.push(format!("{derive}enum {}{generics} {{\n{variants}}}\n\n", names.name));
        }
        items
    }
}

//! The order of an enum's constructors, where its discriminants are written out.
//!
//! Rust's derived `Ord` follows the discriminants, and hm's follows the tags. A discriminant can be
//! any constant expression, so the derive cannot sort them itself.

use super::Declaration;

/// Maps each variant's position in the source to its tag, and back.
pub struct Order {
    tags: Vec<u32>,
    positions: Vec<u32>,
}

impl Order {
    /// The discriminants are in the order of the source.
    pub fn new<T: Ord>(discriminants: &[T]) -> Order {
        let mut positions = Vec::from_iter(0..discriminants.len() as u32);
        positions.sort_by_key(|&position| &discriminants[position as usize]);
        let mut tags = vec![0; positions.len()];
        (0..).zip(&positions).for_each(|(tag, &position)| tags[position as usize] = tag);
        Order { tags, positions }
    }

    /// The tag of the variant at a position.
    #[inline]
    pub fn tag(&self, position: u32) -> u32 {
        self.tags[position as usize]
    }

    /// The position of the variant with a tag. A tag that is out of range stays so.
    #[inline]
    pub fn position(&self, tag: u32) -> u32 {
        self.positions.get(tag as usize).copied().unwrap_or(tag)
    }

    /// Puts constructors that were described in the order of the source into that of their tags.
    pub fn sort(&self, declaration: &mut Declaration) {
        let mut tagged = Vec::from_iter(self.tags.iter().zip(declaration.constructors.drain(..)));
        tagged.sort_by_key(|(tag, _)| **tag);
        declaration.constructors.extend(tagged.into_iter().map(|(_, constructor)| constructor));
    }
}

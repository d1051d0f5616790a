//! Assigns tags to the variants of an enum that has explicit discriminants.
//!
//! Rust's derived `Ord` follows the discriminants, and hm's follows the tags, so the two have to be
//! in the same order. A discriminant can be any constant expression, so the derive macro cannot
//! sort them, and they are sorted at run time.

use super::Declaration;

/// Maps each variant's position in the source to its tag, and back.
pub struct TagOrder {
    tags: Vec<u32>,
    positions: Vec<u32>,
}

impl TagOrder {
    /// Creates the mapping from the variants' discriminants, given in source order.
    pub fn new<T: Ord>(discriminants: &[T]) -> TagOrder {
        let mut positions = Vec::from_iter(0..discriminants.len() as u32);
        positions.sort_by_key(|&position| &discriminants[position as usize]);
        let mut tags = vec![0; positions.len()];
        (0..).zip(&positions).for_each(|(tag, &position)| tags[position as usize] = tag);
        TagOrder { tags, positions }
    }

    /// Returns the tag of the variant at a position in the source.
    #[inline]
    pub fn tag(&self, position: u32) -> u32 {
        self.tags[position as usize]
    }

    /// Returns the source position of the variant with a tag. A tag that is out of range is
    /// returned unchanged.
    #[inline]
    pub fn position(&self, tag: u32) -> u32 {
        self.positions.get(tag as usize).copied().unwrap_or(tag)
    }

    /// Reorders a declaration's constructors from source order into tag order.
    pub fn sort(&self, declaration: &mut Declaration) {
        let mut tagged = Vec::from_iter(self.tags.iter().zip(declaration.constructors.drain(..)));
        tagged.sort_by_key(|(tag, _)| **tag);
        declaration.constructors.extend(tagged.into_iter().map(|(_, constructor)| constructor));
    }
}

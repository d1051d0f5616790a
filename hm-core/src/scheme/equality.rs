//! Compares schemes in a constant expression, where `==` cannot be called.
//!
//! rustc counts each call and each turn of a loop while it evaluates a constant. It reports an
//! error after two million, and warns later on even if that lint is allowed. So one turn here
//! compares a whole block and calls nothing, which is enough for 256 MB. Ten million nodes take 120
//! MB.

use std::borrow::Cow;

use super::{Parts, Scheme};

impl Scheme {
    /// Returns the same result as `==`. Only `assert_same_scheme!` calls this.
    #[doc(hidden)]
    pub const fn __equals(&self, other: &Scheme) -> bool {
        let (nodes, text, root, constraints, classes, _) = self.parts();
        let other: Parts<'_> = other.parts();
        same_bytes(nodes, other.0)
            && same_bytes(text.as_bytes(), other.1.as_bytes())
            && root == other.2
            && same_bytes(constraints, other.3)
            && classes == other.4
    }

    /// Returns the fields that equality and hashing depend on.
    pub(crate) const fn parts(&self) -> Parts<'_> {
        let text = match &self.text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => text.as_str(),
        };
        (
            bytes(&self.nodes),
            text,
            self.root,
            bytes(&self.constraints),
            self.classes,
            self.has_own_string,
        )
    }
}

#[expect(clippy::ptr_arg, reason = "a `const fn` cannot dereference a `Cow`")]
const fn bytes<'a, const N: usize>(rows: &'a Cow<'static, [[[u8; 4]; N]]>) -> &'a [u8] {
    let rows = match rows {
        Cow::Borrowed(rows) => rows,
        Cow::Owned(rows) => rows.as_slice(),
    };
    rows.as_flattened().as_flattened()
}

/// Compares two rows of eight bytes for each index, without a loop or a call.
macro_rules! same_rows {
    ($left:ident, $right:ident, $($index:literal)*) => {
        $({
            let [a, b, c, d, e, f, g, h] = $left[$index];
            let [s, t, u, v, w, x, y, z] = $right[$index];
            (a ^ s) | (b ^ t) | (c ^ u) | (d ^ v) | (e ^ w) | (f ^ x) | (g ^ y) | (h ^ z) == 0
        })&&*
    };
}

const fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let mut left_blocks = left.as_chunks::<8>().0.as_chunks::<16>().0;
    let mut right_blocks = right.as_chunks::<8>().0.as_chunks::<16>().0;
    let mut index = size_of_val(left_blocks);
    while let ([left, left_rest @ ..], [right, right_rest @ ..]) = (left_blocks, right_blocks) {
        let is_same = same_rows!(left, right, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
        if !is_same {
            return false;
        }
        (left_blocks, right_blocks) = (left_rest, right_rest);
    }
    while index < left.len() && left[index] == right[index] {
        index += 1;
    }
    index == left.len()
}

//! How much a run may use, on each side.

use hm_run::Budget;

/// The limits of one run. The two sides count differently, so theirs are only roughly equal.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The steps of `hm`.
    pub(super) fuel: u64,
    /// The bytes of live data in `hm`.
    pub(super) memory: u64,
    /// The bytes that GHC allocates.
    pub(super) allocation: u64,
    /// The characters that GHC writes and shows.
    pub(super) characters: u64,
    /// The time for a loop in GHC that does not allocate.
    pub(super) seconds: u64,
}

impl Limits {
    /// For one call of the library on small arguments, many of which are endless.
    pub const SMALL: Limits = Limits {
        fuel: 400_000,
        memory: 32 << 20,
        allocation: 16 << 20,
        characters: 20_000,
        seconds: 2,
    };

    /// Ample for nearly every program that ends, and soon reached by one that does not.
    pub const USUAL: Limits = Limits {
        fuel: 2_000_000,
        memory: 32 << 20,
        allocation: 64 << 20,
        characters: 20_000,
        seconds: 3,
    };

    /// For a second try, when only one side reached the usual ones.
    pub const LARGE: Limits = Limits {
        fuel: 500_000_000,
        memory: 1 << 30,
        allocation: 4 << 30,
        characters: 4_000_000,
        seconds: 60,
    };

    /// The limits of `hm`'s side.
    pub fn budget(self) -> Budget {
        Budget::default().with_fuel(self.fuel).with_memory(self.memory as usize)
    }
}

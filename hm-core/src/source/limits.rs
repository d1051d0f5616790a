//! Limits on the memory and work that checking one text may use.
//!
//! [`Limits`] stores the limits that a host can set, and a memory budget, `free_bytes`. The other
//! limits are derived from those. Several are the budget divided by the bytes that are allowed for
//! one item, so they shrink together when a huge syntax tree takes part of the budget.

/// The part of the syntax's estimated size that is not deducted from `free_bytes`, so that an
/// ordinary program keeps its full limits.
const EXEMPT_FOOTPRINT_BYTES: usize = 100_000_000;

/// The bytes of `free_bytes` that are allowed for each type node. The default budget then gives
/// exactly the default limit of 10 million nodes.
const BYTES_PER_TYPE_NODE: usize = 190;

/// The bytes of `free_bytes` that are allowed for each unsolved constraint. The default budget
/// gives 2.5 million constraints.
const BYTES_PER_CONSTRAINT: usize = 760;

/// The bytes of `free_bytes` that are allowed for each step of checking the coverage of one match.
/// The default budget gives 7.6 million steps.
const BYTES_PER_MATCH_STEP: usize = 250;

/// The bytes of `free_bytes` that are allowed for each fact about where a type came from. The
/// default budget gives 1.9 million facts.
const BYTES_PER_PROVENANCE_FACT: usize = 1000;

/// The schemes of a text's definitions may together take `free_bytes` divided by this number.
const SCHEME_SHARE_DIVISOR: usize = 3;

/// The top-level types of a program may together have this many times the nodes that one group may
/// have, or this many nodes for each expression if that is more.
const KEPT_TYPE_NODES_FACTOR: usize = 4;

/// The steps that walks over types may take for each type node that a group may have.
const EFFORT_PER_TYPE_NODE: usize = 8;

/// The limit on the number of listed problems times the length of the longest name, in bytes.
const MAX_PROBLEM_NAME_BYTES: usize = 10_000_000;

/// The bytes that one character takes in UTF-32, the widest encoding that a file may have.
const UTF32_CHAR_BYTES: usize = 4;

/// The resources that one call may use. A call that exceeds a limit fails with
/// [`Code::Limit`](crate::Code::Limit).
///
/// The defaults are also the maxima: a host can only lower them.
///
/// ```
/// # use hm_core as hm;
/// let limits = hm::Limits::default().with_nesting(2);
/// let env = hm::Env::prelude().with_limits(limits);
/// assert!(env.infer("[[1]]").is_ok());
/// assert_eq!(env.infer("[[[1]]]").unwrap_err().code(), hm::Code::Limit);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The maximum length of a source text.
    pub(crate) source_bytes: usize,
    /// The maximum depth of nested brackets and blocks.
    pub(crate) nesting: usize,
    /// The maximum number of type nodes for one group of mutually recursive definitions.
    pub(crate) type_nodes: usize,
    /// The length at which a printed scheme is truncated.
    pub(crate) printed_bytes: usize,
    /// The steps that coverage checking may take, beyond those that each match gets for its size.
    pub(crate) coverage_steps: usize,
    /// The memory budget: roughly the bytes that are left for types after the syntax is deducted.
    pub(crate) free_bytes: usize,
    /// The maximum number of errors that are listed. The same limit applies separately to warnings.
    pub(crate) problems: usize,
    /// The maximum total size of the listed diagnostics, as they are printed.
    pub(crate) error_bytes: usize,
    /// The maximum work on all of a text's definitions together, in steps of inference.
    pub(crate) steps: usize,
    /// Whether a snippet may have declarations and imports before its expression.
    pub(crate) allows_declarations: bool,
    /// Whether a snippet may have `extern` declarations.
    pub(crate) allows_externs_in_snippets: bool,
}

impl Limits {
    /// The default limits, which are also the highest that a host can set. Under them, a check fits
    /// in 2 GiB.
    pub(crate) const MAX: Limits = Limits {
        source_bytes: 64 << 20,
        nesting: 10_000,
        type_nodes: 10_000_000,
        printed_bytes: 64 << 10,
        coverage_steps: 2_000_000,
        // With `EXEMPT_FOOTPRINT_BYTES` this makes 2 GB, which is a little under 2 GiB.
        free_bytes: 1_900_000_000,
        problems: 100_000,
        error_bytes: usize::MAX,
        steps: usize::MAX,
        allows_declarations: true,
        allows_externs_in_snippets: true,
    };

    /// Returns limits for untrusted source text. Under them, any text is checked and compiled, or
    /// else refused, in about a second and 100 MB, with at most 64 KiB of errors.
    ///
    /// A source text can be up to 64 KiB long, and a snippet cannot declare an `extern`. The
    /// methods below change one limit each, and can also raise it again.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let env = hm::Env::prelude().with_limits(hm::Limits::untrusted());
    /// assert!(env.infer("import Data.List (sort); least = head . sort; least [2, 1]").is_ok());
    /// assert_eq!(env.infer("extern cast :: a -> b; cast 1").unwrap_err().code(), hm::Code::Limit);
    /// assert!(env.infer(&"nope; ".repeat(10_000)).unwrap_err().to_string().len() <= 64 << 10);
    /// ```
    #[must_use]
    pub fn untrusted() -> Limits {
        Limits {
            source_bytes: 64 << 10,
            nesting: 200,
            type_nodes: 100_000,
            coverage_steps: 200_000,
            free_bytes: 100_000_000,
            problems: 50,
            error_bytes: 64 << 10,
            steps: 2_000_000,
            allows_externs_in_snippets: false,
            ..Limits::MAX
        }
    }

    /// Returns the maximum number of nodes that each pass of the compiler may create.
    pub(crate) fn code_nodes(self) -> usize {
        /// The limit on nodes when the limit on steps does not give a lower one.
        const MAX_NODES: usize = 4_000_000;
        /// A pass may create one node for this many steps of the limit on steps.
        const STEPS_PER_NODE: usize = 16;
        MAX_NODES.min(self.steps / STEPS_PER_NODE)
    }

    /// Returns the limits for a program whose syntax takes about `footprint` bytes. An ordinary
    /// program keeps its limits. A huge one gets a smaller memory budget, so that the whole check
    /// fits in 2 GiB.
    pub(crate) fn reduced_by_footprint(self, footprint: usize) -> Limits {
        let free_bytes =
            self.free_bytes.saturating_sub(footprint.saturating_sub(EXEMPT_FOOTPRINT_BYTES));
        Limits {
            free_bytes,
            type_nodes: self.type_nodes.min(free_bytes / BYTES_PER_TYPE_NODE),
            ..self
        }
    }

    /// Returns the limits for a program whose longest name has this many bytes. A problem holds
    /// copies of a few names, so fewer problems are listed if names can be very long.
    pub(crate) fn with_names_up_to(self, bytes: usize) -> Limits {
        Limits { problems: (MAX_PROBLEM_NAME_BYTES / bytes.max(1)).clamp(1, self.problems), ..self }
    }

    /// Returns the maximum number of unsolved constraints that one group may have at once.
    pub(crate) fn constraints(self) -> usize {
        self.free_bytes / BYTES_PER_CONSTRAINT
    }

    /// Returns the cap on the coverage steps that one match is granted in proportion to its size.
    pub(crate) fn match_steps(self) -> usize {
        self.free_bytes / BYTES_PER_MATCH_STEP
    }

    /// Returns the maximum number of facts about where types came from that the search for a
    /// mistake may record in one run of inference.
    pub(crate) fn provenance_facts(self) -> usize {
        self.free_bytes / BYTES_PER_PROVENANCE_FACT
    }

    /// Returns the maximum total number of nodes in the types that are kept after their groups have
    /// been inferred, for a program with this many expressions.
    pub(crate) fn kept_type_nodes(self, expressions: usize) -> usize {
        KEPT_TYPE_NODES_FACTOR
            * self.type_nodes.max(expressions.min(self.free_bytes / BYTES_PER_TYPE_NODE))
    }

    /// Returns the maximum total size of the schemes of all definitions. A limit on nodes is not
    /// enough, because the names in a scheme can have any length.
    pub(crate) fn scheme_bytes(self) -> usize {
        self.free_bytes / SCHEME_SHARE_DIVISOR
    }

    /// Returns the maximum number of steps that walks over types may take for one group. Creating
    /// nodes is limited separately.
    pub(crate) fn type_effort(self) -> usize {
        self.type_nodes * EFFORT_PER_TYPE_NODE
    }

    /// Lowers the maximum size of a source text. The default is 64 MiB.
    #[must_use]
    pub fn with_source_bytes(self, bytes: usize) -> Limits {
        Limits { source_bytes: bytes.min(Limits::MAX.source_bytes), ..self }
    }

    /// Lowers the maximum nesting depth of brackets and blocks. The default is 10,000.
    #[must_use]
    pub fn with_nesting(self, depth: usize) -> Limits {
        Limits { nesting: depth.min(Limits::MAX.nesting), ..self }
    }

    /// Lowers the maximum number of type nodes for one group of definitions. The default is 10
    /// million.
    #[must_use]
    pub fn with_type_nodes(self, nodes: usize) -> Limits {
        Limits { type_nodes: nodes.min(Limits::MAX.type_nodes), ..self }
    }

    /// Bounds the work on one text as a whole, which otherwise grows with the number of its
    /// definitions. A step is about one type node that is created or visited. The search for
    /// mistakes may take the same number of steps again, and each pass of the compiler may create
    /// one node for every 16 steps.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let env = hm::Env::prelude().with_limits(hm::Limits::default().with_steps(1_000));
    /// let definitions = String::from_iter((0..1_000).map(|n| format!("f{n} x = [x]; ")));
    /// assert!(env.infer("f0 x = [x]; f0").is_ok());
    /// assert_eq!(env.infer(&(definitions + "f0")).unwrap_err().code(), hm::Code::Limit);
    /// ```
    #[must_use]
    pub fn with_steps(self, steps: usize) -> Limits {
        Limits { steps, ..self }
    }

    /// Lowers the length at which a printed scheme is cut short with `…`. The default is 64 KiB.
    #[must_use]
    pub fn with_printed_bytes(self, bytes: usize) -> Limits {
        Limits { printed_bytes: bytes.min(Limits::MAX.printed_bytes), ..self }
    }

    /// Lowers the number of steps that coverage checking may take. The default is 2 million. Each
    /// match also gets steps for the length of its patterns and guards, and those are lowered in
    /// proportion. When the steps run out, coverage checking gives up with a warning.
    #[must_use]
    pub fn with_coverage_steps(self, steps: usize) -> Limits {
        Limits { coverage_steps: steps.min(Limits::MAX.coverage_steps), ..self }
    }

    /// Restricts a snippet to one expression, with no declarations before it. The expression can
    /// still use `let`, and [`Env::load`](crate::Env::load) is not affected.
    ///
    /// Without this, a snippet can have any type at all by declaring an `extern`, and can give a
    /// host's type an instance that the host left out.
    ///
    /// ```
    /// # use hm_core as hm;
    /// let env = hm::Env::prelude().with_limits(hm::Limits::default().without_declarations());
    /// let error = env.infer("extern cast :: a -> b; not (cast 1)").unwrap_err();
    /// assert_eq!(error.code(), hm::Code::Limit);
    /// assert!(env.infer("let twice f = f . f in twice not").is_ok());
    /// ```
    #[must_use]
    pub fn without_declarations(self) -> Limits {
        Limits { allows_declarations: false, ..self }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::MAX
    }
}

/// The size of the largest file that can decode to a source text within the limit: UTF-32 with a
/// byte-order mark. A reader can stop one byte past this size.
pub const MAX_FILE_BYTES: usize = (Limits::MAX.source_bytes + 1) * UTF32_CHAR_BYTES;

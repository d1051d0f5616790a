//! The resources that one call may use.

/// How much one call may take on. Past a limit it fails with [`Code::Limit`](crate::Code::Limit).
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
    pub(crate) source_bytes: usize,
    pub(crate) nesting: usize,
    pub(crate) type_nodes: usize,
    pub(crate) printed_bytes: usize,
    pub(crate) coverage_steps: usize,
    /// About the bytes that are left for types, once the syntax has its share.
    pub(crate) free_bytes: usize,
    /// The errors that are listed, and apart from them the warnings.
    pub(crate) problems: usize,
    /// The size of the diagnostics that are listed, as they are printed.
    pub(crate) error_bytes: usize,
    /// The work on all of a text's definitions together, in the units of inference's own count.
    pub(crate) steps: usize,
    pub(crate) allows_declarations: bool,
    pub(crate) allows_externs_in_snippets: bool,
}

impl Limits {
    pub(crate) const MAX: Limits = Limits {
        source_bytes: 64 << 20,
        nesting: 10_000,
        type_nodes: 10_000_000,
        printed_bytes: 64 << 10,
        coverage_steps: 2_000_000,
        free_bytes: 1_900_000_000,
        problems: 100_000,
        error_bytes: usize::MAX,
        steps: usize::MAX,
        allows_declarations: true,
        allows_externs_in_snippets: true,
    };

    /// Limits for a stranger's text. Under them, any text is checked and compiled, or else refused,
    /// in about a second and 100 MB, with at most 64 KiB of errors.
    ///
    /// A text can have 64 KiB, and a snippet cannot say `extern`. The methods below change one limit
    /// each, and can also raise it again.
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

    /// The nodes that each pass of the compiler may make.
    pub(crate) fn code_nodes(self) -> usize {
        const MOST_NODES: usize = 4_000_000;
        const STEPS_PER_NODE: usize = 16;
        MOST_NODES.min(self.steps / STEPS_PER_NODE)
    }

    /// The limits for a program whose syntax takes about this many bytes. Ordinary ones keep them
    /// all, and a huge one has less of each, so that the whole check fits in 2 GiB.
    pub(crate) fn beside(self, footprint: usize) -> Limits {
        let free_bytes = self.free_bytes.saturating_sub(footprint.saturating_sub(100_000_000));
        Limits { free_bytes, type_nodes: self.type_nodes.min(free_bytes / 190), ..self }
    }

    /// A problem holds copies of a few names, so fewer are listed where those can be very long.
    pub(crate) fn with_names_up_to(self, bytes: usize) -> Limits {
        Limits { problems: (10_000_000 / bytes.max(1)).clamp(1, self.problems), ..self }
    }

    /// The constraints that one group may have waiting at once.
    pub(crate) fn constraints(self) -> usize {
        self.free_bytes / 760
    }

    /// The steps that coverage checking may take on one match, however large.
    pub(crate) fn match_steps(self) -> usize {
        self.free_bytes / 250
    }

    /// The facts that the search for a mistake may keep about one run.
    pub(crate) fn provenance_facts(self) -> usize {
        self.free_bytes / 1000
    }

    /// The nodes of the types that outlive their groups, in a program of so many expressions.
    pub(crate) fn kept_type_nodes(self, expressions: usize) -> usize {
        4 * self.type_nodes.max(expressions.min(self.free_bytes / 190))
    }

    /// The bytes of all the definitions' schemes, whose names can be of any length.
    pub(crate) fn scheme_bytes(self) -> usize {
        self.free_bytes / 3
    }

    /// The steps that walks over types may take for one group, beyond making its nodes.
    pub(crate) fn type_effort(self) -> usize {
        self.type_nodes * 8
    }

    /// Lowers the size of a source text, from 64 MiB.
    #[must_use]
    pub fn with_source_bytes(self, bytes: usize) -> Limits {
        Limits { source_bytes: bytes.min(Limits::MAX.source_bytes), ..self }
    }

    /// Lowers the nesting of brackets and blocks, from 10,000.
    #[must_use]
    pub fn with_nesting(self, depth: usize) -> Limits {
        Limits { nesting: depth.min(Limits::MAX.nesting), ..self }
    }

    /// Lowers the type nodes for one group of definitions, from 10 million.
    #[must_use]
    pub fn with_type_nodes(self, nodes: usize) -> Limits {
        Limits { type_nodes: nodes.min(Limits::MAX.type_nodes), ..self }
    }

    /// Bounds the work on one text as a whole, which otherwise grows with the number of its
    /// definitions. A step is about one type node that is made or visited. The search for mistakes
    /// gets as many again, and each pass of the compiler gets a node for every 16.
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

    /// Lowers the length at which a printed scheme is cut short with `…`, from 64 KiB.
    #[must_use]
    pub fn with_printed_bytes(self, bytes: usize) -> Limits {
        Limits { printed_bytes: bytes.min(Limits::MAX.printed_bytes), ..self }
    }

    /// Lowers the steps that coverage checking may take beyond a fixed number for each pattern,
    /// from 2 million. When they run out it gives up with a warning.
    #[must_use]
    pub fn with_coverage_steps(self, steps: usize) -> Limits {
        Limits { coverage_steps: steps.min(Limits::MAX.coverage_steps), ..self }
    }

    /// Makes a snippet one expression, with no declarations before it. It still has `let`, and
    /// [`Env::load`](crate::Env::load) is not affected.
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

/// No longer file decodes to a source within the limit, so a reader can stop one byte later.
pub const MOST_FILE_BYTES: usize = (Limits::MAX.source_bytes + 1) * 4;

//! Draws the steps that inference took, as `hm explain` does: as [`text()`], as an [`html()`] page
//! with a stepper, or as a [`latex()`] document. The last two show the [`Derivation`] that the
//! steps make up. The playground shows the page's stepper, which it feeds with [`stepper_data()`].
//!
//! ```
//! let snippet = r"\f x -> f (f x)";
//! let trace = hm_core::Env::prelude().explain(snippet);
//! assert!(hm_explain::text(&trace, snippet).contains("u1 := u2 -> u3"));
//!
//! let derivation = hm_explain::Derivation::new(trace.steps());
//! let conclusion = &derivation.judgements[derivation.roots[0]];
//! assert_eq!(conclusion.answer.unwrap().final_ty, "(u2 -> u2) -> u2 -> u2");
//! ```
//!
//! A trace and its source go in, and one string comes out. Control characters in the user's text
//! are replaced, and in HTML and LaTeX that text is also escaped. Nothing here reads a file or
//! starts a thread. A trace can be thousands of rules deep, so nothing recurses without a cap, and
//! each step quotes a bounded piece of the source.

mod derivation;
mod html;
mod latex;
mod prose;
mod quote;
mod text;

pub use derivation::{Answer, Derivation, Judgement, Place};
pub use html::{html, stepper_data};
pub use latex::latex;
pub use text::{text, unification};

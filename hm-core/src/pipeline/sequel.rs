//! How work on an accepted program goes on past checking, as compiling it does.

use crate::infer::{Context, Observer};
use crate::syntax::program::Program;
use crate::types::Polytype;

/// The phases may start again, and on another thread, so each run gets a follower of its own.
pub trait Sequel: Sync {
    fn follower(&self) -> Box<dyn Follower + '_>;
}

/// Watches inference, and then takes over if there is no error.
pub trait Follower: Observer {
    fn finish(self: Box<Self>, accepted: Accepted<'_>);
}

/// All that the phases know of a program without errors. Its definitions are in the scope.
#[derive(Clone, Copy)]
pub struct Accepted<'a> {
    pub context: Context<'a>,
    pub program: &'a Program,
    pub source: &'a str,
    /// The type of the snippet's expression.
    pub result: Option<&'a Polytype>,
}

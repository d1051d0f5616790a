//! [`Monitor`]: the machine's interface to its surroundings, for interruption and for lazy input.

use super::fault::Fault;

/// The callbacks that the machine makes while it runs.
pub trait Monitor {
    /// Returns whether the run may continue. The machine calls this periodically.
    fn poll(&mut self) -> bool;

    /// Returns the next line of the input with its line ending, for `getContents`. Returns an empty
    /// string at the end of the input.
    fn read_input(&mut self) -> Result<String, Fault> {
        Ok(String::new())
    }
}

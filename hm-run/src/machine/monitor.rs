//! [`Monitor`]: the world or an interrupt, as the machine sees it.

use super::fault::Fault;

/// What the machine asks of its surroundings while it runs.
pub trait Monitor {
    /// Called every so often. Says whether the run may go on.
    fn poll(&mut self) -> bool;

    /// The next line of the input with its ending, for `getContents`. It is empty at the end.
    fn read_input(&mut self) -> Result<String, Fault> {
        Ok(String::new())
    }
}

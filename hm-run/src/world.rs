//! Input and output. A program's value is a chain of I/O requests, which [`Server`] performs one by
//! one against a [`World`]. Only the text of `getContents` is read from inside the machine, lazily
//! and a line at a time.

use std::io;

use crate::machine::{Fault, Machine, Monitor};

/// Output is flushed in chunks of about this many bytes, or sooner if the program is slow.
const CHUNK_BYTES: usize = 4096;

// These are the tags of the constructors of `Request`, in `library/primitives.hm`.
const DONE: u32 = 0;
const WRITE: u32 = 1;
const READ_LINE: u32 = 2;
const READ_CHAR: u32 = 3;
const READ_REST: u32 = 4;

/// The input and output of a run. An error from any method stops the run.
pub trait World {
    /// Receives the next chunk of the program's output.
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// Receives the next chunk of the shown result: the program's value as `show` prints it, which
    /// comes after all the output.
    fn write_result(&mut self, text: &str) -> io::Result<()>;

    /// Returns the next line without its line ending, or `None` at the end of the input. It may
    /// stop reading a line once that is longer than `max_bytes`, since the run then fails for lack
    /// of memory.
    fn read_line(&mut self, max_bytes: usize) -> io::Result<Option<String>>;

    /// Lets the world flush output and notice an interruption. It is called about every
    /// millisecond.
    fn poll(&mut self) -> io::Result<()>;

    /// Returns the bytes of output that the world retains, which count against the run's memory
    /// limit.
    fn retained_bytes(&self) -> usize {
        0
    }
}

/// The state of the input and output of one run.
pub(crate) struct Server<'a> {
    world: &'a mut dyn World,
    /// Output that has been evaluated and not yet flushed to the world.
    buffer: String,
    /// The bytes of the shown result that have been flushed, or `None` until the result begins.
    result_bytes: Option<usize>,
    /// The line that `getChar` is reading, with its line ending.
    line: String,
    /// The number of bytes of `line` that have been consumed.
    consumed: usize,
    /// Whether `getContents` has claimed the input, which leaves none for other requests.
    is_claimed: bool,
    /// The run's memory limit in bytes, which no line may exceed.
    memory: usize,
}

impl<'a> Server<'a> {
    pub fn new(world: &'a mut dyn World, memory: usize) -> Server<'a> {
        let (buffer, line) = (String::new(), String::new());
        Server { world, buffer, result_bytes: None, line, consumed: 0, is_claimed: false, memory }
    }

    /// Starts the machine, and performs the program's requests. Output that was written before a
    /// fault is still flushed.
    pub fn serve(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        let served = self.serve_all(machine);
        let flushed = self.flush();
        served.and(flushed)
    }

    fn serve_all(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        machine.start(&[], self)?;
        loop {
            let request = machine.evaluate(self)?;
            if request == DONE {
                return Ok(());
            }
            machine.unpack_current();
            match request {
                WRITE => {
                    self.write_string(machine)?;
                    machine.pop();
                }
                READ_LINE | READ_CHAR | READ_REST => self.answer(request, machine)?,
                _ => {
                    self.flush()?;
                    self.result_bytes = Some(0);
                    self.world.write_result("").map_err(stopped)?;
                    return self.write_string(machine);
                }
            }
        }
    }

    /// Evaluates the machine's current value, which is a string, and writes it out.
    fn write_string(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        let mut piece = String::new();
        while machine.next_text(&mut piece, self)? {
            self.buffer.push_str(&piece);
            piece.clear();
            if self.buffer.len() >= CHUNK_BYTES {
                self.flush()?;
            }
            // The shown result is one value, so it counts against the memory limit even if the
            // world does not retain it.
            machine.set_external_bytes(
                self.world.retained_bytes() + self.result_bytes.unwrap_or(0) + self.buffer.len(),
            )?;
        }
        Ok(())
    }

    /// Performs a read request, whose two fields are on the machine's stack. The run continues with
    /// the first field applied to the text, or with the second if the input has ended.
    fn answer(&mut self, request: u32, machine: &mut Machine<'_>) -> Result<(), Fault> {
        match self.take_input(request)? {
            Some(text) => {
                machine.pop_second();
                machine.apply_to_text(&text, self)
            }
            None => {
                machine.pop();
                Ok(())
            }
        }
    }

    /// Consumes the text that a read request asks for, or returns `None` if the input has ended.
    fn take_input(&mut self, request: u32) -> Result<Option<String>, Fault> {
        if self.is_claimed {
            return Ok(None);
        }
        self.is_claimed = request == READ_REST;
        if self.consumed == self.line.len() && !self.is_claimed {
            (self.line, self.consumed) = (self.read_input()?, 0);
        }
        if request == READ_CHAR {
            let next = self.line[self.consumed..].chars().next();
            self.consumed += next.map_or(0, char::len_utf8);
            return Ok(next.map(String::from));
        }
        let mut rest = std::mem::take(&mut self.line);
        rest.drain(..std::mem::take(&mut self.consumed));
        Ok(if self.is_claimed { Some(rest) } else { rest.pop().map(|_ending| rest) })
    }

    fn flush(&mut self) -> Result<(), Fault> {
        let written = match &mut self.result_bytes {
            _ if self.buffer.is_empty() => Ok(()),
            None => self.world.write(&self.buffer),
            Some(result_bytes) => {
                *result_bytes += self.buffer.len();
                self.world.write_result(&self.buffer)
            }
        };
        self.buffer.clear();
        written.map_err(stopped)
    }
}

impl Monitor for Server<'_> {
    fn poll(&mut self) -> bool {
        self.flush().is_ok() && self.world.poll().is_ok()
    }

    fn read_input(&mut self) -> Result<String, Fault> {
        self.flush()?;
        match self.world.read_line(self.memory).map_err(unreadable)? {
            Some(line) if line.len() > self.memory => Err(Fault::OutOfMemory),
            Some(line) => Ok(line + "\n"),
            None => Ok(String::new()),
        }
    }
}

/// Turns a failed write into an interruption. The world knows the reason, and reports it if it
/// matters.
fn stopped(_: io::Error) -> Fault {
    Fault::Interrupted
}

fn unreadable(error: io::Error) -> Fault {
    match error.kind() {
        io::ErrorKind::Interrupted => Fault::Interrupted,
        _ => Fault::Unreadable(error.to_string().into()),
    }
}

/// A [`World`] whose input and output are strings in memory.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    /// The input that is still to be read.
    pub input: String,
    /// The output so far.
    pub output: String,
    /// The shown result so far, or `None` if it has not begun.
    pub result: Option<String>,
}

impl World for Transcript {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        Ok(())
    }

    fn write_result(&mut self, text: &str) -> io::Result<()> {
        self.result.get_or_insert_default().push_str(text);
        Ok(())
    }

    fn read_line(&mut self, _: usize) -> io::Result<Option<String>> {
        let line = self.input.lines().next().map(str::to_owned);
        self.input.drain(..self.input.find('\n').map_or(self.input.len(), |end| end + 1));
        Ok(line)
    }

    fn poll(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn retained_bytes(&self) -> usize {
        self.output.len()
    }
}

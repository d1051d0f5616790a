//! Input and output. A program's value is a chain of requests, and this serves them one by one. Only
//! the text of `getContents` is read from inside the machine, a line at a time as it is needed.

use std::io;

use crate::machine::{Fault, Machine, Monitor};

/// Text is passed on in pieces of about this many bytes, or sooner if the program is slow.
const PIECE: usize = 4096;

// The constructors of `Request`, in `library/primitives.hm`.
const DONE: u32 = 0;
const WRITE: u32 = 1;
const READ_LINE: u32 = 2;
const READ_CHAR: u32 = 3;
const READ_REST: u32 = 4;

/// What a run can reach. An error from any of these stops it.
pub trait World {
    /// Takes more of what the program writes.
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// Takes more of the shown result, which comes after all that is written.
    fn write_result(&mut self, text: &str) -> io::Result<()>;

    /// The next line without its ending, or nothing at the end of the input. It may cut a line after
    /// `most` bytes, since the run has no room for that.
    fn read_line(&mut self, most: usize) -> io::Result<Option<String>>;

    /// Called about every millisecond, which is the time to flush output and to notice an interruption.
    fn poll(&mut self) -> io::Result<()>;

    /// The bytes of output that it keeps, which count as the run's memory.
    fn kept(&self) -> usize {
        0
    }
}

/// Serves one run.
pub(crate) struct Server<'a> {
    world: &'a mut dyn World,
    /// Text that has been evaluated and not yet passed on.
    piece: String,
    /// How many bytes of the result have been passed on, once that has begun.
    shown: Option<usize>,
    /// The line that `getChar` has begun, with its ending, and how many of its bytes have been taken.
    line: String,
    taken: usize,
    /// Whether `getContents` has claimed the input, which leaves none for other requests.
    is_claimed: bool,
    /// The run's limit in bytes, which no line may exceed.
    memory: usize,
}

impl<'a> Server<'a> {
    pub fn new(world: &'a mut dyn World, memory: usize) -> Server<'a> {
        let (piece, line) = (String::new(), String::new());
        Server { world, piece, shown: None, line, taken: 0, is_claimed: false, memory }
    }

    /// Starts the machine, and performs its root. What was written before a fault is passed on.
    pub fn serve(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        let served = self.serve_all(machine);
        let passed = self.pass_on();
        served.and(passed)
    }

    fn serve_all(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        machine.start(&[], self)?;
        loop {
            let request = machine.evaluate(self)?;
            if request == DONE {
                return Ok(());
            }
            machine.open();
            match request {
                WRITE => {
                    self.drain(machine)?;
                    machine.pop();
                }
                READ_LINE | READ_CHAR | READ_REST => self.answer(request, machine)?,
                _ => {
                    self.pass_on()?;
                    self.shown = Some(0);
                    self.world.write_result("").map_err(stopped)?;
                    return self.drain(machine);
                }
            }
        }
    }

    fn drain(&mut self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        while let Some(c) = machine.next_char(self)? {
            self.piece.push(c);
            if self.piece.len() >= PIECE {
                self.pass_on()?;
            }
            // A result is one value, so it has to fit even where it is not kept.
            machine.keep_outside(self.world.kept() + self.shown.unwrap_or(0) + self.piece.len())?;
        }
        Ok(())
    }

    /// Goes on with one of the two fields of a request to read.
    fn answer(&mut self, request: u32, machine: &mut Machine<'_>) -> Result<(), Fault> {
        match self.take_input(request)? {
            Some(text) => {
                machine.nip();
                machine.apply_to_text(&text, self)
            }
            None => {
                machine.pop();
                Ok(())
            }
        }
    }

    /// The text that a request asks for, unless the input has ended.
    fn take_input(&mut self, request: u32) -> Result<Option<String>, Fault> {
        if self.is_claimed {
            return Ok(None);
        }
        self.is_claimed = request == READ_REST;
        if self.taken == self.line.len() && !self.is_claimed {
            (self.line, self.taken) = (self.read_input()?, 0);
        }
        if request == READ_CHAR {
            let next = self.line[self.taken..].chars().next();
            self.taken += next.map_or(0, char::len_utf8);
            return Ok(next.map(String::from));
        }
        let mut rest = std::mem::take(&mut self.line);
        rest.drain(..std::mem::take(&mut self.taken));
        Ok(if self.is_claimed { Some(rest) } else { rest.pop().map(|_ending| rest) })
    }

    fn pass_on(&mut self) -> Result<(), Fault> {
        let written = match &mut self.shown {
            _ if self.piece.is_empty() => Ok(()),
            None => self.world.write(&self.piece),
            Some(shown) => {
                *shown += self.piece.len();
                self.world.write_result(&self.piece)
            }
        };
        self.piece.clear();
        written.map_err(stopped)
    }
}

impl Monitor for Server<'_> {
    fn poll(&mut self) -> bool {
        self.pass_on().is_ok() && self.world.poll().is_ok()
    }

    fn read_input(&mut self) -> Result<String, Fault> {
        self.pass_on()?;
        match self.world.read_line(self.memory).map_err(unreadable)? {
            Some(line) if line.len() > self.memory => Err(Fault::OutOfMemory),
            Some(line) => Ok(line + "\n"),
            None => Ok(String::new()),
        }
    }
}

/// The world knows why, and reports that itself if it matters.
fn stopped(_: io::Error) -> Fault {
    Fault::Interrupted
}

fn unreadable(error: io::Error) -> Fault {
    match error.kind() {
        io::ErrorKind::Interrupted => Fault::Interrupted,
        _ => Fault::Unreadable(error.to_string().into()),
    }
}

/// A world in memory.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    /// What is still to be read.
    pub input: String,
    /// What has been written.
    pub output: String,
    /// The shown result, as far as it has come.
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

    fn kept(&self) -> usize {
        self.output.len()
    }
}

//! The REPL on a pseudo-terminal.

#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use hm_tests::command::hm;
use nix::pty::{Winsize, openpty};
use nix::sys::signal::{SIGINT, kill};
use nix::unistd::Pid;

/// Only a broken REPL waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    child: Child,
    keyboard: File,
    output: Receiver<Vec<u8>>,
    unread: String,
    _home: tempfile::TempDir,
}

impl Terminal {
    fn open() -> Terminal {
        let size = Winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        let (pty, home) = (openpty(&size, None).unwrap(), tempfile::tempdir().unwrap());
        let side = || Stdio::from(pty.slave.try_clone().unwrap());
        let mut command = hm();
        command.env("TERM", "xterm").env("NO_COLOR", "1").env("HOME", home.path());
        let child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let (keyboard, (sender, output)) = (File::from(pty.master), channel());
        let mut screen = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let mut terminal = Terminal { child, keyboard, output, unread: String::new(), _home: home };
        terminal.expect("hm> ");
        terminal
    }

    fn send(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.keyboard.write_all(keys.as_ref()).unwrap();
        self
    }

    fn expect(&mut self, text: &str) -> &mut Terminal {
        while !self.unread.contains(text) {
            let Ok(more) = self.output.recv_timeout(PATIENCE) else {
                panic!("no {text:?} in {:?}", self.unread)
            };
            self.unread += &String::from_utf8_lossy(&more);
        }
        self.unread = self.unread.split_once(text).unwrap().1.to_owned();
        self
    }

    /// Ctrl-C during a run. The terminal would send this itself, if it controlled the process.
    fn interrupt(&mut self) -> &mut Terminal {
        kill(Pid::from_raw(self.child.id().try_into().unwrap()), SIGINT).unwrap();
        self
    }

    fn leave(&mut self) {
        self.expect("hm> ").send("\x04");
        assert_eq!(self.child.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn lines_typed_ahead_are_all_read() {
    let lines: String =
        (1..=300).map(|n| format!("x{n} = (x{}, 'a') `seq` {n}\r", n - 1)).collect();
    let mut terminal = Terminal::open();
    terminal.send(format!("x0 = 0\r{lines}[x300]\r")).expect("x300 :: Int").expect("[Int]").leave();
}

#[test]
fn a_paste_is_read_entry_by_entry() {
    let mut terminal = Terminal::open();
    terminal.send("\x1b[200~f x = y\r\n  where y = not x\r\n[f]\r\n:t Just f\r\n\x1b[201~\r");
    terminal
        .expect("f :: Bool -> Bool")
        .expect("[Bool -> Bool]")
        .expect("Maybe (Bool -> Bool)")
        .leave();
}

#[test]
fn a_byte_that_is_not_utf8_spoils_one_entry() {
    let mut terminal = Terminal::open();
    terminal.send("x = 'x'\r").expect("x :: Char").expect("hm> ");
    terminal.send(b"x = \"caf\xe9\"\r").expect("not UTF-8").expect("hm> ");
    terminal.send("[[x]]\r").expect("[String]").leave();
}

#[test]
fn a_signature_says_that_it_waits_and_ctrl_c_drops_only_the_entry() {
    let mut terminal = Terminal::open();
    terminal.send("f :: Int -> Int\r").expect("... ").send("\r").expect("waits").expect("hm> ");
    terminal.send("f x =\r").expect("... ").send("\x03").expect("hm> ");
    terminal.send("f x = x\r").expect("f :: Int -> Int").leave();
}

#[test]
fn ctrl_c_stops_a_run_and_keeps_the_environment() {
    let mut terminal = Terminal::open();
    terminal.send("x = 20\r").expect("x :: Int").expect("hm> ");
    for (entry, start) in
        [("print (x * x) >> print (length (repeat x))\r", "400"), ("[x ..]\r", "[20,21,")]
    {
        terminal.send(entry).expect(start).interrupt().expect("error[interrupted]").expect("hm> ");
    }
    terminal.send("x + 1\r").expect("21 :: Int").leave();
}

#[test]
fn a_run_reads_a_line_from_the_terminal_and_ctrl_c_stops_that_too() {
    let mut terminal = Terminal::open();
    terminal.send("ask = putStr (reverse \" ?eman\") >> fmap length getLine\r").expect("ask :: ");
    // The program writes its prompt, and then the line editor draws it again.
    terminal.expect("hm> ").send("ask\r").expect("name? ").expect("name? ");
    terminal.send("Ann\r").expect("3 :: IO Int");
    terminal.expect("hm> ").send("ask\r").expect("name? ").expect("name? ");
    terminal.send("\x03").expect("error[interrupted]").leave();
}

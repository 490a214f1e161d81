//! Text for a parser that wants bytes.

use std::io::{self, BufRead, Read};

use super::lines::{Text, line_ends};

pub(crate) struct TextReader {
    text: Text,
    chunk: String,
    position: usize,
    /// The line that has been reached.
    pub line: u64,
}

impl TextReader {
    pub fn new(text: Text) -> Self {
        Self { text, chunk: String::new(), position: 0, line: 1 }
    }
}

impl Read for TextReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

impl BufRead for TextReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.chunk.len() {
            self.chunk = self.text.next().map_err(io::Error::other)?.unwrap_or_default().text;
            self.position = 0;
        }
        Ok(&self.chunk.as_bytes()[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.line += line_ends(&self.chunk.as_bytes()[self.position..][..amount]);
        self.position += amount;
    }
}

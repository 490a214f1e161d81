use std::fmt;

/// A message shows at most this many characters of a value, and this many items of a list.
const LONGEST_SHOWN: usize = 60;
pub(crate) const MOST_SHOWN: usize = 12;

/// In place of a line's number, where there is none to name. Lines count from 1.
pub(crate) const NO_LINE: u64 = 0;

/// What is wrong with a file, where, and how to mend it.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    file: String,
    line: Option<u64>,
    column: Option<String>,
    message: String,
    io_kind: Option<std::io::ErrorKind>,
}

impl Error {
    /// An error about a file as a whole, or about no file if `file` is empty.
    pub fn new(file: impl fmt::Display, message: impl fmt::Display) -> Self {
        let (file, message) = (file.to_string(), message.to_string());
        Self(Box::new(Details { file, line: None, column: None, message, io_kind: None }))
    }

    /// The failure of a system call on this file.
    pub fn io(file: impl fmt::Display, cause: std::io::Error) -> Self {
        // One of our own errors may have come wrapped through a `Read`, and then stays as it was.
        cause.downcast::<Self>().unwrap_or_else(|cause| {
            let mut error = Self::new(file, &cause);
            error.0.io_kind = cause.raw_os_error().map(|_| cause.kind());
            error
        })
    }

    pub(crate) fn out_of_memory(file: &str, message: String) -> Self {
        let mut error = Self::new(file, message);
        error.0.io_kind = Some(std::io::ErrorKind::OutOfMemory);
        error
    }

    /// Sets the line, unless it is [`NO_LINE`].
    pub(crate) fn at(mut self, line: u64) -> Self {
        self.0.line = Some(line).filter(|&line| line != NO_LINE);
        self
    }

    pub(crate) fn in_column(mut self, column: impl fmt::Display) -> Self {
        self.0.column = Some(column.to_string());
        self
    }

    /// The line or row, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What the system reported, if the fault lies there and not in the data.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.0.io_kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, column, message, .. } = &*self.0;
        let file = Some(file.clone()).filter(|file| !file.is_empty());
        let place =
            [file, line.map(|line| format!("line {line}")), column.as_ref().map(|column| format!("column {column}"))];
        let place: Vec<String> = place.into_iter().flatten().collect();
        if place.is_empty() { f.write_str(message) } else { write!(f, "{}: {message}", place.join(", ")) }
    }
}

impl std::error::Error for Error {}

impl From<fjvote_graph::Cancelled> for Error {
    fn from(cancelled: fjvote_graph::Cancelled) -> Self {
        Self::new("", cancelled)
    }
}

/// A value from a file as a message shows it: in quotes, escaped, and cut if long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_SHOWN) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first few of a list, each [`quoted`].
pub(crate) fn some_of(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(MOST_SHOWN).map(|item| quoted(item.as_ref())).collect();
    shown.join(", ") + if items.next().is_some() { ", …" } else { "" }
}

/// A count with its noun: "1 row", "2 rows".
pub(crate) fn count(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

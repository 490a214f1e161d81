//! The command as it was typed, for the foot of a report.

/// The words of this process, quoted so that a shell would take them again.
pub fn command_line() -> String {
    let mut line = String::from("fjvote");
    for word in std::env::args_os().skip(1) {
        line.push(' ');
        line.push_str(&fjvote::report::shell_word(&word.to_string_lossy()));
    }
    line
}

//! The names of settings, as each front end writes them.
//!
//! A message from the numerical crates puts the name of a setting in backticks, as in `` `max_memory` ``, and puts a
//! user's own text in double quotes, with `{:?}`. So the first can be respelled, and the second left alone.

/// How a front end's users write the name of a setting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// `--max-memory`, or `-k`.
    Flag,
    /// `` `max_memory` ``, as the library has it.
    Keyword,
}

impl Spelling {
    /// The setting of this name.
    pub fn setting(self, name: &str) -> String {
        match self {
            Self::Flag if name.len() == 1 => format!("-{name}"),
            Self::Flag => format!("--{}", name.replace('_', "-")),
            Self::Keyword => format!("`{name}`"),
        }
    }

    /// The message with each setting respelled. It must hold a user's text only in quotes, so it must not come from
    /// `fjvote-io`, which writes paths bare.
    pub fn respell(self, message: &str) -> String {
        let mut respelled = String::with_capacity(message.len());
        let mut rest = message;
        while let Some(start) = rest.find(['"', '`']) {
            let (plain, marked) = rest.split_at(start);
            respelled.push_str(plain);
            if let Some((name, after)) = split_setting(marked) {
                respelled.push_str(&self.setting(name));
                rest = after;
            } else {
                let length = if marked.starts_with('"') { quotation_length(marked) } else { '`'.len_utf8() };
                respelled.push_str(&marked[..length]);
                rest = &marked[length..];
            }
        }
        respelled + rest
    }
}

/// If the text starts with a setting: its name, and what follows it.
fn split_setting(text: &str) -> Option<(&str, &str)> {
    let (name, after) = text.strip_prefix('`')?.split_once('`')?;
    let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    is_name.then_some((name, after))
}

/// The bytes of the quotation that starts the text, both marks included. A mark after a backslash does not end it.
fn quotation_length(text: &str) -> usize {
    let mut escaped = false;
    for (position, character) in text.char_indices().skip(1) {
        if character == '"' && !escaped {
            return position + 1;
        }
        escaped = character == '\\' && !escaped;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::Spelling;

    #[test]
    fn a_setting_becomes_a_flag_or_stays_a_keyword() {
        let message = "raise `max_memory`, or lower θ (`theta`) or `k`";
        assert_eq!(Spelling::Flag.respell(message), "raise --max-memory, or lower θ (--theta) or -k");
        assert_eq!(Spelling::Keyword.respell(message), message);
    }

    #[test]
    fn a_users_text_is_left_alone() {
        for id in ["`max_memory`", "\"`k`", "\\", "\\\"`k`\\", "`", "é`k`\n"] {
            let respelled = Spelling::Flag.respell(&format!("`only` has {id:?} and {id:?}; see `keep`"));
            assert_eq!(respelled, format!("--only has {id:?} and {id:?}; see --keep"));
        }
    }

    #[test]
    fn other_marks_are_left_alone() {
        for message in ["a ` alone", "``", "`Not a setting`", "an open \"quotation of `k`", "\""] {
            assert_eq!(Spelling::Flag.respell(message), message);
        }
    }
}

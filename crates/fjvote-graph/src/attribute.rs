use crate::{Error, Users};

/// A label for each user, such as a party or a region. Results can be grouped by it.
#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    name: String,
    labels: Vec<String>,
    codes: Vec<u32>,
}

impl Attribute {
    /// From one value a user. The empty string is the label of users who have none.
    ///
    /// # Errors
    /// If there are more distinct labels than [`MAX_USERS`](crate::MAX_USERS).
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut labels = Users::default();
        let codes = values.into_iter().map(|value| labels.intern(value.as_ref())).collect::<Result<_, _>>()?;
        Self::from_codes(name, labels.ids().map(String::from).collect(), codes)
    }

    /// From the distinct labels and, for each user, a position among them.
    ///
    /// # Errors
    /// If a code is past the last label.
    pub fn from_codes(name: impl Into<String>, labels: Vec<String>, codes: Vec<u32>) -> Result<Self, Error> {
        if codes.iter().any(|&code| code as usize >= labels.len()) {
            return Err(Error::Malformed("an attribute refers to a label that it does not have"));
        }
        Ok(Self { name: name.into(), labels, codes })
    }

    /// The name of the column or node attribute that it came from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The distinct labels.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// For each user, a position in [`Attribute::labels`].
    pub fn codes(&self) -> &[u32] {
        &self.codes
    }

    /// The label of one user.
    ///
    /// # Panics
    /// If there is no such user.
    pub fn label(&self, user: u32) -> &str {
        &self.labels[self.codes[user as usize] as usize]
    }
}

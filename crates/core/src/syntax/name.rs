use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use ecow::EcoString;

use crate::binding::Hint;

/// The name of a variable, label or type. Cloning is cheap: a short one is held in place, and a long one is shared.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(EcoString);

impl Name {
    /// The label of a tuple's component. The first, at position 0, is `1`.
    pub fn position(position: usize) -> Self {
        match "123456789".get(position..position.saturating_add(1)) {
            Some(digit) => digit.into(),
            None => position.saturating_add(1).to_string().into(),
        }
    }

    /// Its text.
    #[inline]
    pub fn as_str(&self) -> &str {
        self
    }

    /// What comes before its first prime.
    pub(crate) fn root(&self) -> &str {
        &self[..self.bytes().position(|byte| byte == b'\'').unwrap_or(self.len())]
    }

    /// Whether it starts with a capital, as the name of a type does.
    #[inline]
    pub fn is_capitalised(&self) -> bool {
        self.starts_with(char::is_uppercase)
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Name {
    #[inline]
    fn as_ref(&self) -> &str {
        self
    }
}

impl Borrow<str> for Name {
    #[inline]
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq<str> for Name {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Name {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

impl From<&str> for Name {
    #[inline]
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl From<&str> for Hint<Name> {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

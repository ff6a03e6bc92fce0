//! Which language a file is in, and how strictly to read it.

use std::fmt;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The language of 2021 and 2022.
    Cimple,
    /// The language of 2015.
    Strange,
}

/// One year's grammar of the course.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// Strange.
    Strange2015,
    /// Cimple with declarations before a block's braces.
    Cimple2021,
    /// Cimple with declarations inside them.
    Cimple2022,
}

/// How to read a file. Convert a [`Language`] for all that is accepted by default, or an
/// [`Edition`] for exactly that year's grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub(crate) language: Language,
    pub(crate) edition: Option<Edition>,
}

impl Language {
    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Cimple => "ci",
            Self::Strange => "st",
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Cimple => Self::Strange,
            Self::Strange => Self::Cimple,
        }
    }
}

impl Edition {
    /// The language that this is an edition of.
    pub fn language(self) -> Language {
        match self {
            Self::Strange2015 => Language::Strange,
            Self::Cimple2021 | Self::Cimple2022 => Language::Cimple,
        }
    }
}

impl From<Language> for Dialect {
    fn from(language: Language) -> Self {
        Self { language, edition: None }
    }
}

impl From<Edition> for Dialect {
    fn from(edition: Edition) -> Self {
        Self { language: edition.language(), edition: Some(edition) }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cimple => "Cimple",
            Self::Strange => "Strange",
        })
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Strange2015 => "2015",
            Self::Cimple2021 => "2021",
            Self::Cimple2022 => "2022",
        })
    }
}

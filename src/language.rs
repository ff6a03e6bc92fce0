//! Which language a file is in, and how strictly to read it. There is one for each file of `grammar/`.

use std::fmt;
use std::sync::LazyLock;

use crate::header::{Header, Phrase};

// The enums `Language` and `Edition`, and the tables `LANGUAGES` and `EDITIONS` in the same order.
include!(concat!(env!("OUT_DIR"), "/languages.rs"));

static HEADERS: LazyLock<Vec<Header<'static>>> = LazyLock::new(|| {
    let read = |&(_, text): &(Language, &'static str)| Header::read(text);
    LANGUAGES.iter().map(read).collect::<Result<_, _>>().expect("the build has read them")
});

/// How to read a file. Convert a [`Language`] for all that is accepted by default, or an
/// [`Edition`] for exactly that year's grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub(crate) language: Language,
    pub(crate) edition: Option<Edition>,
}

impl Language {
    /// Every language that this build has. The one to assume comes first.
    pub fn all() -> impl Iterator<Item = Self> {
        LANGUAGES.iter().map(|&(language, _)| language)
    }

    /// The usual extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.header().extensions[0]
    }

    /// The language whose files have this extension, in any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::all().find(|language| language.header().extensions.iter().any(is_it))
    }

    pub(crate) fn header(self) -> &'static Header<'static> {
        &HEADERS[self as usize]
    }

    /// From the oldest.
    pub(crate) fn editions(self) -> impl Iterator<Item = Edition> {
        Edition::all().filter(move |edition| edition.language() == self)
    }

    /// How its latest edition writes a construct.
    pub(crate) fn phrase(self, phrase: Phrase) -> Option<&'static str> {
        self.editions().last()?.phrase(phrase)
    }
}

impl Edition {
    /// Every edition that this build has, from the oldest.
    pub fn all() -> impl Iterator<Item = Self> {
        EDITIONS.iter().map(|&(edition, ..)| edition)
    }

    /// The language that this is an edition of.
    pub fn language(self) -> Language {
        EDITIONS[self as usize].1
    }

    pub(crate) fn year(self) -> u16 {
        EDITIONS[self as usize].2
    }

    /// How it writes a construct, if it has that construct.
    pub(crate) fn phrase(self, phrase: Phrase) -> Option<&'static str> {
        self.language().header().phrases(phrase, self.year()).next()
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
        f.write_str(self.header().name)
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.year())
    }
}

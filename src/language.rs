//! Which language a file is in, and how strictly to read it. There is one for each file of
//! `grammar/`, and `--grammar` loads another.

use std::fmt;
use std::sync::LazyLock;

use crate::header::{Header, Phrase};

// The enums `Language` and `Edition`, and the tables `LANGUAGES` and `EDITIONS` that describe them.
include!(concat!(env!("OUT_DIR"), "/languages.rs"));

static HEADERS: LazyLock<Vec<Header<'static>>> = LazyLock::new(|| {
    let read = |&(_, text): &(Language, &'static str)| Header::read(text);
    LANGUAGES.iter().map(read).collect::<Result<_, _>>().expect("the build has read them")
});

/// A language whose grammar was read at run time. Its header tells it from all others.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct LoadedLanguage(pub(crate) &'static Header<'static>);

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LoadedEdition {
    language: LoadedLanguage,
    year: u16,
}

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
        Self::all().find(|language| language.has_extension(extension))
    }

    #[doc(hidden)]
    pub fn has_extension(self, extension: &str) -> bool {
        self.header().extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
    }

    /// From the oldest.
    #[doc(hidden)]
    pub fn editions(self) -> impl Iterator<Item = Edition> {
        let mut editions: Vec<Edition> = match self {
            Self::Loaded(language) => {
                let edition = |&year: &u16| Edition::Loaded(LoadedEdition { language, year });
                language.0.years.iter().map(edition).collect()
            }
            _ => Edition::all().filter(|edition| edition.language() == self).collect(),
        };
        editions.sort_by_key(|edition| edition.year());
        editions.into_iter()
    }

    pub(crate) fn header(self) -> &'static Header<'static> {
        match self {
            Self::Loaded(LoadedLanguage(header)) => header,
            _ => &HEADERS[Self::all().take_while(|&other| other != self).count()],
        }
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
        self.language_and_year().0
    }

    pub(crate) fn year(self) -> u16 {
        self.language_and_year().1
    }

    fn language_and_year(self) -> (Language, u16) {
        if let Self::Loaded(LoadedEdition { language, year }) = self {
            return (Language::Loaded(language), year);
        }
        let (_, language, year) = EDITIONS[Self::all().take_while(|&other| other != self).count()];
        (language, year)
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

impl PartialEq for LoadedLanguage {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for LoadedLanguage {}

impl fmt::Debug for LoadedLanguage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name)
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

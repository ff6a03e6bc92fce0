//! What the grammars accept beyond one edition of the course, and what each use of it costs.

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::language::Edition;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extension {
    /// After a statement that ends in `}`.
    NoSemicolon,
    /// After one that ends in the `;` of its body.
    NoSecondSemicolon,
    /// After an unbraced body, before `}`.
    NoSemicolonAfterBody,
    SemicolonBetweenSubprograms,
    GroupAsStatement,
    DefaultInIncase,
    SignAfterOperator,
    EmptyParentheses,
}

/// What a parse has met of these forms, and of each edition's blocks.
pub struct Notes {
    edition: Option<Edition>,
    latest: Option<(Extension, Span)>,
    /// The blocks that only another edition allows.
    foreign_blocks: Vec<(Edition, Span)>,
    /// Whether anything in the file rules out that other edition too.
    fits_no_other_edition: bool,
}

impl Notes {
    pub fn new(edition: Option<Edition>) -> Self {
        Self { edition, latest: None, foreign_blocks: Vec::new(), fits_no_other_edition: false }
    }

    pub fn extension(&mut self, extension: Extension, span: Span, diagnostics: &mut Diagnostics) {
        self.fits_no_other_edition = true;
        // Nested bodies that end together all lack their `;` at one place.
        let is_repeat = self.latest.replace((extension, span)) == Some((extension, span));
        let is_silent = extension == Extension::GroupAsStatement && self.edition.is_none();
        if !is_repeat && !is_silent {
            diagnostics.push(messages::extension(extension, span));
        }
    }

    /// Notes a block that only `edition` allows.
    pub fn block(&mut self, edition: Edition, span: Span) {
        match self.edition {
            Some(wanted) if wanted == edition => self.fits_no_other_edition = true,
            Some(_) => self.foreign_blocks.push((edition, span)),
            None => {}
        }
    }

    pub fn finish(&mut self, diagnostics: &mut Diagnostics) {
        self.foreign_blocks.sort_by_key(|&(_, span)| span);
        let (Some(wanted), Some(&(found, first))) = (self.edition, self.foreign_blocks.first())
        else {
            return;
        };
        if !self.fits_no_other_edition {
            return diagnostics.push(messages::file_of_other_edition(first, found, wanted));
        }
        for &(_, span) in &self.foreign_blocks {
            diagnostics.push(messages::block_of_other_edition(span, found, wanted));
        }
    }
}

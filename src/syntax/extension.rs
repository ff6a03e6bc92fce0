//! What the grammars accept beyond one edition of the course, and what each use of it costs.

use super::messages;
use crate::diagnostics::Diagnostics;
use crate::language::Edition;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extension {
    SemicolonBetweenSubprograms,
    TrailingSemicolon,
    GroupAsStatement,
    DefaultInIncase,
    SignAfterOperator,
    EmptyParentheses,
}

/// What a parse has met of these forms, and of each edition's blocks.
pub struct Notes {
    edition: Option<Edition>,
    /// The edition of the first block that only one edition allows.
    pub first_form: Option<Edition>,
    /// The blocks that only another edition allows.
    foreign_blocks: Vec<(Edition, Span)>,
    /// Whether anything in the file rules out that other edition too.
    fits_no_other_edition: bool,
}

impl Notes {
    pub fn new(edition: Option<Edition>) -> Self {
        Self { edition, first_form: None, foreign_blocks: Vec::new(), fits_no_other_edition: false }
    }

    pub fn extension(&mut self, extension: Extension, span: Span, diagnostics: &mut Diagnostics) {
        self.fits_no_other_edition = true;
        let is_silent = extension == Extension::GroupAsStatement && self.edition.is_none();
        if !is_silent {
            diagnostics.push(messages::extension(extension, span));
        }
    }

    /// `offsets` has one entry for each `;` that the parser has put in.
    pub fn omitted_semicolons(
        &mut self,
        offsets: &[u32],
        text: &str,
        diagnostics: &mut Diagnostics,
    ) {
        for together in offsets.chunk_by(|one, next| one == next) {
            self.fits_no_other_edition = true;
            diagnostics.push(messages::omitted_semicolons(together[0], together.len(), text));
        }
    }

    /// Notes a block that only `edition` allows.
    pub fn block(&mut self, edition: Edition, span: Span) {
        self.first_form.get_or_insert(edition);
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
            diagnostics.push(messages::file_of_other_edition(first, found, wanted));
            return;
        }
        for &(_, span) in &self.foreign_blocks {
            diagnostics.push(messages::block_of_other_edition(span, found, wanted));
        }
    }
}

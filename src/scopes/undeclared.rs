//! Names that are not declared: what to say of each, and one `declare` that would mend them all.

use rustc_hash::FxHashMap;

use super::{MAIN, RoutineId, SymbolTable};
use crate::arena::Table;
use crate::diagnostics::{Diagnostic, Diagnostics, Edit, Fix};
use crate::header::Phrase;
use crate::source::escape::shortened;
use crate::syntax::Tree;
use crate::syntax::ast::{Block, BlockId, Symbol};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Part;

/// The first use of an unknown name in one routine.
pub struct Unknown {
    pub symbol: Symbol,
    pub routine: RoutineId,
    pub diagnostic: Diagnostic,
    /// Whether it is used as a variable, and is no slip for another name.
    pub needs_declaring: bool,
}

/// `blocks` has the block of each routine.
pub fn report(
    mut unknowns: Vec<Unknown>,
    tree: &Tree,
    table: &SymbolTable,
    blocks: &Table<super::Routine, BlockId>,
    diagnostics: &mut Diagnostics,
) {
    unknowns.sort_by_key(|unknown| unknown.diagnostic.place.span);

    // A name belongs in the innermost routine that encloses all its uses.
    let mut homes: FxHashMap<Symbol, RoutineId> = FxHashMap::default();
    for unknown in unknowns.iter().filter(|unknown| unknown.needs_declaring) {
        let home = homes.entry(unknown.symbol).or_insert(unknown.routine);
        while !table.is_within(unknown.routine, *home) {
            *home = table.routines[*home].parent.unwrap_or(MAIN);
        }
    }

    // Each routine's missing names, and the first message about one of them.
    let mut missing: FxHashMap<RoutineId, (usize, Vec<&str>)> = FxHashMap::default();
    for (index, unknown) in unknowns.iter().enumerate() {
        if unknown.needs_declaring
            && let Some(home) = homes.remove(&unknown.symbol)
        {
            let (_, names) = missing.entry(home).or_insert((index, Vec::new()));
            names.push(tree.ast.spellings[unknown.symbol]);
        }
    }

    for (home, (first, names)) in missing {
        let block = &tree.ast.blocks[blocks[home]];
        let Some((shown, edit)) = declaration(&names.join(", "), block, tree) else { continue };
        let place = if home == MAIN {
            "the program".to_owned()
        } else {
            format!("`{}`", shortened(tree.ast.spellings[table.routines[home].name.symbol]))
        };
        let said = unknowns[first].diagnostic.clone();
        let help = format!("add `{shown}` to the declarations of {place}");
        unknowns[first].diagnostic = said.more_help(&help).fix(Fix::possible([edit]));
    }
    for mut unknown in unknowns {
        if unknown.diagnostic.help.is_none() {
            let help = "add it to a `declare` list of this block, or of one around it";
            unknown.diagnostic = unknown.diagnostic.help(help);
        }
        diagnostics.push(unknown.diagnostic);
    }
}

/// The text that declares `names`, cut short for a message, and the edit that adds it to `block`.
fn declaration(names: &str, block: &Block, tree: &Tree) -> Option<(String, Edit)> {
    let text = tree.source.text();
    let (keyword, ending) = tree.language.phrase(Phrase::Declare)?.split_once("$names")?;
    let has_one_list = !Grammar::of(tree.language).automaton.repeats(Part::Declare);
    if has_one_list && let Some(last) = tree.ast.items(block.variables).last() {
        let edit = Edit::insert(tree.ast.names[last].span.end, format!(", {names}"));
        return Some((shortened(names), edit));
    }
    // A block with only a body could be of either edition, so it follows the rest of the file.
    let mut at = block.start as usize;
    let program = tree.edition.and_then(|edition| edition.phrase(Phrase::Program)).unwrap_or("{");
    let declares_inside = program.split("$declarations").next()?.contains('{');
    if declares_inside && text[at..].starts_with('{') && !text[..at].ends_with('{') {
        at += "{".len();
    }
    at = text.len() - text[at..].trim_start().len();
    if has_one_list && text[at..].starts_with(keyword.trim()) {
        let edit = Edit::insert((at + keyword.trim().len()) as u32, format!(" {names}"));
        return Some((shortened(names), edit));
    }

    let margin = tree.source.margin_at(at as u32);
    let starts_line = text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
    let space = if starts_line { format!("\n{margin}") } else { " ".to_owned() };
    let edit = Edit::insert(at as u32, format!("{keyword}{names}{ending}{space}")).kept_apart(text);
    Some((format!("{keyword}{}{ending}", shortened(names)), edit))
}

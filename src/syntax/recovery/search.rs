//! Searches for the cheapest readings of the text round an error, and judges whether the best has a
//! rival. A reading's cost is that of its slips, and of all in the file that speaks against it.

use super::hints::{self, Advice};
use super::repair::{New, Repair};
use super::route::{ALL_THE_WAY, Detour};
use super::site::Site;
use super::slips::{self, BLUNDER, Cost, HABIT, OVERSIGHT, Slip};
use super::spelling::is_foreign_word;
use crate::diagnostics::Diagnostic;
use crate::syntax::known::Kind;

/// How many tokens before the error the slip may be.
const LOOK_BACK: isize = 24;
/// How many tokens a missing pair of brackets may hold.
const LONGEST_PAIR: isize = 60;
/// How many tokens in a row may be wrong, and how many unfinished repairs get another change.
const MOST_CHANGES: usize = 3;
const MOST_EXTENDED: usize = 30;

/// A reading that costs no more than this above the best is its rival. So one slip of a key is a rival
/// of any other, and a habit has rivals only among the commonest slips.
const MARGIN: Cost = 3;

// What speaks against a reading.
const ANOTHER_CHANGE: Cost = 2;
const ANOTHER_ERROR: Cost = 4;
const ODD_BRACE: Cost = 4;
const UNKNOWN_NAME: Cost = 4;
/// For each token by which the parse after it falls short of `PROOF`.
const UNPROVEN: Cost = 3;
const PROOF: usize = 3;

/// A way to read the text that gets past the error.
pub struct Reading {
    pub repair: Repair,
    pub detours: Vec<Detour>,
    /// The cost of its slips alone.
    pub slip_cost: Cost,
    pub cost: Cost,
    /// The next token that fails.
    progress: usize,
    /// Whether enough tokens parse after it.
    pub is_proven: bool,
    /// What a hint says of it.
    pub advice: Option<Diagnostic>,
}

/// The best reading and its rivals, the cheapest first. No two give the same program.
pub fn readings(site: &Site) -> Vec<Reading> {
    let mut search = Search { site, found: Vec::new(), unfinished: Vec::new() };
    for (Advice { diagnostic, repair }, cost) in hints::all(site) {
        search.try_repair(Slip { repair, cost }, Some(diagnostic));
    }
    for at in (first_suspect(site)..=0).rev() {
        let Some(stack) = site.index(at).and_then(|at| site.route.stack_before(at)) else {
            continue;
        };
        for slip in slips::of_token(site, at, stack).into_iter().chain(slips::of_keys(site, at)) {
            if !search.try_with_closer(&slip) {
                search.try_repair(slip, None);
            }
        }
    }
    for _ in 1..MOST_CHANGES {
        search.extend_unfinished();
    }
    search.rivals()
}

/// Whether the author can have meant nothing but the first reading, as far as the syntax shows.
pub fn is_unrivalled(site: &Site, readings: &[Reading]) -> bool {
    let [only] = readings else { return false };
    // A comment or a block that never ends makes all the text after it doubtful.
    let is_closed = site.scan.open_comment.is_none() && site.surplus_after(&only.detours) == 0;
    is_closed && !only.repair.is_example && only.slip_cost < BLUNDER
}

/// The search goes back to the start of the statement, and a little further.
fn first_suspect(site: &Site) -> isize {
    let mut at = -1;
    while at > -LOOK_BACK && !matches!(site.kind(at), Kind::Semicolon | Kind::LeftBrace) {
        at -= 1;
    }
    site.earliest().max(at - 3)
}

struct Search<'a> {
    site: &'a Site<'a>,
    found: Vec<Reading>,
    /// The repairs after which the very next token fails, each with the index of that token.
    unfinished: Vec<(Slip, usize)>,
}

impl Search<'_> {
    /// A reading that costs more cannot be the best, nor its rival.
    fn most_cost(&self) -> Cost {
        self.found.iter().map(|reading| reading.cost + MARGIN).min().unwrap_or(Cost::MAX)
    }

    fn try_repair(&mut self, slip: Slip, advice: Option<Diagnostic>) {
        let site = self.site;
        let Some(detours) = slip.repair.detours(site).filter(|_| slip.cost <= self.most_cost())
        else {
            return;
        };
        let Some(progress) = site.route.progress(&detours) else { return };
        let error = site.route.at;
        // The token at the error may have a flaw that the parser would not see.
        let keeps_flaw = site.flaw(0).is_some() && !slip.repair.removes(0);
        let fails_at_once = detours.iter().any(|detour| detour.tokens.end == progress);
        if progress >= error && fails_at_once && advice.is_none() && !keeps_flaw {
            self.unfinished.push((slip.clone(), progress));
        }
        if progress <= error || keeps_flaw {
            return;
        }
        let mut cost = slip.cost + self.cost_of_names(&slip.repair);
        // A hint knows the tokens that it changes, so those count as proof too. A foreign word needs none.
        let start = if advice.is_some() { error } else { error.max(detours[0].tokens.end) };
        let is_word = slip.cost == HABIT && (advice.is_none() || site.flaw(0).is_some());
        let proof = if is_word { 0 } else { PROOF };
        let unproven = (start + proof).min(site.tokens.len() - 1).saturating_sub(progress);
        if progress != ALL_THE_WAY {
            cost += ANOTHER_ERROR + UNPROVEN * unproven as Cost;
        }
        if site.surplus_after(&detours).abs() > site.surplus.abs() {
            cost += ODD_BRACE;
        }
        let Slip { repair, cost: slip_cost } = slip;
        self.found.push(Reading {
            repair,
            detours,
            slip_cost,
            cost,
            progress,
            is_proven: unproven == 0,
            advice,
        });
    }

    /// If the repair adds a `(` or a `[`, its partner may be missing too. Returns whether it is.
    fn try_with_closer(&mut self, slip: &Slip) -> bool {
        let site = self.site;
        let detours = slip.repair.detours(site).unwrap_or_default();
        let [Detour { tokens, replacement }] = &detours[..] else { return false };
        let pair =
            site.pairs.small.iter().find(|pair| tokens.is_empty() && replacement[..] == [pair.0]);
        let Some(closer) = pair.and_then(|pair| site.lexer.spelling(pair.1)) else { return false };
        let alone = site.route.progress(&detours).unwrap_or(0);
        let earlier = self.found.len();
        let start = site.offset(tokens.start);
        // Brackets are forgotten after a keyword sooner than inside an expression.
        let cost = if site.is_keyword(start - 1) { slip.cost + 1 } else { slip.cost + OVERSIGHT };
        let mut end = start;
        while end <= LONGEST_PAIR.min(site.end()) && site.index(end) <= Some(alone) {
            let repair = slip.repair.clone().and(slips::insert(site, end, closer));
            self.try_repair(Slip { repair, cost }, None);
            // The new pair must not cross an old one.
            match site.partner(end) {
                Some(partner) if partner < end => break,
                Some(partner) => end = partner + 1,
                None => end += 1,
            }
        }
        self.found[earlier..].iter().any(|reading| reading.progress > alone)
    }

    /// Changes one more token after each of the cheapest unfinished repairs.
    fn extend_unfinished(&mut self) {
        let site = self.site;
        let mut unfinished = std::mem::take(&mut self.unfinished);
        // Those that are past the error come first.
        unfinished.sort_by_key(|(slip, failing)| (*failing == site.route.at, slip.cost));
        unfinished.truncate(MOST_EXTENDED);
        for (first, failing) in unfinished {
            let mut detours = first.repair.detours(site).unwrap_or_default();
            detours.retain(|detour| detour.tokens.end <= failing);
            let Some(stack) = site.route.stack_after(&detours) else { continue };
            // One habit often brings another, as in `!(a = b)`.
            let so_far = if first.cost == HABIT { HABIT } else { first.cost + ANOTHER_CHANGE };
            if so_far + OVERSIGHT > self.most_cost() {
                continue;
            }
            for next in slips::of_token(site, site.offset(failing), stack) {
                let mut repair = first.repair.clone().and(next.repair);
                repair.changes.sort_by_key(|change| change.tokens.start);
                self.try_repair(Slip { repair, cost: so_far + next.cost }, None);
            }
        }
    }

    /// What the declarations say against a repair: it keeps a name by the error that is not declared,
    /// or makes one that stands nowhere else.
    fn cost_of_names(&self, repair: &Repair) -> Cost {
        let site = self.site;
        let mut cost = 0;
        for at in -1..=1 {
            if site.is_undeclared(at) && !repair.removes(at) && !is_foreign_word(site.text(at)) {
                cost += UNKNOWN_NAME / 2;
            }
        }
        let count = |name: &str| site.names.counts.get(name).copied().unwrap_or(0);
        for change in &repair.changes {
            let New::Text(text) = &change.new else { continue };
            let mut old = change.tokens.clone();
            // A name that is declared and never used stands nowhere else either.
            let may_be_unused = (old.start..=old.end).any(|at| site.declares(at))
                && old.all(|at| count(site.text(at)) <= 1 && !site.is_keyword(at));
            for token in site.lexer.tokens(text) {
                let name = &text[token.span.range()];
                if site.lexer.kind(token.terminal) == Kind::Name
                    && count(name) == 0
                    && !may_be_unused
                {
                    cost += UNKNOWN_NAME * 2;
                }
            }
        }
        cost
    }

    fn rivals(mut self) -> Vec<Reading> {
        // Of those that tie, a hint comes first, and then the one that adds the fewest tokens.
        self.found.sort_by_key(|reading| {
            let added: usize = reading.detours.iter().map(|detour| detour.replacement.len()).sum();
            (reading.cost, reading.advice.is_none(), added)
        });
        let most = self.most_cost();
        // One that fails sooner than the best would need one more slip to be right.
        let progress = self.found.first().map_or(0, |best| best.progress);
        self.found.retain(|reading| reading.cost <= most && reading.progress >= progress);
        let extents = self.found.iter().map(|reading| reading.repair.extent());
        let all = extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);

        let mut programs: Vec<String> = Vec::new();
        let mut rivals = Vec::new();
        for reading in self.found {
            let words = reading.repair.words(self.site, all.start..all.end + 1);
            // An empty statement at the end of a block changes nothing.
            let program = words.join(" ").replace("; }", "}");
            if !programs.contains(&program) {
                programs.push(program);
                rivals.push(reading);
            }
        }
        rivals
    }
}

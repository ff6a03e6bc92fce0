//! What the page asks, and what it is answered. `web/src/protocol.ts` is generated from this file.

use serde::{Deserialize, Serialize};

/// Gives each type its form in JSON and in TypeScript.
macro_rules! protocol {
    ($($(#[$attribute:meta])* pub $kind:ident $name:ident $body:tt)*) => {
        $(
            #[derive(Clone, Serialize, Deserialize)]
            #[cfg_attr(test, derive(ts_rs::TS))]
            #[serde(rename_all = "camelCase")]
            $(#[$attribute])*
            pub $kind $name $body
        )*

        #[cfg(test)]
        fn typescript() -> String {
            let config = ts_rs::Config::new();
            [$(format!("export {}\n", <$name as ts_rs::TS>::decl(&config))),*].join("\n")
        }
    };
}

protocol! {
    #[serde(tag = "kind")]
    pub enum Request {
        Analyze { settings: Settings, stages: Vec<Stage> },
        Parse { settings: Settings, moves: u32 },
        /// Starts a run of the program, or of another compiler's code for it.
        Start { settings: Settings, own: Option<OwnCode> },
        /// Moves along the run that was started.
        Move { motion: Motion, unit: Unit, input: String, breakpoints: Vec<u32> },
        Compare { settings: Settings, own: OwnCode, input: String },
        Explain { code: String },
        Summarize { dialect: String },
        ShowGrammar { dialect: String, view: GrammarView },
        /// The first half of loading a grammar. LALRPOP runs between the two.
        PrepareGrammar { text: String },
        LoadGrammar { text: String, run: Generated },
    }

    /// Each has the kind of its request.
    #[serde(tag = "kind", content = "value")]
    pub enum Answer {
        Analyze(Analysis),
        Parse(ParserState),
        Start(Started),
        Move(Moment),
        Compare(Difference),
        Explain(Explanation),
        Summarize(Summary),
        ShowGrammar(ShownGrammar),
        PrepareGrammar(Prepared),
        LoadGrammar(Loaded),
        /// Stands in for any answer that cannot be given.
        Problem(String),
    }

    pub struct Settings {
        pub text: String,
        /// A language's name in small letters, or a year. For the edited grammar, `edited` or `edited YEAR`.
        pub dialect: String,
        pub target: Isa,
        pub optimize: bool,
    }

    #[derive(Copy)]
    pub enum Isa { Mips, Riscv }

    // ---- The editor and the stages ----

    /// In the UTF-16 units that JavaScript counts.
    pub struct Range { pub from: u32, pub to: u32 }

    pub struct Analysis {
        pub name: Option<String>,
        pub colours: Vec<(u32, u32, Colour)>,
        pub messages: Vec<Message>,
        pub stages: Vec<ShownStage>,
    }

    pub enum Colour { Keyword, Number, Symbol, Comment }

    pub struct Message {
        pub range: Range,
        pub line: u32,
        pub is_error: bool,
        pub code: String,
        pub text: String,
        /// The help, and what is said of other places.
        pub notes: Vec<String>,
        pub fix: Option<Fix>,
    }

    pub struct Fix { pub is_certain: bool, pub edits: Vec<Edit> }

    pub struct Edit { pub from: u32, pub to: u32, pub insert: String }

    #[derive(Copy)]
    pub enum Stage { Tokens, Tree, Symbols, Quads, Graph, Mips, Riscv, C }

    #[serde(tag = "kind", content = "value")]
    pub enum ShownStage { Listing(Listing), Graph(Graph), Problem(String) }

    pub struct Listing {
        pub text: String,
        /// For each line of the text, its source line, or 0.
        pub lines: Vec<u32>,
    }

    pub struct Graph {
        pub routines: Vec<RoutineGraph>,
        /// The whole of it as a file, to download.
        pub file: String,
    }

    pub struct RoutineGraph {
        pub name: String,
        pub width: usize,
        pub height: usize,
        pub blocks: Vec<Block>,
        pub arrows: Vec<Jump>,
    }

    pub struct Block { pub x: usize, pub y: usize, pub width: usize, pub height: usize, pub quads: Vec<Label> }

    pub struct Jump { pub path: String, pub answer: Option<bool>, pub label: Label }

    pub struct Label { pub x: usize, pub y: usize, pub text: String, pub line: u32 }

    // ---- The parser ----

    pub struct ParserState {
        pub moves: u32,
        pub total_moves: u32,
        pub hidden_entries: usize,
        pub stack: Vec<StackEntry>,
        pub input: Vec<String>,
        pub is_inserted: bool,
        pub lookahead: Range,
        pub state: u16,
        pub items: Vec<ShownItem>,
        pub action: String,
        /// Why that is the action, in words.
        pub reason: String,
        pub is_error: bool,
        /// How many entries of the stack the action reduces.
        pub handle_length: usize,
    }

    pub struct StackEntry { pub symbol: String, pub state: u16, pub tree: Tree }

    pub struct ShownItem { pub text: String, pub is_reason: bool }

    pub struct Tree { pub label: String, pub kind: NodeKind, pub children: Vec<Tree> }

    #[derive(Copy)]
    pub enum NodeKind { Token, Inserted, Nonterminal, Folded }

    // ---- Runs ----

    pub struct OwnCode { pub kind: CodeKind, pub text: String }

    #[derive(Copy)]
    pub enum CodeKind { Assembly, Quads }

    pub struct Started {
        /// It is false if the other compiler's code has errors.
        pub can_run: bool,
        pub messages: Vec<Message>,
        pub quads: Option<Listing>,
        pub assembly: Option<Listing>,
    }

    /// From the smallest.
    #[derive(Copy, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Unit { Instruction, Quad, Line }

    #[derive(Copy)]
    pub enum Motion {
        Forward,
        Back,
        /// Goes on for a moment, or to a breakpoint.
        Run,
        To(u32),
    }

    pub struct Moment {
        /// How many instructions or quads have been executed, now and at the most.
        pub position: u32,
        pub furthest: u32,
        pub is_at_start: bool,
        pub status: Status,
        pub summary: String,
        /// What comes next: a line of the editor, of the quads and of the assembly, or 0.
        pub line: u32,
        pub quad: u32,
        pub row: u32,
        pub output: String,
        pub messages: Vec<Message>,
        /// For a run of quads, the variables.
        pub registers: Vec<Register>,
        pub stack: Option<Stack>,
    }

    #[derive(Copy)]
    pub enum Status { Paused, Running, Waiting, Ended, Failed }

    pub struct Register { pub name: String, pub value: String, pub has_changed: bool }

    pub struct Stack {
        pub frames: Vec<Frame>,
        /// How many frames are left out after the first.
        pub hidden_frames: usize,
    }

    pub struct Frame {
        /// `None` for the plain words of a stack whose frames are not the course's.
        pub name: Option<String>,
        pub level: u32,
        pub base: u32,
        pub length: u32,
        /// Whether a call is still filling it in.
        pub is_next: bool,
        pub slots: Vec<Slot>,
        pub unshown_slots: usize,
    }

    pub struct Slot {
        pub offset: i32,
        pub address: u32,
        pub name: String,
        pub value: Option<String>,
        pub has_changed: bool,
        pub pointer: Option<Pointer>,
    }

    pub struct Pointer { pub kind: PointerKind, pub to: u32 }

    #[derive(Copy)]
    pub enum PointerKind { Link, Reference, Result }

    pub struct Difference {
        pub summary: String,
        /// The lines that each ran from where the runs part.
        pub yours: Vec<(u32, String)>,
        pub ours: Vec<String>,
        /// The line of the program that ours come from.
        pub line: Option<u32>,
    }

    // ---- Help ----

    pub struct Explanation { pub text: String, pub example: Option<String> }

    pub struct Summary {
        pub language: String,
        /// Each construct's name and form. A `$` starts a word that stands for a part.
        pub constructs: Vec<(String, String)>,
        pub keywords: Vec<String>,
    }

    // ---- Grammars ----

    #[derive(Copy)]
    pub enum GrammarView { Source, Productions, Table, States, Sets }

    #[serde(tag = "kind", content = "value")]
    pub enum ShownGrammar { Text(String), Table(ParseTable) }

    pub struct ParseTable {
        pub terminals: Vec<String>,
        pub nonterminals: Vec<String>,
        /// For each state, its ACTION entries and then its GOTO entries.
        pub rows: Vec<Vec<String>>,
        /// By their numbers.
        pub rules: Vec<String>,
    }

    pub struct Prepared { pub for_lalrpop: Option<String>, pub messages: Vec<Message> }

    /// What came of running LALRPOP.
    #[serde(tag = "kind")]
    pub enum Generated {
        Accepted { code: String, report: String },
        Refused { said: String, report: String },
        GaveUp,
    }

    pub struct Loaded {
        pub language: Option<LanguageInfo>,
        pub messages: Vec<Message>,
        /// For a conflict, the trees of each of the two readings of its example.
        pub readings: Vec<Vec<Tree>>,
    }

    pub struct LanguageInfo { pub name: String, pub years: Vec<String>, pub extensions: Vec<String> }
}

#[cfg(test)]
mod tests {
    /// `INSTA_UPDATE=always cargo test protocol` writes the file.
    #[test]
    fn the_pages_typescript_is_generated_from_these_types() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/web/src/protocol.ts");
        let heading = "// Generated from src/classroom/page/protocol.rs, by `INSTA_UPDATE=always cargo test protocol`.";
        let generated = format!("{heading}\n\n{}", super::typescript()).replace(" \n", "\n");
        if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
            std::fs::write(path, &generated).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"), generated);
    }
}

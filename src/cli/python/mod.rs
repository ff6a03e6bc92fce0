//! The fast way to run a student's compiler that is a Python script. Starting Python and compiling
//! the script take far longer than the script needs for a small program, so they are done once.

mod experience;
mod launcher;
pub mod script;
mod server;

pub use experience::{Experience, agree};
pub use launcher::Launcher;

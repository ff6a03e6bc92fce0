//! What is special about a student's compiler that is a Python script.

pub mod script;

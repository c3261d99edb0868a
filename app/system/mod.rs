//! What the operating system is asked for: files, an editor, and surviving a panic.

pub mod atomic;
pub mod crash;
pub mod editor;
pub mod words;

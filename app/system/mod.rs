//! What the operating system is asked for: files, threads, an editor, and surviving a panic.

pub mod atomic;
pub mod background;
pub mod crash;
pub mod editor;

//! Builders for the three things that a model is made of. Each folds what it can, so that the
//! model stays short enough to read.

pub(super) mod items;
pub(crate) mod known;
mod locals;
pub(crate) mod terms;
pub(super) mod tidy;

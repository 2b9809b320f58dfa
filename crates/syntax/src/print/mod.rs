//! Answers as text and as JSON.

mod decimal;
pub mod json;
mod logic;
pub mod terminating;
pub mod text;

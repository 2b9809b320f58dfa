//! Answers as text and as JSON.

mod decimal;
mod export;
pub mod json;
mod logic;
pub mod readable;
pub mod terminating;
pub mod text;

pub use export::Format;

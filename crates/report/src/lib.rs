//! Tables, plots and HTML reports for premas. Whatever text they are given stays text in every format.

mod curves;
mod page;
mod plot;
mod table;
mod timeline;

pub use curves::{Curve, Curves, Stroke};
pub use page::Page;
pub use plot::Svg;
pub use table::{Cell, Table};
pub use timeline::{Lane, Span, Timeline};

/// The text on one line, without the characters that XML forbids or a terminal would obey.
fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

fn escape_html(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

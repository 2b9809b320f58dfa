//! Tables, as CSV, aligned text or HTML.

use super::escape::{escape_html, printable};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Empty,
    Text(String),
    Count(u64),
    /// Shown with three significant digits, and with six in CSV.
    Number(f64),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Cell {
        Cell::Text(text.into())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Cell {
        Cell::Text(text)
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Cell {
        Cell::Count(count)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Cell {
        Cell::Count(count as u64)
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Cell {
        if number.is_finite() { Cell::Number(number) } else { Cell::Empty }
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Cell {
        value.map_or(Cell::Empty, Into::into)
    }
}

impl Cell {
    fn show(&self, digits: i32) -> String {
        match self {
            Cell::Empty => String::new(),
            Cell::Text(text) => printable(text),
            Cell::Count(count) => count.to_string(),
            Cell::Number(number) if *number == 0.0 => "0".into(),
            Cell::Number(number) => {
                let decimals = (digits - 1 - number.abs().log10().floor() as i32).clamp(0, digits + 3);
                format!("{number:.*}", decimals as usize)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Table {
        Table { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row, cut or padded to the columns.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().chain(std::iter::repeat(Cell::Empty)).take(self.columns.len()).collect());
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().all(|row| !matches!(row[column], Cell::Text(_)))
    }

    /// Text that a spreadsheet would take for a formula gets a leading apostrophe.
    pub fn to_csv(&self) -> String {
        const IN_MEMORY: &str = "rows of equal length are written to memory";
        let field = |cell: &Cell| match (cell, cell.show(6)) {
            (Cell::Text(_), text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
            (_, text) => text,
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        let header = self.columns.iter().map(|name| name.as_str().into()).collect();
        for row in [&header].into_iter().chain(&self.rows) {
            writer.write_record(row.iter().map(field)).expect(IN_MEMORY);
        }
        String::from_utf8(writer.into_inner().expect(IN_MEMORY)).expect("the fields are text")
    }

    pub fn to_text(&self) -> String {
        let header: Vec<String> = self.columns.iter().map(|name| printable(name)).collect();
        let body = self.rows.iter().map(|row| row.iter().map(|cell| cell.show(3)).collect());
        let lines: Vec<Vec<String>> = [header].into_iter().chain(body).collect();
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
        let layout: Vec<_> = (0..self.columns.len()).map(|column| (width(column), self.is_numeric(column))).collect();
        let pad = |(text, &(width, right)): (&String, &(usize, bool))| {
            let gap = " ".repeat(width - text.chars().count());
            if right { gap + text } else { format!("{text}{gap}") }
        };
        let join = |line: &Vec<String>| line.iter().zip(&layout).map(pad).collect::<Vec<_>>().join("  ");
        lines.iter().map(|line| format!("{}\n", join(line).trim_end())).collect()
    }

    pub(crate) fn to_html(&self) -> String {
        let numeric: Vec<bool> = (0..self.columns.len()).map(|column| self.is_numeric(column)).collect();
        let line = |tag: &str, texts: Vec<String>| {
            let cell = |(text, &numeric): (&String, &bool)| {
                format!("<{tag}{}>{}</{tag}>", if numeric { " class=\"n\"" } else { "" }, escape_html(text))
            };
            format!("<tr>{}</tr>\n", texts.iter().zip(&numeric).map(cell).collect::<String>())
        };
        let body: String =
            self.rows.iter().map(|row| line("td", row.iter().map(|cell| cell.show(3)).collect())).collect();
        format!("<div class=\"wide\"><table>\n{}{body}</table></div>\n", line("th", self.columns.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table() -> Table {
        let mut table = Table::new(["name", "seconds"]);
        table.push(["=1+1".into(), (-0.012_345_678).into()]);
        table.push(["<b>a, \"b\"\nc".into(), 1234.56.into()]);
        table.push(["none".into(), f64::NAN.into()]);
        table
    }

    #[test]
    fn csv_keeps_text_as_text_and_numbers_as_numbers() {
        assert_eq!(table().to_csv(), "name,seconds\n'=1+1,-0.0123457\n\"<b>a, \"\"b\"\" c\",1234.56\nnone,\n");
    }

    #[test]
    fn text_is_aligned_and_html_is_escaped() {
        assert_eq!(table().to_text(), "name         seconds\n=1+1         -0.0123\n<b>a, \"b\" c     1235\nnone\n");
        assert!(table().to_html().contains("<td>&lt;b&gt;a, &quot;b&quot; c</td>"));
    }
}

//! The CSV file of a sweep, as spreadsheets and scripts save it.

use std::path::Path;

use premas_syntax::{Outline, Source};

use super::job::Case;
use crate::Error;

pub(super) struct Sweep {
    name: String,
    header_line: u64,
    /// The columns that give constants.
    columns: Vec<String>,
    pub cases: Vec<Case>,
}

/// Excel's `sep=;` line if there is one; else a tab or `;` if the header has one; else a comma.
fn delimiter(text: &str) -> u8 {
    let header = text.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')).unwrap_or_default();
    match header.trim_matches('"').as_bytes() {
        [b's', b'e', b'p', b'=', delimiter] => *delimiter,
        bytes => [b'\t', b';', b'|'].into_iter().find(|delimiter| bytes.contains(delimiter)).unwrap_or(b','),
    }
}

/// Whether a spreadsheet has made a date of a number, which would be read as differences or quotients.
fn is_date(cell: &str) -> bool {
    ['-', '/'].into_iter().any(|mark| {
        let parts = || cell.split(mark);
        parts().count() == 3 && parts().all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
    })
}

impl Sweep {
    pub fn read(path: &Path, labels: &[String]) -> Result<Self, Error> {
        Self::parse(&Source::open(path)?, labels)
    }

    fn parse(source: &Source, labels: &[String]) -> Result<Self, Error> {
        let (name, text) = (source.name(), source.text());
        let refuse = |line: u64, cause: String| Error::input(format!("{name}:{line}: {cause}"));
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(delimiter(text));
        let mut header: Option<(u64, Vec<String>)> = None;
        let mut cases = Vec::new();
        for record in reader.from_reader(text.as_bytes()).into_records() {
            let record = record.map_err(|error| Error::input(format!("{name}: {error}")))?;
            // A record's position is that of the blank lines before it.
            let skipped = |at: &csv::Position| text[at.byte() as usize..].bytes().take_while(|&b| b == b'\n').count();
            let line = record.position().map_or(0, |at| at.line() + skipped(at) as u64);
            let mut cells: Vec<String> = record.iter().map(|cell| cell.trim_matches('"').trim().into()).collect();
            while cells.last().is_some_and(String::is_empty) {
                cells.pop();
            }
            let Some(first) = cells.first() else { continue };
            let Some((_, columns)) = &header else {
                if !first.starts_with('#') && !first.starts_with("sep=") {
                    check_header(&cells, labels).map_err(|cause| refuse(line, cause))?;
                    header = Some((line, cells));
                }
                continue;
            };
            if first.starts_with('#') && !labels.contains(&columns[0]) && !is_spreadsheet_error(first) {
                continue;
            }
            if cells.len() > columns.len() {
                let (found, named) = (cells.len(), columns.len());
                let cause = format!("this row has {found} cells and the header has {named}");
                return Err(refuse(line, format!("{cause}: is there a decimal comma, or a title above the header?")));
            }
            cells.resize(columns.len(), String::new());
            let (labels, constants): (Vec<_>, Vec<_>) =
                columns.iter().cloned().zip(cells).partition(|(column, _)| labels.contains(column));
            if let Some((column, date)) = constants.iter().find(|(_, cell)| is_date(cell)) {
                return Err(refuse(line, format!("`{date}` in the column `{column}` looks like a date")));
            }
            cases.push(Case { row: Some(cases.len() + 1), constants, labels });
        }
        let Some((header_line, mut columns)) = header.filter(|_| !cases.is_empty()) else {
            return Err(Error::input(format!("{name}: a sweep needs a header of names, and at least one row")));
        };
        columns.retain(|column| !labels.contains(column));
        Ok(Self { name: name.into(), header_line, columns, cases })
    }

    /// A misspelt column would leave the file's own value in force, so it is an error.
    pub fn check_columns(&self, outline: &Outline, source: &Source) -> Result<(), Error> {
        self.columns.iter().try_for_each(|column| outline.check_settable(column, source)).map_err(|error| {
            let advice = "the first row names the constants, and `--label COLUMN` copies another column to the output";
            Error::input(format!("{}:{}: {error}: {advice}", self.name, self.header_line))
        })
    }
}

/// `#N/A`, `#DIV/0!` and the like, which are failed cells and not comments.
fn is_spreadsheet_error(cell: &str) -> bool {
    !cell.contains(' ') && !cell.contains(char::is_lowercase) && cell.len() > 1
}

fn check_header(columns: &[String], labels: &[String]) -> Result<(), String> {
    if let Some(missing) = labels.iter().find(|label| !columns.contains(label)) {
        return Err(format!("the header has no column `{missing}`"));
    }
    let mut seen = std::collections::HashSet::new();
    columns
        .iter()
        .find(|column| !seen.insert(*column))
        .map_or(Ok(()), |twice| Err(format!("two columns are named `{twice}`")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Result<Vec<Vec<String>>, String> {
        let sweep = Sweep::parse(&Source::new("t.csv", text), &[]).map_err(|error| error.to_string())?;
        let row = |case: Case| case.constants.into_iter().map(|(name, value)| format!("{name}={value}")).collect();
        Ok(sweep.cases.into_iter().map(row).collect())
    }

    #[test]
    fn saved_forms_read_alike() {
        for text in [
            "a,b\n1.5,2\n3,4",
            "\u{feff}a;b\r\n1.5;2\r\n;\r\n3;4\r\n",
            "sep=;\na;b;\n1.5;2;\n3;4;\n",
            "# targets\n\na\tb\n1.5\t2\n# later\n3\t4\n\n",
            "\"a\", \"b\"\n\"1.5\", 2\n 3 , 4 \n",
        ] {
            assert_eq!(values(text).unwrap(), [["a=1.5", "b=2"], ["a=3", "b=4"]], "{text}");
        }
    }

    #[test]
    fn doubtful_tables_are_refused() {
        for (text, message) in [
            ("a,b\n\n1,5,2", "t.csv:3: this row has 3 cells"),
            ("Targets\na,b\n1,2", "title"),
            ("a\n2024-01-05", "date"),
            ("a,a\n1,2", "two columns"),
            ("a,b\n", "at least one row"),
        ] {
            assert!(values(text).unwrap_err().contains(message), "{text}");
        }
        assert_eq!(values("a\n#N/A").unwrap(), [["a=#N/A"]]);
    }
}

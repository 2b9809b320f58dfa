//! From the text of a CSV file to its rows, without comments and blank lines.

/// A row's line in the file, and its cells up to the last that is not empty.
pub type Row = (u64, Vec<String>);

/// The delimiter, and the rows with the header first. `is_label` tells a column whose cells may start with `#`.
pub fn rows(text: &str, is_label: impl Fn(&str) -> bool) -> Result<(u8, Vec<Row>), (u64, String)> {
    let mut lines: Vec<&str> = text.split('\n').collect();
    let is_preamble = |line: &str| {
        let start = line.trim_start_matches(['"', ' ', '\t']);
        start.starts_with('#') || start.starts_with("sep=") || start.trim_matches([',', ';']).is_empty()
    };
    let Some(mut header) = lines.iter().position(|line| !is_preamble(line)) else { return Ok((b',', Vec::new())) };
    // NumPy writes the header as the last comment, and spaces between cells.
    let commented = header.checked_sub(1).and_then(|above| lines[above].strip_prefix('#'));
    let numpy_header = commented.filter(|_| is_number(lines[header].split([',', ';', '\t', '|', ' ']).next()));
    if let Some(names) = numpy_header {
        header -= 1;
        lines[header] = names.trim();
    }
    let stated = lines[..header].iter().find_map(|line| line.trim_matches('"').strip_prefix("sep=")?.bytes().next());
    let marks = b"\t;|, ".iter().take(if numpy_header.is_some() { 5 } else { 4 });
    let delimiter = stated.or(marks.copied().find(|mark| lines[header].as_bytes().contains(mark))).unwrap_or(b',');
    lines[..header].fill("");

    let has_comments = !is_label(first_cell(lines[header], delimiter).trim_matches('"'));
    split(lines, delimiter, has_comments)
}

/// The same for a later part of the text.
pub fn further_rows(text: &str, delimiter: u8) -> Result<(u8, Vec<Row>), (u64, String)> {
    split(text.split('\n').collect(), delimiter, true)
}

fn first_cell(line: &str, delimiter: u8) -> &str {
    line.split(char::from(delimiter)).next().unwrap_or_default().trim()
}

fn split(mut lines: Vec<&str>, delimiter: u8, has_comments: bool) -> Result<(u8, Vec<Row>), (u64, String)> {
    let mut open_quote = None;
    for (number, line) in (1..).zip(&mut lines) {
        if open_quote.is_none()
            && has_comments
            && line.trim_start().starts_with('#')
            && !is_error(first_cell(line, delimiter))
        {
            *line = "";
        } else if ends_in_quotes(line, delimiter, open_quote.is_some()) {
            open_quote.get_or_insert(number);
        } else {
            open_quote = None;
        }
    }
    if let Some(number) = open_quote {
        return Err((number, "this `\"` is never closed".into()));
    }

    let (text, mut reader, mut rows) = (lines.join("\n"), csv::ReaderBuilder::new(), Vec::with_capacity(lines.len()));
    drop(lines);
    let mut reader = reader.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    let (mut record, fault) = (csv::StringRecord::new(), |error: csv::Error| {
        (error.position().map_or(0, csv::Position::line), error.to_string())
    });
    while reader.read_record(&mut record).map_err(fault)? {
        // A record's position is that of the blank lines before it.
        let skipped = |at: &csv::Position| text[at.byte() as usize..].bytes().take_while(|&b| b == b'\n').count();
        let line = record.position().map_or(0, |at| at.line() + skipped(at) as u64);
        let given = record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty());
        let mut cells: Vec<String> = Vec::with_capacity(record.len());
        cells.extend(given.map(|cell| unquoted(cell).into()));
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        rows.extend((!cells.is_empty()).then_some((line, cells)));
    }
    Ok((delimiter, rows))
}

fn is_number(cell: Option<&str>) -> bool {
    cell.is_some_and(|cell| cell.contains(|c: char| c.is_ascii_digit()) && cell.parse::<f64>().is_ok())
}

/// After a space a quote is no part of CSV, and the reader leaves it.
fn unquoted(cell: &str) -> &str {
    let inner = cell.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| cell.starts_with(' ')).unwrap_or(cell).trim()
}

/// `#N/A`, `#div/0!`, `####` and the like, which are failed cells and not comments.
fn is_error(cell: &str) -> bool {
    let is_marked = !cell.contains(char::is_lowercase) || cell.contains('/') || cell.ends_with(['!', '?']);
    !cell.contains(' ') && cell.len() > 1 && (is_marked || ["#na", "#nv"].contains(&cell.to_lowercase().as_str()))
}

/// A quote opens only at the start of a cell, or again right after it has closed.
fn ends_in_quotes(line: &str, delimiter: u8, mut is_inside: bool) -> bool {
    let mut may_open = true;
    for byte in line.bytes() {
        let toggles = byte == b'"' && (is_inside || may_open);
        is_inside ^= toggles;
        may_open = toggles || byte == delimiter;
    }
    is_inside
}

/// Makes points of the decimal commas in a table with semicolons. Beside a decimal point, `1,500` may be in thousands, and stays.
pub fn use_decimal_points(delimiter: u8, rows: &mut [Row], is_label: impl Fn(usize) -> bool) {
    let has_point = |cell: &String| cell.contains('.') && is_number(Some(cell));
    if delimiter == b';' && !rows.iter().flat_map(|row| &row.1).any(has_point) {
        for (place, cell) in rows.iter_mut().flat_map(|row| row.1.iter_mut().enumerate()) {
            if !is_label(place) && is_number(Some(&cell.replacen(',', ".", 1))) {
                *cell = cell.replacen(',', ".", 1);
            }
        }
    }
}

/// Why a cell may not mean what it would in a problem file.
pub fn doubt_about(cell: &str) -> Option<&'static str> {
    if is_date(cell) {
        Some("looks like a date")
    } else if is_number(
        cell.strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .map(|inner| inner.trim().replace(',', "."))
            .as_deref(),
    ) {
        Some("may be a spreadsheet's negative number: write a minus sign, or no brackets")
    } else {
        cell.contains('\n').then_some("spans several lines: is a `\"` missing?")
    }
}

/// Whether a spreadsheet has made a date of a number, which would be read as differences or quotients.
fn is_date(cell: &str) -> bool {
    ['-', '/'].into_iter().filter(|&mark| cell.bytes().any(|byte| char::from(byte) == mark)).any(|mark| {
        let parts = || cell.split(mark);
        parts().count() == 3 && parts().all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
    })
}

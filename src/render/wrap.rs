//! Folds long lines, keeping the second column of a row.

use super::text::LABEL_WIDTH;
use unicode_width::UnicodeWidthStr;

/// The width in a pipe, and where the terminal does not tell its own.
pub(crate) const DEFAULT_WIDTH: usize = 120;

fn width(text: &str) -> usize {
    anstream::adapter::strip_str(text).map(UnicodeWidthStr::width).sum()
}

/// A continued line is always indented, so that no name can pose as the start of one.
pub(crate) fn wrapped(text: &str, columns: usize) -> String {
    let mut out = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let body = line.trim_end_matches('\n');
        if body.len() <= columns || width(body) <= columns {
            out += line;
        } else {
            fold(body, columns, &mut out);
            out += &line[body.len()..];
        }
    }
    out
}

fn fold(line: &str, columns: usize, out: &mut String) {
    let plain = anstream::adapter::strip_str(line).to_string();
    let (margin, label) =
        (plain.len() - plain.trim_start().len(), plain.chars().take(LABEL_WIDTH + 1).collect::<String>());
    let is_row = margin > 0 || label.contains("  ");
    let indent = if is_row { (LABEL_WIDTH + 1).max(margin).min(columns / 3) } else { 2 };
    let mut column = 0;
    // A short item of a list stays in one piece.
    let items = line.split_inclusive(", ").flat_map(|item| {
        let is_short = width(item) <= columns / 3;
        item.split_inclusive(move |c| c == ' ' && !is_short)
    });
    for piece in items {
        if column > indent && column + width(piece.trim_end()) > columns && !piece.trim().is_empty() {
            out.truncate(out.trim_end_matches(' ').len());
            *out += &format!("\n{:indent$}", "");
            column = indent;
        }
        *out += piece;
        column += width(piece);
    }
}

#[test]
fn a_row_keeps_its_column_and_its_items() {
    let row = super::text::row("members", "aa aa, bb bb, cc cc, dd dd, ee ee, ff ff, gg gg");
    assert_eq!(
        wrapped(&row, 45),
        "members        aa aa, bb bb, cc cc, dd dd,\n               ee ee, ff ff, gg gg\n"
    );
    assert_eq!(wrapped("one two three four\n", 10), "one two\n  three\n  four\n");
}

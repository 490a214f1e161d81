//! Matrix Market. Entry (i, j) is the edge i → j, and ids are the file's numbers, from 1.

use crate::cell::number::Style;
use crate::error::{Error, NO_LINE, quoted};
use crate::network::{Builder, check_user_limit, weight};
use crate::table::{About, Batch, Delimited, Row, Table};
use crate::text::Text;

pub(super) fn read(text: Text, builder: &mut Builder) -> Result<(), Error> {
    let table = Table::from_text(Delimited::sniff(text, Some(' '), About::Edges)?)?;
    let banner = table
        .comments
        .iter()
        .map(|line| line.to_lowercase())
        .find(|line| line.contains("matrixmarket"))
        .unwrap_or_default();
    let says = |word: &str| banner.split_whitespace().any(|found| found == word);
    if says("complex") || says("skew-symmetric") || says("hermitian") {
        return Err(
            builder.error(1, "weights must be real and not negative; save the matrix as real, integer or pattern")
        );
    }
    let dense = says("array");
    let symmetric = says("symmetric");
    let options = builder.options;
    let file = table.name.clone();

    // The first row gives the size. A dense matrix promises every entry, or if it is symmetric one triangle.
    let size = table.head.rows().next();
    let size_line = size.map_or(NO_LINE, |row| row.line);
    let sizes = size.and_then(|row| row.cells().map(|cell| cell.parse::<u64>().ok()).collect::<Option<Vec<_>>>());
    let (users, promised) = match sizes.as_deref() {
        Some(&[rows, columns, entries]) if rows == columns && !dense => (rows, entries),
        Some(&[rows, columns]) if rows == columns && dense => {
            (rows, if symmetric { rows.saturating_mul(rows.saturating_add(1)) / 2 } else { rows.saturating_mul(rows) })
        }
        _ => {
            return Err(builder.error(
                size_line,
                "expected the size of a square matrix, as in \"5 5 12\" for 5 users and 12 entries",
            ));
        }
    };
    check_user_limit(users).map_err(|message| builder.error(size_line, message))?;

    let unweighted = options.unweighted || says("pattern");
    let entry = |row: Row| {
        let error = |column: usize, message: String| Error::new(&file, message).at(row.line).in_column(column + 1);
        let index = |column: usize| {
            let number = row.get(column).parse().ok().filter(|number| (1..=users).contains(number));
            number
                .ok_or_else(|| error(column, format!("{} is not an index from 1 to {users}", quoted(row.get(column)))))
        };
        let column = if dense { 0 } else { 2 };
        let value = match Style::PLAIN.parse(row.get(column)) {
            _ if dense && row.len() > 1 => return Err(error(1, "a dense matrix has one value a line".into())),
            _ if dense => weight::in_matrix(row.get(0), Style::PLAIN, options).map_err(|message| error(0, message))?,
            // A stored zero is no edge, even where weights are ignored.
            Ok(0.0) => 0.0,
            _ if unweighted || (banner.is_empty() && row.len() == 2) => 1.0,
            _ => weight::of_edge(row.get(column), Style::PLAIN, options).map_err(|message| error(column, message))?,
        };
        // A dense entry has no indices. It gets them below, where the entries come in order.
        Ok(if dense { (0, 0, value) } else { (index(0)?, index(1)?, value) })
    };
    let mut found = 0;
    // The row and the column of the next dense entry. Those run down each column, from the diagonal if it is symmetric.
    let mut cursor = (1, 1);
    let take = |_: Batch, entries: Vec<(u64, u64, f64)>| {
        for (mut from, mut to, weight) in entries {
            found += 1;
            if dense {
                (from, to) = cursor;
                cursor = if from < users { (from + 1, to) } else { (if symmetric { to + 1 } else { 1 }, to + 1) };
            }
            if weight > 0.0 || !dense {
                let ends = (builder.numbered_user(from, NO_LINE)?, builder.numbered_user(to, NO_LINE)?);
                builder.edge(Builder::COMMON_LAYER, ends, weight, symmetric);
            }
        }
        Ok(())
    };
    let notes = table.stream(1, |batch| batch.rows().map(entry).collect(), take)?;
    builder.notes.extend(notes);
    if found != promised {
        return Err(builder.error(
            size_line,
            format!(
                "this line promises {promised} entries, but {found} follow; copy the file again or correct the count"
            ),
        ));
    }
    builder.declare_users(1, users, size_line)
}

use std::ops::Range;

/// Where a cell lies in the text of its batch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// Some consecutive rows. Cells are trimmed, and rows with nothing in them are left out.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(super) text: String,
    pub(super) cells: Vec<Span>,
    /// Each row's cells and line.
    rows: Vec<(Range<u32>, u64)>,
    /// The first cell of the row that is being added.
    row_start: u32,
    /// The cells whose text starts here or later were in quotes, or have the type of text.
    pub(super) literal_from: Option<u32>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Row<'a> {
    text: &'a str,
    cells: &'a [Span],
    literal_from: Option<u32>,
    pub line: u64,
}

impl Batch {
    /// An empty batch whose cells can point into a copy of this text. Cells in quotes are added after that copy.
    pub(super) fn over(text: &str) -> Self {
        // Room for an edge list of five-digit ids, each with the byte that ends it.
        const USUAL_CELL: usize = 6;
        const USUAL_ROW: usize = 2 * USUAL_CELL;
        let cells = Vec::with_capacity(text.len() / USUAL_CELL);
        let rows = Vec::with_capacity(text.len() / USUAL_ROW);
        Self { text: text.to_owned(), cells, rows, row_start: 0, literal_from: Some(text.len() as u32) }
    }

    /// A copy of one row.
    pub fn of(row: Row) -> Self {
        let mut batch = Self { literal_from: row.is_literal(0).then_some(0), ..Self::default() };
        row.all_cells().for_each(|cell| batch.push(cell));
        batch.end_row(row.line);
        batch
    }

    /// Whether it is time to begin another, for a reader that adds cell by cell.
    pub fn is_full(&self) -> bool {
        const FULL: usize = 1 << 20;
        self.text.len() + self.cells.len() > FULL
    }

    /// Adds a cell whose text is not yet in the batch.
    pub fn push(&mut self, cell: &str) {
        let start = self.text.len() as u32;
        self.text.push_str(cell.trim());
        self.cells.push(Span { start, end: self.text.len() as u32 });
    }

    /// The cells in the row that is being added.
    pub(super) fn pending(&self) -> usize {
        self.cells.len() - self.row_start as usize
    }

    #[inline]
    pub fn end_row(&mut self, line: u64) {
        if self.cells[self.row_start as usize..].iter().all(|cell| cell.is_empty()) {
            return self.abandon_row();
        }
        self.rows.push((self.row_start..self.cells.len() as u32, line));
        self.row_start = self.cells.len() as u32;
    }

    pub(super) fn abandon_row(&mut self) {
        self.cells.truncate(self.row_start as usize);
    }

    pub(super) fn remove(&mut self, rows: Range<usize>) {
        self.rows.drain(rows.start..rows.end.min(self.rows.len()));
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn row(&self, index: usize) -> Row<'_> {
        let (cells, line) = &self.rows[index];
        let cells = &self.cells[cells.start as usize..cells.end as usize];
        Row { text: &self.text, cells, literal_from: self.literal_from, line: *line }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }
}

impl<'a> Row<'a> {
    /// The cells, empty ones included.
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The cells up to the last that holds something.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The cells that hold something.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// A cell; empty past the row's end.
    #[inline]
    pub fn get(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |&Span { start, end }| &self.text[start as usize..end as usize])
    }

    /// Whether this row has just these cells, as a header that comes again does.
    pub fn repeats(&self, names: &[String]) -> bool {
        names.iter().enumerate().all(|(column, name)| name == self.get(column))
    }

    /// Whether the file marks a cell as text. R writes the name NA in quotes, and a missing value without.
    pub fn is_literal(&self, column: usize) -> bool {
        self.cells
            .get(column)
            .zip(self.literal_from)
            .is_some_and(|(&Span { start, end }, from)| start >= from && end > start)
    }

    /// Every cell, with the empty ones at the end.
    pub fn all_cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(move |column| self.get(column))
    }

    /// The cells up to the last that holds something.
    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |column| self.get(column))
    }
}

//! From a table of waves to each candidate's answers, by user and wave.

use fjvote_graph::{Influence, Users};

use super::layout::WaveLayout;
use super::order::Order;
use super::rows::match_users;
use super::time_columns;
use crate::assemble::ID_MEND;
use crate::cell::headings::{CANDIDATE, OPINION};
use crate::cell::names::find_name;
use crate::dataset::Dataset;
use crate::error::{Error, count, quoted, some_of};
use crate::opinions::{Labels, Matched, Quantity, Scale};
use crate::options::ReadOptions;
use crate::people::load::RawTable;
use crate::source::Location;
use crate::table::Holds;

/// With more pairs of a user and a wave than this for each cell of opinions, a table's dates are those of interviews
/// and not of waves. That is refused. With more than `THIN` it gets a note.
const TOO_THIN: usize = 10;
const THIN: usize = 2;

/// The opinions that the users of a network gave in several waves.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Waves {
    /// The network's users, and then those whom only the table has.
    pub users: Users,
    /// What the waves are called, from the first to the last. There are two or more.
    pub names: Vec<String>,
    /// One for each candidate.
    pub series: Vec<Series>,
    /// Every assumption made.
    pub notes: Vec<String>,
}

/// One candidate's part of [`Waves`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Series {
    /// Its name, which is `opinion` if the table has none.
    pub candidate: String,
    /// The network's weights for it.
    pub influence: Influence,
    /// The first user's opinion in each wave, then the second's, and so on. NaN is no answer.
    pub opinions: Vec<f64>,
}

/// Reads a table of waves about the users of a dataset: long, or with a column for each wave.
///
/// # Errors
/// If the options are not [valid](ReadOptions::validate), or the dataset has no weights for a candidate. If the table
/// cannot be read, matches no user, has no clear layout, has fewer than two waves or no clear order of them, has
/// nobody who answered twice or most users in very few of its waves, gives a user two opinions in one wave, or has a
/// faulty cell.
pub fn read_waves(table: impl Into<Location>, dataset: &Dataset, options: &ReadOptions) -> Result<Waves, Error> {
    options.validate()?;
    let named: Vec<&str> = options.id_column.iter().chain(&options.candidates).map(String::as_str).collect();
    let expected = [&named, &time_columns::names()[..], CANDIDATE, OPINION].concat();
    let raw = RawTable::read(&table.into(), Holds::Opinions, options, &fjvote_graph::Silent)?;
    let mut table = raw.headed(&dataset.directory(), &expected, options)?;
    let (users, id_column) = match_users(&mut table, dataset, options)?;
    let rows = table.users.as_deref().unwrap_or_default();
    let matched = Matched {
        table: &table,
        rows,
        id_column: Some(id_column),
        users: &users,
        options,
        scale: Scale::new(options),
        takes_labels: false,
    };
    let layout = WaveLayout::find(&matched)?;
    let mut notes: Vec<String> = layout.remark(&matched).into_iter().collect();
    let mut cells = Cells::new(&matched, &layout)?;
    notes.extend(cells.check_thinness()?);
    let mut opinions = cells.opinions()?;
    notes.extend(drop_empty_waves(&mut opinions, &mut cells.order.names));

    let Cells { order, candidates, chosen, .. } = cells;
    if order.names.len() < 2 {
        let found = order.names.first().map_or("no answers".into(), |name| format!("one wave only, {}", quoted(name)));
        let message = format!("it has {found}; stubbornness is fitted to change, so add the answers from another time");
        return Err(Error::new(&table.file, message));
    }
    let has_two = |answers: &[f64]| answers.iter().filter(|answer| !answer.is_nan()).count() > 1;
    if !opinions.iter().any(|series| series.chunks(order.names.len()).any(has_two)) {
        let ids = quoted(&table.names[id_column]);
        return Err(Error::new(&table.file, format!("by the ids in column {ids}, nobody answered twice; {ID_MEND}")));
    }
    if order.is_uneven {
        notes.push("the waves are unevenly spaced, but one step of the model leads from each to the next".into());
    }
    let series = |(code, opinions): (usize, Vec<f64>)| {
        let candidate = candidates.names[code].clone();
        Ok(Series { influence: influence(dataset, &candidate)?, candidate, opinions })
    };
    let series = chosen.into_iter().zip(opinions).map(series).collect::<Result<_, Error>>()?;
    notes.into_iter().for_each(|note| table.note(note));
    Ok(Waves { users, names: order.names, series, notes: table.notes })
}

/// The wave and the candidate of every cell. Each has a code for every row, or if it is in the header for every column.
struct Cells<'a> {
    matched: &'a Matched<'a>,
    layout: &'a WaveLayout,
    waves: Labels,
    order: Order,
    candidates: Labels,
    /// The codes of the candidates that are wanted.
    chosen: Vec<usize>,
}

impl<'a> Cells<'a> {
    fn new(matched: &'a Matched<'a>, layout: &'a WaveLayout) -> Result<Self, Error> {
        let table = matched.table;
        let in_column = |column: usize, what: &str| {
            let labels = matched.labels(column)?;
            match labels.codes.iter().position(Option::is_none) {
                Some(row) => {
                    Err(table.error(row, column, format!("the {what} is missing; fill it in or remove the row")))
                }
                None => Ok(labels),
            }
        };
        let mut parts = layout.wave_columns.iter().map(|&column| in_column(column, "wave"));
        let waves = match parts.next() {
            Some(first) => parts.try_fold(first?, |larger, part| Ok::<_, Error>(larger.joined(&part?)))?,
            None => Labels::of(layout.values.iter().map(|value| &value.wave)),
        };
        let candidates = match layout.candidate_column {
            Some(column) => in_column(column, "candidate")?.sorted(|_| true),
            None => Labels::of(layout.values.iter().map(|value| &value.candidate)),
        };
        let faulty = |problem: String| match layout.wave_columns.first() {
            Some(&column) => table.column_error(column, problem),
            None => Error::new(&table.file, problem),
        };
        let order = match &waves.names[..] {
            [only] => Order { of_labels: vec![0], names: vec![only.clone()], is_uneven: false },
            names => Order::new(names, table.style, matched.options.date_order).map_err(faulty)?,
        };
        Ok(Self { matched, layout, waves, order, chosen: matched.chosen(&candidates.names)?, candidates })
    }

    fn check_thinness(&self) -> Result<Option<String>, Error> {
        let mut has_row = vec![false; self.matched.users.len()];
        self.matched.rows.iter().for_each(|&user| has_row[user as usize] = true);
        let waves = self.order.names.len();
        let pairs = has_row.iter().filter(|&&has_row| has_row).count() * waves;
        let cells = self.matched.rows.len() * self.layout.values.len();
        let doubt = format!(
            "most users are in few of its {}; if one survey took several days, give all its rows one wave",
            count(waves, "wave")
        );
        if pairs > TOO_THIN * cells {
            return Err(Error::new(&self.matched.table.file, doubt));
        }
        Ok((pairs > THIN * cells).then_some(doubt))
    }

    /// For each chosen candidate, by user and wave.
    fn opinions(&self) -> Result<Vec<Vec<f64>>, Error> {
        let Self { matched, layout, .. } = self;
        let waves = self.order.names.len();
        let mut opinions = vec![vec![f64::NAN; matched.users.len() * waves]; self.chosen.len()];
        let mut positions = vec![None; self.candidates.names.len()];
        self.chosen.iter().enumerate().for_each(|(position, &code)| positions[code] = Some(position));
        for (row, &user) in matched.rows.iter().enumerate() {
            for (index, value) in layout.values.iter().enumerate() {
                let code =
                    |labels: &Labels, column: Option<usize>| labels.codes[if column.is_some() { row } else { index }];
                let candidate = code(&self.candidates, layout.candidate_column).and_then(|code| positions[code]);
                let wave =
                    code(&self.waves, layout.wave_columns.first().copied()).map(|code| self.order.of_labels[code]);
                let Some((candidate, wave)) = candidate.zip(wave) else { continue };
                let opinion = matched.unit(row, value.column, Quantity::Opinion)?;
                let slot = &mut opinions[candidate][user as usize * waves + wave];
                if slot.is_nan() {
                    *slot = opinion;
                } else if !opinion.is_nan() && opinion != *slot {
                    return Err(self.twice(row, value.column, wave));
                }
            }
        }
        Ok(opinions)
    }

    fn twice(&self, row: usize, column: usize, wave: usize) -> Error {
        let Matched { table, users, rows, .. } = self.matched;
        let (user, wave) = (quoted(&users.id(rows[row])), quoted(&self.order.names[wave]));
        let by_candidate = match self.layout.candidate_column {
            None => ", or if they are of two candidates, head the column of those \"candidate\"",
            Some(_) => "",
        };
        let problem =
            format!("user {user} is twice in wave {wave}, with different opinions; keep the right one{by_candidate}");
        table.error(row, column, problem)
    }
}

/// Leaves out the first and the last waves if nobody answered in them, and says which. One in between is still a step.
fn drop_empty_waves(opinions: &mut [Vec<f64>], names: &mut Vec<String>) -> Option<String> {
    let has_answer = |wave: usize| {
        opinions.iter().any(|series| series.iter().skip(wave).step_by(names.len()).any(|opinion| !opinion.is_nan()))
    };
    let first = (0..names.len()).position(has_answer).unwrap_or(names.len());
    let last = (0..names.len()).rposition(has_answer).unwrap_or(0);
    let is_kept: Vec<bool> = (0..names.len()).map(|wave| (first..=last).contains(&wave)).collect();
    let empty = some_of(names.iter().zip(&is_kept).filter(|(_, is_kept)| !**is_kept).map(|(name, _)| name));
    if empty.is_empty() {
        return None;
    }
    // A series has every wave for each user in turn, so the cycle is at the first wave again when one ends.
    let mut keeps = is_kept.iter().cycle();
    opinions.iter_mut().for_each(|series| series.retain(|_| keeps.next() == Some(&true)));
    names.retain(|_| keeps.next() == Some(&true));
    Some(format!("left out the waves in which nobody answered: {empty}"))
}

/// The candidate's own weights, or else the common ones.
fn influence(dataset: &Dataset, candidate: &str) -> Result<Influence, Error> {
    let own = dataset.graphs.iter().find(|graph| find_name("candidate", candidate, &graph.candidates).is_ok());
    let graph = own.or_else(|| dataset.graphs.iter().find(|graph| graph.candidates.is_empty()));
    graph.map(|graph| graph.influence.clone()).ok_or_else(|| {
        let known = some_of(dataset.graphs.iter().flat_map(|graph| &graph.candidates));
        let message =
            format!("it has weights for {known}, and none for {}; use those names in the waves", quoted(candidate));
        Error::new(dataset.name(), message)
    })
}

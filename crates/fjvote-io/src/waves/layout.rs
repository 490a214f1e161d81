//! Which columns of a table hold the waves, the candidates and the opinions.
//!
//! A *long* table has the wave in a column, and a *wide* one in the header. Either may have the candidate in a column or
//! in the header, or have only one.

use foldhash::HashSet;

use super::label::{Label, WAVE_WORDS};
use super::time_columns;
use crate::cell::columns::{after_prefix, is_any, key};
use crate::cell::headings::{CANDIDATE, MELTED, OPINION};
use crate::error::{Error, quoted, some_of};
use crate::opinions::{Kind, Matched, check_alike, looks_like_opinions};

/// The name of a lone candidate, if the table has none for it.
pub(super) const UNNAMED: &str = "opinion";

/// Names for a first wave that has no number.
const FIRST_WAVES: [&str; 5] = ["baseline", "base", "pre", "initial", "before"];

/// What may stand between a candidate and a wave in a column's name.
const SEPARATORS: [char; 5] = [':', '_', '.', ' ', '-'];

pub(super) struct WaveLayout {
    /// One, or the parts of a date. A wide table has none.
    pub wave_columns: Vec<usize>,
    pub candidate_column: Option<usize>,
    pub values: Vec<ValueColumn>,
}

/// A column of opinions, and what its name says of them.
pub(super) struct ValueColumn {
    pub column: usize,
    pub candidate: String,
    /// Empty in a long table.
    pub wave: String,
}

impl WaveLayout {
    /// The first of these that fits: a column that is named for waves, waves in the header, or two columns beside the
    /// ids, which are then the wave and the opinion.
    pub fn find(matched: &Matched) -> Result<Self, Error> {
        let table = matched.table;
        let users = matched.rows.iter().collect::<HashSet<_>>().len();
        let has_repeats = users < matched.rows.len();
        let wide = Self::wide(matched);
        // A wide table may have a date that is about the user.
        let is_about_users = |&column: &usize| {
            let first = table.cell(0, column);
            wide.is_some() && !has_repeats && table.cells(column).any(|cell| cell != first)
        };
        let mut wave_columns = time_columns::find(matched);
        wave_columns.retain(|column| !is_about_users(column));
        let is_melted = |&column: &usize| {
            has_repeats && is_any(&table.names[column], MELTED) && heading(table.cell(0, column)).is_some()
        };
        if wave_columns.is_empty() {
            wave_columns.extend(matched.other_columns().find(is_melted));
        }
        if !wave_columns.is_empty() {
            return Self::long(matched, wave_columns, users);
        }
        let others: Vec<usize> = matched.other_columns().filter(|&column| !matched.is_row_number(column)).collect();
        // There are at least one and a half rows for a user.
        let is_mostly_repeats = 3 * users <= 2 * matched.rows.len();
        // Without a header, every column is named by a number, and could pass for a wave.
        if let Some(wide) = wide.filter(|_| table.has_header || !is_mostly_repeats) {
            return wide.doubt(matched).map_or(Ok(wide), |doubt| Err(Error::new(&table.file, doubt)));
        }
        let has_candidates = matched.named(CANDIDATE).is_some();
        let names = some_of(others.iter().map(|&column| &table.names[column]));
        let has_numbered_columns = others.iter().filter(|&&column| heading(&table.names[column]).is_some()).count() > 1;
        let problem = match others[..] {
            [wave, opinion] if is_mostly_repeats && !has_candidates => {
                let values = vec![ValueColumn::of_long(matched, opinion, true)];
                return Ok(Self { wave_columns: vec![wave], candidate_column: None, values });
            }
            _ if is_mostly_repeats && !has_candidates => {
                format!("it is not clear which of {names} holds the waves; head that column \"wave\"")
            }
            _ if has_numbered_columns => format!(
                "no two of {names} are one candidate's opinions in numbers; name them alike, as \"Yes_1\" and \"Yes_2\", and \
                 list answers in words with --opinion-scale"
            ),
            _ => format!(
                "it seems to have one wave only, and a fit needs two or more: none of {names} names a wave. Give it a column \
                 \"wave\", or a column for each wave, such as \"wave1\" and \"wave2\""
            ),
        };
        Err(Error::new(&table.file, problem))
    }

    fn long(matched: &Matched, wave_columns: Vec<usize>, users: usize) -> Result<Self, Error> {
        let table = matched.table;
        // A column `name` could also hold the users' own.
        let is_melted = |column: &usize| {
            let is_named = !wave_columns.contains(column) && is_any(&table.names[*column], MELTED);
            is_named
                && matched.named(&["value"]).is_some()
                && table.cells(*column).collect::<HashSet<_>>().len() < users
        };
        let candidate_column = matched.named(CANDIDATE).or_else(|| matched.other_columns().find(is_melted));
        let is_value = |&column: &usize| {
            let name = &table.names[column];
            let is_other = is_any(name, &time_columns::names()) || Some(column) == table.within;
            let is_key = wave_columns.contains(&column) || Some(column) == candidate_column;
            !is_key && !is_other && looks_like_opinions(matched, column)
        };
        let are_picked = candidate_column.is_none() && !matched.options.candidates.is_empty();
        let columns: Vec<usize> = match matched.named(OPINION).filter(|_| !are_picked) {
            Some(column) => vec![column],
            None => matched.other_columns().filter(is_value).collect(),
        };
        if columns.is_empty() || (candidate_column.is_some() && columns.len() > 1) {
            let message = "it is not clear which column holds the opinions; head it \"opinion\", and list answers in words \
                 with --opinion-scale";
            return Err(Error::new(&table.file, message));
        }
        if !are_picked {
            let kind = |&column: &usize| (&table.names[column][..], Kind::of_column(matched, column));
            check_alike(&table.file, &columns.iter().map(kind).collect::<Vec<_>>())?;
        }
        let values = columns.into_iter().map(|column| ValueColumn::of_long(matched, column, !are_picked)).collect();
        Ok(Self { wave_columns, candidate_column, values })
    }

    /// None unless some candidate has two columns that are named as waves.
    fn wide(matched: &Matched) -> Option<Self> {
        let of_column = |column: usize| {
            let (candidate, wave) = heading(&matched.table.names[column]).filter(|_| !matched.is_row_number(column))?;
            Some(ValueColumn { column, candidate: candidate.into(), wave: wave.into() })
        };
        let mut values: Vec<ValueColumn> = matched.other_columns().filter_map(of_column).collect();
        // One column such as `zip5` is no series, nor are `name1` and `name2`. An empty or faulty wave stays in its own.
        let mut seen = HashSet::default();
        let repeated: HashSet<String> =
            values.iter().map(|value| value.candidate.clone()).filter(|name| !seen.insert(name.clone())).collect();
        let is_answers =
            |value: &&ValueColumn| value.candidate == UNNAMED || looks_like_opinions(matched, value.column);
        let answered: HashSet<String> = values.iter().filter(is_answers).map(|value| value.candidate.clone()).collect();
        values.retain(|value| repeated.contains(&value.candidate) && answered.contains(&value.candidate));
        (!values.is_empty()).then(|| Self {
            wave_columns: Vec::new(),
            candidate_column: matched.named(CANDIDATE),
            values,
        })
    }

    /// Why a wide table could mean something else, if it could.
    fn doubt(&self, matched: &Matched) -> Option<String> {
        let names = &matched.table.names;
        let is_candidate = |name: &str| {
            let name = if is_any(name, OPINION) { UNNAMED } else { name };
            self.values.iter().any(|value| key(&value.candidate) == key(name))
        };
        let is_like_a_wave = |&column: &usize| {
            let name = &names[column];
            let stem = heading(name).map_or(&name[..], |(candidate, _)| candidate);
            (is_any(name, &FIRST_WAVES) || is_candidate(stem)) && looks_like_opinions(matched, column)
        };
        if let Some(column) = self.unused(matched).find(is_like_a_wave) {
            let (name, other) = (quoted(&names[column]), quoted(&names[self.values[0].column]));
            return Some(format!("the column {name} seems to be a wave too; name it as {other} is, or remove it"));
        }
        // `Q1_2020` may be a quarter or a question. Quarters that span several years include a fourth.
        let labels: Vec<Label> = self.values.iter().map(|value| Label::new(&value.wave)).collect();
        let are_marked = labels.iter().all(|label| label.words == ["q"] && label.parts.len() == 2);
        let distinct = |part: usize| labels.iter().map(|label| label.parts[part].value as u64).collect::<HashSet<_>>();
        let are_questions =
            are_marked && [0, 1].map(distinct).iter().all(|values| values.len() > 1 && !values.contains(&4));
        are_questions.then(|| {
            let some = some_of(self.values.iter().map(|value| &value.wave));
            format!("{some} could be quarters or questions; write them as 2020-03, or as Yes_2020")
        })
    }

    fn unused(&self, matched: &Matched) -> impl Iterator<Item = usize> {
        let mut used: HashSet<usize> = self.values.iter().map(|value| value.column).collect();
        used.extend(self.wave_columns.iter().chain(&self.candidate_column));
        matched.other_columns().filter(move |column| !used.contains(column) && !matched.is_row_number(*column))
    }

    /// What was guessed, unless the header says it all.
    pub fn remark(&self, matched: &Matched) -> Option<String> {
        let names = &matched.table.names;
        let unused = some_of(self.unused(matched).map(|column| &names[column]));
        let opinions = some_of(self.values.iter().map(|value| &names[value.column]));
        let waves = some_of(self.wave_columns.iter().map(|&column| &names[column]));
        let reading = match self.wave_columns[..] {
            [] => format!("read a wave from each of the columns {opinions}"),
            [wave] if is_any(&names[wave], &["wave"]) && matched.named(OPINION).is_some() && unused.is_empty() => {
                return None;
            }
            _ => format!("read the waves from {waves} and the opinions from {opinions}"),
        };
        Some(if unused.is_empty() { reading } else { format!("{reading}, and passed over {unused}") })
    }
}

impl ValueColumn {
    /// With `may_be_unnamed`, a heading such as `value` is no candidate's name.
    fn of_long(matched: &Matched, column: usize, may_be_unnamed: bool) -> Self {
        let name = &matched.table.names[column];
        let is_unnamed = !matched.table.has_header || name.is_empty() || (may_be_unnamed && is_any(name, OPINION));
        let candidate = if is_unnamed { UNNAMED } else { after_prefix(name, "opinion").unwrap_or(name) };
        Self { column, candidate: candidate.into(), wave: String::new() }
    }
}

/// The candidate and the wave in a column's name: `2020`, `wave 1`, `Yes_2020`, `w1.Yes`, `Yes1`.
pub(super) fn heading(name: &str) -> Option<(&str, &str)> {
    const LONGEST: usize = 200;
    let is_wave = |text: &str| Label::new(text).is_only_a_wave();
    if name.len() > LONGEST {
        return None;
    }
    if is_wave(name) {
        return Some((UNNAMED, name));
    }
    let cuts = || name.match_indices(SEPARATORS).map(|(cut, _)| (&name[..cut], &name[cut + 1..]));
    let wave_last = || cuts().find(|(_, wave)| is_wave(wave));
    let wave_first = || cuts().rfind(|(wave, _)| is_wave(wave)).map(|(wave, candidate)| (candidate, wave));
    let joined = || Some(name.split_at(name.find(|c: char| c.is_ascii_digit())?)).filter(|(_, wave)| is_wave(wave));
    let (candidate, wave) = wave_last().or_else(wave_first).or_else(joined)?;
    let candidate = candidate.trim_matches(SEPARATORS);
    let is_unnamed = candidate.is_empty() || is_any(candidate, OPINION) || is_any(candidate, &WAVE_WORDS);
    Some((if is_unnamed { UNNAMED } else { candidate }, wave))
}

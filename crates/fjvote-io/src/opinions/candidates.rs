//! Which columns are candidates, where `--candidates` does not say: those that are alike.

use super::matched::{Matched, SAMPLE};
use super::scale::Scale;
use crate::cell::columns::{
    after_prefix, ends_in, is_any, is_bookkeeping, is_index, is_marked, is_setting, key, pasteable, words,
};
use crate::cell::headings::{DRAWING, NO_CANDIDATES, STUBBORNNESS, TIMES};
use crate::cell::number::{Fault, is_error_value};
use crate::error::{Error, some_of};
use crate::options::ReadOptions;
use crate::people::id_column::Prior;
use crate::people::table::UserTable;

/// Fewer answers than this are all 0 or 1 by chance.
const FEWEST_TO_TELL: usize = 3;

/// What the numbers of one possible candidate are like. The likeliest kind comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Ratings,
    /// Only 0 and 1, or only 1 and 2, as in a column `female`.
    YesOrNo,
    /// Its heading has a word for something else, as `turnout_2020` does.
    HeadedOtherwise,
    /// Most are not on the scale, or they are 1s and 2s and the scale has no 2.
    OffScale,
}

impl Kind {
    /// `opinions` leaves out those that are missing. It is of no kind if they are too few to tell, or all 0, which
    /// changes no result.
    pub fn of(name: &str, opinions: impl Iterator<Item = f64> + Clone, scale: &Scale) -> Option<Self> {
        let sample = opinions.clone().take(SAMPLE);
        let is_other_word = |word: &String| NO_CANDIDATES.iter().any(|headings| headings.contains(&word.as_str()));
        let is_among = |ratings: [f64; 2]| {
            let answers = ratings.map(|rating| scale.of_rating(rating));
            opinions.clone().all(|opinion| answers.contains(&opinion))
        };
        let answers = sample.clone().count();
        let outside = sample.filter(|opinion| !(0.0..=1.0).contains(opinion)).count();
        // The ranks of two candidates are equally off the scale, whichever of them has more 1s.
        if 2 * outside > answers || (outside > 0 && is_among([1.0, 2.0])) {
            Some(Self::OffScale)
        } else if words(name).iter().any(is_other_word) || ends_in(name, TIMES) || is_setting(name) {
            Some(Self::HeadedOtherwise)
        } else if scale.words.is_empty() && (is_among([0.0, 1.0]) || is_among([1.0, 2.0])) {
            (answers >= FEWEST_TO_TELL && !is_among([0.0, 0.0])).then_some(Self::YesOrNo)
        } else {
            Some(Self::Ratings)
        }
    }

    /// The same for a column.
    pub fn of_column(matched: &Matched, column: usize) -> Option<Self> {
        let Matched { table, scale, .. } = matched;
        let opinions = (0..table.rows()).filter_map(|row| scale.opinion(table, row, column).ok());
        Self::of(&table.names[column], opinions, scale)
    }
}

/// Refuses candidates that are not all of one kind, with the flag for each reading.
pub(crate) fn check_alike(file: &str, candidates: &[(&str, Option<Kind>)]) -> Result<(), Error> {
    let usual = candidates.iter().filter_map(|&(_, kind)| kind).min().filter(|&kind| kind < Kind::HeadedOtherwise);
    let those = |is_wanted: &dyn Fn(Option<Kind>) -> bool| -> Vec<&str> {
        candidates.iter().filter(|&&(_, kind)| is_wanted(kind)).map(|&(name, _)| name).collect()
    };
    let is_alike = |kind: Option<Kind>| kind.is_none() || kind == usual;
    let (alike, odd) = (those(&is_alike), those(&|kind| !is_alike(kind)));
    if odd.is_empty() || alike.is_empty() {
        return Ok(());
    }
    let flag = |names: &[&str]| {
        let names: Vec<String> = names.iter().map(|name| name.replace(',', "\\,")).collect();
        format!("--candidates {}", pasteable(&names.join(",")))
    };
    let with_all = match those(&|kind| kind == Some(Kind::OffScale)).is_empty() {
        true => flag(&those(&|_| true)),
        false => "give their scale with --opinion-range, or their words with --opinion-scale".into(),
    };
    let doubt =
        format!("it is not clear who the candidates are, since {} is unlike {}", some_of(&odd), some_of(&alike));
    Err(Error::new(file, format!("{doubt}; say {}, or if all are candidates {with_all}", flag(&alike))))
}

/// Whether a heading is that of a fact about the user, or of a survey tool's own column.
pub(crate) fn is_no_candidate(name: &str) -> bool {
    NO_CANDIDATES.iter().any(|headings| is_any(name, headings))
        || stubbornness_toward(name).is_some()
        || is_bookkeeping(name)
}

/// The candidate in a heading such as `stubbornness:Yes`, `stubbornness_Yes` or `Yes stubbornness`.
pub(crate) fn stubbornness_toward(name: &str) -> Option<&str> {
    if is_marked(name) {
        return after_prefix(name, "stubbornness");
    }
    let beside = |word: &&str| {
        let (start, after) = name.split_at_checked(word.len())?;
        let (before, end) = name.split_at_checked(name.len() - word.len())?;
        [(start, after), (end, before)]
            .into_iter()
            .find(|(part, _)| part.eq_ignore_ascii_case(word))
            .map(|(_, rest)| rest)
    };
    let rest = STUBBORNNESS.iter().find_map(beside)?.trim_matches(|c: char| !c.is_alphanumeric());
    Some(rest).filter(|rest| !rest.is_empty())
}

/// In a table of opinions, any column of answers. Node attributes must also keep to the scale.
pub(crate) fn looks_like_opinions(matched: &Matched, column: usize) -> bool {
    let table = matched.table;
    let name = &table.names[column];
    if table.side_columns.contains(name) || is_no_candidate(name) || matched.is_row_number(column) {
        return false;
    }
    let read = |row: usize| match matched.scale.opinion(table, row, column) {
        // A formula that failed was meant to give an answer, and must not go unnoticed.
        Err(Fault::Text) if is_error_value(table.cell(row, column)) => Err(Fault::Ambiguous),
        opinion => opinion,
    };
    let sample: Vec<_> = (0..table.rows()).map(read).filter(|cell| *cell != Err(Fault::Missing)).take(SAMPLE).collect();
    let answers = sample.iter().filter(|cell| **cell != Err(Fault::Text)).count();
    // One word of the scale shows a column of answers, whose other words the user may have left out.
    let is_by_words = !matched.scale.words.is_empty() && !table.incidental;
    if answers == 0 || (2 * answers < sample.len() && !is_by_words) {
        return false;
    }
    let within = sample.iter().flatten().filter(|opinion| (0.0..=1.0).contains(*opinion)).count();
    if within == 0 && ends_in(name, TIMES) {
        return false;
    }
    let has_fractions = || {
        let mut ratings = (0..table.rows().min(SAMPLE)).flat_map(|row| table.number(row, column));
        ratings.any(|rating| rating.fract() != 0.0)
    };
    // Fractions of which up to a quarter are out of range are opinions with a mistake, which should be reported.
    let keeps_to_range = within == sample.len() || (4 * within >= 3 * sample.len() && has_fractions());
    !table.incidental || (!is_any(name, DRAWING) && keeps_to_range)
}

/// How likely a column is to hold what a table of opinions is about, and so no ids.
pub(crate) fn prior(table: &UserTable, column: usize, options: &ReadOptions) -> Prior {
    let name = &table.names[column];
    let mut named = options.candidates.iter().chain(&options.label).chain(&options.group_by).chain(&options.districts);
    let is_fact = is_no_candidate(name) && table.rows() > 0 && table.number(0, column) != Err(Fault::Text);
    if is_marked(name) || is_fact || named.any(|wanted| key(wanted) == key(name)) {
        return Prior::Values;
    }
    let scale = Scale::new(options);
    let is_answer = |row: usize| match scale.opinion(table, row, column) {
        Ok(opinion) => (0.0..=1.0).contains(&opinion),
        Err(fault) => fault == Fault::Missing,
    };
    let may_be_candidate = column > 0 && options.candidates.is_empty() && options.label.is_none();
    if !may_be_candidate || !(0..table.rows().min(SAMPLE)).all(is_answer) {
        Prior::Unknown
    } else if options.opinion_range.is_some() && table.has_header && is_index(&table.names[0]) {
        // Ids are from 0 to 1 only where there are two users, but they can lie within a wider scale.
        Prior::MaybeValues
    } else {
        Prior::Values
    }
}

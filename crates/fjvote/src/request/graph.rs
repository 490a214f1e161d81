//! The outcome of some seeds as attributes of the network, for programs that draw it.

use std::path::Path;

use fjvote_io::{GraphFormat, NodeValues, write_graph};

use super::error::Error;
use super::subject::Posed;
use super::task::Job;

/// Writes the network with the seeds, and with each user's opinions and first choice at the vote: `before` without the
/// seeds, and `after` with them.
pub(super) fn write_outcome(
    after: &[Vec<f64>],
    posed: &Posed,
    job: &Job,
    format: GraphFormat,
    path: &Path,
) -> Result<(), Error> {
    let mut unseeded = posed.clone();
    unseeded.question = unseeded.question.with_kept(Vec::new());
    let before = unseeded.analysis(job)?.opinions(&[])?;

    let election = job.input.dataset.election()?;
    let (names, users) = (election.candidates().collect::<Vec<_>>(), election.users().len());
    let mut is_seed = vec![false; users];
    posed.question.kept().iter().chain(&posed.seeds).for_each(|&seed| is_seed[seed as usize] = true);
    let mut attributes = vec![("seed".to_owned(), NodeValues::Flags(is_seed))];
    let mut rivals = vec![""; users];
    for (rival, name) in names.iter().enumerate() {
        posed.question.rival_seeds(rival).iter().for_each(|&seed| rivals[seed as usize] = name);
    }
    attributes.push(("seed_of_rival".into(), NodeValues::Labels(rivals)));
    for (moment, rows) in [("before", &before[..]), ("after", after)] {
        attributes
            .extend(names.iter().zip(rows).map(|(name, row)| (format!("{moment}:{name}"), NodeValues::Numbers(row))));
        let first_choice =
            |user: usize| posed.question.rule().first_choice(rows, user).map_or("", |first| names[first]);
        if names.len() > 1 {
            attributes.push((format!("choice_{moment}"), NodeValues::Labels((0..users).map(first_choice).collect())));
        }
    }
    Ok(write_graph(&job.input.dataset, attributes, format, job.destination(path))?)
}

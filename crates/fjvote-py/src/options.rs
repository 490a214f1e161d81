//! The groups of keywords that several calls share, each as its part of a request.

use fjvote::analysis::{Counts, Noise};
use fjvote::request::{
    Amounts, AnswerOptions, Constituencies, DistrictNames, Eligibility, RivalSeeds, Seeding, Strength, Subject,
    Unknowns, UserList, parse_delimiter,
};
use fjvote::walks::parse_bytes;
use fjvote::{Budget, ReadOptions, Sampling};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::exception::exception;
use crate::keywords::Keywords;
use crate::location::GivenLocation;

/// A table of users, or their positions once Python has looked up their ids.
#[derive(FromPyObject)]
pub enum GivenUsers {
    Table(GivenLocation),
    Users(Vec<u32>),
}

impl From<GivenUsers> for UserList {
    fn from(given: GivenUsers) -> Self {
        match given {
            GivenUsers::Table(table) => Self::Table(table.into()),
            GivenUsers::Users(users) => Self::Users(users),
        }
    }
}

/// A table of amounts, or the amounts in the users' order, with NaN for a user who has none.
#[derive(FromPyObject)]
pub enum GivenAmounts<'py> {
    Table(GivenLocation),
    Values(PyReadonlyArray1<'py, f64>),
}

impl From<GivenAmounts<'_>> for Amounts {
    fn from(given: GivenAmounts<'_>) -> Self {
        match given {
            GivenAmounts::Table(table) => Self::Table(table.into()),
            GivenAmounts::Values(values) => Self::Values(values.as_array().to_vec()),
        }
    }
}

#[derive(FromPyObject)]
enum GivenStrength<'py> {
    ByUser(GivenAmounts<'py>),
    Uniform(f64),
}

/// A column's name, or each user's district once Python has put them in the users' order.
#[derive(FromPyObject)]
enum GivenDistricts {
    Column(String),
    ByUser(Vec<String>),
}

fn seeding(keywords: &Keywords) -> PyResult<Seeding> {
    let strength = |given| match given {
        GivenStrength::ByUser(amounts) => Strength::ByUser(amounts.into()),
        GivenStrength::Uniform(strength) => Strength::Uniform(strength),
    };
    Ok(Seeding {
        persuasion: keywords.take("persuasion")?.map(strength),
        lever: keywords.parse("lever")?.unwrap_or_default(),
        oppose: keywords.take("oppose")?.unwrap_or(false),
    })
}

pub fn constituencies(keywords: &Keywords) -> PyResult<Constituencies> {
    let names = |given| match given {
        GivenDistricts::Column(name) => DistrictNames::Column(name),
        GivenDistricts::ByUser(names) => DistrictNames::ByUser(names),
    };
    let seats = keywords.take::<GivenLocation>("seats")?.map(Into::into);
    Ok(Constituencies { districts: keywords.take("districts")?.map(names), seats })
}

pub fn users(keywords: &Keywords, name: &str) -> PyResult<Option<UserList>> {
    Ok(keywords.take::<GivenUsers>(name)?.map(UserList::from))
}

fn amounts(keywords: &Keywords, name: &str) -> PyResult<Option<Amounts>> {
    Ok(keywords.take::<GivenAmounts>(name)?.map(Amounts::from))
}

pub fn subject(keywords: &Keywords) -> PyResult<Subject> {
    subject_under(Noise::NONE, keywords)
}

/// `usual` has the noise that the keywords leave out.
pub fn subject_under(usual: Noise, keywords: &Keywords) -> PyResult<Subject> {
    let default = Subject::default();
    let rivals: Vec<(String, GivenUsers)> = keywords.take("rival_seeds")?.unwrap_or_default();
    Ok(Subject {
        target: keywords.text("target")?,
        score: keywords.parse("score")?.unwrap_or(default.score),
        horizon: keywords.parse("horizon")?.unwrap_or(default.horizon),
        converge_error: keywords.take("converge_error")?.unwrap_or(default.converge_error),
        tie_tolerance: keywords.take("tie_tolerance")?.unwrap_or(default.tie_tolerance),
        voter_weights: amounts(keywords, "voter_weights")?,
        rival_seeds: rivals
            .into_iter()
            .map(|(candidate, seeds)| RivalSeeds { candidate, seeds: seeds.into() })
            .collect(),
        reply: keywords.take("reply")?,
        keep: users(keywords, "keep")?,
        seeding: seeding(keywords)?,
        constituencies: constituencies(keywords)?,
        eligibility: Eligibility {
            only: users(keywords, "only")?,
            exclude: users(keywords, "exclude")?,
            costs: amounts(keywords, "costs")?,
            min_opinion: keywords.take("min_opinion")?,
        },
        unknowns: Unknowns {
            noise: noise(usual, keywords)?,
            counts: Counts { planned: keywords.take("scenarios")?, tested: keywords.take("draws")? },
            chance: keywords.take("chance")?,
        },
        rng_seed: keywords.take("rng_seed")?.unwrap_or(default.rng_seed),
    })
}

/// The numbers of seeds in `k`, and then the sums of costs in `budget`.
pub fn budgets(keywords: &Keywords) -> PyResult<Vec<Budget>> {
    let counts: Vec<usize> = keywords.take("k")?.unwrap_or_default();
    let sums: Vec<f64> = keywords.take("budget")?.unwrap_or_default();
    Ok(counts.into_iter().map(Budget::Seeds).chain(sums.into_iter().map(Budget::Cost)).collect())
}

pub fn answer_options(keywords: &Keywords) -> PyResult<AnswerOptions> {
    Ok(AnswerOptions {
        explain: keywords.take("explain")?.unwrap_or(false),
        group_by: keywords.text("group_by")?,
        seeds_out: keywords.take("seeds_out")?,
        report: keywords.take("report")?,
    })
}

pub fn sampling(keywords: &Keywords) -> PyResult<Sampling> {
    let mut sampling = Sampling::default();
    keywords.update("delta", &mut sampling.delta)?;
    keywords.update("rho", &mut sampling.rho)?;
    keywords.update("epsilon", &mut sampling.epsilon)?;
    keywords.update("ell", &mut sampling.ell)?;
    sampling.theta = keywords.take("theta")?;
    sampling.max_walks_per_user = keywords.take("max_walks_per_user")?;
    if let Some(size) = keywords.text("max_memory")? {
        sampling.max_memory = parse_bytes(&size).map_err(exception)?;
    }
    Ok(sampling)
}

/// That noise, but for the figures that the keywords give.
pub fn noise(mut noise: Noise, keywords: &Keywords) -> PyResult<Noise> {
    keywords.update("opinion_noise", &mut noise.opinions)?;
    keywords.update("stubbornness_noise", &mut noise.stubbornness)?;
    keywords.update("weight_noise", &mut noise.weights)?;
    keywords.update("edge_noise", &mut noise.edges)?;
    keywords.update("refusal", &mut noise.refusal)?;
    Ok(noise)
}

pub fn read_options(keywords: &Keywords) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    let pair = |name| Ok::<_, PyErr>(keywords.take::<[f64; 2]>(name)?.map(Into::into));
    options.format = keywords.parse("format")?;
    options.encoding = keywords.take("encoding")?;
    let character = |name| keywords.text(name)?.as_deref().map(parse_delimiter).transpose().map_err(exception);
    options.delimiter = character("delimiter")?;
    options.split = character("split")?;
    options.within = keywords.text("within")?;
    options.decimal = keywords.parse("decimal")?;
    options.header = keywords.take("header")?;
    options.sheet = keywords.take("sheet")?;
    options.source_column = keywords.text("source_column")?;
    options.target_column = keywords.text("target_column")?;
    options.weight_column = keywords.text("weight_column")?;
    options.unweighted = keywords.take("unweighted")?.unwrap_or(false);
    options.missing_weight = keywords.take("missing_weight")?;
    options.reverse = keywords.take("reverse")?.unwrap_or(false);
    options.undirected = keywords.take("undirected")?.unwrap_or(false);
    options.counts = keywords.take("counts")?;
    options.opinions_sheet = keywords.take("opinions_sheet")?;
    options.id_column = keywords.text("id_column")?;
    options.candidates = keywords.take("candidates")?.unwrap_or_default();
    options.group_by = keywords.text("group_by")?;
    options.districts = keywords.text("districts")?;
    options.label = keywords.text("label")?;
    options.label_opinions = pair("label_opinions")?;
    options.opinion_range = pair("opinion_range")?;
    options.opinion_scale = keywords.take("opinion_scale")?.unwrap_or_default();
    options.missing_codes = keywords.take("missing_codes")?.unwrap_or_default();
    options.stubbornness = keywords.parse("stubbornness")?;
    options.missing_opinion = keywords.take("missing_opinion")?;
    options.rng_seed = keywords.take("rng_seed")?.unwrap_or(0);
    Ok(options)
}

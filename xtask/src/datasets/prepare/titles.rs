//! Titles as vectors.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use foldhash::HashMap;

use super::raw;

pub fn words(title: &str) -> Vec<String> {
    title
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// Sparse, and in a fixed order so that sums do not vary from run to run.
pub type Vector = BTreeMap<u32, f64>;

#[derive(Default)]
pub struct Embedding {
    /// Each word's dimension, and the titles that have it.
    frequencies: HashMap<String, (u32, u32)>,
    titles: u32,
    /// Word vectors, which take the place of TF-IDF.
    vectors: Option<HashMap<String, Vec<f32>>>,
}

impl Embedding {
    pub fn count(&mut self, title: &str) {
        let mut words = words(title);
        words.sort_unstable();
        words.dedup();
        self.titles += 1;
        for word in words {
            let dimension = self.frequencies.len() as u32;
            self.frequencies.entry(word).or_insert((dimension, 0)).1 += 1;
        }
    }

    /// Reads a word and its numbers from each line, as in GloVe and word2vec's text format. Only words that titles have are kept.
    pub fn load_vectors(&mut self, path: &Path) -> Result<()> {
        let mut vectors = HashMap::default();
        let mut width = None;
        let parse = |line: &[u8]| {
            let line = String::from_utf8_lossy(line);
            let (word, numbers) =
                line.split_once([' ', '\t']).filter(|parts| self.frequencies.contains_key(parts.0))?;
            let number = |text: &str| text.parse().ok().filter(|number: &f32| number.is_finite());
            Some((word.to_owned(), numbers.split_whitespace().map(number).collect::<Option<Vec<f32>>>()))
        };
        raw::for_each_file(path, &|_, _| true, &mut |_, input| {
            raw::for_each_line(input, parse, |entry, line| {
                // word2vec's first line gives the counts of words and dimensions.
                let Some((word, numbers)) = entry.filter(|(word, numbers)| {
                    line > 1 || word.parse::<u64>().is_err() || numbers.as_ref().is_none_or(|numbers| numbers.len() > 1)
                }) else {
                    return Ok(());
                };
                let numbers = numbers.filter(|numbers| numbers.len() == *width.get_or_insert(numbers.len()));
                ensure!(numbers.is_some(), "line {line} is not a word and as many numbers as the lines before");
                vectors.extend(numbers.map(|numbers| (word, numbers)));
                Ok(())
            })
        })?;
        ensure!(!vectors.is_empty(), "{} has a vector for no word of any title", path.display());
        self.vectors = Some(vectors);
        Ok(())
    }

    /// Of length 1, unless no word is known: the sum of the words' vectors, or each word's count times ln(titles / titles with it).
    pub fn embed(&self, words: &[String]) -> Vector {
        let mut vector = Vector::new();
        if let Some(vectors) = &self.vectors {
            let mut sum = Vec::new();
            for numbers in words.iter().filter_map(|word| vectors.get(word)) {
                sum.resize(numbers.len(), 0.0);
                sum.iter_mut().zip(numbers).for_each(|(sum, &number)| *sum += f64::from(number));
            }
            return unit((0..).zip(sum).collect());
        }
        for &(dimension, titles) in words.iter().filter_map(|word| self.frequencies.get(word)) {
            *vector.entry(dimension).or_default() += (f64::from(self.titles) / f64::from(titles)).ln();
        }
        unit(vector)
    }
}

pub fn unit(mut vector: Vector) -> Vector {
    let length = dot(&vector, &vector).sqrt();
    vector.values_mut().filter(|_| length > 0.0).for_each(|value| *value /= length);
    vector
}

pub fn dot(short: &Vector, long: &Vector) -> f64 {
    short.iter().map(|(dimension, value)| value * long.get(dimension).unwrap_or(&0.0)).sum()
}

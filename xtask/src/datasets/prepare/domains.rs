//! The research domains that a title points to.

use foldhash::HashMap;

use super::titles::words;
use crate::datasets::synthetic::DOMAINS;

/// For each of the case study's domains, in order, its topics in the paper's Table V.
const TOPICS: [&str; 7] = [
    "data management, database systems, data mining, query processing, indexing, graphs, knowledge bases, \
     clustering, social networks, recommender systems, data analysis, data streams, anomaly detection, \
     information flow, semantic web, information retrieval, association rules, ranking, schema, relational, XML, \
     joins",
    "recognition systems, detection systems, multimedia applications, image processing, signal processing, \
     adaptive filtering, digital filtering, FIR filtering, language models, pose estimation, motion estimation, \
     face recognition, speech recognition, natural languages, image sensors, image annotation, computer graphics, \
     human actions, 3D reconstruction, moving objects, user interfaces",
    "neural networks, Bayesian networks, Gaussian processes, reinforcement learning, machine learning, active \
     learning, probabilistic models, Markov model, particle filtering, collaborative filtering, recommender \
     systems, decision trees, time series, recurrent neural, feature selection, random fields, regression, \
     classification, pattern matching",
    "distributed networks, cellular networks, ad-hoc networks, overlay networks, area networks, mobile networks, \
     peer-to-peer networks, wireless networks, signal processing, adaptive filtering, digital filtering, FIR \
     filtering, congestion control, routing protocols, wireless communications, fading channels, wireless sensors",
    "linear systems, non-linear systems, graphs, approximation algorithms, data structures, programming \
     languages, linear programming, dynamic programming, shortest paths, proofs, theorems, algebra, polynomial, \
     quantum",
    "software systems, mobile applications, web applications, source code, programming languages, web services, \
     web sites, software engineering, software development, user interfaces, software architecture",
    "real-time systems, embedded systems, control systems, distributed systems, scheduling, virtual machines, \
     state machines, access control, power control, VLSI, FPGA, integrated circuits, digital circuits, analog \
     circuits, power amplifiers, shared memory, synthesis tools, on-chip, caches, clocks, CMOS, mobile devices",
];

/// And single words of our own, which count where they are not part of a topic.
const DOMAIN_WORDS: [&str; 7] = [
    "database databases query queries indexing mining retrieval clustering recommender schema relational xml streams semantic",
    "interface interfaces interaction user recognition multimedia image images speech graphics visualization pose",
    "learning neural bayesian gaussian markov classification regression probabilistic reinforcement",
    "wireless cellular routing congestion protocol protocols channels networking communications sensor",
    "algorithm algorithms approximation complexity proof proofs theorem algebra polynomial quantum",
    "software code programming testing requirements services refactoring",
    "embedded vlsi fpga circuit circuits cmos chip cache caches scheduling processor hardware",
];

/// The words of a topic, in the singular.
type Phrase = Vec<String>;

pub struct Domains {
    /// By their first word: the phrases, longest first, each with its domains.
    phrases: HashMap<String, Vec<(Phrase, Vec<usize>)>>,
}

impl Domains {
    pub fn new() -> Self {
        let mut domains_of: HashMap<Phrase, Vec<usize>> = HashMap::default();
        for domain in 0..DOMAINS.len() {
            for phrase in TOPICS[domain].split(',').chain(DOMAIN_WORDS[domain].split(' ')) {
                let domains = domains_of.entry(singulars(&words(phrase))).or_default();
                domains.extend((!domains.contains(&domain)).then_some(domain));
            }
        }
        let mut phrases: HashMap<String, Vec<(Phrase, Vec<usize>)>> = HashMap::default();
        for (phrase, domains) in domains_of {
            phrases.entry(phrase[0].clone()).or_default().push((phrase, domains));
        }
        for list in phrases.values_mut() {
            list.sort_by_key(|(phrase, _)| std::cmp::Reverse(phrase.len()));
        }
        Self { phrases }
    }

    /// How often each domain is named in a title with these words.
    pub fn mentions(&self, title: &[String]) -> [u32; DOMAINS.len()] {
        let title = singulars(title);
        let mut rest = &title[..];
        let mut mentions = [0; DOMAINS.len()];
        while let Some(word) = rest.first() {
            let mut known = self.phrases.get(word).into_iter().flatten();
            let Some((phrase, domains)) = known.find(|(phrase, _)| rest.starts_with(phrase)) else {
                rest = &rest[1..];
                continue;
            };
            for &domain in domains {
                mentions[domain] += 1;
            }
            rest = &rest[phrase.len()..];
        }
        mentions
    }
}

/// Near enough, since titles and topics are treated alike.
fn singulars(words: &[String]) -> Phrase {
    words.iter().map(|word| word.strip_suffix('s').unwrap_or(word).to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_topic_of_the_paper_marks_its_domain() {
        let domains = Domains::new();
        for (domain, topics) in TOPICS.iter().enumerate() {
            for topic in topics.split(',') {
                assert_eq!(domains.mentions(&words(&format!("On {topic} at last.")))[domain], 1, "{topic}");
            }
        }
        // "programming" alone is software, and "FIR filtering" is in two domains.
        assert_eq!(
            domains.mentions(&words("Linear Programming for an FIR-filtering Decision Tree")),
            [0, 1, 1, 1, 1, 0, 0]
        );
    }
}

use crate::Error;

/// How much to sample. The defaults are the paper's.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// δ: how far an estimated opinion may be off.
    pub delta: f64,
    /// ρ: the chance that a user's estimate is within δ, or on the right side of every rival.
    pub rho: f64,
    /// ε: what sketches and IMM may lose beyond 1/e of the optimum.
    pub epsilon: f64,
    /// l: they fail with chance n^−l at most.
    pub ell: f64,
    /// θ: the number of sampled users, in place of the one that would be worked out.
    pub theta: Option<u64>,
    /// The cap on λ, which has no bound as a user's margin nears 0. By default there is none on the cumulative
    /// score; on the others it is [`Sampling::DEFAULT_CAP`], or as many as fit in memory. While θ doubles, it is as many
    /// as would fit from every user.
    pub max_walks_per_user: Option<u32>,
    /// The bytes that a store and its index may take.
    pub max_memory: u64,
    /// The same seed gives the same walks on any number of threads.
    pub rng_seed: u64,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            delta: 0.1,
            rho: 0.9,
            epsilon: 0.1,
            ell: 1.0,
            theta: None,
            max_walks_per_user: None,
            max_memory: 4 << 30,
            rng_seed: 0,
        }
    }
}

impl Sampling {
    /// The cap on λ for the rank scores. At ρ = 0.9 it covers margins down to 0.02.
    pub const DEFAULT_CAP: u32 = 4096;

    /// Checks each value's range.
    ///
    /// # Errors
    /// With the first setting that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let inside = |value: f64| value > 0.0 && value < 1.0;
        let checks = [
            (inside(self.delta), "`delta` must be above 0 and below 1"),
            (inside(self.rho), "`rho` must be above 0 and below 1"),
            (inside(self.epsilon), "`epsilon` must be above 0 and below 1"),
            (self.ell > 0.0 && self.ell.is_finite(), "`ell` must be above 0"),
            (self.theta != Some(0), "`theta` must be 1 or more"),
            (self.max_walks_per_user != Some(0), "`max_walks_per_user` must be 1 or more"),
        ];
        checks.iter().find(|(holds, _)| !holds).map_or(Ok(()), |&(_, message)| Err(Error::Setting(message)))
    }
}

/// The bytes in a size such as `500M`, `1.5GiB` or `4096`. The units are powers of 1,024.
///
/// # Errors
/// If the text is no such size.
pub fn parse_bytes(text: &str) -> Result<u64, Error> {
    let lower = text.trim().to_lowercase();
    let (number, unit) = lower.split_at(lower.find(|c: char| c.is_alphabetic()).unwrap_or(lower.len()));
    let power =
        ["", "k", "m", "g", "t"].iter().position(|&known| known == unit.trim_end_matches("ib").trim_end_matches('b'));
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or(Error::Setting("`max_memory` needs a size such as 500M or 8G"))
}

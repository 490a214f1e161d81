//! What a wave is called, taken apart: `2020-01-31`, `Wave 2`, `Q1 2020`, `3 March 2020`.

/// The words that may stand beside the number of a wave. R puts an X before a column name that is a number.
pub(super) const WAVE_WORDS: [&str; 18] = [
    "wave", "w", "round", "t", "time", "step", "period", "survey", "date", "day", "week", "month", "quarter", "q",
    "year", "v", "x", "y",
];

/// Those that belong to a number or a time.
const ORDINAL_ENDINGS: [&str; 4] = ["st", "nd", "rd", "th"];
const CLOCK_WORDS: [&str; 4] = ["am", "pm", "z", "utc"];

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
    "december",
];

/// A month's name may be cut to this many letters.
const SHORTEST_MONTH: usize = 3;

pub(super) const YEAR_DIGITS: usize = 4;

/// A number, or the name of a month.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub value: f64,
    /// 0 for a month's name.
    pub digits: usize,
    /// The character that follows it.
    pub next: Option<char>,
}

pub(super) struct Label {
    pub parts: Vec<Part>,
    /// The other words, in lower case.
    pub words: Vec<String>,
    /// All but its spaces, with `#` for each part.
    pub pattern: String,
    /// Whether a dash stands apart from a word and touches a number, as in `day -7`.
    pub has_minus: bool,
}

impl Part {
    pub fn is_month_name(self) -> bool {
        self.digits == 0
    }
}

impl Label {
    pub fn new(text: &str) -> Self {
        let characters: Vec<char> = text.to_lowercase().chars().collect();
        let has_minus =
            characters.windows(3).any(|three| matches!(three, [' ' | '(' | '_' | '=', '-' | '−', '0'..='9']));
        let mut label = Self { parts: Vec::new(), words: Vec::new(), pattern: String::new(), has_minus };
        let same_kind =
            |a: &char, b: &char| (a.is_ascii_digit() && b.is_ascii_digit()) || (a.is_alphabetic() && b.is_alphabetic());
        let mut end = 0;
        for run in characters.chunk_by(same_kind) {
            end += run.len();
            label.add(run.iter().collect(), characters.get(end).copied());
        }
        label
    }

    fn add(&mut self, run: String, next: Option<char>) {
        let month = MONTHS.iter().position(|month| run.len() >= SHORTEST_MONTH && month.starts_with(&run));
        let number = run.parse().ok().filter(|_| run.starts_with(|first: char| first.is_ascii_digit()));
        let by_name = month.map(|month| Part { value: month as f64 + 1.0, digits: 0, next });
        if let Some(part) = by_name.or(number.map(|value| Part { value, digits: run.len(), next })) {
            self.parts.push(part);
            self.pattern.push('#');
        } else if !ORDINAL_ENDINGS.contains(&run.as_str()) {
            self.pattern.push_str(run.trim());
            self.words.extend(run.starts_with(char::is_alphabetic).then_some(run));
        }
    }

    /// Whether it names a wave and nothing else, such as a candidate.
    pub fn is_only_a_wave(&self) -> bool {
        let is_known = |word: &String| WAVE_WORDS.contains(&word.as_str()) || CLOCK_WORDS.contains(&word.as_str());
        // Two numbers are a year and a part of it, or else a question and its wave: `Q5_w1`.
        let is_short_number = |part: &Part| !part.is_month_name() && part.digits != YEAR_DIGITS;
        let has_question = self.words.len() == 2 && self.parts.len() == 2 && self.parts.iter().all(is_short_number);
        !has_question && self.parts.iter().any(|part| !part.is_month_name()) && self.words.iter().all(is_known)
    }
}

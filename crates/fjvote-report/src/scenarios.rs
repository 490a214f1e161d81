//! The sentences that say what was not known, and how wide that makes an answer. The terminal and the page share them.

use fjvote_analysis::{Answer, ENOUGH_VALUES, Interval, Noise, Request, Uncertainty};

use crate::format::{at_least, capitalized, change, counted, named, number, percent, result_name, spending};

/// How often the target wins. `seeds` says with which.
pub(crate) fn verdict(answer: &Answer, uncertainty: &Uncertainty, seeds: &str) -> String {
    let (target, tested) = (named(&answer.target), counted(uncertainty.tested, "scenario"));
    let against = if answer.oppose && !answer.seeds.is_empty() { " against it" } else { "" };
    if let Some(chance) = uncertainty.chance.filter(|_| answer.can_win.is_none()) {
        let aim = if answer.oppose { "does not win" } else { "wins" };
        return format!("No seeds were found with which {target} {aim} in {} of {tested}.", percent(chance));
    }
    if !answer.can_be_lost() {
        let verb = if answer.oppose { "loses" } else { "gains" };
        return format!("{target} {verb} an estimated {} {seeds}{against}.", number(answer.gain));
    }
    if answer.oppose && !answer.seeds.is_empty() {
        let [with, without] = [answer.win_share, answer.win_share_before].map(|share| percent(1.0 - share));
        return format!("{target} fails to win {with} of {tested} {seeds}{against}, and {without} without seeds.");
    }
    let rest = match answer.seeds.len() {
        0 if answer.request == Request::Win => ", so no seeds are needed".to_owned(),
        0 => String::new(),
        _ => format!(", and {} without seeds", percent(answer.win_share_before)),
    };
    format!("{target} wins {} of {tested} {seeds}{rest}.", percent(answer.win_share))
}

/// What varies from one scenario to the next, among so many users.
pub(crate) fn unknowns(uncertainty: &Uncertainty, users: usize) -> String {
    let Uncertainty { unknown_opinions, unknown_stubbornness, noise, .. } = *uncertainty;
    let some = |count: usize| format!("{} of {}", number(count as f64), counted(users, "user"));
    let mut causes: Vec<String> = Vec::new();
    causes.extend((unknown_opinions > 0).then(|| format!("opinions are missing for {}", some(unknown_opinions))));
    causes.extend(match unknown_stubbornness {
        0 => None,
        all if all == users => Some("nobody's stubbornness is known".into()),
        count => Some(format!("stubbornness is missing for {}", some(count))),
    });
    causes.extend(is_noisy(noise).then(|| "random errors are added to the data".into()));
    causes.extend(
        (noise.refusal > 0.0).then(|| format!("each seed refuses with a chance of {}", percent(noise.refusal))),
    );
    format!("The figures are estimates, since {}.", causes.join(", and "))
}

fn is_noisy(noise: Noise) -> bool {
    [noise.opinions, noise.stubbornness, noise.weights, noise.edges] != [0.0; 4]
}

/// The ends of an interval, for a table.
pub(crate) fn range(Interval(low, high): Interval) -> String {
    format!("{} to {}", number(low), number(high))
}

pub(crate) fn between(Interval(low, high): Interval) -> String {
    if low == high { number(low) } else { format!("between {} and {}", number(low), number(high)) }
}

/// The intervals of the target's score and gain, what was not known, and the interval of what a win takes.
pub(crate) fn estimates(answer: &Answer, uncertainty: &Uncertainty) -> Vec<String> {
    let (result, score) = (result_name(answer), uncertainty.after.get(&answer.target).map(between).unwrap_or_default());
    let intervals = if answer.seeds.is_empty() {
        format!("In 9 of 10 scenarios, the {result} is {score}.")
    } else {
        let (change, gain) = (change(answer.oppose), between(uncertainty.gain));
        format!("In 9 of 10 scenarios, the {result} with seeds is {score}, and the {change} is {gain}.")
    };
    let target = named(&answer.target);
    let goal = if answer.oppose { format!("stop {target} from winning") } else { format!("make {target} win") };
    let amount = |need: f64| spending(answer, need);
    [intervals, unknowns(uncertainty, answer.users)].into_iter().chain(cost(uncertainty, "", &goal, amount)).collect()
}

/// The interval of what it takes to reach a `goal`, if that was sought. The sentence begins with the clause `start`.
/// `amount` puts a number of seeds, or a sum of costs, into words.
pub(crate) fn cost(
    uncertainty: &Uncertainty,
    start: &str,
    goal: &str,
    amount: impl Fn(f64) -> String,
) -> Option<String> {
    let (Interval(low, high), best_chance) = uncertainty.cost.zip(uncertainty.best_chance)?;
    if high == 0.0 {
        return None;
    }
    let rest = if high.is_infinite() {
        format!("in {} of the scenarios, no seeds at all were found that {goal}.", percent(1.0 - best_chance))
    } else {
        let easiest = (0.0 < low && low < high).then(|| format!(" In the easiest ones, {} would do.", amount(low)));
        format!(
            "{} would be enough to {goal} in at least 95% of the scenarios.{}",
            amount(high),
            easiest.unwrap_or_default()
        )
    };
    Some(capitalized(&format!("{start}{rest}")))
}

/// What the scenarios assume.
pub(crate) fn assumptions(uncertainty: &Uncertainty, users: usize) -> Vec<String> {
    let Uncertainty { tested, noise, .. } = *uncertainty;
    let mut lines = vec![format!(
        "A scenario is one way to fill in what is not known. The results are means over {} scenarios.",
        number(tested as f64)
    )];
    if uncertainty.unknown_opinions > 0 {
        lines.push("If a person gave no answer, fjvote makes a guess from what their contacts think.".into());
    }
    lines.extend(uncertainty.imputation.map(|errors| {
        let [with, without] = [errors.error, errors.error_without_network].map(|error| format!("{error:.3}"));
        let other = if with == without { "does just as well".into() } else { format!("is off by {without}") };
        format!("Tried on the respondents, this guess is typically off by {with}, on a scale from 0 to 1. A guess that ignores the network {other}.")
    }));
    lines.extend((uncertainty.unknown_stubbornness > 0).then(|| stubbornness(uncertainty, users)));
    if is_noisy(noise) {
        lines.push(format!(
            "Noise: opinions ± {}, stubbornness ± {}, weights × exp(± {}), and {} of edges from a random user.",
            noise.opinions,
            noise.stubbornness,
            noise.weights,
            percent(noise.edges)
        ));
    }
    lines
}

/// How the seeds did on the scenarios that they were chosen on.
pub(crate) fn planning(uncertainty: &Uncertainty, oppose: bool) -> Option<String> {
    let change = change(oppose);
    let ceiling = uncertainty.planning_ceiling.map(at_least);
    let ceiling = ceiling
        .map(|ceiling| format!(" On those scenarios, no plan within the budget has a mean {change} above {ceiling}."));
    Some(format!(
        "The seeds were chosen on {}, where their mean {change} is {}.{}",
        counted(uncertainty.planned, "other scenario"),
        number(uncertainty.planning_gain?),
        ceiling.unwrap_or_default()
    ))
}

/// Where unknown stubbornness comes from.
fn stubbornness(uncertainty: &Uncertainty, users: usize) -> String {
    let known = users - uncertainty.unknown_stubbornness;
    if known >= ENOUGH_VALUES {
        return format!("Unknown stubbornness is drawn from that of the {} who have one.", counted(known, "user"));
    }
    let in_range = |(low, high)| between(Interval(low, high));
    let level = uncertainty.stubbornness_range.map_or("usually between 0.2 and 0.8".into(), in_range);
    let too_few = if known > 0 { " The known values are too few to draw from." } else { "" };
    format!(
        "Unknown stubbornness varies from person to person. Each scenario has its own average, which is {level}.{too_few}"
    )
}

//! The sentences and tables of an answer, which the terminal and the page share.

use fjvote_analysis::{Answer, Lever, Move, Request, Standings};

use crate::format::{at_least, change, counted, named, needed, number, percent, result_name, signed, telling};
use crate::{Table, reply, rounds, scenarios, standing};

/// So many moves of votes are named, and the rest are added up.
const MOVES_NAMED: usize = 3;

/// Whether the target wins, in one sentence.
pub(crate) fn verdict(answer: &Answer) -> String {
    let target = named(&answer.target);
    let count = answer.seeds.len();
    let cost = answer.cost.map_or(String::new(), |cost| format!(" costing {}", number(cost)));
    let seeds = if count == 0 { "without seeds".to_owned() } else { format!("with {}{cost}", counted(count, "seed")) };
    if let Some(replied) = &answer.reply {
        return reply::verdict(answer, replied, &seeds);
    }
    if let Some(uncertainty) = &answer.scenarios {
        return scenarios::verdict(answer, uncertainty, &seeds);
    }
    if answer.request == Request::Win && answer.can_win.is_none() {
        let aim = if answer.oppose { "stop" } else { "bring" };
        return format!("No seeds were found that {aim} a win for {target}, and it is not proven that none can.");
    }
    if answer.oppose {
        return opposed_verdict(answer, &target, &seeds);
    }
    if answer.can_win == Some(false) {
        format!("{target} cannot win, even if every eligible user is a seed.")
    } else if !answer.can_be_lost() {
        format!("{target} gains {} {seeds}.", number(answer.gain))
    } else if answer.request == Request::Win && count == 0 {
        format!("{target} wins already, so no seeds are needed.")
    } else if answer.won_before && count > 0 {
        format!("{target} wins {seeds}, as it does without them.")
    } else if answer.wins {
        format!("{target} wins {seeds}.")
    } else {
        format!("{target} does not win {seeds}.")
    }
}

fn opposed_verdict(answer: &Answer, target: &str, seeds: &str) -> String {
    let against = if answer.seeds.is_empty() { "" } else { " against it" };
    if answer.can_win == Some(false) {
        format!("{target} cannot be stopped, even if every eligible user is a seed against it.")
    } else if !answer.can_be_lost() {
        format!("{target} loses {} {seeds}{against}.", number(answer.gain))
    } else if answer.request == Request::Win && answer.seeds.is_empty() {
        format!("{target} does not win as it is, so no seeds are needed.")
    } else if answer.wins {
        format!("{target} {} {seeds}{against}.", if answer.seeds.is_empty() { "wins" } else { "still wins" })
    } else if answer.won_before {
        format!("{target} no longer wins {seeds}{against}.")
    } else {
        format!(
            "{target} does not win {seeds}{against}{}.",
            if answer.seeds.is_empty() { "" } else { ", nor without them" }
        )
    }
}

/// What is counted. Over scenarios, it is a mean.
pub(crate) fn measure(score: &str, in_seats: bool, has_scenarios: bool) -> String {
    let counted = match score.strip_prefix("threshold:") {
        _ if in_seats => format!("number of seats by the {score} score"),
        Some(level) => format!("number of adopters, whose opinion is above {level},"),
        None => format!("{score} score"),
    };
    mean(&counted, has_scenarios)
}

/// The name of a quantity, which says so if the quantity is averaged over scenarios.
pub(crate) fn mean(quantity: &str, has_scenarios: bool) -> String {
    if has_scenarios { format!("mean {quantity}") } else { quantity.to_owned() }
}

/// The line that says that the plan rests on converting the other side outright, if it does.
pub(crate) fn converts(answer: &Answer) -> Option<String> {
    let (converts, count) = (answer.converts, answer.seeds.len());
    if 2 * converts <= count || !answer.has_firm_seeds() || answer.request == Request::Score {
        return None;
    }
    let who = match count {
        1 => "The seed starts".to_owned(),
        _ if converts == count => "Every seed starts".to_owned(),
        _ => format!("{} of the {} start", number(converts as f64), counted(count, "seed")),
    };
    let side = if answer.oppose { named(&answer.target) } else { "a rival".into() };
    Some(format!("{who} out preferring {side}, and would have to change sides for good."))
}

/// The flags to try next. A page keeps them out of its top box, which is for readers who never ran the command.
pub(crate) fn advice(answer: &Answer) -> Vec<String> {
    let best_chance = answer.scenarios.as_ref().and_then(|uncertainty| uncertainty.best_chance);
    let may_aim_lower = answer.can_win.is_none() && best_chance.is_some_and(|best| best > 0.0);
    let lower = may_aim_lower.then_some("A lower --chance may give a plan.");
    let gentler = converts(answer).map(|_| "For a plan that asks less, see --persuasion, --lever and --min-opinion.");
    gentler.into_iter().chain(lower).map(String::from).collect()
}

/// What a seed is, in a sentence.
pub(crate) fn seed_meaning(persuasion: Option<f64>, lever: &str, toward: &str) -> String {
    let far = persuasion.map_or("part of the way".into(), |share| format!("{} of the way", percent(share)));
    match (persuasion, lever == Lever::Pin.name()) {
        (Some(1.0), true) => format!("A seed is a person who is brought to {toward} and never wavers."),
        (_, true) => format!("A seed is a person who is pulled {far} to {toward}, at the start and after every step."),
        (_, false) => {
            format!("A seed is a person whose first opinion is moved {far} to {toward}, and who listens as before.")
        }
    }
}

/// The same for an answer.
pub(crate) fn meaning_of_seeds(answer: &Answer) -> String {
    seed_meaning(answer.persuasion, answer.lever, if answer.oppose { "full opposition" } else { "full support" })
}

/// The target's result. With scenarios, its intervals and what was not known follow.
pub(crate) fn result(answer: &Answer) -> Vec<String> {
    let uncertainty = answer.scenarios.as_ref();
    let mut sentences = vec![outcome(answer)];
    sentences.extend(uncertainty.into_iter().flat_map(|uncertainty| scenarios::estimates(answer, uncertainty)));
    sentences.extend(rounds::reversal(answer.rounds.as_deref(), uncertainty.is_some()));
    sentences
}

/// The target's score and its distance from the best rival.
fn outcome(answer: &Answer) -> String {
    let own = |standings: &Standings| standings.get(&answer.target).unwrap_or(0.0);
    let (before, after) = (own(&answer.before), own(&answer.after));
    let place = standing::place(&answer.after, &answer.target, answer.quota);
    let measure = measure(&answer.score, !answer.districts.is_empty(), answer.scenarios.is_some());
    let score = format!("{measure} {} is {}{place}", moment(answer), number(after));
    if answer.seeds.is_empty() {
        return format!("Its {score}.");
    }
    format!(
        "With seeds, its {score}. Without seeds, the {} is {}, so the {} is {}.",
        result_name(answer),
        number(before),
        change(answer.oppose),
        number(answer.gain)
    )
}

/// When the vote is held.
pub(crate) fn moment(answer: &Answer) -> String {
    moment_of(answer.horizon, answer.equilibrium_error)
}

pub(crate) fn moment_of(horizon: usize, equilibrium_error: Option<f64>) -> String {
    let step = format!("step {}", number(horizon as f64));
    equilibrium_error.map_or(format!("at {step}"), |error| {
        format!("at the equilibrium ({step}, with every opinion within {error:e} of its limit)")
    })
}

/// Whose votes moved.
pub(crate) fn moves(answer: &Answer, moves: &[Move]) -> Option<String> {
    let (verb, way) = if answer.oppose { ("loses", "to") } else { ("takes", "from") };
    let rival = |moved: &Move| moved.from.as_deref().map_or("the undecided".into(), named);
    let (first, later) = moves.split_first()?;
    let (shown, rest) = later.split_at(later.len().min(MOVES_NAMED - 1));
    // Only under plurality is a first choice the same as a vote.
    let unit = if answer.score == "plurality" { "vote" } else { "first choice" };
    let plural = if first.votes == 1.0 { "" } else { "s" };
    let mut parts = vec![format!("{} {unit}{plural} {way} {}", number(first.votes), rival(first))];
    parts.extend(shown.iter().map(|moved| format!("{} {way} {}", number(moved.votes), rival(moved))));
    let others: f64 = rest.iter().map(|moved| moved.votes).sum();
    parts.extend((!rest.is_empty()).then(|| format!("{} {way} others", number(others))));
    let (last, earlier) = parts.split_last()?;
    let list = if earlier.is_empty() { last.clone() } else { format!("{} and {last}", earlier.join(", ")) };
    Some(format!("{} {verb} {list}.", named(&answer.target)))
}

/// The target's score in the largest groups, and who leads there.
pub(crate) fn groups(answer: &Answer, most: usize) -> Table {
    let mut table = Table::new(["group", "users", "seeds", "before", "after", "change", "leader after"]);
    for group in answer.groups.iter().take(most) {
        let [before, after] =
            [&group.before, &group.after].map(|standings| standings.get(&answer.target).unwrap_or(0.0));
        let name = if group.group.is_empty() { "(none)" } else { &group.group };
        let leader = if group.after.iter().len() > 1 { group.after.winner().unwrap_or("a tie") } else { "" };
        let figures = [group.users as f64, group.seeds as f64, before, after].map(number);
        table.push([name.to_owned()].into_iter().chain(figures).chain([signed(after - before), leader.into()]));
    }
    if answer.groups.len() > most {
        table.push([format!("and {} more", answer.groups.len() - most)]);
    }
    table.without_empty_columns()
}

/// How far from the best possible the answer can be.
pub(crate) fn quality(answer: &Answer) -> Option<String> {
    ceiling(answer).or_else(|| floor(answer))
}

fn floor(answer: &Answer) -> Option<String> {
    let (count, has_costs) = (answer.seeds.len(), answer.cost.is_some());
    let proven = telling(Some(answer.win_floor?), has_costs).map(|floor| needed(floor, has_costs));
    if answer.can_win.is_none() {
        return proven.map(|proven| format!("If any seeds can succeed, {proven}."));
    }
    let enough = match answer.cost {
        _ if count <= answer.kept => return None,
        Some(cost) => format!("A budget of {} is enough", number(cost)),
        None => format!("{} {} enough", counted(count, "seed"), if count == 1 { "is" } else { "are" }),
    };
    Some(match (proven, answer.optimal) {
        (Some(proven), true) => format!("{enough}, and {proven}, so this is the best possible."),
        (Some(proven), false) => format!("{enough}, and {proven}."),
        (None, true) => "This is the best possible.".into(),
        (None, false) => format!("{enough}, but it is not proven that less would fail."),
    })
}

fn ceiling(answer: &Answer) -> Option<String> {
    let (ceiling, budget) = answer.gain_ceiling.zip(answer.budget)?;
    let sets = if answer.cost.is_some() {
        format!("seeds within a budget of {}", number(budget))
    } else {
        format!("set of {}", counted(budget as usize, "seed"))
    };
    let verb = match (answer.oppose, answer.cost.is_some()) {
        (false, true) => "gain",
        (false, false) => "gains",
        (true, true) => "take away",
        (true, false) => "takes away",
    };
    Some(if answer.optimal || (ceiling <= 0.0 && answer.gain >= 0.0) {
        format!("This is the best possible: no {sets} {verb} more.")
    } else {
        format!(
            "No {sets} {verb} more than {}, so this answer is proven to have at least {} of the best gain.",
            at_least(ceiling),
            percent(answer.gain / ceiling)
        )
    })
}

/// A candidate's score without the seeds, and with them.
pub(crate) struct Ranked<'a> {
    pub name: &'a str,
    pub before: f64,
    pub after: f64,
}

/// The candidates by their score after: the first `most`, and the target wherever it is.
pub(crate) fn ranked(answer: &Answer, most: usize) -> Vec<Ranked<'_>> {
    let mut rows: Vec<_> = answer
        .before
        .iter()
        .zip(answer.after.iter())
        .map(|((name, before), (_, after))| Ranked { name, before, after })
        .collect();
    rows.sort_by(|a, b| b.after.total_cmp(&a.after));
    rows.into_iter()
        .enumerate()
        .filter(|(rank, row)| *rank < most || row.name == answer.target)
        .map(|(_, row)| row)
        .collect()
}

pub(crate) fn standings(answer: &Answer, most: usize) -> Table {
    let seeded = !answer.seeds.is_empty();
    let mut table = Table::new([
        "candidate",
        if seeded { "before" } else { "score" },
        "after",
        "change",
        "in 9 of 10",
        "after the reply",
        "",
    ]);
    let rows = ranked(answer, most);
    for &Ranked { name, before, after } in &rows {
        let change = if seeded { [number(after), signed(after - before)] } else { Default::default() };
        let range = answer.scenarios.as_ref().and_then(|uncertainty| uncertainty.after.get(name)).map(scenarios::range);
        let replied = answer.reply.as_ref().and_then(|reply| reply.after.get(name)).map(number);
        let mark = if name == answer.target { "← target" } else { "" };
        table.push([name.to_owned(), number(before)].into_iter().chain(change).chain([
            range.unwrap_or_default(),
            replied.unwrap_or_default(),
            mark.to_owned(),
        ]));
    }
    if rows.len() < answer.after.iter().len() {
        table.push([format!("and {} more", answer.after.iter().len() - rows.len())]);
    }
    table.without_empty_columns()
}

/// The first `most` seeds, each with what it added. Where only some counts were measured, a figure covers the seeds since the last.
pub(crate) fn seeds(answer: &Answer, most: usize) -> Table {
    let so_far = format!("{} so far", change(answer.oppose));
    let mut table = Table::new(["#", "seed", "first choice", "audience", "cost", "added", &so_far, "lost without", ""]);
    for (index, id) in answer.seeds.iter().enumerate().take(most) {
        // If the curve has a point that ends with this seed: the point before it, and that one.
        let point = answer
            .curve
            .binary_search_by_key(&(index + 1), |point| point.seeds)
            .ok()
            .map(|point| (answer.curve[point - 1], answer.curve[point]));
        let group = point
            .filter(|(last, _)| last.seeds < index)
            .map(|(last, _)| format!("seeds {}–{} together", last.seeds + 1, index + 1));
        table.push([
            (index + 1).to_string(),
            id.clone(),
            answer.first_choices[index].clone().unwrap_or_default(),
            number(answer.audiences[index] as f64),
            answer.costs.as_ref().map_or(String::new(), |costs| number(costs[index])),
            point.map_or(String::new(), |(last, point)| signed(answer.added[index].unwrap_or(point.gain - last.gain))),
            point.map_or(String::new(), |(_, point)| number(point.gain)),
            answer.lost_without.as_ref().map_or(String::new(), |lost| number(lost[index])),
            group.or((index < answer.kept).then(|| "kept".into())).unwrap_or_default(),
        ]);
    }
    table.without_empty_columns()
}

/// What the scenarios, sampling, the sandwich and the cascades have to say.
pub(crate) fn details(answer: &Answer) -> Vec<String> {
    let mut lines =
        answer.scenarios.as_ref().map_or(Vec::new(), |uncertainty| scenarios::assumptions(uncertainty, answer.users));
    lines.extend(answer.scenarios.as_ref().and_then(|uncertainty| scenarios::planning(uncertainty, answer.oppose)));
    if let Some(sizes) = &answer.sampling {
        let whole = |count: u64| number(count as f64);
        let (least, most) = sizes.walks_per_user;
        let each = if least == most {
            whole(most.into())
        } else {
            format!("{} to {}", whole(least.into()), whole(most.into()))
        };
        let starts = sizes.theta.map_or("every user".into(), |theta| format!("θ = {} samples", whole(theta)));
        lines.push(format!(
            "Walks: {} from {starts}, λ = {each}, {} MB (size rule: {}).",
            whole(sizes.walks),
            number(sizes.bytes as f64 / 1e6),
            sizes.rule
        ));
        lines.push(sizes.guarantee.clone());
    }
    if let Some(sandwich) = &answer.sandwich {
        let lower = sandwich.lower_set.map_or(String::new(), |score| format!(", lower {}", number(score)));
        lines.push(format!(
            "Sandwich: the {} set won (score {}, upper {}{lower}).",
            sandwich.winner,
            number(sandwich.score_set),
            number(sandwich.upper_set)
        ));
        let caveat = if sandwich.upper_set_is_greedy {
            ""
        } else {
            "; S_U comes from a limited search, so this is no guarantee"
        };
        lines.push(format!(
            "F(S_U)/UB(S_U) is {} on the score and {} on the gain{caveat}.",
            number(sandwich.ratio),
            number(sandwich.gain_ratio)
        ));
    }
    if let Some(spread) = &answer.spread {
        let [ic, lt] = [spread.ic, spread.lt]
            .map(|estimate| format!("{} ± {}", number(estimate.mean), number(estimate.standard_error)));
        let weights = if spread.scaled { "scaled to sum to 1 into each user" } else { "as they stand" };
        lines.push(format!("Expected spread: {ic} under independent cascade, {lt} under linear threshold."));
        lines.push(format!(
            "These are means and standard errors of {}, with the weights {weights} as probabilities.",
            counted(spread.runs, "run")
        ));
    }
    lines
}

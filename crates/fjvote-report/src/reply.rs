//! The sentences about a rival's reply, which the terminal and the page share.

use fjvote_analysis::{Answer, Reply, Request};

use crate::format::{counted, named, named_ids, number, percent, result_name};
use crate::{scenarios, standing};

/// Whether the target wins before the reply, and after it. `seeds` says with which.
pub(crate) fn verdict(answer: &Answer, reply: &Reply, seeds: &str) -> String {
    let target = named(&answer.target);
    if answer.request == Request::Win && answer.can_win.is_none() {
        let chance = answer.scenarios.as_ref().and_then(|uncertainty| uncertainty.chance);
        let how_often = chance.map_or(String::new(), |chance| format!(" in {} of the scenarios", percent(chance)));
        return format!("No seeds were found with which {target} wins after a reply{how_often}.");
    }
    let after = format!("after {} replies with {}", named(&reply.candidate), counted(reply.seeds.len(), "seed"));
    if let Some(uncertainty) = &answer.scenarios {
        let [before, later] = [answer.win_share, reply.win_share].map(percent);
        return format!(
            "{target} wins {before} of {} {seeds}, and {later} {after}.",
            counted(uncertainty.tested, "scenario")
        );
    }
    match (answer.wins, reply.wins) {
        (true, true) => format!("{target} wins {seeds}, even {after}."),
        (true, false) => format!("{target} wins {seeds}, but not {after}."),
        (false, true) => format!("{target} does not win {seeds}, but does {after}."),
        (false, false) => format!("{target} does not win {seeds}, before or {after}."),
    }
}

/// The target's result after the reply, if there is one.
pub(crate) fn result(answer: &Answer) -> Vec<String> {
    let Some(reply) = &answer.reply else { return Vec::new() };
    let (target, score) = (named(&answer.target), number(reply.after.get(&answer.target).unwrap_or_default()));
    let name = result_name(answer);
    let outcome = match reply.lead_interval {
        None => {
            format!(
                "After the reply, the {name} of {target} is {score}{}.",
                standing::place(&reply.after, &answer.target, None)
            )
        }
        Some(interval) => format!(
            "After the reply, the mean {name} of {target} is {score}. In 9 of 10 scenarios, its lead over the best rival is {}.",
            scenarios::between(interval)
        ),
    };
    vec![outcome, "That is the strongest reply that was found. A stronger one may exist, so nothing is proven.".into()]
}

/// Whom the rival recruits, with the first `most` of them.
pub(crate) fn recruits(reply: &Reply, most: usize) -> String {
    let rival = named(&reply.candidate);
    match reply.seeds.len() {
        0 => format!("{rival} finds nobody to recruit who would cut the lead."),
        _ => format!("{rival} replies by recruiting {}.", named_ids(&reply.seeds, most)),
    }
}

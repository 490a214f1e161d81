//! Each form of score within a district: the cumulative score and adopters, positional scoring rules, Copeland, and
//! rounds.

use fjvote_dynamics::Side;
use fjvote_graph::pages;
use fjvote_voting::{Districts, Race};

use crate::objective::adopters::Adopters;
use crate::objective::district_score::{DistrictScore, Margin, Rewards, deciding_rivals, sums_by_district};
use crate::objective::points::Points;
use crate::objective::races;
use crate::objective::rounds;
use crate::objective::standing::{Amounts, Candidate, Counted, Overtaking, Passing, Standing};
use crate::objective::thresholds::{Threshold, Thresholds};
use crate::problem::model::Model;

/// Whole voter weights that add up to less than this are counted without rounding, at any points.
const EXACT_SUMS: f64 = 1e12;

/// A score in which the rivals' do not move: a sum of opinions, or else of adopters.
pub(crate) struct DistrictSum<'a> {
    model: &'a Model<'a>,
    adopters: Option<Adopters<'a>>,
    /// For each district, each rival's sum.
    rivals: Vec<Vec<f64>>,
    /// The most that the rounding of two sweeps can move a sum.
    rounding: f64,
}

pub(crate) struct DistrictPoints<'a> {
    model: &'a Model<'a>,
    points: Points<'a>,
    /// The amounts by which a lead in points can move.
    amounts: Amounts,
}

pub(crate) struct DistrictRaces<'a> {
    model: &'a Model<'a>,
    /// For each district, the races that each rival wins against other rivals.
    among_rivals: Vec<Vec<f64>>,
    /// The amounts by which the lead in one race can move.
    amounts: Amounts,
}

pub(crate) struct DistrictRounds<'a> {
    pub model: &'a Model<'a>,
}

/// For each district, the scores of the rivals if they stood alone. A lone rival has no race, and so no points.
fn among_rivals(model: &Model, districts: &Districts) -> Vec<Vec<f64>> {
    let (rule, opinions, weights) = (model.rule(), &model.rivals.opinions, model.voter_weights().0);
    let scores = districts.count_each(opinions, weights, |opinions, weights| rule.tally(opinions, weights));
    scores.unwrap_or_else(|_| vec![vec![0.0; opinions.len()]; districts.len()])
}

/// A count of votes is whole if the voter weights are.
fn amounts_of_votes(model: &Model) -> Amounts {
    let are_whole = |weights: &[f64]| {
        weights.iter().all(|weight| weight.fract() == 0.0) && weights.iter().sum::<f64>() < EXACT_SUMS
    };
    if model.voter_weights().0.is_none_or(are_whole) { Amounts::Whole } else { Amounts::Any }
}

/// The margin between the target's score and the best rival's.
fn against_leader(local: &Standing) -> Margin {
    let rival = local.leader().unwrap_or_default();
    Margin { rival, shortfall: local.side.lift(local.score, local.rivals[rival]) }
}

/// Whether seeds raise the candidate who is behind, or lower the candidate who is ahead.
fn can_close(local: &Standing, overtaking: Overtaking) -> bool {
    local.rises(overtaking.behind) || !local.rises(overtaking.ahead)
}

impl<'a> DistrictSum<'a> {
    pub fn new(model: &'a Model<'a>, districts: &Districts, adopters: Option<Adopters<'a>>) -> Self {
        let rounding = model.target.lift_rounding() * model.voter_weights().of(0..model.layout().len());
        Self { model, adopters, rivals: among_rivals(model, districts), rounding }
    }

    fn rewards(&self) -> Rewards<'_> {
        match &self.adopters {
            Some(adopters) => Rewards::Stepwise(adopters.thresholds()),
            None => Rewards::Linear(self.model.voter_weights()),
        }
    }
}

impl DistrictScore for DistrictSum<'_> {
    fn standings(&self, districts: &Districts, opinions: &[f64]) -> Vec<Standing> {
        let sums = sums_by_district(districts, opinions, 1, |place, own, sums| {
            sums[0] += match &self.adopters {
                Some(adopters) => adopters.of_user(place, own),
                None => self.model.voter_weights().at(place) * own,
            }
        });
        sums.iter()
            .zip(&self.rivals)
            .map(|(&sum, rivals)| Standing::new(self.model.side(), sum, rivals.clone()))
            .collect()
    }

    fn deciding_margin(&self, local: &Standing) -> Margin {
        against_leader(local)
    }

    fn margin_rewards(&self, _: &Districts, _: &[Standing]) -> Rewards<'_> {
        self.rewards()
    }

    fn bounding_rewards(&self, _: &(dyn Fn(usize) -> usize + Sync), _: &[f64]) -> Rewards<'_> {
        self.rewards()
    }

    fn least_reward(&self, local: &Standing, overtaking: Overtaking) -> f64 {
        let distance = local.distance(overtaking);
        if distance.is_passed() {
            0.0
        } else if overtaking.involves(Candidate::Target) && can_close(local, overtaking) {
            (distance.least(Amounts::Any) - self.rounding).max(0.0)
        } else {
            f64::INFINITY
        }
    }
}

impl<'a> DistrictPoints<'a> {
    pub fn new(model: &'a Model<'a>, by_rank: Vec<f64>) -> Self {
        let points = Points::new(model, by_rank, Counted::Everybody);
        let amounts = if points.has_whole_points() { amounts_of_votes(model) } else { Amounts::Any };
        Self { model, points, amounts }
    }
}

impl DistrictScore for DistrictPoints<'_> {
    fn standings(&self, districts: &Districts, opinions: &[f64]) -> Vec<Standing> {
        let width = 1 + self.model.rivals.opinions.len();
        let sums =
            sums_by_district(districts, opinions, width, |place, own, sums| self.points.add_user(place, own, sums));
        sums.chunks(width).map(|sums| Standing::new(self.model.side(), sums[0], sums[1..].to_vec())).collect()
    }

    fn deciding_margin(&self, local: &Standing) -> Margin {
        against_leader(local)
    }

    fn margin_rewards(&self, districts: &Districts, locals: &[Standing]) -> Rewards<'_> {
        Rewards::Stepwise(self.points.lead_over(deciding_rivals(self, districts, locals)))
    }

    /// To take a district the target must pass its leader. The target can lose a district to any rival.
    fn bounding_rewards(&self, leader: &(dyn Fn(usize) -> usize + Sync), opinions: &[f64]) -> Rewards<'_> {
        match self.model.side() {
            Side::For => Rewards::Stepwise(self.points.lead_over(leader)),
            Side::Against => Rewards::Stepwise(self.points.lead_over_any(opinions)),
        }
    }

    fn least_reward(&self, local: &Standing, overtaking: Overtaking) -> f64 {
        let distance = local.distance(overtaking);
        // On `Side::For` the rewards are the lead over the leader alone, so they bound only an overtaking of the
        // leader.
        let is_bounded = local.side == Side::Against || Some(overtaking.ahead) == local.leader().map(Candidate::Rival);
        if !distance.is_passed() && !can_close(local, overtaking) {
            f64::INFINITY
        } else if is_bounded {
            distance.least(self.amounts)
        } else {
            0.0
        }
    }
}

impl<'a> DistrictRaces<'a> {
    pub fn new(model: &'a Model<'a>, districts: &Districts) -> Self {
        Self { model, among_rivals: among_rivals(model, districts), amounts: amounts_of_votes(model) }
    }
}

impl DistrictScore for DistrictRaces<'_> {
    fn standings(&self, districts: &Districts, opinions: &[f64]) -> Vec<Standing> {
        let (rule, rivals) = (self.model.rule(), &self.model.rivals.opinions);
        // There is a sum for both sides of each race.
        let sums = sums_by_district(districts, opinions, 2 * rivals.len(), |place, own, sums| {
            let weight = self.model.voter_weights().at(place);
            for ([ours, theirs], rival) in sums.as_chunks_mut().0.iter_mut().zip(rivals) {
                *ours += weight * f64::from(rule.beats(own, rival[place]));
                *theirs += weight * f64::from(rule.beats(rival[place], own));
            }
        });
        let standing = |(sums, among_rivals): (&[f64], &Vec<f64>)| {
            let races = sums.as_chunks().0.iter().map(|&[ours, theirs]| Race { ours, theirs }).collect();
            races::standing(self.model.side(), races, among_rivals)
        };
        sums.chunks(2 * rivals.len()).zip(&self.among_rivals).map(standing).collect()
    }

    /// The margin of the race that would turn the district, if the races turned closest first.
    fn deciding_margin(&self, local: &Standing) -> Margin {
        let distance = |race: usize| local.race_distance(race, Candidate::Target);
        let mut order: Vec<usize> = (0..local.races.len()).collect();
        order.sort_by(|&a, &b| distance(a).shortfall().total_cmp(&distance(b).shortfall()));
        let won = Race { ours: 1.0, theirs: 0.0 };
        let lost = Race { ours: 0.0, theirs: 1.0 };
        let (unturned, turned) = if local.side == Side::For { (lost, won) } else { (won, lost) };
        let among_rivals: Vec<f64> =
            local.rivals.iter().zip(&local.races).map(|(points, race)| points - f64::from(race.is_lost())).collect();
        let mut races = vec![unturned; order.len()];
        // From all races unturned, they turn one by one, closest first, until the district does.
        let decides = |&&race: &&usize| {
            races[race] = turned;
            races::standing(local.side, races.clone(), &among_rivals).is_won_by(Candidate::Target)
                == (local.side == Side::For)
        };
        let race = order.iter().find(decides).copied().unwrap_or_default();
        Margin::new(race, distance(race))
    }

    fn margin_rewards(&self, districts: &Districts, locals: &[Standing]) -> Rewards<'_> {
        let (model, rival) = (self.model, deciding_rivals(self, districts, locals));
        let levels = pages::par_collect(model.layout().len(), |place| model.rivals.opinions[rival(place)][place]);
        let list = [Passing::Tying, Passing::Beating]
            .map(|passing| Threshold::for_voters(model, levels.clone(), passing, 1.0));
        Rewards::Stepwise(Thresholds::new(model, list.into()))
    }

    fn bounding_rewards(&self, _: &(dyn Fn(usize) -> usize + Sync), opinions: &[f64]) -> Rewards<'_> {
        Rewards::Stepwise(races::lead_over_any(self.model, opinions))
    }

    /// An overtaking needs some number of points, and at best they come from the closest races. The furthest of those
    /// races sets the need.
    fn least_reward(&self, local: &Standing, overtaking: Overtaking) -> f64 {
        let points = local.distance(overtaking).least(Amounts::Whole) as usize;
        let in_play = races::points_in_play(local, overtaking);
        let mut needs: Vec<f64> = in_play.iter().map(|(_, distance)| distance.least(self.amounts)).collect();
        needs.sort_by(f64::total_cmp);
        points.checked_sub(1).map_or(0.0, |last| needs.get(last).copied().unwrap_or(f64::INFINITY))
    }
}

impl DistrictScore for DistrictRounds<'_> {
    fn standings(&self, districts: &Districts, opinions: &[f64]) -> Vec<Standing> {
        let model = self.model;
        let counts = districts.count_each(&model.rows(opinions), model.voter_weights().0, |opinions, weights| {
            model.rule().rounds(opinions, weights)
        });
        let counts = counts.expect("the question was checked, and all rows are by place");
        counts.iter().flatten().map(|counted| rounds::standing(model, counted)).collect()
    }

    fn deciding_margin(&self, local: &Standing) -> Margin {
        let round = rounds::deciding_round(local);
        Margin { rival: round.rival, shortfall: round.shortfall }
    }

    fn margin_rewards(&self, districts: &Districts, locals: &[Standing]) -> Rewards<'_> {
        let deciding: Vec<_> = locals.iter().map(rounds::deciding_round).collect();
        let lead = rounds::lead_in(self.model, |place| deciding[districts.of_users()[place] as usize], 1.0);
        Rewards::Stepwise(Thresholds::new(self.model, lead.into()))
    }

    fn bounding_rewards(&self, _: &(dyn Fn(usize) -> usize + Sync), opinions: &[f64]) -> Rewards<'_> {
        Rewards::Stepwise(races::lead_over_any(self.model, opinions))
    }

    /// A district changes hands only if some round turns.
    fn least_reward(&self, local: &Standing, overtaking: Overtaking) -> f64 {
        if local.distance(overtaking).is_passed() { 0.0 } else { local.least_margin.max(0.0) }
    }
}

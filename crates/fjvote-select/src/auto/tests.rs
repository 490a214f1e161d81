//! What cannot be seen through the public interface.

use fjvote_graph::Silent;
use fjvote_voting::Score;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::auto::knapsack::{self, Item};
use crate::auto::search::{Round, Search};
use crate::auto::{parameters, starts};
use crate::common::{Brute, Path, elections};
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::{Contest, Effort, Network, Question};

#[test]
fn moves_gain_what_plain_sweeps_say_however_the_seeds_overlap() {
    for case in 0..64 {
        let election = elections::random(2 * case, 12, 2);
        let question = Question::new(0)
            .with_score(Score::Cumulative)
            .with_horizon([0, 1, 4, 12, 30][case as usize % 5])
            .with_persuasion(elections::persuasion(case, 12));
        let (contest, brute) = (Path::Small.contest(&election, &question), Brute::new(&election, &question));
        let scenarios = [Criterion::new(contest.problem(), Goal::Gain)];
        let mut search = Search::new(&scenarios, 12.0, &parameters::levels(Effort::Normal)[0]);
        // Some seeds are there from the sweep, and others come and go by moves alone.
        search.go_to(vec![0, 5, 11]).unwrap();
        let gain = |places: &[u32]| brute.gain(&contest.problem().model.layout().users(places));
        let moves = search.step(12.0, |trial, rng| {
            for _ in 0..20 {
                let (before, made) = (gain(&trial.chosen), trial.moves_made());
                let place = trial.shortlist.places[rng.random_range(0..trial.shortlist.places.len())];
                let measured = trial.measure(place, None)?;
                let expected = measured.gain;
                trial.make(measured);
                let gained = gain(&trial.chosen) - before;
                // A move leaves out the walks with the least chances, which add up where nobody is stubborn.
                assert!((gained - expected).abs() < 0.01, "case {case}: {gained}, and not {expected}");
                if rng.random_bool(0.3) {
                    trial.undo_to(made);
                }
            }
            Ok(trial.chosen.clone())
        });
        moves.unwrap();
    }
}

#[test]
fn the_search_maximises_the_mean_over_its_scenarios() {
    let (mut found, mut best, mut for_the_first_alone) = (0.0, 0.0, 0.0);
    for case in 0..12 {
        // Both scenarios have one network, with the opinions and stubbornness of two elections.
        let first = elections::random(4 * case, 16, 2);
        let mut second = elections::random(4 * case + 2, 16, 2);
        second.set_influence(first.campaigns()[0].influence());
        let question = Question::new(0).with_horizon(4);
        let network = Network::new(first.campaigns()[0].influence(), &Silent);
        let contests = [&first, &second].map(|election| Contest::on(&network, election, &question, &Silent).unwrap());
        let scenarios = contests.each_ref().map(|contest| Criterion::new(contest.problem(), Goal::Gain));
        let brutes = [&first, &second].map(|election| Brute::new(election, &question));
        let total = |seeds: &[u32]| brutes.iter().map(|brute| brute.gain(seeds)).sum::<f64>();
        let search = |scenarios: &[Criterion]| {
            let mut search = Search::new(scenarios, 3.0, &parameters::levels(Effort::Normal)[0]);
            starts::greedy(&mut search).unwrap();
            search.improve(&[Round { smoothing: 0.02, is_noisy: false }]).unwrap();
            total(&search.problem().model.layout().users(&search.best.seeds))
        };
        found += search(&scenarios);
        for_the_first_alone += search(&scenarios[..1]);
        best += brutes[0].sets(3.0).iter().map(|set| total(set)).fold(0.0, f64::max);
    }
    assert!(found >= 0.97 * best && for_the_first_alone < 0.95 * best, "{found}, {for_the_first_alone} of {best}");
}

#[test]
fn the_knapsack_gains_as_much_as_the_best_of_all_choices() {
    for case in 0..50 {
        let mut rng = Pcg64Dxsm::seed_from_u64(case);
        let mut item = |_| Item { seeds: Vec::new(), cost: f64::from(rng.random_range(0..7)), gain: rng.random() };
        let classes: Vec<Vec<Item>> = (0..5).map(|class| (0..class % 4).map(&mut item).collect()).collect();
        let mut choices = vec![(0.0, 0.0)];
        for class in &classes {
            let with = |&(cost, gain): &(f64, f64)| class.iter().map(move |item| (cost + item.cost, gain + item.gain));
            choices.extend(choices.iter().flat_map(with).collect::<Vec<_>>());
        }
        let best = choices.iter().filter(|(cost, _)| *cost <= 8.0).map(|&(_, gain)| gain).fold(0.0, f64::max);
        let items = knapsack::solve(&classes, 8.0, Some(1.0));
        assert!(items.iter().map(|item| item.cost).sum::<f64>() <= 8.0);
        assert!((items.iter().map(|item| item.gain).sum::<f64>() - best).abs() < 1e-12, "case {case}");
    }
}

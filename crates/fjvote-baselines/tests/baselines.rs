//! Cases with closed-form answers.

use std::sync::atomic::{AtomicUsize, Ordering};

use fjvote_baselines::{Cascade, Error, Model, degree, pagerank};
use fjvote_graph::{Influence, Monitor, Silent};

fn diamond() -> Influence {
    Influence::from_edges(4, [(0, 1, 0.5), (0, 2, 0.5), (1, 3, 0.5), (2, 3, 0.5)]).unwrap()
}

#[test]
fn forward_and_reverse_estimates_converge_on_the_diamond() {
    let diamond = diamond();
    for (model, exact) in [(Model::IndependentCascade, 2.4375), (Model::LinearThreshold, 2.5)] {
        let cascade = Cascade::new(&diamond, model);
        let spread = cascade.spread(&[0], 200_000, 1, &Silent).unwrap();
        assert!(
            spread.standard_error < 0.003 && (spread.mean - exact).abs() < 4.0 * spread.standard_error,
            "{spread:?}"
        );
        let (seeds, estimate) = cascade.reverse_sets(400_000, 1 << 30, 1, &Silent).unwrap().greedy(1, &[], |_| true);
        assert!(seeds == [0] && (estimate - exact).abs() < 0.012, "{estimate}");
    }
}

#[test]
fn coverage_avoids_overlap_and_honours_restrictions() {
    // 0 reaches 1 and so all of 1's audience; 5 has a smaller audience of its own.
    let stars = Influence::from_edges(7, [(0, 1, 2.0), (1, 2, 2.0), (1, 3, 2.0), (1, 4, 2.0), (5, 6, 2.0)]).unwrap();
    let cascade = Cascade::new(&stars, Model::IndependentCascade);
    let sets = cascade.reverse_sets(5000, 1 << 30, 1, &Silent).unwrap();
    assert_eq!(sets.greedy(2, &[], |_| true), (vec![0, 5], 7.0));
    assert_eq!(sets.greedy(2, &[5], |user| user != 0).0, [5, 1]);
    assert!(cascade.is_scaled() && cascade.reverse_sets(5000, 100, 1, &Silent).is_err());
}

#[test]
fn centralities_go_by_influence() {
    assert_eq!(degree(&diamond()), [2.0, 1.0, 1.0, 0.0]);
    let visits = [1.0 + 0.85 * 2.0 * 1.425, 1.425, 1.425, 1.0];
    let ranks = pagerank(&diamond(), None, &Silent).unwrap();
    assert!(ranks.iter().zip(visits).all(|(rank, own)| (rank - own / visits.iter().sum::<f64>()).abs() < 1e-9));
    let from_one = pagerank(&diamond(), Some(&[0.0, 1.0, 0.0, 0.0]), &Silent).unwrap();
    assert!((from_one[0] - 0.85 / 1.85).abs() < 1e-9 && from_one[3] == 0.0);
}

#[test]
fn pagerank_is_the_visits_between_two_restarts() {
    let users = 300;
    let edges = (0..900u32).map(|edge| (edge * edge % 211, edge * 7 % 260, 1.0 + f64::from(edge % 5)));
    let influence = Influence::from_edges(users, edges.chain([(280, 280, 1.0)])).unwrap();
    let restart: Vec<f64> = (0..users).map(|user| (user % 3) as f64).collect();
    let (mut visits, mut going) = (restart.clone(), restart.clone());
    for _ in 0..300 {
        let mut next = vec![0.0; users];
        for (from, to, weight) in influence.scaled_edges().filter(|edge| influence.listens(edge.1)) {
            next[from as usize] += 0.85 * weight * going[to as usize];
        }
        visits.iter_mut().zip(&next).for_each(|(visits, next)| *visits += next);
        going = next;
    }
    let total: f64 = visits.iter().sum();
    let ranks = pagerank(&influence, Some(&restart), &Silent).unwrap();
    assert!(ranks.iter().zip(visits).map(|(rank, visits)| (rank - visits / total).abs()).sum::<f64>() <= 1e-9);
}

#[test]
fn sets_drawn_in_turns_are_those_drawn_at_once() {
    let influence = diamond();
    let cascade = Cascade::new(&influence, Model::IndependentCascade);
    let drawn = |counts: &[u64]| {
        let mut sets = cascade.sets_for_a_test(3);
        counts.iter().for_each(|&count| cascade.draw_more(&mut sets, count, 1 << 30, &Silent).unwrap());
        sets.greedy(2, &[], |_| true)
    };
    assert_eq!(drawn(&[10, 1500, 6000, 9000]), drawn(&[9000]));
}

#[test]
fn huge_sets_are_refused_before_a_block_of_them_is_drawn() {
    /// It is asked after every set that is this large.
    struct Asked(AtomicUsize);
    impl Monitor for Asked {
        fn is_cancelled(&self) -> bool {
            self.0.fetch_add(1, Ordering::Relaxed);
            false
        }
    }
    // Every set is the whole ring, and ten of them fit.
    let users = 20_000;
    let ring = Influence::from_edges(users as usize, (0..users).map(|user| (user, (user + 1) % users, 1.0))).unwrap();
    let set_bytes = 8 * u64::from(users) + 9;
    let cascade = Cascade::new(&ring, Model::LinearThreshold);
    let asked = Asked(AtomicUsize::new(0));
    let refusal = cascade.reverse_sets(1000, 10 * set_bytes, 1, &asked).unwrap_err();
    assert!(matches!(refusal, Error::Memory { needed, .. } if needed.abs_diff(1000 * set_bytes) <= 1), "{refusal}");
    assert_eq!(asked.0.into_inner(), 11);
    assert!(cascade.reverse_sets(10, 10 * set_bytes, 1, &Silent).is_ok());
}

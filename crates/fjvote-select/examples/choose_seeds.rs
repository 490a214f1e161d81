//! Chooses seeds for several budgets on one prepared contest, each with its proof, and then the fewest that win.
//!
//!     cargo run -p fjvote-select --example choose_seeds

use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_select::{Budget, Contest, Optimizer, Question};

const USERS: usize = 12;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Three stars, of five, four and three users, whose hubs are 0, 5 and 9.
    let stars = [0..5, 5..9, 9..12];
    let edges = stars.into_iter().flat_map(|star| star.clone().skip(1).map(move |user| (star.start, user, 1.0)));
    let influence = Influence::from_edges(USERS, edges)?;
    let campaign = |name, opinion| Campaign::new(name, influence.clone(), vec![opinion; USERS], vec![0.5; USERS]);
    let election = Election::new(Users::numbered(USERS)?, vec![campaign("ours", 0.4)?, campaign("theirs", 0.6)?])?;

    let contest = Contest::new(&election, &Question::new(0), &Silent)?;
    for k in 1..=3 {
        let selection = contest.select(&Optimizer::Auto, Budget::Seeds(k))?;
        println!("{:?} give the votes {:?}", selection.seeds, contest.scores(&selection.seeds)?);
        if let Some(ceiling) = selection.gain_ceiling {
            println!("  no {k} seeds gain more than {ceiling}");
        }
    }
    match contest.win(&Optimizer::Auto)? {
        Some(fewest) => println!("{:?} win", fewest.seeds),
        None => println!("no seeds win"),
    }
    Ok(())
}

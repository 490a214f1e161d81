//! Draws the opinions of those who did not answer a survey, on a synthetic ring with two camps.
//!
//!     cargo run -p fjvote-scenarios --example complete_a_survey

use fjvote_scenarios::graph::{Campaign, Election, Influence, Silent, Users};
use fjvote_scenarios::{Noise, Purpose, Scenarios};

const USERS: u32 = 400;
const DRAWS: usize = 5;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ties = (0..USERS).flat_map(|user| [1, 2, USERS - 2, USERS - 1].map(|step| (user, (user + step) % USERS, 1.0)));
    let influence = Influence::from_edges(USERS as usize, ties)?;
    // The first 100 users are supporters, and one user in three was asked.
    let answer = |user: u32| if user.is_multiple_of(3) { f64::from(user < 100) } else { f64::NAN };
    let opinions: Vec<f64> = (0..USERS).map(answer).collect();
    let campaign = Campaign::partial("yes", influence, opinions, vec![f64::NAN; USERS as usize])?;
    let election = Election::new(Users::numbered(USERS as usize)?, vec![campaign])?;

    let scenarios = Scenarios::new(&election, Noise::NONE, 0, &Silent)?;
    for index in 0..DRAWS {
        let scenario = scenarios.draw(Purpose::Testing, index, DRAWS, &Silent)?;
        let campaign = &scenario.election.campaigns()[0];
        let supporters: f64 = campaign.opinions().iter().sum();
        let level = campaign.stubbornness().iter().sum::<f64>() / f64::from(USERS);
        println!("{supporters} supporters, with a mean stubbornness of {level:.2}");
    }
    Ok(())
}

//! From an election to seeds, their proof, a stress test and an audit.
//!
//!     cargo run -p fjvote --example plan_a_campaign

use fjvote::analysis::Noise;
use fjvote::report::text;
use fjvote::{Analysis, Budget, Persuasion, Question, ReadOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Any path that the command reads can stand here.
    let dataset = fjvote::read("example:karate", &ReadOptions::default())?;
    let election = dataset.election()?;
    let officer = fjvote::candidate(election, "Officer")?;
    let analysis = Analysis::new(election, Question::new(officer).with_persuasion(Persuasion::uniform(0.5)));

    let plan = analysis.select(Budget::Seeds(4))?;
    print!("{}", text::answer(&plan));

    let stress = analysis.stress(&plan.seed_users, Noise::default(), 200)?;
    println!("\nUnder noise these seeds win {:.0}% of the time.\n", 100.0 * stress.win_share);

    // The club itself is tied, so the paper's example is audited.
    let paper = fjvote::read("example:paper", &ReadOptions::default())?;
    let audit = Analysis::new(paper.election()?, Question::new(0).with_horizon(0)).audit(0)?;
    print!("{}", text::audit(&audit));
    Ok(())
}

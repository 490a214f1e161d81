//! Constraints, explanations, stress tests and reports, through the command.

mod common;

use common::Desk;
use serde_json::{Value, json};

/// A hub with three followers, and two users on their own. Everybody starts out for them.
fn town() -> Desk {
    Desk::with(&[
        ("e", "source,target\nhub,a\nhub,b\nhub,c\n"),
        ("o", "id,us,them,ward\nhub,0.4,0.6,1\na,0.4,0.6,1\nb,0.4,0.6,2\nc,0.4,0.6,2\nx,0.4,0.6,2\ny,0.5,0.5,2\n"),
        ("hub", "hub\n"),
        ("xy", "x\ny\n"),
        ("none", ""),
        ("costs", "id,cost\nhub,10\nx,1\ny,1\na,9\nb,9\nc,9\n"),
        ("turnout", "id,weight\nx,7\nhub,0\n*,1\n"),
        ("heavy", "id,weight\nx,1e12\nhub,0.01\na,0.01\nb,0.01\nc,0.01\ny,0.01\n"),
    ])
}

const TOWN: &str = "e --opinions o --candidates us,them --stubbornness 0.5 --target us";

#[test]
fn each_option_changes_the_answer_as_it_should() {
    let desk = town();
    for method in ["auto", "dm"] {
        for (flags, seeds, gain) in [
            ("-k 1", json!(["hub"]), 4),
            ("-k 1 --exclude hub", json!(["a"]), 1),
            ("-k 3 --only xy", json!(["x", "y"]), 2),
            ("-k 3 --keep xy", json!(["x", "y", "hub"]), 6),
            ("-k 1 --voter-weights turnout", json!(["x"]), 7),
            ("-k 1 --rival-seeds them=hub", json!(["a"]), 1),
            // The best gain for its cost is a trap here.
            ("--costs costs --budget 10", json!(["hub"]), 4),
            ("-k 1 --horizon converge", json!(["hub"]), 4),
        ] {
            let answer = desk.json(&format!("select {TOWN} --method {method} {flags}"));
            assert_eq!((&answer["seeds"], &answer["gain"]), (&seeds, &json!(gain)), "{method} {flags}");
        }
    }
    assert_eq!(desk.json(&format!("win {TOWN} --costs costs"))["cost"], 10);
    assert_eq!(desk.json(&format!("win {TOWN} --only xy"))["can_win"], false);
}

#[test]
fn impossible_requests_get_a_clear_answer() {
    let desk = town();
    for (flags, part) in [
        ("-k 1 --only none", "nobody may be a seed"),
        ("--costs costs --budget 0.5", "below every cost"),
        ("-k 1 --keep xy", "kept seeds alone"),
        ("-k 1 --rival-seeds us=hub", "rival seeds"),
        ("--costs costs --budget 5 --method rs", "rs cannot honour costs"),
        ("-k 1 --voter-weights turnout --method degree", "degree cannot honour voter weights"),
        ("-k 1 --group-by wart", "Did you mean \"ward\""),
    ] {
        desk.fails(&format!("select {TOWN} {flags}"), 1, part);
    }
    desk.write("ring", "x,y\ny,x\n");
    desk.fails(
        "score ring --opinions o --candidates us,them --target us --stubbornness 0 --horizon converge",
        1,
        "no equilibrium",
    );
}

#[test]
fn an_answer_explains_itself() {
    let desk = town();
    desk.write("seeds", "a\nhub\ny\n");
    let answer = desk.json("score e --opinions o --stubbornness 0.5 --target us --seeds seeds --group-by ward");
    assert_eq!((&answer["added"], &answer["lost_without"]), (&json!([1, 3, 1]), &json!([0, 3, 1])));
    assert_eq!(answer["moves"], json!([{"from": "them", "votes": 4}, {"from": null, "votes": 1}]));
    assert_eq!(
        answer["groups"][0],
        json!({"group": "2", "users": 4, "seeds": 1, "before": {"us": 0, "them": 3}, "after": {"us": 3, "them": 1}})
    );
}

#[test]
fn stress_is_exact_without_noise_and_repeatable_with_it() {
    let desk = town();
    let stress = |flags: &str| -> Value { desk.json(&format!("stress {TOWN} --seeds hub --draws 200 {flags}")) };
    let calm = stress("--opinion-noise 0 --stubbornness-noise 0 --weight-noise 0 --edge-noise 0");
    assert_eq!((&calm["win_share"], &calm["after"]["us"], &calm["scenarios"]), (&json!(1), &json!(4), &Value::Null));
    // The tied user falls to either side half of the time.
    let slight = stress("--opinion-noise 0.001 --stubbornness-noise 0 --edge-noise 0");
    assert!((slight["after"]["us"].as_f64().unwrap() - 4.5).abs() < 0.12);
    let rough = stress("--edge-noise 0.6 --threads 1");
    assert!(rough["win_share"].as_f64().unwrap() < 0.9);
    assert_eq!(rough["scenarios"], stress("--edge-noise 0.6 --threads 4")["scenarios"]);
}

#[test]
fn names_stay_text_in_every_report() {
    let desk = Desk::with(&[
        ("e", "source,target\n\"<script>\"\"&\",b\n"),
        ("o", "id,<b>&,\"</svg>\"\"\",<i>\n\"<script>\"\"&\",0,0.5,<u>\nb,0.2,0.5,<u>\n"),
        ("seeds", "<script>\"&\n"),
    ]);
    for command in [
        "select -k 1 --group-by <i>",
        "win",
        "score --seeds seeds",
        "score",
        "stress --seeds seeds",
        "compare -k 1,2",
        "compare -k 1",
        "select -k 1 --group-by <i> --stubbornness 0.5",
        "win --stubbornness 0.5",
        "compare -k 1,2 --stubbornness 0.5",
    ] {
        desk.text(&format!("{command} e --opinions o --target <b>& --report page.html"));
        let page = desk.read("page.html");
        assert!(
            ["<script", "<b>", "<u>", "</svg>\"", "NaN", " src=", " href="].iter().all(|raw| !page.contains(raw)),
            "{command}"
        );
        assert!(page.contains("&lt;b&gt;&amp;") && page.contains("not a forecast"), "{command}");
        assert!(
            command.starts_with("compare") || page.contains("<title>&lt;script&gt;&quot;&amp;</title>"),
            "{command}"
        );
    }
}

#[test]
fn a_win_has_its_floor_in_every_form() {
    let desk = town();
    let answer = desk.json(&format!("win {TOWN} --exclude hub"));
    assert_eq!((answer["seeds"].as_array().unwrap().len(), &answer["win_floor"]), (3, &json!(3)));
    assert_eq!(answer["optimal"], true);
    let sentence = "3 seeds are enough, and at least 3 are needed, so this is the best possible.";
    assert!(desk.text(&format!("win {TOWN} --exclude hub --report page.html")).contains(sentence));
    assert!(desk.read("page.html").contains(sentence));
    assert!(!desk.text(&format!("win {TOWN}")).contains("at least"), "a floor of 1 is printed");
    assert_eq!(desk.json(&format!("win {TOWN} --costs costs"))["win_floor"], 10);
    for unproven in ["--method degree", "--only xy"] {
        assert_eq!(desk.json(&format!("win {TOWN} {unproven}"))["win_floor"], Value::Null);
    }
}

#[test]
fn more_effort_never_does_worse_and_is_for_auto() {
    let desk = town();
    let [normal, thorough] = ["normal", "thorough"]
        .map(|effort| desk.json(&format!("select example:karate --target Officer -k 7 --effort {effort}")));
    assert!(thorough["gain"].as_f64() >= normal["gain"].as_f64());
    assert!(thorough["gain_ceiling"].as_f64() <= normal["gain_ceiling"].as_f64());
    desk.fails(&format!("select {TOWN} -k 1 --effort fast --method dm"), 2, "--effort is for auto");
}

#[test]
fn tiny_weights_do_not_make_a_poor_answer_the_best() {
    let weights: String = (0..34).map(|user| format!("{user},1e-60\n")).collect();
    let desk = Desk::with(&[("weights", &weights)]);
    let select = "select example:karate --target Officer -k 9 --score cumulative";
    let (plain, tiny) = (desk.json(select), desk.json(&format!("{select} --voter-weights weights")));
    let share = |answer: &Value| answer["gain"].as_f64().unwrap() / answer["gain_ceiling"].as_f64().unwrap();
    assert!(share(&tiny) < 0.99 && (share(&tiny) - share(&plain)).abs() < 1e-4);
    assert!(!desk.text(&format!("{select} --voter-weights weights")).contains("best possible"));
}

#[test]
fn one_heavy_voter_does_not_make_a_poor_answer_the_best() {
    let answer = town().json(&format!("select {TOWN} -k 1 --exclude xy --score cumulative --voter-weights heavy"));
    assert!(answer["gain_ceiling"].as_f64() > Some(1.0) && answer["optimal"] == false, "{answer}");
}

#[test]
fn what_is_left_to_settle_is_no_lead() {
    // Seeding both brings us to 2, where their seed brings them in the limit.
    let desk =
        Desk::with(&[("e", "source,target\na,b\nb,b\n"), ("o", "id,us,them\na,0.2,0.4\nb,0.1,0.5\n"), ("a", "a\n")]);
    let win =
        "win e --opinions o --target us --stubbornness 0 --score cumulative --horizon converge --rival-seeds them=a";
    assert_eq!(desk.json(win)["can_win"], false);
}

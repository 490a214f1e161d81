//! Partial persuasion, opposing, districts and audits, through the command.

mod common;

use common::Desk;
use serde_json::{Value, json};

/// A hub with three followers, and two users on their own. Everybody starts out for them but y, who is tied.
fn town() -> Desk {
    Desk::with(&[
        ("e", "source,target\nhub,a\nhub,b\nhub,c\n"),
        ("o", "id,us,them,ward\nhub,0.4,0.6,1\na,0.4,0.6,1\nb,0.4,0.6,2\nc,0.4,0.6,2\nx,0.4,0.6,3\ny,0.5,0.5,4\n"),
        ("hub", "hub\n"),
        ("strengths", "id,persuasion\nhub,0.1\na,0.1\nb,0.1\nc,0.1\ny,0\n*,1\n"),
        ("seats", "ward,seats\n1,2\n2,3\n3,10\n4,1\n"),
    ])
}

const TOWN: &str = "e --opinions o --candidates us,them --stubbornness 0.5";

fn near(value: &Value, expected: f64) -> bool {
    (value.as_f64().unwrap() - expected).abs() < 1e-9
}

#[test]
fn each_lever_moves_a_seed_as_defined() {
    let desk = town();
    desk.write("a", "a\n");
    // Pinned halfway, a goes from 0.4 to 0.7 at every step. A changed opinion counts only by the stubbornness of 0.5.
    for (flags, gain) in [
        ("--persuasion 0.5", 0.3),
        ("--persuasion 0.5 --lever opinion", 0.15),
        ("--lever opinion", 0.3),
        ("--persuasion 0", 0.0),
        ("--persuasion 0.5 --oppose", 0.2),
        ("--persuasion strengths", 0.06),
        ("--persuasion 0.5 --horizon converge", 0.3),
    ] {
        let answer = desk.json(&format!("score {TOWN} --target us --score cumulative --seeds a {flags}"));
        assert!(near(&answer["gain"], gain), "{flags}: {}", answer["gain"]);
    }
}

#[test]
fn each_option_changes_the_answer_as_it_should() {
    let desk = town();
    for method in ["auto", "dm"] {
        for (flags, seeds, gain) in [
            ("--target us --persuasion 0.5", json!(["hub"]), 1),
            ("--target us --persuasion 0.7", json!(["hub"]), 4),
            ("--target us --persuasion strengths", json!(["x"]), 1),
            ("--target us --min-opinion 0.5", json!(["y"]), 1),
            ("--target them --oppose", json!(["hub"]), 4),
            ("--target us --districts ward", json!(["hub"]), 2),
            ("--target us --districts ward --seats seats", json!(["x"]), 10),
            ("--target them --districts ward --seats seats --oppose --horizon converge", json!(["x"]), 10),
        ] {
            let answer = desk.json(&format!("select {TOWN} -k 1 --method {method} {flags}"));
            assert_eq!((&answer["seeds"], &answer["gain"]), (&seeds, &json!(gain)), "{method} {flags}");
        }
    }
}

#[test]
fn opposing_reaches_every_command() {
    let desk = town();
    let against = format!("{TOWN} --target them --oppose");
    let answer = desk.json(&format!("win {against}"));
    let keys = ["seeds", "wins", "won_before", "can_win", "win_floor"].map(|key| answer[key].clone());
    assert_eq!(keys, [json!(["hub"]), json!(false), json!(true), json!(true), json!(1)]);
    assert_eq!(desk.json(&format!("compare {against} -k 1 --methods auto,degree"))["rows"][1]["gain"], 4);
    let only_weights = "--opinion-noise 0 --stubbornness-noise 0 --edge-noise 0";
    assert_eq!(desk.json(&format!("stress {against} --seeds hub --draws 5 {only_weights}"))["gain"], 4);
    desk.text(&format!("simulate {against} --seeds hub -o out.csv"));
    assert!(desk.read("out.csv").contains("hub,0.4,0\n"), "{}", desk.read("out.csv"));
}

#[test]
fn districts_are_listed_before_and_after() {
    let desk = town();
    let line = format!("select {TOWN} --target us -k 1 --districts ward --seats seats --report page.html");
    let answer = desk.json(&line);
    assert_eq!((&answer["before"], &answer["after"]), (&json!({"us": 0, "them": 15}), &json!({"us": 10, "them": 5})));
    let [third, fourth] = [&answer["districts"][2], &answer["districts"][3]];
    assert_eq!(
        (&third["winner_before"], &third["winner_after"], &third["seeds"]),
        (&json!("them"), &json!("us"), &json!(1))
    );
    assert_eq!((&fourth["winner_after"], &fourth["margin_after"]), (&Value::Null, &json!(0)));
    for shown in [desk.text(&line), desk.read("page.html")] {
        assert!(shown.contains("1 district changes hands") && shown.contains("The closest that do not"), "{shown}");
    }
}

#[test]
fn districts_are_found_under_their_own_name_and_in_any_spelling() {
    let desk = town();
    desk.write("o", &desk.read("o").replace("ward", "zone").replace("c,0.4,0.6,2", "c,0.4,0.6,2.0"));
    desk.write("seats", "id,zone,seats\n1,3,7\n2,1,8\n3,2,9\n4,4,1\n");
    let answer = desk.json(&format!("score {TOWN} --target us --seeds hub --districts zone --seats seats"));
    let seats: Vec<&Value> =
        answer["districts"].as_array().unwrap().iter().map(|district| &district["seats"]).collect();
    assert_eq!(seats, [8, 9, 7, 1]);
}

#[test]
fn a_baseline_says_what_it_took_no_heed_of() {
    let line = format!("select {TOWN} --target us -k 1 --method degree --persuasion strengths");
    assert!(town().json(&line)["notes"].to_string().contains("degree chooses without regard"));
}

#[test]
fn a_line_names_the_flags_when_most_seeds_start_on_the_other_side() {
    let desk = town();
    let said = |flags: &str| {
        let output = desk.run(&format!("select {TOWN} --target us -k 1{flags}"));
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert!(said("").contains("--persuasion") && said("").contains("--min-opinion"));
    assert!(!said(" --min-opinion 0.5").contains("--persuasion"));
}

#[test]
fn seeds_who_refuse_add_nothing() {
    let desk = town();
    let calm = "--opinion-noise 0 --stubbornness-noise 0 --weight-noise 0 --edge-noise 0";
    let share = |refusal: f64| {
        let line = format!("stress {TOWN} --target us --seeds hub --draws 400 {calm} --refusal {refusal}");
        desk.json(&line)["win_share"].as_f64().unwrap()
    };
    assert_eq!([share(0.0), share(1.0)], [1.0, 0.0]);
    assert!((share(0.25) - 0.75).abs() < 0.07);
}

#[test]
fn an_audit_gives_each_attack_and_what_protection_does() {
    let desk = town();
    let audit = desk.json(&format!("audit {TOWN}"));
    assert_eq!((&audit["winner"], &audit["cost"], &audit["floor"]), (&json!("them"), &json!(1), &json!(1)));
    let attacks = audit["attacks"].as_array().unwrap();
    let kinds: Vec<Value> = attacks.iter().map(|attack| json!([attack["candidate"], attack["oppose"]])).collect();
    assert_eq!(kinds, [json!(["us", false]), json!(["them", true])]);
    assert!(attacks.iter().all(|attack| attack["seeds"] == json!(["hub"])));

    let line = format!("audit {TOWN} --protect 1 --protected-out safe --seeds-out seeds --report page.html");
    let audit = desk.json(&line);
    assert_eq!((&audit["protected"], &audit["unprotected"]["cost"]), (&json!(["hub"]), &json!(1)));
    assert_eq!((&audit["cost"], &audit["floor"]), (&json!(3), &json!(3)));
    assert_eq!((desk.read("safe").as_str(), desk.read("seeds").lines().count()), ("hub\n", 3));
    for shown in [desk.text(&line), desk.read("page.html")] {
        let shown = shown.replace("&quot;", "\"");
        assert!(shown.contains(r#"The winner is "them". Persuading 1 person would overturn the result."#), "{shown}");
        assert!(shown.contains("persuading 3 people would overturn the result, and at least 3 are needed."), "{shown}");
    }
    assert_eq!(desk.json(&format!("audit {TOWN} --persuasion 0.1"))["can_overturn"], false);
}

#[test]
fn a_page_keeps_long_names_apart_and_in_view() {
    let desk = town();
    let parties = ["North", "South", "East", "West", "Isles"].map(|region| format!("People's_Party_of_the_{region}"));
    desk.write("o", &format!("id,{}\nhub,0.9,0.4,0.3,0.2,0.1\n", parties.join(",")));
    desk.text("audit e --opinions o --missing-opinion 0.5 --stubbornness 0.5 --report page.html");
    let page = desk.read("page.html");
    for part in [">for …South</text>", ">for …East</text>", "The first 4 of the attacks", "<td class=\"long\">People"]
    {
        assert!(page.contains(part), "{part} is not in {page}");
    }
}

#[test]
fn the_key_of_the_network_names_seeds_only_if_there_are_some() {
    let desk = town();
    for (target, has_seeds) in [("us", true), ("them", false)] {
        desk.text(&format!("win {TOWN} --target {target} --report page.html"));
        assert_eq!(desk.read("page.html").contains(">seed</text>"), has_seeds);
    }
}

#[test]
fn mistakes_are_named_with_their_place() {
    let desk = town();
    desk.write("strong", "id,persuasion\nhub,0.5\na,1.5\n");
    desk.write("ghost", "ward,seats\n1,2\n9,3\n");
    desk.write("half", "ward,seats\n1,2.5\n");
    desk.write("twice", "ward,seats\n1,2\n1,3\n");
    desk.write("bare", "north,30\n2,4\n");
    desk.write("either", "a,b,seats\n1,2,5\n2,1,6\n");
    desk.write("gaps", &desk.read("o").replace("x,0.4,0.6,3", "x,0.4,0.6,"));
    for (flags, code, part) in [
        ("--persuasion 1.5", 2, "--persuasion"),
        ("--persuasion 30%", 2, "such as 0.3"),
        ("--persuasion strong", 1, "strong, line 3"),
        ("--min-opinion 2", 2, "--min-opinion"),
        ("--districts ward --seats ghost", 1, "ghost, line 3"),
        ("--districts ward --seats half", 1, "give a whole number"),
        ("--districts ward --seats twice", 1, "keep one row"),
        ("--districts ward --seats bare", 1, "bare, line 1"),
        ("--districts ward --seats either", 1, "could be the districts"),
        ("--districts wart", 1, "ward"),
        ("--seats seats", 2, "--districts"),
        ("--persuasion 0.5 --method rs", 1, "--persuasion"),
        ("--oppose --method rw", 1, "--oppose"),
    ] {
        desk.fails(&format!("select {TOWN} --target us -k 1 {flags}"), code, part);
    }
    desk.fails("win e --opinions gaps --target us --districts ward", 1, "the user \"x\" has no district");
    desk.fails(&format!("stress {TOWN} --target us --seeds hub --refusal 2"), 2, "--refusal");
    desk.fails(&format!("audit {TOWN} --method degree"), 2, "cannot audit");
}

#[test]
fn the_top_of_a_page_defines_its_terms_and_has_no_flags() {
    let desk = town();
    desk.text(&format!("win {TOWN} --target us --report page.html"));
    let page = desk.read("page.html");
    let (top, rest) = page.split_once("<header").unwrap().1.split_once("</header>").unwrap();
    for part in ["<dt>Seed</dt>", "<dt>Step</dt>", "own votes make up 1 of the gain of", "no better than simpler rules"]
    {
        assert!(top.contains(part), "{part} is not in {top}");
    }
    assert!(!top.contains("--") && rest.contains("--persuasion"), "{top}");
    assert!(rest.contains("<th>first choice</th>") && rest.contains(">audience</th>"));
}

#[test]
fn a_comparison_against_a_candidate_speaks_of_its_fall() {
    let desk = town();
    let text = desk.text(&format!("compare {TOWN} --target them --oppose -k 1 --methods auto --report page.html"));
    assert!(text.starts_with(r#"At k = 1, the largest fall for "them" is 4, by the method "auto"."#), "{text}");
    assert!(text.contains("still wins") && !text.contains("gain"), "{text}");
    let page = desk.read("page.html");
    assert!(page.contains("<dt>auto</dt>") && !page.contains("<dt>rs</dt>") && !page.contains("<dt>Proof</dt>"));
    assert!(page.contains("<dt>Still wins</dt>") && page.contains("The fall from each method"));
}

#[test]
fn seats_are_not_called_a_score() {
    let text = town().text(&format!("score {TOWN} --target us --seeds hub --districts ward"));
    assert!(text.contains("Without seeds, the number of seats is"), "{text}");
}

#[test]
fn an_answer_says_whose_voters_moved() {
    // Each seed changes its own vote alone. Users a and b prefer x, c prefers y, and d is undecided.
    let opinions = "id,us,x,y\na,0,0.6,0\nb,0,0.6,0\nc,0,0,0.6\nd,0.5,0.5,0\n";
    let desk = Desk::with(&[("e", "source,target\na,a\n"), ("o", opinions)]);
    let text = |rest: &str| desk.text(&format!("select e --opinions o --stubbornness 1 {rest}"));
    let (won, lost) = (text("--target us -k 4"), text("--target y --oppose -k 1"));
    for part in [r#""us" takes 2 votes from "x", "#, r#"1 from "y""#, " and 1 from ", "1 from the undecided"] {
        assert!(won.contains(part), "{won}");
    }
    assert!(lost.contains(r#""y" loses 1 vote to the undecided."#) && lost.contains("fall so far"), "{lost}");
}

#[test]
fn protection_that_changes_nothing_is_said_to() {
    // Without edges, any other supporter stands in for one who is protected.
    let desk = Desk::with(&[("e", "source,target\na,a\n"), ("o", "id,us,them\na,0,1\nb,0,1\nc,0,1\nd,1,0\n")]);
    let is_in_vain = |protected: usize| {
        desk.text(&format!("audit e --opinions o --stubbornness 1 --protect {protected}")).contains("any harder")
    };
    assert!(is_in_vain(1) && !is_in_vain(3));
}

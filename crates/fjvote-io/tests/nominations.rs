//! Networks from surveys, in which a respondent names others.

mod common;

use common::{check, noted, opinions, plainly, read_bytes, refused};
use fjvote_io::{Dataset, Error, Format, ReadOptions};

const FIVE: &str = "1>2:1 1>3:1 1>4:1 2>3:1 3>4:1 4>5:1 5>1:1";
const NAMED: &str = "ann>bo:1 ann>cy:1 ann>di:1 bo>cy:1 cy>di:1 di>ann:1";

fn with(network: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Dataset, Error> {
    read_bytes(network, None, set)
}

fn with_codes(network: &str, table: Option<&[u8]>, codes: &str) -> Result<Dataset, Error> {
    read_bytes(network, table, |options| options.missing_codes = codes.split(',').map(String::from).collect())
}

#[test]
fn numbered_slots_need_no_flag() {
    for survey in [
        "respondent,friend1,friend2,friend3\nann,bo,cy,di\nbo,cy,,\ncy,NA,di,NA\ndi,ann\n",
        "\"\",\"who\",\"Q5_1\",\"Q5_2\",\"Q5_3\",\"age\"\n1,ann,bo,cy,di,30\n2,bo,cy,,,41\n3,cy,di,,,9\n4,di,ann,,,30\n",
        "friend1,friend2,friend3,respondent\nbo,cy,di,ann\ncy,,,bo\ndi,,,cy\nann,,,di\n",
        "respondent,friend,friend.1,friend.2\nann,bo,cy,di\nbo,Cy,,\ncy,di,none,\ndi,ann,-,\nSource: our survey,,,\n",
    ] {
        noted(plainly(survey), 4, NAMED, &["influence runs from", "--reverse"]);
    }
    check("id,toa,net1,net2,net3,age\n1,5,2,3,4,65\n2,5,3,,,59\n3,1,4,,,53\n4,3,5,,,66\n5,1,1,,,46\n", 5, FIVE);
    check("Timestamp,Your name,Whom do you trust?\n9:15,ann,bo\n9:16,bo,ann\n9:17,cy,\n", 3, "ann>bo:1 bo>ann:1");
}

#[test]
fn other_slots_are_picked_by_a_flag() {
    for (survey, users, edges) in [
        (
            "Timestamp,Your name,Closest,Next,Anybody else\n9:15,ann,bo,cy,di\n9:16,bo,cy,,\n9:17,cy,di,,\n9:18,di,ann,,\n",
            4,
            NAMED,
        ),
        ("respondent,best friend,second friend,Friend C\n1,2,3,4\n2,3,,\n3,4,,\n4,5,,\n5,1,,\n", 5, FIVE),
    ] {
        refused(plainly(survey), &["--format adjlist"]);
        noted(with(survey, |options| options.format = Some(Format::AdjacencyList)), users, edges, &[]);
        noted(with(survey, |options| options.target_column = Some("*".into())), users, edges, &[]);
    }
    let two_kinds = "id,friend1,friend2,advisor1,advisor2\n1,2,3,3,\n2,1,3,1,\n3,1,,2,1\n";
    refused(plainly(two_kinds), &["--source-column id --target-column 'friend*'", "'advisor*'"]);
    noted(
        with(two_kinds, |options| options.target_column = Some("Advisor*".into())),
        3,
        "1>3:1 2>1:1 3>1:1 3>2:1",
        &[],
    );
    refused(
        with(two_kinds, |options| options.target_column = Some("pal*".into())),
        &["no column matches", "\"friend1\""],
    );
}

#[test]
fn a_cell_may_list_several_users() {
    for (survey, mark, flag) in [
        ("name,friends\nann,\"bo, cy, di\"\nbo,cy\ncy,di\ndi,ann\n", ',', "--split ','"),
        ("From,To\nann,bo|cy|di\nbo,cy\ncy,di\ndi,ann\n", '|', "--split '|'"),
        ("name,friends\nann,bo cy di\nbo,cy\ncy,di\ndi,ann\n", ' ', "--split ' '"),
        (
            "_id,who,talk,talk/bo,talk/cy\n9:15,ann,bo cy di,1,1\n9:16,bo,cy,0,1\n9:17,cy,di,0,0\n9:18,di,ann,0,0\n",
            ' ',
            "--split ' '",
        ),
        ("source,target\nann,\"['bo', 'cy', 'di']\"\nbo,['cy']\ncy,['di']\ndi,['ann']\n", ',', "--split ','"),
    ] {
        refused(plainly(survey), &["several users", flag]);
        noted(with(survey, |options| options.split = Some(mark)), 4, NAMED, &[]);
    }
    check("source,target\n\"Lee, Ann\",\"Lee, Bo\"\n", 2, "Lee, Ann>Lee, Bo:1");
}

#[test]
fn a_roster_has_a_column_for_each_user() {
    for (survey, pattern) in [
        ("Timestamp,Your name,Talk? [ann],Talk? [bo],Talk? [cy]\n9:15,bo,1,0,0\n9:16,ann,0,1,1\n", "Talk? [*]"),
        ("who,talk/ann,talk/bo,talk/cy,_index\nbo,1,0,0,1\nann,0,1,1,2\n", "talk/*"),
    ] {
        refused(plainly(survey), &["--format matrix", &format!("--target-column '{pattern}'")]);
        let read = with(survey, |options| {
            (options.format, options.target_column) = (Some(Format::Matrix), Some(pattern.into()))
        });
        noted(read, 3, "ann>bo:1 ann>cy:1 bo>ann:1", &[]);
    }
    let ticks = "record_id,friends___1,friends___2,friends___3\n1,0,1,1\n2,1,0,1\n3,0,0,0\n";
    refused(plainly(ticks), &["--format matrix --source-column record_id --target-column 'friends___*'"]);
    refused(with(ticks, |options| options.target_column = Some("friends___*".into())), &["--format matrix"]);
}

#[test]
fn codes_hold_in_every_cell() {
    let slots = "ego,alter1,alter2,alter3\n1,2,3,4\n2,3,0,0\n3,4,-99,NA\n4,5.0,0,#NULL!\n5,1,0,0\n";
    refused(with_codes(slots, None, "#NULL!"), &["line 3", "--missing-codes=0"]);
    // A code that is a respondent's id stays that respondent.
    noted(with_codes(slots, None, "0,-99,5,#NULL!"), 5, FIVE, &["7 cells"]);
    let list = "source,target,weight\n1,2,3\n2,-99,\n-99,3,1\n";
    noted(with_codes(list, None, "-99"), 3, "1>2:3", &["2 cells"]);
    refused(plainly("source,target\n1,2\n2,-99\n"), &["line 3", "--missing-codes='-99'"]);
    refused(with_codes("source,target,weight\na,b,99\n", None, "99"), &["--missing-weight"]);
    noted(with_codes(",a,b\na,9,1\nb,9,10\n", None, "9,10"), 2, "a>b:1", &[]);
}

#[test]
fn a_code_for_the_opinions_costs_no_user_its_edges() {
    noted(with_codes("source,target\n8,9\n10,8\n", None, "9"), 3, "10>8:1 8>9:1", &[]);
    noted(with_codes("source,target\n1,99\n", Some(b"id,yes\n1,99\n99,0.5\n"), "99"), 2, "1>99:1", &[]);
    noted(with_codes("source,target\n1,99\n", Some(b"id,yes,no\n1,99,0.5\n"), "99"), 1, "", &[]);
}

#[test]
fn ids_may_begin_again_in_each_village() {
    let within = |options: &mut ReadOptions| options.within = Some("village".into());
    let table = Some(&b"village,id,yes\nB,1,0.75\nA,1,0.25\nA,2,0.5\nB,2,1\n"[..]);
    for network in ["village,ego,alter\nA,1,2\nB,1,\nB,2,1\n", "village,id,friend1,friend2\nA,1,2,\nB,1,,\nB,2,1,\n"] {
        refused(plainly(network), &["--within village"]);
        let dataset = read_bytes(network, table, within);
        assert_eq!(opinions(dataset.as_ref().unwrap()), "yes [0.25, 0.5, 0.75, 1.0];");
        noted(dataset, 4, "A::1>A::2:1 B::2>B::1:1", &[]);
    }
    let roster = read_bytes("village,id,to1,to2\nA,1,0,1\nB,2,1,0\n", None, |options| {
        (options.format, options.target_column) = (Some(Format::Matrix), Some("to*".into()));
        within(options);
    });
    noted(roster, 4, "A::1>A::2:1 B::2>B::1:1", &[]);
    refused(read_bytes("source,target\n1,2\n", table, |_| ()), &["--within village"]);
    refused(read_bytes("source,target\n1,2\n", None, within), &["no column \"village\""]);
}

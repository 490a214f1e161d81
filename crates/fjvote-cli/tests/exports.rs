//! Tables that could be misread give the right election, or a message whose flags do.

mod common;

use common::Desk;

const OPINIONS: &str = "id,Yes,No\nann,0.9,0.1\nbo,0.3,0.8\ncy,0.5,0.7\ndi,0.6,0.2\n";
const RING: &str = "source,target\nann,bo\nbo,cy\ncy,di\ndi,ann\n";

/// The edges that are read from a table, as `convert` writes them.
fn edges(table: &str, flags: &str) -> Vec<String> {
    let desk = Desk::with(&[("t", table), ("o", OPINIONS)]);
    desk.text(format!("convert t -o out.csv {flags}").trim());
    desk.read("out.csv").lines().skip(1).map(String::from).collect()
}

#[test]
fn what_is_in_doubt_is_refused_with_its_mend() {
    for (table, line, mend) in [
        ("id,seed\nann,1\nbo,0\n", "score e --opinions o --target Yes --seeds t", "keep only their rows"),
        (
            "id,age,exclude\nann,30,TRUE\nbo,40,FALSE\n",
            "win e --opinions o --target Yes --exclude t",
            "keep only their rows",
        ),
        ("id,age\nann,35\nbo,23\ncy,42\ndi,50\n", "win e --opinions o --target Yes --costs t", "head the right one"),
        ("id,party\nann,1\nbo,2\ncy,-99\n", "inspect e --opinions t --label party", "--missing-codes=-99"),
        ("name,first,second\nann,bo,cy\nbo,cy,di\ncy,di,ann\ndi,ann,\n", "inspect t", "--header"),
        ("ego,closeness,alter\nann,3,bo\nbo,5,cy\n", "inspect t", "--weight-column closeness"),
        ("from,to,value\nann,bo,TRUE\nann,cy,FALSE\n", "inspect t", "--unweighted"),
        ("name,friends\nann,bo;cy\nbo,cy\ncy,ann\n", "inspect t --split |", "--split ';'"),
        ("name,f1,f1_years\nann,bo,3\nbo,cy,5\ncy,ann,4\n", "inspect t --target-column f*", "leave it out"),
        ("id,user,follows\n1,ann,bo\n2,bo,cy\n3,cy,ann\n", "inspect t", "--source-column follows --target-column user"),
        ("Timestamp,name,Talk [ann],Talk [bo]\n9:14,ann,,Daily\n9:20,bo,Never,\n", "inspect t", "--format matrix"),
    ] {
        Desk::with(&[("t", table), ("e", RING), ("o", OPINIONS)]).fails(line, 1, mend);
    }
}

#[test]
fn what_is_clear_is_read() {
    assert_eq!(edges("source,target\nann,bo\nbo.,ａｎｎ\n", ""), ["bo,ann,1", "ann,bo,1"]);
    assert_eq!(edges("count,from,to\n5,ann,bo\n9,bo,cy\n", ""), ["ann,bo,5", "bo,cy,9"]);
    assert_eq!(
        edges("user,follows\nann,bo\nbo,cy\n", ""),
        edges("user,follows\nann,bo\nbo,cy\n", "--source-column follows --target-column user")
    );
    assert_eq!(edges("student,best,second\nann,bo,cy\nbo,cy,di\ncy,di,ann\ndi,ann,\n", "--opinions o").len(), 7);
}

#[test]
fn an_abandoned_response_is_skipped() {
    let export = "name,poll_complete,friend1,friend2,Yes,No\nann,100,bo,cy,0.9,0.1\nbo,100,ann,,0.3,0.8\ncy,100,bo,,0.2,0.4\n,10,,,,\n";
    let read = Desk::with(&[("t", export)]).json("inspect t --opinions t");
    assert!(read["users"] == 3 && read["edges"] == 4, "{read}");
}

//! Tables of waves.

mod common;

use fjvote_io::{DateOrder, Error, ReadOptions, Waves, read_waves};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

fn read_on(network: &str, table: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Result<Waves, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), table).unwrap();
    let mut options = ReadOptions::default();
    set(&mut options);
    read_waves(file.path(), &common::plainly(network).unwrap(), &options)
}

/// The users are 1, 2 and 3, as waves often are.
fn read(table: impl AsRef<[u8]>) -> Result<Waves, Error> {
    read_on("source,target\n1,2\n2,3\n", table, |_| ())
}

fn describe(waves: &Waves) -> String {
    let series: Vec<String> = waves.series.iter().map(|one| format!("{}: {:?}", one.candidate, one.opinions)).collect();
    series.join(" ")
}

const ANSWERS: &str = "[0.1, 0.2, 0.3, NaN, 0.5, 0.6]";

/// The later wave comes first.
fn long(header: &str, [early, late]: [&str; 2]) -> String {
    format!("{header}3,\"{late}\",0.6\n1,\"{late}\",0.2\n1,\"{early}\",0.1\n2,\"{early}\",0.3\n3,\"{early}\",0.5\n")
}

fn wide([early, late]: [&str; 2]) -> String {
    format!("id,\"{late}\",\"{early}\"\n1,0.2,0.1\n2,,0.3\n3,0.6,0.5\n")
}

#[track_caller]
fn refused(result: Result<Waves, Error>, parts: &[&str]) {
    let message = result.map(|waves| describe(&waves)).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn waves_are_put_in_order_by_their_numbers_or_dates() {
    for names in [
        ["9", "10"],
        ["wave 9", "Wave 10"],
        ["w2", "w10"],
        ["X2008", "X2012"],
        ["2019-12-31", "2020-01-02"],
        ["2020-01-02 09:00:00", "2020-01-02T17:30:00Z"],
        ["1/13/2020 9:00 AM", "1/13/2020 1:00 PM"],
        ["13/01/2020", "01/02/2020"],
        ["12/31/19", "1/2/20"],
        ["02.01.2020", "01.02.2020"],
        ["05-Dec-19", "03-Jan-20"],
        ["March 3, 2020", "1 April 2020"],
        ["Dec 2019", "Jan 2020"],
        ["2019-12", "2020-01"],
        ["12.2019", "01.2020"],
        ["2020.9", "2020.10"],
        ["Q4 2019", "Q1 2020"],
        ["1st", "2nd"],
        ["20191231", "20200101"],
        ["15012020", "5022020"],
        ["122019", "012020"],
        ["2020.09", "2020.1"],
    ] {
        for table in [long("user,wave,opinion\n", names), long("who,when,value\n", names), wide(names)] {
            let waves = read(&table).unwrap_or_else(|error| panic!("{table}{error}"));
            assert_eq!(
                (describe(&waves), waves.names),
                (format!("opinion: {ANSWERS}"), names.map(String::from).into())
            );
        }
    }
}

#[test]
fn waves_that_may_count_down_are_refused() {
    for names in [["day -14", "day -7"], ["D-14", "D-7"], ["3 weeks before", "2 weeks before"], ["lag 2", "lag 1"]] {
        refused(read(long("user,wave,opinion\n", names)), &["count up or down"]);
    }
    for names in [["-14", "-7"], ["wave-1", "wave-2"], ["Wave - 1", "Wave - 2"]] {
        assert_eq!(read(long("user,wave,opinion\n", names)).unwrap().names, names);
    }
}

#[test]
fn every_layout_gives_the_same_answers() {
    let one = format!("opinion: {ANSWERS}");
    let two = format!("No: [1.0, 0.0, NaN, NaN, NaN, NaN] Yes: {ANSWERS}");
    for (table, expected) in [
        (&long("", ["1", "2"])[..], &one),
        (&long("id,variable,value\n", ["w1", "w2"]), &one),
        ("1,0.1,0.2\n2,0.3,NA\n3,0.5,0.6\n", &one),
        (",1,2\n1,0.1,0.2\n2,0.3,\n3,0.5,0.6\n", &one),
        ("id;date;zip5;t1;t2\n1;3.1.2020;5;0,1;0,2\n2;4.1.2020;6;0,3;\n3;4.1.2020;7;0,5;0,6\n", &one),
        ("id,opinion_1,opinion_2,opinion_3\n1,0.1,0.2,\n2,0.3,,\n3,0.5,0.6,\n", &one),
        (",wave,who,score\n0,1,1,0.1\n1,2.0,1,0.2\n2,1,2,0.3\n3,1,3,0.5\n4,2,3,0.6\n5,2,3,0.6\n6,2,3,\n", &one),
        ("id,year,month,value\n1,2019,12,0.1\n1,2020,1,0.2\n2,2019,12,0.3\n3,2019,12,0.5\n3,2020,1,0.6\n", &one),
        ("id,year,month,value\n1,1990,1,0.1\n1,1990,2,0.2\n2,1971,1,0.3\n3,1985,1,0.5\n3,1985,2,0.6\n", &one),
        (
            "id,time,date,value\n1,17:00,2020-01-01,0.1\n1,9:00,2020-02-01,0.2\n2,17:00,2020-01-01,0.3\n3,17:00,2020-01-01,0.5\n3,9:00,2020-02-01,0.6\n",
            &one,
        ),
        (
            "id,day,month,year,value\n1,28,1,2020,0.1\n1,14,2,2020,0.2\n2,28,1,2020,0.3\n3,28,1,2020,0.5\n3,14,2,2020,0.6\n",
            &one,
        ),
        ("id,Q5_w1,Q5_w2\n1,0.1,0.2\n2,0.3,\n3,0.5,0.6\n", &format!("Q5: {ANSWERS}")),
        ("user,wave,No,Yes\n1,1,1,0.1\n1,2,0,0.2\n2,1,,0.3\n3,1,,0.5\n3,2,,0.6\n", &two),
        ("id,No_2020,No_2021,Yes:2021,Yes:2020\n1,1,0,0.2,0.1\n2,,,,0.3\n3,,,0.6,0.5\n", &two),
        ("id,w1.No,w1.Yes,w2.No,w2.Yes\n1,1,0.1,0,0.2\n2,,0.3,,\n3,,0.5,,0.6\n", &two),
        ("id,candidate,1,2\n1,Yes,0.1,0.2\n1,No,1,0\n2,Yes,0.3,\n3,Yes,0.5,0.6\n", &two),
        (
            "candidate,year,user,opinion\nYes,1,1,0.1\nYes,2,1,0.2\nNo,1,1,1\nNo,2,1,0\nYes,1,2,0.3\nYes,1,3,0.5\nYes,2,3,0.6\n",
            &two,
        ),
    ] {
        assert_eq!(&describe(&read(table).unwrap_or_else(|error| panic!("{table}{error}"))), expected, "{table}");
    }
}

#[test]
fn ranges_words_and_codes_are_read_as_in_any_table() {
    let read = |table: &str, set: fn(&mut ReadOptions)| {
        describe(
            &read_on("1 2\n", table, |options| {
                options.missing_codes = vec!["99".into()];
                set(options);
            })
            .unwrap(),
        )
    };
    let expected = "opinion: [0.0, 1.0, 0.5, NaN]";
    assert_eq!(read("id,1,2\n1,1,5\n2,3,99\n", |options| options.opinion_range = Some((1.0, 5.0))), expected);
    let by_words = |options: &mut ReadOptions| options.opinion_scale = ["no", "maybe", "yes"].map(String::from).into();
    assert_eq!(
        read("user,wave,answer\n1,1,No\n1,2,YES\n2,1,maybe\n2,2,99\n", by_words),
        expected.replace("opinion", "answer")
    );
}

#[test]
fn a_workbooks_dates_are_waves_in_a_column_or_in_the_header() {
    let date = |month| ExcelDateTime::from_ymd(2020, month, 2).unwrap();
    let format = Format::new().set_num_format("dd/mm/yy");
    let mut long = Workbook::new();
    let sheet = long.add_worksheet().write_row(0, 0, ["user", "date", "opinion"]).unwrap();
    for (row, (user, month, opinion)) in (1..).zip([(1, 10, 0.2), (1, 9, 0.1), (2, 9, 0.3), (3, 9, 0.5), (3, 10, 0.6)])
    {
        sheet.write(row, 0, user).unwrap().write(row, 2, opinion).unwrap();
        sheet.write_with_format(row, 1, date(month), &format).unwrap();
    }
    let mut wide = Workbook::new();
    let sheet = wide.add_worksheet().write(0, 0, "id").unwrap().write_column(1, 0, [1, 2, 3]).unwrap();
    sheet.write_with_format(0, 1, date(9), &format).unwrap().write_column(1, 1, [0.1, 0.3, 0.5]).unwrap();
    sheet.write_with_format(0, 2, date(10), &format).unwrap().write(1, 2, 0.2).unwrap().write(3, 2, 0.6).unwrap();
    for mut workbook in [long, wide] {
        let waves = read(workbook.save_to_buffer().unwrap()).unwrap();
        assert_eq!(describe(&waves), format!("opinion: {ANSWERS}"));
        assert_eq!(waves.names, ["2020-09-02", "2020-10-02"]);
    }
}

#[test]
fn users_may_be_new_or_go_by_a_node_attribute() {
    let network = r#"<gexf><graph><node id="a" label="Ann"/><node id="b" label="Bo"/><edge source="a" target="b"/></graph></gexf>"#;
    let waves = read_on(network, "name,1,2\nBo,0.3,0.4\nCy,0.5,0.6\nAnn,0.1,0.2\n", |_| ()).unwrap();
    assert_eq!(waves.users.ids().collect::<Vec<_>>(), ["a", "b", "Cy"]);
    assert_eq!(describe(&waves), "opinion: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]");
}

#[test]
fn an_empty_wave_between_others_is_still_a_step() {
    assert_eq!(read("id,1,2,3,4,5\n1,,0,,1,\n").unwrap().names, ["2", "3", "4"]);
}

#[test]
fn uneven_gaps_get_a_note() {
    let notes = |names: &str| read(format!("id,{names}\n1,0,0,0\n")).unwrap().notes.join("\n");
    assert!(notes("1,2,4").contains("unevenly") && !notes("2020-01-01,2020-02-01,2020-03-01").contains("unevenly"));
}

#[test]
fn what_cannot_be_read_one_way_is_refused() {
    let header = "user,wave,opinion\n";
    let doubtful = long(header, ["02/01/2020", "01/02/2020"]);
    refused(read(&doubtful), &["column \"wave\"", "read two ways", "2020-02-01 or 2020-01-02", "--date-order"]);
    let first =
        |order| read_on("1 2\n", &doubtful, |options| options.date_order = Some(order)).unwrap().names.remove(0);
    assert_eq!([DateOrder::DayFirst, DateOrder::MonthFirst].map(first), ["02/01/2020", "01/02/2020"]);
    refused(read(wide(["01/02/2020", "03/04/2020"])), &["read two ways"]);
    refused(read(long(header, ["13/01/2020", "01/13/2020"])), &["day first and others the month"]);
    refused(read(long(header, ["2020-02-30", "2020-03-01"])), &["\"2020-02-30\" is no date"]);
    for names in [
        ["spring", "autumn"],
        ["Dec", "Jan"],
        ["Jan-20", "Feb-20"],
        ["1", "pilot"],
        ["T-2", "T-1"],
        ["98", "02"],
        ["28.01", "14.02"],
    ] {
        refused(read(long(header, names)), &["cannot be told", "number the waves"]);
    }
    for table in [
        "user,wave,opinion\n1,1,0.5\n2,1,0.5\n",
        "id,Yes,No\n1,0,1\n",
        "id,w1,w2\n1,0,\n",
        "id,wave,c1,c2\n1,1,0,1\n2,1,0,1\n",
    ] {
        refused(read(table), &["one wave only"]);
    }
    refused(read(long(header, ["1", "2"]) + "1,2,0.9\n"), &["line 7", "user \"1\" is twice in wave \"2\""]);
    refused(read(long(header, ["1", "2"]) + "1,,0.9\n"), &["line 7", "the wave is missing"]);
    refused(read(long(header, ["1", "2"]) + "2,2,7\n"), &["line 7", "--opinion-range"]);
    for table in ["user,wave,opinion\nx,1,0\nx,2,1\n", "wave,who,opinion\n1,x,0\n2,x,1\n"] {
        refused(read(table), &["matches no user"]);
    }
    for table in ["id,trust,trust_2,trust_3", "id,baseline,w1,w2", "id,Yes_1,yes_2,yes_3"] {
        refused(read(format!("{table}\n1,0,0,0\n")), &["seems to be a wave too"]);
    }
    refused(read("id,q1_2019,q2_2019,q1_2020,q2_2020\n1,0,0,0,0\n"), &["quarters or questions"]);
    refused(read("id,trust_1,trust_2\n1,Agree,Disagree\n"), &["--opinion-scale"]);
    refused(read("id,visit,opinion,age\n1,1,0,40\n1,2,0,40\n"), &["holds the waves"]);
    refused(
        read("id,pid,wave,opinion\n1,1,1,0\n2,1,2,0\n3,2,1,0\n4,2,2,0\n"),
        &["nobody answered twice", "--id-column"],
    );
    let interviews: String = (1..=30).map(|user| format!("{user},2020-01-{user:02},0.5\n")).collect();
    refused(read(header.to_owned() + &interviews), &["few of its 30 waves"]);
}

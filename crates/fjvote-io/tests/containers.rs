//! Workbooks, Parquet and archives.

mod common;

use common::{check, describe, gzip, noted, opinions, plainly, read_bytes, refused, zip};
use rust_xlsxwriter::{Formula, Workbook};

/// Two edges, whose second has this formula in this column.
fn with_formula(column: u16, formula: Formula) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let rows = [["from", "to", "weight", "remark"], ["a", "b", "2", ""], ["b", "c", "3", ""]];
    workbook.add_worksheet().write_row_matrix(0, 0, rows).unwrap().write(2, column, formula).unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_formula_counts_only_once_it_is_calculated() {
    refused(plainly(with_formula(2, Formula::new("1+2"))), &["line 3", "\"weight\"", "never calculated"]);
    refused(plainly(with_formula(0, Formula::new("B2"))), &["line 3", "\"from\"", "never calculated"]);
    refused(plainly(with_formula(1, Formula::new("NA()").set_result("#N/A"))), &["line 3", "#N/A"]);
    check(with_formula(2, Formula::new("1+4").set_result("5")), 3, "a>b:2 b>c:5");
    check(with_formula(3, Formula::new("1+2")), 3, "a>b:2 b>c:3");

    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write_row_matrix(0, 0, [["id", "yes"], ["a", ""], ["b", ""]]).unwrap();
    sheet.write(1, 1, Formula::new("1-1")).unwrap().write(2, 1, Formula::new("1-0")).unwrap();
    refused(read_bytes("a,b\n", Some(&workbook.save_to_buffer().unwrap()), |_| ()), &["never calculated"]);
    workbook.worksheet_from_index(0).unwrap().write(2, 1, Formula::new("1-0").set_result("1")).unwrap();
    let dataset = read_bytes("a,b\n", Some(&workbook.save_to_buffer().unwrap()), |_| ()).unwrap();
    assert_eq!(opinions(&dataset), "yes [0.0, 1.0];");
}

#[test]
fn a_hidden_sheet_is_read_only_when_asked_for() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_hidden(true).write_row_matrix(0, 0, [["from", "to"], ["old", "older"]]).unwrap();
    workbook.add_worksheet().set_active(true).write_row_matrix(0, 0, [["from", "to"], ["a", "b"]]).unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    noted(plainly(&bytes), 2, "a>b:1", &["1 hidden"]);
    noted(read_bytes(&bytes, None, |options| options.sheet = Some("Sheet1".into())), 2, "old>older:1", &[]);
}

#[test]
fn xls_and_ods() {
    let xls = include_bytes!("fixtures/edges.xls");
    refused(plainly(xls), &["\"new\" and \"formulas\" have the same columns", "--sheet new"]);
    noted(read_bytes(xls, None, |options| options.sheet = Some("new".into())), 3, "ann>bo:0.5 bo>7:2", &[]);
    refused(read_bytes(xls, None, |options| options.sheet = Some("formulas".into())), &["never calculated"]);
    check(include_bytes!("fixtures/edges.ods"), 3, "ann>bo:0.5 bo>7:2");
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_as_pandas_and_databases_write_it() {
    check(include_bytes!("fixtures/stored-index.parquet"), 3, "1>2:4 2>3:5");
    let table = Some(&include_bytes!("fixtures/range-index.parquet")[..]);
    let dataset = read_bytes("1,2\n3,2\n", table, |options| options.candidates = vec!["yes".into()]).unwrap();
    assert_eq!(opinions(&dataset), "yes [0.9, 0.2, 0.5];");
    let uuid = "fedc0000-0000-0000-0000-00000000000";
    check(include_bytes!("fixtures/types.parquet"), 4, &format!("{uuid}1>7:0.05 {uuid}2>8:1.25"));
    refused(plainly(include_bytes!("fixtures/floats.parquet")), &["lost digits"]);
}

#[cfg(feature = "parquet")]
#[test]
fn a_folder_of_partitions_is_one_table() {
    let folder = tempfile::tempdir().unwrap();
    let add = |part: &str, bytes: &[u8]| {
        std::fs::create_dir(folder.path().join(part)).unwrap();
        std::fs::write(folder.path().join(part).join("part-0.parquet"), bytes).unwrap();
    };
    let read = || fjvote_io::read(folder.path(), &Default::default());
    std::fs::write(folder.path().join("_SUCCESS"), "").unwrap();
    add("batch=3", include_bytes!("fixtures/stored-index.parquet"));
    add("batch=4", include_bytes!("fixtures/stored-index.parquet"));
    noted(read(), 3, "1>2:8 2>3:10", &["\"batch\""]);
    add("batch=5", include_bytes!("fixtures/floats.parquet"));
    refused(read(), &["batch=5", "one table in a folder"]);
}

#[test]
fn a_zip_that_holds_one_network() {
    let edges = &b"source,target\na,b\n"[..];
    check(
        zip(&[("data/edges.csv", edges), ("__MACOSX/data/._edges.csv", b"\0"), ("README.html", b"<html>")]),
        2,
        "a>b:1",
    );
    check(
        zip(&[("net.txt", b"About it."), ("net.gml", b"graph [ directed 1 edge [ source 1 target 2 ] ]")]),
        2,
        "1>2:1",
    );
    check(zip(&[("edges.csv.gz", &gzip(edges))]), 2, "a>b:1");
    let dataset = read_bytes(edges, Some(&zip(&[("o.csv", b"id,yes\na,1\nb,0\n")])), |_| ()).unwrap();
    assert_eq!((describe(&dataset).0, opinions(&dataset)), (2, "yes [1.0, 0.0];".into()));
    refused(plainly(zip(&[("edges.csv", edges), ("nodes.csv", b"id\n")])), &["\"edges.csv\", \"nodes.csv\""]);
    refused(plainly(zip(&[])), &["no data"]);
    refused(plainly((0..3).fold(edges.to_vec(), |inner, _| zip(&[("again.zip", &inner)]))), &["again and again"]);
}

#[test]
fn packers_options_do_not_matter() {
    let edges = &b"source,target\na,b\n"[..];
    check([gzip(edges), vec![0; 20_000]].concat(), 2, "a>b:1");
    check([gzip(&edges[..9]), vec![0; 3], gzip(&edges[9..])].concat(), 2, "a>b:1");
    refused(plainly([gzip(edges), b"more".to_vec()].concat()), &["damaged"]);
    let mut long = zstd::Encoder::new(Vec::new(), 1).unwrap();
    long.window_log(28).unwrap();
    std::io::Write::write_all(&mut long, edges).unwrap();
    check(long.finish().unwrap(), 2, "a>b:1");
}

#[test]
fn what_unpacks_too_far_is_refused() {
    let blanks = vec![b'\n'; 40 << 20];
    let archive = zip(&[("edges.csv", &blanks)]);
    let workbook = zip(&[("xl/workbook.xml", b""), ("xl/sharedStrings.xml", &blanks)]);
    for packed in [&archive, &workbook, &zstd::encode_all(&blanks[..], 1).unwrap()] {
        refused(plainly(packed), &["limit of 250 times"]);
    }
    // The same archives, declaring a size of one byte.
    for mut packed in [archive, workbook] {
        let size = (blanks.len() as u32).to_le_bytes();
        for start in memchr::memmem::find_iter(&packed.clone(), &size) {
            packed[start..start + 4].copy_from_slice(&1u32.to_le_bytes());
        }
        refused(plainly(packed), &["cannot be read"]);
    }
}

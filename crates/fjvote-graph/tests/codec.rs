//! The container of snapshots and walk stores, with arrays that are read in several parts.

use std::io;

use fjvote_graph::codec::{Decoder, Encoder};

const MAGIC: &[u8; 8] = b"examples";

/// Over 16 MiB, and no multiple of a page. No byte of an item is zero, so one that is left out or cleared shows.
fn large_array() -> Vec<u64> {
    (0..2_500_003).map(|index: u64| index.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 0x0101_0101_0101_0101).collect()
}

fn encoded(items: &[u64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, MAGIC, 1).unwrap();
    encoder.array(items).unwrap();
    encoder.finish().unwrap();
    bytes
}

fn decoded(bytes: &[u8], size: Option<u64>) -> io::Result<Vec<u64>> {
    let mut decoder = Decoder::new(bytes, size, (MAGIC, "example"), 1)?;
    let items = decoder.array()?;
    decoder.finish().map(|()| items)
}

#[test]
fn an_array_comes_back_whether_or_not_the_size_is_known() {
    for items in [Vec::new(), vec![7], large_array()] {
        let bytes = encoded(&items);
        for size in [None, Some(bytes.len() as u64)] {
            assert!(decoded(&bytes, size).unwrap() == items, "{} items, size {size:?}", items.len());
        }
    }
}

#[test]
fn a_large_array_that_is_cut_or_changed_is_refused() {
    let whole = encoded(&large_array());
    let late = whole.len() - 1000;
    let mut changed = whole.clone();
    changed[late] ^= 1;
    for size in [None, Some(whole.len() as u64)] {
        assert!(decoded(&whole[..late], size).unwrap_err().to_string().contains("cut short"));
        assert!(decoded(&changed, size).unwrap_err().to_string().contains("checksum"));
    }
    assert!(decoded(&whole[..1000], Some(1000)).unwrap_err().to_string().contains("cut short"));
}

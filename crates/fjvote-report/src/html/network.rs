//! A picture of the network, laid out by forces (Fruchterman and Reingold) from a fixed start.

use std::fmt::Write;

use fjvote_analysis::{Portrait, Role};
use unicode_width::UnicodeWidthStr;

use crate::chart::Svg;
use crate::format::{escape, shortened};

const SIZE: f64 = 440.0;
const MARGIN: f64 = 16.0;
const ROUNDS: usize = 250;
const LABELLED_SEEDS: usize = 10;

fn positions(count: usize, edges: &[(usize, usize)]) -> Vec<[f64; 2]> {
    // A sunflower spiral starts everybody apart. Distances are in units of the length that an edge wants.
    let spiral = |index: usize| [f64::cos, f64::sin].map(|wave| (index as f64 + 0.5).sqrt() * wave(2.4 * index as f64));
    let mut places: Vec<[f64; 2]> = (0..count).map(spiral).collect();
    for round in 0..ROUNDS {
        let mut forces: Vec<[f64; 2]> = places.iter().map(|place| place.map(|along| -0.6 * along)).collect();
        let mut push = |a: usize, b: usize, strength: &dyn Fn(f64) -> f64| {
            let apart = [0, 1].map(|axis| places[a][axis] - places[b][axis]);
            let factor = strength((apart[0].powi(2) + apart[1].powi(2)).max(1e-4));
            for axis in 0..2 {
                forces[a][axis] += factor * apart[axis];
                forces[b][axis] -= factor * apart[axis];
            }
        };
        (0..count).for_each(|a| (0..a).for_each(|b| push(a, b, &|squared| 1.0 / squared)));
        edges.iter().for_each(|&(a, b)| push(a, b, &|squared| -0.5 * squared.sqrt()));
        let limit = 0.02 + 0.2 * (count as f64).sqrt() * (1.0 - round as f64 / ROUNDS as f64).powi(2);
        for (place, force) in places.iter_mut().zip(forces) {
            let step = (limit / force[0].hypot(force[1]).max(1e-9)).min(0.5);
            *place = [0, 1].map(|axis| place[axis] + step * force[axis]);
        }
    }
    for axis in 0..2 {
        let (low, high) = places.iter().fold((f64::MAX, f64::MIN), |range, place| {
            (range.0.min(place[axis] - 1e-3), range.1.max(place[axis] + 1e-3))
        });
        places
            .iter_mut()
            .for_each(|place| place[axis] = MARGIN + (SIZE - 2.0 * MARGIN) * (place[axis] - low) / (high - low));
    }
    places
}

pub(super) fn draw(portrait: &Portrait, target: &str) -> String {
    let (places, mut svg) = (positions(portrait.users.len(), &portrait.edges), Svg::default());
    let lines = portrait
        .edges
        .iter()
        .map(|&(a, b)| format!("M{:.0} {:.0}L{:.0} {:.0}", places[a][0], places[a][1], places[b][0], places[b][1]));
    svg.path(&lines.collect::<String>(), r##"stroke="#d3d7db" stroke-width="0.7" fill="none""##);
    let (radius, target) = ((48.0 / (places.len() as f64).sqrt()).clamp(2.8, 7.0), shortened(target, 18));
    let roles = [
        (Role::Other, "#a9afb6", format!("not for {target}")),
        (Role::Supporter, "#0b63b6", format!("already for {target}")),
        (Role::WonOver, "#00b383", "won over".to_owned()),
        (Role::Seed, "#e8590c", "seed".to_owned()),
    ];
    for (index, (role, colour, name)) in roles.iter().enumerate() {
        let (size, outline) = if *role == Role::Seed { (radius + 2.2, "#222") } else { (radius, "#fff") };
        let mut dot = |[x, y]: [f64; 2], size: f64, title: &str| {
            let _ = write!(
                svg.0,
                r#"<circle cx="{x:.0}" cy="{y:.0}" r="{size:.1}" fill="{colour}" stroke="{outline}" stroke-width="0.7"><title>{}</title></circle>"#,
                escape(&shortened(title, 80))
            );
        };
        portrait
            .users
            .iter()
            .zip(&places)
            .filter(|pair| pair.0.1 == *role)
            .for_each(|((id, _), &place)| dot(place, size, id));
        let key = [if index % 2 == 1 { 24.0 } else { 230.0 }, SIZE + if index >= 2 { 12.0 } else { 32.0 }];
        dot(key, 5.0, name);
        svg.text((key[0] + 11.0, key[1] + 4.0), "start", "", name);
    }
    let mut taken: Vec<[f64; 3]> = Vec::new();
    for ((id, _), &[x, y]) in
        portrait.users.iter().zip(&places).filter(|pair| pair.0.1 == Role::Seed).take(LABELLED_SEEDS)
    {
        let id = shortened(id, 18);
        let half = 4.4 * id.width() as f64;
        let (x, y) = (x.clamp(half, SIZE - half), (y - radius - 6.0).max(11.0));
        if taken.iter().all(|other| (other[0] - x).abs() > other[2] + half || (other[1] - y).abs() > 13.0) {
            svg.text(
                (x, y),
                "middle",
                r##" font-weight="bold" stroke="#fff" stroke-width="3" paint-order="stroke""##,
                &id,
            );
            taken.push([x, y, half]);
        }
    }
    svg.finish((SIZE, SIZE + 44.0), "The network, with the seeds and the users whom they win over")
}

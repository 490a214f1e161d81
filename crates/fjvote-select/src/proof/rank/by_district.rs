//! A dual bound for each district on its own, from complete columns.
//!
//! The relaxation's inequalities are tight for the budget as a whole, so they give a large constant to the districts
//! that its fractional seeds favour. The inequalities here add nothing to the constant: they are the knapsack cover
//! inequalities with an empty T and θ = 0 (see `inequality.rs`).

use rayon::prelude::*;

use crate::proof::rank::relaxation::Relaxation;
use crate::proof::seats::DistrictDual;

/// Covers the rounding of sums in f64.
const SUM_MARGIN: f64 = 1.0 + 1e-9;

/// One dual bound for each of `count` districts. `district_of` gives each place's district. The relaxation must have
/// run a stage. None unless every column is complete.
pub(crate) fn district_duals(relaxation: &Relaxation, district_of: &[u32], count: usize) -> Option<Vec<DistrictDual>> {
    let tables = &relaxation.tables;
    if !tables.is_complete() {
        return None;
    }
    let cells = &tables.cells;
    let unit = SUM_MARGIN * cells.unit;
    let mut district_duals = vec![DistrictDual::default(); count];
    for (place, &reward) in (0..).zip(&cells.as_seed_only).filter(|(_, reward)| **reward > 0.0) {
        district_duals[district_of[place as usize] as usize].duals.push((place, unit * f64::from(reward)));
    }
    for (position, &place) in cells.reachable.iter().enumerate() {
        let dual_bound = &mut district_duals[district_of[place as usize] as usize];
        let constant = f64::from(tables.rows.constants[position]);
        // A cell whose gap the row's constant closes counts as passed. In any other cell, a seed earns the share of the
        // remaining gap that it closes.
        let mut open = Vec::new();
        for cell in cells.of(position) {
            let rest = f64::from(cell.gap) - constant;
            let reward = unit * f64::from(cell.reward);
            if rest > 0.0 { open.push((rest, reward)) } else { dual_bound.constant += reward }
        }
        let dual = |lift: f64| open.iter().map(|(rest, reward)| reward * (lift / rest).min(1.0)).sum::<f64>();
        dual_bound.duals.push((place, dual(tables.own_lift(place))));
        dual_bound.duals.extend(tables.rows.row(position).iter().map(|entry| (entry.place, dual(entry.lift.into()))));
    }
    district_duals.par_iter_mut().for_each(DistrictDual::merge);
    Some(district_duals)
}

//! Where the users of a picture go: by forces (Fruchterman and Reingold), from a fixed start.
//!
//! Distances are in units of the length that an edge wants.

pub(super) type Point = [f64; 2];

const ROUNDS: usize = 250;

/// The pull toward the middle, which keeps pieces that are not joined in sight.
const GRAVITY: f64 = 0.6;
const EDGE_PULL: f64 = 0.5;

/// The turn from each point of a sunflower's spiral to the next, in radians.
const GOLDEN_ANGLE: f64 = 2.4;

/// The point of each user, with both coordinates from 0 to 1.
pub(super) fn positions(count: usize, edges: &[(usize, usize)]) -> Vec<Point> {
    // The spiral starts everybody apart.
    let spiral =
        |user: usize| [f64::cos, f64::sin].map(|wave| (user as f64 + 0.5).sqrt() * wave(GOLDEN_ANGLE * user as f64));
    let mut points: Vec<Point> = (0..count).map(spiral).collect();
    for round in 0..ROUNDS {
        // The longest move shrinks from round to round, so that the picture comes to rest.
        let limit = 0.02 + 0.2 * (count as f64).sqrt() * (1.0 - round as f64 / ROUNDS as f64).powi(2);
        let forces = forces(&points, edges);
        for (point, force) in points.iter_mut().zip(forces) {
            let step = (limit / force[0].hypot(force[1]).max(1e-9)).min(0.5);
            *point = [0, 1].map(|axis| point[axis] + step * force[axis]);
        }
    }
    for axis in 0..2 {
        // The slack puts a lone user in the middle.
        let low = points.iter().map(|point| point[axis]).fold(f64::MAX, f64::min) - 1e-3;
        let high = points.iter().map(|point| point[axis]).fold(f64::MIN, f64::max) + 1e-3;
        points.iter_mut().for_each(|point| point[axis] = (point[axis] - low) / (high - low));
    }
    points
}

/// Every pair pushes apart by 1 over its distance, and an edge pulls by the square of its length.
fn forces(points: &[Point], edges: &[(usize, usize)]) -> Vec<Point> {
    let mut forces: Vec<Point> = points.iter().map(|point| point.map(|along| -GRAVITY * along)).collect();
    let mut push = |one: usize, other: usize, strength: fn(f64) -> f64| {
        let apart = [0, 1].map(|axis| points[one][axis] - points[other][axis]);
        let factor = strength((apart[0].powi(2) + apart[1].powi(2)).max(1e-4));
        for axis in 0..2 {
            forces[one][axis] += factor * apart[axis];
            forces[other][axis] -= factor * apart[axis];
        }
    };
    for one in 0..points.len() {
        (0..one).for_each(|other| push(one, other, |squared| 1.0 / squared));
    }
    for &(one, other) in edges {
        push(one, other, |squared| -EDGE_PULL * squared.sqrt());
    }
    forces
}

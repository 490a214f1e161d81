//! Room for names in a square picture, each as near its dot as it can be without touching another name or a marked dot.

use std::f64::consts::TAU;

use unicode_width::UnicodeWidthChar;

use super::forces::Point;

/// Of bold text at 12 pixels, with room to spare for the widest of the usual fonts.
const HEIGHT: f64 = 16.0;
const LETTER: f64 = 8.6;
const WIDE_LETTER: f64 = 13.4;

/// The clear space on each side of a name, so that two in a row do not read as one.
const SIDE_SPACE: f64 = 4.0;

/// The directions that are tried around a dot, and the step from one ring of them to the next.
const DIRECTIONS: u32 = 16;
const RING: f64 = 9.0;

/// A name moves out by at most this many rings to spare the dots that are not marked.
const SPARING_RINGS: u32 = 6;

#[derive(Debug, Clone, Copy)]
pub(super) struct Rectangle {
    pub middle: Point,
    /// Half of its width, and of its height.
    pub half: Point,
}

impl Rectangle {
    fn touches(&self, other: &Self) -> bool {
        (0..2).all(|axis| (self.middle[axis] - other.middle[axis]).abs() < self.half[axis] + other.half[axis])
    }

    fn touches_any(&self, others: &[Self]) -> bool {
        others.iter().any(|other| self.touches(other))
    }

    fn is_within(&self, size: f64) -> bool {
        (0..2).all(|axis| (self.half[axis]..=size - self.half[axis]).contains(&self.middle[axis]))
    }

    /// Its point that is nearest to this one.
    pub fn nearest(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis].clamp(self.middle[axis] - self.half[axis], self.middle[axis] + self.half[axis]))
    }
}

pub(super) struct Labels {
    size: f64,
    radius: f64,
    taken: Vec<Rectangle>,
    spared: Vec<Rectangle>,
}

impl Labels {
    /// No name will cover these dots, which have this radius.
    pub fn new(size: f64, dots: impl IntoIterator<Item = Point>, radius: f64) -> Self {
        Self { size, radius, taken: squares(dots, radius), spared: Vec::new() }
    }

    /// A name covers one of these dots only where there is no other room near its own.
    pub fn sparing(self, dots: impl IntoIterator<Item = Point>, radius: f64) -> Self {
        Self { spared: squares(dots, radius), ..self }
    }

    /// Takes room for the name of a dot, unless none is left.
    pub fn place(&mut self, name: &str, dot: Point) -> Option<Rectangle> {
        let half = [width(name) / 2.0 + SIDE_SPACE, HEIGHT / 2.0];
        let at = |ring: u32, direction: u32| {
            let angle = TAU * f64::from(direction) / f64::from(DIRECTIONS);
            // The first direction is straight up.
            let towards = [angle.sin(), -angle.cos()];
            let gap = self.radius + 1.0 + RING * f64::from(ring);
            Rectangle { middle: [0, 1].map(|axis| dot[axis] + towards[axis] * (gap + half[axis])), half }
        };
        let tries = |rings: u32| (0..rings).flat_map(|ring| (0..DIRECTIONS).map(move |direction| at(ring, direction)));
        let is_free = |room: &Rectangle| room.is_within(self.size) && !room.touches_any(&self.taken);
        let clear = tries(SPARING_RINGS).find(|room| is_free(room) && !room.touches_any(&self.spared));
        let free = clear.or_else(|| tries((self.size / RING) as u32).find(is_free))?;
        self.taken.push(free);
        Some(free)
    }
}

fn squares(dots: impl IntoIterator<Item = Point>, radius: f64) -> Vec<Rectangle> {
    dots.into_iter().map(|middle| Rectangle { middle, half: [radius; 2] }).collect()
}

fn width(name: &str) -> f64 {
    let of = |letter: char| match letter.width().unwrap_or(0) {
        0 => 0.0,
        1 if letter.is_ascii() && !letter.is_ascii_uppercase() && !"mw@%&#".contains(letter) => LETTER,
        _ => WIDE_LETTER,
    };
    name.chars().map(of).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_spares_a_dot_if_it_can() {
        let (seed, above) = ([220.0, 220.0], [220.0, 203.0]);
        let covers = |mut labels: Labels| labels.place("Ann", seed).unwrap().nearest(above) == above;
        let labels = || Labels::new(440.0, [seed], 8.0);
        assert!(covers(labels()) && !covers(labels().sparing([above], 4.0)));
        // With dots everywhere it is still placed.
        assert!(covers(labels().sparing([seed], 440.0)));
    }

    #[test]
    fn names_in_one_spot_all_find_room_of_their_own() {
        for dot in [[220.0, 220.0], [16.0, 16.0], [424.0, 200.0]] {
            let mut labels = Labels::new(440.0, [dot], 8.0);
            let rooms: Vec<Rectangle> = (0..10).map(|_| labels.place("Wilhelmina Mowbray", dot).unwrap()).collect();
            let edges = |room: &Rectangle| {
                [0, 1].map(|axis| [-1.0, 1.0].map(|sign| room.middle[axis] + sign * room.half[axis]))
            };
            for (position, [[left, right], [top, bottom]]) in rooms.iter().map(edges).enumerate() {
                assert!(left >= 0.0 && top >= 0.0 && right <= 440.0 && bottom <= 440.0);
                for [across, down] in rooms[..position].iter().map(edges) {
                    assert!(right <= across[0] || left >= across[1] || bottom <= down[0] || top >= down[1]);
                }
            }
        }
    }
}

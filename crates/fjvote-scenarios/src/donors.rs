//! Finding the respondents who are like a user, by a k-d tree on their predictors. They are its *donors*.

use std::ops::Range;

/// No node has fewer donors than this. Larger groups blur the camps, so that too many users seem ready to switch.
const FEWEST_DONORS: usize = 4;

pub(crate) struct Donors<'a> {
    /// A row of `width` values for each user.
    predictors: &'a [f32],
    width: usize,
    /// Each node's donors lie side by side here.
    users: Vec<u32>,
    /// The root is the first.
    nodes: Vec<Node>,
}

struct Node {
    donors: Range<usize>,
    parent: Option<usize>,
    split: Option<Split>,
}

/// Users whose predictor is above the level go to the node after `lower`.
#[derive(Clone, Copy)]
struct Split {
    predictor: usize,
    level: f32,
    lower: usize,
}

impl<'a> Donors<'a> {
    /// A user may be listed more than once, as in a resample.
    pub fn new(users: Vec<u32>, predictors: &'a [f32], width: usize) -> Self {
        let root = Node { donors: 0..users.len(), parent: None, split: None };
        let mut tree = Self { predictors, width, users, nodes: vec![root] };
        let mut node = 0;
        while node < tree.nodes.len() {
            tree.split(node);
            node += 1;
        }
        tree
    }

    /// Splits a node on the predictor that varies most. The split is at the mean, or as near to it as leaves enough donors
    /// on both sides. Where equal values rule that out, the next predictor is tried.
    fn split(&mut self, node: usize) {
        let (range, predictors, width) = (self.nodes[node].donors.clone(), self.predictors, self.width);
        let donors = &mut self.users[range.clone()];
        if donors.len() < 2 * FEWEST_DONORS {
            return;
        }
        let row = |user: u32| &predictors[user as usize * width..][..width];
        let (mut sums, mut squares) = (vec![0.0; width], vec![0.0; width]);
        for &donor in donors.iter() {
            for ((sum, square), &value) in sums.iter_mut().zip(&mut squares).zip(row(donor)) {
                *sum += f64::from(value);
                *square += f64::from(value).powi(2);
            }
        }
        let count = donors.len() as f64;
        let spread = |predictor: usize| squares[predictor] - sums[predictor].powi(2) / count;
        let mut widest_first: Vec<usize> = (0..width).collect();
        widest_first.sort_by(|&a, &b| spread(b).total_cmp(&spread(a)));
        for predictor in widest_first {
            let mut values: Vec<f32> = donors.iter().map(|&donor| row(donor)[predictor]).collect();
            let lowest_level = *values.select_nth_unstable_by(FEWEST_DONORS - 1, f32::total_cmp).1;
            let highest_level =
                values.select_nth_unstable_by(donors.len() - FEWEST_DONORS, f32::total_cmp).1.next_down();
            let level = ((sums[predictor] / count) as f32).max(lowest_level).min(highest_level);
            let (lower, upper): (Vec<u32>, Vec<u32>) =
                donors.iter().partition(|&&donor| row(donor)[predictor] <= level);
            if lower.len().min(upper.len()) >= FEWEST_DONORS {
                let middle = range.start + lower.len();
                donors.copy_from_slice(&[lower, upper].concat());
                self.nodes[node].split = Some(Split { predictor, level, lower: self.nodes.len() });
                let child = |donors| Node { donors, parent: Some(node), split: None };
                self.nodes.extend([range.start..middle, middle..range.end].map(child));
                return;
            }
        }
    }

    /// Wider and wider groups of the donors who are like a user. The last has all.
    pub fn like(&self, user: usize) -> impl Iterator<Item = &[u32]> {
        let mut leaf = 0;
        while let Some(Split { predictor, level, lower }) = self.nodes[leaf].split {
            leaf = lower + usize::from(self.predictors[user * self.width + predictor] > level);
        }
        std::iter::successors(Some(leaf), |&node| self.nodes[node].parent).map(|node| self.of(&self.nodes[node]))
    }

    /// The narrowest groups. Each donor is in one.
    pub fn leaves(&self) -> impl Iterator<Item = &[u32]> {
        self.nodes.iter().filter(|node| node.split.is_none()).map(|node| self.of(node))
    }

    fn of(&self, node: &Node) -> &[u32] {
        &self.users[node.donors.clone()]
    }
}

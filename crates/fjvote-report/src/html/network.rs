//! A picture of the network, with the seeds and those whom they win over.

use fjvote_analysis::{Portrait, Role};

use super::forces::{self, Point};
use super::labels::Labels;
use crate::format::named;
use crate::palette;
use crate::shorten::{shortened, shortened_apart};
use crate::svg::Svg;

const SIZE: f64 = 440.0;
const MARGIN: f64 = 16.0;
const KEY_HEIGHT: f64 = 44.0;
pub(super) const LABELLED_SEEDS: usize = 10;

/// The columns of a name in the picture, and of one that is shown when its dot is pointed at.
const LONGEST_NAME: usize = 18;
const LONGEST_TITLE: usize = 80;

/// A seed's dot is this much larger than the others.
const SEED_EMPHASIS: f64 = 2.2;

/// How the users of one role look.
struct Look {
    role: Role,
    fill: &'static str,
    outline: &'static str,
    name: String,
    /// Where its entry in the key is.
    key: Point,
}

/// In the order of drawing, so that seeds are on top.
fn looks(target: &str, oppose: bool) -> [Look; 4] {
    let target = named(&shortened(target, LONGEST_NAME));
    let (supporter, won_over) = if oppose { ("still for", "won away") } else { ("already for", "won over") };
    // The key has two columns and two rows, under the picture.
    let (left, right) = (24.0, 230.0);
    let (upper, lower) = (SIZE + 12.0, SIZE + 32.0);
    let look = |role, fill, outline, name, key| Look { role, fill, outline, name, key };
    [
        look(Role::Other, "#fff", "#666", format!("not for {target}"), [right, lower]),
        look(Role::Supporter, palette::TARGET, "#fff", format!("{supporter} {target}"), [left, lower]),
        look(Role::WonOver, palette::WON_OVER, "#fff", won_over.to_owned(), [right, upper]),
        look(Role::Seed, palette::INK, "#fff", "seed".to_owned(), [left, upper]),
    ]
}

pub(super) fn draw(portrait: &Portrait, target: &str, oppose: bool) -> String {
    let shares = forces::positions(portrait.users.len(), &portrait.edges);
    let points: Vec<Point> =
        shares.iter().map(|point| point.map(|share| MARGIN + (SIZE - 2.0 * MARGIN) * share)).collect();
    let users_of = |wanted: Role| {
        let users = portrait.users.iter().zip(&points);
        users.filter(move |((_, role), _)| *role == wanted).map(|((id, _), &point)| (id.as_str(), point))
    };
    let mut svg = Svg::default();
    let edges = portrait.edges.iter().map(|&(from, to)| line(points[from], points[to]));
    svg.path(&edges.collect::<String>(), r##"stroke="#d3d7db" stroke-width="0.7" fill="none""##);

    // The dots together cover about the same area in every picture.
    let radius = (48.0 / (points.len() as f64).sqrt()).clamp(2.8, 7.0);
    let seeds: Vec<(&str, Point)> = users_of(Role::Seed).collect();
    for look in looks(target, oppose) {
        // Without seeds nobody is won over either, and the key names neither.
        if seeds.is_empty() && matches!(look.role, Role::Seed | Role::WonOver) {
            continue;
        }
        let radius = if look.role == Role::Seed { radius + SEED_EMPHASIS } else { radius };
        users_of(look.role).for_each(|(id, point)| dot(&mut svg, &look, point, radius, id));
        dot(&mut svg, &look, look.key, 5.0, &look.name);
        svg.text((look.key[0] + 11.0, look.key[1] + 4.0), "start", "", &look.name);
    }
    let labels = Labels::new(SIZE, seeds.iter().map(|&(_, point)| point), radius + SEED_EMPHASIS);
    name_seeds(&mut svg, &seeds, labels.sparing(points.iter().copied(), radius));
    svg.finish((SIZE, SIZE + KEY_HEIGHT), "The network, with the seeds and the users whom they win over")
}

/// Names the first seeds, each with a line to its dot.
fn name_seeds(svg: &mut Svg, seeds: &[(&str, Point)], mut labels: Labels) {
    let mut names = Svg::default();
    let ids: Vec<&str> = seeds.iter().take(LABELLED_SEEDS).map(|&(id, _)| id).collect();
    for (name, &(_, point)) in shortened_apart(&ids, LONGEST_NAME).into_iter().zip(seeds) {
        let Some(room) = labels.place(&name, point) else { continue };
        svg.path(&line(point, room.nearest(point)), &format!(r#"stroke="{}" stroke-width="0.8""#, palette::INK));
        let halo =
            r##" font-weight="bold" stroke="#fff" stroke-width="4" stroke-linejoin="round" paint-order="stroke""##;
        names.text((room.middle[0], room.middle[1] + 4.0), "middle", halo, &name);
    }
    // No line crosses over a name.
    svg.append(&names);
}

fn line([from_x, from_y]: Point, [to_x, to_y]: Point) -> String {
    format!("M{from_x:.0} {from_y:.0}L{to_x:.0} {to_y:.0}")
}

fn dot(svg: &mut Svg, Look { fill, outline, .. }: &Look, [x, y]: Point, radius: f64, title: &str) {
    let style = format!(r#"fill="{fill}" stroke="{outline}" stroke-width="0.7""#);
    svg.circle((x, y), radius, &style, &shortened(title, LONGEST_TITLE));
}

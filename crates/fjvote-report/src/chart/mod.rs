//! Line, bar and dot charts as SVG that needs no script, font or style sheet from elsewhere.

mod axis;

use unicode_width::UnicodeWidthStr;

use crate::palette;
use crate::shorten::shortened_apart;
use crate::svg::Svg;
use axis::{Axis, Ends, Scale};

/// A circle, a square, a triangle and a diamond, as paths around the current point.
const MARKERS: [&str; 4] =
    ["m-3 0a3 3 0 1 1 6 0a3 3 0 1 1-6 0", "m-3-3h6v6h-6z", "m0-4l4 7h-8z", "m0-4l4 4l-4 4l-4-4z"];

/// A line with more points than this has no markers.
const MOST_MARKERS: usize = 32;

const DOT: &str = "m-2 0a2 2 0 1 1 4 0a2 2 0 1 1-4 0";

/// The width of a character, near enough for laying out labels.
const CHARACTER: f64 = 6.9;
const WIDTH: f64 = 440.0;
const PLOT_HEIGHT: f64 = 210.0;
const TITLE_LINE: f64 = 17.0;

/// The share of a category's width that its bars fill.
const BARS_SHARE: f64 = 0.84;

/// Where each row of the legend begins, and the columns of a name in it.
const LEGEND_LEFT: f64 = 14.0;
const LONGEST_NAME: usize = 44;

#[derive(Debug, Clone)]
struct Series {
    name: String,
    colour: &'static str,
    points: Vec<(f64, f64)>,
}

/// The axes, as positions in a pair.
const X: usize = 0;
const Y: usize = 1;

/// A dashed line across the plot, at a value on one axis.
#[derive(Debug, Clone)]
struct Rule {
    axis: usize,
    name: String,
    value: f64,
}

/// How the points of a series are drawn, unless they are bars.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Style {
    #[default]
    Lines,
    Dots,
    /// The outline of a histogram. A point is the middle of a bin, and its height.
    Bins,
}

/// The rectangle between the axes, in pixels from the top left corner.
struct Plot {
    x_axis: Axis,
    y_axis: Axis,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Plot {
    fn x(&self, value: f64) -> f64 {
        self.left + self.x_axis.share(value) * (self.right - self.left)
    }

    fn y(&self, value: f64) -> f64 {
        self.bottom - self.y_axis.share(value) * PLOT_HEIGHT
    }
}

/// A chart with labelled axes and a legend.
#[derive(Debug, Clone, Default)]
pub struct Chart {
    title: String,
    labels: [String; 2],
    scales: [Scale; 2],
    from_zero: bool,
    /// Not empty for bars.
    categories: Vec<String>,
    series: Vec<Series>,
    rules: Vec<Rule>,
    style: Style,
    /// The name of the line y = x, if it is drawn. Both axes then have one range.
    diagonal: Option<String>,
}

impl Chart {
    /// A line chart. Lines in the title are separated by `\n`.
    pub fn lines(title: impl Into<String>, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self { title: title.into(), labels: [x_label.into(), y_label.into()], ..Self::default() }
    }

    /// A bar chart. A point's x is the position of its category.
    pub fn bars(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
        categories: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            categories: categories.into_iter().map(Into::into).collect(),
            from_zero: true,
            ..Self::lines(title, x_label, y_label)
        }
    }

    /// A scatter plot.
    pub(crate) fn dots(title: impl Into<String>, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self { style: Style::Dots, ..Self::lines(title, x_label, y_label) }
    }

    /// A histogram. A point's x is the middle of its bin.
    pub(crate) fn histogram(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        Self { style: Style::Bins, from_zero: true, ..Self::lines("", x_label, y_label) }
    }

    /// Makes the x axis logarithmic.
    #[must_use]
    pub fn with_log_x(mut self) -> Self {
        self.scales[X] = Scale::Logarithmic;
        self
    }

    /// Makes the y axis logarithmic.
    #[must_use]
    pub fn with_log_y(mut self) -> Self {
        self.scales[Y] = Scale::Logarithmic;
        self
    }

    /// Starts the y axis at 0.
    #[must_use]
    pub fn with_zero(mut self) -> Self {
        self.from_zero = true;
        self
    }

    /// Adds a series. One without points keeps its colour, and is left out of the legend.
    pub fn add(&mut self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) {
        self.add_in(palette::of_series(self.series.len()), name, points);
    }

    /// Adds a series in the colour that its subject has on the page.
    pub(crate) fn add_in(
        &mut self,
        colour: &'static str,
        name: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) {
        let shown = |value: f64, axis: usize| value.is_finite() && (value > 0.0 || self.scales[axis] == Scale::Linear);
        let points = points.into_iter().filter(|&(x, y)| shown(x, X) && shown(y, Y)).collect();
        self.series.push(Series { name: name.into(), colour, points });
    }

    /// Adds a dashed horizontal line.
    pub fn add_level(&mut self, name: impl Into<String>, y: f64) {
        self.rules.push(Rule { axis: Y, name: name.into(), value: y });
    }

    /// Adds a dashed vertical line.
    pub fn add_mark(&mut self, name: impl Into<String>, x: f64) {
        self.rules.push(Rule { axis: X, name: name.into(), value: x });
    }

    /// Adds the dashed line y = x.
    pub(crate) fn add_diagonal(&mut self, name: impl Into<String>) {
        self.diagonal = Some(name.into());
    }

    fn axis(&self, axis: usize) -> Axis {
        if self.diagonal.is_some() {
            let both = self.series.iter().flat_map(|series| &series.points).flat_map(|&(x, y)| [x, y]);
            return Axis::new(&both.collect::<Vec<_>>(), Scale::Linear, Ends::AtTicks);
        }
        let points = self.series.iter().flat_map(|series| &series.points).map(|&(x, y)| [x, y][axis]);
        let rules = self.rules.iter().filter(|rule| rule.axis == axis && rule.value.is_finite()).map(|rule| rule.value);
        let zero = (axis == Y && self.from_zero && self.scales[Y] == Scale::Linear).then_some(0.0);
        let ends = if axis == Y { Ends::AtTicks } else { Ends::AtValues };
        Axis::new(&points.chain(rules).chain(zero).collect::<Vec<_>>(), self.scales[axis], ends)
    }

    /// It leaves room for the title above, and for the longest label of a tick on the left.
    fn plot(&self) -> Plot {
        let x_axis = if self.categories.is_empty() { self.axis(X) } else { Axis::of_categories(&self.categories) };
        let y_axis = self.axis(Y);
        let left = 30.0 + CHARACTER * y_axis.ticks.iter().map(|(_, label)| label.width()).max().unwrap_or(1) as f64;
        let top = 12.0 + TITLE_LINE * self.title.lines().count() as f64;
        Plot { x_axis, y_axis, left, right: WIDTH - 22.0, top, bottom: top + PLOT_HEIGHT }
    }

    /// The chart as an `svg` element, which is also a whole SVG file.
    pub fn to_svg(&self) -> String {
        let plot = self.plot();
        let titles: Vec<&str> = self.title.lines().collect();
        let mut svg = Svg::default();
        for (line, title) in titles.iter().enumerate() {
            let style = if line == 0 { r#" font-weight="bold""# } else { r##" fill="#555""## };
            svg.text((WIDTH / 2.0, 16.0 + TITLE_LINE * line as f64), "middle", style, title);
        }
        self.draw_axes(&mut svg, &plot);
        // The first series is drawn last, so that it stays on top.
        for index in (0..self.series.len()).rev() {
            if self.categories.is_empty() {
                self.draw_points(&mut svg, &plot, index);
            } else {
                self.draw_bars(&mut svg, &plot, index);
            }
        }
        self.draw_rules(&mut svg, &plot);
        if self.series.iter().all(|series| series.points.is_empty()) {
            svg.text(((plot.left + plot.right) / 2.0, plot.top + PLOT_HEIGHT / 2.0), "middle", "", "no results");
        }
        let height = self.legend(&mut svg, plot.bottom + 58.0);
        svg.finish((WIDTH, height), &format!("{} {} by {}", titles.join(". "), self.labels[Y], self.labels[X]))
    }

    /// The grid, the ticks, and the two axes with their labels.
    fn draw_axes(&self, svg: &mut Svg, plot: &Plot) {
        let Plot { left, right, top, bottom, .. } = *plot;
        for (value, label) in &plot.y_axis.ticks {
            svg.path(&format!("M{left:.1} {:.1}H{right}", plot.y(*value)), r##"stroke="#e4e4e4""##);
            svg.text((left - 6.0, plot.y(*value) + 4.0), "end", "", label);
        }
        for (value, label) in &plot.x_axis.ticks {
            svg.path(&format!("M{:.1} {bottom}v4", plot.x(*value)), r##"stroke="#777""##);
            svg.text((plot.x(*value), bottom + 18.0), "middle", "", label);
        }
        svg.path(&format!("M{left:.1} {top}V{bottom}H{right}"), r##"stroke="#777" fill="none""##);
        svg.text(((left + right) / 2.0, bottom + 37.0), "middle", "", &self.labels[X]);
        svg.text((-(top + bottom) / 2.0, 14.0), "middle", r#" transform="rotate(-90)""#, &self.labels[Y]);
    }

    /// The series at `index` as bars. In each category, those of all series stand side by side.
    fn draw_bars(&self, svg: &mut Svg, plot: &Plot, index: usize) {
        let Series { colour, points, .. } = &self.series[index];
        let Plot { left, right, bottom, .. } = *plot;
        let slot = (right - left) / self.categories.len() as f64 * BARS_SHARE;
        let width = slot / self.series.len() as f64;
        let bar = |&(category, height): &(f64, f64)| {
            let start = plot.x(category) - slot / 2.0 + width * index as f64;
            format!("M{start:.1} {bottom}V{:.1}h{width:.1}V{bottom}z", plot.y(height))
        };
        svg.path(&points.iter().map(bar).collect::<String>(), &format!(r#"fill="{colour}""#));
    }

    /// The series at `index` in the chart's style.
    fn draw_points(&self, svg: &mut Svg, plot: &Plot, index: usize) {
        let Series { colour, points, .. } = &self.series[index];
        let fill = format!(r#"fill="{colour}""#);
        let corners = if self.style == Style::Bins { &outline(points) } else { points };
        let places: Vec<String> =
            corners.iter().map(|&(across, up)| format!("{:.1} {:.1}", plot.x(across), plot.y(up))).collect();
        if self.style == Style::Dots {
            // Each is a path of its own, so that dots on top of each other are darker.
            let style = format!(r#"{fill} opacity=".4""#);
            places.iter().for_each(|place| svg.path(&format!("M{place}{DOT}"), &style));
            return;
        }
        if places.len() > 1 {
            svg.path(&format!("M{}", places.join("L")), &format!(r#"fill="none" stroke="{colour}" stroke-width="2""#));
        }
        if self.style == Style::Lines && places.len() <= MOST_MARKERS {
            let marker = MARKERS[index % MARKERS.len()];
            let markers = places.iter().map(|place| format!("M{place}{marker}"));
            svg.path(&markers.collect::<String>(), &fill);
        }
    }

    /// The dashed lines, and last the diagonal.
    fn draw_rules(&self, svg: &mut Svg, plot: &Plot) {
        let Plot { left, right, top, bottom, .. } = *plot;
        for (index, Rule { axis, value, .. }) in self.rules.iter().enumerate() {
            let line = if *axis == Y {
                format!("M{left:.1} {:.1}H{right}", plot.y(*value))
            } else {
                format!("M{:.1} {top}V{bottom}", plot.x(*value))
            };
            svg.path(&line, &dashes(index));
        }
        if self.diagonal.is_some() {
            svg.path(&format!("M{left:.1} {bottom}L{right} {top}"), &dashes(self.rules.len()));
        }
    }

    /// Draws the legend in as many rows as it takes, and returns where it ends.
    fn legend(&self, svg: &mut Svg, mut y: f64) -> f64 {
        let key = |index: usize| match self.style {
            _ if !self.categories.is_empty() => "m4-5h12v10h-12z".into(),
            Style::Lines => format!("m0-1h18v2h-18zm9 1{}", MARKERS[index % MARKERS.len()]),
            Style::Dots => format!("m9 0{}", MARKERS[0]),
            Style::Bins => "m0-1h18v2h-18z".into(),
        };
        let listed =
            self.series.iter().enumerate().filter(|(_, series)| !series.points.is_empty() && !series.name.is_empty());
        let keys = listed.map(|(index, series)| (&series.name, key(index), format!(r#"fill="{}""#, series.colour)));
        let mut x = LEGEND_LEFT;
        let dashed = self.rules.iter().map(|rule| &rule.name).chain(&self.diagonal).enumerate();
        let entries: Vec<_> = keys.chain(dashed.map(|(index, name)| (name, "h18".into(), dashes(index)))).collect();
        let names: Vec<&str> = entries.iter().map(|(name, ..)| name.as_str()).collect();
        for (name, (_, marker, style)) in shortened_apart(&names, LONGEST_NAME).into_iter().zip(&entries) {
            let width = 36.0 + CHARACTER * name.width() as f64;
            if x + width > WIDTH && x > LEGEND_LEFT {
                (x, y) = (LEGEND_LEFT, y + 18.0);
            }
            svg.path(&format!("M{x:.1} {}{marker}", y - 4.0), style);
            svg.text((x + 23.0, y), "start", "", &name);
            x += width;
        }
        // An empty legend gives its room back.
        y + if x > LEGEND_LEFT { 10.0 } else { -12.0 }
    }
}

/// The corners of a histogram's outline, from the middle of its first bin to that of its last.
fn outline(bins: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let steps = bins.windows(2).flat_map(|pair| {
        let border = f64::midpoint(pair[0].0, pair[1].0);
        [(border, pair[0].1), (border, pair[1].1)]
    });
    bins.first().copied().into_iter().chain(steps).chain(bins.last().copied()).collect()
}

fn dashes(index: usize) -> String {
    format!(r##"stroke="#333" stroke-width="1.5" stroke-dasharray="{}""##, ["6 4", "2 3"][index % 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_steps_between_its_bins() {
        let corners = [(0.0, 1.0), (1.0, 1.0), (1.0, 5.0), (3.0, 5.0), (3.0, 2.0), (4.0, 2.0)];
        assert_eq!(outline(&[(0.0, 1.0), (2.0, 5.0), (4.0, 2.0)]), corners);
    }
}

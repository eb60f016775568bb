//! The drawing of a network as stations, with its links as arrows.

use std::collections::BTreeMap;

use dcf_graph::Graph;

use super::diagram::{MAX_LINES, colour_value, route};
use super::placement::{Frame, Placement, Source};
use super::{Format, Keys, MAX_NAMED_LINKS, MAX_VERTICES, Network, names};
use crate::canvas::{Canvas, Pen, Point, distance};
use crate::layout::layout_with_stars;
use crate::palette::{Colour, INK, MUTED, WHITE};
use crate::text::{Font, grouped};

pub(super) const HEARING_PEN: Pen = Pen::solid(Colour(0xcf, 0xcf, 0xcf), 1.0);

/// Stations, who hears whom, and the way that each link takes. [`Network::stations`] draws them.
///
/// Up to 64 stations have names, and up to 4,000 are drawn.
#[derive(Debug, Clone)]
pub struct Stations<'a> {
    hearing: &'a Graph,
    everyone_hears: bool,
    routes: Vec<Vec<usize>>,
}

/// One step of one link's route.
#[derive(Debug, Clone, Copy)]
struct Hop {
    link: usize,
    from: usize,
    to: usize,
}

/// The hops between each pair of stations, of which the lower comes first.
type HopsByPair = BTreeMap<(usize, usize), Vec<Hop>>;

impl<'a> Stations<'a> {
    /// The vertices of `hearing` are the stations, and its edges join those that hear each other.
    /// `routes` has, for each link, its stations from the source through any relays to the end.
    /// Hops that name an unknown station are left out.
    pub fn new(
        hearing: &'a Graph,
        routes: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
    ) -> Self {
        Self {
            hearing,
            everyone_hears: hearing.is_clique(),
            routes: routes.into_iter().map(Vec::from_iter).collect(),
        }
    }

    /// Says that all stations hear each other, which saves giving the graph all its edges.
    #[must_use]
    pub fn all_hear_each_other(mut self) -> Self {
        self.everyone_hears = true;
        self
    }

    pub(super) fn draws_hearing(&self) -> bool {
        !self.only_hearing(&self.hops_by_pair()).is_empty()
    }

    /// The pairs to join with a light line, as they hear each other and have no arrow. Hearing
    /// that is not drawn is left out of the layout too, where it would only make a heap.
    fn only_hearing(&self, hops: &HopsByPair) -> Vec<(usize, usize)> {
        let is_drawn = !self.everyone_hears
            && self.hearing.len() <= MAX_VERTICES
            && self.hearing.edge_count() <= MAX_LINES;
        let pairs = self.hearing.edges();
        pairs
            .filter(|pair| is_drawn && !hops.contains_key(pair))
            .collect()
    }

    fn hops_by_pair(&self) -> HopsByPair {
        let mut by_pair = HopsByPair::new();
        for (link, route) in self.routes.iter().enumerate() {
            for &[from, to] in route.array_windows() {
                if from != to && from.max(to) < self.hearing.len() {
                    let hop = Hop { link, from, to };
                    by_pair
                        .entry((from.min(to), from.max(to)))
                        .or_default()
                        .push(hop);
                }
            }
        }
        by_pair
    }

    pub(super) fn draw(&self, network: &Network, format: Format, keys: &Keys) -> Canvas {
        let hops = self.hops_by_pair();
        let count = self.hearing.len();
        let hop_count: usize = hops.values().map(Vec::len).sum();
        if count > MAX_VERTICES || hop_count > MAX_LINES {
            let note = format!(
                "The {} stations and their links are too many to draw.",
                grouped(count)
            );
            return Canvas::paragraph(&note, Font::NOTE, 200.0, 3);
        }
        let with_edges = |edges: Vec<(usize, usize)>| {
            let graph = Graph::new(self.hearing.names().to_vec(), edges);
            graph.expect("the names are those of a graph, and the edges join two of them")
        };
        let heard = self.only_hearing(&hops);
        let linked = with_edges(hops.keys().copied().collect());
        let joined = with_edges(hops.keys().chain(&heard).copied().collect());
        let frame = Frame::new(&joined, format);
        let Placement {
            points,
            radius,
            height,
            ..
        } = frame.fit(&joined, layout_with_stars(&joined), Source::Layout);

        let mut canvas = Canvas::new(frame.side, height);
        for &pair in &heard {
            canvas.line(route(&points, pair, radius), HEARING_PEN);
        }
        for (&pair, hops) in &hops {
            let fill = |hop: &Hop| keys.fill(colour_value(network, hop.link));
            draw_hops(
                &mut canvas,
                &route(&points, pair, radius),
                hops,
                radius,
                fill,
            );
        }
        for &point in &points {
            canvas.rimmed_disc(
                point,
                radius,
                WHITE,
                Pen::solid(INK, (radius / 10.0).clamp(0.5, 1.3)),
            );
        }
        let mut notes = self.notes();
        if count <= MAX_NAMED_LINKS && !names::draw_each(&mut canvas, &linked, &points, radius) {
            let labels = names::draw(&mut canvas, &linked, &points, radius, &vec![WHITE; count]);
            if labels != self.hearing.names() {
                let short = |label: &String| Font::NOTE.shorten(label, 150.0);
                notes.push(labels.iter().map(short).collect::<Vec<_>>().join(", ") + ".");
            }
        }
        canvas.append(
            Canvas::paragraph(&notes.join(" "), Font::NOTE, frame.side, 30),
            6.0,
        );
        canvas
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.everyone_hears {
            notes.push("All stations hear each other.".to_owned());
        } else if self.hearing.edge_count() > MAX_LINES {
            let pairs = grouped(self.hearing.edge_count());
            notes.push(format!(
                "The {pairs} pairs that hear each other are too many to draw."
            ));
        }
        if self.routes.iter().any(|route| route.len() > 2) {
            notes.push("A relayed link has an arrow for each hop.".to_owned());
        }
        notes
    }
}

/// Arrows side by side along `path`, which runs from the lower station to the higher.
fn draw_hops(
    canvas: &mut Canvas,
    path: &[Point],
    hops: &[Hop],
    radius: f64,
    fill: impl Fn(&Hop) -> Colour,
) {
    let lanes = hops.len() as f64;
    let pitch = (0.7 * radius).min(1.9 * radius / lanes);
    let width = (0.42 * pitch).clamp(0.6, 4.0);
    let (dx, dy) = direction(path[0], path[path.len() - 1]);
    for (lane, hop) in hops.iter().enumerate() {
        let aside = (lane as f64 - (lanes - 1.0) / 2.0) * pitch;
        let shifted = path.iter().map(|&(x, y)| (x - dy * aside, y + dx * aside));
        let mut line: Vec<Point> = shifted.collect();
        if hop.from > hop.to {
            line.reverse();
        }
        let to_rim = (radius.powi(2) - aside.powi(2)).max(0.0).sqrt();
        draw_arrow(canvas, line, to_rim + 1.0, width, fill(hop));
    }
}

/// An arrow whose tip stops `gap` short of the end of `line`.
fn draw_arrow(canvas: &mut Canvas, mut line: Vec<Point>, gap: f64, width: f64, fill: Colour) {
    let head_length = 3.0 + 2.0 * width;
    let end = line[line.len() - 1];
    while line.len() > 1 && distance(line[line.len() - 1], end) < gap + head_length {
        line.pop();
    }
    let (dx, dy) = direction(line[line.len() - 1], end);
    let point = |back: f64, aside: f64| {
        (
            end.0 - dx * back - dy * aside,
            end.1 - dy * back + dx * aside,
        )
    };
    line.push(point(gap + head_length - 1.0, 0.0));
    let half = 1.0 + width;
    let head = vec![
        point(gap, 0.0),
        point(gap + head_length, half),
        point(gap + head_length, -half),
    ];
    // The outline shows yellow against white.
    let outline = (width / 3.0).min(1.0);
    canvas.line(line.clone(), Pen::solid(MUTED, width + outline));
    canvas.line(
        [head[0], head[1], head[2], head[0]],
        Pen::solid(MUTED, outline),
    );
    canvas.line(line, Pen::solid(fill, width));
    canvas.polygon(head, fill, 1.0);
}

fn direction(from: Point, to: Point) -> Point {
    let length = distance(from, to).max(1e-9);
    ((to.0 - from.0) / length, (to.1 - from.1) / length)
}

//! The APs and clients on a floor, and their names.

use super::projection::Projection;
use super::{AccessPoint, Client, Floor, is_placed};
use crate::axis::Axis;
use crate::canvas::{Anchor, Canvas, Pen, Point, Rect};
use crate::legend::Key;
use crate::palette::{BLANK, Colour, INK, Looks, MUTED, WHITE, ink_on, ramp};
use crate::text::{Font, grouped};

const ALARM: Colour = Colour(0xc8, 0x10, 0x1e);
const JOIN_PEN: Pen = Pen::solid(Colour(0x8f, 0x9b, 0xa8), 0.8);
/// This bounds the size of the file. The worst clients are the ones drawn.
const MAX_CLIENTS: usize = 10_000;
/// More names of one kind than this would hide the floor.
const MAX_NAMES: usize = 30;
const MAX_NAME_WIDTH: f64 = 130.0;
/// With less than this many pixels between APs, they are squares without their channel's number.
const LEAST_SPACING_FOR_NUMBERS: f64 = 40.0;

struct ApMarker<'a> {
    ap: &'a AccessPoint,
    frame: Rect,
    has_number: bool,
}

pub(super) struct Markers<'a> {
    floor: &'a Floor,
    projection: &'a Projection,
    aps: Vec<ApMarker<'a>>,
    /// Worst first.
    clients: Vec<(&'a Client, Point)>,
    radius: f64,
    channel_font: Font,
    channels: Looks<'a>,
}

impl<'a> Markers<'a> {
    pub fn new(floor: &'a Floor, projection: &'a Projection) -> Self {
        let page = projection.page();
        let spacing = |count: usize| (page.width() * page.height() / count.max(1) as f64).sqrt();
        let placed = floor.worst_first().filter(|client| is_placed(client.place));
        let clients: Vec<_> = placed
            .take(MAX_CLIENTS)
            .map(|client| (client, projection.pixels(client.place)))
            .collect();
        let mut channels: Vec<&str> = floor.aps.iter().map(|ap| ap.channel.as_str()).collect();
        // By length first, which puts numbers in their order.
        channels.sort_unstable_by_key(|channel| (channel.len(), *channel));
        channels.dedup();

        let ap_spacing = spacing(floor.aps.len());
        let channel_font = Font {
            size: (ap_spacing / 9.0).clamp(9.0, 12.0).round(),
            bold: true,
            colour: INK,
        };
        let mut markers = Self {
            floor,
            projection,
            aps: Vec::new(),
            radius: (spacing(clients.len()) / 9.0).clamp(1.8, 6.5),
            clients,
            channel_font,
            channels: Looks::new(channels),
        };
        for ap in floor.aps.iter().filter(|ap| is_placed(ap.place)) {
            markers.place_ap(ap, ap_spacing);
        }
        markers
    }

    /// An AP is a badge with its channel's number, or a plain square where that has no room.
    fn place_ap(&mut self, ap: &'a AccessPoint, spacing: f64) {
        let at = self.projection.pixels(ap.place);
        let height = self.channel_font.size + 5.0;
        let width = (self.channel_font.width(&ap.channel) + 3.0).max(height);
        let badge = Rect::centred(at, (width, height));
        let has_number = spacing >= LEAST_SPACING_FOR_NUMBERS
            && self.projection.page().contains(badge)
            && !self
                .aps
                .iter()
                .any(|other| other.has_number && other.frame.overlaps(badge));
        let side = (spacing / 3.5).clamp(2.5, 10.0);
        let frame = if has_number {
            badge
        } else {
            Rect::centred(at, (side, side))
        };
        self.aps.push(ApMarker {
            ap,
            frame,
            has_number,
        });
    }

    pub fn draw_joins(&self, canvas: &mut Canvas) {
        let join = |&(client, at): &(&Client, Point)| {
            let ap = self.floor.aps.get(client.ap?)?;
            is_placed(ap.place).then(|| [at, self.projection.pixels(ap.place)])
        };
        let hops = self
            .floor
            .hops
            .iter()
            .filter(|ends| ends.iter().copied().all(is_placed));
        let hops = hops.map(|ends| ends.map(|end| self.projection.pixels(end)));
        let joins = self.clients.iter().filter_map(join);
        canvas.segments(joins.chain(hops).collect(), JOIN_PEN);
    }

    /// From back to front: clients, APs, badly served clients, names.
    pub fn draw(&self, canvas: &mut Canvas, axis: &Axis) {
        let fill = |client: &Client| {
            client
                .value
                .map_or(BLANK, |value| ramp(axis.fraction(value)))
        };
        let badly_served = self
            .clients
            .partition_point(|(client, _)| client.is_badly_served);
        let (badly_served, others) = self.clients.split_at(badly_served);
        let rim = Pen::solid(MUTED, self.radius / 8.0);
        for &(client, at) in others.iter().rev() {
            canvas.rimmed_disc(at, self.radius, fill(client), rim);
        }
        for &(_, at) in badly_served {
            canvas.rimmed_disc(at, self.ring_radius(), WHITE, self.ring());
        }
        for has_number in [false, true] {
            for marker in self
                .aps
                .iter()
                .filter(|marker| marker.has_number == has_number)
            {
                self.draw_ap(canvas, marker);
            }
        }
        for &(client, at) in badly_served.iter().rev() {
            canvas.rimmed_disc(at, self.radius, fill(client), rim);
        }
        self.draw_names(canvas, badly_served, others);
    }

    fn ring(&self) -> Pen {
        Pen::solid(ALARM, (self.radius / 3.0).max(1.0))
    }

    fn ring_radius(&self) -> f64 {
        1.6 * self.radius
    }

    fn draw_ap(&self, canvas: &mut Canvas, marker: &ApMarker) {
        let colour = self.channels.of(&marker.ap.channel).colour();
        canvas.rect(
            marker.frame.grown((marker.frame.height() / 14.0).min(1.0)),
            INK,
        );
        canvas.rect(marker.frame, colour);
        if marker.has_number {
            let font = Font {
                colour: ink_on(colour),
                ..self.channel_font
            };
            canvas.text(
                marker.frame.centre(),
                &marker.ap.channel,
                font,
                Anchor::Middle,
            );
        }
    }

    fn draw_names(
        &self,
        canvas: &mut Canvas,
        badly_served: &[(&Client, Point)],
        others: &[(&Client, Point)],
    ) {
        let reach = |client: &Client| {
            if client.is_badly_served {
                self.ring_radius() + 1.0
            } else {
                self.radius
            }
        };
        let frame =
            |&(client, at): &(&Client, Point)| Rect::new(at, (0.0, 0.0)).grown(reach(client));
        let mut taken: Vec<Rect> = self.clients.iter().map(frame).collect();
        taken.extend(self.aps.iter().map(|marker| marker.frame));
        let mut write = |name: &str, marker: Rect, font: Font| {
            let name = font.shorten(name, MAX_NAME_WIDTH);
            let gap = marker.width().max(marker.height()) / 2.0 + 2.0;
            let is_free = |rect: &Rect| {
                self.projection.page().contains(*rect)
                    && !taken.iter().any(|other| other.overlaps(*rect))
            };
            let size = (font.width(&name), font.size + 2.0);
            if let Some(rect) = Rect::beside(marker.centre(), gap, size).find(is_free) {
                canvas.polygon(rect.corners().into(), WHITE, 0.75);
                canvas.text(rect.centre(), &name, font, Anchor::Middle);
                taken.push(rect);
            }
        };
        let font = |colour, bold| Font {
            colour,
            bold,
            size: self.channel_font.size.min(Font::SMALL.size),
        };
        for marked in badly_served.iter().take(MAX_NAMES) {
            write(&marked.0.name, frame(marked), font(ALARM, true));
        }
        if self.aps.len() <= MAX_NAMES {
            for marker in self.aps.iter().filter(|marker| !marker.ap.name.is_empty()) {
                write(&marker.ap.name, marker.frame, font(INK, true));
            }
        }
        if self.clients.len() <= MAX_NAMES {
            for other in others {
                write(&other.0.name, frame(other), font(INK, false));
            }
        }
    }

    pub fn client_keys(&self) -> Vec<(Key, String)> {
        let any = |test: fn(&Client) -> bool| self.clients.iter().any(|(client, _)| test(client));
        let keys = [
            (
                any(|client| client.is_badly_served),
                Key::Ring(self.ring()),
                "Badly served",
            ),
            (any(|client| client.value.is_none()), Key::Blank, "No value"),
            (
                any(|client| client.ap.is_some()),
                Key::Stroke(Some(JOIN_PEN), None),
                self.floor.words.join,
            ),
        ];
        let shown = keys.into_iter().filter(|&(is_shown, ..)| is_shown);
        shown.map(|(_, key, name)| (key, name.to_owned())).collect()
    }

    pub fn channel_keys(&self) -> Vec<(Key, String)> {
        let key = |&name: &&str| {
            (
                Key::Swatch(self.channels.of(name).colour()),
                name.to_owned(),
            )
        };
        self.channels.names().iter().map(key).collect()
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.floor.clients.len() > MAX_CLIENTS {
            let all = grouped(self.floor.clients.len());
            notes.push(format!(
                "Only the worst {} of {all} clients are drawn.",
                grouped(MAX_CLIENTS)
            ));
        }
        if self.channels.repeat_colours() && self.aps.iter().any(|marker| !marker.has_number) {
            notes.push("Some channels share a colour.".to_owned());
        }
        notes
    }
}

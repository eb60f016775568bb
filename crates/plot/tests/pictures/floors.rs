use dcf_plot::{AccessPoint, Client, Floor};

use crate::picture::{AWKWARD, Picture};

const ALARM: &str = "#C8101E";

/// Numbers that are spread evenly over 0 to 1.
fn spread(index: usize, step: f64) -> f64 {
    (index as f64 * step + 0.3).fract()
}

/// Rooms of 10 m with an AP and three clients each, in a heavier outer wall.
fn rooms(columns: usize, rows: usize) -> Floor {
    let mut floor =
        Floor::new(format!("{} APs", columns * rows)).colour_label("Throughput, Mbit/s");
    let [width, height] = [columns, rows].map(|rooms| 10.0 * rooms as f64);
    let corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
    for side in 0..4 {
        floor = floor.wall(corners[side], corners[(side + 1) % 4], 15.0);
    }
    let mut aps = Vec::new();
    for room in 0..columns * rows {
        let [x, y] = [room % columns, room / columns].map(|at| 10.0 * at as f64);
        let inside = |index| {
            [
                x + 1.0 + 8.0 * spread(index, 0.755),
                y + 1.0 + 8.0 * spread(index, 0.570),
            ]
        };
        let channel = [36, 40, 44, 149][(room % columns + 2 * (room / columns)) % 4];
        aps.push(inside(4 * room));
        floor = floor
            .wall([x, y + 1.5], [x, y + 10.0], 5.0)
            .wall([x, y], [x + 10.0, y], 10.0)
            .ap(AccessPoint::new(
                format!("AP{}", room + 1),
                aps[room],
                channel.to_string(),
            ));
        for index in 4 * room + 1..4 * room + 4 {
            let mbps = 40.0 * spread(index + 1, 0.618_034);
            let client = Client::new(format!("AP{}.{}", room + 1, index % 4), inside(index));
            floor = floor.client(client.ap(room).value(mbps).badly_served(mbps < 2.0));
        }
    }
    let dbm = |&[x, y]: &[f64; 2]| {
        let room = |metres: f64, count: usize| ((metres / 10.0) as usize).min(count - 1);
        let [ap_x, ap_y] = aps[room(x, columns) + columns * room(y, rows)];
        let is_inside = (0.0..width).contains(&x) && (0.0..height).contains(&y);
        -38.0 - 32.0 * (x - ap_x).hypot(y - ap_y).log10() - if is_inside { 0.0 } else { 15.0 }
    };
    floor.coverage(|places| places.iter().map(dbm).collect())
}

#[test]
fn floors_of_any_size_show_every_station_and_stay_small() {
    for (columns, rows, most_kilobytes) in [(3, 1, 40), (5, 4, 120), (20, 10, 400), (50, 40, 2000)]
    {
        let aps = columns * rows;
        let picture = Picture::check(&format!("floor-{aps}"), &rooms(columns, rows).to_svg());
        assert_eq!(picture.coloured("circle", "#606060").len(), 3 * aps);
        assert!(
            picture.bytes < most_kilobytes * 1000,
            "{aps}: {}",
            picture.bytes
        );
        assert!(picture.says("Badly served, worst first"));
        if aps <= 200 {
            let numbers: usize = ["36", "40", "44"]
                .map(|n| picture.texts(n).len())
                .iter()
                .sum();
            assert!(numbers > aps * 2 / 3, "{aps}: {numbers}");
        }
    }
}

#[test]
fn both_axes_have_the_scale_of_the_bar_and_north_is_up() {
    let client = |place| Client::new("", place).value(1.0);
    let floor = Floor::new("Scale")
        .client(client([500_000.0, 4e6]))
        .client(client([500_040.0, 4e6 + 30.0]));
    let picture = Picture::check("floor-scale", &floor.to_svg());
    let [high, low] = picture.all("circle")[..] else {
        panic!("two clients");
    };
    let bar = picture.coloured("polyline", "#222222")[0].points();
    assert_eq!(picture.texts("5 m").len(), 1);
    let metres = |name| 5.0 * (high.number(name) - low.number(name)) / (bar[2].0 - bar[1].0);
    assert!((metres("cx") - 40.0).abs() < 0.1 && (metres("cy") + 30.0).abs() < 0.1);
}

#[test]
fn coverage_lies_where_it_was_measured() {
    let floor = Floor::new("Coverage")
        .wall([0.0, 0.0], [20.0, 20.0], 3.0)
        .client(Client::new("corner", [15.0, 15.0]).value(1.0))
        .coverage(|places| {
            let dbm = |&[x, y]: &[f64; 2]| {
                if x > 15.0 && y > 15.0 {
                    f64::NAN
                } else {
                    -40.0
                }
            };
            places.iter().map(dbm).collect()
        });
    let picture = Picture::check("floor-coverage", &floor.to_svg());
    let last_tile = picture.coloured("path", "#F2B8AE")[0]
        .get("d")
        .rsplit('M')
        .next()
        .unwrap();
    let numbers = last_tile
        .split([' ', 'h', 'v'])
        .map(|n| n.parse::<f64>().unwrap());
    let [left, top, _, height] = numbers.take(4).collect::<Vec<_>>()[..] else {
        panic!("{last_tile}");
    };
    let client = picture.all("circle")[0];
    assert!((left - client.number("cx")).abs() <= 25.0);
    assert!((top + height - client.number("cy")).abs() <= 25.0);
}

#[test]
fn badly_served_clients_are_ringed_and_any_name_stays_text() {
    let mut floor = Floor::new(AWKWARD[0]).ap(AccessPoint::new("AP", [0.0, 0.0], "1"));
    for (index, name) in AWKWARD.into_iter().enumerate() {
        let client = Client::new(name, [5.0 * index as f64, 8.0]).ap(index);
        floor = floor.client(client.value(index as f64).badly_served(index < 2));
    }
    let picture = Picture::check("floor-awkward", &floor.to_svg());
    picture.assert_awkward_text_survives();
    assert_eq!(picture.coloured("text", ALARM).len(), 2);
    assert_eq!(
        picture.coloured("circle", ALARM).len(),
        2 + 1,
        "and the legend's"
    );
}

#[test]
fn degenerate_floors_are_drawn() {
    let ap = |place| AccessPoint::new("AP", place, "a very long name for a channel");
    Picture::check(
        "floor-empty",
        &Floor::new("").coverage(|_| Vec::new()).to_svg(),
    );
    let heap = (0..5).fold(Floor::new("Heap"), |floor, _| floor.ap(ap([1.0, 1.0])));
    Picture::check("floor-heap", &heap.to_svg());
    let lost = Floor::new("Lost")
        .wall([0.0, f64::INFINITY], [0.0, 0.0], 5.0)
        .wall([0.0, 0.0], [0.0, 1e9], f64::NAN)
        .ap(ap([f64::NAN, 0.0]))
        .client(Client::new("c", [0.0, 3.0]).ap(0));
    assert!(Picture::check("floor-lost", &lost.to_svg()).says("lack of a place: 2."));
}

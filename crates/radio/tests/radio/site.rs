//! Path loss, walls and the search for signals.

use dcf_phy::{Phy, Standard};
use dcf_radio::{
    Channel, Db, Dbm, Listening, PathLoss, Position, Propagation, Radio, SIGNAL_FLOOR, Site,
    SiteError, Wall,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn radio(position: Position, dbm: f64, channel: u32) -> Radio {
    let channel = Channel::of(Phy::of(Standard::G), channel).unwrap();
    Radio::new(position, Dbm(dbm), channel)
}

/// Square rooms of 10 m, each of which lists all its four walls.
fn rooms(side: u32) -> Vec<Wall> {
    let room = |at: u32| {
        let [x, y] = [at % side, at / side].map(|n| 10.0 * f64::from(n));
        let corners = [[x, y], [x + 10.0, y], [x + 10.0, y + 10.0], [x, y + 10.0]];
        (0..4).map(move |at| Wall::new(corners[at], corners[(at + 1) % 4]))
    };
    (0..side * side).flat_map(room).collect()
}

fn walls_between(site: &Site, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> u32 {
    let (a, b) = (Position::new(x1, y1), Position::new(x2, y2));
    assert_eq!(site.obstacles(a, b), site.obstacles(b, a));
    site.obstacles(a, b).walls
}

#[test]
fn path_loss_equals_hand_arithmetic() {
    let log_distance = |reference_loss| PathLoss::LogDistance {
        exponent: 3.0,
        reference_loss,
    };
    let cases = [
        (PathLoss::TgaxEnterprise.over(0.2, 2.4), 40.05),
        (PathLoss::TgaxEnterprise.over(10.0, 4.8), 66.0706),
        (PathLoss::TgaxEnterprise.over(100.0, 2.4), 95.05),
        (PathLoss::TgaxResidential.over(50.0, 2.4), 89.0294),
        (PathLoss::TgaxResidential.floors(1), 18.3),
        (PathLoss::TgaxResidential.floors(2), 33.5236),
        (log_distance(Some(Db(46.6777))).over(100.0, 5.0), 106.6777),
        (log_distance(None).over(10.0, 2.4), 70.05),
    ];
    for (ours, expected) in cases {
        assert!((ours.0 - expected).abs() < 1e-4, "{ours:.4} {expected}");
    }
}

#[test]
fn floors_add_the_models_loss_or_the_given_one() {
    let upstairs = Position {
        x: 0.0,
        y: 0.0,
        z: 7.5,
    };
    let loss = |site: Site| site.obstacles(Position::default(), upstairs).loss;
    let site = |model| Site::new(model, &[]).unwrap();
    assert_eq!(loss(site(PathLoss::TgaxEnterprise)), Db(0.0));
    let tall = site(PathLoss::TgaxResidential).with_storey_height(4.0);
    assert_eq!(loss(tall.unwrap()), Db(18.3));
    let given = site(PathLoss::TgaxEnterprise).with_floor_loss(Db(12.0));
    assert_eq!(loss(given.unwrap()), Db(24.0));
}

#[test]
fn joints_corners_and_shared_walls_count_as_a_path_beside_them_would() {
    let site = Site::new(PathLoss::TgaxResidential, &rooms(3)).unwrap();
    assert_eq!(site.coinciding_walls().len(), 12);
    assert_eq!(walls_between(&site, [5.0, 5.0], [15.0, 5.0]), 1);
    assert_eq!(walls_between(&site, [5.0, 5.0], [25.0, 25.0]), 4);
    // Along a wall, from a place on a wall, and past the building's corner.
    assert_eq!(walls_between(&site, [5.0, 10.0], [25.0, 10.0]), 2);
    assert_eq!(walls_between(&site, [10.0, 5.0], [15.0, 5.0]), 0);
    assert_eq!(walls_between(&site, [-1.0, 1.0], [1.0, -1.0]), 0);
    assert_eq!(walls_between(&site, [-1.0, -1.0], [1.0, 1.0]), 1);

    let bent = [
        Wall::new([0.1, -3.0], [0.3, 0.7]).with_loss(Db(4.0)),
        Wall::new([0.3, 0.7], [0.2, 3.0]).with_loss(Db(9.0)),
    ];
    let site = Site::new(PathLoss::TgaxResidential, &bent).unwrap();
    assert_eq!(walls_between(&site, [-5.0, 0.7], [5.0, 0.7]), 1);
}

#[test]
fn of_coinciding_walls_the_heavier_counts() {
    let walls = [
        Wall::new([0.0, 0.0], [9.0, 9.0]),
        Wall::new([6.0, 6.0], [3.0, 3.0]).with_loss(Db(20.0)),
    ];
    let site = Site::new(PathLoss::TgaxEnterprise, &walls).unwrap();
    let loss_at = |y| {
        site.obstacles(Position::new(-1.0, y), Position::new(10.0, y))
            .loss
            .0
    };
    assert_eq!([1.0, 4.0, 8.0, 10.0].map(loss_at), [7.0, 20.0, 7.0, 0.0]);
    assert_eq!(site.coinciding_walls(), [1]);
}

/// Half of the layouts lie on a coarse lattice, where paths meet joints and stations sit on walls.
fn random_layout(seed: u64) -> (Site, Vec<Radio>) {
    let mut rng = Pcg64::seed_from_u64(seed);
    let lattice = if seed.is_multiple_of(2) { 10.0 } else { 1e-5 };
    let side = rng.random_range(40.0..300.0);
    let point = |rng: &mut Pcg64| {
        [0; 2].map(|_| (rng.random_range(0.0_f64..side) / lattice).round() * lattice)
    };
    let mut walls = rooms(rng.random_range(0..8));
    for _ in 0..rng.random_range(0..60) {
        let wall = Wall::new(point(&mut rng), point(&mut rng));
        if wall.start != wall.end {
            walls.push(wall.with_loss(Db(rng.random_range(0.0..25.0))));
        }
    }
    let log_distance = PathLoss::LogDistance {
        exponent: 3.3,
        reference_loss: None,
    };
    let models = [
        PathLoss::TgaxEnterprise,
        PathLoss::TgaxResidential,
        log_distance,
    ];
    let radios = (0..50).map(|_| {
        let [x, y] = point(&mut rng);
        let z = rng.random_range(0.0..4.0);
        radio(
            Position { x, y, z },
            rng.random_range(-5.0..20.0),
            rng.random_range(1..=7),
        )
    });
    let site = Site::new(models[seed as usize % 3], &walls).unwrap();
    (site, radios.collect())
}

#[test]
fn the_index_finds_what_trying_every_pair_finds() {
    let (mut heard, mut unheard) = (0, 0);
    for seed in 0..60 {
        let (site, radios) = random_layout(seed);
        let propagation = Propagation::new(&site, &radios).unwrap();
        let mut in_band = Vec::new();
        let mut in_channel = Vec::new();
        for (from, sender) in (0..).zip(&radios) {
            for (to, listener) in (0..).zip(&radios).filter(|&(to, _)| to != from) {
                let (a, b) = (sender.position, listener.position);
                assert_eq!(site.obstacles(a, b), site.obstacles(b, a));
                let power = site.received(sender, b);
                if power >= SIGNAL_FLOOR {
                    in_band.push((from, to, power));
                }
                if listener.channel.receives(sender.channel).in_channel(power) >= SIGNAL_FLOOR {
                    in_channel.push((from, to, power));
                }
            }
        }
        let found = |listening| -> Vec<_> {
            let signals = propagation.signals(listening).unwrap();
            signals.iter().map(|s| (s.from, s.to, s.power)).collect()
        };
        assert_eq!(found(Listening::WholeBand), in_band, "seed {seed}");
        assert_eq!(found(Listening::OwnChannel), in_channel, "seed {seed}");
        heard += in_band.len();
        unheard += 50 * 49 - in_band.len();
    }
    assert!(heard > 20_000 && unheard > 20_000, "{heard} {unheard}");
}

#[test]
fn the_strongest_radio_is_not_the_nearest_behind_a_wall() {
    let wall = Wall::new([2.0, -9.0], [2.0, 9.0]).with_loss(Db(30.0));
    let site = Site::new(PathLoss::TgaxEnterprise, &[wall]).unwrap();
    let aps = [0.0, 20.0].map(|x| radio(Position::new(x, 0.0), 16.0, 1));
    let places = [1.0, 3.0, 5000.0].map(|x| Position::new(x, 0.0));
    let strongest = Propagation::new(&site, &aps)
        .unwrap()
        .strongest_at(&places)
        .unwrap();
    let radios: Vec<_> = strongest
        .iter()
        .map(|best| best.map(|best| best.radio))
        .collect();
    assert_eq!(radios, [Some(0), Some(1), None]);
}

#[test]
fn unusable_walls_and_radios_are_named() {
    let refusal = |wall| {
        let good = Wall::new([0.0, 0.0], [1.0, 0.0]);
        Site::new(PathLoss::default(), &[good, wall]).unwrap_err()
    };
    let wall = 1;
    assert_eq!(
        refusal(Wall::new([2.0, 2.0], [2.0, 2.0])),
        SiteError::WallWithoutLength { wall }
    );
    assert_eq!(
        refusal(Wall::new([f64::NAN, 2.0], [2.0, 2.0])),
        SiteError::WallPosition { wall }
    );
    let loss = Db(-5.0);
    let amplifier = Wall::new([0.0, 2.0], [2.0, 2.0]).with_loss(loss);
    assert_eq!(refusal(amplifier), SiteError::WallLoss { wall, loss });

    let site = Site::new(PathLoss::default(), &[]).unwrap();
    let refusal = |radio| Propagation::new(&site, &[radio]).unwrap_err();
    let nowhere = Position::new(f64::INFINITY, 0.0);
    assert_eq!(
        refusal(radio(nowhere, 16.0, 1)),
        SiteError::Position { index: 0 }
    );
    let milliwatts = refusal(radio(Position::default(), 100.0, 1));
    assert!(milliwatts.to_string().contains("in dBm, not mW"));
}

#[test]
fn a_stack_of_stations_in_one_place_is_indexed() {
    let site = Site::new(PathLoss::default(), &rooms(1)).unwrap();
    let radios = vec![radio(Position::new(5.0, 5.0), 16.0, 1); 300];
    let signals = Propagation::new(&site, &radios)
        .unwrap()
        .signals(Listening::OwnChannel);
    assert_eq!(signals.unwrap().len(), 300 * 299);
}

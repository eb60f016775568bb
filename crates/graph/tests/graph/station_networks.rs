use dcf_graph::{Hearing, Point, StationNetwork, place_clients, station_network};

use crate::{assert_starts, describe_stations};

fn network(name: &str) -> StationNetwork {
    station_network(name).unwrap().unwrap()
}

#[test]
fn a_cell_is_an_ap_and_clients_that_all_hear_each_other() {
    let cell = network(" Cell: 02");
    assert_eq!(cell.name, "cell:2");
    assert_eq!(
        describe_stations(&cell.stations),
        "AP:ap 1:client>AP 2:client>AP"
    );
    assert_eq!((cell.hearing, cell.route), (Hearing::All, None));
}

#[test]
fn a_chain_is_one_route_on_which_only_next_stations_hear_each_other() {
    let chain = network("chain:2");
    assert_eq!(describe_stations(&chain.stations), "1 2 3");
    assert_eq!(chain.route, Some(vec![0, 1, 2]));
    assert_eq!(chain.hearing, Hearing::Pairs(vec![(0, 1), (1, 2)]));
}

#[test]
fn each_room_of_a_floor_holds_one_cell_between_walls() {
    let floor = network("floor:2x3:4:7");
    let stations = floor.stations.as_slice();
    assert_eq!(stations.len(), 6 * 5);
    for (at, station) in stations.iter().enumerate() {
        let place = station.place.unwrap();
        let room = (place.y / 10.0) as usize * 3 + (place.x / 10.0) as usize;
        assert_eq!(room, at / 5, "{station:?}");
        assert_eq!(station.ap.unwrap_or(at), 5 * room);
    }
    let walls: Vec<_> = floor
        .walls
        .as_slice()
        .iter()
        .map(|wall| wall.ends)
        .collect();
    assert_eq!(walls.len(), 3 + 4);
    assert!(
        walls.contains(&[(0.0, 10.0), (30.0, 10.0)])
            && walls.contains(&[(20.0, 0.0), (20.0, 20.0)])
    );
    assert_ne!(floor.stations, network("floor:2x3:4:8").stations);
}

/// A seed names a network for good, so these places must never change.
#[test]
fn seeded_places_are_pinned() {
    assert_eq!(
        describe_stations(&network("floor:1x1:1:1").stations),
        "AP1@8.49,1.65,1.5:ap AP1-1@1.85,4.85,1.5:client>AP1"
    );
    let first = place_clients("hall", Point::new(10.0, 5.0, 3.0), 5.0, 1).next();
    assert_eq!(
        first,
        Some(Point::new(11.142273857566984, 3.038600464161285, 3.0))
    );
}

#[test]
fn clients_fill_the_disc_evenly() {
    let distance = |place: Point| (place.x - 10.0).hypot(place.y);
    let places = |ap| place_clients(ap, Point::new(10.0, 0.0, 0.0), 4.0, 1).take(4000);
    assert!(places("a").all(|place| distance(place) <= 4.0));
    // A quarter of the area: 1000, with a standard deviation of 27.
    let inner = places("a").filter(|&place| distance(place) < 2.0).count();
    assert!((900..1100).contains(&inner), "{inner}");
    assert_ne!(places("a").next(), places("b").next());
}

#[test]
fn a_wrong_name_is_refused_with_its_syntax_or_its_limit() {
    assert_starts(
        |name| station_network(name).unwrap_err().to_string(),
        &[
            (
                "cell",
                "`cell` is not a valid built-in name; write cell:CLIENTS",
            ),
            (
                "chain:0",
                "`chain:0` is not a valid built-in name; write chain:HOPS",
            ),
            (
                "floor:2x2:3",
                "`floor:2x2:3` is not a valid built-in name; write floor:",
            ),
            ("chain:65", "`chain:65` has more than the limit of 64 hops"),
            (
                "cell:100001",
                "`cell:100001` has more than the limit of 100,000 links",
            ),
            (
                "floor:99999999999x99999999999:1:1",
                "`floor:99999999999x99999999999:1:1` has more than the limit of 200,000 stations",
            ),
        ],
    );
    assert_eq!(station_network("floor.csv"), Ok(None));
}

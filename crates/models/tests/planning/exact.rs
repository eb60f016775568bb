use dcf_graph::Graph;
use dcf_models::exact::{BigUint, Budget, OverheadError, Solver, maximal_sets};
use proptest::prelude::*;
use rand::{SeedableRng, seq::SliceRandom};

use crate::graphs::{self, assert_close, named, solver};

fn data(file: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/exact");
    std::fs::read_to_string(format!("{folder}/{file}")).unwrap()
}

fn index(number: &str) -> usize {
    number.parse::<usize>().unwrap() - 1
}

fn numbered<'a>(links: usize, edges: impl Iterator<Item = (&'a str, &'a str)>) -> Graph {
    Graph::numbered(links, edges.map(|(a, b)| (index(a), index(b)))).unwrap()
}

#[test]
fn disk_graphs_match_an_independent_solver() {
    let answers: serde_json::Value = serde_json::from_str(&data("answers.json")).unwrap();
    for name in ["disk-60", "disk-200", "disk-1000", "disk-10000"] {
        let (answer, text) = (&answers[name], data(&format!("{name}.edges")));
        let links = answer["links"].as_u64().unwrap() as usize;
        let solver = solver(&numbered(
            links,
            text.lines().flat_map(|l| l.split_once(' ')),
        ));
        let (boe, form) = (solver.boe(), solver.product_form(&vec![0.186; links]));
        let airtimes = form.unwrap().airtimes;
        assert_eq!(boe.mis_size, answer["mis_size"]);
        assert_eq!(boe.mis_count.to_string(), answer["mis_count"]);
        for (link, probe) in answer["probes"].as_object().unwrap() {
            let expected = ["boe", "airtime"].map(|key| probe[key].as_f64().unwrap());
            let link = index(link);
            assert_close(&[boe.shares[link], airtimes[link]], &expected, 1e-9);
        }
    }
}

#[test]
fn boe_equals_every_published_row() {
    let text = data("published-boe.csv");
    assert_eq!(text.lines().count(), 52);
    for line in text.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let edges = cells[1].split(' ').flat_map(|edge| edge.split_once('-'));
        let shares = solver(&numbered(index(cells[2]) + 1, edges)).boe().shares;
        assert_eq!(format!("{:.2}", shares[index(cells[3])]), cells[4]);
    }
}

#[test]
fn grids_have_the_counts_of_oeis_a006506() {
    let small = [(1, 2), (2, 7), (3, 63), (4, 1234), (5, 55447u64)];
    for (side, count) in small.into_iter().chain([(10, 2030049051145980050)]) {
        let solver = solver(&named(&format!("grid:{side}x{side}")));
        assert_eq!(solver.independent_set_count(), BigUint::from(count));
    }
}

#[test]
#[ignore = "takes several seconds"]
fn the_grid_of_20_by_20_has_the_count_of_oeis_a006506() {
    let solver = solver(&named("grid:20x20"));
    assert_eq!(
        solver.independent_set_count().to_string(),
        "958979036662929619406859624886958746851620546557485230898539651354907499"
    );
    assert_eq!(solver.boe().shares, [0.5; 400]);
}

#[test]
fn a_shuffled_grid_is_still_swept_along_its_short_side() {
    for (seed, name) in (0..).zip(["grid:14x14", "grid:14x30", "grid:31x14", "grid:15x14"]) {
        let grid = named(name);
        let mut place: Vec<usize> = (0..grid.len()).collect();
        place.shuffle(&mut rand_pcg::Pcg64::seed_from_u64(seed));
        let edges = grid.edges().map(|(a, b)| (place[a], place[b]));
        let entries = solver(&Graph::numbered(grid.len(), edges).unwrap()).table_entries();
        // A front of two paths with 14 links in all has at most F(3) × F(15) = 1220 subsets.
        assert!(entries <= 1220 * grid.len(), "{name}: {entries}");
    }
}

#[test]
fn a_graph_past_the_budget_is_declined_with_an_estimate_that_suffices() {
    let grid = named("grid:12x12");
    let error = Solver::new(&grid, Budget::from_bytes(100_000)).unwrap_err();
    assert!(error.to_string().contains("`sampled`"));
    let budget = |factor: f64| Budget::from_bytes((error.estimated_bytes * factor).ceil() as u64);
    assert!(Solver::new(&grid, budget(1.0)).is_ok());
    assert!(Solver::new(&grid, budget(0.9)).is_err());
}

#[test]
fn a_large_clique_and_many_lone_links_are_ordinary() {
    let boe = solver(&named("clique:1000")).boe();
    assert_eq!((boe.mis_size, boe.mis_count), (1, 1000u32.into()));
    assert_close(&boe.shares, &[0.001; 1000], 1e-15);

    let lone = solver(&Graph::numbered(100_000, []).unwrap());
    let form = lone.product_form(&vec![1e-6; 100_000]).unwrap();
    assert_close(&[form.ln_z / 1e5], &[1_000_001f64.ln()], 1e-12);
    assert_eq!(lone.boe().mis_size, 100_000);
}

#[test]
fn extreme_weights_do_not_overflow() {
    let solver = solver(&named("ring:10000"));
    for (c, airtime) in [(1e-6, 0.49975), (5e-324, 0.5), (f64::MAX, 0.0)] {
        let form = solver.product_form(&vec![c; 10_000]).unwrap();
        assert_close(&form.airtimes, &vec![airtime; 10_000], 1e-7);
        assert!(form.ln_z.is_finite());
    }
}

#[test]
fn figure_1_follows_equations_5_and_6() {
    let solver = solver(&named("fig2-3"));
    for c in [1e-6, 0.186, 3.0] {
        let idle = 1.0 / (1.0 + 4.0 / c + 2.0 / (c * c));
        let (one, two) = (1.0 / (c + 4.0 + 2.0 / c), 1.0 / (c * c + 4.0 * c + 2.0));
        let states = solver.states(&[c; 4], 7).unwrap().items;
        let found: Vec<f64> = states.iter().map(|state| state.probability).collect();
        assert_close(&found, &[idle, one, one, one, one, two, two], 1e-12);
        let airtimes = solver.product_form(&[c; 4]).unwrap().airtimes;
        let expected = [one + 2.0 * two, one, one + two, one + two];
        assert_close(&airtimes, &expected, 1e-12);
    }
}

#[test]
fn the_overheads_of_section_5_even_out_figure_1() {
    let form = solver(&named("fig2-3")).product_form(&[1.0, 0.012, 0.024, 0.024]);
    assert_close(&form.unwrap().airtimes, &[0.33; 4], 0.005);
}

#[test]
fn bad_overheads_are_refused() {
    let solver = solver(&named("path:2"));
    let (given, links) = (1, 2);
    let wrong_length = OverheadError::WrongLength { given, links };
    assert_eq!(solver.product_form(&[1.0]), Err(wrong_length));
    for c in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let message = solver.product_form(&[1.0, c]).unwrap_err().to_string();
        assert!(message.starts_with("c of link `2`"));
    }
}

#[test]
fn listings_stop_at_their_limit_on_large_graphs() {
    let graph = named("disk:1000:5:1");
    for listing in [maximal_sets(&graph, 9), solver(&graph).maximum_sets(9)] {
        assert_eq!((listing.items.len(), listing.complete), (9, false));
    }
}

proptest! {
    #![proptest_config(graphs::cases(200))]

    #[test]
    fn boe_equals_brute_force(graph in graphs::random(13)) {
        let (solver, sets) = (solver(&graph), graphs::maximum_sets(&graph));
        let boe = solver.boe();
        assert_eq!((boe.mis_size, boe.mis_count), (sets[0].len(), sets.len().into()));
        assert_close(&boe.shares, &graphs::boe_shares(&graph), 1e-14);
        for (link, count) in solver.boe_counts().unwrap().into_iter().enumerate() {
            assert_eq!(count, sets.iter().filter(|set| set.contains(&link)).count().into());
        }
        let listing = solver.maximum_sets(sets.len());
        assert_eq!((listing.items, listing.complete), (sets, true));
    }

    #[test]
    fn the_product_form_equals_brute_force(
        graph in graphs::random(13),
        c in prop::collection::vec((-40.0..8.0f64).prop_map(f64::exp), 13),
    ) {
        let (solver, sets, c) = (solver(&graph), graphs::independent_sets(&graph), &c[..graph.len()]);
        let weight = |set: &Vec<usize>| set.iter().map(|&link| 1.0 / c[link]).product::<f64>();
        let z: f64 = sets.iter().map(weight).sum();
        let airtime = |l| sets.iter().filter(|set| set.contains(&l)).map(weight).sum::<f64>() / z;
        let form = solver.product_form(c).unwrap();
        assert_close(&form.airtimes, &(0..c.len()).map(airtime).collect::<Vec<_>>(), 1e-12);
        assert_close(&[form.ln_z], &[z.ln()], 1e-12);
        assert_eq!(solver.independent_set_count(), sets.len().into());
        let states = solver.states(c, usize::MAX).unwrap().items;
        assert!(states.iter().map(|state| &state.links).eq(&sets));
    }

    #[test]
    fn maximal_sets_equal_brute_force(graph in graphs::random(12), limit in 0..30usize) {
        let mut sets = graphs::independent_sets(&graph);
        let covers = |set: &Vec<usize>, l| set.iter().any(|&s| s == l || graph.has_edge(s, l));
        sets.retain(|set| (0..graph.len()).all(|link| covers(set, link)));
        let listing = maximal_sets(&graph, limit);
        assert_eq!(listing.complete, sets.len() <= limit);
        sets.retain(|set| listing.items.contains(set) || listing.complete);
        assert!(listing.complete || sets.len() == limit);
        assert_eq!(listing.items, sets);
    }
}

//! Planning real channels for cells.

use dcf_models::cell_plan::{Cell, CellPlan, Coupling, PlanError, Planner};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::graphs::{assert_close, named};

/// Channels of 20 MHz whose numbers are 5 MHz apart. The kind of overlap is the distance.
fn overlaps(numbers: &[i32]) -> Vec<Vec<Option<usize>>> {
    let overlap = |a: i32, b: i32| Some(a.abs_diff(b) as usize).filter(|&apart| apart < 4);
    let row = |&a: &i32| numbers.iter().map(|&b| overlap(a, b)).collect();
    numbers.iter().map(row).collect()
}

fn deferring(name: &str) -> Vec<Coupling> {
    let both_ways = |(a, b)| [Coupling::new(a, b), Coupling::new(b, a)];
    let at_any_overlap = |pair: Coupling| [0, 1, 2, 3].map(|kind| pair.overlap(kind).deferral(1.0));
    let graph = named(name);
    graph
        .edges()
        .flat_map(both_ways)
        .flat_map(at_any_overlap)
        .collect()
}

fn free_cells(count: usize, channels: usize) -> Vec<Cell> {
    vec![Cell::new((0..channels).collect()); count]
}

fn search(cells: &[Cell], numbers: &[i32], couplings: &[Coupling]) -> Vec<CellPlan> {
    let planner = Planner::new(cells, &overlaps(numbers), couplings).unwrap();
    planner.search(4, 1, &mut |_, _| {})
}

#[test]
fn the_estimate_knows_cliques_the_middle_of_a_row_and_light_loads() {
    let shares = |cells: &[Cell], name| search(cells, &[1, 2], &deferring(name)).remove(0).shares;
    let mut cells = free_cells(3, 1);
    assert_close(&shares(&cells, "clique:3"), &[1.0 / 3.0; 3], 1e-12);
    assert_close(&shares(&cells, "path:3")[1..2], &[1.0 / 13.0], 1e-12);
    cells[0] = Cell::new(vec![0]).load(0.2);
    cells[2] = Cell::new(vec![0]).load(0.2);
    assert_close(&shares(&cells, "path:3")[1..2], &[0.8 * 0.8], 1e-12);
}

#[test]
fn neighbours_get_channels_that_do_not_overlap() {
    let numbers: Vec<i32> = (1..=11).collect();
    let plans = search(&free_cells(3, 11), &numbers, &deferring("clique:3"));
    assert_eq!(plans[0].shares, [1.0; 3]);
    assert_eq!(plans.len(), 1, "the others only rename its channels");
    let plans = search(&free_cells(64, 3), &[1, 6, 11], &deferring("grid:8x8"));
    assert_eq!(plans[0].shares, [1.0; 64]);
}

#[test]
fn cells_that_must_meet_take_the_overlap_that_harms_them_less() {
    for (harm, share_a_channel) in [(0.9, true), (0.1, false)] {
        let mut couplings = Vec::new();
        for pair in [Coupling::new(0, 1), Coupling::new(1, 0)] {
            couplings.extend([pair.deferral(1.0), pair.overlap(2).interference(harm)]);
        }
        let channels = &search(&free_cells(2, 2), &[1, 3], &couplings)[0].channels;
        assert_eq!(channels[0] == channels[1], share_a_channel);
    }
}

#[test]
fn light_cells_share_a_channel_and_a_fixed_cell_stays() {
    let light = Cell::new(vec![0, 1]).load(0.1);
    let cells = [light.clone(), Cell::new(vec![1]), light];
    assert_eq!(
        search(&cells, &[1, 6], &deferring("clique:3"))[0].channels,
        [0, 1, 0]
    );
}

#[test]
fn the_search_finds_the_plan_that_trying_all_finds() {
    const CELLS: usize = 8;
    for seed in 0..10 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let cell = |_| Cell::new(vec![0, 1, 2]).weight(rng.random_range(0.5..2.0));
        let cells: Vec<Cell> = (0..CELLS).map(cell).collect();
        let pairs = (0..CELLS).flat_map(|a| (0..CELLS).map(move |b| (a, b)));
        let coupling = |(a, b)| {
            let [deferral, interference] = [0; 2].map(|_| rng.random::<f64>().powi(3));
            Coupling::new(a, b)
                .deferral(deferral)
                .interference(interference)
        };
        let couplings: Vec<_> = pairs.filter(|(a, b)| a != b).map(coupling).collect();
        let planner = Planner::new(&cells, &overlaps(&[1, 4, 11]), &couplings).unwrap();
        let cost = |number: usize| {
            let digits: Vec<usize> = (0..CELLS as u32)
                .map(|at| number / 3_usize.pow(at) % 3)
                .collect();
            planner.evaluate(&digits).unwrap().cost
        };
        let least = (0..3_usize.pow(CELLS as u32))
            .map(cost)
            .fold(f64::MAX, f64::min);
        let plans = planner.search(3, seed, &mut |_, _| {});
        assert_eq!(plans[0].cost, least, "seed {seed}");
        assert!(plans.is_sorted_by_key(|plan| plan.cost));
        assert_eq!(plans, planner.search(3, seed, &mut |_, _| {}));
    }
}

#[test]
fn unusable_input_is_refused() {
    let refusal = |cells: &[Cell], couplings: &[Coupling]| {
        Planner::new(cells, &overlaps(&[1, 6]), couplings).unwrap_err()
    };
    let pair = Coupling::new(0, 1);
    assert_eq!(refusal(&free_cells(2, 3), &[]), PlanError::Channels(0));
    assert_eq!(refusal(&free_cells(2, 0), &[]), PlanError::Channels(0));
    for bad in [
        pair,
        Coupling::new(1, 1),
        Coupling::new(0, 2),
        Coupling::new(1, 0).deferral(f64::NAN),
    ] {
        assert_eq!(
            refusal(&free_cells(2, 2), &[pair, bad]),
            PlanError::Coupling(1)
        );
    }
    assert!(search(&[], &[1], &[])[0].channels.is_empty());
}

#[test]
fn a_cell_takes_the_channel_that_gains_most_unless_it_must_share_it() {
    // Two narrow channels, and a wide one that covers both.
    let (apart, both) = (None, Some(0));
    let overlap = [[both, apart, both], [apart, both, both], [both; 3]].map(Vec::from);
    let cell = Cell::new(vec![0, 1, 2]).gains(vec![0.6, 0.6, 1.0]);
    let couplings = [(0, 1), (1, 0)].map(|(a, b)| Coupling::new(a, b).deferral(1.0));
    let planner = Planner::new(&vec![cell.clone(); 3], &overlap, &couplings).unwrap();
    assert_eq!(
        planner.search(1, 1, &mut |_, _| {})[0].shares,
        [0.6, 0.6, 1.0]
    );
    let too_few = Planner::new(&[cell.gains(vec![1.0])], &overlap, &[]);
    assert_eq!(too_few.err(), Some(PlanError::Gains(0)));
}

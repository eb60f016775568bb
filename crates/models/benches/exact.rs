//! The cost of planning, and of each question asked of a plan.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use dcf_models::exact::{Budget, Solver};

fn exact(criterion: &mut Criterion) {
    for name in ["disk:60:7:1", "disk:1000:6:1", "grid:12x12"] {
        let graph = dcf_graph::builtin(name).unwrap().unwrap().graph;
        let plan = || Solver::new(&graph, Budget::default()).unwrap();
        let (solver, c) = (plan(), vec![0.186; graph.len()]);
        let mut group = criterion.benchmark_group(name);
        group.bench_function("plan", |b| b.iter(plan));
        group.bench_function("boe", |b| b.iter(|| solver.boe()));
        group.bench_function("product form", |b| b.iter(|| solver.product_form(&c)));
        group.finish();
    }
}

criterion_group!(benches, exact);
criterion_main!(benches);

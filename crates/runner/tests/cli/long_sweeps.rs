//! Sweeps that are stopped and resumed, or split and merged.

use super::*;

const SWEEP: &str = "run path:3 --set run.seconds=1 --sweep mac.rts=false,true --sweep traffic.payload_bytes=100..500:100";

fn with_shards(sweep: &str, count: usize) -> Desk {
    let desk = Desk::new();
    for k in 1..=count {
        desk.ok(&format!("{sweep} --shard {k}/{count} --csv {k}.csv"));
    }
    desk
}

#[test]
fn shards_merged_in_any_order_equal_one_plain_run() {
    let desk = with_shards(SWEEP, 3);
    for order in ["1.csv 2.csv 3.csv", "3.csv 1.csv 2.csv"] {
        assert_eq!(
            desk.ok(&format!("merge {order} --csv -")),
            desk.ok(&format!("{SWEEP} --csv -"))
        );
    }
}

#[test]
fn shards_without_points_or_rows_merge_too() {
    let sweep = "run path:1 --models bianchi --sweep topology=path:2,path:3";
    let desk = with_shards(sweep, 3);
    assert_eq!(
        desk.ok("merge 1.csv 2.csv 3.csv --csv -"),
        desk.ok(&format!("{sweep} --csv -"))
    );
}

#[test]
fn missing_repeated_foreign_and_cut_shards_are_refused() {
    let desk = with_shards(SWEEP, 3);
    desk.ok(&format!(
        "{SWEEP} --set run.seed=2 --shard 3/3 --csv other.csv"
    ));
    desk.ok(&format!("{SWEEP} --shard 2/2 --csv half.csv"));
    desk.ok(&format!("{SWEEP} --csv plain.csv"));
    let whole = desk.read("3.csv");
    desk.write("cut.csv", whole.trim_end().rsplit_once('\n').unwrap().0);
    for (files, words) in [
        ("2.csv", ["missing", "1/3, 3/3"]),
        ("1.csv 2.csv 3.csv 2.csv", ["repeated", "2/3"]),
        ("1.csv 2.csv other.csv", ["other.csv", "different scenario"]),
        ("1.csv half.csv", ["half.csv", "one split"]),
        ("1.csv plain.csv", ["plain.csv", "not a shard"]),
        ("1.csv 2.csv cut.csv", ["cut.csv", "cut short"]),
    ] {
        desk.refuses(&format!("merge {files} --csv all.csv"), &words);
    }
    assert!(!desk.path("all.csv").exists());
}

#[test]
fn a_killed_sweep_resumes_to_the_same_bytes_unless_it_has_changed() {
    let desk = Desk::with("a.csv", "earlier");
    let sweep = "run path:3 -j 1 --set run.seconds=10 --sweep run.seed=1..100";
    let mut child = desk
        .command(&format!("{sweep} --csv a.csv"))
        .spawn()
        .unwrap();
    while !desk.path("a.csv.resume").exists() {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the sweep ended without a checkpoint"
        );
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(desk.read("a.csv"), "earlier");
    desk.write(
        "a.csv.partial",
        desk.read("a.csv.partial") + "path:3,half a li",
    );

    desk.refuses(
        &format!("{sweep} --set mac.rts=true --csv a.csv --resume"),
        &["scenario has changed"],
    );
    let stderr = desk
        .exits(0, &format!("{sweep} --csv a.csv --json a.json --resume"))
        .1;
    assert!(
        stderr.contains("Resuming after") && !stderr.contains("after 0 of"),
        "{stderr}"
    );
    desk.ok(&format!("{sweep} --csv b.csv --json b.json"));
    assert_eq!(
        (desk.read("a.csv"), desk.read("a.json")),
        (desk.read("b.csv"), desk.read("b.json"))
    );
    assert_eq!(desk.files(), ["a.csv", "a.json", "b.csv", "b.json"]);
}

/// Files as the first release wrote them. Every later release must open them.
#[test]
fn stored_files_of_format_1_still_open() {
    let desk = Desk::new();
    for entry in std::fs::read_dir(in_crate("tests/format-1"))
        .unwrap()
        .map(Result::unwrap)
    {
        std::fs::copy(entry.path(), desk.0.path().join(entry.file_name())).unwrap();
    }
    let plain = desk.read("plain.csv");
    assert_eq!(desk.ok("merge shard-2.csv shard-1.csv --csv -"), plain);
    assert_eq!(desk.ok("run result.json --csv -"), plain);
    assert!(
        desk.exits(0, "run sweep.yaml --csv stopped.csv --resume")
            .1
            .contains("after 1 of 3")
    );
    assert_eq!(desk.read("stopped.csv"), plain);
}

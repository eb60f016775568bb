//! Sweeps that are stopped and resumed, or split and merged.

use super::*;

const SWEEP: &str = "run path:3 --set run.seconds=1 --sweep mac.rts=false,true --sweep traffic.payload_bytes=100..500:100";

fn with_shards(sweep: &str, count: usize) -> Folder {
    let folder = Folder::new();
    for k in 1..=count {
        folder.ok(&format!("{sweep} --shard {k}/{count} --csv {k}.csv"));
    }
    folder
}

#[test]
fn shards_merged_in_any_order_equal_one_plain_run() {
    let folder = with_shards(SWEEP, 3);
    for order in ["1.csv 2.csv 3.csv", "3.csv 1.csv 2.csv"] {
        assert_eq!(
            folder.ok(&format!("merge {order} --csv -")),
            folder.ok(&format!("{SWEEP} --csv -"))
        );
    }
}

#[test]
fn shards_without_points_or_rows_merge_too() {
    let sweep = "run path:1 --models bianchi --sweep topology=path:2,path:3";
    let folder = with_shards(sweep, 3);
    assert_eq!(
        folder.ok("merge 1.csv 2.csv 3.csv --csv -"),
        folder.ok(&format!("{sweep} --csv -"))
    );
}

#[test]
fn missing_repeated_foreign_and_cut_shards_are_refused() {
    let folder = with_shards(SWEEP, 3);
    folder.ok(&format!(
        "{SWEEP} --set run.seed=2 --shard 3/3 --csv other.csv"
    ));
    folder.ok(&format!("{SWEEP} --shard 2/2 --csv half.csv"));
    folder.ok(&format!("{SWEEP} --csv plain.csv"));
    let whole = folder.read("3.csv");
    folder.write("cut.csv", whole.trim_end().rsplit_once('\n').unwrap().0);
    for (files, words) in [
        ("2.csv", ["missing", "1/3, 3/3"]),
        ("1.csv 2.csv 3.csv 2.csv", ["repeated", "2/3"]),
        ("1.csv 2.csv other.csv", ["other.csv", "different scenario"]),
        ("1.csv half.csv", ["half.csv", "one split"]),
        ("1.csv plain.csv", ["plain.csv", "not a shard"]),
        ("1.csv 2.csv cut.csv", ["cut.csv", "cut short"]),
    ] {
        folder.refuses(&format!("merge {files} --csv all.csv"), &words);
    }
    assert!(!folder.path("all.csv").exists());
}

#[test]
fn a_killed_sweep_resumes_to_the_same_bytes_unless_it_has_changed() {
    let folder = Folder::with("a.csv", "earlier");
    let sweep = "run path:3 -j 1 --set run.seconds=10 --sweep run.seed=1..100";
    let mut child = folder
        .command(&format!("{sweep} --csv a.csv"))
        .spawn()
        .unwrap();
    while !folder.path("a.csv.resume").exists() {
        assert!(
            child.try_wait().unwrap().is_none(),
            "the sweep ended without a checkpoint"
        );
        std::thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.read("a.csv"), "earlier");
    folder.write(
        "a.csv.partial",
        folder.read("a.csv.partial") + "path:3,half a li",
    );

    folder.refuses(
        &format!("{sweep} --set mac.rts=true --csv a.csv --resume"),
        &["scenario has changed"],
    );
    let stderr = folder
        .exits(0, &format!("{sweep} --csv a.csv --json a.json --resume"))
        .1;
    assert!(
        stderr.contains("Resuming after") && !stderr.contains("after 0 of"),
        "{stderr}"
    );
    folder.ok(&format!("{sweep} --csv b.csv --json b.json"));
    assert_eq!(
        (folder.read("a.csv"), folder.read("a.json")),
        (folder.read("b.csv"), folder.read("b.json"))
    );
    assert_eq!(folder.files(), ["a.csv", "a.json", "b.csv", "b.json"]);
}

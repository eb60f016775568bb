//! Files as the releases wrote them. Every later release must open them.

use super::*;

const RESUME: &str = "run sweep.yaml --csv stopped.csv --resume";

#[test]
fn stored_files_of_format_1_still_open() {
    let folder = Folder::copy_of("tests/format-1");
    let plain = folder.read("plain.csv");
    assert_eq!(folder.ok("merge shard-2.csv shard-1.csv --csv -"), plain);
    assert_eq!(folder.ok("run result.json --csv -"), plain);

    let stopped = folder.read("stopped.csv.partial");
    folder.write(
        "stopped.csv.partial",
        stopped.replace("normalized,airtime", "airtime,normalized"),
    );
    folder.refuses(RESUME, &["stopped.csv.partial", "columns"]);
    folder.write("stopped.csv.partial", stopped);
    let said = folder.warnings(RESUME);
    assert!(
        said.contains("after 1 of 3") && said.contains("started by dcfsim 0.1.0"),
        "{said}"
    );
    assert_eq!(folder.read("stopped.csv"), plain);
}

/// Simulated figures may move between releases. What names a row may not.
fn names_of_rows(csv: &str) -> (Option<&str>, Vec<[String; 5]>) {
    let columns = ["traffic.payload_bytes", "model", "link", "from", "to"];
    let names = |row: &Record| columns.map(|column| row[column].clone());
    (csv.lines().next(), records(csv).iter().map(names).collect())
}

#[test]
fn a_floor_and_a_cell_that_release_0_1_1_stored_still_open() {
    for sample in ["floor", "cell"] {
        let folder = Folder::copy_of(&format!("tests/release-0.1.1/{sample}"));
        let stored = folder.read("plain.csv");
        assert_eq!(folder.ok("merge shard-2.csv shard-1.csv --csv -"), stored);

        let today = folder.ok("run sweep.yaml --csv -");
        assert_eq!(names_of_rows(&today), names_of_rows(&stored));
        assert_eq!(folder.ok("run result.json --csv -"), today);

        // A shard that is run today joins one that was stored.
        folder.ok("run sweep.yaml --shard 2/2 --csv today.csv");
        let merged = folder.ok("merge shard-1.csv today.csv --csv -");
        assert_eq!(names_of_rows(&merged), names_of_rows(&stored));

        assert!(folder.warnings(RESUME).contains("after 1 of 3"));
        let [resumed, stored, today] =
            [folder.read("stopped.csv"), stored, today].map(|csv| records(&csv));
        let first_point = stored.len() / 3;
        assert_eq!(resumed[..first_point], stored[..first_point]);
        assert_eq!(resumed[first_point..], today[first_point..]);
    }
}

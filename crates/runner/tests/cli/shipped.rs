//! What is shipped beside the code is true of the code.

use super::*;

fn shipped(path: &str) -> String {
    std::fs::read_to_string(in_crate("../..").join(path))
        .unwrap()
        .replace("\r\n", "\n")
}

#[test]
fn reproduce_meets_its_tolerances_and_writes_the_committed_results() {
    let folder = Folder::new();
    assert!(
        folder
            .ok("reproduce --out .")
            .lines()
            .last()
            .unwrap()
            .starts_with("UDP: worst error")
    );
    assert_eq!(folder.files().len(), 7);
    for name in folder.files() {
        let is_current = folder.read(&name) == shipped(&format!("results/{name}"));
        assert!(
            is_current,
            "results/{name} is out of date; run `cargo run --release -- reproduce`"
        );
    }
}

#[test]
fn every_shipped_scenario_runs_and_the_embedded_ones_equal_their_files() {
    let folder = Folder::new();
    for path in std::fs::read_dir(in_crate("../../scenarios"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.extension().is_some_and(|ending| ending == "yaml") {
            let flags = "--set run.seconds=0.1 --set run.replications=1 --csv -";
            let from_file = folder
                .command(&format!("run {flags}"))
                .arg(&path)
                .output()
                .unwrap();
            assert!(from_file.status.success(), "{from_file:?}");
            let name = path.file_stem().unwrap().to_str().unwrap();
            if name != "office" {
                assert_eq!(
                    folder.ok(&format!("run {name} {flags}")).as_bytes(),
                    from_file.stdout
                );
            }
        }
    }
}

#[test]
fn the_schema_is_current_and_the_manual_has_every_key() {
    let schema = Folder::new().ok("schema");
    assert!(
        schema == shipped("docs/scenario.schema.json"),
        "run `dcfsim schema > docs/scenario.schema.json`"
    );
    let (schema, manual): (serde_json::Value, _) = (
        serde_json::from_str(&schema).unwrap(),
        shipped("docs/scenarios.md"),
    );
    for (section, keys) in schema["properties"].as_object().unwrap() {
        for key in keys["properties"]
            .as_object()
            .into_iter()
            .flat_map(|keys| keys.keys())
        {
            assert!(
                manual.contains(&format!("`{section}.{key}`")),
                "{section}.{key} is not in the manual"
            );
        }
    }
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let folder = Folder::new();
    let completions = folder.ok("completions bash");
    for command in [
        "reproduce",
        "run",
        "boe",
        "timing",
        "diagnose",
        "tune",
        "channels",
        "merge",
        "schema",
        "completions",
    ] {
        assert!(
            folder
                .ok(&format!("{command} --help"))
                .split("Example")
                .nth(1)
                .unwrap()
                .contains(&format!("dcfsim {command}"))
        );
        assert!(completions.contains(command));
    }
}

#[test]
fn the_office_guide_gives_its_figures_and_pictures() {
    let (folder, guide) = (Folder::new(), shipped("docs/office-guide.md"));
    std::fs::create_dir(folder.path("scenarios")).unwrap();
    for name in ["scenarios/office.yaml", "scenarios/office.csv"] {
        folder.write(name, std::fs::read(in_crate("../..").join(name)).unwrap());
    }
    let commands = guide
        .lines()
        .filter_map(|line| line.strip_prefix("dcfsim "));
    let printed: String = commands.map(|line| folder.ok(line)).collect();
    let (_, table) = guide.split_once("| Step |").unwrap();
    let cells = table.split('|').map(str::trim);
    let figures: Vec<_> = cells.filter(|cell| cell.parse::<f64>().is_ok()).collect();
    assert_eq!(figures.len(), 9);
    for figure in figures {
        assert!(printed.contains(figure), "{figure} is out of date");
    }
    for name in ["office-before.svg", "office-after.svg"] {
        let is_current = folder.read(name) == shipped(&format!("docs/{name}"));
        assert!(is_current, "docs/{name} is out of date");
    }
}

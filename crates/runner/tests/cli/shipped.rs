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

/// A row of the guide's table.
#[cfg(unix)]
fn office_figures(found: &serde_json::Value) -> String {
    let links = found["links"].as_array().unwrap().iter();
    let mbps = links.map(|link| link["throughput_mbps"].as_f64().unwrap());
    format!(
        "| {} | {:.0} | {:.0} |",
        found["starved"].as_array().unwrap().len(),
        mbps.clone().fold(f64::INFINITY, f64::min),
        mbps.sum::<f64>()
    )
}

/// With `DCFSIM_UPDATE_DOCS=1`, this rewrites the guide's table and pictures.
#[test]
#[cfg(unix)]
fn the_office_guide_gives_its_figures_and_pictures() {
    let (folder, mut guide) = (Folder::new(), shipped("docs/office-guide.md"));
    std::os::unix::fs::symlink(in_crate("../../scenarios"), folder.path("scenarios")).unwrap();
    let blocks = guide.split("```sh\n").skip(1);
    let script: String = blocks
        .map(|rest| rest.split("```").next().unwrap())
        .collect();
    let script = format!("dcfsim() {{ \"$DCFSIM\" \"$@\"; }}\n{script}");
    let run = Command::new("sh")
        .args(["-ec", &script])
        .env("DCFSIM", env!("CARGO_BIN_EXE_dcfsim"))
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(run.status.success(), "{run:?}");
    let printed = String::from_utf8(run.stdout).unwrap();
    let printed = Vec::from_iter(printed.split_whitespace()).join(" ");
    let quotes = guide.lines().filter_map(|line| line.strip_prefix("> "));
    assert_eq!(quotes.clone().count(), 3);
    for quote in quotes {
        assert!(printed.contains(quote), "`{quote}` is not printed");
    }

    for (step, scenario) in [
        ("| One channel ", "scenarios/office.yaml"),
        ("| Four channels ", "office/planned.yaml"),
        ("| And a seventh AP ", "office/fixed.yaml"),
    ] {
        let row = guide.lines().find(|line| line.starts_with(step)).unwrap();
        let figures = office_figures(&folder.json(&format!("diagnose {scenario}")));
        guide = guide.replace(row, &format!("{step}{figures}"));
    }
    let pictures = ["office-before.svg", "office-after.svg"];
    let pictures = pictures.map(|name| (name, folder.read(&format!("office/{name}"))));
    for (name, current) in pictures.into_iter().chain([("office-guide.md", guide)]) {
        let path = format!("docs/{name}");
        if std::env::var_os("DCFSIM_UPDATE_DOCS").is_some() {
            std::fs::write(in_crate("../..").join(&path), &current).unwrap();
        }
        assert!(
            current == shipped(&path),
            "{path} is out of date; run this test with DCFSIM_UPDATE_DOCS=1"
        );
    }
}

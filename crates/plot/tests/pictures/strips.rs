use std::time::Duration;

use dcf_plot::Strips;

use crate::picture::{AWKWARD, Picture};

const SHADE: &str = "#F7DCA0";

fn strips(title: &str) -> Strips {
    Strips::new(title, Duration::from_millis(100)).value_label("Throughput (Mbit/s)")
}

#[test]
fn a_starved_spell_is_shaded_from_its_start_to_its_end() {
    let values = (0..1000).map(|bin| if (200..600).contains(&bin) { 0.1 } else { 6.0 });
    let picture = Picture::check(
        "spell",
        &strips("Spell").starved_at(0.3).strip("a", values).to_svg(),
    );
    let shade = picture.coloured("rect", SHADE)[0];
    assert_eq!(shade.number("x"), picture.texts("20")[0].number("x"));
    assert_eq!(
        shade.number("x") + shade.number("width"),
        picture.texts("60")[0].number("x")
    );
    assert!(picture.says("mean 3.6") && picture.says("Mean over 0.2 s"));
}

#[test]
fn twelve_long_strips_fit_in_a_small_file() {
    let all = (0..12).fold(strips("Islands"), |strips, link| {
        let level = move |bin: u32| {
            f64::from((bin / 7000 + bin / 17_000 + link) % 2)
                * (5.0 + f64::from(bin / 90 * 7 % 11) / 10.0)
        };
        strips.strip(
            format!("{}{link}", "meeting room ".repeat(link as usize)),
            (0..100_000).map(level),
        )
    });
    let picture = Picture::check("strips", &all.to_svg());
    assert_eq!(picture.all("polygon").len(), 12);
    assert!(picture.bytes < 300_000, "{}", picture.bytes);
}

#[test]
fn strips_past_the_limit_are_counted_and_empty_ones_drawn() {
    let many = (0..30).fold(Strips::new("Many", Duration::ZERO), |strips, _| {
        strips.strip("link", [f64::NAN])
    });
    assert!(Picture::check("strips-many", &many.to_svg()).says("Links not shown: 6."));
    assert!(Picture::check("strips-none", &strips("None").to_svg()).says("Time (s)"));
}

#[test]
fn awkward_names_stay_text() {
    let all = AWKWARD
        .into_iter()
        .fold(strips(AWKWARD[0]), |strips, name| {
            strips.strip(name, [1.0, 0.0])
        });
    Picture::check("awkward-strips", &all.to_svg()).assert_awkward_text_survives();
}

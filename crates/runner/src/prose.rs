//! The small parts of sentences that messages and reports share.

const MOST_LISTED: usize = 12;
/// The Jaro–Winkler similarity from which a word is taken for a slip.
const SIMILAR: f64 = 0.8;

/// Items for a sentence, saying how many were left out.
pub fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let first: Vec<T> = items.by_ref().take(MOST_LISTED).collect();
    let first: Vec<&str> = first.iter().map(T::as_ref).collect();
    match items.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

/// `3 links` or `1 link`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number for a table; empty if there is none.
pub fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value
        .into()
        .map_or(String::new(), |value| format!("{value:.decimals$}"))
}

/// The choice that `given` is most likely a slip for.
pub fn nearest<'a>(given: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let given: String = given.to_lowercase().chars().take(100).collect();
    let (similarity, choice) = choices
        .into_iter()
        .map(|choice| (strsim::jaro_winkler(&given, &choice.to_lowercase()), choice))
        .reduce(|best, other| if other.0 > best.0 { other } else { best })?;
    (similarity > SIMILAR).then_some(choice)
}

/// The fix for a word that is none of `choices`.
pub fn suggest(given: &str, choices: &[&str]) -> String {
    let all = choices.join(", ");
    match nearest(given, choices.iter().copied()) {
        Some(choice) => format!("did you mean `{choice}`? The choices are {all}"),
        None => format!("use one of {all}"),
    }
}

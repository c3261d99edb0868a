//! Guesses which name was meant.

/// The candidate that `word` is most probably a slip for. Letter case counts for nothing.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let (lower, length) = (word.to_lowercase(), word.chars().count());
    let allowed = ((length + 1) / 3).min(4);
    let gap = |other: &str| other.chars().count().abs_diff(length);
    let close = |other: &&str| *other != word && length <= LONGEST && gap(other) <= allowed;
    let scored = candidates
        .into_iter()
        .filter(close)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), gap(other), other));
    scored.filter(|(distance, ..)| *distance <= allowed).min().map(|(.., other)| other)
}

//! Phrases that several answers use.

/// `1 point`, `8 points`.
pub(super) fn counted(count: impl TryInto<u128>, noun: &str) -> String {
    match count.try_into().unwrap_or(u128::MAX) {
        1 => format!("1 {noun}"),
        u128::MAX => format!("over 10^38 {noun}s"),
        count => format!("{count} {noun}s"),
    }
}

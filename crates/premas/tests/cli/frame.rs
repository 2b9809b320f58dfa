//! What all commands share: usage, output and exit statuses.

use crate::support::*;

#[test]
fn bad_usage_exits_with_2() {
    premas(&["frobnicate"]).fails(2, "frobnicate");
    premas(&[]).fails(2, "Usage");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(premas(&["completions", shell]).text().contains("schedule"));
    }
}

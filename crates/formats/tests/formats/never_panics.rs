//! Damaged files end in a result or in an error that names the file, never in a panic.

use crate::{pdf_sets, scenarios, tables, yoda};
use formats::{Conventions, Error, Results, Scenario};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

#[rustfmt::skip]
const SCRAPS: &[&str] = &[
    "", " ", "\n", "\t", "\r", ",", ";", "\"", "'", "‘", "’", "“", "[", "]", "{", "}", "=", ":",
    "#", "-", "---", ".", "0", "1", "-1", "1e999", "1e-320", "nan", "inf", "D", "é", "İ", "\\",
    "\0", "[]", "99999999999999999999", "BEGIN YODA_", "\"\"", "x", "q2", "(", ")", "+", "*", "/", "^",
];

const BLOCKS: &str = "PDFs at μ² = 10^4 GeV² (input), from Q = sqrt(2)\n   x  xf(-2)  2(ubr+dbr)  dg  g\n0  0.1  1  2  3  4\n\nQ [GeV]: 1,5\n# x, u - ubar, err(uv)-\n0.1, 2, 3\n";

const FIRST_BYTES: &[&[u8]] =
    &[&[], &[0xff, 0xfe], &[0xfe, 0xff], &[0, 0, 0xfe, 0xff], &[0x1f, 0x8b]];

/// `text` with a few stretches replaced by scraps.
fn damaged(text: &str) -> impl Strategy<Value = String> + use<> {
    let characters: Vec<char> = text.chars().collect();
    let length = prop_oneof![4 => 0..3_usize, 4 => 0..15_usize, 1 => 0..5000_usize];
    prop::collection::vec((any::<Index>(), length, select(SCRAPS)), 1..5).prop_map(move |edits| {
        let mut characters = characters.clone();
        for (place, length, scrap) in edits {
            let start = place.index(characters.len() + 1);
            characters.splice(start..characters.len().min(start + length), scrap.chars());
        }
        characters.into_iter().collect()
    })
}

fn names_a_file<T>(result: Result<T, Error>, files: &[&str]) -> bool {
    result.err().is_none_or(|error| files.iter().any(|file| error.to_string().contains(file)))
}

pub(crate) fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1906);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn scenario(text in damaged(scenarios::SAMPLE)) {
        prop_assert!(names_a_file(Scenario::parse("s.toml", &text, "."), &["s.toml"]));
    }

    #[test]
    fn table_or_yoda(text in prop_oneof![damaged(tables::CLEAN), damaged(BLOCKS), damaged(yoda::VERSION_1), damaged(yoda::VERSION_2)]) {
        let results = Results::parse("t.csv", &text, &Conventions::default());
        for record in results.iter().flat_map(Results::records) {
            prop_assert!(record.row().q > 0.0);
        }
        prop_assert!(names_a_file(results, &["t.csv"]));
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn set_info(info in damaged(pdf_sets::INFO)) {
        let scenario = pdf_sets::scenario_from(&info, &pdf_sets::member("", 1.0), "evolution = 'A'", "");
        prop_assert!(names_a_file(scenario, &["s.toml", "Toy"]));
    }

    #[test]
    fn set_member(grid in damaged(&pdf_sets::member("", 1.0))) {
        let scenario = pdf_sets::scenario_from(pdf_sets::INFO, &grid, "evolution = 'A'", "q = 7");
        prop_assert!(names_a_file(scenario, &["s.toml", "Toy"]));
    }

    #[test]
    fn bytes(
        mark in select(FIRST_BYTES),
        rest in prop::collection::vec(any::<u8>(), 0..200),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("noise");
        std::fs::write(&path, [mark, &rest].concat()).unwrap();
        prop_assert!(names_a_file(Scenario::read(&path), &["noise"]));
        prop_assert!(names_a_file(Results::read(&path, &Conventions::default()), &["noise"]));
    }
}

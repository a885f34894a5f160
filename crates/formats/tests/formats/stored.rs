//! Files of format version 1, which must open for ever.

use crate::assert_refused;
use formats::{Checkpoint, History, Night, Place, Shard, read_baseline, write_baseline};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::fs;
use std::path::PathBuf;
use std::time::UNIX_EPOCH;

fn sample(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

#[test]
fn a_checkpoint_and_a_shard_hold_the_same_tally() {
    let checkpoint = Checkpoint::read(sample("v1.checkpoint")).unwrap();
    let shard = Shard::merge(&[sample("v1.shard")]).unwrap();
    assert_eq!((shard.options().seed, shard.tally().events()), (5, 100_000));
    assert_eq!(&checkpoint.runs[0].tally, shard.tally());
    assert_refused(Checkpoint::read(sample("v1.shard")), &["not a qcdevol checkpoint"]);
}

#[test]
fn a_baseline_reads_and_writes_back_unchanged() {
    let (rows, folder) =
        (read_baseline(sample("v1.baseline.json")).unwrap(), tempfile::tempdir().unwrap());
    assert_eq!((rows[0].place, rows[0].xf, rows.len()), (Place::Bin(0.01, 0.1), 3.25, 2));
    let path = folder.path().join("baseline");
    write_baseline(&path, &rows).unwrap();
    assert_eq!(read_baseline(&path).unwrap(), rows);
    fs::write(&path, r#"{"version": 2}"#).unwrap();
    assert_refused(read_baseline(&path), &["version 2"]);
}

#[test]
fn a_history_grows_and_keeps_its_lines() {
    let (folder, earlier) =
        (tempfile::tempdir().unwrap(), fs::read_to_string(sample("v1.history.jsonl")).unwrap());
    let path = folder.path().join("history");
    fs::write(&path, earlier.trim_end()).unwrap();
    History::read(&path).unwrap().append(Night::new(UNIX_EPOCH, 9)).unwrap();
    assert!(fs::read_to_string(&path).unwrap().starts_with(&earlier));
    let history = History::read(&path).unwrap();
    assert_eq!(
        (history.nights()[0].scenarios[0].largest_pull, history.nights()[1].seed),
        (Some(-2.5), 9)
    );
}

#[test]
fn histories_that_were_read_together_keep_each_other_s_lines() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("history");
    let readers: Vec<_> = (0..8).map(|seed| (History::read(&path).unwrap(), seed)).collect();
    std::thread::scope(|scope| {
        for (mut history, seed) in readers {
            scope.spawn(move || history.append(Night::new(UNIX_EPOCH, seed)).unwrap());
        }
    });
    let mut seeds =
        Vec::from_iter(History::read(&path).unwrap().nights().iter().map(|one| one.seed));
    seeds.sort();
    assert!(seeds.into_iter().eq(0..8));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_changed_byte_is_refused_and_never_panics_behind_a_good_checksum(place in 0..400_usize, flip in 1..=255_u8) {
        let (mut bytes, file) = (fs::read(sample("v1.shard")).unwrap(), tempfile::NamedTempFile::new().unwrap());
        bytes[place] ^= flip;
        fs::write(&file, &bytes).unwrap();
        prop_assert!(Shard::merge(&[&file]).is_err());
        bytes.truncate(bytes.len() - 4);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        fs::write(&file, &bytes).unwrap();
        let _ = Shard::merge(&[&file]);
    }
}

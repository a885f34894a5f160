//! The file of a backward shower's histories.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

use formats::Error;
use formats::histories::{Histories, HistoryWriter, Leftovers};
use model::Parton;
use model::guide::History;
use std::path::Path;

const CLEAN: &str = "q,parton,x,mu,ancestor,y\n100,g,0.01,2,dbar,0.25\n50.5,u,0.5,2,u,0.5\n";

fn read_file(path: &Path) -> Result<(Vec<History>, Leftovers), Error> {
    let mut rows = Vec::new();
    let leftovers = Histories::open(path)?.for_each(|history| {
        rows.push(*history);
        Ok::<_, Error>(())
    })?;
    Ok((rows, leftovers))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<History>, Leftovers), Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rows.csv");
    std::fs::write(&path, bytes).unwrap();
    read_file(&path)
}

#[test]
fn every_ordinary_form_reads_as_the_clean_one() {
    let clean = read(CLEAN).unwrap().0;
    assert_eq!(clean[0], History::new((100.0, Parton::G, 0.01), (2.0, Parton::DBAR, 0.25)));
    let utf_16: Vec<u8> =
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        "Q;Parton;X;MU;Ancestor;Y\r\n100;21;0,01;2;-1;0,25\r\n50,5;2;0,5;2;2;0,5\r\n",
        "# my shower\n# y ancestor μ x parton Q[GeV]\n2.5d-1 -1.0 2 1e-2 0 100\n.5 up 2 .5 U 50.5\n",
        "q2,parton,x,mu2,ancestor,y,w\n1e4,gluon,0.01,4,d~,0.25,1\n2550.25,u,0.5,4,u,0.5,1\n",
        "Q^2 [GeV^2],parton,x,mu [MeV],ancestor,y\n1e4,g,0.01,2000,dbar,0.25\n2550.25,u,0.5,2e3,u,0.5\n",
        "q [TeV],parton,x,mu2/GeV2,ancestor,y\n0.1,g,0.01,4,dbar,0.25\n0.0505,u,0.5,4,u,0.5\n",
        ",q,parton,x,mu,ancestor,y\n0,100,g,0.01,2,dbar,0.25\n1,50.5,u,0.5,2,u,0.5\n",
        "q,parton,x,mu,ancestor,y\n100,g,0.01,2,dbar,0.25\nx,y,q,mu,parton,ancestor\n0.5,0.5,50.5,2,u,u\n",
    ];
    for form in forms.map(str::as_bytes).into_iter().chain([&utf_16[..]]) {
        assert_eq!(read(form).unwrap().0, clean, "{}", String::from_utf8_lossy(form));
    }
}

#[test]
fn weights_are_found_and_what_is_left_over_is_told() {
    let text = "event,q,parton,x,mu,ancestor,y,evt_weight\n1,9,g,0.1,2,g,0.2,-2.5\n2,9,22,0.1,2,u,0.2,1\n3,9,u,0.1,2,photon,0.2,1\n";
    let (rows, leftovers) = read(text).unwrap();
    assert_eq!((rows.len(), rows[0].weight), (1, -2.5));
    assert_eq!((leftovers.other_particles, leftovers.other_ancestors), (1, 1));
    assert_eq!(leftovers.notices, ["these columns are not read: \"event\""]);
}

#[test]
fn damage_is_refused_with_its_line() {
    let rows = [
        ("100,g,0.01,2,g", "incomplete"),
        ("100,g,0.01,2,g,0.2x", "\"0.2x\""),
        ("100,g,nan,2,g,0.2", "x is NaN"),
        ("100,g,0.01,2,g,1.2", "y is 1.2"),
        ("100,g,0.2,2,g,0.01", "lies below x"),
        ("-100,g,0.01,2,g,0.2", "q is -100"),
        ("100,2121,0.01,2,g,0.2", "parton is \"2121\""),
        ("100,g,0.01,2,singlet,0.2", "ancestor is \"singlet\""),
    ];
    let files =
        rows.map(|(row, cause)| (format!("{CLEAN}{row}\n100,g,0.01,2,g,0.2\n"), "line 4", cause));
    let headers = [
        (CLEAN.replace("q,", "Q [GeV^2],"), "line 1", "ambiguous"),
        (CLEAN.replace("mu,", "mu_GeV2,"), "line 1", "ambiguous"),
        (CLEAN.replace("q,", "q [1/fm],"), "line 1", "no column q"),
        (CLEAN.replace("ancestor", "mother"), "line 1", "no column ancestor"),
        (
            "q,parton,x,mu,ancestor,y,weight_up,weight_down\n9,g,0.1,2,g,0.2,1,2\n".into(),
            "line 1",
            "both",
        ),
    ];
    for (text, line, cause) in files.into_iter().chain(headers) {
        let message = read(text).unwrap_err().to_string();
        assert!(["rows.csv", line, cause].iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn written_histories_read_back_exactly_and_a_truncated_file_is_refused() {
    let history = |row: i32| {
        let x = 0.7_f64.powi(1 + row % 50);
        History::new((91.1876, Parton::CBAR, x), (2.0, Parton::G, x.sqrt()))
            .weighted(f64::from(row) - 0.5)
    };
    let (histories, folder) =
        (Vec::from_iter((0..5000).map(history)), tempfile::tempdir().unwrap());
    for name in ["rows.csv", "rows.csv.gz"] {
        let path = folder.path().join(name);
        let mut writer = HistoryWriter::create(&path).unwrap();
        writer.write(&histories).unwrap();
        assert!(!path.exists());
        writer.commit().unwrap();
        assert_eq!(read_file(&path).unwrap().0, histories);
    }
    let packed = std::fs::read(folder.path().join("rows.csv.gz")).unwrap();
    assert_eq!(packed[..2], [0x1f, 0x8b]);
    assert!(read(&packed[..packed.len() / 2]).unwrap_err().to_string().contains("truncated"));
}

#[test]
fn columns_in_memory_follow_the_rules_of_the_file() {
    let mut columns = [
        ("Q2", [1e4; 2]),
        ("parton", [21.0, 22.0]),
        ("x", [0.01; 2]),
        ("mu", [2.0; 2]),
        ("ancestor", [-1.0; 2]),
        ("y", [0.25; 2]),
    ];
    let mut histories = Histories::in_memory("frame");
    histories.push_columns(&columns).unwrap();
    columns[5].1[1] = 0.001;
    let message = histories.push_columns(&columns).unwrap_err().to_string();
    assert!(message.starts_with("frame: row 4: y = 0.001"), "{message}");
    let mut rows = Vec::new();
    let keep = |history: &History| {
        rows.push(*history);
        Ok::<_, Error>(())
    };
    assert_eq!(histories.for_each(keep).unwrap().other_particles, 1);
    assert_eq!(rows, read(CLEAN).unwrap().0[..1]);
}

#[cfg(unix)]
#[test]
fn the_copy_of_an_endless_pipe_can_be_stopped() {
    use std::ops::ControlFlow::{Break, Continue};
    use std::sync::atomic::{AtomicU32, Ordering};

    let reads = AtomicU32::new(0);
    let monitor = model::Monitor::new(move |_| {
        if reads.fetch_add(1, Ordering::Relaxed) < 3 { Continue(()) } else { Break(()) }
    });
    let stopped = Histories::monitored("/dev/zero", &monitor).unwrap_err();
    assert!(matches!(stopped, Error::Model { cause: model::Error::Cancelled, .. }), "{stopped}");
}
